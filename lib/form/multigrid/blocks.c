/* What a smoother needs of the elastic term, without its matrix. */
#include "form/multigrid/hierarchy.h"
#include "space/basis.h"
#include "space/part.h"

typedef struct integration {
    const dge_form *form;
    dgi_rule rule;
    dgi_samples samples;
    dgi_basis basis;
    double *diagonal;
} integration;

static dge_status add_cell(integration *self, int64_t cell) {
    const dge_form *const form = self->form;
    const int d = dgi_dimension(form->space->mesh->dimension);
    dgi_basis *const basis = &self->basis;
    TRY(dgi_cell_rule(form->space->mesh, cell, dgi_form_accuracy(form->space, cell), &self->rule));
    TRY(dgi_sample_cell(form->model, form->coupling->media, cell, &self->samples));
    dgi_basis_select(basis, form->space, cell);
    dgi_matrix3 moduli[3] = {0}; /* of each component, between its own derivatives */
    for (int64_t q = 0; q < self->rule.count; q++) {
        for (int k = 0; k < d * d * d && (q == 0 || self->samples.step != 0); k++) {
            const int c = k / (d * d), j = k / d % d, l = k % d;
            moduli[c].at[j][l] = dgi_modulus(dgi_sample(&self->samples, q), c, j, c, l);
        }
        dgi_basis_evaluate(basis, &self->rule.sites[0][q], DGI_GRADIENTS);
        for (int k = 0; k < basis->count; k++) {
            const double *const g = basis->gradients[k];
            for (int c = 0; c < d; c++)
                self->diagonal[basis->nodes[basis->indices[k]] * d + c] +=
                    self->rule.weights[q] *
                    (g[0] * dgi_dot3(moduli[c].at[0], g) + g[1] * dgi_dot3(moduli[c].at[1], g) +
                     g[2] * dgi_dot3(moduli[c].at[2], g));
        }
    }
    return DGE_OK;
}

/* The penalty outweighs a face's other terms. */
static dge_status add_penalty(integration *self, int64_t face) {
    const dge_space *const space = self->form->space;
    const dgi_coupling *const coupling = self->form->coupling;
    const int d = dgi_dimension(space->mesh->dimension);
    const int64_t *const cells = space->mesh->faces[face].cells;
    dgi_basis *const basis = &self->basis;
    TRY(dgi_face_rule(space->mesh, face, dgi_face_accuracy(space, face), &self->rule));
    for (int side = 0; side < 2 && cells[side] >= 0; side++) {
        dgi_basis_select(basis, space, cells[side]);
        for (int64_t q = 0; q < self->rule.count; q++) {
            const dgi_matrix3 penalty = dgi_penalty_matrix(
                coupling, face, &coupling->penalties[face], self->rule.normals[q]);
            dgi_basis_evaluate(basis, &self->rule.sites[side][q], DGI_VALUES);
            for (int c = 0; c < d; c++) {
                const double weight =
                    dgi_jumps(coupling->model, face, c) * self->rule.weights[q] * penalty.at[c][c];
                for (int k = 0; k < basis->count; k++)
                    self->diagonal[basis->nodes[basis->indices[k]] * d + c] +=
                        weight * basis->values[k] * basis->values[k];
            }
        }
    }
    return DGE_OK;
}

static dge_status integrate_diagonal(const dge_form *form, double *diagonal) {
    const dge_mesh *const mesh = form->space->mesh;
    SCRATCH(scratch, CONTEXT(form));
    integration self = {form, .rule.pool = &scratch, .samples.pool = &scratch,
                        .diagonal = diagonal};
    for (int64_t i = 0; i < mesh->cell_count; i++)
        TRY(add_cell(&self, mesh->order[i]));
    for (int64_t face = 0; face < mesh->face_count; face++)
        if (dgi_face_counts(form->coupling, face))
            TRY(add_penalty(&self, face));
    dgi_keep_free(form, diagonal);
    return DGE_OK;
}

/* A product with the same function in all cells of one colour gives a column of each one's block.
 */
static dge_status probe_column(dge_form *form, const int *colours, int colour, int64_t column,
                               double *vectors[2], const dgi_block_diagonal *blocks) {
    const int64_t *const firsts = blocks->firsts;
    ZERO(vectors[0], blocks->size);
    for (int64_t b = 0; b < blocks->count; b++)
        if (colours[b] == colour && firsts[b] + column < firsts[b + 1])
            vectors[0][firsts[b] + column] = 1;
    TRY(dgi_form_multiply(form, DGE_TERM_ELASTIC, vectors[0], vectors[1]));
    for (int64_t b = 0; b < blocks->count; b++)
        for (int64_t i = 0;
             colours[b] == colour && firsts[b] + column < firsts[b + 1] && i <= column; i++)
            *dgi_block_entry(blocks, b, column, i) = vectors[1][firsts[b] + i];
    return DGE_OK;
}

static dge_status probe_blocks(dgi_pool *pool, dge_form *form, dgi_block_diagonal *blocks) {
    const dge_space *const space = form->space;
    const int64_t d = space->mesh->dimension;
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, int, cell_colours, dgi_whole_mesh(space)->cell_count);
    int colour_count = 0;
    TRY(dgi_colour_cells(dgi_whole_mesh(space), false, 63, cell_colours, &colour_count));
    blocks->count = space->mesh->cell_count;
    ALLOCATE(pool, blocks->firsts, blocks->count + 1);
    NEW(&scratch, int64_t, cells, space->node_count);
    NEW(&scratch, int, colours, blocks->count); /* 0 for a ghost */
    for (int64_t cell = 0; cell < blocks->count; cell++)
        cells[dgi_list(&space->cell_nodes, cell)[0]] = cell;
    for (int64_t b = 0; b < blocks->count; b++) {
        const int64_t cell = cells[blocks->firsts[b] / d], whole = dgi_whole_cell(space, cell);
        blocks->firsts[b + 1] = blocks->firsts[b] + d * dgi_cell_size(space, cell);
        colours[b] = dgi_owns_cell(space, whole) ? cell_colours[whole] : 0;
    }
    TRY(dgi_block_diagonal_allocate(pool, blocks));
    double *vectors[2];
    for (int k = 0; k < 2; k++)
        ALLOCATE(&scratch, vectors[k], blocks->size);
    const int64_t columns = d * dgi_mode_count((int)d, dgi_highest_degree(space));
    for (int colour = 1; colour <= colour_count; colour++)
        for (int64_t column = 0; column < columns; column++)
            TRY(probe_column(form, colours, colour, column, vectors, blocks));
    return DGE_OK;
}

dge_status dgi_find_elastic_blocks(dgi_pool *pool, dge_form *form, dgi_block_diagonal *blocks) {
    *blocks = (dgi_block_diagonal){.size = dgi_unknown_count(form->space)};
    if (form->space->family == DGE_FAMILY_MODAL)
        return probe_blocks(pool, form, blocks);
    TRY(dgi_block_diagonal_allocate(pool, blocks));
    return integrate_diagonal(form, blocks->values);
}
