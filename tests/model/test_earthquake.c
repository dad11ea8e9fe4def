/* Subfaults against the moment sources that they stand for. */
#include "base/context.h"
#include "base/numeric.h"
#include "support/earthquakes.h"
#include "support/meshes.h"

enum { COUNT = 90, SAMPLES = 161 };
static const double INTERVAL = 0.005, WIDTH = 0.1, CENTRE = 0.4;

static void double_couples_follow_the_textbook(void **state) {
    dge_mesh *const mesh = crust_mesh();
    uint64_t seed = 1;
    for (int k = 0; k < 20; k++) {
        const double strike = 360 * dgi_random(&seed), dip = 90 * dgi_random(&seed);
        const double rake = 360 * dgi_random(&seed) - 180;
        dge_model *const model = crust_model(mesh);
        double got[6], wanted[6];
        OK(dge_model_add_double_couple(model, (double[]){10, 20, -30}, strike, dip, rake, 1e17,
                                       NULL));
        measure_tensor(mesh, model, 0, got, NULL);
        textbook_tensor(strike, dip, rake, 1e17, wanted);
        assert_below(misfit(6, got, wanted), 1e-12);
    }
    assert_near(dge_moment_of_magnitude(6), 1.2589254e18, 1e11);
    assert_near(dge_magnitude_of_moment(3.9810717e22), 9, 1e-8);
}

static const double *load_of(dge_space *space, dge_form *form, double time) {
    double *const load = temporary_array(count_unknowns(space), sizeof *load);
    OK(dge_form_evaluate_load(form, time, load));
    return load;
}

static void a_double_couple_in_2d_slips_in_the_plane(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    dge_model *const thrust = crust_model(mesh), *const plain = crust_model(mesh);
    const double at[] = {0.3, 0.4};
    REFUSED(dge_model_add_double_couple(thrust, at, 0, 30, 0, 2, NULL), DGE_ERROR_INPUT, "plane");
    REFUSED(dge_model_add_double_couple(thrust, at, 0, 91, 90, 2, NULL), DGE_ERROR_INPUT, "dip");
    OK(dge_model_add_double_couple(thrust, at, 0, 30, 90, 2, NULL));
    OK(dge_model_add_moment(plain, at, (double[]){-sqrt(3), sqrt(3), -1}, NULL));
    assert_below(misfit(count_unknowns(space), load_of(space, make_form(space, thrust), 0),
                        load_of(space, make_form(space, plain), 0)),
                 1e-14);
}

/* In the unit cube, below a height of 0.8. Each slips as a smooth step, and the first lies on the
 * middle vertex. */
typedef struct fault {
    double places[COUNT][3], tensors[COUNT][6], starts[COUNT];
    dge_earthquake *earthquake;
} fault;

static fault *random_fault(uint64_t seed, double width) {
    fault *const self = temporary_array(1, sizeof *self);
    double *const rates = temporary_array((int64_t)COUNT * SAMPLES, sizeof *rates);
    int64_t offsets[COUNT + 1] = {0};
    for (int i = 0; i < COUNT; i++) {
        for (int k = 0; k < 3; k++)
            self->places[i][k] = i == 0 ? 0.5 : 0.35 + 0.3 * dgi_random(&seed);
        for (int k = 0; k < 6; k++)
            self->tensors[i][k] = dgi_random(&seed) - 0.3;
        self->starts[i] = 0.2 * dgi_random(&seed);
        for (int k = 0; k < SAMPLES; k++)
            rates[offsets[i] + k] =
                exp(-pow((k * INTERVAL - CENTRE) / width, 2)) / (sqrt(M_PI) * width);
        offsets[i + 1] = offsets[i] + SAMPLES;
    }
    OK(dge_earthquake_create(context, COUNT, self->places[0], self->tensors[0], self->starts,
                             INTERVAL, offsets, rates, &self->earthquake));
    keep(self->earthquake);
    return self;
}

static dge_model *with_fault(dge_model *model, const fault *given, double delay) {
    OK(dge_model_add_earthquake(model, given->earthquake, NULL, delay, &(double){0}));
    return model;
}

