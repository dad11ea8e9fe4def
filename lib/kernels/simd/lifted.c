/* The kernel of kernels/lifted.h. A vector holds the components of one derivative or traction. */
#include "kernels/lifted.h"
#include "kernels/simd/lanes.h"

typedef double quad
    __attribute__((vector_size(sizeof(dgi_quad)), aligned(sizeof(double)), may_alias));

/* For each axis and column: the mixture that is strained, and that axis's part of the one that
 * presses. */
SPECIALISED void gather(int d, const dgi_stretched_cell *cell, const dgi_sweep *sweep, double of_u,
                        const double mixing[DGI_MAX_RANK][DGI_MIXING_NUMBERS], quad *inputs) {
    const dgi_lifted_cell *const lifted = &cell->lifted;
    const dgi_memory_fields *const memory = sweep->memory;
    for (int column = 0; column < lifted->column_count; column++) {
        quad strained = {0};
        double compressed[3] = {0};
        for (int c = 0; c < d; c++) {
            if (((unsigned)lifted->components[column] >> (unsigned)c & 1U) == 0)
                continue;
            const int64_t i = lifted->nodes[column] * d + c;
            double value = of_u * sweep->u[i];
            for (int r = 0; memory != NULL && r < memory->rank; r++) {
                const double field = memory->shares[r] * sweep->u[i] + memory->fields[r][i];
                value -= mixing[r][DGI_FRACTION] * field;
                compressed[c] += mixing[r][DGI_PRESSURE] * field;
            }
            strained[c] = value;
        }
        for (int axis = 0; axis < d; axis++) {
            strained[3] = compressed[axis];
            inputs[column * d + axis] = strained;
        }
    }
}

SPECIALISED const double *sample_at(const dgi_stretched_cell *cell, int64_t point) {
    return cell->samples + point * cell->sample_size;
}

SPECIALISED void find_graded_tractions(int d, bool isotropic, const double *moduli,
                                       const quad *derivatives, quad *tractions) {
    double strain[DGI_MAX_VOIGT] = {0}, stress[DGI_MAX_VOIGT] = {0}, pressure = 0;
    UNROLL
    for (int k = 0; k < d * d; k++)
        strain[dgi_voigt_index(d, k / d, k % d)] += derivatives[k / d][k % d];
    UNROLL
    for (int l = 0; l < d; l++)
        pressure += derivatives[l][3] + (isotropic ? moduli[0] * strain[l] : 0);
    UNROLL
    for (int a = 0; a < dgi_voigt_size(d); a++) {
        stress[a] =
            (a < d ? pressure : 0) + (isotropic ? (1 + (a < d)) * moduli[1] * strain[a] : 0);
        for (int b = 0; b < dgi_voigt_size(d) && !isotropic; b++)
            stress[a] += moduli[a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a] * strain[b];
    }
    UNROLL
    for (int j = 0; j < d; j++)
        tractions[j] = (quad){stress[dgi_voigt_index(d, 0, j)], stress[dgi_voigt_index(d, 1, j)],
                              d == 3 ? stress[dgi_voigt_index(3, 2, j)] : 0, 0};
}

SPECIALISED void find_tractions(int d, const dgi_stretched_cell *cell, int64_t point,
                                const quad *derivatives, quad *tractions) {
    if (cell->samples != NULL) {
        find_graded_tractions(d, cell->isotropic, sample_at(cell, point) + DGI_ALL_MIXING_NUMBERS,
                              derivatives, tractions);
        return;
    }
    UNROLL
    for (int j = 0; j < d; j++) {
        tractions[j] = (quad){0};
        UNROLL
        for (int l = 0; l < d; l++) {
            const quad *const moduli = (const quad *)cell->tractions[j][l];
            tractions[j] += moduli[3] * derivatives[l][3];
            UNROLL
            for (int k = 0; k < d; k++)
                tractions[j] += moduli[k] * derivatives[l][k];
        }
    }
}

/* Replaces the derivatives at a point by what stretching adds to the tractions, as dgi_stretch_step
 * says. */
SPECIALISED void stretch(int d, const dgi_stretched_cell *cell, const dgi_stretch_step *step,
                         int64_t point, quad *values) {
    const unsigned axes = cell->lifted.axes;
    quad *const first =
        (quad *)(step->state + cell->first_state) + point * __builtin_popcount(axes) * d;
    quad plain[3], stretched[3], *state = first;
    find_tractions(d, cell, point, values, plain);
    for (int axis = 0; axis < d; axis++) {
        if ((axes >> (unsigned)axis & 1U) == 0)
            continue;
        const double h = step->lag * cell->lifted.dampings[point][axis];
        values[axis] = (values[axis] - h * *state) * (1 / (1 + h));
        if (step->advances)
            *state = step->keep * *state + (1 + step->keep) * values[axis];
        state += d;
    }
    find_tractions(d, cell, point, values, stretched);
    state = first;
    for (int axis = 0; axis < d; axis++) {
        if ((axes >> (unsigned)axis & 1U) == 0)
            continue;
        const double h = step->lag * cell->lifted.dampings[point][axis];
        for (int k = 1; k < d; k++) {
            const quad x = stretched[(axis + k) % d], old = state[k];
            stretched[(axis + k) % d] += h * (old + x);
            if (step->advances)
                state[k] = step->keep * old + (1 + step->keep) * x;
        }
        state += d;
    }
    for (int axis = 0; axis < d; axis++)
        values[axis] = cell->lifted.weights[point] * (stretched[axis] - plain[axis]);
}

