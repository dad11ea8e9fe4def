/* The solid that the library fits, against Kjartansson's law. */
#include "base/numeric.h"
#include "model/quality.h"
#include "model/relaxation.h"
#include "support/constant_q.h"
#include "support/meshes.h"
#include "support/setup.h"

static dge_model *model_of(int dimension, const dge_material *material) {
    dge_model *model = NULL;
    OK(dge_model_create(unit_box(dimension, 2, DGE_BOX_TENSOR), &model));
    OK(dge_model_set_material(keep(model), NULL, material));
    OK(dge_model_set_attenuation(model, 1));
    return model;
}

typedef struct solid {
    dgi_relaxation mechanisms;
    dgi_media *media;
    double error;
} solid;

static solid fit(const dge_model *model, double low, double high) {
    solid self;
    OK(dgi_choose_relaxation(model, (double[]){2 * M_PI * low, 2 * M_PI * high}, &self.mechanisms));
    OK(dgi_measure_q_error(model, &self.mechanisms, &self.error));
    OK(dgi_relaxing_media(model, &self.mechanisms, &self.media));
    keep(self.media);
    return self;
}

/* Of `lambdas` lambda + `mus` mu. */
static double of_mechanism(const solid *self, int64_t cell, int l, double lambdas, double mus) {
    double sum = 0;
    for (int r = 0; r < self->mechanisms.rank; r++) {
        const dgi_material *const part = &self->media->terms[self->media->entries[cell]][1 + r];
        sum += self->mechanisms.basis[r][l] * (lambdas * part->lambda + mus * part->mu);
    }
    return sum;
}

static double complex modulus_at(const solid *self, int64_t cell, double frequency, double lambdas,
                                 double mus) {
    const dgi_material *const whole = self->media->terms[self->media->entries[cell]];
    double complex value = lambdas * whole->lambda + mus * whole->mu;
    for (int l = 0; l < self->mechanisms.count; l++)
        value -= of_mechanism(self, cell, l, lambdas, mus) /
                 (1 + 2 * M_PI * I * frequency / self->mechanisms.omegas[l]);
    return value;
}

static double q_of(double complex modulus) {
    return creal(modulus) / cimag(modulus);
}

static double phase_speed(double complex speed) {
    return 1 / creal(1 / speed);
}

static void materials_from_q_5_to_1000_share_their_mechanisms(void **state) {
    uint64_t seed = 4;
    for (int trial = 0; trial < 6; trial++) {
        dge_model *const model = model_of(3, lossy_material(1, 2, 1, 5, 5));
        double q[8][2] = {{5, 5}};
        for (int cell = 1; cell < 8; cell++) {
            q[cell][1] = 5 * pow(200, dgi_random(&seed));
            q[cell][0] = q[cell][1] * (1 + dgi_random(&seed));
            OK(dge_model_set_cell_material(model, cell,
                                           lossy_material(1, 2, 1, q[cell][0], q[cell][1])));
        }
        const double low = pow(10, -0.5 - 0.15 * trial), high = 1 / low;
        const solid fitted = fit(model, low, high);
        assert_below(fitted.mechanisms.count, 3 + trial);
        double worst = 0;
        for (int cell = 0; cell < 8; cell++)
            for (int k = 0; k <= 400; k++) {
                const double f = low * pow(high / low, k / 400.0);
                for (int wave = 0; wave < 2; wave++) {
                    const double complex modulus = modulus_at(&fitted, cell, f, 1 - wave, 2 - wave);
                    const double speed = phase_speed(complex_speed(2 - wave, q[cell][wave], f));
                    worst = fmax(worst, fabs(q_of(modulus) / q[cell][wave] - 1));
                    assert_near(phase_speed(csqrt(modulus)) / speed, 1,
                                k == 200 ? 1e-12 : 0.06 / q[cell][wave]);
                }
            }
        assert_below(worst, 0.0202);
        assert_near(fitted.error, worst, 0.02 * worst);
    }
}

