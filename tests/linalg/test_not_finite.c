#include "linalg/dense.h"
#include "linalg/factor.h"
#include "linalg/hermitian.h"
#include "support/check.h"

static const double faults[] = {NAN, INFINITY};

#define SPOILT(fault) ((double[]){2, 1, 1, fault})
#define NOT_FINITE(call) REFUSED(call, DGE_ERROR_NUMERIC, "not finite")

static void lapack_gets_finite_matrices_only(void **state) {
    for (int k = 0; k < LENGTH(faults); k++) {
        double values[2], basis[4];
        int pivots[2];
        NOT_FINITE(dgi_symmetric_eigen(context, 2, SPOILT(faults[k]), true, values));
        NOT_FINITE(dgi_largest_eigenvalue(context, 2, SPOILT(faults[k]), values));
        NOT_FINITE(dgi_real_eigenbasis(context, 2, SPOILT(faults[k]), values, basis));
        NOT_FINITE(dgi_invert(context, 2, SPOILT(faults[k])));
        assert_false(dgi_lu_factorise(2, SPOILT(faults[k]), pivots));
        assert_false(dgi_invert_definite(2, SPOILT(faults[k])));
        for (int which = 0; which < 2; which++) {
            double complex pencil[2][4] = {{2, 1, 1, 2}, {1, 0, 0, 1}};
            pencil[which][3] = faults[k];
            NOT_FINITE(dgi_hermitian_eigen(context, 2, pencil[0], pencil[1], true, values));
        }
    }
}

static void suitesparse_gets_finite_matrices_only(void **state) {
    for (int k = 0; k < LENGTH(faults); k++) {
        dge_matrix *sound = NULL, *spoilt = NULL;
        dgi_factor *factor = NULL;
        OK(dgi_matrix_diagonal(context, 2, 1, (double[]){1, 1}, &sound));
        OK(dgi_matrix_diagonal(context, 2, 1, (double[]){1, faults[k]}, &spoilt));
        NOT_FINITE(dgi_factor_create_general(keep(sound), keep(spoilt), 0, NULL, NULL, &factor));
        for (dgi_structure structure = DGI_DEFINITE; structure <= DGI_GENERAL; structure++)
            NOT_FINITE(dgi_factor_create(spoilt, structure, 0, NULL, &factor));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(lapack_gets_finite_matrices_only),
        TEST(suitesparse_gets_finite_matrices_only),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
