/* The box that plane waves enter. Its sides are numbered as in model/pml.h; the last axis is up. */
#ifndef DGI_INCIDENT_BOX_H
#define DGI_INCIDENT_BOX_H

#include "model/pml.h"

/* Lengths that differ by this share of the box are the same. */
#define DGI_BOX_SLACK 1e-6

typedef struct dgi_wave_box {
    const dge_model *model; /* a whole one */
    int up;                 /* the vertical axis */
    double walls[DGI_BOX_SIDES];
    double edges[DGI_BOX_SIDES]; /* of the interior; at the wall where there is no PML */
    bool open[DGI_BOX_SIDES];
    int64_t lowest_cell; /* one at the bottom, or -1 if that is another rank's */
    dgi_material lowest; /* that of the bottom itself, which goes on below it */
} dgi_wave_box;

/* Refuses a model that a plane wave cannot enter. */
dge_status dgi_wave_box_find(const dge_model *model, dgi_wave_box *self);

/* Warns of a side that is neither open nor tied, and that disturbs the waves. */
dge_status dgi_warn_of_closed_sides(const dgi_wave_box *self);

static inline double dgi_wall_of(const dgi_wave_box *self, int axis, int end) {
    return self->walls[2 * axis + end];
}

static inline double dgi_box_extent(const dgi_wave_box *self, int axis) {
    return dgi_wall_of(self, axis, 1) - dgi_wall_of(self, axis, 0);
}

static inline bool dgi_is_open(const dgi_condition *condition) {
    return dgi_has_dashpots(condition) || dgi_has_layer(condition);
}

/* The least and the largest coordinate of the nodes of a cell or a face. */
void dgi_node_range(const dge_mesh *mesh, const dgi_lists *nodes, int64_t row, int axis,
                    double range[2]);

#endif
