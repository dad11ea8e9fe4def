/* Leap-frog of fourth order, by the modified equation. With a = M^-1 (F - K u),
 *
 *     M v+ = M v + dt (F + dt^2/12 F'' - K (u + dt^2/12 a)),     u+ = u + dt v+,
 *
 * which is two sweeps a step, and stable for steps sqrt(3) times as long as leap-frog's.
 *
 * A uniform zeta is exact: exp(zeta t) u obeys the undamped equation. The state, the loads and the
 * walls are all scaled so, by exp(zeta (t - now)). Any other damping, and a PML, go to the
 * corrected steps of leapfrog.c.
 *
 * The memory of a Q enters both sweeps, and is of second order. That is plain leap-frog with a mass
 * that is modified by the unrelaxed K, so it is stable for the same steps. */
#include "form/inertia.h"
#include "form/loads/fixed.h"
#include "form/loads/loads.h"
#include "kernels/leap.h"
#include "kernels/passes.h"
#include "linalg/vector.h"
#include "time/damping.h"
#include "time/explicit.h"
#include "time/explicit_memory.h"

enum { LEVELS = 6, TERMS = 5 };

typedef struct leapfrog4 {
    dgi_stepper base;
    dge_form *form;
    dgi_inertia *inertia;
    int64_t size;
    double dt, zeta;
    dgi_array u, momentum; /* M v */
    double *wall_velocity; /* v where it is fixed */
    dgi_explicit_memory *memory;

    dgi_array corrected;      /* u + dt^2/12 a */
    dgi_array force, impulse; /* in the same memory, which has zeros between steps */
    dgi_array gains[2], keep, no_reaction;
    double *coupled, *walls[2], *wall_sample;

    /* u and its derivatives, and the energy, if series_step is dgi_edition(). */
    dgi_array series[TERMS];
    double energy;
    int64_t series_step;
} leapfrog4;

/* Weights on consecutive levels that give a derivative of the data at the present one. */
typedef struct stencil {
    int64_t first;
    int count;
    double weights[TERMS];
} stencil;

/* Centred, but never before the start, where data may be undefined; it then takes a level more. */
static stencil find_stencil(const leapfrog4 *self, int radius, int order, int64_t scaled_at) {
    const int64_t now = self->base.integrator->step_count;
    stencil result = {.first = dgi_max(0, now - radius),
                      .count = (int)dgi_min(TERMS, 2 * radius + 1 + (now < radius))};
    dgi_level_weights(result.count, (double)(now - result.first), order, self->dt, result.weights);
    for (int k = 0; k < result.count; k++)
        result.weights[k] *= exp(self->zeta * self->dt * (double)(result.first + k - scaled_at));
    return result;
}

static double level_time(const leapfrog4 *self, int64_t level) {
    return self->base.integrator->origin + (double)level * self->dt;
}

static dge_status add_load(leapfrog4 *self, const stencil *levels, double scale, dgi_array sum) {
    for (int k = 0; k < levels->count; k++)
        if (levels->weights[k] != 0) {
            TRY(dgi_loads_evaluate(self->form->loads, level_time(self, levels->first + k)));
            TRY(dgi_fit_amplitude(&self->base.storage, self->form->loads, 0, NULL, 1));
            dgi_loads_add_to_array(self->form->loads, scale * levels->weights[k], sum);
        }
    return DGE_OK;
}

/* They are the derivative of this order. */
static dge_status evaluate_walls(leapfrog4 *self, const stencil *levels, int order,
                                 double *values) {
    dgi_fixed *const fixed = self->form->fixed;
    ZERO(values, fixed->count);
    for (int k = 0; k < levels->count && fixed->count > 0; k++) {
        TRY(dgi_fixed_evaluate(fixed, level_time(self, levels->first + k), self->wall_sample));
        dgi_add_scaled(CONTEXT(fixed), fixed->count, levels->weights[k], self->wall_sample, values);
    }
    dgi_storage *const storage = &self->base.storage;
    return dgi_fit_amplitude(storage, NULL, fixed->count, values, pow(storage->time, -order));
}

