#include "form/form.h"

#include "form/assembler.h"
#include "form/backend.h"
#include "form/fluxes/alternation.h"
#include "form/fluxes/elimination.h"
#include "form/fluxes/penalty.h"
#include "form/incident/waves.h"
#include "form/inertia.h"
#include "form/loads/fixed.h"
#include "form/loads/incidence.h"
#include "form/loads/loads.h"
#include "form/parallel.h"
#include "form/runs.h"
#include "form/survey.h"
#include "linalg/vector.h"
#include "model/quality.h"

void dgi_form_discard_parts(void *form) {
    dge_form *const self = form;
    dgi_release(self->for_run);
    dgi_release(self->systems);
    dgi_release(self->levels);
    dgi_release(self->cell_limits);
    dgi_release(self->search);
    dgi_release(self->elastic);
    dgi_release(self->single.elastic);
    for (int r = 0; r < DGI_MAX_RANK; r++)
        dgi_release(self->relaxing[r]);
    dgi_release(self->loads);
    dgi_release(self->inertia);
    dgi_release(self->fixed);
    dgi_release(self->elimination);
    dgi_release(self->coupling);
    dgi_release(self->media);
    dgi_release(self->states);
    dgi_release(self->single.states);
    *self = (dge_form){
        self->handle,     self->space,        self->model,           .settings = self->settings,
        .pml = self->pml, .shot = self->shot, .copied = self->copied};
}

static void finalise(void *handle) {
    dgi_form_discard_parts(handle);
    dgi_release(((dge_form *)handle)->shot);
    dgi_release(((dge_form *)handle)->copied);
}

static dge_status check_scale(const dge_mesh *mesh, int64_t cell, const char *what, double value) {
    REQUIRE(CONTEXT(mesh), dgi_is_within(value, DGI_MAX_SCALE),
            "%s %" PRId64 " has a %s of %.3g, which must be from %g to %g; choose other units",
            dgi_cell_noun(mesh), dgi_cell_label(mesh, cell), what, value, 1 / DGI_MAX_SCALE,
            DGI_MAX_SCALE);
    return DGE_OK;
}

static dge_status check_scales(const dge_model *model) {
    const dgi_material *known = NULL;
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        if (known == dgi_model_material(model, cell))
            continue;
        known = dgi_model_material(model, cell);
        TRY(check_scale(model->mesh, cell, "density", known->rho));
        REQUIRE(CONTEXT(model), known->zeta <= DGI_MAX_SCALE,
                "the damping zeta must be at most %g, not %g", DGI_MAX_SCALE, known->zeta);
        for (int i = 0; i < dgi_voigt_size(known->dimension); i++)
            TRY(check_scale(model->mesh, cell, "modulus", known->stiffness[i][i]));
    }
    return DGE_OK;
}

static dge_status take_model(dge_space *space, dge_model *given, dge_model **model) {
    TRY(dgi_parts_agree(given->mesh, dgi_model_check(given)));
    TRY(dgi_model_join_parts(given));
    return dgi_model_is_graded(given) ? dgi_survey_materials(space, given, model)
                                      : dgi_model_share(given, model);
}

dge_status dge_form_create(dge_space *space, dge_model *model, dge_form **form) {
    REQUIRE_HANDLE(space);
    dge_context *const context = CONTEXT(space);
    REQUIRE_POINTER(context, model);
    REQUIRE_POINTER(context, form);
    REQUIRE(context, dgi_whole_mesh(space) == model->mesh,
            "the space and the model are on different meshes");
    AUTO_RELEASE dge_model *taken = NULL;
    TRY(take_model(space, model, &taken));
    model = taken;
    TRY(dgi_check_attenuation(model));
    TRY(dgi_parts_agree(model->mesh, check_scales(model)));
    dgi_warn_of_snapped_sources(model);
    dgi_pml pml;
    TRY(dgi_pml_find(model, &pml));
    TRY(dgi_pml_check(model, &pml));
    TRY(dgi_space_build(space));
    NEW_HANDLE(context, dge_form, self);
    self->pml = pml;
    self->handle.finalise = finalise;
    TRY(dgi_hold(self, space));
    TRY(dgi_hold(self, model));
    self->space = space;
    self->model = model;
    if (space->part != NULL)
        TRY(dgi_localise_model(POOL(self), space, model, &self->model));
    self->settings = (dgi_flux_settings){.delta = -1, .value = 1, .stress_penalty = 1};
    TRY(dgi_admit_waves(self));
    *form = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_form_variant(const dge_form *form, dge_form **variant) {
    NEW_HANDLE(CONTEXT(form), dge_form, self);
    self->handle.finalise = dgi_form_discard_parts;
    self->space = form->space;
    self->model = form->model;
    self->settings = form->settings;
    self->copied = form->copied;
    *variant = dgi_retain(self);
    return DGE_OK;
}

void dge_form_destroy(dge_form *form) {
    dgi_release(form);
}

dge_status dgi_refuse_mixed(const dge_form *form) {
    if (form->space->mixed)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "the mixed space is for harmonic solves only, as it has no mass or stiffness "
                    "matrix; use a modal or spectral space");
    return DGE_OK;
}

