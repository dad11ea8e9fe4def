/* A gradient follows its integrator, takes the adjoint sources, and then runs the adjoint. */
#include "analysis/gradient/gradient.h"

#include "mesh/parts/parts.h"
#include "space/part.h"

static const double DEFAULT_BUDGET = 1e9;

static void finalise(void *handle) {
    dge_gradient *const self = handle;
    dgi_remove_observer(self->integrator, &self->observer);
    self->integrator->gradients--;
    for (int64_t k = 0; k < self->residual_count; k++)
        dgi_release(self->residuals[k]);
    dgi_release(self->tape);
}

static const char *find_obstacle_in_model(const dge_model *model) {
    if (model->plane_wave_count > 0)
        return "a plane wave, whose loads depend on the material; use point sources or tractions";
    bool lets_in = false, moves = false, coupled = false;
    for (int64_t face = 0; face < model->mesh->face_count; face++) {
        const dgi_condition *const condition =
            dgi_is_outer(model->mesh, face) ? dgi_model_condition(model, face) : NULL;
        lets_in |= dgi_given(condition, DGI_GIVEN_WAVE) != NULL;
        moves |= dgi_is_moving_wall(condition);
        const dge_forcing *const traction = dgi_given(condition, DGI_GIVEN_TRACTION);
        coupled |= traction != NULL && traction->coupled;
    }
    if (dgi_parts_any(model->mesh, coupled))
        return "a coupled forcing, whose values are gone when a step is repeated";
    if (dgi_parts_any(model->mesh, lets_in))
        return "an incident wave, whose load depends on the material; give it as a traction";
    return dgi_parts_any(model->mesh, moves)
               ? "a wall that moves, whose load depends on the material"
               : NULL;
}

static bool has_weak_simplices(const dge_form *form) {
    const dge_space *const space = form->space;
    bool found = false;
    for (int64_t face = 0; face < space->mesh->face_count; face++)
        for (int side = 0; side < 2 && dgi_is_weak(space, form->model, face); side++) {
            const int64_t cell = space->mesh->faces[face].cells[side];
            found |= cell >= 0 && !dgi_is_collocated(space, cell);
        }
    return space->family == DGE_FAMILY_SPECTRAL && dgi_team_any(CONTEXT(form), found);
}

static const char *find_obstacle(const dge_integrator *integrator) {
    const dge_form *const form = integrator->form;
    if (integrator->scheme->implicit)
        return "an implicit scheme; use leapfrog, leapfrog4 or auto";
    if (integrator->scheme->read_rates == NULL)
        return "local steps, whose mass depends on the material through every level; use "
               "leapfrog, leapfrog4 or auto";
    if (integrator->precision != DGE_PRECISION_DOUBLE)
        return "single precision";
    if (form->settings.flux != DGE_FLUX_SIP)
        return "any flux but SIP, whose terms are the only ones that it differentiates";
    if (form->settings.velocity_penalty > 0)
        return "a velocity penalty, whose damping it does not differentiate";
    if (integrator->initial[0] != NULL || integrator->initial[1] != NULL)
        return "an initial state; start at rest";
    if (has_weak_simplices(form))
        return "spectral triangles or tetrahedra that are coupled by a flux; use the modal space";
    return find_obstacle_in_model(form->model->whole);
}

static dge_status need_tape(dge_gradient *self) {
    if (self->tape != NULL)
        return DGE_OK;
    TRY(dgi_get_ready(self->integrator));
    return dgi_tape_create(self->integrator, self->budget, &self->tape);
}

static dge_status observe(void *user) {
    dge_gradient *const self = user;
    TRY(dgi_team_report(CONTEXT(self), need_tape(self)));
    return dgi_team_report(CONTEXT(self), dgi_tape_follow(self->tape));
}

dge_status dge_gradient_create(dge_integrator *integrator, dge_gradient **gradient) {
    REQUIRE_HANDLE(integrator);
    dge_context *const context = CONTEXT(integrator);
    REQUIRE_POINTER(context, gradient);
    TRY(dgi_refuse_mixed(integrator->form));
    if (integrator->stepper != NULL)
        return FAIL(context, DGE_ERROR_IN_USE,
                    "a gradient must be created before its integrator starts");
    const char *const obstacle = find_obstacle(integrator);
    if (obstacle != NULL)
        return FAIL(context, DGE_ERROR_UNSUPPORTED, "a gradient cannot be found with %s", obstacle);
    REQUIRE(context, integrator->end > 0,
            "a gradient needs the planned end of its run; see dge_integrator_set_end_time()");
    NEW_HANDLE(context, dge_gradient, self);
    TRY(dgi_hold(self, integrator));
    self->integrator = integrator;
    self->budget = DEFAULT_BUDGET;
    self->observer = (dgi_observer){observe, self, NULL};
    dgi_add_observer(integrator, &self->observer);
    integrator->gradients++;
    self->handle.finalise = finalise;
    *gradient = dgi_retain(self);
    return DGE_OK;
}

void dge_gradient_destroy(dge_gradient *gradient) {
    dgi_release(gradient);
}

dge_status dge_gradient_set_memory(dge_gradient *gradient, double bytes) {
    REQUIRE_HANDLE(gradient);
    REQUIRE(CONTEXT(gradient), bytes > 0, "the memory must be a positive number of bytes, not %g",
            bytes);
    if (gradient->integrator->step_count > 0)
        return FAIL(CONTEXT(gradient), DGE_ERROR_IN_USE,
                    "a gradient's memory cannot change after the first step");
    dgi_release(gradient->tape);
    gradient->tape = NULL;
    gradient->budget = bytes;
    return DGE_OK;
}

