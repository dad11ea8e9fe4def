/* The pointwise part of the spectral kernel: from reference gradients to weighted fluxes. Each
 * law's source defines FIELDS, includes this, and then defines apply_law(). */
#ifndef DGI_FLUXES_H
#define DGI_FLUXES_H

#include "kernels/law.h"
#include "kernels/simd/stress.h"

#ifndef FIELDS
#define FIELDS 1
#endif

/* A linear law without a state does not mind if all gradients at a point are multiplied by one
 * number. A state is saved, and so must not depend on the other cells of its batch. */
#ifndef HAS_STATE
#define HAS_STATE false
#endif

/* The gradients at a point are [field][i][j] = d field_i / d x_j. */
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

/* metric[a][j] = d xi_a / d x_j, where that is not zero. Returns the factor of the stress, which
 * for skewed cells also makes up for a metric that is left as the adjugate. */
SPECIALISED vec find_metric(int d, dgi_geometry kind, const vec *box, vec jacobian[3][3],
                            vec weight, vec metric[3][3]) {
    if (kind == DGI_SKEWED) {
        const vec volume = find_adjugate(d, jacobian, metric);
        if (!HAS_STATE)
            return weight / volume;
        const vec inverse = 1 / volume;
        UNROLL
        for (int k = 0; k < d * d; k++)
            metric[k / d][k % d] *= inverse;
        return weight * volume;
    }
    UNROLL
    for (int a = 0; a < dgi_box_axes(d, kind); a++)
        metric[a][a] = box[a];
    if (kind == DGI_ALIGNED)
        return weight;
    const vec *const height = jacobian[d - 1];
    metric[d - 1][d - 1] = 1 / height[d - 1];
    UNROLL
    for (int j = 0; j < d - 1; j++)
        metric[d - 1][j] = -box[j] * height[j] * metric[d - 1][d - 1];
    return weight * height[d - 1];
}

/* The rows of the metric that belong to box axes have their diagonal entry alone. */
SPECIALISED void find_flux(int d, int box_axes, bool isotropic, vec metric[3][3], vec factor,
                           point_data *point) {
    UNROLL
    for (int field = 0; field < FIELDS; field++) {
        if (!has_field(point, field))
            break;
        UNROLL
        for (int k = 0; k < d * d; k++) {
            const int i = k / d, j = k % d;
            vec sum = *derivative(d, point, field, j, i) * metric[j][j];
            UNROLL
            for (int a = box_axes; a < d; a++)
                if (a != j)
                    sum += *derivative(d, point, field, a, i) * metric[a][j];
            point->gradients[field][i][j] = sum;
        }
    }
    apply_law(d, isotropic, factor, point);
    UNROLL
    for (int k = 0; k < d * d; k++) {
        const int i = k / d, a = k % d;
        vec flux = point->gradients[0][i][a] * metric[a][a];
        UNROLL
        for (int j = 0; j < d; j++)
            if (a >= box_axes && j != a)
                flux += point->gradients[0][i][j] * metric[a][j];
        *derivative(d, point, 0, a, i) = flux;
    }
}

/* One row of the Jacobian of a multilinear map, on a plane of points. Its entry for each axis is
 * start + xi_0 along_x + xi_1 along_y + xi_0 xi_1 twist, but constant along that axis itself. */
typedef struct jacobian_row {
    vec start[3], along_x[3], along_y[3], twist;
} jacobian_row;

SPECIALISED jacobian_row find_row(int d, const dgi_plane *self, const dgi_lanes *monomials) {
    const real z = self->batch->line->points[self->index];
    vec term[8] = {{0}};
    UNROLL
    for (int monomial = 1; monomial < 4 * d - 4; monomial++)
        term[monomial] = lanes_of(self, monomials, monomial - 1);
    UNROLL
    for (int monomial = 1; monomial < 4 * (d - 2); monomial++)
        term[monomial] += z * term[monomial + 4];
    return (jacobian_row){{term[1], term[2], term[4]},
                          {splat(0), term[3], term[5]},
                          {term[3], splat(0), term[6]},
                          term[7]};
}

SPECIALISED void evaluate_row(const jacobian_row *row, real x, real y, vec entries[3]) {
    entries[0] = row->start[0] + y * row->along_y[0];
    entries[1] = row->start[1] + x * row->along_x[1];
    entries[2] = row->start[2] + y * row->along_y[2] + x * (row->along_x[2] + y * row->twist);
}

SPECIALISED void find_fluxes(int d, dgi_geometry kind, bool isotropic, const dgi_plane *given) {
    const dgi_plane self = *given;
    const dgi_spectral_line *const line = self.batch->line;
    const int n = line->nodes.count, box_axes = dgi_box_axes(d, kind);
    const dgi_lanes *const moduli = self.batch->material;
    const dgi_lanes *const map = self.batch->geometry + box_axes + 1;
    const int64_t count = dgi_moduli_count(d, isotropic);
    const bool graded = self.batch->graded, curved = self.batch->curved;
    vec material[DGI_MAX_MODULI], box[4];
    jacobian_row rows[3];
    UNROLL
    for (int k = 0; k < count; k++)
        material[k] = lanes_of(&self, moduli, k);
    UNROLL
    for (int k = 0; k <= box_axes; k++)
        box[k] = lanes_of(&self, self.batch->geometry, k);
    UNROLL
    for (int row = box_axes; row < d; row++)
        rows[row] = find_row(d, &self, map + (row - box_axes) * (4 * d - 5));
    const vec plane_weight =
        box[box_axes] * ((real)self.sweep->scale * (d == 3 ? line->weights[self.index] : 1));

    for (int j = 0; j < n; j++) {
        const vec line_weight = plane_weight * line->weights[j];
        const real y = line->points[j];
        for (int i = 0; i < n; i++) {
            point_data point;
            point.plane = &self;
            point.index = j * n + i;
            point.moduli = material;
            const int64_t place = self.index * n * n + point.index;
            for (int k = 0; k < count && graded; k++)
                material[k] = lanes_of(&self, moduli, place * count + k);
            vec jacobian[3][3], metric[3][3];
            UNROLL
            for (int row = box_axes; row < d; row++)
                evaluate_row(&rows[row], line->points[i], y, jacobian[row]);
            if (curved) {
                UNROLL
                for (int k = 0; k < (d - box_axes) * d; k++)
                    jacobian[box_axes + k / d][k % d] =
                        lanes_of(&self, map, place * (d - box_axes) * d + k);
            }
            const vec factor =
                find_metric(d, kind, box, jacobian, line_weight * line->weights[i], metric);
            find_flux(d, box_axes, isotropic, metric, factor, &point);
        }
    }
}

SPECIALISED void find_fluxes_by_geometry(int d, bool isotropic, const dgi_plane *self) {
    if (self->batch->geometry_kind == DGI_ALIGNED)
        find_fluxes(d, DGI_ALIGNED, isotropic, self);
    else if (self->batch->geometry_kind == DGI_UPRIGHT)
        find_fluxes(d, DGI_UPRIGHT, isotropic, self);
    else
        find_fluxes(d, DGI_SKEWED, isotropic, self);
}

/* One copy serves all degrees. */
SPECIALISED void derivatives_to_fluxes(const dgi_plane *self) {
    SPECIALISE_BY_MATERIAL(self->batch, find_fluxes_by_geometry, self);
}

#endif
