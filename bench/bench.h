/* The benchmark program: problems, and what is measured on each. */
#ifndef BENCH_H
#define BENCH_H

#include <stdbool.h>

#include "dgelastic.h"

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const dge_status failure_ = (call);                                                        \
        if (failure_ != DGE_OK)                                                                    \
            return failure_;                                                                       \
    } while (0)

/* A size or degree of 0 stands for the problem's own. */
typedef struct settings {
    int threads, degree, size, repeats, steps;
} settings;

typedef struct simulation {
    dge_context *context;
    dge_mesh *mesh;
    dge_material *material;
    dge_signal *signal;
    dge_model *model;
    dge_space *space;
    dge_form *form;
    dge_integrator *integrator;
    double start; /* of the set-up */
} simulation;

/* Every problem fills the unit square or cube. */
typedef struct problem {
    const char *name, *summary;
    int dimension, size, degree;
    dge_status (*create_mesh)(dge_context *context, int dimension, int size, dge_mesh **mesh);
    dge_status (*create_space)(dge_mesh *mesh, int degree, dge_space **space);
} problem;

extern const problem problems[];
extern const int problem_count;

/* Goes from a context to a started integrator. Destroy the simulation even after a failure. */
dge_status create_simulation(const problem *task, const settings *options, simulation *run);
void destroy_simulation(simulation *run);

/* Whether a problem is measured against a stored matrix. */
bool has_baseline(const problem *task);

/* In seconds. */
double now(void);

/* One product with K as a CSR matrix, and its relative difference from the kernel's. */
typedef struct baseline {
    double seconds, bytes, difference;
} baseline;
dge_status measure_csr(dge_form *form, int repeats, baseline *result);

double peak_resident_bytes(void);

/* A problem in a mixed space is one time-harmonic solve, and prints a row of its own kind. */
bool is_harmonic(const problem *task);
dge_status measure_harmonic(const problem *task, const settings *options, simulation *run);

void print_heading(void);

/* Prints one row, or the cause of a failure. The memory is the peak of the whole process. */
dge_status measure(const problem *task, const settings *options);

#endif
