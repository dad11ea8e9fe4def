/* Which quadrature rule goes with which integral. */
#include "space/space.h"

/* A user's function is no polynomial; this keeps the rule's error well below the space's. */
enum { DATA_EXTRA_DEGREE = 4 };

dgi_accuracy dgi_exact_accuracy(const dge_space *space, int64_t cell, int extra) {
    return (dgi_accuracy){space->family == DGE_FAMILY_MODAL ? DGI_PHYSICAL : DGI_REFERENCE,
                          2 * space->degrees[cell] + extra};
}

dgi_accuracy dgi_form_accuracy(const dge_space *space, int64_t cell) {
    return dgi_is_collocated(space, cell) ? (dgi_accuracy){DGI_LOBATTO, space->degrees[cell]}
                                          : dgi_exact_accuracy(space, cell, 0);
}

dgi_accuracy dgi_data_accuracy(const dge_space *space, int64_t cell) {
    return dgi_is_collocated(space, cell) ? dgi_form_accuracy(space, cell)
                                          : dgi_exact_accuracy(space, cell, DATA_EXTRA_DEGREE);
}

dgi_accuracy dgi_exact_face_accuracy(const dge_space *space, int64_t face, int extra) {
    const dgi_face *const between = &space->mesh->faces[face];
    int degree = 0;
    for (int side = 0; side < 2 && between->cells[side] >= 0; side++) {
        const int64_t cell = between->cells[side];
        /* Seen from another frame than its own, Q_N on a square has the total degree 2 N. */
        const bool skewed =
            space->mesh->dimension == 3 && dgi_is_collocated(space, cell) && !between->whole[side];
        degree = (int)dgi_max(degree, (int64_t)space->degrees[cell] * (skewed ? 2 : 1));
    }
    return (dgi_accuracy){dgi_exact_accuracy(space, between->cells[0], 0).kind, 2 * degree + extra};
}

dgi_accuracy dgi_face_accuracy(const dge_space *space, int64_t face) {
    const dgi_face *const between = &space->mesh->faces[face];
    const int degree = space->degrees[between->cells[0]];
    for (int side = 0; side < 2 && between->cells[side] >= 0; side++)
        if (!between->whole[side] || !dgi_is_collocated(space, between->cells[side]) ||
            space->degrees[between->cells[side]] != degree)
            return dgi_exact_face_accuracy(space, face, 0);
    return (dgi_accuracy){DGI_LOBATTO, degree};
}