/* Straight lines between the samples widen a Gaussian a little. */
static dge_model *with_steps(dge_model *model, const fault *given, double width, double delay) {
    for (int i = 0; i < COUNT; i++) {
        const double *const at = given->places[i];
        dge_signal *step = NULL;
        OK(dge_signal_create_step(context, sqrt(width * width + INTERVAL * INTERVAL / 3),
                                  delay + given->starts[i] + CENTRE, &step));
        OK(dge_model_add_moment(model, (double[]){at[0], at[1], 1 - at[2]}, given->tensors[i],
                                keep(step)));
    }
    return model;
}

static dge_model *soft_model(dge_mesh *mesh) {
    return uniform_model(mesh, 1, 2, 1, 0);
}

static void compare_loads(dge_mesh *mesh, dge_family family, int degree) {
    const fault *const given = random_fault(2, WIDTH);
    dge_space *const space = make_space(mesh, family, degree);
    dge_form *const form = make_form(space, with_fault(soft_model(mesh), given, 1));
    dge_form *const plain = make_form(space, with_steps(soft_model(mesh), given, WIDTH, 1));
    const int64_t size = count_unknowns(space);
    const dgi_isa widest = context->isa;
    for (context->isa = DGI_ISA_BASELINE; context->isa <= widest; context->isa++) {
        const double times[] = {1.5, 9, 1.43, 1.61};
        for (int k = 0; k < 4; k++)
            assert_below(
                misfit(size, load_of(space, form, times[k]), load_of(space, plain, times[k])),
                1e-5);
        const double *const before = load_of(space, form, 0.9);
        assert_true(dot(size, before, before) == 0);
    }
    context->isa = widest;
    OK(dge_context_set_thread_count(context, 1));
    const double *const alone = load_of(space, form, 1.5);
    OK(dge_context_set_thread_count(context, 3));
    (void)load_of(space, form, 1.4);
    assert_memory_equal(alone, load_of(space, form, 1.5), (size_t)size * sizeof *alone);
    OK(dge_context_set_thread_count(context, 1));
}

static void subfaults_load_every_kind_of_cell_as_moment_sources_do(void **state) {
    compare_loads(scrambled_box(3, 2, CURVED, 3), DGE_FAMILY_SPECTRAL, 4);
    compare_loads(scrambled_box(3, 3, MULTILINEAR, 4), DGE_FAMILY_SPECTRAL, 3);
    compare_loads(unit_box(3, 2, DGE_BOX_SIMPLEX), DGE_FAMILY_SPECTRAL, 2);
    compare_loads(unit_box(3, 2, DGE_BOX_TENSOR), DGE_FAMILY_MODAL, 3);
}

static void smoothing_adds_widths_in_squares(void **state) {
    dge_mesh *const mesh = unit_box(3, 2, DGE_BOX_TENSOR);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    const double widths[] = {0.02, 0.1, 3};
    for (int k = 0; k < 3; k++) {
        fault *const given = random_fault(5, 0.05);
        OK(dge_earthquake_smooth(given->earthquake, widths[k], &given->earthquake));
        keep(given->earthquake);
        dge_form *const form = make_form(space, with_fault(soft_model(mesh), given, 0));
        dge_form *const plain =
            make_form(space, with_steps(soft_model(mesh), given, hypot(0.05, widths[k]), 0));
        const double times[] = {0.5, 0.5 + widths[k] / 2, 0.5 + 2 * widths[k], 99};
        for (int n = 0; n < 4; n++)
            assert_below(misfit(count_unknowns(space), load_of(space, form, times[n]),
                                load_of(space, plain, times[n])),
                         n < 3 ? 1e-4 : 1e-6);
    }
}

typedef struct outcome {
    const double *rows;
    double points_per_wavelength, time_error, band[2];
} outcome;

static outcome run(dge_scheme scheme, double step, bool has_layer, bool as_fault) {
    dge_mesh *const mesh = unit_box(3, has_layer ? 4 : 2, DGE_BOX_TENSOR);
    dge_model *const model = soft_model(mesh);
    OK(dge_model_set_material(model, NULL, lossy_material(1, 2, 1, 60, 30)));
    OK(dge_model_set_attenuation(model, 2));
    OK(dge_model_set_mechanism_count(model, 3));
    if (has_layer)
        OK(dge_model_set_pml(model, "xmax", 0.25));
    const fault *const given = random_fault(6, WIDTH);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    dge_integrator *const integrator =
        make_integrator(make_form(space, as_fault ? with_fault(model, given, 0)
                                                  : with_steps(model, given, WIDTH, 0)),
                        scheme, step);
    OK(dge_integrator_set_end_time(integrator, 1));
    const dge_recorder *const recorder = make_recorder(
        integrator, make_probe(space, 1, (double[]){0.2, 0.3, 1}), DGE_QUANTITY_DISPLACEMENT, 0.05);
    OK(dge_integrator_advance(integrator, 1));
    outcome result = {.rows = dge_recorder_values(recorder)};
    OK(dge_integrator_find_resolution(integrator, DGE_QUANTITY_DISPLACEMENT,
                                      &result.points_per_wavelength));
    OK(dge_integrator_estimate_time_error(integrator, &result.time_error));
    OK(dge_integrator_get_attenuation(integrator, result.band, &(int){0}, &(double){0}));
    return result;
}

