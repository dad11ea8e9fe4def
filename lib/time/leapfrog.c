/* Leap-frog, with v the velocity half a step before u and v+ that half a step after:
 *
 *     (M + dt/2 C) v+ = (M - dt/2 C) v + dt (F - K u),     u+ = u + dt v+.
 *
 * The state is u and the momentum (M - dt/2 C) v. The kernel adds -dt K u straight to the momentum
 * and updates each node once its sum is complete, so a step is one pass over two vectors. The
 * coupled nodes of form/inertia.h sit that update out, and are solved for afterwards.
 *
 * leapfrog4 in a damped model takes this step, and then adds  dt^2/12 (dt F'' - K (v+ - v))  to its
 * right side. That amounts to a mass of M + dt^2/12 K or more, which makes the phase of fourth
 * order, and is stable under any C for steps sqrt(3/2) times as long. This K has neither memory nor
 * stretch, so a Q and a PML see only a heavier body. */
#include "base/team.h"
#include "form/inertia.h"
#include "form/loads/fixed.h"
#include "form/loads/loads.h"
#include "kernels/leap.h"
#include "kernels/passes.h"
#include "linalg/vector.h"
#include "space/part.h"
#include "time/explicit.h"
#include "time/explicit_memory.h"
#include "time/forecast.h"
#include "time/local_steps.h"

/* Recorders interpolate through the last levels. */
enum { LEVELS = 4, CORRECTED_LEVELS = 6 };

typedef struct leapfrog {
    dgi_stepper base;
    dge_form *form;
    dgi_inertia *inertia;
    int64_t size;
    double dt;
    dgi_array u, momentum;
    dgi_explicit_memory *memory;
    dgi_layer_state *layer;
    dgi_array gain, keep, reaction; /* see kernels/leap.h */

    dgi_factor *implicit_part; /* M + dt/2 C on the coupled unknowns */
    dge_matrix *explicit_part; /* M - dt/2 C there */
    double *coupled_velocity;  /* v there */
    double *work[2], *fixed_velocity;
    bool coupled_at_rest; /* all are on walls that stand still, as round a PML, and need no step */

    /* For the correction alone: v+ - v, the added right side, and v over the momentum by node.
     */
    dgi_array change, correction, mobility;

    dgi_forecast data;
    dgi_array ahead; /* v+, and the energy, if ahead_step is dgi_edition() */
    double energy;
    int64_t ahead_step;
} leapfrog;

static void finalise(void *handle) {
    const leapfrog *const self = handle;
    dgi_release(self->implicit_part);
    dgi_release(self->explicit_part);
    dgi_release(self->base.local);
}

static dge_status prepare_nodes(leapfrog *self) {
    const dgi_storage *const storage = &self->base.storage;
    double *const *const lumped = self->inertia->lumped;
    const int64_t nodes = self->inertia->node_count;
    const bool damped = lumped[DGE_TERM_DAMPING] != NULL;
    TRY(dgi_store_factors(storage, 1 / storage->momentum, nodes, &self->gain));
    if (damped) {
        TRY(dgi_store_factors(storage, 1, nodes, &self->keep));
        TRY(dgi_store_factors(storage, storage->momentum, nodes, &self->reaction));
    }
    for (int64_t node = 0; node < nodes; node++) {
        const double mass = lumped[DGE_TERM_MASS][node];
        const double drag = damped ? self->dt / 2 * lumped[DGE_TERM_DAMPING][node] : 0;
        dgi_put(self->gain, node, mass > 0 ? self->dt / (mass + drag) : 0);
        if (!damped)
            continue;
        /* Never exactly zero, so that the momentum still tells the velocity. */
        dgi_put(self->keep, node,
                mass == 0      ? 1
                : mass == drag ? 1e-20
                               : (mass - drag) / (mass + drag));
        dgi_put(self->reaction, node, self->dt * lumped[DGE_TERM_STIFFNESS][node]);
    }
    return DGE_OK;
}

