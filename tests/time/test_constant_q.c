/* Waves in a solid of constant Q, against closed forms. */
#include "support/constant_q.h"
#include "support/meshes.h"
#include "support/setup.h"

static dge_mesh *make_box(int dimension, const double *from, const double *to,
                          const int64_t *cells) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, dimension, from, to, cells, DGE_BOX_TENSOR, &mesh));
    return keep(mesh);
}

static dge_model *make_model(dge_mesh *mesh, const dge_material *material, double frequency) {
    dge_model *const model = uniform_model(mesh, 1, 1, 1, 0);
    OK(dge_model_set_material(model, NULL, material));
    OK(dge_model_set_attenuation(model, frequency));
    return model;
}

/* The wave number of a P or an S wave along a column, from the spectra at two points that lie
 * `distance` apart. Every frequency has the same band, and so the same mechanisms. */
static double complex measure_wave_number(double qs, int component, double frequency) {
    const double speed = 2 - component, length = speed / frequency, distance = 0.4 * length;
    dge_mesh *const mesh =
        make_box(2, (double[]){0, 0}, (double[]){12 * length, length}, (int64_t[]){24, 1});
    dge_model *const model = make_model(mesh, lossy_material(1, 2, 1, 1.5 * qs, qs), 1);
    OK(dge_model_set_attenuation_band(model, 0.1, 10));
    dge_forcing *push = NULL;
    OK(dge_model_set_fixed(model, NULL, 2 - component, NULL));
    OK(dge_forcing_create_constant(context, 2, (double[]){1 - component, component},
                                   make_ricker(frequency, 1.5 / frequency), &push));
    OK(dge_model_set_fixed(model, "xmin", 3, keep(push)));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 7);
    dge_integrator *const run =
        make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG, 0.003 / frequency);
    const double points[] = {0.2 * length, length / 2, 0.2 * length + distance, length / 2};
    dge_recorder *const rows = make_recorder(run, make_probe(space, 2, points),
                                             DGE_QUANTITY_DISPLACEMENT, 0.05 / frequency);
    OK(dge_integrator_advance(run, 14 / frequency));
    double complex spectra[2] = {0};
    for (int64_t row = 0; row < dge_recorder_row_count(rows); row++)
        for (int k = 0; k < 2; k++)
            spectra[k] += dge_recorder_values(rows)[4 * row + 2 * k + component] *
                          cexp(-2 * M_PI * I * frequency * dge_recorder_times(rows)[row]);
    return I * (clog(spectra[1] / spectra[0] * cexp(0.8 * M_PI * I)) - 0.8 * M_PI * I) / distance;
}

static void a_plane_wave_decays_and_disperses_over_two_decades(void **state) {
    for (int trial = 0; trial < 14; trial++) {
        const int component = trial % 2, thirds_of_decade = trial / 2 - 3;
        const double qs = trial % 4 < 2 ? 5 : 30, q = component == 0 ? 1.5 * qs : qs;
        const double frequency = pow(10, thirds_of_decade / 3.0);
        const double complex got = measure_wave_number(qs, component, frequency);
        const double complex wanted =
            2 * M_PI * frequency / complex_speed(2 - component, q, frequency);
        assert_near(cimag(got) / cimag(wanted), 1, 0.02);
        /* The speed changes by 1.5 / Q over the band. The error is largest at its ends. */
        assert_near(creal(got) / creal(wanted), 1, 0.06 / q);
    }
}

/* Stokes's solution at one frequency holds for complex speeds. */
static double complex green(const double offset[3], const double force[3], int i, double omega,
                            double complex vp, double complex vs) {
    const double r = sqrt(dot(3, offset, offset)),
                 radial = offset[i] * dot(3, offset, force) / (r * r);
    const double complex p = cexp(-I * omega * r / vp), s = cexp(-I * omega * r / vs);
    const double complex near_field =
        (s * (1 + I * omega * r / vs) - p * (1 + I * omega * r / vp)) / (omega * omega);
    return ((3 * radial - force[i]) * near_field / (r * r) + radial * p / (vp * vp) +
            (force[i] - radial) * s / (vs * vs)) /
           (4 * M_PI * r);
}

/* The box is so large that its echo comes after the last row. */
static void a_point_force_in_3d_gives_the_closed_form(void **state) {
    enum { ROWS = 70 };
    const double source[3] = {-0.07, -0.09, -0.11}, receiver[3] = {0.09, 0.08, 0.1};
    const double offset[3] = {0.16, 0.17, 0.21}, force[3] = {0.3, -1, 0.6}, peak = 4, delay = 0.3;
    dge_mesh *const mesh = make_box(3, (double[]){-0.65, -0.65, -0.65},
                                    (double[]){0.65, 0.65, 0.65}, (int64_t[]){9, 9, 9});
    dge_model *const model = make_model(mesh, lossy_material(1, 1.8, 1, 16, 8), 3);
    OK(dge_model_add_force(model, source, force, make_ricker(peak, delay)));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 6);
    dge_integrator *const run =
        make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG, 0.0025);
    dge_recorder *const rows =
        make_recorder(run, make_probe(space, 1, receiver), DGE_QUANTITY_DISPLACEMENT, 0.01);
    OK(dge_integrator_advance(run, 0.01 * (ROWS - 1)));
    double wanted[3 * ROWS] = {0}, lossless[3 * ROWS] = {0};
    for (int k = 0; k < 400; k++) {
        const double f = 0.05 * (k + 0.5), omega = 2 * M_PI * f, x = f / peak;
        const double weight = 2 * 0.05 * 2 * x * x * exp(-x * x) / (sqrt(M_PI) * peak);
        for (int i = 0; i < 3 * ROWS; i++) {
            const int row = i / 3;
            const double complex wave = weight * cexp(I * omega * (0.01 * row - delay));
            wanted[i] +=
                creal(wave * green(offset, force, i % 3, omega, complex_speed(1.8, 16, f / 3),
                                   complex_speed(1, 8, f / 3)));
            lossless[i] += creal(wave * green(offset, force, i % 3, omega, 1.8, 1));
        }
    }
    assert_below(misfit(3 * ROWS, dge_recorder_values(rows), wanted), 0.01);
    assert_between(misfit(3 * ROWS, lossless, wanted), 0.3, INFINITY);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_plane_wave_decays_and_disperses_over_two_decades),
        TEST(a_point_force_in_3d_gives_the_closed_form),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
