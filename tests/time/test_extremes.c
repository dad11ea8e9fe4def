/* Recorders of peaks and of response spectra. */
#include "support/checkpoints.h"
#include "support/meshes.h"

static const double periods[] = {0.05, 0.3, 0.5, 4};

static dge_recorder *make_peaks(dge_integrator *integrator, dge_probe *probe) {
    dge_recorder *recorder = NULL;
    OK(dge_recorder_create_peaks(integrator, probe, &recorder));
    return keep(recorder);
}

static dge_recorder *make_spectra(dge_integrator *integrator, dge_probe *probe, double damping) {
    dge_recorder *recorder = NULL;
    OK(dge_recorder_create_spectra(integrator, probe, damping, 4, periods, &recorder));
    return keep(recorder);
}

/* A free body under an even force moves as one piece, with the acceleration of a Ricker wavelet.
 * Its displacement is then a Gaussian. */
static void check_rigid_motion(dge_scheme scheme, double step, double tolerance) {
    dge_mesh *const mesh = unit_box(3, 1, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 1e-3, 1e-3, 0);
    dge_signal *const ricker = make_ricker(2, 0.7013);
    const double force[] = {3, -4, 12}, rate = 2 * M_PI;
    dge_forcing *forcing = NULL;
    OK(dge_forcing_create_constant(context, 3, force, ricker, &forcing));
    OK(dge_model_add_body_force(model, NULL, keep(forcing)));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 1);
    dge_integrator *const run = make_integrator(make_form(space, model), scheme, step);
    dge_probe *const probe = make_probe(space, 1, (double[]){0.3, 0.2, 1});
    dge_recorder *const peaks = make_peaks(run, probe), *const spectra =
                                                            make_spectra(run, probe, 0.05);
    OK(dge_integrator_advance(run, 1.5));
    const double wanted[] = {1 / (2 * rate * rate), exp(-0.5) / (sqrt(2) * rate), 1};
    for (int order = 0; order < 3; order++) {
        double whole = 0, horizontal = 0;
        OK(dge_recorder_get_peaks(peaks, (dge_quantity)order, &whole, &horizontal));
        assert_near(whole / (13 * wanted[order]), 1, tolerance);
        assert_near(horizontal / whole, 5.0 / 13, 1e-9);
    }
    double record[1500], unit[4], got[4][3];
    for (int i = 0; i < 1500; i++)
        OK(dge_signal_evaluate(ricker, 0.001 * i, &record[i]));
    OK(dge_spectrum_find(context, 0.001, 1500, 1, record, 0.05, 4, periods, unit));
    OK(dge_recorder_get_spectra(spectra, &got[0][0]));
    for (int k = 0; k < 12; k++)
        assert_near(got[k / 3][k % 3] / (fabs(force[k % 3]) * unit[k / 3]), 1, tolerance);
    assert_int_equal(dge_recorder_row_count(peaks) + dge_recorder_row_count(spectra), 0);
}

static void every_scheme_gives_the_peaks_of_a_known_motion(void **state) {
    check_rigid_motion(DGE_SCHEME_LEAPFROG, 0.005, 0.003);
    check_rigid_motion(DGE_SCHEME_LEAPFROG4, 0.01, 0.003);
    check_rigid_motion(DGE_SCHEME_NEWMARK, 0.005, 0.003);
    check_rigid_motion(DGE_SCHEME_BACKWARD_EULER, 0.0005, 0.02);
    check_rigid_motion(DGE_SCHEME_DG, 0.04, 0.005);
}

static void check_against_rows(dge_mesh *mesh, dge_family family, dge_continuity continuity) {
    const int d = dge_mesh_dimension(mesh);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_add_force(model, (double[]){0.4, 0.3, 0.6}, (double[]){1, 2, -1},
                           make_ricker(2, 0.6)));
    dge_space *const space = make_space(mesh, family, 2);
    if (family == DGE_FAMILY_SPECTRAL)
        OK(dge_space_set_continuity(space, continuity));
    dge_form *const form = make_form(space, model);
    dge_surface *surface = NULL;
    OK(dge_surface_create(form, &surface));
    const int64_t count = dge_surface_point_count(keep(surface));
    double *const points = temporary_array(count * d, sizeof(double));
    OK(dge_surface_get_points(surface, points));
    dge_probe *const probe = make_probe(space, count, points);
    dge_integrator *const run = make_integrator(form, DGE_SCHEME_LEAPFROG, 0);
    dge_recorder *const peaks = make_peaks(run, probe);
    dge_recorder *const rows = make_recorder(run, probe, DGE_QUANTITY_DISPLACEMENT, 0);
    while (dge_integrator_time(run) < 1)
        OK(dge_integrator_step(run));
    double *const got = temporary_array(2 * count, sizeof(double));
    double *const wanted = temporary_array(2 * count, sizeof(double));
    for (int64_t i = 0; i < dge_recorder_row_count(rows) * count; i++) {
        const double *const u = dge_recorder_values(rows) + i * d;
        wanted[i % count] = fmax(wanted[i % count], sqrt(dot(d, u, u)));
        wanted[count + i % count] = fmax(wanted[count + i % count], sqrt(dot(d - 1, u, u)));
    }
    OK(dge_recorder_get_peaks(peaks, DGE_QUANTITY_DISPLACEMENT, got, got + count));
    assert_below(misfit(2 * count, got, wanted), 1e-8);
}

