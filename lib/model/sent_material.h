/* The material of a cell, as it goes to ranks that lack the cell. */
#ifndef DGI_SENT_MATERIAL_H
#define DGI_SENT_MATERIAL_H

#include "model/model.h"

typedef struct dgi_sent_material {
    dgi_material values;
    dgi_variation variation;
    int64_t entry; /* among the regions of the user's model, or -1 if the cell has its own */
} dgi_sent_material;

static inline dgi_sent_material dgi_send_material(const dge_model *model, int64_t cell) {
    const dge_model *const given = model->given;
    dgi_sent_material self = {*dgi_model_material(model, cell),
                              .entry = given->regions.entries[cell]};
    if (dgi_varies(&self.values))
        self.variation = *self.values.variation;
    if (given->own != NULL && dgi_is_material(&given->own[cell]))
        self.entry = -1;
    return self;
}

/* Mends its pointers, and returns it. It has no samples. On a distributed mesh it also lacks its
 * function, unless that is a region's. */
static inline const dgi_material *dgi_receive_material(const dge_model *model,
                                                       dgi_sent_material *self) {
    dgi_material *const values = &self->values;
    self->variation.samples = NULL;
    values->variation = dgi_varies(values) ? &self->variation : NULL;
    if (values->function != NULL && model->mesh->distribution != NULL) {
        const dgi_material *const region =
            self->entry >= 0 ? &model->given->materials[self->entry] : &(dgi_material){0};
        values->function = region->function;
        values->user = region->user;
    }
    return values;
}

#endif
