/* Bad input exits with 2, names its place and cause, and leaves --out alone. */
#include <stdio.h>

#include "support/driver.h"

#define BOX "mesh: {box: {from: [0, 0], to: [1, 1], cells: [2, 2]}}\n"
#define SOLID "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
#define WAVES BOX SOLID "time: {end: 0.1}\n"
#define INITIAL(formula) WAVES "initial: {displacement: ['" formula "', 0]}\n"
#define FORCE "sources: [{type: force, vector: [1, 0], "

typedef struct bad_case {
    const char *text, *place, *cause;
} bad_case;

static void refuse_all(const bad_case *cases) {
    for (; cases->text != NULL; cases++) {
        const int status = run_case("%s", cases->text);
        EXITS(status, 2, cases->place);
        EXITS(status, 2, cases->cause);
        assert_false(path_exists("out"));
    }
}

#define REFUSE_ALL(...) refuse_all((const bad_case[]){__VA_ARGS__, {NULL, NULL, NULL}})

static void bad_yaml(void **state) {
    REFUSE_ALL({"", "case.yaml:1", "empty"}, {BOX, "case.yaml:1", "'materials' is missing"},
               {WAVES "recievers: []\n", "case.yaml:4", "the nearest is 'receivers'"},
               {WAVES "space:\n  degre: 3\n", "case.yaml:5: space.degre", "nearest is 'degree'"},
               {WAVES "time: {end: 2}\n", "case.yaml:4", "duplicate key 'time'"},
               {WAVES "space: {degree: 3\n", "case.yaml:5", "from line 4"},
               {WAVES "space: {degree: 2.5}\n", "space.degree", "whole number from 1 to 10"},
               {WAVES "sources: [{type: moment, at: [0, 0], tensor: [[0, 1], [0, 0]]}]\n",
                "case.yaml:4", "not symmetric"},
               {WAVES "---\ntitle: b\n", "case.yaml:5", "second YAML document"},
               {BOX SOLID "time: {end: .inf}\n", "case.yaml:3: time.end", "finite number"},
               {BOX SOLID "time: {end: 0,5}\n", "case.yaml:3", "decimals with a point"},
               {"a: &a [*a]\n", "case.yaml:1", "anchor"},
               {"a: [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "case.yaml:1", "nested deeper"});
}

static void aliases_are_bounded(void **state) {
    char text[2048] = "k0: &k0 [1, 1]\n";
    for (int i = 1; i < 30; i++)
        (void)snprintf(text + strlen(text), 64, "k%d: &k%d [*k%d, *k%d]\n", i, i, i - 1, i - 1);
    REFUSE_ALL({text, "case.yaml:", "aliases expand beyond"});
}

static void put_two_squares(const char *second_square, size_t cut) {
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                   "$PhysicalNames\n2\n2 1 \"clay\"\n2 2 \"sand\"\n$EndPhysicalNames\n"
                   "$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 1 0\n5 1 1 0\n6 2 1 0\n$EndNodes\n"
                   "$Elements\n2\n1 3 2 1 1 1 2 5 4\n2 3 2 2 2 %s\n$EndElements\n",
                   second_square);
    put_bytes("two.msh", text, strlen(text) - cut);
}

static void bad_meshes(void **state) {
#define TWO "mesh: {file: two.msh}\ntime: {end: 1}\n"
    REFUSE_ALL({TWO SOLID, "case.yaml:1: mesh.file", "two.msh"});
    put_two_squares("2 3 6 5", 20);
    REFUSE_ALL({TWO SOLID, "case.yaml:1: mesh.file", "two.msh"});
    put_two_squares("2 6 3 5", 0);
    REFUSE_ALL({TWO SOLID, "two.msh", "tangled"});
    put_two_squares("2 3 6 5", 0);
    REFUSE_ALL({TWO "materials: {clay: {rho: 1, vp: 2, vs: 1}}\n", "case.yaml", "sand"},
               {TWO "materials: {silt: {rho: 1, vp: 2, vs: 1}}\n", "3: materials.silt", "clay"},
               {TWO "materials:\n  clay: &m {rho: 1, vp: 2, vs: 1}\n  1: *m\n", "case.yaml:5",
                "same group as 'clay'"},
               {"mesh: {file: two.msh, box: {}}\n" SOLID, "mesh.box", "conflicts with 'file'"});
}

static void bad_models(void **state) {
    REFUSE_ALL(
        {WAVES "boundaries: {top: free}\n", "case.yaml:4: boundaries.top", "ymax"},
        {WAVES "boundaries: {xmin: {tpye: free}}\n", "xmin.tpye", "the nearest is 'type'"},
        {WAVES "boundaries: {xmin: fxed}\n", "boundaries.xmin", "the nearest is 'fixed'"},
        {WAVES "boundaries: {xmin: {type: fixed, components: [z]}}\n", "components[0]",
         "here: x, y\n"},
        {WAVES "boundaries: {xmin: {type: fixed, time: t}}\n", "xmin", "needs a 'value'"},
        {BOX "materials: {default: {rho: 1, stiffness: [[1, 2, 0], [2, 1, 0], [0, 0, 1]]}}\n",
         "case.yaml:2: materials.default", "positive definite"},
        {BOX "materials: {default: {rho: 1, vp: 2, vs: 1, mu: 1}}\n", "default.mu", "conflicts"},
        {BOX "materials: {default: {rho: 1, vp: 2}}\n", "case.yaml:2", "'vs' is missing"},
        {WAVES FORCE "at: [0.5, 1.011]}]\n", "case.yaml:4: sources[0]", "outside"},
        {WAVES FORCE "at: [0.5, 1, 0]}]\n", "sources[0].at", "a list of 2, found a list of 3"},
        {BOX SOLID FORCE "at: [0, 0], time: t}]\n", "sources[0].time", "static"},
        {BOX SOLID "initial: {velocity: [1, 0]}\n", "initial.velocity", "static"},
        {BOX SOLID FORCE "at: [0, 0]}]\n", "case.yaml", "rigid"},
        {BOX SOLID "time: {end: 1, step: 0.5}\n", "case.yaml:3: time.step", "stable"});
}

static void bad_receivers(void **state) {
    REFUSE_ALL({WAVES "receivers:\n- {name: A, at: [1, 1]}\n- {name: far, at: [1, 1.011]}\n",
                "1 receiver lies outside",
                "'far' (case.yaml:6: receivers[1]) is 0.011 from (1, 1)"},
               {WAVES "receivers:\n- {name: Évian, at: [0, 0]}\n- {name: éVIAN, at: [1, 1]}\n",
                "case.yaml:6", "duplicate receiver name"},
               {WAVES "receivers: [{name: '', at: [0, 0]}]\n", "case.yaml:4", "name needs"});
}

static void bad_formulas(void **state) {
    REFUSE_ALL({INITIAL("sin(x"), "case.yaml:4: initial.displacement[0]", "bad formula 'sin(x'"},
               {INITIAL("2*w"), "case.yaml:4", "bad formula"},
               {INITIAL("x = 1 ? 1 : 0"), "case.yaml:4", "=="},
               {INITIAL("0,5"), "case.yaml:4", "decimals with a point"},
               {INITIAL("0 < x <= 1"), "case.yaml:4", "chains comparisons"},
               {INITIAL("nx"), "case.yaml:4", "only on a boundary"},
               {INITIAL("z"), "case.yaml:4", "2D"},
               {INITIAL("1/x"), "case.yaml:4", "'1/x' is not finite at x = 0, y = "},
               {WAVES "sources: [{type: body, value: [0, sqrt(x - 2)]}]\n",
                "case.yaml:4: sources[0].value[1]", "not finite at x = "},
               {WAVES FORCE "at: [0, 0], time: x*t}]\n", "sources[0].time", "t alone"},
               {BOX SOLID "sources: [{type: body, value: [t, 0]}]\n", "value[0]", "static"});
}

static void a_long_bad_formula_is_located(void **state) {
    EXITS(run_case(INITIAL("x + # %05000d"), 0), 2, "character 5");
}

static void mistyped_files_get_the_fix(void **state) {
    REFUSE_ALL({WAVES "space:\n\tdegree: 3\n", "case.yaml:5", "spaces, not tabs"},
               {WAVES "space:\n  \tdegree: 3\n", "case.yaml:5", "spaces, not tabs"},
               {"Basin, second try\n" WAVES, "case.yaml:2", "put # before a line"},
               {"mesh: {file: \"meshes\\w.msh\"}\n", "case.yaml:1", "single quotes"},
               {WAVES "SPACE: {DEGREE: 3}\n", "case.yaml:4", "the nearest is 'space'"},
               {WAVES "title: !wow run\n", "case.yaml:4", "no tags"},
               {WAVES "space: {<<: {degree: 2}}\n", "case.yaml:4", "cannot be merged"},
               {WAVES "receivers: [{name: null, at: [0, 0]}]\n", "[0].name", "in quotes"},
               {INITIAL("SIN(x)"), "case.yaml:4", "unknown name 'SIN'"},
               {INITIAL("sum(x, y)"), "case.yaml:4", "unknown name 'sum'"});
}

static void decimal_commas_are_never_misread(void **state) {
    const char *const fix = "decimals with a point";
    REFUSE_ALL({BOX SOLID "time:\n  end: 0,5\n", "case.yaml:4: time.end", fix},
               {WAVES FORCE "at: [0,5, 0,5]}]\n", "sources[0].at", fix},
               {BOX SOLID "harmonic: {omega: [2,5, 3,5]}\n", "case.yaml:3: harmonic.omega", fix},
               {INITIAL("min(x, 0,5)"), "case.yaml:4", fix},
               {INITIAL("exp(-0,5*x)"), "case.yaml:4", fix});
    RUNS(run_case(BOX SOLID "harmonic: {omega: [1,2,2.5]}\noutput: {pictures: false}\n"));
}

static void bad_usage(void **state) {
    EXITS(DRIVER(NULL), 2, "usage:");
    EXITS(DRIVER("rnu"), 2, "the nearest is 'run'");
    EXITS(DRIVER("run"), 2, "one case file");
    EXITS(DRIVER("run", "absent.yaml"), 2, "cannot open absent.yaml");
    EXITS(DRIVER("run", "a.yaml", "--out"), 2, "--out needs a value");
    EXITS(DRIVER("run", "a.yaml", "--threads=0"), 2, "--threads");
    EXITS(DRIVER("check", "a.yaml", "--resume"), 2, "no option '--resume'");
    RUNS(DRIVER("--version"));
    assert_string_equal(driver_output, "dgelastic " DGE_VERSION "\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(bad_yaml),
        TEST(aliases_are_bounded),
        TEST(bad_meshes),
        TEST(bad_models),
        TEST(bad_receivers),
        TEST(bad_formulas),
        TEST(a_long_bad_formula_is_located),
        TEST(mistyped_files_get_the_fix),
        TEST(decimal_commas_are_never_misread),
        TEST(bad_usage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
