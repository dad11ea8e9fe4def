/* The largest motion on the top surface: peaks.csv, peaks.vtu and peaks.png. */
#ifndef DRIVER_PEAKS_H
#define DRIVER_PEAKS_H

#include "output/terrain.h"
#include "run/simulation.h"

enum { PEAK_QUANTITIES = DGE_QUANTITY_ACCELERATION + 1 };

typedef struct peak_files {
    const simulation *run;
    const char *table, *grid, *picture;
} peak_files;

/* Gives the simulation its surface and its recorder, if the case asks for peaks. */
dge_status peaks_prepare(simulation *run);

void peaks_reserve(const simulation *run, folder *out, peak_files *self);

/* For all ranks. */
dge_status peaks_write(const peak_files *self);

/* The picture: maps in 3D, and curves over a section in 2D. `peaks` is by quantity. */
dge_status peaks_draw(const problem *input, const char *path, const terrain *ground,
                      double *const *peaks);

/* The part of peaks_prepare() that shots can share. */
dge_status peaks_find_surface(simulation *run);

#endif
