/* Materials, for the equation  rho (u'' + 2 zeta u' + zeta^2 u) - div sigma(u) = f.
 *
 * Use any consistent units. A model copies the material that it is given, and checks then that
 * its stiffness is positive definite in the mesh's dimension. */
#ifndef DGELASTIC_MATERIAL_H
#define DGELASTIC_MATERIAL_H

#include "base.h"

DGE_BEGIN

/* Add these up to name several. A row of values holds them in this order, one number for each, but
 * the whole Voigt matrix for the stiffness. */
typedef enum dge_property {
    DGE_PROPERTY_RHO = 1,
    DGE_PROPERTY_VP = 2,
    DGE_PROPERTY_VS = 4,
    DGE_PROPERTY_LAMBDA = 8,
    DGE_PROPERTY_MU = 16,
    DGE_PROPERTY_YOUNG = 32,
    DGE_PROPERTY_POISSON = 64,
    DGE_PROPERTY_STIFFNESS = 128,
    DGE_PROPERTY_ZETA = 256,
    DGE_PROPERTY_Q = 512,
    DGE_PROPERTY_QP = 1024,
    DGE_PROPERTY_QS = 2048,
    DGE_PROPERTY_QKAPPA = 4096,
    DGE_PROPERTY_QMU = 8192
} dge_property;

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

/* A material that depends on place. `function` fills a row of `properties`, a sum of dge_property
 * values, for each point; it gets no normals, and the time 0. They are rho; one of vp and vs,
 * lambda and mu, young and poisson, or the stiffness; zeta if you like; and none or one of q, qp
 * and qs, or qkappa and qmu. A Q may be INFINITY. The setters below give what the function lacks.
 *
 * It is called when a form or another result needs the material, and must then give the same values
 * each time. Its points lie inside the cells that have the material, never quite on their faces, so
 * it may jump from one cell to the next. A value that no material can have is refused with its
 * place. If it fails because a call on this context did, that call's message is reported. `user`
 * must outlive every model that has the material. */
DGE_API dge_status dge_material_create_function(dge_context *context, int dimension, int properties,
                                                dge_function function, void *user,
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

/* A row of `properties` for each point, whichever ones made the material. Those that an anisotropic
 * material lacks are refused, except that vs and vp are its least and greatest speeds. No Q gives
 * INFINITY, and q is the lower of qp and qs. */
DGE_API dge_status dge_material_evaluate(const dge_material *material, int dimension,
                                         int properties, int64_t count, const double *points,
                                         double *values);

DGE_API void dge_material_destroy(dge_material *material);

DGE_END

#endif
