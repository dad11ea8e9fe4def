/* The spectra are closed forms: with x = omega width / 2, that of a Gaussian is exp(-x^2) of its
 * peak, and that of a Ricker wavelet x^2 exp(1 - x^2). */
#include "model/bandwidth.h"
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

static dgi_band band_of(dge_signal *signal, double end, int order) {
    dgi_band band;
    OK(dgi_model_band(driven_by(signal), end, order, &band));
    return band;
}

static dge_signal *as_function(dge_time_function function, void *user) {
    dge_signal *signal = NULL;
    OK(dge_signal_create_function(context, function, user, &signal));
    return keep(signal);
}

/* From t = 0 to 2, rounded to so many decimals. A `warp` spaces the rows unevenly. */
static dge_signal *as_table(const dge_signal *signal, int rows, int decimals, double warp) {
    double *const times = temporary_array(2 * rows, sizeof *times), *const values = times + rows;
    for (int i = 0; i < rows; i++) {
        const double s = (double)i / (rows - 1);
        times[i] = 2 * (s + warp * s * (1 - s));
        OK(dge_signal_evaluate(signal, times[i], &values[i]));
        values[i] = round(values[i] * pow(10, decimals)) / pow(10, decimals);
    }
    dge_signal *table = NULL;
    OK(dge_signal_create_table(context, rows, times, values, DGE_INTERPOLATION_LINEAR, &table));
    return keep(table);
}

static void the_transform_of_samples_gives_the_band_of_each_closed_form(void **state) {
    dge_signal *wavelets[3] = {make_ricker(5, 1)};
    OK(dge_signal_create_gaussian(context, 0.05, 1, &wavelets[1]));
    OK(dge_signal_create_step(context, 0.05, 1, &wavelets[2]));
    keep(wavelets[1]);
    keep(wavelets[2]);
    assert_near(band_of(wavelets[0], 2, 0).peak, 10 * M_PI, 1e-12);
    assert_near(ricker_share(band_of(wavelets[0], 2, 0).low, 5), 0.03, 1e-4);
    assert_true(band_of(wavelets[2], 2, 0).low == 0);
    for (int k = 0; k < 3; k++) {
        dge_signal *const copies[] = {as_function(call_signal, wavelets[k]),
                                      as_table(wavelets[k], 401, 15, 0),
                                      as_table(wavelets[k], 801, 15, 0.5)};
        for (int order = 0; order <= 2; order++)
            for (int c = 0; c < 3; c++) {
                const dgi_band exact = band_of(wavelets[k], 2, order);
                const dgi_band got = band_of(copies[c], 2, order);
                assert_near(got.low, exact.low, 0.01 * exact.high);
                assert_near(got.peak, exact.peak, 0.01 * exact.high);
                assert_near(got.high, exact.high, 0.01 * exact.high);
            }
    }
}

static dge_status strong_and_weak(void *user, double time, double *value) {
    dge_signal *const *const parts = user;
    double weak = 0;
    OK(dge_signal_evaluate(parts[0], time, value));
    OK(dge_signal_evaluate(parts[1], time, &weak));
    *value += 0.01 * weak;
    return DGE_OK;
}

static void a_derivative_brings_out_a_weak_wavelet_but_not_the_last_digit(void **state) {
    dge_signal *parts[] = {make_ricker(1.5, 1), make_ricker(24, 1)};
    dge_signal *const table = as_table(as_function(strong_and_weak, parts), 1001, 10, 0);
    assert_near(band_of(table, 2, 0).high / band_of(parts[0], 2, 0).high, 1, 0.02);
    assert_between(band_of(table, 2, 2).high / band_of(parts[1], 2, 2).high, 0.9, 1);
    assert_near(band_of(as_table(parts[0], 8001, 5, 0), 2, 2).high / band_of(parts[0], 2, 2).high,
                1, 0.05);
}

static dge_signal *lines(int count, const double *times, const double *values) {
    dge_signal *table = NULL;
    OK(dge_signal_create_table(context, count, times, values, DGE_INTERPOLATION_LINEAR, &table));
    return keep(table);
}

