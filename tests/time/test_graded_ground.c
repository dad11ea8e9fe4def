/* Waves in ground whose speeds and Q grow with depth. */
#include "base/pool.h"
#include "support/constant_q.h"
#include "support/graded.h"
#include "support/harmonic.h"

/* The surface is at height 0, and below the depth BASE the ground is uniform. */
static const double BASE = 4, FREQUENCY = 0.25, DELAY = 6;

typedef struct soil {
    double rho, vp, vs, qp, qs;
} soil;

static soil soil_at(bool lossy, double height) {
    const double depth = fmin(-height, BASE), q = lossy ? 8 + 8 * depth : INFINITY;
    return (soil){1 + 0.2 * depth, 2 + 0.4 * depth, exp(0.2 * depth), 1.5 * q, q};
}

typedef struct choices {
    bool lossy, modal, simplices, discontinuous, layered, solid;
    dge_flux flux;
} choices;

static dge_status fill_soil(void *user, int64_t count, const double *points, const double *normals,
                            double time, double *values) {
    const choices *const self = user;
    const int d = 2 + self->solid;
    for (int64_t i = 0; i < count; i++)
        ((soil *)values)[i] = soil_at(self->lossy, points[i * d + d - 1]);
    return DGE_OK;
}

typedef struct site {
    dge_space *space;
    dge_model *model;
} site;

/* Of unit cells. A PML adds to the box. */
static site make_site(choices *self, int half_width, int depth, int layer) {
    const int d = 2 + self->solid, width = half_width + self->layered * layer;
    double from[] = {-width, -width, 0}, to[] = {width, width, 0};
    int64_t cells[] = {2 * (int64_t)width, 2 * (int64_t)width, 0};
    cells[d - 1] = depth + self->layered * layer;
    from[d - 1] = -(double)cells[d - 1];
    to[d - 1] = 0;
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, d, from, to, cells,
                           self->simplices ? DGE_BOX_SIMPLEX : DGE_BOX_TENSOR, &mesh));
    const int properties =
        DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS + DGE_PROPERTY_QP + DGE_PROPERTY_QS;
    const site made = {
        make_space(keep(mesh), self->modal ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL, 4),
        model_of(mesh, function_material(d, properties, fill_soil, self))};
    if (self->discontinuous)
        OK(dge_space_set_continuity(made.space, DGE_CONTINUITY_CELL));
    OK(dge_model_set_attenuation(made.model, FREQUENCY));
    OK(self->layered ? dge_model_set_pml(made.model, NULL, layer)
                     : dge_model_set_absorbing(made.model, NULL, NULL));
    OK(dge_model_set_traction(made.model, self->solid ? "zmax" : "ymax", NULL));
    return made;
}

static dge_form *form_of(const site *made, const choices *self) {
    dge_form *const form = make_form(made->space, made->model);
    OK(dge_form_set_flux(form, self->flux));
    return form;
}

static double complex shear_modulus(bool lossy, double height, double omega) {
    const soil at = soil_at(lossy, height);
    const double complex speed = complex_speed(at.vs, at.qs, omega / (2 * M_PI * FREQUENCY));
    return at.rho * speed * speed;
}

/* The displacement and the shear stress at the depth 1.5, for a wave of 1 that rises at the base.
 * The midpoint rule integrates them down from the surface, and Richardson's rule improves that. */
static void respond(bool lossy, double omega, double complex response[2]) {
    response[0] = response[1] = 0;
    for (int steps = 96; steps <= 192; steps *= 2) {
        const double h = -BASE / steps;
        double complex u = 1, stress = 0, kept[2] = {0};
        for (int k = 0; k < steps; k++) {
            u += h / 2 * stress / shear_modulus(lossy, k * h, omega);
            stress -= h * omega * omega * soil_at(lossy, (k + 0.5) * h).rho * u;
            u += h / 2 * stress / shear_modulus(lossy, (k + 1) * h, omega);
            if (8 * (k + 1) == 3 * steps)
                kept[0] = u, kept[1] = stress;
        }
        const double complex impedance =
            csqrt(soil_at(lossy, -BASE).rho * shear_modulus(lossy, -BASE, omega));
        const double complex rising = (u - stress / (I * omega * impedance)) / 2;
        for (int k = 0; k < 2; k++)
            response[k] += (steps == 96 ? -1.0 : 4.0) / 3 * kept[k] / rising;
    }
}

