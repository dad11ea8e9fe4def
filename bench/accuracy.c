/* The time that each explicit scheme needs for a seismogram of a given misfit, thirty S wavelengths
 * from a point force. The reference has a higher degree and a shorter step. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "bench.h"

enum { ROWS = 721, REFERENCE_DEGREE = 10 };
static const double TARGET = 1e-3, INTERVAL = 0.05;

typedef struct trace {
    double values[2 * ROWS], step, seconds;
} trace;

static dge_status create_strip(int size, simulation *run) {
    const double from[] = {0, 0}, to[] = {40, 10}, source[] = {5.1, 4.7}, force[] = {0.6, 0.8};
    const int64_t cells[] = {size, (size + 3) / 4};
    TRY(dge_mesh_create_box(run->context, 2, from, to, cells, DGE_BOX_TENSOR, &run->mesh));
    TRY(dge_material_create_speeds(run->context, 1, sqrt(3), 1, &run->material));
    TRY(dge_signal_create_ricker(run->context, 1, 1.5, &run->signal));
    TRY(dge_model_create(run->mesh, &run->model));
    TRY(dge_model_set_material(run->model, NULL, run->material));
    TRY(dge_model_set_fixed(run->model, NULL, DGE_COMPONENT_ALL, NULL));
    return dge_model_add_force(run->model, source, force, run->signal);
}

/* A step of 0 in `result` is automatic. The time includes the set-up. */
static dge_status record(const simulation *body, dge_scheme scheme, int degree, trace *result) {
    const double station[] = {35.1, 5.6}, start = now();
    simulation run = {0};
    dge_probe *probe = NULL;
    const bool failed = dge_space_create(body->mesh, DGE_FAMILY_SPECTRAL, degree, &run.space) ||
                        dge_form_create(run.space, body->model, &run.form) ||
                        dge_integrator_create(run.form, scheme, &run.integrator) ||
                        dge_integrator_set_step_length(run.integrator, result->step) ||
                        dge_probe_create(run.space, 1, station, &probe) ||
                        dge_recorder_create(run.integrator, probe, DGE_QUANTITY_DISPLACEMENT,
                                            INTERVAL, &run.recorder) ||
                        dge_integrator_advance(run.integrator, (ROWS - 1) * INTERVAL);
    result->seconds = now() - start;
    result->step = dge_integrator_step_length(run.integrator);
    if (!failed)
        memcpy(result->values, dge_recorder_values(run.recorder), sizeof result->values);
    dge_probe_destroy(probe);
    destroy_simulation(&run);
    return failed ? DGE_ERROR_NUMERIC : DGE_OK;
}

static double find_misfit(const trace *got, const trace *wanted) {
    double difference = 0, peak = 0;
    for (int i = 0; i < 2 * ROWS; i++) {
        difference = fmax(difference, fabs(got->values[i] - wanted->values[i]));
        peak = fmax(peak, fabs(wanted->values[i]));
    }
    return difference / peak;
}

dge_status measure_accuracy(const problem *task, const settings *options, simulation *run) {
    enum { MOST_TRIES = 4 };
    TRY(create_strip(options->size, run));
    trace reference = {.step = 0.003};
    TRY(record(run, DGE_SCHEME_LEAPFROG4, REFERENCE_DEGREE, &reference));
    for (int order = 2; order <= 4; order += 2) {
        trace result = {0};
        double misfit = INFINITY;
        for (int attempt = 0; attempt < MOST_TRIES && misfit > TARGET; attempt++) {
            result.step *= 0.97 * pow(TARGET / misfit, 1.0 / order);
            TRY(record(run, order == 2 ? DGE_SCHEME_LEAPFROG : DGE_SCHEME_LEAPFROG4,
                       options->degree, &result));
            misfit = find_misfit(&result, &reference);
        }
        printf("%-12s %-10s misfit %.1e with the step %.5f, in %.2f s\n", task->name,
               order == 2 ? "leapfrog" : "leapfrog4", misfit, result.step, result.seconds);
    }
    return DGE_OK;
}
