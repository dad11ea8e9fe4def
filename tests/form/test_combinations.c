/* Reads the table of docs/combinations.md, and holds the library to every cell of it. */
#include <stdio.h>

#include "base/numeric.h"
#include "support/combinations.h"

#define FAIL_WITH(...) fail_at(__FILE__, __LINE__, __VA_ARGS__)

/* The degree of a cell's run, and how far its result may lie from the reference. */
enum { DEGREE = 3 };
#define TOLERANCE 0.02

static const char *const names[FEATURE_COUNT] = {"quads",
                                                 "triangles",
                                                 "discontinuous",
                                                 "modal",
                                                 "mixed",
                                                 "sip",
                                                 "nip",
                                                 "iip",
                                                 "ldg",
                                                 "fdg",
                                                 "alt",
                                                 "Q",
                                                 "PML",
                                                 "plane wave",
                                                 "dashpots",
                                                 "varying material",
                                                 "open bottom",
                                                 "single",
                                                 "gradient",
                                                 "estimate",
                                                 "leapfrog",
                                                 "leapfrog4",
                                                 "newmark",
                                                 "backward-euler",
                                                 "dg",
                                                 "auto",
                                                 "leapfrog-local",
                                                 "static",
                                                 "harmonic",
                                                 "modes"};

typedef enum verdict { BLANK, YES, NO, IN_DOUBLE, IGNORED, VERDICT_COUNT } verdict;
static const char *const verdicts[VERDICT_COUNT] = {"", "yes", "no", "double", "ignored"};

enum { MOST_NOTES = 32, LINE_SIZE = 512 };
static struct {
    features columns;
    verdict cells[FEATURE_COUNT][FEATURE_COUNT];
    long notes[FEATURE_COUNT][FEATURE_COUNT];
    char reasons[MOST_NOTES][LINE_SIZE]; /* the words that each note has in italics */
} table;

static bool has(features set, feature wanted) {
    return (set & ONLY(wanted)) != 0;
}

static const char *describe(features set) {
    char *const text = temporary_array(LINE_SIZE, 1);
    for (feature each = 0; each < FEATURE_COUNT; each++)
        if (has(set, each))
            (void)snprintf(text + strlen(text), LINE_SIZE - strlen(text), "[%s]", names[each]);
    return text;
}

/* Cuts the next piece off a text, without its spaces and backquotes. NULL at the end. */
static char *cut(char **text, const char *separator) {
    char *piece = strsep(text, separator);
    if (piece == NULL)
        return NULL;
    piece += strspn(piece, " `");
    for (size_t end = strlen(piece); end > 0 && strchr(" `", piece[end - 1]) != NULL; end--)
        piece[end - 1] = '\0';
    return piece;
}

static int find_word(const char *word, const char *const *words, int count) {
    for (int i = 0; i < count; i++)
        if (strcmp(word, words[i]) == 0)
            return i;
    FAIL_WITH("the table has the unknown word '%s'", word);
}

/* A heading may name several features, with commas between them. */
static features read_heading(char *heading) {
    features set = 0;
    for (const char *name; (name = cut(&heading, ",")) != NULL;)
        set |= ONLY(find_word(name, names, FEATURE_COUNT));
    return set;
}

static void read_cell(char *text, features rows, features columns) {
    assert_non_null(text);
    const verdict said = (verdict)find_word(cut(&text, " "), verdicts, VERDICT_COUNT);
    const long note = text != NULL ? strtol(text, NULL, 10) : 0;
    assert_in_range(note, 0, MOST_NOTES - 1);
    for (feature row = 0; row < FEATURE_COUNT; row++)
        for (feature column = 0; column < FEATURE_COUNT; column++)
            if (has(rows, row) && has(columns, column)) {
                table.cells[row][column] = said;
                table.notes[row][column] = note;
            }
}

