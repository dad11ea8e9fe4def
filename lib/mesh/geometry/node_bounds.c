#include "mesh/geometry/node_bounds.h"

void dgi_bound_nodes(const dge_mesh *mesh, const dgi_lists *lists, int64_t row, double low[3],
                     double high[3]) {
    for (int i = 0; i < 3; i++) {
        low[i] = INFINITY;
        high[i] = -INFINITY;
        for (int64_t k = 0; k < dgi_list_size(lists, row); k++) {
            low[i] = fmin(low[i], mesh->nodes[dgi_list(lists, row)[k]][i]);
            high[i] = fmax(high[i], mesh->nodes[dgi_list(lists, row)[k]][i]);
        }
    }
}

void dgi_bound_mesh_nodes(const dge_mesh *mesh, double low[3], double high[3]) {
    if (mesh->distribution != NULL) {
        COPY(low, mesh->distribution->node_bounds[0], 3);
        COPY(high, mesh->distribution->node_bounds[1], 3);
        return;
    }
    dgi_bound_nodes(mesh, &mesh->cell_nodes, 0, low, high);
    for (int64_t cell = 1; cell < mesh->cell_count; cell++) {
        double own[2][3];
        dgi_bound_nodes(mesh, &mesh->cell_nodes, cell, own[0], own[1]);
        for (int i = 0; i < 3; i++) {
            low[i] = fmin(low[i], own[0][i]);
            high[i] = fmax(high[i], own[1][i]);
        }
    }
}
