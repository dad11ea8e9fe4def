/* Formulas in x, y, z, t and the normal, as functions that the library can call. */
#ifndef DRIVER_FORMULA_H
#define DRIVER_FORMULA_H

#include "base/dictionary.h"
#include "input/node.h"

/* What a formula may use, or does use. */
enum { FORMULA_PLACE = 1, FORMULA_TIME = 2, FORMULA_NORMAL = 4 };

typedef struct formula formula;

/* One formula, or a list with one for each dimension. They last as long as the job. */
dge_status formula_read_scalar(const node *source, int dimension, int allowed, formula **result);
dge_status formula_read_vector(const node *source, int dimension, int allowed, formula **result);

/* A formula in t, for formula_evaluate_in_time() alone. `families` is kept from call to call, so
 * that formulas which differ only in their numbers are compiled once. */
dge_status formula_read_time_factor(const node *source, dictionary *families, formula **result);

int formula_uses(const formula *self);

/* A formula in other variables, for the two functions below alone. It finds the variable names[k]
 * in values[k], which must last as long as the job. An empty name is passed over. */
dge_status formula_read_named(const node *source, const char *const *names, double *values,
                              formula **result);
bool formula_uses_name(const formula *self, int index);
double formula_value(const formula *self);

/* A dge_function and a dge_time_function, with the formula as `user`. A value that is not finite
 * is an error that names the formula and the point. */
dge_status formula_evaluate(void *user, int64_t count, const double *points, const double *normals,
                            double time, double *values);
dge_status formula_evaluate_in_time(void *user, double time, double *value);

#endif
