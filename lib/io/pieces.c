#include "io/pieces.h"

#include "mesh/map.h"

enum { SHAPE_COUNT = DGE_SHAPE_PYRAMID + 1 };

static dgi_lattice *lattice_of(const dgi_pieces *pieces, int64_t cell) {
    return &pieces->lattices[pieces->degrees[cell] * SHAPE_COUNT + (int)pieces->mesh->shapes[cell]];
}

static dge_status find_geometric_degree(const dge_mesh *mesh, int64_t cell, int *degree) {
    if (dgi_reference_of(mesh->shapes[cell]) == NULL)
        return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                    "a snapshot cannot draw cell %" PRId64 ", a polygon or polyhedron",
                    dgi_cell_label(mesh, cell));
    dgi_map map;
    dgi_map_load(mesh, cell, &map);
    *degree = dgi_map_is_curved(&map) ? 2 : 1;
    return DGE_OK;
}

dge_status dgi_pieces_create(dgi_pool *pool, const dge_mesh *mesh, int *degrees,
                             dgi_pieces *pieces) {
    int64_t highest = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        int needed = 1;
        TRY(find_geometric_degree(mesh, cell, &needed));
        degrees[cell] = (int)dgi_max(degrees[cell], needed);
        highest = dgi_max(highest, degrees[cell]);
    }
    *pieces = (dgi_pieces){.mesh = mesh, .degrees = degrees};
    ALLOCATE(pool, pieces->lattices, (highest + 1) * SHAPE_COUNT);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        dgi_lattice *const lattice = lattice_of(pieces, cell);
        if (lattice->xi == NULL)
            TRY(dgi_lattice_create(pool, mesh->shapes[cell], degrees[cell], lattice));
        const int64_t nodes = lattice->piece_count * lattice->node_count;
        pieces->piece_total += lattice->piece_count;
        pieces->node_total += nodes;
        pieces->most_nodes = dgi_max(pieces->most_nodes, nodes);
    }
    return DGE_OK;
}

dgi_lattice dgi_pieces_of(const dgi_pieces *pieces, int64_t cell) {
    return *lattice_of(pieces, cell);
}

int64_t dgi_pieces_place(const dgi_pieces *pieces, int64_t cell, double (*x)[3]) {
    const dgi_lattice *const lattice = lattice_of(pieces, cell);
    const int64_t count = lattice->piece_count * lattice->node_count;
    dgi_map map;
    dgi_map_load(pieces->mesh, cell, &map);
    for (int64_t i = 0; i < count; i++)
        dgi_map_evaluate(&map, lattice->xi[i], x[i], NULL);
    return count;
}
