/* VTK's Lagrange cells, and what a VTU file holds beyond its mesh. */
#include <stdio.h>

#include "io/lattice.h"
#include "support/mesh_checks.h"

static dge_status try_text(const char *text, dge_mesh **mesh) {
    const char *const path = temporary_path("m.vtu");
    FILE *const file = fopen(path, "w");
    assert_non_null(file);
    assert_true(fputs(text, file) >= 0);
    assert_int_equal(fclose(file), 0);
    warnings[0] = '\0';
    return dge_mesh_read(context, path, mesh);
}

static dge_mesh *read_text(const char *text) {
    dge_mesh *mesh = NULL;
    OK(try_text(text, &mesh));
    return keep(mesh);
}

#define ARRAY(name, text)                                                                          \
    "<DataArray type='Float64' Name='" name "' format='ascii'>" text "</DataArray>"

/* One cell. Each word of `nodes` has three digits, which `map` turns into a point. */
static const char *cell_text(const char *version, int type, const char *nodes, point_map *map,
                             const char *data) {
    const int count = (int)(strlen(nodes) + 1) / 4;
    char *const text = temporary_array(count + 10, 100), *at = text;
    at += sprintf(at,
                  "<VTKFile type='UnstructuredGrid' version='%s'><UnstructuredGrid>"
                  "<Piece NumberOfPoints='%d' NumberOfCells='1'>%s<Points><DataArray>",
                  version, count, data);
    for (int k = 0; k < count; k++, nodes += 4) {
        double x[3];
        map((double[]){nodes[0] - '0', nodes[1] - '0', nodes[2] - '0'}, x);
        at += sprintf(at, "%.17g %.17g %.17g ", x[0], x[1], x[2]);
    }
    at += sprintf(at, "</DataArray></Points><Cells><DataArray Name='connectivity'>");
    for (int k = 0; k < count; k++)
        at += sprintf(at, "%d ", k);
    (void)sprintf(at,
                  "</DataArray>" ARRAY("offsets", "%d")
                      ARRAY("types", "%d") "</Cells></Piece></UnstructuredGrid></VTKFile>",
                  count, type);
    return text;
}

/* It keeps volumes, and a cell of second order can follow it. */
static void shear(const double xi[3], double x[3]) {
    x[0] = xi[0] + 0.03 * xi[1] * xi[1] + 0.02 * xi[2] * xi[2];
    x[1] = xi[1] - 0.04 * xi[2] * xi[2];
    x[2] = xi[2];
}

static void check_cell(const char *text, double volume) {
    assert_near(mesh_volume(read_text(text)), volume, 1e-12 * volume);
    assert_string_equal(warnings, "");
}

#define CUBE(last_edges)                                                                           \
    "000 300 330 030 003 303 333 033 100 200 310 320 130 230 010 020 103 203 313 323 133 233 013 " \
    "023 001 002 301 302 " last_edges " 011 021 012 022 311 321 312 322 101 201 102 202 131 231 "  \
    "132 232 110 210 120 220 113 213 123 223 111 211 121 221 112 212 122 222"

static void the_version_decides_the_order_of_a_hexahedron(void **state) {
    static const char before[] = CUBE("031 032 331 332"), since[] = CUBE("331 332 031 032");
    check_cell(cell_text("0.1", 72, before, shear, ""), 27);
    check_cell(cell_text("2.0", 72, before, shear, ""), 27);
    check_cell(cell_text("2.1", 72, since, shear, ""), 27);
    check_cell(cell_text("2.2", 72, since, shear, ""), 27);
    dge_mesh *mesh = NULL;
    REFUSED(try_text(cell_text("1.0", 72, since, shear, ""), &mesh), DGE_ERROR_INPUT, "tangled");
}

static void stretch(const double xi[3], double x[3]) {
    x[0] = xi[0] + 0.1 * xi[0] * xi[0];
    x[1] = xi[1];
    x[2] = xi[2];
}

#define DEGREES(text) "<CellData HigherOrderDegrees='p'>" ARRAY("p", text) "</CellData>"

static void orders_may_differ_between_axes(void **state) {
    static const char quadrilateral[] = "000 300 310 010 100 200 110 210";
    check_cell(cell_text("2.2", 70, quadrilateral, stretch, DEGREES("3 1 0")), 3.9);
    check_cell(cell_text("2.2", 72,
                         "000 300 310 010 002 302 312 012 100 200 110 210 102 202 112 212 001 301 "
                         "311 011 101 201 111 211",
                         stretch, DEGREES("3 1 2")),
               7.8);
    check_cell(cell_text("2.2", 73, "000 100 010 003 103 013 001 002 101 102 011 012", shear,
                         DEGREES("1 1 3")),
               1.5);
    dge_mesh *mesh = NULL;
    REFUSED(try_text(cell_text("2.2", 70, quadrilateral, stretch, ""), &mesh),
            DGE_ERROR_UNSUPPORTED, "a Lagrange quadrilateral with 8 nodes");
    REFUSED(try_text(cell_text("2.2", 70, quadrilateral, stretch, DEGREES("2 2 0")), &mesh),
            DGE_ERROR_UNSUPPORTED, "HigherOrderDegrees");
}

static void raise_bubble(const double xi[3], double x[3]) {
    COPY(x, xi, 3);
    x[2] -= xi[0] == 2 && xi[1] == 2 && xi[2] == 0 ? 0.25 : 0;
}

