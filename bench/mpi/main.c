/* dgelastic-bench-mpi: one of the benchmark's problems on all ranks. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"
#include "dgelastic_mpi.h"
#include "launch.h"

/* Each is the largest over the ranks. */
enum {
    SETUP,
    STEP,
    BYTES,
    START_BYTES,
    HELD_CELLS,
    OWN_CELLS,
    GHOST_CELLS,
    GHOST_UNKNOWNS,
    NEIGHBOURS,
    FIGURES
};

static dge_status time_steps(simulation *run, const settings *options, double *best) {
    *best = (double)INFINITY;
    for (int repeat = 0; repeat < options->repeats; repeat++) {
        TRY(dge_context_agree_on_status(run->context, DGE_OK, NULL));
        const double start = now();
        for (int step = 0; step < options->steps; step++)
            TRY(dge_integrator_step(run->integrator));
        TRY(dge_context_agree_on_status(run->context, DGE_OK, NULL));
        *best = fmin(*best, (now() - start) / options->steps);
    }
    return DGE_OK;
}

static dge_status run_and_print(const problem *task, const settings *options, simulation *run) {
    TRY(dge_context_set_thread_count(run->context, options->threads));
    const double start_bytes = peak_resident_bytes();
    TRY(create_simulation(task, options, run));
    double figures[FIGURES] = {now() - run->start};
    int64_t unknowns = 0, counts[3] = {0};
    int neighbours = 0;
    TRY(dge_space_get_unknown_count(run->space, &unknowns));
    TRY(dge_space_get_share(run->space, &counts[0], &counts[1], &counts[2], &neighbours));
    TRY(time_steps(run, options, &figures[STEP]));
    figures[BYTES] = peak_resident_bytes() - start_bytes;
    figures[START_BYTES] = start_bytes;
    figures[HELD_CELLS] = (double)dge_mesh_cell_count(run->mesh);
    for (int i = 0; i < 3; i++)
        figures[OWN_CELLS + i] = (double)counts[i];
    figures[NEIGHBOURS] = neighbours;
    MPI_Allreduce(MPI_IN_PLACE, figures, FIGURES, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    printf("%-12s %10s %5s %7s %8s %11s %9s %9s %10s %9s %11s %14s %10s\n", "problem", "unknowns",
           "ranks", "threads", "set-up s", "M updates/s", "MB of MPI", "MB beyond", "held cells",
           "own cells", "ghost cells", "ghost unknowns", "neighbours");
    printf("%-12s %10lld %5d %7d %8.2f %11.1f %9.1f %9.1f %10.0f %9.0f %11.0f %14.0f %10.0f\n",
           task->name, (long long)unknowns, dge_context_rank_count(run->context),
           dge_context_thread_count(run->context), figures[SETUP],
           1e-6 * (double)unknowns / figures[STEP], 1e-6 * figures[START_BYTES],
           1e-6 * figures[BYTES], figures[HELD_CELLS], figures[OWN_CELLS], figures[GHOST_CELLS],
           figures[GHOST_UNKNOWNS], figures[NEIGHBOURS]);
    return DGE_OK;
}

int main(int argc, char **argv) {
    int first = 0;
    settings options = read_options(argc, argv, &first);
    const problem *const task = argc == first + 1 ? find_problem(argv[first]) : NULL;
    if (task == NULL || task->measure != measure_steps) {
        fputs("dgelastic-bench-mpi takes one problem, of those that time leap-frog steps\n",
              stderr);
        return EXIT_USAGE;
    }
    options.size = options.size > 0 ? options.size : task->size;
    options.degree = options.degree > 0 ? options.degree : task->degree;
    simulation run = {0};
    if (launch_begin(&run.context) != DGE_OK)
        return EXIT_FAILURE;
    const dge_status status =
        dge_context_agree_on_status(run.context, run_and_print(task, &options, &run), NULL);
    if (status != DGE_OK && dge_context_rank(run.context) == 0)
        fprintf(stderr, "%s: %s\n", task->name, dge_context_error(run.context));
    destroy_simulation(&run);
    return launch_end(status == DGE_OK ? EXIT_SUCCESS : EXIT_FAILURE);
}
