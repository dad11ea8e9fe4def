#include "run/offsets.h"

#include <math.h>
#include <stdlib.h>

/* Lengths below this share of another count for nothing beside it. */
static const double slight = 0.05;

static const double *point_of(const problem *input, int64_t index) {
    return input->receivers.points + index * input->dimension;
}

static double horizontal_distance(const problem *input, const double *a, const double *b) {
    return hypot(a[0] - b[0], input->dimension == 3 ? a[1] - b[1] : 0);
}

static const double *farthest_from(const problem *input, const double *point) {
    const double *farthest = point_of(input, 0);
    for (int64_t r = 1; r < input->receivers.count; r++)
        if (horizontal_distance(input, point_of(input, r), point) >
            horizontal_distance(input, farthest, point))
            farthest = point_of(input, r);
    return farthest;
}

static double spread_of(const problem *input, const offset *all) {
    double low = INFINITY, high = -INFINITY;
    for (int64_t r = 0; r < input->receivers.count; r++) {
        low = fmin(low, all[r].value);
        high = fmax(high, all[r].value);
    }
    return high - low;
}

/* Returns whether the receivers lie on the line between these two, as seen from above. */
static bool measure_along(const problem *input, const double *start, const double *end,
                          offset *all) {
    const double length = horizontal_distance(input, start, end);
    const double along[2] = {(end[0] - start[0]) / length, (end[1] - start[1]) / length};
    bool straight = length > 0;
    for (int64_t r = 0; r < input->receivers.count; r++) {
        const double x = point_of(input, r)[0] - start[0], y = point_of(input, r)[1] - start[1];
        all[r].value = along[0] * x + along[1] * y;
        straight &= fabs(along[0] * y - along[1] * x) <= slight * length;
    }
    return straight;
}

/* Tries one measure after another, until one suits the receivers. */
static const char *measure(const problem *input, offset *all) {
    const int64_t count = input->receivers.count;
    const int up = input->dimension - 1;
    const double *const end = farthest_from(input, point_of(input, 0));
    const double *const start = farthest_from(input, end);
    const double width = horizontal_distance(input, start, end);
    for (int64_t r = 0; r < count; r++)
        all[r].value = point_of(input, r)[up];
    if (spread_of(input, all) > width)
        return up == 1 ? "y" : "z";
    for (int64_t r = 0; r < count; r++)
        all[r].value = point_of(input, r)[0];
    if (up == 1 && width > 0)
        return "x";
    if (up == 2 && measure_along(input, start, end, all))
        return job_format(input->job, "distance along the line from %s",
                          input->receivers.list[(start - point_of(input, 0)) / 3].name);
    for (int64_t r = 0; r < count && input->source_coordinate_count > 0; r++)
        all[r].value = horizontal_distance(input, point_of(input, r), input->source_points);
    if (input->source_coordinate_count > 0 && spread_of(input, all) > slight * width)
        return "distance from the epicentre";
    for (int64_t r = 0; r < count; r++)
        all[r].value = (double)r + 1;
    return "number of the receiver";
}

static int compare_offsets(const void *left, const void *right) {
    const offset *const a = left, *const b = right;
    return a->value != b->value ? (a->value > b->value) - (a->value < b->value)
                                : (a->receiver > b->receiver) - (a->receiver < b->receiver);
}

offset *offsets_find(const problem *input, const char **label) {
    offset *const all = NEW(input->job, offset, input->receivers.count);
    for (int64_t r = 0; r < input->receivers.count; r++)
        all[r].receiver = r;
    *label = measure(input, all);
    qsort(all, (size_t)input->receivers.count, sizeof *all, compare_offsets);
    return all;
}
