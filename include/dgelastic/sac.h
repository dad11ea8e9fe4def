/* Seismograms in the binary format of the Seismic Analysis Code, for SAC and ObsPy. */
#ifndef DGELASTIC_SAC_H
#define DGELASTIC_SAC_H

#include "base.h"

DGE_BEGIN

/* Writes values[0], values[stride] and so on, `count` in all, as samples at the times `start`,
 * `start + interval` and so on. The file appears whole or not at all, but the call does not
 * wait until it is on disk.
 *
 * SAC holds single precision: a value that is too large for it is refused, and a peak that is too
 * small gives a warning. It keeps 8 characters of a name; any but printable ASCII becomes "_".
 * Time 0 is the start of 1970. By default, ObsPy rounds the interval to whole microseconds. */
DGE_API dge_status dge_sac_write(dge_context *context, const char *path, const char *station,
                                 const char *component, double start, double interval,
                                 int64_t count, int64_t stride, const double *values);

DGE_END

#endif
