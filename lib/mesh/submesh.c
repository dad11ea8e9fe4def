#include "mesh/submesh.h"

#include "linalg/matrix.h"
#include "mesh/polytopes/polytope.h"

typedef struct extraction {
    dgi_pool *pool;
    const dge_mesh *whole;
    dgi_submesh part;
    int64_t *new_cells, *new_faces; /* by those of the whole; -1 if left out */
} extraction;

static dge_status pick_rows(dgi_pool *pool, const dgi_lists *from, int64_t count,
                            const int64_t *rows, dgi_lists *to) {
    ALLOCATE(pool, to->offsets, count + 1);
    for (int64_t i = 0; i < count; i++)
        to->offsets[i + 1] = to->offsets[i] + dgi_list_size(from, rows[i]);
    ALLOCATE(pool, to->items, to->offsets[count]);
    for (int64_t i = 0; i < count; i++)
        COPY(to->items + to->offsets[i], dgi_list(from, rows[i]), dgi_list_size(to, i));
    return DGE_OK;
}

static dge_status renumber(extraction *self, const bool *kept) {
    const dge_mesh *const whole = self->whole;
    dge_mesh *const mesh = self->part.mesh;
    for (int64_t cell = 0; cell < whole->cell_count; cell++)
        self->new_cells[cell] = kept[cell] ? mesh->cell_count++ : -1;
    for (int64_t face = 0; face < whole->face_count; face++) {
        const int64_t *const cells = whole->faces[face].cells;
        self->new_faces[face] =
            kept[cells[0]] || (cells[1] >= 0 && kept[cells[1]]) ? mesh->face_count++ : -1;
    }
    ALLOCATE(self->pool, self->part.cells, mesh->cell_count);
    ALLOCATE(self->pool, self->part.faces, mesh->face_count);
    for (int64_t cell = 0; cell < whole->cell_count; cell++)
        if (kept[cell])
            self->part.cells[self->new_cells[cell]] = cell;
    for (int64_t face = 0; face < whole->face_count; face++)
        if (self->new_faces[face] >= 0)
            self->part.faces[self->new_faces[face]] = face;
    return DGE_OK;
}

static dge_status copy_cells(const extraction *self) {
    const dge_mesh *const whole = self->whole;
    dge_mesh *const mesh = self->part.mesh;
    const int64_t count = mesh->cell_count, *const cells = self->part.cells;
    ALLOCATE(self->pool, mesh->shapes, count);
    ALLOCATE(self->pool, mesh->cell_labels, count);
    ALLOCATE(self->pool, mesh->order, count);
    if (whole->apexes != NULL)
        ALLOCATE(self->pool, mesh->apexes, count);
    for (int64_t cell = 0; cell < count; cell++) {
        mesh->shapes[cell] = whole->shapes[cells[cell]];
        mesh->cell_labels[cell] = dgi_cell_label(whole, cells[cell]);
        if (whole->apexes != NULL)
            mesh->apexes[cell] = whole->apexes[cells[cell]];
    }
    for (int64_t i = 0, used = 0; i < whole->cell_count; i++)
        if (self->new_cells[whole->order[i]] >= 0)
            mesh->order[used++] = self->new_cells[whole->order[i]];
    TRY(pick_rows(self->pool, &whole->cell_nodes, count, cells, &mesh->cell_nodes));
    TRY(pick_rows(self->pool, &whole->cell_faces, count, cells, &mesh->cell_faces));
    for (int64_t k = 0; k < mesh->cell_faces.offsets[count]; k++)
        mesh->cell_faces.items[k] = self->new_faces[mesh->cell_faces.items[k]];
    return DGE_OK;
}

/* Makes the second cell of a face its only one. */
static void reverse_face(dge_mesh *mesh, int64_t face) {
    const int solid = mesh->dimension == 3;
    for (int64_t k = 0; solid && mesh->patches.offsets != NULL && k < dgi_patch_count(mesh, face);
         k++) {
        int64_t *const corners = mesh->patches.items + mesh->patches.offsets[face] + 4 * k;
        for (int i = 0; i < 4; i++)
            corners[i] = dgi_patch_node(mesh, face, 1, corners[i]);
        dgi_reverse(corners[3] == DGI_NO_NODE ? 2 : 3, corners + 1);
    }
    const int64_t count = dgi_list_size(&mesh->face_nodes, face);
    int64_t *const nodes = mesh->face_nodes.items + mesh->face_nodes.offsets[face];
    if (dgi_is_tied(mesh, face))
        COPY(nodes, dgi_face_corners(mesh, face, 1), count);
    dgi_reverse(count - solid, nodes + solid);
    const dgi_face old = mesh->faces[face];
    mesh->faces[face] = (dgi_face){{old.cells[1], -1}, {old.sides[1], -1}, {old.whole[1], false}};
}

