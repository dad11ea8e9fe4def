/* The pointwise part of the spectral face kernel. */
#ifndef DGI_EXCHANGE_H
#define DGI_EXCHANGE_H

#include "kernels/simd/fetch.h"
#include "kernels/simd/stress.h"
#include "kernels/spectral_faces.h"

/* As many faces of a batch as a vector holds. */
typedef struct faces {
    const dgi_face_batch *batch;
    int first_lane;
    const dgi_sweep *sweep;
    fetcher fetch;
    vec materials[2][DGI_MAX_MODULI];
    vec *derivatives[3]; /* of the side in hand, by axis of its frame, each [node][component] */
} faces;

SPECIALISED int64_t trace_size(int d) {
    return d + dgi_voigt_size(d);
}

SPECIALISED int64_t side_size(int d, int64_t n) {
    return d == 3 ? n * n : n;
}

SPECIALISED void load_lanes(const faces *self, const dgi_lanes *table, int count, vec *values) {
    UNROLL
    for (int k = 0; k < count; k++)
        values[k] = load(table[k] + self->first_lane);
}

SPECIALISED vec sum_products(int d, const vec *a, const vec *b) {
    return d == 2 ? a[0] * b[0] + a[1] * b[1] : a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* One component of a symmetric tensor, held as a Voigt vector, times a vector. */
SPECIALISED vec apply_tensor(int d, const vec *tensor, int i, const vec *vector) {
    const vec row[3] = {tensor[dgi_voigt_index(d, i, 0)], tensor[dgi_voigt_index(d, i, 1)],
                        tensor[dgi_voigt_index(d, i, d - 1)]};
    return sum_products(d, row, vector);
}

/* In a graded batch: replaces the strain in the traces at a side's nodes by its stress. */
SPECIALISED void apply_nodal_moduli(int d, bool isotropic, const faces *self, int side,
                                    vec *traces) {
    const dgi_face_side *const cell = &self->batch->sides[side];
    const int count = dgi_moduli_count(d, isotropic);
    for (int64_t node = 0; node < side_size(d, cell->line->nodes.count); node++) {
        vec material[DGI_MAX_MODULI], strain[DGI_MAX_VOIGT];
        vec *const tensor = traces + node * trace_size(d) + d;
        load_lanes(self, cell->material + (1 + node) * count, count, material);
        COPY(strain, tensor, dgi_voigt_size(d));
        stress_of_strain(d, isotropic, material, strain, tensor);
    }
}

/* Completes the traces at a side's nodes with the stress, or if `graded` with the strain. */
SPECIALISED void find_stresses(int d, bool isotropic, bool graded, const faces *given, int side,
                               vec *restrict traces) {
    const faces *restrict const self = given;
    const dgi_face_side *const cell = &self->batch->sides[side];
    const int64_t count = side_size(d, cell->line->nodes.count);
    const int64_t step = self->batch->affine ? 0 : d * d;
    for (int64_t node = 0; node < count; node++) {
        vec metric[9], gradient[3][3];
        load_lanes(self, cell->metric + node * step, d * d, metric);
        UNROLL
        for (int k = 0; k < d * d; k++) {
            const int i = k / d, j = k % d;
            gradient[i][j] = self->derivatives[0][node * d + i] * metric[j];
            UNROLL
            for (int a = 1; a < d; a++)
                gradient[i][j] += self->derivatives[a][node * d + i] * metric[a * d + j];
        }
        vec *const tensor = traces + node * trace_size(d) + d;
        if (graded)
            find_strain(d, gradient, tensor);
        else
            find_stress(d, isotropic, self->materials[side], gradient, tensor);
    }
}

/* From what multiplies the test function's gradient to what multiplies its derivatives. */
SPECIALISED void pull_back(int d, const faces *given, int side, const vec *restrict traces) {
    const faces *restrict const self = given;
    const dgi_face_side *const cell = &self->batch->sides[side];
    const int64_t count = side_size(d, cell->line->nodes.count);
    const int64_t step = self->batch->affine ? 0 : d * d;
    for (int64_t node = 0; node < count; node++) {
        vec metric[9];
        load_lanes(self, cell->metric + node * step, d * d, metric);
        UNROLL
        for (int k = 0; k < d * d; k++)
            self->derivatives[k / d][node * d + k % d] =
                apply_tensor(d, traces + node * trace_size(d) + d, k % d, metric + k - k % d);
    }
}

/* Replaces the two traces at a point by what multiplies the test function and its gradient. The
 * stress of the tensor [u] n serves both the penalty and the term in theta. If `graded`, the latter
 * is left as a strain, for the moduli of the nodes. */
SPECIALISED void exchange_at_point(int d, bool isotropic, bool graded, const faces *self,
                                   const vec *flux, const vec *normal, vec weight,
                                   vec *restrict first, vec *restrict second) {
    vec jump[3], dyad[3][3], strain[DGI_MAX_VOIGT], total[DGI_MAX_VOIGT];
    UNROLL
    for (int i = 0; i < d; i++)
        jump[i] = flux[DGI_FLUX_JUMPS + i] * (first[i] - second[i]);
    UNROLL
    for (int k = 0; k < d * d; k++)
        dyad[k / d][k % d] = jump[k / d] * normal[k % d];
    find_strain(d, dyad, strain);
    UNROLL
    for (int side = 0; side < 2; side++) {
        vec *const stress = (side == 0 ? first : second) + d, of_jump[DGI_MAX_VOIGT];
        stress_of_strain(d, isotropic, self->materials[side], strain, of_jump);
        const vec share = flux[DGI_FLUX_SHARE + side];
        UNROLL
        for (int a = 0; a < dgi_voigt_size(d); a++) {
            const vec own = flux[DGI_FLUX_STIFFNESS + side] * of_jump[a];
            total[a] = (side == 0 ? own : total[a] + own) - share * stress[a];
            stress[a] = weight * flux[DGI_FLUX_THETA] * share * (graded ? strain[a] : of_jump[a]);
        }
    }
    const vec opening = flux[DGI_FLUX_NORMAL] * sum_products(d, jump, normal);
    UNROLL
    for (int i = 0; i < d; i++) {
        first[i] = weight * flux[DGI_FLUX_JUMPS + i] *
                   (apply_tensor(d, total, i, normal) + flux[DGI_FLUX_IDENTITY] * jump[i] +
                    opening * normal[i]);
        second[i] = -first[i];
    }
}

SPECIALISED void exchange_along_row(int d, bool isotropic, bool graded, const faces *self,
                                    int64_t row, vec *first, vec *second) {
    const dgi_face_batch *const batch = self->batch;
    const real *const weights = batch->sides[0].line->weights;
    const bool on_nodes = batch->pattern == DGI_ON_NODES;
    const int64_t columns = batch->columns, step = dgi_is_uniform(batch) ? 0 : d + 1;
    const real scale = (real)self->sweep->scale * (on_nodes && d == 3 ? weights[row] : 1);
    vec flux[DGI_FLUX_SIZE], point[4];
    load_lanes(self, batch->flux, DGI_FLUX_SIZE, flux);
    for (int64_t column = 0; column < columns; column++) {
        load_lanes(self, batch->points + (row * columns + column) * step, d + 1, point);
        exchange_at_point(d, isotropic, graded, self, flux, point,
                          point[d] * (on_nodes ? scale * weights[column] : scale),
                          first + column * trace_size(d), second + column * trace_size(d));
    }
}

/* One copy of each serves all degrees. */
SHARED void weigh_strains(const faces *self, int side, vec *traces) {
    SPECIALISE_BY_MATERIAL(self->batch, apply_nodal_moduli, self, side, traces);
}

SHARED void add_stresses(const faces *self, int side, vec *traces) {
    if (!self->batch->graded) {
        SPECIALISE_BY_MATERIAL(self->batch, find_stresses, false, self, side, traces);
        return;
    }
    SPECIALISE_BY_MATERIAL(self->batch, find_stresses, true, self, side, traces);
    weigh_strains(self, side, traces);
}

SHARED void exchange(const faces *self, int64_t row, vec *first, vec *second) {
    if (self->batch->graded)
        SPECIALISE_BY_MATERIAL(self->batch, exchange_along_row, true, self, row, first, second);
    else
        SPECIALISE_BY_MATERIAL(self->batch, exchange_along_row, false, self, row, first, second);
}

SHARED void find_test_derivatives(const faces *self, int side, vec *traces) {
    if (self->batch->graded)
        weigh_strains(self, side, traces);
    if (self->batch->dimension == 2)
        pull_back(2, self, side, traces);
    else
        pull_back(3, self, side, traces);
}

#endif
