#include "linalg/krylov.h"
#include "support/setup.h"

enum { SIZE = 200 };

/* A second difference, plus a complex shift and a first difference. */
typedef struct chain {
    int parts;
    double real, imaginary, drift;
} chain;

static dge_status apply(void *user, const double *x, double *product) {
    const chain *const self = user;
    for (int i = 0; i < self->parts * SIZE; i++) {
        const double left = i % SIZE > 0 ? x[i - 1] : 0, right = (i + 1) % SIZE > 0 ? x[i + 1] : 0;
        product[i] = (2 + self->real) * x[i] - left - right + self->drift * (right - left);
        if (self->parts == 2)
            product[i] += self->imaginary * (i < SIZE ? -x[i + SIZE] : x[i - SIZE]);
    }
    return DGE_OK;
}

static dgi_krylov solver_for(chain *matrix) {
    return (dgi_krylov){context, SIZE, matrix->parts, apply, matrix, 1e-12, 2000, .restart = 15};
}

static void both_methods_recover_a_known_solution(void **state) {
    chain matrices[] = {{1, 0.1, 0, 0}, {2, -0.1, 0.3, 0}, {1, 0.1, 0, 0.4}, {2, 0.1, 0.3, 0.4}};
    for (int k = 0; k < 6; k++) {
        chain *const matrix = &matrices[k % 4];
        const double *const wanted = random_vector(2 * (int64_t)SIZE, 3);
        double right_side[2 * SIZE], x[2 * SIZE];
        OK(apply(matrix, wanted, right_side));
        dgi_krylov solver = solver_for(matrix);
        OK((k < 4 ? dgi_gmres : dgi_conjugate_gradients)(&solver, right_side, x));
        OK(dgi_check_converged(&solver));
        assert_below(misfit((int64_t)matrix->parts * SIZE, x, wanted), 1e-9);
    }
}

static void the_size_of_the_right_side_does_not_matter(void **state) {
    chain matrix = {2, -0.1, 0.3, 0};
    const double *const wanted = random_vector(2 * (int64_t)SIZE, 3);
    for (int power = -300; power <= 300; power += 20)
        for (int k = 0; k < 2; k++) {
            double right_side[2 * SIZE], x[2 * SIZE];
            OK(apply(&matrix, wanted, right_side));
            for (int i = 0; i < 2 * SIZE; i++)
                right_side[i] *= pow(10, power);
            dgi_krylov solver = solver_for(&matrix);
            OK((k == 0 ? dgi_gmres : dgi_conjugate_gradients)(&solver, right_side, x));
            OK(dgi_check_converged(&solver));
            for (int i = 0; i < 2 * SIZE; i++)
                assert_near(x[i] / pow(10, power), wanted[i], 1e-9);
        }
}

static void the_reported_residual_is_the_true_one(void **state) {
    chain matrix = {2, -0.1, 0.05, 0};
    const int64_t length = 2 * (int64_t)SIZE;
    double *const right_side = random_vector(length, 4);
    for (int k = 0; k < 2; k++) {
        double x[2 * SIZE], residual[2 * SIZE] = {0};
        dgi_krylov solver = solver_for(&matrix);
        solver.max_iterations = 20;
        OK((k == 0 ? dgi_gmres : dgi_conjugate_gradients)(&solver, right_side, x));
        REFUSED(dgi_check_converged(&solver), DGE_ERROR_NUMERIC, "after 20 iterations");
        OK(apply(&matrix, x, residual));
        for (int i = 0; i < length; i++)
            residual[i] -= right_side[i];
        assert_near(sqrt(dot(length, residual, residual) / dot(length, right_side, right_side)),
                    solver.residual, 1e-12);
    }
}

static void a_right_side_that_is_not_finite_never_passes(void **state) {
    chain matrix = {1, 1, 0, 0};
    double right_side[SIZE] = {0}, x[SIZE];
    dgi_krylov solver = solver_for(&matrix);
    OK(dgi_gmres(&solver, right_side, x));
    OK(dgi_check_converged(&solver));
    right_side[7] = INFINITY;
    OK(dgi_gmres(&solver, right_side, x));
    REFUSED(dgi_check_converged(&solver), DGE_ERROR_NUMERIC, "did not converge");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(both_methods_recover_a_known_solution),
        TEST(the_size_of_the_right_side_does_not_matter),
        TEST(the_reported_residual_is_the_true_one),
        TEST(a_right_side_that_is_not_finite_never_passes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
