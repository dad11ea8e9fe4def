#include "form/loads/terms.h"

#include "form/incident/waves.h"
#include "form/loads/interfaces.h"
#include "form/resolution.h"
#include "mesh/build.h"
#include "model/drives.h"
#include "space/part.h"

static dge_status add_point(dgi_loads *self, const dgi_point_source *source, const dgi_hits *hits) {
    dgi_load_term *const target = &self->terms[self->term_count++];
    target->signal = source->signal;
    dgi_basis *const basis = &self->basis;
    const int64_t d = dgi_dimension(self->form->space->mesh->dimension);
    for (const dgi_hit *hit = hits->at; hit < hits->at + hits->count; hit++) {
        const int64_t cell = dgi_local_cell(self->form->space, hit->cell);
        if (cell < 0)
            continue;
        dgi_site site;
        COPY(site.x, hit->x, 3);
        COPY(site.xi, hit->xi, 3);
        dgi_basis_select(basis, self->form->space, cell);
        dgi_basis_evaluate(basis, &site, DGI_GRADIENTS);
        TRY(dgi_clear_local(self, basis->size * d));
        for (int k = 0; k < basis->count; k++)
            for (int64_t c = 0; c < d; c++)
                self->local[basis->indices[k] * d + c] =
                    (source->vector[c] * basis->values[k] +
                     dgi_dot3(source->tensor.at[c], basis->gradients[k])) /
                    (double)hits->count;
        TRY(dgi_keep_local(self, basis->size, basis->nodes, d, &target->on_displacement));
    }
    return DGE_OK;
}

static dge_status add_forcing(dgi_loads *self, dgi_load_term prototype) {
    dgi_load_term *const target = &self->terms[self->term_count++];
    *target = prototype;
    target->signal = target->forcing->signal;
    if (target->of_rate && self->step == 0)
        TRY(dgi_guess_step(self->form, &self->step));
    return target->forcing->unsteady ? DGE_OK : dgi_integrate_term(self, target, 0);
}

static dge_status add_condition(dgi_loads *self, const dgi_lists *faces_by_entry, int64_t entry,
                                dgi_boundary_data data) {
    const dge_form *const form = self->form;
    const dgi_condition *const condition = &form->model->conditions[entry];
    if (condition->given[data] == NULL)
        return DGE_OK;
    const bool of_wall = data == DGI_GIVEN_DISPLACEMENT;
    int64_t count = 0, *faces = NULL;
    for (int64_t i = 0; i < dgi_list_size(faces_by_entry, entry); i++) {
        const int64_t face = dgi_list(faces_by_entry, entry)[i];
        if (dgi_model_condition(form->model, face) == condition &&
            (of_wall ? dgi_face_counts(form->coupling, face) : form->coupling->term == 0)) {
            GROW(POOL(self), faces, count + 1);
            faces[count++] = face;
        }
    }
    if (!dgi_team_any(CONTEXT(self), count > 0))
        return DGE_OK;
    if (dgi_has_own_stress(form))
        GROW(POOL(self), self->reduced, dgi_unknown_count(form->space));
    dgi_load_term prototype = {.forcing = condition->given[data],
                               .condition = condition,
                               .data = data,
                               .of_rate = data == DGI_GIVEN_WAVE,
                               .member_count = count,
                               .members = faces};
    TRY(add_forcing(self, prototype));
    prototype.of_rate = true;
    return of_wall && form->settings.velocity_penalty > 0 ? add_forcing(self, prototype) : DGE_OK;
}

static dge_status add_body_force(dgi_loads *self, const dgi_body_force *body) {
    const dge_mesh *const mesh = self->form->space->mesh;
    const dgi_group region = body->region >= 0
                                 ? mesh->groups[DGE_GROUP_REGION][body->region]
                                 : (dgi_group){.count = mesh->cell_count, .members = mesh->order};
    return add_forcing(self, (dgi_load_term){.forcing = body->forcing,
                                             .member_count = region.count,
                                             .members = region.members});
}

static dge_status add_sources(dgi_loads *self) {
    const dge_model *const model = self->form->model;
    SCRATCH(scratch, CONTEXT(self));
    dgi_hits hits = {.pool = &scratch};
    dgi_sources_on_interfaces on_interfaces = {0};
    dgi_subfault_sites sites = {.pool = &scratch};
    for (int64_t i = 0; i < model->point_source_count; i++) {
        const dgi_point_source *const source = &model->point_sources[i];
        TRY(dgi_mesh_locate(dgi_whole_mesh(self->form->space), source->x, &hits));
        TRY(dgi_is_subfault(source)
                ? dgi_add_subfault_sites(&sites, self->form->space, source, &hits)
                : add_point(self, source, &hits));
        TRY(dgi_note_interface(model->whole, i, &hits, &on_interfaces));
    }
    TRY(dgi_subfaults_create(POOL(self), self->form->space, &sites, &self->subfaults));
    TRY(dgi_warn_of_interfaces(model->whole, &on_interfaces));
    for (int64_t i = 0; i < model->body_force_count; i++)
        TRY(add_body_force(self, &model->body_forces[i]));
    if (model->plane_wave_count == 0)
        return DGE_OK;
    AUTO_RELEASE dgi_waves *waves = NULL;
    TRY(dgi_waves_create(self->form, &waves));
    self->waves = waves;
    return dgi_hold(self, waves);
}

dge_status dgi_loads_create(const dge_form *form, dgi_loads **loads) {
    const dge_model *const model = form->model;
    NEW_HANDLE(CONTEXT(form), dgi_loads, self);
    self->form = form;
    self->rule.pool = POOL(self);
    self->traces = dgi_traces_begin(POOL(self), form);
    /* A wall may take a second term, for its rate. */
    ALLOCATE(POOL(self), self->terms, dgi_drive_count(model) + model->boundaries.entry_count);
    if (form->coupling->term == 0) /* a memory field has only walls */
        TRY(add_sources(self));
    SCRATCH(scratch, CONTEXT(form));
    dgi_lists faces_by_entry;
    TRY(dgi_lists_from_keys(&scratch, form->space->mesh->face_count, model->boundaries.entries,
                            model->boundaries.entry_count, &faces_by_entry));
    for (int64_t i = 0; i < model->boundaries.entry_count; i++)
        for (dgi_boundary_data data = 0; data < DGI_GIVEN_KINDS; data++)
            TRY(add_condition(self, &faces_by_entry, i, data));
    *loads = dgi_retain(self);
    return DGE_OK;
}
