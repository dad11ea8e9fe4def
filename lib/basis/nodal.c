#include "basis/nodal.h"

#include "linalg/dense.h"

int dgi_nodal_count(dge_shape shape, int degree) {
    const int dimension = dgi_reference_of(shape)->dimension, n = degree + 1;
    if (dgi_is_simplex(shape))
        return dgi_mode_count(dimension, degree);
    return dimension == 2 ? n * n : n * n * n;
}

int dgi_nodal_index(dge_shape shape, int degree, const int lattice[3]) {
    if (dgi_is_tensor(shape))
        return lattice[0] + (degree + 1) * (lattice[1] + (degree + 1) * lattice[2]);
    const int in_layer = degree - lattice[2];
    return dgi_mode_count(3, degree) - dgi_mode_count(3, in_layer) + dgi_mode_count(2, in_layer) -
           dgi_mode_count(2, in_layer - lattice[1]) + lattice[0];
}

/* The barycentric coordinates of a node within the sub-simplex of the `corners` bits: the weighted
 * mean of its counterparts on that simplex's facets. */
static void place_node(const dgi_lagrange *lines, const int lattice[4], unsigned corners,
                       double barycentric[4]) {
    int degree = 0;
    for (unsigned i = 0; i < 4; i++) {
        degree += (corners >> i & 1U) != 0 ? lattice[i] : 0;
        barycentric[i] = corners == 1U << i;
    }
    double total = 0;
    for (unsigned i = 0; i < 4; i++) {
        if ((corners >> i & 1U) == 0 || lattice[i] == degree)
            continue;
        const double weight = lines[degree].nodes.points[degree - lattice[i]];
        double facet[4];
        place_node(lines, lattice, corners - (1U << i), facet);
        for (int k = 0; k < 4; k++)
            barycentric[k] += weight * facet[k];
        total += weight;
    }
    for (int k = 0; k < 4 && total > 0; k++)
        barycentric[k] /= total;
}

void dgi_nodal_points(dge_shape shape, int degree, const dgi_lagrange *lines, double (*xi)[3]) {
    const bool solid = dgi_reference_of(shape)->dimension == 3, tensor = dgi_is_tensor(shape);
    for (int k = 0; k <= (solid ? degree : 0); k++)
        for (int j = 0; j <= (tensor ? degree : degree - k); j++)
            for (int i = 0; i <= (tensor ? degree : degree - k - j); i++, xi++) {
                const int lattice[4] = {i, j, k, degree - i - j - k};
                double barycentric[4] = {0};
                if (!tensor)
                    place_node(lines, lattice, solid ? 0xFU : 0xBU, barycentric);
                for (int axis = 0; axis < 3; axis++)
                    (*xi)[axis] =
                        tensor ? lines[degree].nodes.points[lattice[axis]] : barycentric[axis];
            }
}

/* Modes that are orthonormal over the nodes themselves invert their own Vandermonde matrix, to
 * round-off, which the inversion removes. */
dge_status dgi_simplex_basis_create(dgi_pool *pool, dge_shape shape, int degree,
                                    const dgi_lagrange *lines, dgi_simplex_basis *basis) {
    const int64_t n = dgi_nodal_count(shape, degree);
    SCRATCH(scratch, pool->context);
    NEW(&scratch, double[3], nodes, n);
    NEW(&scratch, double, weights, n);
    NEW(&scratch, double, work, dgi_modes_work_size(n, n));
    NEW(pool, double, recurrence, dgi_recurrence_size(n));
    ALLOCATE(pool, basis->combinations, n * n);
    dgi_nodal_points(shape, degree, lines, nodes);
    for (int64_t i = 0; i < n; i++)
        weights[i] = 1;
    const dgi_measure measure = {n, 3, nodes[0], weights};
    basis->modes = (dgi_modes){.dimension = dgi_reference_of(shape)->dimension, .degree = degree};
    if (!dgi_modes_fit_axes(&measure, &basis->modes) ||
        !dgi_modes_build(&measure, work, recurrence, &basis->modes))
        return FAIL(pool->context, DGE_ERROR_NUMERIC, "the nodes of a simplex are degenerate");
    for (int64_t node = 0; node < n; node++) {
        dgi_modes_evaluate(&basis->modes, nodes[node], work, NULL);
        for (int64_t mode = 0; mode < n; mode++)
            basis->combinations[mode * n + node] = work[mode];
    }
    return dgi_invert(pool->context, (int)n, basis->combinations);
}

void dgi_simplex_basis_evaluate(const dgi_simplex_basis *basis, const double xi[3], double *values,
                                double (*gradients)[3]) {
    const int n = dgi_mode_count(basis->modes.dimension, basis->modes.degree);
    double modes[DGI_MAX_MODES], slopes[DGI_MAX_MODES][3];
    dgi_modes_evaluate(&basis->modes, xi, modes, gradients != NULL ? slopes : NULL);
    for (int64_t node = 0; node < n; node++) {
        const double *const row = basis->combinations + node * n;
        double value = 0, gradient[3] = {0};
        for (int mode = 0; mode < n; mode++) {
            value += row[mode] * modes[mode];
            for (int i = 0; i < 3 && gradients != NULL; i++)
                gradient[i] += row[mode] * slopes[mode][i];
        }
        values[node] = value;
        if (gradients != NULL)
            COPY(gradients[node], gradient, 3);
    }
}
