#include "kernels/law.h"

#include "space/categories.h"

extern const dgi_law dgi_viscoelastic, dgi_graded_viscoelastic, dgi_stretched_hooke,
    dgi_stretched_viscoelastic, dgi_stretched_graded_viscoelastic;

/* A cell takes the last that serves it. */
static const dgi_law *const laws[] = {
    &dgi_hooke,           &dgi_viscoelastic,           &dgi_graded_viscoelastic,
    &dgi_stretched_hooke, &dgi_stretched_viscoelastic, &dgi_stretched_graded_viscoelastic};

enum { AXIS_SETS = 8 };
_Static_assert(4 * AXIS_SETS * LENGTH(laws) <= DGI_MAX_CATEGORIES,
               "each law needs its categories, which batches.c doubles");

int dgi_choose_law(const dgi_coupling *coupling, int64_t cell, dgi_spectral_batch *batch) {
    int row = LENGTH(laws) - 1;
    while (row > 0 && !laws[row]->serves(laws[row], coupling, cell))
        row--;
    batch->law = laws[row];
    batch->axes = batch->law->stateless != NULL ? dgi_stretched_axes(coupling, cell) : 0;
    batch->graded = dgi_cell_varies(coupling, cell);
    return (2 * row + batch->graded) * AXIS_SETS + (int)batch->axes;
}