static void a_plane_wave_has_its_transfer_function(void **state) {
    choices cases[] = {{0},
                       {.lossy = true},
                       {.lossy = true, .layered = true},
                       {.lossy = true, .modal = true, .simplices = true},
                       {.lossy = true, .discontinuous = true, .flux = DGE_FLUX_LDG},
                       {.lossy = true, .solid = true}};
    for (choices *at = cases; at < cases + LENGTH(cases); at++) {
        const site made = make_site(at, 1, 4, 3);
        OK(dge_model_add_plane_wave(made.model, -BASE, (double[]){1, 0, 0}, NULL));
        dge_solver *const solver = make_solver(form_of(&made, at));
        OK(dge_solver_solve_harmonic(solver, 1.2));
        double complex wanted[2];
        respond(at->lossy, 1.2, wanted);
        dge_probe *const probe =
            make_probe(made.space, 1, (double[]){0.8, at->solid ? 0.3 : -1.5, -1.5});
        for (dge_part part = 0; part < 2; part++) {
            dge_field *const field =
                read_harmonic(solver, made.space, DGE_QUANTITY_DISPLACEMENT, part);
            double u[3], stress[6];
            OK(dge_probe_sample(probe, field, DGE_QUANTITY_DISPLACEMENT, NULL, u));
            OK(dge_probe_sample(probe, field, DGE_QUANTITY_STRESS, made.model, stress));
            assert_near(u[0], ((double *)wanted)[part], 3e-4);
            assert_near(stress[at->solid ? 4 : 2], ((double *)wanted)[2 + part], 3e-3);
        }
    }
    assert_string_equal(warnings, "");
}

enum { ROWS = 41 };
static const double SAMPLE = 0.4;

static void record(const site *made, const choices *how, dge_scheme scheme, const double *point,
                   const double *rows[2]) {
    dge_integrator *const run =
        make_integrator(form_of(made, how), scheme, dge_scheme_is_implicit(scheme) ? 0.025 : 0);
    OK(dge_integrator_set_end_time(run, (ROWS - 1) * SAMPLE));
    dge_probe *const probe = make_probe(made->space, 1, point);
    dge_recorder *const recorders[] = {make_recorder(run, probe, DGE_QUANTITY_DISPLACEMENT, SAMPLE),
                                       make_recorder(run, probe, DGE_QUANTITY_STRESS, SAMPLE)};
    OK(dge_integrator_advance(run, (ROWS - 1) * SAMPLE));
    for (int k = 0; k < 2; k++)
        rows[k] = dge_recorder_values(recorders[k]);
}

/* The responses to a Ricker wavelet, as rows of a displacement and of a stress in 2D. */
static void synthesise(bool lossy, double *displacements, double *stresses) {
    const double spacing = 0.08, peak = 2 * M_PI * FREQUENCY;
    for (int k = 1; k * spacing < 4 * peak; k++) {
        const double omega = k * spacing, x = pow(omega / peak, 2);
        double complex response[2];
        respond(lossy, omega, response);
        for (int row = 0; row < ROWS; row++) {
            const double complex wave = 4 * spacing / (sqrt(M_PI) * peak) * x * exp(-x) *
                                        cexp(I * omega * (row * SAMPLE - DELAY));
            displacements[row] += creal(wave * response[0]);
            stresses[row] += creal(wave * response[1]);
        }
    }
}

