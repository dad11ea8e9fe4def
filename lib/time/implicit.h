/* What the implicit schemes share. */
#ifndef DGI_IMPLICIT_H
#define DGI_IMPLICIT_H

#include "time/memory.h"
#include "time/systems.h"

#define DGI_IMPLICIT_PML_OBSTACLE "a layer has no energy that would keep long implicit steps stable"

/* Equal steps are counted from where they began, so that round-off does not add up. */
typedef struct dgi_clock {
    double origin, length;
    int64_t count;
} dgi_clock;

/* A step goes on from `u`, `v` and, for Newmark, the acceleration that follows them. The rest of
 * the state is the clock, and `vectors`, which serve to read the solution within the last step. */
typedef struct dgi_implicit {
    dgi_stepper base;
    dge_form *form;
    dgi_systems *systems;
    int64_t size;
    double *u, *v, *a;                    /* one after another */
    double *vectors;                      /* the integrator's `depth` of them */
    double *memory_vectors[DGI_MAX_RANK]; /* with the same weights, these give the memory fields */
    double step_start;                    /* of the last step */
    dgi_clock clock;
} dgi_implicit;

/* Fills in a new stepper, with the state at the start. Walls are differenced within `length`. */
dge_status dgi_implicit_begin(dge_integrator *integrator, double length, dgi_implicit *self);

/* Makes room for this many vectors. */
dge_status dgi_implicit_reserve(dgi_implicit *self, int depth);

/* The clock after one more step of this length, and its time. */
dgi_clock dgi_clock_next(const dgi_implicit *self, double length);
double dgi_clock_time(const dgi_clock *clock);

/* Ends a step once the state and `depth` vectors are in place. */
void dgi_implicit_finish(dgi_implicit *self, double end, int depth);

/* x.(term x) / 2, over `count` vectors. */
dge_status dgi_half_square(dge_form *form, dge_term term, int count, double *x, double *result);

/* Members of dgi_scheme. Until the first step, the vectors are u, v and a, with these weights. */
dge_status dgi_implicit_publish(dgi_stepper *base);
dge_status dgi_implicit_read(dgi_stepper *base, double time, int order, double *vector);
void dgi_implicit_read_memory(const dgi_stepper *base, double time, int r, double *field);
dge_status dgi_implicit_energy(dgi_stepper *base, double *energy);
void dgi_weigh_start(int order, double *weights);

/* The clock and `vectors`, of which a step leaves from `fewest` to `most`. */
dge_status dgi_archive_implicit(dgi_archive *archive, int fewest, int most, dgi_implicit *self);

/* For a restored stepper whose last step was of a given length. */
dge_status dgi_check_archived_clock(const dgi_archive *archive, const dgi_implicit *self);

#endif
