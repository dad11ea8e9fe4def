/* The reactions of a run: at its present time, and as the rows of a recorder. */
#include "form/loads/loads.h"
#include "form/reactions/reaction.h"
#include "space/field.h"
#include "space/part.h"
#include "time/recorder.h"

static dge_status get_field(dge_integrator *integrator, dge_quantity quantity, dge_field **field) {
    TRY(dge_field_create(integrator->form->space, quantity, field));
    return dge_integrator_get_field(integrator, *field);
}

dge_status dge_integrator_measure_reaction(dge_integrator *integrator, const char *boundary,
                                           const double *centre, double *values) {
    REQUIRE_HANDLE(integrator);
    REQUIRE_POINTER(CONTEXT(integrator), values);
    TRY(dgi_check_reaction(integrator->form, boundary, centre));
    AUTO_RELEASE dge_field *u = NULL;
    AUTO_RELEASE dge_field *v = NULL;
    AUTO_RELEASE dge_field *a = NULL;
    TRY(get_field(integrator, DGE_QUANTITY_DISPLACEMENT, &u));
    TRY(get_field(integrator, DGE_QUANTITY_VELOCITY, &v));
    TRY(get_field(integrator, DGE_QUANTITY_ACCELERATION, &a));
    dge_form *const form = integrator->form;
    dgi_reaction_request request = {boundary, centre, .has_layer = true, .media = form->media};
    SCRATCH(scratch, CONTEXT(integrator));
    if (integrator->stepper->local != NULL) {
        NEW(&scratch, int, levels, dgi_whole_mesh(form->space)->cell_count);
        TRY(dge_integrator_get_levels(integrator, levels));
        request.levels = levels;
    }
    AUTO_RELEASE dgi_reaction *reaction = NULL;
    TRY(dgi_reaction_create(form, &request, &reaction));
    TRY(dgi_loads_evaluate_terms(form->loads, integrator->time));
    return dgi_reaction_measure(reaction, (const dge_field *[]){u, v, a}, values);
}

dge_status dge_recorder_create_reaction(dge_integrator *integrator, const char *boundary,
                                        const double *centre, double interval,
                                        dge_recorder **recorder) {
    REQUIRE_HANDLE(integrator);
    dge_context *const context = CONTEXT(integrator);
    REQUIRE_POINTER(context, recorder);
    TRY(dgi_check_interval(context, interval));
    TRY(dgi_check_reaction(integrator->form, boundary, centre));
    const int d = integrator->form->space->mesh->dimension;
    NEW_HANDLE(context, dge_recorder, self);
    self->quantity = DGE_QUANTITY_STRESS; /* which has the same frequencies */
    self->interval = interval;
    self->reaction.size = dgi_reaction_size(d);
    if (boundary != NULL)
        TRY(dgi_copy_text(POOL(self), boundary, &self->reaction.boundary));
    if (centre != NULL)
        COPY(self->reaction.centre, centre, d);
    /* Its rows come with the form of the run. */
    AUTO_RELEASE dge_matrix *empty = NULL;
    TRY(dgi_matrix_create(context, (int64_t)self->reaction.size * DGI_MOTION_ORDERS, 0, 0, &empty));
    TRY(dgi_attach_recorder(self, integrator, empty));
    *recorder = dgi_retain(self);
    return DGE_OK;
}

static void replace(void *place, void *handle) {
    dgi_release_variable(place);
    *(void **)place = dgi_retain(handle);
}

dge_status dgi_ready_reaction(dge_recorder *self) {
    dgi_recorded_reaction *const own = &self->reaction;
    dge_form *const form = self->integrator->form;
    if (own->rows != NULL && own->rows->form == form)
        return DGE_OK;
    const dgi_reaction_request request = {own->boundary, own->centre, .has_layer = true,
                                          .media = form->media};
    AUTO_RELEASE dgi_reaction *rows = NULL;
    TRY(dgi_reaction_create(form, &request, &rows));
    replace(&own->rows, rows);
    replace(&self->sampler, rows->motion);
    replace(&self->media, form->media);
    for (int r = 0; r < DGI_MAX_RANK; r++)
        replace(&self->memory_samplers[r], rows->memory[r]);
    return DGE_OK;
}

dge_status dgi_weigh_reaction(const dge_recorder *self, double time, double *row) {
    const dge_integrator *const integrator = self->integrator;
    for (int order = 0; order < DGI_MOTION_ORDERS; order++) {
        double weights[DGI_MAX_HISTORY];
        integrator->scheme->weigh(integrator->stepper, time, order, weights);
        for (int k = 0; k < integrator->depth; k++)
            for (int c = 0; c < self->reaction.size; c++)
                row[c] += weights[k] * dgi_recorder_sample(self, k)[c * DGI_MOTION_ORDERS + order];
    }
    TRY(dgi_team_report(CONTEXT(self), dgi_loads_evaluate_terms(integrator->form->loads, time)));
    dgi_reaction_add_loads(self->reaction.rows, row);
    return DGE_OK;
}

/* The first rank takes the sum back. */
dge_status dgi_archive_reaction_sample(dgi_archive *archive, const dge_recorder *self,
                                       double *sample) {
    const int64_t size = self->sampler->row_count;
    double sum[DGI_MAX_RIGID_MOTIONS * DGI_MOTION_ORDERS];
    COPY(sum, sample, size);
    if (!archive->restoring)
        TRY(dgi_team_add_up(archive->context, size, sum));
    TRY(dgi_archive_reals(archive, size, sum));
    if (archive->restoring && dge_context_rank(archive->context) == 0)
        COPY(sample, sum, size);
    return DGE_OK;
}
