/* Numbers the nodes of a space. Every cell starts with nodes of its own, and faces join them. */
#include "linalg/sets.h"
#include "space/subspace.h"

static int count_nodes(dge_family family, const dge_mesh *mesh, int64_t cell, int degree) {
    return family == DGE_FAMILY_MODAL ? dgi_mode_count(mesh->dimension, degree)
                                      : dgi_nodal_count(mesh->shapes[cell], degree);
}

int dgi_cell_size(const dge_space *space, int64_t cell) {
    return count_nodes(space->family, space->mesh, cell, space->degrees[cell]);
}

int dgi_whole_cell_size(const dge_space *space, int64_t whole_cell) {
    return count_nodes(space->family, dgi_whole_mesh(space), whole_cell,
                       dgi_whole_degrees(space)[whole_cell]);
}

int dgi_frame_nodes(const dge_space *space, int64_t cell, const dgi_frame *frame, int *indices) {
    const dge_shape shape = space->mesh->shapes[cell];
    const int degree = space->degrees[cell];
    int count = 0;
    for (int b = 0; b <= (space->mesh->dimension == 3 ? degree : 0); b++)
        for (int a = 0; a <= (dgi_is_tensor(shape) ? degree : degree - b); a++) {
            int lattice[3];
            for (int i = 0; i < 3; i++)
                lattice[i] = (int)(degree * frame->origin[i] + a * frame->axes[0][i] +
                                   b * frame->axes[1][i]);
            indices[count++] = dgi_nodal_index(shape, degree, lattice);
        }
    return count;
}

int dgi_side_nodes(const dge_space *space, int64_t cell, int side, int *indices) {
    const dgi_reference *const reference = dgi_reference_of(space->mesh->shapes[cell]);
    const dgi_side *const corners = &reference->sides[side];
    const int *const origin = reference->corners[corners->corners[0]];
    dgi_frame frame;
    for (int i = 0; i < 3; i++) {
        frame.origin[i] = origin[i];
        frame.axes[0][i] = reference->corners[corners->corners[1]][i] - origin[i];
        frame.axes[1][i] =
            reference->corners[corners->corners[corners->corner_count - 1]][i] - origin[i];
    }
    return dgi_frame_nodes(space, cell, &frame, indices);
}

void dgi_join_across(const dge_space *space, int64_t face, const int64_t *firsts,
                     int64_t *parents) {
    const int64_t *const cells = space->mesh->faces[face].cells;
    int indices[2][DGI_MAX_SIDE_NODES] = {{0}}, count = 0;
    for (int side = 0; side < 2; side++) {
        const dgi_frame frame = dgi_face_frame(space->mesh, face, side);
        count = dgi_frame_nodes(space, cells[side], &frame, indices[side]);
    }
    for (int k = 0; k < count; k++)
        dgi_sets_join(parents, firsts[cells[0]] + indices[0][k], firsts[cells[1]] + indices[1][k]);
}

/* Counts the nodes that each batch is the last to touch, and notes that batch for each node. */
static void find_last_touches(dge_space *space, int64_t *lasts) {
    const dgi_schedule *const schedule = &space->schedule;
    for (int64_t slot = 0; slot < schedule->batch_count * DGI_BATCH; slot++) {
        const int64_t cell = schedule->batches[slot / DGI_BATCH][slot % DGI_BATCH];
        for (int64_t k = 0; cell >= 0 && k < dgi_list_size(&space->cell_nodes, cell); k++)
            lasts[dgi_list(&space->cell_nodes, cell)[k]] = slot / DGI_BATCH;
    }
    for (int64_t node = 0; node < space->node_count; node++)
        space->batch_starts[lasts[node] + 1]++;
    for (int64_t batch = 0; batch < schedule->batch_count; batch++)
        space->batch_starts[batch + 1] += space->batch_starts[batch];
}

/* The nodes of a batch come in the order of their first touch, so that those which it shares with
 * an earlier batch fill few cache lines. */
static dge_status renumber_by_last_touch(dge_space *space) {
    const dgi_schedule *const schedule = &space->schedule;
    const dgi_lists *const nodes = &space->cell_nodes;
    SCRATCH(scratch, CONTEXT(space));
    NEW(&scratch, int64_t, marks, space->node_count); /* the last batch, then -1 - the new number */
    NEW(&scratch, int64_t, next, schedule->batch_count);
    find_last_touches(space, marks);
    COPY(next, space->batch_starts, schedule->batch_count);
    for (int64_t slot = 0; slot < schedule->batch_count * DGI_BATCH; slot++) {
        const int64_t cell = schedule->batches[slot / DGI_BATCH][slot % DGI_BATCH];
        if (cell < 0)
            continue;
        for (int64_t k = nodes->offsets[cell]; k < nodes->offsets[cell + 1]; k++) {
            int64_t *const mark = &marks[nodes->items[k]];
            if (*mark >= 0)
                *mark = -1 - next[*mark]++;
            nodes->items[k] = -1 - *mark;
        }
    }
    return DGE_OK;
}

static dge_status make_room(dgi_pool *pool, dge_space *space) {
    const dge_mesh *const mesh = space->mesh;
    dgi_lists *const nodes = &space->cell_nodes;
    ALLOCATE(pool, nodes->offsets, mesh->cell_count + 1);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        nodes->offsets[cell + 1] = nodes->offsets[cell] + dgi_cell_size(space, cell);
    ALLOCATE(pool, nodes->items, nodes->offsets[mesh->cell_count]);
    ALLOCATE(pool, space->batch_starts, space->schedule.batch_count + 1);
    return DGE_OK;
}

dge_status dgi_inherit_nodes(dgi_pool *pool, const dge_space *parent, const int64_t *cells,
                             dge_space *space, int64_t **origins) {
    const dgi_lists *const nodes = &space->cell_nodes;
    SCRATCH(scratch, CONTEXT(space));
    NEW(&scratch, int64_t, labels, parent->node_count); /* from 1 */
    TRY(make_room(pool, space));
    space->node_count = 0;
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        for (int64_t k = 0; k < dgi_list_size(nodes, cell); k++) {
            int64_t *const label = &labels[dgi_list(&parent->cell_nodes, cells[cell])[k]];
            *label = *label > 0 ? *label : ++space->node_count;
            nodes->items[nodes->offsets[cell] + k] = *label - 1;
        }
    TRY(renumber_by_last_touch(space));
    ALLOCATE(pool, *origins, space->node_count);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        for (int64_t k = 0; k < dgi_list_size(nodes, cell); k++)
            (*origins)[dgi_list(nodes, cell)[k]] = dgi_list(&parent->cell_nodes, cells[cell])[k];
    return DGE_OK;
}

dge_status dgi_number_nodes(dgi_pool *pool, dge_space *space) {
    const dge_mesh *const mesh = space->mesh;
    const dgi_lists *const nodes = &space->cell_nodes;
    TRY(make_room(pool, space));
    const int64_t slots = nodes->offsets[mesh->cell_count];
    dgi_sets_reset(slots, nodes->items);
    for (int64_t face = 0; face < mesh->face_count; face++)
        if (dgi_is_joined(space, face))
            dgi_join_across(space, face, nodes->offsets, nodes->items);
    space->node_count = dgi_sets_label(slots, nodes->items);
    return renumber_by_last_touch(space);
}
