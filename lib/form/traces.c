#include "form/traces.h"

#include "form/fluxes/penalty.h"
#include "linalg/dense.h"

dgi_traces dgi_traces_begin(dgi_pool *pool, const dge_form *form) {
    const dgi_face_stresses none = {.rule.pool = pool, .table.pool = pool, .samples.pool = pool};
    return (dgi_traces){.form = form,
                        .pool = pool,
                        .rule.pool = pool,
                        .tables = {{.pool = pool}, {.pool = pool}},
                        .at_nodes.pool = pool,
                        .stresses = {none, none},
                        .samples.pool = pool};
}

bool dgi_has_stress_penalty(const dge_form *form, int64_t face) {
    const dgi_condition *const condition = dgi_model_condition(form->model, face);
    return dgi_flux_of(form)->penalises_traction && form->settings.stress_penalty > 0 &&
           (condition == NULL || dgi_sets_whole_traction(condition));
}

/* Replaces a table's gradients by those interpolated from the nodes on the cell's side. From any
 * point of a side all of the cell's functions have a gradient, so both tables hold them all. */
static dge_status interpolate_gradients(dgi_traces *self, int side) {
    const dge_space *const space = self->form->space;
    const dgi_face *const face = &space->mesh->faces[self->face];
    dgi_table *const table = &self->tables[side];
    int indices[DGI_MAX_SIDE_NODES];
    const int count = dgi_side_nodes(space, face->cells[side], face->sides[side], indices);
    GROW(self->pool, self->node_sites, count);
    GROW(self->pool, self->weighted, self->rule.count * count);
    dgi_basis basis;
    dgi_basis_select(&basis, space, face->cells[side]);
    for (int k = 0; k < count; k++) {
        dgi_basis_node_site(&basis, indices[k], &self->node_sites[k]);
        for (int64_t q = 0; q < self->rule.count; q++)
            self->weighted[q * count + k] = table->values[q * table->count + indices[k]];
    }
    TRY(dgi_tabulate(space, basis.cell, count, self->node_sites, DGI_GRADIENTS, &self->at_nodes));
    dgi_multiply('N', 'N', (int)self->rule.count, table->count * space->mesh->dimension, count, 1,
                 self->weighted, self->at_nodes.gradients, 0, table->gradients);
    return DGE_OK;
}

dge_status dgi_traces_select(dgi_traces *traces, int64_t face, dgi_accuracy accuracy,
                             dgi_need need) {
    const dge_space *const space = traces->form->space;
    const int64_t *const cells = space->mesh->faces[face].cells;
    const dgi_condition *const condition = dgi_model_condition(traces->form->model, face);
    traces->face = face;
    traces->components = dgi_fixes(condition) ? condition->components : DGE_COMPONENT_ALL;
    traces->count = traces->tables[1].count = 0;
    ZERO(traces->ready, DGI_TRACE_KINDS);
    TRY(dgi_face_rule(space->mesh, face, accuracy, &traces->rule));
    for (int side = 0; side < 2 && cells[side] >= 0; side++) {
        dgi_table *const table = &traces->tables[side];
        TRY(dgi_tabulate(space, cells[side], traces->rule.count, traces->rule.sites[side], need,
                         table));
        if (need == DGI_GRADIENTS && accuracy.kind != DGI_LOBATTO &&
            dgi_is_collocated(space, cells[side]))
            TRY(interpolate_gradients(traces, side));
        GROW(traces->pool, traces->nodes, traces->count + table->count);
        COPY(traces->nodes + traces->count, table->nodes, table->count);
        traces->count += table->count;
    }
    return DGE_OK;
}

int dgi_trace_width(const dgi_traces *traces, dgi_trace trace) {
    const int d = dgi_dimension(traces->form->space->mesh->dimension);
    return trace <= DGI_MEAN_TRACTION ? d : dgi_voigt_size(d);
}

static bool side_varies(const dgi_traces *self, int side) {
    return dgi_cell_varies(self->form->coupling,
                           self->form->space->mesh->faces[self->face].cells[side]);
}

