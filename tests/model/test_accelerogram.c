#include "base/numeric.h"
#include "support/earthquakes.h"
#include "support/meshes.h"

static double value_at(const dge_signal *signal, double time) {
    double value = 0;
    OK(dge_signal_evaluate(signal, time, &value));
    return value;
}

/* A second difference is exact for a cubic. */
static double acceleration_at(const dge_signal *signal, double time) {
    const double h = 1e-2;
    return (value_at(signal, time + h) - 2 * value_at(signal, time) + value_at(signal, time - h)) /
           (h * h);
}

static void its_second_derivative_is_the_record(void **state) {
    enum { COUNT = 50 };
    double times[COUNT] = {1}, velocity = 0;
    const double *const record = random_vector(COUNT, 1);
    uint64_t seed = 2;
    for (int i = 1; i < COUNT; i++) {
        times[i] = times[i - 1] + 0.1 + dgi_random(&seed);
        velocity += (times[i] - times[i - 1]) * (record[i] + record[i - 1]) / 2;
    }
    dge_signal *signal = NULL, *later = NULL;
    OK(dge_signal_create_accelerogram(context, COUNT, times, record, &signal));
    OK(dge_signal_create_delayed(keep(signal), 3, &later));
    keep(later);
    for (int i = 1; i < COUNT; i++)
        assert_near(acceleration_at(later, 3 + 0.75 * times[i - 1] + 0.25 * times[i]),
                    0.75 * record[i - 1] + 0.25 * record[i], 1e-8);
    assert_true(value_at(signal, 0.5) == 0);
    assert_near(value_at(signal, 1 + 1e-4), record[0] * 1e-8 / 2, 1e-11);
    const double end = times[COUNT - 1];
    assert_near(value_at(signal, end + 100) - value_at(signal, end), 100 * velocity, 1e-10);
}

/* A burst at 5 cycles, and an offset whose integral swamps it. */
static void the_checks_see_the_acceleration_and_the_drift(void **state) {
    enum { COUNT = 1001 };
    double times[COUNT], record[COUNT], omega = 0, points = 0;
    for (int i = 0; i < COUNT; i++) {
        times[i] = 0.01 * i;
        record[i] = 0.01 + sin(10 * M_PI * times[i]) * exp(-pow(times[i] - 5, 2));
    }
    dge_signal *signal = NULL;
    OK(dge_signal_create_accelerogram(context, COUNT, times, record, &signal));
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 200, 100, 0);
    dge_forcing *motion = NULL;
    OK(dge_forcing_create_constant(context, 2, (double[]){1, 0}, keep(signal), &motion));
    OK(dge_model_set_fixed(model, "ymin", DGE_COMPONENT_ALL, keep(motion)));
    OK(dge_model_find_bandwidth(model, 10, &omega));
    assert_between(omega / (2 * M_PI), 5, 6.5);
    dge_integrator *const integrator = make_integrator(
        make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 4), model), DGE_SCHEME_LEAPFROG, 0);
    OK(dge_integrator_set_end_time(integrator, 10));
    OK(dge_integrator_find_resolution(integrator, DGE_QUANTITY_ACCELERATION, &points));
    assert_between(10 * 8 / points, 5, 6.5);
    OK(dge_integrator_start(integrator));
    assert_non_null(strstr(warnings, "an accelerogram: this record ends with a velocity of 0.1,"));
}

static dge_status read_at2(const char *quantity, const char *rest, dge_signal **signal) {
    return dge_signal_read_at2(
        context, write_text("at2", "A DATABASE\r\n\r\n%s\r\n%s", quantity, rest), signal);
}

#define IN_G "ACCELERATION TIME SERIES IN UNITS OF G"

static void both_headers_of_at2_are_read(void **state) {
    const char *const texts[] = {"3   0.5000    NPTS, DT\n .1E+00 -.3E+00\n .5E+00",
                                 "NPTS=  3, DT=   .5 SEC  \n 0.1 -0.3 0.5 0.0 0.0\n"};
    dge_signal *signal = NULL;
    for (int k = 0; k < 2; k++) {
        OK(read_at2(IN_G, texts[k], &signal));
        assert_near(acceleration_at(keep(signal), 0.75), 0.980665, 1e-9);
    }
    REFUSED(read_at2("VELOCITY TIME SERIES IN UNITS OF CM/S", texts[0], &signal), DGE_ERROR_INPUT,
            "at2:3: expected an acceleration in units of g");
    REFUSED(read_at2(IN_G "AL", texts[0], &signal), DGE_ERROR_INPUT, "at2:3: ");
    REFUSED(read_at2(IN_G, "NPTS= 3, DT= 0.5\n1 2\n", &signal), DGE_ERROR_INPUT,
            "at2:5: the file ends after 2 of the 3 samples");
    REFUSED(read_at2(IN_G, "NPTS= 2, DT= 0.5\n1 2\n3\n", &signal), DGE_ERROR_INPUT,
            "at2:6: there are more samples than the 2");
    REFUSED(read_at2(IN_G, "NPTS= 2, DT= 0.5\n1.5E-05 2.33", &signal), DGE_ERROR_INPUT,
            "at2:5: the file ends in the middle");
    REFUSED(read_at2(IN_G, "NPTS= 2, DT= 0\n1 2\n", &signal), DGE_ERROR_INPUT, "at2:4: NPTS must");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(its_second_derivative_is_the_record),
        TEST(the_checks_see_the_acceleration_and_the_drift),
        TEST(both_headers_of_at2_are_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
