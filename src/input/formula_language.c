#include "input/formula_language.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { MUPARSER_MAX_LENGTH = 19999, OR_PRECEDENCE = 1, AND_PRECEDENCE = 2 };

static double sign(double x) {
    return x > 0 ? 1 : x < 0 ? -1 : x;
}

static double least(const double *values, int count) {
    double result = NAN;
    for (int i = 0; i < count; i++)
        result = fmin(result, values[i]);
    return result;
}

static double greatest(const double *values, int count) {
    double result = NAN;
    for (int i = 0; i < count; i++)
        result = fmax(result, values[i]);
    return result;
}

static const struct {
    const char *name;
    muFun1_t of_one;
    muFun2_t of_two;
    muMultFun_t of_many;
} functions[] = {
    {"sin", .of_one = sin},     {"cos", .of_one = cos},       {"tan", .of_one = tan},
    {"asin", .of_one = asin},   {"acos", .of_one = acos},     {"atan", .of_one = atan},
    {"atan2", .of_two = atan2}, {"sinh", .of_one = sinh},     {"cosh", .of_one = cosh},
    {"tanh", .of_one = tanh},   {"asinh", .of_one = asinh},   {"acosh", .of_one = acosh},
    {"atanh", .of_one = atanh}, {"exp", .of_one = exp},       {"log", .of_one = log},
    {"ln", .of_one = log},      {"log2", .of_one = log2},     {"log10", .of_one = log10},
    {"sqrt", .of_one = sqrt},   {"pow", .of_two = pow},       {"hypot", .of_two = hypot},
    {"abs", .of_one = fabs},    {"sign", .of_one = sign},     {"floor", .of_one = floor},
    {"ceil", .of_one = ceil},   {"rint", .of_one = rint},     {"mod", .of_two = fmod},
    {"min", .of_many = least},  {"max", .of_many = greatest}, {"erf", .of_one = erf},
    {"erfc", .of_one = erfc}};

const char *const *language_names(void) {
    static const char *names[LENGTH(functions) + 2] = {"pi"};
    for (int i = 0; i < LENGTH(functions); i++)
        names[i + 1] = functions[i].name;
    return names;
}

void language_define(muParserHandle_t parser) {
    for (int i = 0; i < LENGTH(functions); i++)
        if (functions[i].of_one != NULL)
            mupDefineFun1(parser, functions[i].name, functions[i].of_one, true);
        else if (functions[i].of_two != NULL)
            mupDefineFun2(parser, functions[i].name, functions[i].of_two, true);
        else
            mupDefineMultFun(parser, functions[i].name, functions[i].of_many, false);
    mupClearConst(parser); /* its own _pi has only 13 digits */
    mupDefineConst(parser, "pi", M_PI);
}

static double both(double a, double b) {
    return a != 0 && b != 0;
}

static double either(double a, double b) {
    return a != 0 || b != 0;
}

static double unchanged(double x) {
    return x;
}

static bool is_one_of(const char *word, size_t length, const char *const *names) {
    for (; *names != NULL; names++)
        if (strlen(*names) == length && strncmp(word, *names, length) == 0)
            return true;
    return false;
}

/* The optimiser cannot be switched off from C. It cuts constants to integers before && and ||, so
 * these become our & and |. It turns (3 - x)/10 into 0.3 - 0.1*x, which is negative at x = 3, so a
 * variable gets our postfix #, which it cannot see through. It does no harm to x^2, and a formula
 * near the limit on length gets only as many # as fit. */
void language_evaluate_as_written(job *owner, muParserHandle_t parser, const char *text,
                                  const char *const *variables) {
    mupDefineOprt(parser, "&", both, AND_PRECEDENCE, muOPRT_ASCT_LEFT, true);
    mupDefineOprt(parser, "|", either, OR_PRECEDENCE, muOPRT_ASCT_LEFT, true);
    mupDefinePostfixOprt(parser, "#", unchanged, false);
    int64_t spare = MUPARSER_MAX_LENGTH - (int64_t)strlen(text);
    char *const guarded = NEW(owner, char, 2 * (int64_t)strlen(text) + 1), *end = guarded;
    for (const char *c = text; *c != '\0';) {
        size_t length = 0;
        while (isalnum((unsigned char)c[length]) || c[length] == '_')
            length++;
        if (length == 0) {
            c += *c == '&' || *c == '|';
            *end++ = *c++;
            continue;
        }
        memcpy(end, c, length);
        end += length;
        if (is_one_of(c, length, variables) && c[length] != '^' && spare-- > 0)
            *end++ = '#';
        c += length;
    }
    mupSetExpr(parser, guarded);
}