static int read_table(void **state) {
    FILE *const page = fopen(SOURCE_DIR "/docs/combinations.md", "r");
    assert_non_null(page);
    features columns[FEATURE_COUNT] = {0};
    int count = 0;
    for (char line[LINE_SIZE]; fgets(line, sizeof line, page) != NULL;) {
        char *rest = NULL;
        const long note = strtol(line, &rest, 10);
        if (note > 0 && note < MOST_NOTES && *rest == '.')
            assert_int_equal(sscanf(rest, "%*[^*]*%511[^*]", table.reasons[note]), 1);
        if (strncmp(line, "| ", 2) != 0)
            continue;
        *strrchr(line, '|') = '\0';
        rest = line + 1;
        char *text = cut(&rest, "|");
        if (count == 0) {
            while (count < FEATURE_COUNT && (text = cut(&rest, "|")) != NULL)
                table.columns |= columns[count++] = read_heading(text);
            continue;
        }
        const features rows = read_heading(text);
        for (int i = 0; i < count; i++)
            read_cell(cut(&rest, "|"), rows, columns[i]);
    }
    return fclose(page);
}

/* Adds a space, a flux and a method where the set has none, so that its features take effect. */
static features complete(features set) {
    if ((set & FLUXES) == 0)
        set |= ONLY(SIP);
    if ((set & SPACES) == 0)
        set |= ONLY(has(set, SIP) ? QUADS : DISCONTINUOUS);
    if ((set & (SCHEMES | SOLVES)) == 0)
        set |= ONLY(has(set, MIXED) && (set & RANGE(SINGLE, ESTIMATE)) == 0 ? HARMONIC : LEAPFROG);
    return has(set, PLANE_WAVE) ? set | ONLY(OPEN_BOTTOM) : set;
}

static dge_status attempt(features set, int degree, outcome *result) {
    static const station receiver = {{0.7, -0.4}, {0.6, 0.8}};
    /* The walls leave ALT spurious soft motions, which a higher degree excites less. */
    combination choices = {set, 2, degree + has(set, ALT), .receiver = &receiver};
    choices.step = has(set, TIME_DG)          ? 0.4
                   : has(set, NEWMARK)        ? 0.04
                   : has(set, BACKWARD_EULER) ? 0.02
                                              : 0;
    warnings[0] = '\0';
    dge_status status = run_combination(&choices, result);
    if (status != DGE_OK || !has(set, BACKWARD_EULER))
        return status;
    /* Richardson's extrapolation spares a scheme of first order many thousands of steps. */
    outcome coarse;
    choices.step *= 2;
    choices.chosen &= ~ONLY(ESTIMATE);
    status = run_combination(&choices, &coarse);
    for (int i = 0; i < result->count; i++)
        result->values[i] = 2 * result->values[i] - coarse.values[i];
    return status;
}

static void require(bool holds, features set, const char *what, double value) {
    if (!holds)
        FAIL_WITH("%s: %s is %g", describe(set), what, value);
}

static void require_success(dge_status status, features set) {
    if (status != DGE_OK)
        FAIL_WITH("%s: %s", describe(set), dge_context_error(context));
}

static outcome result_of(features set, int degree) {
    outcome result;
    require_success(attempt(set, degree, &result), set);
    return result;
}

static double difference(const outcome *got, const outcome *wanted) {
    assert_int_equal(got->count, wanted->count);
    return misfit(wanted->count, got->values, wanted->values);
}

/* The same physics on quadrilaterals of a higher degree, and in time by a scheme of fourth order.
 */
static const outcome *reference_for(features set) {
    static struct {
        features set;
        outcome result;
    } known[64];
    set = (set & (PHYSICS | SOLVES)) | ONLY(QUADS) | ONLY(SIP) |
          ((set & SOLVES) == 0 ? ONLY(LEAPFROG4) : 0);
    size_t i = 0;
    while (known[i].set != set && known[i].set != 0)
        assert_true(++i < sizeof known / sizeof *known);
    if (known[i].set == 0)
        known[i].result = result_of(set, DEGREE + 2);
    known[i].set = set;
    return &known[i].result;
}

