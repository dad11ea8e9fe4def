#include "linalg/smoother.h"

#include "base/numeric.h"
#include "base/team.h"
#include "linalg/dense.h"
#include "linalg/vector.h"

enum { LANCZOS_STEPS = 12 };

/* Lanczos's method comes at the largest eigenvalue from below. */
static const double MARGIN = 1.1;

dge_status dgi_block_diagonal_allocate(dgi_pool *pool, dgi_block_diagonal *self) {
    if (self->firsts != NULL) {
        ALLOCATE(pool, self->offsets, self->count + 1);
        for (int64_t b = 0; b < self->count; b++) {
            const int64_t n = self->firsts[b + 1] - self->firsts[b];
            self->offsets[b + 1] = self->offsets[b] + n * (n + 1) / 2;
        }
    }
    ALLOCATE(pool, self->values, dgi_block_value_count(self));
    return DGE_OK;
}

static bool invert_block(const dgi_block_diagonal *self, int64_t b, double *square) {
    const int64_t n = self->firsts[b + 1] - self->firsts[b];
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++) {
            const double value = *dgi_block_entry(self, b, i, j);
            square[i * n + j] = i == j && value == 0 ? 1 : value;
        }
    if (!dgi_invert_definite((int)n, square))
        return false;
    for (int64_t i = 0; i < n; i++) {
        const bool left_out = *dgi_block_entry(self, b, i, i) == 0;
        for (int64_t j = 0; j <= i; j++)
            *dgi_block_entry(self, b, i, j) = left_out ? 0 : square[i * n + j];
    }
    return true;
}

/* The noise is scaled so that stiff and soft parts have a like share in it. */
static dge_status invert(dgi_smoother *self, double *noise) {
    const dgi_block_diagonal *const blocks = &self->blocks;
    for (int64_t i = 0; blocks->firsts == NULL && i < blocks->size; i++) {
        noise[i] *= sqrt(blocks->values[i]);
        blocks->values[i] = blocks->values[i] > 0 ? 1 / blocks->values[i] : 0;
    }
    SCRATCH(scratch, self->context);
    double *square = NULL;
    for (int64_t b = 0; blocks->firsts != NULL && b < blocks->count; b++) {
        const int64_t n = blocks->firsts[b + 1] - blocks->firsts[b];
        for (int64_t i = 0; i < n; i++)
            noise[blocks->firsts[b] + i] *= sqrt(*dgi_block_entry(blocks, b, i, i));
        GROW(&scratch, square, n * n);
        if (!invert_block(blocks, b, square))
            return FAIL(self->context, DGE_ERROR_NUMERIC, "the matrix is not positive definite");
    }
    return DGE_OK;
}

/* y += scale (the block) x */
static void add_block_product(const double *row, int64_t n, double scale, const double *x,
                              double *y) {
    for (int64_t i = 0; i < n; row += ++i) {
        const double own = scale * x[i];
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int64_t j = 0; j < i; j++) {
            sum += row[j] * x[j];
            y[j] += row[j] * own;
        }
        y[i] += scale * sum + row[i] * own;
    }
}

/* change = keep change + gain (the inverse blocks) residual, and then x += change. */
static void relax(const dgi_smoother *self, double keep, double gain, double *x) {
    const dgi_block_diagonal *const blocks = &self->blocks;
    const double *const residual = self->residual, *const inverse = blocks->values;
    double *const change = self->change;
    if (keep == 0)
        ZERO(change, blocks->size);
    if (blocks->firsts == NULL) {
#pragma omp parallel for simd num_threads(dgi_threads_for(self->context, blocks->size))
        for (int64_t i = 0; i < blocks->size; i++) {
            change[i] = keep * change[i] + gain * inverse[i] * residual[i];
            x[i] += change[i];
        }
        return;
    }
#pragma omp parallel for num_threads(dgi_threads_for(self->context, blocks->size))
    for (int64_t b = 0; b < blocks->count; b++) {
        const int64_t first = blocks->firsts[b], end = blocks->firsts[b + 1];
        for (int64_t i = first; i < end; i++)
            change[i] *= keep;
        add_block_product(inverse + blocks->offsets[b], end - first, gain, residual + first,
                          change + first);
        for (int64_t i = first; i < end; i++)
            x[i] += change[i];
    }
}

static double dot(const dgi_smoother *self, const double *x, const double *y) {
    const double own = dgi_dot(self->context, self->blocks.size, x, y);
    return self->distributed ? dgi_team_sum(self->context, own) : own;
}

/* The coefficients of conjugate gradients give Lanczos's tridiagonal matrix. */
static dge_status find_bound(dgi_smoother *self, double *image) {
    const int64_t size = self->blocks.size;
    SCRATCH(scratch, self->context);
    NEW(&scratch, double, direction, size);
    double diagonal[LANCZOS_STEPS] = {1}, beside[LANCZOS_STEPS] = {0};
    double previous = 1, step = 1;
    int count = 0;
    for (; count < LANCZOS_STEPS; count++) {
        relax(self, 0, 1, image);
        const double square = dot(self, self->change, self->residual);
        const double ratio = count > 0 ? square / previous : 0;
        if (!(square > (count > 0 ? 1e-16 * previous : 0)))
            break;
        dgi_add_scaled(self->context, size, ratio, direction, self->change);
        COPY(direction, self->change, size);
        ZERO(image, size);
        TRY(self->add_product(self->user, 1, self->change, image));
        const double carried = ratio / step;
        if (count > 0)
            beside[count - 1] = sqrt(ratio) / step;
        step = square / dot(self, direction, image);
        diagonal[count] = 1 / step + carried;
        dgi_add_scaled(self->context, size, -step, image, self->residual);
        previous = square;
    }
    TRY(dgi_team_status(self->context));
    double least = 0;
    TRY(dgi_tridiagonal_range(self->context, count > 0 ? count : 1, diagonal, beside, &least,
                              &self->bound));
    self->bound *= MARGIN;
    return DGE_OK;
}

dge_status dgi_smoother_prepare(dgi_pool *pool, dgi_smoother *self, double *noise) {
    ALLOCATE(pool, self->residual, self->blocks.size);
    ALLOCATE(pool, self->change, self->blocks.size);
    TRY(invert(self, noise));
    COPY(self->residual, noise, self->blocks.size);
    return find_bound(self, noise);
}

/* It leaves the last change out of the residual. */
static dge_status smooth(const dgi_smoother *self, double *x) {
    relax(self, 0, 4 / (3 * self->bound), x);
    for (int k = 1; k < self->steps; k++) {
        TRY(self->add_product(self->user, -1, self->change, self->residual));
        relax(self, (2 * k - 1.0) / (2 * k + 3), (8 * k + 4) / ((2 * k + 3) * self->bound), x);
    }
    return DGE_OK;
}

dge_status dgi_smooth_before(dgi_smoother *self, const double *b, double *x) {
    COPY(self->residual, b, self->blocks.size);
    ZERO(x, self->blocks.size);
    TRY(smooth(self, x));
    return self->add_product(self->user, -1, self->change, self->residual);
}

dge_status dgi_smooth_after(dgi_smoother *self, double *x) {
    dgi_add_scaled(self->context, self->blocks.size, 1, self->change, x);
    TRY(self->add_product(self->user, -1, self->change, self->residual));
    return smooth(self, x);
}
