#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "mesh/polytopes/agglomerate.h"
#include "support/driver.h"
#include "support/mesh_checks.h"
#include "support/meshes.h"
#include "support/polytopes.h"

static dge_mesh *read_mesh(const char *name) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_read(context, temporary_path(name), &mesh));
    return keep(mesh);
}

static void check_same(const dge_mesh *got, const dge_mesh *wanted) {
    assert_int_equal(got->cell_count, wanted->cell_count);
    assert_int_equal(got->face_count, wanted->face_count);
    assert_memory_equal(got->shapes, wanted->shapes, (size_t)got->cell_count * sizeof *got->shapes);
    assert_memory_equal(got->nodes, wanted->nodes, (size_t)got->node_count * sizeof *got->nodes);
    assert_memory_equal(got->cell_nodes.items, wanted->cell_nodes.items,
                        (size_t)got->cell_nodes.offsets[got->cell_count] * sizeof(int64_t));
    for (int kind = 0; kind < 2; kind++) {
        assert_int_equal(got->group_counts[kind], wanted->group_counts[kind]);
        for (int64_t g = 0; g < got->group_counts[kind]; g++) {
            const dgi_group *const a = got->groups[kind] + g, *const b = wanted->groups[kind] + g;
            assert_string_equal(a->name, b->name);
            assert_int_equal(a->tag, b->tag);
            assert_int_equal(a->count, b->count);
            assert_memory_equal(a->members, b->members, (size_t)a->count * sizeof *a->members);
        }
    }
}

static void meshes_read_back_with_their_groups(void **state) {
    (void)state;
    for (int d = 2; d <= 3; d++) {
        dge_mesh *const meshes[] = {unit_box(d, 3, DGE_BOX_SIMPLEX), scrambled_box(d, 3, CURVED, 1),
                                    unit_voronoi(d, 30, 1, 2),
                                    agglomerate(scrambled_box(d, 3, CURVED, 2), 4),
                                    agglomerate(agglomerate(unit_box(d, 4, DGE_BOX_TENSOR), 9), 4)};
        for (int i = 0; i < LENGTH(meshes); i++) {
            OK(dge_mesh_add_group(meshes[i], DGE_GROUP_REGION, "<a & \"b\">", 0, 2,
                                  (int64_t[]){0, 2}));
            OK(dge_mesh_add_group(meshes[i], DGE_GROUP_REGION, NULL, 8, 2, (int64_t[]){2, 3}));
            OK(dge_mesh_add_group(meshes[i], DGE_GROUP_REGION, "empty", 2, 0, NULL));
            OK(dge_mesh_add_group(meshes[i], DGE_GROUP_BOUNDARY, "some", 0, 3,
                                  (int64_t[]){0, 1, 4}));
            OK(dge_mesh_write(meshes[i], temporary_path("mesh")));
            check_same(read_mesh("mesh"), meshes[i]);
        }
    }
}

/* Each shape at each order that VTK has, apart from each other, and bent if it can be. */
static dge_mesh *every_shape(int d) {
    double nodes[3 * 160];
    dge_shape shapes[12];
    int64_t offsets[13] = {0}, items[160], cells = 0, count = 0;
    for (dge_shape shape = DGE_SHAPE_TRIANGLE; shape <= DGE_SHAPE_PYRAMID; shape++) {
        const dgi_reference *const reference = dgi_reference_of(shape);
        for (int size = 3; size <= reference->node_count && reference->dimension == d; size++) {
            if (size != reference->corner_count &&
                size != reference->corner_count + reference->edge_count &&
                (size != reference->node_count || shape == DGE_SHAPE_PYRAMID))
                continue;
            for (int k = 0; k < size; k++, count++) {
                const uint8_t *const at = reference->halves[k];
                for (int i = 0; i < d; i++)
                    nodes[d * count + i] =
                        at[i] + (i == 0 ? 4.0 * cells + at[1] * at[1] / 16.0 : 0);
                items[count] = count;
            }
            shapes[cells++] = shape;
            offsets[cells] = count;
        }
    }
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, d, count, nodes, cells, shapes, offsets, items, &mesh));
    return keep(mesh);
}

