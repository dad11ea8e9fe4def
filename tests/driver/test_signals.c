/* Time factors at the foot of a column, which a shear wave crosses in 0.1 s. */
#include <stdio.h>

#include "support/driver.h"

#define INCIDENT(time) "{type: absorbing, incident: {vector: [1, 0], time: " time "}}"
#define FIXED(time) "{type: fixed, value: [1, 0], time: " time "}"
#define TRACTION(time) "{type: traction, value: [1, 0], time: " time "}"
#define TABLE(keys) "{type: table, file: rows.csv" keys "}"
#define RICKER(delay) "{type: ricker, frequency: 2, delay: " delay "}"

static const char plain[] = "sample: 0.01";
static const char accelerations[] = "sample: 0.002, quantities: [acceleration]";

static int run_column(const char *foot, const char *scheme, const char *output) {
    return run_case("mesh: {box: {from: [0, -100], to: [20, 0], cells: [1, 5]}}\n"
                    "materials: {default: {rho: 2200, vp: 2000, vs: 1000}}\n"
                    "boundaries: {ymin: %s, ymax: free, default: {type: fixed, components: [y]}}\n"
                    "time: {end: 2, scheme: %s}\n"
                    "receivers: [{name: A, at: [5, 0]}]\n"
                    "output: {pictures: false, %s}\n",
                    foot, scheme, output);
}

/* The run gives this one warning, or none for NULL. */
static void expect(const char *foot, const char *output, const char *warning) {
    EXITS(run_column(foot, "leapfrog", output), 0, warning != NULL ? warning : "");
    assert_int_equal(cJSON_GetArraySize(get_summary("warnings")), warning != NULL);
}

/* RICKER("0.8") at 100 rows a second. */
static void put_ricker(const char *header) {
    char text[8192];
    int length = snprintf(text, sizeof text, "%s\n", header);
    for (int i = 0; i <= 200; i++) {
        const double a = pow(2 * M_PI * (0.01 * i - 0.8), 2);
        length += snprintf(text + length, sizeof text - (size_t)length, "%g,%.15g\n", 0.01 * i,
                           (1 - 2 * a) * exp(-a));
    }
    put_text("rows.csv", text);
}

/* Over the peak. The free surface doubles the wave. */
static double acceleration_error(void) {
    int count;
    const double *row = get_rows("out/receivers/A.csv", "t,ux,uy,ax,ay", &count);
    assert_int_equal(count, 1001);
    double error = 0;
    for (int i = 0; i < count; i++, row += 5) {
        const double a = pow(2 * M_PI * (row[0] - 0.9), 2), peak = 48 * M_PI * M_PI;
        error = fmax(error, fabs(row[3] / peak + (1 - 4 * a + 4 * a * a / 3) * exp(-a)));
    }
    return error;
}

static void a_tabulated_incident_wave_gives_the_right_acceleration(void **state) {
    put_ricker("t,value");
    expect(INCIDENT(TABLE("")), accelerations, NULL);
    assert_below(acceleration_error(), 0.003);
    expect(INCIDENT(TABLE(", interpolation: linear")), accelerations, "'interpolation: cubic'");
    assert_between(acceleration_error(), 0.1, INFINITY);
}

static void a_spline_needs_no_more_slabs_than_its_wavelet(void **state) {
    put_ricker("t,value");
    RUNS(run_column(INCIDENT(RICKER("0.8")), "dg", plain));
    const double slabs = get_summary("steps")->valuedouble;
    RUNS(run_column(INCIDENT(TABLE("")), "dg", plain));
    assert_near(get_summary("steps")->valuedouble, slabs, 0.1 * slabs);
}

static void other_tables_are_linear_unless_asked(void **state) {
    put_ricker("t,value");
    expect(FIXED(TABLE("")), accelerations, "'interpolation: cubic'");
    expect(FIXED(TABLE(", interpolation: cubic")), accelerations, NULL);
    expect(TRACTION(TABLE("")), accelerations, NULL);
    EXITS(run_column(FIXED(TABLE(", interpolation: sinc")), "leapfrog", plain), 2, "cubic");
}

static void a_spline_through_corners_gets_a_warning(void **state) {
    put_text("rows.csv", "t,value\n0,0\n0.2,1\n0.4,0\n2,0\n");
    expect(INCIDENT(TABLE("")), plain, "'interpolation: linear'");
    expect(INCIDENT(TABLE(", interpolation: linear")), plain, NULL);
    expect(TRACTION(TABLE("")), plain, NULL);
}

static void a_cut_wavelet_gets_a_delay_that_is_enough(void **state) {
    expect(TRACTION("{type: ricker, frequency: 2}"), plain, "100% of its peak");
    expect(TRACTION(RICKER("-5")), plain, "100% of its peak");
    expect(TRACTION(RICKER("0.11254")), plain, "44.6% of its peak"); /* at its zero */
    expect(INCIDENT(RICKER("0.4")), plain, "a delay of 0.6 is");
    expect(INCIDENT(RICKER("0.5")), plain, NULL);
    expect(TRACTION("{type: gaussian, width: 0.1, delay: 0.2}"), plain, "1.83% of its peak");
    expect(TRACTION("{type: gaussian, width: 0.1, delay: 0.3}"), plain, NULL);
    expect(TRACTION("{type: step, width: 0.1, delay: 0.1}"), plain, "a delay of 0.3 is");
    expect(TRACTION("{type: step, width: 0.1, delay: 0.3}"), plain, NULL);
}

static void a_signal_outside_the_run_gets_a_warning(void **state) {
    expect(TRACTION("{type: ricker, frequency: 200, delay: 80}"), plain, "no effect");
    expect(TRACTION(RICKER("2.1")), plain, NULL);
    put_ricker("t,value");
    expect(INCIDENT(TABLE(", delay: 3600")), plain, "begins at t = 3600");
    expect(INCIDENT(TABLE(", delay: -3")), plain, "ends at t = -1");
    put_text("rows.csv", "t,value\n0,0\n5,0\n6,1\n");
    expect(TRACTION(TABLE("")), plain, "begins at t = 5");
}

static void an_accelerogram_is_no_displacement(void **state) {
    put_ricker("t (s),value (g)");
    EXITS(run_column(INCIDENT(TABLE("")), "leapfrog", plain), 0, "take a displacement");
    put_ricker("t (s),value [m/s2]");
    EXITS(run_column(FIXED(TABLE("")), "leapfrog", plain), 0, "take a displacement");
    expect(TRACTION(TABLE("")), plain, "not converted");
    put_ricker("t (s),value (m)");
    expect(INCIDENT(TABLE("")), plain, NULL);
}

static void a_long_sample_gets_a_warning(void **state) {
    expect(INCIDENT(RICKER("0.8")), "sample: 0.125", "a sample of 0.095 is");
    expect(INCIDENT(RICKER("0.8")), "sample: 0.1", NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_tabulated_incident_wave_gives_the_right_acceleration),
        TEST(a_spline_needs_no_more_slabs_than_its_wavelet),
        TEST(other_tables_are_linear_unless_asked),
        TEST(a_spline_through_corners_gets_a_warning),
        TEST(a_cut_wavelet_gets_a_delay_that_is_enough),
        TEST(a_signal_outside_the_run_gets_a_warning),
        TEST(an_accelerogram_is_no_displacement),
        TEST(a_long_sample_gets_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
