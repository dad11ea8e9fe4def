#include "mesh/build.h"

#include "linalg/sets.h"
#include "mesh/geometry/map.h"
#include "mesh/geometry/tree.h"
#include "mesh/polytopes/polytope.h"

int dgi_compare_indices(const void *first, const void *second) {
    const int64_t a = *(const int64_t *)first, b = *(const int64_t *)second;
    return (a > b) - (a < b);
}

dge_status dgi_lists_from_keys(dgi_pool *pool, int64_t count, const int64_t *keys,
                               int64_t key_count, dgi_lists *lists) {
    ALLOCATE(pool, lists->offsets, key_count + 1);
    ALLOCATE(pool, lists->items, count);
    for (int64_t i = 0; i < count; i++)
        lists->offsets[keys[i]]++;
    for (int64_t key = 0; key < key_count; key++)
        lists->offsets[key + 1] += lists->offsets[key];
    for (int64_t i = count - 1; i >= 0; i--)
        lists->items[--lists->offsets[keys[i]]] = i;
    return DGE_OK;
}

dge_status dgi_mesh_begin(dge_mesh *mesh, int dimension, int64_t node_count, int64_t cell_count,
                          int64_t item_count) {
    mesh->dimension = dimension;
    mesh->node_count = node_count;
    mesh->cell_count = cell_count;
    ALLOCATE(POOL(mesh), mesh->cell_nodes.items, item_count);
    ALLOCATE(POOL(mesh), mesh->nodes, node_count);
    ALLOCATE(POOL(mesh), mesh->shapes, cell_count);
    ALLOCATE(POOL(mesh), mesh->cell_nodes.offsets, cell_count + 1);
    return DGE_OK;
}

/* Only the nodes that cells use need lie in the plane. */
dge_status dgi_mesh_flatten(dge_mesh *mesh) {
    const int64_t *const used = mesh->cell_nodes.items;
    const int64_t count = mesh->cell_nodes.offsets[mesh->cell_count];
    const double *const first = mesh->nodes[used[0]], *farthest = first;
    double width = 0;
    for (int64_t i = 0; i < count; i++) {
        const double *const x = mesh->nodes[used[i]];
        const double distance = fabs(x[0] - first[0]) + fabs(x[1] - first[1]);
        width = distance > width ? distance : width;
        if (fabs(x[2] - first[2]) > fabs(farthest[2] - first[2]))
            farthest = x;
    }
    REQUIRE(CONTEXT(mesh), fabs(farthest[2] - first[2]) <= 1e-9 * width + dgi_round_off(first),
            "a 2D mesh must lie in a plane z = constant, but this one has nodes at z = %.9g and "
            "z = %.9g. Draw a 2D model in x and y; for a 3D one, mesh with -3 and put the volumes "
            "in a physical group",
            first[2], farthest[2]);
    for (int64_t node = 0; node < mesh->node_count; node++)
        mesh->nodes[node][2] = 0;
    return DGE_OK;
}

/* Every reference cell is its own mirror image in the plane x = y. */
static void mirror_cell(dge_mesh *mesh, int64_t cell) {
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
    int64_t *const nodes = mesh->cell_nodes.items + mesh->cell_nodes.offsets[cell];
    for (int k = 0; k < dgi_list_size(&mesh->cell_nodes, cell); k++) {
        const uint8_t *const at = reference->halves[k];
        if (at[0] <= at[1])
            continue;
        const int image = dgi_reference_node(reference, (int[]){at[1], at[0], at[2]});
        const int64_t node = nodes[k];
        nodes[k] = nodes[image];
        nodes[image] = node;
    }
}

void dgi_warn_of_unproved_cell(const dge_mesh *mesh, int64_t cell, int64_t count) {
    dgi_log(CONTEXT(mesh), DGE_LOG_WARNING,
            "%s %" PRId64 ", with a corner at %s, is so nearly degenerate that a fold in it cannot "
            "be ruled out. Mesh again there; the number of such cells is %" PRId64,
            dgi_cell_noun(mesh), dgi_cell_label(mesh, cell),
            dgi_mesh_point_text(mesh, mesh->nodes[dgi_list(&mesh->cell_nodes, cell)[0]]).text,
            count);
}

