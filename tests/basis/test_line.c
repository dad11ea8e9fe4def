#include "basis/line.h"
#include "support/check.h"

static double integrate_power(const dgi_line_rule *rule, int power) {
    double sum = 0;
    for (int i = 0; i < rule->count; i++)
        sum += rule->weights[i] * pow(rule->points[i], power);
    return sum;
}

static void gauss_rules_give_the_beta_function(void **state) {
    for (int alpha = 0; alpha <= 2; alpha++)
        for (int count = 1; count <= DGI_MAX_LINE_POINTS; count++) {
            dgi_line_rule rule;
            dgi_gauss_rule(count, alpha, &rule);
            for (int power = 0; power < 2 * count; power++) {
                const double beta =
                    tgamma(power + 1) * tgamma(alpha + 1) / tgamma(power + alpha + 2);
                assert_near(integrate_power(&rule, power) / beta, 1, 1e-12);
            }
        }
}

static void lobatto_rules_have_their_degree(void **state) {
    for (int count = 2; count <= DGI_MAX_LINE_NODES; count++) {
        dgi_line_rule rule;
        dgi_lobatto_rule(count, &rule);
        assert_true(rule.points[0] == 0 && rule.points[count - 1] == 1);
        for (int power = 0; power <= 2 * count - 3; power++)
            assert_near(integrate_power(&rule, power), 1.0 / (power + 1), 1e-14);
    }
}

static void lagrange_polynomials_reproduce_a_power(void **state) {
    for (int degree = 1; degree <= DGI_MAX_DEGREE; degree++) {
        dgi_lagrange lagrange;
        dgi_lagrange_prepare(degree, &lagrange);
        double values[DGI_MAX_LINE_NODES], slopes[DGI_MAX_LINE_NODES], value = 0, slope = 0;
        dgi_lagrange_evaluate(&lagrange, 0.83, values, slopes);
        for (int i = 0; i <= degree; i++) {
            value += values[i] * pow(lagrange.nodes.points[i], degree);
            slope += slopes[i] * pow(lagrange.nodes.points[i], degree);
        }
        assert_near(value, pow(0.83, degree), 1e-14);
        assert_near(slope, degree * pow(0.83, degree - 1), 1e-13);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(gauss_rules_give_the_beta_function),
        TEST(lobatto_rules_have_their_degree),
        TEST(lagrange_polynomials_reproduce_a_power),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
