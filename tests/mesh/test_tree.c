/* The order of cells, and point location. */
#include "mesh/geometry/locate.h"
#include "support/mesh_checks.h"

static dge_mesh *make_box(int dimension, int64_t n, const double *from, const double *to,
                          dge_box_cells cells) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, dimension, from, to, (int64_t[]){n, n, n}, cells, &mesh));
    return keep(mesh);
}

static dge_status twist(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    for (int64_t i = 0; i < 3 * count; i += 3) {
        const double x = points[i], y = points[i + 1], z = points[i + 2];
        values[i] = x + 0.2 * y * y;
        values[i + 1] = y * (1 + y);
        values[i + 2] = z * (1 + 0.5 * x * y);
    }
    return DGE_OK;
}

static dge_mesh *twisted_cube(int64_t n, dge_box_cells cells) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_transform(make_box(3, n, (double[3]){0}, (double[]){1, 1, 1}, cells), twist, NULL,
                          &mesh));
    return keep(mesh);
}

/* The share of the cells' sides that lead out of their run. */
static double share_of_cut_sides(const dge_mesh *mesh, int64_t run_length) {
    int64_t *const runs = temporary_array(mesh->cell_count, sizeof *runs), inner = 0;
    for (int64_t i = 0; i < mesh->cell_count; i++)
        runs[mesh->order[i]] = i / run_length;
    for (const dgi_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
        inner += face->cells[1] >= 0 && runs[face->cells[0]] == runs[face->cells[1]];
    return 1 - 2.0 * (double)inner / (double)mesh->cell_faces.offsets[mesh->cell_count];
}

/* Of all sets of 8 cubes, only the 2 x 2 x 2 block has half its sides inside. */
static void runs_of_eight_are_blocks_on_any_even_grid(void **state) {
    const int64_t sizes[] = {2, 6, 10, 16, 24};
    for (int i = 0; i < LENGTH(sizes); i++) {
        const dge_mesh *const mesh = twisted_cube(sizes[i], DGE_BOX_TENSOR);
        assert_near(share_of_cut_sides(mesh, 8), 0.5, 1e-15);
    }
    const dge_mesh *const flat =
        make_box(2, 48, (double[2]){0}, (double[]){100, 1}, DGE_BOX_TENSOR);
    assert_near(share_of_cut_sides(flat, 8), 12.0 / 32, 1e-15);
}

/* A cube of 512 cells has the share 1/8, and a slab of them more than 1/3. */
static void long_runs_are_compact(void **state) {
    assert_below(share_of_cut_sides(twisted_cube(24, DGE_BOX_TENSOR), 512), 0.2);
    assert_below(share_of_cut_sides(twisted_cube(13, DGE_BOX_TENSOR), 512), 0.2);
    const dge_mesh *const thin =
        make_box(3, 12, (double[3]){0}, (double[]){1, 50, 0.01}, DGE_BOX_SIMPLEX);
    assert_below(share_of_cut_sides(thin, 512), 0.2);
}

static int64_t count_hits(const dge_mesh *mesh, const double *origin, double x, double y,
                          double z) {
    SCRATCH(scratch, context);
    dgi_hits hits = {.pool = &scratch};
    OK(dgi_mesh_locate(mesh, (double[]){origin[0] + x, origin[1] + y, origin[2] + z}, &hits));
    for (int64_t i = 1; i < hits.count; i++)
        assert_true(hits.at[i - 1].cell < hits.at[i].cell);
    return hits.count;
}

static void every_touching_cell_is_found_also_in_map_coordinates(void **state) {
    const double origins[2][3] = {{0, 0, 0}, {612345.678, 5123456.789, -1000.1}};
    for (int i = 0; i < 2; i++) {
        const double *const from = origins[i], to[] = {from[0] + 1, from[1] + 1, from[2] + 1};
        const dge_mesh *const cubes = make_box(3, 10, from, to, DGE_BOX_TENSOR);
        assert_int_equal(count_hits(cubes, from, 0.3, 0.7, 0.6), 8);
        assert_int_equal(count_hits(cubes, from, 0.3, 0.7, 0.65), 4);
        assert_int_equal(count_hits(cubes, from, 0.35, 0.7, 0.65), 2);
        assert_int_equal(count_hits(cubes, from, 0.35, 0.7 + 5e-8, 0.65), 1);
        assert_int_equal(count_hits(cubes, from, 0.3, 0.7, 1), 4);
        assert_int_equal(count_hits(cubes, from, 0.3, 0.7, 1 + 5e-8), 1);
        assert_int_equal(count_hits(cubes, from, 0.3, 0.7, 1 + 1e-6), 0);
        assert_int_equal(
            count_hits(make_box(3, 10, from, to, DGE_BOX_SIMPLEX), from, 0.3, 0.7, 0.6), 24);
    }
    assert_string_equal(warnings, "");
}

static void random_points_are_found_in_their_cells(void **state) {
    uint64_t seed = 7;
    for (dge_box_cells cells = DGE_BOX_TENSOR; cells <= DGE_BOX_SIMPLEX; cells++) {
        const dge_mesh *const mesh = twisted_cube(7, cells);
        for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
            dgi_map map;
            double t[3], xi[3], x[3];
            for (int i = 0; i < 3; i++)
                t[i] = 0.01 + 0.98 * dgi_random(&seed);
            dgi_map_load(mesh, cell, &map);
            (void)collapse_cube(map.shape, t, xi);
            dgi_map_evaluate(&map, xi, x, NULL);
            int64_t found = -1;
            OK(dge_mesh_locate(mesh, 1, x, &found));
            assert_int_equal(found, cell);
        }
        int64_t found = 0;
        OK(dge_mesh_locate(mesh, 1, (double[]){0.1, 0.1, 1.1}, &found));
        assert_int_equal(found, -1);
        REFUSED(dge_mesh_locate(mesh, 1, (double[]){0, NAN, 0}, &found), DGE_ERROR_INPUT, "finite");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(runs_of_eight_are_blocks_on_any_even_grid),
        TEST(long_runs_are_compact),
        TEST(every_touching_cell_is_found_also_in_map_coordinates),
        TEST(random_points_are_found_in_their_cells),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
