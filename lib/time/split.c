#include "time/split.h"

#include "linalg/dense.h"

enum { SQUARE = DGI_MAX_BLOCKS * DGI_MAX_BLOCKS };

/* A change of basis that is conditioned worse than this loses too many digits to be left alone. */
static const double MAX_CONDITION = 1e6;

static double largest(int count, const double *values) {
    double result = 0;
    for (int i = 0; i < count; i++)
        result = fmax(result, fabs(values[i]));
    return result;
}

/* The number that is nearest to a diagonal block, of one or two rows, of a transformed term. */
static double complex diagonal_block(int n, const dgi_split *split, const double *term, int first,
                                     int parts) {
    double half[SQUARE], whole[SQUARE];
    dgi_multiply('N', 'N', n, n, n, 1, term, split->back, 0, half);
    dgi_multiply('N', 'N', n, n, n, 1, split->into, half, 0, whole);
    const int corner = first * n + first;
    const double *const block = whole + corner;
    return parts == 1 ? block[0] : (block[0] + block[n + 1] + I * (block[n] - block[1])) / 2;
}

/* The eigenvectors of T[stiffness]^-1 (T[mass] + 2 zeta T[damping]). */
static dge_status change_basis(dge_context *context, const dgi_blocks *blocks, double zeta,
                               dgi_split *split, double *imaginary_parts) {
    const int n = blocks->count;
    double inverse[SQUARE], inertia[SQUARE], matrix[SQUARE];
    COPY(inverse, blocks->terms[DGE_TERM_STIFFNESS], SQUARE);
    TRY(dgi_invert(context, n, inverse));
    for (int i = 0; i < SQUARE; i++)
        inertia[i] =
            blocks->terms[DGE_TERM_MASS][i] + 2 * zeta * blocks->terms[DGE_TERM_DAMPING][i];
    dgi_multiply('N', 'N', n, n, n, 1, inverse, inertia, 0, matrix);
    TRY(dgi_real_eigenbasis(context, n, matrix, imaginary_parts, split->back));
    COPY(matrix, split->back, SQUARE);
    TRY(dgi_invert(context, n, matrix));
    dgi_multiply('N', 'N', n, n, n, 1, matrix, inverse, 0, split->into);
    split->exact &= largest(n * n, matrix) * largest(n * n, split->back) < MAX_CONDITION;
    return DGE_OK;
}

dge_status dgi_split_blocks(dge_context *context, const dgi_blocks *blocks, double zeta,
                            bool uniform, dgi_split *split) {
    const int n = blocks->count;
    *split = (dgi_split){.into = {1}, .back = {1}, .exact = uniform || n == 1};
    double imaginary_parts[DGI_MAX_BLOCKS] = {0};
    if (n > 1)
        TRY(change_basis(context, blocks, zeta, split, imaginary_parts));
    for (int first = 0; first < n;) {
        dgi_shift *const shift = &split->shifts[split->shift_count++];
        shift->parts = imaginary_parts[first] != 0 ? 2 : 1;
        for (int term = 0; term < DGI_INERTIA_TERMS; term++)
            shift->factors[term] =
                diagonal_block(n, split, blocks->terms[term], first, shift->parts);
        for (int r = 0; r < DGI_MAX_RANK && shift->factors[DGE_TERM_STIFFNESS] != 0; r++) {
            shift->shares[r] =
                creal(diagonal_block(n, split, blocks->relaxing[r], first, shift->parts) /
                      shift->factors[DGE_TERM_STIFFNESS]);
            split->exact &= n == 1 || shift->shares[r] == 0;
        }
        if (n > 1) /* as it is but for round-off, which would double the products with K */
            shift->factors[DGE_TERM_STIFFNESS] = 1;
        if (uniform) {
            shift->factors[DGE_TERM_MASS] += 2 * zeta * shift->factors[DGE_TERM_DAMPING];
            shift->factors[DGE_TERM_DAMPING] = 0;
        }
        first += shift->parts;
    }
    return DGE_OK;
}
