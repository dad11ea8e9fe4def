/* What single precision costs in a long run. A pulse rings in a closed body that nothing damps, and
 * the same steps are taken in both precisions. */
#include <math.h>
#include <stdio.h>

#include "bench.h"

enum { STEPS = 100000, FIRST_STEPS = 1000 };

typedef struct twin {
    dge_integrator *integrator;
    dge_recorder *recorder;
} twin;

static dge_status start(const simulation *body, dge_scheme scheme, dge_precision precision,
                        double step, twin *self) {
    dge_probe *probe = NULL;
    TRY(dge_integrator_create(body->form, scheme, &self->integrator));
    TRY(dge_integrator_set_precision(self->integrator, precision));
    TRY(dge_integrator_set_step_length(self->integrator, step));
    TRY(dge_probe_create(body->space, 1, (double[]){0.3, 0.7, 0.9}, &probe));
    const dge_status status =
        dge_recorder_create(self->integrator, probe, DGE_QUANTITY_VELOCITY, 0, &self->recorder);
    dge_probe_destroy(probe);
    TRY(status);
    return dge_integrator_start(self->integrator);
}

/* The largest difference so far, over the peak. */
static double find_misfit(const twin *pair) {
    const double *const wanted = dge_recorder_values(pair[0].recorder);
    const double *const got = dge_recorder_values(pair[1].recorder);
    double difference = 0, peak = 0;
    for (int64_t i = 0; i < 3 * dge_recorder_row_count(pair[0].recorder); i++) {
        difference = fmax(difference, fabs(got[i] - wanted[i]));
        peak = fmax(peak, fabs(wanted[i]));
    }
    return difference / peak;
}

static dge_status compare(const problem *task, const simulation *body, dge_scheme scheme,
                          twin *pair) {
    TRY(start(body, scheme, DGE_PRECISION_DOUBLE, 0, &pair[0]));
    const double step = dge_integrator_step_length(pair[0].integrator);
    TRY(start(body, scheme, DGE_PRECISION_SINGLE, step, &pair[1]));
    printf("%-12s %-10s", task->name, dge_scheme_name(scheme));
    double energy = 0, first_energy = 0; /* once the pulse is over */
    for (int steps = FIRST_STEPS; steps <= STEPS; steps *= 10) {
        for (int k = 0; k < 2; k++)
            TRY(dge_integrator_advance(pair[k].integrator, steps * step));
        TRY(dge_integrator_measure_energy(pair[1].integrator, &energy));
        if (steps == FIRST_STEPS)
            first_energy = energy;
        printf(" misfit %.1e after %d steps;", find_misfit(pair), steps);
    }
    printf(" the energy changes by %.0e\n", energy / first_energy - 1);
    return DGE_OK;
}

dge_status measure_round_off(const problem *task, const settings *options, simulation *run) {
    TRY(create_simulation(task, options, run));
    for (dge_scheme scheme = DGE_SCHEME_LEAPFROG; scheme <= DGE_SCHEME_LEAPFROG4; scheme++) {
        twin pair[2] = {0};
        const dge_status status = compare(task, run, scheme, pair);
        for (int k = 0; k < 2; k++) {
            dge_recorder_destroy(pair[k].recorder);
            dge_integrator_destroy(pair[k].integrator);
        }
        TRY(status);
    }
    return DGE_OK;
}
