/* With a PML, the unknowns of the interior's cells hold the whole motion, and all others only what
 * is scattered. The seam is the cells and faces whose terms tie the two kinds together. */
#ifndef DGI_SEAM_H
#define DGI_SEAM_H

#include "form/form.h"
#include "form/incident/box.h"

typedef struct dgi_seam {
    bool *is_inner; /* by node: whether it holds the whole motion */
    bool *cells;    /* those with both kinds of node, or with one of the faces */
    bool *faces;
} dgi_seam;

/* All ranks must call these two. */
dge_status dgi_seam_find(dgi_pool *pool, const dge_form *form, const dgi_wave_box *box,
                         dgi_seam *self);

/* The free field solves the equations of unstretched ground alone. So this thins the form's PML
 * until the seam lies outside it. */
dge_status dgi_clear_seam(dge_form *form, const dgi_wave_box *box);

#endif
