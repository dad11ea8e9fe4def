/* The ground beyond the open sides, as columns of flat strata.
 *
 * In 2D a side has one column, and in 3D a row of them. The free field at any point is a blend of
 * the columns' own, and each of those is a piecewise polynomial in height through its stations. */
#ifndef DGI_COLUMNS_H
#define DGI_COLUMNS_H

#include "form/incident/box.h"
#include "model/sent_material.h"
#include "space/space.h"

enum { DGI_UPRIGHT_SIDES = 4, DGI_MAX_BLENDED = 2 * DGI_UPRIGHT_SIDES * DGI_MAX_LINE_NODES };

/* A stratum whose material varies is a pile of even slices: one without thickness at each station,
 * and two between each two stations. Those have the material at 1/6 and 5/6 of the way, and so the
 * interval's first moment, as in a Magnus method of fourth order. */
enum { DGI_SLICES_PER_STATION = 3 };

typedef struct dgi_stratum {
    double bottom, top;
    dgi_material material; /* in its middle */
    dgi_sent_material of_cell;
    const dgi_material *graded; /* that, if it varies; else NULL */
    dgi_material *slices;       /* of such a one, from the bottom up */
    double cell_height;         /* the least */
    int cell_degree;            /* the highest */
    int degree;                 /* of its pieces, which are equally high */
    int64_t piece_count, first_station;
} dgi_stratum;

typedef struct dgi_column {
    int64_t count;
    dgi_stratum *strata; /* from the bottom up */
    double place[3];     /* a point of its line */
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

static inline int64_t dgi_slice_count(const dgi_stratum *stratum) {
    return stratum->graded != NULL ? DGI_SLICES_PER_STATION * (dgi_station_count(stratum) - 1) + 1
                                   : 1;
}

static inline const dgi_material *dgi_slice_of(const dgi_stratum *stratum, int64_t slice) {
    return stratum->graded != NULL ? &stratum->slices[slice] : &stratum->material;
}

/* Of station k of a stratum, above its bottom. */
double dgi_station_height(const dgi_columns *self, const dgi_stratum *stratum, int64_t k);

/* The free field at a point is the weighted sum of that at these stations. */
typedef struct dgi_blend {
    int count;
    int64_t stations[DGI_MAX_BLENDED];
    const dgi_material *materials[DGI_MAX_BLENDED];
    double weights[DGI_MAX_BLENDED];
} dgi_blend;

/* A point between two strata belongs to the one towards the height `inside`. */
void dgi_columns_blend(const dgi_columns *self, const double x[3], double inside, dgi_blend *blend);

#endif
