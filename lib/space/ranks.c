/* Dividing the cells among the ranks. */
#include <metis.h>

#include "linalg/metis_guard.h"
#include "mesh/build.h"
#include "mesh/parts/cell_list.h"
#include "space/octaves.h"
#include "space/part.h"

/* With fewer vertices for each part, METIS may leave parts empty, and it then prints. */
enum { FEWEST_VERTICES = 8 };

/* With this many cells for each rank, whole batches of the kernels are dealt out. */
enum { MANY_CELLS = 2048 };

/* A distributed mesh is divided again if its slowest ranks exceed the mean by this factor. */
static const double MOST_IMBALANCE = 1.15;

/* METIS adds weights up in 32 bits. */
static const double TOTAL_WEIGHT = 2.5e8;

/* A vertex is a run of `grain` cells in the mesh's order. It has a weight for each group of
 * octaves, and METIS balances every one of those. */
typedef struct graph {
    const dge_space *space;
    int64_t grain, count;
    int64_t *vertices; /* by cell */
    int group_count, groups[DGI_OCTAVES];
    double *costs, total_costs[DGI_OCTAVES];
    idx_t *offsets, *neighbours, *shared_faces, *weights, *parts;
} graph;

/* In proportion to the operations of a step. A cell bears half of a face. */
static double cost_of(const dge_space *space, int64_t cell) {
    const dge_mesh *const mesh = space->mesh;
    const int d = mesh->dimension, degree = space->degrees[cell];
    const double size = dgi_cell_size(space, cell);
    double weak_faces = 0;
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[k];
        weak_faces += mesh->faces[face].cells[1] >= 0 && !dgi_is_joined(space, face);
    }
    return dgi_is_collocated(space, cell)
               ? size * (degree + 8) * (1 + weak_faces / (2 * d))
               : size * (d * size + weak_faces * dgi_mode_count(d - 1, degree));
}

static void add_edges(graph *self, int64_t cell, idx_t *used) {
    const dge_mesh *const mesh = self->space->mesh;
    const int64_t vertex = self->vertices[cell];
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t *const pair = mesh->faces[dgi_list(&mesh->cell_faces, cell)[k]].cells;
        const int64_t other = pair[1] >= 0 ? self->vertices[pair[pair[0] == cell]] : vertex;
        if (other == vertex)
            continue;
        idx_t edge = self->offsets[vertex];
        while (edge < *used && self->neighbours[edge] != other)
            edge++;
        *used += edge == *used;
        self->neighbours[edge] = (idx_t)other;
        self->shared_faces[edge]++;
    }
}

static dge_status make_graph(dgi_pool *pool, graph *self) {
    const dge_mesh *const mesh = self->space->mesh;
    const int64_t slots = mesh->cell_faces.offsets[mesh->cell_count];
    if (sizeof(idx_t) < sizeof slots && slots > INT32_MAX)
        return FAIL(pool->context, DGE_ERROR_UNSUPPORTED,
                    "%" PRId64 " cells are too many for METIS with 32-bit indices",
                    mesh->cell_count);
    ALLOCATE(pool, self->vertices, mesh->cell_count);
    ALLOCATE(pool, self->costs, self->count * self->group_count);
    ALLOCATE(pool, self->offsets, self->count + 1);
    ALLOCATE(pool, self->neighbours, slots);
    ALLOCATE(pool, self->shared_faces, slots);
    ALLOCATE(pool, self->weights, self->count * self->group_count);
    ALLOCATE(pool, self->parts, self->count);
    for (int64_t i = 0; i < mesh->cell_count; i++)
        self->vertices[mesh->order[i]] = i / self->grain;
    idx_t used = 0;
    for (int64_t i = 0; i < mesh->cell_count; i++) {
        const int octave = self->space->octaves != NULL ? self->space->octaves[mesh->order[i]] : 0;
        const double cost = ldexp(cost_of(self->space, mesh->order[i]), -octave);
        self->costs[i / self->grain * self->group_count + self->groups[octave]] += cost;
        self->total_costs[self->groups[octave]] += cost;
        add_edges(self, mesh->order[i], &used);
        self->offsets[i / self->grain + 1] = used;
    }
    for (int64_t v = 0; v < self->count * self->group_count; v++)
        self->weights[v] =
            (idx_t)ceil(self->costs[v] / self->total_costs[v % self->group_count] * TOTAL_WEIGHT);
    return DGE_OK;
}

static dge_status cut_graph(dgi_pool *pool, graph *self, int size, bool *all_used) {
    idx_t count = (idx_t)self->count, constraints = self->group_count, parts = size, cut = 0;
    idx_t options[METIS_NOPTIONS];
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    options[METIS_OPTION_NCUTS] = 4;
    options[METIS_OPTION_UFACTOR] = constraints > 1 ? 30 : 10;
    dgi_metis_enter();
    const int outcome = METIS_PartGraphRecursive(
        &count, &constraints, self->offsets, self->neighbours, self->weights, NULL,
        self->shared_faces, &parts, NULL, NULL, options, &cut, self->parts);
    dgi_metis_leave();
    if (outcome != METIS_OK)
        return FAIL(pool->context, DGE_ERROR_MEMORY,
                    "METIS failed to divide the mesh, most likely for lack of memory");
    NEW(pool, bool, used, size);
    int64_t used_count = 0;
    for (int64_t v = 0; v < self->count; v++) {
        used_count += !used[self->parts[v]];
        used[self->parts[v]] = true;
    }
    *all_used = used_count == size;
    return DGE_OK;
}

