/* A shot on a prepared form equals the single run bit for bit, and repeats no costly work. */
#include "form/solvers/harmonic.h"
#include "support/graded.h"
#include "support/meshes.h"

typedef struct method {
    dge_scheme scheme;
    double step;
    dge_family family;
    dge_box_cells cells;
    dge_flux flux;
    dge_linear_solver solver;
    dge_precision precision;
    bool lossy, pml, graded, uneven, closed;
} method;

/* The first two have one band. The last is the first again. */
typedef enum source {
    FORCE,
    MOMENT,
    LOW_FORCE,
    BODY_FORCE,
    PLANE_WAVE,
    FORCE_AGAIN,
    SOURCES
} source;

static const double END = 0.3, receivers[] = {0.4, 0.9, 0.6, 0.55};

static dge_model *make_model(const method *self, dge_mesh *mesh) {
    dge_model *model = self->graded ? graded_model(mesh, (grading){2, .least_q = 20})
                                    : model_of(mesh, lossy_material(1, 2, 1, 40, 20));
    if (!self->graded && !self->lossy)
        model = uniform_model(mesh, 1, 2, 1, 0);
    else
        OK(dge_model_set_attenuation(model, 1));
    if (self->uneven) {
        dge_material *light = NULL;
        OK(dge_material_create_lame(context, 0.002, 2, 1, &light));
        OK(dge_model_set_cell_material(model, dge_mesh_cell_count(mesh) - 4, keep(light)));
    }
    OK(self->pml      ? dge_model_set_pml(model, "ymin", 0.5)
       : self->closed ? dge_model_set_fixed(model, "ymin", 3, NULL)
                      : dge_model_set_absorbing(model, "ymin", NULL));
    return model;
}

static dge_model *add_source(dge_model *model, source kind, bool steady) {
    dge_signal *const signal = steady ? NULL : make_ricker(kind == LOW_FORCE ? 1.5 : 3, 0.1);
    dge_forcing *force = NULL;
    OK(dge_forcing_create_constant(context, 2, (double[]){1, 2}, signal, &force));
    keep(force);
    const double *const point = (double[]){kind == MOMENT ? 0.7 : 0.3, 0.8};
    OK(kind == MOMENT       ? dge_model_add_moment(model, point, (double[]){1, 2, 3}, signal)
       : kind == BODY_FORCE ? dge_model_add_body_force(model, NULL, force)
       : kind == PLANE_WAVE ? dge_model_add_plane_wave(model, 0.7, (double[]){1, 0}, signal)
                            : dge_model_add_force(model, point, (double[]){1, -1}, signal));
    return model;
}

static dge_model *make_shot(dge_model *model) {
    dge_model *shot = NULL;
    OK(dge_model_create_shot(model, &shot));
    return keep(shot);
}

/* The form alone keeps the shot. */
static void shoot(dge_form *form, dge_model *model, source kind, bool steady) {
    dge_model *shot = NULL;
    OK(dge_model_create_shot(model, &shot));
    OK(dge_form_set_sources(form, add_source(shot, kind, steady)));
    dge_model_destroy(shot);
}

static dge_form *form_of(const method *self, dge_space *space, dge_model *model) {
    dge_form *const form = make_form(space, model);
    OK(dge_form_set_flux(form, self->flux));
    return form;
}

static bool takes(const method *self, source kind) {
    if (self->family == DGE_FAMILY_MIXED)
        return kind == BODY_FORCE;
    return kind != PLANE_WAVE || !(self->closed || self->graded || self->uneven);
}

static dge_status count_searches(void *user, const char *stage, double fraction) {
    *(int *)user += strcmp(stage, "time stepping") != 0;
    return DGE_OK;
}

typedef struct outcome {
    int64_t count, factorisations;
    int searches;
    dge_scheme scheme;
    double *numbers; /* the last displacement, and the seismograms */
} outcome;

