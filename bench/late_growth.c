/* Long runs with a PML. `size` is their number of steps. */
#include <stdio.h>

#include "bench.h"
#include "support/hard_grounds.h"

enum { PARTS = 5 };

static dge_status follow(dge_context *context, const hard_ground *ground, const settings *options,
                         ground_run *run) {
    double ratio = 0, echo = 0;
    TRY(make_ground_run(context, ground, options->degree, run));
    TRY(dge_integrator_get_pml(run->integrator, &ratio, &echo));
    printf("%-12s ratio %5.3f; velocity in each fifth of %d steps:", ground->name, ratio,
           options->size);
    for (int part = 0; part < PARTS; part++) {
        double motion = 0;
        TRY(measure_motion(run, options->size / PARTS, &motion));
        printf(" %.1e", motion);
    }
    printf("\n");
    return DGE_OK;
}

dge_status measure_late_growth(const problem *task, const settings *options, simulation *run) {
    (void)task;
    for (int k = 0; k < HARD_GROUND_COUNT; k++) {
        ground_run own = {0};
        const dge_status status = follow(run->context, &hard_grounds[k], options, &own);
        destroy_ground_run(&own);
        TRY(status);
    }
    return DGE_OK;
}
