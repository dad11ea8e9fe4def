/* The stress of each basis function of a cell in which the material varies. */
#ifndef DGI_STRESSES_H
#define DGI_STRESSES_H

#include "kernels/coupling.h"
#include "space/table.h"

/* At one point of a table with gradients, as [Voigt component][function][d]. For a NULL material it
 * is the engineering strain. */
void dgi_tabulate_stress(int dimension, const dgi_table *table, int64_t point,
                         const dgi_material *material, double *rows);

/* Set the pools of `rule`, `table` and `samples`, and zero the rest. */
typedef struct dgi_face_stresses {
    double *rows; /* the result: those for each point of the face */
    dgi_rule rule;
    dgi_table table;
    dgi_samples samples;
    dgi_site *sites;
    double *inside, *transfer, *moments;
} dgi_face_stresses;

/* On one side of a face, as kernels/coupling.h defines it. `table` has that side's functions and
 * their gradients at the points of `rule`. */
dge_status dgi_find_face_stresses(const dgi_coupling *coupling, int64_t face, int side,
                                  const dgi_rule *rule, const dgi_table *table,
                                  dgi_face_stresses *self);

#endif
