#include "papers/trial.h"

dge_status create_unit_box(study *owner, int dimension, int64_t divisions, dge_box_cells cells,
                           dge_mesh **mesh) {
    TRY(dge_mesh_create_box(owner->context, dimension, (const double[]){0, 0, 0},
                            (const double[]){1, 1, 1},
                            (const int64_t[]){divisions, divisions, divisions}, cells, mesh));
    HOLD(owner, mesh, *mesh);
    return DGE_OK;
}

static dge_status create_field(const trial *self, dge_quantity quantity, dge_field **field) {
    TRY(dge_field_create(self->space, quantity, field));
    HOLD(self->study, field, *field);
    return DGE_OK;
}

dge_status trial_create(study *owner, manufactured *exact, dge_mesh *mesh, const method *how,
                        trial *self) {
    *self = (trial){.study = owner, .exact = exact};
    TRY(manufactured_create_model(owner, exact, mesh, !how->unforced, &self->model));
    TRY(dge_space_create(mesh, how->family, how->degree, &self->space));
    HOLD(owner, space, self->space);
    if (how->continuity != DGE_CONTINUITY_MESH)
        TRY(dge_space_set_continuity(self->space, how->continuity));
    TRY(dge_form_create(self->space, self->model, &self->form));
    HOLD(owner, form, self->form);
    TRY(dge_form_set_flux(self->form, how->flux));
    if (how->penalty != 0)
        TRY(dge_form_set_penalty(self->form, how->rule, how->penalty));
    TRY(create_field(self, DGE_QUANTITY_DISPLACEMENT, &self->displacement));
    TRY(create_field(self, DGE_QUANTITY_VELOCITY, &self->velocity));
    self->unknowns = (double)dge_field_size(self->displacement);
    return DGE_OK;
}

dge_status trial_project(trial *self, double time) {
    TRY(dge_field_project(self->displacement, manufactured_displacement, self->exact, time));
    return dge_field_project(self->velocity, manufactured_velocity, self->exact, time);
}

dge_status trial_start(trial *self, dge_scheme scheme, double step, double end) {
    TRY(dge_integrator_create(self->form, scheme, &self->integrator));
    HOLD(self->study, integrator, self->integrator);
    TRY(dge_integrator_set_step_length(self->integrator, step));
    TRY(dge_integrator_set_start_time(self->integrator, self->start));
    TRY(dge_integrator_set_end_time(self->integrator, end));
    TRY(trial_project(self, self->start));
    TRY(dge_integrator_set_initial(self->integrator, self->displacement));
    return dge_integrator_set_initial(self->integrator, self->velocity);
}

dge_status trial_advance(trial *self, double time) {
    TRY(dge_integrator_advance(self->integrator, time));
    TRY(dge_integrator_get_field(self->integrator, self->displacement));
    return dge_integrator_get_field(self->integrator, self->velocity);
}

dge_status trial_measure(const trial *self, double *l2, double *energy) {
    const double time = dge_integrator_time(self->integrator);
    if (l2 != NULL)
        TRY(dge_field_measure_error(self->displacement, manufactured_displacement, self->exact,
                                    time, l2));
    if (energy != NULL)
        TRY(dge_form_measure_error(self->form, self->displacement, self->velocity,
                                   manufactured_displacement, manufactured_gradient,
                                   manufactured_velocity, self->exact, time, energy));
    return DGE_OK;
}
