/* How an explicit scheme keeps its vectors: as doubles, or as floats in units of their own.
 *
 * Each of those units is a power of 2, times the run's amplitude. Nothing tells beforehand how
 * large a motion will be. So the amplitude follows the largest load or given displacement so far,
 * and keeps that near 1. Floats then reach 30 orders of magnitude to either side of it. */
#ifndef DGI_STORAGE_H
#define DGI_STORAGE_H

#include "form/loads/loads.h"

/* That of an implicit scheme has only its pool. */
typedef struct dgi_storage {
    dgi_pool *pool;
    bool single;
    double time, mass, velocity, momentum, force; /* the units; that of a displacement is 1 */
    double amplitude;
    int64_t count;
    struct dgi_scaled_array *scaled; /* those that must follow the amplitude */
} dgi_storage;

/* The arrays will come from `pool`. They point into the storage, which therefore may not move. */
void dgi_storage_begin(dgi_pool *pool, const dge_form *form, double step, dgi_storage *self);

/* For dgi_allocate_array(). The numbers lose their meaning when the amplitude is next fitted. */
static inline dgi_array dgi_scratch_pattern(const dgi_storage *self, double unit) {
    return (dgi_array){NULL, self->single, unit, &self->amplitude};
}

/* Zeros for a part of the state, and for factors that do not grow with the motion. */
dge_status dgi_store_state(dgi_storage *self, double unit, int64_t count, dgi_array *array);
dge_status dgi_store_factors(const dgi_storage *self, double unit, int64_t count, dgi_array *array);

/* All ranks must call this before they add such data to an array: the loads as last evaluated, or
 * NULL; and `count` given values, which are in this unit. */
dge_status dgi_fit_amplitude(dgi_storage *self, const dgi_loads *loads, int64_t count,
                             const double *values, double unit);

/* The same for the initial displacement and velocity, either of which may be NULL. */
dge_status dgi_fit_to_initial(dgi_storage *self, int64_t count, double *const initial[2]);

/* The first comes before any array. A file holds true values, as doubles, and only of an array
 * that has one for each unknown. */
struct dgi_archive;
dge_status dgi_archive_amplitude(struct dgi_archive *archive, dgi_storage *self);
dge_status dgi_archive_array(struct dgi_archive *archive, int64_t count, dgi_array vector);

#endif
