/* A static problem for which independent codes give figures: the unit square, fixed all round,
 * lambda = 2, mu = 1, and u = (sin^2(pi x) sin(2 pi y), sin(2 pi x) sin^2(pi y)). */
#ifndef TESTS_BENCHMARK_H
#define TESTS_BENCHMARK_H

#include "support/setup.h"

dge_model *benchmark_model(dge_mesh *mesh);

/* dge_functions that need no `user`. */
dge_status benchmark_displacement(void *user, int64_t count, const double *points,
                                  const double *normals, double time, double *values);
dge_status benchmark_gradient(void *user, int64_t count, const double *points,
                              const double *normals, double time, double *values);
dge_status benchmark_stress(void *user, int64_t count, const double *points, const double *normals,
                            double time, double *values);

#endif
