/* Materials, for the equation  rho (u'' + 2 zeta u' + zeta^2 u) - div sigma(u) = f.
 *
 * Use any consistent units. A model copies the material that it is given, and checks then that
 * its stiffness is positive definite in the mesh's dimension. */
#ifndef DGELASTIC_MATERIAL_H
#define DGELASTIC_MATERIAL_H

#include "base.h"

DGE_BEGIN

/* Isotropic, from the P and S wave speeds. */
DGE_API dge_status dge_material_create_speeds(dge_context *context, double rho, double vp,
                                              double vs, dge_material **material);

/* Isotropic, from the Lame constants. */
DGE_API dge_status dge_material_create_lame(dge_context *context, double rho, double lambda,
                                            double mu, dge_material **material);

/* Isotropic, from Young's modulus and Poisson's ratio. */
DGE_API dge_status dge_material_create_young(dge_context *context, double rho, double young,
                                             double poisson, dge_material **material);

/* From the symmetric Voigt matrix on engineering strains: 3 x 3 in 2D, 6 x 6 in 3D. */
DGE_API dge_status dge_material_create_anisotropic(dge_context *context, double rho, int dimension,
                                                   const double *stiffness,
                                                   dge_material **material);

/* The decay rate zeta, in 1/time; 0 by default. Static solves ignore it. */
DGE_API dge_status dge_material_set_damping(dge_material *material, double zeta);

DGE_API void dge_material_destroy(dge_material *material);

DGE_END

#endif
