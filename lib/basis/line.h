/* Quadrature and Lagrange polynomials on the interval [0, 1]. */
#ifndef DGI_LINE_H
#define DGI_LINE_H

enum { DGI_MAX_DEGREE = 10, DGI_MAX_LINE_NODES = DGI_MAX_DEGREE + 1, DGI_MAX_LINE_POINTS = 40 };

typedef struct dgi_line_rule {
    int count;
    double points[DGI_MAX_LINE_POINTS], weights[DGI_MAX_LINE_POINTS];
} dgi_line_rule;

/* Exact to degree 2 count - 1 against the weight (1 - x)^alpha. */
void dgi_gauss_rule(int count, int alpha, dgi_line_rule *rule);

/* Includes both ends, and is exact to degree 2 count - 3. */
void dgi_lobatto_rule(int count, dgi_line_rule *rule);

/* The Jacobi polynomial P_n^(alpha, beta) on [-1, 1], and its slope. */
double dgi_jacobi(int n, int alpha, int beta, double x);
double dgi_jacobi_slope(int n, int alpha, int beta, double x);

/* The Lagrange polynomials of the Gauss-Lobatto points. */
typedef struct dgi_lagrange {
    dgi_line_rule nodes;
    double scales[DGI_MAX_LINE_NODES];
} dgi_lagrange;

void dgi_lagrange_prepare(int degree, dgi_lagrange *lagrange);

/* The weights on values at the nodes that give the coefficient of the highest Legendre polynomial,
 * which has norm 1 under the rule. */
void dgi_top_mode(const dgi_line_rule *nodes, double *weights);

/* Within round-off of a node, the other polynomials are exactly zero. */
void dgi_lagrange_evaluate(const dgi_lagrange *lagrange, double x, double *values, double *slopes);

#endif
