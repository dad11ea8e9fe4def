/* The files in checkpoints/ were written at t = 0.4 in version 1 of the format. They stay for good:
 * if one fails here, a change has broken the checkpoints that users hold. */
#include <stdio.h>

#include "support/checkpoints.h"

static const struct {
    const char *name;
    variant choices;
    double known; /* the receiver's ux at t = 1 */
} files[] = {{"leapfrog",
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
             {"time-dg", {DGE_SCHEME_DG, DGE_FAMILY_SPECTRAL, 1.0 / 16}, 0.29852579770827}};

static double last_displacement(const small_run *run) {
    OK(dge_integrator_advance(run->integrator, 1));
    assert_int_equal(dge_recorder_row_count(run->recorders[0]), 33);
    return dge_recorder_values(run->recorders[0])[32 * run->dimension];
}

/* The unbroken run would differ if a basis or an ordering had changed under the format. */
static void version_1_resumes_to_known_values(void **state) {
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
        assert_near(value, last_displacement(&unbroken), 1e-11);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(version_1_resumes_to_known_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