/* The same curve, given by its corners and by even rows. */
static void a_long_hold_does_not_hide_a_short_ramp(void **state) {
    double times[301], values[301];
    for (int i = 0; i < LENGTH(times); i++) {
        times[i] = i / 100.0;
        values[i] = i > 100;
    }
    dge_signal *const even = lines(LENGTH(times), times, values);
    for (int k = 0; k < 2; k++) {
        const double last = k == 0 ? 3 : 1e6;
        dge_signal *const corners = lines(4, (double[]){0, 1, 1.01, last}, (double[]){0, 0, 1, 1});
        for (int order = 0; order <= 2; order++)
            assert_near(band_of(corners, 3, order).high / band_of(even, 3, order).high, 1, 0.01);
        assert_near(bandwidth(driven_by(corners), 3) / bandwidth(driven_by(even), 3), 1, 0.01);
    }
    dge_signal *const jump = lines(4, (double[]){0, 1, 1 + 1e-12, 3}, (double[]){0, 0, 1, 1});
    assert_true(band_of(jump, 3, 0).high > band_of(even, 3, 0).high);
}

static dge_status sine(void *user, double time, double *value) {
    *value = sin(time);
    return DGE_OK;
}

static dge_status power(void *user, double time, double *value) {
    *value = pow(time, *(double *)user);
    return DGE_OK;
}

static void the_end_of_a_run_adds_little_to_a_band(void **state) {
    for (int order = 0; order <= 2; order++) {
        assert_between(band_of(as_function(sine, NULL), 100, order).high, 1, 1.7);
        for (int exponent = 1; exponent < 4; exponent++)
            assert_between(band_of(as_function(power, &(double){exponent}), 1, order).high, 1, 25);
    }
    const dgi_band endless = band_of(as_function(sine, NULL), 2e5, 2); /* 32,000 cycles */
    assert_near(endless.low, 1, 0.01);
    assert_near(endless.high, 1, 0.03);
    assert_true(band_of(as_function(power, &(double){0}), 1, 0).high == 0);
    assert_true(band_of(NULL, 1, 0).high == 0);
}

static dge_status shifted_sine(void *user, double time, double *value) {
    *value = sin(time + *(double *)user);
    return DGE_OK;
}

static dge_status rippled_sine(void *user, double time, double *value) {
    *value = sin(time) + 0.02 * sin(*(double *)user * time);
    return DGE_OK;
}

static void a_run_shorter_than_a_cycle_keeps_the_frequency(void **state) {
    const double ends[] = {0.005, 0.44, 2, 5};
    for (int k = 0; k < 4; k++)
        for (int eighths = 0; eighths < 4; eighths++)
            for (int order = 0; order <= 2; order++) {
                double phase = eighths * M_PI / 4;
                const dgi_band band = band_of(as_function(shifted_sine, &phase), ends[k], order);
                assert_between(band.high, 1, 1.7);
                assert_true(band.low <= band.peak && band.peak <= band.high);
            }
    assert_between(band_of(as_table(as_function(sine, NULL), 401, 5, 0), 0.44, 0).high, 1, 1.7);
    for (int omega = 5; omega < 500; omega *= 3)
        assert_true(band_of(as_function(rippled_sine, &(double){omega}), 0.44, 0).high > omega);
}

static void a_band_spans_all_loads(void **state) {
    dge_model *const model = driven_by(make_ricker(1, 1));
    OK(dge_model_add_body_force(model, NULL, load(3)));
    dgi_band band;
    OK(dgi_model_band(model, 2, 0, &band));
    assert_true(band.low == band_of(make_ricker(1, 1), 2, 0).low);
    assert_near(band.peak, 6 * M_PI, 1e-12);
    assert_near(band.high, 15 * M_PI, 1e-12);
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
        TEST(the_transform_of_samples_gives_the_band_of_each_closed_form),
        TEST(a_derivative_brings_out_a_weak_wavelet_but_not_the_last_digit),
        TEST(a_long_hold_does_not_hide_a_short_ramp),
        TEST(the_end_of_a_run_adds_little_to_a_band),
        TEST(a_run_shorter_than_a_cycle_keeps_the_frequency),
        TEST(a_band_spans_all_loads),
        TEST(failures_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
