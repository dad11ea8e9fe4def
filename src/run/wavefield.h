/* wavefield.png: the velocity at the moment with most to see, or else a displacement. */
#ifndef DRIVER_WAVEFIELD_H
#define DRIVER_WAVEFIELD_H

#include "output/raster.h"
#include "run/simulation.h"

typedef struct wavefield {
    const simulation *run;
    const char *path; /* NULL if there is to be no picture */
    raster coarse;
    dge_field *candidate, *best;
    dge_mesh *best_mesh; /* an adaptive run may have left these two behind */
    dge_space *best_space;
    double score, time;
} wavefield;

dge_status wavefield_reserve(const simulation *run, folder *out, wavefield *self);

/* Keeps the integrator's present state if it beats those before. It costs about one step. */
dge_status wavefield_consider(wavefield *self);

dge_status wavefield_draw(const wavefield *self);

/* Adds the PML's edge, and the sources and receivers that lie in the plane. */
void wavefield_mark(const problem *input, const raster *image, plot *picture);

#endif