dge_status dgi_form_need_coupling(dge_form *form) {
    TRY(dgi_refuse_mixed(form));
    TRY(dgi_check_parallel_flux(form));
    return form->coupling != NULL ? DGE_OK : dgi_coupling_create(form, &form->coupling);
}

dge_status dgi_form_need_elimination(dge_form *form) {
    TRY(dgi_form_need_coupling(form));
    return form->elimination != NULL ? DGE_OK : dgi_elimination_create(form, &form->elimination);
}

dge_status dgi_form_need_fixed(dge_form *form) {
    return form->fixed != NULL ? DGE_OK : dgi_fixed_create(form, &form->fixed);
}

dge_status dgi_form_need_inertia(dge_form *form) {
    TRY(dgi_form_need_coupling(form));
    TRY(dgi_form_need_fixed(form));
    return form->inertia != NULL ? DGE_OK : dgi_inertia_create(form, &form->inertia);
}

static dge_status need_flux(dge_form *form) {
    return dgi_has_own_stress(form) ? dgi_form_need_elimination(form)
                                    : dgi_form_need_coupling(form);
}

dge_status dgi_form_need_loads(dge_form *form) {
    if (form->loads != NULL)
        return DGE_OK;
    TRY(dgi_form_need_coupling(form));
    TRY(dgi_check_alternation(form));
    TRY(need_flux(form));
    TRY(dgi_check_incidence(form->model->whole));
    return dgi_loads_create(form, &form->loads);
}

static dge_status need_operator(dge_form *form, dgi_units units, dgi_operator **elastic) {
    TRY(need_flux(form));
    TRY(dgi_form_need_inertia(form));
    for (int r = 0; r < form->relaxation.rank; r++)
        if (form->relaxing[r] == NULL)
            TRY(dgi_form_for_memory(form, form->media, r, &form->relaxing[r]));
    return *elastic != NULL ? DGE_OK : dgi_choose_operator(form, &units, elastic);
}

dge_status dgi_form_need_operator(dge_form *form) {
    return need_operator(form, dgi_double_units(), &form->elastic);
}

dge_status dgi_form_need_run_operator(dge_form *form) {
    const dgi_units units = dgi_units_of(form);
    return need_operator(form, units, units.single ? &form->single.elastic : &form->elastic);
}

dge_status dgi_check_term(const dge_form *form, dge_term term) {
    REQUIRE_HANDLE(form);
    REQUIRE(CONTEXT(form), (unsigned)term <= DGE_TERM_ELASTIC, "there is no term %d", term);
    return DGE_OK;
}

dge_status dgi_form_add_relaxed(dge_form *form, dge_term term, double scale, double *u,
                                const double *shares, double *const *fields, double *sum) {
    TRY(dgi_form_need_operator(form));
    const int rank = shares != NULL || fields != NULL ? form->relaxation.rank : 0;
    dgi_memory_fields memory = {rank, .count = fields != NULL ? rank : 0};
    for (int r = 0; r < rank; r++) {
        /* u less itself stands in for a field of zeros. */
        memory.shares[r] = (shares != NULL ? shares[r] : 0) - (fields == NULL);
        memory.fields[r] = fields != NULL ? fields[r] : u;
        if (fields != NULL)
            TRY(dgi_fetch_ghosts(form->space, fields[r]));
    }
    dgi_sweep sweep = {u, sum, scale, .memory = rank > 0 ? &memory : NULL};
    TRY(form->elastic->sweep(form->elastic, &sweep));
    if (term == DGE_TERM_STIFFNESS)
        dgi_inertia_add_product(form->inertia, term, scale, u, sum);
    return DGE_OK;
}

