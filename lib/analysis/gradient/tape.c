#include "analysis/gradient/tape.h"

#include "analysis/gradient/adjoint.h"
#include "form/loads/loads.h"
#include "kernels/motion.h"
#include "space/part.h"

static void finalise(void *handle) {
    const dgi_tape *const self = handle;
    for (int64_t k = 0; k < self->stop_count && self->stops != NULL; k++)
        dgi_release(self->stops[k].state);
    dgi_release(self->at_end);
    dgi_return_reel(self->reel);
}

/* The recorders have no part in a repeated step. */
static dge_status move_state(const dgi_tape *self, bool restoring, dgi_state **state) {
    dge_integrator *const integrator = self->integrator;
    if (*state == NULL)
        TRY(dgi_state_create(integrator, state));
    dge_recorder *const recorders = integrator->recorders;
    integrator->recorders = NULL;
    const dge_status status = restoring ? dgi_state_restore(*state) : dgi_state_save(*state);
    integrator->recorders = recorders;
    return status;
}

/* The most segments that so many states can reverse, if none is passed over more often than this.
 */
static double reach(int64_t states, int64_t passes) {
    double result = passes >= 0;
    for (int64_t k = 1; k <= dgi_min(states, passes); k++)
        result = result * (double)(states + passes + 1 - k) / (double)k;
    return result;
}

static int64_t count_passes(int64_t states, int64_t segments) {
    int64_t passes = states == 1 ? segments - 1 : 0;
    while (reach(states, passes) < (double)segments)
        passes++;
    return passes;
}

static int64_t divide_up(int64_t count, int64_t size) {
    return (count + size - 1) / size;
}

/* Shares the bytes between the tape and the states, for the fewest repeated steps. */
static void share_out(dgi_tape *self, double budget, double block_bytes, double state_bytes) {
    const int64_t blocks = divide_up(self->last + 1, DGI_BLOCK);
    double least = INFINITY;
    for (int64_t states = 1; states <= blocks; states++) {
        const double room = floor((budget - (double)(states + 1) * state_bytes) / block_bytes);
        if (room < 1)
            break;
        const int64_t segments = divide_up(blocks, (int64_t)room);
        const int64_t passes = count_passes(states, segments), each = divide_up(blocks, segments);
        const double cost =
            (double)each * ((double)passes * (double)segments - reach(states + 1, passes - 1));
        if (cost < least) {
            least = cost;
            self->length = each * DGI_BLOCK;
            self->stop_count = states;
        }
        if (passes <= 1)
            break;
    }
}

/* All ranks take the same plan, from the least budget and the largest sizes. */
static dge_status plan(dgi_tape *self, double budget, int field_count) {
    dge_context *const context = CONTEXT(self);
    double bytes[2] = {(double)(DGI_BLOCK * self->stride * field_count) * sizeof(double), -budget};
    TRY(dgi_team_maximise(context, 2, bytes));
    const double block_bytes = bytes[0];
    budget = -bytes[1];
    self->length = divide_up(self->last + 1, DGI_BLOCK) * DGI_BLOCK;
    self->used = self->unlimited = (double)self->length / DGI_BLOCK * block_bytes;
    if (self->unlimited <= budget)
        return DGE_OK;
    TRY(move_state(self, false, &self->at_end));
    double state_bytes = (double)dgi_state_bytes(self->at_end);
    TRY(dgi_team_maximise(context, 1, &state_bytes));
    if (budget < block_bytes + 2 * state_bytes)
        return FAIL(context, DGE_ERROR_MEMORY,
                    "the gradient needs at least %.3g bytes for states of the run, but may use "
                    "%.3g; see dge_gradient_set_memory()",
                    1.005 * fmin(self->unlimited, block_bytes + 2 * state_bytes), budget);
    share_out(self, budget, block_bytes, state_bytes);
    self->used = (double)self->length / DGI_BLOCK * block_bytes +
                 (double)(self->stop_count + 1) * state_bytes;
    return DGE_OK;
}

