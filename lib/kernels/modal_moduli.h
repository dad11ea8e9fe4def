/* The moduli of the modal kernel's cells. */
#ifndef DGI_MODAL_MODULI_H
#define DGI_MODAL_MODULI_H

#include "kernels/modal.h"

/* Set `coupling` and the pools of `rule` and `samples`, and zero the rest. */
typedef struct dgi_moduli_maker {
    const dgi_coupling *coupling;
    dgi_rule rule;
    dgi_samples samples;
    double *modes;
    const dgi_material *material; /* the last constant one met, whose table is `table` */
    const double *table;
} dgi_moduli_maker;

static inline dgi_modal_law dgi_modal_law_of(const dgi_coupling *coupling, int64_t cell) {
    return !dgi_cell_varies(coupling, cell)           ? DGI_CONSTANT
           : dgi_moduli_of(coupling, cell)->isotropic ? DGI_GRADED_LAME
                                                      : DGI_GRADED_VOIGT;
}

/* The `hooke` of a cell's steps, for every channel, from `pool`. */
dge_status dgi_make_modal_moduli(dgi_moduli_maker *self, dgi_pool *pool, int64_t cell,
                                 const double **hooke);

#endif
