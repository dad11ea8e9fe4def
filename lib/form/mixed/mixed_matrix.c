/* The matrix of the mixed methods: its assembly, the elimination of each cell's displacement, and
 * solves with what is left on the faces. */
#include "form/mixed/mixed.h"
#include "linalg/condensation.h"
#include "linalg/dense.h"

/* A cell with its faces held can resonate where the body does not. Beyond this gain the cell is
 * eliminated at a slightly higher frequency, and iterative refinement removes the difference. */
static const double MAX_CELL_GAIN = 1e7, DETUNING = 1e-6;
enum { MAX_DETUNINGS = 8, MAX_NEIGHBOURS = 7 };

/* The rising faces of a face's cells. Returns their number. */
static int64_t list_neighbours(const dge_mesh *mesh, int64_t face, int64_t *list) {
    int64_t count = 0;
    for (int side = 0; side < 2 && mesh->faces[face].cells[side] >= 0; side++)
        for (int s = 0; s <= mesh->dimension; s++) {
            const int64_t other = dgi_list(&mesh->cell_faces, mesh->faces[face].cells[side])[s];
            const int64_t at = dgi_lower_bound(count, list, other);
            if (at < count && list[at] == other)
                continue;
            memmove(list + at + 1, list + at, (size_t)(count++ - at) * sizeof *list);
            list[at] = other;
        }
    return count;
}

/* Dense blocks, one for each two faces of a cell. */
static dge_status create_pattern(dgi_mixed *self) {
    const dge_mesh *const mesh = self->mesh;
    const int64_t width = self->face_width, size = self->base.system_size;
    int64_t list[MAX_NEIGHBOURS], entries = 0;
    for (int64_t face = 0; face < mesh->face_count; face++)
        entries += list_neighbours(mesh, face, list) * width * width;
    TRY(dgi_matrix_create(CONTEXT(mesh), size, size, entries, &self->matrix));
    ALLOCATE(POOL(&self->base), self->face_terms, entries);
    entries = 0;
    for (int64_t face = 0; face < mesh->face_count; face++) {
        const int64_t count = list_neighbours(mesh, face, list);
        for (int64_t row = face * width; row < (face + 1) * width; row++) {
            for (int64_t k = 0; k < count; k++)
                for (int64_t i = 0; i < width; i++)
                    self->matrix->columns[entries++] = list[k] * width + i;
            self->matrix->offsets[row + 1] = entries;
        }
    }
    return DGE_OK;
}

static int64_t find_entry(const dge_matrix *matrix, int64_t row, int64_t column) {
    const int64_t first = matrix->offsets[row];
    return first +
           dgi_lower_bound(matrix->offsets[row + 1] - first, matrix->columns + first, column);
}

/* Adds the faces' rows and columns of the selected cell's matrix to values of the sparse one. */
static void scatter(const dgi_mixed *self, const double *local, int64_t stride, double *values) {
    const int64_t *const unknowns = self->unknowns + self->cell_width;
    const int64_t shift = self->base.displacement_size, *const offsets = self->matrix->offsets;
    const int size = self->local_width - self->cell_width;
    const int run = self->element.face_mode_count * self->element.dimension;
    for (int top = 0; top < size; top += run)
        for (int left = 0; left < size; left += run) {
            const int64_t row = unknowns[top] - shift, length = offsets[row + 1] - offsets[row];
            double *const block = values + find_entry(self->matrix, row, unknowns[left] - shift);
            for (int i = 0; i < run; i++)
                for (int j = 0; j < run; j++)
                    block[i * length + j] += local[(top + i) * stride + left + j];
        }
}

/* Adds to one component pair of the cell's matrix one axis pair of the gradients' products. */
static void add_products(const dgi_mixed *self, double modulus, const double *products,
                         double *local) {
    const int64_t d = self->element.dimension, count = self->gradient_width / d;
    for (int64_t p = 0; p < count && modulus != 0; p++)
        for (int64_t q = 0; q < count; q++)
            local[(p * self->local_width + q) * d] +=
                modulus * products[p * self->gradient_width + q];
}

/* G : stress, over u and lambda. */
static void add_stiffness(const dgi_mixed *self, const dgi_mixed_cell *cell, double *products,
                          double *local) {
    const int d = dgi_dimension(self->element.dimension), width = self->gradient_width;
    const int low = self->element.low_count;
    const int64_t count = width / d;
    double *const top = products + (int64_t)width * width;
    dgi_mixed_fill_gradient(self, cell);
    const double *const top_rows = self->gradient + (int64_t)low * width;
    dgi_multiply('T', 'N', width, width, self->element.mode_count, 1, self->gradient,
                 self->gradient, 0, products);
    dgi_multiply('T', 'N', width, width, self->element.mode_count - low, 1, top_rows, top_rows, 0,
                 top);
    const double skew = dgi_mixed_skew_modulus(cell->material);
    for (int ij = 0; ij < d * d; ij++)
        for (int kl = 0; kl < d * d; kl++) {
            const int i = ij / d, j = ij % d, k = kl / d, l = kl % d;
            const int64_t from = (j * width + l) * count, to = (int64_t)i * self->local_width + k;
            add_products(self, dgi_modulus(cell->material, i, j, k, l), products + from,
                         local + to);
            add_products(self, skew * ((i == k && j == l) - (i == l && j == k)), top + from,
                         local + to);
        }
}

