/* Recorders: seismograms, collected while an integrator advances. */
#ifndef DGELASTIC_RECORDER_H
#define DGELASTIC_RECORDER_H

#include "base.h"

DGE_BEGIN

/* Records a quantity at the probe's points at the multiples of `interval` from the integrator's
 * start on, interpolated to the scheme's accuracy; an interval of 0 records the start and the end
 * of every step. Create it before the first step. It records until it is destroyed. */
DGE_API dge_status dge_recorder_create(dge_integrator *integrator, dge_probe *probe,
                                       dge_quantity quantity, double interval,
                                       dge_recorder **recorder);
DGE_API void dge_recorder_destroy(dge_recorder *recorder);

/* The shape of a row: the probe's points, and the components of the quantity. */
DGE_API int64_t dge_recorder_point_count(const dge_recorder *recorder);
DGE_API int dge_recorder_component_count(const dge_recorder *recorder);

/* The rows recorded up to the integrator's time, as times[row] and values[row][point][component].
 * The first comes with the first step or advance. The pointers may be NULL while there is no row,
 * and last until the integrator moves, a checkpoint is read or the recorder is cleared. */
DGE_API int64_t dge_recorder_row_count(const dge_recorder *recorder);
DGE_API const double *dge_recorder_times(const dge_recorder *recorder);
DGE_API const double *dge_recorder_values(const dge_recorder *recorder);

/* Forgets the rows so far, so that a long run need not hold them all. */
DGE_API void dge_recorder_clear(dge_recorder *recorder);

DGE_END

#endif
