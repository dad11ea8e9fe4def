/* Meshes from arrays, and from moving another mesh's nodes. */
#include "mesh/parts/cell_list.h"
#include "mesh/polytopes/agglomerate.h"

static dge_status check_cell(dge_context *context, int dimension, int64_t cell, dge_shape shape,
                             const int64_t *offsets) {
    REQUIRE(context, offsets[cell] >= 0 && offsets[cell + 1] >= offsets[cell],
            "the offsets of cell %" PRId64 " are negative or falling", cell);
    const int64_t count = offsets[cell + 1] - offsets[cell];
    REQUIRE(context, shape != DGE_SHAPE_POLYHEDRON,
            "cell %" PRId64
            " is a polyhedron, which needs its faces: use dge_mesh_create_polyhedra",
            cell);
    if (shape == DGE_SHAPE_POLYGON) {
        REQUIRE(context, dimension == 2,
                "cell %" PRId64 " is a polygon, but the mesh has dimension 3", cell);
        REQUIRE(context, count >= 3, "cell %" PRId64 " is a polygon with only %" PRId64 " nodes",
                cell, count);
        return DGE_OK;
    }
    const dgi_reference *const reference = dgi_reference_of(shape);
    REQUIRE(context, reference != NULL, "cell %" PRId64 " has the unknown shape %d", cell,
            (int)shape);
    REQUIRE(context, reference->dimension == dimension,
            "cell %" PRId64 " is a %s, but the mesh has dimension %d", cell, reference->name,
            dimension);
    if (count > reference->node_count)
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "cell %" PRId64 " is a %s with %" PRId64 " nodes: geometry above second order "
                    "(%d nodes) is not supported",
                    cell, reference->name, count, reference->node_count);
    REQUIRE(context,
            count == reference->corner_count || count == reference->node_count ||
                count == reference->corner_count + reference->edge_count,
            "cell %" PRId64 " has %" PRId64 " nodes, but a %s has %d, or %d at second order", cell,
            count, reference->name, reference->corner_count, reference->node_count);
    return DGE_OK;
}

static dge_status set_nodes(dge_mesh *mesh, const double *coordinates) {
    for (int64_t node = 0; node < mesh->node_count; node++) {
        dgi_widen(mesh->dimension, coordinates + node * mesh->dimension, mesh->nodes[node]);
        REQUIRE(CONTEXT(mesh), dgi_all_finite(3, mesh->nodes[node]),
                "node %" PRId64 " has a coordinate that is not finite", node);
    }
    return DGE_OK;
}

static dge_status check_node(const dge_mesh *mesh, int64_t cell, int64_t node) {
    REQUIRE(CONTEXT(mesh), node >= 0 && node < mesh->node_count,
            "cell %" PRId64 " uses node %" PRId64 ", but the nodes run from 0 to %" PRId64, cell,
            node, mesh->node_count - 1);
    return DGE_OK;
}

static dge_status set_cells(dge_mesh *mesh, const dge_shape *shapes, const int64_t *offsets,
                            const int64_t *cell_nodes) {
    COPY(mesh->shapes, shapes, mesh->cell_count);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        mesh->cell_nodes.offsets[cell + 1] = offsets[cell + 1] - offsets[0];
        for (int64_t i = offsets[cell]; i < offsets[cell + 1]; i++) {
            TRY(check_node(mesh, cell, cell_nodes[i]));
            mesh->cell_nodes.items[i - offsets[0]] = cell_nodes[i];
        }
    }
    return DGE_OK;
}

dge_status dge_mesh_create(dge_context *context, int dimension, int64_t node_count,
                           const double *coordinates, int64_t cell_count, const dge_shape *shapes,
                           const int64_t *offsets, const int64_t *cell_nodes, dge_mesh **mesh) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, mesh);
    REQUIRE(context, dimension == 2 || dimension == 3, "a mesh has dimension 2 or 3, not %d",
            dimension);
    REQUIRE(context, node_count > 0 && cell_count > 0, "a mesh needs nodes and at least one cell");
    REQUIRE_POINTER(context, coordinates);
    REQUIRE_POINTER(context, shapes);
    REQUIRE_POINTER(context, offsets);
    REQUIRE_POINTER(context, cell_nodes);
    for (int64_t cell = 0; cell < cell_count; cell++)
        TRY(check_cell(context, dimension, cell, shapes[cell], offsets));
    NEW_HANDLE(context, dge_mesh, made);
    TRY(dgi_mesh_begin(made, dimension, node_count, cell_count, offsets[cell_count] - offsets[0]));
    TRY(set_nodes(made, coordinates));
    TRY(set_cells(made, shapes, offsets, cell_nodes));
    TRY(dgi_mesh_assemble(made));
    *mesh = dgi_retain(made);
    return DGE_OK;
}

