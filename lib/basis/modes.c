#include "basis/modes.h"

/* Mode k is the coordinate `axis` times mode `parent`, made orthogonal to those before. */
typedef struct origin {
    int degree, axis, parent;
} origin;

static const origin CONSTANT = {0, 2, 0};

/* A degree's modes are x times all of the degree below, y times those of them without x, and z
 * times the last. */
static origin next_origin(int dimension, origin last) {
    if (last.parent + 1 < dgi_mode_count(dimension, last.degree - 1))
        return (origin){last.degree, last.axis, last.parent + 1};
    if (last.axis + 1 >= dimension)
        return (origin){last.degree + 1, 0, dgi_mode_count(dimension, last.degree - 1)};
    const int count = last.axis + 2 == dimension ? 1 : last.degree;
    return (origin){last.degree, last.axis + 1, last.parent + 1 - count};
}

bool dgi_modes_fit_axes(const dgi_measure *measure, dgi_modes *modes) {
    const int d = dgi_dimension(modes->dimension);
    double volume = 0, shift[3] = {0};
    for (int64_t q = 0; q < measure->count; q++) {
        volume += measure->weights[q];
        for (int i = 0; i < 3; i++)
            shift[i] += measure->weights[q] * (measure->x[q * measure->stride + i] - measure->x[i]);
    }
    for (int i = 0; i < 3; i++)
        modes->centre[i] = measure->x[i] + shift[i] / volume;
    dgi_matrix3 root = {.at[2][2] = d == 2};
    for (int64_t q = 0; q < measure->count; q++) {
        double arm[3];
        dgi_subtract3(measure->x + q * measure->stride, modes->centre, arm);
        for (int i = 0; i < d; i++)
            for (int j = 0; j <= i; j++)
                root.at[i][j] += measure->weights[q] / volume * arm[i] * arm[j];
    }
    /* The covariance becomes its Cholesky factor. */
    for (int i = 0; i < d; i++)
        for (int j = 0; j <= i; j++) {
            for (int k = 0; k < j; k++)
                root.at[i][j] -= root.at[i][k] * root.at[j][k];
            root.at[i][j] = j < i ? root.at[i][j] / root.at[j][j] : sqrt(root.at[i][i]);
        }
    return dgi_is_positive(dgi_invert3(&root, &modes->axes));
}

static void find_own_coordinates(const dgi_modes *modes, const double x[3], double own[3]) {
    double arm[3];
    dgi_subtract3(x, modes->centre, arm);
    for (int i = 0; i < 3; i++)
        own[i] = dgi_dot3(modes->axes.at[i], arm);
}

static double weighted_dot(int64_t count, const double *weights, const double *a, const double *b) {
    double sums[4] = {0};
    int64_t q = 0;
    for (; q + 4 <= count; q += 4)
        for (int k = 0; k < 4; k++)
            sums[k] += weights[q + k] * a[q + k] * b[q + k];
    for (; q < count; q++)
        sums[0] += weights[q] * a[q] * b[q];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* Makes row k of `values` orthogonal to the rows from `first` on, and adds up what it took. */
static void orthogonalise(const dgi_measure *measure, int first, int k, double *values,
                          double *projections) {
    double *const own = values + k * measure->count;
    for (int j = first; j < k; j++) {
        const double *const other = values + j * measure->count;
        const double projection = weighted_dot(measure->count, measure->weights, own, other);
#pragma omp simd
        for (int64_t q = 0; q < measure->count; q++)
            own[q] -= projection * other[q];
        projections[j] += projection;
    }
}

bool dgi_modes_build(const dgi_measure *measure, double *work, double *recurrence,
                     dgi_modes *modes) {
    const int64_t count = measure->count;
    double *const coordinates = work, *const values = work + 3 * count, volume = 0;
    for (int64_t q = 0; q < count; q++) {
        double own[3];
        find_own_coordinates(modes, measure->x + q * measure->stride, own);
        for (int i = 0; i < 3; i++)
            coordinates[i * count + q] = own[i];
        volume += measure->weights[q];
    }
    modes->constant = 1 / sqrt(volume);
    modes->recurrence = recurrence;
    for (int64_t q = 0; q < count; q++)
        values[q] = modes->constant;
    origin from = CONSTANT;
    for (int k = 1; k < dgi_mode_count(modes->dimension, modes->degree); k++) {
        from = next_origin(modes->dimension, from);
        double *const row = recurrence + dgi_recurrence_size(k), *const own = values + k * count;
        for (int64_t q = 0; q < count; q++)
            own[q] = coordinates[from.axis * count + q] * values[from.parent * count + q];
        for (int j = 0; j < k; j++)
            row[j] = 0;
        /* In exact arithmetic only the two degrees below matter; the second pass is for round-off.
         */
        orthogonalise(measure, dgi_mode_count(modes->dimension, from.degree - 3), k, values, row);
        orthogonalise(measure, 0, k, values, row);
        row[k] = 1 / sqrt(weighted_dot(count, measure->weights, own, own));
        if (!dgi_is_positive(row[k]))
            return false;
        for (int64_t q = 0; q < count; q++)
            own[q] *= row[k];
    }
    return dgi_is_positive(modes->constant);
}

void dgi_modes_evaluate(const dgi_modes *modes, const double x[3], double *values,
                        double (*gradients)[3]) {
    double own[3];
    find_own_coordinates(modes, x, own);
    values[0] = modes->constant;
    for (int i = 0; i < 3 && gradients != NULL; i++)
        gradients[0][i] = 0;
    origin from = CONSTANT;
    for (int k = 1; k < dgi_mode_count(modes->dimension, modes->degree); k++) {
        from = next_origin(modes->dimension, from);
        const double *const row = modes->recurrence + dgi_recurrence_size(k);
        double value = own[from.axis] * values[from.parent];
        for (int j = 0; j < k; j++)
            value -= row[j] * values[j];
        values[k] = row[k] * value;
        if (gradients == NULL)
            continue;
        double gradient[3];
        for (int i = 0; i < 3; i++)
            gradient[i] = own[from.axis] * gradients[from.parent][i] +
                          modes->axes.at[from.axis][i] * values[from.parent];
        for (int j = 1; j < k; j++) {
            gradient[0] -= row[j] * gradients[j][0];
            gradient[1] -= row[j] * gradients[j][1];
            gradient[2] -= row[j] * gradients[j][2];
        }
        for (int i = 0; i < 3; i++)
            gradients[k][i] = row[k] * gradient[i];
    }
}
