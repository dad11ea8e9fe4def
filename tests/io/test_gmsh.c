/* Files that Gmsh itself writes. */
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>

#include "support/mesh_checks.h"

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

static void files_of_single_partitions_leave_out_their_ghosts(void **state) {
    run_gmsh(STRIP, "Mesh 2; Mesh.PartitionCreateGhostCells = 1; PartitionMesh 2;"
                    "Mesh.PartitionSplitMeshFiles = 1; Save \"part.msh\";");
    assert_near(mesh_volume(read_mesh("part_1.msh")) + mesh_volume(read_mesh("part_2.msh")), 8,
                1e-11);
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

static void higher_orders_are_refused_by_name(void **state) {
    run_gmsh(RING, "Physical Surface(1) = {1}; Mesh 2; SetOrder 3; Save \"cubic.msh\";");
    dge_mesh *mesh = NULL;
    REFUSED(dge_mesh_read(context, temporary_path("cubic.msh"), &mesh), DGE_ERROR_UNSUPPORTED,
            "a quadrilateral of order 3");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(all_formats_give_the_same_groups),
        TEST(parametric_nodes_are_read),
        TEST(partitions_leave_no_trace),
        TEST(files_of_single_partitions_leave_out_their_ghosts),
        TEST(curved_triangles_and_quadrilaterals_have_their_area),
        TEST(curved_prisms_and_hexahedra_have_their_volume),
        TEST(all_solid_shapes_mix_at_every_order),
        TEST(partitioned_solids_keep_their_groups),
        TEST(saving_everything_changes_nothing),
        TEST(higher_orders_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
