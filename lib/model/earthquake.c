#include "model/earthquake.h"

#include "mesh/geometry/places.h"

/* A step has begun this many widths before its centre, as the warnings on signals count. */
static const double LEAD = 3;

dge_status dgi_earthquake_begin(dge_context *context, const char *path, dge_positions positions,
                                dge_earthquake **earthquake) {
    TRY(dgi_check_positions(context, positions));
    NEW_HANDLE(context, dge_earthquake, self);
    TRY(dgi_copy_text(POOL(self), path, &self->path));
    self->positions = positions;
    self->origin_time = NAN;
    self->start = INFINITY;
    self->end = -INFINITY;
    *earthquake = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_earthquake_add(dge_earthquake *self, const dgi_subfault *subfault,
                              const double *rates) {
    dgi_slip slip = subfault->slip;
    if (slip.count > 0) {
        GROW(POOL(self), self->sums, self->sum_count + dgi_sum_count(&slip));
        double *const sums = self->sums + self->sum_count;
        sums[0] = sums[1] = 0;
        for (int64_t k = 0; k <= slip.count; k++)
            sums[k + 2] = sums[k + 1] + (k < slip.count ? slip.width * rates[k] : 0);
        slip.sums = sums;
    }
    const double size = dgi_scalar_moment(subfault->tensor) * dgi_peak_slip(&slip);
    REQUIRE(CONTEXT(self), size < 1e100 && isfinite(dgi_slip_end(&slip) - dgi_slip_start(&slip)),
            "%s:%" PRId64 ": the moment or the duration is out of all scale", self->path,
            subfault->line);
    if (size == 0)
        return DGE_OK;
    GROW(POOL(self), self->subfaults, self->count + 1);
    self->subfaults[self->count++] = *subfault;
    self->sum_count += dgi_sum_count(&slip);
    self->start = fmin(self->start, slip.time - (slip.count > 0 ? 0 : LEAD * slip.width));
    self->end = fmax(self->end, dgi_slip_end(&slip));
    return DGE_OK;
}

dge_status dgi_earthquake_finish(dge_earthquake *self) {
    REQUIRE(CONTEXT(self), self->count > 0, "%s: this earthquake has no moment", self->path);
    int64_t first = 0;
    for (dgi_subfault *at = self->subfaults; at < self->subfaults + self->count; at++) {
        at->slip.sums = at->slip.count > 0 ? self->sums + first : NULL;
        first += dgi_sum_count(&at->slip);
    }
    return DGE_OK;
}

dge_status dge_earthquake_create(dge_context *context, int64_t count, const double *subfaults,
                                 const double *tensors, const double *starts, double interval,
                                 const int64_t *offsets, const double *rates,
                                 dge_earthquake **earthquake) {
    REQUIRE_HANDLE(context);
    REQUIRE(context, count > 0, "an earthquake needs a subfault, but has %" PRId64, count);
    REQUIRE_POINTER(context, subfaults);
    REQUIRE_POINTER(context, tensors);
    REQUIRE_POINTER(context, starts);
    REQUIRE(context, dgi_is_positive(interval), "the interval must be positive, not %g", interval);
    REQUIRE_POINTER(context, offsets);
    REQUIRE_POINTER(context, rates);
    REQUIRE_POINTER(context, earthquake);
    AUTO_RELEASE dge_earthquake *self = NULL;
    TRY(dgi_earthquake_begin(context, "subfault", DGE_POSITIONS_METRES, &self));
    for (int64_t i = 0; i < count; i++) {
        REQUIRE(context, offsets[i] >= 0 && offsets[i + 1] >= offsets[i],
                "the offsets of subfault %" PRId64 " fall, or are negative", i);
        const double *const at = subfaults + 3 * i;
        dgi_subfault subfault = {{at[0], at[1]},
                                 at[2],
                                 .line = i,
                                 .slip = {starts[i], interval, offsets[i + 1] - offsets[i], NULL}};
        COPY(subfault.tensor, tensors + 6 * i, 6);
        REQUIRE(context,
                dgi_all_finite(3, at) && dgi_all_finite(6, subfault.tensor) &&
                    isfinite(starts[i]) && dgi_all_finite(subfault.slip.count, rates + offsets[i]),
                "subfault %" PRId64 " has a number that is not finite", i);
        if (subfault.slip.count > 0)
            TRY(dgi_earthquake_add(self, &subfault, rates + offsets[i]));
    }
    TRY(dgi_earthquake_finish(self));
    *earthquake = dgi_retain(self);
    return DGE_OK;
}

dge_status dge_earthquake_smooth(const dge_earthquake *earthquake, double width,
                                 dge_earthquake **smoothed) {
    REQUIRE_HANDLE(earthquake);
    dge_context *const context = CONTEXT(earthquake);
    REQUIRE(context, dgi_is_positive(width), "the width must be positive, not %g", width);
    REQUIRE_POINTER(context, smoothed);
    AUTO_RELEASE dge_earthquake *self = NULL;
    TRY(dgi_earthquake_begin(context, earthquake->path, earthquake->positions, &self));
    self->has_potencies = earthquake->has_potencies;
    self->origin_time = earthquake->origin_time;
    SCRATCH(scratch, context);
    NEW(&scratch, double, rates, 0);
    for (int64_t i = 0; i < earthquake->count; i++) {
        const dgi_subfault *const given = &earthquake->subfaults[i];
        dgi_subfault subfault = *given;
        subfault.lacks_width = false;
        if (given->slip.count > 0)
            TRY(dgi_smooth_slip(&scratch, &given->slip, width, &subfault.slip, &rates));
        else
            subfault.slip.width = hypot(width, given->lacks_width ? 0 : given->slip.width);
        TRY(dgi_earthquake_add(self, &subfault, rates));
    }
    TRY(dgi_earthquake_finish(self));
    *smoothed = dgi_retain(self);
    return DGE_OK;
}

void dge_earthquake_destroy(dge_earthquake *earthquake) {
    dgi_release(earthquake);
}

dge_status dge_earthquake_get_span(const dge_earthquake *earthquake, double *start, double *end) {
    REQUIRE_HANDLE(earthquake);
    REQUIRE_POINTER(CONTEXT(earthquake), start);
    REQUIRE_POINTER(CONTEXT(earthquake), end);
    *start = earthquake->start;
    *end = earthquake->end;
    return DGE_OK;
}

dge_status dge_earthquake_get_origin_time(const dge_earthquake *earthquake, double *time) {
    REQUIRE_HANDLE(earthquake);
    REQUIRE_POINTER(CONTEXT(earthquake), time);
    *time = earthquake->origin_time;
    return DGE_OK;
}
