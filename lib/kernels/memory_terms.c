#include "kernels/memory_terms.h"

#include "linalg/vector.h"

typedef struct memory_operator {
    dgi_operator base;
    dgi_operator *parts[DGI_MAX_RANK], *rest;
    int64_t count, *unknowns; /* that the parts read */
    dgi_array field;
} memory_operator;

static dge_status run_sweep(dgi_operator *base, dgi_sweep *sweep) {
    const memory_operator *const self = (memory_operator *)base;
    const dgi_memory_fields *const memory = sweep->memory;
    for (int r = 0; memory != NULL && r < memory->rank; r++) {
        const bool single = base->single;
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(base), self->count))
        for (int64_t k = 0; k < self->count; k++) {
            const int64_t i = self->unknowns[k];
            dgi_store(single, self->field.numbers, i,
                      memory->shares[r] * dgi_load(single, sweep->u, i) +
                          dgi_load(single, memory->fields[r], i));
        }
        dgi_sweep part = {.u = self->field.numbers, .sum = sweep->sum, .scale = -sweep->scale};
        TRY(self->parts[r]->sweep(self->parts[r], &part));
    }
    return self->rest->sweep(self->rest, sweep);
}

static dge_status list_unknowns(memory_operator *self, const dge_space *space, const bool *cells) {
    const int64_t d = space->mesh->dimension;
    SCRATCH(scratch, CONTEXT(space));
    NEW(&scratch, bool, marks, space->node_count);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        for (int64_t k = 0; cells[cell] && k < dgi_list_size(&space->cell_nodes, cell); k++)
            marks[dgi_list(&space->cell_nodes, cell)[k]] = true;
    for (int64_t i = 0; i < dgi_unknown_count(space); i++)
        if (marks[i / d]) {
            GROW(POOL(&self->base), self->unknowns, self->count + 1);
            self->unknowns[self->count++] = i;
        }
    return DGE_OK;
}

dge_status dgi_memory_operator(const dge_space *space, const bool *cells, int rank,
                               dgi_operator *const *parts, dgi_operator *rest,
                               dgi_operator **result) {
    NEW_HANDLE(CONTEXT(space), memory_operator, self);
    for (int r = 0; r < rank; r++) {
        TRY(dgi_hold(self, parts[r]));
        self->parts[r] = parts[r];
    }
    TRY(dgi_hold(self, rest));
    self->rest = rest;
    TRY(list_unknowns(self, space, cells));
    self->base.single = rest->single;
    TRY(dgi_allocate_array(POOL(&self->base), dgi_numbers_of(rest, NULL), dgi_unknown_count(space),
                           &self->field));
    self->base.sweep = run_sweep;
    COPY(self->base.name, rest->name, sizeof rest->name);
    *result = dgi_retain(self);
    return DGE_OK;
}