dge_status dgi_form_add_stiffness(const dge_form *form, dge_term term, double scale, dgi_array u,
                                  const dgi_memory_fields *memory, const dgi_stretch_step *stretch,
                                  dgi_array sum) {
    dgi_operator *const elastic = dgi_run_operator(form);
    dgi_sweep sweep = dgi_sweep_of(u, sum, scale);
    sweep.memory = memory;
    sweep.stretch = stretch;
    TRY(elastic->sweep(elastic, &sweep));
    if (term == DGE_TERM_STIFFNESS)
        dgi_inertia_add_array_product(form->inertia, term, scale, u, sum);
    return DGE_OK;
}

dge_status dgi_form_add_product(dge_form *form, dge_term term, double scale, double *vector,
                                double *sum) {
    if (term == DGE_TERM_STIFFNESS || term == DGE_TERM_ELASTIC)
        return dgi_form_add_relaxed(form, term, scale, vector, NULL, NULL, sum);
    TRY(dgi_form_need_inertia(form));
    dgi_inertia_add_product(form->inertia, term, scale, vector, sum);
    return DGE_OK;
}

dge_status dgi_form_multiply(dge_form *form, dge_term term, double *vector, double *product) {
    dgi_clear(CONTEXT(form), dgi_unknown_count(form->space), product);
    return dgi_form_add_product(form, term, 1, vector, product);
}

static dge_status assemble_elastic(dge_form *form, dge_matrix **matrix) {
    TRY(need_flux(form));
    return dgi_has_own_stress(form) ? dgi_elimination_matrix(form->elimination, matrix)
                                    : dgi_assemble(form, DGI_INTERIOR_PENALTY, NULL, matrix);
}

static dge_status export_inertia(dge_form *form, dge_term term, dge_matrix **matrix) {
    TRY(dgi_form_need_inertia(form));
    AUTO_RELEASE dge_matrix *own = NULL;
    TRY(dgi_inertia_export(form->inertia, term, &own));
    if (dgi_has_dense_stiffness(form)) {
        TRY(dgi_form_need_elimination(form));
        TRY(dgi_matrix_pad(own, own->row_count + form->elimination->compliance->row_count));
    }
    *matrix = dgi_retain(own);
    return DGE_OK;
}

dge_status dgi_form_sparse_term(dge_form *form, dge_term term, dge_matrix **matrix) {
    if (term == DGE_TERM_MASS || term == DGE_TERM_DAMPING)
        return export_inertia(form, term, matrix);
    if (term == DGE_TERM_STIFFNESS)
        TRY(dgi_form_need_inertia(form));
    if (term == DGE_TERM_ELASTIC || form->inertia->lumped[DGE_TERM_STIFFNESS] == NULL)
        return assemble_elastic(form, matrix);
    AUTO_RELEASE dge_matrix *elastic = NULL;
    AUTO_RELEASE dge_matrix *reaction = NULL;
    TRY(assemble_elastic(form, &elastic));
    TRY(export_inertia(form, term, &reaction));
    return dgi_matrix_combine(1, elastic, 1, reaction, matrix);
}

dge_status dge_form_export(dge_form *form, dge_term term, dge_matrix **matrix) {
    TRY(dgi_check_term(form, term));
    REQUIRE_POINTER(CONTEXT(form), matrix);
    TRY(dgi_refuse_parallel(CONTEXT(form), "exporting a matrix", "no rank holds all of it"));
    if (term == DGE_TERM_MASS || term == DGE_TERM_DAMPING) {
        TRY(dgi_form_need_inertia(form));
        return dgi_inertia_export(form->inertia, term, matrix);
    }
    if (dgi_has_dense_stiffness(form))
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "the stiffness of FDG is dense and cannot be exported; apply it, or use LDG");
    return dgi_form_sparse_term(form, term, matrix);
}

dge_status dge_form_get_kernel(dge_form *form, const char **name) {
    REQUIRE_HANDLE(form);
    REQUIRE_POINTER(CONTEXT(form), name);
    dge_form *run = NULL;
    TRY(dgi_form_for_latest_run(form, &run));
    TRY(dgi_form_need_run_operator(run));
    dgi_format(CONTEXT(form), form->kernel, sizeof form->kernel, "%s", dgi_run_operator(run)->name);
    *name = form->kernel;
    return DGE_OK;
}
