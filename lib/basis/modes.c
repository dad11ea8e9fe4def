#include "basis/modes.h"

#include <limits.h>
#include <string.h>

#include "basis/mode_order.h"
#include "linalg/dense.h"

/* From this many points on, a product is worth a call of BLAS. */
enum { MANY_POINTS = 1000 };

typedef double pair __attribute__((vector_size(16)));

bool dgi_modes_fit_axes(const dgi_measure *measure, dgi_modes *modes) {
    const int d = modes->dimension == 1 ? 1 : dgi_dimension(modes->dimension);
    double volume = 0, shift[3] = {0};
    for (int64_t q = 0; q < measure->count; q++) {
        volume += measure->weights[q];
        for (int i = 0; i < 3; i++)
            shift[i] += measure->weights[q] * (measure->x[q * measure->stride + i] - measure->x[i]);
    }
    for (int i = 0; i < 3; i++)
        modes->centre[i] = measure->x[i] + shift[i] / volume;
    dgi_matrix3 root = {.at[1][1] = d < 2, .at[2][2] = d < 3};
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

/* Four rows at a time share the loads of the vector, and keep four sums in flight. */
void dgi_dot_rows(int64_t length, const double *vector, int count, const double *rows,
                  double *products) {
    for (int j = 0; j < count; j += 4) {
        const double *four[4];
        pair sums[4] = {{0}};
        for (int k = 0; k < 4; k++)
            four[k] = rows + dgi_min(j + k, count - 1) * length;
        for (int64_t q = 0; q + 2 <= length; q += 2) {
#pragma GCC unroll 4
            for (int k = 0; k < 4; k++)
                sums[k] += (pair){vector[q], vector[q + 1]} * (pair){four[k][q], four[k][q + 1]};
        }
#pragma GCC unroll 4
        for (int k = 0; k < 4; k++)
            if (j + k < count)
                products[j + k] = sums[k][0] + sums[k][1] +
                                  (length % 2 == 1 ? vector[length - 1] * four[k][length - 1] : 0);
    }
}

/* vector -= the sum of `count` rows of its length, each times its factor. */
static void subtract_rows(int64_t length, double *vector, int count, const double *rows,
                          const double *factors) {
    int j = 0;
    for (; j + 4 <= count; j += 4, rows += 4 * length) {
        const double a = factors[j], b = factors[j + 1], c = factors[j + 2], d = factors[j + 3];
#pragma omp simd
        for (int64_t q = 0; q < length; q++)
            vector[q] -= (a * rows[q] + b * rows[length + q]) +
                         (c * rows[2 * length + q] + d * rows[3 * length + q]);
    }
    for (; j < count; j++, rows += length) {
        const double factor = factors[j];
#pragma omp simd
        for (int64_t q = 0; q < length; q++)
            vector[q] -= factor * rows[q];
    }
}

static void multiply_rows(int64_t length, const double *a, const double *b, double *product) {
#pragma omp simd
    for (int64_t q = 0; q < length; q++)
        product[q] = a[q] * b[q];
}

static void scale_row(int64_t length, double factor, double *row) {
#pragma omp simd
    for (int64_t q = 0; q < length; q++)
        row[q] *= factor;
}

/* Fills the first row, and returns the three rows of coordinates that follow the last. */
static double *start_rows(const dgi_modes *modes, const dgi_measure *measure, double *work) {
    const int64_t count = measure->count;
    double *const coordinates = work + dgi_mode_count(modes->dimension, modes->degree) * count;
    for (int64_t q = 0; q < count; q++) {
        double own[3];
        find_own_coordinates(modes, measure->x + q * measure->stride, own);
        for (int i = 0; i < 3; i++)
            coordinates[i * count + q] = own[i];
        work[q] = modes->constant;
    }
    return coordinates;
}

/* Makes row k of `values` orthogonal to those before, and sets its row of the recurrence. One pass
 * leaves round-off in proportion to what it took, so a second follows unless that is little. */
static void orthogonalise(const dgi_measure *measure, int k, double *values, double *weighted,
                          double *row) {
    const int64_t count = measure->count;
    double *const own = values + k * count, projections[DGI_MAX_MODES];
    for (int j = 0; j < k; j++)
        row[j] = 0;
    for (int pass = 0; pass < 2; pass++) {
        multiply_rows(count, measure->weights, own, weighted);
        if (count >= MANY_POINTS && count <= INT_MAX / (k + 1)) {
            dgi_multiply_vector('N', k + 1, (int)count, 1, values, weighted, 0, projections);
            dgi_multiply_vector('T', k, (int)count, -1, values, projections, 1, own);
        } else {
            dgi_dot_rows(count, weighted, k + 1, values, projections);
            subtract_rows(count, own, k, values, projections);
        }
        double left = projections[k];
        for (int j = 0; j < k; j++) {
            row[j] += projections[j];
            left -= projections[j] * projections[j];
        }
        row[k] = left > projections[k] / 2 ? 1 / sqrt(left) : 0;
        if (row[k] > 0)
            return;
    }
}

bool dgi_modes_build(const dgi_measure *measure, double *work, double *recurrence,
                     dgi_modes *modes) {
    const int64_t count = measure->count;
    double volume = 0;
    for (int64_t q = 0; q < count; q++)
        volume += measure->weights[q];
    modes->constant = 1 / sqrt(volume);
    modes->recurrence = recurrence;
    double *const coordinates = start_rows(modes, measure, work);
    dgi_mode_origin from = DGI_CONSTANT_MODE;
    for (int k = 1; k < dgi_mode_count(modes->dimension, modes->degree); k++) {
        from = dgi_next_origin(modes->dimension, from);
        double *const row = recurrence + dgi_recurrence_size(k), *const own = work + k * count;
        multiply_rows(count, coordinates + from.axis * count, work + from.parent * count, own);
        orthogonalise(measure, k, work, coordinates + 3 * count, row);
        if (!dgi_is_positive(row[k]))
            return false;
        scale_row(count, row[k], own);
    }
    return dgi_is_positive(modes->constant);
}

void dgi_modes_tabulate(const dgi_modes *modes, const dgi_measure *measure, double *work) {
    const int64_t count = measure->count;
    const double *const coordinates = start_rows(modes, measure, work);
    dgi_mode_origin from = DGI_CONSTANT_MODE;
    for (int k = 1; k < dgi_mode_count(modes->dimension, modes->degree); k++) {
        from = dgi_next_origin(modes->dimension, from);
        const double *const row = modes->recurrence + dgi_recurrence_size(k);
        double *const own = work + k * count;
        multiply_rows(count, coordinates + from.axis * count, work + from.parent * count, own);
        subtract_rows(count, own, k, work, row);
        scale_row(count, row[k], own);
    }
}

int64_t dgi_derivative_size(const dgi_modes *modes) {
    const int d = modes->dimension;
    int64_t size = 0;
    for (int k = 1; k <= modes->degree; k++)
        size += (int64_t)d * dgi_mode_count(d - 1, k) * dgi_mode_count(d, k - 1);
    return size;
}

int64_t dgi_derivative_work_size(const dgi_modes *modes) {
    const int64_t d = modes->dimension, length = dgi_mode_count((int)d, modes->degree - 1);
    return d * length * (length + dgi_mode_count((int)d, modes->degree));
}

/* The recurrence also runs on polynomials held as `length` coefficients. Row i of products[a] is
 * minus the own coordinate a times mode i. */
typedef struct algebra {
    const dgi_modes *modes;
    int64_t length;
    dgi_mode_origin origins[DGI_MAX_MODES];
    double *products[3];
} algebra;

/* Adds to row k what the recurrence makes of the rows before. Its parent has at most this degree.
 */
static void recur(const algebra *self, int k, int degree, double *rows) {
    const dgi_mode_origin from = self->origins[k];
    const double *const row = self->modes->recurrence + dgi_recurrence_size(k);
    double *const own = rows + k * self->length;
    subtract_rows(self->length, own, dgi_mode_count(self->modes->dimension, degree),
                  self->products[from.axis], rows + from.parent * self->length);
    subtract_rows(self->length, own, k, rows, row);
    scale_row(self->length, row[k], own);
}

/* The recurrence states the products that made a mode. The rest follow as coordinates commute. */
static void find_products(algebra *self) {
    const int d = dgi_dimension(self->modes->dimension);
    for (int k = 1; k < self->length; k++) {
        const double *const row = self->modes->recurrence + dgi_recurrence_size(k);
        const dgi_mode_origin from = self->origins[k];
        for (int j = 0; j <= k; j++)
            self->products[from.axis][from.parent * self->length + j] =
                j < k ? -row[j] : -1 / row[k];
    }
    for (int degree = 1; degree <= self->modes->degree - 2; degree++)
        for (int a = 1; a < d; a++)
            for (int k = dgi_mode_count(d, degree - 1); self->origins[k].axis < a; k++)
                recur(self, k, degree, self->products[a]);
}

void dgi_modes_differentiate(const dgi_modes *modes, double *work, double *derivatives) {
    const int d = dgi_dimension(modes->dimension), count = dgi_mode_count(d, modes->degree);
    const int64_t length = dgi_mode_count(d, modes->degree - 1);
    algebra self = {modes, length, {DGI_CONSTANT_MODE}, {0}};
    memset(work, 0, (size_t)dgi_derivative_work_size(modes) * sizeof *work);
    for (int k = 1; k < count; k++)
        self.origins[k] = dgi_next_origin(d, self.origins[k - 1]);
    for (int a = 0; a < d; a++)
        self.products[a] = work + a * length * length;
    find_products(&self);
    double *const rows = work + d * length * length;
    for (int64_t a = 0; a < d; a++)
        for (int k = 1; k < count; k++) {
            const dgi_mode_origin from = self.origins[k];
            rows[(a * count + k) * length + from.parent] = modes->axes.at[from.axis][a];
            recur(&self, k, from.degree - 2, rows + a * count * length);
        }
    for (int i = 0; i < length; i++)
        for (int j = dgi_mode_count(d, self.origins[i].degree); j < count; j++)
            for (int64_t a = 0; a < d; a++)
                *derivatives++ = rows[(a * count + j) * length + i];
}

void dgi_modes_evaluate(const dgi_modes *modes, const double x[3], double *values,
                        double (*gradients)[3]) {
    double own[3];
    find_own_coordinates(modes, x, own);
    values[0] = modes->constant;
    for (int i = 0; i < 3 && gradients != NULL; i++)
        gradients[0][i] = 0;
    dgi_mode_origin from = DGI_CONSTANT_MODE;
    for (int k = 1; k < dgi_mode_count(modes->dimension, modes->degree); k++) {
        from = dgi_next_origin(modes->dimension, from);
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
