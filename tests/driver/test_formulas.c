/* Every function and operator of a formula against C's, where a careless version would differ. */
#include <stdio.h>

#include "support/driver.h"

typedef struct example {
    const char *text;
    double value;
} example;

#define AS_IN_C(expression)                                                                        \
    { #expression, expression }

/* One run evaluates them all at x = 3: row y = i of the nodes starts with formula i. */
static void check_examples(const example *examples, int count) {
    char formula[8192] = "", receivers[4096] = "";
    for (int i = 0; i < count; i++) {
        sprintf(strchr(formula, 0), "y < %d.5 ? (%s) : ", i, examples[i].text);
        sprintf(strchr(receivers, 0), "{name: R%d, at: [3, %d]}, ", i, i);
    }
    RUNS(run_case("mesh: {box: {from: [3, 0], to: [4, 64], cells: [1, 64]}}\nspace: {degree: 1}\n"
                  "materials: {default: {rho: 1, vp: 2, vs: 1}}\noutput: {pictures: false}\n"
                  "initial: {displacement: ['x > 3 ? 0 : %s0', 0]}\n"
                  "time: {end: 0.001}\nreceivers: [%s]\n",
                  formula, receivers));
    for (int i = 0, rows; i < count; i++) {
        char name[64];
        sprintf(name, "out/receivers/R%d.csv", i);
        const double got = get_rows(name, "t,ux,uy", &rows)[1], wanted = examples[i].value;
        if (!(fabs(got - wanted) <= 1e-9 * fabs(wanted)))
            fail_msg("%s is %.12g, and should be %.12g", examples[i].text, got, wanted);
    }
}

static const double x = 3;

static void the_functions_are_those_of_c(void **state) {
    const example examples[] = {AS_IN_C(sin(1e10 * x)),
                                AS_IN_C(cos(1e10 * x)),
                                AS_IN_C(tan(x)),
                                AS_IN_C(asin(1e-12 * x)),
                                AS_IN_C(acos(1 - 1e-12 * x)),
                                AS_IN_C(atan(x)),
                                AS_IN_C(atan2(1, -x)),
                                AS_IN_C(sinh(1e-12 * x)),
                                AS_IN_C(cosh(x)),
                                AS_IN_C(tanh(1e-12 * x)),
                                AS_IN_C(tanh(1e3 * x)),
                                AS_IN_C(asinh(-1e8 * x)),
                                AS_IN_C(asinh(1e-12 * x)),
                                AS_IN_C(acosh(1e200 * x)),
                                AS_IN_C(atanh(1e-12 * x)),
                                AS_IN_C(exp(-x)),
                                AS_IN_C(log(x)),
                                AS_IN_C(log2(x)),
                                AS_IN_C(ceil(log2(pow(2, 29)))),
                                AS_IN_C(floor(log10(1000))),
                                AS_IN_C(sqrt(x)),
                                AS_IN_C(pow(-x, 3)),
                                AS_IN_C(hypot(1e200 * x, 4e200) / 1e200),
                                AS_IN_C(floor(-x / 2)),
                                AS_IN_C(ceil(-x / 2)),
                                AS_IN_C(rint(x - 0.5)),
                                AS_IN_C(rint(0.5 - x)),
                                AS_IN_C(erf(x)),
                                AS_IN_C(erfc(3 * x)),
                                {"ln(x)", log(3)},
                                {"abs(-x)", 3},
                                {"atan2(abs(-0), -1)", M_PI},
                                {"sign(-1e-300*x) + 2*sign(x - 3) + 4*sign(x)", 3},
                                {"mod(-x, 2)", -1},
                                {"min(x, -7, 5) + max(-x)", -10},
                                {"max(sqrt(-x), 1) + max(1, sqrt(-x))", 2},
                                {"min(sqrt(-x), 1) + min(1, sqrt(-x))", 2}};
    check_examples(examples, sizeof examples / sizeof *examples);
}

static void the_operators_are_those_of_c(void **state) {
    const example examples[] = {{"0.5 && 1", 1},
                                {"0 || -0.5", 1},
                                {"4294967296 && 1e300", 1},
                                {"0.5 && 0", 0},
                                {"0 || 0", 0},
                                {"x/6&&x", 1},
                                {"1 || x && 0", 1},
                                {"0 && x || 1", 1},
                                {"x > 1 && -x < -1 ? 5 : 6", 5},
                                {"x == 3 && x != 2 && x <= 3 && x >= 3", 1},
                                {"x < 3 || x > 3", 0},
                                {"x - 1 < 1 + 2", 1},
                                {"sqrt((3 - x)/10)", 0},
                                {"(x - 3)*0.1 == 0", 1},
                                AS_IN_C((x - 3) / 1e-20 + 1),
                                AS_IN_C(x - 3 + 1e-20),
                                AS_IN_C(x / 2 * 4),
                                AS_IN_C(x - 2 - 4),
                                AS_IN_C(+x * -x),
                                AS_IN_C(2 * (x > 1 ? 3 : 4) + 1),
                                {"-x ^ 2", -9},
                                {"2^x^2", 512},
                                {"2^-x*x", 0.375},
                                {"x^3 + x^4 + x^0 + x^-1*3", 110}};
    check_examples(examples, sizeof examples / sizeof *examples);
}

static int run_formula(const char *text) {
    char *const file = temporary_array((int64_t)strlen(text) + 256, 1);
    sprintf(file,
            "mesh: {box: {from: [1, 0], to: [2, 1], cells: [1, 1]}}\ntime: {end: 0.001}\n"
            "materials: {default: {rho: 1, vp: 2, vs: 1}}\noutput: {pictures: false}\n"
            "initial: {displacement: ['%s', 0]}\nreceivers: [{name: A, at: [1, 0]}]\n",
            text);
    put_text("case.yaml", file);
    return DRIVER("run", "case.yaml", "--out", "out");
}

static void what_has_no_value_is_refused(void **state) {
    EXITS(run_formula("sign(sqrt(-x))"), 2, "not finite");
    EXITS(run_formula("x & 1"), 2, "bad formula");
    EXITS(run_formula("x#"), 2, "bad formula");
    assert_int_equal(run_formula("min()"), 2);
}

static void the_longest_formula_still_fits(void **state) {
    char text[19000] = "x";
    for (int i = 1; i < 18999; i++)
        text[i] = i % 2 ? '+' : 'x';
    RUNS(run_formula(text));
    int rows;
    assert_near(get_rows("out/receivers/A.csv", "t,ux,uy", &rows)[1], 9500, 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_functions_are_those_of_c),
        TEST(the_operators_are_those_of_c),
        TEST(what_has_no_value_is_refused),
        TEST(the_longest_formula_still_fits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
