#include "mesh/geometry/locate.h"
#include "support/mesh_checks.h"

enum { SHAPE_COUNT = 6 };

static uint64_t seed = 1;
static double amplitude;

static void random_point(dge_shape shape, double xi[3]) {
    double t[3];
    for (int i = 0; i < 3; i++)
        t[i] = dgi_random(&seed);
    (void)collapse_cube(shape, t, xi);
}

/* Kind 0 is first order, 1 serendipity and 2 complete. */
static int node_count_of(dge_shape shape, int kind) {
    const dgi_reference *const reference = dgi_reference_of(shape);
    return kind == 2 ? reference->node_count
                     : reference->corner_count + kind * reference->edge_count;
}

static void affine(const double xi[3], double x[3]) {
    x[0] = 5 + 2 * xi[0] + 0.3 * xi[1] - 0.1 * xi[2];
    x[1] = -3 + 0.2 * xi[0] + xi[1] + 0.4 * xi[2];
    x[2] = 3 * xi[2];
}

static void quadratic(const double xi[3], double x[3]) {
    affine(xi, x);
    x[0] += 0.2 * xi[1] * xi[1] + 0.1 * xi[0] * xi[2];
    x[1] += 0.15 * xi[0] * xi[1] - 0.1 * xi[0] * xi[0] + 0.1 * xi[2] * xi[2];
    x[2] += 0.3 * xi[1] * xi[2];
}

static void mirrored(const double xi[3], double x[3]) {
    quadratic((double[]){xi[1], xi[0], xi[2]}, x);
}

static void shaken(const double xi[3], double x[3]) {
    for (int i = 0; i < 3; i++)
        x[i] = xi[i] + amplitude * (2 * dgi_random(&seed) - 1);
}

static dgi_map map_of(dge_shape shape, int kind, point_map *function) {
    dge_mesh *mesh = NULL;
    OK(make_single_cell(shape, node_count_of(shape, kind), function, &mesh));
    check_topology(mesh);
    dgi_map map;
    dgi_map_load(mesh, 0, &map);
    dge_mesh_destroy(mesh);
    return map;
}

static void check_reproduces(const dgi_map *map, point_map *function) {
    for (int trial = 0; trial < 20; trial++) {
        double xi[3], x[3], wanted[3];
        random_point(map->shape, xi);
        dgi_map_evaluate(map, xi, x, NULL);
        function(xi, wanted);
        assert_below(dgi_distance3(x, wanted), 1e-14);
    }
}

static void maps_reproduce_polynomials_of_their_order(void **state) {
    for (dge_shape shape = 0; shape < (dge_shape)SHAPE_COUNT; shape++) {
        for (int kind = 0; kind < 3; kind++) {
            const dgi_map straight = map_of(shape, kind, affine);
            assert_false(dgi_map_is_curved(&straight));
            check_reproduces(&straight, affine);
        }
        for (int kind = 1; kind < 3; kind++) {
            const dgi_map curved = map_of(shape, kind, quadratic);
            const dgi_map turned = map_of(shape, kind, mirrored);
            check_reproduces(&curved, quadratic);
            check_reproduces(&turned, quadratic);
        }
    }
}

static void check_jacobian(const dgi_map *map) {
    double xi[3];
    dgi_reference_centre(dgi_reference_of(map->shape), -1, xi);
    xi[0] += 0.11;
    xi[1] -= 0.17;
    dgi_matrix3 jacobian;
    dgi_map_evaluate(map, xi, NULL, &jacobian);
    for (int j = 0; j < map->dimension; j++) {
        double ahead[3], behind[3], moved[3] = {xi[0], xi[1], xi[2]};
        moved[j] += 1e-5;
        dgi_map_evaluate(map, moved, ahead, NULL);
        moved[j] -= 2e-5;
        dgi_map_evaluate(map, moved, behind, NULL);
        for (int i = 0; i < 3; i++)
            assert_near(jacobian.at[i][j], (ahead[i] - behind[i]) / 2e-5, 1e-9);
    }
}

static void maps_pass_through_their_nodes_with_the_right_slope(void **state) {
    amplitude = 0.03;
    for (int variant = 0; variant < 3 * SHAPE_COUNT; variant++) {
        const dgi_map map = map_of((dge_shape)(variant / 3), variant % 3, shaken);
        check_jacobian(&map);
        for (int k = 0; k < map.node_count; k++) {
            const uint8_t *const at = dgi_reference_of(map.shape)->halves[k];
            double x[3];
            dgi_map_evaluate(&map, (double[]){at[0] / 2.0, at[1] / 2.0, at[2] / 2.0}, x, NULL);
            dgi_subtract3(x, map.origin, x);
            assert_below(dgi_distance3(x, map.nodes[k]), 1e-15);
        }
    }
}

