#include "kernels/modal_plan.h"

#include "kernels/facets.h"
#include "kernels/modal_moduli.h"

typedef struct cell_state {
    int64_t task;
    int64_t pending; /* the faces that the present task has yet to cross */
    int32_t slot;    /* from 1; 0 unless it is open */
    bool visited;    /* by its own task */
    double *derivatives;
    const double *hooke;
} cell_state;

typedef struct planner {
    const dge_space *space;
    dgi_pool *pool;
    dgi_modal_plan *plan;
    dgi_facet_maker maker;
    dgi_facets *facets;
    double **face_factors;
    bool *taken;
    int channels; /* the most */
    cell_state *cells;
    int64_t task, step_count, free_count;
    int32_t *free_slots;
    double *next_factor, *work;
    dgi_moduli_maker moduli;
} planner;

static int64_t neighbour(const dge_mesh *mesh, int64_t face, int64_t cell) {
    return mesh->faces[face].cells[mesh->faces[face].cells[0] == cell];
}

static bool owns(const planner *self, int64_t cell) {
    return self->cells[cell].task == self->task;
}

/* Factors lie in the order of their first use. */
static dge_status need_cell_factors(planner *self, int64_t cell) {
    cell_state *const state = &self->cells[cell];
    const dgi_modes *const modes = &self->space->modes[cell];
    if (state->derivatives != NULL)
        return DGE_OK;
    TRY(dgi_make_modal_moduli(&self->moduli, self->pool, cell, &state->hooke));
    state->derivatives = self->next_factor;
    self->next_factor += dgi_derivative_size(modes);
    return DGE_OK;
}

static dge_status add_step(planner *self, dgi_modal_step step) {
    GROW(self->pool, self->plan->steps, self->step_count + 1);
    self->plan->steps[self->step_count++] = step;
    return DGE_OK;
}

static int32_t stray_size(int64_t size) {
    return (int32_t)dgi_min(size, DGI_PREFETCH_DISTANCE);
}

static dge_status add_cell_step(planner *self, dgi_modal_action action, int64_t cell,
                                int32_t stray) {
    const dge_mesh *const mesh = self->space->mesh;
    const cell_state *const state = &self->cells[cell];
    bool inner = true, lossy = dgi_is_lossy_cell(self->maker.coupling, cell);
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t other = neighbour(mesh, dgi_list(&mesh->cell_faces, cell)[k], cell);
        inner &= other < 0 || owns(self, other);
        lossy |= dgi_is_lossy_cell(self->maker.coupling, other);
    }
    return add_step(self,
                    (dgi_modal_step){.action = (uint8_t)action,
                                     .channels = (uint8_t)(lossy ? self->channels : 1),
                                     .law = (uint8_t)dgi_modal_law_of(self->maker.coupling, cell),
                                     .degrees = {(uint8_t)self->space->degrees[cell]},
                                     .owned = {inner},
                                     .slots = {(state->slot - 1) * self->channels},
                                     .stray_size = stray,
                                     .node = *dgi_list(&self->space->cell_nodes, cell),
                                     .factors = state->derivatives,
                                     .hooke = state->hooke});
}

/* The slot freed last is the likeliest to be in cache. */
static dge_status need_open(planner *self, int64_t cell) {
    const dge_mesh *const mesh = self->space->mesh;
    cell_state *const state = &self->cells[cell];
    if (state->slot > 0)
        return DGE_OK;
    state->slot = self->free_count > 0 ? self->free_slots[--self->free_count]
                                       : (int32_t)++self->plan->slot_count;
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[k];
        const int64_t other = neighbour(mesh, face, cell);
        state->pending +=
            self->facets[face].count > 0 && (owns(self, cell) || (other >= 0 && owns(self, other)));
    }
    const int64_t stray =
        state->derivatives != NULL ? dgi_derivative_size(&self->space->modes[cell]) : 0;
    TRY(need_cell_factors(self, cell));
    return add_cell_step(self, DGI_OPEN, cell, stray_size(stray));
}

static dge_status close_if_done(planner *self, int64_t cell) {
    cell_state *const state = &self->cells[cell];
    if (state->slot == 0 || state->pending > 0)
        return DGE_OK;
    if (owns(self, cell))
        TRY(add_cell_step(self, DGI_CLOSE, cell, 0));
    self->free_slots[self->free_count++] = state->slot;
    state->slot = 0;
    return DGE_OK;
}

