#include "form/assembler.h"

#include "form/inertia.h"
#include "linalg/assembly.h"
#include "linalg/dense.h"
#include "model/quality.h"

typedef struct assembler {
    const dge_form *form;
    dgi_integral integral;
    int64_t height, width; /* the components of the test and of the trial functions */
    dgi_pool *pool;
    dgi_taken skipped;
    int64_t share_count;
    dgi_adder sum;
    dgi_rule rule;
    dgi_table table;
    dgi_traces traces;
    dgi_samples samples;
    double *weighted, *products, *local, *strains, *densities;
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
                    result[i][k] += integral * dgi_modulus(material, i, j, k, l);
        }
    for (int i = 0; i < d; i++)
        COPY(block + i * stride, result[i], d);
}

/* products = the integrals of each of the `rows` test functions times each trial function. */
static dge_status integrate_products(assembler *self, const double *weights, const double *test,
                                     int64_t rows, const double *trial, int64_t columns) {
    const dgi_rule *const rule = &self->rule;
    GROW(self->pool, self->weighted, rule->count * rows);
    GROW(self->pool, self->products, rows * columns);
    for (int64_t q = 0; q < rule->count; q++)
        for (int64_t k = q * rows; k < (q + 1) * rows; k++)
            self->weighted[k] = weights[q] * test[k];
    dgi_multiply('T', 'N', (int)rows, (int)columns, (int)rule->count, 1, self->weighted, trial, 0,
                 self->products);
    return DGE_OK;
}

static dge_status integrate_graded_elastic(assembler *self) {
    const int d = (int)self->width, size = self->table.count * d;
    const int64_t length = (int64_t)dgi_voigt_size(d) * size;
    GROW(self->pool, self->strains, self->rule.count * length);
    GROW(self->pool, self->weighted, self->rule.count * length);
    for (int64_t q = 0; q < self->rule.count; q++) {
        const dgi_material *const terms = dgi_sample(&self->samples, q);
        const dgi_material weighted =
            dgi_scale_stiffness(terms + self->form->coupling->term, self->rule.weights[q]);
        dgi_tabulate_stress(d, &self->table, q, NULL, self->strains + q * length);
        dgi_tabulate_stress(d, &self->table, q, &weighted, self->weighted + q * length);
    }
    dgi_multiply('T', 'N', size, size, (int)self->rule.count * dgi_voigt_size(d), 1, self->strains,
                 self->weighted, 0, self->local);
    return DGE_OK;
}

static dge_status integrate_elastic(assembler *self) {
    if (self->samples.step != 0)
        return integrate_graded_elastic(self);
    const int64_t d = self->width, size = self->table.count * d;
    TRY(integrate_products(self, self->rule.weights, self->table.gradients, size,
                           self->table.gradients, size));
    COPY(self->local, self->products, size * size);
    for (int64_t a = 0; a < size; a += d)
        for (int64_t b = 0; b < size; b += d)
            contract_block(self->samples.first + self->form->coupling->term, size,
                           self->local + a * size + b);
    return DGE_OK;
}

static dge_status integrate_strain(assembler *self) {
    const int d = (int)self->width;
    const int64_t count = self->table.count, size = count * d;
    TRY(integrate_products(self, self->rule.weights, self->table.values, count,
                           self->table.gradients, size));
    for (int64_t a = 0; a < count; a++)
        for (int64_t b = 0; b < size; b += d)
            for (int i = 0; i < d; i++)
                for (int j = 0; j < d; j++)
                    self->local[(a * self->height + dgi_voigt_index(d, i, j)) * size + b + i] +=
                        self->products[a * size + b + j];
    return DGE_OK;
}

/* The matrix that weighs the components in a mass-like integral, at a point. */
static void find_density(const assembler *self, int64_t q, double *density) {
    const dgi_material *const terms = dgi_sample(&self->samples, q);
    const int size = (int)self->width, term = self->form->coupling->term;
    ZERO(density, size * size);
    for (int i = 0; i < size && self->integral != DGI_COMPLIANCE; i++)
        density[i * size + i] = dgi_inertia_density(terms, (dge_term)self->integral);
    if (self->integral == DGI_COMPLIANCE)
        dgi_compliance(terms, density);
    if (self->integral != DGI_COMPLIANCE || term == 0)
        return;
    double compliance[DGI_MAX_VOIGT * DGI_MAX_VOIGT], part[LENGTH(compliance)];
    COPY(compliance, density, size * size);
    for (int64_t i = 0; i < size; i++)
        COPY(density + i * size, terms[term].stiffness[i], size);
    dgi_multiply('N', 'N', size, size, size, 1, density, compliance, 0, part);
    dgi_multiply('N', 'N', size, size, size, 1, compliance, part, 0, density);
}

