/* The first singular mode at a re-entrant corner of 270 degrees with free sides, after Williams,
 * "Stress singularities resulting from various boundary conditions in angular corners of plates in
 * extension". The corner opens towards -x, and lambda = 2, mu = 1. */
#include <complex.h>

#include "papers/a_posteriori/a_posteriori.h"

/* The root of sin(3 pi a / 2) = a, the ratio that frees both sides, and 3 - 4 nu. */
static const double power = 0.544483736782464, ratio = 0.543075578836737, kappa = 5.0 / 3;

static MANUFACTURED_FUNCTION(displacement) {
    (void)user, (void)normals, (void)time;
    for (int64_t i = 0; i < count; i++) {
        const double complex z = points[2 * i] + points[2 * i + 1] * (double complex)I;
        const double complex w = cpow(z, power), turn = cabs(z) > 0 ? z / conj(z) : 0;
        const double complex u = kappa * w - (ratio * (power + 1) + power * turn) * conj(w);
        values[2 * i] = creal(u);
        values[2 * i + 1] = cimag(u);
    }
    return DGE_OK;
}

/* From the derivatives by z and by its conjugate. */
static MANUFACTURED_FUNCTION(gradient) {
    (void)user, (void)normals, (void)time;
    for (int64_t i = 0; i < count; i++) {
        const double complex z = points[2 * i] + points[2 * i + 1] * (double complex)I;
        const double complex w = power * cpow(z, power - 1), by_z = kappa * w - conj(w);
        const double complex by_conjugate =
            -(ratio * (power + 1) + (power - 1) * z / conj(z)) * conj(w);
        values[4 * i] = creal(by_z + by_conjugate);
        values[4 * i + 1] = -cimag(by_z - by_conjugate);
        values[4 * i + 2] = cimag(by_z + by_conjugate);
        values[4 * i + 3] = creal(by_z - by_conjugate);
    }
    return DGE_OK;
}

static dge_status create_mesh(study *self, dge_mesh **mesh) {
    static const double nodes[] = {0, 0, -1, -1, 0, -2, 1, -1, 2, 0, 1, 1, 0, 2, -1, 1};
    static const int64_t cells[] = {0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5, 0, 5, 6, 0, 6, 7};
    static const dge_shape triangles[6] = {DGE_SHAPE_TRIANGLE};
    int64_t sides[2];
    TRY(dge_mesh_create(self->context, 2, 8, nodes, 6, triangles,
                        (const int64_t[]){0, 3, 6, 9, 12, 15, 18}, cells, mesh));
    HOLD(self, mesh, *mesh);
    TRY(dge_mesh_find_face(*mesh, 2, (const int64_t[]){0, 1}, &sides[0]));
    TRY(dge_mesh_find_face(*mesh, 2, (const int64_t[]){0, 7}, &sides[1]));
    return dge_mesh_add_group(*mesh, DGE_GROUP_BOUNDARY, "corner", 0, 2, sides);
}

static dge_status create_adapter(study *self, int degree, int refinements, dge_adapter **adapter) {
    dge_mesh *mesh;
    dge_model *model;
    dge_forcing *wall;
    dge_space *space;
    dge_form *form;
    TRY(create_mesh(self, &mesh));
    TRY(dge_mesh_refine(mesh, refinements, &mesh));
    HOLD(self, mesh, mesh);
    TRY(create_isotropic_model(self, mesh, 2, 1, &model));
    TRY(dge_forcing_create_shape(self->context, displacement, NULL, NULL, &wall));
    HOLD(self, forcing, wall);
    TRY(dge_model_set_fixed(model, NULL, DGE_COMPONENT_ALL, wall));
    TRY(dge_model_set_traction(model, "corner", NULL));
    TRY(create_modal_form(self, mesh, model, degree, &space, &form));
    TRY(dge_adapter_create_static(form, 0, adapter));
    HOLD(self, adapter, *adapter);
    return dge_adapter_refine(*adapter);
}

static dge_status add_row(dge_adapter *adapter, const char *label, int degree, sheet *table) {
    double error, estimate;
    TRY(dge_form_measure_error(dge_adapter_form(adapter), dge_adapter_solution(adapter), NULL,
                               displacement, gradient, NULL, NULL, 0, &error));
    TRY(dge_estimator_get_estimate(dge_adapter_estimator(adapter), DGE_ESTIMATE_PRESENT,
                                   &estimate));
    return ROW(table, label, degree, dge_adapter_mean_unknown_count(adapter), error, estimate,
               estimate / error);
}

/* The adaptive rate is fitted over the last factor of 8 in the unknowns. */
static dge_status compare(study *self, int degree, double most, sheet *errors, sheet *rates) {
    dge_adapter *adapter;
    double uniform, adaptive;
    for (int times = 1; 6 * (degree + 1) * (degree + 2) * pow(4, times) < 2 * most; times++) {
        TRY(create_adapter(self, degree, times, &adapter));
        TRY(add_row(adapter, "uniform", degree, errors));
        study_release(self, 0);
    }
    TRY(sheet_fit_rate(errors, "error", &uniform));
    TRY(create_adapter(self, degree, 1, &adapter));
    for (double next = most / 8; dge_adapter_mean_unknown_count(adapter) < most;) {
        TRY(dge_adapter_refine(adapter));
        if (dge_adapter_mean_unknown_count(adapter) >= fmin(next, most)) {
            TRY(add_row(adapter, "adaptive", degree, errors));
            next = 1.3 * dge_adapter_mean_unknown_count(adapter);
        }
    }
    TRY(sheet_fit_rate(errors, "error", &adaptive));
    if (degree == 2)
        TRY(draw_adapted(self, adapter, dge_adapter_solution(adapter), "mesh",
                         "The adapted mesh of degree 2"));
    study_release(self, 0);
    return ROW(rates, NULL, degree, fabs(uniform), fabs(adaptive), degree / 2.0);
}

dge_status a_posteriori_l_shape(study *self) {
    sheet errors, rates;
    TRY(sheet_open(self, "errors", NULL,
                   COLUMNS({"refinement", COLUMN_LABEL}, {"p", COLUMN_KEY},
                           {"unknowns", COLUMN_SIZE}, {"error", COLUMN_SCIENTIFIC},
                           {"estimate", COLUMN_SCIENTIFIC}, {"ratio", COLUMN_PLAIN}),
                   &errors));
    TRY(sheet_open(self, "rates", "The error in the DG norm falls as unknowns^-rate",
                   COLUMNS({"p", COLUMN_KEY}, {"uniform", COLUMN_PLAIN}, {"adaptive", COLUMN_PLAIN},
                           {"optimal", COLUMN_PLAIN}),
                   &rates));
    for (int degree = 1; degree <= 3; degree++)
        TRY(compare(self, degree, (self->full ? 40000.0 : 5000.0) * (degree + 1), &errors, &rates));
    study_say(self, "The singularity holds uniform refinement to the rate %.3f.", power / 2);
    return sheet_plot(&errors, &(chart){.name = "errors",
                                        .title = "The L-shaped domain",
                                        .x = "unknowns",
                                        .y = WORDS("error")});
}
