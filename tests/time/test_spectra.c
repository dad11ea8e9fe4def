/* Response spectra of records, against closed forms. */
#include "support/setup.h"

static double respond(double interval, int64_t count, const double *accelerations, double damping,
                      double period) {
    double value = 0;
    OK(dge_spectrum_find(context, interval, count, 1, accelerations, damping, 1, &period, &value));
    return value;
}

/* The peak comes after half a period, which for the short ones is between two samples. */
static void a_sudden_acceleration_overshoots(void **state) {
    double *const steady = temporary_array(1000, sizeof(double));
    for (int i = 0; i < 1000; i++)
        steady[i] = -3;
    const double periods[] = {0.013, 0.07, 1, 9}, dampings[] = {0.02, 0.05, 0.7};
    for (int k = 0; k < 4; k++)
        for (int j = 0; j < 3; j++) {
            const double zeta = dampings[j];
            const double wanted = 3 * (1 + exp(-M_PI * zeta / sqrt(1 - zeta * zeta)));
            assert_between(respond(0.01, 1000, steady, zeta, periods[k]) / wanted, 0.999, 1 + 1e-9);
        }
}

static void a_sine_resonates(void **state) {
    enum { COUNT = 20000 };
    double *const sine = temporary_array(COUNT, sizeof(double));
    for (int i = 0; i < COUNT; i++)
        sine[i] = sin(2 * M_PI * i / 200);
    assert_near(respond(0.01, COUNT, sine, 0.05, 2), 1 / (2 * 0.05), 0.01);
    assert_near(respond(0.01, COUNT, sine, 0.05, 1e-5), 1, 1e-4);
}

/* A triangle of area 0.01, which has ended long before the oscillator turns. */
static void an_oscillator_swings_on_after_the_record(void **state) {
    const double pulse[] = {0, 1, 0}, omega = 2 * M_PI / 50, zeta = 0.2;
    const double decay = exp(-zeta * acos(zeta) / sqrt(1 - zeta * zeta));
    assert_near(respond(0.01, 3, pulse, 0, 50) / (0.01 * omega), 1, 1e-6);
    assert_near(respond(0.01, 3, pulse, zeta, 50) / (0.01 * omega), decay, 1e-6);
}

static void samples_on_the_same_lines_give_the_same_spectrum(void **state) {
    enum { COUNT = 300, FINER = 5 };
    const double *const coarse = random_vector(COUNT, 7), periods[] = {0.02, 0.1, 0.5, 3};
    double *const pairs = temporary_array(2 * COUNT * FINER, sizeof(double)), got[4];
    for (int i = 0; i <= (COUNT - 1) * FINER; i++) {
        const double share = (double)(i % FINER) / FINER;
        pairs[2 * i] = (1 - share) * coarse[i / FINER] + share * coarse[(i + FINER - 1) / FINER];
    }
    OK(dge_spectrum_find(context, 0.01 / FINER, (COUNT - 1) * FINER + 1, 2, pairs, 0.05, 4, periods,
                         got));
    for (int k = 0; k < 4; k++)
        assert_near(got[k] / respond(0.01, COUNT, coarse, 0.05, periods[k]), 1, 0.005);
}

static void bad_settings_are_refused(void **state) {
    const double record[] = {0, 1, NAN}, periods[] = {1, 0};
    double values[2];
    REFUSED(dge_spectrum_find(context, 0.01, 2, 1, record, 5, 1, periods, values), DGE_ERROR_INPUT,
            "such as 0.05");
    REFUSED(dge_spectrum_find(context, 0.01, 2, 1, record, 0.05, 2, periods, values),
            DGE_ERROR_INPUT, "a period must be positive");
    REFUSED(dge_spectrum_find(context, 0.01, 3, 1, record, 0.05, 1, periods, values),
            DGE_ERROR_INPUT, "acceleration 2 is not finite");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_sudden_acceleration_overshoots), TEST(a_sine_resonates),
        TEST(an_oscillator_swings_on_after_the_record),
        TEST(samples_on_the_same_lines_give_the_same_spectrum), TEST(bad_settings_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
