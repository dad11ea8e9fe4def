/* Runs in single precision, against the same runs in double. */
#include "base/pool.h"
#include "support/checkpoints.h"
#include "support/estimates.h"
#include "support/ground.h"
#include "support/meshes.h"
#include "support/motion.h"

enum { LOSSY = 1, LAYER = 2, DASHPOTS_BELOW = 4, WALL = 8, WEAK = 16, GRADED = 32, DAMPED = 64 };
enum { SHAKEN = 128, SOLID = 256 };

typedef struct scene {
    dge_scheme scheme;
    unsigned features;
} scene;

/* The size of the body, the density, the modulus and the motion. */
typedef struct sizes {
    double length, rho, mu, motion;
} sizes;

static const sizes ones = {1, 1, 1, 1};

static const scene scenes[] = {{DGE_SCHEME_LEAPFROG, SHAKEN | DAMPED},
                               {DGE_SCHEME_LEAPFROG, LOSSY | LAYER | SOLID},
                               {DGE_SCHEME_LEAPFROG, LOSSY | LAYER | GRADED | WALL},
                               {DGE_SCHEME_LEAPFROG, LOSSY | WEAK | WALL | DASHPOTS_BELOW},
                               {DGE_SCHEME_LEAPFROG4, LOSSY | WALL | DAMPED | SHAKEN},
                               {DGE_SCHEME_LEAPFROG4, WEAK | GRADED | SOLID},
                               {DGE_SCHEME_LEAPFROG4, LAYER | DASHPOTS_BELOW | DAMPED},
                               {DGE_SCHEME_LEAPFROG_LOCAL, LOSSY | DASHPOTS_BELOW | SHAKEN},
                               {DGE_SCHEME_LEAPFROG_LOCAL, LAYER | SOLID}};

static double time_unit(sizes in) {
    return in.length * sqrt(in.rho / in.mu);
}

typedef struct slope {
    int dimension;
    sizes in;
} slope;

static dge_status grade(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    const slope *const self = user;
    for (int64_t i = 0; i < count; i++) {
        const double y = points[i * self->dimension + 1] / self->in.length;
        const double speed = sqrt(self->in.mu / self->in.rho) * (1 - y / 4);
        COPY(values + 3 * i, ((double[]){self->in.rho * (1 + y / 3), 2 * speed, speed}), 3);
    }
    return DGE_OK;
}

static dge_material *make_material(scene run, sizes in, double speed) {
    dge_material *material = NULL;
    speed *= sqrt(in.mu / in.rho);
    slope *const user = temporary_array(1, sizeof *user);
    *user = (slope){run.features & SOLID ? 3 : 2, in};
    const int speeds = DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS;
    OK(run.features & GRADED
           ? dge_material_create_function(context, user->dimension, speeds, grade, user, &material)
           : dge_material_create_speeds(context, in.rho, 2 * speed, speed, &material));
    keep(material);
    if (run.features & LOSSY)
        OK(dge_material_set_qp_qs(material, 30, 12));
    if (run.features & DAMPED)
        OK(dge_material_set_damping(material, 0.3 / time_unit(in)));
    return material;
}

static dge_model *make_model(dge_mesh *mesh, scene run, sizes in) {
    const int d = run.features & SOLID ? 3 : 2;
    const double period = time_unit(in), length = in.length;
    dge_model *model = NULL;
    OK(dge_model_create(mesh, &model));
    OK(dge_model_set_material(keep(model), NULL, make_material(run, in, 1)));
    if (run.scheme == DGE_SCHEME_LEAPFROG_LOCAL)
        for (int k = 0; k < 2; k++) /* the second is in the layer */
            OK(dge_model_set_cell_material(model, 3 * k, make_material(run, in, 5 - k)));
    if (run.features & LOSSY)
        OK(dge_model_set_attenuation(model, 1 / period));
    if (run.features & LAYER)
        OK(dge_model_set_pml(model, "xmax", length / 4));
    if (run.features & DASHPOTS_BELOW)
        OK(dge_model_set_absorbing(model, "ymin", NULL));
    dge_signal *const pulse = make_ricker(1 / period, 1.2 * period);
    dge_forcing *wall = NULL;
    OK(dge_forcing_create_constant(context, d, (double[]){in.motion, 0, 0}, pulse, &wall));
    keep(wall);
    if (run.features & WALL)
        OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_ALL, wall));
    const double force = in.motion * in.mu * (d == 3 ? length : 1);
    OK(dge_model_add_force(model, (double[]){0.4 * length, 0.6 * length, 0.45 * length},
                           (double[]){force, -2 * force, force}, pulse));
    return model;
}

enum { ROWS = 41, RECORDED = 2 * 3 * ROWS };

typedef struct outcome {
    double *rows[2], *velocity, energy;
    int64_t size;
} outcome;

