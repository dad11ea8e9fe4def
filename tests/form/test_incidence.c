/* The warning of an incident wave that cannot stay plane, and the recipe that it gives. */
#include "support/setup.h"

/* A wave comes up through ymin of a unit square or cube, whose top is free. */
static dge_model *site(int dimension, const char *inlet, const double *motion, dge_mesh **mesh) {
    OK(dge_mesh_create_box(context, dimension, (double[]){0, 0, 0}, (double[]){1, 1, 1},
                           (int64_t[]){2, 8, 1}, DGE_BOX_TENSOR, mesh));
    dge_model *const model = uniform_model(keep(*mesh), 1, 2, 1, 0);
    dge_forcing *wave = NULL;
    OK(dge_forcing_create_constant(context, dimension, motion, make_ricker(1, 1.2), &wave));
    OK(dge_model_set_absorbing(model, inlet, keep(wave)));
    OK(dge_model_set_traction(model, "ymax", NULL));
    return model;
}

static void load_twice(dge_mesh *mesh, dge_model *model) {
    dge_space *const space = make_space(mesh, DGE_FAMILY_AUTO, 1);
    dge_form *const form = make_form(space, model);
    double *const load = temporary_array(count_unknowns(space), sizeof *load);
    warnings[0] = '\0';
    for (int i = 0; i < 2; i++)
        OK(dge_form_evaluate_load(form, i, load));
}

static void absorbing_sides_get_one_warning(void **state) {
    dge_mesh *mesh = NULL;
    dge_model *const model = site(2, "ymin", (double[]){1, 0}, &mesh);
    OK(dge_model_set_absorbing(model, "xmax", NULL));
    load_twice(mesh, model);
    assert_non_null(strstr(warnings, "from 'ymin' runs along the absorbing boundary 'xmax'"));
    assert_non_null(strstr(warnings, "in 3D z)\n"));
    assert_string_equal(strchr(warnings, '\n'), "\n");
}

static void differing_normals_get_a_warning(void **state) {
    dge_mesh *mesh = NULL;
    dge_model *const model = site(2, NULL, (double[]){1, 0}, &mesh);
    load_twice(mesh, model);
    assert_non_null(strstr(warnings, "those of the boundary 'default' differ"));
}

static void the_far_end_may_absorb(void **state) {
    dge_mesh *mesh = NULL;
    dge_model *const model = site(2, "ymin", (double[]){1, 0}, &mesh);
    OK(dge_model_set_absorbing(model, "ymax", NULL));
    load_twice(mesh, model);
    assert_string_equal(warnings, "");
}

static void check_doubling(int d, const double *motion, int fixed, double speed) {
    dge_mesh *mesh = NULL;
    dge_model *const model = site(d, "ymin", motion, &mesh);
    OK(dge_model_set_fixed(model, NULL, fixed, NULL));
    dge_space *const space = make_space(mesh, DGE_FAMILY_AUTO, 4);
    dge_integrator *const run = make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG, 0);
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    double peak[3];
    OK(dge_integrator_advance(run, 1.2 + 1 / speed));
    OK(dge_integrator_get_field(run, field));
    OK(dge_probe_sample(make_probe(space, 1, (double[]){0.9, 1, 0.2}), field,
                        DGE_QUANTITY_DISPLACEMENT, model, peak));
    for (int i = 0; i < d; i++)
        assert_near(peak[i], 2 * motion[i], 5e-3);
}

static void the_recipe_doubles_the_wave_at_the_surface(void **state) {
    enum { X = 1, Y = 2, Z = 4 };
    check_doubling(2, (double[]){1, 0}, Y, 1);
    check_doubling(2, (double[]){0, 1}, X, 2);
    check_doubling(3, (double[]){0.6, 0, 0.8}, Y, 1);
    check_doubling(3, (double[]){0, 1, 0}, X | Z, 2);
    assert_string_equal(warnings, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(absorbing_sides_get_one_warning),
        TEST(differing_normals_get_a_warning),
        TEST(the_far_end_may_absorb),
        TEST(the_recipe_doubles_the_wave_at_the_surface),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
