/* Forms: a model discretised in a space, as  M u'' + C u' + K u = F(t).
 *
 * Vectors have the space's number of unknowns and a field's ordering. The matrices keep the rows
 * and columns of fixed unknowns; dge_form_evaluate_fixed() lists those. A space that is
 * discontinuous at every face has none: there, fixed boundaries are part of K and F.
 *
 * With a Q, the terms that a form applies or exports, its projections and its norms have the moduli
 * as they were given. Only integrators and harmonic solves add the attenuation. */
#ifndef DGELASTIC_FORM_H
#define DGELASTIC_FORM_H

#include "base.h"

DGE_BEGIN

typedef enum dge_term {
    DGE_TERM_MASS = 0,      /* M */
    DGE_TERM_DAMPING = 1,   /* C: 2 rho zeta, and absorbing boundaries */
    DGE_TERM_STIFFNESS = 2, /* K: the elastic term, and rho zeta^2 */
    DGE_TERM_ELASTIC = 3    /* K without rho zeta^2, as in a static problem */
} dge_term;

/* How cells are coupled where the space is discontinuous. */
typedef enum dge_flux {
    DGE_FLUX_SIP = 0, /* the symmetric interior penalty method; the default */
    DGE_FLUX_NIP = 1, /* non-symmetric; with no proof of stability in time */
    DGE_FLUX_IIP = 2, /* incomplete; likewise */
    /* Displacement-stress methods, for spaces that are discontinuous at every face. */
    DGE_FLUX_LDG = 3, /* local: it penalises jumps of the displacement */
    DGE_FLUX_FDG = 4, /* full: of the traction too; K is dense and cannot be exported; no Q */
    DGE_FLUX_ALT = 5  /* alternating: neither; K may be singular, so there is no static solve */
} dge_flux;

/* The name of a flux in lower case, or NULL for a value that is none. */
DGE_API const char *dge_flux_name(dge_flux flux);

/* The penalty on a jump [u] is the integral of [u].P[v]. Below, p is a cell's degree, h_K its
 * diameter, h_F the face's, and a number eta stands for P = eta (I + n n) / 2. */
typedef enum dge_penalty {
    /* value times the least that provably keeps K coercive, with a margin. For LDG and FDG, which
     * any penalty keeps stable, it is the next rule. */
    DGE_PENALTY_AUTO = 0,
    DGE_PENALTY_STABILITY = 1,  /* P = value max p^2 / h_F  n.{D}.n */
    DGE_PENALTY_POLYTOPIC = 2,  /* eta = value max(|D| p^2 / h_K) */
    DGE_PENALTY_SPACE_TIME = 3, /* eta = value (harmonic mean of lambda + 2 mu) max p^2 / min h_K */
    DGE_PENALTY_A_POSTERIORI = 4, /* P = value / min h_K  I */
    /* value {1 / rho} / h_F, on the jump of the traction in a discontinuous mixed space. That takes
     * this rule or the automatic one, and answers too small a penalty with a warning. */
    DGE_PENALTY_TIME_HARMONIC = 5
} dge_penalty;

/* The space and the model share one mesh, and every cell needs a material, with a density and
 * moduli from 1e-30 to 1e30 and a zeta up to 1e30. A Q needs dge_model_set_attenuation(). The
 * form's settings cannot change while a solver or an integrator uses the form. */
DGE_API dge_status dge_form_create(dge_space *space, dge_model *model, dge_form **form);
DGE_API void dge_form_destroy(dge_form *form);

/* Replaces all sources by those of a shot of the form's model, or of that model itself. Runs and
 * solves then equal those of a new form of the shot, bit for bit, but reuse the operator, the
 * stable step, the levels of local steps and the factors of the latest implicit run. Solvers go on
 * with their factors; whatever else uses the form, such as an integrator, must be destroyed first.
 * A Q or a PML is set up again if the band of the signals or the planned end has changed. */
DGE_API dge_status dge_form_set_sources(dge_form *form, dge_model *shot);

/* The default is DGE_FLUX_SIP. ALT refuses glued and hanging faces. Where it leaves a cell spurious
 * soft motions, as on most meshes but a free box, its loads refuse point sources. */
DGE_API dge_status dge_form_set_flux(dge_form *form, dge_flux flux);

/* The weight delta, from 0 to 1, of a face's first cell in the mean of the stress. The default is
 * 1/2; for ALT it is 1, and only 0 is allowed besides. */
DGE_API dge_status dge_form_set_flux_weight(dge_form *form, double delta);

/* The default is DGE_PENALTY_AUTO with the value 1. ALT ignores it. A penalty too small for
 * stability, or 1e8 times above or below SIP's least proven one, is refused when a run or a solve
 * starts, with a value that works. For LDG and FDG with a point source, 100 times below is too
 * small. With a Q, so is an interior penalty below the proven one. */
DGE_API dge_status dge_form_set_penalty(dge_form *form, dge_penalty rule, double value);