/* The derivative of order + 2, from that of `order`, by the equation. */
static dge_status differentiate_twice(leapfrog4 *self, int order, dgi_array lower,
                                      dgi_array higher) {
    const int64_t now = self->base.integrator->step_count;
    const stencil of_load = find_stencil(self, 1, order, now);
    const stencil of_walls = find_stencil(self, 2, order + 2, now);
    const dgi_array force = dgi_with_unit(higher, higher.unit * self->base.storage.mass);
    dgi_clear_array(self->size, force);
    TRY(add_load(self, &of_load, 1, force));
    TRY(evaluate_walls(self, &of_walls, order + 2, self->walls[0]));
    if (order == 0 && self->memory != NULL)
        TRY(dgi_memory_ask_walls(self->base.memory, 0, level_time(self, now)));
    TRY(dgi_subtract_present_stiffness(self->form, order == 0 ? self->memory : NULL, NULL,
                                       DGE_TERM_ELASTIC, lower, force));
    return dgi_inertia_solve_array(self->inertia, self->walls[0], force, higher);
}

static void add(const leapfrog4 *self, double scale, dgi_array x, dgi_array y) {
    dgi_add_array(CONTEXT(self->form), self->size, scale, x, y);
}

/* Moves a velocity by `half_steps` of the central difference's. */
static void shift_velocity(const leapfrog4 *self, double half_steps, dgi_array velocity) {
    add(self, half_steps * self->dt / 2, self->series[2], velocity);
    add(self, half_steps * pow(self->dt, 3) / 24, self->series[4], velocity);
}

static dge_status expand_even(leapfrog4 *self) {
    TRY(differentiate_twice(self, 0, self->u, self->series[2]));
    return differentiate_twice(self, 2, self->series[2], self->series[4]);
}

/* The central difference of the levels is v + dt^2/6 v''. */
static dge_status start_state(leapfrog4 *self) {
    double *const *const initial = self->base.integrator->initial;
    const dgi_fixed *const fixed = self->form->fixed;
    dgi_storage *const storage = &self->base.storage;
    const dgi_array velocity = dgi_with_unit(self->corrected, storage->velocity);
    TRY(dgi_fit_to_initial(storage, self->size, initial));
    for (int order = 0; order < 2; order++)
        if (initial[order] != NULL)
            dgi_copy_array(CONTEXT(fixed), self->size, dgi_doubles(initial[order]),
                           order == 0 ? self->u : velocity);
    add(self, self->zeta, self->u, velocity);
    for (int order = 0; order < 2; order++) {
        const stencil levels = find_stencil(self, 2, order, 0);
        TRY(evaluate_walls(self, &levels, order, self->walls[0]));
        for (int64_t k = 0; k < fixed->count; k++)
            dgi_put(order == 0 ? self->u : velocity, fixed->unknowns[k], self->walls[0][k]);
    }
    TRY(dgi_explicit_memory_create(&self->base, self->dt, self->u, &self->memory));
    TRY(expand_even(self));
    TRY(differentiate_twice(self, 1, velocity, self->series[3]));
    add(self, self->dt * self->dt / 6, self->series[3], velocity);
    shift_velocity(self, -1, velocity);
    for (int64_t k = 0; k < fixed->count; k++)
        self->wall_velocity[k] = dgi_get(velocity, fixed->unknowns[k]);
    dgi_inertia_add_array_product(self->inertia, DGE_TERM_MASS, 1, velocity, self->momentum);
    return DGE_OK;
}

static dge_status allocate(leapfrog4 *self) {
    dgi_storage *const storage = &self->base.storage;
    double **const on_walls[] = {&self->wall_velocity, &self->walls[0], &self->walls[1],
                                 &self->wall_sample};
    for (int k = 0; k < LENGTH(on_walls); k++)
        ALLOCATE(storage->pool, *on_walls[k], self->inertia->fixed_count);
    ALLOCATE(storage->pool, self->coupled, self->inertia->coupled_count);
    for (int k = 0; k < TERMS; k++)
        TRY(dgi_store_state(storage, pow(storage->time, -k), self->size, &self->series[k]));
    TRY(dgi_store_state(storage, storage->momentum, self->size, &self->momentum));
    TRY(dgi_store_state(storage, 1, self->size, &self->corrected));
    TRY(dgi_store_state(storage, storage->force, self->size, &self->force));
    self->u = self->series[0];
    self->impulse = dgi_with_unit(self->force, storage->momentum);
    return DGE_OK;
}

