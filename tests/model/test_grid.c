/* Grids from arrays. */
#include "support/grids.h"

static dge_grid *make_grid(int dimension, int axis_count, const dge_grid_axis *axes,
                           const int64_t *counts, const double *coordinates, const double *values) {
    dge_grid *grid;
    OK(dge_grid_create(context, dimension, axis_count, axes, counts, coordinates, NULL, &grid));
    OK(dge_grid_add_variable(keep(grid), "v", values));
    return grid;
}

static double trilinear(const double x[3]) {
    return (1 + 2 * x[0]) * (3 - x[1]) * (2 + x[2]) + x[1];
}

/* Along z the function has a kink at a node, so a wrong interval shows. */
static void axes_in_any_order_and_direction(void **state) {
    uint64_t seed = 3;
    for (int trial = 0; trial < 24; trial++) {
        const int first = trial % 3, step = 1 + trial / 3 % 2;
        const dge_grid_axis axes[] = {first, (first + step) % 3, (first + 2 * step) % 3};
        double coordinates[3][7], values[7 * 7 * 7], x[3];
        for (int a = 0; a < 3; a++) {
            const double direction = dgi_random(&seed) < 0.5 ? 1 : -1;
            for (int i = -3; i <= 3; i++)
                coordinates[a][i + 3] = direction * i * (abs(i) + dgi_random(&seed));
        }
        for (int i = 0; i < LENGTH(values); i++) {
            for (int a = 2, rest = i; a >= 0; a--, rest /= 7)
                x[axes[a]] = coordinates[a][rest % 7];
            values[i] = trilinear(x) + fabs(x[2]);
        }
        const dge_grid *const grid =
            make_grid(3, 3, axes, (int64_t[]){7, 7, 7}, *coordinates, values);
        for (int i = 0; i < 100; i++) {
            for (int k = 0; k < 3; k++)
                x[k] = 18 * dgi_random(&seed) - 9;
            assert_near(value_at(grid, "v", x[0], x[1], x[2]), trilinear(x) + fabs(x[2]), 1e-11);
        }
    }
}

static void a_profile_with_a_jump_and_an_edge(void **state) {
    dge_grid *const grid = make_grid(2, 1, (dge_grid_axis[]){DGE_GRID_DEPTH}, (int64_t[]){4},
                                     (double[]){0, 10, 10, 30}, (double[]){1, 2, 5, 5});
    assert_near(value_at(grid, "v", 1e9, -9.99, 0), 1.999, 1e-14);
    assert_near(value_at(grid, "v", 0, -10.01, 0), 5, 0);
    NO_VALUE(grid, "v", 7, -31, 0, "does not reach x = 7, y = -31: its depth runs from 0 to 30");
    OK(dge_grid_set_extension(grid, 2));
    assert_near(value_at(grid, "v", 0, -31, 0), 5, 0);
    NO_VALUE(grid, "v", 7, -33, 0, "does not reach");
    REFUSED(dge_grid_evaluate(grid, 1, (int[]){0}, 1, (double[2]){0}, NULL, &(double){0}),
            DGE_ERROR_INPUT, "needs the depths");
    REFUSED(dge_grid_evaluate_surface(grid, 1, (double[2]){0}, NULL, 0, &(double){0}),
            DGE_ERROR_INPUT, "no surface");
}

static void only_a_missing_value_that_counts_is_refused(void **state) {
    dge_grid *const grid =
        make_grid(2, 2, (dge_grid_axis[]){DGE_GRID_X, DGE_GRID_Y}, (int64_t[]){2, 3},
                  (double[]){0, 1, 0, 1, 2}, (double[]){1, 2, NAN, 3, 4, 5});
    double height = 0;
    OK(dge_grid_evaluate_surface(grid, 1, (double[]){0.5, 1 + 1e-12}, NULL, 0, &height));
    assert_near(height, 3, 1e-11);
    NO_VALUE(grid, "v", 0.5, 1.25, 0, "lacks a value of 'v' next to x = 0.5, y = 1.25");
    OK(dge_grid_add_variable(grid, "w", (double[6]){0}));
    assert_near(value_at(grid, "w", 0.5, 1.25, 0), 0, 0);
    assert_string_equal(dge_grid_variable_name(grid, 1), "w");
    assert_null(dge_grid_variable_name(grid, 2));
    REFUSED(dge_grid_add_variable(grid, "w", (double[6]){0}), DGE_ERROR_INPUT, "two variables");
}