/* The first pair is that of the layer in SCEC's LOH.3, whose bulk modulus loses nothing. */
static void no_mechanism_makes_energy_at_the_limit(void **state) {
    const double pairs[][2] = {{120, 40}, {15, 5}, {40, 41}, {10, INFINITY}};
    for (int k = 0; k < 4; k++) {
        const solid fitted =
            fit(model_of(3, lossy_material(1, 2, 1, pairs[k][0], pairs[k][1])), 0.1, 3);
        for (int l = 0; l < fitted.mechanisms.count; l++) {
            assert_true(of_mechanism(&fitted, 0, l, 0, 1) >= 0);
            assert_true(of_mechanism(&fitted, 0, l, 1, 2.0 / 3) >= -1e-15);
        }
        assert_near(q_of(modulus_at(&fitted, 0, 1, 1, 2)) / pairs[k][0], 1, fitted.error + 1e-3);
        /* At the limit, Qp cannot stay constant where the shear modulus outgrows the bulk one. */
        assert_below(fitted.error, k == 1 ? 0.15 : 0.02);
    }
}

static void the_bulk_modulus_can_have_the_other_q(void **state) {
    dge_material *const material = lossy_material(1, 2, 1, 1, 1);
    OK(dge_material_set_qkappa_qmu(material, 60, 10));
    for (int d = 2; d <= 3; d++) {
        const solid fitted = fit(model_of(d, material), 0.1, 10);
        for (int k = -2; k <= 2; k++) {
            assert_near(q_of(modulus_at(&fitted, 0, pow(10, k / 2.0), 1, 2.0 / 3)), 60, 1.2);
            assert_near(q_of(modulus_at(&fitted, 0, pow(10, k / 2.0), 0, 1)), 10, 0.2);
        }
        assert_near(phase_speed(csqrt(modulus_at(&fitted, 0, 1, 1, 2))), 2, 1e-10);
    }
}

static void the_speeds_are_right_in_a_band_far_from_their_frequency(void **state) {
    const solid fitted = fit(model_of(2, lossy_material(1, 2, 1, 20, 20)), 100, 1000);
    assert_near(phase_speed(csqrt(modulus_at(&fitted, 0, 300, 0, 1))),
                phase_speed(complex_speed(1, 20, 300)), 1e-3);
}

static void bad_attenuation_is_refused(void **state) {
    dge_material *const material = lossy_material(1, 2, 1, 121, 40);
    const double bad[] = {0, -5, NAN};
    for (int k = 0; k < 3; k++) {
        REFUSED(dge_material_set_q(material, bad[k]), DGE_ERROR_INPUT, "Q must be positive");
        REFUSED(dge_material_set_qp_qs(material, 5, bad[k]), DGE_ERROR_INPUT,
                "Qs must be positive");
    }
    dge_mesh *const mesh = unit_box(3, 1, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    REFUSED(dge_model_set_material(model, NULL, material), DGE_ERROR_INPUT,
            "material 'default': Qp = 121 with Qs = 40 would make energy");
    assert_non_null(strstr(dge_context_error(context), "which is 120"));
    model_of(2, material); /* the limit of plane strain is 160 */

    OK(dge_material_set_q(material, 30));
    OK(dge_material_set_damping(material, 1));
    OK(dge_model_set_material(model, NULL, material));
    assert_non_null(strstr(warnings, "material 'default' has both a Q and a zeta"));
    dge_form *form = NULL;
    REFUSED(dge_form_create(make_space(mesh, DGE_FAMILY_SPECTRAL, 1), model, &form),
            DGE_ERROR_INPUT, "the frequency at which they hold");
    REFUSED(dge_model_set_attenuation(model, 0), DGE_ERROR_INPUT, "positive");
    REFUSED(dge_model_set_attenuation_band(model, 2, 1), DGE_ERROR_INPUT, "lower first");
    REFUSED(dge_model_set_mechanism_count(model, 11), DGE_ERROR_INPUT, "from 1 to 10");

    dge_material *crystal = NULL;
    OK(dge_material_create_anisotropic(context, 1, 2, (double[]){3, 1, 0, 1, 2, 0, 0, 0, 1},
                                       &crystal));
    REFUSED(dge_material_set_qp_qs(keep(crystal), 20, 10), DGE_ERROR_INPUT, "one Q");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(materials_from_q_5_to_1000_share_their_mechanisms),
        TEST(no_mechanism_makes_energy_at_the_limit),
        TEST(the_bulk_modulus_can_have_the_other_q),
        TEST(the_speeds_are_right_in_a_band_far_from_their_frequency),
        TEST(bad_attenuation_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
