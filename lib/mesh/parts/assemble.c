/* A distributed mesh, from the list of its own cells. */
#include <stdlib.h>

#include "mesh/build.h"
#include "mesh/geometry/map.h"
#include "mesh/geometry/node_bounds.h"
#include "mesh/geometry/roof.h"
#include "mesh/parts/cell_list.h"
#include "mesh/refinement/midpoints.h"

typedef struct held_cell {
    int64_t number; /* first, for dgi_compare_indices() */
    const dgi_listed_cell *cell;
    int rank;
} held_cell;

/* `cells` gets the own ones and those of the rim, in the order of the mesh. */
static dge_status begin_mesh(const dgi_cell_list *list, const dgi_inbox *rim, dge_mesh *mesh,
                             const dgi_listed_cell ***cells) {
    dgi_distribution *const parts = mesh->distribution;
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, held_cell, held, list->count);
    int64_t count = 0, items = 0;
    for (int rank = 0; rank < dge_context_rank_count(CONTEXT(mesh)); rank++) {
        const dgi_parcel from = rank == parts->rank
                                    ? list->cells
                                    : (dgi_parcel){rim->starts[rank + 1] - rim->starts[rank],
                                                   rim->words + rim->starts[rank]};
        for (const dgi_listed_cell *cell = (const void *)from.words;
             (const void *)cell < (void *)(from.words + from.count); cell = dgi_next_cell(cell)) {
            GROW(&scratch, held, count + 1);
            held[count++] = (held_cell){cell->number, cell, rank};
            items += cell->node_count;
        }
    }
    qsort(held, (size_t)count, sizeof *held, dgi_compare_indices);
    TRY(dgi_mesh_begin(mesh, list->dimension, 0, count, items));
    ALLOCATE(list->pool, *cells, count);
    ALLOCATE(POOL(mesh), parts->numbers, count);
    ALLOCATE(POOL(mesh), parts->ranks, count);
    if (dgi_first_cell(list)->label >= 0)
        ALLOCATE(POOL(mesh), mesh->cell_labels, count);
    for (int64_t cell = 0; cell < count; cell++) {
        (*cells)[cell] = held[cell].cell;
        parts->numbers[cell] = held[cell].number;
        parts->ranks[cell] = held[cell].rank;
        mesh->shapes[cell] = (dge_shape)held[cell].cell->shape;
        if (mesh->cell_labels != NULL)
            mesh->cell_labels[cell] = held[cell].cell->label;
    }
    return DGE_OK;
}

typedef struct node_finder {
    dgi_node_index numbered;
    dgi_midpoints unnumbered;
} node_finder;

/* Sets node k of a cell that has those before it. */
static dge_status add_node(node_finder *self, dge_mesh *mesh, const dgi_listed_cell *cell, int k,
                           int64_t *nodes) {
    const dgi_listed_node *const node = &cell->nodes[k];
    int64_t key = node->number;
    if (key < 0) { /* it takes a negative number of its own */
        int64_t *known = NULL;
        TRY(dgi_midpoint_node(&self->unnumbered, nodes,
                              dgi_reference_of((dge_shape)cell->shape)->spans[k], &known));
        *known = *known < 0 ? mesh->node_count : *known;
        key = -1 - *known;
    }
    TRY(dgi_index_node(&self->numbered, key, &nodes[k]));
    if (nodes[k] == mesh->node_count) {
        GROW(self->numbered.pool, mesh->nodes, ++mesh->node_count);
        COPY(mesh->nodes[nodes[k]], node->x, 3);
    }
    REQUIRE(CONTEXT(mesh),
            dgi_distance3(mesh->nodes[nodes[k]], node->x) <=
                1e-9 * dgi_distance3(cell->nodes[0].x, cell->nodes[1].x) + dgi_round_off(node->x),
            "two nodes have the number %" PRId64 ": one at %s and one at %s", node->number,
            dgi_mesh_point_text(mesh, mesh->nodes[nodes[k]]).text,
            dgi_mesh_point_text(mesh, node->x).text);
    return DGE_OK;
}

static dge_status add_nodes(dge_mesh *mesh, const dgi_listed_cell *const *cells) {
    SCRATCH(scratch, CONTEXT(mesh));
    node_finder finder = {.numbered.pool = &scratch, .unnumbered.pool = &scratch};
    ALLOCATE(&scratch, finder.numbered.numbers, mesh->cell_count);
    int64_t *const offsets = mesh->cell_nodes.offsets;
    mesh->nodes = NULL; /* they grow in the scratch pool */
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        offsets[cell + 1] = offsets[cell] + cells[cell]->node_count;
        for (int k = 0; k < cells[cell]->node_count; k++)
            TRY(add_node(&finder, mesh, cells[cell], k, mesh->cell_nodes.items + offsets[cell]));
    }
    NEW(POOL(mesh), double[3], nodes, mesh->node_count);
    ALLOCATE(POOL(mesh), mesh->distribution->node_numbers, mesh->node_count);
    for (int64_t node = 0; node < mesh->node_count; node++) {
        COPY(nodes[node], mesh->nodes[node], 3);
        mesh->distribution->node_numbers[node] = dgi_max(-1, finder.numbered.numbers[node]);
    }
    mesh->nodes = nodes;
    return DGE_OK;
}

