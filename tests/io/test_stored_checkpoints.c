/* The files in checkpoints/ were written at t = 0.4 in version 2 of the format if they have a Q or
 * a PML, and else in version 1. They stay for good: if one fails here, a change has broken the
 * checkpoints that users hold. */
#include <stdio.h>

#include "support/checkpoints.h"

static const struct {
    const char *name;
    variant choices;
    double known; /* the receiver's ux at t = 1 */
} files[] = {
    {"leapfrog",
     {DGE_SCHEME_LEAPFROG, DGE_FAMILY_SPECTRAL, 1.0 / 64, .absorbing = true},
     0.20416310841551},
    {"leapfrog4-polygons",
     {DGE_SCHEME_LEAPFROG4, DGE_FAMILY_MODAL, 1.0 / 256, .flux = DGE_FLUX_LDG},
     0.083484548704513},
    {"leapfrog-tetrahedra",
     {DGE_SCHEME_LEAPFROG, DGE_FAMILY_MODAL, 1.0 / 256, true, .flux = DGE_FLUX_LDG},
     0.017933544613982},
    {"newmark-hexahedron",
     {DGE_SCHEME_NEWMARK, DGE_FAMILY_SPECTRAL, 1.0 / 32, true},
     0.068013148428343},
    {"time-dg", {DGE_SCHEME_DG, DGE_FAMILY_SPECTRAL, 1.0 / 16}, 0.29852579770827},
    {"leapfrog-q",
     {DGE_SCHEME_LEAPFROG, DGE_FAMILY_SPECTRAL, 1.0 / 64, .absorbing = true, .q = 10},
     0.18207552099737},
    {"time-dg-q-polygons",
     {DGE_SCHEME_DG, DGE_FAMILY_MODAL, 1.0 / 16, .q = 10},
     -0.071136479846739},
    {"leapfrog-pml-q",
     {DGE_SCHEME_LEAPFROG, DGE_FAMILY_SPECTRAL, 1.0 / 64, .q = 10, .pml = 1, .more_width = 1},
     0.070001849566565},
    {"leapfrog-pml-tetrahedra",
     {DGE_SCHEME_LEAPFROG, DGE_FAMILY_MODAL, 1.0 / 256, true, .pml = 1, .more_width = 1},
     -0.062531585743333}};

static double last_displacement(const small_run *run) {
    OK(dge_integrator_advance(run->integrator, 1));
    assert_int_equal(dge_recorder_row_count(run->recorders[0]), 33);
    return dge_recorder_values(run->recorders[0])[32 * run->dimension];
}

/* The unbroken run would differ if a basis or an ordering had changed under the format. With a
 * Q it fits mechanisms of its own, which a later release may place otherwise. */
static void each_version_resumes_to_known_values(void **state) {
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        char path[4096];
        (void)snprintf(path, sizeof path, SOURCE_DIR "/tests/io/checkpoints/%s.checkpoint",
                       files[i].name);
        const small_run resumed = make_small_run(files[i].choices);
        const small_run unbroken = make_small_run(files[i].choices);
        OK(dge_checkpoint_read(resumed.checkpoint, path));
        assert_true(dge_integrator_time(resumed.integrator) == 0.4);
        const double value = last_displacement(&resumed);
        assert_near(value, files[i].known, 1e-11);
        assert_near(value, last_displacement(&unbroken), files[i].choices.q > 0 ? 1e-3 : 1e-11);
    }
}

/* It was written at t = 0.4 too, and its value is that of the same run in double precision. */
static void a_run_in_single_precision_resumes_to_its_known_value(void **state) {
    const small_run resumed = make_small_run(files[0].choices);
    OK(dge_integrator_set_precision(resumed.integrator, DGE_PRECISION_SINGLE));
    OK(dge_checkpoint_read(resumed.checkpoint,
                           SOURCE_DIR "/tests/io/checkpoints/leapfrog-single.checkpoint"));
    assert_near(last_displacement(&resumed), files[0].known, 1e-5);
}

/* Release 1.0 can then read the checkpoint of any run that it could have made. */
static void only_a_run_that_needs_version_2_writes_it(void **state) {
    const char *const path = temporary_path("run.checkpoint");
    for (int lossy = 0; lossy < 2; lossy++) {
        size_t size = 0;
        OK(dge_checkpoint_write(make_small_run((variant){.q = 10 * lossy}).checkpoint, path));
        assert_int_equal(load_file(path, &size)[8], 1 + lossy);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_version_resumes_to_known_values),
        TEST(a_run_in_single_precision_resumes_to_its_known_value),
        TEST(only_a_run_that_needs_version_2_writes_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
