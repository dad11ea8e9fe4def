/* Recognises a structured mesh by walking across its faces and giving each node whole coordinates.
 */
#include "mesh/geometry/tree.h"

typedef struct lattice {
    const dge_mesh *mesh;
    const dgi_reference *reference;
    int across[DGI_MAX_SIDES][4]; /* the corner facing each corner of each side */
    int32_t (*nodes)[3], (*cells)[3];
    bool *node_placed, *cell_placed;
    int64_t *queue, queued;
} lattice;

static void find_facing_corners(lattice *grid) {
    const dgi_reference *const reference = grid->reference;
    for (int side = 0; side < reference->side_count; side++) {
        double normal[3];
        dgi_reference_normal(reference, side, normal);
        for (int k = 0; k < reference->sides[side].corner_count; k++) {
            int halves[3];
            for (int i = 0; i < 3; i++)
                halves[i] =
                    2 * (reference->corners[reference->sides[side].corners[k]][i] - (int)normal[i]);
            grid->across[side][k] = dgi_reference_node(reference, halves);
        }
    }
}

/* False if the node has another place already. */
static bool place_node(lattice *grid, int64_t node, const int32_t place[3]) {
    if (grid->node_placed[node])
        return memcmp(grid->nodes[node], place, sizeof *grid->nodes) == 0;
    COPY(grid->nodes[node], place, 3);
    grid->node_placed[node] = true;
    return true;
}

static void enqueue(lattice *grid, int64_t cell) {
    grid->cell_placed[cell] = true;
    grid->queue[grid->queued++] = cell;
}

static bool cross_face(lattice *grid, const dgi_face *face, int from) {
    const int64_t cell = face->cells[from], next = face->cells[1 - from];
    const int64_t *const here = dgi_list(&grid->mesh->cell_nodes, cell);
    const int64_t *const there = dgi_list(&grid->mesh->cell_nodes, next);
    const dgi_side *const sides = grid->reference->sides;
    const int8_t out = face->sides[from], in = face->sides[1 - from];
    int32_t step[3];
    for (int i = 0; i < 3; i++) {
        step[i] = grid->nodes[here[sides[out].corners[0]]][i] -
                  grid->nodes[here[grid->across[out][0]]][i];
        grid->cells[next][i] = grid->cells[cell][i] + step[i];
    }
    for (int k = 0; k < sides[in].corner_count; k++) {
        const int32_t *const near = grid->nodes[there[sides[in].corners[k]]];
        const int32_t far[3] = {near[0] + step[0], near[1] + step[1], near[2] + step[2]};
        if (!place_node(grid, there[grid->across[in][k]], far))
            return false;
    }
    enqueue(grid, next);
    return true;
}

/* Places every cell that can be reached from the seed. */
static bool walk_block(lattice *grid, int64_t seed) {
    const dge_mesh *const mesh = grid->mesh;
    for (int k = 0; k < grid->reference->corner_count; k++) {
        const int *const at = grid->reference->corners[k];
        if (!place_node(grid, dgi_list(&mesh->cell_nodes, seed)[k],
                        (int32_t[]){at[0], at[1], at[2]}))
            return false;
    }
    int64_t done = grid->queued;
    for (enqueue(grid, seed); done < grid->queued; done++) {
        const int64_t cell = grid->queue[done];
        for (int64_t i = 0; i < dgi_list_size(&mesh->cell_faces, cell); i++) {
            const int64_t index = dgi_list(&mesh->cell_faces, cell)[i];
            const dgi_face *const face = mesh->faces + index;
            const int from = face->cells[1] == cell;
            if (face->cells[1] < 0 || !face->whole[0] || !face->whole[1] ||
                dgi_is_tied(mesh, index) || grid->cell_placed[face->cells[1 - from]])
                continue;
            if (!cross_face(grid, face, from))
                return false;
        }
    }
    return true;
}

/* Lays the block queued since `first` along x from *end, so that blocks do not interleave. Room
 * as wide as the block on either side makes the bisection part them before it cuts across both. */
static void append_block(lattice *grid, int64_t first, int32_t *end) {
    int32_t low[3] = {0}, high[3] = {0};
    for (int64_t i = first; i < grid->queued; i++) {
        for (int axis = 0; axis < 3; axis++) {
            const int32_t x = grid->cells[grid->queue[i]][axis];
            low[axis] = x < low[axis] ? x : low[axis];
            high[axis] = x > high[axis] ? x : high[axis];
        }
    }
    const int64_t width = dgi_max(high[1] - low[1], high[2] - low[2]) + 1;
    const int32_t margin = 2 * (int32_t)dgi_min(width, 100000);
    *end += first > 0 ? margin : 0;
    for (int64_t i = first; i < grid->queued; i++)
        grid->cells[grid->queue[i]][0] += *end - low[0];
    *end += high[0] - low[0] + 1 + margin;
}

dge_status dgi_mesh_lattice(const dge_mesh *mesh, dgi_pool *pool, int32_t (**places)[3]) {
    /* Laying many loose pieces in a row would tell nothing of where they are. */
    enum { MAX_BLOCKS = 16 };
    *places = NULL;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (!dgi_is_tensor(mesh->shapes[cell]) || cell == INT32_MAX / 2)
            return DGE_OK;
    SCRATCH(scratch, CONTEXT(mesh));
    lattice grid = {.mesh = mesh, .reference = dgi_reference_of(mesh->shapes[0])};
    find_facing_corners(&grid);
    ALLOCATE(pool, grid.cells, mesh->cell_count);
    ALLOCATE(&scratch, grid.nodes, mesh->node_count);
    ALLOCATE(&scratch, grid.node_placed, mesh->node_count);
    ALLOCATE(&scratch, grid.cell_placed, mesh->cell_count);
    ALLOCATE(&scratch, grid.queue, mesh->cell_count);
    int32_t end = 0;
    for (int64_t seed = 0, blocks = 0; seed < mesh->cell_count; seed++) {
        if (grid.cell_placed[seed])
            continue;
        const int64_t first = grid.queued;
        if (++blocks > MAX_BLOCKS || !walk_block(&grid, seed))
            return DGE_OK;
        append_block(&grid, first, &end);
    }
    *places = grid.cells;
    return DGE_OK;
}
