/* By the divergence theorem, a monomial of degree k has the same integral over a polyhedron as
 * x.n / (k + 3) times itself has over the surface. So the recurrence of modes.h can run on the
 * coefficients of monomials, at the price of some digits. Long doubles win most of them back. */
#include <string.h>

#include "basis/mode_order.h"
#include "linalg/dense.h"

enum { TOP = DGI_MAX_SURFACE_DEGREE, MAX_SIZE = (TOP + 1) * (TOP + 2) * (TOP + 3) / 6, CHUNK = 64 };
enum { MAX_MOMENTS = (2 * TOP + 1) * (2 * TOP + 2) * (2 * TOP + 3) / 6 };

/* The most that the terms of a mode's norm may exceed it, and so magnify the round-off of one
 * chunk. That of many chunks averages out. */
static const double MAX_CANCELLATION = 4000;

typedef struct monomials {
    int size;
    dgi_mode_origin origins[MAX_SIZE];
    int powers[MAX_SIZE][3];
    long double gram[MAX_SIZE][MAX_SIZE];
    double magnitudes[MAX_SIZE]; /* its diagonal, if no part of the surface counted as negative */

    /* The distinct entries of the Gram matrix, and which of them has each triple of powers. */
    int moment_count, places[2 * TOP + 1][2 * TOP + 1][2 * TOP + 1]; /* from 1 */
    struct {
        int entry;
        long double sum;
    } moments[MAX_MOMENTS];
} monomials;

static int *place_of_product(monomials *self, int a, int b) {
    const int *const p = self->powers[a], *const q = self->powers[b];
    return &self->places[p[0] + q[0]][p[1] + q[1]][p[2] + q[2]];
}

static void list_monomials(int degree, monomials *self) {
    self->size = dgi_mode_count(3, degree);
    self->origins[0] = DGI_CONSTANT_MODE;
    for (int k = 1; k < self->size; k++) {
        const dgi_mode_origin from = self->origins[k] = dgi_next_origin(3, self->origins[k - 1]);
        COPY(self->powers[k], self->powers[from.parent], 3);
        self->powers[k][from.axis]++;
    }
    for (int entry = 0; entry < self->size * self->size; entry++) {
        int *const place = place_of_product(self, entry / self->size, entry % self->size);
        if (*place == 0) {
            self->moments[self->moment_count].entry = entry;
            *place = ++self->moment_count;
        }
    }
}

static void add_chunk(const dgi_modes *modes, const dgi_measure *surface,
                      const double (*normals)[3], int64_t first, monomials *self) {
    double own[3][CHUNK] = {{0}}, values[MAX_SIZE][CHUNK], weighted[MAX_SIZE][CHUNK];
    ZERO(values[0], CHUNK);
    ZERO(weighted[0], CHUNK);
    for (int64_t q = 0; q < CHUNK && first + q < surface->count; q++) {
        double arm[3];
        dgi_subtract3(surface->x + (first + q) * surface->stride, modes->centre, arm);
        for (int i = 0; i < 3; i++)
            own[i][q] = dgi_dot3(modes->axes.at[i], arm);
        values[0][q] = 1;
        weighted[0][q] = surface->weights[first + q] * dgi_dot3(arm, normals[first + q]);
    }
    for (int k = 1; k < self->size; k++) {
        const dgi_mode_origin from = self->origins[k];
        double magnitude = 0;
#pragma omp simd reduction(+ : magnitude)
        for (int q = 0; q < CHUNK; q++) {
            values[k][q] = own[from.axis][q] * values[from.parent][q];
            weighted[k][q] = weighted[0][q] * values[k][q];
            magnitude += fabs(weighted[k][q] * values[k][q]);
        }
        self->magnitudes[k] += magnitude / (2 * from.degree + 3);
    }
    double gram[MAX_SIZE * MAX_SIZE];
    dgi_multiply('N', 'T', self->size, self->size, CHUNK, 1, &weighted[0][0], &values[0][0], 0,
                 gram);
    for (int k = 0; k < self->moment_count; k++)
        self->moments[k].sum += gram[self->moments[k].entry];
}

/* Sets mode k to its coordinate times its parent. */
static void raise_parent(const monomials *self, int k, long double (*modes)[MAX_SIZE]) {
    const dgi_mode_origin from = self->origins[k];
    for (int a = 0; a <= from.parent; a++) {
        int raised[3], b = a;
        COPY(raised, self->powers[a], 3);
        raised[from.axis]++;
        while (memcmp(raised, self->powers[b], sizeof raised) != 0)
            b++;
        modes[k][b] = modes[from.parent][a];
    }
}

static long double dot(int count, const long double *x, const long double *y) {
    long double sum = 0;
    for (int a = 0; a < count; a++)
        sum += x[a] * y[a];
    return sum;
}

/* As in modes.c, with two passes. */
static void orthonormalise(const monomials *self, int k, long double (*modes)[MAX_SIZE],
                           double *row) {
    long double product[MAX_SIZE], square = 0;
    ZERO(row, k);
    for (int pass = 0; pass < 3; pass++) {
        for (int a = 0; a <= k; a++)
            product[a] = dot(k + 1, modes[k], self->gram[a]);
        square = dot(k + 1, product, modes[k]);
        for (int j = 0; j < k && pass < 2; j++) {
            const long double projection = dot(j + 1, product, modes[j]);
            row[j] += (double)projection;
            for (int a = 0; a <= j; a++)
                modes[k][a] -= projection * modes[j][a];
        }
    }
    row[k] = 1 / sqrt((double)square);
    for (int a = 0; a <= k; a++)
        modes[k][a] *= row[k];
}

bool dgi_modes_build_from_surface(const dgi_measure *surface, const double (*normals)[3],
                                  double *recurrence, dgi_modes *modes) {
    if (!dgi_modes_fit_axes(surface, modes))
        return false;
    monomials self = {0};
    list_monomials(modes->degree, &self);
    for (int64_t first = 0; first < surface->count; first += CHUNK)
        add_chunk(modes, surface, normals, first, &self);
    for (int a = 0; a < self.size; a++)
        for (int b = 0; b < self.size; b++)
            self.gram[a][b] = self.moments[*place_of_product(&self, a, b) - 1].sum /
                              (self.origins[a].degree + self.origins[b].degree + 3);
    self.magnitudes[0] = (double)self.gram[0][0];
    modes->constant = 1 / sqrt(self.magnitudes[0]);
    modes->recurrence = recurrence;
    const double most = MAX_CANCELLATION * sqrt(ceil((double)surface->count / CHUNK));
    long double coefficients[MAX_SIZE][MAX_SIZE] = {{modes->constant}};
    for (int k = 1; k < self.size; k++) {
        raise_parent(&self, k, coefficients);
        orthonormalise(&self, k, coefficients, recurrence + dgi_recurrence_size(k));
        double terms = 0;
        for (int a = 0; a <= k; a++)
            terms += fabs((double)coefficients[k][a]) * sqrt(self.magnitudes[a]);
        if (!(terms * terms < most))
            return false;
    }
    return true;
}
