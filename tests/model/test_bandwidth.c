/* The spectra are closed forms: with x = omega width / 2, that of a Gaussian is exp(-x^2) of its
 * peak, and that of a Ricker wavelet x^2 exp(1 - x^2). */
#include "support/meshes.h"
#include "support/setup.h"

static dge_model *empty_model(void) {
    return uniform_model(unit_box(2, 1, DGE_BOX_TENSOR), 1, 1, 1, 0);
}

static double bandwidth(const dge_model *model, double end) {
    double omega = -1;
    OK(dge_model_find_bandwidth(model, end, &omega));
    return omega;
}

static dge_model *driven_by(dge_signal *signal) {
    dge_model *const model = empty_model();
    OK(dge_model_add_force(model, (double[]){0.5, 0.5}, (double[]){1, 0}, signal));
    return model;
}

static double ricker_share(double omega, double frequency) {
    const double square = pow(omega / (2 * M_PI * frequency), 2);
    return square * exp(1 - square);
}

static dge_status call_signal(void *user, double time, double *value) {
    return dge_signal_evaluate(user, time, value);
}

/* Ricker wavelets of 40, 5 and 20 Hz, in turn, from t = -1 to 2. */
static dge_signal *three_wavelets(void) {
    enum { ROWS = 3001 };
    const dge_signal *const parts[] = {make_ricker(40, -0.5), make_ricker(5, 0.5),
                                       make_ricker(20, 1.5)};
    double times[ROWS], values[ROWS];
    for (int i = 0; i < ROWS; i++) {
        times[i] = i / 1000.0 - 1;
        OK(dge_signal_evaluate(parts[(times[i] > 0) + (times[i] > 1)], times[i], &values[i]));
    }
    dge_signal *table = NULL;
    OK(dge_signal_create_table(context, ROWS, times, values, DGE_INTERPOLATION_LINEAR, &table));
    return keep(table);
}

static void a_few_per_cent_of_each_spectrum_lie_at_the_edge(void **state) {
    assert_between(ricker_share(bandwidth(driven_by(make_ricker(5, 0.5)), 1), 5), 0.02, 0.05);
    for (int k = 0; k < 2; k++) {
        dge_signal *signal = NULL;
        OK((k == 0 ? dge_signal_create_gaussian : dge_signal_create_step)(context, 0.1, 1,
                                                                          &signal));
        assert_between(exp(-pow(bandwidth(driven_by(keep(signal)), 2) * 0.05, 2)), 0.02, 0.05);
    }
}

static void a_table_or_a_function_counts_from_0_to_the_end(void **state) {
    dge_signal *signals[2] = {three_wavelets()};
    OK(dge_signal_create_function(context, call_signal, make_ricker(5, 0.5), &signals[1]));
    keep(signals[1]);
    for (int k = 0; k < 2; k++)
        assert_between(ricker_share(bandwidth(driven_by(signals[k]), 1), 5), 0.02, 0.05);
    /* For a mixture the estimate may err on the safe side. */
    const double faster = bandwidth(driven_by(make_ricker(20, 1.5)), 2);
    assert_between(bandwidth(driven_by(signals[0]), 2), faster, 1.25 * faster);
    for (int k = 0; k < 2; k++) {
        dge_signal *outside = NULL;
        OK(dge_signal_create_table(context, 2, (double[]){4 * k - 2, 4 * k - 1}, (double[]){0, 1},
                                   DGE_INTERPOLATION_LINEAR, &outside));
        assert_true(bandwidth(driven_by(keep(outside)), 1) == 0);
    }
}

static dge_forcing *load(double frequency) {
    dge_forcing *forcing = NULL;
    OK(dge_forcing_create_constant(context, 2, (double[]){1, 0}, make_ricker(frequency, 1),
                                   &forcing));
    return keep(forcing);
}

static void the_highest_of_all_loads_counts(void **state) {
    const double unit = bandwidth(driven_by(make_ricker(1, 1)), 2);
    dge_model *const model = driven_by(NULL);
    assert_true(bandwidth(model, 2) == 0);
    OK(dge_model_add_body_force(model, NULL, load(2)));
    assert_near(bandwidth(model, 2), 2 * unit, 1e-12);
    OK(dge_model_set_absorbing(model, NULL, load(3)));
    assert_near(bandwidth(model, 2), 3 * unit, 1e-12);
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_X, load(4)));
    assert_near(bandwidth(model, 2), 4 * unit, 1e-12);
    OK(dge_model_set_traction(model, "xmin", load(1)));
    assert_near(bandwidth(model, 2), 3 * unit, 1e-12);
}

static dge_status give_up(void *user, double time, double *value) {
    return DGE_ERROR_INPUT;
}

static void failures_are_reported(void **state) {
    double omega = 0;
    dge_signal *signal = NULL;
    OK(dge_signal_create_function(context, give_up, NULL, &signal));
    REFUSED(dge_model_find_bandwidth(driven_by(keep(signal)), 1, &omega), DGE_ERROR_CALLBACK,
            "signal");
    REFUSED(dge_model_find_bandwidth(empty_model(), NAN, &omega), DGE_ERROR_INPUT, "end time");
    REFUSED(dge_model_find_bandwidth(empty_model(), 1, NULL), DGE_ERROR_INPUT, "NULL");
    REFUSED(dge_model_find_bandwidth(NULL, 1, &omega), DGE_ERROR_INPUT, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_few_per_cent_of_each_spectrum_lie_at_the_edge),
        TEST(a_table_or_a_function_counts_from_0_to_the_end),
        TEST(the_highest_of_all_loads_counts),
        TEST(failures_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
