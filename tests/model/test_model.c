#include "model/model.h"
#include "support/meshes.h"
#include "support/setup.h"

static dge_model *layered_model(void) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    OK(dge_mesh_add_group(mesh, DGE_GROUP_REGION, "rock", 1, 2, (int64_t[]){0, 1}));
    OK(dge_mesh_add_group(mesh, DGE_GROUP_REGION, "soil", 2, 2, (int64_t[]){2, 3}));
    OK(dge_mesh_add_group(mesh, DGE_GROUP_REGION, "all", 3, 4, (int64_t[]){0, 1, 2, 3}));
    dge_model *model = NULL;
    OK(dge_model_create(mesh, &model));
    return keep(model);
}

static dge_material *speeds(double rho, double vp, double vs) {
    dge_material *material = NULL;
    OK(dge_material_create_speeds(context, rho, vp, vs, &material));
    return keep(material);
}

static void a_cell_wins_over_its_region_and_that_over_the_default(void **state) {
    dge_model *const model = layered_model();
    OK(dge_model_set_cell_material(model, 1, speeds(3, 2, 1)));
    OK(dge_model_set_material(model, "1", speeds(2, 2, 1)));
    REFUSED(dgi_model_check(model), DGE_ERROR_INPUT, "region 'soil' has no material");
    OK(dge_model_set_material(model, NULL, speeds(1, 2, 1)));
    for (int cell = 0; cell < 4; cell++)
        assert_true(dgi_model_material(model, cell)->rho == ((double[]){2, 3, 1, 1})[cell]);
    REFUSED(dge_model_set_material(model, "all", speeds(1, 2, 1)), DGE_ERROR_INPUT,
            "'rock' and 'all' share cells");
    REFUSED(dge_model_set_material(model, "clay", speeds(1, 2, 1)), DGE_ERROR_INPUT, "soil");
}

static void a_group_may_come_after_the_model(void **state) {
    dge_model *const model = layered_model();
    OK(dge_model_set_material(model, "1", speeds(2, 2, 1)));
    OK(dge_mesh_add_group(model->mesh, DGE_GROUP_REGION, "1", 0, 1, (int64_t[]){3}));
    OK(dge_model_set_material(model, "1", speeds(3, 2, 1)));
    OK(dge_model_set_material(model, NULL, speeds(1, 2, 1)));
    for (int cell = 0; cell < 4; cell++)
        assert_true(dgi_model_material(model, cell)->rho == ((double[]){2, 2, 1, 3})[cell]);
}

static void a_setting_that_is_lost_gives_a_warning(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 1, 1, 0);
    OK(dge_model_set_absorbing(model, NULL, NULL));
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_X, NULL));
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_ALL, NULL));
    assert_string_equal(warnings, "");
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_Y, NULL));
    assert_non_null(strstr(warnings, "boundary 'xmin' had another condition"));
    OK(dge_model_set_traction(model, NULL, NULL));
    assert_non_null(strstr(warnings, "boundary 'default' had another condition"));
    OK(dge_mesh_add_group(mesh, DGE_GROUP_BOUNDARY, "none", 0, 0, (int64_t[]){0}));
    OK(dge_model_set_absorbing(model, "none", NULL));
    assert_non_null(strstr(warnings, "'none' is empty"));
}

static void the_three_isotropic_forms_agree(void **state) {
    dge_material *materials[3] = {speeds(2, sqrt(3.5), 1)};
    OK(dge_material_create_lame(context, 2, 3, 2, &materials[1]));
    OK(dge_material_create_young(context, 2, 5.2, 0.3, &materials[2]));
    keep(materials[1]);
    keep(materials[2]);
    for (int k = 0; k < 3; k++) {
        dgi_material values;
        OK(dgi_material_resolve(materials[k], 3, &values));
        assert_below(misfit(6, values.stiffness[1], (double[]){3, 7, 3, 0, 0, 0}), 1e-15);
        assert_below(misfit(6, values.stiffness[4], (double[]){0, 0, 0, 0, 2, 0}), 1e-15);
    }
}

static void a_bad_material_is_refused(void **state) {
    dge_model *const model = layered_model();
    dge_material *material = NULL;
    REFUSED(dge_material_create_speeds(context, -1, 2, 1, &material), DGE_ERROR_INPUT, "density");
    REFUSED(dge_material_create_young(context, 1, 1, 0.5, &material), DGE_ERROR_INPUT, "Poisson");
    REFUSED(dge_material_set_damping(speeds(1, 2, 1), -1), DGE_ERROR_INPUT, "zeta");
    REFUSED(dge_model_set_material(model, "rock", speeds(1, 1, 2)), DGE_ERROR_INPUT,
            "'rock': the stiffness is not positive definite");
    REFUSED(dge_model_set_material(model, NULL, speeds(1, 1500, 0)), DGE_ERROR_INPUT, "fluids");
    REFUSED(dge_material_create_anisotropic(context, 1, 2, (double[]){2, 1, 0, 0, 2, 0, 0, 0, 1},
                                            &material),
            DGE_ERROR_INPUT, "not symmetric");
    OK(dge_material_create_anisotropic(context, 1, 2, (double[]){1, 2, 0, 2, 1, 0, 0, 0, 1},
                                       &material));
    REFUSED(dge_model_set_material(model, "soil", keep(material)), DGE_ERROR_INPUT,
            "smallest eigenvalue is -1");
}

