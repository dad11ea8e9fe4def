/* What a host pays for coupling, in steps of the run. */
#include <math.h>
#include <stdio.h>

#include "bench.h"

static dge_status time_steps(const settings *options, dge_integrator *run, double *seconds) {
    *seconds = (double)INFINITY;
    for (int repeat = 0; repeat < options->repeats; repeat++) {
        const double start = now();
        for (int k = 0; k < options->steps; k++)
            TRY(dge_integrator_step(run));
        *seconds = fmin(*seconds, (now() - start) / options->steps);
    }
    return DGE_OK;
}

static dge_status time_copy(const settings *options, dge_status (*copy)(dge_checkpoint *),
                            dge_checkpoint *checkpoint, double *seconds) {
    *seconds = (double)INFINITY;
    for (int repeat = 0; repeat < options->repeats; repeat++) {
        const double start = now();
        TRY(copy(checkpoint));
        *seconds = fmin(*seconds, now() - start);
    }
    return DGE_OK;
}

static dge_status measure_with(const problem *task, const settings *options, simulation *run,
                               dge_checkpoint *checkpoint) {
    double plain = 0, recording = 0, save = 0, restore = 0, values[6];
    TRY(dge_checkpoint_save(checkpoint));
    TRY(time_copy(options, dge_checkpoint_save, checkpoint, &save));
    TRY(time_steps(options, run->integrator, &plain));
    const double start = now();
    TRY(dge_integrator_measure_reaction(run->integrator, "zmin", NULL, values));
    const double once = now() - start;
    TRY(time_copy(options, dge_checkpoint_restore, checkpoint, &restore));
    dge_recorder_destroy(run->recorder);
    run->recorder = NULL;
    TRY(dge_recorder_create_reaction(run->integrator, "zmin", NULL, 0, &run->recorder));
    TRY(time_steps(options, run->integrator, &recording));
    printf("%-12s %-10s in steps: saving %.2f, restoring %.2f, the base's reaction %.0f once "
           "and %.2f in each step\n",
           "coupling", task->name, save / plain, restore / plain, once / plain,
           recording / plain - 1);
    return DGE_OK;
}

dge_status measure_coupling(const problem *task, const settings *options, simulation *run) {
    dge_checkpoint *checkpoint = NULL;
    task = find_problem("lossy3d");
    TRY(create_simulation(task, options, run));
    TRY(dge_checkpoint_create(run->integrator, &checkpoint));
    const dge_status status = measure_with(task, options, run, checkpoint);
    dge_checkpoint_destroy(checkpoint);
    return status;
}
