/* What a checkpoint takes for the same case, and what for another. */
#include <zlib.h>

#include "base/digest.h"
#include "support/checkpoints.h"
#include "support/meshes.h"
#include "support/polytopes.h"

static dge_model *plain_model(dge_mesh *mesh) {
    return uniform_model(mesh, 1, 2, 1, 0);
}

static dge_checkpoint *checkpoint_of(dge_mesh *mesh, dge_model *model) {
    dge_form *const form = make_form(make_space(mesh, DGE_FAMILY_MODAL, 1), model);
    dge_checkpoint *checkpoint = NULL;
    OK(dge_checkpoint_create(make_integrator(form, DGE_SCHEME_LEAPFROG, 0), &checkpoint));
    return keep(checkpoint);
}

static dge_status resume(dge_checkpoint *from, dge_checkpoint *to) {
    OK(dge_checkpoint_write(from, temporary_path("state")));
    return dge_checkpoint_read(to, temporary_path("state"));
}

static dge_status resume_on(dge_mesh *from, dge_mesh *to) {
    return resume(checkpoint_of(from, plain_model(from)), checkpoint_of(to, plain_model(to)));
}

static dge_mesh *refined(const dge_mesh *mesh) {
    dge_mesh *result = NULL;
    OK(dge_mesh_refine(mesh, 1, &result));
    return keep(result);
}

static dge_mesh *bent(int dimension, dge_box_cells cells) {
    dge_mesh *result = NULL;
    OK(dge_mesh_transform(unit_box(dimension, 4 - dimension, cells), bend_box, &dimension,
                          &result));
    return keep(result);
}

/* A pyramid on a hexahedron beside a prism, which is given mirrored. */
static dge_mesh *mixed_solids(void) {
    const double nodes[] = {0, 0, 0, 1, 0, 0, 1, 1,   0,   0,   1,   0,   0, 0,   1,   1, 0,
                            1, 1, 1, 1, 0, 1, 1, 0.3, 0.4, 1.7, 1.9, 0.1, 0, 1.9, 0.1, 1};
    const dge_shape shapes[] = {DGE_SHAPE_HEXAHEDRON, DGE_SHAPE_PYRAMID, DGE_SHAPE_PRISM};
    const int64_t corners[] = {0, 1, 2, 3, 4, 5, 6, 7, 4, 5, 6, 7, 8, 1, 2, 9, 5, 6, 10};
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, 3, 11, nodes, 3, shapes, (int64_t[]){0, 8, 13, 19}, corners,
                       &mesh));
    return keep(mesh);
}

/* A state is stored cell by cell, along each cell's axes. So these meshes must keep their cells,
 * and the order of those and of their corners, in every release and with every compiler. */
static void made_meshes_keep_the_digests_of_version_1(void **state) {
    const struct {
        dge_mesh *mesh;
        uint64_t digest;
    } pins[] = {
        {refined(bent(2, DGE_BOX_SIMPLEX)), UINT64_C(0xC960A8B1AF891A08)},
        {refined(bent(2, DGE_BOX_TENSOR)), UINT64_C(0xA8646E629AB0D07A)},
        {refined(bent(3, DGE_BOX_SIMPLEX)), UINT64_C(0xF8E35484A733DF31)},
        {refined(mixed_solids()), UINT64_C(0x50C040B03E1D8EF6)},
        {unit_voronoi(2, 169, 1, 30), UINT64_C(0xEBBEA487A364B12B)},
        {unit_voronoi(3, 20, 2, 30), UINT64_C(0xDC8F5DBA3C079832)},
        {refined(scrambled_box(3, 2, CURVED, 1)), UINT64_C(0x6F82D1A7E7E4C643)},
    };
    const char *const path = temporary_path("state");
    for (size_t i = 0; i < sizeof pins / sizeof *pins; i++) {
        dge_checkpoint *const checkpoint = checkpoint_of(pins[i].mesh, plain_model(pins[i].mesh));
        OK(dge_checkpoint_write(checkpoint, path));
        size_t size = 0;
        unsigned char *const bytes = load_file(path, &size);
        for (int k = 0; k < 8; k++)
            bytes[16 + k] = (unsigned char)(pins[i].digest >> 8 * k);
        const uint64_t checksum = crc32(0, bytes, (uInt)size - 8);
        for (int k = 0; k < 8; k++)
            bytes[size - 8 + k] = (unsigned char)(checksum >> 8 * k);
        store_file(path, bytes, size);
        OK(dge_checkpoint_read(checkpoint, path));
    }
}

/* That frees a run from the version of METIS. */
static void an_agglomerate_resumes_on_its_saved_mesh(void **state) {
    for (int d = 2; d <= 3; d++) {
        dge_mesh *const fine = unit_box(d, 3, DGE_BOX_SIMPLEX), *saved = NULL;
        dge_mesh *const mesh = agglomerate(agglomerate(fine, 9), 4);
        OK(dge_mesh_write(mesh, temporary_path("mesh.vtu")));
        OK(dge_mesh_read(context, temporary_path("mesh.vtu"), &saved));
        OK(resume_on(mesh, keep(saved)));
        REFUSED(resume_on(mesh, agglomerate(fine, 5)), DGE_ERROR_INPUT, "the mesh");
    }
}