static void the_impedance_squares_to_the_acoustic_tensor(void **state) {
    uint64_t seed = 1;
    double stiffness[36];
    random_stiffness(3, 1, &seed, stiffness);
    dge_material *materials[2] = {speeds(2, 3, 1)};
    OK(dge_material_create_anisotropic(context, 2, 3, stiffness, &materials[1]));
    keep(materials[1]);
    const double normal[3] = {2.0 / 7, -3.0 / 7, 6.0 / 7};
    for (int k = 0; k < 2; k++) {
        dgi_material values;
        dgi_matrix3 impedance;
        OK(dgi_material_resolve(materials[k], 3, &values));
        OK(dgi_impedance(context, &values, normal, &impedance));
        const dgi_matrix3 acoustic = dgi_contract_stiffness(&values, normal, normal);
        for (int i = 0; i < 9; i++)
            assert_near(dgi_dot3(impedance.at[i / 3], impedance.at[i % 3]),
                        2 * acoustic.at[i / 3][i % 3], 1e-13);
    }
}

static void sources_and_receivers_must_be_inside(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 1, 1, 0);
    const double surface[] = {0.3, 1}, outside[] = {0.3, 1.011}, vector[] = {0, 1};
    OK(dge_model_add_force(model, surface, vector, NULL));
    REFUSED(dge_model_add_force(model, outside, vector, NULL), DGE_ERROR_INPUT, "outside the mesh");
    REFUSED(dge_model_add_moment(model, surface, (double[]){0, 1, NAN}, NULL), DGE_ERROR_INPUT,
            "finite tensor");
    dge_space *const space = make_space(mesh, DGE_FAMILY_AUTO, 1);
    dge_probe *probe = NULL;
    REFUSED(dge_probe_create(space, 1, outside, &probe), DGE_ERROR_INPUT, "(0.3, 1.011)");
    make_form(space, model);
    REFUSED(dge_model_add_force(model, surface, vector, NULL), DGE_ERROR_IN_USE, "form");
}

static void each_signal_has_its_value_and_slope(void **state) {
    dge_signal *signals[4] = {make_ricker(1 / M_PI, 1)};
    OK(dge_signal_create_gaussian(context, 0.5, 1, &signals[1]));
    OK(dge_signal_create_step(context, 0.5, 1, &signals[2]));
    OK(dge_signal_create_table(context, 3, (double[]){0, 1, 3}, (double[]){0, 2, 6},
                               DGE_INTERPOLATION_LINEAR, &signals[3]));
    const double wanted[4] = {0.5 * exp(-0.25), exp(-1), (1 + erf(1)) / 2, 3};
    for (int k = 0; k < 4; k++) {
        double value = 0, before = 0, after = 0, slope = 0;
        OK(dge_signal_evaluate(k > 0 ? keep(signals[k]) : signals[k], 1.5, &value));
        OK(dge_signal_evaluate(signals[k], 1.5 - 1e-6, &before));
        OK(dge_signal_evaluate(signals[k], 1.5 + 1e-6, &after));
        OK(dgi_signal_slope(signals[k], 1.5, 0, &slope));
        assert_near(value, wanted[k], 1e-15);
        assert_near(slope, (after - before) / 2e-6, 1e-8);
    }
    double late = 0;
    OK(dge_signal_evaluate(signals[3], 10, &late));
    assert_true(late == 6);
    REFUSED(dge_signal_create_table(context, 2, (double[]){1, 1}, (double[]){0, 2},
                                    DGE_INTERPOLATION_LINEAR, &signals[3]),
            DGE_ERROR_INPUT, "must rise");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_cell_wins_over_its_region_and_that_over_the_default),
        TEST(a_group_may_come_after_the_model),
        TEST(a_setting_that_is_lost_gives_a_warning),
        TEST(the_three_isotropic_forms_agree),
        TEST(a_bad_material_is_refused),
        TEST(the_impedance_squares_to_the_acoustic_tensor),
        TEST(sources_and_receivers_must_be_inside),
        TEST(each_signal_has_its_value_and_slope),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
