#include "kernels/law.h"

#include "kernels/stretched.h"

const dgi_law *const dgi_laws[] = {&dgi_hooke, &dgi_viscoelastic, &dgi_stretched_hooke,
                                   &dgi_stretched_viscoelastic};

int dgi_category_of(const dgi_coupling *coupling, int64_t cell) {
    const bool lossy = dgi_rank_of(coupling) > 0 && dgi_is_lossy_cell(coupling, cell);
    const int axes =
        dgi_stretches_by_law(coupling, cell) ? (int)dgi_stretched_axes(coupling, cell) : 0;
    return (lossy + 2 * (axes != 0)) * DGI_AXIS_SETS + axes;
}
