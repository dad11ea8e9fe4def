/* Materials that are functions of place: what they give, refuse and warn of. */
#include "base/pool.h"
#include "support/graded.h"
#include "support/harmonic.h"
#include "support/lossy.h"
#include "support/meshes.h"

enum { SPEEDS = DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS };

/* A row that depends on y alone, in 2D. */
typedef struct profile {
    int size;
    double low[5], high[5]; /* at y = 0 and y = 1 */
    double step;            /* if positive, the row jumps from the one to the other there */
    double power;           /* otherwise it goes as this power of y; 0 stands for 1 */
} profile;

static dge_status follow(void *user, int64_t count, const double *points, const double *normals,
                         double time, double *values) {
    const profile *const self = user;
    for (int64_t i = 0; i < count; i++) {
        const double y = points[2 * i + 1], share = pow(y, self->power > 0 ? self->power : 1);
        for (int k = 0; k < self->size; k++)
            *values++ = self->step > 0 ? (y < self->step ? self->low : self->high)[k]
                                       : self->low[k] + share * (self->high[k] - self->low[k]);
    }
    return DGE_OK;
}

static dge_model *model_with(dge_mesh *mesh, int properties, profile rows) {
    profile *const kept = temporary_array(1, sizeof *kept);
    *kept = rows;
    dge_model *const model = model_of(mesh, function_material(2, properties, follow, kept));
    OK(dge_model_set_attenuation(model, 1));
    return model;
}

static dge_status try_in(dge_mesh *mesh, dge_family family, dge_model *model) {
    dge_form *form = NULL;
    warnings[0] = '\0';
    const dge_status status = dge_form_create(make_space(mesh, family, 3), model, &form);
    dge_form_destroy(form);
    return status;
}

static dge_status try_profile(int properties, profile rows) {
    dge_mesh *const mesh = unit_box(2, 4, DGE_BOX_TENSOR);
    return try_in(mesh, DGE_FAMILY_SPECTRAL, model_with(mesh, properties, rows));
}

static void layers_on_faces_give_the_bits_of_constant_materials(void **state) {
    for (int k = 0; k < 4; k++) {
        dge_mesh *const mesh = unit_box(2, 8, k < 2 ? DGE_BOX_TENSOR : DGE_BOX_SIMPLEX);
        dge_space *const space =
            make_space(mesh, k % 2 ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL, 3);
        dge_model *const models[] = {
            model_with(mesh, SPEEDS + DGE_PROPERTY_QP + DGE_PROPERTY_QS,
                       (profile){5, {2, 3, 1.5, 50, 40}, {1, 2, 1, 30, 20}, .step = 0.5}),
            model_of(mesh, lossy_material(2, 3, 1.5, 50, 40))};
        for (int64_t cell = 0; cell < dge_mesh_cell_count(mesh); cell++) {
            double x[2];
            OK(dge_mesh_get_cell(mesh, cell, NULL, x, NULL));
            if (x[1] > 0.5)
                OK(dge_model_set_cell_material(models[1], cell, lossy_material(1, 2, 1, 30, 20)));
        }
        OK(dge_model_set_attenuation(models[1], 1));
        for (int m = 0; m < 2; m++)
            OK(dge_model_set_absorbing(models[m], NULL, NULL));
        assert_memory_equal(run_on_threads(space, models[0], 1),
                            run_on_threads(space, models[1], 1),
                            count_unknowns(space) * sizeof(double));
    }
    assert_string_equal(warnings, "");
}

