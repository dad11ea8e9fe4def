/* Materials and Hooke's law. */
#ifndef DGI_MATERIAL_H
#define DGI_MATERIAL_H

#include "base/handle.h"
#include "base/numeric.h"

enum { DGI_MAX_VOIGT = 6 };

typedef struct dgi_material {
    int dimension; /* 0 for an isotropic one that no model holds yet */
    bool isotropic;
    double rho, zeta, lambda, mu;
    double stiffness[DGI_MAX_VOIGT][DGI_MAX_VOIGT]; /* Voigt, on engineering strains */

    /* 1 / Q of the shear modulus, and of the P waves' or the bulk modulus. */
    double shear_loss, other_loss;
    bool other_is_bulk;

    /* If it depends on place, the function that replaces these properties: see model/graded.h. */
    int properties;
    dge_function function;
    void *user;
    bool user_is_handle;                   /* of the library, which whoever copies this must hold */
    const struct dgi_variation *variation; /* within one cell; only the model of a form has any */
} dgi_material;

/* Whether a sum of dge_property values has any of some. */
static inline bool dgi_names(int properties, int some) {
    return ((unsigned)properties & (unsigned)some) != 0;
}

enum {
    DGI_Q_PROPERTIES =
        DGE_PROPERTY_Q + DGE_PROPERTY_QP + DGE_PROPERTY_QS + DGE_PROPERTY_QKAPPA + DGE_PROPERTY_QMU
};

/* A zeroed one stands for none. */
static inline bool dgi_is_material(const dgi_material *material) {
    return material->rho > 0 || material->function != NULL;
}

static inline bool dgi_is_lossy(const dgi_material *material) {
    return material->shear_loss > 0 || material->other_loss > 0;
}

struct dge_material {
    dgi_handle handle;
    dgi_material values;
};

static inline int dgi_voigt_size(int dimension) {
    return dimension == 2 ? 3 : 6;
}

/* Where the tensor component (i, j) stands in a Voigt vector. */
static inline int dgi_voigt_index(int dimension, int i, int j) {
    return i == j ? i : dimension == 2 ? 2 : 6 - i - j;
}

/* Hooke's law: stress_ij is the sum of this times d u_k / d x_l. */
static inline double dgi_modulus(const dgi_material *material, int i, int j, int k, int l) {
    const int d = material->dimension;
    return material->stiffness[dgi_voigt_index(d, i, j)][dgi_voigt_index(d, k, l)];
}

/* These check their numbers and set the moduli. The first needs the density, and the last the
 * dimension. */
dge_status dgi_set_speeds(dge_context *context, dgi_material *material, double vp, double vs);
dge_status dgi_set_young(dge_context *context, dgi_material *material, double young,
                         double poisson);
dge_status dgi_set_stiffness(dge_context *context, dgi_material *material, const double *stiffness);

/* Fails unless the stiffness is positive definite. An isotropic one gets its Voigt matrix. */
dge_status dgi_complete_material(dge_context *context, dgi_material *material);

/* The material in a dimension, after that check. */
dge_status dgi_material_resolve(const dge_material *material, int dimension, dgi_material *values);

/* Gives an isotropic material other Lame constants, of any sign. */
void dgi_set_lame(dgi_material *material, double lambda, double mu);

/* What multiplies u.v in M, in C or in K: rho, 2 rho zeta or rho zeta^2. */
static inline double dgi_inertia_density(const dgi_material *material, dge_term term) {
    const double zeta = material->zeta;
    return material->rho * (term == DGE_TERM_MASS      ? 1
                            : term == DGE_TERM_DAMPING ? 2 * zeta
                                                       : zeta * zeta);
}

/* Materials that differ by no more than this share are the same. A function gives two cells that
 * lie side by side the same values only to round-off, and the two sides of a face to a little more.
 */
#define DGI_MATERIAL_SLACK 1e-6

static inline bool dgi_is_alike(double a, double b, double scale) {
    return fabs(a - b) <= DGI_MATERIAL_SLACK * scale;
}

static inline bool dgi_same_stiffness(const dgi_material *a, const dgi_material *b) {
    bool same = true;
    for (int i = 0; i < DGI_MAX_VOIGT; i++)
        for (int j = 0; j < DGI_MAX_VOIGT; j++)
            same &= dgi_is_alike(a->stiffness[i][j], b->stiffness[i][j], a->stiffness[i][i]);
    return same;
}

/* The dampings may differ. */
static inline bool dgi_same_elasticity(const dgi_material *a, const dgi_material *b) {
    return dgi_is_alike(a->rho, b->rho, a->rho) && dgi_same_stiffness(a, b);
}

static inline bool dgi_same_material(const dgi_material *a, const dgi_material *b) {
    return a == b || (dgi_same_elasticity(a, b) && dgi_is_alike(a->zeta, b->zeta, a->zeta) &&
                      dgi_is_alike(a->shear_loss, b->shear_loss, a->shear_loss) &&
                      dgi_is_alike(a->other_loss, b->other_loss, a->other_loss) &&
                      a->other_is_bulk == b->other_is_bulk);
}

/* The inverse of the Voigt matrix, packed by rows. */
void dgi_compliance(const dgi_material *material, double *compliance);

/* Voigt vectors from gradient->at[i][j] = d u_i / d x_j. The strain has engineering shears. */
void dgi_engineering_strain(int dimension, const dgi_matrix3 *gradient, double *strain);
void dgi_stress(const dgi_material *material, const dgi_matrix3 *gradient, double *stress);

/* at[i][k] = a_j D_ijkl b_l. For a = b = n it is n.D.n; it also maps the coefficient of a basis
 * function with gradient b to its traction on a plane with normal a. */
dgi_matrix3 dgi_contract_stiffness(const dgi_material *material, const double a[3],
                                   const double b[3]);

/* The plane waves along a direction: rho times their squared speeds, rising, and their
 * polarisations as rows. */
dge_status dgi_solve_christoffel(dge_context *context, const dgi_material *material,
                                 const double direction[3], double *moduli, double *vectors);

/* One of `count` directions that cover a circle, or half a sphere, about evenly. */
void dgi_sample_direction(int dimension, int index, int count, double direction[3]);

/* (rho n.D.n)^(1/2) */
dge_status dgi_impedance(dge_context *context, const dgi_material *material, const double normal[3],
                         dgi_matrix3 *impedance);

/* The least and the greatest phase speed; for an anisotropic material, over a sample of directions.
 */
dge_status dgi_find_speeds(dge_context *context, const dgi_material *material, double speeds[2]);
dge_status dgi_slowest_speed(dge_context *context, const dgi_material *material, double *speed);

#endif
