#include "time/explicit.h"

#include "form/inertia.h"
#include "form/spectrum.h"
#include "space/part.h"

enum { MAX_ORDER = 4 };

/* The limit is known to about four digits. */
static const double LIMIT_MARGIN = 2e-4;

dge_status dgi_check_explicit_step(dge_integrator *integrator, double step) {
    const double scale = integrator->scheme->reach * (1 - LIMIT_MARGIN);
    double limit = 0;
    TRY(dgi_form_limit_beside(integrator->form, step / scale, &limit));
    limit *= scale;
    if (step <= limit)
        return DGE_OK;
    const double last_digit = pow(10, floor(log10(limit)) - 3);
    return FAIL(CONTEXT(integrator), DGE_ERROR_INPUT,
                "the time step %g is above the stable limit of leap-frog, which is %.4g here", step,
                floor(limit / last_digit) * last_digit);
}

static dge_status choose_step(const dge_integrator *integrator, double *step) {
    dge_form *const form = integrator->form;
    *step = integrator->wanted_step;
    if (*step > 0)
        return DGE_OK;
    TRY(dgi_form_safe_step(form, step));
    const dgi_scheme *const scheme = integrator->scheme;
    *step = dgi_fit_step(integrator,
                         dgi_accurate_step(integrator, scheme, *step, scheme->reach * *step));
    REQUIRE(CONTEXT(form), isfinite(*step), "every unknown is fixed, so the step must be given");
    return DGE_OK;
}

dge_status dgi_begin_explicit(dgi_stepper *stepper, double *step) {
    dge_form *const form = stepper->integrator->form;
    TRY(dgi_form_need_run_operator(form));
    TRY(dgi_form_need_loads(form));
    TRY(choose_step(stepper->integrator, step));
    dgi_storage_begin(POOL(stepper), form, *step, &stepper->storage);
    return DGE_OK;
}

dge_status dgi_finish_explicit_step(dge_integrator *integrator, dge_status status, bool finite,
                                    dgi_array u, const dgi_memory_fields *memory) {
    if (status != DGE_OK)
        integrator->halted = DGI_HALF_STEPPED;
    TRY(status);
    if (!finite)
        return dgi_halt(integrator, DGI_NON_FINITE);
    integrator->reached =
        integrator->origin + (double)(integrator->step_count + 1) * integrator->step;
    integrator->stepper->level = u;
    dgi_publish(integrator, u, memory);
    return DGE_OK;
}

/* 2 E = u.K u + step v.(K u + M v / step) */
dge_status dgi_staggered_energy(dge_form *form, const dgi_layer_state *layer, double step,
                                dgi_array u, dgi_array velocity, dgi_array force, double *energy) {
    dgi_clear_layer(layer, force);
    const double potential = -dgi_whole_array_dot(form->space, u, force);
    dgi_inertia_add_array_product(form->inertia, DGE_TERM_MASS, -1 / step, velocity, force);
    dgi_clear_layer(layer, force);
    *energy = (potential - step * dgi_whole_array_dot(form->space, velocity, force)) / 2;
    return DGE_OK;
}

void dgi_level_weights(int count, double place, int order, double step, double *weights) {
    for (int level = 0; level < count; level++) {
        double derivatives[MAX_ORDER + 1] = {1}; /* of this level's Lagrange polynomial */
        for (int other = 0; other < count; other++)
            for (int k = MAX_ORDER; k >= 0 && other != level; k--)
                derivatives[k] =
                    (derivatives[k] * (place - other) + (k > 0 ? k * derivatives[k - 1] : 0)) /
                    (level - other);
        weights[level] = derivatives[order] / pow(step, order);
    }
}

/* The levels before the start lie on the scheme's own interpolant. */
dge_status dgi_publish_levels(dgi_stepper *self) {
    const dge_integrator *const integrator = self->integrator;
    SCRATCH(scratch, CONTEXT(self));
    const int64_t size = dgi_unknown_count(integrator->form->space);
    double intervals[DGE_QUANTITY_ROTATION + 1];
    dgi_find_longest_intervals(integrator, intervals);
    const bool records_stress = intervals[DGE_QUANTITY_STRESS] >= 0;
    dgi_memory_fields memory = {.rank = records_stress ? integrator->form->relaxation.rank : 0};
    NEW(&scratch, double, level, (1 + memory.rank) * size);
    for (int r = 0; r < memory.rank; r++) { /* which stands still at the start */
        integrator->scheme->read_memory(self, integrator->reached, r, level + (1 + r) * size);
        memory.fields[r] = level + (1 + r) * size;
    }
    for (int k = 1 - integrator->depth; k <= 0; k++) {
        TRY(dgi_read_state(integrator, integrator->reached + k * integrator->step, 0, level));
        dgi_publish(integrator, dgi_doubles(level), &memory);
    }
    return DGE_OK;
}

void dgi_publish_from_rest(const dge_integrator *integrator, dgi_array u, double scale, double zeta,
                           int first, int count, const dgi_array *terms) {
    double times[DGI_MAX_HISTORY], weights[DGI_MAX_HISTORY];
    for (int k = 0; k < integrator->depth; k++) {
        dgi_publish(integrator, u, &(dgi_memory_fields){0});
        times[k] = (k + 1 - integrator->depth) * integrator->step;
        weights[k] = scale * exp(-zeta * times[k]) * pow(times[k], first - 1);
    }
    for (int j = 0; j < count; j++) {
        for (int k = 0; k < integrator->depth; k++)
            weights[k] *= times[k] / (first + j);
        dgi_add_to_published(integrator, weights, terms[j]);
    }
}

void dgi_weigh_levels(const dgi_stepper *self, double time, int order, double *weights) {
    const dge_integrator *const integrator = self->integrator;
    const double place = (time - integrator->reached) / integrator->step + integrator->depth - 1;
    dgi_level_weights(integrator->depth, place, order, integrator->step, weights);
}

dge_status dgi_archive_levels(dgi_archive *archive, const dge_integrator *integrator, dgi_array u,
                              dgi_array momentum, double *velocity) {
    const double reached = integrator->origin + (double)integrator->step_count * integrator->step;
    const double slack = 2 * DGI_TIME_SLACK * reached;
    TRY(dgi_check_archived(archive,
                           isfinite(reached) && fabs(integrator->reached - reached) <= slack &&
                               integrator->time + slack >= reached - integrator->step,
                           "its clock"));
    const int64_t size = dgi_unknown_count(integrator->form->space);
    TRY(dgi_archive_array(archive, size, u));
    TRY(dgi_archive_array(archive, size, momentum));
    return archive->move_vector(archive, velocity);
}
