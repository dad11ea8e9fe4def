#include "space/subspace.h"

static dge_status copy_cells(dgi_pool *pool, const dge_space *parent, dgi_subspace *self) {
    dge_space *const space = self->space;
    const int64_t count = space->mesh->cell_count, *const cells = self->kept.cells;
    const bool zoned = parent->continuity == DGE_CONTINUITY_REGION;
    const bool modal = parent->family == DGE_FAMILY_MODAL;
    ALLOCATE(pool, space->degrees, count);
    ALLOCATE(pool, space->zones, zoned ? count : 0);
    ALLOCATE(pool, space->modes, modal ? count : 0);
    for (int64_t cell = 0; cell < count; cell++) {
        space->degrees[cell] = parent->degrees[cells[cell]];
        if (zoned)
            space->zones[cell] = parent->zones[cells[cell]];
        if (modal)
            space->modes[cell] = parent->modes[cells[cell]];
    }
    return DGE_OK;
}

/* What a halo of the parent keeps of `count` nodes from `first`, as numbers of a message. */
static int64_t keep_nodes(const dgi_halo *all, int64_t first, int64_t count, const double *members,
                          const int64_t *places, int64_t d, dgi_halo *kept) {
    const int64_t before = kept->count;
    for (int64_t k = first; k < first + count; k++)
        if (members[all->nodes[k] * d] > 0)
            kept->nodes[kept->count++] = places[all->nodes[k]];
    return (kept->count - before) * d;
}

/* The owner of a node says whether it is sent. A ghost that no kept cell has goes to the spare. */
static dge_status link_border(dgi_pool *pool, const dge_space *parent, dgi_subspace *self) {
    const dgi_part *const all = parent->part;
    const int64_t d = parent->mesh->dimension;
    SCRATCH(scratch, pool->context);
    NEW(&scratch, double, members, dgi_unknown_count(parent));
    NEW(&scratch, int64_t, places, parent->node_count);
    for (int64_t node = 0; node < parent->node_count; node++)
        places[node] = self->space->node_count;
    for (int64_t node = 0; node < self->space->node_count; node++) {
        places[self->origins[node]] = node;
        members[self->origins[node] * d] = 1;
    }
    TRY(dgi_fetch_ghosts(parent, members));
    NEW(pool, dgi_part, border, 1);
    border->whole = all->whole;
    border->sent.buffer = all->sent.buffer; /* no two exchanges overlap */
    border->ghosts.buffer = all->ghosts.buffer;
    ALLOCATE(pool, border->sent.nodes, all->sent.count);
    ALLOCATE(pool, border->ghosts.nodes, all->ghosts.count);
    ALLOCATE(pool, border->links, all->link_count);
    for (const dgi_link *link = all->links; link < all->links + all->link_count; link++) {
        dgi_link own = *link;
        own.send = border->sent.buffer + border->sent.count * d;
        own.receive = border->ghosts.buffer + border->ghosts.count * d;
        own.send_count = (int)keep_nodes(&all->sent, (link->send - all->sent.buffer) / d,
                                         link->send_count / d, members, places, d, &border->sent);
        own.receive_count =
            (int)keep_nodes(&all->ghosts, (link->receive - all->ghosts.buffer) / d,
                            link->receive_count / d, members, places, d, &border->ghosts);
        if (own.send_count > 0 || own.receive_count > 0)
            border->links[border->link_count++] = own;
    }
    self->border = border;
    return DGE_OK;
}

dge_status dgi_subspace_create(dgi_pool *pool, const dge_space *parent, const bool *kept,
                               dgi_subspace *self) {
    *self = (dgi_subspace){0};
    TRY(dgi_submesh_create(pool, parent->mesh, kept, &self->kept));
    ALLOCATE(pool, self->space, 1);
    dge_space *const space = self->space;
    *space = *parent;
    space->handle = (dgi_handle){.pool.context = pool->context, .references = 1};
    space->built = (dgi_pool){.context = pool->context};
    space->mesh = self->kept.mesh;
    space->part = NULL;
    TRY(copy_cells(pool, parent, self));
    TRY(dgi_schedule_cells(pool, space));
    TRY(dgi_inherit_nodes(pool, parent, self->kept.cells, space, &self->origins));
    return parent->part != NULL ? link_border(pool, parent, self) : DGE_OK;
}