/* A pentagon and two triangles; or two pyramids on one base and a tetrahedron, as polyhedra. */
static dge_mesh *few_polytopes(int d) {
    dge_mesh *mesh = NULL;
    const dge_shape shapes[] = {DGE_SHAPE_POLYGON, DGE_SHAPE_TRIANGLE, DGE_SHAPE_POLYGON};
    if (d == 2)
        OK(dge_mesh_create(context, 2, 7, (double[]){0, 0, 2, 0, 2, 2, 1, 1, 0, 2, 3, 1, 3, 3}, 3,
                           shapes, (int64_t[]){0, 5, 8, 11},
                           (int64_t[]){0, 1, 2, 3, 4, 1, 5, 2, 2, 5, 6}, &mesh));
    else
        OK(dge_mesh_create_polyhedra(
            context, 7, (double[]){0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2, 0, 1, 1, 2, 1, 1, -2, 1, -1, 2},
            3, (int64_t[]){0, 5, 10, 14},
            (int64_t[]){0, 4, 7, 10, 13, 16, 20, 23, 26, 29, 32, 35, 38, 41, 44},
            (int64_t[]){0, 1, 2, 3, 0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4, 0, 1, 2, 3, 0, 1,
                        5, 1, 2, 5, 2, 3, 5, 3, 0, 5, 0, 1, 4, 0, 1, 6, 1, 4, 6, 4, 0, 6},
            &mesh));
    return keep(mesh);
}

/* The files in meshes/ are those that release 1.0 wrote. They stay for good: if one fails here, a
 * change has broken the meshes that users hold. */
static void files_of_the_first_release_are_read(void **state) {
    (void)state;
    static const char *const names[] = {"shapes-2d", "shapes-3d", "polygons", "polyhedra",
                                        "agglomerates"};
    dge_mesh *meshes[] = {every_shape(2), every_shape(3), few_polytopes(2), few_polytopes(3), NULL};
    OK(dgi_mesh_merge(unit_box(2, 2, DGE_BOX_SIMPLEX), 3, (int64_t[]){0, 0, 1, 1, 2, 2, 1, 1},
                      &meshes[4]));
    keep(meshes[4]);
    for (int i = 0; i < LENGTH(meshes); i++) {
        int64_t face = 0;
        OK(dge_mesh_find_face(meshes[i], meshes[i]->dimension, (int64_t[]){0, 1, i == 1 ? 2 : 4},
                              &face));
        OK(dge_mesh_add_group(meshes[i], DGE_GROUP_BOUNDARY, "<base>", 0, 1, &face));
        OK(dge_mesh_add_group(meshes[i], DGE_GROUP_BOUNDARY, NULL, 9, 1, &face));
        OK(dge_mesh_add_group(meshes[i], DGE_GROUP_REGION, "gr\xc3\xa8s", 4, 2, (int64_t[]){0, 1}));
        OK(dge_mesh_add_group(meshes[i], DGE_GROUP_REGION, "a lens", 0, 1, (int64_t[]){1}));
        char path[4096];
        (void)snprintf(path, sizeof path, SOURCE_DIR "/tests/io/meshes/%s.vtu", names[i]);
        dge_mesh *mesh = NULL;
        OK(dge_mesh_read(context, path, &mesh));
        check_same(keep(mesh), meshes[i]);
    }
}

static void files_of_meshio_are_read(void **state) {
    (void)state;
    const dge_mesh *const curved = scrambled_box(3, 9, CURVED, 1);
    OK(dge_mesh_write(curved, temporary_path("curved.vtu")));
    const char *const in = temporary_path("curved.vtu"), *const out = temporary_path("m");
    const pid_t child = fork();
    if (child == 0) {
        execlp(PYTHON, PYTHON, SOURCE_DIR "/tests/io/write_vtu.py", in, out, (char *)NULL);
        _exit(127);
    }
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    check_same(read_mesh("magain.vtu"), curved);
    static const char *const names[] = {"m0.vtu", "m1.vtu", "m2.vtu", "m3.vtu"};
    for (int i = 0; i < LENGTH(names); i++) {
        const dge_mesh *const mesh = read_mesh(names[i]);
        assert_int_equal(mesh->cell_count, 4);
        assert_near(integrate_monomial(mesh, (int[]){0, 0, 0}), 2 + 0.5 + 0.875, 1e-14);
        assert_near(boundary_measure(mesh, "7"), 2, 1e-14);
        assert_int_equal(group_of(mesh, DGE_GROUP_REGION, "1")->count, 2);
        assert_int_equal(mesh->group_counts[DGE_GROUP_REGION], 2);
    }
    dge_mesh *mesh = NULL;
    REFUSED(dge_mesh_read(context, temporary_path("m4.vtu"), &mesh), DGE_ERROR_UNSUPPORTED, "LZMA");
}

