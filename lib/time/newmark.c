/* Newmark's family and backward Euler. Both meet the equation at the end of a step of length k:
 *
 *     u+ = u + k v + k^2 (beta0 a + beta a+),     v+ = v + k (gamma0 a + gamma a+).
 *
 * Newmark has beta0 = 1/2 - beta and gamma0 = 1 - gamma. Backward Euler has 0 for those two and 1
 * for the others.
 *
 * The unknown is a+ + carry a. Where the step has no limit, `carry` takes a out of the prediction
 * of u+, since k^2 a can be millions of times u. */
#include "form/loads/fixed.h"
#include "form/spectrum.h"
#include "linalg/vector.h"
#include "time/implicit.h"

enum { BETA, GAMMA }; /* the settings */

/* The vectors: u, v and a at the start of the last step and at its end, and u a step earlier. */
enum { AT_START = 0, AT_END = 3, EARLIER = 6, DEPTH = 7 };

/* The limit is known to about four digits. */
static const double LIMIT_MARGIN = 1e-3;

typedef struct newmark {
    dgi_implicit implicit;
    bool euler;
    double beta0, beta, gamma0, gamma, carry;
    double earlier_length; /* of the step before the last */
} newmark;

static dge_status check_limit(dge_form *form, double beta, double gamma, double step) {
    const double deficit = gamma / 2 - beta;
    if (deficit <= 0)
        return DGE_OK;
    const double ratio = (1 - LIMIT_MARGIN) / (2 * sqrt(deficit)); /* to leap-frog's limit */
    double limit = 0;
    TRY(dgi_form_limit_beside(form, step / ratio, &limit));
    REQUIRE(
        CONTEXT(form), step <= ratio * limit,
        "the time step %g is above the stable limit of Newmark with beta %g and gamma %g, which "
        "is %.4g here; a beta of gamma / 2 or more has none",
        step, beta, gamma, ratio * limit * (1 - LIMIT_MARGIN));
    return DGE_OK;
}

static dge_status check_step(dge_integrator *integrator, double step) {
    return check_limit(integrator->form, integrator->settings[BETA], integrator->settings[GAMMA],
                       step);
}

/* The memory follows u and u+ with the weights that v gives a and a+. */
static dgi_memory_map memory_step(const newmark *self, double length) {
    const dgi_relaxation *const mechanisms = &self->implicit.form->relaxation;
    dgi_memory_map map = {.input_count = 2};
    for (int l = 0; l < mechanisms->count; l++) {
        const double h = mechanisms->omegas[l] * length, gamma = fmin(self->gamma, 1);
        map.gains[0][l] = h * (1 - gamma) / (1 + h * gamma);
        map.gains[1][l] = h * gamma / (1 + h * gamma);
        map.keep[l] = 1 - map.gains[0][l] - map.gains[1][l];
    }
    return map;
}

static dgi_blocks blocks_for(const newmark *self, double length) {
    const double of_stiffness = self->beta * length * length;
    dgi_blocks blocks = {1, .terms = {{1}, {self->gamma * length}, {of_stiffness}}};
    const dgi_memory_map step = memory_step(self, length);
    double shares[DGI_MAX_RANK] = {0};
    dgi_memory_shares(&self->implicit.form->relaxation, step.gains[1], shares);
    for (int r = 0; r < DGI_MAX_RANK; r++)
        blocks.relaxing[r][0] = of_stiffness * shares[r];
    return blocks;
}

static dge_status check_given(const dge_integrator *integrator) {
    if (integrator->wanted_step > 0)
        return DGE_OK;
    return FAIL(CONTEXT(integrator), DGE_ERROR_UNSUPPORTED,
                "Newmark and backward Euler have no measure of their error to choose a step by: "
                "give the step, or use time-DG, which has one");
}

static dge_status start(dge_integrator *integrator, bool euler, dgi_stepper **stepper) {
    TRY(check_given(integrator));
    NEW_HANDLE(CONTEXT(integrator), newmark, self);
    self->euler = euler;
    self->beta = euler ? 1 : integrator->settings[BETA];
    self->gamma = euler ? 1 : integrator->settings[GAMMA];
    self->beta0 = euler ? 0 : 0.5 - self->beta;
    self->gamma0 = 1 - self->gamma;
    self->carry = 2 * self->beta >= self->gamma ? self->beta0 / self->beta : 0;
    dgi_implicit *const implicit = &self->implicit;
    TRY(dgi_implicit_begin(integrator, integrator->wanted_step, implicit));
    TRY(dgi_implicit_reserve(implicit, DEPTH));
    const dgi_blocks blocks = blocks_for(self, integrator->wanted_step);
    TRY(dgi_systems_prepare(implicit->systems, &blocks));
    *stepper = dgi_retain(self);
    return DGE_OK;
}

