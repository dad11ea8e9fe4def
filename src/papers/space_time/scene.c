#include "output/raster.h"
#include "papers/space_time/space_time.h"

enum { PIXELS = 60000 };

dge_status scene_create(study *owner, int dimension, const int64_t *divisions, dge_box_cells cells,
                        dge_function place, void *user, scene *self) {
    *self = (scene){.study = owner};
    double corner[3] = {0};
    for (int axis = 0; axis < dimension; axis++)
        corner[axis] = (double)divisions[axis];
    dge_mesh *box;
    TRY(dge_mesh_create_box(owner->context, dimension, (const double[]){0, 0, 0}, corner, divisions,
                            cells, &box));
    HOLD(owner, mesh, box);
    TRY(dge_mesh_transform(box, place, user, &self->mesh));
    HOLD(owner, mesh, self->mesh);
    TRY(dge_model_create(self->mesh, &self->model));
    HOLD(owner, model, self->model);
    return DGE_OK;
}

dge_status scene_set_soil(const scene *self, const double *point, const soil *ground) {
    dge_material *material;
    TRY(dge_material_create_speeds(self->study->context, ground->rho, ground->vp, ground->vs,
                                   &material));
    HOLD(self->study, material, material);
    TRY(dge_material_set_damping(material, ground->zeta));
    if (point == NULL)
        return dge_model_set_material(self->model, NULL, material);
    int64_t cell;
    TRY(dge_mesh_locate(self->mesh, 1, point, &cell));
    return dge_model_set_cell_material(self->model, cell, material);
}

dge_status scene_set_load(const scene *self, dge_function shape, dge_time_function history) {
    dge_signal *signal;
    dge_forcing *traction;
    TRY(dge_signal_create_function(self->study->context, history, NULL, &signal));
    HOLD(self->study, signal, signal);
    TRY(dge_forcing_create_shape(self->study->context, shape, NULL, signal, &traction));
    HOLD(self->study, forcing, traction);
    return dge_model_set_traction(self->model, "ymax", traction);
}

dge_status scene_discretise(scene *self, int degree) {
    TRY(dge_space_create(self->mesh, DGE_FAMILY_SPECTRAL, degree, &self->space));
    HOLD(self->study, space, self->space);
    TRY(dge_form_create(self->space, self->model, &self->form));
    HOLD(self->study, form, self->form);
    return DGE_OK;
}

dge_status scene_start(scene *self, int degree, double step, double end) {
    TRY(dge_integrator_create(self->form, degree > 0 ? DGE_SCHEME_DG : DGE_SCHEME_LEAPFROG,
                              &self->integrator));
    HOLD(self->study, integrator, self->integrator);
    if (degree > 0)
        TRY(dge_integrator_set_degree(self->integrator, degree));
    TRY(dge_integrator_set_step_length(self->integrator, step));
    TRY(dge_integrator_set_end_time(self->integrator, end));
    return dge_integrator_start(self->integrator);
}

dge_status scene_record(const scene *self, int64_t count, const double *points, double interval,
                        dge_recorder **displacements) {
    dge_probe *probe;
    TRY(dge_probe_create(self->space, count, points, &probe));
    HOLD(self->study, probe, probe);
    TRY(dge_recorder_create(self->integrator, probe, DGE_QUANTITY_DISPLACEMENT, interval,
                            displacements));
    HOLD(self->study, recorder, *displacements);
    return DGE_OK;
}

dge_status scene_draw(const scene *self, const char *name, const char *title) {
    job *const owner = self->study->job;
    dge_field *field;
    TRY(dge_field_create(self->space, DGE_QUANTITY_DISPLACEMENT, &field));
    HOLD(self->study, field, field);
    TRY(dge_integrator_get_field(self->integrator, field));
    raster image;
    TRY(raster_create(owner, self->mesh, self->space, NULL, PIXELS, &image));
    TRY(raster_sample(&image, field, DGE_QUANTITY_DISPLACEMENT));
    const char *path;
    TRY(study_file(self->study, job_format(owner, "%s.png", name), &path));
    plot picture;
    TRY(raster_begin_plot(&image, path, "|displacement|", &picture));
    title = job_format(owner, "%s, t = %.4g", title, dge_integrator_time(self->integrator));
    plot_line(&picture, "set title %s font ',13'", plot_quote(&picture, title));
    return raster_end_plot(&image, &picture);
}