dge_status dgi_check_shell(const dge_mesh *mesh, int64_t cell, const dgi_shells *shells) {
    dge_context *const context = CONTEXT(mesh);
    const int64_t first = shells->offsets[cell], end = shells->offsets[cell + 1];
    const int64_t label = dgi_cell_label(mesh, cell), *const offsets = shells->loops.offsets;
    REQUIRE(context, first >= 0 && end >= first,
            "the offsets of cell %" PRId64 " are negative or falling", label);
    REQUIRE(context, end - first >= 4,
            "cell %" PRId64 ", a polyhedron, is open: it has only %" PRId64 " faces", label,
            end - first);
    for (int64_t k = first; k < end; k++) {
        REQUIRE(context,
                offsets[k] >= 0 && offsets[k + 1] > offsets[k] && offsets[k + 1] - offsets[k] >= 3,
                "cell %" PRId64 " has a face with fewer than 3 nodes, or a negative offset", label);
        for (int64_t i = offsets[k]; i < offsets[k + 1]; i++)
            TRY(check_node(mesh, label, shells->loops.items[i]));
    }
    return DGE_OK;
}

dge_status dge_mesh_create_polyhedra(dge_context *context, int64_t node_count,
                                     const double *coordinates, int64_t cell_count,
                                     const int64_t *cell_offsets, const int64_t *face_offsets,
                                     const int64_t *face_nodes, dge_mesh **mesh) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, mesh);
    REQUIRE(context, node_count > 0 && cell_count > 0, "a mesh needs nodes and at least one cell");
    REQUIRE_POINTER(context, coordinates);
    REQUIRE_POINTER(context, cell_offsets);
    REQUIRE_POINTER(context, face_offsets);
    REQUIRE_POINTER(context, face_nodes);
    NEW_HANDLE(context, dge_mesh, made);
    TRY(dgi_mesh_begin(made, 3, node_count, cell_count, 0));
    TRY(set_nodes(made, coordinates));
    const dgi_shells shells = {cell_offsets, {(int64_t *)face_offsets, (int64_t *)face_nodes}};
    for (int64_t cell = 0; cell < cell_count; cell++) {
        made->shapes[cell] = DGE_SHAPE_POLYHEDRON;
        TRY(dgi_check_shell(made, cell, &shells));
    }
    TRY(dgi_mesh_assemble_polytopes(made, &shells));
    *mesh = dgi_retain(made);
    return DGE_OK;
}

static dge_status assemble_like(const dge_mesh *mesh, dge_mesh *moved) {
    if (mesh->dimension == 2 || !dgi_mesh_has_polytopes(mesh))
        return dgi_mesh_assemble(moved);
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_shells shells = {.offsets = mesh->cell_faces.offsets};
    for (int64_t slot = 0; slot < shells.offsets[mesh->cell_count]; slot++) {
        const int64_t face = mesh->cell_faces.items[slot];
        TRY(dgi_lists_append(&scratch, &shells.loops, slot, dgi_list_size(&mesh->face_nodes, face),
                             dgi_list(&mesh->face_nodes, face)));
    }
    return dgi_mesh_assemble_polytopes(moved, &shells);
}

static dge_status move_nodes(const dge_mesh *mesh, dge_function map, void *user, dge_mesh *moved) {
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, double, points, mesh->node_count * mesh->dimension);
    NEW(&scratch, double, images, mesh->node_count * mesh->dimension);
    for (int64_t node = 0; node < mesh->node_count; node++)
        COPY(points + node * mesh->dimension, mesh->nodes[node], mesh->dimension);
    if (map(user, mesh->node_count, points, NULL, 0, images) != DGE_OK)
        return FAIL(CONTEXT(mesh), DGE_ERROR_CALLBACK, "the function that moves the nodes failed");
    return set_nodes(moved, images);
}