/* The list ends here, since its memory is better used for the rest. */
static dge_status build(dgi_cell_list *list, const dgi_inbox *rim, dge_mesh *mesh) {
    const dgi_listed_cell **cells = NULL;
    TRY(begin_mesh(list, rim, mesh, &cells));
    TRY(add_nodes(mesh, cells));
    if (!list->is_oriented)
        TRY(dgi_mesh_orient(mesh));
    TRY(dgi_mesh_connect(mesh));
    TRY(dgi_unlist_groups(list, cells, mesh));
    dgi_pool_clear(list->pool);
    return dgi_mesh_finish(mesh);
}

static dge_status find_exports(dge_mesh *mesh) {
    dgi_distribution *const parts = mesh->distribution;
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_outbox outbox;
    dgi_inbox wanted;
    TRY(dgi_outbox_create(&scratch, &outbox));
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (!dgi_is_own(mesh, cell))
            TRY(dgi_post(&outbox, parts->ranks[cell], sizeof(int64_t), &parts->numbers[cell]));
    TRY(dgi_deliver(&outbox, &wanted));
    for (int64_t i = 0; i < wanted.count; i++)
        wanted.words[i] = dgi_cell_with_number(mesh, wanted.words[i]);
    parts->exports = (dgi_lists){wanted.starts, wanted.words};
    dgi_pool_merge(POOL(mesh), &scratch);
    return DGE_OK;
}

static dge_status find_cut_faces(dge_mesh *mesh) {
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, uint8_t, inner_sides, mesh->cell_count);
    ALLOCATE(POOL(mesh), mesh->distribution->cut, mesh->face_count);
    for (const dgi_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
        for (int which = 0; which < 2 && face->cells[1] >= 0; which++)
            inner_sides[face->cells[which]] |= (uint8_t)(1U << (unsigned)face->sides[which]);
    TRY(dgi_fill_rim(mesh, sizeof *inner_sides, inner_sides));
    for (int64_t index = 0; index < mesh->face_count; index++) {
        const dgi_face *const face = &mesh->faces[index];
        mesh->distribution->cut[index] =
            face->cells[1] < 0 &&
            ((unsigned)inner_sides[face->cells[0]] >> (unsigned)face->sides[0] & 1U) != 0;
    }
    return DGE_OK;
}

static dge_status survey_whole(dge_mesh *mesh) {
    dgi_distribution *const parts = mesh->distribution;
    dge_mesh alone = *mesh;
    alone.distribution = NULL;
    TRY(dge_mesh_get_bounds(&alone, parts->bounds[0], parts->bounds[1]));
    dgi_bound_mesh_nodes(&alone, parts->node_bounds[0], parts->node_bounds[1]);
    parts->all_tensor = !dgi_parts_any(mesh, !dgi_mesh_is_all_tensor(&alone));
    TRY(dgi_parts_minimise(mesh, 3, parts->bounds[0]));
    TRY(dgi_parts_maximise(mesh, 3, parts->bounds[1]));
    TRY(dgi_parts_minimise(mesh, 3, parts->node_bounds[0]));
    TRY(dgi_parts_maximise(mesh, 3, parts->node_bounds[1]));
    return dgi_mesh_index_top(mesh); /* now, since one rank alone may ask for a depth */
}

dge_status dgi_mesh_from_list(dgi_cell_list *list, dge_mesh **mesh) {
    dge_context *const context = list->pool->context;
    int64_t counts[2] = {list->count, list->count == 0};
    TRY(dgi_add_up_words(context, 2, counts));
    REQUIRE(context, counts[1] == 0,
            "%d ranks are too many for %" PRId64 " cells: each needs at least one",
            dge_context_rank_count(context), counts[0]);
    dgi_inbox rim;
    TRY(dgi_fetch_rim(list, &rim));
    NEW_HANDLE(context, dge_mesh, made);
    ALLOCATE(POOL(made), made->distribution, 1);
    *made->distribution =
        (dgi_distribution){counts[0], list->count, .rank = dge_context_rank(context)};
    TRY(dgi_parts_agree(made, build(list, &rim, made)));
    if (dgi_is_parallel(context)) {
        TRY(find_exports(made));
        TRY(find_cut_faces(made));
        TRY(survey_whole(made));
    } else {
        made->distribution = NULL;
    }
    *mesh = dgi_retain(made);
    return DGE_OK;
}
