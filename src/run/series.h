/* The snapshots of a run, and the collection that lists them for ParaView. */
#ifndef DRIVER_SERIES_H
#define DRIVER_SERIES_H

#include "output/folder.h"
#include "run/simulation.h"

typedef struct series {
    const simulation *run;
    const char **paths, *collection;
    int64_t written, listed;
    dge_snapshot *snapshot;
    dge_snapshot *catalogue;           /* lists the files, and outlasts any change of mesh */
    const dge_space *space;            /* of the fields, which keep it alive */
    dge_field *fields[QUANTITY_COUNT]; /* by quantity */
} series;

dge_status series_reserve(const simulation *run, folder *out, series *self);

/* When the next snapshot is due; infinite after the last. */
double series_next_time(const series *self);

/* Writes the next snapshot from the present state. */
dge_status series_write(series *self);

/* The same from the fields as they are. A harmonic case adds its own. */
dge_status series_write_at(series *self, double time);

/* Counts the first snapshots as written, by the run before a checkpoint. */
dge_status series_skip(series *self, int64_t count);

/* Brings the collection up to date. */
dge_status series_flush(series *self);

/* The path of a snapshot that an earlier run wrote, on any number of ranks. Keeps its pieces. */
const char *series_adopt(series *self, folder *out, int64_t index);

#endif
