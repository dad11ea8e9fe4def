#include "support/check.h"

#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cjson/cJSON.h>

#include "base/pool.h"

/* What meshio finds in a file. */
static cJSON *read_back(const char *path) {
    const char *const report = temporary_path("report.json");
    const pid_t child = fork();
    if (child == 0) {
        execlp(PYTHON, PYTHON, SOURCE_DIR "/tests/io/read_vtk.py", path, report, (char *)NULL);
        _exit(127);
    }
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);

    struct stat about;
    assert_int_equal(stat(report, &about), 0);
    char *const text = temporary_array(about.st_size + 1, 1);
    FILE *const file = fopen(report, "r");
    assert_int_equal(fread(text, 1, (size_t)about.st_size, file), about.st_size);
    fclose(file);
    return cJSON_Parse(text);
}

static const double *numbers(const cJSON *grid, const char *name, int count) {
    const cJSON *const array = cJSON_GetObjectItemCaseSensitive(grid, name), *item = NULL;
    assert_int_equal(cJSON_GetArraySize(array), count);
    double *const values = temporary_array(count, sizeof(double)), *next = values;
    cJSON_ArrayForEach(item, array) {
        *next++ = item->valuedouble;
    }
    return values;
}

static const char *cell_type(const cJSON *grid, int cell) {
    return cJSON_GetStringValue(cJSON_GetArrayItem(cJSON_GetObjectItem(grid, "types"), cell));
}

static void check_row(const double *got, const double *wanted, int count) {
    for (int i = 0; i < count; i++)
        assert_near(got[i], wanted[i], 1e-10);
}

static dge_mesh *box(int dimension, dge_box_cells cells) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, dimension, (double[]){1, 2, 3}, (double[]){3, 3, 5},
                           (int64_t[]){2, 1, 2}, cells, &mesh));
    return keep(mesh);
}

static dge_snapshot *snapshot_of(dge_mesh *mesh) {
    dge_snapshot *snapshot = NULL;
    OK(dge_snapshot_create(mesh, &snapshot));
    return keep(snapshot);
}

static dge_field *field_on(dge_mesh *mesh, int degree, dge_quantity quantity) {
    dge_space *space = NULL;
    dge_field *field = NULL;
    OK(dge_space_create(mesh, DGE_FAMILY_SPECTRAL, degree, &space));
    OK(dge_field_create(keep(space), quantity, &field));
    return keep(field);
}

/* (x^2 y, y^3 + z, x z^2), with z = 0 in 2D. */
static dge_status cubic(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    const int d = *(const int *)user;
    for (int64_t i = 0; i < count * d; i += d) {
        const double x = points[i], y = points[i + 1], z = d == 3 ? points[i + 2] : 0;
        const double u[] = {x * x * y, y * y * y + z, x * z * z};
        COPY(values + i, u, d);
    }
    return DGE_OK;
}

