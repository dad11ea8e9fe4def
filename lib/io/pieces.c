#include "io/pieces.h"

#include "mesh/geometry/map.h"
#include "mesh/polytopes/polytope.h"

enum { SHAPE_COUNT = DGE_SHAPE_PYRAMID + 1 };

/* What is done with each of the standard shapes that tile a cell. */
typedef struct visit {
    dge_status (*act)(const struct visit *self, const dgi_map *tile);
    dgi_pieces *pieces;
    int64_t cell;
    int *degree;
} visit;

static dge_status visit_simplex(const visit *task, int dimension, const double *const *corners) {
    dgi_map map = {.shape = dimension == 2 ? DGE_SHAPE_TRIANGLE : DGE_SHAPE_TETRAHEDRON,
                   .dimension = dimension,
                   .node_count = dimension + 1};
    COPY(map.origin, corners[0], 3);
    for (int k = 1; k <= dimension; k++)
        dgi_subtract3(corners[k], map.origin, map.nodes[k]);
    return task->act(task, &map);
}

/* A polyhedron that no point sees all of is drawn by its surface. */
static dge_status visit_polytope(const visit *task, const dge_mesh *mesh, int64_t cell) {
    const bool solid = mesh->dimension == 3 && mesh->apexes[cell].sees_all;
    const double *const apex = solid ? mesh->apexes[cell].x : NULL;
    for (dgi_walk walk = {.mesh = mesh, .cell = cell}; dgi_walk_on(&walk);) {
        const dgi_patch *const patch = &walk.patch;
        for (int k = 1; k + 1 < patch->count && (!solid || dgi_patch_facing(patch, apex) > 0); k++)
            TRY(visit_simplex(task, solid ? 3 : 2,
                              (const double *const[]){patch->x[0], patch->x[k + solid],
                                                      patch->x[k + !solid], apex}));
    }
    return DGE_OK;
}

static dge_status visit_cell(const visit *task, const dge_mesh *mesh, int64_t cell) {
    if (mesh->fine != NULL) {
        for (int64_t k = 0; k < dgi_list_size(&mesh->fine_cells, cell); k++)
            TRY(visit_cell(task, mesh->fine, dgi_list(&mesh->fine_cells, cell)[k]));
        return DGE_OK;
    }
    if (dgi_is_polytope(mesh->shapes[cell]))
        return visit_polytope(task, mesh, cell);
    dgi_map map;
    dgi_map_load(mesh, cell, &map);
    return task->act(task, &map);
}

static dgi_lattice *lattice_of(const visit *task, const dgi_map *tile) {
    return &task->pieces
                ->lattices[task->pieces->degrees[task->cell] * SHAPE_COUNT + (int)tile->shape];
}

static dge_status raise_degree(const visit *task, const dgi_map *tile) {
    *task->degree = (int)dgi_max(*task->degree, dgi_map_is_curved(tile) ? 2 : 1);
    return DGE_OK;
}

static dge_status list_tile(const visit *task, const dgi_map *tile) {
    dgi_pieces *const pieces = task->pieces;
    dgi_lattice *const lattice = lattice_of(task, tile);
    if (lattice->xi == NULL)
        TRY(dgi_lattice_create(pieces->pool, tile->shape, pieces->degrees[task->cell], lattice));
    GROW(pieces->pool, pieces->types, pieces->piece_total + lattice->piece_count);
    GROW(pieces->pool, pieces->ends, pieces->piece_total + lattice->piece_count);
    for (int i = 0; i < lattice->piece_count; i++) {
        pieces->node_total += lattice->node_count;
        pieces->types[pieces->piece_total] = lattice->vtk_type;
        pieces->ends[pieces->piece_total++] = pieces->node_total;
    }
    return DGE_OK;
}

static dge_status place_tile(const visit *task, const dgi_map *tile) {
    dgi_pieces *const pieces = task->pieces;
    const dgi_lattice *const lattice = lattice_of(task, tile);
    const bool mapped = !dgi_is_polytope(pieces->mesh->shapes[task->cell]);
    for (int i = 0; i < lattice->piece_count * lattice->node_count; i++, pieces->placed++) {
        dgi_map_evaluate(tile, lattice->xi[i], pieces->x[pieces->placed], NULL);
        for (int k = 0; k < 3; k++)
            pieces->xi[pieces->placed][k] = mapped ? lattice->xi[i][k] : 0;
    }
    return DGE_OK;
}

dge_status dgi_pieces_create(dgi_pool *pool, const dge_mesh *mesh, int *degrees,
                             dgi_pieces *pieces) {
    *pieces = (dgi_pieces){.pool = pool, .mesh = mesh, .degrees = degrees};
    ALLOCATE(pool, pieces->firsts, mesh->cell_count + 1);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const int64_t first_node = pieces->node_total;
        pieces->firsts[cell + 1] = pieces->piece_total;
        if (degrees[cell] < 0)
            continue;
        TRY(visit_cell(&(visit){raise_degree, pieces, cell, degrees + cell}, mesh, cell));
        GROW(pool, pieces->lattices, (int64_t)(degrees[cell] + 1) * SHAPE_COUNT);
        TRY(visit_cell(&(visit){list_tile, pieces, cell, NULL}, mesh, cell));
        pieces->firsts[cell + 1] = pieces->piece_total;
        pieces->most_nodes = dgi_max(pieces->most_nodes, pieces->node_total - first_node);
    }
    ALLOCATE(pool, pieces->x, pieces->most_nodes);
    ALLOCATE(pool, pieces->xi, pieces->most_nodes);
    return DGE_OK;
}

dge_status dgi_pieces_place(dgi_pieces *pieces, int64_t cell) {
    pieces->placed = 0;
    if (pieces->degrees[cell] < 0)
        return DGE_OK;
    return visit_cell(&(visit){place_tile, pieces, cell, NULL}, pieces->mesh, cell);
}
