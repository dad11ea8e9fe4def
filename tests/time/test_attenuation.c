/* Attenuation in every space and scheme. */
#include "space/space.h"
#include "support/lossy.h"
#include "support/motion.h"

static const double OMEGA = 2 * M_PI, END = 16;

static dge_status swell(void *user, double time, double *value) {
    *value = erfc(3 - time) / 2 * cos(OMEGA * time);
    return DGE_OK;
}

static dge_status lean(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    for (int64_t i = 0; i < 2 * count; i += 2) {
        values[i] = points[i + 1];
        values[i + 1] = 0.5 * points[i] * points[i];
    }
    return DGE_OK;
}

typedef struct method {
    layout kind;
    dge_flux flux;
    dge_scheme scheme;
    double step, tolerance;
    dge_linear_solver solver;
    double zeta;
} method;

static dge_form *shaken_body(method choice, bool harmonic, dge_space **space) {
    dge_mesh *mesh = NULL;
    *space = space_of_layout(choice.kind, 2, 2, 2, &mesh);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_set_attenuation(model, 0.7));
    OK(dge_model_set_attenuation_band(model, 0.2, 5));
    OK(dge_model_set_mechanism_count(model, 6));
    /* Low Qs throughout let the free vibrations die soon. */
    for (int64_t cell = 0; cell < dge_mesh_cell_count(mesh); cell++) {
        dge_material *const material =
            lossy_material(1, 2 + 0.5 * (cell % 2), 1, 6 + cell % 3, 5 - cell % 2);
        OK(dge_material_set_damping(material, choice.zeta));
        OK(dge_model_set_cell_material(model, cell, material));
    }
    dge_signal *signal = NULL;
    dge_forcing *wall = NULL;
    if (!harmonic)
        OK(dge_signal_create_function(context, swell, NULL, &signal));
    OK(dge_forcing_create_shape(context, lean, NULL, signal, &wall));
    dge_signal_destroy(signal);
    OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_ALL, keep(wall)));
    dge_form *const form = make_form(*space, model);
    OK(dge_form_set_flux(form, choice.flux));
    return form;
}

static const double POINTS[] = {0.2, 0.3, 0.7, 0.6, 0.3, 0.8};

/* The displacement and then the stress at the points. A field brings its own moduli. */
static void sample(dge_space *space, dge_mesh *mesh, const dge_field *field, double values[15]) {
    dge_probe *const probe = make_probe(space, 3, POINTS);
    OK(dge_probe_sample(probe, field, DGE_QUANTITY_DISPLACEMENT, NULL, values));
    OK(dge_probe_sample(probe, field, DGE_QUANTITY_STRESS, uniform_model(mesh, 1, 2, 1, 0),
                        values + 6));
}

static void compare_with_harmonic(method choice) {
    const double time = END + 0.1234;
    dge_space *space = NULL;
    dge_solver *solver = NULL;
    OK(dge_solver_create(shaken_body(choice, true, &space), &solver));
    OK(dge_solver_solve_harmonic(keep(solver), OMEGA));
    double wanted[15] = {0}, got[15];
    for (dge_part part = DGE_PART_REAL; part <= DGE_PART_IMAGINARY; part++) {
        dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
        OK(dge_solver_get_harmonic(solver, part, field));
        sample(space, space->mesh, field, got);
        for (int i = 0; i < 15; i++)
            wanted[i] += got[i] * (part == DGE_PART_REAL ? cos(OMEGA * time) : -sin(OMEGA * time));
    }
    dge_integrator *const run =
        make_integrator(shaken_body(choice, false, &space), choice.scheme, choice.step);
    if (dge_scheme_is_implicit(choice.scheme))
        OK(dge_integrator_set_linear_solver(run, choice.solver));
    dge_recorder *const rows =
        make_recorder(run, make_probe(space, 3, POINTS), DGE_QUANTITY_STRESS, time);
    OK(dge_integrator_advance(run, time));
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    OK(dge_integrator_get_field(run, field));
    sample(space, space->mesh, field, got);
    assert_below(misfit(6, got, wanted), choice.tolerance);
    assert_below(misfit(9, got + 6, wanted + 6), choice.tolerance);
    assert_below(misfit(9, dge_recorder_values(rows) + 9, wanted + 6), choice.tolerance);
}

/* The walls move, and all but the first two spaces hold them weakly. */
static void a_long_forced_run_ends_at_the_harmonic_solution(void **state) {
    const method methods[] = {
        {CONTINUOUS, DGE_FLUX_SIP, DGE_SCHEME_LEAPFROG, 0.002, 1e-3},
        {HANGING, DGE_FLUX_SIP, DGE_SCHEME_LEAPFROG4, 0.004, 1e-3},
        {VORONOI, DGE_FLUX_SIP, DGE_SCHEME_LEAPFROG, 0.002, 1e-3},
        {VORONOI, DGE_FLUX_LDG, DGE_SCHEME_LEAPFROG4, 0.008, 1e-3, .zeta = 0.5},
        {CURVED_DG, DGE_FLUX_SIP, DGE_SCHEME_NEWMARK, 0.004, 1e-3},
        {NODAL_SIMPLICES, DGE_FLUX_SIP, DGE_SCHEME_NEWMARK, 0.004, 1e-3,
         DGE_LINEAR_SOLVER_ITERATIVE},
        {CURVED_MODAL, DGE_FLUX_SIP, DGE_SCHEME_BACKWARD_EULER, 0.002, 5e-3},
        {AGGLOMERATES, DGE_FLUX_SIP, DGE_SCHEME_DG, 0.05, 1e-3},
        {CONTINUOUS, DGE_FLUX_SIP, DGE_SCHEME_DG, 0.05, 1e-3, DGE_LINEAR_SOLVER_ITERATIVE, 0.5}};
    for (size_t k = 0; k < sizeof methods / sizeof *methods; k++)
        compare_with_harmonic(methods[k]);
}

