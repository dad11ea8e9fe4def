/* The experiments on polygons and polyhedra, and what they share. */
#ifndef DRIVER_POLYTOPIC_H
#define DRIVER_POLYTOPIC_H

#include "papers/sheet.h"
#include "papers/trial.h"

dge_status polytopic_h_convergence(study *self);

typedef enum grid { GRID_REGULAR, GRID_DISTORTED, GRID_COUNT } grid;

extern const char *const grid_names[GRID_COUNT];

/* A held Voronoi mesh of the unit square or cube. Only a square can be distorted. */
dge_status create_grid(study *owner, int dimension, grid kind, int cells, dge_mesh **mesh);

typedef struct benchmark {
    double unknowns, step, l2, energy;
} benchmark;

/* The errors at the final time of the problem of section 6.1, or of its like in 3D. */
dge_status run_benchmark(study *owner, dge_mesh *mesh, const method *how, double step, double end,
                         benchmark *result);

#endif
