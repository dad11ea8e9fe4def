/* The tilings and the medium of section 5. */
#include "papers/polytopic/polytopic.h"

const char *const tiling_names[TILING_COUNT] = {"triangles", "squares", "hexagons"};

dge_status analyse_tiling(study *owner, dge_tiling tiling, const method *how,
                          tiling_analysis *result) {
    double lattice[4];
    dge_mesh *mesh;
    dge_material *medium;
    dge_model *model;
    dge_space *space;
    dge_form *form;
    TRY(dge_mesh_create_tile(owner->context, tiling, 1, lattice, &mesh));
    HOLD(owner, mesh, mesh);
    TRY(dge_material_create_speeds(owner->context, 1, 1, 0.5, &medium));
    HOLD(owner, material, medium);
    TRY(dge_model_create(mesh, &model));
    HOLD(owner, model, model);
    TRY(dge_model_set_material(model, NULL, medium));
    TRY(dge_space_create(mesh, DGE_FAMILY_MODAL, how->degree, &space));
    HOLD(owner, space, space);
    TRY(dge_form_create(space, model, &form));
    HOLD(owner, form, form);
    if (how->penalty != 0)
        TRY(dge_form_set_penalty(form, how->rule, how->penalty));
    TRY(dge_dispersion_create(form, lattice, &result->dispersion));
    HOLD(owner, dispersion, result->dispersion);
    return dge_dispersion_find_stable_step(result->dispersion, &result->stable_step);
}

dge_status measure_phase_errors(const tiling_analysis *self, double delta, double degrees,
                                double q_rel, double errors[2]) {
    const double k = 2 * M_PI * delta, angle = degrees * M_PI / 180;
    return dge_dispersion_measure_errors(self->dispersion,
                                         (const double[]){k * cos(angle), k * sin(angle)},
                                         q_rel * self->stable_step, errors);
}

dge_status plot_by_tiling(const sheet *errors, const char *x, chart_axes axes) {
    for (int tiling = 0; tiling < TILING_COUNT; tiling++) {
        const char *const name = tiling_names[tiling];
        const char *const title = job_format(errors->study->job, "Phase errors on %s", name);
        TRY(sheet_plot(errors, &(chart){name, title, x, WORDS("e_P", "e_S"), axes, name}));
    }
    return DGE_OK;
}
