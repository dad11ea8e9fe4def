#include "linalg/dense.h"
#include "support/setup.h"

/* The matrix min(i, j) is the inverse of a second difference, whose eigenvalues are known. */
static void it_matches_a_closed_form(void **state) {
    for (int n = 1; n <= 40; n += 3) {
        const double unit = pow(10, 14 * (n - 19)); /* from 1e-252 to 1e294 */
        double *const matrix = temporary_array((int64_t)n * n, sizeof *matrix), largest = 0;
        for (int i = 0; i < n; i++)
            for (int j = 0; j <= i; j++)
                matrix[i * n + j] = unit * (j + 1);
        OK(dgi_largest_eigenvalue(context, n, matrix, &largest));
        assert_near(largest / unit * pow(2 * sin(M_PI / (4 * n + 2)), 2), 1, 1e-14);
    }
}

static void a_diagonal_matrix_needs_no_reflection(void **state) {
    double matrix[] = {1, 0, 0, 0, 5, 0, 0, 0, -7}, largest = 0;
    OK(dgi_largest_eigenvalue(context, 3, matrix, &largest));
    assert_near(largest, 5, 1e-15);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(it_matches_a_closed_form),
        TEST(a_diagonal_matrix_needs_no_reflection),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