/* Where METIS cannot give every rank a cell, equal runs of the mesh's order do. */
static dge_status divide(const dge_space *whole, int size, int *ranks) {
    const dge_mesh *const mesh = whole->mesh;
    SCRATCH(scratch, CONTEXT(whole));
    graph self = {whole, .grain = mesh->cell_count / size >= MANY_CELLS ? DGI_BATCH : 1};
    self.count = (mesh->cell_count + self.grain - 1) / self.grain;
    self.group_count = dgi_group_octaves(whole, FEWEST_VERTICES * self.grain * size, self.groups);
    bool by_metis = false;
    if (self.count / size >= FEWEST_VERTICES) {
        TRY(make_graph(&scratch, &self));
        TRY(cut_graph(&scratch, &self, size, &by_metis));
    }
    for (int64_t i = 0; i < mesh->cell_count; i++)
        ranks[mesh->order[i]] =
            (int)(by_metis ? self.parts[i / self.grain] : i * size / mesh->cell_count);
    return DGE_OK;
}

/* A distributed mesh has its ranks already. */
static dge_status take_ranks(const dge_space *whole, int *ranks) {
    const dge_mesh *const mesh = whole->mesh;
    COPY(ranks, whole->degrees, mesh->cell_count);
    TRY(dgi_fill_rim(mesh, sizeof *ranks, ranks));
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        REQUIRE(CONTEXT(whole), ranks[cell] == whole->degrees[cell],
                "two ranks give %s %" PRId64
                " different degrees; a cell of the rim needs that of its "
                "owner, which dge_mesh_fill_rim() fetches",
                dgi_cell_noun(mesh), dgi_cell_label(mesh, cell));
    COPY(ranks, mesh->distribution->ranks, mesh->cell_count);
    return DGE_OK;
}

dge_status dgi_assign_ranks(const dge_space *whole, int *ranks) {
    if (dgi_is_distributed(whole->mesh))
        return dgi_parts_agree(whole->mesh, take_ranks(whole, ranks));
    dge_context *const context = CONTEXT(whole);
    dgi_team *const team = context->team;
    const int64_t count = whole->mesh->cell_count;
    REQUIRE(context, count >= team->size,
            "%d ranks are too many for %" PRId64 " cells: each needs at least one", team->size,
            count);
    double extremes[2] = {(double)count, (double)-count};
    TRY(dgi_team_maximise(context, 2, extremes));
    REQUIRE(context, extremes[0] == -extremes[1],
            "every rank must be given the whole mesh, but one has %.0f cells and another %.0f",
            -extremes[1], extremes[0]);
    if (team->rank == 0)
        TRY(dgi_team_report(context, divide(whole, team->size, ranks)));
    return team->broadcast(team, count, ranks);
}

/* Whether the ranks wait for each other so long that new parts are worth their longer borders. */
static dge_status is_uneven(const dge_mesh *mesh, const double *costs, const int *classes,
                            bool *uneven) {
    double sums[DGI_MAX_CLASSES] = {0}, largest[DGI_MAX_CLASSES], mean = 0, longest = 0;
    for (int64_t k = 0; k < mesh->distribution->own_count; k++)
        sums[classes[k]] += costs[k];
    COPY(largest, sums, DGI_MAX_CLASSES);
    TRY(dgi_parts_add_up(mesh, DGI_MAX_CLASSES, sums));
    TRY(dgi_parts_maximise(mesh, DGI_MAX_CLASSES, largest));
    for (int k = 0; k < DGI_MAX_CLASSES; k++) {
        mean += sums[k] / dge_context_rank_count(CONTEXT(mesh));
        longest += largest[k];
    }
    *uneven = longest > MOST_IMBALANCE * mean;
    return DGE_OK;
}

dge_status dgi_balance_mesh(const dge_space *whole, dge_mesh **balanced) {
    dge_mesh *const mesh = whole->mesh;
    const int64_t fewest = (int64_t)FEWEST_VERTICES * dge_context_rank_count(CONTEXT(mesh));
    SCRATCH(scratch, CONTEXT(mesh));
    if (dgi_is_distributed(mesh) && dgi_total_cell_count(mesh) >= fewest) {
        int groups[DGI_OCTAVES];
        (void)dgi_group_octaves(whole, fewest, groups);
        NEW(&scratch, double, costs, mesh->distribution->own_count);
        NEW(&scratch, int, classes, mesh->distribution->own_count);
        for (int64_t cell = 0, k = 0; cell < mesh->cell_count; cell++) {
            if (!dgi_is_own(mesh, cell))
                continue;
            const int octave = whole->octaves != NULL ? whole->octaves[cell] : 0;
            costs[k] = ldexp(cost_of(whole, cell), -octave);
            classes[k++] = (int)dgi_min(groups[octave], DGI_MAX_CLASSES - 1);
        }
        bool uneven = false;
        TRY(is_uneven(mesh, costs, classes, &uneven));
        if (uneven)
            return dgi_divide_again(mesh, costs, classes, balanced);
    }
    *balanced = dgi_retain(mesh);
    return DGE_OK;
}
