#include "model/material.h"

#include "linalg/dense.h"

static dge_status create(dge_context *context, const dgi_material *values,
                         dge_material **material) {
    REQUIRE(context, material != NULL, "there is no place for the new material");
    REQUIRE(context, dgi_is_positive(values->rho), "the density must be positive, not %g",
            values->rho);
    NEW_HANDLE(context, dge_material, self);
    self->values = *values;
    *material = dgi_retain(self);
    return DGE_OK;
}

dge_status dge_material_create_lame(dge_context *context, double rho, double lambda, double mu,
                                    dge_material **material) {
    REQUIRE_HANDLE(context);
    REQUIRE(context, !isfinite(rho) || (isfinite(lambda) && isfinite(mu)),
            "the Lame constants must be finite");
    const dgi_material values = {.isotropic = true, .rho = rho, .lambda = lambda, .mu = mu};
    return create(context, &values, material);
}

dge_status dgi_set_speeds(dge_context *context, dgi_material *material, double vp, double vs) {
    REQUIRE(context, vp >= 0 && vs >= 0 && isfinite(vp + vs),
            "wave speeds must be positive, not vp = %g and vs = %g", vp, vs);
    material->lambda = material->rho * (vp * vp - 2 * vs * vs);
    material->mu = material->rho * vs * vs;
    return DGE_OK;
}

dge_status dge_material_create_speeds(dge_context *context, double rho, double vp, double vs,
                                      dge_material **material) {
    REQUIRE_HANDLE(context);
    dgi_material values = {.rho = rho};
    TRY(dgi_set_speeds(context, &values, vp, vs));
    return dge_material_create_lame(context, rho, values.lambda, values.mu, material);
}

dge_status dgi_set_young(dge_context *context, dgi_material *material, double young,
                         double poisson) {
    REQUIRE(context, dgi_is_positive(young) && poisson > -1 && poisson < 0.5,
            "the stiffness is not positive definite: Young's modulus (%g) must be positive, and "
            "Poisson's ratio (%g) above -1 and below 0.5",
            young, poisson);
    material->mu = young / (2 * (1 + poisson));
    material->lambda = 2 * material->mu * poisson / (1 - 2 * poisson);
    return DGE_OK;
}

dge_status dge_material_create_young(dge_context *context, double rho, double young, double poisson,
                                     dge_material **material) {
    REQUIRE_HANDLE(context);
    dgi_material values = {0};
    TRY(dgi_set_young(context, &values, young, poisson));
    return dge_material_create_lame(context, rho, values.lambda, values.mu, material);
}

dge_status dgi_set_stiffness(dge_context *context, dgi_material *material,
                             const double *stiffness) {
    const int size = dgi_voigt_size(material->dimension);
    REQUIRE(context, dgi_all_finite((int64_t)size * size, stiffness),
            "the stiffness must be finite");
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) {
            const double upper = stiffness[i * size + j], lower = stiffness[j * size + i];
            const double scale = fabs(stiffness[i * size + i]) + fabs(stiffness[j * size + j]);
            REQUIRE(context, fabs(upper - lower) <= 1e-10 * scale,
                    "the stiffness is not symmetric: row %d, column %d is %g but its mirror is %g",
                    i + 1, j + 1, upper, lower);
            material->stiffness[i][j] = (upper + lower) / 2;
        }
    return DGE_OK;
}

dge_status dge_material_create_anisotropic(dge_context *context, double rho, int dimension,
                                           const double *stiffness, dge_material **material) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, stiffness);
    REQUIRE(context, dimension == 2 || dimension == 3, "the dimension must be 2 or 3, not %d",
            dimension);
    dgi_material values = {.dimension = dimension, .rho = rho};
    TRY(dgi_set_stiffness(context, &values, stiffness));
    return create(context, &values, material);
}