/* L in the rows of u, and the cell's share of eta - L' L / rho. */
static void add_jumps(const dgi_mixed *self, const dgi_mixed_cell *cell, double *products,
                      double *local) {
    const int d = self->element.dimension, low = self->element.low_count;
    const int modes = self->element.face_mode_count, count = self->element.side_count * modes;
    const int64_t stride = self->local_width;
    double *const right = local + self->gradient_width;
    dgi_mixed_fill_lifting(self, cell);
    dgi_multiply('T', 'N', count, count, low, -1 / cell->material->rho, self->lifting,
                 self->lifting, 0, products);
    for (int a = 0; a < count; a++) {
        const dgi_mixed_side *const side = &cell->sides[a / modes];
        products[a * count + a] += side->share * self->penalties[side->face];
    }
    for (int64_t i = 0; i < d; i++)
        for (int64_t b = 0; b < count; b++) {
            for (int64_t p = 0; p < low; p++)
                right[(p * d + i) * stride + b * d + i] = self->lifting[p * count + b];
            for (int64_t a = 0; a < count; a++)
                right[(self->gradient_width + a * d + i) * stride + b * d + i] =
                    products[a * count + b];
        }
}

static void find_scales(const dgi_mixed *self) {
    for (int64_t row = 0; row < self->base.system_size; row++) {
        const bool is_jump = self->has_jumps && row % self->face_width >= self->face_width / 2;
        const double diagonal = is_jump ? self->penalties[row / self->face_width]
                                        : self->face_terms[find_entry(self->matrix, row, row)];
        self->scales[row] = self->fixed[row] ? 0 : 1 / sqrt(diagonal);
    }
}

dge_status dgi_mixed_assemble(dgi_mixed *self) {
    const int64_t cells = self->mesh->cell_count, width = self->local_width, own = self->cell_width;
    TRY(create_pattern(self));
    ALLOCATE(POOL(&self->base), self->cell_rows, cells * own * width);
    ALLOCATE(POOL(&self->base), self->inverses, cells * own * own);
    ALLOCATE(POOL(&self->base), self->scales, self->base.system_size);
    SCRATCH(scratch, CONTEXT(self->mesh));
    NEW(&scratch, double, local, width *width);
    NEW(&scratch, double, products, 2 * width * width);
    for (int64_t index = 0; index < cells; index++) {
        const dgi_mixed_cell cell = dgi_mixed_select(self, index);
        ZERO(local, width * width);
        add_stiffness(self, &cell, products, local);
        if (self->has_jumps)
            add_jumps(self, &cell, products, local);
        COPY(self->cell_rows + index * own * width, local, own * width);
        scatter(self, local + own * width + own, width, self->face_terms);
    }
    find_scales(self);
    return DGE_OK;
}

static const double *rows_of(const dgi_mixed *self, int64_t cell) {
    return self->cell_rows + cell * self->cell_width * self->local_width;
}

static double *inverse_of(const dgi_mixed *self, int64_t cell) {
    return self->inverses + cell * self->cell_width * self->cell_width;
}

static dge_status invert_cell(const dgi_mixed *self, const dgi_mixed_cell *cell) {
    const int64_t own = self->cell_width;
    const double inertia = cell->material->rho * self->base.omega * self->base.omega;
    double *const inverse = inverse_of(self, cell->index);
    dge_status status = DGE_ERROR_NUMERIC;
    for (int tries = 0; tries < MAX_DETUNINGS && status == DGE_ERROR_NUMERIC; tries++) {
        for (int64_t i = 0; i < own; i++) {
            COPY(inverse + i * own, rows_of(self, cell->index) + i * self->local_width, own);
            inverse[i * own + i] -= inertia * (1 + tries * DETUNING);
        }
        status = dgi_invert(CONTEXT(self->mesh), self->cell_width, inverse);
        for (int64_t k = 0; k < own * own && status == DGE_OK; k++)
            if (!(fabs(inverse[k]) * inertia < MAX_CELL_GAIN))
                status = DGE_ERROR_NUMERIC;
    }
    return status;
}

/* The block of u's equations in the faces' unknowns. */
static void fill_coupling(const dgi_mixed *self, int64_t cell, double *coupling) {
    for (int64_t i = 0; i < self->cell_width; i++) {
        const double *const row = rows_of(self, cell) + i * self->local_width;
        for (int k = self->cell_width; k < self->local_width; k++)
            *coupling++ = k < self->gradient_width ? row[k] : self->base.omega * row[k];
    }
}