static void bubbles_are_dropped_and_measured(void **state) {
    static const char tetrahedron[] = "000 600 060 006 300 330 030 003 303 033 220 202 222 022 111";
    static const char wedge[] = "000 600 060 002 602 062 300 330 030 302 332 032 001 601 061 220 "
                                "222 301 331 031 221";
    check_cell(cell_text("1.0", 69, "000 600 060 300 330 030 220", shear, ""), 18);
    check_cell(cell_text("1.0", 34, "000 600 060 300 330 030 220", shear, ""), 18);
    check_cell(cell_text("1.0", 71, tetrahedron, shear, ""), 36);
    check_cell(cell_text("1.0", 73, wedge, shear, ""), 36);
    (void)read_text(cell_text("1.0", 71, tetrahedron, raise_bubble, ""));
    assert_non_null(strstr(warnings, "deviation is 0.25, at (2, 2, -0.25)"));
    (void)read_text(cell_text("1.0", 73, wedge, raise_bubble, ""));
    assert_non_null(strstr(warnings, "deviation is 0.25, at (2, 2, -0.25)"));
}

static int order;

static void shear_unit_cell(const double xi[3], double x[3]) {
    shear((double[]){xi[0] / order, xi[1] / order, xi[2] / order}, x);
}

/* test_lattice.c holds these orders of nodes to VTK's. */
static void every_shape_is_read_at_every_order(void **state) {
    static const double volumes[] = {0.5, 1, 1.0 / 6, 1, 0.5};
    SCRATCH(pool, context);
    for (order = 2; order <= 9; order++) {
        for (int shape = 0; shape < LENGTH(volumes); shape++) {
            dgi_lattice lattice;
            OK(dgi_lattice_create(&pool, (dge_shape)shape, order, &lattice));
            char *const nodes = temporary_array(lattice.node_count, 4);
            for (int i = 0; i < 4 * lattice.node_count - 1; i++)
                nodes[i] =
                    (char)(i % 4 == 3 ? ' ' : '0' + lround(order * lattice.xi[i / 4][i % 4]));
            check_cell(cell_text("1.0", lattice.vtk_type, nodes, shear_unit_cell, ""),
                       volumes[shape]);
        }
    }
}

static double unit, corner;

/* The top is y = 3 + x (x - 1.5) (x - 3) / 10, and its parabola is flat. */
static void ripple(const double xi[3], double x[3]) {
    x[0] = corner + unit * xi[0];
    x[1] = corner + unit * xi[1] * (1 + xi[0] * (xi[0] - 1.5) * (xi[0] - 3) / 30);
    x[2] = 0;
}

static void the_deviation_is_found_between_nodes_in_any_units(void **state) {
    static const double places[][2] = {{1, 0}, {1e-9, 0}, {1e6, 0}, {1, 5e6}};
    static const char square[] = "000 300 330 030 100 200 310 320 130 230 010 020 110 210 120 220";
    for (int i = 0; i < LENGTH(places); i++) {
        unit = places[i][0];
        corner = places[i][1];
        const dge_mesh *const mesh = read_text(cell_text("1.0", 70, square, ripple, ""));
        assert_near(mesh_volume(mesh) / (unit * unit), 9, 1e-8);
        const char *const number = strstr(warnings, "deviation is ");
        assert_non_null(number);
        assert_near(strtod(number + strlen("deviation is "), NULL) / unit, 0.075 * sqrt(3), 0.011);
    }
}

static const char *warnings_of(const char *data) {
    (void)read_text(cell_text("1.0", 5, "000 100 010", stretch, data));
    return warnings;
}

#define CELL_DATA(arrays) "<CellData>" arrays "</CellData>"

static void ignored_data_warn_only_if_they_could_matter(void **state) {
    assert_non_null(
        strstr(warnings_of("<PointData>" ARRAY("Vs_km/s", "1 2 3") "</PointData>" CELL_DATA(
                   ARRAY("YoungsModulus", "1") ARRAY("quality", "1"))),
               "data 'Vs_km/s', 'YoungsModulus' look like material properties"));
    assert_non_null(strstr(warnings_of(CELL_DATA(ARRAY("MaterialIDs", "1"))),
                           "'MaterialIDs' look like regions"));
    assert_non_null(
        strstr(warnings_of(CELL_DATA(ARRAY("vtkGhostType", "1"))), "1 of its cells as ghosts"));
    assert_string_equal(warnings_of(CELL_DATA(ARRAY("MaterialIDs", "1") ARRAY("region", "1"))), "");
    assert_string_equal(warnings_of(CELL_DATA(ARRAY("vtkGhostType", "16") ARRAY("maximum", "1"))),
                        "");
}

/* clang-format off */
#define MARKED(line)                                                                               \
    "<VTKFile type='UnstructuredGrid'><UnstructuredGrid>"                                          \
    "<Piece NumberOfPoints='6' NumberOfCells='2'><Points>"                                         \
    ARRAY("Points", "0 0 0 3 0 0 3 3 0 0 3 0 1 0 0 2 0 0") "</Points><Cells>"                      \
    ARRAY("connectivity", "0 1 2 3 " line) ARRAY("offsets", "4 8") ARRAY("types", "9 68")          \
    "</Cells></Piece></UnstructuredGrid></VTKFile>"
/* clang-format on */

static void a_line_that_is_no_face_warns(void **state) {
    (void)read_text(MARKED("0 1 4 5"));
    assert_string_equal(warnings, "");
    (void)read_text(MARKED("0 2 4 5"));
    assert_non_null(strstr(warnings, "left out: 1 in all, such as number 1 at (0, 0)"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_version_decides_the_order_of_a_hexahedron),
        TEST(orders_may_differ_between_axes),
        TEST(bubbles_are_dropped_and_measured),
        TEST(every_shape_is_read_at_every_order),
        TEST(the_deviation_is_found_between_nodes_in_any_units),
        TEST(ignored_data_warn_only_if_they_could_matter),
        TEST(a_line_that_is_no_face_warns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
