/* A delayed signal is the signal of the delayed times, without a copy of them. */
#include "model/bandwidth.h"
#include "model/signal.h"
#include "support/meshes.h"
#include "support/setup.h"

enum { ROWS = 1000 };

static dge_signal *table_at(double delay, dge_interpolation interpolation) {
    double times[ROWS], values[ROWS];
    for (int i = 0; i < ROWS; i++) {
        times[i] = 0.001 * i + delay;
        values[i] = pow(sin(0.02 * i), 2);
    }
    dge_signal *table = NULL;
    OK(dge_signal_create_table(context, ROWS, times, values, interpolation, &table));
    return keep(table);
}

static dge_signal *delay_by(dge_signal *signal, double delay) {
    dge_signal *delayed = NULL;
    OK(dge_signal_create_delayed(signal, delay, &delayed));
    return keep(delayed);
}

static uint64_t fingerprint(const dge_signal *signal) {
    dgi_digest digest = {0};
    dgi_digest_signal(&digest, signal);
    return dgi_digest_value(&digest);
}

static void compare(const dge_signal *got, const dge_signal *wanted) {
    for (int i = 0; i < 300; i++) { /* on the rows, and between them */
        double values[2], slopes[2];
        const double time = 0.0055 * i;
        for (int k = 0; k < 2; k++) {
            OK(dge_signal_evaluate(k == 0 ? got : wanted, time, &values[k]));
            OK(dgi_signal_slope(k == 0 ? got : wanted, time, 0.001, &slopes[k]));
        }
        assert_near(values[0], values[1], 1e-12);
        assert_near(slopes[0], slopes[1], 1e-9);
        assert_true(dgi_signal_next_break(got, time) == dgi_signal_next_break(wanted, time));
    }
    assert_true(fingerprint(got) == fingerprint(wanted));
}

static dge_status identity(void *user, double time, double *value) {
    *value = time;
    return DGE_OK;
}

static void each_kind_is_delayed_with_its_slopes_and_its_fingerprint(void **state) {
    const double delays[] = {0, 0.3, -0.7};
    for (int k = 0; k < 6; k++)
        compare(delay_by(table_at(0, (dge_interpolation)(k % 2)), delays[k / 2]),
                table_at(delays[k / 2], (dge_interpolation)(k % 2)));
    compare(delay_by(delay_by(make_ricker(2, 0.25), 1), -0.5), make_ricker(2, 0.75));
    dge_signal *function = NULL, *delayed = NULL;
    double value = 0;
    OK(dge_signal_create_function(context, identity, NULL, &function));
    OK(dge_signal_create_delayed(function, 2, &delayed));
    dge_signal_destroy(function);
    OK(dge_signal_evaluate(delay_by(keep(delayed), 3), 1, &value));
    assert_true(value == -4);
    REFUSED(dge_signal_create_delayed(delayed, NAN, &function), DGE_ERROR_INPUT, "finite");
}

static dge_status counted_sine(void *user, double time, double *value) {
    ++*(int64_t *)user;
    *value = sin(100 * time);
    return DGE_OK;
}

static void sources_share_the_rows_and_the_samples_of_a_signal(void **state) {
    enum { SOURCES = 2000 };
    int64_t calls = 0;
    dge_signal *originals[2] = {table_at(0, DGE_INTERPOLATION_CUBIC)};
    OK(dge_signal_create_function(context, counted_sine, &calls, &originals[1]));
    keep(originals[1]);
    dge_model *const model = uniform_model(unit_box(2, 1, DGE_BOX_TENSOR), 1, 1, 1, 0);
    for (int i = 0; i < SOURCES; i++) {
        dge_signal *own = NULL;
        OK(dge_signal_create_delayed(originals[i % 2], 1e-4 * i, &own));
        OK(dge_model_add_force(model, (double[]){0.5, 0.5}, (double[]){1, 0}, own));
        dge_signal_destroy(own);
    }
    assert_below(dge_context_peak_bytes(context), 1000 * SOURCES); /* the table has 24,000 */
    dgi_band band;
    OK(dgi_model_band(model, 1, 0, &band));
    assert_between(band.high, 100, 150);
    assert_below(calls, 20000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_kind_is_delayed_with_its_slopes_and_its_fingerprint),
        TEST(sources_share_the_rows_and_the_samples_of_a_signal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
