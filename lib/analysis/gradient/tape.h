/* The forward fields, for an adjoint that needs them in reverse.
 *
 * The levels are cut into segments, and the tape holds one of those. The run itself leaves the last
 * one there. Each earlier one is computed again from a saved state, and the states are placed by
 * the binomial rule (Griewank and Walther, "Algorithm 799: revolve"). */
#ifndef DGI_TAPE_H
#define DGI_TAPE_H

#include "analysis/gradient/reel.h"
#include "time/state.h"

typedef enum dgi_taped {
    DGI_TAPED_U,
    DGI_TAPED_VELOCITY,     /* of S u, half a step earlier, if S and the inertia do not commute */
    DGI_TAPED_ACCELERATION, /* before leapfrog4's correction, in the step that follows */
    DGI_TAPED_KINDS
} dgi_taped;

typedef struct dgi_tape_stop {
    int64_t segment;
    dgi_state *state; /* at its first level */
} dgi_tape_stop;

typedef struct dgi_tape {
    dgi_handle handle;
    dge_integrator *integrator;
    int64_t last;                    /* the level at which the run ends */
    int64_t stride;                  /* between the rows of a field */
    double *fields[DGI_TAPED_KINDS]; /* NULL if not needed; rows go by the adjoint's level */
    double used, unlimited;          /* bytes */
    int64_t repeated_steps;
    dgi_reel *reel; /* that holds the fields */

    int64_t length, segment_count; /* the segments count forward in time */
    int64_t segment;               /* that the tape holds or is taking; -1 after a failure */
    int64_t level;                 /* the last that was taken */
    int64_t stop_count, depth;     /* `stops` is a stack */
    dgi_tape_stop *stops;
    dgi_state *at_end;
    double *load_sizes; /* by level, to tell whether a step is repeated truly */
} dgi_tape;

/* For an integrator that is ready for its first step, and must outlive the tape. */
dge_status dgi_tape_create(dge_integrator *integrator, double budget, dgi_tape **tape);

/* Takes what it needs of the level that the run has reached, unless it has done so. */
dge_status dgi_tape_follow(dgi_tape *self);

/* Gives the offset in each field of the block that begins at this level of the adjoint. Rows from
 * before the start are zero. The integrator is at its end, and is left there. */
dge_status dgi_tape_seek(dgi_tape *self, int64_t adjoint_level, int64_t *offset);

#endif
