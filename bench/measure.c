/* An update is one unknown advanced by one whole time step. */
#include <math.h>
#include <stdio.h>
#include <sys/resource.h>
#include <time.h>

#include "bench.h"

double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

double peak_resident_bytes(void) {
    struct rusage usage;
    return getrusage(RUSAGE_SELF, &usage) == 0 ? 1024.0 * (double)usage.ru_maxrss : (double)NAN;
}

static dge_status time_one_step(dge_integrator *integrator, const settings *options, double *best) {
    *best = (double)INFINITY;
    for (int repeat = 0; repeat < options->repeats; repeat++) {
        const double start = now();
        for (int step = 0; step < options->steps; step++)
            TRY(dge_integrator_step(integrator));
        *best = fmin(*best, (now() - start) / options->steps);
    }
    return DGE_OK;
}

void print_heading(void) {
    printf("%-12s %10s  %-18s %7s %9s %12s %12s %13s\n", "problem", "unknowns", "kernel", "threads",
           "set-up s", "set-up steps", "M updates/s", "bytes/unknown");
}

/* A whole step against the product alone, and the whole process against the matrix alone. */
static dge_status print_baseline(dge_form *form, const settings *options, double step) {
    const double peak = peak_resident_bytes();
    baseline csr = {0};
    TRY(measure_csr(form, options->repeats, &csr));
    printf("%-12s %.1f times the speed of CSR on one thread (%.1f GB/s), in %.3f of its memory; "
           "products differ by %.0e\n",
           "", csr.seconds / step, 1e-9 * csr.bytes / csr.seconds, peak / csr.bytes,
           csr.difference);
    return DGE_OK;
}

static dge_status run_and_print(const problem *task, const settings *options, simulation *run) {
    TRY(create_simulation(task, options, run));
    const double setup = now() - run->start;

    double step = 0;
    int64_t unknowns = 0;
    const char *kernel = NULL;
    TRY(time_one_step(run->integrator, options, &step));
    TRY(dge_space_count_unknowns(run->space, &unknowns));
    TRY(dge_form_find_kernel(run->form, &kernel));
    printf("%-12s %10lld  %-18s %7d %9.2f %12.0f %12.1f %13.1f\n", task->name, (long long)unknowns,
           kernel, dge_context_threads(run->context), setup, setup / step,
           1e-6 * (double)unknowns / step, peak_resident_bytes() / (double)unknowns);
    return has_baseline(task) ? print_baseline(run->form, options, step) : DGE_OK;
}

dge_status measure(const problem *task, const settings *options) {
    simulation run = {0};
    dge_status status = dge_context_create(&run.context);
    if (status == DGE_OK)
        status = (is_harmonic(task) ? measure_harmonic : run_and_print)(task, options, &run);
    if (status != DGE_OK)
        fprintf(stderr, "%s: %s\n", task->name,
                run.context != NULL ? dge_context_error(run.context) : dge_status_text(status));
    destroy_simulation(&run);
    return status;
}
