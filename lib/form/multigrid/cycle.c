#include "form/inertia.h"
#include "form/multigrid/hierarchy.h"
#include "space/part.h"

struct dgi_cycle {
    dgi_handle handle;
    const dgi_hierarchy *level;
    double mass, damping;
    dgi_lowest *lowest; /* this, or all the rest */
    dgi_smoother smoother;
    dgi_cycle *coarser;
    double *coarse_side, *coarse_solution;
};

static void finalise(void *handle) {
    const dgi_cycle *const self = handle;
    dgi_release(self->lowest);
    dgi_release(self->coarser);
}

static dge_status add_product(void *user, double scale, double *x, double *sum) {
    const dgi_cycle *const self = user;
    dge_form *const form = self->level->form;
    TRY(dgi_form_add_product(form, DGE_TERM_ELASTIC, scale, x, sum));
    if (self->mass != 0)
        dgi_inertia_add_product(form->inertia, DGE_TERM_MASS, scale * self->mass, x, sum);
    if (self->damping != 0)
        dgi_inertia_add_product(form->inertia, DGE_TERM_DAMPING, scale * self->damping, x, sum);
    return DGE_OK;
}

static void add_diagonal(const dgi_inertia *inertia, dge_term term, double scale, double *sum) {
    const double *const lumped = inertia->lumped[term];
    for (int64_t i = 0; lumped != NULL && i < inertia->node_count * inertia->dimension; i++)
        sum[i] += scale * lumped[i / inertia->dimension];
    for (int64_t k = 0; k < inertia->coupled_count; k++)
        sum[inertia->coupled_unknowns[k]] += scale * dgi_matrix_entry(inertia->coupled[term], k, k);
}

/* What lies between a level and the next is a wider band of the spectrum at a higher degree. */
static int count_steps(const dge_space *space) {
    return 2 + dgi_highest_degree(space) / 2;
}

static dge_status make_smoother(dgi_cycle *self) {
    const dge_form *const form = self->level->form;
    self->smoother = (dgi_smoother){CONTEXT(self),
                                    add_product,
                                    self,
                                    .distributed = true,
                                    .steps = count_steps(form->space),
                                    .blocks = self->level->blocks};
    dgi_block_diagonal *const blocks = &self->smoother.blocks;
    ALLOCATE(POOL(self), blocks->values, dgi_block_value_count(blocks));
    COPY(blocks->values, self->level->blocks.values, dgi_block_value_count(blocks));
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double, work, blocks->size);
    add_diagonal(form->inertia, DGE_TERM_MASS, self->mass, work);
    add_diagonal(form->inertia, DGE_TERM_DAMPING, self->damping, work);
    dgi_keep_free(form, work);
    for (int64_t i = 0; blocks->firsts == NULL && i < blocks->size; i++)
        blocks->values[i] += work[i];
    for (int64_t b = 0; blocks->firsts != NULL && b < blocks->count; b++)
        for (int64_t i = 0; i < blocks->firsts[b + 1] - blocks->firsts[b]; i++)
            *dgi_block_entry(blocks, b, i, i) += work[blocks->firsts[b] + i];
    dgi_fill_randomly(form->space, 1, work);
    return dgi_smoother_prepare(POOL(self), &self->smoother, work);
}

dge_status dgi_cycle_create(dgi_hierarchy *level, double mass, double damping, dgi_cycle **cycle) {
    NEW_HANDLE(CONTEXT(level), dgi_cycle, self);
    self->handle.finalise = finalise;
    TRY(dgi_hold(self, level));
    self->level = level;
    self->mass = mass;
    self->damping = damping;
    if (level->coarser == NULL) {
        TRY(dgi_lowest_create(level->form, level->elastic, mass, damping, &self->lowest));
    } else {
        TRY(make_smoother(self));
        const int64_t coarse_size = dgi_unknown_count(level->coarser->form->space);
        ALLOCATE(POOL(self), self->coarse_side, coarse_size);
        ALLOCATE(POOL(self), self->coarse_solution, coarse_size);
        TRY(dgi_cycle_create(level->coarser, mass, damping, &self->coarser));
    }
    *cycle = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_cycle_apply(dgi_cycle *self, const double *b, double *x) {
    if (self->lowest != NULL) {
        TRY(dgi_lowest_apply(self->lowest, b, x));
    } else {
        const dgi_embedding *const embedding = self->level->embedding;
        TRY(dgi_smooth_before(&self->smoother, b, x));
        TRY(dgi_restrict(embedding, self->smoother.residual, self->coarse_side));
        TRY(dgi_cycle_apply(self->coarser, self->coarse_side, self->coarse_solution));
        TRY(dgi_prolong(embedding, self->coarse_solution, self->smoother.change));
        TRY(dgi_smooth_after(&self->smoother, x));
    }
    dgi_keep_free(self->level->form, x);
    return DGE_OK;
}
