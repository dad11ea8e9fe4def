#include "form/inertia.h"

#include "form/assembler.h"
#include "form/loads/fixed.h"
#include "form/parallel.h"
#include "linalg/vector.h"

static void finalise(void *handle) {
    const dgi_inertia *const self = handle;
    for (int term = 0; term < DGI_INERTIA_TERMS; term++)
        dgi_release(self->coupled[term]);
    dgi_release(self->mass_factor);
    dgi_release(self->step_factor);
}

typedef struct lumper {
    dgi_inertia *inertia;
    const dge_form *form;
    int terms;
    dgi_rule rule;
    dgi_samples samples;
} lumper;

static dge_status lump_cell(void *worker, int64_t cell) {
    lumper *const self = worker;
    const dge_form *const form = self->form;
    const dge_space *const space = form->space;
    const dgi_material *const own = dgi_model_material(form->model, cell);
    const int64_t *const nodes = dgi_list(&space->cell_nodes, cell);
    const bool collocated = dgi_is_collocated(space, cell);
    if (collocated) {
        TRY(dgi_cell_rule(space->mesh, cell, dgi_form_accuracy(space, cell), &self->rule));
        TRY(dgi_sample_cell(form->model, NULL, cell, &self->samples));
    }
    for (int term = 0; term < self->terms && dgi_is_lumped(form, cell); term++)
        for (int64_t k = 0; k < dgi_list_size(&space->cell_nodes, cell); k++)
            self->inertia->lumped[term][nodes[k]] +=
                dgi_inertia_density(collocated ? dgi_sample(&self->samples, k) : own,
                                    (dge_term)term) *
                (collocated ? self->rule.weights[k] : 1);
    return DGE_OK;
}

static dge_status lump(dgi_inertia *self, const dge_form *form) {
    SCRATCH(scratch, CONTEXT(form));
    lumper worker = {self, form, 1, .rule.pool = &scratch, .samples.pool = &scratch};
    for (int64_t cell = 0; cell < form->space->mesh->cell_count; cell++)
        if (dgi_model_material(form->model, cell)->zeta > 0)
            worker.terms = DGI_INERTIA_TERMS;
    for (int term = 0; term < worker.terms; term++)
        ALLOCATE(POOL(self), self->lumped[term], self->node_count);
    return dgi_loop_by_phases(CONTEXT(form), &form->space->schedule, lump_cell, &worker,
                              sizeof worker);
}

static dge_status list_coupled(dgi_inertia *self, const dgi_fixed *fixed,
                               dge_matrix *const extras[DGI_INERTIA_TERMS]) {
    const int d = self->dimension;
    ALLOCATE(POOL(self), self->coupled_unknowns, 0);
    ALLOCATE(POOL(self), self->fixed_places, fixed->count);
    for (int64_t first = 0; first < self->node_count * d; first += d) {
        bool coupled = false;
        for (int term = 0; term < DGI_INERTIA_TERMS; term++)
            coupled |= extras[term] != NULL &&
                       extras[term]->offsets[first + d] > extras[term]->offsets[first];
        int64_t *const next = &self->fixed_count;
        for (; *next < fixed->count && fixed->unknowns[*next] < first + d; ++*next) {
            self->fixed_places[*next] = self->coupled_count + fixed->unknowns[*next] - first;
            coupled = true;
        }
        if (!coupled)
            continue;
        GROW(POOL(self), self->coupled_unknowns, self->coupled_count + d);
        for (int c = 0; c < d; c++)
            self->coupled_unknowns[self->coupled_count++] = first + c;
    }
    return DGE_OK;
}