/* The traction at point q of each component of one function of one cell, as columns. */
static dgi_matrix3 find_traction(const dgi_traces *self, int side, int64_t q, int function) {
    const dge_mesh *const mesh = self->form->space->mesh;
    const int d = dgi_dimension(mesh->dimension);
    const int64_t count = self->tables[side].count;
    const double *const normal = self->rule.normals[q];
    dgi_matrix3 traction = {0};
    if (!side_varies(self, side)) {
        double gradient[3];
        dgi_widen(d, self->tables[side].gradients + (q * count + function) * d, gradient);
        const dgi_material *const material =
            dgi_moduli_of(self->form->coupling, mesh->faces[self->face].cells[side]);
        return dgi_dot3(gradient, gradient) == 0
                   ? traction
                   : dgi_contract_stiffness(material, normal, gradient);
    }
    const double *const stress =
        self->stresses[side].rows + (q * dgi_voigt_size(d) * count + function) * d;
    for (int i = 0; i < d; i++)
        for (int j = 0; j < d; j++)
            for (int k = 0; k < d; k++)
                traction.at[i][k] += normal[j] * stress[dgi_voigt_index(d, i, j) * count * d + k];
    return traction;
}

/* The trace at point q of each component of one function of one cell. */
static void fill_block(const dgi_traces *self, dgi_trace trace, int side, int64_t q, int function,
                       double block[3][DGI_MAX_VOIGT]) {
    const int d = dgi_dimension(self->form->space->mesh->dimension);
    const dgi_table *const table = &self->tables[side];
    const int64_t at = q * table->count + function;
    const double *const normal = self->rule.normals[q];
    const double factor = trace == DGI_JUMP || trace == DGI_JUMP_OF_STRESS
                              ? 1 - 2 * side
                              : dgi_share(self->form->coupling, self->face, side);
    if (trace == DGI_MEAN_TRACTION) {
        const dgi_matrix3 traction = find_traction(self, side, q, function);
        for (int i = 0; i < d; i++)
            for (int j = 0; j < d; j++)
                block[i][j] = factor * traction.at[i][j];
        return;
    }
    for (int i = 0; i < d; i++) {
        if (trace == DGI_JUMP)
            block[i][i] = factor * table->values[at];
        for (int j = 0; j < d && trace != DGI_JUMP; j++)
            block[i][dgi_voigt_index(d, i, j)] = factor * table->values[at] * normal[j];
    }
}

static bool takes_part(const dgi_traces *self, int component) {
    return (self->components >> (unsigned)component & 1U) != 0;
}

static dge_status need_rows(dgi_traces *self, dgi_trace trace) {
    if (self->ready[trace])
        return DGE_OK;
    const int d = dgi_dimension(self->form->space->mesh->dimension);
    const int64_t width = dgi_trace_width(self, trace), length = self->count * width;
    GROW(self->pool, self->rows[trace], self->rule.count * d * length);
    for (int side = 0; side < 2 && trace == DGI_MEAN_TRACTION; side++)
        if (side_varies(self, side))
            TRY(dgi_find_face_stresses(self->form->coupling, self->face, side, &self->rule,
                                       &self->tables[side], &self->stresses[side]));
    const bool present[3] = {takes_part(self, 0), takes_part(self, 1), takes_part(self, 2)};
    for (int64_t q = 0; q < self->rule.count; q++)
        for (int a = 0; a < self->count; a++) {
            const int side = a >= self->tables[0].count;
            double block[3][DGI_MAX_VOIGT] = {{0}};
            fill_block(self, trace, side, q, a - side * self->tables[0].count, block);
            for (int i = 0; i < d; i++)
                for (int64_t c = 0; c < width; c++)
                    self->rows[trace][(q * d + i) * length + a * width + c] =
                        present[i] ? block[i][c] : 0;
        }
    self->ready[trace] = true;
    return DGE_OK;
}