static void check_cubic(int d, const char *type, int node_count) {
    const double lambda = 2, mu = 3;
    dge_mesh *const mesh = box(d, DGE_BOX_TENSOR);
    dge_field *const field = field_on(mesh, 3, DGE_QUANTITY_DISPLACEMENT);
    dge_model *model = NULL;
    dge_material *material = NULL;
    OK(dge_model_create(mesh, &model));
    OK(dge_material_create_lame(context, 1, lambda, mu, &material));
    OK(dge_model_set_material(keep(model), NULL, keep(material)));

    dge_snapshot *const snapshot = snapshot_of(mesh);
    OK(dge_snapshot_add_field(snapshot, NULL, field, DGE_QUANTITY_DISPLACEMENT, NULL));
    OK(dge_snapshot_add_field(snapshot, NULL, field, DGE_QUANTITY_STRESS, model));
    OK(dge_snapshot_add_field(snapshot, NULL, field_on(mesh, 1, DGE_QUANTITY_VELOCITY),
                              DGE_QUANTITY_VELOCITY, NULL));
    OK(dge_field_project(field, cubic, &d, 0));
    OK(dge_snapshot_write(snapshot, temporary_path("u.vtu"), 0.25));

    cJSON *const grid = read_back(temporary_path("u.vtu"));
    assert_string_equal(cell_type(grid, 0), type);
    assert_near(*numbers(grid, "TimeValue", 1), 0.25, 0);
    const int size = d == 3 ? 6 : 3;
    const double *const points = numbers(grid, "points", 3 * node_count);
    const double *const u = numbers(grid, "displacement", 3 * node_count);
    const double *const v = numbers(grid, "velocity", 3 * node_count);
    const double *const stress = numbers(grid, "stress", size * node_count);
    for (int i = 0; i < node_count; i++) {
        const double x = points[3 * i], y = points[3 * i + 1], z = points[3 * i + 2];
        const double pressure = lambda * (2 * x * y + 3 * y * y + 2 * x * z);
        const double xx = pressure + 4 * mu * x * y, yy = pressure + 6 * mu * y * y,
                     zz = pressure + 4 * mu * x * z, xy = mu * x * x;
        const double plane[] = {xx, yy, xy}, solid[] = {xx, yy, zz, xy, mu, mu * z * z};
        check_row(u + 3 * i, (double[]){x * x * y, y * y * y + z, x * z * z}, 3);
        check_row(v + 3 * i, (double[]){0, 0, 0}, 3);
        check_row(stress + size * i, d == 3 ? solid : plane, size);
    }
    cJSON_Delete(grid);
}

static void fields_on_quadrilaterals(void **state) {
    check_cubic(2, "VTK_LAGRANGE_QUADRILATERAL", 2 * 16);
}

static void fields_on_hexahedra(void **state) {
    check_cubic(3, "VTK_LAGRANGE_HEXAHEDRON", 4 * 64);
}

static void a_curved_cell_keeps_its_shape(void **state) {
    const double nodes[] = {0, 0, 1, 0, 0, 1, 0.5, -0.1, 0.5, 0.5, 0, 0.5, 1, 1, 1, 0.5, 0.5, 1};
    const dge_shape shapes[] = {DGE_SHAPE_TRIANGLE, DGE_SHAPE_TRIANGLE};
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, 2, 9, nodes, 2, shapes, (int64_t[]){0, 6, 12},
                       (int64_t[]){0, 1, 2, 3, 4, 5, 1, 6, 2, 7, 8, 4}, &mesh));
    OK(dge_snapshot_write(snapshot_of(keep(mesh)), temporary_path("mesh.vtu"), 0));

    cJSON *const grid = read_back(temporary_path("mesh.vtu"));
    assert_string_equal(cell_type(grid, 0), "VTK_LAGRANGE_TRIANGLE");
    assert_string_equal(cell_type(grid, 1), "triangle");
    const double *const points = numbers(grid, "points", 3 * (6 + 3));
    for (int i = 0; i < 6; i++)
        check_row(points + 3 * i, nodes + 2 * i, 2);
    cJSON_Delete(grid);
}