/* Moves the coupled nodes' numbers into a matrix, together with the extra one or NULL. */
static dge_status couple(dgi_inertia *self, int term, const dge_matrix *extra) {
    const int d = self->dimension;
    const int64_t nodes = self->coupled_count / d;
    double *const lumped = self->lumped[term], *const moved = self->work[0];
    for (int64_t i = 0; i < nodes && lumped != NULL; i++) {
        moved[i] = lumped[self->coupled_unknowns[i * d] / d];
        lumped[self->coupled_unknowns[i * d] / d] = 0;
    }
    AUTO_RELEASE dge_matrix *diagonal = NULL;
    TRY(dgi_matrix_diagonal(CONTEXT(self), nodes, d, lumped != NULL ? moved : NULL, &diagonal));
    if (extra == NULL) {
        self->coupled[term] = dgi_retain(diagonal);
        return DGE_OK;
    }
    AUTO_RELEASE dge_matrix *small = NULL;
    TRY(dgi_matrix_restrict(extra, self->coupled_count, self->coupled_unknowns, &small));
    return dgi_matrix_combine(1, diagonal, 1, small, &self->coupled[term]);
}

static bool has_damped_faces(const dge_form *form) {
    for (int64_t i = 0; i < form->model->boundaries.entry_count; i++)
        if (dgi_has_dashpots(&form->model->conditions[i]))
            return true;
    return form->settings.velocity_penalty > 0;
}

dge_status dgi_inertia_create(const dge_form *form, dgi_inertia **inertia) {
    NEW_HANDLE(CONTEXT(form), dgi_inertia, self);
    self->handle.finalise = finalise;
    self->dimension = form->space->mesh->dimension;
    self->node_count = form->space->node_count;
    TRY(lump(self, form));
    AUTO_RELEASE dge_matrix *mass = NULL;
    AUTO_RELEASE dge_matrix *damping = NULL;
    AUTO_RELEASE dge_matrix *reaction = NULL;
    bool diagonal = true;
    for (int64_t cell = 0; cell < form->space->mesh->cell_count; cell++)
        diagonal &= dgi_is_lumped(form, cell);
    if (!diagonal)
        TRY(dgi_assemble(form, DGI_COUPLED_MASS, NULL, &mass));
    if (!diagonal && self->lumped[DGE_TERM_STIFFNESS] != NULL)
        TRY(dgi_assemble(form, DGI_COUPLED_REACTION, NULL, &reaction));
    if (!diagonal || has_damped_faces(form))
        TRY(dgi_assemble(form, DGI_COUPLED_DAMPING, NULL, &damping));
    dge_matrix *const extras[DGI_INERTIA_TERMS] = {mass, damping, reaction};
    TRY(list_coupled(self, form->fixed, extras));
    ALLOCATE(POOL(self), self->work[0], self->coupled_count);
    ALLOCATE(POOL(self), self->work[1], self->coupled_count);
    for (int term = 0; term < DGI_INERTIA_TERMS; term++)
        TRY(couple(self, term, extras[term]));
    TRY(dgi_check_parallel_inertia(form->space, self));
    *inertia = dgi_retain(self);
    return DGE_OK;
}

void dgi_inertia_gather(const dgi_inertia *inertia, dgi_array whole, double *coupled) {
#pragma omp parallel for firstprivate(whole)                                                       \
    num_threads(dgi_threads_for(CONTEXT(inertia), inertia->coupled_count))
    for (int64_t i = 0; i < inertia->coupled_count; i++) {
        dgi_inertia_fetch_ahead(inertia, whole, i);
        coupled[i] = dgi_get(whole, inertia->coupled_unknowns[i]);
    }
}

void dgi_inertia_scatter(const dgi_inertia *inertia, const double *coupled, dgi_array whole) {
#pragma omp parallel for firstprivate(whole)                                                       \
    num_threads(dgi_threads_for(CONTEXT(inertia), inertia->coupled_count))
    for (int64_t i = 0; i < inertia->coupled_count; i++) {
        dgi_inertia_fetch_ahead(inertia, whole, i);
        dgi_put(whole, inertia->coupled_unknowns[i], coupled[i]);
    }
}

void dgi_inertia_add_coupled(const dgi_inertia *inertia, double scale, const double *coupled,
                             dgi_array whole) {
#pragma omp parallel for firstprivate(whole)                                                       \
    num_threads(dgi_threads_for(CONTEXT(inertia), inertia->coupled_count))
    for (int64_t i = 0; i < inertia->coupled_count; i++) {
        dgi_inertia_fetch_ahead(inertia, whole, i);
        dgi_add_to(whole, inertia->coupled_unknowns[i], scale * coupled[i]);
    }
}

