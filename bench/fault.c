/* A finite fault, read from an SRF file, against the same problem without it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "bench.h"

enum { ALONG = 400, DOWN = 250, SAMPLES = 40 };

/* It dips across the unit cube. Each subfault has a history of its own, and all slip from the first
 * step to the last, which is the worst case. */
static void write_fault(FILE *file) {
    fprintf(file, "2.0\nPOINTS %d\n", ALONG * DOWN);
    for (int down = 0; down < DOWN; down++)
        for (int along = 0; along < ALONG; along++) {
            const double a = (along + 0.5) / ALONG, d = (down + 0.5) / DOWN;
            const double chance = fmod((down * ALONG + along) * 0.6180339887, 1);
            double rates[SAMPLES], slip = 0;
            for (int k = 0; k < SAMPLES; k++) {
                rates[k] = pow(sin(M_PI * pow((double)k / SAMPLES, 0.7 + 0.5 * chance)), 2);
                slip += 0.025 * rates[k];
            }
            fprintf(file, "%.6f %.6f %.6e 10 60 0.1 %.4f 0.025 -1 -1\n%.0f %.4f %d 0 0 0 0\n",
                    0.2 + 0.15 * a + 0.45 * d, 0.12 + 0.85 * a - 0.08 * d, 1e-3 * (0.05 + 0.8 * d),
                    -0.02 * chance, 70 + 40 * chance, slip, SAMPLES);
            for (int k = 0; k < SAMPLES; k++)
                fprintf(file, "%13.5e%s", rates[k], k % 6 == 5 || k + 1 == SAMPLES ? "\n" : "");
        }
}

static dge_status create_with_fault(const problem *task, const settings *options, simulation *run) {
    char path[] = "/tmp/dgelastic-fault-XXXXXX";
    const int descriptor = mkstemp(path);
    FILE *const file = descriptor >= 0 ? fdopen(descriptor, "w") : NULL;
    if (file == NULL)
        return DGE_ERROR_FILE;
    write_fault(file);
    run->fault_file = path;
    const dge_status status =
        fclose(file) == 0 ? create_simulation(task, options, run) : DGE_ERROR_FILE;
    run->fault_file = NULL;
    (void)unlink(path);
    return status;
}

static dge_status compare(const problem *task, const settings *options, simulation runs[2]) {
    double setups[2], steps[2] = {(double)INFINITY, (double)INFINITY};
    for (int k = 0; k < 2; k++) {
        TRY((k == 0 ? create_simulation : create_with_fault)(task, options, &runs[k]));
        setups[k] = now() - runs[k].start;
    }
    /* They take turns step by step, so that a busy moment of the machine slows both. */
    for (int repeat = 0; repeat < options->repeats; repeat++) {
        double means[2] = {0};
        for (int turn = 0; turn < 2 * options->steps; turn++) {
            const double start = now();
            TRY(dge_integrator_step(runs[turn % 2].integrator));
            means[turn % 2] += (now() - start) / options->steps;
        }
        if (means[0] + means[1] < steps[0] + steps[1])
            steps[0] = means[0], steps[1] = means[1];
    }
    printf("%-12s %d subfaults add %.0f%% to a step of %.1f ms, and %.2f s to a set-up of %.2f s\n",
           task->name, ALONG * DOWN, 100 * (steps[1] / steps[0] - 1), 1e3 * steps[0],
           setups[1] - setups[0], setups[0]);
    return DGE_OK;
}

dge_status measure_fault(const problem *task, const settings *options, simulation *run) {
    simulation runs[2] = {{.context = run->context}, {.context = run->context}};
    const dge_status status = compare(task, options, runs);
    for (int k = 0; k < 2; k++) {
        runs[k].context = NULL;
        destroy_simulation(&runs[k]);
    }
    return status;
}
