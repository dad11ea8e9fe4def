/* Solvers for problems without time stepping. A factorisation is kept and reused. */
#ifndef DGELASTIC_SOLVER_H
#define DGELASTIC_SOLVER_H

#include "base.h"

DGE_BEGIN

DGE_API dge_status dge_solver_create(dge_form *form, dge_solver **solver);
DGE_API void dge_solver_destroy(dge_solver *solver);

/* Solves -div sigma(u) = f with the loads and fixed values at `time`. A body, or a part of one,
 * that is free to move rigidly is refused. */
DGE_API dge_status dge_solver_solve_static(dge_solver *solver, double time,
                                           dge_field *displacement);

DGE_END

#endif
