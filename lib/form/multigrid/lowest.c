#include "form/loads/fixed.h"
#include "form/multigrid/hierarchy.h"
#include "linalg/algebraic.h"
#include "space/basis.h"
#include "space/part.h"

/* Up to these many unknowns, in 2D and 3D, factors are cheaper than further levels. */
static const int64_t DIRECT_SIZES[2] = {500000, 30000};

struct dgi_lowest {
    dgi_handle handle;
    const dge_space *space;
    int64_t size;    /* of the whole system */
    int64_t *places; /* of each unknown in it, or -1 if it is fixed */
    dgi_algebraic *solver;
    double *right_side, *solution;
};

static void finalise(void *handle) {
    dgi_release(((dgi_lowest *)handle)->solver);
}

/* Whether this rank has the equation of an unknown. */
static bool holds(const dgi_lowest *self, int64_t unknown) {
    return self->places[unknown] >= 0 &&
           !dgi_is_ghost(self->space, unknown / self->space->mesh->dimension);
}

/* The own unknowns of one rank follow those of another. */
static dge_status number_unknowns(dgi_lowest *self, const dgi_fixed *fixed) {
    dge_context *const context = CONTEXT(self);
    const dge_space *const space = self->space;
    const int64_t size = dgi_unknown_count(space), d = space->mesh->dimension;
    const int rank = dge_context_rank(context), ranks = dge_context_rank_count(context);
    SCRATCH(scratch, context);
    NEW(&scratch, double, firsts, ranks);
    NEW(&scratch, double, places, size);
    for (int later = rank + 1; later < ranks; later++)
        firsts[later] = (double)(size - d * space->part->ghosts.count);
    TRY(dgi_team_add_up(context, ranks, firsts));
    for (int64_t i = 0; i < size; i++)
        places[i] = dgi_is_ghost(space, i / d) ? 0 : firsts[rank]++;
    for (int64_t k = 0; k < fixed->count; k++)
        places[fixed->unknowns[k]] = -1;
    TRY(dgi_fetch_ghosts(space, places));
    ALLOCATE(POOL(self), self->places, size);
    for (int64_t i = 0; i < size; i++)
        self->places[i] = (int64_t)places[i];
    return DGE_OK;
}

/* The rows of all ranks, without the entries of fixed unknowns. */
static dge_status gather_matrix(const dgi_lowest *self, const dge_matrix *own, dge_matrix **whole) {
    dge_context *const context = CONTEXT(self);
    const int64_t *const places = self->places;
    SCRATCH(scratch, context);
    NEW(&scratch, double, ends, self->size + 1);
    for (int64_t row = 0; row < own->row_count; row++)
        for (int64_t k = own->offsets[row]; k < own->offsets[row + 1] && holds(self, row); k++)
            ends[places[row] + 1] += places[own->columns[k]] >= 0;
    TRY(dgi_team_add_up(context, self->size + 1, ends));
    for (int64_t row = 0; row < self->size; row++)
        ends[row + 1] += ends[row];
    const int64_t count = (int64_t)ends[self->size];
    AUTO_RELEASE dge_matrix *unsorted = NULL;
    TRY(dgi_matrix_create(context, self->size, self->size, count, &unsorted));
    NEW(&scratch, double, columns, count);
    for (int64_t row = 0; row <= self->size; row++)
        unsorted->offsets[row] = (int64_t)ends[row];
    for (int64_t row = 0; row < own->row_count; row++) {
        if (!holds(self, row))
            continue;
        for (int64_t k = own->offsets[row], at = unsorted->offsets[places[row]];
             k < own->offsets[row + 1]; k++)
            if (places[own->columns[k]] >= 0) {
                columns[at] = (double)places[own->columns[k]];
                unsorted->values[at++] = own->values[k];
            }
    }
    TRY(dgi_team_add_up(context, count, columns));
    TRY(dgi_team_add_up(context, count, unsorted->values));
    for (int64_t k = 0; k < count; k++)
        unsorted->columns[k] = (int64_t)columns[k];
    dgi_free(&scratch, columns);
    if (dgi_is_parallel(context))
        return dgi_matrix_transpose(unsorted, whole); /* the same, with rising columns */
    *whole = dgi_retain(unsorted);
    return DGE_OK;
}

