/* Plane waves at one frequency, and the models that they refuse. */
#include "support/ground.h"
#include "support/meshes.h"
#include "support/periodic.h"

static const double along_x[3] = {1, 0, 0};

static dge_solver *make_solver(dge_space *space, dge_model *model) {
    dge_solver *solver = NULL;
    OK(dge_solver_create(make_form(space, model), &solver));
    return keep(solver);
}

static void solve_at(dge_solver *solver, dge_space *space, double omega, const double *point,
                     double complex amplitude[3]) {
    double parts[2][3] = {{0}};
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    OK(dge_solver_solve_harmonic(solver, omega));
    for (int part = 0; part < 2; part++) {
        OK(dge_solver_get_harmonic(solver, (dge_part)part, field));
        OK(dge_probe_sample(make_probe(space, 1, point), field, DGE_QUANTITY_DISPLACEMENT, NULL,
                            parts[part]));
    }
    for (int c = 0; c < 3; c++)
        amplitude[c] = parts[0][c] + I * parts[1][c];
}

/* The first frequency is the soil's own. The S and the P wave are two sources, at two levels. */
static void a_layer_has_its_transfer_function(void **state) {
    const ground cases[] = {{.degree = 6},
                            {.degree = 6, .lossy = true},
                            {.degree = 6, .lossy = true, .sides = TIED_SIDES},
                            {.degree = 8, .lossy = true, .sides = LAYERS},
                            {.degree = 6, .lossy = true, .modal = true, .simplices = true}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const site made = make_site(cases[i]);
        OK(dge_model_add_plane_wave(made.model, -7, along_x, NULL));
        OK(dge_model_add_plane_wave(made.model, 1, (double[]){0, -2}, NULL));
        dge_solver *const solver = make_solver(made.space, made.model);
        for (int k = 1; k <= 2; k++) {
            const double omega = k * M_PI / 4, point[] = {1.8, -0.3};
            double complex got[3];
            solve_at(solver, made.space, omega, point, got);
            assert_below(cabs(got[0] - layer_response(cases[i].lossy, false, -7, -0.3, omega)),
                         1e-6);
            assert_below(cabs(got[1] + 2 * layer_response(cases[i].lossy, true, 1, -0.3, omega)),
                         1e-6);
        }
    }
    assert_string_equal(warnings, "");
}

static dge_model *anisotropic_strata(dge_mesh *mesh, double upper_damping) {
    dge_model *const model = uniform_model(mesh, 1, 1, 1, 0);
    for (int64_t cell = 0; cell < dge_mesh_cell_count(mesh); cell++) {
        double x[3], stiffness[36];
        dge_material *material = NULL;
        OK(dge_mesh_get_cell(mesh, cell, NULL, x, NULL));
        random_stiffness(3, 1, &(uint64_t){x[2] > 0.5}, stiffness);
        OK(dge_material_create_anisotropic(context, 1, 3, stiffness, &material));
        OK(dge_material_set_damping(keep(material), x[2] > 0.5 ? upper_damping : 0));
        OK(dge_model_set_cell_material(model, cell, material));
    }
    OK(dge_model_set_absorbing(model, NULL, NULL));
    return model;
}

/* Two anisotropic strata turn each wave into all the others. Between tied sides the mesh works that
 * out by itself, from a wave that its bottom lets in. The top is open, free or fixed. */
static void anisotropic_strata_match_a_tied_column_under_any_top(void **state) {
    static const int tops[] = {-1, 0, DGE_COMPONENT_Y, DGE_COMPONENT_ALL};
    const double vector[] = {1, -0.5, 0.3}, point[] = {0.9, 0.2, 0.8};
    dge_mesh *const box = unit_box(3, 2, DGE_BOX_TENSOR);
    dge_forcing *incident = NULL;
    OK(dge_forcing_create_constant(context, 3, vector, NULL, &incident));
    keep(incident);
    for (int trial = 0; trial < 4; trial++) {
        double complex got[2][3];
        for (int tied = 0; tied < 2; tied++) {
            dge_mesh *const mesh = tied ? tie(box, DGE_AXIS_X + DGE_AXIS_Y) : box;
            dge_model *const model = anisotropic_strata(mesh, tops[trial] < 0 ? 0 : 0.2);
            OK(tied ? dge_model_set_absorbing(model, "zmin", incident)
                    : dge_model_add_plane_wave(model, 0, vector, NULL));
            if (tops[trial] >= 0)
                OK(tops[trial] > 0 ? dge_model_set_fixed(model, "zmax", tops[trial], NULL)
                                   : dge_model_set_traction(model, "zmax", NULL));
            dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 3);
            solve_at(make_solver(space, model), space, 0.8, point, got[tied]);
        }
        assert_below(misfit(6, (const double *)got[0], (const double *)got[1]), 1e-4);
    }
}

static dge_model *open_box(dge_mesh *mesh, const double *vector, dge_signal *signal) {
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_set_absorbing(model, NULL, NULL));
    OK(dge_model_set_traction(model, "ymax", NULL));
    OK(dge_model_add_plane_wave(model, 0, vector, signal));
    return model;
}