static void set_initial(dge_integrator *integrator, dge_space *space, sizes in) {
    for (int order = 0; order < 2; order++) {
        dge_field *const field = random_field(space, (dge_quantity)order, 7 + order);
        for (int64_t i = 0; i < dge_field_size(field); i++)
            dge_field_coefficients(field)[i] *= 0.1 * in.motion / pow(time_unit(in), order);
        OK(dge_integrator_set_initial(integrator, field));
    }
}

static outcome follow(scene run, sizes in, dge_precision precision) {
    const int d = run.features & SOLID ? 3 : 2;
    const double length = in.length, period = time_unit(in), end = 2.5 * period;
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, d, (double[]){0, 0, 0}, (double[]){length, length, length},
                           (int64_t[]){4, d == 2 ? 5 : 2, 2}, DGE_BOX_TENSOR, &mesh));
    dge_space *const space = make_space(keep(mesh), DGE_FAMILY_SPECTRAL, d == 2 ? 3 : 2);
    if (run.features & WEAK)
        OK(dge_space_set_continuity(space, DGE_CONTINUITY_CELL));
    dge_integrator *const integrator =
        make_integrator(make_form(space, make_model(mesh, run, in)), run.scheme, 0);
    const bool local = run.scheme == DGE_SCHEME_LEAPFROG_LOCAL;
    OK(dge_integrator_set_precision(integrator, precision));
    OK(dge_integrator_set_end_time(integrator, end));
    OK(dge_integrator_set_step_length(integrator, end / (local ? 200 : 400)));
    if (run.features & SHAKEN)
        set_initial(integrator, space, in);
    dge_probe *const probe = make_probe(space, 1, (double[]){0.6 * length, 0.3 * length, length});
    const dge_recorder *const recorders[] = {
        make_recorder(integrator, probe, DGE_QUANTITY_DISPLACEMENT, end / (ROWS - 1)),
        make_recorder(integrator, probe, DGE_QUANTITY_STRESS, end / (ROWS - 1))};
    OK(dge_integrator_advance(integrator, end));
    assert_int_equal(dge_integrator_precision(integrator), precision);
    int levels[20];
    OK(dge_integrator_get_levels(integrator, levels));
    assert_int_equal(levels[0] > 0, local);
    outcome result = {.velocity = read_state(integrator, space, DGE_QUANTITY_VELOCITY),
                      .energy = energy_of(integrator),
                      .size = count_unknowns(space)};
    for (int k = 0; k < 2; k++) {
        result.rows[k] = temporary_array(RECORDED, sizeof(double));
        memcpy(result.rows[k], dge_recorder_values(recorders[k]),
               ROWS * dge_recorder_component_count(recorders[k]) * sizeof(double));
    }
    return result;
}

/* The lower bound shows that the run was in single precision. */
static void compare(scene run, sizes in) {
    const outcome wanted = follow(run, in, DGE_PRECISION_DOUBLE);
    const outcome got = follow(run, in, DGE_PRECISION_SINGLE);
    for (int k = 0; k < 2; k++)
        assert_between(misfit(RECORDED, got.rows[k], wanted.rows[k]), 1e-9, 1e-4);
    assert_below(misfit(got.size, got.velocity, wanted.velocity), 1e-4);
    assert_near(got.energy / wanted.energy, 1, 1e-4);
}

static void every_explicit_run_agrees_with_double_precision(void **state) {
    for (int i = 0; i < LENGTH(scenes); i++)
        compare(scenes[i], ones);
}

static void any_units_are_safe(void **state) {
    const sizes extremes[] = {{1e-12, 2e-30, 5e27, 1e-40},
                              {1e13, 5e29, 2e-30, 1e40},
                              {1e13, 1e29, 5e27, 1e-30},
                              {1e-12, 2e-30, 2e-30, 1e30}};
    for (int i = 0; i < LENGTH(scenes); i++)
        for (int k = i % 2; k < LENGTH(extremes); k += 2) {
            const double time = time_unit(extremes[k]);
            /* No damping or band is accepted that is so fast or slow. */
            const bool timed = scenes[i].features & (LOSSY | DAMPED);
            compare(scenes[i], extremes[timed && fabs(log10(time)) > 25 ? 2 + k % 2 : k]);
        }
}

/* It rises from 1e-290, so the amplitude has to follow it a long way. A free block under the
 * impulse of a Gaussian gains that impulse as its velocity. */