static dge_status prepare_nodes(leapfrog4 *self) {
    const dgi_storage *const storage = &self->base.storage;
    const int64_t nodes = self->inertia->node_count;
    TRY(dgi_store_factors(storage, 1 / storage->force, nodes, &self->gains[0]));
    TRY(dgi_store_factors(storage, 1 / storage->momentum, nodes, &self->gains[1]));
    TRY(dgi_store_factors(storage, 1, nodes, &self->keep));
    TRY(dgi_store_factors(storage, 1, nodes, &self->no_reaction));
    for (int64_t node = 0; node < nodes; node++) {
        const double mass = self->inertia->lumped[DGE_TERM_MASS][node];
        dgi_put(self->gains[0], node, mass > 0 ? self->dt * self->dt / (12 * mass) : 0);
        dgi_put(self->gains[1], node, mass > 0 ? self->dt / mass : 0);
        dgi_put(self->keep, node, mass > 0 ? 0 : 1);
    }
    return DGE_OK;
}

static dge_status start(dge_integrator *integrator, dgi_stepper **stepper) {
    dge_form *const form = integrator->form;
    NEW_HANDLE(CONTEXT(form), leapfrog4, self);
    (void)dgi_is_damping_uniform(form, &self->zeta);
    self->base.integrator = integrator;
    TRY(dgi_begin_explicit(&self->base, &self->dt));
    self->form = form;
    self->inertia = form->inertia;
    self->size = dgi_unknown_count(form->space);
    self->series_step = -1;
    TRY(allocate(self));
    TRY(prepare_nodes(self));
    TRY(start_state(self));
    integrator->step = self->dt;
    integrator->depth = LEVELS;
    *stepper = dgi_retain(self);
    return DGE_OK;
}

/* Calls the user's functions before the state changes. It leaves the momentum's share of the load
 * in `impulse`, the walls' acceleration and next place, and the present load evaluated. */
static dge_status evaluate_data(leapfrog4 *self, double decay) {
    const int64_t now = self->base.integrator->step_count;
    const stencil next = {now + 1, 1, {1}}, curvature = find_stencil(self, 1, 2, now + 1);
    TRY(evaluate_walls(self, &curvature, 2, self->walls[0]));
    TRY(evaluate_walls(self, &next, 0, self->walls[1]));
    TRY(add_load(self, &curvature, pow(self->dt, 3) / 12, self->impulse));
    if (self->memory != NULL)
        TRY(dgi_memory_ask_walls(self->base.memory, 0, level_time(self, now)));
    return add_load(self, &(stencil){now, 1, {decay}}, self->dt, self->impulse);
}

/* target += scale M^-1 sum on the coupled unknowns, which the kernel's update passes over. */
static dge_status update_coupled(const leapfrog4 *self, dgi_array sum, const double *walls,
                                 double scale, dgi_array target) {
    dgi_inertia *const inertia = self->inertia;
    dgi_inertia_gather(inertia, sum, self->coupled);
    TRY(dgi_inertia_solve_coupled(inertia, self->coupled, walls, self->coupled));
    dgi_inertia_add_coupled(inertia, scale, self->coupled, target);
    return DGE_OK;
}

/* Scales the memory as u is, and gives the step that undoes this. */
static dgi_relaxing scale_memory(const leapfrog4 *self, double decay) {
    dgi_relaxing step = self->memory->relaxing;
    const bool single = self->u.single;
    for (int64_t i = 0; decay != 1 && i < step.count * step.size; i++)
        dgi_store(single, step.state, i, dgi_load(single, step.state, i) * decay);
    for (int k = 0; k < step.count; k++) {
        step.gain[k] /= decay;
        for (int m = 0; m < step.count; m++)
            step.keep[k][m] /= decay;
    }
    return step;
}

