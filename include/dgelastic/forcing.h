/* Forcings: the vector that a body force, a traction or a moving wall prescribes.
 *
 * Each is multiplied by its signal; NULL stands for 1. Constants and shapes are integrated once,
 * a general function at every step. `user` must outlive everything that uses the forcing. */
#ifndef DGELASTIC_FORCING_H
#define DGELASTIC_FORCING_H

#include "base.h"

DGE_BEGIN

/* The same vector everywhere. */
DGE_API dge_status dge_forcing_create_constant(dge_context *context, int dimension,
                                               const double *vector, dge_signal *signal,
                                               dge_forcing **forcing);

/* A vector that depends on place alone; `shape` is called with time 0. */
DGE_API dge_status dge_forcing_create_shape(dge_context *context, dge_function shape, void *user,
                                            dge_signal *signal, dge_forcing **forcing);

/* A vector that depends on place and time. */
DGE_API dge_status dge_forcing_create_function(dge_context *context, dge_function function,
                                               void *user, dge_signal *signal,
                                               dge_forcing **forcing);

DGE_API void dge_forcing_destroy(dge_forcing *forcing);

DGE_END

#endif
