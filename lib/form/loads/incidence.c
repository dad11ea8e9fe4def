#include "form/loads/incidence.h"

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

static const char *boundary_name(const dge_model *model, int64_t face) {
    const int64_t entry = model->boundaries.entries[face];
    return entry > 0 ? model->mesh->groups[DGE_GROUP_BOUNDARY][entry - 1].name : "default";
}

static void warn(const dge_model *model, int64_t inlet, int64_t other) {
    if (lets_in(model, other))
        dgi_log(CONTEXT(model), DGE_LOG_WARNING,
                "the incident wave is no plane wave: it enters along each face's own normal, and "
                "those of the boundary '%.40s' differ. %s",
                boundary_name(model, other), RECIPE);
    else
        dgi_log(CONTEXT(model), DGE_LOG_WARNING,
                "the incident wave from '%.40s' runs along the absorbing boundary '%.40s', which "
                "drains it, so amplitudes will be wrong. %s",
                boundary_name(model, inlet), boundary_name(model, other), RECIPE);
}

dge_status dgi_check_incidence(const dge_model *model) {
    const dge_mesh *const mesh = model->mesh;
    int64_t inlet = 0;
    while (inlet < mesh->face_count && !lets_in(model, inlet))
        inlet++;
    if (inlet == mesh->face_count)
        return DGE_OK;
    double direction[3] = {0}, normal[3] = {0};
    TRY(dge_mesh_get_face(mesh, inlet, NULL, NULL, direction));
    for (int64_t face = 0; face < mesh->face_count; face++) {
        if (!absorbs(model, face))
            continue;
        TRY(dge_mesh_get_face(mesh, face, NULL, NULL, normal));
        const double cosine = dgi_dot3(direction, normal);
        /* The far end may absorb the wave, or send one of its own back. */
        const bool own = dgi_model_condition(model, face) == dgi_model_condition(model, inlet);
        if ((own ? cosine : fabs(cosine)) < LEAST_COSINE) {
            warn(model, inlet, face);
            break;
        }
    }
    return DGE_OK;
}
