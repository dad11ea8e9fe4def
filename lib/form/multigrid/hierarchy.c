#include "form/multigrid/hierarchy.h"

#include "form/inertia.h"
#include "form/loads/fixed.h"
#include "form/parallel.h"
#include "form/survey.h"

static void finalise(void *handle) {
    const dgi_hierarchy *const self = handle;
    dgi_release(self->coarser);
    dgi_release(self->embedding);
    dgi_release(self->elastic);
}

void dgi_keep_free(const dge_form *form, double *vector) {
    for (int64_t k = 0; k < form->fixed->count; k++)
        vector[form->fixed->unknowns[k]] = 0;
    dgi_clear_ghosts(form->space, vector);
}

int dgi_highest_degree(const dge_space *space) {
    int degree = space->part != NULL ? space->part->highest_degree : 1;
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        degree = (int)dgi_max(degree, space->degrees[cell]);
    return degree;
}

/* Several ranks take neither the mass of continuous simplices, nor all dashpots on glued sides. */
static bool should_be_joined(const dge_space *space) {
    const dge_mesh *const mesh = dgi_whole_mesh(space);
    return space->family == DGE_FAMILY_SPECTRAL && space->continuity != DGE_CONTINUITY_MESH &&
           (space->part == NULL || (dgi_mesh_is_all_tensor(mesh) && !mesh->has_cut_faces));
}

static dge_status coarsen_space(dge_space *fine, dge_space **space) {
    dge_mesh *const mesh = dgi_whole_mesh(fine);
    TRY(dge_space_create(mesh, fine->family, 1, space));
    dge_space *const coarse = *space;
    TRY(dgi_hold(coarse, fine));
    const bool joins = should_be_joined(fine);
    coarse->continuity = joins ? DGE_CONTINUITY_MESH : fine->continuity;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const int degree = dgi_whole_degrees(fine)[cell];
        coarse->degrees[cell] = joins ? degree : (degree + 1) / 2;
    }
    return dgi_space_build_below(coarse, fine);
}

/* The user has had the warnings of the finest level, and those of another would mislead. */
static dge_status survey_quietly(dge_space *space, const dge_model *given, dge_model **model) {
    dge_context *const context = CONTEXT(space);
    const dge_log_function log = context->log;
    context->log = NULL;
    const dge_status status = dgi_survey_materials(space, (dge_model *)given, model);
    context->log = log;
    return status;
}

/* With SIP and its automatic penalty, whatever the original has. */
static dge_status make_plain_variant(const dge_form *form, dge_form **variant) {
    TRY(dgi_form_variant(form, variant));
    (*variant)->settings = (dgi_flux_settings){DGE_FLUX_SIP, .delta = -1, .value = 1,
                                               .velocity_penalty = form->settings.velocity_penalty};
    return DGE_OK;
}

static dge_status coarsen_form(const dge_form *fine, dge_form **form) {
    AUTO_RELEASE dge_space *space = NULL;
    AUTO_RELEASE dge_model *model = NULL;
    TRY(coarsen_space(fine->space, &space));
    const dge_model *const whole = fine->model->whole;
    if (dgi_model_is_graded(whole->given))
        TRY(survey_quietly(space, whole->given, &model));
    TRY(make_plain_variant(fine, form));
    dge_form *const coarse = *form;
    TRY(dgi_hold(coarse, space));
    TRY(dgi_hold(coarse, model));
    coarse->space = space;
    coarse->model = model != NULL ? model : (dge_model *)whole;
    return space->part != NULL
               ? dgi_localise_model(POOL(coarse), space, coarse->model, &coarse->model)
               : DGE_OK;
}

static dge_status create_level(dge_form *form, const char *stage, double done,
                               dgi_hierarchy **level) {
    if (stage != NULL)
        TRY(dgi_progress(CONTEXT(form), stage, done));
    NEW_HANDLE(CONTEXT(form), dgi_hierarchy, self);
    self->handle.finalise = finalise;
    self->form = form;
    TRY(dgi_form_need_inertia(form));
    if (dgi_highest_degree(form->space) == 1 && !should_be_joined(form->space)) {
        TRY(dgi_form_sparse_term(form, DGE_TERM_ELASTIC, &self->elastic));
    } else {
        TRY(dgi_form_need_operator(form));
        TRY(dgi_find_elastic_blocks(POOL(self), form, &self->blocks));
        AUTO_RELEASE dge_form *coarse = NULL;
        TRY(coarsen_form(form, &coarse));
        TRY(dgi_hold(self, coarse));
        TRY(dgi_embedding_create(form, coarse->space, &self->embedding));
        TRY(create_level(coarse, stage, (1 + done) / 2, &self->coarser));
    }
    *level = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_hierarchy_create(dge_form *form, const char *stage, dgi_hierarchy **levels) {
    TRY(dgi_form_need_inertia(form));
    if (dgi_is_symmetric(form) && !dgi_has_own_stress(form))
        return create_level(form, stage, 0, levels);
    AUTO_RELEASE dge_form *plain = NULL;
    TRY(make_plain_variant(form, &plain));
    AUTO_RELEASE dgi_hierarchy *made = NULL;
    TRY(create_level(plain, stage, 0, &made));
    TRY(dgi_hold(made, plain));
    *levels = dgi_retain(made);
    return DGE_OK;
}
