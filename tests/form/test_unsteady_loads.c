/* Loads that depend on place and time. */
#include "form/loads/terms.h"
#include "support/meshes.h"
#include "support/polytopes.h"
#include "support/setup.h"

/* (x + t, t y), and 0 along z. `user` points to the dimension. */
static dge_status drift(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    const int d = *(const int *)user;
    for (int64_t i = 0; i < count * d; i += d) {
        values[i] = points[i] + time;
        values[i + 1] = time * points[i + 1];
    }
    return DGE_OK;
}

/* It acts in the unit box, and as a traction on all its sides. */
static dge_form *driven_form(dge_space *space, dge_mesh *mesh, int *dimension) {
    dge_model *const model = uniform_model(mesh, 1, 1, 1, 0);
    dge_forcing *forcing = NULL;
    OK(dge_forcing_create_function(context, drift, dimension, NULL, &forcing));
    OK(dge_model_add_body_force(model, NULL, keep(forcing)));
    OK(dge_model_set_traction(model, NULL, forcing));
    return make_form(space, model);
}

/* The work on the displacement (x + 1, y), which is the drift at t = 1. */
static void check_work(dge_mesh *mesh, dge_family family) {
    int d = dge_mesh_dimension(mesh);
    dge_space *const space = make_space(mesh, family, 4);
    dge_form *const form = driven_form(space, mesh, &d);
    dge_field *const motion = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    OK(dge_field_project(motion, drift, &d, 1));
    const int64_t size = count_unknowns(space);
    double *const load = temporary_array(size, sizeof *load);
    for (int time = 1; time <= 3; time++) {
        OK(dge_form_evaluate_load(form, time, load));
        const double inside = 5.0 / 6 + 11.0 / 6 * time, across = 2 + 4 * time;
        assert_near(dot(size, load, dge_field_coefficients(motion)),
                    inside + (2 * d - 4) * inside + across + 2 * (5.0 / 6 + 1.5 * time) +
                        2 * time / 3.0,
                    1e-11);
        /* From now on nothing is built, so nothing is allocated. */
        context->failure_countdown = 1;
    }
    context->failure_countdown = 0;

    dge_form *const without_room = driven_form(space, mesh, &d);
    double *const again = temporary_array(size, sizeof *again);
    OK(dgi_form_need_loads(without_room));
    without_room->loads->stencil_bytes = INT64_MAX;
    OK(dge_form_evaluate_load(without_room, 1, again));
    const int64_t bytes = context->bytes;
    OK(dge_form_evaluate_load(without_room, 3, again));
    assert_true(context->bytes == bytes && without_room->loads->stencil_bytes == INT64_MAX);
    assert_memory_equal(again, load, size * sizeof *load);
}

static void kept_stencils_give_the_exact_work(void **state) {
    for (int d = 2; d <= 3; d++) {
        dge_mesh *uneven = NULL;
        OK(dge_mesh_transform(unit_box(d, 2, DGE_BOX_SIMPLEX), bend_box, &d, &uneven));
        keep(uneven);
        for (dge_family family = DGE_FAMILY_SPECTRAL; family <= DGE_FAMILY_MODAL; family++) {
            check_work(scrambled_box(d, 2, MULTILINEAR, 1), family);
            check_work(uneven, family);
        }
        check_work(unit_voronoi(d, 4, 1, 2), DGE_FAMILY_MODAL);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(kept_stencils_give_the_exact_work)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