dge_status dge_material_set_damping(dge_material *material, double zeta) {
    REQUIRE_HANDLE(material);
    REQUIRE(CONTEXT(material), zeta >= 0 && isfinite(zeta),
            "the damping zeta must be zero or positive, not %g", zeta);
    REQUIRE(CONTEXT(material), !dgi_names(material->values.properties, DGE_PROPERTY_ZETA),
            "the material's function gives its zeta already");
    material->values.zeta = zeta;
    return DGE_OK;
}

void dge_material_destroy(dge_material *material) {
    dgi_release(material);
}

void dgi_set_lame(dgi_material *material, double lambda, double mu) {
    const int d = material->dimension;
    material->lambda = lambda;
    material->mu = mu;
    for (int i = 0; i < dgi_voigt_size(d); i++)
        for (int j = 0; j < dgi_voigt_size(d); j++)
            material->stiffness[i][j] = (i != j  ? 0
                                         : i < d ? 2 * mu
                                                 : mu) +
                                        (i < d && j < d ? lambda : 0);
}

static dge_status complete_isotropic(dge_context *context, dgi_material *values) {
    const int dimension = values->dimension;
    REQUIRE(context, values->mu > 0,
            "the stiffness is not positive definite: mu = %g (vs and mu must be positive; fluids "
            "are not modelled)",
            values->mu);
    REQUIRE(context, dimension * values->lambda + 2 * values->mu > 0,
            "the stiffness is not positive definite: lambda = %g, mu = %g (vp must exceed %s)",
            values->lambda, values->mu, dimension == 2 ? "vs" : "1.155 vs");
    dgi_set_lame(values, values->lambda, values->mu);
    return DGE_OK;
}

dge_status dgi_complete_material(dge_context *context, dgi_material *material) {
    if (material->isotropic)
        return complete_isotropic(context, material);
    const int size = dgi_voigt_size(material->dimension);
    double packed[DGI_MAX_VOIGT * DGI_MAX_VOIGT], eigenvalues[DGI_MAX_VOIGT];
    for (int64_t i = 0; i < size; i++)
        COPY(packed + i * size, material->stiffness[i], size);
    TRY(dgi_symmetric_eigen(context, size, packed, false, eigenvalues));
    REQUIRE(context, eigenvalues[0] > 1e-14 * eigenvalues[size - 1],
            "the stiffness is not positive definite: its smallest eigenvalue is %g",
            eigenvalues[0]);
    return DGE_OK;
}

dge_status dgi_material_resolve(const dge_material *material, int dimension, dgi_material *values) {
    dge_context *const context = CONTEXT(material);
    *values = material->values;
    if (values->function != NULL) {
        REQUIRE(context, values->dimension == dimension, "its function is for %dD, and not %dD",
                values->dimension, dimension);
        return DGE_OK;
    }
    if (values->isotropic)
        values->dimension = dimension;
    const int size = dgi_voigt_size(dimension);
    REQUIRE(context, values->dimension == dimension, "a %dD mesh needs a %d x %d stiffness",
            dimension, size, size);
    return dgi_complete_material(context, values);
}

void dgi_compliance(const dgi_material *material, double *compliance) {
    const int64_t size = dgi_voigt_size(material->dimension);
    for (int64_t i = 0; i < size; i++)
        COPY(compliance + i * size, material->stiffness[i], size);
    (void)dgi_invert_definite((int)size, compliance); /* a model holds no other */
}

void dgi_engineering_strain(int dimension, const dgi_matrix3 *gradient, double *strain) {
    ZERO(strain, dgi_voigt_size(dimension));
    for (int i = 0; i < dimension; i++)
        for (int j = 0; j < dimension; j++)
            strain[dgi_voigt_index(dimension, i, j)] += gradient->at[i][j];
}