static dge_status prepare_coupled(leapfrog *self) {
    const dgi_inertia *const inertia = self->inertia;
    dgi_pool *const pool = POOL(&self->base);
    const dge_matrix *const mass = inertia->coupled[DGE_TERM_MASS];
    const dge_matrix *const damping = inertia->coupled[DGE_TERM_DAMPING];
    ALLOCATE(pool, self->coupled_velocity, inertia->coupled_count);
    ALLOCATE(pool, self->work[0], inertia->coupled_count);
    ALLOCATE(pool, self->work[1], inertia->coupled_count);
    ALLOCATE(pool, self->fixed_velocity, inertia->fixed_count);
    self->coupled_at_rest =
        inertia->coupled_count == inertia->fixed_count && !self->form->fixed->moves;
    TRY(dgi_inertia_factorise(self->inertia, self->dt, &self->implicit_part));
    return dgi_matrix_combine(1, mass, -self->dt / 2, damping, &self->explicit_part);
}

/* The momentum of a unit velocity, or 0 at a coupled node. */
static inline double momentum_per_velocity(const leapfrog *self, int64_t node) {
    const double gain = dgi_get(self->gain, node);
    const double keep = self->keep.numbers != NULL ? dgi_get(self->keep, node) : 1;
    return gain > 0 ? keep * self->dt / gain : 0;
}

static bool is_corrected(const leapfrog *self) {
    return self->change.numbers != NULL;
}

static dge_status prepare_correction(leapfrog *self) {
    dgi_storage *const storage = &self->base.storage;
    TRY(dgi_store_state(storage, storage->velocity, self->size, &self->change));
    TRY(dgi_store_state(storage, storage->momentum, self->size, &self->correction));
    TRY(dgi_store_factors(storage, 1 / storage->mass, self->inertia->node_count, &self->mobility));
    for (int64_t node = 0; node < self->inertia->node_count; node++) {
        const double factor = momentum_per_velocity(self, node);
        dgi_put(self->mobility, node, factor != 0 ? 1 / factor : 0);
    }
    return DGE_OK;
}

/* Fixed unknowns start on the parabola through their first three values. */
static void start_fixed(leapfrog *self, dgi_array velocity, double *accelerations) {
    const dgi_fixed *const fixed = self->form->fixed;
    const double dt = self->dt;
    double *const *const values = self->data.walls;
    for (int64_t k = 0; k < fixed->count; k++) {
        accelerations[k] = (values[2][k] - 2 * values[1][k] + values[0][k]) / (dt * dt);
        dgi_put(velocity, fixed->unknowns[k],
                (values[1][k] - values[0][k]) / dt - dt / 2 * accelerations[k]);
        dgi_put(self->u, fixed->unknowns[k], values[0][k]);
    }
}

/* Going back half a step from the initial velocity makes the first step exact for a parabola. The
 * acceleration lies where the momentum will. */
static void start_momentum(leapfrog *self, dgi_array velocity, dgi_array acceleration) {
    const int64_t d = self->inertia->dimension;
    for (int64_t k = 0; k < self->inertia->coupled_count; k++) {
        const int64_t i = self->inertia->coupled_unknowns[k];
        self->coupled_velocity[k] = dgi_get(velocity, i) - self->dt / 2 * dgi_get(acceleration, i);
    }
    for (int64_t node = 0; node < self->inertia->node_count; node++) {
        const double factor = momentum_per_velocity(self, node);
        for (int64_t i = node * d; i < (node + 1) * d; i++)
            dgi_put(self->momentum, i,
                    factor * (dgi_get(velocity, i) - self->dt / 2 * dgi_get(acceleration, i)));
    }
    dgi_matrix_apply(self->explicit_part, self->coupled_velocity, self->work[0]);
    dgi_inertia_scatter(self->inertia, self->work[0], self->momentum);
}

