/* Dispersion: how plane waves travel on a mesh that repeats without end (Bloch analysis).
 *
 * A wave vector has d numbers, and the length 2 pi / wavelength. `step` is that of leap-frog, or 0
 * for a solution that is exact in time. A step above the stable one is refused. */
#ifndef DGELASTIC_DISPERSION_H
#define DGELASTIC_DISPERSION_H

#include "base.h"

DGE_BEGIN

typedef enum dge_tiling {
    DGE_TILING_TRIANGLES = 0, /* a square, cut as by DGE_BOX_SIMPLEX */
    DGE_TILING_SQUARES = 1,
    DGE_TILING_HEXAGONS = 2,   /* regular, with a corner on the x axis */
    DGE_TILING_TETRAHEDRA = 3, /* a cube, cut as by DGE_BOX_SIMPLEX */
    DGE_TILING_CUBES = 4
} dge_tiling;

/* The unit cell of a tiling, and its d lattice vectors as the rows of `lattice`. `size` is the side
 * of the square or cube, or the diameter of the hexagon. */
DGE_API dge_status dge_mesh_create_tile(dge_context *context, dge_tiling tiling, double size,
                                        double *lattice, dge_mesh **mesh);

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

/* The rising angular frequencies of all modes, for any materials: the band structure. */
DGE_API int64_t dge_dispersion_mode_count(const dge_dispersion *dispersion);
DGE_API dge_status dge_dispersion_find_frequencies(dge_dispersion *dispersion,
                                                   const double *wave_vector, double step,
                                                   double *frequencies);

DGE_END

#endif
