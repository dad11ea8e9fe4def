/* What is doubtful about a mesh, unless the user goes on to mend it. */
#include "mesh/build.h"
#include "mesh/geometry/locate.h"
#include "mesh/periods.h"

/* Where a boundary face meets a cell other than its own. */
typedef struct contact {
    int64_t cells[2]; /* the second is -1 if there is none */
    double x[3];
} contact;

/* Looks just outside the middle of a face for the direction 1, and just inside it for -1. */
static dge_status find_contact(const dge_mesh *mesh, int64_t face, double direction, dgi_hits *hits,
                               contact *found) {
    double normal[3], beside[3];
    *found = (contact){.cells = {mesh->faces[face].cells[0], -1}};
    dgi_face_middle(mesh, face, 0, found->x, normal);
    const double step = 1e-5 * dgi_face_diameter(mesh, face) + 4 * dgi_round_off(found->x);
    /* Askew, since the middle of a face that is not convex may lie on a border between cells. */
    const double skew[3] = {0.1873, 0.1129, mesh->dimension == 3 ? 0.1547 : 0};
    for (int i = 0; i < 3; i++)
        beside[i] = found->x[i] + step * (direction * normal[i] + skew[i]);
    TRY(dgi_mesh_locate_strictly(mesh, beside, hits));
    /* The step may pass right through a thin cell, into its neighbour. */
    if (direction < 0 && hits->count < 2)
        return DGE_OK;
    for (int64_t i = hits->count - 1; i >= 0; i--)
        if (hits->at[i].cell != found->cells[0])
            found->cells[1] = hits->at[i].cell;
    return DGE_OK;
}

static void warn_of_contact(dge_mesh *mesh, const contact *found, const char *verb,
                            const char *meaning) {
    dgi_log(CONTEXT(mesh), DGE_LOG_WARNING, "%ss %" PRId64 " and %" PRId64 " %s at %s%s",
            dgi_cell_noun(mesh), dgi_cell_label(mesh, found->cells[0]),
            dgi_cell_label(mesh, found->cells[1]), verb, dgi_mesh_point_text(mesh, found->x).text,
            meaning);
    mesh->has_loose_contacts = true;
}

/* A crack may be meant, so it must not hide an overlap elsewhere. */
static dge_status warn_of_loose_contacts(dge_mesh *mesh) {
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_hits hits = {.pool = &scratch};
    contact crack = {.cells = {-1, -1}}, overlap = crack;
    for (int64_t face = 0; face < mesh->face_count && overlap.cells[1] < 0; face++) {
        if (mesh->faces[face].cells[1] >= 0 || dgi_is_part_of_side(mesh->faces + face, 0))
            continue;
        TRY(find_contact(mesh, face, -1, &hits, &overlap));
        if (crack.cells[1] < 0)
            TRY(find_contact(mesh, face, 1, &hits, &crack));
    }
    if (overlap.cells[1] >= 0)
        warn_of_contact(mesh, &overlap, "overlap",
                        ": two bodies fill the same space, and waves do not pass from one to the "
                        "other. Cut one out of the other and mesh them together, as with "
                        "BooleanFragments in Gmsh");
    else if (crack.cells[1] >= 0)
        warn_of_contact(mesh, &crack, "touch",
                        " without sharing nodes there, so such faces are boundary: a crack that "
                        "waves do not cross. If that is not meant, glue the mesh, or mesh the "
                        "blocks together");
    return DGE_OK;
}

dge_status dgi_mesh_warn_at_first_use(dge_mesh *mesh) {
    if (!mesh->has_loose_contacts)
        TRY(warn_of_loose_contacts(mesh));
    dgi_mesh_warn_of_periods(mesh);
    return DGE_OK;
}
