/* Units and map coordinates change nothing that is made from a mesh. */
#include "support/mesh_checks.h"
#include "support/meshes.h"
#include "support/polytopes.h"

typedef struct placement {
    double size, corner[3];
} placement;

static const placement PLACES[] = {{1, {0, 0, 0}},
                                   {1e-3, {0, 0, 0}},
                                   {1e-9, {-3e-9, 0, 0}},
                                   {6.4e6, {0, 0, 0}},
                                   {10, {612345.67, 5123456.78, -1234.5}}};

typedef struct motion {
    int dimension;
    const placement *place;
} motion;

/* Turned about z, so that no face is spared round-off. */
static dge_status move(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    const motion *const self = user;
    for (int64_t i = 0; i < count * self->dimension; i += self->dimension) {
        const double *const x = points + i;
        const double turned[] = {0.8 * x[0] - 0.6 * x[1], 0.6 * x[0] + 0.8 * x[1],
                                 x[self->dimension - 1]};
        for (int c = 0; c < dgi_dimension(self->dimension); c++)
            values[i + c] = self->place->corner[c] + self->place->size * turned[c];
    }
    return DGE_OK;
}

static dge_mesh *placed(const dge_mesh *mesh, const placement *place) {
    dge_mesh *moved = NULL;
    OK(dge_mesh_transform(mesh, move, &(motion){mesh->dimension, place}, &moved));
    return keep(moved);
}

/* Returns the number of boundary faces. */
static int64_t check_placed(dge_mesh *mesh, const placement *place) {
    const int d = dge_mesh_dimension(mesh);
    assert_near(integrate_monomial(mesh, (int[]){0, 0, 0}) / pow(place->size, d), 1, 1e-8);
    for (int64_t face = 0; face < mesh->face_count; face++) {
        int64_t pair[2], found = -1;
        double centre[3];
        OK(dge_mesh_get_face(mesh, face, pair, centre, NULL));
        OK(dge_mesh_locate(mesh, 1, centre, &found));
        assert_true(found >= 0 && (found == pair[0] || found == pair[1]));
    }
    dge_model *model = NULL;
    OK(dge_model_create(mesh, &model));
    keep(model);
    assert_string_equal(warnings, "");
    return count_boundary_faces(mesh);
}

/* The halves of the unit square or cube, in 2 and in 3 cells along each axis. */
static dge_mesh *two_blocks(int d) {
    double coordinates[3 * 91];
    dge_shape shapes[35];
    int64_t offsets[36] = {0}, items[8 * 35], nodes = 0, cells = 0;
    for (int k = 0; k < 2; k++) {
        dge_mesh *block = NULL;
        OK(dge_mesh_create_box(context, d, (double[]){0.5 * k, 0, 0},
                               (double[]){0.5 + 0.5 * k, 1, 1}, (int64_t[]){2 + k, 2 + k, 2 + k},
                               DGE_BOX_TENSOR, &block));
        OK(dge_mesh_get_coordinates(keep(block), coordinates + d * nodes));
        for (int64_t cell = 0; cell < dge_mesh_cell_count(block); cell++, cells++) {
            int64_t count = 0;
            const int64_t *own = NULL;
            OK(dge_mesh_get_cell(block, cell, &shapes[cells], NULL, NULL));
            OK(dge_mesh_get_cell_nodes(block, cell, &count, &own));
            for (int64_t i = 0; i < count; i++)
                items[offsets[cells] + i] = nodes + own[i];
            offsets[cells + 1] = offsets[cells] + count;
        }
        nodes += dge_mesh_node_count(block);
    }
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, d, nodes, coordinates, cells, shapes, offsets, items, &mesh));
    return keep(mesh);
}

enum { REFINED, BISECTED, HANGING, GLUED, MERGED, VORONOI, MOVED_VORONOI, RECIPE_COUNT };

static dge_mesh *make(int recipe, int d, const placement *place) {
    static const int8_t marks[48] = {[0] = 2, [3] = 1};
    const double *const low = place->corner, size = place->size;
    dge_mesh *mesh = NULL;
    if (recipe == MERGED)
        return agglomerate(placed(unit_box(d, 3, DGE_BOX_SIMPLEX), place), 4);
    if (recipe == MOVED_VORONOI)
        return placed(unit_voronoi(d, 30, 1, 0), place);
    if (recipe == REFINED)
        OK(dge_mesh_refine(placed(scrambled_box(d, 2, CURVED, 1), place), 1, &mesh));
    else if (recipe == GLUED)
        OK(dge_mesh_glue(placed(two_blocks(d), place), 0, &mesh));
    else if (recipe == VORONOI)
        OK(dge_mesh_create_voronoi(context, d, low,
                                   (double[]){low[0] + size, low[1] + size, low[2] + size}, 30, 1,
                                   3, &mesh));
    else
        OK(dge_mesh_adapt(
            placed(unit_box(d, 2, recipe == HANGING ? DGE_BOX_TENSOR : DGE_BOX_SIMPLEX), place),
            marks, &mesh));
    return keep(mesh);
}

static void each_kind_of_mesh_is_the_same_everywhere(void **state) {
    for (int d = 2; d <= 3; d++)
        for (int recipe = 0; recipe < RECIPE_COUNT; recipe++) {
            const int64_t wanted = check_placed(make(recipe, d, PLACES), PLACES);
            for (int i = 1; i < LENGTH(PLACES); i++)
                assert_int_equal(check_placed(make(recipe, d, PLACES + i), PLACES + i), wanted);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_kind_of_mesh_is_the_same_everywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
