#include "model/media.h"

#include "model/quality.h"

dge_status dgi_find_terms(const dgi_media *media, const dgi_material *material,
                          dgi_material *terms) {
    terms[0] = *material;
    if (media == NULL)
        return DGE_OK;
    if (dgi_is_lossy(material))
        return media->split(media->rule, material, terms);
    terms[1] = terms[2] = dgi_scale_stiffness(material, 0);
    return DGE_OK;
}

dge_status dgi_media_create(const dge_model *model, int rank, dgi_material_splitter *split,
                            const void *rule, size_t size, dgi_media **media) {
    NEW_HANDLE(CONTEXT(model), dgi_media, self);
    self->rank = rank;
    self->split = split;
    NEW(POOL(self), char, copy, (int64_t)size);
    self->rule = memcpy(copy, rule, size);
    ALLOCATE(POOL(self), self->entries, model->mesh->cell_count);
    SCRATCH(scratch, CONTEXT(model));
    NEW(&scratch, int64_t, of_region, model->regions.entry_count); /* its entry here, plus 1 */
    int64_t count = 0;
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        const dgi_material *const material = dgi_model_material(model, cell);
        const int64_t region = model->regions.entries[cell];
        int64_t own = 0;
        int64_t *const known = material == model->materials + region ? &of_region[region] : &own;
        if (*known == 0) {
            GROW(POOL(self), self->terms, count + 1);
            TRY(dgi_find_terms(self, material, self->terms[count]));
            *known = ++count;
        }
        self->entries[cell] = *known - 1;
    }
    *media = dgi_retain(self);
    return DGE_OK;
}

static dge_status split_at_frequency(const void *rule, const dgi_material *material,
                                     dgi_material terms[1 + DGI_MAX_RANK]) {
    const double ratio = *(const double *)rule;
    const double complex factor = dgi_constant_q(material->shear_loss, ratio);
    terms[1] = dgi_scale_stiffness(material, 1 - creal(factor));
    terms[2] = dgi_scale_stiffness(material, cimag(factor));
    if (material->isotropic) {
        const double complex lambda = dgi_p_modulus(material, ratio) - 2 * factor * material->mu;
        dgi_set_lame(&terms[1], material->lambda - creal(lambda), terms[1].mu);
        dgi_set_lame(&terms[2], cimag(lambda), terms[2].mu);
    }
    return DGE_OK;
}

dge_status dgi_harmonic_media(const dge_model *model, double omega, dgi_media **media) {
    const double ratio = omega / model->attenuation.omega;
    return dgi_media_create(model, 2, split_at_frequency, &ratio, sizeof ratio, media);
}