static dge_status start_state(leapfrog *self) {
    dge_form *const form = self->form;
    dgi_storage *const storage = &self->base.storage;
    double *const *const initial = self->base.integrator->initial;
    TRY(dgi_loads_evaluate(form->loads, self->base.integrator->origin));
    for (int level = 0; level < 3; level++)
        TRY(dgi_fit_amplitude(storage, form->loads, form->fixed->count, self->data.walls[level],
                              1));
    TRY(dgi_fit_to_initial(storage, self->size, initial));

    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, double, fixed_accelerations, form->fixed->count);
    const dgi_array force = dgi_with_unit(self->momentum, storage->force);
    const dgi_array acceleration = dgi_with_unit(force, storage->force / storage->mass);
    dgi_array velocity;
    TRY(dgi_allocate_array(&scratch, dgi_scratch_pattern(storage, storage->velocity), self->size,
                           &velocity));
    if (initial[0] != NULL)
        dgi_copy_array(CONTEXT(form), self->size, dgi_doubles(initial[0]), self->u);
    if (initial[1] != NULL)
        dgi_copy_array(CONTEXT(form), self->size, dgi_doubles(initial[1]), velocity);
    start_fixed(self, velocity, fixed_accelerations);
    TRY(dgi_explicit_memory_create(&self->base, self->dt, self->u, &self->memory));
    TRY(dgi_layer_state_create(storage, form, self->dt, self->u, &self->layer));
    dgi_loads_add_to_array(form->loads, 1, force);
    TRY(dgi_fetch_array_ghosts(form->space, force));
    if (!dgi_starts_at_rest(self->base.integrator) || self->memory != NULL)
        TRY(dgi_subtract_present_stiffness(form, self->memory, dgi_stretch_of(self->layer, false),
                                           DGE_TERM_STIFFNESS, self->u, force));
    dgi_inertia_add_array_product(self->inertia, DGE_TERM_DAMPING, -1, velocity, force);
    TRY(dgi_inertia_solve_array(self->inertia, fixed_accelerations, force, acceleration));
    TRY(dgi_start_correction(self->base.local, velocity, acceleration));
    start_momentum(self, velocity, acceleration);
    return dgi_find_correction(self->base.local, self->momentum, self->coupled_velocity, 0,
                               self->u);
}

static dge_status start(dge_integrator *integrator, dgi_stepper **stepper) {
    dge_form *const form = integrator->form;
    double dt = 0;
    NEW_HANDLE(CONTEXT(form), leapfrog, self);
    dgi_storage *const storage = &self->base.storage;
    self->base.handle.finalise = finalise;
    self->base.integrator = integrator;
    TRY((integrator->scheme->has_levels ? dgi_begin_local_steps : dgi_begin_explicit)(&self->base,
                                                                                      &dt));
    self->form = form;
    self->inertia = form->inertia;
    self->size = dgi_unknown_count(form->space);
    self->dt = dt;
    self->ahead_step = -1;
    TRY(dgi_store_state(storage, 1, self->size, &self->u));
    TRY(dgi_store_state(storage, storage->momentum, self->size, &self->momentum));
    TRY(prepare_nodes(self));
    TRY(prepare_coupled(self));
    if (integrator->scheme->phase_order == 4)
        TRY(prepare_correction(self));
    TRY(dgi_forecast_begin(POOL(&self->base), integrator, dt, &self->data));
    TRY(start_state(self));
    integrator->step = dt;
    integrator->depth = is_corrected(self) ? CORRECTED_LEVELS : LEVELS;
    *stepper = dgi_retain(self);
    return DGE_OK;
}

