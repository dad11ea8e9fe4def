/* Files that Gmsh itself writes. */
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>

#include "support/mesh_checks.h"
#include "support/periodic.h"

extern char **environ;

/* The script meshes and saves for itself, in the test's folder. */
static void run_gmsh(const char *geometry, const char *commands) {
    const char *const path = temporary_path("model.geo");
    FILE *const file = fopen(path, "w");
    assert_non_null(file);
    assert_true(fprintf(file, "%s\n%s\n", geometry, commands) > 0);
    assert_int_equal(fclose(file), 0);
    char *const arguments[] = {"gmsh", (char *)path, "-v", "1", "-parse_and_exit", NULL};
    pid_t child = 0;
    int status = -1;
    assert_int_equal(posix_spawnp(&child, "gmsh", NULL, NULL, arguments, environ), 0);
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static dge_mesh *read_mesh(const char *name) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_read(context, temporary_path(name), &mesh));
    check_topology(keep(mesh));
    return mesh;
}

static const char *const FORMATS[] = {"a22.msh", "a40.msh", "a41.msh", "b22.msh", "b41.msh"};

#define SAVE_ALL_FORMATS                                                                           \
    "Mesh.MshFileVersion = 2.2; Save \"a22.msh\"; Mesh.MshFileVersion = 4.0; Save \"a40.msh\";"    \
    "Mesh.MshFileVersion = 4.1; Save \"a41.msh\"; Mesh.Binary = 1; Save \"b41.msh\";"              \
    "Mesh.MshFileVersion = 2.2; Save \"b22.msh\";"

/* Lying at z = 5: 6 x 4 squares on [0, 3] x [0, 2], and clockwise triangles on [3, 4] x [0, 2].
 * Regions and boundaries share their tags, as they may. */
static const char STRIP[] =
    "Point(1) = {0, 0, 5}; Point(2) = {3, 0, 5}; Point(3) = {4, 0, 5, 0.4};"
    "Point(4) = {4, 2, 5, 0.4}; Point(5) = {3, 2, 5}; Point(6) = {0, 2, 5}; Point(7) = {9, 9, 9};"
    "For i In {1:6}\n Line(i) = {i, i % 6 + 1};\n EndFor\n Line(7) = {2, 5};"
    "Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};"
    "Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};"
    "Transfinite Curve{1, 5} = 7; Transfinite Curve{6, 7} = 5;"
    "Transfinite Surface{1}; Recombine Surface{1};"
    "Physical Surface(\"hard rock\", 1) = {1}; Physical Surface(2) = {2};"
    "Physical Surface(\"all\", 3) = {1, 2}; Physical Point(\"stray\", 1) = {7};"
    "Physical Curve(\"top\", 1) = {-4, 5}; Physical Curve(\"fault\", 2) = {7};"
    "Physical Curve(\"outline\", 3) = {1:6};";

static void check_strips(void) {
    for (int i = 0; i < LENGTH(FORMATS); i++) {
        const dge_mesh *const mesh = read_mesh(FORMATS[i]);
        assert_int_equal(mesh->dimension, 2);
        assert_int_equal(count_shape(mesh, DGE_SHAPE_QUADRILATERAL), 24);
        assert_near(mesh_volume(mesh), 8, 1e-11);
        assert_int_equal(dge_mesh_group_count(mesh, DGE_GROUP_REGION), 3);
        assert_int_equal(dge_mesh_group_count(mesh, DGE_GROUP_BOUNDARY), 3);
        assert_near(group_measure(mesh, DGE_GROUP_REGION, "hard rock"), 6, 1e-11);
        assert_near(group_measure(mesh, DGE_GROUP_REGION, "2"), 2, 1e-11);
        assert_near(group_measure(mesh, DGE_GROUP_REGION, "all"), 8, 1e-11);
        assert_near(group_measure(mesh, DGE_GROUP_BOUNDARY, "top"), 4, 1e-11);
        assert_near(group_measure(mesh, DGE_GROUP_BOUNDARY, "fault"), 2, 1e-11);
        assert_near(group_measure(mesh, DGE_GROUP_BOUNDARY, "outline"), 12, 1e-11);
        assert_true(mesh->faces[group_of(mesh, DGE_GROUP_BOUNDARY, "fault")->members[0]].cells[1] >=
                    0);
    }
    assert_string_equal(warnings, "");
}