static void check_result(features set, const outcome *result) {
    const double error = difference(result, reference_for(set));
    require(error < TOLERANCE, set, "the difference from the reference", error);
    if (has(set, LOCAL_STEPS))
        require(result->top_level > 0, set, "the top level", result->top_level);
    if (has(set, GRADIENT)) {
        /* At fixed speeds, the motion is inversely proportional to the density. That is not quite
         * so in a PML, since a gradient holds the layer's viscosity fixed. */
        const double ratio =
            -result->density_derivative / dot(result->count, result->values, result->values);
        require(fabs(ratio - 1) < (has(set, PML) ? 1e-4 : 1e-8), set,
                "the derivative over the true one, less 1", ratio - 1);
    }
    if (has(set, ESTIMATE)) {
        const double gain = result_of(set, DEGREE - 1).estimate / result->estimate;
        require(isfinite(gain) && gain > 2, set, "the estimate's fall with the degree", gain);
    }
}

static void check_works(features set) {
    const outcome result = result_of(set, DEGREE);
    require((result.precision == DGE_PRECISION_SINGLE) == has(set, SINGLE), set, "the precision",
            result.precision);
    check_result(set, &result);
}

static void check_reason(features set, const char *message, long note) {
    if (table.reasons[note][0] == '\0' || strstr(message, table.reasons[note]) == NULL)
        FAIL_WITH("%s: \"%s\" lacks the words of note %ld", describe(set), message, note);
}

static void check_cell(feature row, feature column) {
    const features set = complete(ONLY(row) | ONLY(column));
    const verdict said = table.cells[row][column];
    outcome result;
    if (said == YES) {
        check_works(set);
    } else if (said == NO) {
        const dge_status status = attempt(set, DEGREE, &result);
        require(status == DGE_ERROR_UNSUPPORTED || status == DGE_ERROR_INPUT, set, "the status",
                status);
        check_reason(set, dge_context_error(context), table.notes[row][column]);
    } else if (said == IN_DOUBLE) {
        result = result_of(set, DEGREE);
        require(result.precision == DGE_PRECISION_DOUBLE, set, "the precision", result.precision);
        check_reason(set, warnings, table.notes[row][column]);
        check_result(set, &result);
    } else if (said == IGNORED) {
        result = result_of(set, DEGREE);
        const outcome without = result_of(set & ~ONLY(column), DEGREE);
        const double change = difference(&result, &without);
        require(change < 1e-9, set, "the effect of what is ignored", change);
    }
}

static bool has_meaning(feature row, feature column) {
    const features pair = ONLY(row) | ONLY(column);
    return (pair & ~SPACES) != 0 && (pair & ~FLUXES) != 0 && row != OPEN_BOTTOM &&
           !((pair & SOLVES) != 0 && (pair & RANGE(SINGLE, GRADIENT)) != 0);
}

static void the_table_has_no_gap(void **state) {
    assert_int_equal(table.columns, SPACES | RANGE(NIP, PLANE_WAVE) | RANGE(SINGLE, GRADIENT));
    for (feature row = 0; row < FEATURE_COUNT; row++)
        for (feature column = 0; column < FEATURE_COUNT; column++)
            if (has(table.columns, column))
                require((table.cells[row][column] != BLANK) ==
                            (column < row && has_meaning(row, column)),
                        ONLY(row) | ONLY(column), "the verdict", table.cells[row][column]);
    assert_null(dge_flux_name((dge_flux)(ALT - SIP + 1)));
    assert_null(dge_scheme_name((dge_scheme)(LOCAL_STEPS - LEAPFROG + 1)));
}

/* Otherwise a run that left the feature out would pass. */
static void all_physics_changes_the_reference(void **state) {
    for (feature each = WITH_Q; each <= VARYING; each++)
        for (int harmonic = 0; harmonic < 2; harmonic++) {
            const features plain = harmonic ? ONLY(HARMONIC) : 0,
                           set = complete(plain | ONLY(each));
            const double change = difference(reference_for(set), reference_for(plain));
            require(change > 3 * TOLERANCE, set, "the change", change);
        }
}

static void every_cell_is_true(void **state) {
    for (feature row = 0; row < FEATURE_COUNT; row++)
        for (feature column = 0; column < row; column++)
            check_cell(row, column);
}

static void the_pairs_without_a_column_work(void **state) {
    for (feature method = LEAPFROG; method <= MODES; method++) {
        check_works(complete(ONLY(method) | ONLY(DASHPOTS)));
        check_works(complete(ONLY(method) | ONLY(VARYING)));
        if (method <= STATIC)
            check_works(complete(ONLY(method) | ONLY(ESTIMATE)));
    }
    check_works(complete(ONLY(DASHPOTS) | ONLY(VARYING) | ONLY(ESTIMATE)));
}

