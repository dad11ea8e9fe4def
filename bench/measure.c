/* An update is one unknown advanced by one whole time step. */
#include <math.h>
#include <stdio.h>
#include <string.h>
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

void print_heading(const limits *machine) {
    printf("One core reaches %.0f GFlop/s and %.0f GB/s.\n", 1e-9 * machine->operations,
           1e-9 * machine->bytes);
    printf("%-12s %9s  %-22s %11s %10s %9s %13s %8s %8s\n", "problem", "unknowns", "kernel",
           "M updates/s", "arithmetic", "bandwidth", "bytes/unknown", "set-up s", "in steps");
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

dge_status measure_steps(const problem *task, const settings *options, simulation *run) {
    TRY(create_simulation(task, options, run));
    const double setup = now() - run->start;

    double step = 0;
    int64_t unknowns = 0;
    const char *kernel = NULL;
    TRY(time_one_step(run->integrator, options, &step));
    TRY(dge_space_get_unknown_count(run->space, &unknowns));
    TRY(dge_form_get_kernel(run->form, &kernel));
    char shares[32] = "-"; /* the count knows nothing of dense blocks */
    const limits work = count_work(task, run, options->degree, unknowns);
    const double per_cent = 100 / (step * options->threads);
    if (strstr(kernel, "blocks") == NULL)
        (void)snprintf(shares, sizeof shares, "%.0f%% %8.0f%%",
                       per_cent * work.operations / options->machine.operations,
                       per_cent * work.bytes / options->machine.bytes);
    printf("%-12s %9lld  %-22s %11.1f %20s %13.1f %8.2f %8.0f\n", task->name, (long long)unknowns,
           kernel, 1e-6 * (double)unknowns / step, shares, peak_resident_bytes() / (double)unknowns,
           setup, setup / step);
    return task->baseline && !options->no_matrix ? print_baseline(run->form, options, step)
                                                 : DGE_OK;
}

dge_status measure(const problem *task, settings options) {
    options.size = options.size > 0 ? options.size : task->size;
    options.degree = options.degree > 0 ? options.degree : task->degree;
    simulation run = {0};
    dge_status status = dge_context_create(&run.context);
    if (status == DGE_OK)
        status = dge_context_set_thread_count(run.context, options.threads);
    if (status == DGE_OK)
        status = task->measure(task, &options, &run);
    if (status != DGE_OK)
        fprintf(stderr, "%s: %s\n", task->name,
                run.context != NULL ? dge_context_error(run.context) : dge_status_text(status));
    destroy_simulation(&run);
    return status;
}
