/* A small case with every kind of state, and files that a test can damage. Kept until it ends. */
#ifndef TESTS_CHECKPOINTS_H
#define TESTS_CHECKPOINTS_H

#include "support/setup.h"

/* Zero gives the default. The files in tests/io/checkpoints belong to these cases. */
typedef struct variant {
    dge_scheme scheme;
    dge_family family;
    double step; /* automatic if 0 */
    bool solid, absorbing;
    dge_flux flux;
    double q;   /* of S waves; with it, the second recorder takes the stress */
    double pml; /* its thickness, at xmax */
    int more_degree;
    double more_width, more_density, more_wall, more_delay, more_sample, start;
} variant;

typedef struct small_run {
    int dimension;
    dge_space *space;
    dge_integrator *integrator;
    dge_recorder *recorders[2]; /* displacement at intervals, and velocity at every step */
    dge_checkpoint *checkpoint;
} small_run;

/* It is planned to end at t = 1, and has not started. */
small_run make_small_run(variant choices);

/* Fails unless the two have the same state, energy and rows, bit for bit. */
void assert_same_runs(const small_run *got, const small_run *wanted);

unsigned char *load_file(const char *path, size_t *size);
void store_file(const char *path, const unsigned char *bytes, size_t size);

#endif