void dgi_stress(const dgi_material *material, const dgi_matrix3 *gradient, double *stress) {
    const int size = dgi_voigt_size(material->dimension);
    double strain[DGI_MAX_VOIGT];
    dgi_engineering_strain(material->dimension, gradient, strain);
    for (int i = 0; i < size; i++) {
        stress[i] = 0;
        for (int j = 0; j < size; j++)
            stress[i] += material->stiffness[i][j] * strain[j];
    }
}

dgi_matrix3 dgi_contract_stiffness(const dgi_material *material, const double a[3],
                                   const double b[3]) {
    const int dimension = dgi_dimension(material->dimension);
    dgi_matrix3 result = {0};
    for (int i = 0; i < dimension; i++)
        for (int j = 0; j < dimension; j++) {
            const double *const row = material->stiffness[dgi_voigt_index(dimension, i, j)];
            for (int k = 0; k < dimension; k++)
                for (int l = 0; l < dimension; l++)
                    result.at[i][k] += a[j] * row[dgi_voigt_index(dimension, k, l)] * b[l];
        }
    return result;
}

dge_status dgi_solve_christoffel(dge_context *context, const dgi_material *material,
                                 const double direction[3], double *moduli, double *vectors) {
    const int64_t dimension = material->dimension;
    const dgi_matrix3 acoustic = dgi_contract_stiffness(material, direction, direction);
    for (int64_t i = 0; i < dimension; i++)
        COPY(vectors + i * dimension, acoustic.at[i], dimension);
    return dgi_symmetric_eigen(context, material->dimension, vectors, true, moduli);
}

dge_status dgi_impedance(dge_context *context, const dgi_material *material, const double normal[3],
                         dgi_matrix3 *impedance) {
    const int dimension = material->dimension;
    *impedance = (dgi_matrix3){0};
    if (material->isotropic) {
        const double s = sqrt(material->rho * material->mu);
        const double p = sqrt(material->rho * (material->lambda + 2 * material->mu));
        for (int i = 0; i < dimension; i++)
            for (int j = 0; j < dimension; j++)
                impedance->at[i][j] = (p - s) * normal[i] * normal[j] + (i == j ? s : 0);
        return DGE_OK;
    }
    double moduli[3], vectors[9];
    TRY(dgi_solve_christoffel(context, material, normal, moduli, vectors));
    for (int wave = 0; wave < dimension; wave++)
        for (int i = 0; i < dimension; i++)
            for (int j = 0; j < dimension; j++)
                impedance->at[i][j] += sqrt(material->rho * moduli[wave]) *
                                       vectors[wave * dimension + i] *
                                       vectors[wave * dimension + j];
    return DGE_OK;
}

void dgi_sample_direction(int dimension, int index, int count, double direction[3]) {
    const double golden_angle = DGI_PI * (3 - sqrt(5));
    const double z = dimension == 3 ? (double)index / (count - 1) : 0;
    const double radius = sqrt(1 - z * z), angle = index * golden_angle;
    COPY(direction, ((double[]){radius * cos(angle), radius * sin(angle), z}), 3);
}

dge_status dgi_find_speeds(dge_context *context, const dgi_material *material, double speeds[2]) {
    enum { DIRECTIONS = 32 };
    double least = material->isotropic ? material->mu : INFINITY, most = material->stiffness[0][0];
    for (int k = 0; k < DIRECTIONS && !material->isotropic; k++) {
        double direction[3], moduli[3], vectors[9];
        dgi_sample_direction(material->dimension, k, DIRECTIONS, direction);
        TRY(dgi_solve_christoffel(context, material, direction, moduli, vectors));
        least = fmin(least, moduli[0]);
        most = fmax(most, moduli[material->dimension - 1]);
    }
    speeds[0] = sqrt(least / material->rho);
    speeds[1] = sqrt(most / material->rho);
    return DGE_OK;
}

dge_status dgi_slowest_speed(dge_context *context, const dgi_material *material, double *speed) {
    double speeds[2];
    TRY(dgi_find_speeds(context, material, speeds));
    *speed = speeds[0];
    return DGE_OK;
}
