#include "model/samples.h"

#include "model/graded.h"

static dge_status take_constant(const dge_model *model, const dgi_media *media, int64_t cell,
                                dgi_samples *self) {
    self->first = dgi_term_of(model, media, 0, cell);
    self->step = 0;
    return DGE_OK;
}

static dge_status split_all(const dgi_media *media, int64_t count, dgi_samples *self) {
    self->first = self->whole;
    self->step = 1;
    if (media == NULL)
        return DGE_OK;
    self->step = 1 + DGI_MAX_RANK;
    GROW(self->pool, self->terms, count * self->step);
    self->first = self->terms;
    for (int64_t q = 0; q < count; q++)
        TRY(dgi_find_terms(media, &self->whole[q], self->terms + q * self->step));
    return DGE_OK;
}

dge_status dgi_sample_points(const dge_model *model, const dgi_media *media, int64_t cell,
                             int count, const int *points, dgi_samples *samples) {
    const dgi_material *const own = dgi_model_material(model, cell);
    if (!dgi_varies(own))
        return take_constant(model, media, cell, samples);
    const int64_t length = points != NULL ? count : own->variation->count;
    const int64_t size = dgi_sample_size(own);
    GROW(samples->pool, samples->whole, length);
    for (int64_t q = 0; q < length; q++)
        dgi_unpack_sample(own, own->variation->samples + (points != NULL ? points[q] : q) * size,
                          &samples->whole[q]);
    return split_all(media, length, samples);
}

dge_status dgi_sample_sites(const dge_model *model, const dgi_media *media, int64_t cell,
                            int64_t count, const dgi_site *sites, dgi_samples *samples) {
    const dgi_material *const own = dgi_model_material(model, cell);
    if (own->function == NULL)
        return take_constant(model, media, cell, samples);
    GROW(samples->pool, samples->whole, count);
    TRY(dgi_evaluate_in_cell(model->mesh, cell, own, count, sites, samples->whole));
    return split_all(media, count, samples);
}

dge_status dgi_material_at(const dge_model *model, int64_t cell, const dgi_site *site,
                           dgi_material *material) {
    const dgi_material *const own = dgi_model_material(model, cell);
    *material = *own;
    return own->function != NULL ? dgi_evaluate_in_cell(model->mesh, cell, own, 1, site, material)
                                 : DGE_OK;
}

dge_status dgi_material_at_hit(const dge_model *model, const dgi_hit *hit, dgi_material *material) {
    dgi_site site;
    COPY(site.x, hit->x, 3);
    COPY(site.xi, hit->xi, 3);
    return dgi_material_at(model, hit->cell, &site, material);
}
