#include "space/basis.h"

void dgi_basis_select(dgi_basis *basis, const dge_space *space, int64_t cell) {
    basis->space = space;
    basis->cell = cell;
    basis->size = (int)dgi_list_size(&space->cell_nodes, cell);
    basis->nodes = dgi_list(&space->cell_nodes, cell);
    basis->count = 0;
    if (space->family == DGE_FAMILY_SPECTRAL)
        dgi_map_load(space->mesh, cell, &basis->map);
}

/* Leaves the gradients in reference coordinates. */
static void evaluate_tensor(dgi_basis *basis, const double xi[3], dgi_need need) {
    const dgi_lagrange *const line = &basis->space->lines[basis->space->degrees[basis->cell]];
    const int n = line->nodes.count, dimension = basis->map.dimension;
    double values[3][DGI_MAX_LINE_NODES] = {{0}, {0}, {1}}, slopes[3][DGI_MAX_LINE_NODES] = {{0}};
    for (int axis = 0; axis < dimension; axis++)
        dgi_lagrange_evaluate(line, xi[axis], values[axis], slopes[axis]);
    const int zeros_allowed = need == DGI_GRADIENTS ? 1 : 0;
    int count = 0;
    for (int k = 0; k < (dimension == 3 ? n : 1); k++)
        for (int j = 0; j < n; j++) {
            const double y = values[1][j], z = values[2][k];
            const int zeros = (y == 0) + (z == 0);
            for (int i = 0; i < n && zeros <= zeros_allowed; i++) {
                const double x = values[0][i];
                if (zeros + (x == 0) > zeros_allowed)
                    continue;
                basis->indices[count] = (k * n + j) * n + i;
                basis->values[count] = x * y * z;
                basis->gradients[count][0] = slopes[0][i] * y * z;
                basis->gradients[count][1] = x * slopes[1][j] * z;
                basis->gradients[count++][2] = x * y * slopes[2][k];
            }
        }
    basis->count = count;
}

static void push_gradients_forward(dgi_basis *basis, const double xi[3]) {
    dgi_matrix3 jacobian, inverse;
    dgi_map_evaluate(&basis->map, xi, NULL, &jacobian);
    dgi_invert3(&jacobian, &inverse);
    for (int k = 0; k < basis->count; k++) {
        double *const gradient = basis->gradients[k];
        const double a = gradient[0], b = gradient[1], c = gradient[2];
        for (int i = 0; i < 3; i++)
            gradient[i] = a * inverse.at[0][i] + b * inverse.at[1][i] + c * inverse.at[2][i];
    }
}

static void list_all(dgi_basis *basis) {
    for (; basis->count < basis->size; basis->count++)
        basis->indices[basis->count] = basis->count;
}

void dgi_basis_evaluate(dgi_basis *basis, const dgi_site *site, dgi_need need) {
    const dge_space *const space = basis->space;
    double(*const gradients)[3] = need == DGI_GRADIENTS ? basis->gradients : NULL;
    if (space->family == DGE_FAMILY_MODAL) {
        list_all(basis);
        dgi_modes_evaluate(&space->modes[basis->cell], site->x, basis->values, gradients);
        return;
    }
    if (dgi_is_tensor(basis->map.shape)) {
        evaluate_tensor(basis, site->xi, need);
    } else {
        list_all(basis);
        dgi_simplex_basis_evaluate(&space->simplices[space->degrees[basis->cell]], site->xi,
                                   basis->values, gradients);
    }
    if (need == DGI_GRADIENTS)
        push_gradients_forward(basis, site->xi);
}

void dgi_basis_node_site(const dgi_basis *basis, int index, dgi_site *site) {
    const bool simplex = dgi_is_simplex(basis->map.shape);
    COPY(site->xi, basis->space->node_points[simplex][basis->space->degrees[basis->cell]][index],
         3);
    dgi_map_evaluate(&basis->map, site->xi, site->x, NULL);
}
