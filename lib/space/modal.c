/* Builds the orthonormal basis of each cell of a modal space. */
#include "space/space.h"

typedef struct builder {
    dge_space *space;
    dgi_pool *pool, *scratch;
    double *jacobians; /* by cell; 0 unless it is affine */
    dgi_rule rule;
    double *work;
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

static dge_status orthogonalise(builder *self, int64_t cell) {
    const dge_space *const space = self->space;
    const dge_mesh *const mesh = space->mesh;
    dgi_modes *const modes = &space->modes[cell];
    const int count = dgi_mode_count(mesh->dimension, modes->degree);
    NEW(self->pool, double, recurrence, dgi_recurrence_size(count));
    bool built = false;
    TRY(try_surface(self, mesh, cell, recurrence, modes, &built));
    if (built)
        return DGE_OK;
    TRY(dgi_cell_rule(mesh, cell, dgi_form_accuracy(space, cell), &self->rule));
    GROW(self->scratch, self->work, dgi_modes_work_size(count, self->rule.count));
    const dgi_measure measure = dgi_measure_of(&self->rule, 0);
    REQUIRE(CONTEXT(space),
            (self->jacobians[cell] > 0 || dgi_modes_fit_axes(&measure, modes)) &&
                dgi_modes_build(&measure, self->work, recurrence, modes),
            "cell %" PRId64 " is too flat to carry polynomials of degree %d",
            dgi_cell_label(mesh, cell), modes->degree);
    return DGE_OK;
}

static dge_status build_unless_affine(void *worker, int64_t cell) {
    builder *const self = worker;
    const dge_space *const space = self->space;
    space->modes[cell] =
        (dgi_modes){.dimension = space->mesh->dimension, .degree = space->degrees[cell]};
    self->jacobians[cell] = use_reference_axes(space->mesh, cell, &space->modes[cell]);
    return self->jacobians[cell] > 0 ? DGE_OK : orthogonalise(self, cell);
}

/* All of one shape and degree share the recurrence of the first. */
static dge_status build_affine_cells(builder *self) {
    const dge_space *const space = self->space;
    const dgi_modes *firsts[DGE_SHAPE_PYRAMID + 1][DGI_MAX_DEGREE + 1] = {{NULL}};
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        if (!(self->jacobians[cell] > 0))
            continue;
        dgi_modes *const modes = &space->modes[cell];
        const dgi_modes **const first = &firsts[space->mesh->shapes[cell]][modes->degree];
        if (*first == NULL) {
            TRY(orthogonalise(self, cell));
            *first = modes;
        }
        modes->recurrence = (*first)->recurrence;
        modes->constant = (*first)->constant *
                          sqrt(self->jacobians[*first - space->modes] / self->jacobians[cell]);
    }
    return DGE_OK;
}

dge_status dgi_build_modes(dgi_pool *pool, dge_space *space, const dge_space *finer) {
    const int64_t count = space->mesh->cell_count;
    ALLOCATE(pool, space->modes, count);
    if (finer != NULL) {
        for (int64_t cell = 0; cell < count; cell++) {
            space->modes[cell] = finer->modes[cell];
            space->modes[cell].degree = space->degrees[cell];
        }
        return DGE_OK;
    }
    SCRATCH(scratch, CONTEXT(space));
    builder self = {space, pool, &scratch, .rule.pool = &scratch};
    ALLOCATE(&scratch, self.jacobians, count);
    TRY(LOOP(CONTEXT(space), 0, count, DGI_GRAIN, build_unless_affine, &self));
    return build_affine_cells(&self);
}
