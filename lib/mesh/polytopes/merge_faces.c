/* The faces of an agglomerate. A ridge is where two faces meet: a node in 2D, an edge in 3D. */
#include <stdlib.h>

#include "linalg/sets.h"
#include "mesh/geometry/rule.h"
#include "mesh/polytopes/agglomerate.h"
#include "mesh/polytopes/outline.h"

/* A fine face between two coarse cells, seen from the lower of them unless it is tied. */
typedef struct piece {
    int64_t face, cells[2];
    bool reversed, straight;
    double normal[3];
} piece;

typedef struct ridge {
    int64_t key[5]; /* its low and high node, the two cells, the label of the groups */
    int64_t piece;
    bool rising; /* in 2D: whether the piece starts here */
} ridge;

typedef struct merger {
    dge_mesh *mesh;
    dgi_pool *pool;
    int64_t piece_count, ridge_count, *labels, *loop;
    piece *pieces;
    ridge *ridges;
} merger;

static int compare_ridges(const void *first, const void *second) {
    const ridge *const a = first, *const b = second;
    for (int k = 0; k < LENGTH(a->key); k++)
        if (a->key[k] != b->key[k])
            return a->key[k] < b->key[k] ? -1 : 1;
    return 0;
}

static bool is_straight(const dge_mesh *fine, int64_t face, double normal[3]) {
    const dgi_face *const self = fine->faces + face;
    for (int side = 0; side < 2; side++)
        if (self->whole[side] && dgi_side_is_curved(fine, self->cells[side], self->sides[side]))
            return false;
    return (fine->fine == NULL || fine->fine_faces[face] < 0) && dgi_face_plane(fine, face, normal);
}

static dge_status find_pieces(merger *work) {
    const dge_mesh *const fine = work->mesh->fine;
    for (int64_t face = 0; face < fine->face_count; face++) {
        const int64_t *const cells = fine->faces[face].cells, *const owners = work->mesh->owners;
        const int64_t a = owners[cells[0]], b = cells[1] >= 0 ? owners[cells[1]] : -1;
        work->mesh->face_owners[face] = -1;
        const bool tied = dgi_is_tied(fine, face);
        if (a == b && !tied)
            continue;
        const bool reversed = b >= 0 && b < a && !tied;
        piece found = {face, {reversed ? b : a, reversed ? a : b}, .reversed = reversed};
        found.straight = is_straight(fine, face, found.normal);
        for (int i = 0; i < 3 && reversed; i++)
            found.normal[i] = -found.normal[i];
        GROW(work->pool, work->pieces, work->piece_count + 1);
        work->pieces[work->piece_count++] = found;
    }
    return DGE_OK;
}

static dge_status add_ridges(merger *work, int64_t index) {
    const piece *const self = work->pieces + index;
    const dgi_lists *const corners = &work->mesh->fine->face_nodes;
    const int64_t count = dgi_list_size(corners, self->face);
    const int64_t *const nodes = dgi_list(corners, self->face);
    GROW(work->pool, work->ridges, work->ridge_count + count);
    for (int64_t k = 0; k < count; k++) {
        const int64_t a = nodes[k], b = count == 2 ? a : nodes[(k + 1) % count];
        work->ridges[work->ridge_count++] =
            (ridge){{dgi_min(a, b), dgi_max(a, b), self->cells[0], self->cells[1],
                     work->labels[self->face]},
                    index,
                    (count == 2 ? k == 0 : a < b) != self->reversed};
    }
    return DGE_OK;
}

static bool are_paired(const merger *work, int64_t i) {
    const ridge *const self = work->ridges + i;
    return i + 1 < work->ridge_count && compare_ridges(self, self + 1) == 0 &&
           self[0].rising != self[1].rising;
}

/* Generous, since the plane of the whole set is checked later. */
static dge_status join_coplanar(merger *work, int64_t *sets) {
    dgi_sets_reset(work->piece_count, sets);
    for (int64_t index = 0; index < work->piece_count; index++)
        if (work->pieces[index].straight &&
            !dgi_is_tied(work->mesh->fine, work->pieces[index].face))
            TRY(add_ridges(work, index));
    if (work->ridge_count > 0)
        qsort(work->ridges, (size_t)work->ridge_count, sizeof(ridge), compare_ridges);
    for (int64_t i = 0; i + 1 < work->ridge_count; i++) {
        const int64_t a = work->ridges[i].piece, b = work->ridges[i + 1].piece;
        if (are_paired(work, i) &&
            dgi_distance3(work->pieces[a].normal, work->pieces[b].normal) < 1e-8)
            dgi_sets_join(sets, a, b);
    }
    return DGE_OK;
}

/* Leaves the ridges on the rim of a set of pieces, each with `key` from one node to the next. */
static dge_status find_rim(merger *work, int64_t count, const int64_t *members) {
    work->ridge_count = 0;
    for (int64_t i = 0; i < count; i++)
        TRY(add_ridges(work, members[i]));
    qsort(work->ridges, (size_t)work->ridge_count, sizeof(ridge), compare_ridges);
    int64_t kept = 0;
    for (int64_t i = 0; i < work->ridge_count; i++) {
        const ridge self = work->ridges[i];
        if (are_paired(work, i))
            i++;
        else
            work->ridges[kept++] =
                (ridge){{self.key[!self.rising], self.key[self.rising]}, 0, self.rising};
    }
    work->ridge_count = kept;
    qsort(work->ridges, (size_t)kept, sizeof(ridge), compare_ridges);
    GROW(work->pool, work->loop, kept + 2);
    return DGE_OK;
}

