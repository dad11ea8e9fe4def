/* Time-DG against leap-frog under a load that is slow beside the stable step: a cube, fixed below,
 * is sheared on top by one smooth pulse that lasts 1,000 crossings of an S wave. */
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "bench.h"

enum { SLABS = 40 };
static const double DURATION = 1000;

static dge_status run_scheme(simulation *run, dge_scheme scheme, dge_field *u) {
    const clock_t start = clock();
    dge_integrator_destroy(run->integrator);
    run->integrator = NULL;
    TRY(dge_integrator_create(run->form, scheme, &run->integrator));
    if (scheme == DGE_SCHEME_DG) {
        TRY(dge_integrator_set_step_length(run->integrator, DURATION / SLABS));
        TRY(dge_integrator_set_linear_solver(run->integrator, DGE_LINEAR_SOLVER_ITERATIVE));
    }
    TRY(dge_integrator_advance(run->integrator, DURATION / 2));
    TRY(dge_integrator_get_field(run->integrator, u));
    TRY(dge_integrator_advance(run->integrator, DURATION));
    printf("%-12s %-9s %7lld steps in %.1f s of CPU\n", "", dge_scheme_name(scheme),
           (long long)dge_integrator_step_count(run->integrator),
           (double)(clock() - start) / CLOCKS_PER_SEC);
    return DGE_OK;
}

static dge_status compare(simulation *run, dge_field *const fields[2]) {
    TRY(run_scheme(run, DGE_SCHEME_LEAPFROG, fields[0]));
    TRY(run_scheme(run, DGE_SCHEME_DG, fields[1]));
    const double *const wanted = dge_field_coefficients(fields[0]);
    double peak = 0, difference = 0;
    for (int64_t i = 0; i < dge_field_size(fields[0]); i++) {
        peak = fmax(peak, fabs(wanted[i]));
        difference = fmax(difference, fabs(dge_field_coefficients(fields[1])[i] - wanted[i]));
    }
    printf("%-12s at the pulse's peak the displacements differ by %.0e\n", "", difference / peak);
    return DGE_OK;
}

dge_status measure_slow_load(const problem *task, const settings *options, simulation *run) {
    TRY(dge_signal_create_ricker(run->context, 3 / DURATION, DURATION / 2, &run->signal));
    TRY(create_sheared_body(task, options, run));
    dge_field *fields[2] = {NULL};
    dge_status status = DGE_OK;
    for (int k = 0; k < 2 && status == DGE_OK; k++)
        status = dge_field_create(run->space, DGE_QUANTITY_DISPLACEMENT, &fields[k]);
    printf("%-12s %9lld\n", task->name, (long long)dge_field_size(fields[0]));
    if (status == DGE_OK)
        status = compare(run, fields);
    for (int k = 0; k < 2; k++)
        dge_field_destroy(fields[k]);
    return status;
}
