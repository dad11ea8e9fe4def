/* The symbolic analysis of nested dissection along the mesh's own bisection. A node is eliminated
 * in the least part that holds all the cells that reach it. Its front is every node which that part
 * reaches and has not yet eliminated. */
#include "form/solvers/fill.h"

#include "mesh/geometry/tree.h"

/* Of an entry of the matrix, which is held twice. */
static const double ENTRY_BYTES = 32;

/* METIS finds an ordering with smaller factors, but seldom with less than this share. */
static const double BEST_SHARE = 0.6;

typedef struct dissection {
    const dge_space *space;
    dgi_lists reach;     /* by place in the mesh's order */
    int64_t (*spans)[2]; /* by node: the first and the last place that reaches it */
    int64_t *visits;     /* by node: the last part that met it */
    bool *placed;        /* by cell: whether it has its reach yet */
    int64_t part_count;
    double entries, operations; /* counted in nodes */
} dissection;

/* A weak face couples two modal cells wholly, and either of them separates the mesh. Between
 * spectral cells the nodes of both sides do. */
static dge_status add_neighbour(dgi_pool *pool, dissection *self, int64_t cell, int64_t slot,
                                int64_t *end) {
    const dge_space *const space = self->space;
    const int64_t face = dgi_list(&space->mesh->cell_faces, cell)[slot];
    const int which = 1 - dgi_which_cell(space->mesh, cell, slot);
    const int64_t other = space->mesh->faces[face].cells[which];
    const bool modal = space->family == DGE_FAMILY_MODAL;
    if (other < 0 || dgi_is_joined(space, face) || (modal && self->placed[other]))
        return DGE_OK;
    int indices[DGI_MAX_SIDE_NODES];
    const int count =
        modal ? dgi_cell_size(space, other)
              : dgi_side_nodes(space, other, space->mesh->faces[face].sides[which], indices);
    GROW(pool, self->reach.items, *end + count);
    for (int k = 0; k < count; k++)
        self->reach.items[(*end)++] = dgi_list(&space->cell_nodes, other)[modal ? k : indices[k]];
    return DGE_OK;
}

static dge_status find_reach(dgi_pool *pool, dissection *self) {
    const dge_space *const space = self->space;
    const dge_mesh *const mesh = space->mesh;
    ALLOCATE(pool, self->reach.offsets, mesh->cell_count + 1);
    ALLOCATE(pool, self->reach.items, space->cell_nodes.offsets[mesh->cell_count]);
    ALLOCATE(pool, self->placed, mesh->cell_count);
    ALLOCATE(pool, self->spans, space->node_count);
    for (int64_t node = 0; node < space->node_count; node++)
        self->spans[node][0] = INT64_MAX;
    for (int64_t place = 0, end = 0; place < mesh->cell_count; place++) {
        const int64_t cell = mesh->order[place], size = dgi_cell_size(space, cell);
        GROW(pool, self->reach.items, end + size);
        COPY(self->reach.items + end, dgi_list(&space->cell_nodes, cell), size);
        end += size;
        self->placed[cell] = true;
        for (int64_t slot = 0; slot < dgi_list_size(&mesh->cell_faces, cell); slot++)
            TRY(add_neighbour(pool, self, cell, slot, &end));
        self->reach.offsets[place + 1] = end;
        for (int64_t k = self->reach.offsets[place]; k < end; k++) {
            int64_t *const span = self->spans[self->reach.items[k]];
            span[0] = dgi_min(span[0], place);
            span[1] = place;
        }
    }
    return DGE_OK;
}

/* Leaves the nodes of a part that it cannot eliminate at the start of its reach, and returns their
 * number. Below the leaves of the tree, parts are halved. */
static int64_t dissect(dissection *self, const dgi_tree *tree, int64_t first, int64_t count) {
    int64_t *const nodes = self->reach.items + self->reach.offsets[first];
    int64_t length = dgi_list_size(&self->reach, first);
    if (count > 1) {
        const bool branches = count > DGI_LEAF_CELLS;
        const int64_t cut = branches ? tree->cut : count / 2;
        length = dissect(self, branches ? tree + 1 : tree, first, cut);
        const int64_t more =
            dissect(self, branches ? tree + dgi_second_child(cut) : tree, first + cut, count - cut);
        memmove(nodes + length, dgi_list(&self->reach, first + cut), (size_t)more * sizeof *nodes);
        length += more;
    }
    const int64_t part = ++self->part_count;
    int64_t kept = 0;
    double front = 0;
    for (int64_t k = 0; k < length; k++) {
        const int64_t node = nodes[k];
        if (self->visits[node] == part)
            continue;
        self->visits[node] = part;
        front++;
        if (self->spans[node][0] < first || self->spans[node][1] >= first + count)
            nodes[kept++] = node;
    }
    const double rest = (double)kept;
    self->entries += (front * front - rest * rest) / 2;
    self->operations += (front * front * front - rest * rest * rest) / 3;
    return kept;
}

/* A row of a quadrilateral or hexahedron couples only lines and planes of its nodes. */
static double count_matrix_entries(const dissection *self) {
    const dge_space *const space = self->space;
    const double d = space->mesh->dimension;
    double entries = 0;
    for (int64_t place = 0; place < space->mesh->cell_count; place++) {
        const int64_t cell = space->mesh->order[place];
        const double p = space->degrees[cell], reach = (double)dgi_list_size(&self->reach, place);
        entries += d * dgi_cell_size(space, cell) *
                   (dgi_is_collocated(space, cell) ? d * p + (d - 1) * p * p : d * reach);
    }
    return entries;
}

dge_status dgi_analyse_fill(const dge_form *form, dgi_fill *fill) {
    const dge_mesh *const mesh = form->space->mesh;
    SCRATCH(scratch, CONTEXT(form));
    dissection self = {.space = form->space};
    TRY(find_reach(&scratch, &self));
    ALLOCATE(&scratch, self.visits, form->space->node_count);
    fill->matrix_bytes = ENTRY_BYTES * count_matrix_entries(&self);
    dissect(&self, mesh->tree, 0, mesh->cell_count);
    /* A stress of its own couples further, or adds unknowns. */
    const double width = mesh->dimension * (dgi_has_dense_stiffness(form) ? 2.0
                                            : dgi_has_own_stress(form)    ? 1.4
                                                                          : 1);
    fill->factor_bytes = sizeof(double) * width * width * self.entries;
    fill->operations = width * width * width * self.operations;
    return DGE_OK;
}

dge_status dgi_check_fill(dge_context *context, const dgi_fill *fill, double count) {
    const double least = BEST_SHARE * count * fill->factor_bytes + fill->matrix_bytes;
    if (dgi_check_factor_bytes(context, least) == DGE_OK)
        return DGE_OK;
    return FAIL(context, DGE_ERROR_MEMORY, "%s; use the iterative solver",
                dge_context_error(context));
}
