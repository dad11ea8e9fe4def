#include "time/implicit.h"

#include "form/loads/fixed.h"
#include "linalg/vector.h"
#include "space/part.h"

enum { ORDERS = 3, STENCIL = 5, STENCIL_SPACINGS = 64 };

static void finalise(void *handle) {
    dgi_release(((dgi_implicit *)handle)->systems);
}

/* Walls start with their own displacement, velocity and acceleration, by forward differences. */
static dge_status start_walls(dgi_implicit *self, double length) {
    static const double weights[ORDERS][STENCIL] = {
        {12}, {-25, 48, -36, 16, -3}, {35, -104, 114, -56, 11}};
    dgi_fixed *const fixed = self->form->fixed;
    const double spacing = length / STENCIL_SPACINGS;
    SCRATCH(scratch, CONTEXT(fixed));
    NEW(&scratch, double, values, STENCIL * fixed->count);
    NEW(&scratch, double, derivative, fixed->count);
    for (int level = 0; level < STENCIL; level++)
        TRY(dgi_fixed_evaluate(fixed, self->step_start + level * spacing,
                               values + level * fixed->count));
    for (int order = 0; order < ORDERS; order++) {
        dgi_combine(CONTEXT(fixed), fixed->count, STENCIL, weights[order], values, derivative);
        const double divisor = 12 * pow(spacing, order);
        for (int64_t k = 0; k < fixed->count; k++)
            self->u[order * self->size + fixed->unknowns[k]] = derivative[k] / divisor;
    }
    return DGE_OK;
}

/* Each mechanism times a factor, plus u times another. */
static dgi_memory_map uniform_map(double keep, double gain) {
    dgi_memory_map map = {.input_count = 1};
    for (int l = 0; l < DGI_MAX_MECHANISMS; l++) {
        map.keep[l] = keep;
        map.gains[0][l] = gain;
    }
    return map;
}

/* As if the initial displacement had been held for long. */
static dge_status start_memory(dgi_implicit *self) {
    const dgi_memory_map held = uniform_map(0, 1);
    self->base.storage.pool = POOL(&self->base);
    TRY(dgi_memory_create(&self->base.storage, self->form, &self->base.memory));
    if (self->base.memory == NULL)
        return DGE_OK;
    TRY(dgi_memory_hold(self->base.memory, held.gains[0], dgi_doubles(self->u), self->step_start));
    for (int r = 0; r < self->form->relaxation.rank; r++)
        COPY(self->memory_vectors[r], dgi_memory_vector(self->base.memory, r).numbers, self->size);
    return DGE_OK;
}

static dge_status start_acceleration(dgi_implicit *self) {
    dge_form *const form = self->form;
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, double, force, self->size);
    TRY(dge_form_evaluate_load(form, self->step_start, force));
    const dgi_memory_map present = uniform_map(1, 0);
    TRY(dgi_subtract_stiffness(form, self->base.memory, &present, (dgi_memory_inputs){NULL},
                               DGE_TERM_STIFFNESS, self->u, force));
    TRY(dgi_form_add_product(form, DGE_TERM_DAMPING, -1, self->v, force));
    return dgi_systems_solve(self->systems, &(dgi_blocks){1, .terms[DGE_TERM_MASS] = {1}}, force,
                             self->a);
}

dge_status dgi_implicit_reserve(dgi_implicit *self, int depth) {
    GROW(POOL(&self->base), self->vectors, depth * self->size);
    for (int r = 0; r < self->form->relaxation.rank; r++)
        GROW(POOL(&self->base), self->memory_vectors[r], depth * self->size);
    return DGE_OK;
}

dge_status dgi_implicit_begin(dge_integrator *integrator, double length, dgi_implicit *self) {
    dge_form *const form = integrator->form;
    self->base.handle.finalise = finalise;
    self->base.integrator = integrator;
    self->form = form;
    self->size = dgi_unknown_count(form->space);
    self->step_start = integrator->origin;
    TRY(dgi_form_need_operator(form));
    TRY(dgi_form_need_loads(form));
    TRY(dgi_systems_create(form, &integrator->linear, &self->systems));
    ALLOCATE(POOL(&self->base), self->u, ORDERS * self->size);
    TRY(dgi_implicit_reserve(self, ORDERS));
    self->v = self->u + self->size;
    self->a = self->v + self->size;
    for (int order = 0; order < 2; order++)
        if (integrator->initial[order] != NULL)
            COPY(self->u + order * self->size, integrator->initial[order], self->size);
    TRY(start_walls(self, length));
    TRY(start_memory(self));
    TRY(start_acceleration(self));
    COPY(self->vectors, self->u, ORDERS * self->size);
    integrator->depth = ORDERS;
    return DGE_OK;
}

dgi_clock dgi_clock_next(const dgi_implicit *self, double length) {
    const dgi_clock *const clock = &self->clock;
    const double now = self->base.integrator->reached;
    if (length == clock->length && now == dgi_clock_time(clock))
        return (dgi_clock){clock->origin, length, clock->count + 1};
    return (dgi_clock){now, length, 1};
}

double dgi_clock_time(const dgi_clock *clock) {
    return clock->origin + (double)clock->count * clock->length;
}

void dgi_implicit_finish(dgi_implicit *self, double end, int depth) {
    dge_integrator *const integrator = self->base.integrator;
    self->step_start = integrator->reached;
    integrator->reached = end;
    integrator->depth = depth;
    (void)dgi_implicit_publish(&self->base);
}

