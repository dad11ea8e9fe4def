/* Numbers the nodes of a space. Every cell starts with nodes of its own, and faces join them. */
#include "linalg/sets.h"
#include "space/space.h"

static int cell_size(const dge_space *space, int64_t cell) {
    const int n = space->degrees[cell] + 1;
    return space->mesh->dimension == 2 ? n * n : n * n * n;
}

/* A face's nodes in a cell's numbering: first + a steps[0] + b steps[1], whichever cell asks. */
typedef struct face_lattice {
    int64_t first, steps[2];
} face_lattice;

static face_lattice find_lattice(const dge_space *space, int64_t face, int64_t cell) {
    const int64_t degree = space->degrees[cell];
    const double strides[3] = {1, (double)(degree + 1), (double)((degree + 1) * (degree + 1))};
    const dgi_frame frame = dgi_face_frame(space->mesh, face, cell);
    return (face_lattice){
        space->cell_nodes.offsets[cell] + degree * (int64_t)dgi_dot3(frame.origin, strides),
        {(int64_t)dgi_dot3(frame.axes[0], strides), (int64_t)dgi_dot3(frame.axes[1], strides)}};
}

static void join_across(const dge_space *space, int64_t face, int64_t *parents) {
    const int64_t *const cells = space->mesh->faces[face].cells;
    const int degree = space->degrees[cells[0]];
    const face_lattice one = find_lattice(space, face, cells[0]);
    const face_lattice other = find_lattice(space, face, cells[1]);
    for (int b = 0; b <= (space->mesh->dimension == 3 ? degree : 0); b++)
        for (int a = 0; a <= degree; a++)
            dgi_sets_join(parents, one.first + a * one.steps[0] + b * one.steps[1],
                          other.first + a * other.steps[0] + b * other.steps[1]);
}

/* Going backwards, the first batch to meet a node is the last to touch it. */
static dge_status renumber_by_last_touch(dge_space *space) {
    SCRATCH(scratch, CONTEXT(space));
    NEW(&scratch, int64_t, numbers, space->node_count); /* one more than the new number */
    const dgi_lists *const nodes = &space->cell_nodes;
    int64_t next = space->node_count;
    for (int64_t batch = space->schedule.batch_count - 1; batch >= 0; batch--) {
        space->batch_starts[batch + 1] = next;
        for (int lane = DGI_BATCH - 1; lane >= 0; lane--) {
            const int64_t cell = space->schedule.batches[batch][lane];
            if (cell < 0)
                continue;
            for (int64_t k = nodes->offsets[cell + 1] - 1; k >= nodes->offsets[cell]; k--) {
                if (numbers[nodes->items[k]] == 0)
                    numbers[nodes->items[k]] = next--;
                nodes->items[k] = numbers[nodes->items[k]] - 1;
            }
        }
    }
    return DGE_OK;
}

dge_status dgi_number_nodes(dgi_pool *pool, dge_space *space) {
    const dge_mesh *const mesh = space->mesh;
    dgi_lists *const nodes = &space->cell_nodes;
    ALLOCATE(pool, nodes->offsets, mesh->cell_count + 1);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        nodes->offsets[cell + 1] = nodes->offsets[cell] + cell_size(space, cell);
    const int64_t slots = nodes->offsets[mesh->cell_count];
    ALLOCATE(pool, nodes->items, slots);
    ALLOCATE(pool, space->batch_starts, space->schedule.batch_count + 1);

    dgi_sets_reset(slots, nodes->items);
    for (int64_t face = 0; face < mesh->face_count; face++)
        if (mesh->faces[face].cells[1] >= 0)
            join_across(space, face, nodes->items);
    space->node_count = dgi_sets_label(slots, nodes->items);
    return renumber_by_last_touch(space);
}