/* Whether the rim is a single loop; if so, it is now in work->loop. */
static bool follow_rim(merger *work) {
    const ridge *at = work->ridges;
    if (work->mesh->dimension == 2) {
        work->loop[0] = at[!at->rising].key[0];
        work->loop[1] = at[at->rising].key[0];
        return work->ridge_count == 2;
    }
    for (int64_t k = 0; k < work->ridge_count; k++) {
        if (at == NULL ||
            (k > 0 && (at == work->ridges || work->ridges[k].key[0] == work->ridges[k - 1].key[0])))
            return false;
        work->loop[k] = at->key[0];
        at = bsearch(at->key + 1, work->ridges, (size_t)work->ridge_count, sizeof(ridge),
                     dgi_compare_indices);
    }
    return at == work->ridges;
}

/* Whether every node of the pieces lies in the plane of their rim. */
static bool is_flat(const merger *work, int64_t count, const int64_t *members) {
    const dge_mesh *const mesh = work->mesh;
    const dgi_lists *const corners = &mesh->fine->face_nodes;
    const dgi_outline rim = dgi_outline_of(mesh, work->ridge_count, work->loop);
    const double *const a = mesh->nodes[work->loop[0]], *const b = mesh->nodes[work->loop[1]];
    const double size = mesh->dimension == 2 ? dgi_distance3(a, b) : sqrt(rim.area);
    for (int64_t i = 0; i < count; i++) {
        const int64_t face = work->pieces[members[i]].face;
        for (int64_t k = 0; k < dgi_list_size(corners, face); k++) {
            const double *const x = mesh->nodes[dgi_list(corners, face)[k]];
            double offset[3];
            dgi_subtract3(x, a, offset);
            const double height = mesh->dimension == 2 ? dgi_distance_to_segment(x, a, b)
                                                       : fabs(dgi_dot3(offset, rim.normal));
            if (height > 1e-13 * size + rim.round_off)
                return false;
        }
    }
    return mesh->dimension == 2 || dgi_outline_is_simple(&rim);
}

static dge_status add_face(merger *work, int64_t count, const int64_t *members, int64_t node_count,
                           const int64_t *nodes) {
    dge_mesh *const mesh = work->mesh;
    const piece *const first = work->pieces + members[0];
    const int64_t face = mesh->face_count++;
    GROW(POOL(mesh), mesh->faces, face + 1);
    GROW(POOL(mesh), mesh->fine_faces, face + 1);
    mesh->faces[face] = (dgi_face){.cells = {first->cells[0], first->cells[1]}, .sides = {-1, -1}};
    mesh->fine_faces[face] = first->straight ? -1 : first->face;
    for (int64_t i = 0; i < count; i++)
        mesh->face_owners[work->pieces[members[i]].face] = face;
    const dgi_lists *const far = &mesh->fine->ties.far_corners;
    if (dgi_has_ties(mesh->fine))
        TRY(dgi_lists_append(POOL(mesh), &mesh->ties.far_corners, face,
                             dgi_list_size(far, first->face), dgi_list(far, first->face)));
    return dgi_lists_append(POOL(mesh), &mesh->face_nodes, face, node_count, nodes);
}

/* A set with a hole or a pinch stays in its pieces. */
static dge_status add_set(merger *work, int64_t count, const int64_t *members) {
    if (count > 1) {
        TRY(find_rim(work, count, members));
        if (follow_rim(work) && is_flat(work, count, members))
            return add_face(work, count, members, work->ridge_count, work->loop);
    }
    const dgi_lists *const corners = &work->mesh->fine->face_nodes;
    for (int64_t i = 0; i < count; i++) {
        const piece *const self = work->pieces + members[i];
        const int64_t size = dgi_list_size(corners, self->face);
        GROW(work->pool, work->loop, size);
        COPY(work->loop, dgi_list(corners, self->face), size);
        if (self->reversed)
            dgi_reverse(size, work->loop);
        TRY(add_face(work, 1, members + i, size, work->loop));
    }
    return DGE_OK;
}

dge_status dgi_merge_faces(dge_mesh *mesh) {
    SCRATCH(scratch, CONTEXT(mesh));
    merger work = {.mesh = mesh, .pool = &scratch};
    ALLOCATE(POOL(mesh), mesh->face_owners, mesh->fine->face_count);
    TRY(dgi_label_by_groups(mesh->fine, DGE_GROUP_BOUNDARY, &scratch, &work.labels));
    TRY(find_pieces(&work));
    NEW(&scratch, int64_t, labels, work.piece_count);
    TRY(join_coplanar(&work, labels));
    const int64_t set_count = dgi_sets_label(work.piece_count, labels);
    dgi_lists sets;
    TRY(dgi_lists_from_keys(&scratch, work.piece_count, labels, set_count, &sets));
    for (int64_t set = 0; set < set_count; set++)
        TRY(add_set(&work, dgi_list_size(&sets, set), dgi_list(&sets, set)));
    return DGE_OK;
}
