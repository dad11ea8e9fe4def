/* Builds the orthonormal basis of each cell of a modal space. */
#include "space/space.h"

typedef struct builder {
    dgi_pool *scratch;
    dgi_rule rule;
    double *work;
    /* The first affine cell of each shape and degree, whose recurrence the others share. */
    const dgi_modes *prototypes[DGE_SHAPE_PYRAMID + 1][DGI_MAX_DEGREE + 1];
    double prototype_volumes[DGE_SHAPE_PYRAMID + 1][DGI_MAX_DEGREE + 1];
} builder;

/* Takes an affine cell's reference coordinates as its own. Returns its Jacobian, or else 0. */
static double use_reference_axes(const dge_mesh *mesh, int64_t cell, dgi_modes *modes) {
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
    if (reference == NULL)
        return 0;
    dgi_map map;
    dgi_map_load(mesh, cell, &map);
    if (!dgi_map_is_affine(&map))
        return 0;
    double middle[3];
    dgi_matrix3 jacobian;
    dgi_reference_centre(reference, -1, middle);
    dgi_map_evaluate(&map, middle, modes->centre, &jacobian);
    return dgi_invert3(&jacobian, &modes->axes);
}

/* The faces of a glued mesh need not close their cells exactly. */
static dge_status try_surface(builder *self, const dge_mesh *mesh, int64_t cell, double *recurrence,
                              dgi_modes *modes, bool *built) {
    if (mesh->fine == NULL || mesh->fine->has_cut_faces || mesh->dimension == 2 ||
        dgi_reference_of(mesh->shapes[cell]) != NULL || modes->degree > DGI_MAX_SURFACE_DEGREE)
        return DGE_OK;
    TRY(dgi_surface_rule(mesh, cell, 2 * modes->degree, &self->rule));
    const dgi_measure surface = dgi_measure_of(&self->rule, 0);
    *built = dgi_modes_build_from_surface(&surface, (const double(*)[3])self->rule.normals,
                                          recurrence, modes);
    return DGE_OK;
}

static dge_status build_cell(builder *self, dgi_pool *pool, dge_space *space, int64_t cell) {
    const dge_mesh *const mesh = space->mesh;
    const dge_shape shape = mesh->shapes[cell];
    const int degree = space->degrees[cell];
    dgi_modes *const modes = &space->modes[cell];
    *modes = (dgi_modes){.dimension = mesh->dimension, .degree = degree};
    const double jacobian = use_reference_axes(mesh, cell, modes);
    if (jacobian > 0 && self->prototypes[shape][degree] != NULL) {
        modes->recurrence = self->prototypes[shape][degree]->recurrence;
        modes->constant = self->prototypes[shape][degree]->constant *
                          sqrt(self->prototype_volumes[shape][degree] / jacobian);
        return DGE_OK;
    }
    const int count = dgi_mode_count(mesh->dimension, degree);
    NEW(pool, double, recurrence, dgi_recurrence_size(count));
    bool built = false;
    TRY(try_surface(self, mesh, cell, recurrence, modes, &built));
    if (built)
        return DGE_OK;
    TRY(dgi_cell_rule(mesh, cell, dgi_form_accuracy(space, cell), &self->rule));
    GROW(self->scratch, self->work, dgi_modes_work_size(count, self->rule.count));
    const dgi_measure measure = dgi_measure_of(&self->rule, 0);
    REQUIRE(CONTEXT(space),
            (jacobian > 0 || dgi_modes_fit_axes(&measure, modes)) &&
                dgi_modes_build(&measure, self->work, recurrence, modes),
            "cell %" PRId64 " is too flat to carry polynomials of degree %d",
            dgi_cell_label(mesh, cell), degree);
    if (jacobian > 0) {
        self->prototypes[shape][degree] = modes;
        self->prototype_volumes[shape][degree] = jacobian;
    }
    return DGE_OK;
}

dge_status dgi_build_modes(dgi_pool *pool, dge_space *space, const dge_space *finer) {
    SCRATCH(scratch, CONTEXT(space));
    builder self = {.scratch = &scratch, .rule.pool = &scratch};
    ALLOCATE(pool, space->modes, space->mesh->cell_count);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        if (finer == NULL) {
            TRY(build_cell(&self, pool, space, cell));
            continue;
        }
        space->modes[cell] = finer->modes[cell];
        space->modes[cell].degree = space->degrees[cell];
    }
    return DGE_OK;
}