static dge_status start_newmark(dge_integrator *integrator, dgi_stepper **stepper) {
    return start(integrator, false, stepper);
}

static dge_status start_euler(dge_integrator *integrator, dgi_stepper **stepper) {
    return start(integrator, true, stepper);
}

/* Walls take differences of their values. Newmark's own recurrence would ring or blow up there.
 * The part of the unknown is taken out of u and v, as it is for the free unknowns. */
static dge_status predict_walls(const newmark *self, double k, double end, double *next) {
    const dgi_implicit *const now = &self->implicit;
    dgi_fixed *const fixed = now->form->fixed;
    SCRATCH(scratch, CONTEXT(fixed));
    NEW(&scratch, double, values, fixed->count);
    NEW(&scratch, double, later, fixed->count);
    TRY(dgi_fixed_evaluate(fixed, end, values));
    if (!self->euler)
        TRY(dgi_fixed_evaluate(fixed, end + k, later));
    for (int64_t place = 0; place < fixed->count; place++) {
        const int64_t i = fixed->unknowns[place];
        const double behind = (values[place] - now->u[i]) / k;
        const double ahead = self->euler ? behind : (later[place] - values[place]) / k;
        const double a = (self->euler ? behind - now->v[i] : ahead - behind) / k;
        const double unknown = a + self->carry * now->a[i];
        next[i] = values[place] - self->beta * k * k * unknown;
        next[now->size + i] = (behind + ahead) / 2 - self->gamma * k * unknown;
        next[2 * now->size + i] = unknown;
    }
    return DGE_OK;
}

/* Fills `next`, which is zero, with u+, v+ and a+. */
static dge_status solve_step(const newmark *self, double k, double end, double *next) {
    const dgi_implicit *const now = &self->implicit;
    dge_form *const form = now->form;
    dge_context *const context = CONTEXT(form);
    double *const u = next, *const v = u + now->size, *const a = v + now->size;
    SCRATCH(scratch, context);
    NEW(&scratch, double, force, now->size);
    const double in_u = self->beta0 - self->carry * self->beta,
                 in_v = self->gamma0 - self->carry * self->gamma;
    dgi_combine(context, now->size, 3, (double[]){1, k, in_u * k * k}, now->u, u);
    dgi_combine(context, now->size, 2, (double[]){1, in_v * k}, now->v, v);
    TRY(predict_walls(self, k, end, next));
    TRY(dge_form_evaluate_load(form, end, force));
    dgi_memory *const memory = now->base.memory;
    const dgi_memory_map step = memory_step(self, k);
    for (int input = 0; input < 2 && memory != NULL; input++)
        TRY(dgi_memory_ask_walls(memory, input, input == 0 ? now->base.integrator->reached : end));
    TRY(dgi_subtract_stiffness(form, memory, &step, (dgi_memory_inputs){now->u, u},
                               DGE_TERM_STIFFNESS, u, force));
    TRY(dgi_form_add_product(form, DGE_TERM_DAMPING, -1, v, force));
    TRY(dgi_form_add_product(form, DGE_TERM_MASS, self->carry, now->a, force));
    const dgi_blocks blocks = blocks_for(self, k);
    TRY(dgi_systems_solve(now->systems, &blocks, force, a));
    dgi_add_scaled(context, now->size, self->beta * k * k, a, u);
    dgi_add_scaled(context, now->size, self->gamma * k, a, v);
    dgi_add_scaled(context, now->size, -self->carry, now->a, a);
    return DGE_OK;
}

static void advance_memory(const newmark *self, double k, const double *next) {
    const dgi_implicit *const now = &self->implicit;
    dgi_memory *const memory = now->base.memory;
    const int64_t size = now->size;
    const bool first = now->base.integrator->step_count == 0;
    const dgi_memory_map step = memory_step(self, k);
    dgi_memory_advance(memory, &step, (dgi_memory_inputs){now->u, next});
    dgi_memory_advance_walls(memory, &step);
    for (int r = 0; r < memory->mechanisms->rank; r++) {
        double *const vectors = now->memory_vectors[r];
        const double *const field = dgi_memory_vector(memory, r).numbers;
        COPY(vectors + EARLIER * size, first ? field : vectors + AT_START * size, size);
        if (!first)
            COPY(vectors + AT_START * size, vectors + AT_END * size, size);
        COPY(vectors + AT_END * size, field, size);
    }
}

