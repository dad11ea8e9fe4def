/* The set-up's loops give the same results and the same errors on any number of threads. */
#include "base/context.h"
#include "base/handle.h"
#include "base/loop.h"
#include "support/check.h"

enum { ITEMS = 5000, ROWS = 3 };

typedef struct counter {
    dgi_pool *pool;
    int64_t first_failure, *visits, *buffer;
} counter;

static dge_status visit(void *worker, int64_t item) {
    counter *const self = worker;
    dge_context *const own = self->pool->context;
    SCRATCH(scratch, own);
    NEW(&scratch, int64_t, passing, 1 + item % 7);
    GROW(self->pool, self->buffer, item + 1);
    self->visits[item] += 1 + *passing + self->buffer[item];
    if (item < self->first_failure)
        return DGE_OK;
    dgi_set_error(own, "item %" PRId64, item);
    return FAIL(own, DGE_ERROR_NUMERIC, "%s failed", dge_context_error(own));
}

static void each_item_is_done_once_up_to_the_first_failure(void **state) {

    OK(dge_context_set_thread_count(context, 3));
    for (int64_t first_failure = 1234; first_failure < 2 * ITEMS; first_failure += ITEMS) {
        const int64_t bytes = context->bytes;
        int64_t visits[ITEMS] = {0};
        dgi_pool pool = {context, NULL};
        const counter worker = {&pool, first_failure, visits, NULL};
        const dge_status status = LOOP(context, 0, ITEMS, 5, visit, &worker);
        dgi_pool_clear(&pool);
        assert_int_equal(context->bytes, bytes);
        assert_int_equal(status, first_failure < ITEMS ? DGE_ERROR_NUMERIC : DGE_OK);
        if (first_failure < ITEMS)
            assert_string_equal(dge_context_error(context), "item 1234 failed");
        for (int64_t item = 0; item < ITEMS && item <= first_failure; item++)
            assert_int_equal(visits[item], 1);
    }
}

static dge_status record(bool polygons, dge_flux flux, double trace[2 * ROWS]) {
    const double from[] = {0, 0}, to[] = {1, 1};
    AUTO_RELEASE dge_mesh *mesh = NULL;
    AUTO_RELEASE dge_material *material = NULL;
    AUTO_RELEASE dge_signal *signal = NULL;
    AUTO_RELEASE dge_model *model = NULL;
    AUTO_RELEASE dge_space *space = NULL;
    AUTO_RELEASE dge_form *form = NULL;
    AUTO_RELEASE dge_integrator *integrator = NULL;
    AUTO_RELEASE dge_probe *probe = NULL;
    AUTO_RELEASE dge_recorder *recorder = NULL;
    TRY(polygons ? dge_mesh_create_voronoi(context, 2, from, to, 600, 1, 2, &mesh)
                 : dge_mesh_create_box(context, 2, from, to, (int64_t[]){96, 96}, DGE_BOX_TENSOR,
                                       &mesh));
    TRY(dge_material_create_lame(context, 1, 2, 1, &material));
    TRY(dge_signal_create_ricker(context, 40, 0.01, &signal));
    TRY(dge_model_create(mesh, &model));
    TRY(dge_model_set_material(model, NULL, material));
    TRY(dge_model_set_absorbing(model, "xmax", NULL));
    TRY(dge_model_set_pml(model, "ymin", 0.2));
    TRY(dge_model_add_force(model, (double[]){0.98, 0.22}, (double[]){1, 2}, signal));
    TRY(dge_space_create(mesh, DGE_FAMILY_AUTO, 2, &space));
    TRY(dge_form_create(space, model, &form));
    TRY(dge_form_set_flux(form, flux));
    TRY(dge_integrator_create(form, DGE_SCHEME_LEAPFROG, &integrator));
    TRY(dge_integrator_set_end_time(integrator, 0.0625));
    TRY(dge_probe_create(space, 1, (double[]){0.97, 0.21}, &probe));
    TRY(dge_recorder_create(integrator, probe, DGE_QUANTITY_DISPLACEMENT, 0.03125, &recorder));
    TRY(dge_integrator_advance(integrator, 0.0625));
    COPY(trace, dge_recorder_values(recorder), 2 * ROWS);
    return DGE_OK;
}

static void a_run_is_the_same_on_one_and_on_three_threads(void **state) {

    for (int k = 0; k < 3; k++) {
        double traces[2][2 * ROWS] = {{0}};
        for (int run = 0; run < 2; run++) {
            OK(dge_context_set_thread_count(context, 1 + 2 * run));
            OK(record(k > 0, k == 2 ? DGE_FLUX_LDG : DGE_FLUX_SIP, traces[run]));
        }
        assert_true(traces[0][2 * ROWS - 1] != 0);
        assert_memory_equal(traces[0], traces[1], sizeof traces[0]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_item_is_done_once_up_to_the_first_failure),
        TEST(a_run_is_the_same_on_one_and_on_three_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