static dge_status integrate_graded_mass_like(assembler *self) {
    const int64_t count = self->table.count, width = self->width, points = self->rule.count;
    GROW(self->pool, self->densities, width * width * points);
    bool used[DGI_MAX_VOIGT * DGI_MAX_VOIGT] = {false};
    for (int64_t q = 0; q < points; q++) {
        double density[LENGTH(used)];
        find_density(self, q, density);
        for (int64_t k = 0; k < width * width; k++) {
            self->densities[k * points + q] = self->rule.weights[q] * density[k];
            used[k] |= density[k] != 0;
        }
    }
    for (int64_t k = 0; k < width * width; k++) {
        if (!used[k])
            continue;
        TRY(integrate_products(self, self->densities + k * points, self->table.values, count,
                               self->table.values, count));
        for (int64_t a = 0; a < count; a++)
            for (int64_t b = 0; b < count; b++)
                self->local[((a * width + k / width) * count + b) * width + k % width] =
                    self->products[a * count + b];
    }
    return DGE_OK;
}

static dge_status integrate_mass_like(assembler *self) {
    if (self->samples.step != 0)
        return integrate_graded_mass_like(self);
    const int64_t count = self->table.count, width = self->width;
    double density[DGI_MAX_VOIGT * DGI_MAX_VOIGT];
    find_density(self, 0, density);
    TRY(integrate_products(self, self->rule.weights, self->table.values, count, self->table.values,
                           count));
    /* Round-off would fill in what is the identity. */
    const bool orthonormal = self->form->space->family == DGE_FAMILY_MODAL;
    for (int64_t a = 0; a < count; a++)
        for (int64_t b = 0; b < count; b++) {
            const double product = orthonormal ? a == b : self->products[a * count + b];
            for (int64_t k = 0; k < width * width; k++)
                self->local[((a * width + k / width) * count + b) * width + k % width] =
                    product * density[k];
        }
    return DGE_OK;
}

static dge_status clear_local(assembler *self, int64_t count) {
    GROW(self->pool, self->local, count * self->height * count * self->width);
    ZERO(self->local, count * self->height * count * self->width);
    return DGE_OK;
}

static bool has_own_rows(const assembler *self, int64_t cell) {
    const dgi_lists *const nodes = &self->form->space->cell_nodes;
    for (int64_t k = 0; cell >= 0 && k < dgi_list_size(nodes, cell); k++)
        if (dgi_list(nodes, cell)[k] >= self->sum.first && dgi_list(nodes, cell)[k] < self->sum.end)
            return true;
    return false;
}

static dge_status add_cell(assembler *self, int64_t cell) {
    const dge_space *const space = self->form->space;
    const dgi_integral integral = self->integral;
    if (integral == DGI_JUMP_PENALTY || !dgi_cell_counts(self->form->coupling, cell) ||
        (integral <= DGI_COUPLED_REACTION && dgi_is_lumped(self->form, cell)) ||
        !has_own_rows(self, cell))
        return DGE_OK;
    const bool mass_like = integral <= DGI_COUPLED_REACTION || integral == DGI_COMPLIANCE;
    const dgi_table *const table = &self->table;
    TRY(dgi_cell_rule(space->mesh, cell, dgi_form_accuracy(space, cell), &self->rule));
    TRY(dgi_tabulate(space, cell, self->rule.count, self->rule.sites[0],
                     mass_like ? DGI_VALUES : DGI_GRADIENTS, &self->table));
    TRY(clear_local(self, table->count));
    TRY(dgi_sample_cell(self->form->model, self->form->coupling->media, cell, &self->samples));
    TRY(mass_like                ? integrate_mass_like(self)
        : integral == DGI_STRAIN ? integrate_strain(self)
                                 : integrate_elastic(self));
    return dgi_adder_add(&self->sum, table->count, table->nodes, table->count, table->nodes,
                         self->local);
}

