#include <math.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "commands.h"
#include "output/plot.h"
#include "run/section.h"
#include "run/simulation.h"

/* To one decimal, as in the warning of too few points. */
static double round_down(double points) {
    return floor(10 * points * (1 + 1e-9)) / 10;
}

/* The library's count leaves out sparse factors, and the system's leaves out untouched pages. */
static double peak_megabytes(const job *owner) {
    struct rusage usage = {0};
    (void)getrusage(RUSAGE_SELF, &usage);
    return fmax((double)dge_context_peak_bytes(owner->context), 1024 * (double)usage.ru_maxrss) /
           1e6;
}

static void print_time(const simulation *self) {
    const double step = dge_integrator_step_length(self->integrator);
    const case_time *const time = &self->problem.time;
    (void)printf("scheme:                 %s\n",
                 dge_scheme_name(dge_integrator_scheme(self->integrator)));
    if (node_get(time->section, "precision") != NULL)
        (void)printf("precision:              %s\n",
                     case_precision_name(dge_integrator_precision(self->integrator)));
    if (steps_vary(time)) {
        (void)printf("time step:              chosen slab by slab, first trying %.6g\n", step);
    } else {
        (void)printf("time step:              %.6g (%s)\n", step,
                     time->step > 0 ? "given" : "automatic");
        (void)printf("steps:                  %.0f\n", ceil(time->end / step - 1e-9));
    }
    if (isfinite(self->time_error))
        (void)printf("time error:             about %.2g%% of a seismogram's peak\n",
                     fmin(99, 100 * self->time_error));
    if (dge_scheme_is_implicit(time->scheme))
        (void)printf("solver:                 %s\n",
                     case_solver_name(dge_integrator_linear_solver(self->integrator)));
    if (self->attenuation.mechanisms > 0)
        (void)printf("attenuation:            %d mechanism%s; Q within %.2g%% at frequencies from "
                     "%.3g to %.3g\n",
                     self->attenuation.mechanisms, self->attenuation.mechanisms == 1 ? "" : "s",
                     100 * self->attenuation.error, self->attenuation.band[0],
                     self->attenuation.band[1]);
    if (self->pml.ratio > 0)
        (void)printf("PML:                    damped along its sides by %.2g%% against backward "
                     "waves; echo about %.2g%%\n",
                     100 * self->pml.ratio, 100 * self->pml.echo);
    else if (self->problem.has_pml)
        (void)puts("PML:                    perfectly matched");
    if (isfinite(self->points_per_wavelength))
        (void)printf("points per wavelength:  %.1f\n", round_down(self->points_per_wavelength));
    else if (self->adapter != NULL)
        (void)puts("points per wavelength:  adaptive; these figures are of the first mesh");
    else
        (void)puts("points per wavelength:  unknown, since no time factor gives a frequency");
}

/* The case is valid whether or not its picture can be written. */
static void draw_section(const problem *input, const command_line *line) {
    job *const owner = input->job;
    raster image;
    const dge_status status = section_sample(input, &image);
    if (!job_writes(owner))
        return;
    const char *path =
        job_format(owner, "%s-section.png", default_folder(owner, line->operands[0]));
    if (line->out != NULL) {
        (void)mkdir(line->out, 0777);
        path = job_format(owner, "%s/%s", line->out, path);
    }
    if (plot_is_foreign(path))
        job_warn(owner,
                 "no section is drawn, since it would replace %s, which this program did not draw; "
                 "move that, or give --out",
                 path);
    else if (status != DGE_OK || section_draw(input, &image, path) != DGE_OK)
        job_warn(owner, "no section is drawn: %s", job_error(owner));
    else if (access(path, F_OK) == 0)
        (void)printf("section:                %s\n", path);
}

static dge_status print_local_steps(const simulation *self) {
    const problem *const input = &self->problem;
    int64_t cell = 0;
    double gain = 0, found[5] = {0}; /* the cell's label, diameter and centre */
    int own = 0;
    TRY(dge_form_find_local_gain(input->form, &cell, &gain));
    if (cell >= 0)
        TRY(dge_mesh_get_cell_origin(input->mesh, cell, NULL, &own));
    if (own) {
        found[0] = (double)dge_mesh_cell_label(input->mesh, cell);
        TRY(dge_mesh_get_cell(input->mesh, cell, NULL, &found[2], &found[1]));
    }
    TRY(dge_context_agree_on_sums(input->job->context, LENGTH(found), found));
    (void)printf("limiting cell:          %.0f, %.3g across, at (", found[0], found[1]);
    for (int i = 0; i < input->dimension; i++)
        (void)printf("%.6g%s", found[2 + i], i + 1 < input->dimension ? ", " : ")\n");
    if (gain > 1)
        (void)printf("local steps:            up to %.1f times less work than leapfrog\n", gain);
    else
        (void)puts("local steps:            no gain");
    for (int level = 0; level < self->levels.count; level++)
        (void)printf("%s%.0f%s", level == 0 ? "cells in each level:    " : "",
                     self->levels.cells[level], level + 1 < self->levels.count ? ", " : "\n");
    return DGE_OK;
}

