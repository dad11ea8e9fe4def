#include "form/fluxes/trace_constant.h"

#include "linalg/dense.h"
#include "space/part.h"
#include "space/table.h"

typedef struct workspace {
    const dgi_coupling *coupling;
    double *constants;
    dgi_pool *pool;
    dgi_rule rule;
    dgi_table table;
    double *rows, *on_faces, *on_cell, *product, *eigenvalues;
} workspace;

/* That of the face in a slot of the cell's. */
static double weak_share(const dgi_coupling *coupling, int64_t cell, int64_t slot) {
    const dge_mesh *const mesh = coupling->space->mesh;
    const int64_t face = dgi_list(&mesh->cell_faces, cell)[slot];
    return dgi_is_weak(coupling->space, coupling->model, face)
               ? dgi_share(coupling, face, dgi_which_cell(mesh, cell, slot))
               : 0;
}

/* Adds the weight of each node of a side on it over that in the cell. Off the nodes, the stress is
 * interpolated, and the side's largest Jacobian bounds its integral. */
static void add_side_ratios(const dgi_basis *basis, int side, double share, bool on_nodes,
                            double *ratios) {
    const dge_space *const space = basis->space;
    const int degree = space->degrees[basis->cell];
    int indices[DGI_MAX_SIDE_NODES];
    double normal[3], areas[DGI_MAX_SIDE_NODES], volumes[DGI_MAX_SIDE_NODES], largest = 0;
    dgi_reference_normal(dgi_reference_of(basis->map.shape), side, normal);
    const int axis = normal[0] != 0 ? 0 : normal[1] != 0 ? 1 : 2;
    const int count = dgi_side_nodes(space, basis->cell, side, indices);
    const int distinct = dgi_map_is_affine(&basis->map) ? 1 : count;
    for (int k = 0; k < distinct; k++) {
        dgi_matrix3 jacobian, inverse;
        dgi_map_evaluate(&basis->map, space->node_points[0][degree][indices[k]], NULL, &jacobian);
        volumes[k] = dgi_invert3(&jacobian, &inverse);
        areas[k] = volumes[k] * dgi_norm3(inverse.at[axis]);
        largest = areas[k] > largest ? areas[k] : largest;
    }
    for (int k = 0; k < count; k++)
        ratios[indices[k]] +=
            share * (on_nodes && distinct > 1 ? areas[k] : largest) /
            (volumes[distinct > 1 ? k : 0] * space->lines[degree].nodes.weights[0]);
}

/* Both integrals are sums over the nodes, so the worst node decides. */
static double collocated_constant(const dgi_coupling *coupling, int64_t cell) {
    const dge_mesh *const mesh = coupling->space->mesh;
    double shares[DGI_MAX_SIDES] = {0}, ratios[DGI_MAX_CELL_NODES], constant = 0;
    bool off_nodes[DGI_MAX_SIDES] = {false};
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[k];
        const int8_t side = mesh->faces[face].sides[dgi_which_cell(mesh, cell, k)];
        shares[side] = fmax(shares[side], weak_share(coupling, cell, k));
        off_nodes[side] |= dgi_face_accuracy(coupling->space, face).kind != DGI_LOBATTO;
    }
    dgi_basis basis;
    dgi_basis_select(&basis, coupling->space, cell);
    ZERO(ratios, basis.size);
    for (int side = 0; side < DGI_MAX_SIDES; side++)
        if (shares[side] > 0)
            add_side_ratios(&basis, side, shares[side], !off_nodes[side], ratios);
    for (int i = 0; i < basis.size; i++)
        constant = ratios[i] > constant ? ratios[i] : constant;
    return constant;
}

/* The stress is spanned by the modes of one degree less, or by the nodal basis's derivatives. */
static int span_size(const dge_space *space, int64_t cell) {
    const int d = space->mesh->dimension;
    return space->family == DGE_FAMILY_MODAL ? dgi_mode_count(d, space->degrees[cell] - 1)
                                             : d * dgi_mode_count(d, space->degrees[cell]);
}

/* The lower triangle only. These matrices are too small for BLAS. */
static dge_status add_modal_gram(workspace *self, int64_t cell, int side, double scale,
                                 double *gram) {
    const dgi_measure measure = dgi_measure_of(&self->rule, side);
    dgi_modes lower = self->coupling->space->modes[cell];
    lower.degree--;
    const int64_t size = dgi_mode_count(lower.dimension, lower.degree), count = measure.count;
    GROW(self->pool, self->rows, dgi_modes_work_size(size, count));
    dgi_modes_tabulate(&lower, &measure, self->rows);
    double *const weighted = self->rows + size * count, products[DGI_MAX_MODES];
    for (int i = 0; i < size; i++) {
        for (int64_t q = 0; q < count; q++)
            weighted[q] = scale * measure.weights[q] * self->rows[i * count + q];
        dgi_dot_rows(count, weighted, i + 1, self->rows, products);
        for (int j = 0; j <= i; j++)
            gram[i * size + j] += products[j];
    }
    return DGE_OK;
}