/* A stretch acts node by node. In a modal cell it does not, nor do dashpots off the nodes. */
static bool stretch_commutes(const dge_form *form) {
    const dge_space *const space = form->space;
    bool commutes = space->family != DGE_FAMILY_MODAL;
    for (int64_t face = 0; face < space->mesh->face_count; face++)
        commutes &= !dgi_has_dashpots(dgi_model_condition(form->model, face)) ||
                    dgi_face_accuracy(space, face).kind == DGI_LOBATTO;
    return form->pml.dimension == 0 || !dgi_team_any(CONTEXT(form), !commutes);
}

static int64_t lowest_level(const dgi_tape *self, int64_t segment) {
    return self->last + 1 - (self->segment_count - segment) * self->length;
}

static double *row_of(const dgi_tape *self, dgi_taped kind, int64_t level) {
    const int64_t row = lowest_level(self, self->segment) + self->length - 1 - level;
    return self->fields[kind] != NULL && row >= 0 && row < self->length
               ? self->fields[kind] + row * self->stride
               : NULL;
}

/* Nothing moves up to the start, and no step follows the last level. */
static void begin_segment(dgi_tape *self, int64_t segment) {
    self->segment = segment;
    for (dgi_taped kind = 0; kind < DGI_TAPED_KINDS; kind++)
        for (int64_t level = 1 - DGI_BLOCK; level <= 0; level++)
            if (row_of(self, kind, level) != NULL)
                ZERO(row_of(self, kind, level), self->stride);
    if (row_of(self, DGI_TAPED_ACCELERATION, self->last) != NULL)
        ZERO(row_of(self, DGI_TAPED_ACCELERATION, self->last), self->stride);
}

dge_status dgi_tape_create(dge_integrator *integrator, double budget, dgi_tape **tape) {
    const dge_form *const form = integrator->form;
    NEW_HANDLE(CONTEXT(form), dgi_tape, self);
    self->integrator = integrator;
    REQUIRE(CONTEXT(form), integrator->end < DGI_MAX_STEPS * integrator->step,
            "the end is more than %g steps away from 0: check the units", DGI_MAX_STEPS);
    self->last = dgi_first_level_at(integrator, integrator->end);
    self->level = -1;
    self->stride = dgi_stride_for(dgi_unknown_count(form->space));
    if (DGI_RING * self->stride > UINT32_MAX)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "a gradient takes at most %d unknowns in one process; use more ranks",
                    (int)(UINT32_MAX / (DGI_RING + 1)));
    ALLOCATE(POOL(self), self->load_sizes, self->last + 1);
    const bool needed[DGI_TAPED_KINDS] = {true, !stretch_commutes(form),
                                          integrator->scheme->phase_order == 4};
    self->handle.finalise = finalise;
    const int field_count = needed[0] + needed[1] + needed[2];
    TRY(plan(self, budget, field_count));
    ALLOCATE(POOL(self), self->stops, self->stop_count);
    self->segment_count = divide_up(self->last + 1, self->length);
    const int64_t size = self->length * self->stride;
    TRY(dgi_borrow_reel(form->space, field_count * size, &self->reel));
    for (int kind = 0, k = 0; kind < DGI_TAPED_KINDS; kind++)
        if (needed[kind])
            self->fields[kind] = self->reel->numbers + size * k++;
    begin_segment(self, self->segment_count - 1);
    *tape = dgi_retain(self);
    return DGE_OK;
}

/* The segment at which to save the next state, on the way to the tape's; or -1. */
static int64_t next_stop(const dgi_tape *self) {
    if (self->depth == self->stop_count)
        return -1;
    if (self->depth == 0)
        return 0;
    const int64_t from = self->stops[self->depth - 1].segment, segments = self->segment - from + 1;
    const int64_t states = self->stop_count - self->depth + 1;
    const int64_t passes = count_passes(states, segments);
    const double ahead =
        fmin(reach(states, passes - 1), (double)segments - reach(states - 1, passes - 1));
    const int64_t stop = from + (int64_t)fmax(1, ahead);
    return stop < self->segment ? stop : -1;
}

