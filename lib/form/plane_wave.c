#include "form/plane_wave.h"

/* In the sine or cosine of an angle. */
static const double ALIGNED = 1e-3;

dge_status dgi_find_load_direction(const dge_model *model, double direction[3]) {
    ZERO(direction, 3);
    for (int64_t face = 0; face < model->mesh->face_count; face++) {
        const dgi_condition *const condition = dgi_model_condition(model, face);
        if (dgi_is_driven(condition))
            return dge_mesh_get_face(model->mesh, face, NULL, NULL, direction);
    }
    return DGE_OK;
}

static bool is_roller(const dge_model *model, const dgi_condition *condition) {
    int fixed = 0;
    for (int c = 0; c < model->mesh->dimension; c++)
        fixed += dgi_is_fixed(condition, c);
    return fixed > 0 && fixed < model->mesh->dimension && !dgi_is_driven(condition);
}

static bool suits_side(const dge_model *model, int64_t face) {
    const dgi_condition *const condition = dgi_model_condition(model, face);
    const int64_t *const cells = model->mesh->faces[face].cells;
    return condition != NULL ? is_roller(model, condition)
                             : dgi_same_elasticity(dgi_model_material(model, cells[0]),
                                                   dgi_model_material(model, cells[1]));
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

dge_status dgi_is_column(const dge_model *model, const double direction[3], bool *is_column) {
    const dgi_condition *ends[2] = {NULL, NULL};
    *is_column = model->point_source_count == 0 && model->body_force_count == 0;
    for (int64_t face = 0; face < model->mesh->face_count && *is_column; face++) {
        double normal[3] = {0}, across[3];
        TRY(dge_mesh_get_face(model->mesh, face, NULL, NULL, normal));
        dgi_cross3(direction, normal, across);
        const double cosine = dgi_dot3(direction, normal);
        *is_column = fabs(cosine) < ALIGNED
                         ? suits_side(model, face)
                         : dgi_norm3(across) < ALIGNED && suits_end(model, face, &ends[cosine > 0]);
    }
    return DGE_OK;
}
