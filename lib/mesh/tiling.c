#include "mesh/tiling.h"

static dge_status create_hexagon(dge_context *context, double size, double *lattice,
                                 dge_mesh **mesh) {
    const double r = size / 2, a = r * sqrt(3) / 2;
    const double corners[] = {r, 0, r / 2, a, -r / 2, a, -r, 0, -r / 2, -a, r / 2, -a};
    const double vectors[] = {1.5 * r, a, 0, 2 * a};
    TRY(dge_mesh_create(context, 2, 6, corners, 1, (const dge_shape[]){DGE_SHAPE_POLYGON},
                        (const int64_t[]){0, 6}, (const int64_t[]){0, 1, 2, 3, 4, 5}, mesh));
    COPY(lattice, vectors, LENGTH(vectors));
    return DGE_OK;
}

dge_status dge_mesh_create_tile(dge_context *context, dge_tiling tiling, double size,
                                double *lattice, dge_mesh **mesh) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, lattice);
    REQUIRE_POINTER(context, mesh);
    REQUIRE(context, (unsigned)tiling <= DGE_TILING_CUBES, "there is no tiling %d", tiling);
    REQUIRE(context, dgi_is_positive(size), "the size of a tile must be positive, not %g", size);
    if (tiling == DGE_TILING_HEXAGONS)
        return create_hexagon(context, size, lattice, mesh);
    const int d = tiling >= DGE_TILING_TETRAHEDRA ? 3 : 2;
    const bool cut = tiling == DGE_TILING_TRIANGLES || tiling == DGE_TILING_TETRAHEDRA;
    TRY(dge_mesh_create_box(context, d, (const double[]){0, 0, 0},
                            (const double[]){size, size, size}, (const int64_t[]){1, 1, 1},
                            cut ? DGE_BOX_SIMPLEX : DGE_BOX_TENSOR, mesh));
    for (int k = 0; k < d * d; k++)
        lattice[k] = k / d == k % d ? size : 0;
    return DGE_OK;
}

void dgi_copy_shift(const dgi_tiling *tiling, int copy, double shift[3]) {
    ZERO(shift, 3);
    for (int axis = 0; axis < tiling->dimension; axis++, copy /= DGI_TILING_SPAN) {
        const int steps = copy % DGI_TILING_SPAN - DGI_TILING_SPAN / 2;
        for (int i = 0; i < 3; i++)
            shift[i] += steps * tiling->lattice.at[axis][i];
    }
}

/* Lists with `rows` rows, `copies` times over; the items of each copy are `stride` higher. */
static dge_status repeat_lists(dgi_pool *pool, const dgi_lists *lists, int64_t rows, int copies,
                               int64_t stride, dgi_lists *repeated) {
    const int64_t size = lists->offsets[rows];
    GROW(pool, repeated->offsets, copies * rows + 1);
    GROW(pool, repeated->items, copies * size);
    for (int64_t copy = 0; copy < copies; copy++) {
        for (int64_t row = 1; row <= rows; row++)
            repeated->offsets[copy * rows + row] = copy * size + lists->offsets[row];
        for (int64_t i = 0; i < size; i++)
            repeated->items[copy * size + i] = copy * stride + lists->items[i];
    }
    return DGE_OK;
}

static dge_status assemble_copies(const dge_mesh *unit, int copies, dge_mesh *apart) {
    if (unit->dimension == 2 || !dgi_mesh_has_polytopes(unit))
        return dgi_mesh_assemble(apart);
    TRY(dgi_mesh_require_uncut(unit, "repeat"));
    SCRATCH(scratch, CONTEXT(unit));
    dgi_lists cell_faces = {0};
    TRY(repeat_lists(&scratch, &unit->cell_faces, unit->cell_count, copies, unit->face_count,
                     &cell_faces));
    dgi_lists face_nodes = {0};
    TRY(repeat_lists(&scratch, &unit->face_nodes, unit->face_count, copies, unit->node_count,
                     &face_nodes));
    dgi_shells shells = {.offsets = cell_faces.offsets};
    for (int64_t slot = 0; slot < shells.offsets[apart->cell_count]; slot++)
        TRY(dgi_lists_append(&scratch, &shells.loops, slot,
                             dgi_list_size(&face_nodes, cell_faces.items[slot]),
                             dgi_list(&face_nodes, cell_faces.items[slot])));
    return dgi_mesh_assemble_polytopes(apart, &shells);
}

static dge_status repeat_regions(const dge_mesh *unit, int copies, dge_mesh *apart) {
    SCRATCH(scratch, CONTEXT(unit));
    dgi_lists members = {0};
    for (int64_t g = 0; g < unit->group_counts[DGE_GROUP_REGION]; g++) {
        const dgi_group *const group = &unit->groups[DGE_GROUP_REGION][g];
        const dgi_lists own = {(int64_t[]){0, group->count}, group->members};
        TRY(repeat_lists(&scratch, &own, 1, copies, unit->cell_count, &members));
        TRY(dgi_mesh_inherit_group(apart, DGE_GROUP_REGION, group, copies * group->count,
                                   members.items));
    }
    return DGE_OK;
}

dge_status dgi_mesh_repeat(const dge_mesh *unit, const dgi_tiling *tiling, dge_mesh **patch) {
    if (unit->fine != NULL)
        return FAIL(CONTEXT(unit), DGE_ERROR_UNSUPPORTED,
                    "an agglomerated mesh cannot be a unit cell; give its cells as polytopes");
    const int copies = tiling->copy_count;
    NEW_HANDLE(CONTEXT(unit), dge_mesh, apart);
    TRY(dgi_mesh_begin(apart, unit->dimension, copies * unit->node_count, copies * unit->cell_count,
                       0));
    TRY(repeat_lists(POOL(apart), &unit->cell_nodes, unit->cell_count, copies, unit->node_count,
                     &apart->cell_nodes));
    for (int copy = 0; copy < copies; copy++) {
        double shift[3];
        dgi_copy_shift(tiling, copy, shift);
        for (int64_t node = 0; node < unit->node_count; node++)
            for (int i = 0; i < 3; i++)
                apart->nodes[copy * unit->node_count + node][i] = unit->nodes[node][i] + shift[i];
        COPY(apart->shapes + copy * unit->cell_count, unit->shapes, unit->cell_count);
    }
    TRY(assemble_copies(unit, copies, apart));
    TRY(repeat_regions(unit, copies, apart));
    return dge_mesh_glue(apart, 0, patch);
}