static void all_formats_give_the_same_groups(void **state) {
    run_gmsh(STRIP, "Mesh 2;" SAVE_ALL_FORMATS);
    check_strips();
}

static void parametric_nodes_are_read(void **state) {
    run_gmsh(STRIP, "Mesh 2; SetOrder 2; Mesh.SaveParametric = 1;" SAVE_ALL_FORMATS);
    check_strips();
}

static void partitions_leave_no_trace(void **state) {
    run_gmsh(STRIP,
             "Mesh 2; Mesh.PartitionCreateGhostCells = 1; PartitionMesh 3;" SAVE_ALL_FORMATS);
    check_strips();
}

static void files_of_single_partitions_warn_and_leave_out_their_ghosts(void **state) {
    run_gmsh(STRIP, "Mesh 2; Mesh.PartitionCreateGhostCells = 1; PartitionMesh 2;"
                    "Mesh.PartitionSplitMeshFiles = 1; Save \"part.msh\";"
                    "Mesh.MshFileVersion = 2.2; Save \"old.msh\";");
    assert_near(mesh_volume(read_mesh("part_1.msh")) + mesh_volume(read_mesh("part_2.msh")), 8,
                1e-11);
    assert_non_null(strstr(warnings, "part_1.msh: the file holds only partition 1 of"));
    assert_non_null(strstr(warnings, "part_2.msh: the file holds only partition 2 of"));
    (void)read_mesh("old_2.msh");
    assert_non_null(strstr(warnings, "old_2.msh: the file holds only partition 2 of"));
}

/* Two quarters of a ring between radii 1 and 2, with 4 cells along each arc. */
#define RING                                                                                       \
    "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {0, 2, 0};"      \
    "Point(5) = {0, 1, 0}; Point(6) = {-1, 0, 0}; Point(7) = {-2, 0, 0};"                          \
    "Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};"            \
    "Circle(5) = {4, 1, 7}; Line(6) = {7, 6}; Circle(7) = {6, 1, 5};"                              \
    "Curve Loop(1) = {1:4}; Plane Surface(1) = {1};"                                               \
    "Curve Loop(2) = {3, -7, -6, -5}; Plane Surface(2) = {2};"                                     \
    "Transfinite Curve{2, 4, 5, 7} = 5; Transfinite Curve{1, 3, 6} = 3;"                           \
    "Transfinite Surface{1, 2}; Recombine Surface{1};"

/* Each arc is a parabola, which adds two thirds of chord times height to a triangle. */
static double ring_area(void) {
    const double half = DGI_PI / 16;
    return (4 - 1) * 8 * (sin(half) * cos(half) + 4.0 / 3 * sin(half) * (1 - cos(half)));
}

static void save_all_orders(const char *meshed) {
    run_gmsh(meshed, "Save \"first.msh\"; SetOrder 2; Save \"complete.msh\";");
    run_gmsh(meshed, "Mesh.SecondOrderIncomplete = 1; SetOrder 2; Save \"serendipity.msh\";");
}

static void check_rings(double height) {
    assert_near(mesh_volume(read_mesh("first.msh")), height * 12 * sin(DGI_PI / 8), 1e-7);
    const char *const names[] = {"complete.msh", "serendipity.msh"};
    for (int i = 0; i < LENGTH(names); i++) {
        const dge_mesh *const mesh = read_mesh(names[i]);
        assert_near(mesh_volume(mesh), height * ring_area(), 1e-7);
        dge_mesh *fine = NULL;
        OK(dge_mesh_refine(mesh, 1, &fine));
        assert_near(mesh_volume(keep(fine)), mesh_volume(mesh), 1e-12);
    }
    assert_string_equal(warnings, "");
}

static void curved_triangles_and_quadrilaterals_have_their_area(void **state) {
    save_all_orders(RING "Mesh 2;");
    check_rings(1);
}

static void curved_prisms_and_hexahedra_have_their_volume(void **state) {
    save_all_orders(RING "Extrude {0, 0, 3} {Surface{1, 2}; Layers{2}; Recombine;} Mesh 3;");
    check_rings(3);
}

