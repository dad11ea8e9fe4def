/* The factorised interior penalty operator of a modal space.
 *
 * A cell's modes are orthonormal, so with a constant material K is a product of small scalar
 * matrices that all components share. D takes a cell's modes to those of their derivatives, and T
 * takes them to the orthonormal modes of a flat face. Neither raises the degree, and their zero
 * blocks are not stored. Each point of a curved or warped face is a facet with a T of one row.
 *
 * A vector holds one mode's displacement and then its traction. Each task of the schedule runs a
 * list of steps. It opens a cell: strain = D u, and the stress. A facet takes the jump and the mean
 * traction through T, and lifts the flux back through T' into both cells' forces and strains. After
 * its last facet a cell closes: sum += forces + D' C strain, and the update. So the factors stream
 * from memory once. A task also opens its neighbours in other tasks, but adds nothing to them, so
 * threads share no sum; the update of those cells waits until all tasks have ended.
 *
 * Where there is a Q, each step is run once more for each memory field, with the same D and T while
 * they are in cache. Each such channel has its own slots, moduli and fluxes.
 *
 * Where the material varies within a cell, C couples the modes of the strain: it has the integrals
 * of the moduli times each two of them. */
#ifndef DGI_MODAL_H
#define DGI_MODAL_H

#include "kernels/coupling.h"
#include "kernels/operator.h"

/* Takes every cell, and marks the faces that it takes. It leaves out those between two cells that
 * have so many facets that dense blocks are cheaper. */
dge_status dgi_modal_operator(dge_space *space, const dgi_coupling *coupling, bool *faces,
                              dgi_operator **result);

enum { DGI_PREFETCH_DISTANCE = 512 }; /* in numbers */

typedef enum dgi_modal_action { DGI_OPEN, DGI_FLAT, DGI_POINTS, DGI_CLOSE } dgi_modal_action;

typedef enum dgi_modal_law { DGI_CONSTANT, DGI_GRADED_LAME, DGI_GRADED_VOIGT } dgi_modal_law;

typedef struct dgi_modal_step {
    uint8_t action;
    uint8_t channels;
    uint8_t law;
    uint8_t degrees[2]; /* 0 where a face has no second cell */
    bool owned[2];      /* whether a facet adds to each cell, or a closing cell is updated */
    int32_t slots[2];   /* where the open cells are in the workspace */
    int32_t facet_count;
    int32_t stray_size;    /* the numbers to fetch early, if the factors lie with another task's */
    int64_t node;          /* the cell's first */
    const double *factors; /* D, as dgi_modes_differentiate() packs it, or the facets */
    /* By axis and Voigt strain, a row with the traction across that axis. If the law is graded,
     * [mode][mode][modulus] instead, with lambda and mu or the whole Voigt matrix. */
    const double *hooke;
} dgi_modal_step;

/* The numbers in a row: a displacement, a traction, and padding. */
static inline int dgi_row_width(int dimension) {
    return dimension == 2 ? 4 : 8;
}

/* The entries of T for each cell mode of a degree. */
static inline int dgi_trace_height(int dimension, bool flat, int degree) {
    return flat ? dgi_mode_count(dimension - 1, degree) : 1;
}

static inline int dgi_graded_moduli(int dimension, dgi_modal_law law) {
    return law == DGI_GRADED_LAME ? 2 : dgi_voigt_size(dimension) * dgi_voigt_size(dimension);
}

/* The numbers of a step's `hooke` for one channel. */
static inline int64_t dgi_hooke_size(int dimension, dgi_modal_law law, int degree) {
    if (law == DGI_CONSTANT)
        return (dimension * (int64_t)dgi_voigt_size(dimension) + 1) * dgi_row_width(dimension);
    const int64_t modes = dgi_mode_count(dimension, degree - 1);
    return modes * modes * dgi_graded_moduli(dimension, law);
}

/* Those of a facet's flux for one channel. Any but the first lie before the facet, the last first.
 */
static inline int dgi_flux_size(int dimension) {
    return 2 * dimension * dgi_row_width(dimension);
}

/* A facet holds the 2 d rows that map its jump and mean traction to the flux; then for each cell
 * its share of its outward normal; then each cell's T, by cell mode, negated for the second. */
static inline int dgi_facet_header_size(int dimension) {
    return 2 * dimension * (dgi_row_width(dimension) + 1);
}

/* The numbers that an open cell needs. */
static inline int64_t dgi_slot_size(int dimension, int degree) {
    const int64_t rows =
        dgi_mode_count(dimension, degree) + dimension * dgi_mode_count(dimension, degree - 1);
    return 2 * rows * dgi_row_width(dimension);
}

/* Runs the steps from `step` to before `end`; false if an update met a number that is not finite.
 */
typedef bool dgi_modal_kernel(const dgi_modal_step *step, const dgi_modal_step *end,
                              const dgi_sweep *sweep, double *workspace, int64_t slot_size);
dgi_modal_kernel DGI_SIMD_VARIANTS(dgi_modal_steps_2d), DGI_SIMD_VARIANTS(dgi_modal_steps_3d);

#endif
