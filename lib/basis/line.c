#include "basis/line.h"

#include "base/numeric.h"

double dgi_jacobi(int n, int alpha, int beta, double x) {
    const double a = alpha, b = beta;
    double previous = 1, value = n == 0 ? 1 : (a - b + (a + b + 2) * x) / 2;
    for (int k = 2; k <= n; k++) {
        const double s = 2 * k + a + b;
        const double next = ((s - 1) * (s * (s - 2) * x + a * a - b * b) * value -
                             2 * (k + a - 1) * (k + b - 1) * s * previous) /
                            (2 * k * (k + a + b) * (s - 2));
        previous = value;
        value = next;
    }
    return value;
}

double dgi_jacobi_slope(int n, int alpha, int beta, double x) {
    return n == 0 ? 0 : 0.5 * (n + alpha + beta + 1) * dgi_jacobi(n - 1, alpha + 1, beta + 1, x);
}

/* Rising, by Newton's method with the roots found so far divided out. */
static void find_jacobi_roots(int n, int alpha, int beta, double *roots) {
    for (int k = 0; k < n; k++) {
        double x = -cos(DGI_PI * (2 * k + 1) / (2 * n));
        if (k > 0)
            x = (x + roots[k - 1]) / 2;
        double change = 1;
        for (int iteration = 0; iteration < 100 && fabs(change) > 1e-15; iteration++) {
            double deflation = 0;
            for (int j = 0; j < k; j++)
                deflation += 1 / (x - roots[j]);
            const double value = dgi_jacobi(n, alpha, beta, x);
            change = value / (dgi_jacobi_slope(n, alpha, beta, x) - deflation * value);
            x -= change;
        }
        roots[k] = x;
    }
}

void dgi_gauss_rule(int count, int alpha, dgi_line_rule *rule) {
    rule->count = count;
    find_jacobi_roots(count, alpha, 0, rule->points);
    for (int i = 0; i < count; i++) {
        const double x = rule->points[i], slope = dgi_jacobi_slope(count, alpha, 0, x);
        rule->weights[i] = 1 / ((1 - x * x) * slope * slope);
        rule->points[i] = (1 + x) / 2;
    }
}

void dgi_lobatto_rule(int count, dgi_line_rule *rule) {
    const int degree = count - 1;
    rule->count = count;
    rule->points[0] = -1;
    rule->points[degree] = 1;
    find_jacobi_roots(degree - 1, 1, 1, rule->points + 1);
    for (int i = 0; i < count; i++) {
        const double legendre = dgi_jacobi(degree, 0, 0, rule->points[i]);
        rule->weights[i] = 1 / (degree * count * legendre * legendre);
        rule->points[i] = (1 + rule->points[i]) / 2;
    }
}

void dgi_lagrange_prepare(int degree, dgi_lagrange *lagrange) {
    dgi_lobatto_rule(degree + 1, &lagrange->nodes);
    const double *const nodes = lagrange->nodes.points;
    for (int i = 0; i <= degree; i++) {
        double product = 1;
        for (int j = 0; j <= degree; j++)
            product *= j == i ? 1 : nodes[i] - nodes[j];
        lagrange->scales[i] = 1 / product;
    }
}

void dgi_lagrange_evaluate(const dgi_lagrange *lagrange, double x, double *values, double *slopes) {
    const int count = lagrange->nodes.count;
    const double *const nodes = lagrange->nodes.points;
    for (int i = 0; i < count; i++)
        if (fabs(x - nodes[i]) < 4e-15)
            x = nodes[i];
    /* Each polynomial is the product of the factors to its left and those to its right. */
    double product = 1, slope = 0;
    for (int i = 0; i < count; i++) {
        values[i] = product;
        slopes[i] = slope;
        slope = slope * (x - nodes[i]) + product;
        product *= x - nodes[i];
    }
    product = 1;
    slope = 0;
    for (int i = count - 1; i >= 0; i--) {
        slopes[i] = lagrange->scales[i] * (slopes[i] * product + values[i] * slope);
        values[i] *= lagrange->scales[i] * product;
        slope = slope * (x - nodes[i]) + product;
        product *= x - nodes[i];
    }
}

void dgi_top_mode(const dgi_line_rule *nodes, double *weights) {
    const int degree = nodes->count - 1;
    for (int k = 0; k <= degree; k++)
        weights[k] =
            sqrt(degree) * nodes->weights[k] * dgi_jacobi(degree, 0, 0, 2 * nodes->points[k] - 1);
}
