/* The norm in which time-DG is stable and converges. */
#include "analysis/norms.h"
#include "base/team.h"
#include "space/field.h"
#include "time/implicit.h"

/* Gauss points in a slab, beyond those that a polynomial error would need. */
enum { EXTRA_POINTS = 2 };

typedef struct error_integral {
    dge_integrator *integrator;
    dge_function exact, exact_gradient, exact_velocity;
    void *user;
    dge_field *displacement, *velocity;
    double square;
} error_integral;

/* At any time of the last step, its start included. */
static dge_status read_field(const error_integral *self, double time, dge_field *field) {
    const dge_integrator *const integrator = self->integrator;
    return dgi_read_state(integrator, time, dgi_time_order(field->quantity), field->coefficients);
}

static dge_status add_energy(error_integral *self, double time) {
    dge_form *const form = self->integrator->form;
    double energy = 0, reaction = 0;
    TRY(read_field(self, time, self->displacement));
    TRY(read_field(self, time, self->velocity));
    TRY(dge_form_measure_error(form, self->displacement, self->velocity, self->exact,
                               self->exact_gradient, self->exact_velocity, self->user, time,
                               &energy));
    TRY(dgi_measure_weighted_error(form, DGE_TERM_STIFFNESS, self->displacement, self->exact,
                                   self->user, time, &reaction));
    self->square += (energy * energy + reaction * reaction) / 2;
    return DGE_OK;
}

/* The displacement has no jump, nor has the exact velocity. */
static dge_status add_jump(error_integral *self, double time, const double *before) {
    TRY(read_field(self, time, self->velocity));
    for (int64_t i = 0; i < dge_field_size(self->velocity); i++)
        self->velocity->coefficients[i] -= before[i];
    double energy = 0;
    TRY(dgi_half_square(self->integrator->form, DGE_TERM_MASS, 1, self->velocity->coefficients,
                        &energy));
    self->square += energy;
    return DGE_OK;
}

static dge_status add_damping(error_integral *self, double from, double to) {
    const dge_form *const form = self->integrator->form;
    if (form->inertia->lumped[DGE_TERM_DAMPING] == NULL)
        return DGE_OK;
    dgi_line_rule rule;
    const dgi_scheme *const scheme = self->integrator->scheme;
    const int degree = scheme->degree != NULL ? scheme->degree(self->integrator) : 3;
    dgi_gauss_rule(degree + EXTRA_POINTS, 0, &rule);
    for (int q = 0; q < rule.count; q++) {
        const double time = from + (to - from) * rule.points[q];
        double error = 0;
        TRY(read_field(self, time, self->velocity));
        TRY(dgi_measure_weighted_error(form, DGE_TERM_DAMPING, self->velocity, self->exact_velocity,
                                       self->user, time, &error));
        self->square += (to - from) * rule.weights[q] * error * error;
    }
    return DGE_OK;
}

static dge_status add_slabs(error_integral *self, double end) {
    dge_integrator *const integrator = self->integrator;
    SCRATCH(scratch, CONTEXT(integrator));
    NEW(&scratch, double, before, dge_field_size(self->velocity));
    while (integrator->time < end * (1 - DGI_TIME_SLACK)) {
        const double from = integrator->time;
        TRY(dgi_read_state(integrator, from, 1, before));
        /* The shortest advance takes one step; the next stays within it. */
        TRY(dge_integrator_advance(integrator, fmin(end, from + 4 * DGI_TIME_SLACK * end)));
        TRY(dge_integrator_advance(integrator, fmin(end, integrator->reached)));
        TRY(from == integrator->origin ? add_energy(self, from) : add_jump(self, from, before));
        TRY(add_damping(self, from, integrator->time));
    }
    return add_energy(self, end);
}

dge_status dge_integrator_measure_error(dge_integrator *integrator, dge_function exact,
                                        dge_function exact_gradient, dge_function exact_velocity,
                                        void *user, double time, double *error) {
    REQUIRE_HANDLE(integrator);
    dge_context *const context = CONTEXT(integrator);
    REQUIRE_POINTER(context, error);
    TRY(dgi_refuse_parallel(context, "an error norm", "it needs the whole field"));
    REQUIRE(context, (exact == NULL) == (exact_gradient == NULL),
            "the space-time norm needs both the exact displacement and its gradient");
    REQUIRE(context, isfinite(time) && time > integrator->origin,
            "the space-time norm needs a time after the start, not %g", time);
    if (integrator->step_count > 0)
        return FAIL(context, DGE_ERROR_IN_USE,
                    "the space-time norm covers the whole run, so it must take the first step");
    TRY(dge_integrator_start(integrator));
    AUTO_RELEASE dge_field *displacement = NULL;
    AUTO_RELEASE dge_field *velocity = NULL;
    TRY(dge_field_create(integrator->form->space, DGE_QUANTITY_DISPLACEMENT, &displacement));
    TRY(dge_field_create(integrator->form->space, DGE_QUANTITY_VELOCITY, &velocity));
    error_integral self = {integrator, exact,        exact_gradient, exact_velocity,
                           user,       displacement, velocity,       0};
    TRY(add_slabs(&self, time));
    *error = sqrt(self.square);
    return DGE_OK;
}
