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

static int64_t find_coarsest(const dge_form *form, int side) {
    int64_t coarsest = 0;
    double widest = 0;
    for (int64_t cell = 0; cell < form->model->whole->mesh->cell_count; cell++)
        if (is_in_layer(form, side, cell) && spacing_of(form, cell) > widest) {
            widest = spacing_of(form, cell);
            coarsest = cell;
        }
    return coarsest;
}

/* Cells that are small because their ground is slow trap nothing, and a Q slows the growth. */
dge_status dgi_weigh_traps(const dge_form *form, int side, double strength, double end,
                           double *share) {
    const dge_model *const model = form->model->whole;
    const int64_t coarsest = find_coarsest(form, side);
    const double widest = spacing_of(form, coarsest), worst = GROWTH * strength;
    const dgi_material *last = dgi_model_material(model, coarsest);
    double coarse_speed = 0, growth = 0;
    TRY(dgi_slowest_speed(CONTEXT(form), last, &coarse_speed));
    double speed = coarse_speed;
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        if (!is_in_layer(form, side, cell))
            continue;
        const dgi_material *const material = dgi_model_material(model, cell);
        if (material != last)
            TRY(dgi_slowest_speed(CONTEXT(form), material, &speed));
        last = material;
        const double contrast = fmin(1, speed / coarse_speed) * widest / spacing_of(form, cell);
        const double trapped = (contrast - HARMLESS_CONTRAST) / (FULL_CONTRAST - HARMLESS_CONTRAST);
        const double decay = RADIANS * coarse_speed / widest * material->shear_loss / 2;
        growth = fmax(growth, fmin(1, trapped) * worst - decay);
    }
    *share = fmax(0, growth - (end > 0 ? HARMLESS_GROWTH / end : 0)) / worst;
    return DGE_OK;
}
