#include "model/time_table.h"

#include <float.h>

#include "base/numeric.h"
#include "basis/line.h"

/* Interval i runs from row i to the next. */
static double length_of(const dgi_time_table *self, int64_t i) {
    return self->times[i + 1] - self->times[i];
}

static double chord_slope(const dgi_time_table *self, int64_t i) {
    return (self->values[i + 1] - self->values[i]) / length_of(self, i);
}

static double share_of(const dgi_time_table *self, int64_t i, int64_t neighbour) {
    return length_of(self, i) / (length_of(self, i) + length_of(self, neighbour));
}

/* A condition on the spline's slopes at a row and at its two neighbours. */
typedef struct equation {
    double before, own, after, right_side;
} equation;

/* "Not a knot": the two intervals at an end hold one cubic, which keeps the fourth order there
 * without a guess at any derivative. Three rows have only a parabola to give. */
static equation end_equation(const dgi_time_table *self, bool first) {
    const int64_t outer = first ? 0 : self->count - 2, inner = first ? 1 : outer - 1;
    const double share = share_of(self, outer, inner), chord = chord_slope(self, outer);
    if (self->count == 3)
        return (equation){!first, 1, first, 2 * chord};
    return (equation){!first, 1 - share, first,
                      (2 + share) * (1 - share) * chord + share * share * chord_slope(self, inner)};
}

/* Between the ends, the second derivative is continuous. */
static equation row_equation(const dgi_time_table *self, int64_t row) {
    if (self->count == 2)
        return (equation){0, 1, 0, chord_slope(self, 0)};
    if (row == 0 || row == self->count - 1)
        return end_equation(self, row == 0);
    const double before = share_of(self, row, row - 1), after = share_of(self, row - 1, row);
    return (equation){before, 2, after,
                      3 * (before * chord_slope(self, row - 1) + after * chord_slope(self, row))};
}

/* The tridiagonal system has positive pivots, so it needs no exchange of rows. */
static dge_status fit_spline(dgi_pool *pool, dgi_time_table *self) {
    SCRATCH(scratch, pool->context);
    NEW(&scratch, double, couplings, self->count);
    ALLOCATE(pool, self->slopes, self->count);
    double coupling = 0, slope = 0;
    for (int64_t i = 0; i < self->count; i++) {
        const equation row = row_equation(self, i);
        const double pivot = row.own - row.before * coupling;
        couplings[i] = coupling = row.after / pivot;
        self->slopes[i] = slope = (row.right_side - row.before * slope) / pivot;
    }
    for (int64_t i = self->count - 2; i >= 0; i--)
        self->slopes[i] -= couplings[i] * self->slopes[i + 1];
    REQUIRE(pool->context, dgi_all_finite(self->count, self->slopes),
            "the rows of this table are too steep or too uneven for a cubic spline");
    return DGE_OK;
}

dge_status dgi_time_table_make(dgi_pool *pool, int64_t count, const double *times,
                               const double *values, dge_interpolation interpolation,
                               dgi_time_table *self) {
    dge_context *const context = pool->context;
    REQUIRE(context, count >= 2, "a time table needs at least two rows");
    REQUIRE_POINTER(context, times);
    REQUIRE_POINTER(context, values);
    REQUIRE(context,
            interpolation == DGE_INTERPOLATION_LINEAR || interpolation == DGE_INTERPOLATION_CUBIC,
            "there is no interpolation %d", (int)interpolation);
    for (int64_t i = 0; i < count; i++) {
        REQUIRE(context, isfinite(times[i]) && isfinite(values[i]),
                "a time table must be finite, but has the row %g, %g", times[i], values[i]);
        REQUIRE(context, i == 0 || times[i] > times[i - 1],
                "the times of a table must rise, but %g follows %g", times[i], times[i - 1]);
    }
    int64_t onset = 0;
    while (onset + 1 < count && values[onset] == 0 && values[onset + 1] == 0)
        onset++;
    *self = (dgi_time_table){.count = count, .onset = times[onset]};
    ALLOCATE(pool, self->times, count);
    ALLOCATE(pool, self->values, count);
    COPY(self->times, times, count);
    COPY(self->values, values, count);
    return interpolation == DGE_INTERPOLATION_CUBIC ? fit_spline(pool, self) : DGE_OK;
}

dge_status dgi_time_table_integrate_twice(dgi_pool *pool, const dgi_time_table *lines,
                                          dgi_time_table *self) {
    *self = *lines;
    self->coasts = true;
    ALLOCATE(pool, self->values, self->count);
    ALLOCATE(pool, self->slopes, self->count);
    for (int64_t i = 0; i + 1 < self->count; i++) {
        const double length = length_of(self, i), *const bends = lines->values + i;
        self->slopes[i + 1] = self->slopes[i] + length * (bends[0] + bends[1]) / 2;
        self->values[i + 1] =
            self->values[i] + length * (self->slopes[i] + length * (2 * bends[0] + bends[1]) / 6);
    }
    REQUIRE(pool->context,
            isfinite(self->values[self->count - 1]) && isfinite(self->slopes[self->count - 1]),
            "the integral of these accelerations is not finite");
    return DGE_OK;
}