/* gram += scale times the products of those functions, over the present rule. */
static dge_status add_gram(workspace *self, int64_t cell, int side, double scale, double *gram) {
    const dge_space *const space = self->coupling->space;
    const dgi_rule *const rule = &self->rule;
    const int size = span_size(space, cell);
    if (space->family == DGE_FAMILY_MODAL)
        return add_modal_gram(self, cell, side, scale, gram);
    GROW(self->pool, self->rows, rule->count * size);
    TRY(dgi_tabulate(space, cell, rule->count, rule->sites[side], DGI_GRADIENTS, &self->table));
    COPY(self->rows, self->table.gradients, rule->count * size);
    for (int64_t q = 0; q < rule->count; q++) {
        const double root = sqrt(fabs(rule->weights[q]));
        for (int64_t k = q * size; k < (q + 1) * size; k++)
            self->rows[k] *= root;
    }
    dgi_multiply('T', 'N', size, size, (int)rule->count, scale, self->rows, self->rows, 1, gram);
    return DGE_OK;
}

/* Changes `on_faces` to an orthonormal basis of a span whose functions are not independent. */
static dge_status whiten(workspace *self, int64_t cell, int size) {
    const dge_space *const space = self->coupling->space;
    const int64_t entries = (int64_t)size * size;
    GROW(self->pool, self->on_cell, entries);
    GROW(self->pool, self->product, entries);
    ZERO(self->on_cell, entries);
    TRY(dgi_cell_rule(space->mesh, cell, dgi_form_accuracy(space, cell), &self->rule));
    TRY(add_gram(self, cell, 0, 1, self->on_cell));
    TRY(dgi_symmetric_eigen(CONTEXT(space), size, self->on_cell, true, self->eigenvalues));
    for (int64_t k = 0; k < entries; k++) {
        const double eigenvalue = self->eigenvalues[k / size];
        self->on_cell[k] *=
            eigenvalue > 1e-12 * self->eigenvalues[size - 1] ? 1 / sqrt(eigenvalue) : 0;
    }
    dgi_multiply('N', 'N', size, size, size, 1, self->on_cell, self->on_faces, 0, self->product);
    dgi_multiply('N', 'T', size, size, size, 1, self->product, self->on_cell, 0, self->on_faces);
    return DGE_OK;
}

static dge_status solve_eigenproblem(workspace *self, int64_t cell, double *constant) {
    const dge_space *const space = self->coupling->space;
    const dge_mesh *const mesh = space->mesh;
    const int size = span_size(space, cell);
    GROW(self->pool, self->on_faces, (int64_t)size * size);
    GROW(self->pool, self->eigenvalues, size);
    ZERO(self->on_faces, size * size);
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[k];
        const double share = weak_share(self->coupling, cell, k);
        if (share == 0)
            continue;
        const int extra = space->family == DGE_FAMILY_MODAL ? -2 : 0;
        TRY(dgi_face_rule(mesh, face, dgi_exact_face_accuracy(space, face, extra), &self->rule));
        TRY(add_gram(self, cell, dgi_which_cell(mesh, cell, k), share, self->on_faces));
    }
    if (space->family != DGE_FAMILY_MODAL)
        TRY(whiten(self, cell, size));
    return dgi_largest_eigenvalue(CONTEXT(space), size, self->on_faces, constant);
}

/* What makes up for a penalty that takes the mean of a material that varies. A spectral simplex has
 * the stress of the face's own points, which a cell's softest ones must pay for. And over two
 * decades of frequency, a modulus relaxes by about three times its loss. */
static double allow_for_variation(const dgi_coupling *coupling, int64_t cell) {
    const dgi_material *const own = dgi_model_material(coupling->model, cell);
    const dgi_spread spread = dgi_spread_of(own);
    const bool is_pointwise =
        coupling->space->family != DGE_FAMILY_MODAL && !dgi_is_collocated(coupling->space, cell);
    const double range_of_losses =
        fmax(own->shear_loss - spread.least_losses[0], own->other_loss - spread.least_losses[1]);
    return spread.most_stiffness *
           (is_pointwise ? spread.most_stiffness / spread.least_stiffness : 1) *
           exp(3 * fmin(1, range_of_losses));
}

static dge_status find_constant(void *worker, int64_t cell) {
    workspace *const self = worker;
    const dgi_coupling *const coupling = self->coupling;
    double shares = 0, constant = 0;
    for (int64_t k = 0; k < dgi_list_size(&coupling->space->mesh->cell_faces, cell); k++)
        shares += weak_share(coupling, cell, k);
    if (shares != 0 && dgi_is_collocated(coupling->space, cell))
        constant = collocated_constant(coupling, cell);
    else if (shares != 0)
        TRY(solve_eigenproblem(self, cell, &constant));
    self->constants[cell] = constant * allow_for_variation(coupling, cell);
    return DGE_OK;
}

dge_status dgi_trace_constants(const dgi_coupling *coupling, double *constants) {
    const dge_mesh *const mesh = coupling->space->mesh;
    SCRATCH(scratch, CONTEXT(mesh));
    const workspace worker = {coupling, constants, &scratch, .rule.pool = &scratch,
                              .table.pool = &scratch};
    TRY(LOOP(CONTEXT(mesh), 0, mesh->cell_count, DGI_GRAIN, find_constant, &worker));
    return dgi_share_cell_values(coupling->space, constants);
}
