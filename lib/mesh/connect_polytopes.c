/* Faces of a mesh with polygons or polyhedra. Every side of every cell becomes a loop of nodes that
 * faces outwards, one for each slot of cell_faces, and equal loops are paired. */
#include "mesh/build.h"
#include "mesh/geometry/map.h"
#include "mesh/polytopes/polytope.h"
#include "mesh/polytopes/shell.h"

typedef struct joinery {
    dge_mesh *mesh;
    dgi_pool *pool;
    int64_t slot_count;
    dgi_lists loops;
    dgi_lists corners; /* the new cell_nodes */
    dgi_shell shell;
} joinery;

dge_status dgi_lists_append(dgi_pool *pool, dgi_lists *lists, int64_t row, int64_t count,
                            const int64_t *items) {
    GROW(pool, lists->offsets, row + 2);
    lists->offsets[row + 1] = lists->offsets[row] + count;
    GROW(pool, lists->items, lists->offsets[row + 1]);
    if (count > 0)
        COPY(lists->items + lists->offsets[row], items, count);
    return DGE_OK;
}

static dge_status add_loop(joinery *work, int64_t count, const int64_t *nodes) {
    return dgi_lists_append(work->pool, &work->loops, work->slot_count++, count, nodes);
}

static dge_status add_sides(joinery *work, int64_t cell) {
    const dgi_reference *const reference = dgi_reference_of(work->mesh->shapes[cell]);
    for (int s = 0; s < reference->side_count; s++) {
        int64_t nodes[4];
        for (int k = 0; k < reference->sides[s].corner_count; k++)
            nodes[k] = dgi_list(&work->mesh->cell_nodes, cell)[reference->sides[s].corners[k]];
        TRY(add_loop(work, reference->sides[s].corner_count, nodes));
    }
    return DGE_OK;
}

static dge_status add_polygon(joinery *work, int64_t cell) {
    const dgi_lists *const lists = &work->mesh->cell_nodes;
    const int64_t count = dgi_list_size(lists, cell);
    int64_t *const nodes = lists->items + lists->offsets[cell];
    const dgi_outline outline = dgi_outline_of(work->mesh, count, nodes);
    if (!dgi_outline_is_simple(&outline))
        return dgi_refuse_polytope(work->mesh, cell,
                                   "intersects itself, repeats a point or has no area; it has a "
                                   "corner at",
                                   nodes[0]);
    if (outline.normal[2] < 0)
        dgi_reverse(count - 1, nodes + 1);
    for (int64_t k = 0; k < count; k++)
        TRY(add_loop(work, 2, (int64_t[]){nodes[k], nodes[(k + 1) % count]}));
    return DGE_OK;
}

static dge_status add_polyhedron(joinery *work, int64_t cell, const dgi_shells *shells) {
    const int64_t first = work->slot_count;
    for (int64_t k = shells->offsets[cell]; k < shells->offsets[cell + 1]; k++) {
        const dgi_outline outline = dgi_outline_of(work->mesh, dgi_list_size(&shells->loops, k),
                                                   dgi_list(&shells->loops, k));
        if (!dgi_outline_is_simple(&outline))
            return dgi_refuse_polytope(work->mesh, cell,
                                       "has a face that intersects itself, repeats a point or has "
                                       "no area, with a corner at",
                                       outline.nodes[0]);
        TRY(add_loop(work, outline.count, outline.nodes));
    }
    const dgi_lists own = {work->loops.offsets + first, work->loops.items};
    return dgi_shell_orient(&work->shell, work->mesh, cell, work->slot_count - first, &own);
}

static dge_status add_cell(joinery *work, int64_t cell, const dgi_shells *shells) {
    dge_mesh *const mesh = work->mesh;
    if (mesh->shapes[cell] == DGE_SHAPE_POLYHEDRON) {
        TRY(add_polyhedron(work, cell, shells));
        return dgi_lists_append(POOL(mesh), &work->corners, cell, work->shell.node_count,
                                work->shell.nodes);
    }
    TRY(mesh->shapes[cell] == DGE_SHAPE_POLYGON ? add_polygon(work, cell) : add_sides(work, cell));
    return dgi_lists_append(POOL(mesh), &work->corners, cell,
                            dgi_list_size(&mesh->cell_nodes, cell),
                            dgi_list(&mesh->cell_nodes, cell));
}

/* 1 if a loop runs round a face in the same direction, -1 if against it, 0 if it is another. */
static int compare_loop(const dge_mesh *mesh, int64_t face, int64_t count, const int64_t *nodes) {
    const int64_t *const own = dgi_list(&mesh->face_nodes, face);
    if (dgi_list_size(&mesh->face_nodes, face) != count)
        return 0;
    int64_t start = 0;
    while (start < count && nodes[start] != own[0])
        start++;
    bool along = start < count, against = along;
    for (int64_t k = 1; k < count && (along || against); k++) {
        along = along && nodes[(start + k) % count] == own[k];
        against = against && nodes[(start + count - k) % count] == own[k];
    }
    if (along && against)
        return start == 0 ? 1 : -1;
    return along - against;
}

