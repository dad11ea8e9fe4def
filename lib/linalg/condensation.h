/* Nested condensation of a symmetric, possibly indefinite matrix of dense square blocks.
 *
 * SuiteSparse has no fast symmetric indefinite solver, and UMFPACK's LU takes twice the memory of
 * this one. But it pivots only within each group of unknowns, so it can fail where UMFPACK does
 * not.
 */
#ifndef DGI_CONDENSATION_H
#define DGI_CONDENSATION_H

#include "linalg/direct.h"

/* Analyses the pattern. The solver is of use after the next function. */
dge_status dgi_condensation_create(const dge_matrix *matrix, int block_size, dgi_direct **solver);

/* For any matrix of that pattern. DGE_ERROR_NUMERIC if it needs pivots from outside a group. */
dge_status dgi_condensation_factorise(dgi_direct *solver, const dge_matrix *matrix);

#endif
