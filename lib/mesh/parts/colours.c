/* Greedy colours. Each rank colours its own cells with what it has heard of its rim, and does so
 * again until no rank hears anything new. They then are the colours that one process finds. */
#include "mesh/parts/parts.h"

static uint64_t taken_across_faces(const dge_mesh *mesh, const int *colours, int64_t cell) {
    uint64_t taken = 0;
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t *const pair = mesh->faces[dgi_list(&mesh->cell_faces, cell)[k]].cells;
        const int64_t other = pair[pair[0] == cell];
        if (other >= 0 && other < cell)
            taken |= UINT64_C(1) << (unsigned)colours[other];
    }
    return taken;
}

/* Returns whether any own cell has changed its colour. */
static bool sweep(const dge_mesh *mesh, bool by_vertices, int most, uint64_t *at_vertex,
                  int *colours) {
    const dgi_lists *const vertices = dgi_cell_vertices(mesh);
    bool changed = false;
    ZERO(at_vertex, mesh->node_count);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const int64_t corners = by_vertices ? dgi_list_size(vertices, cell) : 0;
        if (dgi_is_own(mesh, cell)) {
            uint64_t taken = 1 | taken_across_faces(mesh, colours, cell);
            for (int64_t k = 0; k < corners; k++)
                taken |= at_vertex[dgi_list(vertices, cell)[k]];
            const int colour = __builtin_ctzll(~taken | UINT64_C(1) << (unsigned)most);
            changed |= colour != colours[cell];
            colours[cell] = colour;
        }
        for (int64_t k = 0; k < corners; k++)
            at_vertex[dgi_list(vertices, cell)[k]] |= UINT64_C(1) << (unsigned)colours[cell];
    }
    return changed;
}

dge_status dgi_colour_cells(const dge_mesh *mesh, bool by_vertices, int most, int *colours,
                            int *count) {
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, uint64_t, at_vertex, mesh->node_count);
    ZERO(colours, mesh->cell_count);
    while (dgi_parts_any(mesh, sweep(mesh, by_vertices, most, at_vertex, colours)) &&
           dgi_is_distributed(mesh))
        TRY(dgi_fill_rim(mesh, sizeof *colours, colours));
    double highest = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        highest = fmax(highest, colours[cell]);
    TRY(dgi_parts_maximise(mesh, 1, &highest));
    *count = (int)highest;
    return DGE_OK;
}
