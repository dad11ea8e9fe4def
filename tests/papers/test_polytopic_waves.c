#include "support/papers.h"

static const char *const tilings[] = {"triangles", "squares", "hexagons"};

static void the_stable_step_tends_to_the_inverse_square_of_p(void **state) {
    run_experiment("polytopic", "stable-step");
    /* The largest eigenvalue is the penalty, p^2, times the trace constant, (p + 1)(p + 2). */
    const double rate = -0.5 * log(36.0 * 7 * 8 / (25 * 6 * 7)) / log(6.0 / 5);
    for (int t = 0; t < 3; t++)
        assert_near(get_last("steps", "rate", "tiling=%s,p=6", tilings[t]), rate, 0.05);
    assert_near(get_last("steps", "q_cfl", "tiling=squares,p=4") / 1.99335e-2, 1, 0.01);
}

static void phase_errors_have_the_published_levels(void **state) {
    run_experiment("polytopic", "dispersion-h");
    for (int t = 0; t < 3; t++)
        assert_between(get_last("tilings", "e_S", "tiling=%s,delta=0.15", tilings[t]), 0, 1e-6);
    /* Leap-frog alone is fast by (omega step)^2 / 24. */
    assert_near(get_last("errors", "e_P", "tiling=squares,q_rel=1,delta=0.05") /
                    (pow(2 * M_PI * 0.05 * 1.99335e-2, 2) / 24),
                1, 0.01);
    run_experiment("polytopic", "dispersion-p");
    for (int t = 0; t < 3; t++)
        assert_between(get_last("tilings", "e_P", "tiling=%s,p=5", tilings[t]), 0, 1e-6);
    run_experiment("polytopic", "dispersion-angle");
    assert_near(get_last("worst", "degrees_S", "tiling=triangles"), 45, 0);
}

/* In 2D the peak of the response to a 2 Hz Ricker wavelet trails its ray by about 0.05 s. */
static void waves_arrive_with_their_rays(void **state) {
    run_experiment("polytopic", "anisotropic");
    const double p = get_last("peaks", "t_along", "upper_half=isotropic");
    assert_near(p, 1.05 + 150 * sqrt(2) / 173, 0.02);
    assert_near(get_last("peaks", "t_across", "upper_half=isotropic"), 1.05 + 1.5 * sqrt(2), 0.02);
    assert_between(get_last("peaks", "t_along", "upper_half=anisotropic") - p, 0.1, 0.5);
}

static void the_automatic_penalty_gains_time_and_loses_no_accuracy(void **state) {
    run_experiment("polytopic", "penalty-gain");
    for (int s = 0; s < 2; s++) {
        int count;
        const char *const sheet = s == 0 ? "tilings" : "voronoi";
        const double *const gain = get_column(sheet, "gain", "", &count);
        const double *const ratio = get_column(sheet, "error_ratio", "", &count);
        for (int i = 0; i < count; i++) {
            assert_between(gain[i], 1.2, INFINITY);
            assert_below(ratio[i], 1);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_stable_step_tends_to_the_inverse_square_of_p),
        TEST(phase_errors_have_the_published_levels),
        TEST(waves_arrive_with_their_rays),
        TEST(the_automatic_penalty_gains_time_and_loses_no_accuracy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
