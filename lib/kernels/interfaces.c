/* The stress of a mode is a sum of the modes of one degree less. So all that an interface needs
 * from its points are scalar moments: the products of two modes with each entry of P, and with each
 * component of the normal. The moduli enter once, after the last face. */
#include "kernels/interfaces.h"

#include "kernels/modal_moduli.h"
#include "linalg/dense.h"

/* A facet is a flat face, or one point of a curved one. So many wait for one product in BLAS. */
enum { MAX_FACETS = 16, MAX_FACTORS = DGI_MAX_VOIGT + 6 };

typedef struct integrator {
    const dgi_coupling *coupling;
    dgi_pool *pool;
    int dimension;
    dgi_rule rule;
    dgi_moduli_maker moduli;
    double **stresses; /* by cell, once needed: [axis][mode of the stress][traction][unknown] */

    int64_t cells[2];
    int sides, sizes[2], lower_sizes[2]; /* modes of the displacement and of the stress */
    int64_t size;                        /* of both cells */

    /* A facet's factors are the entries of P, and then for each cell its share of the normal out of
     * the first. Its Gram matrix has the integral of each two modes. */
    int facet_count, factor_count;
    double factors[MAX_FACETS * MAX_FACTORS], *grams;
    double *moments; /* for each factor, the sum of it times the Gram matrix */
    double *values, *work, *matrix;
} integrator;

/* That between the Voigt components v and w of two modes of the stress and of the strain. */
static double graded_modulus(int d, dgi_modal_law law, const double *moduli, int v, int w) {
    if (law == DGI_GRADED_VOIGT)
        return moduli[v * dgi_voigt_size(d) + w];
    return (v < d && w < d) * moduli[0] + (v == w) * (v < d ? 2 : 1) * moduli[1];
}

/* Adds to one mode of the stress what comes from the gradient of one mode of the displacement. */
static void add_stress(int d, const double (*stiffness)[DGI_MAX_VOIGT], const double *gradient,
                       int64_t row_length, int64_t axis_length, double *stress) {
    for (int axis = 0; axis < d; axis++)
        for (int i = 0; i < d; i++)
            for (int j = 0; j < d; j++)
                for (int l = 0; l < d; l++)
                    stress[axis * axis_length + i * row_length + j] +=
                        stiffness[dgi_voigt_index(d, i, axis)][dgi_voigt_index(d, j, l)] *
                        gradient[l];
}

static dge_status need_stresses(integrator *self, int64_t cell) {
    if (self->stresses[cell] != NULL)
        return DGE_OK;
    const dgi_modes *const modes = &self->coupling->space->modes[cell];
    const int d = dgi_dimension(self->dimension), voigt = dgi_voigt_size(d);
    const int64_t size = dgi_mode_count(d, modes->degree);
    const int64_t lower = dgi_mode_count(d, modes->degree - 1), mode_length = d * size * d;
    const dgi_modal_law law = dgi_modal_law_of(self->moduli.coupling, cell);
    const double *table = NULL;
    if (law != DGI_CONSTANT) {
        TRY(dgi_make_modal_moduli(&self->moduli, self->pool, cell, &table));
        table += self->coupling->term * dgi_hooke_size(d, law, modes->degree);
    }
    ALLOCATE(self->pool, self->stresses[cell], d * lower * mode_length);
    GROW(self->pool, self->work, dgi_derivative_size(modes) + dgi_derivative_work_size(modes));
    dgi_modes_differentiate(modes, self->work + dgi_derivative_size(modes), self->work);
    dgi_material material = *dgi_moduli_of(self->coupling, cell);
    const double *gradients = self->work;
    for (int64_t from = 0, degree = 0; from < lower; from++) {
        degree += from == dgi_mode_count(d, (int)degree);
        const int64_t higher = dgi_mode_count(d, (int)degree);
        for (int64_t to = table != NULL ? 0 : from; to < (table != NULL ? lower : from + 1); to++) {
            for (int k = 0; table != NULL && k < voigt * voigt; k++)
                material.stiffness[k / voigt][k % voigt] =
                    graded_modulus(d, law, table + (to * lower + from) * dgi_graded_moduli(d, law),
                                   k / voigt, k % voigt);
            for (int64_t mode = higher; mode < size; mode++)
                add_stress(d, (const double(*)[DGI_MAX_VOIGT])material.stiffness,
                           gradients + (mode - higher) * d, size * d, lower * mode_length,
                           self->stresses[cell] + to * mode_length + mode * d);
        }
        gradients += (size - higher) * d;
    }
    return DGE_OK;
}

