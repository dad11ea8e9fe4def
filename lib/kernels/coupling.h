/* The face terms of the interior penalty methods. With [u] = u0 - u1, n out of cell 0, and
 * {t} = shares[0] sigma0 n + shares[1] sigma1 n, a weak face adds to K the integral of
 *
 *     -{t(u)}.[v] + theta [u].{t(v)} + [u].P [v].
 *
 * On a fixed boundary there is no cell 1, and [u] holds the fixed components only. The integral is
 * that of dgi_face_accuracy(). Where that rule misses the nodes of a quadrilateral or hexahedron,
 * the stress is interpolated from the nodes on its side.
 *
 * Where the material varies within a cell, P takes its mean. In a modal cell the stress is then
 * projected on the modes of one degree less, in which that of a constant material lies. */
#ifndef DGI_COUPLING_H
#define DGI_COUPLING_H

#include "kernels/states.h"
#include "model/pml.h"
#include "model/samples.h"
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

    /* The moduli are one term of these media, or for NULL the model's own. */
    const dgi_media *media;
    int term;
    /* For the later terms, penalties that keep them semi-definite; NULL without a Q. */
    dgi_penalty *memory_penalties;

    /* NULL unless a run stretches its layers. The kernels enter their cells in the layout. */
    const dgi_pml *pml;
    dgi_state_layout *states;
    const double *viscous_densities; /* by cell; NULL unless they are copied from another form */
} dgi_coupling;

static inline const dgi_material *dgi_moduli_of(const dgi_coupling *coupling, int64_t cell) {
    return dgi_term_of(coupling->model, coupling->media, coupling->term, cell);
}

/* What a PML's viscosity is multiplied by in a cell. */
static inline double dgi_viscous_density(const dgi_coupling *coupling, int64_t cell) {
    return coupling->viscous_densities != NULL ? coupling->viscous_densities[cell]
                                               : dgi_least_density(dgi_moduli_of(coupling, cell));
}

static inline bool dgi_cell_varies(const dgi_coupling *coupling, int64_t cell) {
    return cell >= 0 && dgi_varies(dgi_model_material(coupling->model, cell));
}

/* The number of memory fields that its operator takes beside u. */
static inline int dgi_rank_of(const dgi_coupling *coupling) {
    return coupling->media != NULL && coupling->term == 0 ? coupling->media->rank : 0;
}

/* The coupling of the stiffness that acts on a memory field. It is a view, and no handle. */
static inline dgi_coupling dgi_memory_coupling(const dgi_coupling *coupling, const dgi_media *media,
                                               int field) {
    dgi_coupling view = *coupling;
    view.media = media;
    view.term = 1 + field;
    view.pml = NULL;
    view.penalties = coupling->memory_penalties;
    return view;
}

static inline bool dgi_is_lossy_cell(const dgi_coupling *coupling, int64_t cell) {
    return cell >= 0 && dgi_is_lossy(dgi_moduli_of(coupling, cell));
}

static inline bool dgi_is_lossy_face(const dgi_coupling *coupling, int64_t face) {
    const int64_t *const cells = coupling->space->mesh->faces[face].cells;
    return dgi_is_lossy_cell(coupling, cells[0]) || dgi_is_lossy_cell(coupling, cells[1]);
}

/* Whether a cell has any stiffness in the coupling's term. */
static inline bool dgi_cell_counts(const dgi_coupling *coupling, int64_t cell) {
    return coupling->term == 0 || dgi_is_lossy_cell(coupling, cell);
}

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

/* Whether it also has any terms in this coupling. */
static inline bool dgi_face_counts(const dgi_coupling *coupling, int64_t face) {
    return dgi_is_weak(coupling->space, coupling->model, face) &&
           (coupling->term == 0 || dgi_is_lossy_face(coupling, face));
}

static inline double dgi_share(const dgi_coupling *coupling, int64_t face, int side) {
    const double first = coupling->space->mesh->faces[face].cells[1] < 0 ? 1 : coupling->delta;
    return coupling->total_share * (side == 0 ? first : 1 - first);
}

/* The axes that a PML stretches in a cell, as bits. */
static inline unsigned dgi_stretched_axes(const dgi_coupling *coupling, int64_t cell) {
    const dgi_pml *const pml = coupling->pml;
    return pml != NULL ? dgi_pml_axes(pml, dgi_pml_sides_of(pml, coupling->space->mesh, cell)) : 0;
}

/* Whether a component takes part in a face's terms. */
static inline bool dgi_jumps(const dge_model *model, int64_t face, int component) {
    const dgi_condition *const condition = dgi_model_condition(model, face);
    return !dgi_fixes(condition) || dgi_is_fixed(condition, component);
}

dgi_matrix3 dgi_penalty_matrix(const dgi_coupling *coupling, int64_t face,
                               const dgi_penalty *penalty, const double normal[3]);

#endif
