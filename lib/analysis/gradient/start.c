/* The transpose of a scheme's start. Unless the loads are zero there, a body at rest has a velocity
 * half a step earlier, and recorders interpolate through levels before the start. Both are sums of
 * the terms of a Taylor series, which depend on the material and on the sources. */
#include "analysis/gradient/backward.h"
#include "form/inertia.h"
#include "form/loads/loads.h"
#include "linalg/vector.h"
#include "space/part.h"

/* The damped schemes have only the first. See start_state() and expand() in time/leapfrog4.c. */
enum { SECOND, PLAIN_THIRD, FOURTH, THIRD, TERMS };

/* A term is  M^-1 (a derivative of F - factor K times an earlier term). */
typedef struct term {
    int order, input;
    double factor;
    double in_velocity;
    double *value, *derivative; /* the latter is the misfit's, with respect to the former */
} term;

typedef struct start {
    dgi_backward_run *run;
    dge_form *form;
    int64_t size;
    int count;
    term terms[TERMS];
    double *work[3];
} start;

static void add(const start *self, double scale, const double *x, double *y) {
    dgi_add_scaled(CONTEXT(self->form), self->size, scale, x, y);
}

static dge_status divide_by_mass(const start *self, double *vector) {
    TRY(dgi_inertia_solve(self->form->inertia, NULL, vector));
    return dgi_fetch_ghosts(self->form->space, vector);
}

static dge_status evaluate_term(const start *self, const term *made) {
    const dge_integrator *const integrator = self->run->tape->integrator;
    int64_t first = 0;
    double weights[4];
    const int count = dgi_load_stencil(self->run->adjoint, 0, made->order, &first, weights);
    for (int k = 0; k < count; k++) {
        TRY(dgi_loads_evaluate(self->form->loads, integrator->origin + k * integrator->step));
        dgi_loads_add(self->form->loads, weights[k], made->value);
    }
    if (made->factor != 0)
        TRY(dgi_form_add_product(self->form, DGE_TERM_ELASTIC, -made->factor,
                                 self->terms[made->input].value, made->value));
    return divide_by_mass(self, made->value);
}

/* A series that has one vector at every level, and so counts it once in a block. */
static dgi_series hold(double weight, const double *vector) {
    static const uint32_t in_place[DGI_BLOCK] = {0};
    dgi_series series = {0};
    dgi_add_summand(&series, weight / sqrt(DGI_BLOCK), vector, in_place);
    return series;
}

/* With v the earlier velocity, the first equation has  -N v / dt + E C v. */
static dge_status undo_velocity(const start *self) {
    const dgi_adjoint *const adjoint = self->run->adjoint;
    const int64_t first = dgi_ring_offset(adjoint, self->run->tape->last);
    double *const multiplier = adjoint->multiplier + first;
    double *const velocity = self->work[0], *const dragged = self->work[1];
    double *const derivative = self->work[2];
    if (adjoint->damped) {
        add(self, 1, adjoint->w + first, dragged);
        add(self, -0.5, multiplier, dragged);
    }
    TRY(dgi_form_add_product(self->form, DGE_TERM_MASS, 1 / adjoint->dt, multiplier, derivative));
    TRY(dgi_form_add_product(self->form, DGE_TERM_DAMPING, -1, dragged, derivative));
    for (const term *at = self->terms; at < self->terms + self->count; at++) {
        add(self, at->in_velocity, at->value, velocity);
        add(self, at->in_velocity, derivative, at->derivative);
    }
    const dgi_pairing pairing = {hold(1, velocity),
                                 .inertia = {hold(-1 / adjoint->dt, multiplier), hold(1, dragged)}};
    return dgi_correlate(self->run->correlation, 1, &pairing);
}

static void undo_early_level(const start *self, int level) {
    const dgi_adjoint *const adjoint = self->run->adjoint;
    const double s = level * adjoint->dt, lag = s * adjoint->dt * adjoint->dt / 6;
    const double weights[TERMS] = {s * s / 2, lag, pow(s, 4) / 24, pow(s, 3) / 6 - lag};
    const double growth = exp(-adjoint->zeta * s);
    double *const u = self->work[0], *const derivative = self->work[1];
    ZERO(u, self->size);
    ZERO(derivative, self->size);
    for (int k = 0; k < self->count; k++)
        add(self, growth * weights[k], self->terms[k].value, u);
    for (int64_t k = 0; k < self->run->residual_count; k++)
        dgi_residual_add(self->run->residuals[k], level, u, NULL, 1, derivative);
    for (int k = 0; k < self->count; k++)
        add(self, growth * weights[k], derivative, self->terms[k].derivative);
}

static dge_status undo_term(const start *self, const term *made) {
    double *const multiplier = made->derivative;
    const term *const input = &self->terms[made->input];
    TRY(divide_by_mass(self, multiplier));
    TRY(dgi_add_to_sources(self->run, 0, made->order, 1, multiplier));
    if (made->factor != 0)
        TRY(dgi_form_add_product(self->form, DGE_TERM_ELASTIC, -made->factor, multiplier,
                                 input->derivative));
    const dgi_pairing pairings[2] = {
        {hold(1, made->value), .inertia = {hold(1, multiplier)}},
        {hold(1, input->value), .elastic = {hold(made->factor, multiplier)}}};
    return dgi_correlate(self->run->correlation, 1 + (made->factor != 0), pairings);
}

dge_status dgi_undo_start(dgi_backward_run *self) {
    const dgi_adjoint *const adjoint = self->adjoint;
    const double dt = adjoint->dt;
    start made = {self, adjoint->form, adjoint->size, adjoint->damped ? 1 : TERMS,
                  .terms = {[SECOND] = {0, .in_velocity = -dt / 2},
                            [PLAIN_THIRD] = {1, .in_velocity = dt * dt / 6},
                            [FOURTH] = {2, SECOND, 1, .in_velocity = -pow(dt, 3) / 24},
                            [THIRD] = {1, PLAIN_THIRD, .factor = dt * dt / 6}}};
    SCRATCH(scratch, CONTEXT(adjoint->form));
    for (int k = 0; k < LENGTH(made.work); k++)
        ALLOCATE(&scratch, made.work[k], made.size);
    for (term *at = made.terms; at < made.terms + made.count; at++) {
        ALLOCATE(&scratch, at->value, made.size);
        ALLOCATE(&scratch, at->derivative, made.size);
        TRY(evaluate_term(&made, at));
    }
    TRY(undo_velocity(&made));
    for (int level = -1; level > -self->tape->integrator->depth; level--)
        undo_early_level(&made, level);
    for (int k = made.count - 1; k >= 0; k--)
        TRY(undo_term(&made, &made.terms[k]));
    return DGE_OK;
}