/* Hexahedra and prisms on [0, 2] x [0, 1] x [0, 1], under tetrahedra and pyramids up to z = 2. */
static const char TOWER[] =
    "Point(1) = {0, 0, 0}; Extrude {0, 1, 0} {Point{1}; Layers{2};}"
    "a[] = Extrude {1, 0, 0} {Curve{1}; Layers{2}; Recombine;};"
    "b[] = Extrude {1, 0, 0} {Curve{a[0]}; Layers{2};};"
    "c[] = Extrude {0, 0, 1} {Surface{a[1], b[1]}; Layers{2}; Recombine;};"
    "d[] = Extrude {0, 0, 1} {Surface{c[0], c[6]};};"
    "Physical Volume(\"low\", 1) = {c[1], c[7]}; Physical Volume(\"high\", 2) = {d[1], d[7]};"
    "Physical Surface(\"base\", 1) = {a[1], b[1]}; Physical Surface(\"roof\", 2) = {d[0], d[6]};"
    "Mesh.MeshSizeMax = 0.6; Mesh 3;";

static void check_tower(const dge_mesh *mesh) {
    assert_near(group_measure(mesh, DGE_GROUP_REGION, "low"), 2, 1e-10);
    assert_near(group_measure(mesh, DGE_GROUP_REGION, "high"), 2, 1e-10);
    assert_near(group_measure(mesh, DGE_GROUP_BOUNDARY, "base"), 2, 1e-10);
    assert_near(group_measure(mesh, DGE_GROUP_BOUNDARY, "roof"), 2, 1e-10);
    assert_string_equal(warnings, "");
}

/* A node order that differed from Gmsh's would bend these straight cells. */
static void all_solid_shapes_mix_at_every_order(void **state) {
    save_all_orders(TOWER);
    const char *const names[] = {"first.msh", "complete.msh", "serendipity.msh"};
    for (int i = 0; i < LENGTH(names); i++) {
        const dge_mesh *const mesh = read_mesh(names[i]);
        assert_int_equal(count_shape(mesh, DGE_SHAPE_HEXAHEDRON), 8);
        assert_int_equal(count_shape(mesh, DGE_SHAPE_PRISM), 16);
        assert_int_equal(count_shape(mesh, DGE_SHAPE_PYRAMID), 4);
        check_tower(mesh);
        for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
            dgi_map map;
            dgi_map_load(mesh, cell, &map);
            assert_false(dgi_map_is_curved(&map));
        }
        dge_mesh *fine = NULL;
        OK(dge_mesh_refine(mesh, 1, &fine));
        check_tower(keep(fine));
        assert_int_equal(count_boundary_faces(fine), 4 * count_boundary_faces(mesh));
    }
}

static void partitioned_solids_keep_their_groups(void **state) {
    run_gmsh(TOWER, "PartitionMesh 4;" SAVE_ALL_FORMATS);
    for (int i = 0; i < LENGTH(FORMATS); i++)
        check_tower(read_mesh(FORMATS[i]));
}

static void saving_everything_changes_nothing(void **state) {
    run_gmsh(TOWER, "Mesh.SaveAll = 1; Save \"all.msh\";");
    check_tower(read_mesh("all.msh"));
}

/* Saves orders 3 to `highest`, complete as c3.msh and so on, and incomplete as i3.msh. */
static void save_high_orders(const char *meshed, int highest) {
    for (int incomplete = 0; incomplete < 2; incomplete++) {
        char commands[200];
        (void)snprintf(commands, sizeof commands,
                       "Mesh.SecondOrderIncomplete = %d;"
                       "For p In {3:%d}\n SetOrder p; Save Sprintf(\"%c%%g.msh\", p);\n EndFor",
                       incomplete, highest, "ci"[incomplete]);
        run_gmsh(meshed, commands);
    }
}

static const char *name_of(bool complete, int order) {
    static char name[32];
    (void)snprintf(name, sizeof name, "%c%d.msh", complete ? 'c' : 'i', order);
    return name;
}

/* Returns the largest deviation that the warnings give, and forgets them. */
static double take_deviation(void) {
    const char *const text = strstr(warnings, "deviation is ");
    assert_non_null(text);
    const double deviation = strtod(text + strlen("deviation is "), NULL);
    warnings[0] = '\0';
    return deviation;
}

