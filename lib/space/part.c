/* Choosing a rank's cells, and finding who owns their nodes. */
#include "space/part.h"

#include "linalg/matrix.h"
#include "linalg/sets.h"

int64_t dgi_local_cell(const dge_space *space, int64_t whole_cell) {
    if (space->part == NULL)
        return whole_cell;
    const int64_t count = space->mesh->cell_count, *const cells = space->part->kept.cells;
    const int64_t place = dgi_lower_bound(count, cells, whole_cell);
    return place < count && cells[place] == whole_cell ? place : -1;
}

/* Finds the cells that have a point of the mesh in common with a `given` one, as all must that
 * share a node with it. */
static dge_status find_touching(const dge_mesh *mesh, const bool *given, bool *touching) {
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, bool, marks, mesh->node_count);
    const dgi_lists *const points = dgi_cell_vertices(mesh);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        for (int64_t k = 0; given[cell] && k < dgi_list_size(points, cell); k++)
            marks[dgi_list(points, cell)[k]] = true;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        touching[cell] = false;
        for (int64_t k = 0; k < dgi_list_size(points, cell); k++)
            touching[cell] |= marks[dgi_list(points, cell)[k]];
    }
    return DGE_OK;
}

/* Adds the cells that the flux couples to a `given` one. */
static void add_coupled(const dge_space *space, const bool *given, bool *cells) {
    for (int64_t face = 0; face < space->mesh->face_count; face++) {
        const int64_t *const pair = space->mesh->faces[face].cells;
        if (pair[1] >= 0 && given[pair[0]] != given[pair[1]] && !dgi_is_joined(space, face))
            cells[pair[0]] = cells[pair[1]] = true;
    }
}

/* A node goes to the rank of the touching cell whose priority is the least number. Lower ranks come
 * first in every other oblique stripe, and higher ones in the rest, so that two ranks share the
 * ghosts of their border evenly. The stripes are about as wide as a part. */
static void find_priorities(const dge_mesh *mesh, const int *ranks, int64_t *priorities) {
    const int d = dgi_dimension(mesh->dimension), size = CONTEXT(mesh)->team->size;
    const double stripes = pow(size, 1.0 / d);
    double low[3] = {0}, high[3] = {0};
    (void)dge_mesh_get_bounds(mesh, low, high);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const int64_t count = dgi_list_size(&mesh->cell_nodes, cell);
        double place = 0;
        for (int64_t k = 0; k < count; k++) {
            const double *const x = mesh->nodes[dgi_list(&mesh->cell_nodes, cell)[k]];
            for (int i = 0; i < d; i++)
                place += (x[i] - (low[i] + high[i]) / 2) / (high[i] - low[i]) / (double)count;
        }
        /* The offset keeps the edges of the stripes off the centres of a regular grid. */
        const bool rising = (int64_t)floor(place * stripes + 1e-4 * DGI_PI) % 2 == 0;
        priorities[cell] =
            (int64_t)(rising ? ranks[cell] : size - 1 - ranks[cell]) * size + ranks[cell];
    }
}

static dge_status add_cells_at_own_nodes(const dge_mesh *mesh, const int64_t *priorities,
                                         bool *cells) {
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, int64_t, least, mesh->node_count); /* of the own cells at each point */
    const dgi_lists *const points = dgi_cell_vertices(mesh);
    for (int64_t point = 0; point < mesh->node_count; point++)
        least[point] = INT64_MAX;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        for (int64_t k = 0; cells[cell] && k < dgi_list_size(points, cell); k++) {
            int64_t *const priority = &least[dgi_list(points, cell)[k]];
            *priority = dgi_min(*priority, priorities[cell]);
        }
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        for (int64_t k = 0; k < dgi_list_size(points, cell); k++)
            cells[cell] |= least[dgi_list(points, cell)[k]] < priorities[cell];
    return DGE_OK;
}

static dge_status choose_cells(const dge_space *whole, const int *ranks, const int64_t *priorities,
                               bool *kept) {
    const int64_t count = whole->mesh->cell_count;
    SCRATCH(scratch, CONTEXT(whole));
    NEW(&scratch, bool, summed, count);
    for (int64_t cell = 0; cell < count; cell++)
        summed[cell] = ranks[cell] == CONTEXT(whole)->team->rank;
    if (whole->continuity != DGE_CONTINUITY_CELL)
        TRY(add_cells_at_own_nodes(whole->mesh, priorities, summed));
    COPY(kept, summed, count);
    add_coupled(whole, summed, kept);
    return DGE_OK;
}

/* The nodes near the border of the part, joined as they are in the whole space. A slot is one node
 * of one cell. */
typedef struct band {
    int64_t *firsts; /* by cell of the whole: its first slot, or -1 */
    int64_t *nodes;  /* by slot */
    struct home {
        int64_t priority, cell; /* the least, and a cell of the whole that has it */
        int index;
    } * homes; /* by node */
} band;

static dge_status find_band(dgi_pool *pool, const dge_space *whole, const bool *kept,
                            const int *ranks, bool *members) {
    const dge_mesh *const mesh = whole->mesh;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        members[cell] = ranks[cell] != pool->context->team->rank;
    if (whole->continuity != DGE_CONTINUITY_CELL)
        TRY(find_touching(mesh, members, members));
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        members[cell] &= kept[cell];
    return whole->continuity != DGE_CONTINUITY_CELL ? find_touching(mesh, members, members)
                                                    : DGE_OK;
}

