/* Replacing the sources of a prepared form. Its variants and parts all point to its own copy of the
 * model, so they see the new sources at once. */
#include "form/incident/waves.h"
#include "form/loads/loads.h"
#include "form/spectrum.h"

static const dge_model *origin_of(const dge_model *model) {
    return model->shot_of != NULL ? model->shot_of : model;
}

static void borrow_sources(dge_form *form, const dge_model *from) {
    dgi_model_borrow_sources(form->model, from);
    dgi_model_borrow_sources((dge_model *)form->model->whole, from);
}

/* What dge_form_create() asks of sources. A plane wave also shapes the PML. */
static dge_status admit_sources(dge_form *form, const dge_model *earlier) {
    const dge_model *const model = form->model->whole;
    dgi_warn_of_snapped_sources(model);
    if (model->plane_wave_count > 0 || earlier->plane_wave_count > 0)
        TRY(dgi_pml_find(model, &form->pml));
    TRY(dgi_pml_check_sources(model, &form->pml));
    return dgi_admit_waves(form);
}

static void forget_sources(dge_form *form, const dge_model *earlier) {
    if (form == NULL)
        return;
    dgi_release(form->loads);
    form->loads = NULL;
    form->resolution_warned = false;
    if (dgi_has_own_stress(form) && earlier->point_source_count == 0)
        form->penalty_checked = false; /* a point source asks more of it */
    dgi_rewind_spectrum(form);
}

dge_status dge_form_set_sources(dge_form *form, dge_model *shot) {
    REQUIRE_HANDLE(form);
    dge_context *const context = CONTEXT(form);
    REQUIRE_POINTER(context, shot);
    const dge_model *const earlier = form->model->given;
    REQUIRE(context, origin_of(shot) == origin_of(earlier),
            "the sources are not of a shot of the form's model; see dge_model_create_shot()");
    if (form->handle.references > 1 + form->solver_count)
        return FAIL(context, DGE_ERROR_IN_USE,
                    "the sources cannot change while an integrator, one of its recorders or "
                    "checkpoints, an estimator or an adapter uses the form");
    const dgi_pml layers = form->pml;
    borrow_sources(form, shot);
    const dge_status status = admit_sources(form, earlier);
    if (status != DGE_OK) {
        borrow_sources(form, earlier);
        form->pml = layers;
        return status;
    }
    if (!dgi_same_layers(&layers, &form->pml)) {
        dgi_release(form->for_run);
        form->for_run = NULL;
    }
    forget_sources(form->for_run, earlier);
    forget_sources(form, earlier);
    dgi_retain(shot);
    dgi_release(form->shot);
    form->shot = shot;
    form->shot_count++;
    return DGE_OK;
}
