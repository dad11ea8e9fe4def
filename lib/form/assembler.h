/* The plain assembler: the definition of the forms, against which every kernel is tested. */
#ifndef DGI_ASSEMBLER_H
#define DGI_ASSEMBLER_H

#include "form/traces.h"

typedef enum dgi_integral {
    /* The parts of M, C and rho zeta^2 that are not one number for each node; by dge_term. */
    DGI_COUPLED_MASS = DGE_TERM_MASS,
    DGI_COUPLED_DAMPING = DGE_TERM_DAMPING,
    DGI_COUPLED_REACTION = DGE_TERM_STIFFNESS,

    DGI_INTERIOR_PENALTY, /* the elastic term of SIP, NIP and IIP */

    /* The blocks of LDG, FDG and ALT; see form/fluxes/elimination.h. */
    DGI_JUMP_PENALTY,
    DGI_STRAIN,
    DGI_COMPLIANCE /* of a memory field, its stiffness between two whole compliances */
} dgi_integral;

/* The cells and faces to leave out, because a kernel has taken them. NULL leaves out none. */
typedef struct dgi_taken {
    const bool *cells, *faces;
} dgi_taken;

/* The form has its coupling. `taken` may be NULL. */
dge_status dgi_assemble(const dge_form *form, dgi_integral integral, const dgi_taken *taken,
                        dge_matrix **matrix);

/* Fills in the terms of an integral on a face, which are zero at first. Those with the scale 0 are
 * absent. */
enum { DGI_MAX_FACE_TERMS = 3 };
void dgi_list_face_terms(const dge_form *form, dgi_integral integral, int64_t face,
                         dgi_face_term terms[DGI_MAX_FACE_TERMS]);

#endif
