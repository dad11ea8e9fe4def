#include "form/local/levels.h"

#include "form/backend.h"
#include "form/inertia.h"
#include "form/parallel.h"

static void finalise(void *handle) {
    const dgi_levels *const self = handle;
    for (int l = 0; l < DGI_MAX_LEVELS; l++) {
        dgi_release(self->at[l].stiffness);
        dgi_release(self->at[l].mass);
    }
}

/* The unrelaxed moduli alone, since the memory of a Q stays with level 0. */
static dge_status restrict_media(dgi_pool *pool, const dgi_media *all, const dgi_submesh *kept,
                                 dgi_media **media) {
    ALLOCATE(pool, *media, 1);
    **media = (dgi_media){.split = all->split, .rule = all->rule, .terms = all->terms};
    ALLOCATE(pool, (*media)->entries, kept->mesh->cell_count);
    for (int64_t cell = 0; cell < kept->mesh->cell_count; cell++)
        (*media)->entries[cell] = all->entries[kept->cells[cell]];
    return DGE_OK;
}

/* The faces keep their penalties. Those to coarser cells become free, and so drop out. */
static dge_status make_stiffness(dgi_pool *pool, const dge_form *whole, dgi_level *level) {
    const dgi_submesh *const kept = &level->cells.kept;
    NEW(pool, dge_form, form, 1);
    ALLOCATE(pool, form->coupling, 1);
    form->handle = (dgi_handle){.pool.context = pool->context, .references = 1};
    form->space = level->cells.space;
    form->settings = whole->settings;
    TRY(dgi_restrict_model(pool, whole->model, kept, &form->model));
    if (whole->media != NULL)
        TRY(restrict_media(pool, whole->media, kept, &form->media));
    dgi_coupling *const coupling = form->coupling;
    *coupling = (dgi_coupling){.handle = form->handle,
                               .space = form->space,
                               .model = form->model,
                               .delta = whole->coupling->delta,
                               .theta = whole->coupling->theta,
                               .total_share = whole->coupling->total_share,
                               .media = form->media};
    if (whole->coupling->penalties != NULL) {
        ALLOCATE(pool, coupling->penalties, kept->mesh->face_count);
        for (int64_t face = 0; face < kept->mesh->face_count; face++)
            coupling->penalties[face] = whole->coupling->penalties[kept->faces[face]];
    }
    return dgi_choose_operator(form, &level->stiffness);
}

/* `places` has the number of each of the form's nodes in the level above, and gets that in this. */
static dge_status add_level(dgi_levels *self, int l, int64_t *places) {
    const dge_space *const space = self->form->space;
    const int64_t d = space->mesh->dimension;
    dgi_level *const level = &self->at[l];
    dgi_pool *const pool = POOL(self);
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, bool, kept, space->mesh->cell_count);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        kept[cell] = self->of_cell[dgi_whole_cell(space, cell)] >= l;
    TRY(dgi_subspace_create(pool, space, kept, &level->cells));
    level->size = dgi_unknown_count(level->cells.space);
    level->dimension = d;
    ALLOCATE(pool, level->places, level->size / d);
    ALLOCATE(pool, level->x, level->size + d);
    ALLOCATE(pool, level->y, level->size);
    for (int64_t node = 0; node < level->size / d; node++)
        level->places[node] = places[level->cells.origins[node]] * d;
    for (int64_t node = 0; node < space->node_count; node++)
        places[node] = -1;
    for (int64_t node = 0; node < level->size / d; node++)
        places[level->cells.origins[node]] = node;
    return level->size > 0 ? make_stiffness(pool, self->form, level) : DGE_OK;
}

/* To first order, a level adds its stiffness over its range to the mass. */
static void find_shifts(const dgi_levels *self, double *shifts) {
    const dge_space *const space = self->form->space;
    double of_level[DGI_MAX_LEVELS] = {0};
    for (int l = 1; l < self->count; l++)
        of_level[l] = of_level[l - 1] + 2 / (self->step * self->at[l].range);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        const double shift = of_level[self->of_cell[dgi_whole_cell(space, cell)]];
        const int64_t *const nodes = dgi_list(&space->cell_nodes, cell);
        for (int64_t k = 0; shift > 0 && k < dgi_list_size(&space->cell_nodes, cell); k++)
            shifts[nodes[k]] = fmax(shifts[nodes[k]], shift);
    }
}

