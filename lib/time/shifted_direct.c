#include "form/fluxes/elimination.h"
#include "form/loads/fixed.h"
#include "time/shifted.h"

/* The real or the imaginary part of a shift. Both have the same pattern. */
static dge_status add_terms(dge_matrix *const terms[DGI_INERTIA_TERMS], const dgi_shift *shift,
                            bool imaginary, dge_matrix **sum) {
    double factors[DGI_INERTIA_TERMS];
    for (int term = 0; term < DGI_INERTIA_TERMS; term++)
        factors[term] = imaginary ? cimag(shift->factors[term]) : creal(shift->factors[term]);
    AUTO_RELEASE dge_matrix *inertia = NULL;
    TRY(dgi_matrix_combine(factors[DGE_TERM_MASS], terms[DGE_TERM_MASS], factors[DGE_TERM_DAMPING],
                           terms[DGE_TERM_DAMPING], &inertia));
    return dgi_matrix_combine(1, inertia, factors[DGE_TERM_STIFFNESS], terms[DGE_TERM_STIFFNESS],
                              sum);
}

static bool is_definite(const dge_form *form, const dgi_shift *shift) {
    return shift->parts == 1 && creal(shift->factors[DGE_TERM_MASS]) > 0 &&
           creal(shift->factors[DGE_TERM_DAMPING]) >= 0 && dgi_form_structure(form) == DGI_DEFINITE;
}

/* Takes a shift's share of each memory field's stiffness off a new reference to K. */
static dge_status relax_stiffness(dge_form *form, const dgi_shift *shift, dge_matrix **stiffness) {
    for (int r = 0; r < form->relaxation.rank; r++) {
        AUTO_RELEASE dge_matrix *part = NULL;
        AUTO_RELEASE dge_matrix *whole = *stiffness;
        *stiffness = NULL;
        TRY(dgi_form_sparse_term(form->relaxing[r], DGE_TERM_ELASTIC, &part));
        TRY(dgi_matrix_combine(1, whole, -shift->shares[r], part, stiffness));
    }
    return DGE_OK;
}

dge_status dgi_factorise_shifts(dge_form *form, const dgi_split *split, dgi_factor **factors) {
    AUTO_RELEASE dge_matrix *mass = NULL;
    AUTO_RELEASE dge_matrix *damping = NULL;
    AUTO_RELEASE dge_matrix *stiffness = NULL;
    TRY(dgi_form_sparse_term(form, DGE_TERM_MASS, &mass));
    TRY(dgi_form_sparse_term(form, DGE_TERM_DAMPING, &damping));
    TRY(dgi_form_sparse_term(form, DGE_TERM_STIFFNESS, &stiffness));
    const dgi_fixed *const fixed = form->fixed;
    const dgi_factor *previous = NULL;
    for (int k = 0; k < split->shift_count; k++) {
        const dgi_shift *const shift = &split->shifts[k];
        AUTO_RELEASE dge_matrix *real = NULL;
        AUTO_RELEASE dge_matrix *imaginary = NULL;
        AUTO_RELEASE dge_matrix *relaxed = dgi_retain(stiffness);
        TRY(relax_stiffness(form, shift, &relaxed));
        dge_matrix *const terms[DGI_INERTIA_TERMS] = {mass, damping, relaxed};
        TRY(add_terms(terms, shift, false, &real));
        if (shift->parts == 2)
            TRY(add_terms(terms, shift, true, &imaginary));
        if (is_definite(form, shift)) {
            TRY(dgi_factor_create(real, DGI_DEFINITE, fixed->count, fixed->unknowns, &factors[k]));
            continue;
        }
        TRY(dgi_factor_create_general(real, imaginary, fixed->count, fixed->unknowns, previous,
                                      &factors[k]));
        previous = factors[k];
    }
    return DGE_OK;
}

double dgi_count_factors(const dge_form *form, const dgi_split *split) {
    double numbers = 0;
    for (int k = 0; k < split->shift_count; k++)
        numbers += is_definite(form, &split->shifts[k]) ? 1 : 2 * split->shifts[k].parts;
    return numbers;
}

dge_status dgi_solve_factorised(const dge_form *form, const dgi_shift *shift, dgi_factor *factor,
                                double *vector) {
    const int64_t size = dgi_unknown_count(form->space), parts = shift->parts;
    const int64_t stress_rows =
        dgi_has_dense_stiffness(form) ? form->elimination->compliance->row_count : 0;
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, double, interleaved, (size + stress_rows) * parts);
    for (int64_t part = 0; part < parts; part++)
        for (int64_t i = 0; i < size; i++)
            interleaved[i * parts + part] = vector[part * size + i];
    TRY(dgi_factor_solve(factor, interleaved, NULL, interleaved));
    for (int64_t part = 0; part < parts; part++)
        for (int64_t i = 0; i < size; i++)
            vector[part * size + i] = interleaved[i * parts + part];
    return DGE_OK;
}
