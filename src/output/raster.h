/* A plane through a mesh as a grid of pixels, and the picture of a field's size on it. */
#ifndef DRIVER_RASTER_H
#define DRIVER_RASTER_H

#include "output/plot.h"

typedef struct raster {
    job *job;
    dge_mesh *mesh;
    dge_space *space;
    int dimension;
    int axes[2];  /* across and up: x and y in 2D, x and z in 3D */
    double slice; /* the y of the plane in 3D */
    double low[2], high[2];
    int size[2];
    double aspect;        /* height over width in the picture */
    float *pixels;        /* by rows from the bottom; NaN outside the mesh */
    unsigned char *shade; /* how much each is darkened, up to 255; or NULL */
} raster;

/* About `pixel_count` pixels, or for 0 those of the picture. In 3D the plane passes through
 * `point`, or the middle for NULL. */
dge_status raster_create(job *owner, dge_mesh *mesh, dge_space *space, const double *point,
                         double pixel_count, raster *self);

/* The point in the middle of a pixel. */
void raster_place_pixel(const raster *self, int64_t pixel, double *point);

/* Sets the pixels to the length of a field's vector. */
dge_status raster_sample(raster *self, const dge_field *field, dge_quantity quantity);

/* The value that this share of the pixels in the mesh do not exceed. */
double raster_quantile(const raster *self, double share);

/* Starts a picture of the right shape. Titles and marks go between these two calls. */
dge_status raster_begin_plot(const raster *self, const char *path, const char *label,
                             plot *picture);
dge_status raster_end_plot(const raster *self, plot *picture);

#endif