void dgi_inertia_add_array_product(dgi_inertia *inertia, dge_term term, double scale,
                                   dgi_array vector, dgi_array sum) {
    if (inertia->lumped[term] != NULL)
        dgi_add_weighted(CONTEXT(inertia), inertia->node_count, inertia->dimension, scale,
                         inertia->lumped[term], vector, sum);
    const dge_matrix *const coupled = inertia->coupled[term];
    if (coupled->offsets[coupled->row_count] == 0)
        return;
    dgi_inertia_gather(inertia, vector, inertia->work[0]);
    dgi_inertia_gather(inertia, sum, inertia->work[1]);
    dgi_matrix_add_product(coupled, scale, inertia->work[0], inertia->work[1]);
    dgi_inertia_scatter(inertia, inertia->work[1], sum);
}

dge_status dgi_inertia_export(const dgi_inertia *inertia, dge_term term, dge_matrix **matrix) {
    AUTO_RELEASE dge_matrix *lumped = NULL;
    AUTO_RELEASE dge_matrix *coupled = NULL;
    TRY(dgi_matrix_diagonal(CONTEXT(inertia), inertia->node_count, inertia->dimension,
                            inertia->lumped[term], &lumped));
    TRY(dgi_matrix_expand(inertia->coupled[term], inertia->coupled_unknowns, lumped->row_count,
                          &coupled));
    return dgi_matrix_combine(1, lumped, 1, coupled, matrix);
}

dge_status dgi_inertia_solve_coupled(dgi_inertia *inertia, const double *b,
                                     const double *fixed_values, double *x) {
    if (inertia->mass_factor == NULL)
        TRY(dgi_factor_create(inertia->coupled[DGE_TERM_MASS], DGI_MASS_LIKE, inertia->fixed_count,
                              inertia->fixed_places, &inertia->mass_factor));
    return dgi_factor_solve(inertia->mass_factor, b, fixed_values, x);
}

dge_status dgi_inertia_solve_array(dgi_inertia *inertia, const double *fixed_values, dgi_array b,
                                   dgi_array x) {
    const double *const mass = inertia->lumped[DGE_TERM_MASS];
    const int d = inertia->dimension;
    const double unit = dgi_unit_of(x) / dgi_unit_of(b);
#pragma omp parallel for firstprivate(x)                                                           \
    num_threads(dgi_threads_for(CONTEXT(inertia), inertia->node_count *d))
    for (int64_t node = 0; node < inertia->node_count; node++)
        for (int64_t i = node * d; i < (node + 1) * d && mass[node] > 0; i++)
            dgi_store(x.single, x.numbers, i,
                      dgi_load(x.single, x.numbers, i) / (mass[node] * unit));
    dgi_inertia_gather(inertia, b, inertia->work[0]);
    TRY(dgi_inertia_solve_coupled(inertia, inertia->work[0], fixed_values, inertia->work[1]));
    dgi_inertia_scatter(inertia, inertia->work[1], x);
    return DGE_OK;
}

dge_status dgi_inertia_factorise(dgi_inertia *inertia, double step, dgi_factor **factor) {
    if (inertia->step_factor == NULL || inertia->step != step) {
        dgi_release(inertia->step_factor);
        inertia->step_factor = NULL;
        inertia->step = step;
        AUTO_RELEASE dge_matrix *sum = NULL;
        TRY(dgi_matrix_combine(1, inertia->coupled[DGE_TERM_MASS], step / 2,
                               inertia->coupled[DGE_TERM_DAMPING], &sum));
        TRY(dgi_factor_create(sum, DGI_MASS_LIKE, inertia->fixed_count, inertia->fixed_places,
                              &inertia->step_factor));
    }
    *factor = dgi_retain(inertia->step_factor);
    return DGE_OK;
}
