/* NIP and IIP can make energy from nothing. Such a run must fail, and no other. */
#include "support/meshes.h"
#include "support/motion.h"

typedef enum drive { SHAKEN, PULSE, KICK, WALL, JERKED_WALL, DRIVES } drive;

typedef struct body {
    dge_space *space;
    dge_form *form;
    drive how;
} body;

/* Nothing until 0.5, and then a jump. */
static dge_signal *make_jerk(void) {
    dge_signal *signal = NULL;
    OK(dge_signal_create_table(context, 3, (double[]){0.5, 0.5001, 1}, (double[]){0, 1, 0},
                               DGE_INTERPOLATION_LINEAR, &signal));
    return keep(signal);
}

/* One cell is refined, so the flux acts at its hanging faces, and the walls are fixed outright. */
static body make_body(drive how, dge_flux flux, double penalty) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_adapt(unit_box(2, 2, DGE_BOX_TENSOR), (int8_t[4]){0, 1}, &mesh));
    dge_model *const model = uniform_model(keep(mesh), 1, 2, 1, 0);
    dge_signal *const signal = how == KICK || how == JERKED_WALL ? make_jerk() : make_ricker(1, 1);
    if (how == PULSE || how == KICK)
        OK(dge_model_add_force(model, (double[]){0.4, 0.45}, (double[]){1, 1}, signal));
    else if (how != SHAKEN)
        OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_X | DGE_COMPONENT_Y, push(signal)));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    dge_form *const form = make_form(space, model);
    OK(dge_form_set_flux(form, flux));
    OK(dge_form_set_penalty(form, DGE_PENALTY_AUTO, penalty));
    return (body){space, form, how};
}

static dge_integrator *set_going(body self, dge_scheme scheme, double step) {
    dge_integrator *const integrator = make_integrator(self.form, scheme, step);
    if (self.how == SHAKEN)
        shake(integrator, self.space);
    warnings[0] = '\0';
    return integrator;
}

static void growth_ends_the_run_with_its_cause(void **state) {
    static const dge_scheme schemes[] = {DGE_SCHEME_LEAPFROG, DGE_SCHEME_LEAPFROG4,
                                         DGE_SCHEME_NEWMARK, DGE_SCHEME_DG};
    for (drive how = SHAKEN; how < DRIVES; how++) {
        const body self = make_body(how, DGE_FLUX_NIP, 0.02);
        dge_probe *const probe = make_probe(self.space, 1, (double[]){0.8, 0.3});
        for (int k = 0; k < 4; k++) {
            dge_integrator *const run = set_going(self, schemes[k], k < 2 ? 0 : 0.02);
            const dge_recorder *const trace =
                make_recorder(run, probe, DGE_QUANTITY_DISPLACEMENT, 0);
            REFUSED(dge_integrator_advance(run, 8), DGE_ERROR_NUMERIC, "NIP is unstable here");
            REFUSED(dge_integrator_step(run), DGE_ERROR_NUMERIC, "use SIP");
            for (int64_t i = 0; i < 2 * dge_recorder_row_count(trace); i++)
                assert_near(dge_recorder_values(trace)[i], 0, 100);
        }
    }
    REFUSED(dge_integrator_advance(
                set_going(make_body(PULSE, DGE_FLUX_IIP, 1), DGE_SCHEME_LEAPFROG, 0), 100),
            DGE_ERROR_NUMERIC, "IIP is unstable here");
}

/* With a large penalty the fluxes differ little, so SIP tells that these runs are sound. */
static void sound_runs_go_on(void **state) {
    for (drive how = SHAKEN; how < DRIVES; how++) {
        const body both[2] = {make_body(how, DGE_FLUX_IIP, 100), make_body(how, DGE_FLUX_SIP, 100)};
        for (dge_scheme scheme = DGE_SCHEME_LEAPFROG; scheme <= DGE_SCHEME_DG; scheme++) {
            const double step = scheme < DGE_SCHEME_NEWMARK ? 1e-3 : 0.3;
            double energies[2];
            for (int k = 0; k < 2; k++) {
                dge_integrator *const run = set_going(both[k], scheme, step);
                OK(dge_integrator_advance(run, 1.8));
                energies[k] = energy_of(run);
            }
            assert_between(energies[0] / energies[1], 0.5, 2);
        }
    }
}

/* A load that sets in at any step must find its work counted before its energy is judged. */
static void no_onset_is_mistaken_for_growth(void **state) {
    for (drive how = KICK; how <= JERKED_WALL; how += JERKED_WALL - KICK) {
        const body self = make_body(how, DGE_FLUX_IIP, 1);
        for (dge_scheme scheme = DGE_SCHEME_LEAPFROG; scheme <= DGE_SCHEME_DG; scheme++)
            for (int early = 0; early < 20; early++) {
                dge_integrator *const run = set_going(self, scheme, 0.005);
                OK(dge_integrator_set_start_time(run, 0.499 - 0.005 * early));
                OK(dge_integrator_advance(run, 0.56));
            }
    }
}

static void a_displaced_body_at_rest_has_no_energy_to_grow(void **state) {
    const body self = make_body(SHAKEN, DGE_FLUX_IIP, 1);
    dge_field *const shift = make_field(self.space, DGE_QUANTITY_DISPLACEMENT);
    for (int64_t i = 0; i < dge_field_size(shift); i++)
        dge_field_coefficients(shift)[i] = 1e3 / 3;
    for (dge_scheme scheme = DGE_SCHEME_LEAPFROG; scheme <= DGE_SCHEME_DG; scheme++) {
        dge_integrator *const run = make_integrator(self.form, scheme, 0.005);
        OK(dge_integrator_set_initial(run, shift));
        OK(dge_integrator_advance(run, 1));
        assert_near(read_state(run, self.space, DGE_QUANTITY_DISPLACEMENT)[0], 1e3 / 3, 1e-6);
    }
}

static void a_resumed_run_is_watched_too(void **state) {
    const body self = make_body(PULSE, DGE_FLUX_IIP, 1);
    const char *const path = temporary_path("state");
    dge_integrator *const run = set_going(self, DGE_SCHEME_LEAPFROG, 0);
    dge_checkpoint *checkpoint = NULL;
    OK(dge_checkpoint_create(run, &checkpoint));
    OK(dge_integrator_advance(run, 0.9));
    OK(dge_checkpoint_write(keep(checkpoint), path));
    REFUSED(dge_integrator_advance(run, 100), DGE_ERROR_NUMERIC, "unstable");
    REFUSED(dge_checkpoint_write(checkpoint, path), DGE_ERROR_NUMERIC, "unstable");
    const double failed_at = dge_integrator_time(run);
    OK(dge_checkpoint_read(checkpoint, path));
    REFUSED(dge_integrator_advance(run, 100), DGE_ERROR_NUMERIC, "unstable");
    assert_near(dge_integrator_time(run), failed_at, 0.1 * failed_at);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(growth_ends_the_run_with_its_cause),
        TEST(sound_runs_go_on),
        TEST(no_onset_is_mistaken_for_growth),
        TEST(a_displaced_body_at_rest_has_no_energy_to_grow),
        TEST(a_resumed_run_is_watched_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
