/* A material whose properties are the variables of a grid. */
#include "model/grid.h"
#include "model/material.h"

enum { CHUNK = 128, MAX_PROPERTIES = 6 };

/* Of the ways with the same purpose, the first that the grid has whole counts. */
typedef enum purpose { DENSITY, STIFFNESS, DAMPING, QUALITY } purpose;

static const struct {
    purpose purpose;
    int properties;
    const char *names[2];
} ways[] = {{DENSITY, DGE_PROPERTY_RHO, {"rho"}},
            {STIFFNESS, DGE_PROPERTY_VP + DGE_PROPERTY_VS, {"vp", "vs"}},
            {STIFFNESS, DGE_PROPERTY_LAMBDA + DGE_PROPERTY_MU, {"lambda", "mu"}},
            {STIFFNESS, DGE_PROPERTY_YOUNG + DGE_PROPERTY_POISSON, {"young", "poisson"}},
            {DAMPING, DGE_PROPERTY_ZETA, {"zeta"}},
            {QUALITY, DGE_PROPERTY_Q, {"q"}},
            {QUALITY, DGE_PROPERTY_QP + DGE_PROPERTY_QS, {"qp", "qs"}},
            {QUALITY, DGE_PROPERTY_QKAPPA + DGE_PROPERTY_QMU, {"qkappa", "qmu"}}};

typedef struct sampler {
    dgi_handle handle;
    const dge_grid *grid;
    dge_mesh *mesh; /* NULL unless it measures depths */
    int properties, count, variables[MAX_PROPERTIES];
} sampler;

static dge_status find_depths(const sampler *self, int64_t count, const double *points,
                              double *depths) {
    const int d = self->grid->dimension;
    for (int64_t i = 0; i < count; i++)
        depths[i] = -points[i * d + d - 1];
    return self->mesh != NULL ? dge_mesh_measure_depths(self->mesh, count, points, depths) : DGE_OK;
}

static dge_status sample(void *user, int64_t count, const double *points, const double *normals,
                         double time, double *values) {
    (void)normals, (void)time;
    const sampler *const self = user;
    const int d = self->grid->dimension;
    for (int64_t first = 0; first < count; first += CHUNK) {
        const int64_t length = dgi_min(CHUNK, count - first);
        double depths[CHUNK];
        TRY(find_depths(self, length, points + first * d, depths));
        TRY(dge_grid_evaluate(self->grid, self->count, self->variables, length, points + first * d,
                              depths, values + first * self->count));
    }
    return DGE_OK;
}

const dge_grid *dgi_grid_of(const dgi_material *material) {
    return material->function == sample ? ((const sampler *)material->user)->grid : NULL;
}

const int *dgi_grid_variables_of(const dgi_material *material) {
    return ((const sampler *)material->user)->variables;
}

dge_status dgi_spread_over_nodes(const dgi_material *material, const double *point, double value,
                                 double *nodes) {
    const sampler *const self = material->user;
    double depth = 0;
    TRY(find_depths(self, 1, point, &depth));
    return dgi_grid_spread(self->grid, point, depth, value, nodes);
}

static dge_status choose_variables(sampler *self) {
    const dge_grid *const grid = self->grid;
    bool served[QUALITY + 1] = {false};
    const char *lone_q = NULL;
    for (int k = 0; k < LENGTH(ways); k++) {
        const int count = ways[k].names[1] != NULL ? 2 : 1;
        const int variables[2] = {dgi_grid_find_variable(grid, ways[k].names[0]),
                                  dgi_grid_find_variable(grid, ways[k].names[count - 1])};
        if (ways[k].purpose == QUALITY && (variables[0] < 0) != (variables[1] < 0))
            lone_q = ways[k].names[variables[0] < 0];
        if (served[ways[k].purpose] || variables[0] < 0 || variables[1] < 0)
            continue;
        served[ways[k].purpose] = true;
        self->properties += ways[k].properties;
        COPY(self->variables + self->count, variables, count);
        self->count += count;
    }
    REQUIRE(CONTEXT(self), served[DENSITY] && served[STIFFNESS],
            "%s is no material: it needs rho, and vp and vs, lambda and mu, or young and poisson",
            grid->name);
    REQUIRE(CONTEXT(self), served[QUALITY] || lone_q == NULL,
            "%s has %s alone; a Q needs q, qp and qs, or qkappa and qmu", grid->name, lone_q);
    return DGE_OK;
}

dge_status dge_material_create_grid(dge_grid *grid, dge_mesh *mesh, dge_material **material) {
    REQUIRE_HANDLE(grid);
    dge_context *const context = CONTEXT(grid);
    REQUIRE_POINTER(context, material);
    REQUIRE(context, mesh == NULL || dge_mesh_dimension(mesh) == grid->dimension,
            "%s is for points with %d coordinates, but the mesh has %d", grid->name,
            grid->dimension, dge_mesh_dimension(mesh));
    NEW_HANDLE(context, sampler, self);
    self->grid = grid;
    self->mesh = dge_grid_has_axis(grid, DGE_GRID_DEPTH) ? mesh : NULL;
    TRY(dgi_hold(self, grid));
    TRY(dgi_hold(self, self->mesh));
    TRY(choose_variables(self));
    AUTO_RELEASE dge_material *made = NULL;
    TRY(dge_material_create_function(context, grid->dimension, self->properties, sample, self,
                                     &made));
    TRY(dgi_hold(made, self));
    made->values.user_is_handle = true;
    *material = dgi_retain(made);
    return DGE_OK;
}
