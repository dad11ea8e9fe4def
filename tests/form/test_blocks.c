/* Spectral blocks that do not match, and spectral simplices. */
#include "support/meshes.h"
#include "support/wave.h"

/* Two boxes of cubes that meet at x = 1, with these numbers of cells across the unit height. */
static dge_mesh *two_blocks(int d, int left, int right) {
    const int corners = d == 2 ? 4 : 8;
    const int64_t cell_count = (int64_t)(pow(left, d) + pow(right, d));
    double *const nodes =
        temporary_array((int64_t)(pow(left + 1, d) + pow(right + 1, d)), d * sizeof(double));
    dge_shape *const shapes = temporary_array(cell_count, sizeof *shapes);
    int64_t *const offsets = temporary_array(cell_count + 1, sizeof *offsets);
    int64_t *const cell_nodes = temporary_array(cell_count, corners * sizeof *cell_nodes);
    int64_t node_count = 0, cell = 0;
    for (int block = 0; block < 2; block++) {
        const int64_t n = block == 0 ? left : right, row = n + 1;
        for (int64_t k = 0; k < (int64_t)pow((double)row, d); k++, node_count++) {
            bool starts_cell = true;
            for (int64_t c = 0, rest = k; c < d; c++, rest /= row) {
                nodes[node_count * d + c] = (double)(rest % row) / (double)n + (c == 0 ? block : 0);
                starts_cell &= rest % row < n;
            }
            if (!starts_cell)
                continue;
            const int64_t steps[4] = {0, 1, row + 1, row};
            for (int corner = 0; corner < corners; corner++)
                cell_nodes[cell * corners + corner] =
                    node_count + steps[corner % 4] + corner / 4 * row * row;
            shapes[cell++] = d == 2 ? DGE_SHAPE_QUADRILATERAL : DGE_SHAPE_HEXAHEDRON;
            offsets[cell] = cell * corners;
        }
    }
    dge_mesh *apart = NULL, *glued = NULL;
    OK(dge_mesh_create(context, d, node_count, nodes, cell_count, shapes, offsets, cell_nodes,
                       &apart));
    OK(dge_mesh_glue(keep(apart), 0, &glued));
    return keep(glued);
}

static double static_error(dge_mesh *mesh, int degree, dge_continuity continuity, int power) {
    wave *const exact =
        make_wave((wave){.dimension = dge_mesh_dimension(mesh), .power = power, .still = true});
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, degree);
    OK(dge_space_set_continuity(space, continuity));
    double error = 0;
    OK(dge_field_measure_error(solve_static(make_form(space, wave_model(exact, mesh)), space),
                               wave_displacement, exact, 0, &error));
    return error;
}

static void a_quadratic_is_exact_across_glued_and_hanging_faces(void **state) {
    for (int d = 2; d <= 3; d++) {
        dge_mesh *hanging = NULL;
        OK(dge_mesh_adapt(unit_box(d, 2, DGE_BOX_TENSOR), (int8_t[8]){1}, &hanging));
        assert_below(static_error(keep(hanging), 3, DGE_CONTINUITY_MESH, 2), 1e-11);
        assert_below(static_error(two_blocks(d, 3, 2), 3, DGE_CONTINUITY_MESH, 2), 1e-11);
    }
}

static void simplices_and_separate_cells_converge_at_full_order(void **state) {
    for (int degree = 1; degree <= 4; degree++)
        for (int kind = 0; kind < 3; kind++) {
            const dge_box_cells cells = kind < 2 ? DGE_BOX_SIMPLEX : DGE_BOX_TENSOR;
            const dge_continuity continuity = kind == 0 ? DGE_CONTINUITY_MESH : DGE_CONTINUITY_CELL;
            const int n = degree == 1 ? 24 : 8;
            const double coarse = static_error(unit_box(2, n, cells), degree, continuity, 0);
            const double fine =
                static_error(unit_box(2, 2 * (int64_t)n, cells), degree, continuity, 0);
            assert_near(log2(coarse / fine), degree + 1, 0.2);
        }
}

static const double PACKET_WIDTH = 0.15;

/* A plane pulse of P and S waves along x, with the speeds 2 and 1. */
static dge_status pulse(int order, int64_t count, const double *points, double time,
                        double *values) {
    for (int64_t i = 0; i < count; i++)
        for (int c = 0; c < 2; c++) {
            const double speed = 2 - c;
            const double s = (points[2 * i] - 1 - speed * (time - 0.2)) / PACKET_WIDTH;
            values[2 * i + c] = exp(-s * s) * (order == 0 ? 1 : 2 * s * speed / PACKET_WIDTH);
        }
    return DGE_OK;
}

static dge_status pulse_displacement(void *user, int64_t count, const double *points,
                                     const double *normals, double time, double *values) {
    return pulse(0, count, points, time, values);
}

static dge_status pulse_velocity(void *user, int64_t count, const double *points,
                                 const double *normals, double time, double *values) {
    return pulse(1, count, points, time, values);
}

static double crossing_error(dge_mesh *mesh) {
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    dge_forcing *wall = NULL;
    OK(dge_forcing_create_function(context, pulse_displacement, NULL, NULL, &wall));
    OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_ALL, keep(wall)));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
    dge_integrator *const integrator =
        make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG, 2e-4);
    dge_field *const u = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    dge_field *const v = make_field(space, DGE_QUANTITY_VELOCITY);
    OK(dge_field_project(u, pulse_displacement, NULL, 0));
    OK(dge_field_project(v, pulse_velocity, NULL, 0));
    OK(dge_integrator_set_initial(integrator, u));
    OK(dge_integrator_set_initial(integrator, v));
    OK(dge_integrator_advance(integrator, 0.5));
    OK(dge_integrator_get_field(integrator, u));
    double error = 0;
    OK(dge_field_measure_error(u, pulse_displacement, NULL, 0.5, &error));
    return error;
}

static void a_wave_crosses_a_three_to_two_interface(void **state) {
    dge_mesh *conforming = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){2, 1}, (int64_t[]){16, 8},
                           DGE_BOX_TENSOR, &conforming));
    const double reference = crossing_error(keep(conforming));
    assert_below(reference, 1e-3);
    assert_below(crossing_error(two_blocks(2, 12, 8)), 2 * reference);
    assert_below(crossing_error(two_blocks(2, 8, 12)), 2 * reference);
}

static void a_point_source_on_a_face_is_the_mean_of_its_sides(void **state) {
    dge_mesh *const mesh = two_blocks(2, 3, 2);
    for (dge_family family = DGE_FAMILY_SPECTRAL; family <= DGE_FAMILY_MODAL; family++) {
        dge_space *const space = make_space(mesh, family, 3);
        const int64_t size = count_unknowns(space);
        double *const loads = temporary_array(3 * size, sizeof *loads);
        for (int64_t k = 0; k < 3; k++) {
            dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
            OK(dge_model_add_moment(model, (double[]){1 + 1e-9 * (double)(k - 1), 0.4},
                                    (double[]){1, 3, 2}, NULL));
            OK(dge_form_evaluate_load(make_form(space, model), 0, loads + k * size));
        }
        for (int64_t i = 0; i < size; i++)
            loads[i] = (loads[i] + loads[2 * size + i]) / 2;
        assert_below(misfit(size, loads + size, loads), 1e-7);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_quadratic_is_exact_across_glued_and_hanging_faces),
        TEST(simplices_and_separate_cells_converge_at_full_order),
        TEST(a_wave_crosses_a_three_to_two_interface),
        TEST(a_point_source_on_a_face_is_the_mean_of_its_sides),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
