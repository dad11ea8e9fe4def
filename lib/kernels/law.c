#include "kernels/law.h"

enum { HOOKE, VISCOELASTIC };

const dgi_law *const dgi_laws[] = {[HOOKE] = &dgi_hooke, [VISCOELASTIC] = &dgi_viscoelastic};

int dgi_law_of(const dgi_coupling *coupling, int64_t cell) {
    return dgi_rank_of(coupling) > 0 && dgi_is_lossy_cell(coupling, cell) ? VISCOELASTIC : HOOKE;
}
