#include "time/damping.h"

const char *dgi_survey_damping(const dge_form *form, double *zeta) {
    const dge_model *const model = form->model->whole;
    const dge_mesh *const mesh = model->mesh;
    const char *obstacle = form->settings.velocity_penalty > 0 ? "a velocity penalty" : NULL;
    const double first = dgi_model_material(model, 0)->zeta;
    *zeta = first;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const double excess = dgi_model_material(model, cell)->zeta - first;
        *zeta += excess / (double)mesh->cell_count;
        if (excess != 0)
            obstacle = "a zeta that differs between cells";
    }
    for (int64_t face = 0; face < mesh->face_count; face++) {
        const dgi_condition *const condition = dgi_model_condition(model, face);
        if (dgi_has_dashpots(condition))
            obstacle = "absorbing boundaries";
    }
    return obstacle;
}
