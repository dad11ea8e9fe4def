/* Every cell is taken as kernels/lifted.h says. Without weak faces that is the plain gradient. */
#include "form/pml/harmonic_layer.h"

#include "form/pml/tuning.h"
#include "kernels/lifted.h"
#include "linalg/assembly.h"
#include "linalg/dense.h"
#include "linalg/hermitian.h"

typedef struct layer {
    const dge_form *form;
    const dgi_media *media;
    double omega, shift;
    int d;
    dgi_assembly *sums[2];
    dgi_samples *samples; /* of the present cell */
} layer;

static double complex stretch(const layer *self, const double damping[3], int axis) {
    return 1 + damping[axis] / dgi_complex(self->shift, self->omega);
}

static double complex volume_stretch(const layer *self, const double damping[3]) {
    return stretch(self, damping, 0) * stretch(self, damping, 1) * stretch(self, damping, 2);
}

static double complex change_of_stiffness(const layer *self, const double damping[3], int j,
                                          int l) {
    return volume_stretch(self, damping) / (stretch(self, damping, j) * stretch(self, damping, l)) -
           1;
}

static double complex modulus(const layer *self, int64_t point, int i, int j, int k, int l) {
    double terms[3] = {0};
    for (int term = 0; term < (self->media != NULL ? 3 : 1); term++)
        terms[term] = dgi_modulus(dgi_sample(self->samples, point) + term, i, j, k, l);
    return dgi_complex(terms[0] - terms[1], terms[2]);
}

/* The sum over the points of  left[point][a] factor[point] right[point][b],  as [part][a][b]. */
static dge_status integrate(dgi_pool *pool, int points, int size, const double *left,
                            const double complex *factors, const double *right, double *parts) {
    SCRATCH(scratch, pool->context);
    NEW(&scratch, double, weighted, (int64_t)points *size);
    for (int64_t part = 0; part < 2; part++) {
        for (int64_t i = 0; i < (int64_t)points * size; i++)
            weighted[i] =
                right[i] * (part == 0 ? creal(factors[i / size]) : cimag(factors[i / size]));
        dgi_multiply('T', 'N', size, size, points, 1, left, weighted, 0,
                     parts + part * size * size);
    }
    return DGE_OK;
}

/* Adds `scale` times such parts to the components i and k of a local matrix. */
static void add_block(const layer *self, int64_t size, const uint8_t *components,
                      double complex scale, const double *parts, unsigned i, unsigned k,
                      double *local) {
    const int64_t width = size * self->d;
    for (int64_t a = 0; a < size && scale != 0; a++)
        for (int64_t b = 0; b < size; b++) {
            if (components != NULL &&
                ((unsigned)components[a] >> i & (unsigned)components[b] >> k & 1U) == 0)
                continue;
            const double real = parts[a * size + b], imaginary = parts[(size + a) * size + b];
            double *const entry = local + (a * self->d + i) * width + b * self->d + k;
            entry[0] += creal(scale) * real - cimag(scale) * imaginary;
            entry[width * width] += creal(scale) * imaginary + cimag(scale) * real;
        }
}

static dge_status add_local(const layer *self, int size, const int64_t *nodes,
                            const double *local) {
    const int64_t width = (int64_t)size * self->d;
    TRY(dgi_assembly_add(self->sums[0], size, nodes, size, nodes, local));
    return dgi_assembly_add(self->sums[1], size, nodes, size, nodes, local + width * width);
}

static double value_at(const dgi_lifted_cell *cell, int64_t point, int64_t function) {
    return cell->values != NULL ? cell->values[point * cell->basis_size + function]
                                : point == function;
}

