/* Dispersion: how plane waves travel on a mesh that repeats without end (Bloch analysis).
 *
 * A wave vector has d numbers, and the length 2 pi / wavelength. `step` is that of leap-frog, or 0
 * for a solution that is exact in time. A step above the stable one is refused. */
#ifndef DGELASTIC_DISPERSION_H
#define DGELASTIC_DISPERSION_H

#include "base.h"

DGE_BEGIN

/* The form's mesh is the unit cell: its copies along the d rows of `lattice` must fill space, and
 * are glued where they touch. The space, the materials and the penalty are the form's at this call.
 * The flux must be SIP. Boundary conditions, sources and damping play no part. */
DGE_API dge_status dge_dispersion_create(const dge_form *form, const double *lattice,
                                         dge_dispersion **dispersion);
DGE_API void dge_dispersion_destroy(dge_dispersion *dispersion);

/* Leap-frog's limit over all wave vectors, from a search that is good to about four digits on the
 * standard tilings. A penalty too small for stability is refused. */
DGE_API dge_status dge_dispersion_find_stable_step(dge_dispersion *dispersion, double *step);

/* The d relative errors of the phase speed, c_h / c - 1, from the fastest wave to the slowest: P,
 * then S. A discrete wave is the mode that overlaps most with the true one in L2. The unit cell
 * must be of one material, which may be anisotropic. */
DGE_API dge_status dge_dispersion_measure_errors(dge_dispersion *dispersion,
                                                 const double *wave_vector, double step,
                                                 double *errors);

/* The number of modes, which is that of the unit cell's unknowns. */
DGE_API int64_t dge_dispersion_mode_count(const dge_dispersion *dispersion);

/* The rising angular frequencies of all modes, for any materials: the band structure. */
DGE_API dge_status dge_dispersion_find_frequencies(dge_dispersion *dispersion,
                                                   const double *wave_vector, double step,
                                                   double *frequencies);

DGE_END

#endif
