/* States in memory. */
#include "base/context.h"
#include "base/pool.h"
#include "support/checkpoints.h"
#include "support/meshes.h"
#include "support/motion.h"

static const variant cases[] = {
    {DGE_SCHEME_LEAPFROG, DGE_FAMILY_SPECTRAL, .absorbing = true, .q = 8},
    {DGE_SCHEME_LEAPFROG, DGE_FAMILY_MODAL, .solid = true, .absorbing = true},
    {DGE_SCHEME_LEAPFROG, DGE_FAMILY_MODAL, .flux = DGE_FLUX_IIP},
    {DGE_SCHEME_LEAPFROG, DGE_FAMILY_SPECTRAL, .q = 8, .pml = 0.1},
    {DGE_SCHEME_LEAPFROG4, DGE_FAMILY_MODAL, .solid = true, .pml = 0.1},
    {DGE_SCHEME_LEAPFROG4, DGE_FAMILY_SPECTRAL, .start = 0.0625},
    {DGE_SCHEME_LEAPFROG4, DGE_FAMILY_MODAL, .q = 8},
    {DGE_SCHEME_NEWMARK, DGE_FAMILY_MODAL, 0.03, .q = 8},
    {DGE_SCHEME_BACKWARD_EULER, DGE_FAMILY_SPECTRAL, 0.03},
    {DGE_SCHEME_DG, DGE_FAMILY_SPECTRAL, 0.07, .q = 8},
    {DGE_SCHEME_DG, DGE_FAMILY_SPECTRAL, .absorbing = true}};

/* Each returns to its start, and then twice from an excursion in which it was read. */
static void every_scheme_returns_bit_for_bit(void **state) {
    for (int i = 0; i < LENGTH(cases); i++) {
        const small_run run = make_small_run(cases[i]), unbroken = make_small_run(cases[i]);
        for (int leg = 1; leg <= 3; leg++) {
            OK(dge_checkpoint_save(run.checkpoint));
            OK(dge_integrator_advance(run.integrator, 0.3 * leg + 0.1));
            energy_of(run.integrator);
            dge_recorder_clear(run.recorders[0]);
            OK(dge_integrator_step(run.integrator));
            OK(dge_checkpoint_restore(run.checkpoint));
            OK(dge_integrator_advance(run.integrator, 0.3 * leg));
            OK(dge_integrator_advance(unbroken.integrator, 0.3 * leg));
            assert_same_runs(&run, &unbroken);
        }
    }
}

static dge_status pull(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    for (int64_t i = 0; i < 2 * count; i++)
        values[i] = *(const double *)user * points[i];
    return DGE_OK;
}