dge_status dge_gradient_get_memory(dge_gradient *gradient, double *used, double *unlimited,
                                   int64_t *repeated_steps) {
    REQUIRE_HANDLE(gradient);
    REQUIRE_POINTER(CONTEXT(gradient), used);
    REQUIRE_POINTER(CONTEXT(gradient), unlimited);
    REQUIRE_POINTER(CONTEXT(gradient), repeated_steps);
    TRY(dgi_team_report(CONTEXT(gradient), need_tape(gradient)));
    *used = gradient->tape->used;
    *unlimited = gradient->tape->unlimited;
    *repeated_steps = gradient->tape->repeated_steps;
    return DGE_OK;
}

static dge_status check_ended(dge_gradient *self) {
    dge_integrator *const integrator = self->integrator;
    if (integrator->halted != DGI_RUNNING)
        return dgi_halt(integrator, integrator->halted);
    REQUIRE(CONTEXT(self), self->tape != NULL && integrator->step_count == self->tape->last,
            "a gradient needs its run at the planned end, t = %g, but it is at t = %g",
            integrator->end, integrator->time);
    return observe(self);
}

dge_status dge_gradient_set_adjoint_source(dge_gradient *gradient, dge_recorder *recorder,
                                           const double *derivatives) {
    REQUIRE_HANDLE(gradient);
    dge_context *const context = CONTEXT(gradient);
    REQUIRE_POINTER(context, recorder);
    REQUIRE_POINTER(context, derivatives);
    REQUIRE(context, recorder->integrator == gradient->integrator,
            "the recorder is not of the gradient's integrator");
    if (recorder->extremes.size > 0)
        return FAIL(
            context, DGE_ERROR_UNSUPPORTED,
            "peaks and spectra have no gradient; record the traces, and take them from those");
    if (recorder->reaction.size > 0)
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "a reaction has no gradient; record the stress at points of the boundary");
    TRY(check_ended(gradient));
    REQUIRE(context, recorder->row_count > 0,
            "the recorder has no rows; do not clear it before its adjoint source is set");
    REQUIRE(context,
            dgi_all_finite(recorder->row_count * recorder->sampler->row_count, derivatives),
            "the adjoint source is not finite");
    GROW(POOL(gradient), gradient->residuals, gradient->residual_count + 1);
    dgi_residual *made = NULL;
    TRY(dgi_residual_create(recorder, derivatives, &made));
    int64_t k = 0;
    while (k < gradient->residual_count && gradient->residuals[k]->recorder != recorder)
        k++;
    dgi_release(gradient->residuals[k]);
    gradient->residuals[k] = made;
    gradient->residual_count = dgi_max(gradient->residual_count, k + 1);
    gradient->solved = false;
    return DGE_OK;
}

static dge_status sample_sources(dge_gradient *self, dgi_pool *scratch, dgi_backward_run *run,
                                 dge_matrix **of_forces, dge_matrix **of_moments) {
    const dge_form *const form = self->integrator->form;
    const int64_t count = form->model->point_source_count, d = form->space->mesh->dimension;
    if (count == 0 || count > DGI_MOST_DIFFERENTIATED_SOURCES)
        return DGE_OK;
    NEW(scratch, double, points, count *d);
    for (int64_t i = 0; i < count; i++)
        COPY(points + i * d, form->model->point_sources[i].x, d);
    AUTO_RELEASE dge_probe *probe = NULL;
    TRY(dge_probe_create(form->space, count, points, &probe));
    TRY(dgi_probe_matrix(probe, DGE_QUANTITY_DISPLACEMENT, NULL, NULL, 0, of_forces));
    TRY(dgi_probe_matrix(probe, DGE_QUANTITY_STRAIN, NULL, NULL, 0, of_moments));
    ALLOCATE(scratch, run->source_samples, (*of_moments)->row_count);
    for (int kind = 0; kind < 2; kind++) {
        run->source_samplers[kind] = kind == 0 ? *of_forces : *of_moments;
        GROW(POOL(self), self->by_sources[kind], run->source_samplers[kind]->row_count);
        run->by_sources[kind] = ZERO(self->by_sources[kind], run->source_samplers[kind]->row_count);
    }
    return DGE_OK;
}

static dge_status solve(dge_gradient *self) {
    SCRATCH(scratch, CONTEXT(self));
    AUTO_RELEASE dgi_adjoint *adjoint = NULL;
    AUTO_RELEASE dgi_correlation *correlation = NULL;
    AUTO_RELEASE dge_matrix *of_forces = NULL;
    AUTO_RELEASE dge_matrix *of_moments = NULL;
    TRY(dgi_adjoint_create(self->integrator, &adjoint));
    TRY(dgi_correlation_create(self->integrator->form->coupling, &correlation));
    dgi_backward_run run = {self->tape, self->residual_count, self->residuals, adjoint,
                            .correlation = correlation};
    TRY(sample_sources(self, &scratch, &run, &of_forces, &of_moments));
    TRY(dgi_run_backward(&run));
    for (int kind = 0; kind < 2 && run.source_samplers[kind] != NULL; kind++)
        TRY(dgi_team_add_up(CONTEXT(self), run.source_samplers[kind]->row_count,
                            run.by_sources[kind]));
    return dgi_find_sensitivities(&run, POOL(self), &self->sensitivities);
}

dge_status dgi_solve_gradient(dge_gradient *self) {
    if (self->solved)
        return DGE_OK;
    TRY(check_ended(self));
    REQUIRE(CONTEXT(self), self->residual_count > 0,
            "the gradient has no misfit yet; see dge_gradient_set_adjoint_source()");
    TRY(dge_context_agree_on_status(CONTEXT(self), solve(self), NULL));
    self->solved = true;
    return DGE_OK;
}