static dge_status sweep_twice(leapfrog4 *self, double decay, bool *finite) {
    dgi_operator *const elastic = dgi_run_operator(self->form);
    const dgi_fixed *const fixed = self->form->fixed;
    const dgi_array u = self->u, momentum = self->momentum;
    const dgi_array corrected = self->corrected, force = self->force;
    const dgi_decay_pass job = {decay, u.numbers, corrected.numbers, momentum.numbers,
                                self->impulse.numbers};
    DGI_RUN_PASS(CONTEXT(fixed), u.single, dgi_decay_state, self->size, &job);
    dgi_loads_add_to_array(self->form->loads, decay, force);
    const dgi_leap correct =
        dgi_leap_make(CONTEXT(fixed), corrected, self->gains[0], self->keep, self->no_reaction);
    dgi_relaxing relaxing;
    if (self->memory != NULL) {
        dgi_memory_add_walls(self->base.memory, &self->memory->present, decay, force);
        dgi_memory_add_walls(self->base.memory, &self->memory->present, decay * self->dt, momentum);
        dgi_memory_advance_walls(self->base.memory, &self->memory->step);
        relaxing = scale_memory(self, decay);
    }
    dgi_sweep sweep = dgi_sweep_of(u, force, -1);
    sweep.update = &correct.base;
    sweep.memory = dgi_fields_of(self->memory);
    TRY(elastic->sweep(elastic, &sweep));
    TRY(update_coupled(self, force, self->walls[0], self->dt * self->dt / 12, corrected));
    for (int64_t k = 0; k < self->inertia->coupled_count; k++)
        dgi_put(force, self->inertia->coupled_unknowns[k], 0);

    dgi_leap advance =
        dgi_leap_make(CONTEXT(fixed), u, self->gains[1], dgi_doubles(NULL), dgi_doubles(NULL));
    advance.memory = self->memory != NULL ? &relaxing : NULL;
    sweep = dgi_sweep_of(corrected, momentum, -self->dt);
    sweep.update = &advance.base;
    sweep.memory = dgi_fields_of(self->memory);
    TRY(elastic->sweep(elastic, &sweep));
    for (int64_t k = 0; k < fixed->count; k++)
        self->wall_velocity[k] = (self->walls[1][k] - dgi_get(u, fixed->unknowns[k])) / self->dt;
    TRY(update_coupled(self, momentum, self->wall_velocity, self->dt, u));
    *finite = sweep.finite && dgi_all_finite(self->inertia->coupled_count, self->coupled);
    return DGE_OK;
}

static dge_status step(dgi_stepper *base) {
    leapfrog4 *const self = (leapfrog4 *)base;
    const double decay = exp(-self->zeta * self->dt);
    const dge_status evaluated = evaluate_data(self, decay);
    if (evaluated != DGE_OK) {
        dgi_clear_array(self->size, self->force);
        return evaluated;
    }
    bool finite = false;
    const dge_status swept = sweep_twice(self, decay, &finite);
    return dgi_finish_explicit_step(base->integrator, swept, finite, self->u,
                                    dgi_fields_of(self->memory));
}

/* From the central difference of the levels, in the place of the velocity. */
static dge_status expand_odd(leapfrog4 *self) {
    TRY(differentiate_twice(self, 1, self->series[1], self->series[3]));
    add(self, -self->dt * self->dt / 6, self->series[3], self->series[1]);
    return DGE_OK;
}

/* Taylor's series at the end of the last step, and the energy  v+.M v+ / 2 + u+.K corrected / 2. */
static dge_status expand(leapfrog4 *self) {
    if (self->series_step == dgi_edition(self->base.integrator))
        return DGE_OK;
    TRY(expand_even(self));
    const dge_context *const context = CONTEXT(self->form);
    const dgi_array velocity = self->series[1];
    const dgi_array momentum = dgi_with_unit(velocity, self->momentum.unit);
    const dgi_array product = dgi_with_unit(self->series[3], self->force.unit);
    dgi_copy_array(context, self->size, self->momentum, momentum);
    TRY(dgi_inertia_solve_array(self->inertia, self->wall_velocity, momentum, velocity));
    shift_velocity(self, 2, velocity);
    dgi_copy_array(context, self->size, self->u, self->corrected);
    add(self, self->dt * self->dt / 12, self->series[2], self->corrected);
    dgi_clear_array(self->size, product);
    TRY(dgi_subtract_present_stiffness(self->form, self->memory, NULL, DGE_TERM_ELASTIC,
                                       self->corrected, product));
    TRY(dgi_staggered_energy(self->form, NULL, self->dt, self->u, velocity, product,
                             &self->energy));
    TRY(dgi_add_memory_energy(self->memory, velocity, &self->energy));

    shift_velocity(self, -1, velocity);
    TRY(expand_odd(self));
    self->series_step = dgi_edition(self->base.integrator);
    return DGE_OK;
}

static dge_status measure_energy(dgi_stepper *base, double *energy) {
    leapfrog4 *const self = (leapfrog4 *)base;
    TRY(expand(self));
    *energy = self->energy;
    return DGE_OK;
}

/* From rest, the start has left most of the series that expand() would give, until this or a read
 * overwrites it. */
