#include "form/parallel.h"

#include "form/inertia.h"

/* The faces where the part was cut out take one further condition, that of a free surface. */
static dge_status localise_conditions(dgi_pool *pool, const dge_model *whole,
                                      const dgi_submesh *kept, dge_model *self) {
    const int64_t cut = whole->boundaries.entry_count;
    TRY(dgi_assignment_create(pool, self->mesh, DGE_GROUP_BOUNDARY, &self->boundaries));
    ALLOCATE(pool, self->conditions, cut + 1);
    COPY(self->conditions, whole->conditions, cut);
    self->boundaries.entry_count = cut + 1;
    for (int64_t face = 0; face < self->mesh->face_count; face++) {
        const int64_t original = kept->faces[face];
        self->boundaries.entries[face] =
            whole->mesh->faces[original].cells[1] < 0 ? whole->boundaries.entries[original] : cut;
    }
    return DGE_OK;
}

dge_status dgi_restrict_model(dgi_pool *pool, const dge_model *whole, const dgi_submesh *kept,
                              dge_model **local) {
    const int64_t count = kept->mesh->cell_count, *const cells = kept->cells;
    NEW(pool, dge_model, self, 1);
    *self = *whole;
    self->handle = (dgi_handle){.pool.context = pool->context, .references = 1};
    self->mesh = kept->mesh;
    self->regions.mesh = kept->mesh;
    ALLOCATE(pool, self->regions.entries, count);
    if (whole->own != NULL)
        ALLOCATE(pool, self->own, count);
    for (int64_t cell = 0; cell < count; cell++) {
        self->regions.entries[cell] = whole->regions.entries[cells[cell]];
        if (whole->own != NULL)
            self->own[cell] = whole->own[cells[cell]];
    }
    TRY(localise_conditions(pool, whole, kept, self));
    *local = self;
    return DGE_OK;
}

dge_status dgi_localise_model(dgi_pool *pool, dge_space *space, const dge_model *whole,
                              dge_model **local) {
    TRY(dgi_submesh_update_regions(&space->built, whole->mesh, &space->part->kept));
    return dgi_restrict_model(pool, whole, &space->part->kept, local);
}

dge_status dgi_check_parallel_flux(const dge_form *form) {
    if (dgi_has_dense_stiffness(form))
        return dgi_refuse_parallel(CONTEXT(form), "FDG", "its stress needs a direct solver");
    if (dgi_has_own_stress(form))
        return dgi_refuse_parallel(CONTEXT(form), "LDG or ALT",
                                   "unlike SIP it couples a cell to its neighbours' neighbours");
    if (form->settings.velocity_penalty > 0)
        return dgi_refuse_parallel(CONTEXT(form), "a velocity penalty",
                                   "its damping needs a direct solver");
    return DGE_OK;
}

static bool ties_own_to_ghost(const dgi_inertia *inertia, const dge_matrix *matrix,
                              const bool *ghosts) {
    const int64_t *const unknowns = inertia->coupled_unknowns, d = inertia->dimension;
    for (int64_t row = 0; row < matrix->row_count; row++)
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            if (matrix->values[k] != 0 &&
                ghosts[unknowns[row] / d] != ghosts[unknowns[matrix->columns[k]] / d])
                return true;
    return false;
}

dge_status dgi_check_parallel_inertia(const dge_space *space, const dgi_inertia *inertia) {
    if (space->part == NULL)
        return DGE_OK;
    dge_context *const context = CONTEXT(space);
    const bool *const ghosts = space->part->is_ghost;
    double tied[2] = {ties_own_to_ghost(inertia, inertia->coupled[DGE_TERM_MASS], ghosts),
                      ties_own_to_ghost(inertia, inertia->coupled[DGE_TERM_DAMPING], ghosts)};
    TRY(dgi_team_maximise(context, 2, tied));
    if (tied[0] > 0)
        return dgi_refuse_parallel(context, "a continuous space on triangles or tetrahedra",
                                   "unlike that of the modal space its mass needs a direct solver");
    if (tied[1] > 0)
        return dgi_refuse_parallel(context, "an absorbing boundary on a part of a glued side",
                                   "its damping needs a direct solver where two ranks meet");
    return DGE_OK;
}

typedef struct exchanging_operator {
    dgi_operator base;
    dgi_operator *local;
    dgi_part *part;
    bool overlaps;
} exchanging_operator;

static dge_status run_sweep(dgi_operator *base, dgi_sweep *sweep) {
    const exchanging_operator *const self = (exchanging_operator *)base;
    dgi_request_ghosts(self->part, dgi_numbers_of(base, sweep->u));
    if (!self->overlaps)
        TRY(dgi_await_ghosts(self->part));
    const dge_status status = self->local->sweep(self->local, sweep);
    TRY(dgi_await_ghosts(self->part));
    return status;
}

dge_status dgi_add_exchange(const dge_space *space, bool overlaps, dgi_operator **elastic) {
    if (space->part == NULL)
        return DGE_OK;
    AUTO_RELEASE dgi_operator *local = *elastic;
    *elastic = NULL;
    NEW_HANDLE(CONTEXT(space), exchanging_operator, self);
    TRY(dgi_hold(self, local));
    self->local = local;
    self->part = space->part;
    self->overlaps = overlaps;
    self->base.single = local->single;
    self->base.sweep = run_sweep;
    COPY(self->base.name, local->name, sizeof local->name);
    *elastic = dgi_retain(self);
    return DGE_OK;
}