static dge_status add_stiffness(const layer *self, dgi_pool *pool, const dgi_lifted_cell *cell) {
    const int d = self->d, size = cell->column_count, points = cell->point_count;
    const int64_t table = (int64_t)points * size;
    NEW(pool, double, gradients, d *table); /* [axis][point][column] */
    NEW(pool, double complex, factors, points);
    NEW(pool, double, parts, 2 * (int64_t)size * size);
    NEW(pool, double, local, 2 * (int64_t)size * size * d * d);
    for (int row = 0; row < cell->function_count * d; row++)
        for (int64_t q = 0; q < points; q++) {
            const double value = value_at(cell, q, row / d);
            for (int32_t k = cell->row_starts[row]; value != 0 && k < cell->row_starts[row + 1];
                 k++)
                gradients[row % d * table + q * size + cell->columns[k]] +=
                    value * cell->entries[k];
        }
    /* A constant modulus stands outside the integral, which then serves all components. */
    const bool varies = self->samples->step != 0;
    for (int n = 0; n < d * d * d * d; n++) {
        const int j = n / (d * d * d), l = n / (d * d) % d, i = n / d % d, k = n % d;
        for (int q = 0; q < points && (varies || i + k == 0); q++)
            factors[q] = cell->weights[q] * change_of_stiffness(self, cell->dampings[q], j, l) *
                         (varies ? modulus(self, q, i, j, k, l) : 1);
        if (varies || i + k == 0)
            TRY(integrate(pool, points, size, gradients + j * table, factors, gradients + l * table,
                          parts));
        add_block(self, size, cell->components, varies ? 1 : modulus(self, 0, i, j, k, l), parts,
                  (unsigned)i, (unsigned)k, local);
    }
    return add_local(self, size, cell->nodes, local);
}

static dge_status add_mass(const layer *self, dgi_pool *pool, const dgi_lifted_cell *cell) {
    const int size = cell->basis_size, points = cell->point_count;
    NEW(pool, double, values, (int64_t)points *size);
    NEW(pool, double complex, factors, points);
    NEW(pool, double, parts, 2 * (int64_t)size * size);
    NEW(pool, double, local, 2 * (int64_t)size * size * self->d * self->d);
    for (int64_t q = 0; q < points; q++) {
        const dgi_material *const material = dgi_sample(self->samples, q);
        const double complex rate = dgi_complex(material->zeta, self->omega);
        factors[q] = cell->weights[q] * (volume_stretch(self, cell->dampings[q]) - 1) *
                     material->rho * rate * rate;
        for (int k = 0; k < size; k++)
            values[q * size + k] = value_at(cell, q, k);
    }
    TRY(integrate(pool, points, size, values, factors, values, parts));
    for (unsigned c = 0; c < (unsigned)self->d; c++)
        add_block(self, size, NULL, 1, parts, c, c, local);
    return add_local(self, size, dgi_list(&self->form->space->cell_nodes, cell->cell), local);
}

static dge_status add_cell(const layer *self, dgi_lifter *lifter, int64_t cell) {
    SCRATCH(scratch, CONTEXT(self->form));
    dgi_lifted_cell lifted;
    TRY(dgi_lift_cell(lifter, &scratch, cell, &lifted));
    TRY(dgi_sample_cell(self->form->model, self->media, cell, self->samples));
    TRY(add_stiffness(self, &scratch, &lifted));
    return add_mass(self, &scratch, &lifted);
}

dge_status dgi_assemble_layer(const dge_form *form, double omega, const dgi_media *media,
                              dge_matrix *parts[2]) {
    const dge_mesh *const mesh = form->space->mesh;
    dgi_pml pml = form->pml;
    TRY(dgi_tune_harmonic_pml(form, omega, &pml.tuning));
    const dgi_layout layout = {form->space->node_count, mesh->dimension};
    AUTO_RELEASE dgi_assembly *real = NULL;
    AUTO_RELEASE dgi_assembly *imaginary = NULL;
    TRY(dgi_assembly_create(CONTEXT(form), layout, layout, &real));
    TRY(dgi_assembly_create(CONTEXT(form), layout, layout, &imaginary));
    SCRATCH(scratch, CONTEXT(form));
    dgi_samples samples = {.pool = &scratch};
    const layer self = {
        form,    media, omega, pml.tuning.shift, dgi_dimension(mesh->dimension), {real, imaginary},
        &samples};
    dgi_lifter lifter = {form->coupling, &pml, &scratch, .rule.pool = &scratch};
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (dgi_pml_sides_of(&pml, mesh, cell) != 0)
            TRY(add_cell(&self, &lifter, cell));
    TRY(dgi_assembly_finish(real, &parts[0]));
    return dgi_assembly_finish(imaginary, &parts[1]);
}
