/* Discontinuous Galerkin in time, after Antonietti, Mazzieri and Migliorini.
 *
 * The displacement turns out continuous, so the unknown is the velocity, the sum of V_j p_j(s) over
 * the r Legendre polynomials of a slab of length k. Testing with p_i, from the state u and v:
 *
 *     sum_j (A_ij M / k + delta_ij C + k J_ij K) V_j = mean(F p_i) - delta_i0 K u + p_i(0) M v / k.
 *
 * A differentiates, with the jump at the start, and J integrates. */
#include "form/loads/arrays.h"
#include "form/loads/fixed.h"
#include "form/loads/loads.h"
#include "form/loads/moments.h"
#include "linalg/vector.h"
#include "space/part.h"
#include "time/implicit.h"
#include "time/slab_control.h"
#include "time/slab_memory.h"

enum { DEGREE, TOLERANCE = DGI_TOLERANCE }; /* the settings */

/* The vectors: u and v at the end of the slab before, and then the V_j. */
enum { BEFORE = 2 };

/* Motion with less than this share of the strain energy may be no more than a solver's noise. */
static const double NOISE = 1e-8;

/* Before any automatic slab is known, walls are differenced within this part of the longest. */
static const double FIRST_LOOK = 1.0 / 64;

typedef struct time_dg {
    dgi_implicit implicit;
    dgi_slab_control control;
    double *velocities, *right_side; /* room for one slab, since fresh pages are slow */
} time_dg;

typedef struct slab {
    int degree;
    double length, end;
    double *velocities, *right_side;
    dgi_blocks blocks;
    dgi_slab_memory memory;
} slab;

static int degree_of(const dge_integrator *integrator) {
    return (int)integrator->settings[DEGREE];
}

static double differentiation(int i, int j) {
    return sqrt((2 * i + 1) * (2 * j + 1)) * (j > i || (i + j) % 2 == 0 ? 1 : -1);
}

static dge_status plan_slab(const dge_form *form, slab *next) {
    const int degree = next->degree;
    dgi_blocks *const blocks = &next->blocks;
    *blocks = (dgi_blocks){.count = degree};
    for (int i = 0; i < degree; i++)
        for (int j = 0; j < degree; j++) {
            blocks->terms[DGE_TERM_MASS][i * degree + j] = differentiation(i, j) / next->length;
            blocks->terms[DGE_TERM_DAMPING][i * degree + j] = i == j;
            blocks->terms[DGE_TERM_STIFFNESS][i * degree + j] =
                dgi_slab_integration(i, j) * next->length;
        }
    return dgi_slab_memory_plan(form, degree, next->length, &next->memory, blocks);
}

static dge_status start(dge_integrator *integrator, dgi_stepper **stepper) {
    NEW_HANDLE(CONTEXT(integrator), time_dg, self);
    const double given = integrator->wanted_step;
    if (given == 0)
        TRY(dgi_control_begin(integrator, POOL(&self->implicit.base), &self->control));
    TRY(dgi_implicit_begin(integrator, given > 0 ? given : FIRST_LOOK * self->control.longest,
                           &self->implicit));
    double length = given, end = 0;
    if (given == 0)
        TRY(dgi_control_propose(integrator, &self->control, &length, &end));
    slab first = {degree_of(integrator), .length = length};
    TRY(plan_slab(integrator->form, &first));
    TRY(dgi_systems_prepare(self->implicit.systems, &first.blocks));
    integrator->step = length;
    *stepper = dgi_retain(self);
    return DGE_OK;
}

static dge_status evaluate_walls(void *user, double time, double *values) {
    const dge_form *const form = user;
    dgi_fixed *const fixed = form->fixed;
    const dgi_part *const part = form->space->part;
    const int64_t d = form->space->mesh->dimension;
    TRY(dgi_fixed_evaluate(fixed, time, values));
    for (int64_t i = 0; part != NULL && i < part->ghosts.count; i++) {
        const int64_t node = part->ghosts.nodes[i];
        for (int64_t k = dgi_lower_bound(fixed->count, fixed->unknowns, node * d);
             k < fixed->count && fixed->unknowns[k] / d == node; k++)
            values[k] = 0;
    }
    return DGE_OK;
}

static double next_wall_break(void *form, double time) {
    const dge_model *const model = ((dge_form *)form)->model;
    double next = INFINITY;
    for (int64_t i = 0; i < model->boundaries.entry_count; i++) {
        const dge_forcing *const motion = model->conditions[i].given[DGI_GIVEN_DISPLACEMENT];
        if (motion != NULL)
            next = fmin(next, dgi_forcing_next_break(motion, time));
    }
    return next;
}