static dge_status begin_interface(integrator *self, int64_t cell, int64_t other) {
    const int *const degrees = self->coupling->space->degrees;
    self->cells[0] = cell;
    self->cells[1] = other;
    self->sides = other < 0 ? 1 : 2;
    for (int side = 0; side < 2; side++) {
        const int degree = side < self->sides ? degrees[self->cells[side]] : -1;
        self->sizes[side] = dgi_mode_count(self->dimension, degree);
        self->lower_sizes[side] = degree > 0 ? dgi_mode_count(self->dimension, degree - 1) : 0;
    }
    self->size = self->sizes[0] + self->sizes[1];
    self->factor_count = dgi_voigt_size(self->dimension) + self->sides * self->dimension;
    GROW(self->pool, self->grams, MAX_FACETS * self->size * self->size);
    GROW(self->pool, self->moments, self->factor_count * self->size * self->size);
    ZERO(self->moments, self->factor_count * self->size * self->size);
    return DGE_OK;
}

static void add_moments(integrator *self) {
    dgi_multiply('T', 'N', self->factor_count, (int)(self->size * self->size), self->facet_count, 1,
                 self->factors, self->grams, 1, self->moments);
    self->facet_count = 0;
}

/* Returns the room for its Gram matrix. */
static double *add_facet(integrator *self, int64_t face, int turned, const double normal[3]) {
    const dgi_coupling *const coupling = self->coupling;
    const int d = dgi_dimension(self->dimension);
    if (self->facet_count == MAX_FACETS)
        add_moments(self);
    double *const factors = self->factors + (int64_t)self->facet_count * self->factor_count;
    const dgi_matrix3 penalty =
        dgi_penalty_matrix(coupling, face, &coupling->penalties[face], normal);
    for (int i = 0; i < d; i++) {
        for (int j = 0; j <= i; j++)
            factors[dgi_voigt_index(d, i, j)] = penalty.at[i][j];
        for (int side = 0; side < self->sides; side++)
            factors[dgi_voigt_size(d) + side * d + i] =
                (1 - 2 * turned) * dgi_share(coupling, face, side ^ turned) * normal[i];
    }
    return self->grams + self->facet_count++ * self->size * self->size;
}

static dge_status add_face(integrator *self, int64_t face) {
    const dge_space *const space = self->coupling->space;
    const dgi_rule *const rule = &self->rule;
    const int turned = space->mesh->faces[face].cells[0] != self->cells[0];
    TRY(dgi_face_rule(space->mesh, face, dgi_face_accuracy(space, face), &self->rule));
    const int64_t size = self->size, count = rule->count;
    GROW(self->pool, self->values, dgi_modes_work_size(size, count));
    GROW(self->pool, self->work, size * count);
    for (int side = 0; side < self->sides; side++) {
        const dgi_measure measure = dgi_measure_of(rule, side ^ turned);
        dgi_modes_tabulate(&space->modes[self->cells[side]], &measure,
                           self->values + side * count * self->sizes[0]);
    }
    double *const weighted = self->work, normal[3];
    for (int64_t a = 0; a < size; a++) {
#pragma omp simd
        for (int64_t q = 0; q < count; q++)
            weighted[a * count + q] = rule->weights[q] * self->values[a * count + q];
    }
    if (count > 0 && dgi_face_plane(space->mesh, face, normal)) {
        dgi_multiply('N', 'T', (int)size, (int)size, (int)count, 1, weighted, self->values, 0,
                     add_facet(self, face, turned, rule->normals[0]));
        return DGE_OK;
    }
    for (int64_t q = 0; q < count; q++) {
        double *const gram = add_facet(self, face, turned, rule->normals[q]);
        double column[2 * DGI_MAX_MODES];
        for (int64_t b = 0; b < size; b++)
            column[b] = self->values[b * count + q];
        for (int64_t a = 0; a < size; a++) {
            const double factor = weighted[a * count + q];
#pragma omp simd
            for (int64_t b = 0; b < size; b++)
                gram[a * size + b] = factor * column[b];
        }
    }
    return DGE_OK;
}

static unsigned jumping_components(const dgi_coupling *coupling, int64_t face) {
    unsigned bits = 0;
    for (int i = 0; i < coupling->space->mesh->dimension; i++)
        bits |= (unsigned)dgi_jumps(coupling->model, face, i) << (unsigned)i;
    return bits;
}