static bool is_allowed(features set) {
    for (feature row = 0; row < FEATURE_COUNT; row++)
        for (feature column = 0; column < row; column++)
            if (has(set, row) && has(set, column) && table.cells[row][column] == NO)
                return false;
    return true;
}

static features draw_one(feature first, feature last, uint64_t *seed) {
    return ONLY(first + (unsigned)(dgi_random(seed) * (last - first + 1)));
}

/* NIP and IIP are not reciprocal, and ALT takes no point force between these walls. */
static features draw_features(uint64_t *seed) {
    const features method = draw_one(LEAPFROG, HARMONIC, seed);
    for (;;) {
        features set = method | draw_one(QUADS, MODAL, seed);
        set |= dgi_random(seed) < 0.4 ? ONLY(SIP) : draw_one(LDG, FDG, seed);
        for (feature each = WITH_Q; each <= SINGLE; each++)
            if (dgi_random(seed) < 0.5 && each != PLANE_WAVE && each != OPEN_BOTTOM)
                set |= ONLY(each);
        if (is_allowed(set))
            return set;
    }
}

/* Above the PML, and with a direction that is far from every axis. */
static station draw_station(int dimension, uint64_t *seed) {
    station drawn = {0};
    for (int i = 0; i < dimension; i++) {
        drawn.point[i] = dgi_random(seed) * (i == dimension - 1 ? -2.9 : 2 - i);
        drawn.direction[i] = 0.5 + dgi_random(seed);
        drawn.direction[i] *= dgi_random(seed) < 0.5 ? -1 : 1;
    }
    return drawn;
}

/* How much the result changes when a force and a receiver swap their places and directions. */
static double swap_stations(combination choices, uint64_t *seed) {
    station stations[2];
    outcome results[2];
    for (int i = 0; i < 2; i++)
        stations[i] = draw_station(choices.dimension, seed);
    for (int i = 0; i < 2; i++) {
        choices.force = &stations[i];
        choices.receiver = &stations[1 - i];
        require_success(run_combination(&choices, &results[i]), choices.chosen);
    }
    return difference(&results[0], &results[1]);
}

/* Round-off; but where the losses differ from place to place or between P and S waves, a scheme of
 * high order is reciprocal only up to the error of its steps. */
static double most_change(features set) {
    const bool high_order = (set & (ONLY(LEAPFROG4) | ONLY(TIME_DG) | ONLY(AUTO))) != 0;
    const bool lossy = has(set, WITH_Q) || has(set, PML) || has(set, DASHPOTS);
    return high_order && lossy ? 1e-3 : has(set, SINGLE) ? 1e-4 : 1e-8;
}

static void random_combinations_are_reciprocal(void **state) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 28; trial++) {
        const features set = draw_features(&seed);
        /* 3D is left to the cells that cost least. */
        const bool solid = (set & (ONLY(QUADS) | ONLY(DISCONTINUOUS))) != 0 && !has(set, FDG) &&
                           dgi_random(&seed) < 0.3;
        const combination choices = {set, solid ? 3 : 2, solid ? 2 : 2 + trial % 2,
                                     .step = (set & RANGE(NEWMARK, TIME_DG)) != 0 ? 0.4 : 0};
        const double change = swap_stations(choices, &seed);
        require(change < most_change(set), set, "the change", change);
    }
}

static void an_unsymmetric_flux_is_not_reciprocal(void **state) {
    const combination choices = {complete(ONLY(NIP)), .dimension = 2, .degree = 2};
    assert_between(swap_stations(choices, &(uint64_t){1}), 1e-2, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_table_has_no_gap),
        TEST(all_physics_changes_the_reference),
        TEST(every_cell_is_true),
        TEST(the_pairs_without_a_column_work),
        TEST(random_combinations_are_reciprocal),
        TEST(an_unsymmetric_flux_is_not_reciprocal),
    };
    return cmocka_run_group_tests(tests, read_table, NULL);
}