/* Evaluates the loads and the walls for the next step, before anything changes. */
static dge_status evaluate_data(leapfrog *self, bool stepping) {
    const dgi_fixed *const fixed = self->form->fixed;
    TRY((stepping ? dgi_ask_for_step : dgi_forecast_step)(
        &self->data, self->base.integrator->step_count, self->fixed_velocity));
    const int64_t moving = fixed->moves ? fixed->count : 0;
    TRY(dgi_fit_amplitude(&self->base.storage, self->form->loads, moving, self->fixed_velocity, 1));
    for (int64_t k = 0; k < moving; k++)
        self->fixed_velocity[k] =
            (self->fixed_velocity[k] - dgi_get(self->u, fixed->unknowns[k])) / self->dt;
    return self->memory != NULL ? dgi_memory_take_walls(self->base.memory, 0) : DGE_OK;
}

static dge_status step_coupled(leapfrog *self, bool *finite) {
    const dgi_inertia *const inertia = self->inertia;
    double *const u = self->work[0], *const sum = self->work[1];
    dgi_inertia_gather(inertia, self->momentum, sum);
    if (self->reaction.numbers != NULL) {
        dgi_inertia_gather(inertia, self->u, u);
        dgi_matrix_add_product(inertia->coupled[DGE_TERM_STIFFNESS], -self->dt, u, sum);
    }
    TRY(dgi_factor_solve(self->implicit_part, sum, self->fixed_velocity, self->coupled_velocity));
    dgi_matrix_apply(self->explicit_part, self->coupled_velocity, sum);
    dgi_inertia_scatter(inertia, sum, self->momentum);
    dgi_inertia_add_coupled(inertia, self->dt, self->coupled_velocity, self->u);
    *finite &= dgi_all_finite(inertia->coupled_count, self->coupled_velocity);
    return DGE_OK;
}

/* change = v - change, if `after` the step, and else v. */
static void note_velocity(leapfrog *self, bool after) {
    const dgi_inertia *const inertia = self->inertia;
    const dgi_velocity_pass job = {inertia->dimension, after, self->mobility.numbers,
                                   self->momentum.numbers, self->change.numbers};
    DGI_RUN_PASS(CONTEXT(inertia), self->u.single, dgi_note_velocity, inertia->node_count, &job);
    if (!self->coupled_at_rest)
        dgi_inertia_add_coupled(inertia, 1, self->coupled_velocity, self->change);
}

/* The loads' second difference never reaches before the start, where they may be undefined. */
static dge_status begin_correction(leapfrog *self) {
    const dge_integrator *const integrator = self->base.integrator;
    const int64_t middle = dgi_max(1, integrator->step_count);
    dgi_clear_array(self->size, self->correction);
    for (int k = -1; k <= 1; k++) {
        TRY(dgi_loads_evaluate(self->form->loads,
                               integrator->origin + (double)(middle + k) * self->dt));
        TRY(dgi_fit_amplitude(&self->base.storage, self->form->loads, 0, NULL, 1));
        dgi_loads_add_to_array(self->form->loads, (k == 0 ? -2 : 1) * self->dt / 12,
                               self->correction);
    }
    note_velocity(self, false);
    return DGE_OK;
}

static dge_status correct_coupled(leapfrog *self) {
    const dgi_inertia *const inertia = self->inertia;
    double *const added = self->work[0], *const momentum = self->work[1];
    dgi_inertia_gather(inertia, self->correction, momentum);
    TRY(dgi_factor_solve(self->implicit_part, momentum, NULL, added));
    dgi_add_scaled(CONTEXT(inertia), inertia->coupled_count, 1, added, self->coupled_velocity);
    dgi_inertia_add_coupled(inertia, self->dt, added, self->u);
    dgi_matrix_apply(self->explicit_part, self->coupled_velocity, momentum);
    dgi_inertia_scatter(inertia, momentum, self->momentum);
    return DGE_OK;
}