dge_status dgi_implicit_publish(dgi_stepper *base) {
    const dgi_implicit *const self = (dgi_implicit *)base;
    dgi_memory_fields memory = {.rank = self->form->relaxation.rank};
    for (int k = 0; k < base->integrator->depth; k++) {
        for (int r = 0; r < memory.rank; r++)
            memory.fields[r] = self->memory_vectors[r] + k * self->size;
        dgi_publish(base->integrator, dgi_doubles(self->vectors + k * self->size), &memory);
    }
    return DGE_OK;
}

void dgi_weigh_start(int order, double *weights) {
    for (int k = 0; k < ORDERS; k++)
        weights[k] = k == order;
}

dge_status dgi_implicit_read(dgi_stepper *base, double time, int order, double *vector) {
    const dgi_implicit *const self = (dgi_implicit *)base;
    double weights[DGI_MAX_HISTORY];
    base->integrator->scheme->weigh(base, time, order, weights);
    dgi_combine(CONTEXT(base), self->size, base->integrator->depth, weights, self->vectors, vector);
    return DGE_OK;
}

void dgi_implicit_read_memory(const dgi_stepper *base, double time, int r, double *field) {
    const dgi_implicit *const self = (const dgi_implicit *)base;
    double weights[DGI_MAX_HISTORY];
    base->integrator->scheme->weigh(base, time, 0, weights);
    dgi_combine(CONTEXT(base), self->size, base->integrator->depth, weights,
                self->memory_vectors[r], field);
}

dge_status dgi_half_square(dge_form *form, dge_term term, int count, double *x, double *result) {
    const int64_t size = dgi_unknown_count(form->space);
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, double, product, size);
    *result = 0;
    for (int k = 0; k < count; k++) {
        TRY(dgi_form_multiply(form, term, x + k * size, product));
        *result += dgi_whole_dot(form->space, x + k * size, product) / 2;
    }
    return DGE_OK;
}

/* At the end of the last step, where alone each mechanism is known. With s = u - xi, twice the
 * potential is u.K u with the relaxed K, plus s.K_l s for each mechanism. */
static dge_status measure_with_memory(const dgi_implicit *self, double *energy) {
    dge_form *const form = self->form;
    const dgi_memory_map held = uniform_map(0, 1), lag = uniform_map(-1, 1);
    double shares[DGI_MAX_RANK], kinetic = 0;
    dgi_memory_shares(&form->relaxation, held.gains[0], shares);
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, double, product, self->size);
    TRY(dgi_form_add_relaxed(form, DGE_TERM_STIFFNESS, 1, self->u, shares, NULL, product));
    double twice_potential = dgi_whole_dot(form->space, self->u, product);
    TRY(dgi_memory_add_products(self->base.memory, &lag, &lag, (dgi_array[]){dgi_doubles(self->u)},
                                &twice_potential));
    TRY(dgi_half_square(form, DGE_TERM_MASS, 1, self->v, &kinetic));
    *energy = twice_potential / 2 + kinetic;
    return DGE_OK;
}

dge_status dgi_implicit_energy(dgi_stepper *base, double *energy) {
    const dgi_implicit *const self = (dgi_implicit *)base;
    if (base->memory != NULL)
        return measure_with_memory(self, energy);
    SCRATCH(scratch, CONTEXT(base));
    NEW(&scratch, double, vector, self->size);
    double potential = 0, kinetic = 0;
    TRY(dgi_implicit_read(base, base->integrator->time, 0, vector));
    TRY(dgi_half_square(self->form, DGE_TERM_STIFFNESS, 1, vector, &potential));
    TRY(dgi_implicit_read(base, base->integrator->time, 1, vector));
    TRY(dgi_half_square(self->form, DGE_TERM_MASS, 1, vector, &kinetic));
    *energy = potential + kinetic;
    return DGE_OK;
}

dge_status dgi_archive_implicit(dgi_archive *archive, int fewest, int most, dgi_implicit *self) {
    const dge_integrator *const integrator = self->base.integrator;
    const int depth = integrator->depth;
    TRY(dgi_archive_reals(archive, 1, &self->step_start));
    TRY(dgi_archive_reals(archive, 1, &self->clock.origin));
    TRY(dgi_archive_reals(archive, 1, &self->clock.length));
    TRY(dgi_archive_integer(archive, 0, integrator->step_count, &self->clock.count));
    TRY(dgi_check_archived(archive,
                           integrator->step_count == 0
                               ? depth == ORDERS && integrator->reached == integrator->origin
                               : depth >= fewest && depth <= most &&
                                     self->step_start * (1 - 2 * DGI_TIME_SLACK) <=
                                         integrator->time &&
                                     self->step_start < integrator->reached,
                           "its last step"));
    TRY(dgi_implicit_reserve(self, depth));
    for (int r = -1; r < self->form->relaxation.rank; r++)
        for (int k = 0; k < depth; k++)
            TRY(archive->move_vector(archive, (r < 0 ? self->vectors : self->memory_vectors[r]) +
                                                  k * self->size));
    return DGE_OK;
}

dge_status dgi_check_archived_clock(const dgi_archive *archive, const dgi_implicit *self) {
    const dge_integrator *const integrator = self->base.integrator;
    const double reached = integrator->reached, slack = DGI_TIME_SLACK * reached;
    return dgi_check_archived(archive,
                              integrator->step_count == 0 ||
                                  (fabs(dgi_clock_time(&self->clock) - reached) <= slack &&
                                   fabs(self->step_start + self->clock.length - reached) <= slack),
                              "its clock");
}