static void refuse_axes(int dimension, dge_grid_axis first, dge_grid_axis second, double middle,
                        const char *text) {
    dge_grid *grid;
    REFUSED(dge_grid_create(context, dimension, 2, (dge_grid_axis[]){first, second},
                            (int64_t[]){2, 3}, (double[]){0, 1, 0, middle, 2}, NULL, &grid),
            DGE_ERROR_INPUT, text);
}

static void bad_axes(void **state) {
    refuse_axes(3, DGE_GRID_X, DGE_GRID_Y, 3, "out of order at y = 2");
    refuse_axes(3, DGE_GRID_X, DGE_GRID_Y, NAN, "has a node at y");
    refuse_axes(3, DGE_GRID_Z, DGE_GRID_DEPTH, 1, "run the same way");
    refuse_axes(2, DGE_GRID_Y, DGE_GRID_Z, 1, "one too many");
    refuse_axes(1, DGE_GRID_X, DGE_GRID_Y, 1, "x alone");
    refuse_axes(3, DGE_GRID_X, DGE_GRID_LATITUDE, 1, "both a longitude");
    refuse_axes(3, DGE_GRID_LONGITUDE, DGE_GRID_LATITUDE, 1, "'crs'");
    refuse_axes(3, DGE_GRID_X, 9, 1, "no axis");
}

/* The models outlive the grid, the material and the mesh's own handle. */
static void a_grid_as_a_material(void **state) {
    dge_mesh *mesh, *finer;
    dge_grid *grid;
    dge_material *material;
    dge_model *model, *moved;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 5}, (double[]){1, 7}, (int64_t[]){1, 1},
                           DGE_BOX_TENSOR, &mesh));
    OK(dge_grid_create(context, 2, 1, (dge_grid_axis[]){DGE_GRID_DEPTH}, (int64_t[]){2},
                       (double[]){0, 2}, NULL, &grid));
    const char *const names[] = {"qs", "vs", "vp", "rho", "qp"};
    const double values[][2] = {{20, 40}, {1, 3}, {6, 6}, {2, 2}, {50, 50}};
    for (int v = 0; v < 5; v++) {
        REFUSED(dge_material_create_grid(grid, mesh, &material), DGE_ERROR_INPUT,
                v < 4 ? "is no material" : "has qs alone");
        OK(dge_grid_add_variable(grid, names[v], values[v]));
    }
    OK(dge_material_create_grid(grid, mesh, &material));
    OK(dge_model_create(mesh, &model));
    OK(dge_model_set_material(model, NULL, material));
    OK(dge_mesh_adapt(mesh, (int8_t[]){1}, &finer));
    OK(dge_model_transfer(model, keep(finer), &moved));
    dge_model_destroy(model);
    dge_material_destroy(material);
    dge_mesh_destroy(mesh);
    dge_grid_destroy(grid);
    assert_int_equal(grid->handle.references, 1);
    double found[2];
    OK(dge_model_evaluate_material(keep(moved), DGE_PROPERTY_VS + DGE_PROPERTY_QS, 1,
                                   (int64_t[]){0}, (double[]){0.1, 5.5}, found));
    assert_near(found[0], 2.5, 1e-14);
    assert_near(found[1], 35, 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(axes_in_any_order_and_direction),
                                       TEST(a_profile_with_a_jump_and_an_edge),
                                       TEST(only_a_missing_value_that_counts_is_refused),
                                       TEST(bad_axes), TEST(a_grid_as_a_material)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