/* The parabolas through eight arcs stay (1 - cos(pi / 8))^2 / 8 inside the unit circle. Gmsh's
 * cubic lies between the two. */
static void a_disc_of_any_order_loses_what_the_warning_says(void **state) {
    save_high_orders("Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0};"
                     "Point(4) = {-1, 0, 0}; Point(5) = {0, -1, 0}; Line(5) = {2, 4};"
                     "For i In {1:4}\n Circle(i) = {i + 1, 1, i % 4 + 2};\n EndFor\n"
                     "Curve Loop(1) = {1, 2, -5}; Plane Surface(1) = {1};"
                     "Curve Loop(2) = {3, 4, 5}; Plane Surface(2) = {2}; Recombine Surface{2};"
                     "Transfinite Curve{1:4} = 3; Transfinite Curve{5} = 5;"
                     "Physical Surface(1) = {1, 2}; Physical Curve(\"rim\") = {1:4};"
                     "Mesh 2; Mesh.Binary = 1;",
                     10);
    const double half = DGI_PI / 8, height = 1 - cos(half), gap = height * height / 8;
    const double area = 8 * sin(half) * (cos(half) + 4 * height / 3);
    for (int i = 0; i < 16; i++) {
        const int order = 3 + i / 2;
        const dge_mesh *const mesh = read_mesh(name_of(i % 2, order));
        assert_true(
            count_shape(mesh, DGE_SHAPE_TRIANGLE) * count_shape(mesh, DGE_SHAPE_QUADRILATERAL) > 0);
        assert_int_equal(group_of(mesh, DGE_GROUP_BOUNDARY, "rim")->count, 8);
        assert_near(mesh_volume(mesh), area, order == 3 ? DGI_PI * gap : order == 5 ? 1e-5 : 1e-7);
        assert_near(take_deviation(), gap, order == 3 ? 0.5 * gap : 0.05 * gap);
    }
}

static void a_ball_has_its_volume_within_the_deviation(void **state) {
    run_gmsh("SetFactory(\"OpenCASCADE\"); Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMin = 0.6;",
             "Mesh 3; SetOrder 4; Save \"ball.msh\";");
    const double loss = 4 * DGI_PI / 3 - mesh_volume(read_mesh("ball.msh"));
    const double deviation = take_deviation();
    assert_below(deviation, 0.01);
    assert_between(loss, 0, 4 * DGI_PI * deviation);
}

/* It keeps volumes, and turns straight cells into ones of exactly second order. */
static void shear(double x[3]) {
    x[0] += 0.05 * x[1] * x[1] + 0.03 * x[2] * x[2];
    x[1] += 0.04 * x[2] * x[2];
}

/* From a text file of format 2. */
static dge_mesh *read_sheared(const char *name) {
    FILE *const in = fopen(temporary_path(name), "r");
    FILE *const out = fopen(temporary_path("sheared.msh"), "w");
    assert_true(in != NULL && out != NULL);
    bool in_nodes = false;
    for (char line[8192]; fgets(line, sizeof line, in) != NULL;) {
        char *rest = strchr(line, ' ');
        in_nodes = line[0] == '$' ? strcmp(line, "$Nodes\n") == 0 : in_nodes;
        if (in_nodes && rest != NULL) {
            double x[3];
            for (int i = 0; i < 3; i++)
                x[i] = strtod(rest, &rest);
            shear(x);
            (void)snprintf(strchr(line, ' '), 100, " %.17g %.17g %.17g\n", x[0], x[1], x[2]);
        }
        assert_true(fputs(line, out) >= 0);
    }
    assert_true(fclose(in) == 0 && fclose(out) == 0);
    return read_mesh("sheared.msh");
}

