/* seismograms.png: the displacement at the receivers, kept in bounded memory. A few are named, and
 * many make a record section. */
#ifndef DRIVER_SEISMOGRAMS_H
#define DRIVER_SEISMOGRAMS_H

#include "run/offsets.h"
#include "run/traces.h"

typedef struct seismograms {
    const problem *input;
    const char *path;
    int count; /* of receivers shown */
    offset *shown;
    const char *axis; /* the label of a record section's offsets, or NULL */
    double spacing;   /* the mean one of those offsets */
    struct extremes *bins;
} seismograms;

void seismograms_reserve(const problem *input, folder *out, seismograms *self);

/* `displacements` is [row][receiver][component], for all receivers. */
void seismograms_add(seismograms *self, int64_t rows, const double *times,
                     const double *displacements);

/* Adds what the files hold from before a checkpoint. */
dge_status seismograms_reload(seismograms *self, const traces *files);

dge_status seismograms_draw(const seismograms *self);

#endif
