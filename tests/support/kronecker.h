/* Time-DG as Antonietti, Mazzieri and Migliorini solve it: r + 1 displacements in one Kronecker
 * system, their (30), factorised whole by UMFPACK. It shares no code with the library's scheme, and
 * is both the tests' reference and the benchmark's baseline. */
#ifndef TESTS_KRONECKER_H
#define TESTS_KRONECKER_H

#include "dgelastic.h"

typedef struct slabs {
    int degree, count;
    double start, length;
} slabs;

/* Advances u and v in place. K must be regular and exportable, and fixed unknowns at rest. */
dge_status advance_by_kronecker(dge_form *form, int64_t size, slabs plan, double *u, double *v);

#endif