static void a_load_may_grow_through_any_range(void **state) {
    for (dge_scheme scheme = DGE_SCHEME_LEAPFROG; scheme <= DGE_SCHEME_LEAPFROG4; scheme++) {
        dge_signal *signal = NULL;
        OK(dge_signal_create_gaussian(context, 0.5, 13, &signal));
        const block body = make_block(0, push(keep(signal)));
        dge_integrator *const integrator = make_integrator(body.form, scheme, 0);
        OK(dge_integrator_set_precision(integrator, DGE_PRECISION_SINGLE));
        OK(dge_integrator_set_step_length(integrator, 0.05));
        OK(dge_integrator_advance(integrator, 16));
        assert_near(read_state(integrator, body.space, DGE_QUANTITY_VELOCITY)[0], 0.5 * sqrt(M_PI),
                    1e-4);
    }
}

static void a_plane_wave_has_its_closed_form(void **state) {
    const site place = make_site((ground){.sides = LAYERS, .lossy = true});
    OK(dge_model_add_plane_wave(place.model, -3, (double[]){1, 0}, make_ricker(SITE_FREQUENCY, 6)));
    dge_integrator *const integrator =
        make_integrator(make_form(place.space, place.model), DGE_SCHEME_LEAPFROG4, 0);
    OK(dge_integrator_set_precision(integrator, DGE_PRECISION_SINGLE));
    OK(dge_integrator_set_end_time(integrator, 14));
    const dge_recorder *const recorder = make_recorder(
        integrator, make_probe(place.space, 1, (double[]){0.3, 0}), DGE_QUANTITY_DISPLACEMENT, 1);
    OK(dge_integrator_advance(integrator, 14));
    assert_int_equal(dge_integrator_precision(integrator), DGE_PRECISION_SINGLE);
    for (int row = 5; row <= 14; row++)
        assert_near(dge_recorder_values(recorder)[2 * row],
                    layer_motion(true, false, -3, 0, row - 6), 0.03);
}

static small_run make_single_run(variant choices) {
    const small_run run = make_small_run(choices);
    OK(dge_integrator_set_precision(run.integrator, DGE_PRECISION_SINGLE));
    return run;
}

static void files_and_saved_states_resume_bit_for_bit(void **state) {
    const variant cases[] = {{DGE_SCHEME_LEAPFROG, DGE_FAMILY_SPECTRAL, .absorbing = true},
                             {DGE_SCHEME_LEAPFROG, DGE_FAMILY_SPECTRAL, .q = 8, .pml = 0.1},
                             {DGE_SCHEME_LEAPFROG4, DGE_FAMILY_SPECTRAL, .q = 8},
                             {DGE_SCHEME_AUTO, DGE_FAMILY_SPECTRAL, .solid = true, .pml = 0.1}};
    const char *const path = temporary_path("state");
    for (int i = 0; i < LENGTH(cases); i++) {
        const small_run run = make_single_run(cases[i]), resumed = make_single_run(cases[i]);
        OK(dge_integrator_advance(run.integrator, 0.05));
        OK(dge_checkpoint_save(run.checkpoint));
        OK(dge_checkpoint_write(run.checkpoint, path));
        OK(dge_integrator_advance(run.integrator, 0.7));
        OK(dge_checkpoint_restore(run.checkpoint));
        OK(dge_checkpoint_read(resumed.checkpoint, path));
        OK(dge_integrator_advance(run.integrator, 0.9));
        OK(dge_integrator_advance(resumed.integrator, 0.9));
        assert_int_equal(dge_integrator_precision(resumed.integrator), DGE_PRECISION_SINGLE);
        assert_same_runs(&resumed, &run);
        REFUSED(dge_checkpoint_read(make_small_run(cases[i]).checkpoint, path), DGE_ERROR_INPUT,
                "precision");
    }
}

static const double *ring(dge_form *form, dge_space *space, dge_precision precision, int threads) {
    OK(dge_context_set_thread_count(context, threads));
    dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_LEAPFROG4, 0);
    OK(dge_integrator_set_precision(integrator, precision));
    shake(integrator, space);
    for (int step = 0; step < 5; step++)
        OK(dge_integrator_step(integrator));
    return read_state(integrator, space, DGE_QUANTITY_VELOCITY);
}

static void neither_threads_nor_an_earlier_run_change_a_bit(void **state) {
    dge_mesh *const mesh = unit_box(2, 40, DGE_BOX_TENSOR);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_set_pml(model, "xmax", 0));
    dge_form *const form = make_form(space, model);
    const size_t bytes = count_unknowns(space) * sizeof(double);
    assert_memory_equal(ring(form, space, DGE_PRECISION_SINGLE, 1),
                        ring(make_form(space, model), space, DGE_PRECISION_SINGLE, 3), bytes);
    assert_memory_equal(ring(form, space, DGE_PRECISION_DOUBLE, 1),
                        ring(make_form(space, model), space, DGE_PRECISION_DOUBLE, 1), bytes);
}

