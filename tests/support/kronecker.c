#include "support/kronecker.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <umfpack.h>

enum { MAX_BLOCKS = 9, POINTS = 12, TERMS = 3 };

/* The Legendre polynomials of [0, 1], as [order of the derivative][degree]. */
typedef struct jet {
    double at[3][POINTS + 1];
} jet;

typedef struct kronecker {
    dge_form *form;
    int64_t size, blocks;
    double length;
    double points[POINTS], weights[POINTS];
    double factors[TERMS][MAX_BLOCKS][MAX_BLOCKS]; /* of M, C and K, by test and trial function */
    bool *fixed;
    double *right_side, *solution, *work;
    void *numeric;
    double control[UMFPACK_CONTROL];
} kronecker;

static jet jet_at(double s) {
    jet p = {{{1, 2 * s - 1}, {0, 2}}};
    for (int n = 1; n < POINTS; n++) {
        p.at[0][n + 1] = ((2 * n + 1) * (2 * s - 1) * p.at[0][n] - n * p.at[0][n - 1]) / (n + 1);
        for (int order = 1; order < 3; order++)
            p.at[order][n + 1] = p.at[order][n - 1] + 2 * (2 * n + 1) * p.at[order - 1][n];
    }
    return p;
}

static void integrate_in_time(kronecker *self) {
    const double k = self->length;
    const jet first = jet_at(0);
    for (int q = 0; q < POINTS; q++) {
        double s = (1 - cos(acos(-1) * (q + 0.75) / (POINTS + 0.5))) / 2;
        for (int iteration = 0; iteration < 8; iteration++)
            s -= jet_at(s).at[0][POINTS] / jet_at(s).at[1][POINTS];
        const jet p = jet_at(s);
        const double w = 1 / (s * (1 - s) * p.at[1][POINTS] * p.at[1][POINTS]);
        self->points[q] = s;
        self->weights[q] = w;
        for (int l = 0; l < self->blocks; l++)
            for (int m = 0; m < self->blocks; m++) {
                self->factors[0][l][m] +=
                    w * (p.at[2][m] * p.at[1][l] + first.at[1][m] * first.at[1][l]) / (k * k);
                self->factors[1][l][m] += w * p.at[1][m] * p.at[1][l] / k;
                self->factors[2][l][m] +=
                    w * (p.at[0][m] * p.at[1][l] + first.at[0][m] * first.at[0][l]);
            }
    }
}

/* One row of M, C and K together. */
typedef struct merger {
    dge_matrix *const *terms;
    int64_t row, next[TERMS];
} merger;

/* Gives the next column and the three entries there; false at the end of the row. */
static bool merge_next(merger *self, int64_t *column, double entries[TERMS]) {
    int64_t columns[TERMS], places[TERMS];
    *column = INT64_MAX;
    for (int t = 0; t < TERMS; t++) {
        const int64_t *const offsets = dge_matrix_offsets(self->terms[t]) + self->row;
        places[t] = offsets[0] + self->next[t];
        columns[t] =
            places[t] < offsets[1] ? dge_matrix_columns(self->terms[t])[places[t]] : INT64_MAX;
        *column = columns[t] < *column ? columns[t] : *column;
    }
    for (int t = 0; t < TERMS && *column != INT64_MAX; t++) {
        entries[t] = columns[t] == *column ? dge_matrix_values(self->terms[t])[places[t]] : 0;
        self->next[t] += columns[t] == *column;
    }
    return *column != INT64_MAX;
}

/* Counts the entries of one row, and writes them unless `columns` is NULL. The polynomials of one
 * unknown are numbered together. */
static int64_t fill_row(const kronecker *self, dge_matrix *const *terms, int64_t row,
                        int64_t *columns, double *values) {
    const int64_t unknown = row / self->blocks, l = row % self->blocks;
    merger walk = {terms, unknown, {0}};
    int64_t count = 0, column = 0;
    double entries[TERMS] = {0};
    while (merge_next(&walk, &column, entries)) {
        const bool dropped = self->fixed[unknown] || self->fixed[column];
        for (int64_t m = 0; m < self->blocks; m++) {
            if (dropped && column * self->blocks + m != row)
                continue;
            if (columns != NULL) {
                columns[count] = column * self->blocks + m;
                values[count] = dropped;
                for (int t = 0; t < TERMS && !dropped; t++)
                    values[count] += self->factors[t][l][m] * entries[t];
            }
            count++;
        }
    }
    return count;
}

