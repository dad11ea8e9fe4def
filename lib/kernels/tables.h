/* The numbers and the offsets of a pass's batches, one batch after another.
 *
 * They are always computed in double precision, DGI_BATCH lanes at a time. In single precision
 * those go to a draft, which is then rounded into its half of the batch. */
#ifndef DGI_TABLES_H
#define DGI_TABLES_H

#include "kernels/spectral.h"

typedef uint32_t dgi_offset_row[DGI_BATCH];

typedef struct dgi_rows {
    dgi_lanes *numbers;
    dgi_offset_row *offsets;
    int64_t number_count, offset_count;
    bool single; /* then each row of offsets is twice as long */
} dgi_rows;

/* Allocates as many rows as `all` counts. */
dge_status dgi_allocate_rows(dgi_pool *pool, dgi_rows *all);

/* Takes the rows of a batch from the front of `rest`, and enters them in its plan. */
dgi_rows dgi_take_rows(dgi_rows *rest, int64_t number_count, int64_t offset_count, dgi_ahead *plan);

static inline dgi_offset_row *dgi_offsets_from(const dgi_rows *rows, int64_t first) {
    return rows->offsets + (rows->single ? 2 * first : first);
}

/* The first makes `draft` zeros to fill in for DGI_BATCH lanes of a batch, and the second keeps
 * them from `first_lane` on. `draft` starts as all zeros, and can be used again. */
dge_status dgi_open_lanes(dgi_pool *scratch, const dgi_rows *batch, dgi_rows *draft);
void dgi_close_lanes(const dgi_rows *batch, int first_lane, const dgi_rows *draft);

#endif
