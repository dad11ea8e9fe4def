/* Periodic sides: each face of the high side and its image on the low side become one face. */
#include "mesh/geometry/locate.h"
#include "mesh/parts/parts.h"
#include "mesh/periods.h"
#include "mesh/polytopes/agglomerate.h"

/* In sizes of a face. Points within TOLERANCE coincide. A face within NARROW of a side, and within
 * 15 degrees of its direction, is meant to lie in it. */
static const double TOLERANCE = 1e-6, NARROW = 0.1, PARALLEL = 0.966;

enum { LOW, HIGH };

typedef struct tying {
    const dge_mesh *mesh;
    double walls[2][3]; /* where the low and the high side of each axis lie */
    int64_t *partners;  /* by face: the opposite one, or -1 */
    bool *is_low;       /* by face: whether its partner takes its place */
    int64_t *images;    /* like face_nodes.items: the corners of a high face's partner */
    dgi_hits hits;
} tying;

static void find_walls(tying *work) {
    const dge_mesh *const mesh = work->mesh;
    for (int end = LOW; end <= HIGH; end++)
        COPY(work->walls[end], mesh->nodes[mesh->face_nodes.items[0]], 3);
    for (int64_t k = 0; k < mesh->face_nodes.offsets[mesh->face_count]; k++)
        for (int axis = 0; axis < 3; axis++) {
            const double x = mesh->nodes[mesh->face_nodes.items[k]][axis];
            work->walls[LOW][axis] = fmin(work->walls[LOW][axis], x);
            work->walls[HIGH][axis] = fmax(work->walls[HIGH][axis], x);
        }
}

static double period_of(const tying *work, int axis) {
    return work->walls[HIGH][axis] - work->walls[LOW][axis];
}

static double tolerance_of(const dge_mesh *mesh, int64_t face) {
    return TOLERANCE * dgi_face_diameter(mesh, face) +
           2 * dgi_round_off(mesh->nodes[dgi_list(&mesh->face_nodes, face)[0]]);
}

/* That of the farthest corner. */
static double distance_from_wall(const tying *work, int64_t face, int axis, int end) {
    const dge_mesh *const mesh = work->mesh;
    double distance = 0;
    for (int64_t k = 0; k < dgi_list_size(&mesh->face_nodes, face); k++) {
        const double *const x = mesh->nodes[dgi_list(&mesh->face_nodes, face)[k]];
        distance = fmax(distance, fabs(x[axis] - work->walls[end][axis]));
    }
    return distance;
}

static bool is_loose(const tying *work, int64_t face) {
    return work->mesh->faces[face].cells[1] < 0 && work->partners[face] < 0;
}

static bool lies_in_wall(const tying *work, int64_t face, int axis, int end) {
    return distance_from_wall(work, face, axis, end) <= tolerance_of(work->mesh, face);
}

/* Whether each corner of the high face has one of the low face opposite. Notes those. */
static bool pair_corners(tying *work, int64_t high, int64_t low, int axis) {
    const dge_mesh *const mesh = work->mesh;
    const dgi_lists *const corners = &mesh->face_nodes;
    const int64_t count = dgi_list_size(corners, high);
    if (dgi_list_size(corners, low) != count)
        return false;
    const double tolerance = tolerance_of(mesh, high);
    for (int64_t k = corners->offsets[high]; k < corners->offsets[high + 1]; k++) {
        double x[3], nearest = INFINITY;
        COPY(x, mesh->nodes[corners->items[k]], 3);
        x[axis] -= period_of(work, axis);
        for (int64_t i = 0; i < count; i++) {
            const double distance = dgi_distance3(x, mesh->nodes[dgi_list(corners, low)[i]]);
            if (distance < nearest) {
                nearest = distance;
                work->images[k] = dgi_list(corners, low)[i];
            }
        }
        if (nearest > tolerance)
            return false;
    }
    return true;
}

static dge_status find_partner(tying *work, int64_t high, int axis) {
    const dge_mesh *const mesh = work->mesh;
    double x[3], normal[3];
    dgi_face_middle(mesh, high, 0, x, normal);
    x[axis] -= period_of(work, axis);
    TRY(dgi_mesh_locate(mesh, x, &work->hits));
    for (const dgi_hit *hit = work->hits.at; hit < work->hits.at + work->hits.count; hit++)
        for (int64_t slot = 0; slot < dgi_list_size(&mesh->cell_faces, hit->cell); slot++) {
            const int64_t low = dgi_list(&mesh->cell_faces, hit->cell)[slot];
            if (low != high && is_loose(work, low) && pair_corners(work, high, low, axis)) {
                work->partners[high] = low;
                work->partners[low] = high;
                work->is_low[low] = true;
                return DGE_OK;
            }
        }
    return DGE_OK;
}

