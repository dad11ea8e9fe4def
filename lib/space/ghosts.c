/* The links between the parts of a space, and vectors that are spread over them. */
#include <limits.h>

#include "linalg/vector.h"
#include "space/part.h"

/* More random numbers than any cell draws. */
static const uint64_t CELL_STREAM = 1U << 16U, SPLITMIX_STEP = 0x9e3779b97f4a7c15U;

static int64_t node_at(const dge_space *space, int64_t cell, int index) {
    return dgi_list(&space->cell_nodes, cell)[index];
}

static int owner_of(const dgi_part *part, const dgi_ghost_origin *origin) {
    return part->ranks[origin->cells[1]];
}

/* Keeps one origin for each ghost, and counts those of each rank. */
static dge_status count_ghosts(dge_space *space, int *counts) {
    dgi_part *const part = space->part;
    ALLOCATE(&space->built, part->is_ghost, space->node_count);
    for (int64_t i = 0; i < part->origin_count; i++) {
        const dgi_ghost_origin origin = part->origins[i];
        const int64_t node = node_at(space, origin.cells[0], origin.indices[0]);
        if (part->is_ghost[node])
            continue;
        part->is_ghost[node] = true;
        part->origins[part->ghosts.count++] = origin;
        REQUIRE(CONTEXT(space), ++counts[owner_of(part, &origin)] < INT_MAX / 3,
                "the border between two ranks is too large for one message; use more ranks");
    }
    return DGE_OK;
}

static dge_status allocate_halo(dge_space *space, dgi_halo *halo) {
    ALLOCATE(&space->built, halo->nodes, halo->count);
    ALLOCATE(&space->built, halo->buffer, halo->count * space->mesh->dimension);
    return DGE_OK;
}

/* `starts` gets the first ghost of each rank. */
static dge_status make_links(dge_space *space, const int *wanted, const int *asked,
                             int64_t *starts) {
    dgi_part *const part = space->part;
    const int size = CONTEXT(space)->team->size, d = space->mesh->dimension;
    for (int rank = 0; rank < size; rank++)
        part->sent.count += asked[rank];
    TRY(allocate_halo(space, &part->sent));
    TRY(allocate_halo(space, &part->ghosts));
    ALLOCATE(&space->built, part->links, size);
    int64_t sent = 0, ghosts = 0;
    for (int rank = 0; rank < size; rank++) {
        starts[rank] = ghosts;
        if (wanted[rank] > 0 || asked[rank] > 0)
            part->links[part->link_count++] =
                (dgi_link){rank, asked[rank] * d, wanted[rank] * d, part->sent.buffer + sent * d,
                           part->ghosts.buffer + ghosts * d};
        sent += asked[rank];
        ghosts += wanted[rank];
    }
    return DGE_OK;
}

/* Runs the links backwards. In place of its value, each ghost sends its cell and index. */
static dge_status ask_owners(dge_space *space, int64_t *starts) {
    dgi_part *const part = space->part;
    dgi_team *const team = CONTEXT(space)->team;
    const int64_t d = space->mesh->dimension;
    ALLOCATE(&space->built, part->backward_links, part->link_count);
    for (int i = 0; i < part->link_count; i++) {
        const dgi_link *const link = &part->links[i];
        part->backward_links[i] = (dgi_link){link->rank, link->receive_count, link->send_count,
                                             link->receive, link->send};
    }
    for (int64_t i = 0; i < part->ghosts.count; i++) {
        const dgi_ghost_origin *const ghost = &part->origins[i];
        const int64_t place = starts[owner_of(part, ghost)]++;
        part->ghosts.nodes[place] = node_at(space, ghost->cells[0], ghost->indices[0]);
        part->ghosts.buffer[place * d] = (double)dgi_cell_number(part->whole, ghost->cells[1]);
        part->ghosts.buffer[place * d + 1] = ghost->indices[1];
    }
    team->begin_exchange(team, part->link_count, part->backward_links);
    TRY(team->end_exchange(team));
    for (int64_t i = 0; i < part->sent.count; i++) {
        const int64_t cell = dgi_local_cell(
            space, dgi_cell_with_number(part->whole, (int64_t)part->sent.buffer[i * d]));
        const int index = (int)part->sent.buffer[i * d + 1];
        REQUIRE(CONTEXT(space), cell >= 0 && index < dgi_list_size(&space->cell_nodes, cell),
                "the ranks were given different meshes or degrees");
        part->sent.nodes[i] = node_at(space, cell, index);
    }
    return DGE_OK;
}

