#include "base/numeric.h"
#include "linalg/assembly.h"
#include "linalg/factor.h"
#include "support/setup.h"

static void assembly_equals_a_dense_sum(void **state) {
    enum { ROWS = 9, COLUMNS = 14, HEIGHT = 3, WIDTH = 2, LOCAL = 4 };
    for (uint64_t trial = 0; trial < 20; trial++) {
        uint64_t seed = trial;
        double dense[ROWS * HEIGHT][COLUMNS * WIDTH] = {{0}};
        dgi_assembly *assembly = NULL;
        OK(dgi_assembly_create(context, (dgi_layout){ROWS, HEIGHT}, (dgi_layout){COLUMNS, WIDTH},
                               &assembly));
        for (int piece = 0; piece < 8; piece++) {
            int64_t rows[LOCAL], columns[LOCAL];
            double local[LOCAL * HEIGHT][LOCAL * WIDTH];
            for (int k = 0; k < LOCAL; k++) {
                rows[k] = (int64_t)(ROWS * dgi_random(&seed));
                columns[k] = (int64_t)(COLUMNS * dgi_random(&seed));
            }
            for (int i = 0; i < LOCAL * HEIGHT; i++)
                for (int j = 0; j < LOCAL * WIDTH; j++) {
                    local[i][j] = floor(1.3 * dgi_random(&seed)) * (1 + i + j);
                    dense[rows[i / HEIGHT] * HEIGHT + i % HEIGHT]
                         [columns[j / WIDTH] * WIDTH + j % WIDTH] += local[i][j];
                }
            OK(dgi_assembly_add(assembly, LOCAL, rows, LOCAL, columns, local[0]));
        }
        dge_matrix *matrix = NULL;
        OK(dgi_assembly_finish(keep(assembly), &matrix));
        keep(matrix);
        int64_t nonzeros = 0;
        for (int i = 0; i < ROWS * HEIGHT; i++)
            for (int j = 0; j < COLUMNS * WIDTH; j++) {
                assert_true(dgi_matrix_entry(matrix, i, j) == dense[i][j]);
                nonzeros += dense[i][j] != 0;
            }
        assert_int_equal(matrix->offsets[matrix->row_count], nonzeros);
    }
}

/* Springs of unit stiffness in chains of `length` nodes, with `shift` on the diagonal. */
static dge_matrix *chains(int64_t size, int64_t length, double shift) {
    dgi_assembly *assembly = NULL;
    OK(dgi_assembly_create(context, (dgi_layout){size, 1}, (dgi_layout){size, 1}, &assembly));
    for (int64_t i = 0; i < size; i++) {
        const int64_t ends[2] = {i, i + 1};
        OK(dgi_assembly_add(assembly, 1, ends, 1, ends, &shift));
        if ((i + 1) % length != 0)
            OK(dgi_assembly_add(assembly, 2, ends, 2, ends, (double[]){1, -1, -1, 1}));
    }
    dge_matrix *matrix = NULL;
    OK(dgi_assembly_finish(keep(assembly), &matrix));
    return keep(matrix);
}

static void factors_solve_with_prescribed_unknowns(void **state) {
    enum { SIZE = 60 };
    const int64_t fixed[] = {0, 7, 59};
    const double *const wanted = random_vector(SIZE, 1);
    const double values[] = {wanted[0], wanted[7], wanted[59]};
    for (dgi_structure structure = DGI_DEFINITE; structure <= DGI_MASS_LIKE; structure++)
        for (int length = 3; length <= SIZE; length *= 20) {
            const dge_matrix *const matrix = chains(SIZE, length, 0.5);
            double *const vector = multiply(matrix, wanted);
            vector[7] = 1e9;
            dgi_factor *factor = NULL;
            OK(dgi_factor_create(matrix, structure, 3, fixed, &factor));
            OK(dgi_factor_solve(keep(factor), vector, values, vector));
            assert_below(misfit(SIZE, vector, wanted), 1e-14);
        }
}

static void an_indefinite_matrix_is_refused(void **state) {
    for (dgi_structure structure = DGI_DEFINITE; structure <= DGI_MASS_LIKE; structure++) {
        dgi_factor *factor = NULL;
        REFUSED(dgi_factor_create(chains(6, 3, -0.1), structure, 0, NULL, &factor),
                DGE_ERROR_NUMERIC, "not positive definite");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(assembly_equals_a_dense_sum),
        TEST(factors_solve_with_prescribed_unknowns),
        TEST(an_indefinite_matrix_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