static outcome run(const method *self, dge_space *space, dge_form *form) {
    outcome got = {0};
    dge_integrator *integrator = NULL;
    dge_recorder *recorder = NULL;
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    OK(dge_context_set_progress(context, count_searches, &got.searches));
    OK(dge_integrator_create(form, self->scheme, &integrator));
    OK(dge_integrator_set_precision(integrator, self->precision));
    OK(dge_integrator_set_step_length(integrator, self->step));
    OK(dge_integrator_set_end_time(integrator, END));
    if (self->solver != DGE_LINEAR_SOLVER_AUTO)
        OK(dge_integrator_set_linear_solver(integrator, self->solver));
    OK(dge_recorder_create(integrator, make_probe(space, 2, receivers), DGE_QUANTITY_STRESS, 0,
                           &recorder));
    OK(dge_integrator_advance(integrator, END));
    OK(dge_integrator_get_field(integrator, field));
    const int64_t size = dge_field_size(field), recorded = 6 * dge_recorder_row_count(recorder);
    got.count = size + recorded;
    got.numbers = temporary_array(got.count, sizeof(double));
    COPY(got.numbers, dge_field_coefficients(field), size);
    COPY(got.numbers + size, dge_recorder_values(recorder), recorded);
    got.factorisations = dge_integrator_factorisation_count(integrator);
    got.scheme = dge_integrator_scheme(integrator);
    dge_recorder_destroy(recorder);
    dge_integrator_destroy(integrator);
    OK(dge_context_set_progress(context, NULL, NULL));
    return got;
}

static void assert_same(int64_t count, const double *got, const double *wanted) {
    assert_true(dot(count, wanted, wanted) > 0);
    assert_memory_equal(got, wanted, (size_t)count * sizeof *got);
}

static void compare_runs(method self) {
    dge_mesh *const mesh = unit_box(2, 8, self.cells);
    dge_space *const space = make_space(mesh, self.family, 2);
    dge_model *const model = make_model(&self, mesh);
    dge_form *const form = form_of(&self, space, model);
    for (source kind = 0; kind < SOURCES; kind++) {
        if (!takes(&self, kind))
            continue;
        shoot(form, model, kind, false);
        const outcome shot = run(&self, space, form);
        const outcome single = run(
            &self, space, form_of(&self, space, add_source(make_model(&self, mesh), kind, false)));
        assert_int_equal(shot.count, single.count);
        assert_same(single.count, shot.numbers, single.numbers);
        assert_true(!self.uneven || shot.scheme == DGE_SCHEME_LEAPFROG_LOCAL || kind > MOMENT);
        if (kind != MOMENT || (self.scheme == DGE_SCHEME_DG && self.step == 0))
            continue;
        assert_int_equal(shot.searches + shot.factorisations, 0);
        assert_true(single.searches + single.factorisations > 0 ||
                    self.solver == DGE_LINEAR_SOLVER_ITERATIVE);
    }
}

static void explicit_shots_equal_single_runs(void **state) {
    compare_runs((method){DGE_SCHEME_LEAPFROG});
    compare_runs((method){DGE_SCHEME_LEAPFROG, .cells = DGE_BOX_SIMPLEX, DGE_FLUX_SIP,
                          .family = DGE_FAMILY_SPECTRAL});
    compare_runs((method){DGE_SCHEME_LEAPFROG4, .family = DGE_FAMILY_MODAL, .flux = DGE_FLUX_LDG,
                          .closed = true});
    compare_runs((method){DGE_SCHEME_AUTO, .graded = true});
    compare_runs((method){DGE_SCHEME_LEAPFROG, .precision = DGE_PRECISION_SINGLE});
}

static void a_q_and_a_pml_follow_the_band_of_each_shot(void **state) {
    compare_runs((method){DGE_SCHEME_AUTO, .lossy = true, .pml = true});
    compare_runs((method){DGE_SCHEME_LEAPFROG, 0.004, DGE_FAMILY_MODAL, .pml = true});
}

static void shots_keep_the_levels_of_local_steps(void **state) {
    compare_runs((method){DGE_SCHEME_LEAPFROG_LOCAL, .uneven = true});
    compare_runs((method){DGE_SCHEME_LEAPFROG_LOCAL, 0.01, .uneven = true, .lossy = true});
}

static void implicit_shots_keep_their_factors(void **state) {
    compare_runs((method){DGE_SCHEME_NEWMARK, 0.05, .lossy = true});
    compare_runs((method){DGE_SCHEME_DG, 0.1});
    compare_runs((method){DGE_SCHEME_DG, 0.05, .solver = DGE_LINEAR_SOLVER_ITERATIVE});
    compare_runs((method){DGE_SCHEME_DG, .closed = true});
    compare_runs((method){DGE_SCHEME_BACKWARD_EULER, END, DGE_FAMILY_MODAL,
                          .solver = DGE_LINEAR_SOLVER_ITERATIVE, .closed = true});
}

/* A start from rest takes a short cut to the recorders, which an initial state of zeros does not.
 * The load jumps at the start, and the receivers lie in it. */
