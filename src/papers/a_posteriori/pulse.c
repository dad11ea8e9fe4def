/* A circular P wave of speed 1 spreads from the corner of the unit square, between rollers. Its
 * solution is a Hankel transform. Backward Euler's damping would hide any mesh, so that scheme is
 * measured against the same transform with its own factor for each wavenumber. */
#include "papers/a_posteriori/a_posteriori.h"

enum { DEGREE = 2, ROOT_DIVISIONS = 8, LOOKS = 3, RADII = 1500, WAVENUMBERS = 200 };

static const double width = 0.04, end = 0.6, reach = 1.5;

typedef struct scheme {
    const char *name;
    dge_scheme scheme;
    double step, tolerance;
} scheme;

static MANUFACTURED_FUNCTION(initial) {
    (void)user, (void)normals, (void)time;
    for (int64_t i = 0; i < 2 * count; i++) {
        const double r = hypot(points[i], points[i ^ 1]) / width;
        values[i] = points[i] / width * exp(-r * r / 2);
    }
    return DGE_OK;
}

static void tabulate(const scheme *how, double time, double radial[RADII + 1]) {
    const double spacing = 6.5 / width / WAVENUMBERS, steps = round(time / how->step);
    for (int i = 0; i <= RADII; i++)
        radial[i] = 0;
    for (int j = 1; j <= WAVENUMBERS; j++) {
        const double k = j * spacing, s = k * width, angle = k * how->step;
        const double history = how->scheme == DGE_SCHEME_BACKWARD_EULER
                                   ? cos(steps * atan(angle)) * pow(1 + angle * angle, -steps / 2)
                                   : cos(k * time);
        const double weight = spacing * width * s * s * exp(-s * s / 2) * history;
        for (int i = 0; i <= RADII; i++)
            radial[i] += weight * j1(k * reach * i / RADII);
    }
}

static MANUFACTURED_FUNCTION(tabulated) {
    (void)normals, (void)time;
    const double *const radial = user;
    for (int64_t i = 0; i < 2 * count; i++) {
        const double r = hypot(points[i], points[i ^ 1]), at = r / reach * RADII;
        const int below = (int)at;
        values[i] =
            points[i] / r * (radial[below] + (at - below) * (radial[below + 1] - radial[below]));
    }
    return DGE_OK;
}

/* The wave never reaches xmax or ymax. */
static dge_status create_run(study *self, const scheme *how, int divisions, dge_space **space,
                             dge_integrator **integrator) {
    dge_mesh *mesh;
    dge_model *model;
    dge_form *form;
    TRY(create_unit_box(self, 2, divisions, DGE_BOX_SIMPLEX, &mesh));
    TRY(create_isotropic_model(self, mesh, 0.5, 0.25, &model));
    TRY(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_X, NULL));
    TRY(dge_model_set_fixed(model, "ymin", DGE_COMPONENT_Y, NULL));
    TRY(create_modal_form(self, mesh, model, DEGREE, space, &form));
    TRY(dge_integrator_create(form, how->scheme, integrator));
    HOLD(self, integrator, *integrator);
    TRY(dge_integrator_set_end_time(*integrator, end));
    return dge_integrator_set_step_length(*integrator, how->step);
}

typedef struct references {
    double radial[LOOKS][RADII + 1];
} references;

/* Raises *worst to the L2 error over the norm of the initial displacement. */
static dge_status measure(study *self, dge_space *space, dge_integrator *integrator, double *radial,
                          dge_field **u, double *worst) {
    double error;
    TRY(dge_field_create(space, DGE_QUANTITY_DISPLACEMENT, u));
    HOLD(self, field, *u);
    TRY(dge_integrator_get_field(integrator, *u));
    TRY(dge_field_measure_error(*u, tabulated, radial, 0, &error));
    *worst = fmax(*worst, error / (width * sqrt(M_PI) / 2));
    return DGE_OK;
}

static dge_status run_uniform(study *self, const scheme *how, references *exact, double *unknowns,
                              double *error) {
    dge_space *space;
    dge_integrator *integrator;
    dge_field *u;
    TRY(create_run(self, how, self->full ? 64 : 32, &space, &integrator));
    TRY(dge_field_create(space, DGE_QUANTITY_DISPLACEMENT, &u));
    HOLD(self, field, u);
    TRY(dge_field_project(u, initial, NULL, 0));
    TRY(dge_integrator_set_initial(integrator, u));
    *unknowns = (double)dge_field_size(u);
    for (int look = 0; look < LOOKS; look++) {
        TRY(dge_integrator_advance(integrator, end * (look + 1) / LOOKS));
        TRY(measure(self, space, integrator, exact->radial[look], &u, error));
    }
    study_release(self, 0);
    return DGE_OK;
}

static dge_status run_adaptive(study *self, const scheme *how, references *exact, double *unknowns,
                               double *error) {
    dge_space *space;
    dge_integrator *pattern;
    dge_adapter *adapter;
    TRY(create_run(self, how, ROOT_DIVISIONS, &space, &pattern));
    TRY(dge_adapter_create_transient(pattern, &adapter));
    HOLD(self, adapter, adapter);
    TRY(dge_adapter_set_initial(adapter, DGE_QUANTITY_DISPLACEMENT, initial, NULL));
    TRY(dge_adapter_set_tolerance(adapter, how->tolerance / (self->full ? 8 : 1)));
    TRY(dge_adapter_set_interval(adapter, end / 10));
    for (int look = 0; look < LOOKS; look++) {
        const double time = end * (look + 1) / LOOKS;
        dge_field *u;
        TRY(dge_adapter_advance(adapter, time));
        TRY(measure(self, dge_adapter_space(adapter), dge_adapter_integrator(adapter),
                    exact->radial[look], &u, error));
        if (how->scheme == DGE_SCHEME_DG)
            TRY(draw_adapted(self, adapter, u, job_format(self->job, "pulse-%d", look + 1),
                             job_format(self->job, "The mesh follows the pulse: t = %g", time)));
    }
    *unknowns = dge_adapter_mean_unknown_count(adapter);
    study_release(self, 0);
    return DGE_OK;
}

dge_status a_posteriori_pulse(study *self) {
    const scheme schemes[] = {{"time-dg", DGE_SCHEME_DG, self->full ? 0.01 : 0.02, 0.16},
                              {"backward-euler", DGE_SCHEME_BACKWARD_EULER, 0.005, 0.04}};
    references *const exact = NEW(self->job, references, 1);
    sheet table;
    TRY(sheet_open(self, "pulse", "Relative L2 errors, and unknowns averaged over time",
                   COLUMNS({"scheme", COLUMN_LABEL}, {"uniform_error", COLUMN_SCIENTIFIC},
                           {"adaptive_error", COLUMN_SCIENTIFIC}, {"uniform", COLUMN_PLAIN},
                           {"adaptive", COLUMN_PLAIN}, {"share", COLUMN_PLAIN}),
                   &table));
    for (const scheme *how = schemes; how < schemes + LENGTH(schemes); how++) {
        double unknowns[2], errors[2] = {0};
        for (int look = 0; look < LOOKS; look++)
            tabulate(how, end * (look + 1) / LOOKS, exact->radial[look]);
        TRY(run_uniform(self, how, exact, &unknowns[0], &errors[0]));
        TRY(run_adaptive(self, how, exact, &unknowns[1], &errors[1]));
        TRY(ROW(&table, how->name, errors[0], errors[1], unknowns[0], unknowns[1],
                unknowns[1] / unknowns[0]));
    }
    return DGE_OK;
}