static dge_status try_form(dge_mesh *mesh, dge_model *model) {
    dge_form *form = NULL;
    warnings[0] = '\0';
    const dge_status status =
        dge_form_create(make_space(mesh, DGE_FAMILY_SPECTRAL, 2), model, &form);
    dge_form_destroy(form);
    return status;
}

static dge_status lean(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    const int axis = *(const int *)user;
    for (int64_t i = 0; i < 2 * count; i++)
        values[i] = points[i] + (i % 2 == axis ? 0.1 * points[i ^ 1] : 0);
    return DGE_OK;
}

static void a_model_that_the_wave_cannot_enter_is_refused(void **state) {
    dge_mesh *const mesh = unit_box(2, 8, DGE_BOX_TENSOR);
    dge_model *model = open_box(mesh, along_x, NULL);
    REFUSED(dge_model_add_plane_wave(model, NAN, along_x, NULL), DGE_ERROR_INPUT, "finite level");
    REFUSED(dge_model_add_plane_wave(model, 0, (double[]){1, INFINITY}, NULL), DGE_ERROR_INPUT,
            "finite vector");
    OK(dge_model_set_fixed(model, "ymin", DGE_COMPONENT_ALL, NULL));
    REFUSED(try_form(mesh, model), DGE_ERROR_INPUT, "must be absorbing or a PML");

    model = open_box(mesh, along_x, NULL);
    OK(dge_model_set_cell_material(model, 0, lossy_material(1, 3, 1, INFINITY, INFINITY)));
    REFUSED(try_form(mesh, model), DGE_ERROR_INPUT, "one material");

    dge_mesh *const ring = tie(mesh, DGE_AXIS_Y);
    model = uniform_model(ring, 1, 2, 1, 0);
    OK(dge_model_add_plane_wave(model, 0, along_x, NULL));
    REFUSED(try_form(ring, model), DGE_ERROR_INPUT, "no boundary along y = 0");

    for (int axis = 0; axis < 2; axis++) {
        dge_mesh *leaning = NULL;
        OK(dge_mesh_transform(mesh, lean, &axis, &leaning));
        keep(leaning);
        REFUSED(try_form(leaning, open_box(leaning, along_x, NULL)), DGE_ERROR_INPUT,
                "each normal to an axis");
    }
}

/* Its free sides slope, so no column stands beside it. */
static void a_body_on_an_open_base_takes_the_rising_wave_alone(void **state) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_transform(unit_box(2, 3, DGE_BOX_TENSOR), lean, &(int){0}, &mesh));
    dge_space *const space = make_space(keep(mesh), DGE_FAMILY_SPECTRAL, 4);
    dge_forcing *incident = NULL;
    OK(dge_forcing_create_constant(context, 2, along_x, NULL, &incident));
    keep(incident);
    double complex got[2][3];
    for (int k = 0; k < 2; k++) {
        dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
        OK(dge_model_set_absorbing(model, "ymin", k == 0 ? incident : NULL));
        if (k == 1)
            OK(dge_model_add_plane_wave(model, 0, along_x, NULL));
        solve_at(make_solver(space, model), space, 2, (double[]){0.5, 1}, got[k]);
    }
    assert_below(misfit(6, (const double *)got[1], (const double *)got[0]), 1e-10);
}

static void a_side_that_overhangs_is_refused(void **state) {
    static const double nodes[] = {0, 0, 1, 0, 1, 1, 0, 1, 0, 2, 1, 2, 1, 3, 0, 3};
    static const dge_shape shapes[] = {DGE_SHAPE_QUADRILATERAL, DGE_SHAPE_QUADRILATERAL,
                                       DGE_SHAPE_TRIANGLE};
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, 2, 8, nodes, 3, shapes, (int64_t[]){0, 4, 8, 11},
                       (int64_t[]){0, 1, 2, 3, 4, 5, 6, 7, 2, 5, 4}, &mesh));
    int64_t faces[2];
    OK(dge_mesh_find_face(keep(mesh), 2, (int64_t[]){0, 1}, &faces[0]));
    OK(dge_mesh_find_face(mesh, 2, (int64_t[]){0, 3}, &faces[1]));
    OK(dge_mesh_add_group(mesh, DGE_GROUP_BOUNDARY, "open", 0, 2, faces));
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_set_absorbing(model, "open", NULL));
    OK(dge_model_add_plane_wave(model, 0, along_x, NULL));
    REFUSED(try_form(mesh, model), DGE_ERROR_INPUT, "unbroken ground");
}

static void a_side_that_disturbs_the_wave_gets_a_warning(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    for (int wave = 0; wave < 2; wave++)
        for (int fixed = 0; fixed < 4; fixed++) {
            dge_model *const model = open_box(mesh, (double[]){wave == 0, wave == 1}, NULL);
            OK(fixed > 0 ? dge_model_set_fixed(model, "xmax", fixed, NULL)
                         : dge_model_set_traction(model, "xmax", NULL));
            OK(try_form(mesh, model));
            assert_int_equal(strstr(warnings, "xmax disturbs") == NULL, fixed == 2 - wave);
        }
}

