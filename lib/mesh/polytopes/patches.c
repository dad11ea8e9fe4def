/* Cutting polygons and faces into patches, and reading those back. */
#include "mesh/geometry/rule.h"
#include "mesh/polytopes/polytope.h"

static bool is_whole_side(const dgi_face *face) {
    return face->whole[0] || face->whole[1];
}

static bool needs_patches(const dge_mesh *mesh, int64_t row) {
    if (mesh->dimension == 2)
        return mesh->fine == NULL && dgi_is_polytope(mesh->shapes[row]);
    if (mesh->fine != NULL)
        return mesh->fine_faces[row] < 0;
    const dgi_face *const face = mesh->faces + row;
    return !is_whole_side(face) || dgi_is_polytope(mesh->shapes[face->cells[0]]) ||
           (face->cells[1] >= 0 && dgi_is_polytope(mesh->shapes[face->cells[1]]));
}

static const dgi_lists *outlines_of(const dge_mesh *mesh) {
    return mesh->dimension == 2 ? &mesh->cell_nodes : &mesh->face_nodes;
}

static int64_t cut_row(const dge_mesh *mesh, int64_t row, int64_t *ring, int64_t *patches) {
    const int64_t count = dgi_list_size(outlines_of(mesh), row);
    const int64_t *const nodes = dgi_list(outlines_of(mesh), row);
    if (mesh->dimension == 3 && is_whole_side(mesh->faces + row)) {
        patches[3] = DGI_NO_NODE;
        COPY(patches, nodes, count);
        return 1;
    }
    const dgi_outline outline = dgi_outline_of(mesh, count, nodes);
    double normal[3];
    return dgi_outline_cut(&outline, mesh->dimension == 2 || dgi_face_plane(mesh, row, normal),
                           ring, patches);
}

static dge_status cut_rows(dge_mesh *mesh) {
    SCRATCH(scratch, CONTEXT(mesh));
    const int64_t rows = mesh->dimension == 2 ? mesh->cell_count : mesh->face_count;
    dgi_lists *const patches = &mesh->patches;
    *patches = (dgi_lists){0};
    int64_t *ring = NULL, used = 0;
    for (int64_t row = 0; row < rows; row++) {
        if (needs_patches(mesh, row)) {
            const int64_t count = dgi_list_size(outlines_of(mesh), row);
            GROW(POOL(mesh), patches->offsets, rows + 1);
            GROW(POOL(mesh), patches->items, used + 4 * count);
            GROW(&scratch, ring, count);
            used += 4 * cut_row(mesh, row, ring, patches->items + used);
        }
        if (used > 0)
            patches->offsets[row + 1] = used;
    }
    return DGE_OK;
}

dge_status dgi_mesh_tile(dge_mesh *mesh) {
    TRY(cut_rows(mesh));
    for (int64_t cell = 0; cell < mesh->cell_count && mesh->fine == NULL; cell++) {
        if (mesh->shapes[cell] != DGE_SHAPE_POLYHEDRON)
            continue;
        GROW(POOL(mesh), mesh->apexes, mesh->cell_count);
        mesh->apexes[cell] = dgi_find_apex(mesh, cell);
    }
    return DGE_OK;
}

int64_t dgi_patch_node(const dge_mesh *mesh, int64_t face, int which, int64_t node) {
    if (node < 0 || which == 0 || !dgi_is_tied(mesh, face))
        return node;
    int64_t k = 0;
    while (dgi_face_corners(mesh, face, 0)[k] != node)
        k++;
    return dgi_face_corners(mesh, face, 1)[k];
}

static void load_patch(const dge_mesh *mesh, int64_t row, int which, int64_t index,
                       dgi_patch *patch) {
    const int64_t *const nodes = dgi_list(&mesh->patches, row) + 4 * index;
    patch->count = nodes[3] == DGI_NO_NODE ? 3 : 4;
    for (int k = 0; k < 4; k++) {
        const int64_t node = dgi_patch_node(mesh, row, which, nodes[k < patch->count ? k : 2]);
        if (node != DGI_MEAN_NODE) {
            COPY(patch->x[k], mesh->nodes[node], 3);
            continue;
        }
        const dgi_outline outline = {.points = (const double(*)[3])mesh->nodes,
                                     .nodes = dgi_face_corners(mesh, row, which),
                                     .count = dgi_list_size(&mesh->face_nodes, row)};
        dgi_outline_mean(&outline, patch->x[k]);
    }
}

void dgi_patch_load(const dge_mesh *mesh, int64_t row, int64_t index, dgi_patch *patch) {
    load_patch(mesh, row, 0, index, patch);
}

void dgi_patch_normal(const dgi_patch *patch, double normal[3]) {
    double diagonals[2][3];
    dgi_subtract3(patch->x[2], patch->x[0], diagonals[0]);
    dgi_subtract3(patch->x[3], patch->x[1], diagonals[1]);
    dgi_cross3(diagonals[0], diagonals[1], normal);
}

static void reverse_patch(dgi_patch *patch) {
    const dgi_patch old = *patch;
    COPY(patch->x[1], old.x[3], 3);
    COPY(patch->x[3], old.x[1], 3);
    if (patch->count == 3)
        COPY(patch->x[2], old.x[1], 3);
}

bool dgi_walk_on(dgi_walk *walk) {
    const dge_mesh *const mesh = walk->mesh;
    const bool solid = mesh->dimension == 3;
    const int64_t rows = solid ? dgi_list_size(&mesh->cell_faces, walk->cell) : 1;
    for (; walk->slot < rows; walk->slot++, walk->index = 0) {
        const int64_t row =
            solid ? dgi_list(&mesh->cell_faces, walk->cell)[walk->slot] : walk->cell;
        if (walk->index == dgi_patch_count(mesh, row))
            continue;
        const int which = solid ? dgi_which_cell(mesh, walk->cell, walk->slot) : 0;
        load_patch(mesh, row, which, walk->index++, &walk->patch);
        if (which == 1)
            reverse_patch(&walk->patch);
        return true;
    }
    return false;
}

int64_t dgi_fine_face(const dge_mesh *mesh, int64_t face, double *sign) {
    const int64_t fine = mesh->fine != NULL ? mesh->fine_faces[face] : -1;
    const bool opposed =
        fine >= 0 && mesh->owners[mesh->fine->faces[fine].cells[0]] != mesh->faces[face].cells[0];
    *sign = opposed ? -1 : 1;
    return fine;
}
