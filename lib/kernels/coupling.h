/* The face terms of the interior penalty methods. With [u] = u0 - u1, n out of cell 0, and
 * {t} = shares[0] sigma0 n + shares[1] sigma1 n, a weak face adds to K the integral of
 *
 *     -{t(u)}.[v] + theta [u].{t(v)} + [u].P [v].
 *
 * On a fixed boundary there is no cell 1, and [u] holds the fixed components only. The integral is
 * that of dgi_face_accuracy(). Where that rule misses the nodes of a quadrilateral or hexahedron,
 * the stress is interpolated from the nodes on its side. */
#ifndef DGI_COUPLING_H
#define DGI_COUPLING_H

#include "model/model.h"
#include "space/space.h"

/* P = stiffness[0] n.D0.n + stiffness[1] n.D1.n + identity I + normal n n */
typedef struct dgi_penalty {
    double stiffness[2], identity, normal;
} dgi_penalty;

typedef struct dgi_coupling {
    dgi_handle handle;
    const dge_space *space;
    const dge_model *model;
    double delta, theta;
    double total_share;     /* 1, but for the symmetric part of a flux that has a theta above -1 */
    dgi_penalty *penalties; /* by face; NULL if no face is weak */
} dgi_coupling;

/* Whether the flux acts on a face: the space is discontinuous there, or it is a fixed boundary that
 * the nodes cannot hold, because the space is discontinuous everywhere or the face is only part of
 * a side. */
static inline bool dgi_is_weak(const dge_space *space, const dge_model *model, int64_t face) {
    const dgi_condition *const condition = dgi_model_condition(model, face);
    if (condition == NULL)
        return !dgi_is_joined(space, face);
    return dgi_fixes(condition) &&
           (space->continuity == DGE_CONTINUITY_CELL || !space->mesh->faces[face].whole[0]);
}

static inline double dgi_share(const dgi_coupling *coupling, int64_t face, int side) {
    const double first = coupling->space->mesh->faces[face].cells[1] < 0 ? 1 : coupling->delta;
    return coupling->total_share * (side == 0 ? first : 1 - first);
}

/* Whether a component takes part in a face's terms. */
static inline bool dgi_jumps(const dge_model *model, int64_t face, int component) {
    const dgi_condition *const condition = dgi_model_condition(model, face);
    return !dgi_fixes(condition) || dgi_is_fixed(condition, component);
}

dgi_matrix3 dgi_penalty_matrix(const dge_model *model, int64_t face, const dgi_penalty *penalty,
                               const double normal[3]);

#endif