static void values_of_no_material_are_refused_with_their_place(void **state) {
    REFUSED(try_profile(SPEEDS, (profile){3, {1, 2, 1}, {1, 2, 0}, .step = 0.75}), DGE_ERROR_INPUT,
            ", 0.75): vs is 0, as in water or air, and fluids are not modelled; give it a least");
    REFUSED(try_profile(SPEEDS, (profile){3, {1, NAN, 1}, {1, 2, 1}, .step = 0.1}), DGE_ERROR_INPUT,
            "the material at (0, 0): vp is nan; give it a finite value");
    REFUSED(try_profile(SPEEDS, (profile){3, {1, 2, 1}, {1, 0.5, 1}}), DGE_ERROR_INPUT,
            "vp must exceed vs");
    REFUSED(try_profile(SPEEDS, (profile){3, {1, 2, 1}, {1, 2, -1}, .step = 0.5}), DGE_ERROR_INPUT,
            "wave speeds must be positive");
    REFUSED(try_profile(SPEEDS, (profile){3, {1, 2, 1}, {-1, 2, 1}, .step = 0.5}), DGE_ERROR_INPUT,
            ", 0.5): the density must be positive, not -1");
    REFUSED(try_profile(SPEEDS, (profile){3, {1, 2, 1}, {1e-40, 2, 1}, .step = 0.9}),
            DGE_ERROR_INPUT, "choose other units");
    REFUSED(try_profile(DGE_PROPERTY_RHO + DGE_PROPERTY_YOUNG + DGE_PROPERTY_POISSON,
                        (profile){3, {1, 2, 0.3}, {1, 2, 0.6}}),
            DGE_ERROR_INPUT, "Poisson's ratio");
    REFUSED(try_profile(SPEEDS + DGE_PROPERTY_ZETA, (profile){4, {1, 2, 1, 1}, {1, 2, 1, -1}}),
            DGE_ERROR_INPUT, "zeta must be from 0");
    REFUSED(try_profile(SPEEDS + DGE_PROPERTY_Q, (profile){4, {1, 2, 1, 9}, {1, 2, 1, -1}}),
            DGE_ERROR_INPUT, "Q must be positive");
    REFUSED(try_profile(SPEEDS + DGE_PROPERTY_QP + DGE_PROPERTY_QS,
                        (profile){5, {1, 2, 1, 20, 10}, {1, 2, 1, 90, 10}}),
            DGE_ERROR_INPUT, "would make energy");
}

/* Zero speeds at the very surface are a limit that no point reaches. */
static void a_speed_that_falls_to_zero_is_refused(void **state) {
    const double powers[] = {1, 0.5, 0.25, 0.1};
    for (int k = 0; k < 2 * LENGTH(powers); k++) {
        dge_mesh *const mesh = unit_box(2, 4, k % 2 ? DGE_BOX_SIMPLEX : DGE_BOX_TENSOR);
        profile rows = {3, {1, 2, 0}, {1, 2, 1}, .power = powers[k / 2]};
        REFUSED(try_in(mesh, DGE_FAMILY_AUTO, model_with(mesh, SPEEDS, rows)), DGE_ERROR_INPUT,
                "the material at (0, 0): vs falls to 0");
        rows.low[2] = 0.01;
        OK(try_in(mesh, DGE_FAMILY_AUTO, model_with(mesh, SPEEDS, rows)));
    }
}

static dge_status give_up(void *user, int64_t count, const double *points, const double *normals,
                          double time, double *values) {
    return user != NULL ? dge_context_set_thread_count(user, -1) : DGE_ERROR_FILE;
}

static void a_function_that_fails_is_reported(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    REFUSED(try_in(mesh, DGE_FAMILY_MODAL,
                   model_of(mesh, function_material(2, SPEEDS, give_up, context))),
            DGE_ERROR_CALLBACK, "the function of a material failed: the ");
    dge_model *const model = model_of(mesh, function_material(2, SPEEDS, give_up, NULL));
    REFUSED(try_in(mesh, DGE_FAMILY_MODAL, model), DGE_ERROR_CALLBACK, "");
    assert_string_equal(dge_context_error(context), "the function of a material failed");
    for (int64_t cell = 0; cell < 4; cell++)
        OK(dge_model_set_cell_material(model, cell, lossy_material(1, 2, 1, INFINITY, INFINITY)));
    OK(try_in(mesh, DGE_FAMILY_MODAL, model));
}

static void properties_must_make_a_material(void **state) {
    const int wrong[] = {0,
                         -1,
                         SPEEDS - DGE_PROPERTY_RHO,
                         SPEEDS - DGE_PROPERTY_VS,
                         SPEEDS + DGE_PROPERTY_MU,
                         SPEEDS + DGE_PROPERTY_QS,
                         DGE_PROPERTY_RHO + DGE_PROPERTY_STIFFNESS + DGE_PROPERTY_QP +
                             DGE_PROPERTY_QS};
    dge_material *material = NULL;
    for (int k = 0; k < LENGTH(wrong); k++)
        REFUSED(dge_material_create_function(context, 2, wrong[k], give_up, NULL, &material),
                DGE_ERROR_INPUT, "");
    material = function_material(3, SPEEDS + DGE_PROPERTY_ZETA + DGE_PROPERTY_Q, give_up, NULL);
    REFUSED(dge_material_set_damping(material, 1), DGE_ERROR_INPUT, "gives its zeta already");
    REFUSED(dge_material_set_qp_qs(material, 2, 1), DGE_ERROR_INPUT, "gives its Q already");
    REFUSED(dge_model_set_material(uniform_model(unit_box(2, 1, DGE_BOX_TENSOR), 1, 1, 1, 0), NULL,
                                   material),
            DGE_ERROR_INPUT, "its function is for 3D, and not 2D");
}