/* A face of a side that stayed free would reflect, and nothing else would tell. */
static dge_status check_loose_face(const tying *work, int64_t face, int axis, int end) {
    const dge_mesh *const mesh = work->mesh;
    const double distance = distance_from_wall(work, face, axis, end);
    if (distance > NARROW * dgi_face_diameter(mesh, face))
        return DGE_OK;
    const char name = (char)('x' + axis);
    double x[3], normal[3];
    dgi_face_middle(mesh, face, 0, x, normal);
    if ((end == HIGH ? normal[axis] : -normal[axis]) < PARALLEL)
        return DGE_OK;
    REQUIRE(CONTEXT(mesh), lies_in_wall(work, face, axis, end),
            "the sides cannot be tied along %c: the face at %s lies up to %.3g off the plane "
            "%c = %.9g, and a periodic side must be flat and normal to its axis",
            name, dgi_mesh_point_text(mesh, x).text, distance, name, work->walls[end][axis]);
    return FAIL(CONTEXT(mesh), DGE_ERROR_INPUT,
                "the sides do not match along %c: the face at %s has none with the same corners "
                "opposite it, at %c = %.9g. Mesh both sides alike, as Periodic Curve and Periodic "
                "Surface do in Gmsh",
                name, dgi_mesh_point_text(mesh, x).text, name, work->walls[1 - end][axis]);
}

static dge_status pair_sides(tying *work, int axis) {
    const dge_mesh *const mesh = work->mesh;
    bool any = false;
    for (int64_t face = 0; face < mesh->face_count; face++)
        if (is_loose(work, face) && lies_in_wall(work, face, axis, HIGH)) {
            TRY(find_partner(work, face, axis));
            any |= work->partners[face] >= 0;
        }
    for (int64_t face = 0; face < mesh->face_count; face++)
        for (int end = LOW; end <= HIGH && is_loose(work, face); end++)
            TRY(check_loose_face(work, face, axis, end));
    REQUIRE(CONTEXT(mesh), any,
            "the sides cannot be tied along %c: no face lies in the planes %c = %.9g and %.9g, "
            "where the mesh ends, and a periodic side must be flat and normal to its axis",
            'x' + axis, 'x' + axis, work->walls[LOW][axis], work->walls[HIGH][axis]);
    return DGE_OK;
}

/* `heirs` gets the new number of each face. */
static dge_status make_faces(const tying *work, dge_mesh *tied, int64_t *heirs) {
    const dge_mesh *const mesh = work->mesh;
    const dgi_lists *const corners = &mesh->face_nodes;
    ALLOCATE(POOL(tied), tied->faces, mesh->face_count);
    for (int64_t old = 0; old < mesh->face_count; old++) {
        if (work->is_low[old])
            continue;
        const int64_t low = work->partners[old], count = dgi_list_size(corners, old);
        const int64_t index = heirs[old] = tied->face_count++;
        dgi_face *const face = &tied->faces[index];
        *face = mesh->faces[old];
        if (low >= 0) {
            heirs[low] = index;
            face->cells[1] = mesh->faces[low].cells[0];
            face->sides[1] = mesh->faces[low].sides[0];
            face->whole[1] = mesh->faces[low].whole[0];
        }
        TRY(dgi_lists_append(POOL(tied), &tied->face_nodes, index, count, dgi_list(corners, old)));
        TRY(dgi_lists_append(POOL(tied), &tied->ties.far_corners, index, low >= 0 ? count : 0,
                             work->images + corners->offsets[old]));
    }
    return DGE_OK;
}

