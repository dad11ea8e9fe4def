/* The forces that let the free field u0 in, as a sparse matrix on its channels.
 *
 * A dashpot must feel only what is scattered, so it gets the load  traction(u0) + Z u0'.  Across
 * the seam of a PML, each term of the equations meets the wrong kind of unknown, and the load makes
 * up the difference: this is the domain reduction of Bielak and others. */
#ifndef DGI_INCIDENT_FORCES_H
#define DGI_INCIDENT_FORCES_H

#include "form/incident/free_field.h"
#include "form/incident/seam.h"

typedef struct dgi_wave_force {
    int64_t unknown, channel;
    double value;
} dgi_wave_force;

typedef struct dgi_wave_forces {
    dgi_handle handle;
    dgi_free_field field;
    int64_t count;
    dgi_wave_force *at;
    double *values; /* room for one of each channel */
} dgi_wave_forces;

/* `media` are those of the form's model, or NULL without a Q. All ranks must call this. */
dge_status dgi_wave_forces_create(dge_form *form, const dgi_columns *columns, const dgi_seam *seam,
                                  dgi_media *media, dgi_wave_forces **forces);

/* sum += scale times the forces of the present values. */
void dgi_wave_forces_add(const dgi_wave_forces *self, double scale, dgi_array sum);

#endif
