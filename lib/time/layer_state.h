/* The state of a PML during a run of leap-frog.
 *
 * The kernel stretches the stiffness. The mass is multiplied by the product S of the stretches, so
 * what leap-frog advances with the plain mass is S u. After each step, the change of u in the layer
 * is therefore divided by S: at the nodes, or at the points of a modal cell and projected back. */
#ifndef DGI_LAYER_STATE_H
#define DGI_LAYER_STATE_H

#include "time/archive.h"

typedef struct dgi_layer_state dgi_layer_state;

/* For the scheme's own u, which has its initial value. Without a PML it gives NULL, which the other
 * functions take. The form has its operator. */
dge_status dgi_layer_state_create(dgi_storage *storage, const dge_form *form, double dt,
                                  dgi_array u, dgi_layer_state **state);

/* For a sweep that takes a step, or that only looks. */
const dgi_stretch_step *dgi_stretch_of(const dgi_layer_state *self, bool advances);

/* After a step. */
void dgi_stretch_mass(dgi_layer_state *self);

/* Clears a vector at the nodes of the layer. */
void dgi_clear_layer(const dgi_layer_state *self, dgi_array vector);

/* After u. */
dge_status dgi_archive_layer(dgi_archive *archive, dgi_layer_state *self);

#endif
