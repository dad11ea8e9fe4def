/* When the plane waves reach the mesh, and how finely their motion must be sampled. */
#ifndef DGI_INCIDENT_TIMING_H
#define DGI_INCIDENT_TIMING_H

#include "form/incident/columns.h"

/* How much sooner a wave passes a height than its level: the least and the most, over the P and S
 * waves that it holds. */
dge_status dgi_find_leads(const dgi_wave_box *box, const dgi_plane_wave *wave, double height,
                          double leads[2]);

/* The components in which the free field moves, as bits. */
unsigned dgi_moving_components(const dgi_columns *columns);

/* An interval that serves every frequency that the columns' cells carry. */
dge_status dgi_find_sample_interval(const dgi_columns *columns, double *interval);

/* The time up to which a signal counts as being at rest. */
double dgi_signal_onset(const dge_signal *signal, double least_lead, double interval);

/* Warns of a wave that has passed the height `entry` before a run that starts from rest. */
dge_status dgi_warn_of_early_waves(const dgi_columns *columns, double entry, double start,
                                   double end);

#endif