static dge_status find_weighting(const dgi_traces *self, dgi_weighting weighting, int64_t q,
                                 dgi_matrix3 *matrix) {
    const dge_form *const form = self->form;
    const int64_t face = self->face;
    const double *const normal = self->rule.normals[q];
    if (weighting == DGI_IMPEDANCE)
        return dgi_impedance(CONTEXT(form), dgi_sample(&self->samples, q), normal, matrix);
    if (weighting == DGI_PENALTY)
        *matrix =
            dgi_penalty_matrix(form->coupling, face, &form->coupling->penalties[face], normal);
    else if (weighting == DGI_STRESS_PENALTY)
        *matrix = dgi_stress_penalty_matrix(form, face, normal);
    else
        *matrix = (dgi_matrix3){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    return DGE_OK;
}

/* weighted = quadrature weight W rows, for rows of this length. */
static dge_status weigh(dgi_traces *self, dgi_weighting weighting, const double *rows,
                        int64_t length) {
    const int d = dgi_dimension(self->form->space->mesh->dimension);
    GROW(self->pool, self->weighted, self->rule.count * d * length);
    ZERO(self->weighted, self->rule.count * d * length);
    if (weighting == DGI_IMPEDANCE)
        TRY(dgi_sample_sites(self->form->model, NULL,
                             self->form->space->mesh->faces[self->face].cells[0], self->rule.count,
                             self->rule.sites[0], &self->samples));
    for (int64_t q = 0; q < self->rule.count; q++) {
        dgi_matrix3 matrix;
        TRY(find_weighting(self, weighting, q, &matrix));
        for (int i = 0; i < d; i++)
            for (int j = 0; j < d; j++) {
                const double factor = takes_part(self, i) && takes_part(self, j)
                                          ? self->rule.weights[q] * matrix.at[i][j]
                                          : 0;
                for (int64_t k = 0; k < length && factor != 0; k++)
                    self->weighted[(q * d + i) * length + k] +=
                        factor * rows[(q * d + j) * length + k];
            }
    }
    return DGE_OK;
}

static dge_status add_product(dgi_traces *self, const dgi_face_term *term, const double *rows,
                              int length, double *sum) {
    TRY(need_rows(self, term->test));
    TRY(weigh(self, term->weighting, rows, length));
    dgi_multiply('T', 'N', self->count * dgi_trace_width(self, term->test), length,
                 (int)self->rule.count * self->form->space->mesh->dimension, term->scale,
                 self->rows[term->test], self->weighted, 1, sum);
    return DGE_OK;
}

dge_status dgi_traces_add_matrix(dgi_traces *traces, const dgi_face_term *term, double *matrix) {
    TRY(need_rows(traces, term->trial));
    return add_product(traces, term, traces->rows[term->trial],
                       traces->count * dgi_trace_width(traces, term->trial), matrix);
}

dge_status dgi_traces_add_vector(dgi_traces *traces, const dgi_face_term *term, const double *data,
                                 double *vector) {
    return add_product(traces, term, data, 1, vector);
}

dge_status dgi_traces_weigh_test(dgi_traces *traces, const dgi_face_term *term,
                                 const double **rows) {
    TRY(need_rows(traces, term->test));
    TRY(weigh(traces, term->weighting, traces->rows[term->test],
              (int64_t)traces->count * dgi_trace_width(traces, term->test)));
    *rows = traces->weighted;
    return DGE_OK;
}

dge_status dgi_traces_evaluate(dgi_traces *traces, dgi_trace trace, const double *coefficients,
                               double *values) {
    TRY(need_rows(traces, trace));
    const int64_t width = dgi_trace_width(traces, trace);
    const double *row = traces->rows[trace];
    for (int64_t i = 0; i < traces->rule.count * traces->form->space->mesh->dimension; i++) {
        values[i] = 0;
        for (int a = 0; a < traces->count; a++)
            for (int64_t c = 0; c < width; c++)
                values[i] += *row++ * coefficients[traces->nodes[a] * width + c];
    }
    return DGE_OK;
}

dge_status dgi_traces_add_square(dgi_traces *traces, dgi_weighting weighting, const double *data,
                                 double *sum) {
    TRY(weigh(traces, weighting, data, 1));
    for (int64_t i = 0; i < traces->rule.count * traces->form->space->mesh->dimension; i++)
        *sum += data[i] * traces->weighted[i];
    return DGE_OK;
}
