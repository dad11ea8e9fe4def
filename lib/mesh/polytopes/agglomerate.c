#include "mesh/polytopes/agglomerate.h"

static int64_t member_limit(const dge_mesh *mesh, dge_group_kind kind) {
    return kind == DGE_GROUP_REGION ? mesh->cell_count : mesh->face_count;
}

dge_status dgi_label_by_groups(const dge_mesh *mesh, dge_group_kind kind, dgi_pool *pool,
                               int64_t **labels) {
    ALLOCATE(pool, *labels, member_limit(mesh, kind));
    int64_t *successors = NULL, used = 1;
    for (int64_t g = 0; g < mesh->group_counts[kind]; g++) {
        const dgi_group *const group = mesh->groups[kind] + g;
        const int64_t first_new = used;
        GROW(pool, successors, used);
        for (int64_t i = 0; i < group->count; i++) {
            int64_t *const label = *labels + group->members[i];
            if (successors[*label] < first_new)
                successors[*label] = used++;
            *label = successors[*label];
        }
    }
    return DGE_OK;
}

static dge_status link_cells(dge_mesh *mesh) {
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, int64_t, keys, 2 * mesh->face_count);
    for (int64_t use = 0; use < 2 * mesh->face_count; use++) {
        const int64_t cell = mesh->faces[use / 2].cells[use % 2];
        keys[use] = cell >= 0 ? cell : mesh->cell_count;
    }
    TRY(dgi_lists_from_keys(POOL(mesh), 2 * mesh->face_count, keys, mesh->cell_count + 1,
                            &mesh->cell_faces));
    int64_t *nodes = NULL;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        int64_t count = 0;
        for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
            int64_t *const slot = &mesh->cell_faces.items[mesh->cell_faces.offsets[cell] + k];
            const int which = (int)(*slot % 2);
            const int64_t face = *slot /= 2;
            const int64_t size = dgi_list_size(&mesh->face_nodes, face);
            GROW(&scratch, nodes, count + size);
            COPY(nodes + count, dgi_face_corners(mesh, face, which), size);
            count += size;
        }
        TRY(dgi_lists_append(POOL(mesh), &mesh->cell_nodes, cell,
                             dgi_sort_without_repeats(count, nodes), nodes));
        mesh->shapes[cell] = mesh->dimension == 2 ? DGE_SHAPE_POLYGON : DGE_SHAPE_POLYHEDRON;
    }
    return DGE_OK;
}

static const int64_t *owners_of(const dge_mesh *mesh, dge_group_kind kind) {
    return kind == DGE_GROUP_REGION ? mesh->owners : mesh->face_owners;
}

static dge_status lift_groups(dge_mesh *mesh, dge_group_kind kind) {
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, int64_t, members, member_limit(mesh->fine, kind));
    for (int64_t g = 0; g < mesh->fine->group_counts[kind]; g++) {
        const dgi_group *const group = mesh->fine->groups[kind] + g;
        for (int64_t i = 0; i < group->count; i++)
            members[i] = owners_of(mesh, kind)[group->members[i]];
        TRY(dgi_mesh_inherit_group(mesh, kind, group, group->count, members));
    }
    return DGE_OK;
}

dge_status dgi_mesh_merge(const dge_mesh *fine, int64_t count, const int64_t *owners,
                          dge_mesh **merged) {
    NEW_HANDLE(CONTEXT(fine), dge_mesh, mesh);
    mesh->fine = (dge_mesh *)fine; /* only its count of references changes */
    TRY(dgi_hold(mesh, mesh->fine));
    TRY(dgi_mesh_begin(mesh, fine->dimension, fine->node_count, count, 0));
    COPY(mesh->nodes, fine->nodes, fine->node_count);
    ALLOCATE(POOL(mesh), mesh->owners, fine->cell_count);
    COPY(mesh->owners, owners, fine->cell_count);
    TRY(dgi_lists_from_keys(POOL(mesh), fine->cell_count, owners, count, &mesh->fine_cells));
    TRY(dgi_merge_faces(mesh));
    TRY(link_cells(mesh));
    mesh->has_cut_faces = fine->has_cut_faces;
    mesh->periods = fine->periods;
    COPY(mesh->ties.lengths, fine->ties.lengths, 3);
    mesh->has_loose_contacts = fine->has_loose_contacts;
    TRY(dgi_mesh_finish(mesh));
    TRY(lift_groups(mesh, DGE_GROUP_REGION));
    TRY(lift_groups(mesh, DGE_GROUP_BOUNDARY));
    *merged = dgi_retain(mesh);
    return DGE_OK;
}

/* Either mesh may have gained groups since, and the agglomerate's are the ones that count. */
static dge_status lower_groups(const dge_mesh *mesh, dge_group_kind kind, dge_mesh *moved) {
    SCRATCH(scratch, CONTEXT(mesh));
    const dgi_lists *const corners = &mesh->fine->face_nodes;
    NEW(&scratch, int64_t, members, member_limit(mesh->fine, kind));
    dgi_lists parts; /* row m + 1 has those of member m, and row 0 the faces inside cells */
    for (int64_t i = 0; i < member_limit(mesh->fine, kind); i++)
        members[i] = owners_of(mesh, kind)[i] + 1;
    TRY(dgi_lists_from_keys(&scratch, member_limit(mesh->fine, kind), members,
                            member_limit(mesh, kind) + 1, &parts));
    dgi_mesh_clear_groups(moved, kind);
    for (int64_t g = 0; g < mesh->group_counts[kind]; g++) {
        const dgi_group *const group = mesh->groups[kind] + g;
        int64_t count = 0;
        for (int64_t i = 0; i < group->count; i++) {
            const int64_t row = group->members[i] + 1;
            COPY(members + count, dgi_list(&parts, row), dgi_list_size(&parts, row));
            count += dgi_list_size(&parts, row);
        }
        for (int64_t i = 0; i < count && kind == DGE_GROUP_BOUNDARY; i++)
            members[i] = dgi_mesh_face_of(moved, dgi_list_size(corners, members[i]),
                                          dgi_list(corners, members[i]));
        TRY(dgi_mesh_inherit_group(moved, kind, group, count, members));
    }
    return DGE_OK;
}

dge_status dgi_agglomerate_copy(const dge_mesh *mesh, dge_function map, void *user,
                                dge_mesh **copy) {
    AUTO_RELEASE dge_mesh *moved = NULL;
    TRY(dgi_mesh_copy(mesh->fine, map, user, &moved));
    TRY(lower_groups(mesh, DGE_GROUP_REGION, moved));
    TRY(lower_groups(mesh, DGE_GROUP_BOUNDARY, moved));
    return dgi_mesh_merge(moved, mesh->cell_count, mesh->owners, copy);
}