/* The energy after all those steps, over the first. It is judged at each of the first 200. */
static double falling_energy(layout kind, dge_scheme scheme, double step, int steps) {
    dge_mesh *mesh = NULL;
    dge_space *const space = space_of_layout(kind, 2, 2, 2, &mesh);
    dge_model *const model = random_lossy_model(mesh, 5, 3);
    OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_ALL, NULL));
    dge_form *const form = make_form(space, model);
    if (step == 0) {
        OK(dge_form_find_stable_step(form, &step));
        step *= 0.999;
    }
    dge_integrator *const run = make_integrator(form, scheme, step);
    shake(run, space);
    OK(dge_integrator_step(run));
    const double first = energy_of(run);
    double last = first;
    for (int n = 1; n < steps; n++) {
        OK(dge_integrator_step(run));
        if (n > 200 && n % 50 != 0)
            continue;
        const double energy = energy_of(run);
        assert_between(energy, -1e-280, last * (1 + 1e-12) + 1e-280); /* it ends in underflow */
        last = energy;
    }
    return last / first;
}

static void the_energy_never_grows_at_a_q_of_5(void **state) {
    assert_below(falling_energy(HANGING, DGE_SCHEME_LEAPFROG, 0, 100000), 1e-12);
    assert_below(falling_energy(VORONOI, DGE_SCHEME_LEAPFROG, 0, 100000), 1e-12);
    for (dge_scheme scheme = DGE_SCHEME_NEWMARK; scheme <= DGE_SCHEME_DG; scheme++)
        for (int k = 0; k < 2; k++)
            assert_below(falling_energy(VORONOI, scheme, k == 0 ? 0.05 : 5, 100), 1);
}

static void leapfrog4_is_stable_up_to_its_limit(void **state) {
    dge_mesh *mesh = NULL;
    dge_space *const space = space_of_layout(HANGING, 2, 2, 2, &mesh);
    dge_model *const model = random_lossy_model(mesh, 5, 3);
    OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_ALL, NULL));
    dge_form *const form = make_form(space, model);
    double limit = 0;
    OK(dge_form_find_stable_step(form, &limit));
    dge_integrator *const run = make_integrator(form, DGE_SCHEME_LEAPFROG4, 1.73 * limit);
    shake(run, space);
    OK(dge_integrator_advance(run, 50000 * limit));
    const double *const u = read_state(run, space, DGE_QUANTITY_DISPLACEMENT);
    assert_below(dot(count_unknowns(space), u, u), 1e-6);
}

static void what_the_mathematics_lacks_is_refused(void **state) {
    dge_mesh *mesh = NULL;
    dge_space *const space = space_of_layout(VORONOI, 2, 2, 2, &mesh);
    dge_model *const model = random_lossy_model(mesh, 5, 3);
    dge_form *form = make_form(space, model);
    OK(dge_form_set_flux(form, DGE_FLUX_FDG));
    REFUSED(dge_integrator_start(make_integrator(form, DGE_SCHEME_LEAPFROG, 0)),
            DGE_ERROR_UNSUPPORTED, "FDG takes no Q");
    form = make_form(space, model);
    OK(dge_form_set_penalty(form, DGE_PENALTY_AUTO, 0.7));
    REFUSED(dge_integrator_start(make_integrator(form, DGE_SCHEME_LEAPFROG, 0)), DGE_ERROR_INPUT,
            "too small for attenuation");
    form = make_form(space, model);
    dge_integrator *const run = make_integrator(form, DGE_SCHEME_BACKWARD_EULER, 0.1);
    OK(dge_integrator_set_end_time(run, 1));
    dge_estimator *estimator = NULL;
    dge_adapter *adapter = NULL;
    dge_solver *solver = NULL;
    OK(dge_estimator_create(form, DGE_INDICATOR_ENERGY, &estimator));
    REFUSED(dge_estimator_follow(keep(estimator), run), DGE_ERROR_UNSUPPORTED, "Hooke's law");
    REFUSED(dge_adapter_create_transient(run, &adapter), DGE_ERROR_UNSUPPORTED, "Hooke's law");
    OK(dge_solver_create(form, &solver));
    REFUSED(dge_solver_solve_harmonic(keep(solver), 0), DGE_ERROR_UNSUPPORTED, "no stiffness");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_long_forced_run_ends_at_the_harmonic_solution),
        TEST(the_energy_never_grows_at_a_q_of_5),
        TEST(leapfrog4_is_stable_up_to_its_limit),
        TEST(what_the_mathematics_lacks_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
