#include "input/formula.h"

#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "input/formula_language.h"
#include "input/text.h"

enum { X = 0, NX = 3, T = 6, VARIABLE_COUNT = 7, MAX_LENGTH = 19000 };
static const char *const variable_names[] = {"x", "y", "z", "nx", "ny", "nz", "t", NULL};

enum { MAX_NUMBERS = 16 };
static const char *const family_variables[] = {"c0", "c1", "c2", "c3", "c4", "c5",
                                               "c6", "c7", "c8", "c9", "ca", "cb",
                                               "cc", "cd", "ce", "cf", "t",  NULL};

/* Time factors that differ only in their numbers, as the delayed pulses of thousands of sources do,
 * share a parser, which takes 14 kB. It has variables for those numbers. */
typedef struct family {
    muParserHandle_t parser; /* NULL until there is a second member */
    int number_count;
    double variables[MAX_NUMBERS + 1];
} family;

typedef struct component {
    const node *source;
    muParserHandle_t parser; /* NULL for a plain number */
    double value;
    int uses;
    family *family; /* whose parser it is, or NULL */
    const double *numbers;
} component;

struct formula {
    int dimension, count;
    double variables[VARIABLE_COUNT];
    component components[3];
    bool *used_names; /* of a named formula */
};

/* muParser takes x = 1 for an assignment and 0 < x < 1 for (0 < x) < 1. Nobody means either. */
static dge_status refuse_operators(const node *source, int64_t length) {
    bool *compared = NEW(source->job, bool, length + 1); /* by depth of brackets */
    int depth = 0;
    for (const char *c = source->text; *c != '\0'; c++) {
        REQUIRE(source, *c != '=' || c[1] == '=',
                "'%s' assigns with =; to compare, write ==", source->text);
        REQUIRE(source, *c != '*' || c[1] != '*', "'%s' has **; write a power with ^",
                source->text);
        if (strchr("<>", *c) != NULL) {
            REQUIRE(source, !compared[depth],
                    "'%s' chains comparisons; write a < x && x < b for a < x < b", source->text);
            compared[depth] = true;
        }
        if (strchr("<>=!", *c) != NULL && c[1] == '=')
            c++;
        depth += (*c == '(') - (*c == ')' && depth > 0);
        if (strchr("(&|?:,", *c) != NULL)
            compared[depth] = false;
    }
    return DGE_OK;
}

/* min and max take any number of arguments, so min(x, 0,5) would pass. */
static dge_status refuse_decimal_commas(const node *source, int64_t length) {
    typedef struct call {
        int commas;
        bool between_digits;
    } call;
    call *const calls = NEW(source->job, call, length + 1), *open = calls;
    for (const char *c = source->text; *c != '\0'; c++) {
        if (*c == '(')
            *++open = (call){0};
        open -= *c == ')' && open > calls;
        if (*c != ',')
            continue;
        open->between_digits |=
            c > source->text && isdigit((unsigned char)c[-1]) && isdigit((unsigned char)c[1]);
        REQUIRE(source, ++open->commas < 2 || !open->between_digits,
                "'%s' has a comma between digits" COMMA_ADVICE ", or put a space after it",
                source->text);
    }
    return DGE_OK;
}

static const char *list_names(job *owner, const char *const *names) {
    const char **listed = NULL;
    int64_t count = 0;
    for (; *names != NULL; names++)
        if (**names != '\0')
            APPEND(owner, listed, count, *names);
    APPEND(owner, listed, count, NULL);
    return words_join(owner, listed);
}

/* Refuses unknown names, and gives Fortran's 1.d3 the exponent that muParser reads. */
static dge_status read_words(const node *source, const char *const *variables, char *text) {
    for (char *c = text; *c != '\0';) {
        const size_t digits = strspn(c, "0123456789.");
        size_t letters = 0;
        while (isalnum((unsigned char)c[letters]) || c[letters] == '_')
            letters++;
        if (digits > 0) {
            c += digits;
            if (*c != '\0' && strchr("dDeE", *c) != NULL &&
                isdigit((unsigned char)c[1 + (c[1] == '+' || c[1] == '-')]))
                *c++ = 'e';
        } else if (letters > 0) {
            const char *const name = job_format(source->job, "%.*s", (int)letters, c);
            REQUIRE(source,
                    words_find(variables, name) >= 0 || words_find(language_names(), name) >= 0,
                    "bad formula '%.200s': unknown name '%.40s'; the names are %s, %s",
                    source->text, name, list_names(source->job, variables),
                    words_join(source->job, language_names()));
            c += letters;
        } else {
            c++;
        }
    }
    return DGE_OK;
}

/* muParser does not take "sin (x)" for a call. */
static void close_up_calls(char *text) {
    for (size_t i = strlen(text); i-- > 1;)
        if (text[i] == '(' && text[i - 1] == ' ') {
            text[i - 1] = '(';
            text[i] = ' ';
        }
}

