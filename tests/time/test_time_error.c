/* The estimate of the time error, the tolerance, and DGE_SCHEME_AUTO. */
#include "support/meshes.h"
#include "support/setup.h"

static const double SAMPLE = 0.05, DELAY = 1.3;

typedef struct column {
    dge_integrator *integrator;
    dge_recorder *recorder;
    dge_quantity quantity;
    double length;
} column;

/* A traction at one end sends a P wave of speed 1 past a receiver, and out through dashpots. */
static column make_column(dge_scheme scheme, int length, dge_quantity quantity) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){length + 1, 0.5},
                           (int64_t[]){2 * ((int64_t)length + 1), 1}, DGE_BOX_TENSOR, &mesh));
    dge_model *const model = uniform_model(keep(mesh), 1, 0, 0.5, 0);
    dge_forcing *push = NULL;
    OK(dge_forcing_create_constant(context, 2, (double[]){1, 0}, make_ricker(1, DELAY), &push));
    OK(dge_model_set_traction(model, "xmin", keep(push)));
    OK(dge_model_set_absorbing(model, "xmax", NULL));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 10);
    column made = {make_integrator(make_form(space, model), scheme, 0), NULL, quantity, length};
    OK(dge_integrator_set_end_time(made.integrator, 1.2 * (length + 2 * DELAY)));
    made.recorder = make_recorder(made.integrator, make_probe(space, 1, (double[]){length, 0.2}),
                                  quantity, SAMPLE);
    return made;
}

/* The velocity is the wavelet itself. */
static double true_error(const column *self) {
    OK(dge_integrator_advance(self->integrator, self->length + 2 * DELAY));
    const int64_t count = dge_recorder_row_count(self->recorder);
    double *const wanted = temporary_array(2 * count, sizeof *wanted);
    for (int64_t row = 0; row < count; row++) {
        const double x = M_PI * ((double)row * SAMPLE - self->length - DELAY);
        const double shapes[] = {x / M_PI, 1 - 2 * x * x, M_PI * x * (4 * x * x - 6)};
        wanted[2 * row] = shapes[self->quantity] * exp(-x * x);
    }
    return misfit(2 * count, dge_recorder_values(self->recorder), wanted);
}

static double estimate_of(const column *self) {
    double error = 0;
    OK(dge_integrator_estimate_time_error(self->integrator, &error));
    return error;
}

static void the_estimate_is_within_a_factor_of_two(void **state) {
    for (int quantity = 0; quantity < 3; quantity++)
        for (int length = 4; length <= 16; length *= 4) {
            const column run = make_column(DGE_SCHEME_LEAPFROG, length, (dge_quantity)quantity);
            assert_between(estimate_of(&run) / true_error(&run), 0.5, 2);
        }
}

/* The run goes on for three times as long as the waves need. Its error is measured by halving the
 * step. */
static void a_point_source_is_judged_by_its_ray(void **state) {
    for (int lossy = 0; lossy < 2; lossy++) {
        dge_mesh *mesh = NULL;
        OK(dge_mesh_create_box(context, 2, (double[]){-3, -3}, (double[]){7, 3}, (int64_t[]){15, 9},
                               DGE_BOX_TENSOR, &mesh));
        dge_model *model = NULL;
        OK(dge_model_create(keep(mesh), &model));
        dge_material *rock = NULL;
        OK(dge_material_create_speeds(context, 1, 1.8, 1, &rock));
        if (lossy) {
            OK(dge_material_set_q(rock, 10));
            OK(dge_model_set_attenuation(model, 0.5));
        }
        OK(dge_model_set_material(keep(model), NULL, keep(rock)));
        OK(dge_model_set_pml(model, NULL, 2));
        OK(dge_model_add_force(model, (double[2]){0}, (double[]){0, 1}, make_ricker(0.5, 2.6)));
        dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
        dge_form *const form = make_form(space, model);
        column runs[2];
        for (int k = 0; k < 2; k++) {
            runs[k].integrator = make_integrator(form, DGE_SCHEME_LEAPFROG, k == 0 ? 0.04 : 0.02);
            OK(dge_integrator_set_end_time(runs[k].integrator, 18));
            runs[k].recorder =
                make_recorder(runs[k].integrator, make_probe(space, 1, (double[]){4.8, 0}),
                              DGE_QUANTITY_DISPLACEMENT, 0.1);
            OK(dge_integrator_advance(runs[k].integrator, 18));
        }
        const double error = 4.0 / 3 *
                             misfit(360, dge_recorder_values(runs[0].recorder),
                                    dge_recorder_values(runs[1].recorder));
        assert_between(estimate_of(runs) / error, 0.5, 2);
    }
}

static void a_tolerance_is_met_by_the_cheaper_scheme(void **state) {
    const double tolerances[] = {0.05, 1e-4};
    for (int k = 0; k < 2; k++) {
        const column run = make_column(DGE_SCHEME_AUTO, 8, DGE_QUANTITY_VELOCITY);
        OK(dge_integrator_set_tolerance(run.integrator, tolerances[k]));
        assert_int_equal(dge_integrator_scheme(run.integrator), DGE_SCHEME_AUTO);
        assert_below(true_error(&run), tolerances[k]);
        assert_int_equal(dge_integrator_scheme(run.integrator),
                         k == 0 ? DGE_SCHEME_LEAPFROG : DGE_SCHEME_LEAPFROG4);
        REFUSED(dge_integrator_set_tolerance(run.integrator, 0.1), DGE_ERROR_IN_USE, "tolerance");
    }
    const column run = make_column(DGE_SCHEME_LEAPFROG, 4, DGE_QUANTITY_VELOCITY);
    OK(dge_integrator_set_tolerance(run.integrator, 2e-4));
    assert_between(true_error(&run), 5e-5, 2e-4);
}

static void what_has_no_estimate_says_so(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_form *const form =
        make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 2), uniform_model(mesh, 1, 2, 1, 0));
    const column quiet = {make_integrator(form, DGE_SCHEME_AUTO, 0)};
    REFUSED(dge_integrator_start(quiet.integrator), DGE_ERROR_INPUT, "needs the end time");
    OK(dge_integrator_set_end_time(quiet.integrator, 1));
    assert_true(isnan(estimate_of(&quiet)));
    assert_int_equal(dge_integrator_scheme(quiet.integrator), DGE_SCHEME_LEAPFROG4);
    const column slabs = make_column(DGE_SCHEME_DG, 1, DGE_QUANTITY_VELOCITY);
    assert_true(isnan(estimate_of(&slabs)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_estimate_is_within_a_factor_of_two),
        TEST(a_point_source_is_judged_by_its_ray),
        TEST(a_tolerance_is_met_by_the_cheaper_scheme),
        TEST(what_has_no_estimate_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