/* Two squares side by side, at coordinates of UTM. The second has nodes 4 to 7. */
static dge_mesh *two_squares(dge_shape shape, const int64_t *corners, double shift) {
    double nodes[] = {0, 0, 8, 0, 8, 8, 0, 8 + shift, 8, 0, 16, 0, 16, 8, 8, 8};
    for (int i = 0; i < 16; i++)
        nodes[i] += i % 2 == 0 ? 5e5 : 5e6;
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, 2, 8, nodes, 2, (dge_shape[]){shape, shape}, (int64_t[]){0, 4, 8},
                       corners, &mesh));
    return keep(mesh);
}

static void of_a_mesh_only_what_the_state_rests_on_counts(void **state) {
    const int64_t joined[] = {0, 1, 2, 3, 1, 5, 6, 2}, turned[] = {2, 3, 0, 1, 1, 5, 6, 2};
    const int64_t cracked[] = {0, 1, 2, 3, 4, 5, 6, 7}, renumbered[] = {0, 4, 7, 3, 4, 5, 6, 7};
    const dge_shape square = DGE_SHAPE_QUADRILATERAL, polygon = DGE_SHAPE_POLYGON;
    dge_mesh *const mesh = two_squares(square, joined, 0), *glued = NULL;
    OK(dge_mesh_glue(two_squares(square, cracked, 0), 0, &glued));
    OK(resume_on(mesh, keep(glued)));
    OK(resume_on(mesh, two_squares(square, renumbered, 0)));
    OK(resume_on(mesh, two_squares(square, joined, 2e-9)));
    OK(resume_on(two_squares(polygon, joined, 0), two_squares(polygon, turned, 0)));
    REFUSED(resume_on(mesh, two_squares(square, joined, 1e-4)), DGE_ERROR_INPUT, "the mesh");
    REFUSED(resume_on(mesh, two_squares(square, turned, 0)), DGE_ERROR_INPUT, "the mesh");
    REFUSED(resume_on(mesh, two_squares(square, cracked, 0)), DGE_ERROR_INPUT, "the mesh");
}

typedef enum swap { NOTHING, MATERIALS, WALLS, LOADS, SOURCES, SWAP_COUNT } swap;

static dge_checkpoint *with_swapped(dge_mesh *mesh, swap what) {
    dge_model *const model = plain_model(mesh);
    for (int k = 0; k < 2; k++) {
        dge_material *material = NULL;
        dge_forcing *load = NULL;
        OK(dge_material_create_lame(context, 1, 2, 2 + k, &material));
        OK(dge_model_set_cell_material(model, k ^ (what == MATERIALS), keep(material)));
        OK(dge_forcing_create_constant(context, 2, (double[]){1, 2 + k}, NULL, &load));
        OK(dge_model_set_traction(model, k ^ (what == LOADS) ? "xmin" : "xmax", keep(load)));
        OK(dge_model_add_force(model, (double[]){0.3, 0.4 + 0.1 * k}, (double[]){1, 0},
                               make_ricker(2, 1 + (k ^ (what == SOURCES)))));
    }
    OK(dge_model_set_absorbing(model, what == WALLS ? "ymin" : "ymax", NULL));
    return checkpoint_of(mesh, model);
}

/* A plain sum would not see these. */
static void swapped_values_make_another_case(void **state) {
    static const char *const parts[] = {NULL, "materials", "boundary", "boundary", "sources"};
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_SIMPLEX);
    for (swap what = NOTHING; what < SWAP_COUNT; what++)
        REFUSED(resume(with_swapped(mesh, NOTHING), with_swapped(mesh, what)),
                what == NOTHING ? DGE_OK : DGE_ERROR_INPUT, parts[what]);
}

static int compare_words(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* Users move a source between round numbers, whose changes can cancel in a sum. */
static void no_two_places_of_a_grid_pass_for_each_other(void **state) {
    enum { SIDE = 100 };
    static uint64_t values[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++) {
        const int column = i % SIDE, row = i / SIDE;
        dgi_digest digest = {0};
        dgi_digest_block(&digest, 3, (double[]){10 * column, -10 * row, 0});
        values[i] = dgi_digest_value(&digest);
    }
    qsort(values, LENGTH(values), sizeof *values, compare_words);
    for (int i = 1; i < SIDE * SIDE; i++) {
        const dgi_digest digest = {.sum = values[i], .term_count = 4};
        assert_false(dgi_digest_matches(&digest, values[i - 1]));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(made_meshes_keep_the_digests_of_version_1),
        TEST(an_agglomerate_resumes_on_its_saved_mesh),
        TEST(of_a_mesh_only_what_the_state_rests_on_counts),
        TEST(swapped_values_make_another_case),
        TEST(no_two_places_of_a_grid_pass_for_each_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