static void a_start_from_rest_records_as_any_other(void **state) {
    const method methods[] = {
        {DGE_SCHEME_LEAPFROG, .lossy = true, .pml = true},
        {DGE_SCHEME_LEAPFROG, .cells = DGE_BOX_SIMPLEX, .family = DGE_FAMILY_SPECTRAL},
        {DGE_SCHEME_LEAPFROG4},
        {DGE_SCHEME_LEAPFROG4, .closed = true},
        {DGE_SCHEME_LEAPFROG_LOCAL, .uneven = true}};
    for (const method *self = methods; self < methods + LENGTH(methods); self++) {
        dge_mesh *const mesh = unit_box(2, 8, self->cells);
        dge_space *const space = make_space(mesh, self->family, 2);
        dge_form *const form = make_form(
            space, add_source(add_source(make_model(self, mesh), FORCE, false), BODY_FORCE, true));
        dge_probe *const probe = make_probe(space, 3, (double[]){0.3, 0.8, 0.55, 0.95, 0.9, 0.6});
        dge_recorder *recorders[2];
        for (int k = 0; k < 2; k++) {
            dge_integrator *const integrator = make_integrator(form, self->scheme, 0);
            if (k == 1)
                OK(dge_integrator_set_initial(integrator,
                                              make_field(space, DGE_QUANTITY_VELOCITY)));
            recorders[k] = make_recorder(integrator, probe, DGE_QUANTITY_ACCELERATION, 0.001);
            OK(dge_integrator_advance(integrator, 0.1));
        }
        assert_below(misfit(6 * dge_recorder_row_count(recorders[1]),
                            dge_recorder_values(recorders[0]), dge_recorder_values(recorders[1])),
                     1e-9);
    }
}

/* A static solution for an omega of 0. */
static const double *solve(dge_solver *solver, dge_space *space, double omega) {
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    if (omega > 0)
        OK(dge_solver_solve_harmonic(solver, omega));
    OK(omega > 0 ? dge_solver_get_harmonic(solver, DGE_PART_REAL, field)
                 : dge_solver_solve_static(solver, 0, field));
    return dge_field_coefficients(field);
}

static dge_solver *solver_of(const method *self, dge_form *form) {
    dge_solver *solver = NULL;
    OK(dge_solver_create(form, &solver));
    OK(dge_solver_set_linear_solver(keep(solver), self->solver));
    return solver;
}

/* The methods of a harmonic system, but for a count of its factorisations. */
static dgi_harmonic_methods counted, original;
static int factorisations;

static dge_status count_factorisation(dgi_harmonic *system) {
    factorisations++;
    return original.factorise(system);
}

static void compare_solves(method self, double omega) {
    dge_mesh *const mesh = unit_box(2, 8, self.cells);
    dge_space *const space = make_space(mesh, self.family, 2);
    dge_model *const model = add_source(make_model(&self, mesh), BODY_FORCE, true);
    dge_form *const form = form_of(&self, space, model);
    dge_solver *const solver = solver_of(&self, form);
    solve(solver, space, omega);
    if (omega > 0) {
        counted = original = *solver->harmonic->methods;
        counted.factorise = count_factorisation;
        solver->harmonic->methods = &counted;
    }
    factorisations = 0;
    for (source kind = 0; kind < SOURCES; kind++) {
        if (!takes(&self, kind))
            continue;
        shoot(form, model, kind, true);
        dge_form *const alone =
            form_of(&self, space, add_source(make_model(&self, mesh), kind, true));
        assert_same(count_unknowns(space), solve(solver, space, omega),
                    solve(solver_of(&self, alone), space, omega));
    }
    assert_int_equal(factorisations, self.pml ? 2 : 0); /* a plane wave changes the layer */
    assert_int_equal(solver->linear.factorisations,
                     omega == 0 && self.solver != DGE_LINEAR_SOLVER_ITERATIVE);
}

static void solvers_keep_their_factors(void **state) {
    compare_solves((method){.closed = true}, 0);
    compare_solves((method){.solver = DGE_LINEAR_SOLVER_ITERATIVE, .graded = true, .closed = true},
                   0);
    compare_solves((method){.lossy = true}, 5);
    compare_solves((method){.pml = true}, 5);
    compare_solves((method){.family = DGE_FAMILY_MIXED, DGE_BOX_SIMPLEX, .closed = true}, 5);
}