static void a_jump_inside_a_cell_gets_a_warning(void **state) {
    const profile jump = {3, {1, 2, 1}, {1, 2.2, 1.1}, .step = 0.6};
    OK(try_profile(SPEEDS, jump));
    assert_non_null(strstr(warnings, "the material jumps inside cell 8, near (0.125, 0.625), and "
                                     "inside 3 more"));
    for (layout kind = 0; kind < LAYOUT_COUNT; kind++) {
        dge_mesh *mesh = NULL;
        const dge_family family = dge_space_family(space_of_layout(kind, 2, 4, 3, &mesh));
        OK(try_in(mesh, family, model_with(mesh, SPEEDS, jump)));
        assert_non_null(strstr(warnings, "the material jumps inside"));
        OK(try_in(mesh, family, model_with(mesh, SPEEDS, (profile){3, {1, 2, 1}, {2, 20, 10}})));
        assert_null(strstr(warnings, "jumps"));
    }
    OK(try_profile(SPEEDS, (profile){3, {1, 2, 1}, {1, 6, 3}, .power = 0.5}));
    assert_string_equal(warnings, "");
}

static void the_resolution_is_that_of_the_slowest_point(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_form *const form = make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 4),
                                     model_with(mesh, SPEEDS, (profile){3, {1, 2, 1}, {3, 8, 4}}));
    double points = 0;
    OK(dge_form_find_resolution(form, 2 * M_PI, &points));
    assert_near(points, 8, 1e-6);
}

static void a_moment_on_a_face_is_on_an_interface_only_at_a_jump(void **state) {
    dge_mesh *const mesh = unit_box(2, 4, DGE_BOX_TENSOR);
    for (int jumps = 0; jumps < 2; jumps++) {
        dge_model *const model =
            model_with(mesh, SPEEDS, (profile){3, {1, 2, 1}, {1, 4, 2}, .step = 0.5 * jumps});
        OK(dge_model_add_moment(model, (double[]){0.4, 0.5}, (double[]){1, 1, 1}, NULL));
        dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
        OK(dge_form_evaluate_load(make_form(space, model), 0,
                                  temporary_array(count_unknowns(space), sizeof(double))));
        assert_true((strstr(warnings, "lies on an interface") != NULL) == jumps);
    }
}

static void any_property_can_be_evaluated(void **state) {
    profile rows = {3, {2, 3, 1}, {4, 5, 3}};
    dge_material *const material = function_material(2, SPEEDS, follow, &rows);
    OK(dge_material_set_qkappa_qmu(material, INFINITY, 20));
    const int all = 2 * DGE_PROPERTY_QMU - 1;
    const double points[] = {7, 0, 7, 0.5};
    const double wanted[] = {3,  4,  2, 24, 12, 32, 1.0 / 3, 48, 24, 0,
                             24, 48, 0, 0,  0,  12, 0,       20, 60, 20};
    double got[2][22];
    OK(dge_material_evaluate(material, 2, all, 2, points, got[0]));
    assert_below(misfit(LENGTH(wanted), got[1], wanted), 1e-15);
    assert_true(got[0][0] == 2 && got[1][20] == INFINITY && got[1][21] == 20);

    dge_model *const model = model_of(unit_box(2, 2, DGE_BOX_TENSOR), material);
    OK(dge_model_set_cell_material(model, 1, lossy_material(9, 2, 1, 30, 20)));
    OK(dge_model_evaluate_material(model, DGE_PROPERTY_RHO + DGE_PROPERTY_QKAPPA, 3,
                                   (int64_t[]){1, 1, 2}, (double[]){0, 0, 0, 0, 0, 1}, got[0]));
    assert_below(misfit(5, got[0], (double[]){9, 40, 9, 40, 4}), 1e-15);
    REFUSED(dge_model_evaluate_material(model, all, 1, (int64_t[]){4}, points, got[0]),
            DGE_ERROR_INPUT, "there is no cell 4");
    dge_model *const fibred =
        graded_model(unit_box(2, 1, DGE_BOX_TENSOR), (grading){.anisotropic = true});
    REFUSED(dge_model_evaluate_material(fibred, DGE_PROPERTY_MU, 1, (int64_t[]){0}, points, got[0]),
            DGE_ERROR_INPUT, "an anisotropic material has no");
}

