#include "form/local/levels.h"

#include "form/backend.h"
#include "form/inertia.h"
#include "form/parallel.h"
#include "kernels/passes.h"

static void finalise(void *handle) {
    const dgi_levels *const self = handle;
    for (int l = 0; l < DGI_MAX_LEVELS; l++) {
        dgi_release(self->at[l].stiffness);
        dgi_release(self->at[l].single_stiffness);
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
    const dgi_units units = dgi_double_units();
    level->form = form;
    return dgi_choose_operator(form, &units, &level->stiffness);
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
    double finest = 0;
    for (int64_t cell = 0; cell < cells; cell++)
        finest = fmax(finest, of_cell[cell]);
    TRY(dgi_parts_maximise(dgi_whole_mesh(form->space), 1, &finest));
    self->count = (int)finest + 1;
    for (int l = 0; l < self->count; l++)
        self->at[l].range = dgi_level_range(form, l, step);
    TRY(add_levels(self));
    *levels = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_levels_prepare_run(dgi_levels *self) {
    const dgi_units units = dgi_units_of(self->form);
    const dgi_array floats = {.single = true, .unit = 1};
    for (dgi_level *level = self->at + 1; level < self->at + self->count && units.single; level++) {
        dgi_array *const inverse = &level->mass->single_inverse;
        if (level->form != NULL && level->single_stiffness == NULL)
            TRY(dgi_choose_operator(level->form, &units, &level->single_stiffness));
        if (inverse->numbers != NULL)
            continue;
        TRY(dgi_allocate_array(POOL(self), floats, level->size + level->dimension,
                               &level->single_x));
        TRY(dgi_allocate_array(POOL(self), floats, level->size, &level->single_y));
        TRY(dgi_allocate_array(POOL(self), dgi_with_unit(floats, 1 / units.mass), level->size,
                               inverse));
        dgi_copy_array(CONTEXT(self), level->size, dgi_doubles(level->mass->inverse), *inverse);
    }
    return DGE_OK;
}

dge_status dgi_multiply_level(const dgi_levels *self, int level, double scale, dgi_array vector,
                              dgi_array product) {
    const dgi_level *const own = &self->at[level];
    dgi_part *const border = own->cells.border;
    if (border != NULL)
        dgi_request_ghosts(border, vector);
    dgi_clear_array(own->size, product);
    dgi_add_level_damping(own->mass, 2 / self->step * scale, vector, product);
    if (border != NULL)
        TRY(dgi_await_ghosts(border));
    dgi_operator *const stiffness = vector.single ? own->single_stiffness : own->stiffness;
    dgi_sweep sweep = dgi_sweep_of(vector, product, scale);
    return stiffness != NULL ? stiffness->sweep(stiffness, &sweep) : DGE_OK;
}

dge_status dgi_filter_below(const dgi_levels *self, int level, dgi_array vector) {
    if (level + 1 == self->count)
        return DGE_OK;
    const dgi_level *const below = &self->at[level + 1];
    const bool single = vector.single;
    const dgi_level_pass job = {(int)below->dimension, below->places, vector.numbers,
                                dgi_level_x(below, single).numbers,
                                .y = dgi_level_y(below, single).numbers};
    const int64_t count = below->cells.space->node_count;
    DGI_RUN_PASS(CONTEXT(self), single, dgi_copy_down, count, &job);
    TRY(dgi_filter_level(self, level + 1, single));
    DGI_RUN_PASS(CONTEXT(self), single, dgi_copy_up, count, &job);
    return DGE_OK;
}

dge_status dgi_filter_level(const dgi_levels *self, int level, bool single) {
    const dgi_level *const own = &self->at[level];
    const dgi_array x = dgi_level_x(own, single), y = dgi_level_y(own, single);
    const dgi_array momentum = dgi_with_unit(y, dgi_units_of(self->form).mass);
    TRY(dgi_filter_below(self, level, x));
    TRY(dgi_multiply_level(self, level, -1 / own->range, x, momentum));
    TRY(dgi_divide_by_level_mass(own->mass, momentum));
    return dgi_filter_below(self, level, y);
}
