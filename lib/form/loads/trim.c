/* A rank needs the slip histories of its own cells only. */
#include "form/form.h"
#include "model/earthquake.h"
#include "space/part.h"

static dge_status is_kept(const dge_space *space, const dgi_point_source *source, dgi_hits *hits,
                          bool *kept) {
    *kept = false;
    if (!dgi_is_subfault(source) || dgi_is_dropped(&source->slip))
        return DGE_OK;
    TRY(dgi_mesh_locate(dgi_whole_mesh(space), source->x, hits));
    for (int64_t k = 0; k < hits->count; k++)
        *kept |= dgi_local_cell(space, hits->at[k].cell) >= 0;
    return DGE_OK;
}

/* An earthquake without subfaults takes the sums over. The model must hold one already, so that
 * holding this one cannot fail. */
static dge_status keep_sums(dge_model *model, const bool *kept, int64_t sum_count) {
    NEW_HANDLE(CONTEXT(model), dge_earthquake, store);
    ALLOCATE(POOL(store), store->sums, sum_count);
    for (int64_t k = 0; k < model->earthquake_count; k++)
        store->has_potencies |= model->earthquakes[k]->has_potencies;
    double *next = store->sums;
    for (int64_t i = 0; i < model->point_source_count; i++)
        if (kept[i])
            dgi_copy_sums(&model->point_sources[i].slip, &next);
        else
            model->point_sources[i].slip.sums = NULL;
    dgi_model_release_earthquakes(model);
    return dgi_model_hold_earthquake(model, store);
}

dge_status dge_model_trim_earthquakes(dge_model *model, const dge_form *form, int64_t *kept) {
    REQUIRE_HANDLE(model);
    dge_context *const context = CONTEXT(model);
    REQUIRE_POINTER(context, form);
    /* A form may have a copy of its model, but shares the sources. */
    REQUIRE(context, form->model->point_sources == model->point_sources,
            "the form is of another model");
    REQUIRE_POINTER(context, kept);
    SCRATCH(scratch, context);
    NEW(&scratch, bool, is_own, model->point_source_count);
    dgi_hits hits = {.pool = &scratch};
    int64_t sum_count = 0;
    *kept = 0;
    for (int64_t i = 0; i < model->point_source_count; i++) {
        const dgi_point_source *const source = &model->point_sources[i];
        is_own[i] = dgi_is_subfault(source);
        if (form->space->part != NULL)
            TRY(is_kept(form->space, source, &hits, &is_own[i]));
        *kept += is_own[i];
        sum_count += is_own[i] ? dgi_sum_count(&source->slip) : 0;
    }
    return form->space->part != NULL && model->earthquake_count > 0
               ? keep_sums(model, is_own, sum_count)
               : DGE_OK;
}
