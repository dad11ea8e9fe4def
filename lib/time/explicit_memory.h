/* The memory of the explicit schemes follows u by the trapezoidal rule:
 *
 *     xi+ = (1 - 2 b) xi + b (u + u+),     b = omega dt / (2 + omega dt).
 *
 * The state is xi - b u, whose step needs only the old u. So it fits into the kernel's update, and
 * a rank can advance its ghosts by itself. Without a Q there is none, and NULL stands for it. */
#ifndef DGI_EXPLICIT_MEMORY_H
#define DGI_EXPLICIT_MEMORY_H

#include "kernels/leap.h"
#include "time/memory.h"

typedef struct dgi_explicit_memory {
    dgi_memory *memory;
    double dt;
    dgi_array u;
    dgi_memory_map present, step; /* from the state and u to xi, and to the next state */
    dgi_memory_fields fields;
    dgi_relaxing relaxing;
} dgi_explicit_memory;

/* As if u, which is the scheme's own vector, had been held for long. Sets the stepper's memory. */
dge_status dgi_explicit_memory_create(dgi_stepper *stepper, double dt, dgi_array u,
                                      dgi_explicit_memory **memory);

/* force -= the stiffness `term` on u and its memory. The walls' input is that of the present. */
dge_status dgi_subtract_present_stiffness(dge_form *form, const dgi_explicit_memory *self,
                                          const dgi_stretch_step *stretch, dge_term term,
                                          dgi_array u, dgi_array force);

static inline const dgi_memory_fields *dgi_fields_of(const dgi_explicit_memory *self) {
    return self != NULL ? &self->fields : NULL;
}

/* The memory field r at `offset` after the present level, on a straight line. */
void dgi_read_explicit_memory(const dgi_explicit_memory *self, double offset, int r, double *field);

/* Adds what the memory holds of the energy, to that of dgi_staggered_energy(). Their sum falls in
 * each step by what the mechanisms dissipate. */
dge_status dgi_add_memory_energy(const dgi_explicit_memory *self, dgi_array velocity,
                                 double *energy);

#endif
