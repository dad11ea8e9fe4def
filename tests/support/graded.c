#include "support/graded.h"

static double ripple(const grading *self, const double *x, int kind) {
    if (self->edge > 0 && x[0] > self->edge)
        return 0;
    const double fade = self->edge > 0 ? self->edge - x[0] : 1;
    const double z = self->dimension == 3 ? x[2] : 0;
    return fade * sin(kind + (2 + kind % 2) * x[0] - (1 + kind % 3) * x[1] + 1.5 * z);
}

static double modulus(const grading *self, const double *x, int kind) {
    return exp((self->strength > 0 ? self->strength : 0.5) * ripple(self, x, kind));
}

double grading_at(const grading *self, const double *x, double *stiffness) {
    const int d = self->dimension, size = 3 * d - 3;
    const double lambda = 2 * modulus(self, x, 1), mu = modulus(self, x, 2);
    const double fibres = self->anisotropic ? modulus(self, x, 3) : 0;
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            stiffness[i * size + j] = (i < d && j < d) * lambda + (i == j) * (1 + (i < d)) * mu +
                                      fibres * (1 - 0.3 * i) * (1 - 0.3 * j);
    return 1.5 + 0.5 * ripple(self, x, 0);
}

static dge_status fill_rows(void *user, int64_t count, const double *points, const double *normals,
                            double time, double *values) {
    const grading *const self = user;
    const int size = 3 * self->dimension - 3;
    for (const double *x = points; x < points + count * self->dimension; x += self->dimension) {
        double stiffness[36] = {0};
        *values++ = grading_at(self, x, stiffness);
        for (int k = 0; k < (self->anisotropic ? size * size : 2); k++)
            *values++ = stiffness[self->anisotropic ? k : k == 0 ? 1 : size * size - 1];
        if (self->least_q > 0)
            *values++ = self->least_q * (2 + ripple(self, x, 4));
        if (self->least_q > 0 && !self->anisotropic)
            *values++ = self->least_q * (2 + ripple(self, x, 5));
    }
    return DGE_OK;
}

dge_material *function_material(int dimension, int properties, dge_function function, void *user) {
    dge_material *material = NULL;
    OK(dge_material_create_function(context, dimension, properties, function, user, &material));
    return keep(material);
}

dge_model *model_of(dge_mesh *mesh, const dge_material *material) {
    dge_model *model = NULL;
    OK(dge_model_create(mesh, &model));
    OK(dge_model_set_material(keep(model), NULL, material));
    return model;
}

dge_model *graded_model(dge_mesh *mesh, grading choices) {
    grading *const self = temporary_array(1, sizeof *self);
    *self = choices;
    self->dimension = dge_mesh_dimension(mesh);
    const int moduli =
        self->anisotropic ? DGE_PROPERTY_STIFFNESS : DGE_PROPERTY_LAMBDA + DGE_PROPERTY_MU;
    const int q = self->anisotropic ? DGE_PROPERTY_Q : DGE_PROPERTY_QKAPPA + DGE_PROPERTY_QMU;
    dge_model *const model =
        model_of(mesh, function_material(self->dimension,
                                         DGE_PROPERTY_RHO + moduli + (self->least_q > 0) * q,
                                         fill_rows, self));
    OK(dge_model_set_attenuation(model, 1));
    OK(dge_model_set_attenuation_band(model, 0.2, 5));
    return model;
}
