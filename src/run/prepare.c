#include <math.h>

#include "run/adaptive.h"
#include "run/peaks.h"
#include "run/reactions.h"
#include "run/restart.h"
#include "run/spectra.h"

/* No explicit step carries a wave past the next node. That bounds the steps before the costly
 * start, and also keeps automatic slabs from a run whose waves they could never follow. */
static dge_status limit_crossings(const problem *input) {
    const double period = 1e100; /* so long that no mesh gets a warning */
    double nodes_in_period = 0;
    TRY(dge_form_find_resolution(input->form, 2 * M_PI / period, &nodes_in_period));
    return case_limit_steps(&input->time, nodes_in_period / period * input->time.end);
}

/* The snapshots hold these quantities too, and the library sees only those of the receivers. */
static dge_status judge_resolution(simulation *self) {
    return dge_integrator_find_resolution(self->integrator,
                                          case_hardest_quantity(&self->problem.output),
                                          &self->points_per_wavelength);
}

static dge_status create_recorders(simulation *self) {
    const case_output *const output = &self->problem.output;
    dge_probe *const probe = self->problem.receivers.probe;
    for (int q = 0; probe != NULL && q < output->quantity_count; q++) {
        TRY(dge_recorder_create(self->integrator, probe, output->quantities[q], output->sample,
                                &self->recorders[q]));
        OWN(self->job, recorder, self->recorders[q]);
    }
    TRY(spectra_prepare(self));
    TRY(reactions_prepare(self));
    return peaks_prepare(self);
}

static dge_status count_levels(simulation *self) {
    const int64_t cells = dge_mesh_cell_count(self->problem.mesh);
    int *const levels = NEW(self->job, int, cells);
    TRY(dge_integrator_get_levels(self->integrator, levels));
    for (int64_t cell = 0; cell < cells; cell++) {
        int own = 0;
        TRY(dge_mesh_get_cell_origin(self->problem.mesh, cell, NULL, &own));
        self->levels.cells[levels[cell]] += own;
    }
    TRY(dge_context_agree_on_sums(self->job->context, LENGTH(self->levels.cells),
                                  self->levels.cells));
    for (int level = 0; level < LENGTH(self->levels.cells); level++)
        self->levels.count = self->levels.cells[level] > 0 ? level + 1 : self->levels.count;
    return DGE_OK;
}

static dge_status prepare_transient(simulation *self, folder *resume) {
    const problem *const input = &self->problem;
    const case_time *const time = &input->time;
    const node *const step = time->step > 0 ? node_get(time->section, "step") : time->section;
    if (time->step == 0)
        TRY(limit_crossings(input));
    TRY_AT(time->section, dge_integrator_create(input->form, time->scheme, &self->integrator));
    OWN(self->job, integrator, self->integrator);
    TRY_AT(time->section, dge_integrator_set_end_time(self->integrator, time->end));
    TRY(case_set_scheme(time, self->integrator));
    TRY_AT(step, dge_integrator_set_step_length(self->integrator, time->step));
    for (int i = 0; i < LENGTH(input->initial); i++)
        if (input->initial[i] != NULL)
            TRY(dge_integrator_set_initial(self->integrator, input->initial[i]));
    TRY(create_recorders(self));
    if (input->adapt == NULL) /* else no one mesh has to resolve the waves everywhere */
        TRY(judge_resolution(self));
    TRY(restart_prepare(self, resume));
    TRY(input->adapt != NULL ? adaptive_start(self)
                             : node_blame(step, dge_integrator_start(self->integrator)));
    TRY(case_limit_steps(time, time->end / dge_integrator_step_length(self->integrator)));
    TRY(dge_integrator_get_attenuation(self->integrator, self->attenuation.band,
                                       &self->attenuation.mechanisms, &self->attenuation.error));
    TRY(dge_integrator_estimate_time_error(self->integrator, &self->time_error));
    TRY(dge_integrator_get_pml(self->integrator, &self->pml.ratio, &self->pml.echo));
    if (dge_integrator_scheme(self->integrator) == DGE_SCHEME_LEAPFROG_LOCAL &&
        input->adapt == NULL)
        TRY(count_levels(self));
    TRY(dge_form_get_kernel(input->form, &self->kernel));
    self->kernel = job_format(self->job, "%s", self->kernel); /* an adapter drops this form */
    return DGE_OK;
}

static dge_status solve_once(simulation *self) {
    TRY(dge_field_create(self->problem.space, DGE_QUANTITY_DISPLACEMENT, &self->solution));
    OWN(self->job, field, self->solution);
    TRY(dge_solver_solve_static(self->solver, 0, self->solution));
    if (dge_solver_linear_solver(self->solver) == DGE_LINEAR_SOLVER_ITERATIVE)
        self->kernel = "multigrid";
    return DGE_OK;
}

static dge_status solve_static(simulation *self) {
    const double start = wall_seconds();
    self->kernel = "assembled";
    TRY(self->problem.adapt != NULL ? adaptive_solve(self) : solve_once(self));
    self->solve_seconds = wall_seconds() - start;
    return reactions_prepare(self);
}

dge_status simulation_read(const node *root, simulation *self) {
    const double start = wall_seconds();
    const problem *const input = &self->problem;
    *self = (simulation){.job = root->job, .points_per_wavelength = INFINITY, .time_error = NAN};
    TRY(case_read(root, &self->problem));
    if (!case_has_plane_wave(input)) /* which would move the edge of the PML from shot to shot */
        TRY(case_blame_file(input, peaks_find_surface(self)));
    self->setup_seconds = wall_seconds() - start;
    if (case_is_transient(input) || input->adapt != NULL)
        return DGE_OK;
    TRY(dge_solver_create(input->form, &self->solver));
    OWN(self->job, solver, self->solver);
    return case_blame_file(input, case_set_solver(input, self->solver));
}

dge_status simulation_take_shot(const simulation *whole, int64_t index, simulation *self) {
    const double start = wall_seconds();
    *self = *whole;
    self->earlier_iterations = dge_solver_iteration_count(self->solver);
    TRY(case_take_shot(&whole->problem, index, &self->problem));
    self->setup_seconds += wall_seconds() - start;
    return DGE_OK;
}

dge_status simulation_prepare(simulation *self, folder *resume) {
    const double start = wall_seconds();
    TRY(case_blame_file(&self->problem,
                        case_is_transient(&self->problem)  ? prepare_transient(self, resume)
                        : case_is_harmonic(&self->problem) ? simulation_prepare_harmonic(self)
                        : case_has_modes(&self->problem)   ? simulation_prepare_modes(self)
                                                           : solve_static(self)));
    TRY(case_blame_file(&self->problem, adaptive_estimate(self)));
    case_warn_if_idle(&self->problem);
    case_warn_if_too_fine(&self->problem, self->points_per_wavelength);
    self->setup_seconds += wall_seconds() - start - self->solve_seconds;
    return DGE_OK;
}
