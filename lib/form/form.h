/* A form builds each of its parts when that is first needed. */
#ifndef DGI_FORM_H
#define DGI_FORM_H

#include "form/fluxes/flux.h"
#include "kernels/coupling.h"
#include "kernels/operator.h"
#include "linalg/factor.h"
#include "model/pml.h"
#include "model/relaxation.h"

/* This far above its natural size a penalty drowns the elastic term in round-off, and this far
 * below it holds nothing. */
#define DGI_MAX_PENALTY_RATIO 1e8

/* What Lanczos's method has learnt of the eigenvalues of M^-1 K. */
typedef struct dgi_spectrum {
    double estimate; /* of the largest, from below */
    double bound;    /* from above, but for a chance under 1e-4; 0 before any estimate */
    double least;    /* of the least, from above */
    bool converged;
} dgi_spectrum;

/* The cell that has the least share of the points per wavelength that it needs. */
typedef struct dgi_resolution {
    int64_t cell;
    double points, needed;
    double locking_ratio; /* vp / vs, if that raises the need by over a tenth; else 0 */
    double fewest_points; /* in any cell */

    /* Of that cell, which may be another rank's. */
    int64_t label;
    int degree;
    double thinnest[3];
} dgi_resolution;

/* What the variant for a run in single precision has beside its parts in double precision, which it
 * builds only if something asks for them. */
typedef struct dgi_single_parts {
    bool wanted;
    const char *obstacle; /* why the run is in double precision all the same, or NULL */
    dgi_units units;
    dgi_operator *elastic;
    dgi_state_layout *states;
} dgi_single_parts;

struct dge_form {
    dgi_handle handle;
    dge_space *space;
    dge_model *model; /* a copy of the user's, whose sources a shot replaces */
    dge_model *shot;  /* the latest, or NULL */
    int64_t shot_count, solver_count;
    dgi_flux_settings settings;
    struct dgi_copied_tuning *copied; /* NULL for none; a variant borrows it */
    dgi_pml pml; /* only the variant for a run has its tuning, and stretches anything */

    dgi_coupling *coupling;
    struct dgi_elimination *elimination;
    struct dgi_fixed *fixed;
    struct dgi_inertia *inertia;
    struct dgi_loads *loads;
    dgi_operator *elastic;
    dgi_spectrum spectrum;
    struct dgi_search *search;           /* see spectrum.c */
    struct dgi_cell_limits *cell_limits; /* see local/cell_limits.h */
    struct dgi_planned_levels *levels;   /* see local/plan.c */
    struct dgi_systems *systems;         /* of the latest implicit run of a shot */
    dgi_resolution resolution;           /* at a frequency of 1; `needed` is 0 until it is known */
    bool penalty_checked, resolution_warned;
    char kernel[DGI_NAME_SIZE];

    /* The user's form has the given moduli. With a Q or a PML, a run in time takes a variant: see
     * runs.h. */
    dge_form *for_run;

    /* In that variant K is unrelaxed, and each memory field has a form of its own. */
    double planned_end, planned_band[2];
    dgi_relaxation relaxation;
    double q_error; /* 0 until it is measured */
    dgi_media *media;
    dge_form *relaxing[DGI_MAX_RANK];
    dgi_state_layout *states; /* of the operator, if it has a PML */
    dgi_single_parts single;
};

/* Those that a run on this form counts in. */
static inline dgi_units dgi_units_of(const dge_form *form) {
    return form->single.units.single ? form->single.units : dgi_double_units();
}

/* The operator of such a run, and where its PML has its state. */
static inline dgi_operator *dgi_run_operator(const dge_form *form) {
    return form->single.units.single ? form->single.elastic : form->elastic;
}

static inline dgi_state_layout *dgi_run_states(const dge_form *form) {
    return form->single.units.single ? form->single.states : form->states;
}

static inline const dgi_flux_traits *dgi_flux_of(const dge_form *form) {
    return &dgi_fluxes[form->settings.flux];
}

static inline bool dgi_has_own_stress(const dge_form *form) {
    return dgi_flux_of(form)->has_own_stress;
}

static inline bool dgi_has_dense_stiffness(const dge_form *form) {
    return dgi_flux_of(form)->penalises_traction;
}

static inline bool dgi_is_symmetric(const dge_form *form) {
    return dgi_flux_of(form)->theta == -1;
}

/* A form of the library's own, with the same space, model and settings, but none of the parts. It
 * holds nothing, so the original must outlive its use. */
dge_status dgi_form_variant(const dge_form *form, dge_form **variant);

/* Fails for a mixed space, which has none of the parts below. */
dge_status dgi_refuse_mixed(const dge_form *form);

/* Each also builds what that part rests on. */
dge_status dgi_form_need_coupling(dge_form *form);
dge_status dgi_form_need_elimination(dge_form *form);
dge_status dgi_form_need_fixed(dge_form *form);
dge_status dgi_form_need_inertia(dge_form *form);
dge_status dgi_form_need_loads(dge_form *form);
dge_status dgi_form_need_operator(dge_form *form); /* and the inertia */
dge_status dgi_form_need_run_operator(dge_form *form);

void dgi_form_discard_parts(void *form);

/* Replaces the settings, unless the form is in use or they do not suit its space. */
dge_status dgi_form_change(dge_form *form, const dgi_flux_settings *settings);

dge_status dgi_check_term(const dge_form *form, dge_term term);

/* product = term vector, and sum += scale term vector. On several ranks they overwrite the ghosts
 * of `vector`, and leave those of the result without meaning. */
dge_status dgi_form_multiply(dge_form *form, dge_term term, double *vector, double *product);
dge_status dgi_form_add_product(dge_form *form, dge_term term, double scale, double *vector,
                                double *sum);

/* For the two stiffness terms: sum += scale (K u - the sum of K_r eta_r). Each eta_r is shares[r] u
 * + fields[r], and either array may be NULL for zeros. The fields' ghosts are overwritten too. */
dge_status dgi_form_add_relaxed(dge_form *form, dge_term term, double scale, double *u,
                                const double *shares, double *const *fields, double *sum);

/* The same by the operator of a run, in its precision. The memory has its ghosts, and either that
 * or the stretch may be NULL. */
dge_status dgi_form_add_stiffness(const dge_form *form, dge_term term, double scale, dgi_array u,
                                  const dgi_memory_fields *memory, const dgi_stretch_step *stretch,
                                  dgi_array sum);

/* A term for a direct solver. It is the exported one, but for FDG, whose K is dense: its matrices
 * have further rows and columns, for the stress. Solving any sum of them that includes K, with
 * zeros on the right of those rows, solves the sum of the terms themselves. */
dge_status dgi_form_sparse_term(dge_form *form, dge_term term, dge_matrix **matrix);

/* The structure of those matrices' sums with positive real factors. */
static inline dgi_structure dgi_form_structure(const dge_form *form) {
    return dgi_is_symmetric(form) && !dgi_has_dense_stiffness(form) ? DGI_DEFINITE : DGI_GENERAL;
}

#endif
