/* One small problem that takes any combination of the features in docs/combinations.md.
 *
 * It is a column of ground, 2 wide and 6 deep, between frictionless walls. Its top is free and its
 * bottom is fixed, unless a feature opens them. */
#ifndef TESTS_COMBINATIONS_H
#define TESTS_COMBINATIONS_H

#include "support/setup.h"

/* The fluxes and the schemes are in the order of dge_flux and dge_scheme. */
typedef enum feature {
    QUADS,
    TRIANGLES,
    DISCONTINUOUS,
    MODAL,
    MIXED,

    SIP,
    NIP,
    IIP,
    LDG,
    FDG,
    ALT,

    WITH_Q,
    PML,
    PLANE_WAVE,
    DASHPOTS, /* on the top */
    VARYING,
    OPEN_BOTTOM, /* dashpots there, unless there is a PML */

    SINGLE,
    GRADIENT,
    ESTIMATE,

    LEAPFROG,
    LEAPFROG4,
    NEWMARK,
    BACKWARD_EULER,
    TIME_DG,
    AUTO,
    LOCAL_STEPS,

    STATIC,
    HARMONIC,
    MODES,
    FEATURE_COUNT
} feature;

/* A set of features has one bit for each. */
typedef uint32_t features;
#define ONLY(feature) ((features)1 << (unsigned)(feature))
#define RANGE(first, last) (2 * ONLY(last) - ONLY(first))
#define SPACES RANGE(QUADS, MIXED)
#define FLUXES RANGE(SIP, ALT)
#define PHYSICS RANGE(WITH_Q, OPEN_BOTTOM)
#define SCHEMES RANGE(LEAPFROG, LOCAL_STEPS)
#define SOLVES RANGE(STATIC, MODES)

typedef struct station {
    double point[3], direction[3];
} station;

typedef struct combination {
    features chosen; /* with one space, one flux, and one scheme or solve */
    int dimension, degree;
    double step;          /* 0 for an automatic one */
    const station *force; /* NULL for a smooth body force, or for the plane wave alone */
    const station *receiver;
} combination;

enum { MOST_VALUES = 32 };

/* The values are the receiver's displacement along its direction: a seismogram, a static value or a
 * complex amplitude. Of modes they are the lowest frequencies. */
typedef struct outcome {
    int count;
    double values[MOST_VALUES];
    dge_precision precision;
    int top_level; /* of local steps */
    double estimate;
    double density_derivative; /* of half the sum of the squared values, at fixed speeds */
} outcome;

/* Returns the status of the first call that refuses the combination. The density is 1. */
dge_status run_combination(const combination *self, outcome *result);

#endif
