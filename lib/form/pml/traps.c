#include "form/pml/traps.h"

#include "form/resolution.h"
#include "space/part.h"

/* These come from runs of random states. Between the two contrasts of the cells' sizes, the rate of
 * growth rises to the given share of the layer's strength. The waves that grow fastest have about
 * this many radians between two nodes of the large cells. */
static const double HARMLESS_CONTRAST = 1.2, FULL_CONTRAST = 1.8, GROWTH = 0.0125, RADIANS = 2.2;

/* The signals have next to nothing at such frequencies, so these may grow by this exponent. */
static const double HARMLESS_GROWTH = 5;

static double spacing_of(const dge_form *form, int64_t cell) {
    return dgi_shortest_edge(form->model->whole->mesh, cell) / dgi_whole_degrees(form->space)[cell];
}

static bool is_in_layer(const dge_form *form, int side, int64_t cell) {
    return (dgi_pml_sides_of(&form->pml, form->model->whole->mesh, cell) >> (unsigned)side & 1U) !=
           0;
}

/* The spacing of the layer's coarsest cell, and the slowest speed in that. */
static dge_status find_coarsest(const dge_form *form, int side, double *widest, double *speed) {
    const dge_model *const model = form->model->whole;
    int64_t coarsest = -1;
    *widest = 0;
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++)
        if (is_in_layer(form, side, cell) && spacing_of(form, cell) > *widest) {
            *widest = spacing_of(form, cell);
            coarsest = cell;
        }
    if (coarsest >= 0)
        TRY(dgi_slowest_speed(CONTEXT(form), dgi_model_material(model, coarsest), speed));
    dgi_ballot ballot = dgi_ballot_of(model->mesh, -*widest, coarsest);
    TRY(dgi_parts_elect(model->mesh, &ballot, sizeof *speed, speed));
    *widest = -ballot.key;
    return DGE_OK;
}

/* Cells that are small because their ground is slow trap nothing, and a Q slows the growth. */
dge_status dgi_weigh_traps(const dge_form *form, int side, double strength, double end,
                           double *share) {
    const dge_model *const model = form->model->whole;
    const double worst = GROWTH * strength;
    const dgi_material *last = NULL;
    double widest = 0, coarse_speed = 0, speed = 0, growth = 0;
    TRY(find_coarsest(form, side, &widest, &coarse_speed));
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        if (!is_in_layer(form, side, cell))
            continue;
        const dgi_material *const material = dgi_model_material(model, cell);
        if (last == NULL || material != last)
            TRY(dgi_slowest_speed(CONTEXT(form), material, &speed));
        last = material;
        const double contrast = fmin(1, speed / coarse_speed) * widest / spacing_of(form, cell);
        const double trapped = (contrast - HARMLESS_CONTRAST) / (FULL_CONTRAST - HARMLESS_CONTRAST);
        const double decay = RADIANS * coarse_speed / widest * material->shear_loss / 2;
        growth = fmax(growth, fmin(1, trapped) * worst - decay);
    }
    TRY(dgi_parts_maximise(model->mesh, 1, &growth));
    *share = fmax(0, growth - (end > 0 ? HARMLESS_GROWTH / end : 0)) / worst;
    return DGE_OK;
}