/* A wall takes the projection of its velocity. It then meets its displacement at the end of each
 * slab, and throughout if that is a polynomial of the slab's degree. */
static dge_status move_walls(const dgi_implicit *now, const slab *next) {
    dgi_fixed *const fixed = now->form->fixed;
    const int64_t count = fixed->count;
    if (!dgi_team_any(CONTEXT(fixed), count > 0))
        return DGE_OK;
    SCRATCH(scratch, CONTEXT(fixed));
    NEW(&scratch, double, first, count);
    NEW(&scratch, double, last, count);
    NEW(&scratch, double, moments, next->degree *count);
    const dgi_interval interval = dgi_interval_make(CONTEXT(fixed), now->base.integrator->reached,
                                                    next->end, next->degree, true);
    const dgi_integrand walls = {count, evaluate_walls, next_wall_break, now->form, true};
    TRY(dgi_add_moments(&interval, &walls, moments, NULL));
    TRY(dgi_fixed_evaluate(fixed, next->end, last));
    for (int64_t k = 0; k < count; k++)
        first[k] = now->u[fixed->unknowns[k]];
    dgi_differentiate_moments(&interval, count, first, last, moments);
    for (int j = 0; j < next->degree; j++)
        for (int64_t k = 0; k < count; k++)
            next->velocities[j * now->size + fixed->unknowns[k]] = moments[j * count + k];
    return DGE_OK;
}

static dge_status solve_slab(const dgi_implicit *now, slab *next) {
    dge_form *const form = now->form;
    dge_integrator *const integrator = now->base.integrator;
    const int64_t size = now->size;
    double *const right_side = next->right_side;
    ZERO(right_side, next->degree * size);
    TRY(dgi_loads_add_moments(form->loads, integrator->reached, next->end, next->degree,
                              right_side));
    TRY(plan_slab(form, next));
    TRY(dgi_subtract_slab_stiffness(now, &next->memory, next->end, right_side));
    for (int i = 0; i < next->degree; i++)
        TRY(dgi_form_add_product(form, DGE_TERM_MASS, dgi_legendre(i, 0) / next->length, now->v,
                                 right_side + i * size));
    ZERO(next->velocities, next->degree * size);
    TRY(move_walls(now, next));
    TRY(dgi_systems_solve(now->systems, &next->blocks, right_side, next->velocities));
    return dgi_all_finite(next->degree * size, next->velocities)
               ? DGE_OK
               : dgi_halt(integrator, DGI_NON_FINITE);
}

static void find_velocity(const dgi_implicit *now, const slab *next, double s, double *velocity) {
    double weights[DGI_MAX_BLOCKS];
    for (int j = 0; j < next->degree; j++)
        weights[j] = dgi_legendre(j, s);
    dgi_combine(CONTEXT(now->form), now->size, next->degree, weights, next->velocities, velocity);
}

/* The kinetic energy of the jump is exactly what the scheme dissipates. */
static dge_status judge_slab(time_dg *self, const slab *next, bool *accepted) {
    const dgi_implicit *const now = &self->implicit;
    dge_form *const form = now->form;
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, double, jump, now->size);
    find_velocity(now, next, 0, jump);
    dgi_add_scaled(CONTEXT(form), now->size, -1, now->v, jump);
    for (int64_t k = 0; k < form->fixed->count; k++)
        jump[form->fixed->unknowns[k]] = 0;
    double lost = 0, kinetic = 0, potential = 0;
    TRY(dgi_half_square(form, DGE_TERM_MASS, 1, jump, &lost));
    TRY(dgi_half_square(form, DGE_TERM_MASS, next->degree, next->velocities, &kinetic));
    TRY(dgi_half_square(form, DGE_TERM_STIFFNESS, 1, now->u, &potential));
    const dge_integrator *const integrator = now->base.integrator;
    return dgi_control_judge(integrator, &self->control, integrator->settings[TOLERANCE], lost,
                             fmax(kinetic, NOISE * potential), accepted);
}

static dge_status choose_slab(time_dg *self, slab *next) {
    const dge_integrator *const integrator = self->implicit.base.integrator;
    if (self->control.longest == 0)
        TRY(dgi_control_begin(integrator, POOL(&self->implicit.base), &self->control));
    for (bool accepted = false; !accepted;) {
        TRY(dgi_control_propose(integrator, &self->control, &next->length, &next->end));
        TRY(solve_slab(&self->implicit, next));
        TRY(judge_slab(self, next, &accepted));
    }
    return DGE_OK;
}

