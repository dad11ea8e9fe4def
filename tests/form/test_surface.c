/* The top surface of a model, as points and facets. */
#include "support/driver.h"
#include "support/meshes.h"
#include "support/setup.h"

static const char reader[] = SOURCE_DIR "/tests/io/read_vtk.py";

typedef struct sheet {
    dge_surface *surface;
    int64_t point_count;
    double *points, plan; /* the length or the area of the facets, as seen from above */
} sheet;

static sheet cover(dge_mesh *mesh, dge_model *model, dge_family family, int degree) {
    const int d = dge_mesh_dimension(mesh);
    sheet self = {0};
    model = model != NULL ? model : uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_surface_create(make_form(make_space(mesh, family, degree), model), &self.surface));
    self.point_count = dge_surface_point_count(keep(self.surface));
    const int64_t facet_count = dge_surface_facet_count(self.surface);
    int64_t *const corners = temporary_array(facet_count * d, sizeof(int64_t));
    self.points = temporary_array(self.point_count * d, sizeof(double));
    OK(dge_surface_get_points(self.surface, self.points));
    OK(dge_surface_get_facets(self.surface, corners));
    for (const int64_t *at = corners; at < corners + facet_count * d; at += d) {
        const double *const a = self.points + at[0] * d, *const b = self.points + at[1] * d;
        const double *const c = self.points + at[d - 1] * d;
        self.plan += d == 2 ? fabs(b[0] - a[0])
                            : ((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2;
    }
    return self;
}

static dge_status tilt_far_away(void *user, int64_t count, const double *points,
                                const double *normals, double time, double *values) {
    const int d = *(const int *)user;
    for (int64_t i = 0; i < count * d; i++)
        values[i] = points[i] + (i % d == d - 1 ? 0.3 * points[i - d + 1] : 4e5);
    return DGE_OK;
}

/* `side` is the number of points along each side, if that is known. */
static void check_slope(dge_mesh *box, dge_family family, int side) {
    int d = dge_mesh_dimension(box);
    dge_mesh *mesh = NULL;
    OK(dge_mesh_transform(box, tilt_far_away, &d, &mesh));
    const sheet top = cover(keep(mesh), NULL, family, 3);
    assert_near(top.plan, 1, 1e-8);
    if (side > 0)
        assert_int_equal(top.point_count, d == 2 ? side : side * side);
    for (const double *x = top.points; x < top.points + top.point_count * d; x += d) {
        assert_near(x[d - 1], 1 + 0.3 * (x[0] - 4e5), 1e-8);
        assert_true(x == top.points || x[d - 2] > x[-2] - 1e-4);
    }
}

static void the_facets_cover_the_top_once(void **state) {
    for (int d = 2; d <= 3; d++) {
        dge_mesh *mesh = NULL;
        OK(dge_mesh_create_voronoi(context, d, (double[3]){0}, (double[]){1, 1, 1}, 20, 1, 2,
                                   &mesh));
        check_slope(keep(mesh), DGE_FAMILY_MODAL, 0);
        check_slope(unit_box(d, 3, DGE_BOX_TENSOR), DGE_FAMILY_SPECTRAL, 10);
        check_slope(unit_box(d, 2, DGE_BOX_SIMPLEX), DGE_FAMILY_SPECTRAL, 7);
        check_slope(scrambled_box(d, 2, CURVED, 7), DGE_FAMILY_SPECTRAL, 7);
        OK(dge_mesh_agglomerate(unit_box(d, 4, DGE_BOX_SIMPLEX), 3, &mesh));
        assert_near(cover(keep(mesh), NULL, DGE_FAMILY_MODAL, 2).plan, 1, 1e-12);
    }
}

static void a_pml_is_left_out(void **state) {
    dge_mesh *const mesh = unit_box(3, 4, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_set_pml(model, "xmin", 0.25));
    OK(dge_model_set_pml(model, "ymax", 0.5));
    assert_near(cover(mesh, model, DGE_FAMILY_SPECTRAL, 2).plan, 0.75 * 0.5, 1e-12);
    dge_model *const buried = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_set_pml(buried, "zmax", 0.25));
    dge_surface *surface = NULL;
    REFUSED(
        dge_surface_create(make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 1), buried), &surface),
        DGE_ERROR_INPUT, "no top surface outside the PML");
}

/* The middle cell of nine is missing. */
static void the_floor_of_a_tunnel_is_left_out(void **state) {
    double nodes[32];
    int64_t starts[9] = {0}, corners[32], count = 0;
    dge_shape shapes[8];
    for (int i = 0; i < 16; i++)
        nodes[2 * i] = i % 4, nodes[2 * i + 1] = i >> 2;
    for (int64_t i = 0; i < 11; i++)
        if (i % 4 < 3 && i != 5) {
            memcpy(corners + 4 * count, (int64_t[]){i, i + 1, i + 5, i + 4}, sizeof(int64_t[4]));
            shapes[count++] = DGE_SHAPE_QUADRILATERAL;
            starts[count] = 4 * count;
        }
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, 2, 16, nodes, 8, shapes, starts, corners, &mesh));
    const sheet top = cover(keep(mesh), NULL, DGE_FAMILY_SPECTRAL, 2);
    assert_int_equal(top.point_count, 7);
    assert_near(top.plan, 3, 1e-12);
}

static void meshio_reads_the_file(void **state) {
    const sheet top = cover(unit_box(3, 1, DGE_BOX_TENSOR), NULL, DGE_FAMILY_SPECTRAL, 1);
    OK(dge_surface_set_values(top.surface, "<a & b>", (double[]){9, 9, 9, 9}));
    OK(dge_surface_set_values(top.surface, "<a & b>", (double[]){1, 2, 3, 4}));
    REFUSED(dge_surface_set_values(top.surface, "a\n", top.points), DGE_ERROR_INPUT, "control");
    OK(dge_surface_write(top.surface, temporary_path("top.vtu")));
    RUNS(run_program((const char *const[]){PYTHON, reader, "top.vtu", "top.json", NULL}));
    assert_non_null(
        strstr(get_text("top.json"),
               "\"types\": [\"triangle\", \"triangle\"], \"<a & b>\": [1.0, 2.0, 3.0, 4.0]}"));
    assert_non_null(strstr(get_text("top.json"), "1.0, 1.0, 1.0"));
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(the_facets_cover_the_top_once), TEST(a_pml_is_left_out),
                                       TEST(the_floor_of_a_tunnel_is_left_out),
                                       TEST(meshio_reads_the_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
