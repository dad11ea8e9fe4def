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

/* A header with more to say. At first it has none of the fields below, and one may serve any number
 * of files. */
DGE_API dge_status dge_sac_header_create(dge_context *context, dge_sac_header **header);
DGE_API void dge_sac_header_destroy(dge_sac_header *header);

/* Sets a field by SAC's name for it, in lower case. NaN makes it undefined again.
 *
 *     stla, stlo, stel, stdp   the station: latitude, longitude, and elevation and depth in metres
 *     evla, evlo, evel, evdp   the event: the same, but with the depth in kilometres
 *     mag                      its magnitude
 *     dist, gcarc              from the event to the station, in kilometres and in degrees
 *     az, baz                  the azimuth of that path at the event, and back at the station
 *     cmpaz, cmpinc            the component: degrees clockwise from north, and down from upward
 *     user0 to user9           your own */
DGE_API dge_status dge_sac_header_set_real(dge_sac_header *header, const char *field, double value);

/* The same for the names of the network (knetwk), the station (kstnm), its location (khole), the
 * component (kcmpnm) and the event (kevnm), of which SAC keeps 16 characters. "" is undefined. */
DGE_API dge_status dge_sac_header_set_text(dge_sac_header *header, const char *field,
                                           const char *text);

/* Puts the event's origin at `time` on the clock of the samples, and at `date`, in seconds from the
 * start of 1970 in UTC, leap seconds aside. SAC keeps the date of time 0 to a millisecond. */
DGE_API dge_status dge_sac_header_set_origin(dge_sac_header *header, double time, double date);

/* As dge_sac_write(), under this header. */
DGE_API dge_status dge_sac_header_write(const dge_sac_header *header, const char *path,
                                        double start, double interval, int64_t count,
                                        int64_t stride, const double *values);

DGE_END

#endif