static dge_status step(dgi_stepper *base) {
    newmark *const self = (newmark *)base;
    dgi_implicit *const now = &self->implicit;
    dge_integrator *const integrator = base->integrator;
    TRY(check_given(integrator));
    const int64_t size = now->size;
    const double k = integrator->wanted_step;
    const dgi_clock clock = dgi_clock_next(now, k);
    SCRATCH(scratch, CONTEXT(base));
    NEW(&scratch, double, next, 3 * size);
    TRY(solve_step(self, k, dgi_clock_time(&clock), next));
    if (!dgi_all_finite(3 * size, next))
        return dgi_halt(integrator, DGI_NON_FINITE);

    if (base->memory != NULL)
        advance_memory(self, k, next);
    double *const earlier = now->vectors + EARLIER * size;
    const bool first = integrator->step_count == 0;
    self->earlier_length = first ? k : now->clock.length;
    COPY(earlier, first ? next : now->vectors + AT_START * size, size);
    if (first) /* on the parabola that has the initial velocity */
        dgi_add_scaled(CONTEXT(base), size, -2 * k, now->v, earlier);
    COPY(now->vectors + AT_START * size, now->u, 3 * size);
    COPY(now->vectors + AT_END * size, next, 3 * size);
    COPY(now->u, next, 3 * size);
    now->clock = clock;
    dgi_implicit_finish(now, dgi_clock_time(&clock), DEPTH);
    return DGE_OK;
}

/* The displacement is on the parabola through three levels, and the others are on straight lines.
 * A curve through the velocities would overshoot wildly in modes that the step does not resolve. */
static void weigh(const dgi_stepper *base, double time, int order, double *weights) {
    const newmark *const self = (const newmark *)base;
    if (base->integrator->step_count == 0) {
        dgi_weigh_start(order, weights);
        return;
    }
    const double k = self->implicit.clock.length, s = (time - self->implicit.step_start) / k;
    const double back = self->earlier_length / k;
    const double bend = order == 0 ? s * (s - 1) / (1 + back) : 0;
    ZERO(weights, DEPTH);
    weights[AT_START + order] = 1 - s - bend * (1 + 1 / back);
    weights[AT_END + order] = s + bend;
    weights[EARLIER] = bend / back;
}

static dge_status archive_state(dgi_stepper *base, dgi_archive *archive) {
    newmark *const self = (newmark *)base;
    dgi_implicit *const now = &self->implicit;
    const bool stepped = base->integrator->step_count > 0;
    TRY(dgi_archive_implicit(archive, DEPTH, DEPTH, now));
    TRY(dgi_check_archived_clock(archive, now));
    TRY(dgi_archive_reals(archive, 1, &self->earlier_length));
    if (archive->restoring)
        COPY(now->u, now->vectors + (stepped ? AT_END : AT_START) * now->size, 3 * now->size);
    return dgi_check_archived(
        archive, !stepped || (now->clock.length > 0 && self->earlier_length > 0), "its last step");
}

dge_status dge_integrator_set_newmark(dge_integrator *integrator, double beta, double gamma) {
    TRY(dgi_check_unstarted(integrator, "pair of beta and gamma"));
    dge_context *const context = CONTEXT(integrator);
    TRY(dgi_check_scheme(integrator, &dgi_newmark, "only Newmark has a beta and a gamma"));
    REQUIRE(context, beta >= 0 && isfinite(beta), "beta must be 0 or more, not %g", beta);
    REQUIRE(context, gamma >= 0.5 && isfinite(gamma),
            "gamma must be 0.5 or more, not %g: below that, waves grow with any step", gamma);
    if (integrator->wanted_step > 0) {
        TRY(dgi_plan_form(integrator));
        TRY(check_limit(integrator->form, beta, gamma, integrator->wanted_step));
    }
    integrator->settings[BETA] = beta;
    integrator->settings[GAMMA] = gamma;
    return DGE_OK;
}

const dgi_scheme dgi_newmark = {.name = "newmark",
                                .number = DGE_SCHEME_NEWMARK,
                                .implicit = true,
                                .pml_obstacle = DGI_IMPLICIT_PML_OBSTACLE,
                                .setting_count = 2,
                                .defaults = {[BETA] = 0.25, [GAMMA] = 0.5},
                                .check_step = check_step,
                                .start = start_newmark,
                                .publish_start = dgi_implicit_publish,
                                .step = step,
                                .weigh = weigh,
                                .read = dgi_implicit_read,
                                .read_memory = dgi_implicit_read_memory,
                                .measure_energy = dgi_implicit_energy,
                                .archive = archive_state};

const dgi_scheme dgi_backward_euler = {.name = "backward-euler",
                                       .number = DGE_SCHEME_BACKWARD_EULER,
                                       .implicit = true,
                                       .pml_obstacle = DGI_IMPLICIT_PML_OBSTACLE,
                                       .has_estimator = true,
                                       .start = start_euler,
                                       .publish_start = dgi_implicit_publish,
                                       .step = step,
                                       .weigh = weigh,
                                       .read = dgi_implicit_read,
                                       .read_memory = dgi_implicit_read_memory,
                                       .measure_energy = dgi_implicit_energy,
                                       .archive = archive_state};