static void the_peaks_on_a_surface_are_those_of_its_seismograms(void **state) {
    for (int d = 2; d <= 3; d++) {
        dge_mesh *voronoi = NULL;
        OK(dge_mesh_create_voronoi(context, d, (double[3]){0}, (double[]){1, 1, 1}, 8, 1, 2,
                                   &voronoi));
        check_against_rows(keep(voronoi), DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL);
        check_against_rows(scrambled_box(d, 2, CURVED, 3), DGE_FAMILY_SPECTRAL,
                           DGE_CONTINUITY_MESH);
        check_against_rows(unit_box(d, 2, DGE_BOX_TENSOR), DGE_FAMILY_SPECTRAL,
                           DGE_CONTINUITY_CELL);
        check_against_rows(unit_box(d, 1, DGE_BOX_SIMPLEX), DGE_FAMILY_SPECTRAL,
                           DGE_CONTINUITY_MESH);
    }
}

typedef struct shaken {
    small_run run;
    dge_recorder *peaks, *spectra;
    double results[14];
} shaken;

static shaken make_shaken(variant choices, double damping) {
    shaken self = {.run = make_small_run(choices)};
    dge_probe *const probe = make_probe(self.run.space, 1, (double[]){0.4, 0.7});
    self.peaks = make_peaks(self.run.integrator, probe);
    self.spectra = make_spectra(self.run.integrator, probe, damping);
    return self;
}

static void advance_and_ask(shaken *self, double time) {
    OK(dge_integrator_advance(self->run.integrator, time));
    for (int order = 0; order < 3; order++)
        OK(dge_recorder_get_peaks(self->peaks, (dge_quantity)order, &self->results[2 * order],
                                  &self->results[2 * order + 1]));
    OK(dge_recorder_get_spectra(self->spectra, self->results + 6));
    for (int k = 0; k < 14; k++)
        assert_true(self->results[k] > 0);
}

static void neither_a_question_nor_a_checkpoint_changes_the_results(void **state) {
    const char *const path = temporary_path("run.checkpoint");
    const variant variants[] = {{.scheme = DGE_SCHEME_LEAPFROG, .q = 20},
                                {.scheme = DGE_SCHEME_LEAPFROG4, .family = DGE_FAMILY_MODAL},
                                {.scheme = DGE_SCHEME_NEWMARK, .step = 0.03},
                                {.scheme = DGE_SCHEME_DG}};
    for (int k = 0; k < 4; k++) {
        shaken whole = make_shaken(variants[k], 0.05), first = make_shaken(variants[k], 0.05);
        shaken second = make_shaken(variants[k], 0.05);
        advance_and_ask(&whole, 1);
        advance_and_ask(&first, 0.6123);
        OK(dge_checkpoint_write(first.run.checkpoint, path));
        OK(dge_checkpoint_read(second.run.checkpoint, path));
        advance_and_ask(&second, 0.6123);
        assert_memory_equal(second.results, first.results, sizeof first.results);
        advance_and_ask(&first, 1);
        advance_and_ask(&second, 1);
        assert_memory_equal(first.results, whole.results, sizeof whole.results);
        assert_memory_equal(second.results, whole.results, sizeof whole.results);
        REFUSED(dge_checkpoint_read(make_shaken(variants[k], 0.02).run.checkpoint, path),
                DGE_ERROR_INPUT, "what they record");
    }
}

static void the_checks_of_a_run_count_the_acceleration(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_add_force(model, (double[]){0.4, 0.3}, (double[]){1, 2}, make_ricker(2, 0.7)));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    dge_probe *const probe = make_probe(space, 1, (double[]){0.5, 1});
    double errors[3] = {0};
    for (int k = 0; k < 3; k++) {
        dge_integrator *const run =
            make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG, 0.002);
        OK(dge_integrator_set_end_time(run, 2));
        if (k < 2)
            make_recorder(run, probe,
                          k == 0 ? DGE_QUANTITY_DISPLACEMENT : DGE_QUANTITY_ACCELERATION, 0);
        else
            make_peaks(run, probe);
        warnings[0] = '\0';
        OK(dge_integrator_estimate_time_error(run, &errors[k]));
        assert_int_equal(strstr(warnings, "which the acceleration reaches") != NULL, k > 0);
    }
    assert_true(errors[2] == errors[1] && errors[1] > errors[0]);
}

static void a_recorder_gives_only_what_it_has(void **state) {
    shaken self = make_shaken((variant){0}, 0.05);
    double *const out = self.results;
    REFUSED(dge_recorder_get_spectra(self.peaks, out), DGE_ERROR_INPUT, "has spectra");
    REFUSED(dge_recorder_get_peaks(self.spectra, 0, out, out), DGE_ERROR_INPUT, "has peaks");
    REFUSED(dge_recorder_get_peaks(self.run.recorders[0], 0, out, out), DGE_ERROR_INPUT,
            "has peaks");
    REFUSED(dge_recorder_get_peaks(self.peaks, DGE_QUANTITY_STRESS, out, out), DGE_ERROR_INPUT,
            "only");
    out[0] = 1;
    OK(dge_recorder_get_spectra(self.spectra, out));
    assert_true(out[0] == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_scheme_gives_the_peaks_of_a_known_motion),
        TEST(the_peaks_on_a_surface_are_those_of_its_seismograms),
        TEST(neither_a_question_nor_a_checkpoint_changes_the_results),
        TEST(the_checks_of_a_run_count_the_acceleration),
        TEST(a_recorder_gives_only_what_it_has),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
