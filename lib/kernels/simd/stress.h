/* The pointwise part of the spectral kernel: from reference gradients to weighted fluxes. */
#ifndef DGI_STRESS_H
#define DGI_STRESS_H

#include "kernels/simd/hooke.h"

/* A plane of points: all of a quadrilateral, or one layer of a hexahedron. */
typedef struct slab {
    const dgi_spectral_batch *batch;
    int first_lane, layer;
    double scale;
    vec *derivatives[3]; /* by reference axis, each [point][component] */
} slab;

SPECIALISED vec lanes_of(const slab *self, const dgi_lanes *table, int index) {
    return load(table[index] + self->first_lane);
}

/* Turns gradient[i][j] = d u_i / d x_j into the stress. */
SPECIALISED void apply_hooke(int d, bool isotropic, const vec *material, vec gradient[3][3]) {
    vec stress[DGI_MAX_VOIGT];
    find_stress(d, isotropic, material, gradient, stress);
    UNROLL
    for (int k = 0; k < d * d; k++)
        gradient[k / d][k % d] = stress[dgi_voigt_index(d, k / d, k % d)];
}

/* metric[a][j] = det(J) d xi_a / d x_j. Returns det(J). */
SPECIALISED vec find_adjugate(int d, vec jacobian[3][3], vec metric[3][3]) {
    if (d == 2) {
        metric[0][0] = jacobian[1][1];
        metric[0][1] = -jacobian[0][1];
        metric[1][0] = -jacobian[1][0];
        metric[1][1] = jacobian[0][0];
        return jacobian[0][0] * jacobian[1][1] - jacobian[0][1] * jacobian[1][0];
    }
    UNROLL
    for (int k = 0; k < 9; k++) {
        const int a = k / 3, j = k % 3, b = (a + 1) % 3, c = (a + 2) % 3;
        metric[a][j] = jacobian[(j + 1) % 3][b] * jacobian[(j + 2) % 3][c] -
                       jacobian[(j + 2) % 3][b] * jacobian[(j + 1) % 3][c];
    }
    return metric[0][0] * jacobian[0][0] + metric[0][1] * jacobian[1][0] +
           metric[0][2] * jacobian[2][0];
}

SPECIALISED void flux_in_box(int d, bool isotropic, const vec *material, const vec *inverse_widths,
                             vec weight, vec *const derivatives[3], int point) {
    vec tensor[3][3];
    UNROLL
    for (int k = 0; k < d * d; k++)
        tensor[k / d][k % d] = derivatives[k % d][point * d + k / d] * inverse_widths[k % d];
    apply_hooke(d, isotropic, material, tensor);
    UNROLL
    for (int k = 0; k < d * d; k++)
        derivatives[k % d][point * d + k / d] =
            tensor[k / d][k % d] * (weight * inverse_widths[k % d]);
}

SPECIALISED void flux_in_general(int d, bool isotropic, const vec *material, vec jacobian[3][3],
                                 double weight, vec *const derivatives[3], int point) {
    vec metric[3][3], tensor[3][3];
    const vec factor = weight / find_adjugate(d, jacobian, metric);
    UNROLL
    for (int k = 0; k < d * d; k++) {
        const int i = k / d, j = k % d;
        tensor[i][j] = derivatives[0][point * d + i] * metric[0][j];
        UNROLL
        for (int a = 1; a < d; a++)
            tensor[i][j] += derivatives[a][point * d + i] * metric[a][j];
    }
    const vec scaled[2] = {factor * material[0], factor * material[1]};
    apply_hooke(d, isotropic, isotropic ? scaled : material, tensor);
    UNROLL
    for (int k = 0; k < d * d; k++) {
        const int i = k / d, a = k % d;
        vec flux = tensor[i][0] * metric[a][0];
        UNROLL
        for (int j = 1; j < d; j++)
            flux += tensor[i][j] * metric[a][j];
        derivatives[a][point * d + i] = isotropic ? flux : factor * flux;
    }
}

/* Along a line in xi_0, the Jacobian of a multilinear map is start + xi_0 slope. */
SPECIALISED void find_jacobian_line(int d, const slab *self, double y, double z, vec start[3][3],
                                    vec slope[3][3]) {
    UNROLL
    for (int i = 0; i < d; i++) {
        vec term[8] = {{0}};
        UNROLL
        for (int monomial = 1; monomial < 4 * d - 4; monomial++)
            term[monomial] = lanes_of(self, self->batch->geometry, (monomial - 1) * d + i);
        slope[i][1] = d == 2 ? term[3] : term[3] + z * term[7];
        start[i][0] = (d == 2 ? term[1] : term[1] + z * term[5]) + y * slope[i][1];
        start[i][1] = d == 2 ? term[2] : term[2] + z * term[6];
        start[i][2] = term[4] + y * term[6];
        slope[i][2] = term[5] + y * term[7];
    }
}

SPECIALISED void find_fluxes(int d, dgi_geometry kind, bool isotropic, const slab *given) {
    const slab self = *given;
    const dgi_lanes *const geometry = self.batch->geometry;
    const dgi_line_rule *const nodes = &self.batch->line->nodes;
    const int n = nodes->count;
    vec material[DGI_MAX_MODULI], box[4], start[3][3], slope[3][3];
    for (int k = 0; k < dgi_moduli_count(d, isotropic); k++)
        material[k] = lanes_of(&self, self.batch->material, k);
    UNROLL
    for (int k = 0; k <= d; k++)
        box[k] = lanes_of(&self, geometry, k);

    for (int j = 0; j < n; j++) {
        const double line_weight =
            self.scale * nodes->weights[j] * (d == 3 ? nodes->weights[self.layer] : 1);
        if (kind == DGI_MULTILINEAR)
            find_jacobian_line(d, &self, nodes->points[j], nodes->points[self.layer], start, slope);
        for (int i = 0; i < n; i++) {
            const int point = j * n + i;
            if (kind == DGI_ALIGNED) {
                flux_in_box(d, isotropic, material, box, line_weight * box[d] * nodes->weights[i],
                            self.derivatives, point);
                continue;
            }
            vec jacobian[3][3];
            UNROLL
            for (int k = 0; k < d * d; k++) {
                const int row = k / d, axis = k % d;
                jacobian[row][axis] =
                    kind == DGI_CURVED
                        ? lanes_of(&self, geometry, (self.layer * n * n + point) * d * d + k)
                    : axis == 0 ? start[row][0]
                                : start[row][axis] + nodes->points[i] * slope[row][axis];
            }
            flux_in_general(d, isotropic, material, jacobian, line_weight * nodes->weights[i],
                            self.derivatives, point);
        }
    }
}

SPECIALISED void find_fluxes_by_geometry(int d, bool isotropic, const slab *self) {
    if (self->batch->geometry_kind == DGI_ALIGNED)
        find_fluxes(d, DGI_ALIGNED, isotropic, self);
    else if (self->batch->geometry_kind == DGI_MULTILINEAR)
        find_fluxes(d, DGI_MULTILINEAR, isotropic, self);
    else
        find_fluxes(d, DGI_CURVED, isotropic, self);
}

/* In place. One copy serves all degrees. */
SHARED void derivatives_to_fluxes(const slab *self) {
    SPECIALISE_BY_MATERIAL(self->batch, find_fluxes_by_geometry, self);
}

#endif