static dge_status correct(leapfrog *self, bool *finite) {
    note_velocity(self, true);
    TRY(dgi_form_add_stiffness(self->form, DGE_TERM_STIFFNESS, -self->dt * self->dt / 12,
                               self->change, NULL, NULL, self->correction));
    const dgi_impulse_pass job = {.dimension = self->inertia->dimension,
                                  .gain = self->gain.numbers,
                                  .keep = self->keep.numbers,
                                  .impulse = self->correction.numbers,
                                  .u = self->u.numbers,
                                  .momentum = self->momentum.numbers,
                                  .finite = finite};
    DGI_RUN_PASS(CONTEXT(self->form), self->u.single, dgi_add_impulse, self->inertia->node_count,
                 &job);
    return self->coupled_at_rest ? DGE_OK : correct_coupled(self);
}

static dge_status step(dgi_stepper *base) {
    leapfrog *const self = (leapfrog *)base;
    if (is_corrected(self))
        TRY(begin_correction(self));
    TRY(evaluate_data(self, true));
    dgi_loads_add_to_array(self->form->loads, self->dt, self->momentum);
    dgi_damp_correction(base->local, self->momentum);
    if (self->memory != NULL) {
        dgi_memory_add_walls(base->memory, &self->memory->present, self->dt, self->momentum);
        dgi_memory_advance_walls(base->memory, &self->memory->step);
    }
    dgi_leap leap = dgi_leap_make(CONTEXT(base), self->u, self->gain, self->keep, self->reaction);
    dgi_sweep sweep = dgi_sweep_of(self->u, self->momentum, -self->dt);
    sweep.update = &leap.base;
    sweep.stretch = dgi_stretch_of(self->layer, true);
    sweep.memory = dgi_fields_of(self->memory);
    leap.memory = self->memory != NULL ? &self->memory->relaxing : NULL;
    dgi_operator *const elastic = dgi_run_operator(self->form);
    dge_status status = elastic->sweep(elastic, &sweep);
    if (status == DGE_OK && !self->coupled_at_rest)
        status = step_coupled(self, &sweep.finite);
    if (status == DGE_OK && is_corrected(self))
        status = correct(self, &sweep.finite);
    if (status == DGE_OK)
        status = dgi_find_correction(base->local, self->momentum, self->coupled_velocity, self->dt,
                                     self->u);
    dgi_stretch_mass(self->layer);
    return dgi_finish_explicit_step(base->integrator, status, sweep.finite, self->u, sweep.memory);
}

/* Computes v+ and the energy without taking the step. */
static dge_status look_ahead(leapfrog *self) {
    dge_form *const form = self->form;
    dge_context *const context = CONTEXT(form);
    if (self->ahead_step == dgi_edition(self->base.integrator))
        return DGE_OK;
    dgi_storage *const storage = &self->base.storage;
    SCRATCH(scratch, context);
    dgi_array force;
    TRY(dgi_allocate_array(&scratch, dgi_scratch_pattern(storage, storage->force), self->size,
                           &force));
    if (self->ahead.numbers == NULL)
        TRY(dgi_store_state(storage, storage->velocity, self->size, &self->ahead));
    const dgi_array ahead = self->ahead, momentum = dgi_with_unit(ahead, storage->momentum);
    TRY(evaluate_data(self, false));
    TRY(dgi_subtract_present_stiffness(form, self->memory, dgi_stretch_of(self->layer, false),
                                       DGE_TERM_STIFFNESS, self->u, force));
    dgi_copy_array(context, self->size, self->momentum, momentum);
    dgi_loads_add_to_array(form->loads, self->dt, momentum);
    dgi_damp_correction(self->base.local, momentum);
    dgi_add_array(context, self->size, self->dt, force, momentum);

    dgi_inertia_gather(self->inertia, momentum, self->work[0]);
    TRY(dgi_factor_solve(self->implicit_part, self->work[0], self->fixed_velocity, self->work[0]));
    const dgi_gain_pass job = {self->inertia->dimension, self->dt / storage->time,
                               self->gain.numbers, ahead.numbers};
    DGI_RUN_PASS(context, ahead.single, dgi_find_velocity, self->inertia->node_count, &job);
    dgi_inertia_scatter(self->inertia, self->work[0], ahead);
    double added = 0;
    TRY(dgi_correct_velocity(self->base.local, ahead, &added));

    TRY(dgi_staggered_energy(form, self->layer, self->dt, self->u, ahead, force, &self->energy));
    self->energy += added;
    self->ahead_step = dgi_edition(self->base.integrator);
    return DGE_OK;
}

