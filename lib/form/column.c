#include "form/column.h"

#include "mesh/parts/parts.h"

/* In the sine or cosine of an angle. */
static const double ALIGNED = 1e-3;

dge_status dgi_find_load_direction(const dge_model *model, double direction[3]) {
    ZERO(direction, 3);
    direction[model->mesh->dimension - 1] = model->plane_wave_count > 0;
    if (model->plane_wave_count > 0)
        return DGE_OK;
    const dge_mesh *const mesh = model->mesh;
    dgi_ballot first = DGI_NO_BALLOT;
    for (int64_t face = 0; face < mesh->face_count && !dgi_is_cast(first); face++)
        if (dgi_is_own_face(mesh, face) && dgi_is_driven(dgi_model_condition(model, face))) {
            first = dgi_ballot_of(mesh, 0, mesh->faces[face].cells[0]);
            TRY(dge_mesh_get_face(mesh, face, NULL, NULL, direction));
        }
    return dgi_parts_elect(mesh, &first, 3 * sizeof *direction, direction);
}

/* A plane wave with this motion must neither move the side where it is held, nor pull on it where
 * it is free. Its traction there has a part along the normal from P, and along its way from S. */
static bool lets_pass(const dgi_condition *side, const double normal[3], const double direction[3],
                      const double motion[3]) {
    const double least = ALIGNED * dgi_norm3(motion);
    bool passes = true;
    for (int c = 0; c < 3; c++) {
        const double pull = fabs(dgi_dot3(motion, direction) * normal[c]) +
                            fabs(dgi_dot3(motion, normal) * direction[c]);
        passes &= (dgi_is_fixed(side, c) ? fabs(motion[c]) : pull) <= least;
    }
    return passes;
}

static bool suits_side(const dge_model *model, int64_t face, const double normal[3],
                       const double direction[3], const dgi_condition *const ends[2]) {
    const dgi_condition *const side = dgi_model_condition(model, face);
    const int64_t *const cells = model->mesh->faces[face].cells;
    if (side == NULL)
        return dgi_same_elasticity(dgi_model_material(model, cells[0]),
                                   dgi_model_material(model, cells[1]));
    const bool is_open = dgi_has_dashpots(side) || dgi_has_layer(side);
    bool suits = (!is_open || model->plane_wave_count > 0) && !dgi_is_driven(side);
    for (int64_t i = 0; i < model->plane_wave_count && !is_open; i++)
        suits &= lets_pass(side, normal, direction, model->plane_waves[i].vector);
    for (int end = 0; end < 2; end++)
        for (dgi_boundary_data data = 0; data < DGI_GIVEN_KINDS; data++) {
            const dge_forcing *const load = dgi_given(ends[end], data);
            suits &= load == NULL || (!is_open && lets_pass(side, normal, direction, load->vector));
        }
    return suits;
}

/* `end` is the condition of the faces before this one that look the same way, or NULL. */
static bool suits_end(const dge_model *model, int64_t face, const dgi_condition **end) {
    const dgi_condition *const condition = dgi_model_condition(model, face);
    if (condition == NULL)
        return true;
    if (*end == NULL)
        *end = condition;
    bool is_uniform = condition == *end;
    for (int data = 0; data < DGI_GIVEN_KINDS; data++)
        is_uniform &= condition->given[data] == NULL || condition->given[data]->function == NULL;
    return is_uniform;
}

/* Each end takes the condition that some rank has found. A rank with another finds out later. */
static dge_status share_ends(const dge_model *model, const dgi_condition *ends[2]) {
    double entries[2];
    for (int end = 0; end < 2; end++)
        entries[end] = ends[end] != NULL ? (double)(ends[end] - model->conditions) : -1;
    TRY(dgi_parts_maximise(model->mesh, 2, entries));
    for (int end = 0; end < 2; end++)
        ends[end] = entries[end] >= 0 ? &model->conditions[(int64_t)entries[end]] : NULL;
    return DGE_OK;
}

dge_status dgi_is_column(const dge_model *model, const double direction[3], bool *is_column) {
    const dgi_condition *ends[2] = {NULL, NULL};
    *is_column = model->point_source_count == 0 && model->body_force_count == 0;
    for (int pass = 0; pass < 2;
         pass++) { /* the ends first, since the sides must suit their loads */
        for (int64_t face = 0; face < model->mesh->face_count && *is_column; face++) {
            if (!dgi_is_own_face(model->mesh, face))
                continue;
            double normal[3] = {0}, across[3];
            TRY(dge_mesh_get_face(model->mesh, face, NULL, NULL, normal));
            dgi_cross3(direction, normal, across);
            const double cosine = dgi_dot3(direction, normal);
            if (fabs(cosine) >= ALIGNED)
                *is_column =
                    dgi_norm3(across) < ALIGNED && suits_end(model, face, &ends[cosine > 0]);
            else if (pass == 1)
                *is_column = suits_side(model, face, normal, direction, ends);
        }
        TRY(share_ends(model, ends));
    }
    *is_column = !dgi_parts_any(model->mesh, !*is_column);
    return DGE_OK;
}