dge_status dgi_link_part(dge_space *space) {
    dge_context *const context = CONTEXT(space);
    dgi_team *const team = context->team;
    dgi_part *const part = space->part;
    SCRATCH(scratch, context);
    NEW(&scratch, int, wanted, team->size);
    NEW(&scratch, int, asked, team->size);
    NEW(&scratch, int64_t, starts, team->size);
    TRY(count_ghosts(space, wanted));
    TRY(team->trade(team, wanted, asked));
    TRY(make_links(space, wanted, asked, starts));
    TRY(ask_owners(space, starts));
    dgi_free(&space->built, part->origins);
    part->origins = NULL;
    double owned = (double)(space->node_count - part->ghosts.count);
    TRY(dgi_team_add_up(context, 1, &owned));
    part->whole_node_count = (int64_t)owned;
    double degree = 1;
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        degree = fmax(degree, space->degrees[cell]);
    TRY(dgi_team_maximise(context, 1, &degree));
    part->highest_degree = (int)degree;
    return DGE_OK;
}

__attribute__((always_inline)) static inline void
move_numbers(const dgi_halo *halo, int64_t d, bool single, bool inwards, void *vector) {
    for (int64_t i = 0; i < halo->count; i++)
        for (int64_t c = 0, first = halo->nodes[i] * d; c < d; c++)
            if (inwards)
                dgi_store(single, vector, first + c, halo->buffer[i * d + c]);
            else
                halo->buffer[i * d + c] = dgi_load(single, vector, first + c);
}

/* All ranks have the same unit, so the numbers travel as they are stored. */
static inline void move_nodes(const dgi_halo *halo, int64_t d, bool inwards, dgi_array vector) {
    if (vector.single)
        move_numbers(halo, d, true, inwards, vector.numbers);
    else if (d == 2)
        move_numbers(halo, 2, false, inwards, vector.numbers);
    else
        move_numbers(halo, 3, false, inwards, vector.numbers);
}

void dgi_request_ghosts(dgi_part *part, dgi_array vector) {
    dgi_team *const team = CONTEXT(part->whole)->team;
    move_nodes(&part->sent, part->whole->dimension, false, vector);
    team->begin_exchange(team, part->link_count, part->links);
    part->awaited = vector;
}

dge_status dgi_await_ghosts(dgi_part *part) {
    dgi_team *const team = CONTEXT(part->whole)->team;
    const dgi_array vector = part->awaited;
    part->awaited.numbers = NULL;
    if (vector.numbers == NULL || team->end_exchange(team) != DGE_OK)
        return team->failure;
    move_nodes(&part->ghosts, part->whole->dimension, true, vector);
    return DGE_OK;
}

dge_status dgi_fetch_array_ghosts(const dge_space *space, dgi_array vector) {
    if (space->part == NULL)
        return DGE_OK;
    dgi_request_ghosts(space->part, vector);
    return dgi_await_ghosts(space->part);
}

dge_status dgi_add_ghosts_to_owners(const dge_space *space, double *vector) {
    const dgi_part *const part = space->part;
    if (part == NULL)
        return DGE_OK;
    dgi_team *const team = CONTEXT(space)->team;
    const int64_t d = space->mesh->dimension;
    move_nodes(&part->ghosts, d, false, dgi_doubles(vector));
    team->begin_exchange(team, part->link_count, part->backward_links);
    TRY(team->end_exchange(team));
    for (int64_t i = 0; i < part->sent.count * d; i++)
        vector[part->sent.nodes[i / d] * d + i % d] += part->sent.buffer[i];
    return DGE_OK;
}

void dgi_clear_array_ghosts(const dge_space *space, dgi_array vector) {
    const int64_t d = space->mesh->dimension;
    for (int64_t i = 0; space->part != NULL && i < space->part->ghosts.count; i++)
        dgi_clear_array(d, dgi_from(vector, space->part->ghosts.nodes[i] * d));
}

static double dot_doubles(const dge_space *space, int64_t node, int64_t end, const double *x,
                          const double *y) {
    const int64_t d = space->mesh->dimension;
    double sum = 0;
    for (; node < end; node++)
        for (int64_t i = node * d; i < (node + 1) * d && !space->part->is_ghost[node]; i++)
            sum += x[i] * y[i];
    return sum;
}

