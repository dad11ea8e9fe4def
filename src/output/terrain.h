/* A model's top surface, and values on it as a map with shaded relief and contours of height. */
#ifndef DRIVER_TERRAIN_H
#define DRIVER_TERRAIN_H

#include "output/plot.h"

typedef struct terrain {
    job *job;
    int dimension;
    int64_t point_count, facet_count;
    double *points;
    int64_t *corners;
    double low[3], high[3];
    double contour_interval; /* 0 for flat ground */
} terrain;

dge_status terrain_create(job *owner, const dge_surface *surface, int dimension, terrain *self);

/* Plots one value for each point of a 3D terrain, on so many pixels. It sets the ranges and the
 * palette, and leaves the margins and the marks to the caller. */
void terrain_plot(const terrain *self, const double *values, const int size[2], bool contours,
                  plot *picture);

#endif
