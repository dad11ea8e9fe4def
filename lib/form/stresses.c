#include "form/stresses.h"

#include "linalg/dense.h"

void dgi_tabulate_stress(int dimension, const dgi_table *table, int64_t point,
                         const dgi_material *material, double *rows) {
    const int d = dgi_dimension(dimension), voigt = dgi_voigt_size(d);
    const int64_t size = (int64_t)table->count * d;
    const double *const gradients = table->gradients + point * size;
    ZERO(rows, voigt * size);
    for (int64_t first = 0; first < size; first += d)
        for (int j = 0; j < d; j++)
            for (int i = 0; i < d && gradients[first + j] != 0; i++) {
                const int strain = dgi_voigt_index(d, i, j);
                for (int a = 0; a < voigt; a++)
                    rows[a * size + first + i] +=
                        gradients[first + j] *
                        (material != NULL ? material->stiffness[a][strain] : a == strain);
            }
}

static int row_length(const dgi_coupling *coupling, const dgi_table *table) {
    const int d = coupling->space->mesh->dimension;
    return dgi_voigt_size(d) * table->count * d;
}

/* At the first `count` points of the table, which are those of the samples. */
static dge_status tabulate_all(const dgi_coupling *coupling, const dgi_table *table, int64_t count,
                               const dgi_samples *samples, double **rows) {
    const int64_t length = row_length(coupling, table);
    GROW(samples->pool, *rows, count * length);
    for (int64_t q = 0; q < count; q++)
        dgi_tabulate_stress(coupling->space->mesh->dimension, table, q,
                            dgi_sample(samples, q) + coupling->term, *rows + q * length);
    return DGE_OK;
}

/* Both of these leave the stress as `size` coefficients in `moments`, and the functions that those
 * multiply at the face's points in `transfer`. */
static dge_status take_at_side_nodes(const dgi_coupling *coupling, int64_t cell, int cell_side,
                                     const dgi_rule *rule, const dgi_table *table, int *size,
                                     dgi_face_stresses *self) {
    int indices[DGI_MAX_SIDE_NODES];
    const int count = *size = dgi_side_nodes(coupling->space, cell, cell_side, indices);
    GROW(self->rule.pool, self->sites, count);
    GROW(self->rule.pool, self->transfer, rule->count * count);
    dgi_basis basis;
    dgi_basis_select(&basis, coupling->space, cell);
    for (int k = 0; k < count; k++) {
        dgi_basis_node_site(&basis, indices[k], &self->sites[k]);
        for (int64_t q = 0; q < rule->count; q++)
            self->transfer[q * count + k] = table->values[q * table->count + indices[k]];
    }
    TRY(dgi_tabulate(coupling->space, cell, count, self->sites, DGI_GRADIENTS, &self->table));
    TRY(dgi_sample_points(coupling->model, coupling->media, cell, count, indices, &self->samples));
    return tabulate_all(coupling, &self->table, count, &self->samples, &self->moments);
}

static dge_status project_on_modes(const dgi_coupling *coupling, int64_t cell, const dgi_rule *rule,
                                   const dgi_table *table, int *size, dgi_face_stresses *self) {
    const dge_space *const space = coupling->space;
    const int count = *size = dgi_mode_count(space->mesh->dimension, space->degrees[cell] - 1);
    const int length = row_length(coupling, table);
    TRY(dgi_cell_rule(space->mesh, cell, dgi_form_accuracy(space, cell), &self->rule));
    const int64_t points = self->rule.count;
    TRY(dgi_tabulate(space, cell, points, self->rule.sites[0], DGI_GRADIENTS, &self->table));
    TRY(dgi_sample_cell(coupling->model, coupling->media, cell, &self->samples));
    TRY(tabulate_all(coupling, &self->table, points, &self->samples, &self->inside));
    GROW(self->rule.pool, self->transfer, dgi_max(points, rule->count) * count);
    GROW(self->rule.pool, self->moments, (int64_t)count * length);
    for (int64_t q = 0; q < points; q++)
        for (int k = 0; k < count; k++)
            self->transfer[q * count + k] =
                self->rule.weights[q] * self->table.values[q * table->count + k];
    dgi_multiply('T', 'N', count, length, (int)points, 1, self->transfer, self->inside, 0,
                 self->moments);
    for (int64_t q = 0; q < rule->count; q++)
        COPY(self->transfer + q * count, table->values + q * table->count, count);
    return DGE_OK;
}

dge_status dgi_find_face_stresses(const dgi_coupling *coupling, int64_t face, int side,
                                  const dgi_rule *rule, const dgi_table *table,
                                  dgi_face_stresses *self) {
    const dge_space *const space = coupling->space;
    const dgi_face *const between = &space->mesh->faces[face];
    const int64_t cell = between->cells[side];
    if (space->family != DGE_FAMILY_MODAL && !dgi_is_collocated(space, cell)) {
        TRY(dgi_sample_sites(coupling->model, coupling->media, cell, rule->count, rule->sites[side],
                             &self->samples));
        return tabulate_all(coupling, table, rule->count, &self->samples, &self->rows);
    }
    int size = 0;
    TRY(space->family == DGE_FAMILY_MODAL
            ? project_on_modes(coupling, cell, rule, table, &size, self)
            : take_at_side_nodes(coupling, cell, between->sides[side], rule, table, &size, self));
    const int length = row_length(coupling, table);
    GROW(self->rule.pool, self->rows, rule->count * length);
    dgi_multiply('N', 'N', (int)rule->count, length, size, 1, self->transfer, self->moments, 0,
                 self->rows);
    return DGE_OK;
}
