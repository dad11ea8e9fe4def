/* The rates of loads, and whole runs, depend neither on the units nor on the reading of the clock.
 */
#include "support/meshes.h"
#include "support/setup.h"

typedef struct sine {
    double omega, phase;
    double earliest, latest; /* of the times asked for */
} sine;

static dge_status sine_signal(void *user, double time, double *value) {
    sine *const self = user;
    self->earliest = fmin(self->earliest, time);
    self->latest = fmax(self->latest, time);
    *value = sin(self->omega * time + self->phase);
    return DGE_OK;
}

static dge_status sine_field(void *user, int64_t count, const double *points, const double *normals,
                             double time, double *values) {
    for (int64_t i = 0; i < count; i++)
        OK(sine_signal(user, time, &values[2 * i]));
    return DGE_OK;
}

typedef enum given_as { SIGNAL, FIELD, LINES, SPLINE, FORM_COUNT } given_as;

/* The sine along x. A table covers two periods. */
static dge_forcing *motion(sine *wave, given_as form) {
    enum { ROWS = 41 };
    double times[ROWS], values[ROWS];
    dge_signal *signal = NULL;
    dge_forcing *forcing = NULL;
    for (int i = 0; i < ROWS && form >= LINES; i++) {
        times[i] = i * M_PI / (10 * wave->omega);
        OK(sine_signal(wave, times[i], &values[i]));
    }
    if (form == FIELD) {
        OK(dge_forcing_create_function(context, sine_field, wave, NULL, &forcing));
        return keep(forcing);
    }
    OK(form == SIGNAL ? dge_signal_create_function(context, sine_signal, wave, &signal)
                      : dge_signal_create_table(context, ROWS, times, values,
                                                (dge_interpolation)(form - LINES), &signal));
    OK(dge_forcing_create_constant(context, 2, (double[]){1, 0}, keep(signal), &forcing));
    return keep(forcing);
}

/* An incident wave loads a unit side with twice its velocity times the impedance, here 1. */
static void check_incident_load(double frequency, double phase, double time) {
    for (given_as form = SIGNAL; form <= FIELD; form++) {
        sine wave = {2 * M_PI * frequency, phase, INFINITY, -INFINITY};
        dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
        dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
        OK(dge_model_set_absorbing(model, "ymin", motion(&wave, form)));
        dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
        dge_form *const whole = make_form(space, model);
        double *const load = temporary_array(count_unknowns(space), sizeof *load);
        double total = 0, step = 0;
        OK(dge_form_evaluate_load(whole, time, load));
        for (int64_t i = 0; i < count_unknowns(space); i++)
            total += load[i];
        assert_near(total / (2 * wave.omega), cos(wave.omega * time + phase), 1e-6);
        OK(dge_form_find_stable_step(whole, &step));
        assert_between(wave.earliest, fmax(0, time - 1e-3 * step), time);
        assert_between(wave.latest, time, time + 1e-3 * step);
    }
}

static void an_incident_sine_has_its_load_at_any_time_and_frequency(void **state) {
    for (int k = 0; k < 3; k++) {
        check_incident_load(10, 0.8 * k, 3600);
        check_incident_load(10, 0.8 * k, 86400);
        check_incident_load(10, 0.8 * k, 0);
        check_incident_load(1e9, 0.8 * k, 0);
        check_incident_load(1e9, 0.8 * k, 3e-9);
        check_incident_load(0.1, 0.8 * k, 0);
    }
}

/* In metres, seconds and kilograms. */
typedef struct units {
    double length, time, mass;
} units;

enum { SAMPLES = 20 };

/* A metre of rock, shaken at 2 kHz by a wave from below and by a wall. The rows are velocities. */
static const double *shake(units in, dge_scheme scheme, dge_family family, given_as form) {
    const double side = 1 / in.length, period = 5e-4 / in.time;
    const double rho = 2500 * pow(in.length, 3) / in.mass, mu = rho * pow(side / period, 2);
    sine *const wave = temporary_array(1, sizeof *wave);
    wave->omega = 2 * M_PI / period;
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){side, side}, (int64_t[]){2, 2},
                           DGE_BOX_TENSOR, &mesh));
    dge_model *const model = uniform_model(keep(mesh), rho, 2 * mu, mu, 0.1 / period);
    OK(dge_model_set_absorbing(model, "ymin", motion(wave, form)));
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_ALL, motion(wave, form)));
    dge_space *const space = make_space(mesh, family, 2);
    dge_form *const whole = make_form(space, model);
    if (family == DGE_FAMILY_MODAL && dge_scheme_is_implicit(scheme))
        OK(dge_form_set_velocity_penalty(whole, 0.01 * period));
    const bool automatic = scheme != DGE_SCHEME_NEWMARK && scheme != DGE_SCHEME_BACKWARD_EULER;
    dge_integrator *const run = make_integrator(whole, scheme, automatic ? 0 : period / 64);
    OK(dge_integrator_set_end_time(run, period));
    dge_recorder *const recorder =
        make_recorder(run, make_probe(space, 1, (double[]){0.7 * side, 0.6 * side}),
                      DGE_QUANTITY_VELOCITY, period / SAMPLES);
    OK(dge_integrator_advance(run, period));
    assert_int_equal(dge_recorder_row_count(recorder), SAMPLES + 1);
    double *const rows = temporary_array(2 * SAMPLES, sizeof *rows);
    for (int i = 0; i < 2 * SAMPLES; i++)
        rows[i] = dge_recorder_values(recorder)[2 + i] * period;
    return rows;
}

static void check_scheme(dge_scheme scheme) {
    const units others[] = {{1e3, 1, 1e12}, {1e-3, 1e-6, 1e-3}, {1, 1e-9, 1}, {1, 1e6, 1}};
    for (given_as form = SIGNAL; form < FORM_COUNT; form++) {
        const dge_family family = form % 2 == 0 ? DGE_FAMILY_SPECTRAL : DGE_FAMILY_MODAL;
        const double *const wanted = shake((units){1, 1, 1}, scheme, family, form);
        assert_true(dot(2 * SAMPLES, wanted, wanted) > 1);
        for (int k = 0; k < 4; k++)
            assert_below(misfit(2 * SAMPLES, shake(others[k], scheme, family, form), wanted), 1e-7);
    }
}

static void each_scheme_gives_one_answer_in_all_units(void **state) {
    for (dge_scheme scheme = 0; dge_scheme_name(scheme) != NULL; scheme++)
        check_scheme(scheme);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(an_incident_sine_has_its_load_at_any_time_and_frequency),
        TEST(each_scheme_gives_one_answer_in_all_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