/* The last row that is not after the time, or -1. */
static int64_t find_row(const dgi_time_table *self, double delay, double time) {
    int64_t row = -1;
    for (int64_t above = self->count; above - row > 1;) {
        const int64_t middle = (row + above) / 2;
        if (self->times[middle] + delay <= time)
            row = middle;
        else
            above = middle;
    }
    return row;
}

typedef struct curve_point {
    double value, slope, bend;
} curve_point;

/* On interval i, which is -1 before the table and its last row after it. */
static curve_point point_on(const dgi_time_table *self, int64_t i, double time) {
    if (self->coasts && i + 1 == self->count)
        return (curve_point){self->values[i] + (time - self->times[i]) * self->slopes[i],
                             self->slopes[i], 0};
    if (i < 0 || i + 1 >= self->count)
        return (curve_point){self->values[dgi_max(i, 0)], 0, 0};
    const double past = time - self->times[i], chord = chord_slope(self, i);
    if (self->slopes == NULL)
        return (curve_point){self->values[i] + past * chord, chord, 0};
    const double length = length_of(self, i), s = past / length, first = self->slopes[i];
    const double cubic = (first - chord) + (self->slopes[i + 1] - chord);
    const double square = chord - first - cubic;
    return (curve_point){self->values[i] + past * (first + s * (square + s * cubic)),
                         first + s * (2 * square + 3 * s * cubic),
                         (2 * square + 6 * s * cubic) / length};
}

double dgi_time_table_value(const dgi_time_table *self, double delay, bool slope, double time) {
    const double slack = 8 * DBL_EPSILON * fabs(time);
    const int64_t row = find_row(self, delay, time + slack);
    const curve_point here = point_on(self, row, time - delay);
    if (!slope)
        return here.value;
    /* At a corner the mean of both sides keeps a time step of second order. */
    return row < 0 || time - (self->times[row] + delay) > slack || time == 0
               ? here.slope
               : (point_on(self, row - 1, time - delay).slope + here.slope) / 2;
}

double dgi_time_table_next_row(const dgi_time_table *self, double delay, double time) {
    const int64_t next = find_row(self, delay, time) + 1;
    return next < self->count ? self->times[next] + delay : INFINITY;
}

dgi_time_table dgi_time_table_between(const dgi_time_table *self, double from, double to) {
    /* Round-off must not decide whether a row at the end is the last. */
    const double before = isfinite(to) ? to - 8 * DBL_EPSILON * fabs(to) : to;
    const int64_t first = dgi_max(find_row(self, 0, from), 0);
    const int64_t last =
        dgi_min(find_row(self, 0, nextafter(before, -INFINITY)) + 1, self->count - 1);
    return (dgi_time_table){last - first + 1, self->times + first, self->values + first,
                            self->slopes != NULL ? self->slopes + first : NULL,
                            .onset = self->onset};
}

static void add_line_squares(const dgi_time_table *self, int64_t i, double squares[3]) {
    const double length = length_of(self, i), slope = chord_slope(self, i);
    squares[0] += length * (pow(self->values[i], 2) + pow(self->values[i + 1], 2)) / 2;
    squares[1] += length * slope * slope;
    if (i > 0)
        squares[2] +=
            2 * pow(slope - chord_slope(self, i - 1), 2) / (length_of(self, i - 1) + length);
}

static void add_cubic_squares(const dgi_time_table *self, int64_t i, const dgi_line_rule *rule,
                              double squares[3]) {
    const double length = length_of(self, i);
    for (int q = 0; q < rule->count; q++) {
        const curve_point at = point_on(self, i, self->times[i] + length * rule->points[q]);
        const double weight = length * rule->weights[q];
        squares[0] += weight * at.value * at.value;
        squares[1] += weight * at.slope * at.slope;
        squares[2] += weight * at.bend * at.bend;
    }
}

void dgi_time_table_squares(const dgi_time_table *self, double squares[3]) {
    dgi_line_rule rule;
    if (self->slopes != NULL)
        dgi_lobatto_rule(5, &rule); /* exact for the square of a cubic */
    ZERO(squares, 3);
    for (int64_t i = 0; i + 1 < self->count; i++)
        if (self->slopes != NULL)
            add_cubic_squares(self, i, &rule, squares);
        else
            add_line_squares(self, i, squares);
}
