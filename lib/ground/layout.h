/* The rows and columns of a ground's mesh.
 *
 * Levels are the surfaces between rows, from 0 at the top. A band is a run of rows with the same
 * columns. Between two bands lies one row that merges columns along one axis, in these patterns:
 *
 *     +--+--+--+      +--+--+--+--+
 *     |  |  |  |      |  |  |  |  |
 *     |  +--+  |      |  +--+--+  |
 *     | /    \ |      | /   |   \ |
 *     +--------+      +-----+-----+
 *
 * So all faces match, and every feature of an ordinary mesh works. Hanging faces would allow a step
 * about twice as long, but with a Q and a PML their own work takes that gain back. */
#ifndef DGI_LAYOUT_H
#define DGI_LAYOUT_H

#include "ground/survey.h"

/* Where a level lies before it is moved onto an interface. */
typedef struct dgi_level {
    int stack;
    double share; /* of the way down it */
} dgi_level;

/* From one line of the upper band: 1 column that goes on, 3 that become 1, or 4 that become 2. */
typedef struct dgi_merger {
    int columns;
    double rise; /* of the pattern's inner nodes above its foot */
} dgi_merger;

static inline int dgi_columns_left(const dgi_merger *merger) {
    return merger->columns == 1 ? 1 : merger->columns - 2;
}

typedef struct dgi_rows {
    int first, last; /* levels; they may be the same */
    dgi_plan plan;   /* of its nodes: the lines between columns, and those through their middles */
    int merged_axis;
    dgi_merger *mergers; /* in the row below, by the column where each starts; NULL in the last */
    int *bound_levels;   /* [column][bound] */
    double *heights;     /* [place][level - first] */
} dgi_rows;

static inline int64_t dgi_column_count(const dgi_rows *band, int axis) {
    return dgi_max(1, band->plan.axes[axis].count / 2);
}

static inline double dgi_height_at(const dgi_rows *band, int64_t place, int level) {
    return band->heights[place * (band->last - band->first + 1) + level - band->first];
}

static inline const int *dgi_bound_levels_of(const dgi_rows *band, int64_t i, int64_t j) {
    return band->bound_levels + (j * dgi_column_count(band, 0) + i) * band->plan.bound_count;
}

/* The layer of a row, in a column with these levels. */
static inline int dgi_layer_of_row(const dgi_rows *band, const int *bound_levels, int row) {
    int layer = band->plan.bound_count - 3;
    while (bound_levels[layer] > row)
        layer--;
    return layer;
}

typedef struct dgi_layout {
    dgi_survey survey;
    int row_count, band_count;
    dgi_level *levels;
    dgi_lines depths;  /* of the levels, as the survey measures them */
    int *stack_levels; /* the top of each stack, and then the bottom */
    dgi_rows *bands;
    double cell_count;
} dgi_layout;

dge_status dgi_lay_out(dgi_pool *pool, const dge_ground *ground, double frequency,
                       dgi_layout *self);

/* The height that a level has at a place before it is moved. */
double dgi_nominal_height(const dgi_layout *self, const double *bounds, int level);

/* Fills in a band's bound_levels and heights. Each line of nodes depends only on the columns that
 * touch it. */
dge_status dgi_place_levels(dgi_pool *pool, const dgi_layout *layout, dgi_rows *band);

/* Lowers the survey's heights where the moves of levels have made edges too long, and returns
 * whether it did. */
bool dgi_lower_stretched_rows(const dgi_layout *layout);

/* Warns where the placed levels do not do justice to the surface or an interface. */
dge_status dgi_check_fit(const dgi_layout *layout);

#endif
