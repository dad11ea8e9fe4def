/* The residuals of a state on one mesh, sampled at quadrature points. They are linear in the state
 * and the data, so the difference of two samplings is the residual of the change. */
#ifndef DGI_SAMPLER_H
#define DGI_SAMPLER_H

#include "form/form.h"
#include "space/field.h"

typedef struct dgi_residual_sampler {
    dgi_handle handle;
    dge_form *form;
    dge_indicator indicator;
    int dimension;

    /* The cells' points come first. Each face then has its points twice: for the residual of the
     * traction, and for the jump of the displacement. A sampling has d numbers for each point. */
    int64_t *starts; /* of each cell, of each face, and the end */
    int64_t cell_points, points;
    double *weights;   /* in the indicator */
    double *masses;    /* of the cells' points, in the L2 norm */
    double *densities; /* there */
    dgi_site *sites;   /* of those, if there is a body force */
    double *shapes;    /* of each body force, at the points of its cells */

    double mean_density;
    double length;   /* Poincare's constant of the mesh's bounding box */
    double duration; /* that length over the root of the least stiffness per density */

    /* The state. `inertia` is u'' + 2 zeta u' + zeta^2 u, with u'' as the form gives it. */
    dge_field *displacement, *velocity, *inertia;
    double *wall_accelerations;

    /* What dgi_sample_residuals() finds. */
    double *residuals;
    double *forces, *inertias; /* at the cells' points, for each mass */
    double norm;               /* of the displacement: the one that the indicator is for */
    double *contents;          /* the square of that norm in each cell */
    double acceleration_norm;

    dgi_rule rule;
    dgi_samples samples; /* of the material, at the sites in hand */
    dgi_site *nodes;
    dgi_basis basis;
    double *work;
} dgi_residual_sampler;

static inline bool dgi_is_for_energy(dge_indicator indicator) {
    return indicator == DGE_INDICATOR_ENERGY || indicator == DGE_INDICATOR_UNSCALED_ENERGY;
}

dge_status dgi_check_indicator(const dge_form *form, dge_indicator indicator);
dge_status dgi_sampler_create(dge_form *form, dge_indicator indicator,
                              dgi_residual_sampler **sampler);

/* Each fills the sampler's rule. */
dge_status dgi_sampler_select_cell(dgi_residual_sampler *self, int64_t cell);
dge_status dgi_sampler_select_face(dgi_residual_sampler *self, int64_t face);

/* Fills its samples, at the rule's points on one side. */
dge_status dgi_sampler_select_material(dgi_residual_sampler *self, int64_t cell, int side);

/* The body force over the density, at the cells' points. */
dge_status dgi_sample_forces(dgi_residual_sampler *self, double time, double *forces);

/* Samples the state as it stands, with the data at `time`. */
dge_status dgi_sample_residuals(dgi_residual_sampler *self, double time);

/* The same, after finding the inertia that goes with the displacement and the velocity. */
dge_status dgi_sample_motion(dgi_residual_sampler *self, double time);

/* The same for the state of a started integrator, at a time within its last step. */
dge_status dgi_sample_run(dgi_residual_sampler *self, const dge_integrator *integrator,
                          double time);

/* The indicator of the residuals less `earlier`. `squares` gets that of each cell, squared. Both
 * may be NULL. */
double dgi_sampler_indicator(const dgi_residual_sampler *self, const double *earlier,
                             double *squares);

/* The L2 product of two samplings at the cells' points. */
double dgi_sampler_dot(const dgi_residual_sampler *self, const double *a, const double *b);

#endif
