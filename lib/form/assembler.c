#include "form/assembler.h"

#include "linalg/assembly.h"
#include "linalg/dense.h"
#include "space/table.h"

typedef struct assembler {
    const dge_form *form;
    dgi_pool *pool;
    dgi_assembly *sum;
    dgi_rule rule;
    dgi_table table;
    double *weighted, *local;
} assembler;

/* Turns the integrals of d_j phi_a d_l phi_b into those of strain(a, i) : D : strain(b, k). */
static void contract_block(const dgi_material *material, int64_t stride, double *block) {
    const int d = material->dimension;
    double result[3][3] = {{0}};
    for (int j = 0; j < d; j++)
        for (int l = 0; l < d; l++) {
            const double integral = block[j * stride + l];
            for (int i = 0; i < d && integral != 0; i++)
                for (int k = 0; k < d; k++)
                    result[i][k] +=
                        integral *
                        material->stiffness[dgi_voigt_index(d, i, j)][dgi_voigt_index(d, k, l)];
        }
    for (int i = 0; i < d; i++)
        COPY(block + i * stride, result[i], d);
}

static dge_status add_cell(assembler *self, int64_t cell) {
    const dge_space *const space = self->form->space;
    const dgi_rule *const rule = &self->rule;
    const dgi_table *const table = &self->table;
    TRY(dgi_cell_rule(space->mesh, cell, dgi_form_accuracy(space, cell), &self->rule));
    TRY(dgi_tabulate(space, cell, rule->count, rule->sites[0], DGI_GRADIENTS, &self->table));
    const int64_t d = space->mesh->dimension, size = table->count * d;
    GROW(self->pool, self->weighted, rule->count * size);
    GROW(self->pool, self->local, size * size);
    for (int64_t q = 0; q < rule->count; q++)
        for (int64_t k = q * size; k < (q + 1) * size; k++)
            self->weighted[k] = rule->weights[q] * table->gradients[k];
    dgi_multiply('T', 'N', (int)size, (int)size, (int)rule->count, 1, self->weighted,
                 table->gradients, 0, self->local);
    for (int64_t a = 0; a < size; a += d)
        for (int64_t b = 0; b < size; b += d)
            contract_block(dgi_model_material(self->form->model, cell), size,
                           self->local + a * size + b);
    return dgi_assembly_add(self->sum, table->count, table->nodes, table->count, table->nodes,
                            self->local);
}

static dge_status add_dashpot(assembler *self, int64_t face) {
    const dgi_condition *const condition = dgi_model_condition(self->form->model, face);
    if (condition == NULL || condition->kind != DGI_ABSORBING)
        return DGE_OK;
    const dge_space *const space = self->form->space;
    const int64_t cell = space->mesh->faces[face].cells[0];
    const dgi_rule *const rule = &self->rule;
    const dgi_table *const table = &self->table;
    TRY(dgi_face_rule(space->mesh, face, dgi_form_accuracy(space, cell), &self->rule));
    TRY(dgi_tabulate(space, cell, rule->count, rule->sites[0], DGI_VALUES, &self->table));
    const int64_t d = space->mesh->dimension, size = table->count * d;
    GROW(self->pool, self->local, size * size);
    ZERO(self->local, size * size);
    for (int64_t q = 0; q < rule->count; q++) {
        dgi_matrix3 impedance;
        TRY(dgi_impedance(CONTEXT(space), dgi_model_material(self->form->model, cell),
                          rule->normals[q], &impedance));
        const double *const values = table->values + q * table->count;
        for (int64_t a = 0; a < table->count; a++)
            for (int64_t b = 0; b < table->count && values[a] != 0; b++)
                for (int64_t i = 0; i < d && values[b] != 0; i++)
                    for (int64_t j = 0; j < d; j++)
                        self->local[(a * d + i) * size + b * d + j] +=
                            rule->weights[q] * values[a] * values[b] * impedance.at[i][j];
    }
    return dgi_assembly_add(self->sum, table->count, table->nodes, table->count, table->nodes,
                            self->local);
}

typedef dge_status contribution(assembler *self, int64_t index);

/* Either contribution may be NULL. */
static dge_status assemble(const dge_form *form, contribution *of_cell, contribution *of_face,
                           dge_matrix **matrix) {
    const dge_mesh *const mesh = form->space->mesh;
    const dgi_layout layout = {form->space->node_count, mesh->dimension};
    SCRATCH(scratch, CONTEXT(form));
    AUTO_RELEASE dgi_assembly *sum = NULL;
    TRY(dgi_assembly_create(CONTEXT(form), layout, layout, &sum));
    assembler self = {
        .form = form, .pool = &scratch, .sum = sum, .rule.pool = &scratch, .table.pool = &scratch};
    for (int64_t cell = 0; cell < mesh->cell_count && of_cell != NULL; cell++)
        TRY(of_cell(&self, cell));
    for (int64_t face = 0; face < mesh->face_count && of_face != NULL; face++)
        TRY(of_face(&self, face));
    return dgi_assembly_finish(sum, matrix);
}

dge_status dgi_assemble_elastic(const dge_form *form, dge_matrix **matrix) {
    return assemble(form, add_cell, NULL, matrix);
}

dge_status dgi_assemble_dashpots(const dge_form *form, dge_matrix **matrix) {
    return assemble(form, NULL, add_dashpot, matrix);
}
