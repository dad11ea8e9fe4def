/* Rows of numbers that depend on place. Each is a variable of a grid file, or a formula in the
 * coordinates, the depth, the file's variables and the others of its row. */
#ifndef DRIVER_FIELDS_H
#define DRIVER_FIELDS_H

#include "case/case.h"

typedef struct fields fields;

/* A number of a row. Formulas know it by its name, unless that is NULL or a variable of the file.
 * Without a source it is the file's variable of that name. */
typedef struct field {
    const char *name;
    const node *source;
} field;

/* `grid` may be NULL, and so may the extent's `depth` for a surface. */
dge_status fields_read(const node *entry, const case_extent *extent, const dge_grid *grid,
                       int count, const field *row, fields **result);

bool fields_vary(const fields *self);

/* A dge_function, with the fields as `user`. */
dge_status fields_evaluate(void *user, int64_t count, const double *points, const double *normals,
                           double time, double *values);

/* The names of a grid's variables, and then NULL. `grid` may be NULL. */
const char *const *grid_variable_names(job *owner, const dge_grid *grid);

#endif
