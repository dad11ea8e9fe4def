/* The faces that bound the body, and the functions w and z of form/reactions/reaction.h. */
#ifndef DGI_BORDER_H
#define DGI_BORDER_H

#include "form/reactions/reaction.h"

typedef struct dgi_border {
    const dge_form *form;
    const dgi_reaction_request *request;
    bool *in_body;       /* by cell */
    double *membership;  /* m, by face; a PML's side that two groups share is divided by area */
    double *shares[2];   /* z over w by unknown, for translations and for rotations */
    double (*places)[4]; /* by node: the coefficients of 1, and of x less the centre */
} dgi_border;

dge_status dgi_border_find(dgi_pool *pool, const dge_form *form,
                           const dgi_reaction_request *request, dgi_border *self);

/* Which of a face's cells, 0 or 1, is in the body; -1 unless the face bounds it. */
int dgi_inner_side(const dgi_border *self, int64_t face);

/* The components, as bits, in which such a face's traction is not given. */
unsigned dgi_held_components(const dgi_border *self, int64_t face);

/* For translations and then rotations. Both are zero on ghosts, and w is right only in the cells
 * of the border. */
void dgi_fill_tests(const dgi_border *self, int motion, double *w, double *z);

#endif
