/* Earthquakes: events of a catalogue, and finite faults of any number of subfaults.
 *
 * They are in SI units, so the mesh must be in metres, with x to the east, y to the north and z up.
 * An earthquake never changes, and knows no mesh until it is added to a model. Its times count from
 * its origin, and its depths down from the top of the mesh. */
#ifndef DGELASTIC_EARTHQUAKE_H
#define DGELASTIC_EARTHQUAKE_H

#include "base.h"

DGE_BEGIN

/* What the positions in a file are, since the formats do not say. */
typedef enum dge_positions {
    /* Degrees if all of them could be, and else metres. Degrees without a projection are refused,
     * unless they are all zero or the mesh is at most 1 km wide. */
    DGE_POSITIONS_DETECT = 0,
    DGE_POSITIONS_METRES = 1
} dge_positions;

/* Reads the events of a CMTSOLUTION file. The moment of each is a smooth step, centred at its time
 * shift, whose width is its half duration over 1.628. One with a half duration of 0 takes the usual
 * one for its moment, with a warning, unless the earthquake is smoothed. */
DGE_API dge_status dge_earthquake_read_cmt(dge_context *context, const char *path,
                                           dge_positions positions, dge_earthquake **earthquake);

/* Reads a finite fault in the Standard Rupture Format, 1.0 or 2.0. Slip rates are straight lines
 * between their samples. A point without vs or density takes the model's. */
DGE_API dge_status dge_earthquake_read_srf(dge_context *context, const char *path,
                                           dge_positions positions, dge_earthquake **earthquake);

/* From subfaults[count][3], which holds x, y and depth in metres, and tensors[count][6]. Subfault i
 * has the samples rates[offsets[i]] up to rates[offsets[i + 1] - 1], one every `interval` from
 * starts[i] on. Straight lines join them, and fall to zero one interval beyond each end. Its moment
 * is its tensor times their integral. */
DGE_API dge_status dge_earthquake_create(dge_context *context, int64_t count,
                                         const double *subfaults, const double *tensors,
                                         const double *starts, double interval,
                                         const int64_t *offsets, const double *rates,
                                         dge_earthquake **earthquake);

/* The same earthquake without the frequencies above about 0.6 / width. Each history is convolved
 * with exp(-(t / width)^2), scaled to keep the moment. */
DGE_API dge_status dge_earthquake_smooth(const dge_earthquake *earthquake, double width,
                                         dge_earthquake **smoothed);

DGE_API void dge_earthquake_destroy(dge_earthquake *earthquake);

/* It has not begun before `start`, and is wholly at rest after `end`. */
DGE_API dge_status dge_earthquake_get_span(const dge_earthquake *earthquake, double *start,
                                           double *end);

/* In seconds since the start of 1970, in UTC, or NaN if the file gives no date. */
DGE_API dge_status dge_earthquake_get_origin_time(const dge_earthquake *earthquake, double *time);

/* The point of the mesh at which it begins. `projection` may be NULL. */
DGE_API dge_status dge_earthquake_find_hypocentre(const dge_earthquake *earthquake, dge_mesh *mesh,
                                                  const dge_projection *projection, double *point);

/* Adds an earthquake to a 3D model, with its origin at the time `delay`. Set the materials first.
 * With a projection, which may be NULL, tensors are turned from true north to the map's. Subfaults
 * outside the mesh or in its PML are refused, with their share of the moment. `moment` gets the sum
 * of their scalar moments. */
DGE_API dge_status dge_model_add_earthquake(dge_model *model, dge_earthquake *earthquake,
                                            const dge_projection *projection, double delay,
                                            double *moment);

/* On several ranks, frees the slip histories of the subfaults that lie outside this rank's part of
 * a form's space. Give it the form's model, and destroy the earthquakes. The model then serves only
 * spaces that are divided alike. `kept` gets the number of subfaults that remain on this rank. */
DGE_API dge_status dge_model_trim_earthquakes(dge_model *model, const dge_form *form,
                                              int64_t *kept);

/* Slip on a fault at a point, as a moment tensor. The angles are in degrees, as Aki and Richards
 * define them, and north is the y axis. A 2D mesh is a section from west to east, and its `moment`
 * is per length; the slip must lie in its plane. A NULL signal stands for 1. */
DGE_API dge_status dge_model_add_double_couple(dge_model *model, const double *point, double strike,
                                               double dip, double rake, double moment,
                                               dge_signal *signal);

/* Between a scalar moment in N m and the moment magnitude, (log10(moment) - 9.1) / 1.5. */
DGE_API double dge_magnitude_of_moment(double moment);
DGE_API double dge_moment_of_magnitude(double magnitude);

DGE_END

#endif