static void estimators_and_adapters_follow_it(void **state) {
    double estimates[2][2];
    for (dge_precision precision = 0; precision <= DGE_PRECISION_SINGLE; precision++) {
        dge_mesh *const mesh = unit_box(2, 3, DGE_BOX_TENSOR);
        dge_form *const form = make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 3),
                                         make_model(mesh, (scene){DGE_SCHEME_LEAPFROG}, ones));
        dge_integrator *runs[2];
        for (int k = 0; k < 2; k++) {
            runs[k] = make_integrator(form, DGE_SCHEME_LEAPFROG, 0);
            OK(dge_integrator_set_precision(runs[k], precision));
            OK(dge_integrator_set_end_time(runs[k], 1));
            OK(dge_integrator_set_step_length(runs[k], 0.01));
        }
        dge_estimator *const estimator = make_estimator(form, DGE_INDICATOR_DUALITY);
        OK(dge_estimator_follow(estimator, runs[0]));
        OK(dge_integrator_advance(runs[0], 1));
        estimates[precision][0] = estimate_of(estimator, DGE_ESTIMATE_SEMI_DISCRETE);

        dge_adapter *adapter = NULL;
        OK(dge_adapter_create_transient(runs[1], &adapter));
        OK(dge_adapter_set_tolerance(keep(adapter), 0.9));
        OK(dge_adapter_set_interval(adapter, 0.5));
        OK(dge_adapter_advance(adapter, 1));
        assert_ptr_equal(dge_adapter_form(adapter), form);
        assert_int_equal(dge_integrator_precision(dge_adapter_integrator(adapter)), precision);
        estimates[precision][1] = dge_adapter_relative_estimate(adapter);
    }
    for (int k = 0; k < 2; k++)
        assert_near(estimates[1][k] / estimates[0][k], 1, 1e-3);
}

static void expect_double(dge_space *space, dge_model *model, dge_flux flux, const char *reason) {
    dge_form *const form = make_form(space, model);
    OK(dge_form_set_flux(form, flux));
    dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_LEAPFROG, 0);
    OK(dge_integrator_set_precision(integrator, DGE_PRECISION_SINGLE));
    warnings[0] = '\0';
    OK(dge_integrator_step(integrator));
    assert_int_equal(dge_integrator_precision(integrator), DGE_PRECISION_DOUBLE);
    assert_non_null(strstr(warnings, "in double precision, not in single"));
    assert_non_null(strstr(warnings, reason));
    REFUSED(dge_integrator_set_precision(integrator, DGE_PRECISION_DOUBLE), DGE_ERROR_IN_USE,
            "precision");
}

static void what_cannot_run_in_single_precision_says_so(void **state) {
    dge_mesh *const squares = unit_box(2, 4, DGE_BOX_TENSOR);
    dge_mesh *const triangles = unit_box(2, 2, DGE_BOX_SIMPLEX);
    dge_model *const plain = uniform_model(squares, 1, 2, 1, 0);
    dge_model *const open = uniform_model(squares, 1, 2, 1, 0);
    dge_model *const uneven = uniform_model(squares, 1, 2, 1, 0);
    OK(dge_model_set_pml(open, "xmax", 0.25));
    OK(dge_model_set_cell_material(uneven, 0,
                                   make_material((scene){0}, (sizes){1, 1e-10, 1e-10, 1}, 1)));
    dge_space *const joined = make_space(squares, DGE_FAMILY_SPECTRAL, 2);
    dge_space *const apart = make_space(squares, DGE_FAMILY_SPECTRAL, 2);
    OK(dge_space_set_continuity(apart, DGE_CONTINUITY_CELL));
    expect_double(make_space(squares, DGE_FAMILY_MODAL, 2), plain, DGE_FLUX_SIP, "modal");
    expect_double(make_space(triangles, DGE_FAMILY_SPECTRAL, 2),
                  uniform_model(triangles, 1, 2, 1, 0), DGE_FLUX_SIP, "triangles");
    expect_double(apart, plain, DGE_FLUX_LDG, "flux");
    expect_double(apart, open, DGE_FLUX_SIP, "PML");
    expect_double(joined, uneven, DGE_FLUX_SIP, "materials differ");
    dge_integrator *const implicit = make_time_dg(make_form(joined, plain), 2, 0.1);
    REFUSED(dge_integrator_set_precision(implicit, DGE_PRECISION_SINGLE), DGE_ERROR_UNSUPPORTED,
            "explicit schemes");
    REFUSED(dge_integrator_set_precision(implicit, (dge_precision)2), DGE_ERROR_INPUT,
            "no precision 2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_explicit_run_agrees_with_double_precision),
        TEST(any_units_are_safe),
        TEST(a_load_may_grow_through_any_range),
        TEST(a_plane_wave_has_its_closed_form),
        TEST(files_and_saved_states_resume_bit_for_bit),
        TEST(neither_threads_nor_an_earlier_run_change_a_bit),
        TEST(estimators_and_adapters_follow_it),
        TEST(what_cannot_run_in_single_precision_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
