/* Orthonormal polynomials of a total degree on any cell, ordered by rising degree.
 *
 * Each is a coordinate times an earlier one, less its projections on all before it (Brubeck,
 * Nakatsukasa and Trefethen, "Vandermonde with Arnoldi"). No monomial is ever formed, and the
 * coordinates are stretched to make the cell round, so thin cells keep their digits at degree 10.
 */
#ifndef DGI_MODES_H
#define DGI_MODES_H

#include <stddef.h>

#include "base/numeric.h"

enum { DGI_MAX_MODES = 286 };

typedef struct dgi_modes {
    int dimension, degree;
    double centre[3];
    dgi_matrix3 axes;         /* the cell's own coordinates are axes (x - centre) */
    double constant;          /* the first polynomial */
    const double *recurrence; /* cells that are affine images of each other can share it */
} dgi_modes;

/* 0 for the degree -1. */
static inline int dgi_mode_count(int dimension, int degree) {
    if (dimension == 1)
        return degree + 1;
    return (degree + 1) * (degree + 2) * (dimension == 3 ? degree + 3 : 3) / 6;
}

static inline int64_t dgi_recurrence_size(int64_t mode_count) {
    return mode_count * (mode_count + 1) / 2;
}

/* Weighted points that integrate twice the degree exactly. Point q starts at x[q * stride]. */
typedef struct dgi_measure {
    int64_t count, stride;
    const double *x, *weights;
} dgi_measure;

/* Sets the centre and axes that give the measure zero mean and unit covariance. False if it is
 * flat. */
bool dgi_modes_fit_axes(const dgi_measure *measure, dgi_modes *modes);

/* The room for a row of values at the points for each mode, and some spare rows. */
static inline int64_t dgi_modes_work_size(int64_t mode_count, int64_t point_count) {
    return (mode_count + 4) * point_count;
}

/* Given the rest of `modes`, sets the constant and the recurrence, and leaves the rows of values in
 * `work`. False if the measure is degenerate. Not for parallel regions. */
bool dgi_modes_build(const dgi_measure *measure, double *work, double *recurrence,
                     dgi_modes *modes);

/* Higher degrees lose too many digits in the next function. */
enum { DGI_MAX_SURFACE_DEGREE = 6 };

/* Sets the same modes, with their centre and axes, from the closed surface of a polyhedron and its
 * outward normals. That is far cheaper for an agglomerate. False if round-off would spoil them. */
bool dgi_modes_build_from_surface(const dgi_measure *surface, const double (*normals)[3],
                                  double *recurrence, dgi_modes *modes);

/* `gradients` may be NULL. */
void dgi_modes_evaluate(const dgi_modes *modes, const double x[3], double *values,
                        double (*gradients)[3]);

/* Leaves the rows of values at the measure's points in `work`. */
void dgi_modes_tabulate(const dgi_modes *modes, const dgi_measure *measure, double *work);

/* The products of a vector with each of `count` rows of its length. */
void dgi_dot_rows(int64_t length, const double *vector, int count, const double *rows,
                  double *products);

/* Writes the coefficient of mode i in the derivative of mode j along x_a: for each i, each j of a
 * higher degree, and each a. The others are zero. */
void dgi_modes_differentiate(const dgi_modes *modes, double *work, double *derivatives);
int64_t dgi_derivative_size(const dgi_modes *modes);
int64_t dgi_derivative_work_size(const dgi_modes *modes);

#endif