static dge_status join_band(dgi_pool *pool, const dge_space *whole, const bool *members,
                            const int64_t *priorities, band *self) {
    const dge_mesh *const mesh = whole->mesh;
    ALLOCATE(pool, self->firsts, mesh->cell_count);
    int64_t slots = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        self->firsts[cell] = members[cell] ? slots : -1;
        slots += members[cell] ? dgi_cell_size(whole, cell) : 0;
    }
    ALLOCATE(pool, self->nodes, slots);
    dgi_sets_reset(slots, self->nodes);
    for (int64_t face = 0; face < mesh->face_count; face++)
        if (dgi_is_joined(whole, face) && members[mesh->faces[face].cells[0]] &&
            members[mesh->faces[face].cells[1]])
            dgi_join_across(whole, face, self->firsts, self->nodes);
    const int64_t count = dgi_sets_label(slots, self->nodes);
    ALLOCATE(pool, self->homes, count);
    for (int64_t node = 0; node < count; node++)
        self->homes[node].priority = INT64_MAX;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        for (int k = members[cell] ? dgi_cell_size(whole, cell) - 1 : -1; k >= 0; k--) {
            struct home *const home = &self->homes[self->nodes[self->firsts[cell] + k]];
            if (priorities[cell] < home->priority)
                *home = (struct home){priorities[cell], cell, k};
        }
    return DGE_OK;
}

/* Notes the owner of every node of the kept cells that is another rank's. */
static dge_status list_ghost_origins(const dge_space *whole, const band *near, dgi_part *part,
                                     dgi_pool *pool) {
    for (int64_t cell = 0; cell < part->kept.mesh->cell_count; cell++) {
        const int64_t first = near->firsts[part->kept.cells[cell]];
        const int size = first >= 0 ? dgi_cell_size(whole, part->kept.cells[cell]) : 0;
        for (int k = 0; k < size; k++) {
            const struct home *const home = &near->homes[near->nodes[first + k]];
            if (part->ranks[home->cell] == pool->context->team->rank)
                continue;
            GROW(pool, part->origins, part->origin_count + 1);
            part->origins[part->origin_count++] =
                (dgi_ghost_origin){{cell, home->cell}, {k, home->index}};
            part->late[cell] = true;
        }
    }
    return DGE_OK;
}

static dge_status find_ghost_origins(const dge_space *whole, const bool *kept,
                                     const int64_t *priorities, dgi_part *part, dgi_pool *pool) {
    SCRATCH(scratch, pool->context);
    NEW(&scratch, bool, members, whole->mesh->cell_count);
    band near = {0};
    TRY(find_band(&scratch, whole, kept, part->ranks, members));
    TRY(join_band(&scratch, whole, members, priorities, &near));
    return list_ghost_origins(whole, &near, part, pool);
}

/* Own cells come first, so that the batches of the whole mesh stay together. */
static dge_status put_ghost_cells_last(const dge_space *space) {
    const int64_t count = space->mesh->cell_count;
    int64_t *const order = space->mesh->order, own = 0, others = 0;
    SCRATCH(scratch, CONTEXT(space));
    NEW(&scratch, int64_t, later, count);
    for (int64_t i = 0; i < count; i++) {
        const int64_t cell = order[i];
        *(dgi_owns_cell(space, dgi_whole_cell(space, cell)) ? &order[own++] : &later[others++]) =
            cell;
    }
    COPY(order + own, later, others);
    return DGE_OK;
}

static dge_status move_onto_part(dge_space *space, dgi_part *part) {
    const int64_t count = part->kept.mesh->cell_count;
    NEW(&space->built, int, degrees, count);
    for (int64_t cell = 0; cell < count; cell++) {
        degrees[cell] = space->degrees[part->kept.cells[cell]];
        if (space->continuity == DGE_CONTINUITY_REGION)
            space->zones[cell] = space->zones[part->kept.cells[cell]];
    }
    space->part = part;
    space->mesh = part->kept.mesh;
    space->degrees = degrees;
    SCRATCH(scratch, CONTEXT(space));
    NEW(&scratch, bool, with_ghosts, count);
    COPY(with_ghosts, part->late, count);
    add_coupled(space, with_ghosts, part->late);
    return put_ghost_cells_last(space);
}

dge_status dgi_keep_part(dge_space *space, const dge_space *finer) {
    dgi_pool *const pool = &space->built;
    if (space->mixed)
        return dgi_refuse_parallel(CONTEXT(space), "the mixed space", "it needs a direct solver");
    NEW(pool, dgi_part, part, 1);
    part->whole = space->mesh;
    part->whole_degrees = space->degrees;
    ALLOCATE(pool, part->ranks, space->mesh->cell_count);
    if (finer != NULL)
        COPY(part->ranks, finer->part->ranks, space->mesh->cell_count);
    else
        TRY(dgi_assign_ranks(space, part->ranks));
    SCRATCH(scratch, CONTEXT(space));
    NEW(&scratch, bool, kept, space->mesh->cell_count);
    NEW(&scratch, int64_t, priorities, space->mesh->cell_count);
    find_priorities(space->mesh, part->ranks, priorities);
    TRY(choose_cells(space, part->ranks, priorities, kept));
    TRY(dgi_submesh_create(pool, space->mesh, kept, &part->kept));
    ALLOCATE(pool, part->late, part->kept.mesh->cell_count);
    TRY(find_ghost_origins(space, kept, priorities, part, pool));
    return move_onto_part(space, part);
}
