/* The lifted gradient of a cell. */
#include "kernels/lifted.h"

#include "kernels/stretched.h"
#include "space/basis.h"

enum { ALL_COMPONENTS = 7 };

dge_status dgi_tabulate_layer_cell(dgi_lifter *self, dgi_pool *pool, int64_t cell,
                                   dgi_lifted_cell *result) {
    const dge_space *const space = self->coupling->space;
    const dgi_rule *const rule = &self->rule;
    TRY(dgi_cell_rule(space->mesh, cell, dgi_form_accuracy(space, cell), &self->rule));
    const bool collocated = dgi_is_collocated(space, cell);
    const int size = dgi_cell_size(space, cell);
    *result = (dgi_lifted_cell){
        cell, dgi_pml_axes(self->pml, dgi_pml_sides_of(self->pml, space->mesh, cell)),
        .function_count =
            collocated ? size : dgi_mode_count(space->mesh->dimension, space->degrees[cell] - 1),
        .point_count = (int)rule->count, .basis_size = size};
    ALLOCATE(pool, result->weights, rule->count);
    ALLOCATE(pool, result->dampings, rule->count);
    if (!collocated)
        ALLOCATE(pool, result->values, rule->count * size);
    COPY(result->weights, rule->weights, rule->count);
    dgi_basis basis;
    dgi_basis_select(&basis, space, cell);
    for (int64_t q = 0; q < rule->count; q++) {
        dgi_pml_damping(self->pml, rule->sites[0][q].x, result->dampings[q]);
        if (collocated)
            continue;
        dgi_basis_evaluate(&basis, &rule->sites[0][q], DGI_VALUES);
        COPY(result->values + q * size, basis.values, size);
    }
    return DGE_OK;
}

/* The rows of a node's column, which is made if it is new. Only those of all components are shared.
 */
static dge_status find_column(dgi_lifter *self, int64_t height, int64_t node, unsigned components,
                              double **rows) {
    int column = components == ALL_COMPONENTS ? self->column_of[node] - 1 : -1;
    for (int k = 0; components != ALL_COMPONENTS && k < self->column_count; k++)
        column = self->nodes[k] == node && self->components[k] == components ? k : column;
    if (column < 0) {
        column = self->column_count++;
        GROW(self->scratch, self->nodes, self->column_count);
        GROW(self->scratch, self->components, self->column_count);
        GROW(self->scratch, self->dense, self->column_count * height);
        ZERO(self->dense + column * height, height);
        self->nodes[column] = node;
        self->components[column] = (uint8_t)components;
        if (components == ALL_COMPONENTS)
            self->column_of[node] = column + 1;
    }
    *rows = self->dense + column * height;
    return DGE_OK;
}

/* Adds `vector`, as a function at one point, to the rows of a column. `own` holds the cell's basis
 * there. Its modes are orthonormal, and a node has its weight as its mass. */
static void add_at_point(const dgi_lifted_cell *cell, const dgi_basis *own, int64_t d,
                         const double vector[3], double *rows) {
    for (int k = 0; k < own->count && own->indices[k] < cell->function_count; k++) {
        const int function = own->indices[k];
        const double value = own->values[k] / (cell->values == NULL ? cell->weights[function] : 1);
        for (int64_t axis = 0; axis < dgi_dimension((int)d); axis++)
            rows[function * d + axis] += value * vector[axis];
    }
}

static dge_status add_gradients(dgi_lifter *self, const dgi_lifted_cell *cell, dgi_basis *own) {
    const int64_t d = own->space->mesh->dimension;
    for (int64_t q = 0; q < self->rule.count; q++) {
        dgi_basis_evaluate(own, &self->rule.sites[0][q], DGI_GRADIENTS);
        for (int k = 0; k < own->count; k++) {
            double *rows = NULL;
            TRY(find_column(self, dgi_lifted_rows(cell, d), own->nodes[own->indices[k]],
                            ALL_COMPONENTS, &rows));
            const double *const gradient = own->gradients[k], weight = self->rule.weights[q];
            if (cell->values != NULL)
                add_at_point(
                    cell, own, d,
                    (double[]){weight * gradient[0], weight * gradient[1], weight * gradient[2]},
                    rows);
            for (int64_t axis = 0; axis < d && cell->values == NULL; axis++)
                rows[q * d + axis] += gradient[axis];
        }
    }
    return DGE_OK;
}

static dge_status add_top_modes(dgi_lifter *self, dgi_lifted_cell *cell, const dgi_basis *own) {
    const int64_t d = own->space->mesh->dimension;
    const double rate = (double)d * self->pml->tuning.viscosity;
    cell->viscous_count = cell->basis_size - cell->function_count;
    for (int k = 0; k < cell->viscous_count; k++) {
        double *rows = NULL;
        TRY(find_column(self, dgi_lifted_rows(cell, d), own->nodes[cell->function_count + k],
                        ALL_COMPONENTS, &rows));
        rows[cell->function_count * d + k] =
            sqrt(rate * dgi_viscous_density(self->coupling, cell->cell));
    }
    return DGE_OK;
}

