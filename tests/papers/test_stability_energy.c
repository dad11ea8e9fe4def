#include "support/papers.h"

static void the_velocity_penalty_costs_no_step(void **state) {
    run_experiment("stability", "velocity-penalty");
    for (int k = 1; k <= 3; k++)
        assert_near(get_last("errors", "energy", "nip=penalised,k=%d,share_of_limit=0.95", k) /
                        get_last("errors", "energy", "nip=penalised,k=%d,share_of_limit=0.125", k),
                    1, 0.01);
    assert_near(get_last("long-run", "norm", "nip=penalised,k=3"), sqrt(9.0 / 32), 0.01);
    assert_true(isinf(get_last("long-run", "energy", "nip=plain,k=3")));
}

static void the_norm_of_sip_is_bounded(void **state) {
    run_experiment("stability", "energy-history");
    assert_between(get_last("bounds", "largest_ratio", "end=2"), 1.0001, 1.01);
    assert_below(get_last("bounds", "energy_drift", "end=2"), 1e-10);
}

static void energy_is_conserved(void **state) {
    static const char *const fluxes[] = {"FDG", "LDG", "ALT", "SIP"};
    run_experiment("stability", "conservation");
    for (int f = 0; f < 4; f++)
        assert_below(get_last("drifts", "energy", "flux=%s", fluxes[f]), 1e-10);
    for (int f = 0; f < 3; f++) /* to second order in the step */
        assert_below(get_last("drifts", "norm", "flux=%s", fluxes[f]), 1e-3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_velocity_penalty_costs_no_step),
        TEST(the_norm_of_sip_is_bounded),
        TEST(energy_is_conserved),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
