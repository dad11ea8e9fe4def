/* A run and its estimate depend neither on the units nor on when it starts. */
#include "support/estimates.h"
#include "support/motion.h"

typedef struct frame {
    double start, period, length, density;
} frame;

typedef enum variant { PLAIN, ADAPTIVE, UNSYMMETRIC } variant;

static dge_form *driven_square(frame in, variant kind, dge_probe **probe) {
    const double side = in.length, modulus = in.density * pow(side / in.period, 2);
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){side, side}, (int64_t[]){2, 2},
                           DGE_BOX_TENSOR, &mesh));
    dge_model *const model =
        uniform_model(keep(mesh), in.density, 2 * modulus, modulus, 0.1 / in.period);
    dge_signal *const pulse = make_ricker(1 / in.period, in.start + 1.5 * in.period);
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_X | DGE_COMPONENT_Y, push(pulse)));
    OK(dge_model_add_force(model, (double[]){0.6 * side, 0.7 * side}, (double[]){0, modulus},
                           pulse));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    if (kind == UNSYMMETRIC)
        OK(dge_space_set_continuity(space, DGE_CONTINUITY_CELL));
    dge_form *const form = make_form(space, model);
    if (kind == UNSYMMETRIC)
        OK(dge_form_set_flux(form, DGE_FLUX_IIP));
    *probe = make_probe(space, 1, (double[]){0.9 * side, 0.2 * side});
    return form;
}

/* Returns the seismogram, and sets the relative estimate. */
static const double *run_in(frame in, variant kind, dge_scheme scheme, double *estimate) {
    const bool given = scheme == DGE_SCHEME_NEWMARK || scheme == DGE_SCHEME_BACKWARD_EULER;
    const double end = in.start + 2 * in.period;
    dge_probe *probe = NULL;
    dge_form *const form = driven_square(in, kind, &probe);
    dge_integrator *const run = make_integrator(form, scheme, given ? in.period / 32 : 0);
    OK(dge_integrator_set_start_time(run, in.start));
    OK(dge_integrator_set_end_time(run, end));
    const dge_recorder *const trace =
        make_recorder(run, probe, DGE_QUANTITY_DISPLACEMENT, in.period / 8);
    dge_estimator *estimator = NULL;
    if (kind == ADAPTIVE) {
        dge_adapter *adapter = NULL;
        OK(dge_adapter_create_transient(run, &adapter));
        OK(dge_adapter_set_cell_limit(keep(adapter), 10));
        OK(dge_adapter_set_interval(adapter, in.period));
        OK(dge_adapter_advance(adapter, end));
        estimator = dge_adapter_estimator(adapter);
    } else {
        estimator = make_estimator(form, DGE_INDICATOR_DUALITY);
        OK(dge_estimator_follow(estimator, run));
        OK(dge_integrator_advance(run, end));
    }
    *estimate = estimate_of(estimator, DGE_ESTIMATE_SEMI_DISCRETE) /
                estimate_of(estimator, DGE_ESTIMATE_NORM);
    assert_int_equal(dge_recorder_row_count(trace), 17);
    warnings[0] = '\0';
    return dge_recorder_values(trace);
}

static void every_scheme_gives_the_same_in_any_frame(void **state) {
    static const frame others[] = {{0, 1e-9, 1e-6, 3e3}, {7e7, 1e3, 1e6, 3e3}};
    for (variant kind = PLAIN; kind <= UNSYMMETRIC; kind++)
        for (dge_scheme scheme = DGE_SCHEME_LEAPFROG; scheme <= DGE_SCHEME_DG; scheme++) {
            double wanted = 0, got = 0;
            const double *const trace = run_in((frame){0, 1, 1, 1}, kind, scheme, &wanted);
            for (int k = 0; k < 2; k++) {
                assert_below(misfit(34, run_in(others[k], kind, scheme, &got), trace), 1e-8);
                assert_near(got / wanted, 1, 1e-4);
            }
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(every_scheme_gives_the_same_in_any_frame)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