static dge_status prepare_text(const node *source, const char *const *variables, char **text) {
    const int64_t length = (int64_t)strlen(source->text);
    REQUIRE(source, length <= MAX_LENGTH, "a formula is limited to %d characters", MAX_LENGTH);
    TRY(refuse_operators(source, length));
    TRY(refuse_decimal_commas(source, length));
    *text = job_format(source->job, "%s", source->text);
    close_up_calls(*text);
    return read_words(source, variables, *text);
}

/* muParser's message may quote the whole formula, and would overrun its buffer of 2048 bytes. */
static dge_status refuse_syntax(const node *source, muParserHandle_t parser, const char *text) {
    const int length = (int)strlen(text), position = mupGetErrorPos(parser);
    REQUIRE(source, length > 900, "bad formula '%s': %s%s", source->text, mupGetErrorMsg(parser),
            text_has_decimal_comma(text) ? COMMA_ADVICE : "");
    const int at = position >= 0 && position < length ? position : length;
    return REFUSE(source, "bad formula: the fault is at character %d, before '%.40s'", at + 1,
                  text + at);
}

static dge_status note_variable(component *part, const char *name, int dimension, int allowed) {
    const int index = words_find(variable_names, name);
    const node *const source = part->source;
    const int use = index == T ? FORMULA_TIME : index >= NX ? FORMULA_NORMAL : FORMULA_PLACE;
    const char *const reason =
        use == FORMULA_TIME ? "but only a case with 'time' has one, not a static or harmonic case"
        : (allowed & FORMULA_PLACE) == 0 ? "but a time factor depends on t alone"
                                         : "but there is a normal only on a boundary";
    REQUIRE(source, allowed & use, "'%s' uses %s, %s", source->text, name, reason);
    REQUIRE(source, index == T || index % 3 < dimension,
            "'%s' uses %s, but a 2D mesh lies in x and y", source->text, name);
    part->uses |= use;
    return DGE_OK;
}

/* A file's variable may have any name, of which a formula can use only some. */
static bool is_usable(const char *name) {
    static const char letters[] = "abcdefghijklmnopqrstuvwxyz_0123456789";
    return islower((unsigned char)*name) && strlen(name) < 100 &&
           name[strspn(name, letters)] == '\0' && words_find(language_names(), name) < 0;
}

/* Sets used[k] if the formula uses names[k], whose value it takes from values[k]. */
static dge_status parse(component *part, const node *source, const char *const *names,
                        double *values, bool *used) {
    part->source = source;
    REQUIRE(source, source->kind == NODE_SCALAR,
            "expected a number or a formula; put a formula in quotes");
    if (text_to_real(source->text, &part->value))
        return DGE_OK;
    char *text;
    TRY(prepare_text(source, names, &text));
    muParserHandle_t parser = part->parser = mupCreate(muBASETYPE_FLOAT);
    job_defer(source->job, mupRelease, parser);
    language_define(parser);
    const char **variables = NULL;
    int64_t variable_count = 0;
    for (int i = 0; names[i] != NULL; i++)
        if (is_usable(names[i])) {
            mupDefineVar(parser, names[i], &values[i]);
            APPEND(source->job, variables, variable_count, names[i]);
        }
    APPEND(source->job, variables, variable_count, NULL);
    mupSetExpr(parser, text);
    int results = 0;
    (void)mupEvalMulti(parser, &results);
    if (mupError(parser))
        return refuse_syntax(source, parser, text);
    REQUIRE(source, results == 1, "'%s' is a list of values" COMMA_ADVICE, source->text);
    const int used_count = mupGetExprVarNum(parser);
    for (int i = 0; i < used_count; i++) {
        const char *name = "";
        double *address;
        mupGetExprVar(parser, (unsigned)i, &name, &address);
        used[address - values] = true;
    }
    language_evaluate_as_written(source->job, parser, text, variables);
    REQUIRE(source, used_count > 0 || isfinite(mupEval(parser)), "the formula '%s' is not finite",
            source->text);
    return DGE_OK;
}

static dge_status compile(formula *self, const node *source, int allowed) {
    component *const part = &self->components[self->count++];
    bool used[VARIABLE_COUNT] = {false};
    TRY(parse(part, source, variable_names, self->variables, used));
    for (int i = 0; i < VARIABLE_COUNT; i++)
        if (used[i])
            TRY(note_variable(part, variable_names[i], self->dimension, allowed));
    return DGE_OK;
}

dge_status formula_read_named(const node *source, const char *const *names, double *values,
                              formula **result) {
    int count = 0;
    while (names[count] != NULL)
        count++;
    formula *const self = *result = NEW(source->job, formula, 1);
    self->used_names = NEW(source->job, bool, count);
    return parse(self->components, source, names, values, self->used_names);
}

bool formula_uses_name(const formula *self, int index) {
    return self->used_names[index];
}

double formula_value(const formula *self) {
    const component *const part = self->components;
    return part->parser != NULL ? mupEval(part->parser) : part->value;
}

dge_status formula_read_scalar(const node *source, int dimension, int allowed, formula **result) {
    *result = NEW(source->job, formula, 1);
    (*result)->dimension = dimension;
    return compile(*result, source, allowed);
}

