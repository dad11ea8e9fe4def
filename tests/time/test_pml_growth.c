/* Nothing grows in a PML, and what does all the same stops the run. */
#include "form/pml/backward.h"
#include "form/runs.h"
#include "support/hard_grounds.h"
#include "support/setup.h"
#include "time/integrator.h"

static void nothing_grows_in_hard_grounds(void **state) {
    for (int k = 0; k < HARD_GROUND_COUNT; k++) {
        ground_run run = {0};
        double ratio = 0, echo = 0, motions[2] = {0};
        OK(make_ground_run(context, &hard_grounds[k], 4, &run));
        OK(dge_integrator_get_pml(run.integrator, &ratio, &echo));
        for (int part = 0; part < 2; part++)
            OK(measure_motion(&run, 5000, &motions[part]));
        destroy_ground_run(&run);
        assert_int_equal(ratio > 0, hard_grounds[k].needs_ratio);
        assert_int_equal(echo > 0, ratio > 0);
        assert_below(motions[1], motions[0]);
    }
    assert_non_null(strstr(warnings, "the PML at xmin would amplify backward waves"));
}

/* With what keeps them from growing taken out of the tuning. */
static void growth_stops_the_run(void **state) {
    const int grounds[] = {0, 1, 2, 3, 4, 7};
    for (int k = 0; k < LENGTH(grounds); k++) {
        ground_run run = {0};
        dge_form *plan = NULL;
        OK(make_ground_run(context, &hard_grounds[grounds[k]], 4, &run));
        OK(dgi_form_for_run(run.form, 0, DGE_PRECISION_DOUBLE, &plan));
        plan->pml.tuning.viscosity = 0;
        ZERO(plan->pml.tuning.ratios, DGI_BOX_SIDES);
        ZERO(dge_field_coefficients(run.velocity), dge_field_size(run.velocity));
        OK(dge_integrator_set_initial(run.integrator, run.velocity));
        dge_probe *probe = NULL;
        dge_recorder *recorder = NULL;
        OK(dge_probe_create(run.space, 1,
                            (double[]){4, hard_grounds[grounds[k]].open_sides == 2 ? 2.5 : 6},
                            &probe));
        OK(dge_recorder_create(run.integrator, probe, DGE_QUANTITY_VELOCITY, 0, &recorder));
        REFUSED(dge_integrator_advance(run.integrator, 10000), DGE_ERROR_NUMERIC,
                "waves are growing in the PML");
        REFUSED(dge_integrator_step(run.integrator), DGE_ERROR_NUMERIC,
                "waves are growing in the PML");
        const int64_t size = 2 * dge_recorder_row_count(recorder);
        double peak = 0, last = 0;
        for (int64_t i = 0; i < size; i++) {
            double *const largest = i < size - 200 ? &peak : &last;
            *largest = fmax(*largest, fabs(dge_recorder_values(recorder)[i]));
        }
        if (k < 2) /* the mesh's own waves start from almost nothing, and are caught early */
            assert_below(last, 1e-2 * peak);
        dge_recorder_destroy(recorder);
        dge_probe_destroy(probe);
        destroy_ground_run(&run);
    }
}

/* The layer is quiet between the two, and then rises by many digits. */
static void a_second_event_is_no_growth(void **state) {
    ground_run run = {0};
    OK(make_hard_model(context, &hard_grounds[0], &run));
    OK(dge_model_add_force(run.model, (double[]){3.01, 3.01}, (double[]){1, 0},
                           make_ricker(0.02, 300)));
    dge_space *const space = make_space(run.mesh, DGE_FAMILY_SPECTRAL, 4);
    OK(dge_integrator_advance(make_integrator(make_form(space, run.model), DGE_SCHEME_LEAPFROG, 0),
                              600));
    destroy_ground_run(&run);
}

static dgi_material resolve(const double c[4]) {
    dge_material *material = NULL;
    dgi_material values;
    OK(dge_material_create_anisotropic(
        context, 1, 2, (double[]){c[0], c[3], 0, c[3], c[1], 0, 0, 0, c[2]}, &material));
    OK(dgi_material_resolve(keep(material), 2, &values));
    return values;
}

/* The paper's condition for a layer across x, in closed form. */
static void backward_plane_waves_are_those_of_the_paper(void **state) {
    uint64_t seed = 5;
    int found = 0;
    for (int trial = 0; trial < 200; trial++) {
        double c[4] = {2 + 20 * dgi_random(&seed), 2 + 20 * dgi_random(&seed),
                       0.5 + dgi_random(&seed)},
               ratio = 0;
        c[3] = 0.98 * sqrt(c[0] * c[1]) * dgi_random(&seed);
        const double excess = pow(c[3] + c[2], 2) / (c[0] * (c[1] - c[2])) - 1;
        const dgi_material material = resolve(c);
        OK(dgi_allow_for_plane_waves(context, &material, 0, &ratio));
        if (fabs(excess) > 0.01)
            assert_int_equal(ratio > 0, excess > 0);
        found += ratio > 0;
    }
    assert_between(found, 10, 190);
}

static double ratio_of_plate(unsigned fixed, double omega) {
    const dgi_material material = resolve(hard_grounds[0].moduli);
    const dgi_waveguide guide = {
        0, 1, 1, &(dgi_stratum){2, &material}, {{NULL, fixed}, {NULL, fixed}}};
    double ratio = 0;
    OK(dgi_allow_for_guided_waves(context, &guide, (dgi_layer_rates){1, INFINITY, omega}, &ratio));
    return ratio;
}

/* Lamb's mode S1 runs backwards just below its cut-off, pi vp / thickness. Between rollers no wave
 * does. */
static void a_plate_has_a_backward_mode(void **state) {
    const double cut_off = DGI_PI * 1.8 / 2;
    assert_true(ratio_of_plate(0, 0.97 * cut_off) > 0.02);
    assert_true(ratio_of_plate(0, 0.8 * cut_off) == 0);
    assert_true(ratio_of_plate(DGE_COMPONENT_Y, 0) == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(nothing_grows_in_hard_grounds), TEST(growth_stops_the_run),
        TEST(a_second_event_is_no_growth),   TEST(backward_plane_waves_are_those_of_the_paper),
        TEST(a_plate_has_a_backward_mode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
