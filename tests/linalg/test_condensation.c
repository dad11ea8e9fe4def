#include "base/numeric.h"
#include "linalg/assembly.h"
#include "linalg/condensation.h"
#include "support/setup.h"

enum { BLOCKS = 120, WIDTH = 3, PAIR = 2 * WIDTH };

/* Random links within each of two halves, so that the tree of fronts is a forest. */
static dge_matrix *random_matrix(uint64_t seed) {
    AUTO_RELEASE dgi_assembly *assembly = NULL;
    const dgi_layout layout = {BLOCKS, WIDTH};
    OK(dgi_assembly_create(context, layout, layout, &assembly));
    for (int64_t link = 0; link < 2 * (int64_t)BLOCKS; link++) {
        const int64_t blocks[] = {link / 2,
                                  (link / 2 + 2 + 2 * (int64_t)(dgi_random(&seed) * 20)) % BLOCKS};
        double local[PAIR][PAIR];
        for (int i = 0; i < PAIR; i++)
            for (int j = 0; j <= i; j++)
                local[i][j] = local[j][i] = dgi_random(&seed) - 0.5;
        OK(dgi_assembly_add(assembly, 2, blocks, 2, blocks, (const double *)local));
    }
    dge_matrix *matrix = NULL;
    OK(dgi_assembly_finish(assembly, &matrix));
    return keep(matrix);
}

static void indefinite_systems_are_solved_with_one_analysis(void **state) {
    for (uint64_t seed = 1; seed <= 5; seed++) {
        dge_matrix *const matrix = random_matrix(seed);
        const int64_t size = matrix->row_count;
        const double *const wanted = random_vector(size, seed);
        double *const got = temporary_array(size, sizeof *got);
        dgi_direct *solver = NULL;
        OK(dgi_condensation_create(matrix, WIDTH, &solver));
        keep(solver);
        for (int round = 0; round < 2; round++) {
            OK(dgi_condensation_factorise(solver, matrix));
            OK(solver->solve(solver, multiply(matrix, wanted), got));
            assert_below(misfit(size, got, wanted), 1e-7);
            for (int64_t k = 0; k < matrix->offsets[size]; k++)
                matrix->values[k] = sin(5 * matrix->values[k]);
        }
        ZERO(matrix->values, matrix->offsets[size]);
        REFUSED(dgi_condensation_factorise(solver, matrix), DGE_ERROR_NUMERIC, "singular");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(indefinite_systems_are_solved_with_one_analysis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
