/* What is doubtful about a mesh, unless the user goes on to mend it. */
#include "linalg/matrix.h"
#include "mesh/build.h"
#include "mesh/geometry/locate.h"
#include "mesh/geometry/tree.h"
#include "mesh/parts/parts.h"
#include "mesh/periods.h"

/* A point just outside the middle of a boundary face for the direction 1, and just inside for -1.
 */
typedef struct feeler {
    int64_t label; /* of the face's cell */
    double direction, middle[3], x[3];
} feeler;

/* Where a boundary face meets a cell other than its own. */
typedef struct contacts {
    const dge_mesh *mesh;
    dgi_hits hits;
    dgi_finding cracks, overlaps;
} contacts;

static bool has_feelers(const dge_mesh *mesh, int64_t face) {
    return mesh->faces[face].cells[1] < 0 && !dgi_is_part_of_side(mesh->faces + face, 0) &&
           dgi_is_own_face(mesh, face);
}

static feeler feeler_of(const dge_mesh *mesh, int64_t face, double direction) {
    feeler self = {dgi_cell_label(mesh, mesh->faces[face].cells[0]), .direction = direction};
    double normal[3];
    dgi_face_middle(mesh, face, 0, self.middle, normal);
    const double step = 1e-5 * dgi_face_diameter(mesh, face) + 4 * dgi_round_off(self.middle);
    /* Askew, since the middle of a face that is not convex may lie on a border between cells. */
    const double skew[3] = {0.1873, 0.1129, mesh->dimension == 3 ? 0.1547 : 0};
    for (int i = 0; i < 3; i++)
        self.x[i] = self.middle[i] + step * (direction * normal[i] + skew[i]);
    return self;
}

static void note_contact(contacts *self, const feeler *at, int64_t other) {
    const dge_mesh *const mesh = self->mesh;
    const bool overlap = at->direction < 0;
    NOTE_CELL(overlap ? &self->overlaps : &self->cracks, mesh, other,
              "%ss %" PRId64 " and %" PRId64 " %s at %s%s", dgi_cell_noun(mesh), at->label,
              dgi_cell_label(mesh, other), overlap ? "overlap" : "touch",
              dgi_mesh_point_text(mesh, at->middle).text,
              overlap ? ": two bodies fill the same space, and waves do not pass from one to the "
                        "other. Cut one out of the other and mesh them together, as with "
                        "BooleanFragments in Gmsh"
                      : " without sharing nodes there, so such faces are boundary: a crack that "
                        "waves do not cross. If that is not meant, glue the mesh, or mesh the "
                        "blocks together");
}

static dge_status feel(contacts *self, int64_t face, double direction) {
    const feeler at = feeler_of(self->mesh, face, direction);
    TRY(dgi_mesh_locate_strictly(self->mesh, at.x, &self->hits));
    /* The step may pass right through a thin cell, into its neighbour. */
    if (direction < 0 && self->hits.count < 2)
        return DGE_OK;
    for (const dgi_hit *hit = self->hits.at; hit < self->hits.at + self->hits.count; hit++)
        if (hit->cell != self->mesh->faces[face].cells[0])
            note_contact(self, &at, hit->cell);
    return DGE_OK;
}

/* Each goes to the other ranks whose boxes hold it. */
static dge_status post_feelers(const dge_mesh *mesh, dgi_outbox *outbox) {
    dgi_parcel boxes = {0};
    TRY(dgi_parcel_add(outbox->pool, &boxes, sizeof *mesh->tree, mesh->tree));
    TRY(dgi_parts_gather(mesh, outbox->pool, &boxes));
    for (int64_t face = 0; face < mesh->face_count; face++)
        for (int direction = -1; direction <= 1 && has_feelers(mesh, face); direction += 2) {
            const feeler at = feeler_of(mesh, face, direction);
            for (int rank = 0; rank < dge_context_rank_count(CONTEXT(mesh)); rank++)
                if (rank != mesh->distribution->rank &&
                    dgi_distance_to_node((const dgi_tree *)(void *)boxes.words + rank, at.x) == 0)
                    TRY(dgi_post(outbox, rank, sizeof at, &at));
        }
    return DGE_OK;
}

/* A rank has felt the cells of its rim itself. */
static dge_status feel_for_other_ranks(contacts *self) {
    const dge_mesh *const mesh = self->mesh;
    dgi_outbox outbox;
    dgi_inbox inbox;
    TRY(dgi_outbox_create(self->hits.pool, &outbox));
    TRY(post_feelers(mesh, &outbox));
    TRY(dgi_deliver(&outbox, &inbox));
    for (int rank = 0; rank < dge_context_rank_count(CONTEXT(mesh)); rank++) {
        const int64_t count = dgi_list_size(&mesh->distribution->exports, rank);
        const int64_t *const known = dgi_list(&mesh->distribution->exports, rank);
        for (int64_t i = inbox.starts[rank]; i < inbox.starts[rank + 1];
             i += WORDS_IN(sizeof(feeler))) {
            const feeler *const at = (const void *)(inbox.words + i);
            TRY(dgi_mesh_locate_strictly(mesh, at->x, &self->hits));
            const int64_t cell = self->hits.count > 0 ? self->hits.at[0].cell : -1;
            const int64_t place = dgi_lower_bound(count, known, cell);
            if (dgi_is_own(mesh, cell) && (place == count || known[place] != cell))
                note_contact(self, at, cell);
        }
    }
    return DGE_OK;
}

/* A crack may be meant, so it must not hide an overlap elsewhere. */
static dge_status warn_of_loose_contacts(dge_mesh *mesh) {
    SCRATCH(scratch, CONTEXT(mesh));
    contacts found = {mesh, .hits.pool = &scratch};
    for (int64_t face = 0; face < mesh->face_count && found.overlaps.count == 0; face++) {
        if (!has_feelers(mesh, face))
            continue;
        TRY(feel(&found, face, -1));
        if (found.cracks.count == 0)
            TRY(feel(&found, face, 1));
    }
    if (dgi_is_distributed(mesh))
        TRY(feel_for_other_ranks(&found));
    TRY(dgi_parts_warn(mesh, &found.overlaps));
    if (found.overlaps.count == 0)
        TRY(dgi_parts_warn(mesh, &found.cracks));
    mesh->has_loose_contacts = found.overlaps.count > 0 || found.cracks.count > 0;
    return DGE_OK;
}

dge_status dgi_mesh_warn_at_first_use(dge_mesh *mesh) {
    if (!mesh->has_loose_contacts)
        TRY(warn_of_loose_contacts(mesh));
    dgi_mesh_warn_of_periods(mesh);
    return DGE_OK;
}