/* values += factors times the derivatives at a point, from their rows. */
SPECIALISED void add_derivatives(int d, const dgi_lifted_cell *lifted, int64_t point,
                                 const quad *factors, const quad *rows, quad *values) {
    quad sums[3] = {{0}};
    for (int axis = 0; axis < d && lifted->values == NULL; axis++)
        sums[axis] = rows[point * d + axis];
    for (int64_t m = 0; m < lifted->function_count && lifted->values != NULL; m++) {
        UNROLL
        for (int axis = 0; axis < d; axis++)
            sums[axis] += lifted->values[point * lifted->basis_size + m] * rows[m * d + axis];
    }
    UNROLL
    for (int axis = 0; axis < d; axis++)
        values[axis] += *factors * sums[axis];
}

/* The rows of `rank` memory fields follow those of the first gradient. */
SPECIALISED void visit_points(int d, const dgi_stretched_cell *cell, const dgi_stretch_step *step,
                              int rank, const quad *restrict gradients, quad *restrict stresses) {
    const dgi_lifted_cell *const lifted = &cell->lifted;
    const int64_t functions = lifted->function_count;
    for (int64_t row = 0; row < functions * d; row++)
        stresses[row] = (quad){0};
    for (int64_t point = 0; point < lifted->point_count; point++) {
        quad values[3] = {{0}};
        add_derivatives(d, lifted, point, &(quad){1, 1, 1, 1}, gradients, values);
        for (int64_t r = 0; r < rank; r++) {
            const double *const mixing = sample_at(cell, point) + r * DGI_MIXING_NUMBERS;
            const double part = -mixing[DGI_FRACTION];
            add_derivatives(d, lifted, point, &(quad){part, part, part, mixing[DGI_PRESSURE]},
                            gradients + (1 + r) * dgi_lifted_rows(lifted, d), values);
        }
        stretch(d, cell, step, point, values);
        for (int axis = 0; axis < d && lifted->values == NULL; axis++)
            stresses[point * d + axis] = values[axis];
        for (int64_t m = 0; m < functions && lifted->values != NULL; m++) {
            UNROLL
            for (int axis = 0; axis < d; axis++)
                stresses[m * d + axis] +=
                    lifted->values[point * lifted->basis_size + m] * values[axis];
        }
    }
}

SPECIALISED void damp_top_modes(const dgi_stretched_cell *cell, const dgi_stretch_step *step,
                                const quad *modes, quad *forces) {
    quad *const before = (quad *)(step->state + cell->first_viscous_state);
    for (int k = 0; k < cell->lifted.viscous_count; k++) {
        forces[k] = (modes[k] - before[k]) * (1 / step->dt);
        if (step->advances)
            before[k] = modes[k];
    }
}

SPECIALISED void differentiate(int d, const dgi_lifted_cell *lifted, const quad *inputs,
                               quad *restrict gradients) {
    for (int64_t row = 0; row < dgi_lifted_rows(lifted, d); row++) {
        const quad *const along = inputs + row % d;
        quad sums[2] = {{0}};
        int32_t k = lifted->row_starts[row];
        for (; k + 1 < lifted->row_starts[row + 1]; k += 2) {
            sums[0] += lifted->entries[k] * along[(int64_t)lifted->columns[k] * d];
            sums[1] += lifted->entries[k + 1] * along[(int64_t)lifted->columns[k + 1] * d];
        }
        if (k < lifted->row_starts[row + 1])
            sums[0] += lifted->entries[k] * along[(int64_t)lifted->columns[k] * d];
        gradients[row] = sums[0] + sums[1];
    }
}

SPECIALISED void stretch_cell(int d, const dgi_stretched_cell *cell, const dgi_sweep *sweep,
                              quad *inputs, quad *restrict forces) {
    /* The mixtures that are one memory field alone. */
    static const double alone[DGI_MAX_RANK][DGI_MAX_RANK][DGI_MIXING_NUMBERS] = {{{-1, 1}, {0, 0}},
                                                                                 {{0, 0}, {-1, 1}}};
    const dgi_lifted_cell lifted = cell->lifted;
    const int64_t rows = dgi_lifted_rows(&lifted, d), first_viscous = rows - lifted.viscous_count;
    const int rank = sweep->memory != NULL ? cell->rank : 0;
    quad *const stresses = inputs + (int64_t)lifted.column_count * d, *const gradients =
                                                                          stresses + rows;
    for (int field = 0; field <= rank; field++) {
        gather(d, cell, sweep, field == 0, field == 0 ? cell->mixing : alone[field - 1], inputs);
        differentiate(d, &lifted, inputs, gradients + field * rows);
    }
    visit_points(d, cell, sweep->stretch, rank, gradients, stresses);
    damp_top_modes(cell, sweep->stretch, gradients + first_viscous, stresses + first_viscous);
    ZERO(forces, lifted.column_count);
    for (int64_t row = 0; row < rows; row++) {
        const quad stress = stresses[row];
        for (int32_t k = lifted.row_starts[row], end = lifted.row_starts[row + 1]; k < end; k++)
            forces[lifted.columns[k]] += lifted.entries[k] * stress;
    }
    for (int column = 0; column < lifted.column_count; column++)
        for (int c = 0; c < d; c++)
            if (((unsigned)lifted.components[column] >> (unsigned)c & 1U) == 0)
                forces[column][c] = 0;
}

void SIMD(dgi_stretch_cell)(const dgi_stretched_cell *cell, const dgi_sweep *sweep,
                            dgi_quad *workspace, dgi_quad *forces) {
    if (cell->dimension == 2)
        stretch_cell(2, cell, sweep, (quad *)workspace, (quad *)forces);
    else
        stretch_cell(3, cell, sweep, (quad *)workspace, (quad *)forces);
}