/* The coefficients of a cell's function k in the functions 1 and x - origin. */
static void expand_linear(dgi_basis *basis, int k, const double origin[3], double *one,
                          double x[3]) {
    dgi_site site = {0};
    if (basis->space->family == DGE_FAMILY_SPECTRAL) {
        dgi_basis_node_site(basis, k, &site);
        *one = 1;
        dgi_subtract3(site.x, origin, x);
        return;
    }
    COPY(site.x, basis->space->modes[basis->cell].centre, 3);
    dgi_basis_evaluate(basis, &site, DGI_GRADIENTS);
    dgi_matrix3 slopes = {.at[2][2] = 1}, inverse;
    for (int m = 1; m < basis->size; m++)
        COPY(slopes.at[m - 1], basis->gradients[m], 3);
    dgi_invert3(&slopes, &inverse);
    *one = k == 0 ? 1 / basis->values[0] : 0;
    for (int i = 0; i < 3; i++) {
        double rest = site.x[i] - origin[i];
        for (int m = 1; m < basis->size; m++)
            rest -= inverse.at[i][m - 1] * basis->values[m];
        x[i] = k == 0 ? rest / basis->values[0] : inverse.at[i][k - 1];
    }
}

/* The translations, and then the rotations, about z alone in 2D. */
static dge_status find_motions(dgi_pool *pool, const dgi_lowest *self, dgi_motions *motions) {
    const dge_space *const space = self->space;
    const int d = dgi_dimension(space->mesh->dimension), count = dgi_voigt_size(d);
    *motions = (dgi_motions){space->family == DGE_FAMILY_MODAL ? d * (d + 1) : d, count, NULL};
    ALLOCATE(pool, motions->values, self->size * count);
    NEW(pool, dgi_basis, basis, 1);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        dgi_basis_select(basis, space, cell);
        for (int k = 0; k < basis->size; k++) {
            double one = 0, arm[3];
            expand_linear(basis, k, dgi_mesh_origin(dgi_whole_mesh(space)), &one, arm);
            for (int c = 0; c < d; c++) {
                if (!holds(self, basis->nodes[k] * d + c))
                    continue;
                double *const row = motions->values + self->places[basis->nodes[k] * d + c] * count;
                double direction[3] = {0}, torque[3];
                direction[c] = 1;
                dgi_cross3(arm, direction, torque);
                row[c] = one;
                for (int m = d; m < count; m++)
                    row[m] = torque[m % 3];
            }
        }
    }
    return dgi_team_add_up(CONTEXT(self), self->size * count, motions->values);
}

static dge_status add_term(dge_form *form, dge_term term, double factor, dge_matrix **sum) {
    if (factor == 0)
        return DGE_OK;
    AUTO_RELEASE dge_matrix *before = *sum;
    AUTO_RELEASE dge_matrix *matrix = NULL;
    *sum = NULL;
    TRY(dgi_form_sparse_term(form, term, &matrix));
    return dgi_matrix_combine(1, before, factor, matrix, sum);
}

static dge_status assemble(const dgi_lowest *self, dge_form *form, dge_matrix *elastic, double mass,
                           double damping, dge_matrix **whole) {
    AUTO_RELEASE dge_matrix *own = dgi_retain(elastic);
    TRY(add_term(form, DGE_TERM_MASS, mass, &own));
    TRY(add_term(form, DGE_TERM_DAMPING, damping, &own));
    return gather_matrix(self, own, whole);
}

dge_status dgi_lowest_create(dge_form *form, dge_matrix *elastic, double mass, double damping,
                             dgi_lowest **lowest) {
    NEW_HANDLE(CONTEXT(form), dgi_lowest, self);
    self->handle.finalise = finalise;
    self->space = form->space;
    self->size = dgi_whole_unknown_count(form->space);
    ALLOCATE(POOL(self), self->right_side, self->size);
    ALLOCATE(POOL(self), self->solution, self->size);
    TRY(number_unknowns(self, form->fixed));
    AUTO_RELEASE dge_matrix *matrix = NULL;
    TRY(assemble(self, form, elastic, mass, damping, &matrix));
    SCRATCH(scratch, CONTEXT(form));
    dgi_motions motions;
    TRY(find_motions(&scratch, self, &motions));
    TRY(dgi_algebraic_create(matrix, &motions,
                             DIRECT_SIZES[dgi_dimension(form->space->mesh->dimension) - 2],
                             &self->solver));
    *lowest = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_lowest_apply(dgi_lowest *self, const double *b, double *x) {
    const int64_t size = dgi_unknown_count(self->space);
    ZERO(self->right_side, self->size);
    for (int64_t i = 0; i < size; i++)
        if (holds(self, i))
            self->right_side[self->places[i]] = b[i];
    TRY(dgi_team_add_up(CONTEXT(self), self->size, self->right_side));
    TRY(dgi_algebraic_apply(self->solver, self->right_side, self->solution));
    for (int64_t i = 0; i < size; i++)
        x[i] = holds(self, i) ? self->solution[self->places[i]] : 0;
    return DGE_OK;
}
