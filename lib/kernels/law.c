#include "kernels/law.h"

enum { HOOKE };

const dgi_law *const dgi_laws[] = {[HOOKE] = &dgi_hooke};

int dgi_law_of(const dgi_coupling *coupling, int64_t cell) {
    (void)coupling;
    (void)cell;
    return HOOKE;
}