/* A sum for each component, so that no addition waits for the one before. */
static double dot_floats(const dge_space *space, int64_t node, int64_t end, const float *x,
                         const float *y) {
    const int d = dgi_dimension(space->mesh->dimension);
    double sums[3] = {0};
    for (; node < end; node++) {
        if (dgi_is_ghost(space, node))
            continue;
#pragma GCC unroll 3
        for (int c = 0; c < d; c++)
            sums[c] += (double)x[node * d + c] * (double)y[node * d + c];
    }
    return sums[0] + sums[1] + sums[2];
}

double dgi_whole_array_dot(const dge_space *space, dgi_array x, dgi_array y) {
    const dge_context *const context = CONTEXT(space);
    if (space->part == NULL && !x.single)
        return dgi_dot(context, dgi_unknown_count(space), x.numbers, y.numbers);
    double sums[DGI_PIECES];
#pragma omp parallel for num_threads(dgi_threads_for(context, dgi_unknown_count(space)))
    for (int piece = 0; piece < DGI_PIECES; piece++) {
        const int64_t first = dgi_piece_start(space->node_count, piece);
        const int64_t end = dgi_piece_start(space->node_count, piece + 1);
        sums[piece] = x.single ? dot_floats(space, first, end, x.numbers, y.numbers)
                               : dot_doubles(space, first, end, x.numbers, y.numbers);
    }
    return dgi_team_sum(context, dgi_sum_pieces(sums)) * dgi_unit_of(x) * dgi_unit_of(y);
}

/* The last cell that touches a node decides, and its owner has that cell. */
void dgi_fill_array_randomly(const dge_space *space, uint64_t seed, dgi_array vector) {
    const int64_t d = space->mesh->dimension;
    (void)dgi_random(&seed);
    const uint64_t origin = (uint64_t)(dgi_random(&seed) * 0x1p53);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        const int64_t number = dgi_cell_number(dgi_whole_mesh(space), dgi_whole_cell(space, cell));
        uint64_t state = origin + (uint64_t)number * CELL_STREAM * SPLITMIX_STEP;
        for (int k = 0; k < dgi_list_size(&space->cell_nodes, cell); k++)
            for (int64_t c = 0; c < d; c++)
                dgi_put(vector, node_at(space, cell, k) * d + c, dgi_random(&state) - 0.5);
    }
}

dge_status dgi_share_whole_values(const dge_space *space, int64_t width, double *values) {
    const dge_mesh *const mesh = dgi_whole_mesh(space);
    return dgi_is_distributed(mesh)
               ? dgi_fill_rim(mesh, (size_t)width * sizeof *values, values)
               : dgi_team_add_up(CONTEXT(space), mesh->cell_count * width, values);
}

dge_status dgi_share_cell_values(const dge_space *space, double *values) {
    if (space->part == NULL)
        return DGE_OK;
    const int64_t count = space->part->whole->cell_count, *const cells = space->part->kept.cells;
    SCRATCH(scratch, CONTEXT(space));
    NEW(&scratch, double, all, count);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        all[cells[cell]] = dgi_owns_cell(space, cells[cell]) ? values[cell] : 0;
    TRY(dgi_share_whole_values(space, 1, all));
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        values[cell] = all[cells[cell]];
    return DGE_OK;
}

dge_status dge_space_get_share(dge_space *space, int64_t *own_cells, int64_t *ghost_cells,
                               int64_t *ghost_unknowns, int *neighbours) {
    REQUIRE_HANDLE(space);
    TRY(dgi_space_build(space));
    const dgi_part *const part = space->part;
    int64_t own = 0;
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        own += dgi_owns_cell(space, dgi_whole_cell(space, cell));
    if (own_cells != NULL)
        *own_cells = own;
    if (ghost_cells != NULL)
        *ghost_cells = space->mesh->cell_count - own;
    if (ghost_unknowns != NULL)
        *ghost_unknowns = part != NULL ? part->ghosts.count * space->mesh->dimension : 0;
    if (neighbours != NULL)
        *neighbours = part != NULL ? part->link_count : 0;
    return DGE_OK;
}

dge_status dge_space_get_cell_ranks(dge_space *space, int *ranks) {
    REQUIRE_HANDLE(space);
    REQUIRE_POINTER(CONTEXT(space), ranks);
    TRY(dgi_space_build(space));
    for (int64_t cell = 0; cell < dgi_whole_mesh(space)->cell_count; cell++)
        ranks[cell] = space->part != NULL ? space->part->ranks[cell] : 0;
    return DGE_OK;
}