static void print_moment(const problem *input, const char *label, double moment) {
    if (input->dimension == 3)
        (void)printf("%-23s %.4g N m, magnitude %.2f\n", label, moment,
                     dge_magnitude_of_moment(moment));
    else
        (void)printf("%-23s %.4g N m per metre\n", label, moment);
}

static void print_moments(const problem *input) {
    enum { MOST_LINES = 8 };
    double total = 0;
    for (const source_moment *at = input->moments; at < input->moments + input->moment_count;
         at++) {
        total += at->moment;
        if (input->moment_count <= MOST_LINES)
            print_moment(input,
                         job_format(input->job, "moment of source %" PRId64 ":", at->source + 1),
                         at->moment);
    }
    if (input->moment_count > 1)
        print_moment(input, "total moment:", total);
}

static const char *describe_shot(const simulation *self) {
    job *const owner = self->job;
    const problem *const input = &self->problem;
    const char *text = "valid";
    if (self->integrator != NULL && !steps_vary(&input->time))
        text =
            job_format(owner, "%.0f steps of %s",
                       ceil(input->time.end / dge_integrator_step_length(self->integrator) - 1e-9),
                       dge_scheme_name(dge_integrator_scheme(self->integrator)));
    if (isfinite(self->points_per_wavelength))
        text = job_format(owner, "%s, %.1f points per wavelength", text,
                          round_down(self->points_per_wavelength));
    return job_format(owner, "%-23s %s", job_format(owner, "%s:", input->shot->folder), text);
}

/* Gives a line for each shot, and leaves the last one prepared. */
static dge_status prepare_shots(const simulation *whole, simulation *last, const char **lines) {
    job *const owner = whole->job;
    for (int64_t i = 0; i < whole->problem.shot_count; i++) {
        if (i > 0)
            job_end_scope(owner);
        job_begin_scope(owner);
        TRY(simulation_take_shot(whole, i, last));
        TRY(simulation_prepare(last, NULL));
        owner->in_scope = false;
        lines[i] = describe_shot(last);
        owner->in_scope = true;
    }
    return DGE_OK;
}

dge_status command_check(job *owner, const command_line *line) {
    const node *root;
    simulation whole;
    TRY(node_load(owner, line->operands[0], &root));
    TRY(simulation_read(root, &whole));
    const int64_t shots = whole.problem.shot_count;
    const char **const lines = NEW(owner, const char *, shots);
    simulation self = whole;
    TRY(shots > 0 ? prepare_shots(&whole, &self, lines) : simulation_prepare(&self, NULL));
    const problem *const input = &self.problem;
    (void)printf("case:                   valid, %s, %dD\n", case_kind(input), input->dimension);
    (void)printf("cells:                  %" PRId64 "\n", dge_mesh_whole_cell_count(input->mesh));
    if (input->ground_frequency > 0)
        (void)printf("made for frequencies:   up to %.4g\n", input->ground_frequency);
    (void)printf("unknowns:               %" PRId64 "\n", input->unknowns);
    (void)printf("receivers:              %" PRId64 "\n", input->receivers.count);
    for (int64_t i = 0; i < shots; i++)
        (void)puts(lines[i]);
    if (shots > 0)
        (void)printf("shots:                  %" PRId64 "; what follows is of the last\n", shots);
    print_moments(input);
    if (self.integrator != NULL)
        print_time(&self);
    if (self.integrator != NULL && self.adapter == NULL &&
        !dge_scheme_is_implicit(input->time.scheme))
        TRY(print_local_steps(&self));
    if (dge_solver_linear_solver(self.solver) == DGE_LINEAR_SOLVER_DIRECT)
        (void)puts("solver:                 direct");
    else if (dge_solver_linear_solver(self.solver) == DGE_LINEAR_SOLVER_ITERATIVE)
        (void)printf("solver:                 iterative, %" PRId64 " iterations\n",
                     dge_solver_iteration_count(self.solver) - self.earlier_iterations);
    if (case_is_harmonic(input)) {
        (void)printf("frequencies:            %" PRId64 "\n", input->harmonic.count);
        (void)printf("points per wavelength:  %.1f\n", round_down(self.points_per_wavelength));
    }
    if (case_has_modes(input))
        (void)printf("modes:                  %" PRId64 ", with frequencies from %.6g to %.6g\n",
                     input->modes.count, self.frequencies[0],
                     self.frequencies[input->modes.count - 1]);
    (void)printf("kernel:                 %s\n", self.kernel);
    (void)printf("memory:                 %.0f MB\n", ceil(peak_megabytes(owner)));
    if (input->output.pictures)
        draw_section(input, line);
    return DGE_OK;
}