static dge_status link_cells_and_groups(const dge_mesh *mesh, const int64_t *heirs,
                                        dge_mesh *tied) {
    const int64_t slot_count = mesh->cell_faces.offsets[mesh->cell_count];
    ALLOCATE(POOL(tied), tied->cell_faces.offsets, mesh->cell_count + 1);
    ALLOCATE(POOL(tied), tied->cell_faces.items, slot_count);
    COPY(tied->cell_faces.offsets, mesh->cell_faces.offsets, mesh->cell_count + 1);
    for (int64_t slot = 0; slot < slot_count; slot++)
        tied->cell_faces.items[slot] = heirs[mesh->cell_faces.items[slot]];
    TRY(dgi_mesh_inherit_regions(mesh, tied));
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, int64_t, members, mesh->face_count);
    for (int64_t g = 0; g < mesh->group_counts[DGE_GROUP_BOUNDARY]; g++) {
        const dgi_group *const group = mesh->groups[DGE_GROUP_BOUNDARY] + g;
        for (int64_t i = 0; i < group->count; i++)
            members[i] = heirs[group->members[i]];
        TRY(dgi_mesh_inherit_group(tied, DGE_GROUP_BOUNDARY, group, group->count, members));
    }
    return DGE_OK;
}

static dge_status tie_cells(const dge_mesh *mesh, unsigned axes, dge_mesh **tied) {
    SCRATCH(scratch, CONTEXT(mesh));
    tying work = {.mesh = mesh, .hits.pool = &scratch};
    ALLOCATE(&scratch, work.partners, mesh->face_count);
    ALLOCATE(&scratch, work.is_low, mesh->face_count);
    ALLOCATE(&scratch, work.images, mesh->face_nodes.offsets[mesh->face_count]);
    for (int64_t face = 0; face < mesh->face_count; face++)
        work.partners[face] = -1;
    find_walls(&work);
    NEW_HANDLE(CONTEXT(mesh), dge_mesh, made);
    for (int axis = 0; axis < dgi_dimension(mesh->dimension); axis++)
        if ((axes >> (unsigned)axis & 1U) != 0) {
            TRY(pair_sides(&work, axis));
            made->ties.lengths[axis] = period_of(&work, axis);
        }
    NEW(&scratch, int64_t, heirs, mesh->face_count);
    TRY(dgi_mesh_copy_cells(mesh, made));
    TRY(make_faces(&work, made, heirs));
    TRY(link_cells_and_groups(mesh, heirs, made));
    made->has_cut_faces = mesh->has_cut_faces;
    made->has_loose_contacts = mesh->has_loose_contacts;
    dgi_mesh_drop_tied_periods(made);
    TRY(dgi_mesh_check_curved_faces(made));
    TRY(dgi_mesh_finish(made));
    *tied = dgi_retain(made);
    return DGE_OK;
}

/* An agglomerate's fine cells are tied, and merged as before. A copy hands them its groups. */
static dge_status tie(const dge_mesh *mesh, unsigned axes, dge_mesh **tied) {
    if (mesh->fine == NULL)
        return tie_cells(mesh, axes, tied);
    if (mesh->has_cut_faces)
        return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                    "an agglomerate with glued or hanging faces cannot be tied: tie first, and "
                    "agglomerate afterwards");
    AUTO_RELEASE dge_mesh *copy = NULL;
    AUTO_RELEASE dge_mesh *fine = NULL;
    TRY(dgi_mesh_copy(mesh, NULL, NULL, &copy));
    TRY(tie(copy->fine, axes, &fine));
    return dgi_mesh_merge(fine, mesh->cell_count, mesh->owners, tied);
}

dge_status dgi_mesh_require_untied(const dge_mesh *mesh, const char *verb) {
    if (dgi_has_ties(mesh))
        return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                    "cannot %s a mesh with periodic sides, as the result would lose their ties: "
                    "%s the mesh that it was made from, and tie the sides afterwards",
                    verb, verb);
    return dgi_mesh_require_whole(mesh, verb);
}

dge_status dge_mesh_tie(const dge_mesh *mesh, int axes, dge_mesh **tied) {
    REQUIRE_HANDLE(mesh);
    dge_context *const context = CONTEXT(mesh);
    REQUIRE_POINTER(context, tied);
    TRY(dgi_mesh_require_whole(mesh, "tie"));
    REQUIRE(context, axes > 0 && axes < (mesh->dimension == 2 ? 4 : 8),
            "the periodic axes must be one or more of %s",
            mesh->dimension == 2 ? "x, y" : "x, y, z");
    if (dgi_has_ties(mesh))
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "the mesh has tied sides already: give all the periodic axes at once");
    return tie(mesh, (unsigned)axes, tied);
}
