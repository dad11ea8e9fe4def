/* A host that sets its loads step by step: its functions ignore the time that they are given. */
#include "support/meshes.h"
#include "support/motion.h"
#include "support/setup.h"

static const double STEP = 0.01, OMEGA = 10;

typedef struct host {
    double value, latest; /* what it has set, and the latest time that it was asked for */
} host;

static dge_status give_value(void *user, double time, double *value) {
    host *const self = user;
    self->latest = fmax(self->latest, time);
    *value = self->value;
    return DGE_OK;
}

static dge_status give_vectors(void *user, int64_t count, const double *points,
                               const double *normals, double time, double *values) {
    for (int64_t i = 0; i < count; i++)
        give_value(user, time, &values[2 * i]);
    return DGE_OK;
}

static dge_forcing *make_forcing(host *self, bool by_signal) {
    dge_signal *signal = NULL;
    dge_forcing *forcing = NULL;
    OK(dge_signal_create_function(context, give_value, self, &signal));
    keep(signal);
    OK(by_signal ? dge_forcing_create_constant(context, 2, (double[]){1, 0}, signal, &forcing)
                 : dge_forcing_create_function(context, give_vectors, self, NULL, &forcing));
    return keep(forcing);
}

/* A free body under a uniform force moves rigidly, as does one whose nodes are all on the wall. */
static void check_acceleration(bool wall, bool by_signal) {
    host self = {0};
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    dge_forcing *const forcing = make_forcing(&self, by_signal);
    OK(wall ? dge_model_set_fixed(model, NULL, DGE_COMPONENT_ALL, forcing)
            : dge_model_add_body_force(model, NULL, forcing));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 1);
    dge_integrator *const run = make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG, STEP);
    for (int n = 0; n < 40; n++) {
        self.value = wall ? -sin(OMEGA * (n + 1) * STEP) / (OMEGA * OMEGA) : sin(OMEGA * n * STEP);
        OK(dge_integrator_step(run));
        self.latest = 0;
        const double got = read_state(run, space, DGE_QUANTITY_ACCELERATION)[0];
        energy_of(run);
        assert_true(self.latest == 0);
        if (n >= 5)
            assert_near(got, sin(OMEGA * (n + 1) * STEP), wall ? 0.012 : 1.1e-4);
    }
}

static void reading_the_state_asks_for_no_load(void **state) {
    for (int kind = 0; kind < 4; kind++)
        check_acceleration(kind / 2, kind % 2);
}

static void a_load_that_jumps_gives_no_overshoot(void **state) {
    for (int by_signal = 0; by_signal < 2; by_signal++) {
        host self = {0};
        dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_TENSOR);
        dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
        OK(dge_model_add_body_force(model, NULL, make_forcing(&self, by_signal)));
        dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 1);
        dge_integrator *const run =
            make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG, STEP);
        for (int n = 0; n < 20; n++) {
            self.value = n < 1 ? 0 : n < 13 ? 1 : -2;
            OK(dge_integrator_step(run));
            const double got = read_state(run, space, DGE_QUANTITY_ACCELERATION)[0];
            if (n >= 2) /* the start asked for the first levels ahead of the host */
                assert_near(got, self.value, 1e-10);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(reading_the_state_asks_for_no_load),
                                       TEST(a_load_that_jumps_gives_no_overshoot)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
