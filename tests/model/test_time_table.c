#include "model/bandwidth.h"
#include "model/signal.h"
#include "support/setup.h"

enum { MAX_ROWS = 400 };

static dge_signal *make_table(int count, const double *times, const double *values,
                              dge_interpolation interpolation) {
    dge_signal *signal = NULL;
    OK(dge_signal_create_table(context, count, times, values, interpolation, &signal));
    return keep(signal);
}

/* From 0 to 1, with intervals that differ by up to a factor of 4. */
static double *uneven_times(int count) {
    double *const times = random_vector(count, 7);
    for (int i = 0; i < count; i++)
        times[i] = (i + (i > 0 && i < count - 1 ? 0.3 * times[i] : 0)) / (count - 1);
    return times;
}

static double at(const dge_signal *signal, bool slope, double time) {
    double value = NAN;
    OK(slope ? dgi_signal_slope(signal, time, 0, &value) : dgi_signal_value(signal, time, &value));
    return value;
}

static void a_spline_holds_each_polynomial_that_its_rows_can_give(void **state) {
    for (int count = 2; count < 8; count++) {
        const int degree = count < 4 ? count - 1 : 3;
        const double *const times = uneven_times(count);
        double values[MAX_ROWS];
        for (int i = 0; i < count; i++)
            values[i] = pow(times[i] - 0.3, degree);
        const dge_signal *const spline = make_table(count, times, values, DGE_INTERPOLATION_CUBIC);
        for (int k = 0; k < 37; k++) {
            const double t = k / 37.0;
            assert_near(at(spline, false, t), pow(t - 0.3, degree), 1e-14);
            assert_near(at(spline, true, t), degree * pow(t - 0.3, degree - 1), 1e-13);
        }
        assert_true(at(spline, false, -1) == values[0] && at(spline, true, -1) == 0);
        assert_true(at(spline, false, 2) == values[count - 1] && at(spline, true, 2) == 0);
    }
}

static double sine_error(int count, bool slope) {
    double times[MAX_ROWS], values[MAX_ROWS], error = 0;
    for (int i = 0; i < count; i++) {
        times[i] = (i + 0.4 * (i % 2)) / (count - 1);
        values[i] = sin(5 * times[i] + 1);
    }
    const dge_signal *const spline = make_table(count, times, values, DGE_INTERPOLATION_CUBIC);
    for (int k = 0; k < 5000; k++) {
        const double t = k / 5000.0, wanted = slope ? 5 * cos(5 * t + 1) : sin(5 * t + 1);
        error = fmax(error, fabs(at(spline, slope, t) - wanted));
    }
    return error;
}

static void a_spline_is_of_fourth_order_up_to_its_ends(void **state) {
    assert_near(log2(sine_error(81, false) / sine_error(161, false)), 4, 0.1);
    assert_near(log2(sine_error(81, true) / sine_error(161, true)), 3, 0.1);
}

static void a_spline_of_rough_rows_has_two_continuous_derivatives(void **state) {
    enum { ROWS = 12 };
    const double *const times = uneven_times(ROWS), *const values = random_vector(ROWS, 3);
    const dge_signal *const spline = make_table(ROWS, times, values, DGE_INTERPOLATION_CUBIC);
    for (int i = 1; i < ROWS - 1; i++) {
        const double t = times[i], h = 1e-7, slope = at(spline, true, t);
        assert_true(at(spline, false, t) == values[i]);
        assert_near((at(spline, false, t + h) - at(spline, false, t - h)) / (2 * h), slope, 1e-6);
        assert_near((at(spline, true, t + h) - slope) / h, (slope - at(spline, true, t - h)) / h,
                    0.01);
        assert_true(dgi_signal_next_break(spline, t) == times[i + 1]);
    }
}

static void a_coarse_spline_has_the_band_of_its_wavelet(void **state) {
    enum { ROWS = 25 };
    const dge_signal *const ricker = make_ricker(1, 1.5);
    double times[ROWS], values[ROWS], omega = 0;
    for (int i = 0; i < ROWS; i++) {
        times[i] = i / 8.0;
        values[i] = at(ricker, false, times[i]);
    }
    OK(dgi_signal_bandwidth(make_table(ROWS, times, values, DGE_INTERPOLATION_CUBIC), 3, &omega));
    assert_near(omega / (2 * M_PI), 2.5, 0.05);
    OK(dgi_signal_bandwidth(make_ricker(1, 80), 3, &omega));
    assert_true(omega == 0);
}

static void the_interpolation_is_part_of_the_hash(void **state) {
    const double rows[] = {0, 1, 3};
    const int kinds[] = {[DGE_INTERPOLATION_LINEAR] = 3, [DGE_INTERPOLATION_CUBIC] = 5};
    for (int k = 0; k < 2; k++) {
        dgi_digest got = {0}, documented = {0};
        dgi_digest_signal(&got, make_table(3, rows, rows, (dge_interpolation)k));
        dgi_digest_integer(&documented, kinds[k]);
        for (int block = 0; block < 4; block++)
            dgi_digest_block(&documented, block < 2 ? 0 : 3, rows);
        assert_memory_equal(&got, &documented, sizeof got);
    }
}

static void bad_tables_are_refused(void **state) {
    const double times[] = {0, 1e-300, 1, 2}, values[] = {0, 1e300, 0, 0};
    dge_signal *signal = NULL;
    REFUSED(dge_signal_create_table(context, 4, times, values, DGE_INTERPOLATION_CUBIC, &signal),
            DGE_ERROR_INPUT, "too steep");
    // NOLINTNEXTLINE(clang-analyzer-optin.core.EnumCastOutOfRange)
    REFUSED(dge_signal_create_table(context, 4, times, times, (dge_interpolation)2, &signal),
            DGE_ERROR_INPUT, "no interpolation 2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_spline_holds_each_polynomial_that_its_rows_can_give),
        TEST(a_spline_is_of_fourth_order_up_to_its_ends),
        TEST(a_spline_of_rough_rows_has_two_continuous_derivatives),
        TEST(a_coarse_spline_has_the_band_of_its_wavelet),
        TEST(the_interpolation_is_part_of_the_hash),
        TEST(bad_tables_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
