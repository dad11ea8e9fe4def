/* A recorder keeps its samples of the vectors that the scheme publishes. From them it makes rows,
 * in recorder.c and reactions.c, or follows the largest motion, in extremes.c. */
#ifndef DGI_RECORDER_H
#define DGI_RECORDER_H

#include "space/probe_part.h"
#include "time/archive.h"
#include "time/oscillators.h"

typedef struct dgi_extremes {
    int64_t size;                /* the numbers for each point; 0 in a recorder of rows */
    double *numbers;             /* for each point of the part */
    dgi_oscillators oscillators; /* none for peaks */
    double step[2];              /* the ends of the step that is being looked at */
    double last_look;            /* its time; negative before the first */
} dgi_extremes;

/* Such a recorder has no probe, and a sample for each order of derivative. */
typedef struct dgi_recorded_reaction {
    int size; /* 0 in any other recorder */
    char *boundary;
    double centre[3];
    struct dgi_reaction *rows; /* for the integrator's form, once that is ready */
} dgi_recorded_reaction;

struct dge_recorder {
    dgi_handle handle;
    dge_integrator *integrator;
    dge_recorder *next;
    int64_t serial; /* among those that the integrator has had */
    int order;      /* of the derivative in time */
    double interval;
    dge_matrix *sampler, *next_sampler; /* the latter for a move that is prepared */

    /* With a Q, the stress also takes the memory fields, and `sampler` is for the unrelaxed moduli.
     */
    dgi_media *media;
    dge_matrix *memory_samplers[DGI_MAX_RANK];

    dge_probe *probe;    /* on the first mesh */
    dgi_probe_part part; /* the points that `sampler` has rows for */
    dge_quantity quantity;

    double *history; /* a ring of samples of the published vectors */
    int64_t published;
    int64_t due; /* the next row, counted from the start, or the next look within the step */
    int64_t row_count;
    double *times, *values;
    dgi_extremes extremes;
    dgi_recorded_reaction reaction;
};

dge_status dgi_check_interval(dge_context *context, double interval);

/* Completes a recorder that knows what it records, and adds it to the integrator's. */
dge_status dgi_attach_recorder(dge_recorder *self, dge_integrator *integrator, dge_matrix *sampler);

/* Makes a recorder of the acceleration that has extremes of this size in place of rows. On success
 * it takes over `pool`, which holds the oscillators. */
dge_status dgi_create_extremes_recorder(dge_integrator *integrator, dge_probe *probe,
                                        dgi_extremes extremes, dgi_pool *pool,
                                        dge_recorder **recorder);

/* The sample of vector k, from 0 to below the depth, of those that give the last step. */
static inline double *dgi_recorder_sample(const dge_recorder *self, int k) {
    const int64_t published = self->published - self->integrator->depth + k;
    return self->history + published % DGI_MAX_HISTORY * self->sampler->row_count;
}

/* Takes the looks that are due up to `time`, within the last step. */
dge_status dgi_follow_extremes(dge_recorder *self, double time);

/* For a checkpoint: the clock of the looks. */
dge_status dgi_archive_looks(dgi_archive *archive, dge_recorder *self);

/* For a recorder of a reaction: fits it to the form, adds this rank's part to a row, and moves one
 * sample through a file. */
dge_status dgi_ready_reaction(dge_recorder *self);
dge_status dgi_weigh_reaction(const dge_recorder *self, double time, double *row);
dge_status dgi_archive_reaction_sample(dgi_archive *archive, const dge_recorder *self,
                                       double *sample);

/* For time/state.h. The room for rows never shrinks, so those that were saved fit again. */
void dgi_keep_recorder(dgi_archive *archive, dge_recorder *self);

#endif