static void regions_and_values_follow_the_pieces(void **state) {
    const double nodes[][3] = {{0, 0, 0},     {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                               {0.5, 0.5, 1}, {3, 0, 0}, {4, 0, 0}, {3, 1, 0},
                               {3, 0, 1},     {4, 0, 1}, {3, 1, 1}, {1.5, 0.5, 1}};
    const dge_shape shapes[] = {DGE_SHAPE_PYRAMID, DGE_SHAPE_PRISM, DGE_SHAPE_TETRAHEDRON};
    const char *const name = "a <b> & \"\xc3\xa9\"";
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, 3, 12, nodes[0], 3, shapes, (int64_t[]){0, 5, 11, 15},
                       (int64_t[]){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1, 2, 4, 11}, &mesh));
    OK(dge_mesh_add_group(keep(mesh), DGE_GROUP_REGION, "gr\xe8s", 7, 2, (int64_t[]){0, 1}));
    OK(dge_mesh_add_group(mesh, DGE_GROUP_REGION, "</lens>", 0, 1, (int64_t[]){1}));
    dge_snapshot *const snapshot = snapshot_of(mesh);
    OK(dge_snapshot_set_cell_values(snapshot, name, (double[]){1, 1, 1}));
    OK(dge_snapshot_set_cell_values(snapshot, name, (double[]){0.5, 1.5, 2.5}));
    OK(dge_snapshot_write(snapshot, temporary_path("mesh.vtu"), 0));

    cJSON *const grid = read_back(temporary_path("mesh.vtu"));
    const char *const types[] = {"tetra", "tetra", "VTK_LAGRANGE_WEDGE", "tetra"};
    for (int i = 0; i < LENGTH(types); i++)
        assert_string_equal(cell_type(grid, i), types[i]);
    check_row(numbers(grid, name, 4), (double[]){0.5, 0.5, 1.5, 2.5}, 4);
    check_row(numbers(grid, "region", 4), (double[]){7, 7, -2, 0}, 4);
    assert_near(*numbers(grid, "region:gr\xc3\xa8s", 1), 7, 0);
    assert_near(*numbers(grid, "region:</lens>", 1), -2, 0);
    cJSON_Delete(grid);
}

/* The first name is also an attribute of the point data. */
static void the_names_of_fields_stay_text(void **state) {
    static const char *const names[] = {"\"><Piece a='", "&amp; ]]> <!--", "%s%n `x` ../\xc3\xa9"};
    dge_mesh *const mesh = box(2, DGE_BOX_TENSOR);
    dge_snapshot *const snapshot = snapshot_of(mesh);
    const dge_quantity u = DGE_QUANTITY_DISPLACEMENT;
    dge_field *field = NULL;
    for (int i = 0; i < LENGTH(names); i++) {
        field = field_on(mesh, 1, u);
        for (int64_t k = 0; k < dge_field_size(field); k++)
            dge_field_coefficients(field)[k] = i + 1;
        char name[40];
        (void)snprintf(name, sizeof name, "%s", names[i]);
        OK(dge_snapshot_add_field(snapshot, name, field, u, NULL));
        name[0] = '\0'; /* it was copied */
    }
    static const char *const bad[] = {"", "a\nb", "gr\xe8s", "\x1b[0m"};
    for (int i = 0; i < LENGTH(bad); i++)
        REFUSED(dge_snapshot_add_field(snapshot, bad[i], field, u, NULL), DGE_ERROR_INPUT, "UTF-8");
    REFUSED(dge_snapshot_add_field(snapshot, names[0], field, DGE_QUANTITY_STRAIN, NULL),
            DGE_ERROR_INPUT, "already");
    OK(dge_snapshot_write(snapshot, temporary_path("u.vtu"), 0));
    cJSON *const grid = read_back(temporary_path("u.vtu"));
    for (int i = 0; i < LENGTH(names); i++)
        check_row(numbers(grid, names[i], 3 * 8), (double[]){i + 1, i + 1, 0}, 3);
    assert_null(cJSON_GetObjectItem(grid, "displacement"));
    cJSON_Delete(grid);
}

static void a_series_lists_each_file_once_relative_to_itself(void **state) {
    dge_snapshot *const snapshot = snapshot_of(box(2, DGE_BOX_SIMPLEX));
    assert_int_equal(mkdir(temporary_path("out"), 0700), 0);
    assert_int_equal(mkdir(temporary_path("out & <in>"), 0700), 0);
    OK(dge_snapshot_write(snapshot, temporary_path("out/a.vtu"), 9));
    OK(dge_snapshot_write(snapshot, temporary_path("out/../out/a.vtu"), 0.1));
    REFUSED(dge_snapshot_write(snapshot, temporary_path("no/c.vtu"), 1), DGE_ERROR_FILE,
            "no/c.vtu");
    assert_int_equal(chdir(temporary_path("out & <in>")), 0);
    OK(dge_snapshot_write(snapshot, "b.vtu", 0.2));
    assert_int_equal(chdir(SOURCE_DIR), 0);
    REFUSED(dge_snapshot_write_series(snapshot, temporary_path("out/a.vtu")), DGE_ERROR_INPUT,
            "overwrite");
    OK(dge_snapshot_write_series(snapshot, temporary_path("out/all.pvd")));

    cJSON *const series = read_back(temporary_path("out/all.pvd"));
    const char *const wanted[][2] = {{"a.vtu", "0.1"}, {"../out & <in>/b.vtu", "0.2"}};
    assert_int_equal(cJSON_GetArraySize(series), 2);
    for (int i = 0; i < 2; i++) {
        const cJSON *const entry = cJSON_GetArrayItem(series, i);
        assert_string_equal(cJSON_GetObjectItem(entry, "file")->valuestring, wanted[i][0]);
        assert_string_equal(cJSON_GetObjectItem(entry, "timestep")->valuestring, wanted[i][1]);
    }
    cJSON_Delete(series);
}