static dge_status copy_ties(const extraction *self) {
    const dgi_ties *const all = &self->whole->ties;
    dge_mesh *const mesh = self->part.mesh;
    COPY(mesh->ties.lengths, all->lengths, 3);
    TRY(pick_rows(self->pool, &all->cell_vertices, mesh->cell_count, self->part.cells,
                  &mesh->ties.cell_vertices));
    return pick_rows(self->pool, &all->far_corners, mesh->face_count, self->part.faces,
                     &mesh->ties.far_corners);
}

static dge_status copy_faces(const extraction *self) {
    const dge_mesh *const whole = self->whole;
    dge_mesh *const mesh = self->part.mesh;
    const bool solid = mesh->dimension == 3;
    ALLOCATE(self->pool, mesh->faces, mesh->face_count);
    TRY(pick_rows(self->pool, &whole->face_nodes, mesh->face_count, self->part.faces,
                  &mesh->face_nodes));
    if (whole->patches.offsets != NULL)
        TRY(pick_rows(self->pool, &whole->patches, solid ? mesh->face_count : mesh->cell_count,
                      solid ? self->part.faces : self->part.cells, &mesh->patches));
    for (int64_t face = 0; face < mesh->face_count; face++) {
        dgi_face *const own = &mesh->faces[face];
        *own = whole->faces[self->part.faces[face]];
        for (int side = 0; side < 2 && own->cells[side] >= 0; side++)
            own->cells[side] = self->new_cells[own->cells[side]];
        if (own->cells[0] < 0)
            reverse_face(mesh, face);
        else if (own->cells[1] < 0)
            *own = (dgi_face){{own->cells[0], -1}, {own->sides[0], -1}, {own->whole[0], false}};
    }
    return DGE_OK;
}

static dge_status copy_agglomerates(const extraction *self) {
    const dge_mesh *const whole = self->whole;
    dge_mesh *const mesh = self->part.mesh;
    mesh->fine = whole->fine;
    TRY(pick_rows(self->pool, &whole->fine_cells, mesh->cell_count, self->part.cells,
                  &mesh->fine_cells));
    ALLOCATE(self->pool, mesh->owners, whole->fine->cell_count);
    for (int64_t cell = 0; cell < whole->fine->cell_count; cell++)
        mesh->owners[cell] = self->new_cells[whole->owners[cell]];
    ALLOCATE(self->pool, mesh->fine_faces, mesh->face_count);
    for (int64_t face = 0; face < mesh->face_count; face++)
        mesh->fine_faces[face] = whole->fine_faces[self->part.faces[face]];
    return DGE_OK;
}

dge_status dgi_submesh_update_regions(dgi_pool *pool, const dge_mesh *whole,
                                      const dgi_submesh *part) {
    dge_mesh *const mesh = part->mesh;
    int64_t *const known = &mesh->group_counts[DGE_GROUP_REGION];
    GROW(pool, mesh->groups[DGE_GROUP_REGION], whole->group_counts[DGE_GROUP_REGION]);
    while (*known < whole->group_counts[DGE_GROUP_REGION]) {
        const dgi_group *const all = &whole->groups[DGE_GROUP_REGION][*known];
        dgi_group own = {.name = all->name, .tag = all->tag};
        for (int64_t i = 0; i < all->count; i++) {
            const int64_t cell = dgi_lower_bound(mesh->cell_count, part->cells, all->members[i]);
            if (cell == mesh->cell_count || part->cells[cell] != all->members[i])
                continue;
            GROW(pool, own.members, own.count + 1);
            own.members[own.count++] = cell;
        }
        mesh->groups[DGE_GROUP_REGION][(*known)++] = own;
    }
    return DGE_OK;
}

dge_status dgi_submesh_create(dgi_pool *pool, const dge_mesh *whole, const bool *kept,
                              dgi_submesh *result) {
    SCRATCH(scratch, pool->context);
    extraction self = {.pool = pool, .whole = whole};
    ALLOCATE(&scratch, self.new_cells, whole->cell_count);
    ALLOCATE(&scratch, self.new_faces, whole->face_count);
    ALLOCATE(pool, self.part.mesh, 1);
    *self.part.mesh = (dge_mesh){.handle = {.pool.context = pool->context, .references = 1},
                                 .dimension = whole->dimension,
                                 .node_count = whole->node_count,
                                 .nodes = whole->nodes,
                                 .has_cut_faces = whole->has_cut_faces};
    TRY(renumber(&self, kept));
    TRY(copy_cells(&self));
    if (dgi_has_ties(whole))
        TRY(copy_ties(&self));
    TRY(copy_faces(&self));
    if (whole->fine != NULL)
        TRY(copy_agglomerates(&self));
    TRY(dgi_submesh_update_regions(pool, whole, &self.part));
    *result = self.part;
    return DGE_OK;
}