dge_status dgi_mesh_copy_cells(const dge_mesh *mesh, dge_mesh *copy) {
    TRY(dgi_mesh_begin(copy, mesh->dimension, mesh->node_count, mesh->cell_count,
                       mesh->cell_nodes.offsets[mesh->cell_count]));
    COPY(copy->nodes, mesh->nodes, mesh->node_count);
    TRY(set_cells(copy, mesh->shapes, mesh->cell_nodes.offsets, mesh->cell_nodes.items));
    if (mesh->cell_labels != NULL) {
        ALLOCATE(POOL(copy), copy->cell_labels, mesh->cell_count);
        COPY(copy->cell_labels, mesh->cell_labels, mesh->cell_count);
    }
    copy->periods = mesh->periods;
    return DGE_OK;
}

dge_status dgi_mesh_inherit_regions(const dge_mesh *mesh, dge_mesh *heir) {
    for (int64_t g = 0; g < mesh->group_counts[DGE_GROUP_REGION]; g++) {
        const dgi_group *const group = mesh->groups[DGE_GROUP_REGION] + g;
        TRY(dgi_mesh_inherit_group(heir, DGE_GROUP_REGION, group, group->count, group->members));
    }
    return DGE_OK;
}

/* A mirrored cell lists its sides in another order, so faces are looked up by their corners. */
static dge_status copy_groups(const dge_mesh *mesh, dge_mesh *moved) {
    SCRATCH(scratch, CONTEXT(mesh));
    TRY(dgi_mesh_inherit_regions(mesh, moved));
    int64_t *faces = NULL;
    for (int64_t g = 0; g < mesh->group_counts[DGE_GROUP_BOUNDARY]; g++) {
        const dgi_group *const group = mesh->groups[DGE_GROUP_BOUNDARY] + g;
        GROW(&scratch, faces, group->count);
        for (int64_t i = 0; i < group->count; i++)
            faces[i] = dgi_mesh_face_of(moved, dgi_list_size(&mesh->face_nodes, group->members[i]),
                                        dgi_list(&mesh->face_nodes, group->members[i]));
        TRY(dgi_mesh_inherit_group(moved, DGE_GROUP_BOUNDARY, group, group->count, faces));
    }
    return DGE_OK;
}

dge_status dgi_mesh_copy(const dge_mesh *mesh, dge_function map, void *user, dge_mesh **copy) {
    if (mesh->fine != NULL)
        return dgi_agglomerate_copy(mesh, map, user, copy);
    NEW_HANDLE(CONTEXT(mesh), dge_mesh, moved);
    TRY(dgi_mesh_copy_cells(mesh, moved));
    if (map != NULL)
        TRY(move_nodes(mesh, map, user, moved));
    moved->has_loose_contacts = mesh->has_loose_contacts && map == NULL;
    moved->distribution = mesh->distribution; /* such a copy is only listed */
    TRY(assemble_like(mesh, moved));
    TRY(copy_groups(mesh, moved));
    *copy = dgi_retain(moved);
    return DGE_OK;
}

/* Each rank moves the nodes of its part and its rim. */
static dge_status transform_parts(const dge_mesh *mesh, dge_function map, void *user,
                                  dge_mesh **transformed) {
    AUTO_RELEASE dge_mesh *moved = NULL;
    TRY(dgi_parts_agree(mesh, dgi_mesh_copy(mesh, map, user, &moved)));
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_cell_list list = {.pool = &scratch};
    TRY(dgi_list_mesh(&list, moved, NULL, NULL));
    dgi_release(moved);
    moved = NULL;
    return dgi_mesh_from_list(&list, transformed);
}

dge_status dge_mesh_transform(const dge_mesh *mesh, dge_function map, void *user,
                              dge_mesh **transformed) {
    REQUIRE_HANDLE(mesh);
    dge_context *const context = CONTEXT(mesh);
    REQUIRE_POINTER(context, map);
    REQUIRE_POINTER(context, transformed);
    if (dgi_is_distributed(mesh))
        return transform_parts(mesh, map, user, transformed);
    TRY(dgi_mesh_require_uncut(mesh, "transform"));
    return dgi_mesh_copy(mesh, map, user, transformed);
}

void dge_mesh_destroy(dge_mesh *mesh) {
    dgi_release(mesh);
}