void dgi_list_face_terms(const dge_form *form, dgi_integral integral, int64_t face,
                         dgi_face_term terms[DGI_MAX_FACE_TERMS]) {
    const dgi_condition *const condition = dgi_model_condition(form->model, face);
    const double weak = dgi_face_counts(form->coupling, face), theta = form->coupling->theta;
    switch (integral) {
    case DGI_INTERIOR_PENALTY:
        terms[0] = (dgi_face_term){weak, DGI_JUMP, DGI_PENALTY, DGI_JUMP};
        terms[1] = (dgi_face_term){-weak, DGI_JUMP, DGI_PLAIN, DGI_MEAN_TRACTION};
        terms[2] = (dgi_face_term){weak * theta, DGI_MEAN_TRACTION, DGI_PLAIN, DGI_JUMP};
        break;
    case DGI_JUMP_PENALTY:
        terms[0] = (dgi_face_term){weak, DGI_JUMP, DGI_PENALTY, DGI_JUMP};
        break;
    case DGI_STRAIN:
        terms[0] = (dgi_face_term){-weak * dgi_has_own_stress(form), DGI_MEAN_OF_STRESS, DGI_PLAIN,
                                   DGI_JUMP};
        break;
    case DGI_COMPLIANCE:
        terms[0] = (dgi_face_term){dgi_has_stress_penalty(form, face), DGI_JUMP_OF_STRESS,
                                   DGI_STRESS_PENALTY, DGI_JUMP_OF_STRESS};
        break;
    case DGI_COUPLED_DAMPING:
        terms[0] = (dgi_face_term){dgi_has_dashpots(condition), DGI_JUMP, DGI_IMPEDANCE, DGI_JUMP};
        terms[1] = (dgi_face_term){weak * form->settings.velocity_penalty, DGI_JUMP, DGI_PENALTY,
                                   DGI_JUMP};
        break;
    default:
        break;
    }
}

static dge_status add_face(assembler *self, int64_t face) {
    dgi_face_term terms[DGI_MAX_FACE_TERMS] = {{0}};
    dgi_list_face_terms(self->form, self->integral, face, terms);
    const int64_t *const cells = self->form->space->mesh->faces[face].cells;
    if ((terms[0].scale == 0 && terms[1].scale == 0) ||
        !(has_own_rows(self, cells[0]) || has_own_rows(self, cells[1])))
        return DGE_OK;
    dgi_traces *const traces = &self->traces;
    TRY(dgi_traces_select(traces, face, dgi_face_accuracy(self->form->space, face),
                          terms[1].trial == DGI_MEAN_TRACTION ? DGI_GRADIENTS : DGI_VALUES));
    TRY(clear_local(self, traces->count));
    for (int k = 0; k < DGI_MAX_FACE_TERMS; k++)
        if (terms[k].scale != 0)
            TRY(dgi_traces_add_matrix(traces, &terms[k], self->local));
    return dgi_adder_add(&self->sum, traces->count, traces->nodes, traces->count, traces->nodes,
                         self->local);
}

/* Each row gets its terms in the same order, however the rows are shared out. */
static dge_status add_share_of_rows(void *worker, int64_t share) {
    assembler *const self = worker;
    const dge_space *const space = self->form->space;
    self->sum.first = space->node_count * share / self->share_count;
    self->sum.end = space->node_count * (share + 1) / self->share_count;
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        if (self->skipped.cells == NULL || !self->skipped.cells[cell])
            TRY(add_cell(self, cell));
    for (int64_t face = 0; face < space->mesh->face_count; face++)
        if (self->skipped.faces == NULL || !self->skipped.faces[face])
            TRY(add_face(self, face));
    return DGE_OK;
}

/* Faces may call the function of a material, which only the user's thread may do. */
static int64_t count_shares(const dge_form *form) {
    const int64_t most = 1 + form->space->mesh->cell_count / DGI_GRAIN;
    return dgi_model_is_graded(form->model)
               ? 1
               : dgi_min(dge_context_thread_count(CONTEXT(form)), most);
}

dge_status dgi_assemble(const dge_form *form, dgi_integral integral, const dgi_taken *taken,
                        dge_matrix **matrix) {
    const int d = form->space->mesh->dimension;
    const int height = integral >= DGI_STRAIN ? dgi_voigt_size(d) : d;
    const int width = integral == DGI_COMPLIANCE ? height : d;
    SCRATCH(scratch, CONTEXT(form));
    AUTO_RELEASE dgi_assembly *sum = NULL;
    TRY(dgi_assembly_create(CONTEXT(form), (dgi_layout){form->space->node_count, height},
                            (dgi_layout){form->space->node_count, width}, &sum));
    const assembler worker = {form,
                              integral,
                              height,
                              width,
                              &scratch,
                              taken != NULL ? *taken : (dgi_taken){0},
                              count_shares(form),
                              .sum.assembly = sum,
                              .rule.pool = &scratch,
                              .table.pool = &scratch,
                              .samples.pool = &scratch,
                              .traces = dgi_traces_begin(&scratch, form)};
    TRY(LOOP(CONTEXT(form), 0, worker.share_count, 1, add_share_of_rows, &worker));
    return dgi_assembly_finish(sum, matrix);
}
