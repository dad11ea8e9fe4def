#include "time/storage.h"

#include "base/team.h"
#include "time/archive.h"

/* The amplitude is 2 to a multiple of RISE. So it changes seldom, and depends on the largest of the
 * data alone. Within these bounds its product with any unit is a normal number. */
enum { RISE = 16, LEAST = -44 * RISE, MOST = 44 * RISE };

typedef struct dgi_scaled_array {
    float *numbers;
    int64_t count;
} dgi_scaled_array;

void dgi_storage_begin(dgi_pool *pool, const dge_form *form, double step, dgi_storage *self) {
    const dgi_units units = dgi_units_of(form);
    const double time = units.single ? ldexp(1, ilogb(step)) : 1;
    *self = (dgi_storage){.pool = pool,
                          .single = units.single,
                          .time = time,
                          .mass = units.mass,
                          .velocity = 1 / time,
                          .momentum = units.mass / time,
                          .force = units.mass / time / time,
                          .amplitude = ldexp(1, LEAST)};
}

dge_status dgi_store_state(dgi_storage *self, double unit, int64_t count, dgi_array *array) {
    TRY(dgi_allocate_array(self->pool, dgi_scratch_pattern(self, unit), count, array));
    if (!self->single)
        return DGE_OK;
    const dgi_scaled_array made = {array->numbers, count};
    array->numbers = NULL; /* a failure must leave none that misses the amplitude */
    GROW(self->pool, self->scaled, self->count + 1);
    self->scaled[self->count++] = made;
    array->numbers = made.numbers;
    return DGE_OK;
}

dge_status dgi_store_factors(const dgi_storage *self, double unit, int64_t count,
                             dgi_array *array) {
    return dgi_allocate_array(self->pool, (dgi_array){NULL, self->single, unit, NULL}, count,
                              array);
}

static void shrink(const void *data, int64_t first, int64_t end) {
    const dgi_array *const array = data;
    float *const numbers = array->numbers;
    for (int64_t i = first; i < end; i++)
        if (numbers[i] != 0) /* which spares the pages that are not yet in use */
            numbers[i] = (float)((double)numbers[i] * array->unit);
}

dge_status dgi_fit_amplitude(dgi_storage *self, const dgi_loads *loads, int64_t count,
                             const double *values, double unit) {
    if (!self->single)
        return DGE_OK;
    const dge_context *const context = self->pool->context;
    double largest = 0;
    for (int64_t i = 0; i < count; i++)
        largest = fabs(values[i]) > largest ? fabs(values[i]) : largest;
    largest = fmax(largest / unit, loads != NULL ? dgi_loads_bound(loads) / self->force : 0);
    TRY(dgi_team_maximise(context, 1, &largest));
    const double amplitude = exp2(fmin(MOST, RISE * floor(logb(largest) / RISE)));
    if (amplitude <= self->amplitude)
        return DGE_OK;
    for (const dgi_scaled_array *at = self->scaled; at < self->scaled + self->count; at++)
        dgi_run_pass(context, at->count, shrink,
                     &(dgi_array){at->numbers, true, self->amplitude / amplitude, NULL});
    self->amplitude = amplitude;
    return DGE_OK;
}

dge_status dgi_fit_to_initial(dgi_storage *self, int64_t count, double *const initial[2]) {
    for (int order = 0; order < 2; order++)
        TRY(dgi_fit_amplitude(self, NULL, initial[order] != NULL ? count : 0, initial[order],
                              order == 0 ? 1 : self->velocity));
    return DGE_OK;
}

dge_status dgi_archive_amplitude(dgi_archive *archive, dgi_storage *self) {
    if (!self->single)
        return DGE_OK;
    int64_t exponent = ilogb(self->amplitude);
    TRY(dgi_archive_integer(archive, LEAST, MOST, &exponent));
    self->amplitude = ldexp(1, (int)exponent);
    return DGE_OK;
}

dge_status dgi_archive_array(dgi_archive *archive, int64_t count, dgi_array vector) {
    if (archive->in_memory) {
        dgi_archive_bytes(archive, count * (int64_t)dgi_real_size(vector.single), vector.numbers);
        return DGE_OK;
    }
    SCRATCH(scratch, archive->context);
    double *numbers = NULL;
    TRY(dgi_widen_array(&scratch, vector, count, &numbers));
    TRY(archive->move_vector(archive, numbers));
    if (archive->restoring)
        dgi_copy_array(archive->context, count, dgi_doubles(numbers), vector);
    return DGE_OK;
}
