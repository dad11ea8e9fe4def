/* Reading one value from a grid. */
#ifndef TESTS_GRIDS_H
#define TESTS_GRIDS_H

#include "model/grid.h"
#include "support/check.h"

static inline dge_status sample_grid(const dge_grid *grid, const char *name, const double *point,
                                     double *value) {
    const int variable = dgi_grid_find_variable(grid, name);
    const double depth = -point[grid->dimension - 1];
    return dge_grid_evaluate(grid, 1, &variable, 1, point, &depth, value);
}

static inline double value_at(const dge_grid *grid, const char *name, double x, double y,
                              double z) {
    double value = NAN;
    OK(sample_grid(grid, name, (double[]){x, y, z}, &value));
    return value;
}

#define NO_VALUE(grid, name, x, y, z, text)                                                        \
    REFUSED(sample_grid(grid, name, (double[]){x, y, z}, &(double){0}), DGE_ERROR_INPUT, text)

#endif
