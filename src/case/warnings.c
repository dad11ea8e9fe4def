/* Warnings of a case that is valid, but hardly what was meant. */
#include <math.h>

#include "base/words.h"
#include "case/case.h"
#include "input/text.h"

/* Half of what a barely resolved mesh has if its kilometres are taken for metres. */
static const double most_points = 2000;

/* Whether any number or formula under one of the keys that give a size may be other than zero. */
static bool acts(const node *self, bool is_size) {
    if (self == NULL)
        return false;
    double number = 0;
    if (self->kind == NODE_SCALAR)
        return is_size && (!text_to_real(self->text, &number) || number != 0);
    const char *const *const sizes =
        WORDS("value", "traction", "vector", "tensor", "displacement", "velocity");
    for (int64_t i = 0; i < self->count; i++) {
        const node *const item = self->items[i];
        if (acts(item, item->key != NULL ? words_find(sizes, item->key) >= 0 : is_size))
            return true;
    }
    return false;
}

void case_warn_if_idle(const problem *self) {
    const node *const root = self->root;
    const node *const boundaries = node_get(root, "boundaries");
    if (case_has_modes(self) && acts(boundaries, false))
        job_warn(self->job, "%s: their values have no effect, since modes are free vibrations",
                 node_place(boundaries));
    if (!case_has_modes(self) && !self->event.exists && !acts(self->sources, false) &&
        !acts(boundaries, false) && !acts(node_get(root, "initial"), false))
        job_warn(self->job,
                 "%s: nothing acts in this case, so every result is zero; give it 'sources', %sor "
                 "a boundary with a 'value'%s",
                 self->shot != NULL ? node_place(self->shot->entry) : root->file,
                 case_is_transient(self) ? "an 'initial' state, " : "",
                 case_is_driven(self) ? " or an 'incident' wave" : "");
}

void case_warn_if_too_fine(const problem *self, double points_per_wavelength) {
    if (isfinite(points_per_wavelength) && points_per_wavelength > most_points)
        job_warn(self->job,
                 "%s: every cell has %.3g points per wavelength or more, where 5 to 10 serve, as "
                 "when a mesh is in km and the speeds in m/s; if that is meant, ignore this",
                 self->root->file, points_per_wavelength);
}