/* The bands of a wavelet and of its samples are found in different ways. */
static void every_scheme_and_check_sees_the_subfaults(void **state) {
    const dge_scheme schemes[] = {DGE_SCHEME_LEAPFROG, DGE_SCHEME_LEAPFROG4, DGE_SCHEME_NEWMARK,
                                  DGE_SCHEME_DG};
    for (int k = 0; k < 4; k++) {
        const bool is_explicit = !dge_scheme_is_implicit(schemes[k]);
        const double step = is_explicit ? 0.02 : 0.1;
        const outcome got = run(schemes[k], step, is_explicit, true);
        const outcome wanted = run(schemes[k], step, is_explicit, false);
        assert_below(misfit(3 * (int64_t)21, got.rows, wanted.rows), 1e-3);
        assert_near(got.points_per_wavelength / wanted.points_per_wavelength, 1, 0.03);
        assert_below(misfit(2, got.band, wanted.band), 0.03);
        if (is_explicit)
            assert_near(got.time_error / wanted.time_error, 1, 0.15);
    }
}

static dge_checkpoint *checkpoint_of(const fault *given, double delay) {
    dge_mesh *const mesh = unit_box(3, 1, DGE_BOX_TENSOR);
    dge_form *const form = make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 2),
                                     with_fault(soft_model(mesh), given, delay));
    dge_checkpoint *checkpoint = NULL;
    OK(dge_checkpoint_create(make_integrator(form, DGE_SCHEME_LEAPFROG, 0), &checkpoint));
    return keep(checkpoint);
}

static void a_checkpoint_knows_the_slip(void **state) {
    const char *const path = temporary_path("state");
    OK(dge_checkpoint_write(checkpoint_of(random_fault(7, WIDTH), 0), path));
    OK(dge_checkpoint_read(checkpoint_of(random_fault(7, WIDTH), 0), path));
    REFUSED(dge_checkpoint_read(checkpoint_of(random_fault(7, WIDTH), 1e-4), path), DGE_ERROR_INPUT,
            "sources");
    REFUSED(dge_checkpoint_read(checkpoint_of(random_fault(7, 1.0001 * WIDTH), 0), path),
            DGE_ERROR_INPUT, "sources");
}

static void a_transferred_model_keeps_the_slip_alive(void **state) {
    dge_mesh *const mesh = crust_mesh();
    const double tensor[6] = {1, 2, 3, 4, 5, 6};
    dge_earthquake *earthquake = NULL;
    dge_model *model = NULL, *copy = NULL;
    OK(dge_earthquake_create(context, 1, (double[]){1, 2, 3}, tensor, (double[]){0}, 0.5,
                             (int64_t[]){0, 2}, (double[]){1, 1}, &earthquake));
    OK(dge_model_transfer(crust_model(mesh), mesh, &model));
    OK(dge_model_add_earthquake(model, earthquake, NULL, 0, &(double){0}));
    OK(dge_model_transfer(model, mesh, &copy));
    dge_earthquake_destroy(earthquake);
    dge_model_destroy(model);
    double got[6];
    measure_tensor(mesh, keep(copy), 1, got, NULL);
    assert_below(misfit(6, got, tensor), 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(double_couples_follow_the_textbook),
        TEST(a_double_couple_in_2d_slips_in_the_plane),
        TEST(subfaults_load_every_kind_of_cell_as_moment_sources_do),
        TEST(smoothing_adds_widths_in_squares),
        TEST(every_scheme_and_check_sees_the_subfaults),
        TEST(a_checkpoint_knows_the_slip),
        TEST(a_transferred_model_keeps_the_slip_alive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