static dge_status step(dgi_stepper *base) {
    time_dg *const self = (time_dg *)base;
    dgi_implicit *const now = &self->implicit;
    dge_integrator *const integrator = base->integrator;
    const int64_t size = now->size;
    slab next = {degree_of(integrator), .length = integrator->wanted_step};
    GROW(POOL(base), self->velocities, next.degree * size);
    GROW(POOL(base), self->right_side, next.degree * size);
    next.velocities = self->velocities;
    next.right_side = self->right_side;
    TRY(dgi_implicit_reserve(now, BEFORE + next.degree));
    if (next.length == 0) {
        TRY(choose_slab(self, &next));
    } else {
        const dgi_clock clock = dgi_clock_next(now, next.length);
        next.end = dgi_clock_time(&clock);
        TRY(solve_slab(now, &next));
        now->clock = clock;
        self->control.longest = 0;
    }
    dgi_slab_memory_advance(now, &next.memory, next.velocities, BEFORE, next.right_side);
    COPY(now->vectors, now->u, BEFORE * size);
    COPY(now->vectors + BEFORE * size, next.velocities, next.degree * size);
    dgi_add_scaled(CONTEXT(base), size, next.length, next.velocities, now->u);
    find_velocity(now, &next, 1, now->v);
    integrator->step = next.length;
    dgi_implicit_finish(now, next.end, BEFORE + next.degree);
    return DGE_OK;
}

/* The acceleration takes in the jump, as the scheme does. That gains an order over the slope of
 * the velocity, which at degree 1 would be zero. */
static void weigh(const dgi_stepper *base, double time, int order, double *weights) {
    const dge_integrator *const integrator = base->integrator;
    if (integrator->step_count == 0) {
        dgi_weigh_start(order, weights);
        return;
    }
    const double start = ((const dgi_implicit *)base)->step_start;
    const double length = integrator->reached - start, s = (time - start) / length;
    const int degree = integrator->depth - BEFORE;
    ZERO(weights, integrator->depth);
    weights[0] = order == 0;
    for (int i = 0; i < degree + (order == 0); i++) {
        const double value = dgi_legendre(i, s);
        if (order == 2)
            weights[1] -= value * dgi_legendre(i, 0) / length;
        for (int j = 0; j < degree; j++)
            weights[BEFORE + j] += value * (order == 0   ? dgi_slab_integration(i, j) * length
                                            : order == 1 ? i == j
                                                         : differentiation(i, j) / length);
    }
}

static dge_status archive_state(dgi_stepper *base, dgi_archive *archive) {
    time_dg *const self = (time_dg *)base;
    TRY(dgi_archive_implicit(archive, BEFORE + 1, BEFORE + DGI_MAX_BLOCKS, &self->implicit));
    TRY(archive->move_vector(archive, self->implicit.u));
    TRY(archive->move_vector(archive, self->implicit.v));
    TRY(dgi_archive_control(archive, base->integrator, POOL(base), &self->control));
    return self->control.longest == 0 ? dgi_check_archived_clock(archive, &self->implicit) : DGE_OK;
}

dge_status dge_integrator_set_degree(dge_integrator *integrator, int degree) {
    TRY(dgi_check_unadapted(integrator, "degree"));
    TRY(dgi_check_scheme(integrator, &dgi_time_dg, "only time-DG has a degree in time"));
    REQUIRE(CONTEXT(integrator), degree >= 1 && degree <= DGI_MAX_BLOCKS,
            "the degree in time must be from 1 to %d, not %d", DGI_MAX_BLOCKS, degree);
    integrator->settings[DEGREE] = degree;
    return DGE_OK;
}

const dgi_scheme dgi_time_dg = {.name = "dg",
                                .number = DGE_SCHEME_DG,
                                .implicit = true,
                                .pml_obstacle = DGI_IMPLICIT_PML_OBSTACLE,
                                .adapts_step = true,
                                .setting_count = 2,
                                .defaults = {[DEGREE] = 3, [TOLERANCE] = 1e-2},
                                .degree = degree_of,
                                .start = start,
                                .publish_start = dgi_implicit_publish,
                                .step = step,
                                .weigh = weigh,
                                .read = dgi_implicit_read,
                                .read_memory = dgi_implicit_read_memory,
                                .measure_energy = dgi_implicit_energy,
                                .archive = archive_state};