dge_status dgi_mesh_orient(dge_mesh *mesh) {
    int64_t unproved = -1, unproved_count = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
        if (reference == NULL)
            continue;
        dgi_map map;
        dgi_map_load(mesh, cell, &map);
        const dgi_orientation orientation = dgi_map_orientation(&map);
        REQUIRE(CONTEXT(mesh), orientation.sign != 0,
                "%s %" PRId64 ", a %s with a corner at %s, is tangled or degenerate: its Jacobian "
                "changes sign or vanishes",
                dgi_cell_noun(mesh), dgi_cell_label(mesh, cell), reference->name,
                dgi_mesh_point_text(mesh, map.origin).text);
        if (orientation.sign < 0)
            mirror_cell(mesh, cell);
        if (!orientation.proved && unproved_count++ == 0)
            unproved = cell;
    }
    if (unproved_count > 0)
        dgi_warn_of_unproved_cell(mesh, unproved, unproved_count);
    return DGE_OK;
}

static int64_t lowest_of(int64_t count, const int64_t *nodes) {
    int64_t lowest = nodes[0];
    for (int64_t k = 1; k < count; k++)
        lowest = dgi_min(lowest, nodes[k]);
    return lowest;
}

static dge_status index_faces(dge_mesh *mesh) {
    SCRATCH(scratch, CONTEXT(mesh));
    const int views = dgi_has_ties(mesh) ? 2 : 1;
    NEW(&scratch, int64_t, lowest, views * mesh->face_count);
    for (int which = 0; which < views; which++)
        for (int64_t face = 0; face < mesh->face_count; face++)
            lowest[which * mesh->face_count + face] = lowest_of(
                dgi_list_size(&mesh->face_nodes, face), dgi_face_corners(mesh, face, which));
    return dgi_lists_from_keys(POOL(mesh), views * mesh->face_count, lowest, mesh->node_count,
                               &mesh->faces_by_node);
}

static dge_status find_vertices(dge_mesh *mesh) {
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, int64_t, sets, mesh->node_count);
    dgi_sets_reset(mesh->node_count, sets);
    for (int64_t face = 0; face < mesh->face_count; face++)
        for (int64_t k = 0; k < dgi_list_size(&mesh->ties.far_corners, face); k++)
            dgi_sets_join(sets, dgi_face_corners(mesh, face, 0)[k],
                          dgi_face_corners(mesh, face, 1)[k]);
    dgi_lists *const vertices = &mesh->ties.cell_vertices;
    vertices->offsets = mesh->cell_nodes.offsets;
    ALLOCATE(POOL(mesh), vertices->items, vertices->offsets[mesh->cell_count]);
    for (int64_t k = 0; k < vertices->offsets[mesh->cell_count]; k++)
        vertices->items[k] = dgi_sets_find(sets, mesh->cell_nodes.items[k]);
    return DGE_OK;
}

static bool holds_all(int64_t count, const int64_t *list, const int64_t *wanted) {
    for (int64_t i = 0; i < count; i++) {
        int64_t k = 0;
        while (k < count && list[k] != wanted[i])
            k++;
        if (k == count)
            return false;
    }
    return true;
}

int64_t dgi_mesh_face_of(const dge_mesh *mesh, int64_t count, const int64_t *nodes) {
    const int64_t lowest = lowest_of(count, nodes);
    if (lowest < 0 || lowest >= mesh->node_count)
        return -1;
    for (int64_t i = 0; i < dgi_list_size(&mesh->faces_by_node, lowest); i++) {
        const int64_t view = dgi_list(&mesh->faces_by_node, lowest)[i];
        const int64_t face = view % mesh->face_count;
        if (dgi_list_size(&mesh->face_nodes, face) == count &&
            holds_all(count, nodes, dgi_face_corners(mesh, face, view != face)))
            return face;
    }
    return -1;
}

dge_status dgi_mesh_finish(dge_mesh *mesh) {
    TRY(index_faces(mesh));
    if (dgi_has_ties(mesh))
        TRY(find_vertices(mesh));
    TRY(dgi_mesh_tile(mesh));
    return dgi_mesh_build_tree(mesh);
}

bool dgi_mesh_has_polytopes(const dge_mesh *mesh) {
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (dgi_is_polytope(mesh->shapes[cell]))
            return true;
    return false;
}

dge_status dgi_mesh_assemble(dge_mesh *mesh) {
    if (dgi_mesh_has_polytopes(mesh))
        return dgi_mesh_assemble_polytopes(mesh, NULL);
    TRY(dgi_mesh_orient(mesh));
    TRY(dgi_mesh_connect(mesh));
    return dgi_mesh_finish(mesh);
}
