#include "support/wave.h"

static const int voigt[2][3][3] = {{{0, 2}, {2, 1}}, {{0, 5, 4}, {5, 1, 3}, {4, 3, 2}}};

wave *make_wave(wave choices) {
    wave *const self = temporary_array(1, sizeof *self);
    *self = choices;
    uint64_t seed = 7;
    if (self->stiffness[0] == 0)
        random_stiffness(self->dimension, 1, &seed, self->stiffness);
    if (self->k[0] == 0)
        memcpy(self->k, (double[3]){2.1, -1.4, 1.7}, sizeof self->k);
    self->rho = self->rho == 0 ? 1.5 : self->rho;
    memcpy(self->amplitude, (double[3]){0.8, 0.5, -0.6}, sizeof self->amplitude);
    return self;
}

static double profile(const wave *self, const double *x, int order) {
    const double phase = dot(self->dimension, self->k, x) + 0.3;
    if (self->power == 0)
        return sin(phase + order * M_PI / 2);
    double factor = 1;
    for (int i = 0; i < order; i++)
        factor *= self->power - i;
    return factor == 0 ? 0 : factor * pow(phase, self->power - order);
}

static double history(const wave *self, double t, int order) {
    if (self->still)
        return order == 0;
    if (self->omega != 0)
        return pow(self->omega, order) * cos(self->omega * t + 0.2 + order * M_PI / 2);
    return order == 0 ? 1 - t + 2 * t * t : order == 1 ? 4 * t - 1 : 4;
}

/* D : (amplitude k) */
static double stress_pattern(const wave *self, int i, int j) {
    const int d = self->dimension, size = 3 * d - 3;
    double sum = 0;
    for (int m = 0; m < d; m++)
        for (int n = 0; n < d; n++)
            sum += self->stiffness[voigt[d - 2][i][j] * size + voigt[d - 2][m][n]] *
                   self->amplitude[m] * self->k[n];
    return sum;
}

static dge_status motion(const wave *self, int64_t count, const double *points, double factor,
                         double *values) {
    const int d = self->dimension;
    for (int64_t p = 0; p < count; p++) {
        const double scale = factor * profile(self, points + p * d, 0);
        for (int i = 0; i < d; i++)
            values[p * d + i] = scale * self->amplitude[i];
    }
    return DGE_OK;
}

dge_status wave_displacement(void *user, int64_t count, const double *points, const double *normals,
                             double time, double *values) {
    return motion(user, count, points, history(user, time, 0), values);
}

dge_status wave_velocity(void *user, int64_t count, const double *points, const double *normals,
                         double time, double *values) {
    return motion(user, count, points, history(user, time, 1), values);
}

dge_status wave_gradient(void *user, int64_t count, const double *points, const double *normals,
                         double time, double *values) {
    const wave *const self = user;
    const int d = self->dimension;
    for (int64_t p = 0; p < count; p++) {
        const double scale = profile(self, points + p * d, 1) * history(self, time, 0);
        for (int k = 0; k < d * d; k++)
            values[p * d * d + k] = scale * self->amplitude[k / d] * self->k[k % d];
    }
    return DGE_OK;
}

dge_status wave_stress(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    const wave *const self = user;
    const int d = self->dimension;
    for (int64_t p = 0; p < count; p++) {
        const double scale = profile(self, points + p * d, 1) * history(self, time, 0);
        for (int k = 0; k < d * d; k++)
            values[p * (3 * d - 3) + voigt[d - 2][k / d][k % d]] =
                scale * stress_pattern(self, k / d, k % d);
    }
    return DGE_OK;
}

/* The loads come as shapes times signals, which the library integrates once. */
static dge_status inertia_shape(void *user, int64_t count, const double *points,
                                const double *normals, double time, double *values) {
    return motion(user, count, points, ((const wave *)user)->rho, values);
}

static dge_status inertia_signal(void *user, double t, double *value) {
    const wave *const self = user;
    const double zeta = self->still ? 0 : self->zeta;
    *value = history(self, t, 2) + zeta * (2 * history(self, t, 1) + zeta * history(self, t, 0));
    return DGE_OK;
}

