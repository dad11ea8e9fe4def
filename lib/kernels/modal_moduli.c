#include "kernels/modal_moduli.h"

static void fill_constant(const dgi_material *material, double *table) {
    const int d = dgi_dimension(material->dimension);
    const int64_t voigt = dgi_voigt_size(d), width = dgi_row_width(d);
    for (int a = 0; a < d; a++)
        for (int v = 0; v < voigt; v++)
            for (int c = 0; c < d; c++)
                table[(a * voigt + v) * width + d + c] =
                    material->stiffness[dgi_voigt_index(d, c, a)][v];
}

static double modulus_of(const dgi_material *material, int k) {
    const int voigt = dgi_voigt_size(material->dimension);
    return !material->isotropic ? material->stiffness[k / voigt][k % voigt]
           : k == 0             ? material->lambda
                                : material->mu;
}

/* The first `size` rows of `modes` hold the modes at the rule's points, and two more are spare. */
static void integrate(const dgi_moduli_maker *self, int channel, int moduli, int64_t size,
                      double *table) {
    const int64_t count = self->rule.count;
    double *const weights = self->modes + size * count, *const weighted = weights + count;
    for (int k = 0; k < moduli; k++) {
        for (int64_t q = 0; q < count; q++)
            weights[q] =
                self->rule.weights[q] * modulus_of(dgi_sample(&self->samples, q) + channel, k);
        for (int i = 0; i < size; i++) {
            double products[DGI_MAX_MODES];
            for (int64_t q = 0; q < count; q++)
                weighted[q] = weights[q] * self->modes[i * count + q];
            dgi_dot_rows(count, weighted, i + 1, self->modes, products);
            for (int j = 0; j <= i; j++)
                table[(i * size + j) * moduli + k] = table[(j * size + i) * moduli + k] =
                    products[j];
        }
    }
}

static dge_status fill_graded(dgi_moduli_maker *self, int64_t cell, dgi_modal_law law,
                              double *table) {
    const dgi_coupling *const coupling = self->coupling;
    const dge_space *const space = coupling->space;
    const int d = space->mesh->dimension;
    TRY(dgi_cell_rule(space->mesh, cell, dgi_form_accuracy(space, cell), &self->rule));
    TRY(dgi_sample_cell(coupling->model, coupling->media, cell, &self->samples));
    const dgi_measure measure = dgi_measure_of(&self->rule, 0);
    dgi_modes lower = space->modes[cell];
    const int size = dgi_mode_count(d, --lower.degree);
    GROW(self->rule.pool, self->modes, dgi_modes_work_size(size, measure.count));
    dgi_modes_tabulate(&lower, &measure, self->modes);
    for (int channel = 0; channel <= dgi_rank_of(coupling); channel++)
        integrate(self, channel, dgi_graded_moduli(d, law), size,
                  table + channel * dgi_hooke_size(d, law, space->degrees[cell]));
    return DGE_OK;
}

dge_status dgi_make_modal_moduli(dgi_moduli_maker *self, dgi_pool *pool, int64_t cell,
                                 const double **hooke) {
    const dgi_coupling *const coupling = self->coupling;
    *hooke = self->table;
    if (dgi_moduli_of(coupling, cell) == self->material)
        return DGE_OK;
    const dgi_modal_law law = dgi_modal_law_of(coupling, cell);
    const int64_t size =
        dgi_hooke_size(coupling->space->mesh->dimension, law, coupling->space->degrees[cell]);
    NEW(pool, double, table, (1 + dgi_rank_of(coupling)) * size);
    *hooke = table;
    if (law != DGI_CONSTANT)
        return fill_graded(self, cell, law, table);
    self->material = dgi_moduli_of(coupling, cell);
    self->table = table;
    for (int channel = 0; channel <= dgi_rank_of(coupling); channel++)
        fill_constant(dgi_term_of(coupling->model, coupling->media, channel, cell),
                      table + channel * size);
    return DGE_OK;
}
