/* The iterations inside an implicit step. */
#include "support/meshes.h"
#include "support/motion.h"

static dge_integrator *make_iterating(dge_form *form, dge_space *space, dge_scheme scheme,
                                      double step) {
    dge_integrator *const integrator = make_integrator(form, scheme, step);
    OK(dge_integrator_set_linear_solver(integrator, DGE_LINEAR_SOLVER_ITERATIVE));
    shake(integrator, space);
    return integrator;
}

/* At degree 3 the slowest shift has the root (3.05 + 3.4 i) / slab. So ten digits take leap-frog's
 * steps through 23 / 3.05 slabs, and a third more are allowed for the margin of its step and for
 * its start. Conjugate gradients take half as many again, and two products in most of them. */
static void one_march_solves_all_the_systems_of_a_slab(void **state) {
    const double ratio = 12;
    for (int k = 0; k < 4; k++) {
        dge_mesh *const mesh = unit_box(2 + k % 2, k % 2 == 0 ? 6 : 2, DGE_BOX_TENSOR);
        dge_model *const model = uniform_model(mesh, 2, 3, 1, k < 2 ? 0 : 0.7);
        OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_Y, NULL));
        dge_space *const space =
            make_space(mesh, k < 2 ? DGE_FAMILY_SPECTRAL : DGE_FAMILY_MODAL, 3);
        dge_form *const form = make_form(space, model);
        double limit = 0;
        OK(dge_form_find_stable_step(form, &limit));
        dge_integrator *const direct = make_time_dg(form, 3, ratio * limit);
        dge_integrator *const marching = make_iterating(form, space, DGE_SCHEME_DG, ratio * limit);
        shake(direct, space);
        OK(dge_integrator_step(direct));
        OK(dge_integrator_start(marching));
        const int64_t before = dge_integrator_iteration_count(marching);
        OK(dge_integrator_step(marching));
        assert_between((double)(dge_integrator_iteration_count(marching) - before) / ratio,
                       23 / 3.05, 4.0 / 3 * 23 / 3.05);
        assert_below(misfit(count_unknowns(space),
                            read_state(marching, space, DGE_QUANTITY_VELOCITY),
                            read_state(direct, space, DGE_QUANTITY_VELOCITY)),
                     1e-8);
    }
}

static dge_status count_down(void *user, const char *stage, double fraction) {
    int *const left = user;
    return strcmp(stage, "time stepping") == 0 && --*left == 0 ? DGE_ERROR_CANCELLED : DGE_OK;
}

static void a_step_can_be_cancelled_and_taken_again(void **state) {
    const struct {
        dge_scheme scheme;
        double step, end;
    } runs[] = {{DGE_SCHEME_DG, 0.1, 0.2},
                {DGE_SCHEME_DG, 10, 20},
                {DGE_SCHEME_DG, 0, 0.05},
                {DGE_SCHEME_NEWMARK, 0.1, 0.2},
                {DGE_SCHEME_BACKWARD_EULER, 10, 20}};
    dge_mesh *const mesh = unit_box(2, 4, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 2, 3, 1, 0);
    OK(dge_model_set_absorbing(model, NULL, NULL));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
    dge_form *const form = make_form(space, model);
    for (size_t k = 0; k < sizeof runs / sizeof *runs; k++) {
        dge_integrator *const plain = make_iterating(form, space, runs[k].scheme, runs[k].step);
        dge_integrator *const stopped = make_iterating(form, space, runs[k].scheme, runs[k].step);
        OK(dge_integrator_set_end_time(plain, runs[k].end));
        OK(dge_integrator_set_end_time(stopped, runs[k].end));
        OK(dge_integrator_advance(plain, runs[k].end));
        int left = 3;
        OK(dge_context_set_progress(context, count_down, &left));
        REFUSED(dge_integrator_step(stopped), DGE_ERROR_CANCELLED, "time stepping");
        assert_int_equal(dge_integrator_step_count(stopped), 0);
        dge_status status = DGE_ERROR_CANCELLED;
        for (int reports = 5; status == DGE_ERROR_CANCELLED; reports += reports / 2) {
            left = reports;
            status = dge_integrator_advance(stopped, runs[k].end);
        }
        OK(status);
        OK(dge_context_set_progress(context, NULL, NULL));
        assert_memory_equal(read_state(stopped, space, DGE_QUANTITY_VELOCITY),
                            read_state(plain, space, DGE_QUANTITY_VELOCITY),
                            (size_t)count_unknowns(space) * sizeof(double));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(one_march_solves_all_the_systems_of_a_slab),
        TEST(a_step_can_be_cancelled_and_taken_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
