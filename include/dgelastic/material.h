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

/* Attenuation, by quality factors that do not depend on the frequency. Each is positive, or
 * INFINITY for no loss, which is the default. The speeds or moduli that made the material then give
 * the phase speeds at the frequency of dge_model_set_attenuation(). Static solves ignore Q.
 *
 * One Q for all waves. An anisotropic material takes only this. */
DGE_API dge_status dge_material_set_q(dge_material *material, double q);

/* For P and S waves. A model refuses a pair with which compression would make energy: in 3D, qp is
 * at most 3/4 (vp / vs)^2 qs, and in 2D (vp / vs)^2 qs. */
DGE_API dge_status dge_material_set_qp_qs(dge_material *material, double qp, double qs);

/* For the bulk modulus lambda + 2 mu / 3, in 2D too, and for the shear modulus. */
DGE_API dge_status dge_material_set_qkappa_qmu(dge_material *material, double qkappa, double qmu);

DGE_API void dge_material_destroy(dge_material *material);

DGE_END

#endif
