#include "support/harmonic.h"

#include "model/material.h"

vibration *make_vibration(wave choices, double lambda, double mu, double omega) {
    const int d = choices.dimension, size = dgi_voigt_size(d);
    for (int i = 0; i < size && mu > 0; i++)
        for (int j = 0; j < size; j++)
            choices.stiffness[i * size + j] =
                (i < d && j < d) * lambda + (i == j) * (1 + (i < d)) * mu;
    choices.still = true;
    vibration *const self = temporary_array(1, sizeof *self);
    *self = (vibration){*make_wave(choices), omega};
    return self;
}

static void contract(wave *shape, const double *point, const double *direction, double *vector) {
    const int d = dgi_dimension(shape->dimension);
    double stress[6];
    OK(wave_stress(shape, 1, point, NULL, 0, stress));
    for (int i = 0; i < d; i++) {
        vector[i] = 0;
        for (int j = 0; j < d; j++)
            vector[i] += stress[dgi_voigt_index(d, i, j)] * direction[j];
    }
}

/* A sine's derivative is the sine a quarter period on, and a power's is the next lower power. */
dge_status vibration_divergence(void *user, int64_t count, const double *points,
                                const double *normals, double time, double *values) {
    wave slope = ((const vibration *)user)->shape;
    const int d = dgi_dimension(slope.dimension), power = slope.power;
    slope.power = power > 1 ? power - 1 : power;
    const double shift = power == 0 ? M_PI / 2 / dot(d, slope.k, slope.k) : 0;
    for (int64_t p = 0; p < count; p++) {
        double point[3], direction[3];
        for (int i = 0; i < d; i++) {
            point[i] = points[p * d + i] + shift * slope.k[i];
            direction[i] = slope.k[i] * (power == 0 ? 1 : power == 1 ? 0 : power);
        }
        contract(&slope, point, direction, values + p * d);
    }
    return DGE_OK;
}

dge_status vibration_rotation(void *user, int64_t count, const double *points,
                              const double *normals, double time, double *values) {
    const int d = ((const wave *)user)->dimension;
    for (int64_t p = 0; p < count; p++) {
        double g[9];
        OK(wave_gradient(user, 1, points + p * d, NULL, 0, g));
        if (d == 3) {
            *values++ = (g[7] - g[5]) / 2;
            *values++ = (g[2] - g[6]) / 2;
        }
        *values++ = (g[d] - g[1]) / 2;
    }
    return DGE_OK;
}

/* The traction on a boundary, and the body force inside. */
static dge_status load(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    vibration *const self = user;
    const int d = dgi_dimension(self->shape.dimension);
    for (int64_t p = 0; p < count; p++) {
        double u[3], divergence[3];
        OK(wave_displacement(self, 1, points + p * d, NULL, 0, u));
        OK(vibration_divergence(self, 1, points + p * d, NULL, 0, divergence));
        for (int i = 0; i < d; i++)
            values[p * d + i] = -self->shape.rho * self->omega * self->omega * u[i] - divergence[i];
        if (normals != NULL)
            contract(&self->shape, points + p * d, normals + p * d, values + p * d);
    }
    return DGE_OK;
}

dge_model *vibration_model(vibration *solution, dge_mesh *mesh) {
    wave *const shape = &solution->shape;
    add_wave_wall(mesh);
    dge_model *model = NULL;
    dge_material *material = NULL;
    dge_forcing *force = NULL, *wall = NULL;
    OK(dge_model_create(mesh, &model));
    OK(dge_material_create_anisotropic(context, shape->rho, shape->dimension, shape->stiffness,
                                       &material));
    OK(dge_model_set_material(keep(model), NULL, keep(material)));
    OK(dge_forcing_create_shape(context, load, solution, NULL, &force));
    OK(dge_forcing_create_shape(context, wave_displacement, solution, NULL, &wall));
    OK(dge_model_add_body_force(model, NULL, keep(force)));
    OK(dge_model_set_traction(model, NULL, force));
    OK(dge_model_set_fixed(model, "wave wall", DGE_COMPONENT_ALL, keep(wall)));
    return model;
}

dge_space *make_mixed_space(dge_mesh *mesh, int degree, dge_continuity continuity) {
    dge_space *const space = make_space(mesh, DGE_FAMILY_MIXED, degree);
    OK(dge_space_set_continuity(space, continuity));
    return space;
}

dge_solver *make_solver(dge_form *form) {
    dge_solver *solver = NULL;
    OK(dge_solver_create(form, &solver));
    return keep(solver);
}

dge_field *read_harmonic(const dge_solver *solver, dge_space *space, dge_quantity quantity,
                         dge_part part) {
    dge_field *const field = make_field(space, quantity);
    OK(dge_solver_get_harmonic(solver, part, field));
    return field;
}

double relative_error(const dge_solver *solver, dge_space *space, dge_quantity quantity,
                      dge_function exact, void *user) {
    double error = 0, norm = 0;
    OK(dge_field_measure_error(make_field(space, quantity), exact, user, 0, &norm));
    OK(dge_field_measure_error(read_harmonic(solver, space, quantity, DGE_PART_REAL), exact, user,
                               0, &error));
    return error / norm;
}

dge_model *pulled_bar(dge_mesh *mesh, double zeta) {
    dge_model *const model = uniform_model(mesh, 1, 2, 1, zeta);
    dge_forcing *pull = NULL;
    OK(dge_forcing_create_constant(context, 2, (const double[]){1, 0}, NULL, &pull));
    OK(dge_model_set_traction(model, "xmax", keep(pull)));
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_X, NULL));
    OK(dge_model_set_fixed(model, "ymin", DGE_COMPONENT_Y, NULL));
    OK(dge_model_set_fixed(model, "ymax", DGE_COMPONENT_Y, NULL));
    return model;
}
