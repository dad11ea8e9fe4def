#include "support/setup.h"

#include "base/numeric.h"

dge_space *make_space(dge_mesh *mesh, dge_family family, int degree) {
    dge_space *space = NULL;
    OK(dge_space_create(mesh, family, degree, &space));
    return keep(space);
}

dge_field *make_field(dge_space *space, dge_quantity quantity) {
    dge_field *field = NULL;
    OK(dge_field_create(space, quantity, &field));
    return keep(field);
}

dge_form *make_form(dge_space *space, dge_model *model) {
    dge_form *form = NULL;
    OK(dge_form_create(space, model, &form));
    return keep(form);
}

dge_probe *make_probe(dge_space *space, int64_t count, const double *points) {
    dge_probe *probe = NULL;
    OK(dge_probe_create(space, count, points, &probe));
    return keep(probe);
}

dge_signal *make_ricker(double frequency, double delay) {
    dge_signal *signal = NULL;
    OK(dge_signal_create_ricker(context, frequency, delay, &signal));
    return keep(signal);
}

dge_integrator *make_integrator(dge_form *form, dge_scheme scheme, double step) {
    dge_integrator *integrator = NULL;
    OK(dge_integrator_create(form, scheme, &integrator));
    keep(integrator);
    OK(dge_integrator_set_step_length(integrator, step));
    return integrator;
}

dge_recorder *make_recorder(dge_integrator *integrator, dge_probe *probe, dge_quantity quantity,
                            double interval) {
    dge_recorder *recorder = NULL;
    OK(dge_recorder_create(integrator, probe, quantity, interval, &recorder));
    return keep(recorder);
}

dge_matrix *export_term(dge_form *form, dge_term term) {
    dge_matrix *matrix = NULL;
    OK(dge_form_export(form, term, &matrix));
    return keep(matrix);
}

dge_field *solve_static(dge_form *form, dge_space *space) {
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    dge_solver *solver = NULL;
    OK(dge_solver_create(form, &solver));
    OK(dge_solver_solve_static(keep(solver), 0, field));
    return field;
}

int64_t count_unknowns(dge_space *space) {
    int64_t count = 0;
    OK(dge_space_get_unknown_count(space, &count));
    return count;
}

dge_model *uniform_model(dge_mesh *mesh, double rho, double lambda, double mu, double zeta) {
    dge_model *model = NULL;
    dge_material *material = NULL;
    OK(dge_model_create(mesh, &model));
    OK(dge_material_create_lame(context, rho, lambda, mu, &material));
    OK(dge_material_set_damping(keep(material), zeta));
    OK(dge_model_set_material(keep(model), NULL, material));
    return model;
}

void random_stiffness(int dimension, double scale, uint64_t *seed, double *stiffness) {
    const int size = dimension == 2 ? 3 : 6;
    double root[36];
    for (int k = 0; k < size * size; k++)
        root[k] = dgi_random(seed) - 0.3;
    for (int64_t i = 0; i < size; i++)
        for (int64_t j = 0; j < size; j++)
            stiffness[i * size + j] =
                scale * (dot(size, root + i * size, root + j * size) + (i == j));
}

dge_model *random_model(dge_mesh *mesh, bool isotropic, double contrast, double zeta,
                        uint64_t seed) {
    const int dimension = dge_mesh_dimension(mesh);
    dge_model *model = NULL;
    OK(dge_model_create(mesh, &model));
    for (int64_t cell = 0; cell < dge_mesh_cell_count(mesh); cell++) {
        const double rho = 1 + dgi_random(&seed), scale = pow(contrast, dgi_random(&seed));
        double stiffness[36];
        random_stiffness(dimension, scale, &seed, stiffness);
        dge_material *material = NULL;
        if (isotropic || cell % 3 == 1)
            OK(dge_material_create_lame(context, rho, stiffness[0], scale, &material));
        else
            OK(dge_material_create_anisotropic(context, rho, dimension, stiffness, &material));
        OK(dge_material_set_damping(material, zeta * dgi_random(&seed)));
        OK(dge_model_set_cell_material(model, cell, material));
        dge_material_destroy(material);
    }
    return keep(model);
}

double *random_vector(int64_t size, uint64_t seed) {
    double *const vector = temporary_array(size, sizeof *vector);
    for (int64_t i = 0; i < size; i++)
        vector[i] = 2 * dgi_random(&seed) - 1;
    return vector;
}

dge_field *random_field(dge_space *space, dge_quantity quantity, uint64_t seed) {
    dge_field *const field = make_field(space, quantity);
    const int64_t size = dge_field_size(field);
    memcpy(dge_field_coefficients(field), random_vector(size, seed), size * sizeof(double));
    return field;
}

double *multiply(const dge_matrix *matrix, const double *vector) {
    const int64_t *const offsets = dge_matrix_offsets(matrix);
    const int64_t *const columns = dge_matrix_columns(matrix);
    const double *const values = dge_matrix_values(matrix);
    double *const product = temporary_array(dge_matrix_row_count(matrix), sizeof *product);
    for (int64_t row = 0; row < dge_matrix_row_count(matrix); row++)
        for (int64_t k = offsets[row]; k < offsets[row + 1]; k++)
            product[row] += values[k] * vector[columns[k]];
    return product;
}

double dot(int64_t size, const double *a, const double *b) {
    double sum = 0;
    for (int64_t i = 0; i < size; i++)
        sum += a[i] * b[i];
    return sum;
}

double misfit(int64_t size, const double *got, const double *wanted) {
    double difference = 0, largest = 0;
    for (int64_t i = 0; i < size; i++) {
        if (!isfinite(got[i] - wanted[i]))
            return INFINITY;
        difference = fmax(difference, fabs(got[i] - wanted[i]));
        largest = fmax(largest, fabs(wanted[i]));
    }
    return difference / largest;
}

const double *run_on_threads(dge_space *space, dge_model *model, int threads) {
    OK(dge_context_set_thread_count(context, threads));
    dge_integrator *const integrator =
        make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG, 0);
    dge_field *const field = random_field(space, DGE_QUANTITY_DISPLACEMENT, 1);
    OK(dge_integrator_set_initial(integrator, field));
    for (int step = 0; step < 10; step++)
        OK(dge_integrator_step(integrator));
    OK(dge_integrator_get_field(integrator, field));
    return dge_field_coefficients(field);
}

dge_material *lossy_material(double rho, double vp, double vs, double qp, double qs) {
    dge_material *material = NULL;
    OK(dge_material_create_speeds(context, rho, vp, vs, &material));
    OK(dge_material_set_qp_qs(keep(material), qp, qs));
    return material;
}
