#include "time/damping.h"

#include "mesh/parts/parts.h"

bool dgi_is_damping_uniform(const dge_form *form, double *zeta) {
    const dge_model *const model = form->model->whole;
    const dge_mesh *const mesh = model->mesh;
    bool uniform = form->settings.velocity_penalty == 0;
    double first = dgi_model_material(model, 0)->zeta, excess = 0;
    dgi_ballot ballot = dgi_ballot_of(mesh, 0, 0);
    (void)dgi_parts_elect(mesh, &ballot, sizeof first, &first); /* a failure stays with the team */
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const dgi_material *const material = dgi_model_material(model, cell);
        excess += dgi_is_own(mesh, cell) ? material->zeta - first : 0;
        uniform &= material->zeta == first && dgi_spread_of(material).zeta_range == 0;
    }
    for (int64_t face = 0; face < mesh->face_count; face++)
        uniform &= !dgi_is_outer(mesh, face) || !dgi_has_dashpots(dgi_model_condition(model, face));
    (void)dgi_parts_add_up(mesh, 1, &excess);
    *zeta = first + excess / (double)dgi_total_cell_count(mesh);
    return !dgi_parts_any(mesh, !uniform);
}