static void attach(dge_mesh *mesh, int64_t face, int which, int64_t cell, int64_t slot) {
    const bool standard = !dgi_is_polytope(mesh->shapes[cell]);
    mesh->faces[face].cells[which] = cell;
    mesh->faces[face].sides[which] =
        (int8_t)(standard ? slot - mesh->cell_faces.offsets[cell] : -1);
    mesh->faces[face].whole[which] = standard;
    mesh->cell_faces.items[slot] = face;
}

static dge_status attach_second(dge_mesh *mesh, int64_t face, int direction, int64_t cell,
                                int64_t slot) {
    const int64_t *const cells = mesh->faces[face].cells;
    if (cells[1] < 0 && direction < 0) {
        attach(mesh, face, 1, cell, slot);
        return DGE_OK;
    }
    return FAIL(CONTEXT(mesh), DGE_ERROR_INPUT,
                "the mesh is tangled: %ss %" PRId64 " and %" PRId64 " lie on the same side of a "
                "face that they share, with a corner at %s",
                dgi_cell_noun(mesh), dgi_cell_label(mesh, cells[direction < 0]),
                dgi_cell_label(mesh, cell),
                dgi_mesh_point_text(mesh, mesh->nodes[dgi_list(&mesh->face_nodes, face)[0]]).text);
}

/* `table` holds face + 1, under a hash that does not mind the order of the nodes. */
static dge_status place_loop(joinery *work, int64_t *table, int64_t cell, int64_t slot) {
    dge_mesh *const mesh = work->mesh;
    const int64_t count = dgi_list_size(&work->loops, slot), size = 2 * work->slot_count;
    const int64_t *const nodes = dgi_list(&work->loops, slot);
    int64_t key[2] = {nodes[0], 0};
    for (int64_t k = 0; k < count; k++) {
        key[0] = dgi_min(key[0], nodes[k]);
        key[1] += nodes[k];
    }
    int64_t place = dgi_hash_slot(2, key, size);
    for (; table[place] != 0; place = (place + 1) % size) {
        const int direction = compare_loop(mesh, table[place] - 1, count, nodes);
        if (direction != 0)
            return attach_second(mesh, table[place] - 1, direction, cell, slot);
    }
    const int64_t face = mesh->face_count++;
    table[place] = face + 1;
    GROW(POOL(mesh), mesh->faces, face + 1);
    mesh->faces[face] = (dgi_face){.cells = {-1, -1}, .sides = {-1, -1}};
    attach(mesh, face, 0, cell, slot);
    return dgi_lists_append(POOL(mesh), &mesh->face_nodes, face, count, nodes);
}

static dge_status connect(dge_mesh *mesh, const dgi_shells *shells) {
    SCRATCH(scratch, CONTEXT(mesh));
    joinery work = {.mesh = mesh, .pool = &scratch, .shell = {.pool = &scratch}};
    dgi_lists *const slots = &mesh->cell_faces;
    ALLOCATE(POOL(mesh), slots->offsets, mesh->cell_count + 1);
    ALLOCATE(&scratch, work.loops.offsets, 1);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        TRY(add_cell(&work, cell, shells));
        slots->offsets[cell + 1] = work.slot_count;
    }
    dgi_free(POOL(mesh), mesh->cell_nodes.offsets);
    dgi_free(POOL(mesh), mesh->cell_nodes.items);
    mesh->cell_nodes = work.corners;
    ALLOCATE(POOL(mesh), slots->items, work.slot_count);
    NEW(&scratch, int64_t, table, 2 * work.slot_count);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        for (int64_t slot = slots->offsets[cell]; slot < slots->offsets[cell + 1]; slot++)
            TRY(place_loop(&work, table, cell, slot));
    return DGE_OK;
}

static dge_status check_straight_contacts(const dge_mesh *mesh) {
    for (int64_t f = 0; f < mesh->face_count; f++) {
        const dgi_face *const face = mesh->faces + f;
        const int which = face->whole[1];
        if (face->cells[1] < 0 || face->whole[0] == face->whole[1] ||
            !dgi_side_is_curved(mesh, face->cells[which], face->sides[which]))
            continue;
        return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                    "%s %" PRId64 " is curved on the face that it shares with the straight-sided "
                    "polytope %" PRId64,
                    dgi_cell_noun(mesh), dgi_cell_label(mesh, face->cells[which]),
                    dgi_cell_label(mesh, face->cells[1 - which]));
    }
    return DGE_OK;
}

dge_status dgi_mesh_assemble_polytopes(dge_mesh *mesh, const dgi_shells *shells) {
    TRY(dgi_mesh_orient(mesh));
    TRY(connect(mesh, shells));
    TRY(check_straight_contacts(mesh));
    TRY(dgi_mesh_check_curved_faces(mesh));
    TRY(dgi_mesh_finish(mesh));
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (mesh->shapes[cell] == DGE_SHAPE_POLYHEDRON && dgi_polyhedron_crosses_itself(mesh, cell))
            return dgi_refuse_polytope(mesh, cell,
                                       "intersects itself: an edge passes through a face; it has "
                                       "a corner at",
                                       dgi_list(&mesh->cell_nodes, cell)[0]);
    return DGE_OK;
}
