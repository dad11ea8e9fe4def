/* The system (K + shift M) x = b, where K is the elastic term, by factors or by multigrid. */
#ifndef DGI_ELASTIC_SYSTEM_H
#define DGI_ELASTIC_SYSTEM_H

#include "form/solvers/linear.h"

typedef struct dgi_elastic_system dgi_elastic_system;

/* The shift is positive, or zero for a body that is held in place; a negative one needs the direct
 * solver to be wanted. `linear` is read and updated by each solve. It and the form must outlive the
 * system. */
dge_status dgi_elastic_system_create(dge_form *form, double shift, dgi_linear *linear,
                                     dgi_elastic_system **system);

/* As dgi_factor_solve(), on vectors of the space: `fixed_values` is NULL for zeros, and `solution`
 * may be `right_side`. On several ranks the solution has its ghosts. `error`, if not NULL, gets an
 * estimate of the relative error that round-off has left. */
dge_status dgi_elastic_system_solve(dgi_elastic_system *self, const double *right_side,
                                    const double *fixed_values, double *solution, double *error);

#endif
