#include "model/sampled_band.h"

#include "base/numeric.h"
#include "linalg/fourier.h"

/* The edges of a band: a share of the peak amplitude, and a share of the energy. */
static const double LOW_AMPLITUDE = 0.03, HIGH_ENERGY = 1.42e-4;

/* A difference below this share of the values is round-off. */
static const double ROUND_OFF = 1e-12;

static double largest_of(const dgi_time_table *rows) {
    double largest = 0;
    for (int64_t i = 0; i < rows->count; i++)
        largest = fabs(rows->values[i]) > largest ? fabs(rows->values[i]) : largest;
    return largest;
}

static double span_of(const dgi_time_table *rows) {
    return rows->times[rows->count - 1] - rows->times[0];
}

static bool is_step(const dgi_time_table *rows) {
    const double first = rows->values[0];
    double farthest = 0;
    for (int64_t i = 0; i < rows->count; i++)
        farthest = fmax(farthest, fabs(rows->values[i] - first));
    return fabs(rows->values[rows->count - 1] - first) > farthest / 2;
}

/* The mean spacing if the rows are nearly even, and else the shortest that is affordable. */
static double choose_spacing(const dgi_time_table *rows, bool *even) {
    const double mean = span_of(rows) / (double)(rows->count - 1);
    double shortest = mean;
    for (int64_t i = 1; i < rows->count; i++)
        shortest = fmin(shortest, rows->times[i] - rows->times[i - 1]);
    *even = shortest > 0.9 * mean;
    return *even ? mean : fmax(shortest, fmin(mean / 4, span_of(rows) / 16384));
}

/* Replaces the rows by the slopes between them, unless those are only round-off. */
static bool differentiate(dgi_time_table *rows) {
    double steepest = 0;
    for (int64_t i = 1; i < rows->count; i++)
        steepest = fmax(steepest, fabs(rows->values[i] - rows->values[i - 1]) /
                                      (rows->times[i] - rows->times[i - 1]));
    if (steepest <= ROUND_OFF)
        return false;
    rows->count--;
    for (int64_t i = 0; i < rows->count; i++) {
        const double length = rows->times[i + 1] - rows->times[i];
        rows->values[i] = (rows->values[i + 1] - rows->values[i]) / length;
        rows->times[i] += length / 2;
    }
    return true;
}

/* A record that is cut off would leak into all frequencies. So each end goes on smoothly, as a sine
 * of the record's mean frequency that fades as a Gaussian. */
typedef struct tail {
    double value, slope, omega, width;
    int64_t length;
} tail;

static tail make_tail(const dgi_time_table *rows, bool at_start) {
    const int64_t end = at_start ? 0 : rows->count - 1;
    const int64_t inner = rows->count == 1 ? end : at_start ? 1 : end - 1;
    const double apart = fmax(1, fabs(rows->times[end] - rows->times[inner]));
    tail self = {.value = rows->values[end],
                 .slope = (rows->values[end] - rows->values[inner]) / apart};
    const double largest = largest_of(rows), duration = span_of(rows) + 1;
    double squares[3];
    dgi_time_table_squares(rows, squares);
    self.omega = fmax(squares[0] > 0 ? sqrt(squares[1] / squares[0]) : 0,
                      fmax(1 / duration, fabs(self.slope) / largest));
    self.width = fmin(2 * DGI_PI / self.omega, duration / 2);
    if (fabs(self.value) + fabs(self.slope) / self.omega > 1e-6 * largest)
        self.length = (int64_t)(4 * self.width);
    return self;
}

static double tail_value(const tail *self, int64_t distance) {
    const double phase = self->omega * (double)distance, s = (double)distance / self->width;
    return (self->value * cos(phase) + self->slope / self->omega * sin(phase)) * exp(-s * s);
}

/* From the squared amplitudes, in units of their step in frequency. */
static dgi_band find_edges(int64_t count, const double *power) {
    double total = -power[0] / 2, highest = 0;
    for (int64_t k = 0; k < count; k++) {
        total += power[k];
        highest = fmax(highest, power[k]);
    }
    if (highest == 0)
        return (dgi_band){0};
    int64_t low = 0, peak = 1, high = count - 1;
    while (power[low] < LOW_AMPLITUDE * LOW_AMPLITUDE * highest)
        low++;
    for (int64_t k = 2; k < count; k++) {
        const double gain = low == 0 ? (double)k / (double)peak : 1;
        peak = gain * gain * power[k] > power[peak] ? k : peak;
    }
    for (double above = power[high]; high > 1 && above <= HIGH_ENERGY * total;)
        above += power[--high];
    return (dgi_band){(double)low, (double)dgi_min(peak, high), (double)high};
}