static void a_plane_wave_has_its_seismogram(void **state) {
    choices cases[] = {{0},
                       {.lossy = true},
                       {.lossy = true, .layered = true},
                       {.lossy = true, .discontinuous = true},
                       {.lossy = true, .modal = true, .simplices = true},
                       {.lossy = true, .simplices = true},
                       {.lossy = true, .modal = true, .flux = DGE_FLUX_LDG}};
    double wanted[2][2][ROWS] = {{{0}}};
    for (int lossy = 0; lossy < 2; lossy++)
        synthesise(lossy, wanted[lossy][0], wanted[lossy][1]);
    assert_between(misfit(ROWS, wanted[0][0], wanted[1][0]), 0.1, 1);
    for (int k = 0; k < LENGTH(cases) + 2; k++) {
        choices *const how = &cases[k < LENGTH(cases) ? k : 1];
        const site made = make_site(how, 1, 4, 3);
        OK(dge_model_add_plane_wave(made.model, -BASE, (double[]){1, 0},
                                    make_ricker(FREQUENCY, DELAY)));
        const double *rows[2];
        record(&made, how,
               k < LENGTH(cases)    ? DGE_SCHEME_LEAPFROG
               : k == LENGTH(cases) ? DGE_SCHEME_LEAPFROG4
                                    : DGE_SCHEME_NEWMARK,
               (double[]){0.8, -1.5}, rows);
        double got[2][ROWS];
        for (int64_t row = 0; row < ROWS; row++) {
            got[0][row] = rows[0][2 * row];
            got[1][row] = rows[1][3 * row + 2];
        }
        for (int q = 0; q < 2; q++)
            assert_below(misfit(ROWS, got[q], wanted[how->lossy][q]), 1e-2);
    }
}

static const double *shoot(choices *how, int half_width, int depth) {
    const site made = make_site(how, half_width, depth, 3);
    OK(dge_model_add_moment(made.model, (double[]){-1.3, -1.4}, (double[]){1, -0.5, 0.7},
                            make_ricker(0.8 * FREQUENCY, DELAY)));
    const double *rows[2];
    record(&made, how, DGE_SCHEME_LEAPFROG4, (double[]){2.6, -0.4}, rows);
    return rows[0];
}

static void a_pml_ends_the_ground_without_an_echo(void **state) {
    for (int lossy = 0; lossy < 2; lossy++) {
        choices open = {.lossy = lossy};
        const double *const wanted = shoot(&open, 18, 20);
        assert_between(misfit(2 * ROWS, shoot(&open, 3, 4), wanted), 0.05, 1);
        for (int k = 0; k < (lossy ? 3 : 1); k++) {
            choices layered = {lossy, .modal = k == 1, .discontinuous = k == 2, .layered = true};
            assert_below(misfit(2 * ROWS, shoot(&layered, 3, 4), wanted), 1e-2);
        }
    }
}

/* The first box is wider, and the last is modal. */
static void a_harmonic_pml_may_lie_anywhere(void **state) {
    double got[3][2][2];
    for (int k = 0; k < 3; k++) {
        choices how = {.lossy = true, .modal = k == 2, .layered = true};
        const site made = make_site(&how, k == 0 ? 4 : 2, 4, 3);
        OK(dge_model_add_force(made.model, (double[]){-1.3, -1.4}, (double[]){1, 1}, NULL));
        dge_solver *const solver = make_solver(form_of(&made, &how));
        OK(dge_solver_solve_harmonic(solver, 2));
        for (dge_part part = 0; part < 2; part++)
            OK(dge_probe_sample(make_probe(made.space, 1, (double[]){1.6, -0.4}),
                                read_harmonic(solver, made.space, DGE_QUANTITY_DISPLACEMENT, part),
                                DGE_QUANTITY_DISPLACEMENT, NULL, got[k][part]));
        assert_below(misfit(4, (double *)got[k], (double *)got[0]), 5e-3);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_plane_wave_has_its_transfer_function),
        TEST(a_plane_wave_has_its_seismogram),
        TEST(a_pml_ends_the_ground_without_an_echo),
        TEST(a_harmonic_pml_may_lie_anywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
