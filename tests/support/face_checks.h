/* Checks that hold however a mesh's faces are cut, made with the library's quadrature. */
#ifndef TESTS_FACE_CHECKS_H
#define TESTS_FACE_CHECKS_H

#include "support/mesh_checks.h"

/* Fails unless each cell's faces enclose it: the integral of x_i n_j over them is its volume if
 * i = j and else 0, that of n is 0, and both cells of a face see the same points. The tolerance is
 * relative to the size of the cell. */
void check_closed_cells(const dge_mesh *mesh, double tolerance);

/* The length or area of the boundary faces in a group, or of all of them if it is NULL. */
double exposed_measure(const dge_mesh *mesh, const char *group);

#endif
