#include "form/loads/incidence.h"

#include "mesh/parts/parts.h"

/* Normals within about a degree count as one direction. */
static const double LEAST_COSINE = 0.9998;

static const char RECIPE[] =
    "For a plane wave between open sides, use a plane-wave source. Or let it enter through one "
    "flat boundary, and make the sides periodic, or fixed in some components only: for an S wave "
    "in the one along which it travels (y, if it goes up along y), "
    "and for a P wave in those across it (x, and in 3D z)";

static bool absorbs(const dge_model *model, int64_t face) {
    const dgi_condition *const condition = dgi_model_condition(model, face);
    return dgi_has_dashpots(condition);
}

static bool lets_in(const dge_model *model, int64_t face) {
    return dgi_given(dgi_model_condition(model, face), DGI_GIVEN_WAVE) != NULL;
}

static const char *boundary_name(const dge_model *model, int64_t entry) {
    return entry > 0 ? model->mesh->groups[DGE_GROUP_BOUNDARY][entry - 1].name : "default";
}

/* The first face that lets a wave in. */
typedef struct inlet {
    int64_t entry;
    double direction[3];
} inlet;

static void note(const dge_model *model, const inlet *first, int64_t face, dgi_finding *found) {
    const int64_t cell = model->mesh->faces[face].cells[0];
    const char *const name = boundary_name(model, model->boundaries.entries[face]);
    if (lets_in(model, face))
        NOTE_CELL(found, model->mesh, cell,
                  "the incident wave is no plane wave: it enters along each face's own normal, and "
                  "those of the boundary '%.40s' differ. %s",
                  name, RECIPE);
    else
        NOTE_CELL(found, model->mesh, cell,
                  "the incident wave from '%.40s' runs along the absorbing boundary '%.40s', which "
                  "drains it, so amplitudes will be wrong. %s",
                  boundary_name(model, first->entry), name, RECIPE);
}

dge_status dgi_check_incidence(const dge_model *model) {
    const dge_mesh *const mesh = model->mesh;
    inlet first = {0};
    dgi_ballot ballot = DGI_NO_BALLOT;
    for (int64_t face = 0; face < mesh->face_count && !dgi_is_cast(ballot); face++)
        if (dgi_is_own_face(mesh, face) && lets_in(model, face)) {
            ballot = dgi_ballot_of(mesh, 0, mesh->faces[face].cells[0]);
            first.entry = model->boundaries.entries[face];
            TRY(dge_mesh_get_face(mesh, face, NULL, NULL, first.direction));
        }
    TRY(dgi_parts_elect(mesh, &ballot, sizeof first, &first));
    if (!dgi_is_cast(ballot))
        return DGE_OK;
    dgi_finding found = {0};
    for (int64_t face = 0; face < mesh->face_count && found.count == 0; face++) {
        if (!dgi_is_own_face(mesh, face) || !absorbs(model, face))
            continue;
        double normal[3] = {0};
        TRY(dge_mesh_get_face(mesh, face, NULL, NULL, normal));
        const double cosine = dgi_dot3(first.direction, normal);
        /* The far end may absorb the wave, or send one of its own back. */
        if ((model->boundaries.entries[face] == first.entry ? cosine : fabs(cosine)) < LEAST_COSINE)
            note(model, &first, face, &found);
    }
    return dgi_parts_warn(mesh, &found);
}