/* FDG's penalty on jumps of the traction is c2 h_F / max p^2 (n.{D}.n)^-1. c2 is 0, or from 1e-8 to
 * 1e8, and 1 by default. Other fluxes ignore it. */
DGE_API dge_status dge_form_set_stress_penalty(dge_form *form, double c2);

/* Adds to C a penalty on jumps of the velocity: `duration` times the one on the displacement. The
 * default is 0. An explicit step then needs a sparse solve. */
DGE_API dge_status dge_form_set_velocity_penalty(dge_form *form, double duration);

/* Some numbers are chosen to suit the material, and not smoothly: the mechanisms of a Q, the
 * damping of a PML, and the factors of the penalties. This takes those of the latest run of
 * `reference`, a form in the same space with the same conditions, which is not kept. At a given
 * step, a misfit is then the smooth function of the material that a dge_gradient differentiates. A
 * run refuses penalties that have become too small for the material. */
DGE_API dge_status dge_form_copy_tuning(dge_form *form, dge_form *reference);

/* product = term * vector, by the fastest kernel. The two arrays must not overlap. */
DGE_API dge_status dge_form_apply(dge_form *form, dge_term term, const double *vector,
                                  double *product);

/* A new matrix: the term, assembled. Later changes of the form leave it alone. */
DGE_API dge_status dge_form_export(dge_form *form, dge_term term, dge_matrix **matrix);

/* Writes the vector F(time). */
DGE_API dge_status dge_form_evaluate_load(dge_form *form, double time, double *load);

/* The number of fixed unknowns, their rising indices, and their values at a time. Any output may
 * be NULL, so a first call can ask for the count alone. */
DGE_API dge_status dge_form_evaluate_fixed(dge_form *form, double time, int64_t *count,
                                           int64_t *indices, double *values);

/* Leap-frog's limit 2 / sqrt(largest eigenvalue of M^-1 K), to about four digits; infinite if every
 * unknown is fixed. With a Q, K has the unrelaxed moduli, which depend on the band: that of the
 * form's latest run, or before any run the band for an unknown end. */
DGE_API dge_status dge_form_find_stable_step(dge_form *form, double *step);

/* The cell whose own stable step is the shortest, and an estimate of how many times less work
 * DGE_SCHEME_LEAPFROG_LOCAL needs than leap-frog, each at its longest automatic step. The gain is 1
 * if local steps would bring nothing, or do not suit the form. It costs 30 to 100 steps, which a
 * run with local steps then saves. On a distributed mesh, all ranks but the cell's owner get -1. */
DGE_API dge_status dge_form_find_local_gain(dge_form *form, int64_t *limiting_cell, double *gain);

/* The fewest points per wavelength in any cell, for its slowest wave at an angular frequency, such
 * as that of dge_model_find_bandwidth(). They are the degree times the wavelength over the longest
 * edge, or over the diameter of a polytope. Infinite for 0. It logs a warning if a cell has
 * fewer than it needs: 4 or more, by its degree, its kind of space and vp/vs. */
DGE_API dge_status dge_form_find_resolution(dge_form *form, double omega,
                                            double *points_per_wavelength);

/* Sets a displacement or a velocity to the elliptic projection of a function, for the interior
 * penalty fluxes. As initial data it starts none of the unresolved ringing that costs the estimates
 * an order in h. `gradient` is as in dge_form_measure_error(); if it is NULL, `function` is
 * differenced. */
DGE_API dge_status dge_form_project(dge_form *form, dge_function function, dge_function gradient,
                                    void *user, double time, dge_field *field);

/* Fills a field of stress in the form's space: with the method's own discrete stress for LDG, FDG
 * and ALT, which depends on the boundary data at `time`, and else with the projection of D strain.
 * It refuses a displacement that carries the memory of a Q: sample that with a probe. */
DGE_API dge_status dge_form_recover_stress(dge_form *form, const dge_field *displacement,
                                           double time, dge_field *stress);

/* The error in the form's energy norm. Its square is twice the strain energy, plus the penalties on
 * the jumps, plus the integral of rho |velocity|^2; LDG, FDG and ALT measure their discrete stress.
 * With NULL for `velocity` and `exact_velocity` it is the DG norm, which lacks the last term.
 * `exact_gradient` writes d x d numbers, [i][j] = d u_i / d x_j. NULL functions stand for zero, so
 * that the result is the fields' own norm; `exact` and `exact_gradient` go together. */
DGE_API dge_status dge_form_measure_error(dge_form *form, const dge_field *displacement,
                                          const dge_field *velocity, dge_function exact,
                                          dge_function exact_gradient, dge_function exact_velocity,
                                          void *user, double time, double *error);

/* The name of the kernel that applies K, such as "spectral-avx512". It is for reports: names may
 * change between releases. It lasts until a setting of the form changes. */
DGE_API dge_status dge_form_get_kernel(dge_form *form, const char **name);

/* A new form with the same flux and penalties, for another space and model that they suit. */
DGE_API dge_status dge_form_transfer(const dge_form *form, dge_space *space, dge_model *model,
                                     dge_form **transferred);

DGE_END

#endif