/* With which a component of a mode enters the jump. */
static double jump_sign(const integrator *self, unsigned components, int64_t mode, int i) {
    return (components >> (unsigned)i & 1U) == 0 ? 0 : mode < self->sizes[0] ? 1 : -1;
}

static void set_penalty(const integrator *self, unsigned components) {
    const int d = dgi_dimension(self->dimension);
    const int64_t size = self->size;
    for (int64_t a = 0; a < size; a++)
        for (int i = 0; i < d; i++)
            for (int j = 0; j < d; j++) {
                const double *const moments =
                    self->moments + (dgi_voigt_index(d, i, j) * size + a) * size;
                double *const row = self->matrix + (a * d + i) * size * d + j;
                const double sign = jump_sign(self, components, a, i);
                for (int64_t b = 0; b < size; b++)
                    row[b * d] = sign * jump_sign(self, components, b, j) * moments[b];
            }
}

/* The terms with the traction of one cell. */
static dge_status add_tractions(integrator *self, unsigned components, int side) {
    const int64_t d = self->dimension, size = self->size * d, own_size = self->sizes[side] * d;
    const int64_t first = side * d * self->sizes[0];
    const int64_t lower = self->lower_sizes[side];
    TRY(need_stresses(self, self->cells[side]));
    GROW(self->pool, self->work, size * own_size);
    for (int64_t axis = 0; axis < d; axis++) {
        const int64_t factor = dgi_voigt_size(self->dimension) + side * d + axis;
        dgi_multiply('T', 'N', (int)self->size, (int)(d * own_size), (int)lower, 1,
                     self->moments + (factor * self->size + first / d) * self->size,
                     self->stresses[self->cells[side]] + axis * lower * d * own_size, axis > 0,
                     self->work);
    }
    const double theta = self->coupling->theta;
    for (int64_t row = 0; row < size; row++) {
        const double sign = jump_sign(self, components, row / d, (int)(row % d));
        for (int64_t k = 0; k < own_size; k++) {
            const double traction = sign * self->work[row * own_size + k];
            self->matrix[row * size + first + k] -= traction;
            self->matrix[(first + k) * size + row] += theta * traction;
        }
    }
    return DGE_OK;
}

static int64_t neighbour(const dge_mesh *mesh, int64_t face, int64_t cell) {
    return mesh->faces[face].cells[mesh->faces[face].cells[0] == cell];
}

/* Leaves in self->matrix the interface that begins with the face in this slot of the cell's. */
static dge_status integrate(integrator *self, int64_t cell, int64_t slot, bool *pending) {
    const dge_mesh *const mesh = self->coupling->space->mesh;
    const int64_t *const faces = dgi_list(&mesh->cell_faces, cell);
    const unsigned components = jumping_components(self->coupling, faces[slot]);
    TRY(begin_interface(self, cell, neighbour(mesh, faces[slot], cell)));
    for (; slot < dgi_list_size(&mesh->cell_faces, cell); slot++)
        if (pending[faces[slot]] && neighbour(mesh, faces[slot], cell) == self->cells[1] &&
            jumping_components(self->coupling, faces[slot]) == components) {
            pending[faces[slot]] = false;
            TRY(add_face(self, faces[slot]));
        }
    add_moments(self);
    GROW(self->pool, self->matrix, self->size * self->size * self->dimension * self->dimension);
    set_penalty(self, components);
    for (int side = 0; side < self->sides; side++)
        TRY(add_tractions(self, components, side));
    return DGE_OK;
}

dge_status dgi_integrate_interfaces(const dgi_coupling *coupling, bool *pending,
                                    dgi_interface_sink *sink, void *user) {
    const dge_mesh *const mesh = coupling->space->mesh;
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_coupling of_all_terms = *coupling;
    of_all_terms.term = 0;
    integrator self = {coupling, &scratch, mesh->dimension, .rule.pool = &scratch,
                       .moduli = {&of_all_terms, .rule.pool = &scratch, .samples.pool = &scratch}};
    ALLOCATE(&scratch, self.stresses, mesh->cell_count);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        for (int64_t slot = 0; slot < dgi_list_size(&mesh->cell_faces, cell); slot++)
            if (pending[dgi_list(&mesh->cell_faces, cell)[slot]]) {
                TRY(integrate(&self, cell, slot, pending));
                sink(user, self.cells, self.matrix);
            }
        dgi_free(&scratch, self.stresses[cell]);
    }
    return DGE_OK;
}
