/* Makes the glued mesh from the twins and the pieces. */
#include "mesh/glue/glue.h"

#include "linalg/sets.h"
#include "mesh/build.h"
#include "mesh/geometry/map.h"

/* Face f of the glued mesh comes from the old faces origins[2 f] and origins[2 f + 1]. */
typedef struct assembly {
    dgi_gluing *work;
    dge_mesh *glued;
    int64_t *origins;
    dgi_lists heirs; /* of each old face, as places in `origins` */
} assembly;

static dge_status copy_cells(dgi_gluing *work, dge_mesh *glued) {
    const dge_mesh *const mesh = work->mesh;
    TRY(dgi_mesh_copy_cells(mesh, glued));
    int64_t unproved = -1, unproved_count = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        bool moved = false;
        for (int64_t i = mesh->cell_nodes.offsets[cell]; i < mesh->cell_nodes.offsets[cell + 1];
             i++) {
            glued->cell_nodes.items[i] = dgi_sets_find(work->merged, mesh->cell_nodes.items[i]);
            moved |= glued->cell_nodes.items[i] != mesh->cell_nodes.items[i];
        }
        if (moved && mesh->shapes[cell] == DGE_SHAPE_POLYHEDRON)
            (void)dgi_sort_without_repeats(dgi_list_size(&mesh->cell_nodes, cell),
                                           glued->cell_nodes.items +
                                               mesh->cell_nodes.offsets[cell]);
        if (!moved || dgi_reference_of(mesh->shapes[cell]) == NULL)
            continue;
        dgi_map map;
        dgi_map_load(glued, cell, &map);
        const dgi_orientation orientation = dgi_map_orientation(&map);
        REQUIRE(CONTEXT(mesh), orientation.sign > 0,
                "merging duplicate nodes would tangle %s %" PRId64 " at %s: lower the tolerance",
                dgi_cell_noun(mesh), dgi_cell_label(mesh, cell),
                dgi_mesh_point_text(mesh, map.origin).text);
        if (!orientation.proved && unproved_count++ == 0)
            unproved = cell;
    }
    if (unproved_count > 0)
        dgi_warn_of_unproved_cell(glued, unproved, unproved_count);
    return DGE_OK;
}

/* Adds a face between the cells of old faces (`second` may be -1), and returns its corners. */
static int64_t *add_face(assembly *self, int64_t first, int64_t second, int64_t corner_count) {
    const dge_mesh *const mesh = self->work->mesh;
    dge_mesh *const glued = self->glued;
    const int64_t index = glued->face_count++;
    dgi_face *const face = glued->faces + index;
    *face = mesh->faces[first];
    if (second >= 0) {
        face->cells[1] = mesh->faces[second].cells[0];
        face->sides[1] = mesh->faces[second].sides[0];
        face->whole[1] = mesh->faces[second].whole[0];
    }
    self->origins[2 * index] = first;
    self->origins[2 * index + 1] = second >= 0 ? second : mesh->face_count;
    glued->face_nodes.offsets[index + 1] = glued->face_nodes.offsets[index] + corner_count;
    return glued->face_nodes.items + glued->face_nodes.offsets[index];
}

static void keep_face(assembly *self, int64_t face) {
    const dgi_gluing *const work = self->work;
    const dgi_lists *const corners = &work->mesh->face_nodes;
    int64_t twin = -1;
    if (work->facet_of[face] >= 0) {
        const dgi_facet *const facet = work->facets + work->facet_of[face];
        twin = facet->twin >= 0 ? work->facets[facet->twin].face : -1;
        if (facet->covered > 0 || (twin >= 0 && twin < face))
            return;
    }
    int64_t *const nodes = add_face(self, face, twin, dgi_list_size(corners, face));
    for (int64_t k = 0; k < dgi_list_size(corners, face); k++)
        nodes[k] = dgi_sets_find(work->merged, dgi_list(corners, face)[k]);
}

static dge_status add_piece_face(assembly *self, const dgi_piece *piece) {
    const dgi_gluing *const work = self->work;
    dge_mesh *const glued = self->glued;
    const int64_t second = piece->facets[1] >= 0 ? work->facets[piece->facets[1]].face : -1;
    int64_t *const nodes =
        add_face(self, work->facets[piece->facets[0]].face, second, piece->corner_count);
    dgi_face *const face = glued->faces + glued->face_count - 1;
    face->whole[0] = face->whole[0] && piece->is_all;
    face->whole[1] = false;
    for (int k = 0; k < piece->corner_count; k++) {
        const dgi_corner *const corner = work->corners + piece->first_corner + k;
        if (corner->node >= 0) {
            nodes[k] = dgi_sets_find(work->merged, corner->node);
            continue;
        }
        GROW(POOL(glued), glued->nodes, glued->node_count + 1);
        COPY(glued->nodes[glued->node_count], corner->x, 3);
        nodes[k] = glued->node_count++;
    }
    return DGE_OK;
}

