/* Meshes of the unit square and cube, kept until the test ends. */
#ifndef TESTS_MESHES_H
#define TESTS_MESHES_H

#include "support/check.h"

dge_mesh *unit_box(int dimension, int64_t divisions, dge_box_cells cells);

/* Two halves of quadrilaterals that meet 2 to 3. It has no groups. */
dge_mesh *glued_square(void);

/* Upright cells are moved along the last axis only. */
typedef enum distortion { ALIGNED, MULTILINEAR, CURVED, UPRIGHT, UPRIGHT_CURVED } distortion;

/* Quadrilaterals or hexahedra in a random order, each randomly turned or mirrored. A smooth map
 * that keeps the box moves their nodes. They have no groups. */
dge_mesh *scrambled_box(int dimension, int divisions, distortion kind, uint64_t seed);

/* That map. `user` points to the dimension. */
dge_status bend_box(void *user, int64_t count, const double *points, const double *normals,
                    double time, double *values);

#endif