dge_status formula_read_vector(const node *source, int dimension, int allowed, formula **result) {
    TRY(node_length(source, dimension));
    TRY(formula_read_scalar(source->items[0], dimension, allowed, result));
    for (int i = 1; i < dimension; i++)
        TRY(compile(*result, source->items[i], allowed));
    return DGE_OK;
}

/* The text with a variable for each number, or NULL if it has too many of them or is too long. */
static const char *take_numbers(job *owner, const char *text, int *count, double *numbers) {
    char pattern[1024], *end = pattern;
    *count = 0;
    if (strlen(text) + MAX_NUMBERS >= sizeof pattern)
        return NULL;
    for (const char *c = text; *c != '\0';) {
        const bool in_word = c > text && isalnum((unsigned char)c[-1]);
        char *after = NULL;
        if (in_word || strspn(c, "0123456789.") == 0) {
            *end++ = *c++;
            continue;
        }
        if (*count == MAX_NUMBERS || c[1] == 'x')
            return NULL;
        numbers[*count] = strtod(c, &after);
        if (after == c || !isfinite(numbers[*count]))
            return NULL;
        end = stpcpy(end, family_variables[(*count)++]);
        c = after;
    }
    return job_format(owner, "%.*s", (int)(end - pattern), pattern);
}

static void compile_family(job *owner, const char *pattern, family *self) {
    self->parser = mupCreate(muBASETYPE_FLOAT);
    job_defer(owner, mupRelease, self->parser);
    language_define(self->parser);
    for (int i = 0; i <= MAX_NUMBERS; i++)
        mupDefineVar(self->parser, family_variables[i], &self->variables[i]);
    language_evaluate_as_written(owner, self->parser, pattern, family_variables);
}

/* The first of a family is compiled on its own, and so vouches for the syntax of all. */
dge_status formula_read_time_factor(const node *source, dictionary *families, formula **result) {
    job *const owner = source->job;
    char *text = NULL;
    int count = 0;
    double numbers[MAX_NUMBERS];
    if (!text_to_real(source->text, numbers))
        TRY(prepare_text(source, variable_names, &text));
    const char *const pattern = text != NULL ? take_numbers(owner, text, &count, numbers) : NULL;
    void **const known = pattern != NULL ? dictionary_find(owner, families, pattern) : NULL;
    if (known == NULL || *known == NULL) {
        TRY(formula_read_scalar(source, 0, FORMULA_TIME, result));
        if (known != NULL && formula_uses(*result) != 0)
            *known = NEW(owner, family, 1);
        return DGE_OK;
    }
    family *const shared = *known;
    if (shared->parser == NULL)
        compile_family(owner, pattern, shared);
    shared->number_count = count;
    *result = NEW(owner, formula, 1);
    (*result)->count = 1;
    (*result)->components[0] = (component){
        source, shared->parser,
        0,      FORMULA_TIME,
        shared, memcpy(NEW(owner, double, count), numbers, (size_t)count * sizeof *numbers)};
    return DGE_OK;
}

int formula_uses(const formula *self) {
    int uses = 0;
    for (int i = 0; i < self->count; i++)
        uses |= self->components[i].uses;
    return uses;
}

static dge_status refuse_value(const formula *self, const component *part, bool placed) {
    const char *point = "";
    for (int i = 0; placed && i < self->dimension; i++)
        point = job_format(part->source->job, "%s%s = %.9g, ", point, variable_names[X + i],
                           self->variables[X + i]);
    node_set_error(part->source, "the formula '%s' is not finite at %st = %.9g", part->source->text,
                   point, self->variables[T]);
    return job_agree(part->source->job, DGE_ERROR_CALLBACK); /* before the library says less */
}

dge_status formula_evaluate(void *user, int64_t count, const double *points, const double *normals,
                            double time, double *values) {
    formula *const self = user;
    self->variables[T] = time;
    for (int64_t p = 0; p < count; p++) {
        for (int i = 0; i < self->dimension; i++) {
            self->variables[X + i] = points != NULL ? points[p * self->dimension + i] : 0;
            self->variables[NX + i] = normals != NULL ? normals[p * self->dimension + i] : 0;
        }
        for (int i = 0; i < self->count; i++) {
            component *const part = &self->components[i];
            if (part->parser != NULL && (p == 0 || (part->uses & ~FORMULA_TIME) != 0))
                part->value = mupEval(part->parser);
            if (!isfinite(part->value))
                return refuse_value(self, part, points != NULL);
            values[p * self->count + i] = part->value;
        }
    }
    return DGE_OK;
}

dge_status formula_evaluate_in_time(void *user, double time, double *value) {
    const component *const part = &((const formula *)user)->components[0];
    if (part->family != NULL) {
        memcpy(part->family->variables, part->numbers,
               (size_t)part->family->number_count * sizeof *part->numbers);
        part->family->variables[MAX_NUMBERS] = time;
    }
    return formula_evaluate(user, 1, NULL, NULL, time, value);
}
