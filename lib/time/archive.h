/* Saving and restoring. One function lists a piece of state for both directions, so that they
 * cannot disagree. What it lists, and in which order, is the format of docs/formats.md. */
#ifndef DGI_ARCHIVE_H
#define DGI_ARCHIVE_H

#include "base/digest.h"
#include "time/integrator.h"

typedef struct dgi_cell_numbers {
    double *first;
    int64_t count, stride;
} dgi_cell_numbers;

typedef struct dgi_archive {
    dge_context *context;
    bool restoring;
    int64_t words_left; /* when restoring */

    /* Each is a double or a 64-bit integer. */
    dge_status (*move_words)(struct dgi_archive *self, int64_t count, void *words);

    /* One number for each unknown. */
    dge_status (*move_vector)(struct dgi_archive *self, double *vector);

    /* Not in memory: the numbers of each cell of the space, in the order of the whole mesh. They
     * come from the cell's rank, and go to every rank that has room for as many. */
    dge_status (*move_cells)(struct dgi_archive *self, const dgi_cell_numbers *cells);

    /* See time/state.h. Restoring then changes a stepper that has run, and may not fail. */
    bool in_memory;
} dgi_archive;

/* Only in memory: moves an array as it lies. */
void dgi_archive_bytes(dgi_archive *archive, int64_t size, void *bytes);
#define KEEP(archive, array, count)                                                                \
    dgi_archive_bytes(archive, (count) * (int64_t)sizeof(__typeof__(*(array))), array)

/* Fails, saying that this part is damaged, unless it is `sound`. */
dge_status dgi_check_archived(const dgi_archive *archive, bool sound, const char *part);

/* These check what they move. */
dge_status dgi_archive_reals(dgi_archive *archive, int64_t count, double *values);
dge_status dgi_archive_integer(dgi_archive *archive, int64_t low, int64_t high, int64_t *value);

/* The number of the items that follow, which must fit in what is left. */
dge_status dgi_archive_count(dgi_archive *archive, int64_t words_each, int64_t *count);

/* The whole state, which ends the archive. A failure leaves the integrator as it was. */
dge_status dgi_archive_integrator(dgi_archive *archive, dge_integrator *integrator);

/* The last part of that. The recorders change only if it succeeds. */
dge_status dgi_archive_recorders(dgi_archive *archive, const dge_integrator *integrator);

/* Adds what the recorders record, and where, to a digest. */
void dgi_digest_recorders(dgi_digest *digest, const dge_integrator *integrator);

#endif
