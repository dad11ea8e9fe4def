/* Solvers for problems without time stepping. What a solve has set up is kept and reused. */
#ifndef DGELASTIC_SOLVER_H
#define DGELASTIC_SOLVER_H

#include "base.h"

DGE_BEGIN

/* Of an amplitude U, which stands for the motion Re(U exp(i omega t)). */
typedef enum dge_part { DGE_PART_REAL = 0, DGE_PART_IMAGINARY = 1 } dge_part;

/* How a static solve or an implicit scheme solves its systems. */
typedef enum dge_linear_solver {
    DGE_LINEAR_SOLVER_AUTO = 0,     /* direct, unless the factors would cost too much */
    DGE_LINEAR_SOLVER_DIRECT = 1,   /* sparse factors, made once for each matrix */
    DGE_LINEAR_SOLVER_ITERATIVE = 2 /* matrix-free, with multigrid */
} dge_linear_solver;

/* Nothing costly happens until the first solve. */
DGE_API dge_status dge_solver_create(dge_form *form, dge_solver **solver);
DGE_API void dge_solver_destroy(dge_solver *solver);

/* For static solves and the lowest modes; the others are always direct. The default is
 * DGE_LINEAR_SOLVER_AUTO, which also turns to factors that fit in memory if its iterations fall
 * short. Factors that are asked for and cannot fit give DGE_ERROR_MEMORY. */
DGE_API dge_status dge_solver_set_linear_solver(dge_solver *solver, dge_linear_solver method);

/* The relative residual at which iterations stop, 1e-10 by default, and the most that one solve may
 * take, 1,000 by default. A solve that falls short gives DGE_ERROR_NUMERIC. */
DGE_API dge_status dge_solver_set_residual(dge_solver *solver, double residual);
DGE_API dge_status dge_solver_set_iteration_limit(dge_solver *solver, int64_t limit);

/* What the latest static solve or search for modes used, or DGE_LINEAR_SOLVER_AUTO before the
 * first; and the iterations of all so far. */
DGE_API dge_linear_solver dge_solver_linear_solver(const dge_solver *solver);
DGE_API int64_t dge_solver_iteration_count(const dge_solver *solver);

/* Fills a field in the form's space with the solution of -div sigma(u) = f, with the loads and
 * fixed values at `time`. A body, or a part of one, that is free to move rigidly is refused. It
 * warns where round-off leaves a relative error over 1e-6, and over 1e-2 it fails with
 * DGE_ERROR_NUMERIC. Iterations report their progress, and can be cancelled. */
DGE_API dge_status dge_solver_solve_static(dge_solver *solver, double time,
                                           dge_field *displacement);

/* Solves rho (i omega + zeta)^2 U - div sigma(U) = f, and keeps U. The model's forcings and sources
 * are real amplitudes: one with a signal, or a function of time, is refused. Further frequencies
 * reuse the assembly and the ordering. Near a resonance it logs a warning, and it fails with
 * DGE_ERROR_NUMERIC where round-off would decide the result.
 *
 * A mixed space needs omega > 0, and takes no damping, absorbing boundary or point source. */
DGE_API dge_status dge_solver_solve_harmonic(dge_solver *solver, double omega);

/* Fills a field in the form's space from the latest harmonic solution. A mixed space gives every
 * quantity, with the symmetric part of its stress. The others give the displacement, the velocity
 * and the acceleration; probes and snapshots derive the rest from the displacement. */
DGE_API dge_status dge_solver_get_harmonic(const dge_solver *solver, dge_part part,
                                           dge_field *field);

/* The unknowns of that solution's sparse system, which in a mixed space are those left on the
 * faces. 0 before the first solution. */
DGE_API int64_t dge_solver_harmonic_unknown_count(const dge_solver *solver);

/* The error of that solution's stress in a mixed space, in the norm of H(div): the square root of
 * the integrals of |error|^2 and |div error|^2, plus, if the space is discontinuous, of |jump of
 * its traction|^2 / h_F on the faces that are not fixed. `exact_stress` writes a symmetric tensor,
 * and both are called with time 0. With both NULL it is the stress's own norm. */
DGE_API dge_status dge_solver_measure_stress_error(const dge_solver *solver,
                                                   dge_function exact_stress,
                                                   dge_function exact_divergence, void *user,
                                                   double *error);

/* Finds the `count` natural modes whose angular frequencies lie nearest `omega`, so the lowest for
 * 0, and keeps their shapes. The frequencies rise, a multiple one is repeated, and each rigid
 * motion of a free body is a mode of frequency 0. Loads, prescribed values and all damping are
 * ignored: an absorbing boundary is free, and a PML is fixed. It warns if the mesh does not resolve
 * the modes, and of round-off as a static solve does. The fluxes NIP, IIP and ALT are refused. */
DGE_API dge_status dge_solver_find_modes(dge_solver *solver, double omega, int count,
                                         double *omegas);

/* Fills a displacement field in the form's space with the shape of one of those modes. The shapes
 * are orthonormal in the mass, so the integral of rho |u|^2 is 1. Their signs are arbitrary. */
DGE_API dge_status dge_solver_get_mode(const dge_solver *solver, int index, dge_field *shape);

DGE_END

#endif