/* A collocated cell has a highest mode on each line of its nodes. */
static dge_status add_top_lines(dgi_lifter *self, dgi_lifted_cell *cell, const dgi_basis *own) {
    const dgi_line_rule *const line = &own->space->lines[own->space->degrees[cell->cell]].nodes;
    const int d = dgi_dimension(own->space->mesh->dimension), n = line->count,
              lines = own->size / n;
    const double mass = dgi_viscous_mass(self->coupling, cell->cell);
    double top[DGI_MAX_LINE_NODES];
    dgi_top_mode(line, top);
    cell->viscous_count = d * lines;
    for (int node = 0; node < own->size; node++) {
        const int at[3] = {node % n, node / n % n, node / n / n};
        double *rows = NULL;
        TRY(find_column(self, dgi_lifted_rows(cell, d), own->nodes[node], ALL_COMPONENTS, &rows));
        for (int axis = 0; axis < d; axis++) {
            const int i = at[axis == 0], j = at[axis == 2 ? 1 : 2];
            const double weight = line->weights[i] * (d == 3 ? line->weights[j] : 1);
            rows[cell->function_count * d + axis * lines + j * n + i] +=
                sqrt(mass * weight) * top[at[axis]];
        }
    }
    return DGE_OK;
}

static dge_status lift_face(dgi_lifter *self, const dgi_lifted_cell *cell, int64_t face, int which,
                            dgi_basis bases[2]) {
    const dgi_coupling *const coupling = self->coupling;
    const dge_space *const space = coupling->space;
    const int64_t *const cells = space->mesh->faces[face].cells, d = space->mesh->dimension;
    const int sides = cells[1] >= 0 ? 2 : 1;
    const unsigned components =
        sides == 2 ? ALL_COMPONENTS
                   : dgi_model_condition(coupling->model, face)->components | (d == 2 ? 4U : 0);
    const dgi_rule *const rule = &self->rule;
    TRY(dgi_face_rule(space->mesh, face, dgi_face_accuracy(space, face), &self->rule));
    for (int side = 0; side < sides; side++)
        dgi_basis_select(&bases[side], space, cells[side]);
    for (int64_t q = 0; q < rule->count; q++) {
        for (int side = 0; side < sides; side++)
            dgi_basis_evaluate(&bases[side], &rule->sites[side][q], DGI_VALUES);
        for (int side = 0; side < sides; side++)
            for (int k = 0; k < bases[side].count; k++) {
                const double jump = (1 - 2 * side) * bases[side].values[k];
                const double size = -dgi_share(coupling, face, which) * rule->weights[q] * jump;
                const double *const n = rule->normals[q];
                double *rows = NULL;
                TRY(find_column(self, dgi_lifted_rows(cell, d),
                                bases[side].nodes[bases[side].indices[k]], components, &rows));
                add_at_point(cell, &bases[which], d,
                             (double[]){size * n[0], size * n[1], size * n[2]}, rows);
            }
    }
    return DGE_OK;
}

/* Many entries are zero but for round-off, since a derivative lowers the degree. */
static dge_status compress(const dgi_lifter *self, dgi_pool *pool, int64_t height,
                           dgi_lifted_cell *cell) {
    const int64_t size = self->column_count * height;
    double least = 0;
    for (int64_t k = 0; k < size; k++)
        least = fmax(least, 1e-13 * fabs(self->dense[k]));
    int32_t count = 0;
    for (int64_t k = 0; k < size; k++)
        count += fabs(self->dense[k]) > least;
    cell->column_count = self->column_count;
    ALLOCATE(pool, cell->nodes, cell->column_count);
    ALLOCATE(pool, cell->components, cell->column_count);
    ALLOCATE(pool, cell->row_starts, height + 1);
    ALLOCATE(pool, cell->columns, count);
    ALLOCATE(pool, cell->entries, count);
    COPY(cell->nodes, self->nodes, cell->column_count);
    COPY(cell->components, self->components, cell->column_count);
    count = 0;
    for (int64_t row = 0; row < height; cell->row_starts[++row] = count)
        for (int32_t column = 0; column < cell->column_count; column++)
            if (fabs(self->dense[column * height + row]) > least) {
                cell->columns[count] = column;
                cell->entries[count++] = self->dense[column * height + row];
            }
    return DGE_OK;
}

dge_status dgi_lift_cell(dgi_lifter *self, dgi_pool *pool, int64_t cell, dgi_lifted_cell *result) {
    const dge_space *const space = self->coupling->space;
    const dge_mesh *const mesh = space->mesh;
    GROW(self->scratch, self->column_of, space->node_count);
    for (; self->column_count > 0; self->column_count--)
        self->column_of[self->nodes[self->column_count - 1]] = 0;
    TRY(dgi_tabulate_layer_cell(self, pool, cell, result));
    dgi_basis bases[2];
    dgi_basis_select(&bases[0], space, cell);
    if (self->pml->tuning.viscosity > 0 && space->degrees[cell] > 1)
        TRY((result->values == NULL ? add_top_lines : add_top_modes)(self, result, &bases[0]));
    TRY(add_gradients(self, result, &bases[0]));
    for (int64_t slot = 0; slot < dgi_list_size(&mesh->cell_faces, cell); slot++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[slot];
        if (dgi_is_weak(space, self->coupling->model, face))
            TRY(lift_face(self, result, face, dgi_which_cell(mesh, cell, slot), bases));
    }
    return compress(self, pool, dgi_lifted_rows(result, mesh->dimension), result);
}
