/* The mesh of a forest's leaves. */
#include "mesh/geometry/map.h"
#include "mesh/refinement/forest.h"

static dge_status add_cell(dgi_forest *forest, const dgi_branch *leaf, dge_mesh *mesh,
                           int64_t cell) {
    const dge_mesh *const root = forest->root;
    const dgi_reference *const reference = forest->reference;
    const int64_t origin = leaf->place.root;
    int64_t count = dgi_list_size(&root->cell_nodes, origin);
    if (leaf->place.depth > 0 && count > reference->corner_count) {
        dgi_map map;
        dgi_map_load(root, origin, &map);
        count = map.node_count;
    }
    int64_t *const offsets = mesh->cell_nodes.offsets + cell;
    offsets[1] = offsets[0] + count;
    GROW(POOL(mesh), mesh->cell_nodes.items, offsets[1]);
    int64_t *const nodes = mesh->cell_nodes.items + offsets[0];
    for (int k = 0; k < count; k++) {
        if (k < reference->corner_count)
            nodes[k] = leaf->corners[k];
        else if (leaf->place.depth == 0)
            nodes[k] = dgi_list(&root->cell_nodes, origin)[k];
        else
            TRY(dgi_forest_node(forest, leaf, reference->spans[k], nodes + k));
    }
    mesh->shapes[cell] = root->shapes[origin];
    mesh->places[cell] = leaf->place;
    if (root->cell_labels != NULL)
        mesh->cell_labels[cell] = root->cell_labels[origin];
    return DGE_OK;
}

static dge_status add_leaves(dgi_forest *forest, int64_t index, dge_mesh *mesh, int64_t *count) {
    const dgi_branch *const branch = forest->branches + index;
    if (branch->first_child == 0)
        return add_cell(forest, branch, mesh, (*count)++);
    for (int c = 0; c < 1 << forest->level_bits; c++)
        TRY(add_leaves(forest, branch->first_child + c, mesh, count));
    return DGE_OK;
}

/* Matching by corners leaves both sides of a hanging face as boundary. The coarse side is the one
 * with a corner of other cells in its middle, and the fine ones are those that have that corner. */
typedef struct hanging {
    int64_t corner_node_count; /* later nodes only curve cells */
    int64_t *coarse_faces;     /* by the node in their middle, or -1 */
    int64_t *owners;           /* by face: the coarse face that it lies on, or else itself */
    int64_t count;
} hanging;

static dge_status find_hanging(const dgi_forest *forest, const dge_mesh *mesh, hanging *faces) {
    ALLOCATE(forest->pool, faces->coarse_faces, faces->corner_node_count);
    ALLOCATE(forest->pool, faces->owners, mesh->face_count);
    for (int64_t node = 0; node < faces->corner_node_count; node++)
        faces->coarse_faces[node] = -1;
    const int corner_count = 2 * mesh->dimension - 2;
    for (int64_t f = 0; f < mesh->face_count; f++) {
        if (mesh->faces[f].cells[1] >= 0)
            continue;
        const int64_t middle = dgi_midpoint_find(&forest->midpoints, dgi_list(&mesh->face_nodes, f),
                                                 (1U << (unsigned)corner_count) - 1);
        if (middle >= 0 && middle < faces->corner_node_count) {
            faces->coarse_faces[middle] = f;
            faces->count++;
        }
    }
    for (int64_t f = 0; f < mesh->face_count; f++) {
        faces->owners[f] = f;
        for (int k = 0; k < corner_count && mesh->faces[f].cells[1] < 0; k++)
            if (faces->coarse_faces[dgi_list(&mesh->face_nodes, f)[k]] >= 0)
                faces->owners[f] = faces->coarse_faces[dgi_list(&mesh->face_nodes, f)[k]];
    }
    return DGE_OK;
}

/* Puts the fine faces in the place of each coarse one. */
static dge_status join_hanging(dgi_pool *scratch, const hanging *faces, dge_mesh *mesh) {
    dgi_lists parts, old = mesh->cell_faces, *const lists = &mesh->cell_faces;
    TRY(dgi_lists_from_keys(scratch, mesh->face_count, faces->owners, mesh->face_count, &parts));
    NEW(scratch, int64_t, numbers, mesh->face_count);
    for (int64_t f = 0; f < mesh->face_count; f++) {
        if (faces->owners[f] != f) {
            mesh->faces[f].cells[1] = mesh->faces[faces->owners[f]].cells[0];
            mesh->faces[f].sides[1] = mesh->faces[faces->owners[f]].sides[0];
        }
    }
    const int64_t corner_count = dgi_list_size(&mesh->face_nodes, 0), old_count = mesh->face_count;
    mesh->face_count = 0;
    for (int64_t f = 0; f < old_count; f++) {
        numbers[f] = dgi_list_size(&parts, f) > 1 ? -1 : mesh->face_count++;
        if (numbers[f] < 0)
            continue;
        mesh->faces[numbers[f]] = mesh->faces[f];
        for (int64_t k = 0; k < corner_count; k++)
            mesh->face_nodes.items[numbers[f] * corner_count + k] =
                dgi_list(&mesh->face_nodes, f)[k];
    }
    ALLOCATE(POOL(mesh), lists->offsets, mesh->cell_count + 1);
    ALLOCATE(POOL(mesh), lists->items, old.offsets[mesh->cell_count] + 3 * faces->count);
    for (int64_t cell = 0, count = 0; cell < mesh->cell_count; cell++) {
        for (int64_t side = 0; side < dgi_list_size(&old, cell); side++) {
            const int64_t f = dgi_list(&old, cell)[side];
            if (numbers[f] >= 0)
                lists->items[count++] = numbers[f];
            for (int64_t i = 0; i < dgi_list_size(&parts, f) && numbers[f] < 0; i++)
                if (dgi_list(&parts, f)[i] != f)
                    lists->items[count++] = numbers[dgi_list(&parts, f)[i]];
        }
        lists->offsets[cell + 1] = count;
    }
    dgi_free(POOL(mesh), old.offsets);
    dgi_free(POOL(mesh), old.items);
    mesh->has_cut_faces = true;
    return DGE_OK;
}

dge_status dgi_forest_harvest(dgi_forest *forest, dge_mesh *mesh) {
    const dge_mesh *const root = forest->root;
    hanging faces = {.corner_node_count = forest->node_count};
    TRY(dgi_mesh_begin(mesh, root->dimension, forest->node_count, forest->leaf_count,
                       forest->leaf_count * forest->reference->corner_count));
    ALLOCATE(POOL(mesh), mesh->places, mesh->cell_count);
    if (root->cell_labels != NULL)
        ALLOCATE(POOL(mesh), mesh->cell_labels, mesh->cell_count);
    for (int64_t cell = 0, count = 0; cell < root->cell_count; cell++)
        TRY(add_leaves(forest, cell, mesh, &count));
    mesh->node_count = forest->node_count;
    GROW(POOL(mesh), mesh->nodes, mesh->node_count);
    COPY(mesh->nodes, forest->nodes, mesh->node_count);
    TRY(dgi_mesh_connect(mesh));
    if (dgi_is_tensor(root->shapes[0]))
        TRY(find_hanging(forest, mesh, &faces));
    return faces.count > 0 ? join_hanging(forest->pool, &faces, mesh) : DGE_OK;
}
