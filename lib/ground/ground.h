/* The ground as the user describes it, and its heights on a grid of places. */
#ifndef DGI_GROUND_H
#define DGI_GROUND_H

#include "ground/spacing.h"
#include "mesh/mesh.h"

typedef struct dgi_ground_layer {
    double height; /* of its top, to which the function adds */
    dge_function function;
    void *user;
    dge_material *material; /* NULL for the default */
} dgi_ground_layer;

/* What a side keeps for a PML. */
typedef struct dgi_rim {
    double thickness;
    int cell_count;
} dgi_rim;

struct dge_ground {
    dgi_handle handle;
    int dimension, degree, layer_count;
    dge_family family;
    double from[3], to[2]; /* from[dimension - 1] is the bottom */
    double points_per_wavelength;
    dgi_ground_layer *layers;
    dge_material *material;
    dgi_rim rims[6];
};

static inline double dgi_ground_bottom(const dge_ground *ground) {
    return ground->from[ground->dimension - 1];
}

/* "layer1" for the index 0. */
typedef struct dgi_layer_name {
    char text[24];
} dgi_layer_name;
dgi_layer_name dgi_name_layer(const dge_ground *ground, int layer);

/* A grid of places, with x running fastest. In 2D its y has one line, at 0. */
typedef struct dgi_plan {
    dgi_lines axes[2];
    /* [place][bound]. The bounds are the tops of the layers, then a flat floor, then the bottom.
     * None lies above the one before it. */
    double *bounds;
    int bound_count;
} dgi_plan;

static inline int64_t dgi_place_count(const dgi_plan *plan) {
    return (plan->axes[0].count + 1) * (plan->axes[1].count + 1);
}

/* The place on line `along` of an axis, and on line `across` of the other. */
static inline int64_t dgi_place_at(const dgi_plan *plan, int axis, int64_t along, int64_t across) {
    const int64_t width = plan->axes[0].count + 1;
    return axis == 0 ? across * width + along : along * width + across;
}

static inline const double *dgi_bounds_at(const dgi_plan *plan, int64_t place) {
    return plan->bounds + place * plan->bound_count;
}

/* The point at a height above a place. */
void dgi_plan_point(const dgi_plan *plan, int64_t place, double height, double point[3]);
dgi_point_text dgi_plan_point_text(const dge_ground *ground, const dgi_plan *plan, int64_t place,
                                   double height);

/* Fills in the bounds of a plan that has its axes. */
dge_status dgi_sound(dgi_pool *pool, const dge_ground *ground, double floor, dgi_plan *plan);

#endif