/* On a grid that shares few points with the library's samples. */
static double least_determinant(const dgi_map *map) {
    enum { STEPS = 12 };
    double least = INFINITY;
    for (int q = 0; q < STEPS * STEPS * (map->dimension == 3 ? STEPS : 1); q++) {
        const int i = q % STEPS, j = q / STEPS % STEPS, k = q / STEPS / STEPS;
        double xi[3];
        (void)collapse_cube(
            map->shape, (double[]){i / (STEPS - 1.0), j / (STEPS - 1.0), k / (STEPS - 0.999)}, xi);
        dgi_matrix3 jacobian, inverse;
        dgi_map_evaluate(map, xi, NULL, &jacobian);
        least = fmin(least, dgi_invert3(&jacobian, &inverse));
    }
    return least;
}

static dgi_map shaken_map(dge_shape shape, int kind) {
    const dgi_reference *const reference = dgi_reference_of(shape);
    dgi_map map = {shape, reference->dimension, node_count_of(shape, kind)};
    for (int k = 1; k < map.node_count; k++) {
        const uint8_t *const at = reference->halves[k];
        shaken((double[]){at[0] / 2.0, at[1] / 2.0, at[2] / 2.0}, map.nodes[k]);
        map.nodes[k][2] *= map.dimension == 3;
    }
    return map;
}

static void the_sign_test_agrees_with_dense_sampling(void **state) {
    for (int variant = 0; variant < 2 * SHAPE_COUNT; variant++) {
        const int kind = variant % 2 * 2;
        int accepted = 0, refused = 0;
        for (int trial = 0; trial < 150; trial++) {
            amplitude = (kind == 0 ? 0.9 : 0.25) * dgi_random(&seed);
            const dgi_map map = shaken_map((dge_shape)(variant / 2), kind);
            const double least = least_determinant(&map);
            if (dgi_map_orientation(&map).sign == 1) {
                assert_true(least > 0);
                accepted++;
            } else {
                assert_below(least, 0.02);
                refused++;
            }
        }
        assert_true(accepted > 0 && refused > 0);
    }
}

/* The slope of y along eta is (xi - 0.27)^2 - 0.001: positive at every node. */
static void pinched(const double xi[3], double x[3]) {
    x[0] = xi[0];
    x[1] = xi[1] * ((xi[0] - 0.27) * (xi[0] - 0.27) - 0.001);
    x[2] = xi[2];
}

static void a_fold_between_the_nodes_is_found(void **state) {
    dge_mesh *mesh = NULL;
    REFUSED(make_single_cell(DGE_SHAPE_QUADRILATERAL, 9, pinched, &mesh), DGE_ERROR_INPUT,
            "tangled");
    REFUSED(make_single_cell(DGE_SHAPE_HEXAHEDRON, 27, pinched, &mesh), DGE_ERROR_INPUT, "tangled");
}

static void check_points_are_found(const dge_mesh *mesh) {
    SCRATCH(scratch, context);
    dgi_hits hits = {.pool = &scratch};
    dgi_map map;
    dgi_map_load(mesh, 0, &map);
    for (int trial = 0; trial < 40; trial++) {
        double t[3], xi[3], x[3];
        for (int i = 0; i < 3; i++)
            t[i] = fmin(fmax(2 * dgi_random(&seed) - 0.5, 0), 1); /* often on the surface */
        if (trial % 4 == 0)
            t[2] = 1 - pow(10, -14 * dgi_random(&seed)); /* or beside an apex */
        (void)collapse_cube(map.shape, t, xi);
        dgi_map_evaluate(&map, xi, x, NULL);
        OK(dgi_mesh_locate(mesh, x, &hits));
        assert_int_equal(hits.count, 1);
        assert_below(dgi_distance3(hits.at[0].xi, xi), 1e-9);
    }
}

static void every_point_of_a_distorted_cell_is_found(void **state) {
    for (int variant = 0; variant < 3 * SHAPE_COUNT; variant++) {
        const dge_shape shape = (dge_shape)(variant / 3);
        amplitude = variant % 3 == 0 ? 0.35 : 0.08;
        for (int found = 0; found < 50;) {
            dge_mesh *mesh = NULL;
            if (make_single_cell(shape, node_count_of(shape, variant % 3), shaken, &mesh) != DGE_OK)
                continue;
            check_points_are_found(mesh);
            dge_mesh_destroy(mesh);
            found++;
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(maps_reproduce_polynomials_of_their_order),
        TEST(maps_pass_through_their_nodes_with_the_right_slope),
        TEST(the_sign_test_agrees_with_dense_sampling),
        TEST(a_fold_between_the_nodes_is_found),
        TEST(every_point_of_a_distorted_cell_is_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
