/* Files of earthquakes, and what a model makes of them. */
#ifndef TESTS_EARTHQUAKES_H
#define TESTS_EARTHQUAKES_H

#include "support/setup.h"

/* Writes a temporary file, and returns its path. */
const char *write_text(const char *name, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* 20 km wide round the origin and 10 km deep, with rho = 2500, mu = 2e10 and lambda = 3e10. */
dge_mesh *crust_mesh(void);
dge_model *crust_model(dge_mesh *mesh);

/* The moment tensor of a model's load at a time, from its work on linear fields. `centre`, if not
 * NULL, gets the place of a single source, from the work on quadratic ones. */
void measure_tensor(dge_mesh *mesh, dge_model *model, double time, double tensor[6],
                    double *centre);

/* By the formulas of Aki and Richards, "Quantitative Seismology", box 4.4, in the library's axes.
 */
void textbook_tensor(double strike, double dip, double rake, double moment, double tensor[6]);

/* A map of 100 km to the degree about 30 east and 40 north, whose y axis lies 20 degrees clockwise
 * from true north. */
dge_projection *turned_map(void);

#endif