/* A free square with one stiff cell, under a force that the host sets. */
static small_run make_pushed_run(dge_scheme scheme, double *size) {
    dge_mesh *const mesh = unit_box(2, 8, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    dge_material *stiff = NULL;
    dge_forcing *force = NULL;
    OK(dge_material_create_speeds(context, 1, 8, 4, &stiff));
    OK(dge_model_set_cell_material(model, 0, keep(stiff)));
    OK(dge_forcing_create_function(context, pull, size, NULL, &force));
    OK(dge_model_add_body_force(model, NULL, keep(force)));
    small_run run = {2, make_space(mesh, DGE_FAMILY_SPECTRAL, 2)};
    run.integrator = make_integrator(make_form(run.space, model), scheme,
                                     scheme == DGE_SCHEME_LEAPFROG_LOCAL ? 0.01 : 0.002);
    dge_probe *const probe = make_probe(run.space, 1, (double[]){0.1, 0.1});
    for (int k = 0; k < 2; k++)
        run.recorders[k] = make_recorder(run.integrator, probe, (dge_quantity)k, 0);
    OK(dge_checkpoint_create(run.integrator, &run.checkpoint));
    keep(run.checkpoint);
    return run;
}

/* The trials end in overflow. What a host gave in them must not reach the state that is read. */
static void a_failed_trial_leaves_no_trace(void **state) {
    const dge_scheme schemes[] = {DGE_SCHEME_LEAPFROG, DGE_SCHEME_LEAPFROG4,
                                  DGE_SCHEME_LEAPFROG_LOCAL, DGE_SCHEME_NEWMARK};
    for (int i = 0; i < LENGTH(schemes); i++) {
        double sizes[2] = {0};
        const small_run run = make_pushed_run(schemes[i], &sizes[0]);
        const small_run unbroken = make_pushed_run(schemes[i], &sizes[1]);
        for (int n = 0; n < 6; n++) {
            sizes[0] = sizes[1] = sin(n / 4.0);
            OK(dge_integrator_step(run.integrator));
            OK(dge_integrator_step(unbroken.integrator));
        }
        OK(dge_checkpoint_save(run.checkpoint));
        sizes[0] = 1.7e308;
        REFUSED(dge_integrator_advance(run.integrator, 9), DGE_ERROR_NUMERIC, "finite");
        sizes[0] = sizes[1];
        OK(dge_checkpoint_restore(run.checkpoint));
        assert_same_runs(&run, &unbroken);
        OK(dge_integrator_advance(run.integrator, 0.1));
        OK(dge_integrator_advance(unbroken.integrator, 0.1));
        assert_same_runs(&run, &unbroken);
    }
}

static void peaks_and_settings_return(void **state) {
    const small_run run = make_small_run((variant){DGE_SCHEME_DG, DGE_FAMILY_SPECTRAL, 0.05});
    dge_recorder *recorder = NULL;
    OK(dge_recorder_create_peaks(run.integrator, make_probe(run.space, 1, (double[]){0.5, 0.5}),
                                 &recorder));
    keep(recorder);
    OK(dge_integrator_advance(run.integrator, 0.12));
    OK(dge_checkpoint_save(run.checkpoint));
    double peaks[2], horizontal = 0;
    for (int pass = 0; pass < 2; pass++) {
        OK(dge_integrator_advance(run.integrator, 0.3));
        OK(dge_recorder_get_peaks(recorder, DGE_QUANTITY_VELOCITY, &peaks[pass], &horizontal));
        OK(dge_integrator_set_degree(run.integrator, 1));
        OK(dge_integrator_set_step_length(run.integrator, 0.02));
        OK(dge_integrator_advance(run.integrator, 0.8));
        OK(dge_checkpoint_restore(run.checkpoint));
    }
    assert_true(peaks[0] > 0 && peaks[1] == peaks[0]);
}

static void saving_again_and_returning_allocate_nothing(void **state) {
    const small_run run = make_small_run(cases[3]);
    OK(dge_integrator_advance(run.integrator, 0.5));
    OK(dge_checkpoint_save(run.checkpoint));
    OK(dge_integrator_step(run.integrator));
    context->failure_countdown = 1;
    OK(dge_checkpoint_save(run.checkpoint));
    OK(dge_checkpoint_restore(run.checkpoint));
    assert_int_equal(context->failure_countdown, 1);
    context->failure_countdown = 0;
}

static void a_state_that_no_longer_fits_is_refused(void **state) {
    const small_run run = make_small_run(cases[0]);
    REFUSED(dge_checkpoint_restore(run.checkpoint), DGE_ERROR_INPUT, "no state has been saved");
    OK(dge_checkpoint_save(run.checkpoint));
    dge_recorder *late = NULL;
    OK(dge_recorder_create(run.integrator, make_probe(run.space, 1, (double[]){0.5, 0.5}),
                           DGE_QUANTITY_STRAIN, 0, &late));
    REFUSED(dge_checkpoint_restore(run.checkpoint), DGE_ERROR_INPUT, "a recorder is newer");
    OK(dge_checkpoint_save(run.checkpoint));
    OK(dge_integrator_advance(run.integrator, 0.2));
    dge_recorder_destroy(late);
    OK(dge_checkpoint_restore(run.checkpoint));
    assert_int_equal(dge_recorder_row_count(run.recorders[0]), 0);
    const char *const path = temporary_path("state");
    OK(dge_checkpoint_write(run.checkpoint, path));
    OK(dge_checkpoint_read(run.checkpoint, path));
    REFUSED(dge_checkpoint_restore(run.checkpoint), DGE_ERROR_INPUT, "of an earlier run");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_scheme_returns_bit_for_bit),
        TEST(a_failed_trial_leaves_no_trace),
        TEST(peaks_and_settings_return),
        TEST(saving_again_and_returning_allocate_nothing),
        TEST(a_state_that_no_longer_fits_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
