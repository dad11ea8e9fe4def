#include "time/damping.h"

bool dgi_is_damping_uniform(const dge_form *form, double *zeta) {
    const dge_model *const model = form->model->whole;
    const dge_mesh *const mesh = model->mesh;
    bool uniform = form->settings.velocity_penalty == 0;
    const double first = dgi_model_material(model, 0)->zeta;
    *zeta = first;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const double excess = dgi_model_material(model, cell)->zeta - first;
        *zeta += excess / (double)mesh->cell_count;
        uniform &= excess == 0 && dgi_spread_of(dgi_model_material(model, cell)).zeta_range == 0;
    }
    for (int64_t face = 0; face < mesh->face_count; face++)
        uniform &= !dgi_has_dashpots(dgi_model_condition(model, face));
    return uniform;
}
