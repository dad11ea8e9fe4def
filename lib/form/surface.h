#ifndef DGI_SURFACE_H
#define DGI_SURFACE_H

#include "base/handle.h"

typedef struct dgi_surface_values {
    char *name;
    double *values;
} dgi_surface_values;

struct dge_surface {
    dgi_handle handle;
    int dimension;
    int64_t point_count, facet_count, array_count;
    double (*points)[3];
    int64_t *corners; /* as many for each facet as the dimension */
    dgi_surface_values *arrays;
};

#endif
