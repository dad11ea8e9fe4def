/* What automatic slabs must not chase: the ringing of a projection, and the onset of a wavelet. */
#include "support/meshes.h"
#include "support/motion.h"

/* The S wave u = (sin 2 (y - t), 0), or its velocity if `user` is not NULL. */
static dge_status shear_wave(void *user, int64_t count, const double *points, const double *normals,
                             double time, double *values) {
    for (int64_t i = 0; i < count; i++) {
        const double phase = 2 * (points[2 * i + 1] - time);
        values[2 * i] = user != NULL ? -2 * cos(phase) : sin(phase);
        values[2 * i + 1] = 0;
    }
    return DGE_OK;
}

typedef struct wave_run {
    dge_integrator *integrator;
    dge_field *displacement;
    dge_form *form;
} wave_run;

static wave_run start_shear_wave(int divisions, bool elliptic) {
    dge_mesh *const mesh = unit_box(2, divisions, DGE_BOX_SIMPLEX);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    dge_forcing *wall;
    OK(dge_forcing_create_function(context, shear_wave, NULL, NULL, &wall));
    OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_ALL, keep(wall)));
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 2);
    dge_form *const form = make_form(space, model);
    dge_field *const displacement = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    dge_field *const velocity = make_field(space, DGE_QUANTITY_VELOCITY);
    OK(elliptic ? dge_form_project(form, shear_wave, NULL, NULL, 0, displacement)
                : dge_field_project(displacement, shear_wave, NULL, 0));
    OK(dge_field_project(velocity, shear_wave, velocity, 0));
    dge_integrator *const integrator = make_time_dg(form, 3, 0);
    OK(dge_integrator_set_end_time(integrator, 2));
    OK(dge_integrator_set_tolerance(integrator, 3e-3));
    OK(dge_integrator_set_initial(integrator, displacement));
    OK(dge_integrator_set_initial(integrator, velocity));
    return (wave_run){integrator, displacement, form};
}

/* Returns the L2 error. */
static double finish_shear_wave(wave_run run) {
    double error = 0;
    OK(dge_integrator_advance(run.integrator, 2));
    OK(dge_integrator_get_field(run.integrator, run.displacement));
    OK(dge_field_measure_error(run.displacement, shear_wave, NULL, 2, &error));
    return error;
}

/* To follow the ringing takes 300 slabs, and gains nothing over the error in space. */
static void the_ringing_of_a_projection_is_not_chased(void **state) {
    const wave_run smooth = start_shear_wave(8, true), ringing = start_shear_wave(8, false);
    const double error_in_space = finish_shear_wave(smooth);
    assert_below(error_in_space, 2e-4);
    assert_int_equal(dge_integrator_step_count(smooth.integrator), 16);
    assert_string_equal(warnings, "");
    assert_below(finish_shear_wave(ringing), 1.5 * error_in_space);
    assert_int_equal(dge_integrator_step_count(ringing.integrator), 16);
    assert_non_null(strstr(warnings, "rings in the mesh's fastest modes"));
    assert_non_null(strstr(warnings, "projection: elliptic"));
}

static void a_resumed_run_still_lets_the_ringing_pass(void **state) {
    const wave_run runs[] = {start_shear_wave(8, false), start_shear_wave(8, false)};
    dge_checkpoint *saved[2];
    for (int k = 0; k < 2; k++) {
        OK(dge_checkpoint_create(runs[k].integrator, &saved[k]));
        keep(saved[k]);
    }
    OK(dge_integrator_step(runs[0].integrator));
    OK(dge_checkpoint_write(saved[0], temporary_path("checkpoint")));
    OK(dge_checkpoint_read(saved[1], temporary_path("checkpoint")));
    const double error = finish_shear_wave(runs[0]);
    assert_near(finish_shear_wave(runs[1]), error, 0);
    assert_int_equal(dge_integrator_step_count(runs[1].integrator), 16);
}

/* On this mesh every halving helps, so the tolerance is kept. */
static void a_crawl_below_the_explicit_step_gets_one_warning(void **state) {
    const wave_run run = start_shear_wave(4, false);
    OK(dge_integrator_set_tolerance(run.integrator, 1e-3));
    double explicit_step = 0;
    (void)finish_shear_wave(run);
    OK(dge_form_find_stable_step(run.form, &explicit_step));
    assert_below(dge_integrator_step_length(run.integrator), explicit_step);
    const char *const warning = strstr(warnings, "below leap-frog's step");
    assert_non_null(warning);
    assert_null(strstr(warning + 1, "below leap-frog's step"));
}

static int64_t slabs_until(double time, bool shaken) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_add_force(model, (const double[]){0.4, 0.6}, (const double[]){1, 2},
                           make_ricker(2, 5)));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    dge_integrator *const integrator = make_time_dg(make_form(space, model), 3, 0);
    OK(dge_integrator_set_end_time(integrator, 8));
    if (shaken)
        shake(integrator, space);
    OK(dge_integrator_advance(integrator, time));
    return dge_integrator_step_count(integrator);
}

/* Until t = 3.5 the wavelet is below 1e-36 of its peak. Slabs are 0.5 long at most. */
static void a_silent_wavelet_takes_long_slabs_unless_the_body_moves(void **state) {
    assert_int_equal(slabs_until(3.4, false), 7);
    assert_between((double)slabs_until(3.4, true), 8 * 7, INFINITY);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_ringing_of_a_projection_is_not_chased),
        TEST(a_resumed_run_still_lets_the_ringing_pass),
        TEST(a_silent_wavelet_takes_long_slabs_unless_the_body_moves),
        TEST(a_crawl_below_the_explicit_step_gets_one_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