/* Mirrored within each cell, the material keeps all of its means. */
static dge_status saw(void *user, int64_t count, const double *points, const double *normals,
                      double time, double *values) {
    for (int64_t i = 0; i < count; i++) {
        values[3 * i] = 2 + *(double *)user * (fmod(2 * points[2 * i], 1) - 0.5);
        values[3 * i + 1] = 2;
        values[3 * i + 2] = 1;
    }
    return DGE_OK;
}

static void a_checkpoint_knows_the_material_within_cells(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    double slopes[] = {1, 1, -1};
    for (int k = 0; k < LENGTH(slopes); k++) {
        dge_form *const form =
            make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 3),
                      model_of(mesh, function_material(2, SPEEDS, saw, &slopes[k])));
        dge_checkpoint *checkpoint = NULL;
        OK(dge_checkpoint_create(make_integrator(form, DGE_SCHEME_LEAPFROG, 0.01), &checkpoint));
        keep(checkpoint);
        if (k == 0)
            OK(dge_checkpoint_write(checkpoint, temporary_path("state")));
        else if (k == 1)
            OK(dge_checkpoint_read(checkpoint, temporary_path("state")));
        else
            REFUSED(dge_checkpoint_read(checkpoint, temporary_path("state")), DGE_ERROR_INPUT,
                    "the materials");
    }
}

static void methods_that_need_constant_cells_say_so(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_SIMPLEX);
    dge_model *const model = model_with(mesh, SPEEDS, (profile){3, {1, 2, 1}, {1, 4, 2}});
    REFUSED(dge_solver_solve_harmonic(
                make_solver(make_form(make_mixed_space(mesh, 1, DGE_CONTINUITY_MESH), model)), 1),
            DGE_ERROR_UNSUPPORTED, "needs a material that is constant in it");
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 1);
    dge_dispersion *dispersion = NULL;
    REFUSED(dge_dispersion_create(make_form(space, model), (double[]){1, 0, 0, 1}, &dispersion),
            DGE_ERROR_UNSUPPORTED, "need not repeat");
    dge_estimator *estimator = NULL;
    dge_model *const damped =
        model_with(mesh, SPEEDS + DGE_PROPERTY_ZETA, (profile){4, {1, 2, 1, 0}, {1, 2, 1, 1}});
    REFUSED(dge_estimator_create(make_form(space, damped), DGE_INDICATOR_ENERGY, &estimator),
            DGE_ERROR_UNSUPPORTED, "zeta varies within a cell");
}

/* The integrals of rho = 1 + y, 2 rho zeta and rho zeta^2, with zeta = y, against (1, 0)^2. */
static void the_inertia_follows_rho_and_zeta(void **state) {
    const double wanted[] = {1.5, 5.0 / 3, 7.0 / 12};
    profile one = {2, {1, 0}, {1, 0}};
    for (int k = 0; k < 4; k++) {
        dge_mesh *const mesh = unit_box(2, 1, k < 2 ? DGE_BOX_TENSOR : DGE_BOX_SIMPLEX);
        dge_space *const space =
            make_space(mesh, k % 2 ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL, 3);
        dge_form *const form =
            make_form(space, model_with(mesh, SPEEDS + DGE_PROPERTY_ZETA,
                                        (profile){4, {1, 2, 1, 0}, {2, 2, 1, 1}}));
        dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
        OK(dge_field_project(field, follow, &one, 0));
        const double *const u = dge_field_coefficients(field);
        for (dge_term term = DGE_TERM_MASS; term <= DGE_TERM_STIFFNESS; term++)
            assert_near(dot(dge_field_size(field), u, multiply(export_term(form, term), u)),
                        wanted[term], 1e-7);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(layers_on_faces_give_the_bits_of_constant_materials),
        TEST(values_of_no_material_are_refused_with_their_place),
        TEST(a_speed_that_falls_to_zero_is_refused),
        TEST(a_function_that_fails_is_reported),
        TEST(properties_must_make_a_material),
        TEST(a_jump_inside_a_cell_gets_a_warning),
        TEST(the_resolution_is_that_of_the_slowest_point),
        TEST(a_moment_on_a_face_is_on_an_interface_only_at_a_jump),
        TEST(any_property_can_be_evaluated),
        TEST(a_checkpoint_knows_the_material_within_cells),
        TEST(methods_that_need_constant_cells_say_so),
        TEST(the_inertia_follows_rho_and_zeta),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