static dge_status measure_energy(dgi_stepper *base, double *energy) {
    leapfrog *const self = (leapfrog *)base;
    TRY(look_ahead(self));
    *energy = self->energy;
    return dgi_add_memory_energy(self->memory, self->ahead, energy);
}

/* On the parabola through the levels before, at and after the end of the last step. */
static dge_status read_state(dgi_stepper *base, double time, int order, double *vector) {
    leapfrog *const self = (leapfrog *)base;
    TRY(look_ahead(self));
    const double dt = self->dt, s = time - base->integrator->reached;
    const double of_mean = order == 0 ? s : order == 1 ? 1 : 0;
    const double of_change = (order == 0 ? s * s / 2 : order == 1 ? s : 1) / dt;
    const double of_u = order == 0 ? 1 : 0;
    const double of_ahead = of_mean / 2 + of_change, of_behind = of_mean / 2 - of_change;
    const dgi_inertia *const inertia = self->inertia;
    const int64_t d = inertia->dimension;
    const bool single = self->u.single;
    const double weights[2] = {of_u * dgi_unit_of(self->u), of_ahead * dgi_unit_of(self->ahead)};
    const double unit = dgi_unit_of(self->momentum);
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(base), self->size))
    for (int64_t node = 0; node < inertia->node_count; node++) {
        const double factor = momentum_per_velocity(self, node);
        const double of_momentum = factor != 0 ? of_behind / factor * unit : 0;
        for (int64_t i = node * d; i < (node + 1) * d; i++)
            vector[i] = weights[0] * dgi_load(single, self->u.numbers, i) +
                        weights[1] * dgi_load(single, self->ahead.numbers, i) +
                        of_momentum * dgi_load(single, self->momentum.numbers, i);
    }
    dgi_inertia_add_coupled(inertia, of_behind, self->coupled_velocity, dgi_doubles(vector));
    dgi_add_correction(base->local, of_behind, dgi_doubles(vector));
    return DGE_OK;
}

static void read_memory(const dgi_stepper *base, double time, int r, double *field) {
    dgi_read_explicit_memory(((const leapfrog *)base)->memory, time - base->integrator->reached, r,
                             field);
}

/* v, without the correction of local steps. */
static void find_velocity(const leapfrog *self, double *velocity) {
    const int64_t d = self->inertia->dimension;
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(self->form), self->size))
    for (int64_t node = 0; node < self->inertia->node_count; node++) {
        const double factor = momentum_per_velocity(self, node);
        for (int64_t i = node * d; i < (node + 1) * d && factor != 0; i++)
            velocity[i] = dgi_get(self->momentum, i) / factor;
    }
    dgi_inertia_scatter(self->inertia, self->coupled_velocity, dgi_doubles(velocity));
}

static dge_status read_rates(dgi_stepper *base, double *velocity, double *acceleration) {
    const leapfrog *const self = (const leapfrog *)base;
    if (velocity != NULL)
        find_velocity(self, velocity);
    if (acceleration != NULL)
        dgi_combine_arrays(CONTEXT(base), self->size, 1, (double[]){1 / self->dt}, self->change,
                           dgi_doubles(acceleration));
    return DGE_OK;
}