/* With the library's own settings of UMFPACK. Only the factors are kept. */
static dge_status factorise(kronecker *self, dge_matrix *const *terms, int64_t *offsets) {
    const int64_t rows = self->size * self->blocks;
    for (int64_t row = 0; row < rows; row++)
        offsets[row + 1] = offsets[row] + fill_row(self, terms, row, NULL, NULL);
    int64_t *const columns = calloc((size_t)offsets[rows] + 1, sizeof *columns);
    double *const values = calloc((size_t)offsets[rows] + 1, sizeof *values);
    umfpack_dl_defaults(self->control);
    self->control[UMFPACK_IRSTEP] = 0;
    self->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
    void *symbolic = NULL;
    int64_t status = UMFPACK_ERROR_out_of_memory;
    if (columns != NULL && values != NULL) {
        for (int64_t row = 0; row < rows; row++)
            fill_row(self, terms, row, columns + offsets[row], values + offsets[row]);
        status = umfpack_dl_symbolic(rows, rows, offsets, columns, values, &symbolic, self->control,
                                     NULL);
    }
    if (status == UMFPACK_OK)
        status = umfpack_dl_numeric(offsets, columns, values, symbolic, &self->numeric,
                                    self->control, NULL);
    umfpack_dl_free_symbolic(&symbolic);
    free(columns);
    free(values);
    return status == UMFPACK_OK                    ? DGE_OK
           : status == UMFPACK_ERROR_out_of_memory ? DGE_ERROR_MEMORY
                                                   : DGE_ERROR_NUMERIC;
}

static dge_status prepare(kronecker *self) {
    dge_matrix *terms[TERMS] = {NULL};
    int64_t *const indices = calloc((size_t)(self->size * self->blocks) + 1, sizeof *indices);
    if (indices == NULL)
        return DGE_ERROR_MEMORY;
    int64_t fixed_count = 0;
    dge_status status = dge_form_evaluate_fixed(self->form, 0, &fixed_count, indices + 1, NULL);
    for (int64_t k = 1; k <= fixed_count; k++)
        self->fixed[indices[k]] = true;
    for (int t = 0; t < TERMS && status == DGE_OK; t++)
        status = dge_form_export(self->form, (dge_term)t, &terms[t]);
    integrate_in_time(self);
    if (status == DGE_OK)
        status = factorise(self, terms, indices);
    for (int t = 0; t < TERMS; t++)
        dge_matrix_destroy(terms[t]);
    free(indices);
    return status;
}

static void add_work(const kronecker *self, double scale, const double *tests) {
    for (int64_t i = 0; i < self->size; i++)
        for (int64_t l = 0; l < self->blocks && !self->fixed[i]; l++)
            self->right_side[i * self->blocks + l] += scale * tests[l] * self->work[i];
}

static dge_status take_slab(const kronecker *self, double start, double *u, double *v) {
    const jet first = jet_at(0), last = jet_at(1);
    memset(self->right_side, 0, (size_t)(self->size * self->blocks) * sizeof(double));
    dge_status status = dge_form_apply(self->form, DGE_TERM_STIFFNESS, u, self->work);
    add_work(self, 1, first.at[0]);
    if (status == DGE_OK)
        status = dge_form_apply(self->form, DGE_TERM_MASS, v, self->work);
    add_work(self, 1 / self->length, first.at[1]);
    for (int q = 0; q < POINTS && status == DGE_OK; q++) {
        const jet p = jet_at(self->points[q]);
        status =
            dge_form_evaluate_load(self->form, start + self->length * self->points[q], self->work);
        add_work(self, self->weights[q], p.at[1]);
    }
    if (umfpack_dl_solve(UMFPACK_Aat, NULL, NULL, NULL, self->solution, self->right_side,
                         self->numeric, self->control, NULL) != UMFPACK_OK)
        return DGE_ERROR_NUMERIC;
    for (int64_t i = 0; i < self->size; i++) {
        u[i] = v[i] = 0;
        for (int64_t m = 0; m < self->blocks; m++) {
            u[i] += last.at[0][m] * self->solution[i * self->blocks + m];
            v[i] += last.at[1][m] * self->solution[i * self->blocks + m] / self->length;
        }
    }
    return status;
}

dge_status advance_by_kronecker(dge_form *form, int64_t size, slabs plan, double *u, double *v) {
    kronecker self = {form, size, plan.degree + 1, .length = plan.length};
    self.fixed = calloc((size_t)size, sizeof(bool));
    self.work = calloc((size_t)(size * (1 + 2 * self.blocks)), sizeof(double));
    dge_status status = DGE_ERROR_MEMORY;
    if (self.fixed != NULL && self.work != NULL) {
        self.right_side = self.work + size;
        self.solution = self.right_side + size * self.blocks;
        status = prepare(&self);
    }
    for (int n = 0; n < plan.count && status == DGE_OK; n++)
        status = take_slab(&self, plan.start + n * plan.length, u, v);
    umfpack_dl_free_numeric(&self.numeric);
    free(self.fixed);
    free(self.work);
    return status;
}
