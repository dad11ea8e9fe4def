/* The reaction of a boundary group, as sparse rows that act on the motion and on the loads.
 *
 * Take the body's equations without the terms of its boundary. By Green's formula, what they leave
 * over against any function z is the work of the boundary's traction t on z. So for a rigid motion
 * w, and with m = 1 on the group and 0 elsewhere,
 *
 *     reaction . w = z . (M a + C v + K u - F) + the integral over the boundary of (m w - z) . t.
 *
 * Where t is given, the last term is exact. Elsewhere a face is held, and z is the group's share of
 * w on the nodes that the face's terms reach. The last term is then left only where groups meet. It
 * takes the stress for t, and cancels in the sum over the groups, which so balances to round-off.
 * No penalty of a wall is evaluated, since between two steps it would magnify the error in time. */
#ifndef DGI_REACTION_H
#define DGI_REACTION_H

#include "form/form.h"

enum { DGI_MOTION_ORDERS = 3 }; /* the displacement, the velocity and the acceleration */
enum { DGI_MAX_RIGID_MOTIONS = 6 };

typedef struct dgi_reaction_request {
    const char *boundary; /* NULL for all of it */
    const double *centre; /* NULL for the origin */
    bool is_static;       /* K then lacks rho zeta^2 */
    bool has_layer;       /* whether a PML acts, and so is outside the body */
    dgi_media *media;     /* NULL without a Q */
    const int *levels;    /* of local steps, by cell of the whole; NULL to ignore them */
} dgi_reaction_request;

/* On several ranks the rows read no ghost, and their results add up. */
typedef struct dgi_reaction {
    dgi_handle handle;
    dge_form *form;
    int size; /* the rigid motions */

    /* With rows [rigid motion][order]. The memory fields' are to be subtracted. */
    dge_matrix *motion, *memory[DGI_MAX_RANK];

    /* z on the loads of the body, w on the group's tractions, and what acts on g of
     * form/fluxes/elimination.h. */
    dge_matrix *of_body, *of_group, *of_stress;
    bool *body_cells, *body_faces, *group_faces;
    double *load; /* room for F, or for g */
} dgi_reaction;

static inline int dgi_reaction_size(int dimension) {
    return dimension == 2 ? 3 : DGI_MAX_RIGID_MOTIONS;
}

dge_status dgi_check_reaction(const dge_form *form, const char *boundary, const double *centre);

/* All ranks must call it. The result holds the form. */
dge_status dgi_reaction_create(dge_form *form, const dgi_reaction_request *request,
                               dgi_reaction **reaction);

/* Adds this rank's part of what the loads, as last evaluated, give. */
void dgi_reaction_add_loads(const dgi_reaction *self, double *values);

/* The whole reaction, with those loads. The fields are by order, and NULL stands for zero. The
 * first brings its memory. */
dge_status dgi_reaction_measure(const dgi_reaction *self,
                                const dge_field *const fields[DGI_MOTION_ORDERS], double *values);

#endif