static void writing_holds_far_less_than_the_file(void **state) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){1, 1}, (int64_t[]){20, 20},
                           DGE_BOX_TENSOR, &mesh));
    dge_snapshot *const snapshot = snapshot_of(keep(mesh));
    OK(dge_snapshot_add_field(snapshot, NULL, field_on(mesh, 8, DGE_QUANTITY_DISPLACEMENT),
                              DGE_QUANTITY_STRAIN, NULL));
    const int64_t before = dge_context_peak_bytes(context);
    OK(dge_snapshot_write(snapshot, temporary_path("u.vtu"), 0));
    struct stat file;
    assert_int_equal(stat(temporary_path("u.vtu"), &file), 0);
    assert_below(dge_context_peak_bytes(context) - before, 0.05 * file.st_size);
}

static void bad_input_is_refused(void **state) {
    dge_mesh *const mesh = box(2, DGE_BOX_TENSOR);
    dge_snapshot *const snapshot = snapshot_of(mesh);
    const dge_quantity u = DGE_QUANTITY_DISPLACEMENT;
    dge_field *const field = field_on(mesh, 1, u);
    const double values[] = {1, 2};
    OK(dge_snapshot_add_field(snapshot, NULL, field, u, NULL));
    REFUSED(dge_snapshot_add_field(snapshot, NULL, field, u, NULL), DGE_ERROR_INPUT, "already");
    REFUSED(dge_snapshot_add_field(snapshot, NULL, field, DGE_QUANTITY_STRESS, NULL),
            DGE_ERROR_INPUT, "model");
    REFUSED(dge_snapshot_add_field(snapshot_of(box(2, DGE_BOX_TENSOR)), NULL, field, u, NULL),
            DGE_ERROR_INPUT, "another mesh");
    REFUSED(dge_snapshot_add_field(snapshot, NULL, NULL, u, NULL), DGE_ERROR_INPUT, "NULL");
    REFUSED(dge_snapshot_set_cell_values(snapshot, "", values), DGE_ERROR_INPUT, "name");
    REFUSED(dge_snapshot_set_cell_values(snapshot, "a\n", values), DGE_ERROR_INPUT, "control");
    REFUSED(dge_snapshot_set_cell_values(snapshot, "region", values), DGE_ERROR_INPUT, "regions");
    REFUSED(dge_snapshot_write(snapshot, temporary_path("u.vtu"), NAN), DGE_ERROR_INPUT, "finite");
    REFUSED(dge_snapshot_add_to_series(snapshot, "", 0), DGE_ERROR_INPUT, "name a file");
    REFUSED(dge_snapshot_add_to_series(snapshot, "./", 0), DGE_ERROR_INPUT, "name a file");
    REFUSED(dge_snapshot_write(NULL, temporary_path("u.vtu"), 0), DGE_ERROR_INPUT, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(fields_on_quadrilaterals),
        TEST(fields_on_hexahedra),
        TEST(a_curved_cell_keeps_its_shape),
        TEST(regions_and_values_follow_the_pieces),
        TEST(the_names_of_fields_stay_text),
        TEST(a_series_lists_each_file_once_relative_to_itself),
        TEST(writing_holds_far_less_than_the_file),
        TEST(bad_input_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
