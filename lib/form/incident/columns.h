/* The ground beyond the open sides, as columns of flat strata.
 *
 * In 2D a side has one column, and in 3D a row of them. The free field at any point is a blend of
 * the columns' own, and each of those is a piecewise polynomial in height through its stations. */
#ifndef DGI_COLUMNS_H
#define DGI_COLUMNS_H

#include "form/incident/box.h"
#include "space/space.h"

enum { DGI_UPRIGHT_SIDES = 4, DGI_MAX_BLENDED = 2 * DGI_UPRIGHT_SIDES * DGI_MAX_LINE_NODES };

typedef struct dgi_stratum {
    double bottom, top;
    int64_t cell;       /* of the whole mesh, with its material */
    double cell_height; /* the least */
    int cell_degree;    /* the highest */
    int degree;         /* of its pieces, which are equally high */
    int64_t piece_count, first_station;
} dgi_stratum;

typedef struct dgi_column {
    int64_t count;
    dgi_stratum *strata; /* from the bottom up */
    bool open_top;
    unsigned fixed_at_top; /* components, as bits */
} dgi_column;

typedef struct dgi_column_row {
    int64_t count;
    double *places; /* along the side, rising */
    int64_t *columns;
} dgi_column_row;

typedef struct dgi_columns {
    dgi_wave_box box;
    int64_t count, station_count;
    dgi_column *at; /* no two are alike */
    dgi_column_row rows[DGI_UPRIGHT_SIDES];
    dgi_lagrange lines[DGI_MAX_DEGREE + 1];
} dgi_columns;

/* Of the whole model, so that every rank finds the same. */
dge_status dgi_columns_find(dgi_pool *pool, const dge_space *space, const dge_model *model,
                            dgi_columns *self);

static inline int64_t dgi_station_count(const dgi_stratum *stratum) {
    return stratum->piece_count * stratum->degree + 1;
}

/* Of station k of a stratum, above its bottom. */
double dgi_station_height(const dgi_columns *self, const dgi_stratum *stratum, int64_t k);

/* The free field at a point is the weighted sum of that at these stations. */
typedef struct dgi_blend {
    int count;
    int64_t stations[DGI_MAX_BLENDED];
    int64_t cells[DGI_MAX_BLENDED]; /* those of their strata */
    double weights[DGI_MAX_BLENDED];
} dgi_blend;

/* A point between two strata belongs to the one towards the height `inside`. */
void dgi_columns_blend(const dgi_columns *self, const double x[3], double inside, dgi_blend *blend);

#endif
