#include "form/loads/moments.h"

#include <float.h>

#include "base/numeric.h"
#include "base/team.h"
#include "linalg/vector.h"

/* An isolated jump is followed to any depth. A fork, where both halves need more work, draws on a
 * budget: otherwise a load that travels, and so jumps at every moment, would never be done. */
enum { CHEAP_POINTS = 16, COSTLY_EXTRA_POINTS = 5, CHEAP_FORKS = 256, COSTLY_FORKS = 4 };
static const double CHEAP_TOLERANCE = 1e-12, COSTLY_TOLERANCE = 1e-7;

double dgi_legendre(int degree, double s) {
    return sqrt(2 * degree + 1) * dgi_jacobi(degree, 0, 0, 2 * s - 1);
}

dgi_interval dgi_interval_make(dge_context *context, double start, double end, int count,
                               bool costly) {
    dgi_interval self = {context, start, end, count, .costly = costly};
    const int points = costly ? count + COSTLY_EXTRA_POINTS : CHEAP_POINTS;
    dgi_lobatto_rule(points, &self.rule);
    for (int k = 0; k < 2; k++)
        for (int q = 0; q < points; q++)
            self.tails[k][q] =
                self.rule.weights[q] * dgi_legendre(points - 1 - k, self.rule.points[q]);
    return self;
}

/* What the rule gives on a part of the interval. */
typedef struct piece {
    double *moments, mean_square;
    bool settled;
} piece;

typedef struct quadrature {
    const dgi_interval *interval;
    const dgi_integrand *integrand;
    double *moments, mean_square;
    double peak_square;
    int forks;
    double *values, *tails;
    piece halves[2];
} quadrature;

static double square(const quadrature *self, int64_t count, const double *x) {
    const dge_context *const context = self->interval->context;
    if (self->integrand->shared)
        return dgi_team_sum(context, dgi_dot(context, count, x, x));
    return x[0] * x[0] + (count > 1 ? x[1] * x[1] : 0);
}

static void add(const quadrature *self, double weight, double *sum) {
    if (self->integrand->shared)
        dgi_add_scaled(self->interval->context, self->integrand->size, weight, self->values, sum);
    else
        sum[0] += weight * self->values[0];
}

/* The ends are sampled just inside, so that a jump there belongs to neither side. */
static dge_status sample(quadrature *self, double from, double to, piece *result) {
    const dgi_interval *const whole = self->interval;
    const int64_t size = self->integrand->size;
    const double length = whole->end - whole->start, share = (to - from) / length;
    const double inset = fmin(16 * DBL_EPSILON * fabs(to), (to - from) / 2);
    ZERO(result->moments, whole->count * size);
    ZERO(self->tails, 2 * size);
    result->mean_square = 0;
    for (int q = 0; q < whole->rule.count; q++) {
        const double time = from + (to - from) * whole->rule.points[q];
        const double weight = share * whole->rule.weights[q];
        TRY(self->integrand->evaluate(self->integrand->user,
                                      fmin(fmax(time, from + inset), to - inset), self->values));
        const double value_square = square(self, size, self->values);
        self->peak_square = fmax(self->peak_square, value_square);
        result->mean_square += weight * value_square;
        const double s = (from - whole->start) / length + share * whole->rule.points[q];
        for (int j = 0; j < whole->count; j++)
            add(self, weight * dgi_legendre(j, s), result->moments + j * size);
        for (int k = 0; k < 2; k++)
            add(self, whole->tails[k][q], self->tails + k * size);
    }
    const double tolerance = whole->costly ? COSTLY_TOLERANCE : CHEAP_TOLERANCE;
    const double error = share * sqrt(square(self, 2 * size, self->tails));
    result->settled = !(error > tolerance * sqrt(self->peak_square)) || to - from < 8 * inset;
    return DGE_OK;
}

static void accept(quadrature *self, const piece *part) {
    for (int64_t i = 0; i < self->interval->count * self->integrand->size; i++)
        self->moments[i] += part->moments[i];
    self->mean_square += part->mean_square;
}

// NOLINTNEXTLINE(misc-no-recursion): the tolerance bounds the depth to about 40
static dge_status bisect(quadrature *self, double from, double to) {
    const double ends[3] = {from, (from + to) / 2, to};
    bool settled[2];
    for (int k = 0; k < 2; k++) {
        TRY(sample(self, ends[k], ends[k + 1], &self->halves[k]));
        settled[k] = self->halves[k].settled;
    }
    if (!settled[0] && !settled[1] && self->forks-- <= 0)
        settled[0] = settled[1] = true;
    for (int k = 0; k < 2; k++)
        if (settled[k])
            accept(self, &self->halves[k]);
    for (int k = 0; k < 2; k++)
        if (!settled[k])
            TRY(bisect(self, ends[k], ends[k + 1]));
    return DGE_OK;
}

dge_status dgi_add_moments(const dgi_interval *interval, const dgi_integrand *integrand,
                           double *moments, double *mean_square) {
    quadrature self = {interval, integrand, .forks = interval->costly ? COSTLY_FORKS : CHEAP_FORKS};
    self.moments = moments;
    SCRATCH(scratch, interval->context);
    ALLOCATE(&scratch, self.values, (3 + 2 * interval->count) * integrand->size);
    self.tails = self.values + integrand->size;
    for (int k = 0; k < 2; k++)
        self.halves[k].moments = self.tails + (2 + k * interval->count) * integrand->size;
    for (double from = interval->start; from < interval->end;) {
        const double to = fmin(integrand->next_break(integrand->user, from), interval->end);
        TRY(sample(&self, from, to, &self.halves[0]));
        if (self.halves[0].settled)
            accept(&self, &self.halves[0]);
        else
            TRY(bisect(&self, from, to));
        from = to;
    }
    if (mean_square != NULL)
        *mean_square = self.mean_square;
    return DGE_OK;
}

/* By parts. The slope of polynomial i holds the lower ones j with i - j odd. */
void dgi_differentiate_moments(const dgi_interval *interval, int64_t size, const double *first,
                               const double *last, double *moments) {
    for (int i = interval->count - 1; i >= 0; i--)
        for (int64_t k = 0; k < size; k++) {
            double sum = i % 2 == 0 ? last[k] - first[k] : last[k] + first[k];
            for (int j = i - 1; j >= 0; j -= 2)
                sum -= 2 * sqrt(2 * j + 1) * moments[j * size + k];
            moments[i * size + k] = sqrt(2 * i + 1) * sum / (interval->end - interval->start);
        }
}

static dge_status evaluate_signal(void *signal, double time, double *value) {
    return dgi_signal_value(signal, time, value);
}

static double next_signal_break(void *signal, double time) {
    return dgi_signal_next_break(signal, time);
}

dge_status dgi_signal_moments(const dgi_interval *interval, const dge_signal *signal, bool slope,
                              double *moments, double *mean_square) {
    const dgi_integrand integrand = {1, evaluate_signal, next_signal_break, (void *)signal, false};
    ZERO(moments, interval->count);
    TRY(dgi_add_moments(interval, &integrand, moments, mean_square));
    if (!slope)
        return DGE_OK;
    double first = 0, last = 0;
    TRY(dgi_signal_value(signal, interval->start, &first));
    TRY(dgi_signal_value(signal, interval->end, &last));
    dgi_differentiate_moments(interval, 1, &first, &last, moments);
    return DGE_OK;
}