/* The terms -omega j and -omega lambda. */
static void couple_jumps(const dgi_mixed *self, const dgi_mixed_cell *cell, double *local) {
    const int64_t half = self->local_width - self->gradient_width;
    for (int64_t k = 0; k < half; k++) {
        const dgi_mixed_side *const side = &cell->sides[k * self->element.side_count / half];
        const double term = self->base.omega * side->share * side->area;
        local[k * 2 * half + half + k] -= term;
        local[(half + k) * 2 * half + k] -= term;
    }
}

static dge_status condense(const dgi_mixed *self) {
    const int own = self->cell_width, size = self->local_width - own;
    SCRATCH(scratch, CONTEXT(self->mesh));
    NEW(&scratch, double, coupling, (int64_t)own *size);
    NEW(&scratch, double, solved, (int64_t)own *size);
    NEW(&scratch, double, local, (int64_t)size *size);
    for (int64_t index = 0; index < self->mesh->cell_count; index++) {
        const dgi_mixed_cell cell = dgi_mixed_select(self, index);
        TRY(invert_cell(self, &cell));
        fill_coupling(self, index, coupling);
        dgi_multiply('N', 'N', own, size, own, 1, inverse_of(self, index), coupling, 0, solved);
        dgi_multiply('T', 'N', size, size, own, -1, coupling, solved, 0, local);
        couple_jumps(self, &cell, local);
        scatter(self, local, size, self->matrix->values);
    }
    return DGE_OK;
}

/* Condensation fails where a patch of cells resonates. UMFPACK pivots across the patches. */
static dge_status factorise_faces(dgi_mixed *self) {
    if (self->condensation == NULL)
        TRY(dgi_condensation_create(self->matrix, self->face_width, &self->condensation));
    self->factor = self->condensation;
    const dge_status status = dgi_condensation_factorise(self->condensation, self->matrix);
    if (status != DGE_ERROR_NUMERIC)
        return status;
    TRY(dgi_umfpack_create(self->matrix, NULL, self->umfpack, &self->factor));
    dgi_release(self->umfpack);
    self->umfpack = self->factor;
    return DGE_OK;
}

dge_status dgi_mixed_factorise(dgi_harmonic *base) {
    dgi_mixed *const self = (dgi_mixed *)base;
    dge_matrix *const matrix = self->matrix;
    dgi_umfpack_keep_ordering_only(self->umfpack);
    COPY(matrix->values, self->face_terms, matrix->offsets[matrix->row_count]);
    TRY(condense(self));
    for (int64_t row = 0; row < matrix->row_count; row++) {
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            matrix->values[k] *= self->scales[row] * self->scales[matrix->columns[k]];
        if (self->fixed[row])
            matrix->values[find_entry(matrix, row, row)] = 1;
    }
    return factorise_faces(self);
}

/* Moves the right side of u onto the faces, or the faces' solution back into u. */
static void substitute(const dgi_mixed *self, int64_t cell, bool forwards, double *vector) {
    const int64_t own = self->cell_width, width = self->local_width;
    const double *const rows = rows_of(self, cell), *const inverse = inverse_of(self, cell);
    double *const u = vector + cell * own, *const right = self->local[0];
    double *const solved = forwards ? self->local[1] : u;
    dgi_mixed_select(self, cell);
    COPY(right, u, own);
    for (int64_t k = own; k < width && !forwards; k++) {
        const double x =
            vector[self->unknowns[k]] * (k < self->gradient_width ? 1 : self->base.omega);
        for (int64_t i = 0; i < own; i++)
            right[i] -= rows[i * width + k] * x;
    }
    ZERO(solved, own);
    for (int64_t i = 0; i < own; i++)
        for (int64_t k = 0; k < own; k++)
            solved[i] += inverse[i * own + k] * right[k];
    for (int64_t k = own; k < width && forwards; k++) {
        double sum = 0;
        for (int64_t i = 0; i < own; i++)
            sum += rows[i * width + k] * solved[i];
        vector[self->unknowns[k]] -= sum * (k < self->gradient_width ? 1 : self->base.omega);
    }
}

dge_status dgi_mixed_solve(const dgi_mixed *self, double *vector) {
    double *const faces = vector + self->base.displacement_size;
    for (int64_t cell = 0; cell < self->mesh->cell_count; cell++)
        substitute(self, cell, true, vector);
    for (int64_t i = 0; i < self->base.system_size; i++)
        self->face_work[i] = self->scales[i] * faces[i];
    TRY(self->factor->solve(self->factor, self->face_work, faces));
    for (int64_t i = 0; i < self->base.system_size; i++)
        faces[i] *= self->scales[i];
    for (int64_t cell = 0; cell < self->mesh->cell_count; cell++)
        substitute(self, cell, false, vector);
    return DGE_OK;
}
