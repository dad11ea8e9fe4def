/* Separate contexts are independent: two threads get the results that each gets alone. */
#include <pthread.h>

#include "base/handle.h"
#include "support/check.h"

enum { ROWS = 9, ROUNDS = 4 };

typedef enum kind { SPECTRAL, VORONOI, AGGLOMERATED } kind;

typedef struct job {
    kind kind;
    double force;
    dge_status status;
    double trace[2 * ROWS];
} job;

static dge_status build_mesh(dge_context *own, kind which, dge_mesh **mesh) {
    const double from[] = {0, 0}, to[] = {1, 1};
    if (which == VORONOI)
        return dge_mesh_create_voronoi(own, 2, from, to, 30, 1, 2, mesh);
    if (which == SPECTRAL)
        return dge_mesh_create_box(own, 2, from, to, (int64_t[]){8, 8}, DGE_BOX_TENSOR, mesh);
    AUTO_RELEASE dge_mesh *fine = NULL;
    TRY(dge_mesh_create_box(own, 2, from, to, (int64_t[]){32, 32}, DGE_BOX_SIMPLEX, &fine));
    return dge_mesh_agglomerate(fine, 16, mesh);
}

static dge_status simulate(dge_context *own, job *self) {
    AUTO_RELEASE dge_mesh *mesh = NULL;
    AUTO_RELEASE dge_material *material = NULL;
    AUTO_RELEASE dge_model *model = NULL;
    AUTO_RELEASE dge_space *space = NULL;
    AUTO_RELEASE dge_form *form = NULL;
    AUTO_RELEASE dge_integrator *integrator = NULL;
    AUTO_RELEASE dge_probe *probe = NULL;
    AUTO_RELEASE dge_recorder *recorder = NULL;
    const bool implicit = self->kind == VORONOI;
    TRY(build_mesh(own, self->kind, &mesh));
    TRY(dge_material_create_lame(own, 1, 2, 1, &material));
    TRY(dge_model_create(mesh, &model));
    TRY(dge_model_set_material(model, NULL, material));
    TRY(dge_model_set_absorbing(model, "xmax", NULL));
    TRY(dge_model_add_force(model, (double[]){0.4, 0.6}, (double[]){1, self->force}, NULL));
    TRY(dge_space_create(mesh, DGE_FAMILY_AUTO, 2, &space));
    TRY(dge_form_create(space, model, &form));
    TRY(dge_integrator_create(form, implicit ? DGE_SCHEME_DG : DGE_SCHEME_LEAPFROG, &integrator));
    TRY(dge_integrator_set_step_length(integrator, implicit ? 0.0625 : 0));
    TRY(dge_probe_create(space, 1, (double[]){0.6, 0.45}, &probe));
    TRY(dge_recorder_create(integrator, probe, DGE_QUANTITY_DISPLACEMENT, 0.03125, &recorder));
    TRY(dge_integrator_advance(integrator, 0.03125 * (ROWS - 1)));
    REQUIRE(own, dge_recorder_row_count(recorder) == ROWS, "rows are missing");
    COPY(self->trace, dge_recorder_values(recorder), 2 * ROWS);
    return DGE_OK;
}

/* cmocka's assertions are for the main thread only. */
static void *work(void *argument) {
    job *const self = argument;
    dge_context *own = NULL;
    self->status = dge_context_create(&own);
    if (self->status == DGE_OK)
        self->status = simulate(own, self);
    dge_context_destroy(own);
    return NULL;
}

static void compare_with_solitary_runs(kind which) {
    job alone[2] = {{which, 1}, {which, -3}};
    for (int k = 0; k < 2; k++) {
        work(&alone[k]);
        OK(alone[k].status);
    }
    assert_memory_not_equal(alone[0].trace, alone[1].trace, sizeof alone[0].trace);
    for (int round = 0; round < ROUNDS; round++) {
        job together[2] = {{which, 1}, {which, -3}};
        pthread_t threads[2];
        for (int k = 0; k < 2; k++)
            assert_int_equal(pthread_create(&threads[k], NULL, work, &together[k]), 0);
        for (int k = 0; k < 2; k++)
            assert_int_equal(pthread_join(threads[k], NULL), 0);
        for (int k = 0; k < 2; k++) {
            OK(together[k].status);
            assert_memory_equal(together[k].trace, alone[k].trace, sizeof alone[k].trace);
        }
    }
}

static void spectral_leapfrog(void **state) {
    compare_with_solitary_runs(SPECTRAL);
}

static void time_dg_on_voronoi_cells(void **state) {
    compare_with_solitary_runs(VORONOI);
}

static void agglomerated_cells(void **state) {
    compare_with_solitary_runs(AGGLOMERATED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(spectral_leapfrog),
        TEST(time_dg_on_voronoi_cells),
        TEST(agglomerated_cells),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
