#include "support/meshes.h"
#include "support/setup.h"

static const double RHO = 2, VP = 1.8, VS = 1, FREQUENCY = 4, DELAY = 0.3;

static double ricker(double t) {
    const double a = pow(M_PI * FREQUENCY * (t - DELAY), 2);
    return (1 - 2 * a) * exp(-a);
}

/* Stokes's solution for a force in a full space (Aki and Richards, "Quantitative Seismology"). */
static void add_stokes(const double offset[3], const double force[3], double t, double *u) {
    const double r = sqrt(dot(3, offset, offset)), along = dot(3, offset, force) / r;
    double near_field = 0;
    for (int k = 0; k < 200; k++) {
        const double length = r / VS - r / VP, lag = r / VP + (k + 0.5) / 200 * length;
        near_field += lag * ricker(t - lag) * length / 200;
    }
    for (int i = 0; i < 3; i++) {
        const double radial = offset[i] / r * along;
        u[i] += ((3 * radial - force[i]) * near_field / (r * r) +
                 radial * ricker(t - r / VP) / (VP * VP) +
                 (force[i] - radial) * ricker(t - r / VS) / (VS * VS)) /
                (4 * M_PI * RHO * r);
    }
}

/* A moment tensor is a couple of forces for each of its columns. */
static void add_couples(const double offset[3], const double tensor[3][3], double t, double *u) {
    const double arm = 1e-5;
    for (int axis = 0; axis < 3; axis++)
        for (int sign = -1; sign <= 1; sign += 2) {
            double shifted[3], force[3];
            for (int i = 0; i < 3; i++) {
                shifted[i] = offset[i] - (i == axis ? sign * arm : 0);
                force[i] = sign * tensor[i][axis] / (2 * arm);
            }
            add_stokes(shifted, force, t, u);
        }
}

/* The box is so large that its echo comes after the last row. */
static double full_space_misfit(const double *force, const double (*tensor)[3]) {
    enum { ROWS = 76 };
    const double source[3] = {-0.07, -0.09, -0.11}, receiver[3] = {0.09, 0.08, 0.1};
    const double offset[3] = {0.16, 0.17, 0.21};
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 3, (double[]){-0.65, -0.65, -0.65},
                           (double[]){0.65, 0.65, 0.65}, (int64_t[]){10, 10, 10}, DGE_BOX_TENSOR,
                           &mesh));
    dge_model *const model =
        uniform_model(keep(mesh), RHO, RHO * (VP * VP - 2 * VS * VS), RHO * VS * VS, 0);
    if (force != NULL)
        OK(dge_model_add_force(model, source, force, make_ricker(FREQUENCY, DELAY)));
    else
        OK(dge_model_add_moment(model, source,
                                (double[]){tensor[0][0], tensor[1][1], tensor[2][2], tensor[1][2],
                                           tensor[0][2], tensor[0][1]},
                                make_ricker(FREQUENCY, DELAY)));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 7);
    dge_integrator *const integrator =
        make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG, 0.0015);
    const dge_recorder *const recorder =
        make_recorder(integrator, make_probe(space, 1, receiver), DGE_QUANTITY_DISPLACEMENT, 0.01);
    OK(dge_integrator_advance(integrator, 0.01 * (ROWS - 1)));
    assert_int_equal(dge_recorder_row_count(recorder), ROWS);
    double wanted[ROWS][3] = {{0}};
    for (int row = 0; row < ROWS; row++) {
        if (force != NULL)
            add_stokes(offset, force, 0.01 * row, wanted[row]);
        else
            add_couples(offset, tensor, 0.01 * row, wanted[row]);
    }
    return misfit(3 * (int64_t)ROWS, dge_recorder_values(recorder), wanted[0]);
}

static void a_force_gives_the_solution_of_stokes(void **state) {
    assert_below(full_space_misfit((double[]){0.6, -0.3, 0.8}, NULL), 5e-3);
}

static void a_moment_tensor_gives_its_derivative(void **state) {
    const double tensor[3][3] = {{1, 0.5, -0.3}, {0.5, -0.4, 0.8}, {-0.3, 0.8, 0.2}};
    assert_below(full_space_misfit(NULL, tensor), 5e-3);
}

static const double *trace_of(dge_space *space, dge_mesh *mesh, const double *source) {
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_add_force(model, source, (double[]){1, 2, 3}, make_ricker(2, 0.4)));
    dge_integrator *const integrator =
        make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG, 0);
    const dge_recorder *const recorder =
        make_recorder(integrator, make_probe(space, 1, (double[]){0.2, 0.9, 0.7}),
                      DGE_QUANTITY_DISPLACEMENT, 0.1);
    OK(dge_integrator_advance(integrator, 1));
    return dge_recorder_values(recorder);
}

static void a_force_on_a_vertex_edge_or_face_counts_once(void **state) {
    const double places[][3] = {{0.5, 0.5, 0.5}, {0.5, 0.3, 0.5}, {0.2, 0.3, 0.5}, {0.5, 0, 0.5}};
    for (int d = 2; d <= 3; d++) {
        dge_mesh *const mesh = unit_box(d, 2, DGE_BOX_TENSOR);
        dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
        for (int k = 0; k < 4; k++) {
            const double *const on = places[k];
            const double beside[3] = {on[0] + 1e-9, on[1] + 1e-9, on[2] - 1e-9};
            assert_below(
                misfit(11 * (int64_t)d, trace_of(space, mesh, on), trace_of(space, mesh, beside)),
                1e-7);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_force_gives_the_solution_of_stokes),
        TEST(a_moment_tensor_gives_its_derivative),
        TEST(a_force_on_a_vertex_edge_or_face_counts_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
