/* The relaxation frequencies and the patterns of weights. A modulus 1 - sum of y_l w_l / (w_l + i
 * w) has the loss q at w if  sum of y_l (w_l w + q w_l^2) / (w_l^2 + w^2) = q,  which is linear in
 * y. */
#include "linalg/dense.h"
#include "model/relaxation.h"

enum { MOST = DGI_MAX_MECHANISMS };

/* In the logarithm. Mechanisms closer than this would be all but the same. */
static const double LEAST_SPACING = 0.5;

typedef struct fit {
    int count;
    double samples[DGI_Q_SAMPLES];
    double logarithms[MOST]; /* of the mechanisms' frequencies */
} fit;

/* Least squares among the weights that are `active`. False if that has no one solution. */
static bool solve_active(int n, double gram[MOST][MOST], const double *right, const bool *active,
                         double *weights) {
    double inverse[MOST * MOST];
    for (int i = 0; i < n * n; i++)
        inverse[i] = active[i / n] && active[i % n] ? gram[i / n][i % n] : i / n == i % n;
    if (!dgi_invert_definite(n, inverse))
        return false;
    for (int i = 0; i < n; i++) {
        weights[i] = 0;
        for (int j = 0; j < n && active[i]; j++)
            weights[i] += inverse[i * n + j] * right[j];
    }
    return true;
}

/* The weights y / q, none of them negative. Returns the squared misfit. */
static double fit_weights(const fit *self, double loss, double *weights) {
    const int n = self->count;
    double rows[DGI_Q_SAMPLES][MOST], gram[MOST][MOST] = {{0}}, right[MOST] = {0};
    bool active[MOST] = {false};
    ZERO(weights, MOST);
    for (int l = 0; l < n; l++) {
        const double time = exp(-self->logarithms[l]);
        active[l] = true;
        for (int k = 0; k < DGI_Q_SAMPLES; k++) {
            const double x = self->samples[k] * time;
            rows[k][l] = (x + loss) / (1 + x * x);
            right[l] += rows[k][l];
            for (int m = 0; m <= l; m++)
                gram[m][l] = gram[l][m] += rows[k][l] * rows[k][m];
        }
    }
    for (bool settled = false; !settled;) {
        if (!solve_active(n, gram, right, active, weights))
            return INFINITY;
        int least = 0;
        for (int l = 1; l < n; l++)
            least = weights[l] < weights[least] ? l : least;
        settled = weights[least] >= 0;
        active[least] &= settled;
    }
    double misfit = 0;
    for (int k = 0; k < DGI_Q_SAMPLES; k++) {
        double residual = -1;
        for (int l = 0; l < n; l++)
            residual += rows[k][l] * weights[l];
        misfit += residual * residual;
    }
    return misfit;
}

static double find_misfit(const fit *self, const double losses[2]) {
    for (int l = 1; l < self->count; l++)
        if (self->logarithms[l] - self->logarithms[l - 1] < LEAST_SPACING)
            return INFINITY;
    double weights[MOST];
    return fit_weights(self, losses[0], weights) + fit_weights(self, losses[1], weights);
}

/* A move shifts one mechanism, or else spreads them all about their middle. */
static fit moved(const fit *self, int move, double distance) {
    fit trial = *self;
    const double middle = (self->count - 1) / 2.0;
    for (int l = 0; l < self->count; l++)
        trial.logarithms[l] +=
            distance * (move < self->count ? l == move : (l - middle) / (middle + 1));
    return trial;
}

/* A compass search, from evenly spaced mechanisms. */
static void search_frequencies(const double band[2], const double losses[2], fit *self) {
    enum { HALVINGS = 7, ROUNDS = 6 };
    const int n = self->count;
    const double spacing = fmax(2 * LEAST_SPACING, (log(band[1] / band[0]) + 1.5) / n);
    for (int l = 0; l < n; l++)
        self->logarithms[l] = log(band[0] * band[1]) / 2 + (l - (n - 1) / 2.0) * spacing;
    double best = find_misfit(self, losses);
    for (int round = 0; round < HALVINGS * ROUNDS; round++)
        for (int move = 0; move < 2 * (n + 1); move++) {
            const fit trial =
                moved(self, move / 2, ldexp(move % 2 == 0 ? 0.4 : -0.4, -round / ROUNDS));
            const double misfit = find_misfit(&trial, losses);
            if (misfit < best * (1 - 1e-6)) { /* the margin keeps round-off from deciding */
                best = misfit;
                *self = trial;
            }
        }
}

/* Makes a row orthogonal to those before it, and of length 1. Returns its length before that. */
static double orthonormalise(dgi_relaxation *self, int row) {
    double *const vector = self->basis[row], length = 0;
    for (int pass = 0; pass < 2 * row; pass++) {
        const double *const earlier = self->basis[pass % row];
        double along = 0;
        for (int l = 0; l < self->count; l++)
            along += vector[l] * earlier[l];
        for (int l = 0; l < self->count; l++)
            vector[l] -= along * earlier[l];
    }
    for (int l = 0; l < self->count; l++)
        length = hypot(length, vector[l]);
    for (int l = 0; l < self->count && length > 0; l++)
        vector[l] /= length;
    return length;
}

static void complete_basis(dgi_relaxation *self, int row) {
    for (int axis = 0; row < self->count && axis < self->count; axis++) {
        for (int l = 0; l < self->count; l++)
            self->basis[row][l] = l == axis;
        row += orthonormalise(self, row) > 0.5 / MOST;
    }
}

void dgi_place_mechanisms(const double losses[2], dgi_relaxation *self) {
    fit best = {.count = self->count};
    for (int k = 0; k < DGI_Q_SAMPLES; k++)
        best.samples[k] = dgi_q_sample(self, k);
    search_frequencies(self->band, losses, &best);
    double weights[2][MOST] = {{0}}, totals[2] = {0};
    for (int end = 0; end < 2; end++) {
        fit_weights(&best, losses[end], weights[end]);
        for (int l = 0; l < self->count; l++)
            totals[end] += weights[end][l];
    }
    ZERO(self->basis, MOST);
    for (int l = 0; l < self->count; l++) {
        self->omegas[l] = exp(best.logarithms[l]);
        self->basis[0][l] = weights[0][l] / totals[0] + weights[1][l] / totals[1];
        self->basis[1][l] = weights[0][l] / totals[0] - weights[1][l] / totals[1];
    }
    orthonormalise(self, 0);
    if (self->count == 1 || (self->rank > 1 && orthonormalise(self, 1) < 1e-8))
        self->rank = 1;
    ZERO(self->basis[self->rank], MOST);
    complete_basis(self, self->rank);
}
