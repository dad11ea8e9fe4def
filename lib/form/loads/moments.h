/* Means of data against the Legendre polynomials of an interval of time. The quadrature is
 * adaptive, so the data may jump or bend anywhere. */
#ifndef DGI_MOMENTS_H
#define DGI_MOMENTS_H

#include "basis/line.h"
#include "model/signal.h"

enum { DGI_MAX_MOMENTS = 8 };

/* The polynomial of this degree that is orthonormal on [0, 1]. */
double dgi_legendre(int degree, double s);

typedef struct dgi_interval {
    dge_context *context;
    double start, end;
    int count;   /* of moments */
    bool costly; /* whether to spare evaluations, and be content with six digits at a jump */
    dgi_line_rule rule;
    double tails[2][DGI_MAX_LINE_POINTS]; /* give the interpolant's last two coefficients */
} dgi_interval;

dgi_interval dgi_interval_make(dge_context *context, double start, double end, int count,
                               bool costly);

typedef struct dgi_integrand {
    int64_t size;
    dge_status (*evaluate)(void *user, double time, double *values);
    double (*next_break)(void *user, double time); /* as dgi_signal_next_break() */
    void *user;
    bool shared; /* its values are spread over the ranks, with zeros for ghosts */
} dgi_integrand;

/* Adds to moments[count][size]. `mean_square`, if not NULL, is set. */
dge_status dgi_add_moments(const dgi_interval *interval, const dgi_integrand *integrand,
                           double *moments, double *mean_square);

/* Turns the moments of data into those of its derivative, given its values at both ends. */
void dgi_differentiate_moments(const dgi_interval *interval, int64_t size, const double *first,
                               const double *last, double *moments);

/* Sets the moments of a signal or, with `slope`, of its derivative. `mean_square`, if not NULL, is
 * that of the signal itself. */
dge_status dgi_signal_moments(const dgi_interval *interval, const dge_signal *signal, bool slope,
                              double *moments, double *mean_square);

#endif