static dge_status make_faces(assembly *self) {
    const dgi_gluing *const work = self->work;
    const dge_mesh *const mesh = work->mesh;
    dge_mesh *const glued = self->glued;
    const int64_t most_faces = mesh->face_count + work->piece_count;
    ALLOCATE(work->pool, self->origins, 2 * most_faces);
    ALLOCATE(POOL(glued), glued->faces, most_faces);
    ALLOCATE(POOL(glued), glued->face_nodes.offsets, most_faces + 1);
    ALLOCATE(POOL(glued), glued->face_nodes.items,
             mesh->face_nodes.offsets[mesh->face_count] + work->corner_count);
    for (int64_t face = 0; face < mesh->face_count; face++)
        keep_face(self, face);
    for (int64_t i = 0; i < work->piece_count; i++)
        TRY(add_piece_face(self, work->pieces + i));
    return dgi_lists_from_keys(work->pool, 2 * glued->face_count, self->origins,
                               mesh->face_count + 1, &self->heirs);
}

/* Writes the heirs of some old faces, and returns how many there are. */
static int64_t list_heirs(const assembly *self, int64_t count, const int64_t *faces,
                          int64_t *heirs) {
    int64_t total = 0;
    for (int64_t i = 0; i < count; i++)
        for (int64_t k = 0; k < dgi_list_size(&self->heirs, faces[i]); k++)
            heirs[total++] = dgi_list(&self->heirs, faces[i])[k] / 2;
    return total;
}

static dge_status link_cells_and_groups(const assembly *self) {
    const dge_mesh *const mesh = self->work->mesh;
    dge_mesh *const glued = self->glued;
    dgi_lists *const faces = &glued->cell_faces;
    ALLOCATE(POOL(glued), faces->offsets, mesh->cell_count + 1);
    ALLOCATE(POOL(glued), faces->items, 2 * glued->face_count);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        faces->offsets[cell + 1] =
            faces->offsets[cell] + list_heirs(self, dgi_list_size(&mesh->cell_faces, cell),
                                              dgi_list(&mesh->cell_faces, cell),
                                              faces->items + faces->offsets[cell]);
    TRY(dgi_mesh_inherit_regions(mesh, glued));
    NEW(self->work->pool, int64_t, members, 2 * glued->face_count);
    for (int64_t g = 0; g < mesh->group_counts[DGE_GROUP_BOUNDARY]; g++) {
        const dgi_group *const group = mesh->groups[DGE_GROUP_BOUNDARY] + g;
        const int64_t count = list_heirs(self, group->count, group->members, members);
        TRY(dgi_mesh_inherit_group(glued, DGE_GROUP_BOUNDARY, group, count, members));
    }
    return DGE_OK;
}

dge_status dgi_mesh_require_uncut(const dge_mesh *mesh, const char *verb) {
    if (mesh->has_cut_faces)
        return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                    "cannot %s a mesh with glued or hanging faces: %s the mesh that it was made "
                    "from, and glue or adapt afterwards",
                    verb, verb);
    return dgi_mesh_require_untied(mesh, verb);
}

dge_status dge_mesh_glue(const dge_mesh *mesh, double tolerance, dge_mesh **glued) {
    REQUIRE_HANDLE(mesh);
    dge_context *const context = CONTEXT(mesh);
    REQUIRE_POINTER(context, glued);
    REQUIRE(context, tolerance == 0 || dgi_is_positive(tolerance),
            "the tolerance must be a positive length, or 0 for automatic, not %g", tolerance);
    if (mesh->fine != NULL)
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "an agglomerated mesh cannot be glued: glue first, and agglomerate afterwards");
    TRY(dgi_mesh_require_untied(mesh, "glue"));
    SCRATCH(scratch, context);
    dgi_gluing work = {mesh, &scratch, tolerance, .hits = {.pool = &scratch}};
    ALLOCATE(&scratch, work.merged, mesh->node_count);
    dgi_sets_reset(mesh->node_count, work.merged);
    TRY(dgi_find_facets(&work));
    TRY(dgi_cut_facets(&work));

    NEW_HANDLE(context, dge_mesh, made);
    assembly parts = {.work = &work, .glued = made};
    TRY(copy_cells(&work, made));
    TRY(make_faces(&parts));
    TRY(link_cells_and_groups(&parts));
    made->has_cut_faces = mesh->has_cut_faces || work.piece_count > 0;
    TRY(dgi_mesh_finish(made));
    *glued = dgi_retain(made);
    return DGE_OK;
}
