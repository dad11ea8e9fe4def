#include "form/copied_tuning.h"

#include "form/runs.h"
#include "model/quality.h"

/* The automatic penalty has a little more margin than this. */
static const double MOST_SHORTFALL = 1.2;

static bool have_same_layers(const dgi_pml *a, const dgi_pml *b) {
    bool same = true;
    for (int side = 0; side < DGI_BOX_SIDES; side++)
        same &= a->sides[side].thickness == b->sides[side].thickness;
    return same;
}

static dge_status copy_penalties(dgi_copied_tuning *self, const dgi_coupling *coupling) {
    const int64_t count = coupling->space->mesh->face_count;
    for (int k = 0; k < 2; k++) {
        const dgi_penalty *const from = k == 0 ? coupling->penalties : coupling->memory_penalties;
        dgi_penalty **const to = k == 0 ? &self->penalties : &self->memory_penalties;
        ALLOCATE(POOL(self), *to, count);
        if (from != NULL)
            COPY(*to, from, count);
    }
    return DGE_OK;
}

dge_status dge_form_copy_tuning(dge_form *form, dge_form *reference) {
    REQUIRE_HANDLE(form);
    dge_context *const context = CONTEXT(form);
    REQUIRE_POINTER(context, reference);
    const bool lossy = dgi_model_is_lossy(form->model);
    REQUIRE(context,
            reference->space == form->space && dgi_model_is_lossy(reference->model) == lossy &&
                have_same_layers(&reference->pml, &form->pml),
            "the reference must have the form's space and PML, and a Q if the form has one");
    REQUIRE(context,
            (!lossy && form->pml.dimension == 0) ||
                (reference->for_run != NULL && reference->for_run->planned_end != 0),
            "the reference has no tuning yet; start a run of it that has a planned end");
    dge_form *run = NULL;
    TRY(dgi_form_for_latest_run(reference, &run));
    TRY(dgi_form_need_coupling(run));
    NEW_HANDLE(context, dgi_copied_tuning, self);
    self->relaxation = run->relaxation;
    self->pml = run->pml.tuning;
    TRY(copy_penalties(self, run->coupling));
    ALLOCATE(POOL(self), self->viscous_densities, form->space->mesh->cell_count);
    for (int64_t cell = 0; cell < form->space->mesh->cell_count; cell++)
        self->viscous_densities[cell] = dgi_viscous_density(run->coupling, cell);
    const dgi_flux_settings settings = form->settings;
    TRY(dgi_form_change(form, &settings));
    dgi_release(form->copied);
    form->copied = dgi_retain(self);
    return DGE_OK;
}

static bool suffices(const dgi_penalty *copied, const dgi_penalty *own) {
    return own->stiffness[0] <= MOST_SHORTFALL * copied->stiffness[0] &&
           own->stiffness[1] <= MOST_SHORTFALL * copied->stiffness[1] &&
           own->identity <= MOST_SHORTFALL * copied->identity &&
           own->normal <= MOST_SHORTFALL * copied->normal;
}

dge_status dgi_impose_tuning(const dgi_copied_tuning *self, dgi_coupling *coupling) {
    const int64_t count = coupling->space->mesh->face_count;
    coupling->viscous_densities = self->viscous_densities;
    for (int64_t face = 0; face < count && coupling->penalties != NULL; face++) {
        REQUIRE(CONTEXT(self), suffices(&self->penalties[face], &coupling->penalties[face]),
                "the copied penalties are too small for this material and these conditions; copy "
                "the tuning of a form that is more like this one, or none");
        coupling->penalties[face] = self->penalties[face];
    }
    if (coupling->memory_penalties != NULL)
        COPY(coupling->memory_penalties, self->memory_penalties, count);
    return DGE_OK;
}