/* The traction on a boundary, and minus the divergence of the stress inside. */
static dge_status elastic_shape(void *user, int64_t count, const double *points,
                                const double *normals, double time, double *values) {
    const wave *const self = user;
    const int d = self->dimension;
    for (int64_t p = 0; p < count; p++) {
        const double *const x = points + p * d;
        const double scale = normals != NULL ? profile(self, x, 1) : -profile(self, x, 2);
        memset(values + p * d, 0, d * sizeof *values);
        for (int i = 0; i < d; i++)
            for (int j = 0; j < d; j++)
                values[p * d + i] += scale * stress_pattern(self, i, j) *
                                     (normals != NULL ? normals[p * d + j] : self->k[j]);
    }
    return DGE_OK;
}

static dge_status elastic_signal(void *user, double t, double *value) {
    *value = history(user, t, 0);
    return DGE_OK;
}

static dge_forcing *separable(wave *self, dge_function shape, dge_time_function function) {
    dge_signal *signal = NULL;
    dge_forcing *forcing = NULL;
    OK(dge_signal_create_function(context, function, self, &signal));
    OK(dge_forcing_create_shape(context, shape, self, keep(signal), &forcing));
    return keep(forcing);
}

void add_wave_wall(dge_mesh *mesh) {
    for (int64_t g = 0; g < dge_mesh_group_count(mesh, DGE_GROUP_BOUNDARY); g++) {
        const char *name = NULL;
        OK(dge_mesh_get_group(mesh, DGE_GROUP_BOUNDARY, g, &name, NULL, NULL, NULL));
        if (strcmp(name, "wave wall") == 0)
            return;
    }
    int64_t *const faces = temporary_array(dge_mesh_face_count(mesh), sizeof *faces), count = 0;
    for (int64_t face = 0; face < dge_mesh_face_count(mesh); face++) {
        int64_t cells[2];
        double normal[3];
        OK(dge_mesh_get_face(mesh, face, cells, NULL, normal));
        if (cells[1] < 0 && normal[0] < -0.7)
            faces[count++] = face;
    }
    OK(dge_mesh_add_group(mesh, DGE_GROUP_BOUNDARY, "wave wall", 0, count, faces));
}

dge_model *wave_model(wave *solution, dge_mesh *mesh) {
    dge_model *model = NULL;
    dge_material *material = NULL;
    dge_forcing *wall = NULL;
    add_wave_wall(mesh);
    OK(dge_model_create(mesh, &model));
    OK(dge_material_create_anisotropic(context, solution->rho, solution->dimension,
                                       solution->stiffness, &material));
    OK(dge_material_set_damping(keep(material), solution->zeta));
    OK(dge_model_set_material(keep(model), NULL, material));
    dge_forcing *const elastic = separable(solution, elastic_shape, elastic_signal);
    OK(dge_model_add_body_force(model, NULL, elastic));
    OK(dge_model_add_body_force(model, NULL, separable(solution, inertia_shape, inertia_signal)));
    OK(dge_model_set_traction(model, NULL, elastic));
    OK(dge_forcing_create_function(context, wave_displacement, solution, NULL, &wall));
    OK(dge_model_set_fixed(model, "wave wall", DGE_COMPONENT_ALL, keep(wall)));
    return model;
}

void start_from_wave(wave *solution, dge_space *space, dge_integrator *integrator) {
    dge_field *const displacement = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    dge_field *const velocity = make_field(space, DGE_QUANTITY_VELOCITY);
    OK(dge_field_project(displacement, wave_displacement, solution, 0));
    OK(dge_field_project(velocity, wave_velocity, solution, 0));
    OK(dge_integrator_set_initial(integrator, displacement));
    OK(dge_integrator_set_initial(integrator, velocity));
}

double wave_error(wave *solution, dge_space *space, dge_integrator *integrator) {
    dge_field *const displacement = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    OK(dge_integrator_get_field(integrator, displacement));
    double error = 0;
    OK(dge_field_measure_error(displacement, wave_displacement, solution,
                               dge_integrator_time(integrator), &error));
    return error;
}