static bool is_lens(const double *x) {
    return x[0] > 2.2 && x[0] < 2.4 && x[1] > -1;
}

static void the_first_cells_of_a_pml_are_kept_for_the_wave(void **state) {
    for (int cells = 1; cells <= 3; cells++) {
        const site made = make_site((ground){.sides = LAYERS, .layer = cells});
        OK(dge_model_add_plane_wave(made.model, 0, along_x, make_ricker(0.25, 9)));
        if (cells == 1) {
            REFUSED(try_form(made.mesh, made.model), DGE_ERROR_INPUT, "a thickness of 4");
            continue;
        }
        OK(try_form(made.mesh, made.model));
        assert_int_equal(strstr(warnings, "only 1 are left") != NULL, cells == 2);
        dge_recorder *recorder = NULL;
        REFUSED(dge_recorder_create(
                    make_integrator(make_form(made.space, made.model), DGE_SCHEME_LEAPFROG, 0),
                    make_probe(made.space, 1, (double[]){2.5, 0}), DGE_QUANTITY_DISPLACEMENT, 0,
                    &recorder),
                DGE_ERROR_INPUT, "inside the PML");
    }
    const site made =
        make_site((ground){.sides = LAYERS, .simplices = true, .modal = true, .is_soil = is_lens});
    OK(dge_model_add_plane_wave(made.model, 0, along_x, NULL));
    OK(try_form(made.mesh, made.model));
    assert_non_null(strstr(warnings, "must be in flat layers"));
}

static dge_integrator *make_run(dge_signal *signal, double level) {
    const site made = make_site((ground){0});
    OK(dge_model_add_plane_wave(made.model, level, along_x, signal));
    warnings[0] = '\0';
    return make_integrator(make_form(made.space, made.model), DGE_SCHEME_LEAPFROG, 0);
}

/* The wave takes 2 to rise from the bottom to the height 0. */
static void a_wave_that_has_entered_before_the_start_gets_a_warning(void **state) {
    OK(dge_integrator_start(make_run(make_ricker(0.25, 4.8), -4)));
    assert_string_equal(warnings, "");
    OK(dge_integrator_start(make_run(make_ricker(0.25, 4.8), 0)));
    assert_non_null(strstr(warnings, "at the height -4, where it enters; delay it by 1.3 more"));
    OK(dge_integrator_start(make_run(make_ricker(0.25, 4.8 + 1.3), 0)));
    assert_string_equal(warnings, "");
    dge_integrator *const late = make_run(make_ricker(0.25, 4.8), -4);
    OK(dge_integrator_set_start_time(late, 3));
    OK(dge_integrator_start(late));
    assert_non_null(strstr(warnings, "where it enters"));

    dge_signal *table = NULL;
    OK(dge_signal_create_table(context, 3, (double[]){0, 20, 40}, (double[]){1, 2, 1},
                               DGE_INTERPOLATION_CUBIC, &table));
    OK(dge_integrator_start(make_run(keep(table), 0)));
    assert_non_null(strstr(warnings, "where it enters"));
    OK(dge_integrator_start(make_run(table, -4)));
    assert_non_null(strstr(warnings, "less its first value, 1"));
}

static dge_status hold(void *user, double time, double *value) {
    *value = *(const double *)user;
    return DGE_OK;
}

static void what_has_no_meaning_is_refused(void **state) {
    REFUSED(dge_integrator_advance(make_run(NULL, 0), 1), DGE_ERROR_INPUT, "needs a signal");
    REFUSED(dge_integrator_advance(make_run(make_ricker(0.25, 9), -1e9), 1), DGE_ERROR_INPUT,
            "too far from the mesh");
    double present = 0;
    dge_signal *stepwise = NULL;
    OK(dge_signal_create_function(context, hold, &present, &stepwise));
    dge_integrator *const run = make_run(keep(stepwise), -4);
    OK(dge_integrator_advance(run, 1));
    present = 1;
    REFUSED(dge_integrator_advance(run, 2), DGE_ERROR_CALLBACK, "cannot be set step by step");

    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
    dge_solver *const solver = make_solver(space, open_box(mesh, along_x, NULL));
    REFUSED(dge_solver_solve_static(solver, 0, make_field(space, DGE_QUANTITY_DISPLACEMENT)),
            DGE_ERROR_UNSUPPORTED, "no meaning in a static solve");
    REFUSED(dge_solver_solve_harmonic(
                make_solver(space, open_box(mesh, along_x, make_ricker(1, 2))), 1),
            DGE_ERROR_UNSUPPORTED, "a plane wave has a signal");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_layer_has_its_transfer_function),
        TEST(anisotropic_strata_match_a_tied_column_under_any_top),
        TEST(a_model_that_the_wave_cannot_enter_is_refused),
        TEST(a_body_on_an_open_base_takes_the_rising_wave_alone),
        TEST(a_side_that_overhangs_is_refused),
        TEST(a_side_that_disturbs_the_wave_gets_a_warning),
        TEST(the_first_cells_of_a_pml_are_kept_for_the_wave),
        TEST(a_wave_that_has_entered_before_the_start_gets_a_warning),
        TEST(what_has_no_meaning_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