/* From rest, v is the acceleration times -dt/2. */
static dge_status publish_start(dgi_stepper *base) {
    const leapfrog *const self = (leapfrog *)base;
    if (!base->integrator->at_rest)
        return dgi_publish_levels(base);
    SCRATCH(scratch, CONTEXT(base));
    NEW(&scratch, double, velocity, self->size);
    find_velocity(self, velocity);
    dgi_add_correction(base->local, 1, dgi_doubles(velocity));
    const dgi_array term = dgi_doubles(velocity);
    dgi_publish_from_rest(base->integrator, self->u, -2 / self->dt, 0, 2, 1, &term);
    return DGE_OK;
}

static dge_status keep_state(leapfrog *self, dgi_archive *archive) {
    TRY(dgi_archive_array(archive, self->size, self->u));
    TRY(dgi_archive_array(archive, self->size, self->momentum));
    KEEP(archive, self->coupled_velocity, self->inertia->coupled_count);
    TRY(dgi_keep_correction(archive, self->base.local));
    dgi_keep_forecast(archive, &self->data);
    if (archive->restoring)
        self->ahead_step = -1;
    return dgi_archive_layer(archive, self->layer);
}

/* The velocity is saved at every node, so that a file does not depend on which are coupled. */
static dge_status archive_state(dgi_stepper *base, dgi_archive *archive) {
    leapfrog *const self = (leapfrog *)base;
    if (archive->in_memory)
        return keep_state(self, archive);
    SCRATCH(scratch, CONTEXT(base));
    NEW(&scratch, double, velocity, self->size);
    find_velocity(self, velocity);
    if (self->coupled_at_rest) /* the steps have left the walls' forces there */
        dgi_inertia_scatter(self->inertia, self->coupled_velocity, self->momentum);
    TRY(dgi_archive_levels(archive, base->integrator, self->u, self->momentum, velocity));
    dgi_inertia_gather(self->inertia, dgi_doubles(velocity), self->coupled_velocity);
    if (base->integrator->scheme->has_levels)
        TRY(dgi_archive_local_steps(archive, base));
    if (archive->restoring)
        TRY(dgi_find_correction(base->local, self->momentum, self->coupled_velocity, 0, self->u));
    return dgi_archive_layer(archive, self->layer);
}

const dgi_scheme dgi_leapfrog = {.name = "leapfrog",
                                 .number = DGE_SCHEME_LEAPFROG,
                                 .cost = 1,
                                 .reach = 1,
                                 .phase_order = 2,
                                 .check_step = dgi_check_explicit_step,
                                 .start = start,
                                 .publish_start = publish_start,
                                 .step = step,
                                 .weigh = dgi_weigh_levels,
                                 .read = read_state,
                                 .read_memory = read_memory,
                                 .measure_energy = measure_energy,
                                 .read_rates = read_rates,
                                 .archive = archive_state};

/* Its limit depends on the levels, so a step is checked when the run starts. */
const dgi_scheme dgi_leapfrog_local = {.name = "leapfrog-local",
                                       .number = DGE_SCHEME_LEAPFROG_LOCAL,
                                       .cost = 1,
                                       .reach = 1,
                                       .phase_order = 2,
                                       .has_levels = true,
                                       .start = start,
                                       .publish_start = publish_start,
                                       .step = step,
                                       .weigh = dgi_weigh_levels,
                                       .read = read_state,
                                       .read_memory = read_memory,
                                       .measure_energy = measure_energy,
                                       .archive = archive_state};

const dgi_scheme dgi_damped_leapfrog4 = {.name = "leapfrog4",
                                         .number = DGE_SCHEME_LEAPFROG4,
                                         .cost = 2.3,
                                         .reach = 1.224744871391589, /* sqrt(3/2) */
                                         .phase_order = 4,
                                         .check_step = dgi_check_explicit_step,
                                         .start = start,
                                         .publish_start = publish_start,
                                         .step = step,
                                         .weigh = dgi_weigh_levels,
                                         .read = read_state,
                                         .read_memory = read_memory,
                                         .measure_energy = measure_energy,
                                         .read_rates = read_rates,
                                         .archive = archive_state};
