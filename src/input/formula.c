#include "input/formula.h"

#include <math.h>
#include <muParserDLL.h>
#include <string.h>

#include "base/words.h"
#include "input/text.h"

enum { X = 0, NX = 3, T = 6, VARIABLE_COUNT = 7, MAX_LENGTH = 19000 };
static const char *const variable_names[] = {"x", "y", "z", "nx", "ny", "nz", "t", NULL};

typedef struct component {
    const node *source;
    muParserHandle_t parser; /* NULL for a plain number */
    double value;
    int uses;
} component;

struct formula {
    int dimension, count;
    double variables[VARIABLE_COUNT];
    component components[3];
};

static void define_names(muParserHandle_t parser, double *variables) {
    static const struct {
        const char *name;
        double (*function)(double);
    } functions[] = {{"log", log}, {"erf", erf}, {"erfc", erfc}, {"floor", floor}, {"ceil", ceil}};
    for (int i = 0; i < LENGTH(functions); i++)
        mupDefineFun1(parser, functions[i].name, functions[i].function, 1);
    mupDefineFun2(parser, "pow", pow, 1);
    mupDefineFun2(parser, "mod", fmod, 1);
    mupDefineFun2(parser, "hypot", hypot, 1);
    mupClearConst(parser); /* its own _pi has only 13 digits */
    mupDefineConst(parser, "pi", M_PI);
    for (int i = 0; i < VARIABLE_COUNT; i++)
        mupDefineVar(parser, variable_names[i], &variables[i]);
}

/* muParser takes x = 1 for an assignment and 0 < x < 1 for (0 < x) < 1. Nobody means either. */
static dge_status refuse_traps(const node *source) {
    const size_t length = strlen(source->text);
    REQUIRE(source, length <= MAX_LENGTH, "a formula is limited to %d characters", MAX_LENGTH);
    bool *compared = NEW(source->job, bool, (int64_t)length + 1); /* by depth of brackets */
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

/* muParser does not take "sin (x)" for a call. */
static const char *close_up_calls(const node *source) {
    char *const text = job_format(source->job, "%s", source->text);
    for (size_t i = strlen(text); i-- > 1;)
        if (text[i] == '(' && text[i - 1] == ' ') {
            text[i - 1] = '(';
            text[i] = ' ';
        }
    return text;
}

/* muParser's message may quote the whole formula, and would overrun its buffer of 2048 bytes. */
static dge_status refuse_syntax(const node *source, muParserHandle_t parser, const char *text) {
    const int length = (int)strlen(text), position = mupGetErrorPos(parser);
    REQUIRE(source, length > 900, "bad formula '%s': %s", source->text, mupGetErrorMsg(parser));
    const int at = position >= 0 && position < length ? position : length;
    return REFUSE(source, "bad formula: the fault is at character %d, before '%.40s'", at + 1,
                  text + at);
}

static dge_status note_variable(component *part, const char *name, int dimension, int allowed) {
    const int index = words_find(variable_names, name);
    const node *const source = part->source;
    REQUIRE(source, index >= 0, "'%s' uses the unknown name '%s'", source->text, name);
    const int use = index == T ? FORMULA_TIME : index >= NX ? FORMULA_NORMAL : FORMULA_PLACE;
    const char *const reason = use == FORMULA_TIME ? "but a case without 'time' is static"
                               : (allowed & FORMULA_PLACE) == 0
                                   ? "but a time factor depends on t alone"
                                   : "but there is a normal only on a boundary";
    REQUIRE(source, allowed & use, "'%s' uses %s, %s", source->text, name, reason);
    REQUIRE(source, index == T || index % 3 < dimension,
            "'%s' uses %s, but a 2D mesh lies in x and y", source->text, name);
    part->uses |= use;
    return DGE_OK;
}

static dge_status compile(formula *self, const node *source, int allowed) {
    component *const part = &self->components[self->count++];
    part->source = source;
    REQUIRE(source, source->kind == NODE_SCALAR,
            "expected a number or a formula; put a formula in quotes");
    if (text_to_real(source->text, &part->value))
        return DGE_OK;
    TRY(refuse_traps(source));
    muParserHandle_t parser = part->parser = mupCreate(muBASETYPE_FLOAT);
    job_defer(source->job, mupRelease, parser);
    define_names(parser, self->variables);
    const char *const text = close_up_calls(source);
    mupSetExpr(parser, text);
    int results = 0;
    (void)mupEvalMulti(parser, &results);
    if (mupError(parser))
        return refuse_syntax(source, parser, text);
    REQUIRE(source, results == 1, "'%s' is a list of values; write decimals with a point",
            source->text);
    for (int i = 0, count = mupGetExprVarNum(parser); i < count; i++) {
        const char *name = "";
        double *address;
        mupGetExprVar(parser, (unsigned)i, &name, &address);
        TRY(note_variable(part, name, self->dimension, allowed));
    }
    REQUIRE(source, part->uses != 0 || isfinite(mupEval(parser)), "the formula '%s' is not finite",
            source->text);
    return DGE_OK;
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
    return formula_evaluate(user, 1, NULL, NULL, time, value);
}