static dge_status add_levels(dgi_levels *self) {
    const dge_space *const space = self->form->space;
    const int d = space->mesh->dimension;
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double, inverse, dgi_unknown_count(space));
    NEW(&scratch, double, shifts, space->node_count);
    NEW(&scratch, int64_t, places, space->node_count);
    AUTO_RELEASE dge_matrix *mass = NULL;
    AUTO_RELEASE dge_matrix *damping = NULL;
    TRY(dgi_inertia_export(self->form->inertia, DGE_TERM_MASS, &mass));
    TRY(dgi_inertia_export(self->form->inertia, DGE_TERM_DAMPING, &damping));
    TRY(dgi_invert_mass(self->form, inverse));
    dgi_clear_ghosts(space, inverse);
    find_shifts(self, shifts);
    const dgi_whole_mass whole = {d, space->node_count, self->step, inverse, shifts, mass, damping};
    for (int64_t node = 0; node < space->node_count; node++)
        places[node] = node;
    self->at[0].size = dgi_unknown_count(space);
    for (int l = 0; l < self->count; l++) {
        if (l > 0)
            TRY(add_level(self, l, places));
        TRY(dgi_level_mass_create(&whole, places, self->at[l].size / d, &self->at[l].mass));
    }
    return DGE_OK;
}

dge_status dgi_levels_create(dge_form *form, double step, const int *of_cell, dgi_levels **levels) {
    const int64_t cells = dgi_whole_mesh(form->space)->cell_count;
    NEW_HANDLE(CONTEXT(form), dgi_levels, self);
    self->handle.finalise = finalise;
    self->form = form;
    self->step = step;
    ALLOCATE(POOL(self), self->of_cell, cells);
    COPY(self->of_cell, of_cell, cells);
    for (int64_t cell = 0; cell < cells; cell++)
        self->count = (int)dgi_max(self->count, of_cell[cell] + 1);
    for (int l = 0; l < self->count; l++)
        self->at[l].range = dgi_level_range(form, l, step);
    TRY(add_levels(self));
    *levels = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_multiply_level(const dgi_levels *self, int level, double scale, double *vector,
                              double *product) {
    const dgi_level *const own = &self->at[level];
    dgi_part *const border = own->cells.border;
    if (border != NULL)
        dgi_request_ghosts(border, vector);
    ZERO(product, own->size);
    dgi_add_level_damping(own->mass, 2 / self->step * scale, vector, product);
    if (border != NULL)
        TRY(dgi_await_ghosts(border));
    dgi_sweep sweep = {.u = vector, .sum = product, .scale = scale};
    return own->stiffness != NULL ? own->stiffness->sweep(own->stiffness, &sweep) : DGE_OK;
}

/* A level, and a vector of the one above it. */
typedef struct transfer {
    const dgi_level *level;
    double *above;
} transfer;

static void copy_down(const void *data, int64_t first, int64_t end) {
    const transfer *const job = data;
    const int64_t d = job->level->dimension, *const places = job->level->places;
    for (int64_t node = first; node < end; node++) {
        const double *restrict const above = job->above + places[node];
        double *restrict const x = job->level->x + node * d;
#pragma GCC unroll 3
        for (int c = 0; c < dgi_dimension((int)d); c++)
            x[c] = above[c];
    }
}

static void copy_up(const void *data, int64_t first, int64_t end) {
    const transfer *const job = data;
    const int64_t d = job->level->dimension, *const places = job->level->places;
    for (int64_t node = first; node < end; node++) {
        double *restrict const above = job->above + places[node];
        const double *restrict const x = job->level->x + node * d, *restrict const y =
                                                                       job->level->y + node * d;
#pragma GCC unroll 3
        for (int c = 0; c < dgi_dimension((int)d); c++)
            above[c] = x[c] + y[c];
    }
}

dge_status dgi_filter_below(const dgi_levels *self, int level, double *vector) {
    if (level + 1 == self->count)
        return DGE_OK;
    const transfer job = {&self->at[level + 1], vector};
    const int64_t count = job.level->cells.space->node_count;
    dgi_run_pass(CONTEXT(self), count, copy_down, &job);
    TRY(dgi_filter_level(self, level + 1));
    dgi_run_pass(CONTEXT(self), count, copy_up, &job);
    return DGE_OK;
}

dge_status dgi_filter_level(const dgi_levels *self, int level) {
    const dgi_level *const own = &self->at[level];
    TRY(dgi_filter_below(self, level, own->x));
    TRY(dgi_multiply_level(self, level, -1 / own->range, own->x, own->y));
    TRY(dgi_divide_by_level_mass(own->mass, own->y));
    return dgi_filter_below(self, level, own->y);
}
