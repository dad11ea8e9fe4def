/* A picture of the model before it runs: the S speed and the cells, in a vertical plane. */
#ifndef DRIVER_SECTION_H
#define DRIVER_SECTION_H

#include "case/case.h"
#include "output/raster.h"

/* In 3D the plane passes through the first point source. Only the first rank need call this. */
/* All ranks take part in the first. */
dge_status section_sample(const problem *input, raster *image);
dge_status section_draw(const problem *input, const raster *image, const char *path);

#endif