static dge_status cross_face(planner *self, int64_t face) {
    const int64_t *const cells = self->space->mesh->faces[face].cells;
    const dgi_facets *const facets = &self->facets[face];
    dgi_modal_step step = {.action = facets->flat ? DGI_FLAT : DGI_POINTS,
                           .channels = facets->channels,
                           .facet_count = facets->count};
    for (int side = 0; side < 2 && cells[side] >= 0; side++) {
        TRY(need_open(self, cells[side]));
        step.degrees[side] = (uint8_t)self->space->degrees[cells[side]];
        step.owned[side] = owns(self, cells[side]);
        step.slots[side] = (self->cells[cells[side]].slot - 1) * self->channels;
        self->cells[cells[side]].pending--;
    }
    if (self->face_factors[face] == NULL) {
        self->face_factors[face] = self->next_factor;
        self->next_factor += facets->size;
    } else {
        step.stray_size = stray_size(facets->size);
    }
    step.factors = self->face_factors[face];
    TRY(add_step(self, step));
    for (int side = 0; side < 2 && cells[side] >= 0; side++)
        TRY(close_if_done(self, cells[side]));
    return DGE_OK;
}

/* A face inside a task is crossed from the later of its cells, and once if they are the same. */
static dge_status visit_cell(planner *self, int64_t cell) {
    const dge_mesh *const mesh = self->space->mesh;
    TRY(need_open(self, cell));
    self->cells[cell].visited = true;
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[k];
        const int64_t other = neighbour(mesh, face, cell);
        const bool is_repeat = other == cell && dgi_which_cell(mesh, cell, k) == 1;
        if (self->facets[face].count > 0 && !is_repeat &&
            (other < 0 || !owns(self, other) || self->cells[other].visited))
            TRY(cross_face(self, face));
    }
    return close_if_done(self, cell);
}

static dge_status write_cell_factors(void *worker, int64_t cell) {
    planner *const self = worker;
    const dgi_modes *const modes = &self->space->modes[cell];
    GROW(self->maker.pool, self->work, dgi_derivative_work_size(modes));
    dgi_modes_differentiate(modes, self->work, self->cells[cell].derivatives);
    return DGE_OK;
}

static dge_status write_face_factors(void *worker, int64_t face) {
    planner *const self = worker;
    return self->face_factors[face] == NULL
               ? DGE_OK
               : dgi_make_facets(&self->maker, face, &self->facets[face], self->face_factors[face],
                                 &self->taken[face]);
}

static dge_status make_room(planner *self) {
    const dge_space *const space = self->space;
    const dge_mesh *const mesh = space->mesh;
    dgi_pool *const scratch = self->maker.pool;
    ALLOCATE(scratch, self->facets, mesh->face_count);
    ALLOCATE(scratch, self->face_factors, mesh->face_count);
    ALLOCATE(scratch, self->cells, mesh->cell_count);
    ALLOCATE(scratch, self->free_slots, mesh->cell_count);
    ALLOCATE(self->pool, self->plan->task_starts, space->schedule.task_count + 1);
    dgi_facet_maker maker = self->maker;
    TRY(dgi_plan_facets(&maker, self->facets));
    int64_t size = 0;
    for (int64_t face = 0; face < mesh->face_count; face++)
        size += self->facets[face].size;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        size += dgi_derivative_size(&space->modes[cell]);
        self->plan->slot_size =
            dgi_max(self->plan->slot_size, dgi_slot_size(mesh->dimension, space->degrees[cell]));
    }
    ALLOCATE(self->pool, self->next_factor, size + DGI_PREFETCH_DISTANCE);
    return DGE_OK;
}

dge_status dgi_modal_plan_create(dgi_pool *pool, const dgi_coupling *coupling, bool *faces,
                                 dgi_modal_plan *plan) {
    const dgi_schedule *const schedule = &coupling->space->schedule;
    SCRATCH(scratch, pool->context);
    *plan = (dgi_modal_plan){0};
    planner self = {coupling->space,
                    pool,
                    plan,
                    {coupling, &scratch, .rule.pool = &scratch},
                    .taken = faces,
                    .channels = 1 + dgi_rank_of(coupling),
                    .moduli = {coupling, .rule.pool = &scratch, .samples.pool = &scratch}};
    TRY(make_room(&self));
    for (int64_t task = 0, count = 0; task < schedule->task_count; task++) {
        const int64_t *const cells = dgi_task_cells(schedule, task, &count);
        for (int64_t k = 0; k < count; k++)
            if (cells[k] >= 0)
                self.cells[cells[k]].task = task;
    }
    for (int64_t count = 0; self.task < schedule->task_count; self.task++) {
        const int64_t *const cells = dgi_task_cells(schedule, self.task, &count);
        for (int64_t k = 0; k < count; k++)
            if (cells[k] >= 0)
                TRY(visit_cell(&self, cells[k]));
        plan->task_starts[self.task + 1] = self.step_count;
    }
    plan->slot_count *= self.channels;
    const dge_mesh *const mesh = coupling->space->mesh;
    TRY(LOOP(pool->context, 0, mesh->cell_count, DGI_GRAIN, write_cell_factors, &self));
    return LOOP(pool->context, 0, mesh->face_count, DGI_GRAIN, write_face_factors, &self);
}
