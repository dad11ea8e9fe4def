/* The pointwise part of the spectral kernel: from reference gradients to weighted fluxes. Each
 * law's source defines FIELDS, includes this, and then defines apply_law(). */
#ifndef DGI_FLUXES_H
#define DGI_FLUXES_H

#include "kernels/law.h"
#include "kernels/simd/stress.h"

#ifndef FIELDS
#define FIELDS 1
#endif

/* The gradients at a point, [field][i][j] = d field_i / d x_j, all times one number that stays the
 * same from sweep to sweep. */
typedef struct point_data {
    const dgi_plane *plane;
    int index; /* in the plane */
    const vec *moduli;
    vec gradients[FIELDS][3][3];
} point_data;

/* Replaces the first gradient by `factor` times the stress. */
SPECIALISED void apply_law(int d, bool isotropic, vec factor, point_data *point);

/* The same by Hooke's law, plus the divergence of a second field as a pressure. */
SPECIALISED void apply_stress(int d, bool isotropic, vec factor, point_data *point) {
    vec pressure = point->gradients[FIELDS > 1][0][0];
    UNROLL
    for (int i = 1; i < d; i++)
        pressure += point->gradients[FIELDS > 1][i][i];
    apply_hooke(d, isotropic, point->moduli, factor, point->gradients[0]);
    UNROLL
    for (int i = 0; i < (FIELDS > 1) * d; i++)
        point->gradients[0][i][i] += factor * pressure;
}

SPECIALISED vec lanes_of(const dgi_plane *self, const dgi_lanes *table, int64_t index) {
    return load(table[index] + self->first_lane);
}

/* Among the points of the cell. */
SPECIALISED int64_t place_of(const point_data *point) {
    const int64_t n = point->plane->batch->line->nodes.count;
    return point->plane->index * n * n + point->index;
}

/* A sweep may lack the third field, whose gradient is then not set. */
SPECIALISED bool has_field(const point_data *point, int field) {
    return field < 2 || field < point->plane->field_count;
}

SPECIALISED vec *derivative(int d, const point_data *point, int field, int axis, int component) {
    return (vec *)point->plane->derivatives[field][axis] + point->index * d + component;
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

SPECIALISED void flux_in_box(int d, bool isotropic, const vec *inverse_widths, vec weight,
                             point_data *point) {
    UNROLL
    for (int field = 0; field < FIELDS; field++) {
        if (!has_field(point, field))
            break;
        UNROLL
        for (int k = 0; k < d * d; k++)
            point->gradients[field][k / d][k % d] =
                *derivative(d, point, field, k % d, k / d) * inverse_widths[k % d];
    }
    apply_law(d, isotropic, weight, point);
    UNROLL
    for (int k = 0; k < d * d; k++)
        *derivative(d, point, 0, k % d, k / d) =
            point->gradients[0][k / d][k % d] * inverse_widths[k % d];
}

SPECIALISED void flux_in_general(int d, bool isotropic, vec jacobian[3][3], real weight,
                                 point_data *point) {
    vec metric[3][3];
    const vec factor = weight / find_adjugate(d, jacobian, metric);
    UNROLL
    for (int field = 0; field < FIELDS; field++) {
        if (!has_field(point, field))
            break;
        UNROLL
        for (int k = 0; k < d * d; k++) {
            const int i = k / d, j = k % d;
            vec sum = *derivative(d, point, field, 0, i) * metric[0][j];
            UNROLL
            for (int a = 1; a < d; a++)
                sum += *derivative(d, point, field, a, i) * metric[a][j];
            point->gradients[field][i][j] = sum;
        }
    }
    apply_law(d, isotropic, factor, point);
    UNROLL
    for (int k = 0; k < d * d; k++) {
        const int i = k / d, a = k % d;
        vec flux = point->gradients[0][i][0] * metric[a][0];
        UNROLL
        for (int j = 1; j < d; j++)
            flux += point->gradients[0][i][j] * metric[a][j];
        *derivative(d, point, 0, a, i) = flux;
    }
}

/* Along a line in xi_0, the Jacobian of a multilinear map is start + xi_0 slope. */
SPECIALISED void find_jacobian_line(int d, const dgi_plane *self, real y, real z, vec start[3][3],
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

SPECIALISED void find_fluxes(int d, dgi_geometry kind, bool isotropic, const dgi_plane *given) {
    const dgi_plane self = *given;
    const dgi_lanes *const geometry = self.batch->geometry;
    const dgi_spectral_line *const line = self.batch->line;
    const int n = line->nodes.count;
    const real scale = (real)self.sweep->scale;
    const dgi_lanes *const moduli = self.batch->material;
    const int64_t count = dgi_moduli_count(d, isotropic);
    const bool graded = self.batch->graded;
    vec material[DGI_MAX_MODULI], box[4], start[3][3], slope[3][3];
    for (int k = 0; k < count; k++)
        material[k] = lanes_of(&self, moduli, k);
    UNROLL
    for (int k = 0; k <= d; k++)
        box[k] = lanes_of(&self, geometry, k);

    for (int j = 0; j < n; j++) {
        const real line_weight =
            scale * line->weights[j] * (d == 3 ? line->weights[self.index] : 1);
        if (kind == DGI_MULTILINEAR)
            find_jacobian_line(d, &self, line->points[j], line->points[self.index], start, slope);
        for (int i = 0; i < n; i++) {
            point_data point;
            point.plane = &self;
            point.index = j * n + i;
            point.moduli = material;
            for (int k = 0; k < count && graded; k++)
                material[k] =
                    lanes_of(&self, moduli, (self.index * n * n + point.index) * count + k);
            if (kind == DGI_ALIGNED) {
                flux_in_box(d, isotropic, box, line_weight * box[d] * line->weights[i], &point);
                continue;
            }
            vec jacobian[3][3];
            UNROLL
            for (int k = 0; k < d * d; k++) {
                const int row = k / d, axis = k % d;
                jacobian[row][axis] =
                    kind == DGI_CURVED
                        ? lanes_of(&self, geometry, (self.index * n * n + point.index) * d * d + k)
                    : axis == 0 ? start[row][0]
                                : start[row][axis] + line->points[i] * slope[row][axis];
            }
            flux_in_general(d, isotropic, jacobian, line_weight * line->weights[i], &point);
        }
    }
}

SPECIALISED void find_fluxes_by_geometry(int d, bool isotropic, const dgi_plane *self) {
    if (self->batch->geometry_kind == DGI_ALIGNED)
        find_fluxes(d, DGI_ALIGNED, isotropic, self);
    else if (self->batch->geometry_kind == DGI_MULTILINEAR)
        find_fluxes(d, DGI_MULTILINEAR, isotropic, self);
    else
        find_fluxes(d, DGI_CURVED, isotropic, self);
}

/* One copy serves all degrees. */
SPECIALISED void derivatives_to_fluxes(const dgi_plane *self) {
    SPECIALISE_BY_MATERIAL(self->batch, find_fluxes_by_geometry, self);
}

#endif
