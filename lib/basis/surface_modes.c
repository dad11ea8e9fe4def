/* By the divergence theorem, a monomial of degree k has the same integral over a polyhedron as
 * x.n / (k + 3) times itself has over the surface. So the recurrence of modes.h can run on the
 * coefficients of monomials, at the price of some digits. */
#include <string.h>

#include "basis/mode_order.h"
#include "linalg/dense.h"

enum { TOP = DGI_MAX_SURFACE_DEGREE, MAX_SIZE = (TOP + 1) * (TOP + 2) * (TOP + 3) / 6, CHUNK = 64 };

/* The most that the terms of a mode's norm may exceed it, and so magnify its round-off. */
static const double MAX_CANCELLATION = 4000;

typedef struct monomials {
    int size;
    dgi_mode_origin origins[MAX_SIZE];
    int powers[MAX_SIZE][3];
    double gram[MAX_SIZE * MAX_SIZE];
    double magnitudes[MAX_SIZE]; /* its diagonal, if no part of the surface counted as negative */
} monomials;

static void list_monomials(int degree, monomials *self) {
    self->size = dgi_mode_count(3, degree);
    self->origins[0] = DGI_CONSTANT_MODE;
    for (int k = 1; k < self->size; k++) {
        const dgi_mode_origin from = self->origins[k] = dgi_next_origin(3, self->origins[k - 1]);
        COPY(self->powers[k], self->powers[from.parent], 3);
        self->powers[k][from.axis]++;
    }
}

static void add_chunk(const dgi_modes *modes, const dgi_measure *surface,
                      const double (*normals)[3], int64_t first, monomials *self) {
    double own[3][CHUNK] = {{0}}, values[MAX_SIZE][CHUNK] = {{0}},
           weighted[MAX_SIZE][CHUNK] = {{0}};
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
    dgi_multiply('N', 'T', self->size, self->size, CHUNK, 1, &weighted[0][0], &values[0][0], 1,
                 self->gram);
}

/* Sets mode k to its coordinate times its parent. */
static void raise_parent(const monomials *self, int k, double (*modes)[MAX_SIZE]) {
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

/* As in modes.c, with two passes. */
static void orthonormalise(const monomials *self, int k, double (*modes)[MAX_SIZE], double *row) {
    const int size = self->size;
    double product[MAX_SIZE], projections[MAX_SIZE];
    ZERO(row, k);
    for (int pass = 0; pass < 3; pass++) {
        dgi_dot_rows(size, modes[k], size, self->gram, product);
        for (int j = 0; j <= k; j++)
            dgi_dot_rows(size, product, 1, modes[j], &projections[j]);
        for (int j = 0; j < k && pass < 2; j++) {
            row[j] += projections[j];
            for (int a = 0; a <= j; a++)
                modes[k][a] -= projections[j] * modes[j][a];
        }
    }
    row[k] = 1 / sqrt(projections[k]);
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
            self.gram[a * self.size + b] /= self.origins[a].degree + self.origins[b].degree + 3;
    self.magnitudes[0] = self.gram[0];
    modes->constant = 1 / sqrt(self.gram[0]);
    modes->recurrence = recurrence;
    double coefficients[MAX_SIZE][MAX_SIZE] = {{modes->constant}};
    for (int k = 1; k < self.size; k++) {
        raise_parent(&self, k, coefficients);
        orthonormalise(&self, k, coefficients, recurrence + dgi_recurrence_size(k));
        double terms = 0;
        for (int a = 0; a <= k; a++)
            terms += fabs(coefficients[k][a]) * sqrt(self.magnitudes[a]);
        if (!(terms * terms < MAX_CANCELLATION))
            return false;
    }
    return true;
}
