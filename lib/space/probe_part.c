#include "space/probe_part.h"

#include "space/part.h"

/* A point at a node is located only to round-off, which gives the other nodes weights below this
 * share of the largest. */
static const double NEGLIGIBLE = 1e-9;

/* For each point, the weights of this rank's own nodes, in rising order. */
typedef struct weights {
    dgi_pool *pool;
    int64_t *starts, *nodes;
    double *values;
} weights;

static void add_weight(weights *self, int64_t point, int64_t node, double value) {
    const int64_t first = self->starts[point], end = self->starts[point + 1];
    const int64_t at = first + dgi_lower_bound(end - first, self->nodes + first, node);
    if (at < end && self->nodes[at] == node) {
        self->values[at] += value;
        return;
    }
    for (int64_t k = self->starts[point + 1]++; k > at; k--) {
        self->nodes[k] = self->nodes[k - 1];
        self->values[k] = self->values[k - 1];
    }
    self->nodes[at] = node;
    self->values[at] = value;
}

/* A node's owner has every cell that touches it, so each term counts once. */
static dge_status weigh_point(const dge_probe *probe, int64_t point, dgi_basis *basis,
                              weights *self) {
    const int64_t first = probe->starts[point], end = probe->starts[point + 1];
    self->starts[point + 1] = self->starts[point];
    for (const dgi_probe_hit *hit = probe->hits + first; hit < probe->hits + end; hit++) {
        const int64_t cell = dgi_local_cell(probe->space, hit->cell);
        if (cell < 0)
            continue;
        dgi_basis_select(basis, probe->space, cell);
        dgi_basis_evaluate(basis, &hit->site, DGI_VALUES);
        GROW(self->pool, self->nodes, self->starts[point + 1] + basis->count);
        GROW(self->pool, self->values, self->starts[point + 1] + basis->count);
        double largest = 0;
        for (int k = 0; k < basis->count; k++)
            largest = fmax(largest, fabs(basis->values[k]));
        for (int k = 0; k < basis->count; k++) {
            const int64_t node = basis->nodes[basis->indices[k]];
            if (fabs(basis->values[k]) > NEGLIGIBLE * largest && !dgi_is_ghost(probe->space, node))
                add_weight(self, point, node, basis->values[k] / (double)(end - first));
        }
    }
    return DGE_OK;
}

static dge_status list_points(const dge_probe *probe, const weights *all, dgi_pool *pool,
                              dgi_probe_part *part) {
    NEW(all->pool, double, ranks, probe->count);
    for (int64_t i = 0; i < probe->count; i++)
        ranks[i] = all->starts[i + 1] > all->starts[i];
    TRY(dgi_team_add_up(CONTEXT(probe), probe->count, ranks));
    *part = (dgi_probe_part){0};
    ALLOCATE(pool, part->points, probe->count);
    for (int64_t i = 0; i < probe->count; i++)
        if (ranks[i] > 1)
            part->points[part->count++] = i;
    part->shared_count = part->count;
    for (int64_t i = 0; i < probe->count; i++)
        if (ranks[i] == 1 && all->starts[i + 1] > all->starts[i])
            part->points[part->count++] = i;
    return DGE_OK;
}

dge_status dgi_probe_part_create(const dge_probe *probe, dgi_pool *pool, dgi_probe_part *part,
                                 dge_matrix **matrix) {
    const int d = probe->space->mesh->dimension;
    SCRATCH(scratch, CONTEXT(probe));
    NEW(&scratch, dgi_basis, basis, 1);
    weights all = {.pool = &scratch};
    ALLOCATE(&scratch, all.starts, probe->count + 1);
    ALLOCATE(&scratch, all.nodes, probe->count);
    ALLOCATE(&scratch, all.values, probe->count);
    for (int64_t i = 0; i < probe->count; i++)
        TRY(weigh_point(probe, i, basis, &all));
    TRY(list_points(probe, &all, pool, part));
    TRY(dgi_matrix_create(CONTEXT(probe), part->count * d, dgi_unknown_count(probe->space),
                          all.starts[probe->count] * d, matrix));
    dge_matrix *const self = *matrix;
    for (int64_t row = 0, entry = 0; row < self->row_count; self->offsets[++row] = entry) {
        const int64_t point = part->points[row / d];
        for (int64_t k = all.starts[point]; k < all.starts[point + 1]; k++, entry++) {
            self->columns[entry] = all.nodes[k] * d + row % d;
            self->values[entry] = all.values[k];
        }
    }
    return DGE_OK;
}

int64_t dgi_first_own_point(const dge_probe *probe, const dgi_probe_part *part) {
    return dge_context_rank(CONTEXT(probe)) == 0 ? 0 : part->shared_count;
}

static int64_t point_of(const dgi_probe_part *part, int64_t index) {
    return part->points != NULL ? part->points[index] : index;
}

dge_status dgi_probe_part_collect(const dge_probe *probe, const dgi_probe_part *part, int64_t size,
                                  const double *numbers, double *whole) {
    ZERO(whole, probe->count * size);
    for (int64_t i = 0; i < part->count; i++)
        COPY(whole + point_of(part, i) * size, numbers + i * size, size);
    return dgi_team_add_up(CONTEXT(probe), probe->count * size, whole);
}

void dgi_probe_part_select(const dge_probe *probe, const dgi_probe_part *part, int64_t size,
                           const double *whole, double *numbers) {
    for (int64_t i = dgi_first_own_point(probe, part); i < part->count; i++)
        COPY(numbers + i * size, whole + point_of(part, i) * size, size);
}
