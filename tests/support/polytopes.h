/* Meshes of polytopes, kept until the test ends, and checks of the rules on any mesh. */
#ifndef TESTS_POLYTOPES_H
#define TESTS_POLYTOPES_H

#include "mesh/geometry/rule.h"
#include "support/check.h"

/* Of the unit square or cube. */
dge_mesh *unit_voronoi(int dimension, int64_t cells, int64_t seed, int smoothing);
dge_mesh *agglomerate(const dge_mesh *fine, int64_t cells);

/* The integral of x^a y^b z^c over the mesh, or over a group of faces. */
double integrate_monomial(const dge_mesh *mesh, const int powers[3]);
double boundary_measure(const dge_mesh *mesh, const char *group);

/* Fails unless the rules of each cell and its faces obey the divergence theorem at this degree, and
 * each cell holds its own middle. If `positive`, so must it its points, with positive weights. */
void check_rules(const dge_mesh *mesh, int degree, bool positive);

#endif