static void a_shot_is_refused_as_its_single_run_would_be(void **state) {
    dge_mesh *const mesh = unit_box(2, 8, DGE_BOX_TENSOR);
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 1);
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    const method loose = {.flux = DGE_FLUX_LDG, .pml = true};
    dge_model *const model = add_source(make_model(&loose, mesh), BODY_FORCE, true);
    dge_form *const form = form_of(&loose, space, model);
    OK(dge_form_set_penalty(form, DGE_PENALTY_STABILITY, 1e-3));
    dge_solver *const solver = solver_of(&loose, form);
    const double *const before = solve(solver, space, 0);

    dge_model *const buried = make_shot(model);
    OK(dge_model_add_force(buried, (double[]){0.5, 0.1}, (double[]){1, 0}, NULL));
    REFUSED(dge_form_set_sources(form, buried), DGE_ERROR_INPUT, "inside the PML at ymin");
    assert_same(count_unknowns(space), solve(solver, space, 0), before);

    shoot(form, model, FORCE, true);
    REFUSED(dge_solver_solve_static(solver, 0, field), DGE_ERROR_INPUT, "a point source can");
    shoot(form, model, PLANE_WAVE, true);
    REFUSED(dge_solver_solve_static(solver, 0, field), DGE_ERROR_UNSUPPORTED, "a plane wave");
    OK(dge_form_set_sources(form, model));
    assert_same(count_unknowns(space), solve(solver, space, 0), before);
}

static void each_shot_is_warned_of_a_coarse_mesh(void **state) {
    const method plain = {DGE_SCHEME_LEAPFROG};
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    dge_model *const model = make_model(&plain, mesh);
    dge_form *const form = make_form(space, model);
    for (int k = 0; k < 2; k++) {
        warnings[0] = '\0';
        shoot(form, model, FORCE, false);
        run(&plain, space, form);
        assert_non_null(strstr(warnings, "under-resolved"));
    }
}

/* The first run leaves the form a variant, which the second does not take. */
static void a_step_is_checked_after_a_shot_in_single_precision(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    dge_form *const form = make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 2), model);
    shoot(form, model, FORCE, false);
    dge_integrator *const first = make_integrator(form, DGE_SCHEME_LEAPFROG, 0);
    OK(dge_integrator_set_precision(first, DGE_PRECISION_SINGLE));
    OK(dge_integrator_start(first));
    REFUSED(dge_integrator_start(make_integrator(form, DGE_SCHEME_LEAPFROG, 1)), DGE_ERROR_INPUT,
            "above the stable limit");
}

/* An adapter lends the model of its form. */
static void a_form_of_a_lent_model_keeps_its_shot(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 1);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0), *const shot = make_shot(model);
    dge_form *const form = make_form(space, model);
    OK(dge_form_set_sources(form, shot));
    make_form(space, form->model);
    OK(dge_form_set_sources(form, model));
    REFUSED(dge_model_add_force(shot, receivers, receivers, NULL), DGE_ERROR_IN_USE, "a form");
}

static void a_shot_changes_nothing_but_sources(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0), *const shot = make_shot(model);
    REFUSED(dge_model_set_absorbing(shot, NULL, NULL), DGE_ERROR_IN_USE, "only sources");
    REFUSED(dge_model_set_attenuation(shot, 1), DGE_ERROR_IN_USE, "only sources");
    REFUSED(dge_model_set_material(shot, NULL, lossy_material(1, 2, 1, 9, 9)), DGE_ERROR_IN_USE,
            "only sources");
    REFUSED(dge_model_set_absorbing(model, NULL, NULL), DGE_ERROR_IN_USE, "a shot uses it");

    dge_form *const form = make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 1), shot);
    REFUSED(dge_form_set_sources(form, make_shot(uniform_model(mesh, 1, 2, 1, 0))), DGE_ERROR_INPUT,
            "not of a shot of the form's model");
    dge_model *const next = make_shot(shot);
    OK(dge_form_set_sources(form, next));
    REFUSED(dge_model_add_force(next, receivers, receivers, NULL), DGE_ERROR_IN_USE, "a form");
    make_integrator(form, DGE_SCHEME_LEAPFROG, 0);
    REFUSED(dge_form_set_sources(form, shot), DGE_ERROR_IN_USE, "an integrator");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(explicit_shots_equal_single_runs),
        TEST(a_q_and_a_pml_follow_the_band_of_each_shot),
        TEST(shots_keep_the_levels_of_local_steps),
        TEST(implicit_shots_keep_their_factors),
        TEST(a_start_from_rest_records_as_any_other),
        TEST(solvers_keep_their_factors),
        TEST(a_shot_is_refused_as_its_single_run_would_be),
        TEST(each_shot_is_warned_of_a_coarse_mesh),
        TEST(a_step_is_checked_after_a_shot_in_single_precision),
        TEST(a_form_of_a_lent_model_keeps_its_shot),
        TEST(a_shot_changes_nothing_but_sources),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