/* The rows are a derivative of this order, and their unit of time is the spacing of the samples. */
static dge_status transform_rows(dge_context *context, const dgi_time_table *rows, int order,
                                 double rounding, int64_t most_samples, dgi_band *band) {
    const tail before = make_tail(rows, true), after = make_tail(rows, false);
    const int64_t count = llround(span_of(rows)) + 1, used = before.length + count + after.length;
    int64_t size = 64;
    while (size < dgi_max(used, dgi_min(most_samples, dgi_max(4 * used, 4096))))
        size *= 2;
    SCRATCH(scratch, context);
    NEW(&scratch, double complex, z, size);
    NEW(&scratch, double, power, size / 2 + 1);
    for (int64_t i = 0; i < before.length; i++)
        z[i] = tail_value(&before, before.length - i);
    for (int64_t i = 0; i < count; i++)
        z[before.length + i] = dgi_time_table_value(rows, 0, false, rows->times[0] + (double)i);
    for (int64_t i = 0; i < after.length; i++)
        z[before.length + count + i] = tail_value(&after, i + 1);
    const double step = 2 * DGI_PI / (double)size;
    dgi_fourier fourier;
    TRY(dgi_fourier_prepare(&scratch, size, &fourier));
    dgi_fourier_transform(&fourier, z);
    for (int64_t k = 0; k <= size / 2; k++) {
        double noise = rounding * rounding * (double)count;
        for (int i = 0; i < order; i++)
            noise *= 2 - 2 * creal(fourier.roots[k]);
        const double square = creal(z[k]) * creal(z[k]) + cimag(z[k]) * cimag(z[k]);
        power[k] = square > noise ? square : 0;
    }
    *band = find_edges(size / 2 + 1, power);
    *band = (dgi_band){step * band->low, step * band->peak, step * band->high};
    return DGE_OK;
}

/* The highest frequency that a few even samples show. Two derivatives multiply a sine by the square
 * of its frequency, however short the record. It is 0 for a straight line. */
static double frequency_of_curvature(const dgi_time_table *rows, double rounding) {
    enum { INTERVALS = 12, DERIVATIVES = 4 };
    if (rows->count <= INTERVALS)
        return 0;
    const double largest = largest_of(rows);
    const double spacing = span_of(rows) / INTERVALS;
    double times[INTERVALS + 1], values[INTERVALS + 1], sizes[DERIVATIVES + 1] = {1}, omega = 0;
    for (int64_t i = 0; i <= INTERVALS; i++) {
        const int64_t row = i * (rows->count - 1) / INTERVALS;
        times[i] = (rows->times[row] - rows->times[0]) / spacing;
        values[i] = rows->values[row] / largest;
    }
    for (int k = 1; k <= DERIVATIVES; k++) {
        for (int i = 0; i + k <= INTERVALS; i++) { /* divided differences, times k! */
            values[i] = k * (values[i + 1] - values[i]) / (times[i + k] - times[i]);
            sizes[k] = fmax(sizes[k], fabs(values[i]) - ldexp(rounding, k));
        }
        if (k >= 2 && sizes[k - 2] > 0)
            omega = fmax(omega, sqrt(sizes[k] / sizes[k - 2]));
    }
    return omega / spacing;
}

/* The transform of less than a cycle shows how short the record is, not how fast the signal: it
 * reaches up to five cycles in the record. The margin is what a long record of a sine gets. */
static void narrow_if_slow(const dgi_time_table *rows, double rounding, dgi_band *band) {
    const double margin = 1.5, one_cycle = 2 * DGI_PI / span_of(rows);
    const double omega = band->high < 5 * one_cycle ? frequency_of_curvature(rows, rounding) : 0;
    if (omega > 0 && omega < one_cycle)
        *band = (dgi_band){fmin(band->low, omega), fmin(band->peak, omega),
                           fmin(band->high, margin * omega)};
}

dge_status dgi_sampled_band(dge_context *context, const dgi_time_table *rows, int order,
                            double rounding, int64_t most_samples, dgi_band *band) {
    *band = (dgi_band){0};
    const double largest = largest_of(rows);
    bool varies = false, even = false;
    for (int64_t i = 1; i < rows->count; i++)
        varies |= fabs(rows->values[i] - rows->values[0]) > ROUND_OFF * largest;
    if (!varies)
        return DGE_OK;
    const double spacing = choose_spacing(rows, &even);
    SCRATCH(scratch, context);
    dgi_time_table scaled = {.count = rows->count};
    ALLOCATE(&scratch, scaled.times, rows->count);
    ALLOCATE(&scratch, scaled.values, rows->count);
    for (int64_t i = 0; i < rows->count; i++) {
        scaled.times[i] = even ? (double)i : (rows->times[i] - rows->times[0]) / spacing;
        scaled.values[i] = rows->values[i] / largest;
    }
    const int wanted = order + is_step(rows);
    int taken = 0;
    while (taken < wanted && differentiate(&scaled))
        taken++;
    TRY(transform_rows(context, &scaled, taken, rounding, most_samples, band));
    *band = (dgi_band){band->low / spacing, band->peak / spacing, band->high / spacing};
    narrow_if_slow(rows, rounding, band);
    return DGE_OK;
}