static dge_status publish_start(dgi_stepper *base) {
    leapfrog4 *const self = (leapfrog4 *)base;
    if (!base->integrator->at_rest || self->series_step >= 0)
        return dgi_publish_levels(base);
    base->integrator->at_rest = false;
    dgi_clear_array(self->size, self->series[1]);
    add(self, self->dt * self->dt / 6, self->series[3], self->series[1]);
    TRY(expand_odd(self));
    dgi_publish_from_rest(base->integrator, self->u, 1, self->zeta, 1, TERMS - 1, self->series + 1);
    return DGE_OK;
}

static dge_status read_state(dgi_stepper *base, double time, int order, double *vector) {
    leapfrog4 *const self = (leapfrog4 *)base;
    TRY(expand(self));
    const double s = time - base->integrator->reached;
    double weights[TERMS] = {exp(-self->zeta * s)}; /* exp(-zeta s) s^k / k! */
    for (int k = 1; k < TERMS; k++)
        weights[k] = weights[k - 1] * s / k;
    for (int derivative = 0; derivative < order; derivative++)
        for (int k = TERMS - 1; k >= 0; k--)
            weights[k] = (k > 0 ? weights[k - 1] : 0) - self->zeta * weights[k];
    ZERO(vector, self->size);
    for (int k = 0; k < TERMS; k++)
        add(self, weights[k], self->series[k], dgi_doubles(vector));
    return DGE_OK;
}

static void read_memory(const dgi_stepper *base, double time, int r, double *field) {
    dgi_read_explicit_memory(((const leapfrog4 *)base)->memory, time - base->integrator->reached, r,
                             field);
}

/* The step began at u+ - dt v+, scaled by the decay. Only a PML needs the velocity. */
static dge_status read_rates(dgi_stepper *base, double *velocity, double *acceleration) {
    const leapfrog4 *const self = (const leapfrog4 *)base;
    const double dt = self->dt, scale = 12 / (dt * dt) * exp(self->zeta * dt);
    const double *const u = self->u.numbers, *const corrected = self->corrected.numbers;
    (void)velocity;
    if (acceleration == NULL)
        return DGE_OK;
    const double *const momentum = self->momentum.numbers, *const gains = self->gains[1].numbers;
    const int64_t d = self->inertia->dimension;
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(base), self->size))
    for (int64_t node = 0; node < self->inertia->node_count; node++)
        for (int64_t i = node * d; i < (node + 1) * d; i++)
            acceleration[i] = scale * (corrected[i] - u[i] + gains[node] * momentum[i]);
    return update_coupled(self, self->momentum, self->wall_velocity, scale * dt,
                          dgi_doubles(acceleration));
}

static dge_status keep_state(leapfrog4 *self, dgi_archive *archive) {
    TRY(dgi_archive_array(archive, self->size, self->u));
    TRY(dgi_archive_array(archive, self->size, self->momentum));
    KEEP(archive, self->wall_velocity, self->inertia->fixed_count);
    if (archive->restoring)
        self->series_step = -1;
    if (archive->restoring && self->base.integrator->halted != DGI_RUNNING)
        dgi_clear_array(self->size, self->force);
    return DGE_OK;
}

static dge_status archive_state(dgi_stepper *base, dgi_archive *archive) {
    leapfrog4 *const self = (leapfrog4 *)base;
    if (archive->in_memory)
        return keep_state(self, archive);
    const dgi_fixed *const fixed = self->form->fixed;
    SCRATCH(scratch, CONTEXT(base));
    NEW(&scratch, double, velocity, self->size);
    for (int64_t k = 0; k < fixed->count; k++)
        velocity[fixed->unknowns[k]] = self->wall_velocity[k];
    TRY(dgi_archive_levels(archive, base->integrator, self->u, self->momentum, velocity));
    for (int64_t k = 0; k < fixed->count; k++)
        self->wall_velocity[k] = velocity[fixed->unknowns[k]];
    return DGE_OK;
}

static const dgi_scheme *choose_variant(const dge_form *form) {
    double zeta = 0;
    return form->pml.dimension == 0 && dgi_is_damping_uniform(form, &zeta) ? &dgi_leapfrog4
                                                                           : &dgi_damped_leapfrog4;
}

const dgi_scheme dgi_leapfrog4 = {.name = "leapfrog4",
                                  .number = DGE_SCHEME_LEAPFROG4,
                                  .choose_variant = choose_variant,
                                  .cost = 2.3,
                                  .reach = 1.7320508075688772, /* sqrt(3) */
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
