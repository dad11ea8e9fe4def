#include "support/papers.h"

static void sip_and_spectral_elements_have_the_rate_k(void **state) {
    run_experiment("stability", "convergence");
    for (int k = 1; k <= 4; k++) {
        assert_near(get_last("rates", "rate", "method=SIP,k=%d", k), k, 0.2);
        assert_near(get_last("rates", "rate", "method=SEM,k=%d", k), k, 0.2);
    }
}

static void stress_methods_converge(void **state) {
    run_experiment("stability", "stress-convergence");
    for (int k = 1; k <= 3; k++) {
        assert_near(get_last("errors", "energy_rate", "flux=FDG,k=%d", k), k, 0.2);
        assert_near(get_last("errors", "energy_rate", "flux=LDG,k=%d", k), k, 0.2);
        assert_near(get_last("errors", "energy_rate", "flux=ALT,k=%d", k), k, 0.2);
        assert_near(get_last("errors", "l2_rate", "flux=LDG,k=%d", k), k + 1, 0.2);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(sip_and_spectral_elements_have_the_rate_k),
        TEST(stress_methods_converge),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
