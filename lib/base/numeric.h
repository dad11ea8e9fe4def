/* Small arithmetic used everywhere. Points have three coordinates inside the library; z is 0 in
 * 2D. */
#ifndef DGI_NUMERIC_H
#define DGI_NUMERIC_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#define DGI_PI 3.14159265358979323846

static inline int64_t dgi_min(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t dgi_max(int64_t a, int64_t b) {
    return a > b ? a : b;
}

/* The same number, in a way that shows the compiler and the analyser that it is 2 or 3. */
static inline int dgi_dimension(int dimension) {
    return dimension == 2 ? 2 : 3;
}

static inline bool dgi_is_positive(double value) {
    return value > 0 && isfinite(value);
}

/* The limits on a length, and on a density, a modulus or a penalty. Within them no product of a few
 * such numbers overflows or vanishes. */
#define DGI_MAX_LENGTH 1e15
#define DGI_MAX_SCALE 1e30

static inline bool dgi_is_within(double value, double limit) {
    return value >= 1 / limit && value <= limit;
}

static inline bool dgi_all_finite(int64_t count, const double *values) {
    for (int64_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

static inline double dgi_dot3(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double dgi_norm3(const double a[3]) {
    return sqrt(dgi_dot3(a, a));
}

static inline void dgi_subtract3(const double a[3], const double b[3], double difference[3]) {
    for (int i = 0; i < 3; i++)
        difference[i] = a[i] - b[i];
}

static inline double dgi_distance3(const double a[3], const double b[3]) {
    double difference[3];
    dgi_subtract3(a, b, difference);
    return dgi_norm3(difference);
}

static inline void dgi_cross3(const double a[3], const double b[3], double product[3]) {
    product[0] = a[1] * b[2] - a[2] * b[1];
    product[1] = a[2] * b[0] - a[0] * b[2];
    product[2] = a[0] * b[1] - a[1] * b[0];
}

/* Widens a point of the API to three coordinates. */
static inline void dgi_widen(int dimension, const double *point, double wide[3]) {
    wide[0] = point[0];
    wide[1] = point[1];
    wide[2] = dimension == 3 ? point[2] : 0;
}

typedef struct dgi_matrix3 {
    double at[3][3];
} dgi_matrix3;

/* Returns the determinant; the inverse is meaningless if that is 0. */
static inline double dgi_invert3(const dgi_matrix3 *matrix, dgi_matrix3 *inverse) {
    double cofactors[3][3];
    for (int i = 0; i < 3; i++)
        dgi_cross3(matrix->at[(i + 1) % 3], matrix->at[(i + 2) % 3], cofactors[i]);
    const double determinant = dgi_dot3(matrix->at[0], cofactors[0]);
    const double scale = determinant != 0 ? 1 / determinant : 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            inverse->at[j][i] = scale * cofactors[i][j];
    return determinant;
}

/* Uniform in [0, 1), and the same on every machine (SplitMix64). */
static inline double dgi_random(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return (double)((z ^ (z >> 31U)) >> 11U) * 0x1p-53;
}

#endif