static dge_status take_level(dgi_tape *self) {
    const dge_integrator *const integrator = self->integrator;
    const dge_space *const space = integrator->form->space;
    const int64_t level = integrator->step_count, stop = next_stop(self);
    if (stop >= 0 && level == dgi_max(0, lowest_level(self, stop))) {
        TRY(move_state(self, false, &self->stops[self->depth].state));
        self->stops[self->depth++].segment = stop;
    }
    if (level == 0)
        return DGE_OK;
    double *const rows[DGI_TAPED_KINDS] = {row_of(self, DGI_TAPED_U, level),
                                           row_of(self, DGI_TAPED_VELOCITY, level),
                                           row_of(self, DGI_TAPED_ACCELERATION, level - 1)};
    if (rows[DGI_TAPED_U] != NULL)
        dgi_run_pass(CONTEXT(self), dgi_unknown_count(space),
                     DGI_SIMD_CHOOSE(CONTEXT(self), dgi_stream_numbers),
                     &(dgi_stream_pass){rows[DGI_TAPED_U], 1, integrator->stepper->level.numbers});
    TRY(integrator->scheme->read_rates(integrator->stepper, rows[DGI_TAPED_VELOCITY],
                                       rows[DGI_TAPED_ACCELERATION]));
    for (dgi_taped kind = 0; kind < DGI_TAPED_KINDS; kind++)
        if (rows[kind] != NULL)
            TRY(dgi_fetch_ghosts(space, rows[kind]));
    return DGE_OK;
}

/* A level may be asked for again after a failure. */
dge_status dgi_tape_follow(dgi_tape *self) {
    const int64_t level = self->integrator->step_count;
    if (level == self->level || level > self->last)
        return DGE_OK;
    if (self->stop_count > 0 && self->load_sizes[level] == 0)
        self->load_sizes[level] = dgi_loads_size(self->integrator->form->loads);
    TRY(take_level(self));
    self->level = level;
    return DGE_OK;
}

static dge_status repeat_segment(dgi_tape *self, int64_t segment) {
    dge_integrator *const integrator = self->integrator;
    begin_segment(self, segment);
    while (self->stops[self->depth - 1].segment > segment)
        self->depth--;
    TRY(move_state(self, true, &self->stops[self->depth - 1].state));
    TRY(take_level(self));
    const int64_t end = dgi_min(self->last, lowest_level(self, segment) + self->length -
                                                (self->fields[DGI_TAPED_ACCELERATION] == NULL));
    dge_recorder *const recorders = integrator->recorders;
    while (integrator->step_count < end) {
        integrator->recorders = NULL;
        const dge_status status = integrator->scheme->step(integrator->stepper);
        integrator->recorders = recorders;
        TRY(status);
        self->repeated_steps++;
        REQUIRE(CONTEXT(self),
                self->load_sizes[++integrator->step_count] ==
                    dgi_loads_size(integrator->form->loads),
                "the loads near t = %g are not those of the first run, so the gradient cannot "
                "repeat it; make them a function of time alone, or give it %.3g bytes of memory",
                integrator->reached, 1.005 * self->unlimited);
        TRY(take_level(self));
    }
    return DGE_OK;
}

dge_status dgi_tape_seek(dgi_tape *self, int64_t adjoint_level, int64_t *offset) {
    const int64_t segment = self->segment_count - 1 - adjoint_level / self->length;
    *offset = adjoint_level % self->length * self->stride;
    if (segment == self->segment)
        return DGE_OK;
    TRY(move_state(self, false, &self->at_end));
    const dge_status status = repeat_segment(self, segment);
    if (status != DGE_OK)
        self->segment = -1;
    TRY(move_state(self, true, &self->at_end));
    return status;
}