#define ARRAY(name, text)                                                                          \
    "<DataArray type='Int32' Name='" name "' format='ascii'>" text "</DataArray>"

/* A voxel, and on its warped top a roof, in the layout of VTK 9.4. */
/* clang-format off */
static const char HOUSE[] =
    "<VTKFile type='UnstructuredGrid' byte_order='BigEndian'><UnstructuredGrid>"
    "<Piece NumberOfPoints='9' NumberOfCells='2'><Points>"
    ARRAY("Points", "0 0 0 2 0 0 0 2 0 2 2 0 0 0 2 2 0 2 0 2 2 2 2 3 1 1 6")
    "</Points><Cells>"
    ARRAY("connectivity", "0 1 2 3 4 5 6 7 4 5 6 7 8")
    ARRAY("offsets", "8 13")
    "<DataArray type='Int16' Name='types' format='appended' offset='0'/>"
    ARRAY("face_connectivity", "4 5 7 6 4 5 8 5 7 8 6 7 8 4 6 8")
    ARRAY("face_offsets", "4 7 10 13 16")
    ARRAY("polyhedron_to_faces", "4 3 2 1 0")
    ARRAY("polyhedron_offsets", "0 5")
    "</Cells></Piece></UnstructuredGrid><AppendedData encoding='raw'> _\0\0\0\4\0\13\0\52";
/* clang-format on */

static void a_polyhedron_joins_a_warped_hexahedron(void **state) {
    (void)state;
    put_bytes("house.vtu", HOUSE, sizeof HOUSE - 1);
    const dge_mesh *const mesh = read_mesh("house.vtu");
    assert_int_equal(mesh->face_count, 10);
    assert_near(integrate_monomial(mesh, (int[]){0, 0, 0}), 9 + 5, 1e-13);
    check_rules(mesh, 5, true);
    for (int i = 0; i < 100; i++) {
        int64_t cell = -1;
        OK(dge_mesh_locate(mesh, 1, (double[]){1, 1, 2 + 0.007 * i}, &cell));
        assert_int_equal(cell, 2 + 0.007 * i > 2.25);
    }
}

static void damage_gives_an_error_or_a_sound_mesh(void **state) {
    (void)state;
    OK(dge_mesh_write(unit_voronoi(3, 2, 1, 0), temporary_path("whole.vtu")));
    const char *const texts[] = {HOUSE, get_text("whole.vtu")}, *const path =
                                                                    temporary_path("bad.vtu");
    const size_t sizes[] = {sizeof HOUSE - 1, strlen(texts[1])};
    char *const copy = temporary_array((int64_t)(sizes[0] + sizes[1]), 1);
    uint64_t seed = 1;
    for (int i = 0; i < 3000; i++) {
        const size_t size = sizes[i % 2], place = (size_t)(dgi_random(&seed) * (double)(size - 1));
        const bool cut = i % 10 < 2;
        memcpy(copy, texts[i % 2], size);
        copy[place] = "0123459 -AB/"[(int)(12 * dgi_random(&seed))];
        FILE *const file = fopen(path, "wb");
        fwrite(copy, 1, cut ? place : size, file);
        fclose(file);
        dge_mesh *mesh = NULL;
        if (dge_mesh_read(context, path, &mesh) != DGE_OK)
            assert_non_null(strstr(dge_context_error(context), "bad.vtu: "));
        else
            assert_true(!cut && integrate_monomial(mesh, (int[]){0, 0, 0}) > 0);
        dge_mesh_destroy(mesh);
    }
}

/* The tetrahedra of a snapshot of degree 1 are a mesh too, though a loose one. */
static void snapshots_tile_polytopes(void **state) {
    (void)state;
    for (int i = 0; i < 4; i++) {
        dge_mesh *const fine = unit_voronoi(2 + i % 2, 20, i, 5);
        dge_snapshot *snapshot = NULL;
        OK(dge_snapshot_create(i < 2 ? fine : agglomerate(fine, 3), &snapshot));
        OK(dge_snapshot_write(keep(snapshot), temporary_path("frame.vtu"), 0));
        assert_near(integrate_monomial(read_mesh("frame.vtu"), (int[]){1, 2, 0}), 1.0 / 6, 1e-13);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(meshes_read_back_with_their_groups),
        TEST(files_of_the_first_release_are_read),
        TEST(files_of_meshio_are_read),
        TEST(a_polyhedron_joins_a_warped_hexahedron),
        TEST(damage_gives_an_error_or_a_sound_mesh),
        TEST(snapshots_tile_polytopes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