/* A node out of its place would lie off the sheared sides, and be warned of. */
static void solids_of_high_order_have_gmshs_order_of_nodes(void **state) {
    char meshed[sizeof TOWER + 60];
    (void)snprintf(meshed, sizeof meshed, "%s Mesh.MshFileVersion = 2.2; Save \"first.msh\";",
                   TOWER);
    save_high_orders(meshed, 5);
    const dge_mesh *const straight = read_mesh("first.msh");
    for (int i = 0; i < 6; i++) {
        const dge_mesh *const mesh = read_sheared(name_of(i % 2, 3 + i / 2));
        assert_string_equal(warnings, "");
        assert_int_equal(mesh->face_count, straight->face_count);
        assert_near(group_measure(mesh, DGE_GROUP_REGION, "low"), 2, 1e-10);
        assert_near(group_measure(mesh, DGE_GROUP_BOUNDARY, "roof"), 2, 1e-10);
        for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
            dgi_map maps[2];
            double x[2][3];
            dgi_map_load(straight, cell, maps);
            dgi_map_load(mesh, cell, maps + 1);
            for (int k = 0; k < 2; k++)
                dgi_map_evaluate(maps + k, (double[]){0.2, 0.3, 0.4}, x[k], NULL);
            shear(x[0]);
            assert_below(dgi_distance3(x[0], x[1]), 1e-10);
        }
    }
}

static void use(dge_mesh *mesh) {
    dge_model *model = NULL;
    OK(dge_model_create(mesh, &model));
    dge_model_destroy(model);
}

/* The strip's right side is an image of its left one. */
#define PERIODIC_STRIP                                                                             \
    "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 4, 3}; Mesh.MeshSizeMax = 1;"           \
    "Periodic Curve{2} = {4} Translate{4, 0, 0};"

static void check_one_period(void) {
    assert_non_null(strstr(warnings, "the sides through (0, "));
    assert_non_null(strstr(warnings, ") and (4, "));
    assert_string_equal(strchr(warnings, '\n'), "\n");
    warnings[0] = '\0';
}

static void periodic_sides_warn_once_at_first_use(void **state) {
    run_gmsh(PERIODIC_STRIP, "Mesh 2;" SAVE_ALL_FORMATS);
    for (int i = 0; i < LENGTH(FORMATS); i++) {
        dge_mesh *const mesh = read_mesh(FORMATS[i]);
        assert_string_equal(warnings, "");
        use(mesh);
        use(mesh);
        check_one_period();
    }
    dge_mesh *mesh = read_mesh("a41.msh");
    OK(dge_mesh_refine(mesh, 1, &mesh));
    OK(dge_mesh_refine(keep(mesh), 0, &mesh));
    OK(dge_mesh_adapt(keep(mesh), temporary_array(mesh->cell_count, 1), &mesh));
    OK(dge_mesh_glue(keep(mesh), 0, &mesh));
    OK(dge_mesh_agglomerate(keep(mesh), 4, &mesh));
    use(keep(mesh));
    check_one_period();
}

static void each_periodic_direction_warns_until_it_is_tied(void **state) {
    run_gmsh("SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 2, 3}; Mesh.MeshSizeMin = 2;"
             "Periodic Surface{2} = {1} Translate{1, 0, 0};"
             "Periodic Surface{4} = {3} Translate{0, 2, 0};",
             "Mesh 3; Save \"box.msh\";");
    for (int axes = 0; axes <= DGE_AXIS_X + DGE_AXIS_Y; axes++) {
        dge_mesh *const mesh = read_mesh("box.msh");
        warnings[0] = '\0';
        use(axes > 0 ? tie(mesh, axes) : mesh);
        assert_int_equal(strstr(warnings, "periodic: [x]") == NULL, axes % 2);
        assert_int_equal(strstr(warnings, "periodic: [y]") == NULL, axes / 2);
    }
    assert_string_equal(warnings, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(all_formats_give_the_same_groups),
        TEST(parametric_nodes_are_read),
        TEST(partitions_leave_no_trace),
        TEST(files_of_single_partitions_warn_and_leave_out_their_ghosts),
        TEST(curved_triangles_and_quadrilaterals_have_their_area),
        TEST(curved_prisms_and_hexahedra_have_their_volume),
        TEST(all_solid_shapes_mix_at_every_order),
        TEST(partitioned_solids_keep_their_groups),
        TEST(saving_everything_changes_nothing),
        TEST(a_disc_of_any_order_loses_what_the_warning_says),
        TEST(a_ball_has_its_volume_within_the_deviation),
        TEST(solids_of_high_order_have_gmshs_order_of_nodes),
        TEST(periodic_sides_warn_once_at_first_use),
        TEST(each_periodic_direction_warns_until_it_is_tied),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
