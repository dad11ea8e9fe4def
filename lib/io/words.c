/* The words and numbers of a text's lines. */
#include <stdio.h>
#include <stdlib.h>

#include "base/numeric.h"
#include "io/lines.h"

enum { MAX_DIGITS = 127, EXACT_DIGITS = 15, EXACT_POWER = 22, MAX_EXPONENT = 9999 };

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static int take_sign(const char **at) {
    static const char typeset_minus[] = "\xE2\x88\x92";
    if (**at == '+' || **at == '-')
        return *(*at)++ == '+' ? 1 : -1;
    if (**at != *typeset_minus || strncmp(*at, typeset_minus, 3) != 0)
        return 1;
    *at += 3;
    return -1;
}

/* Both factors are exact in most numbers, so that one operation rounds rightly. The others go to
 * strtod() without a decimal point, which is all that a locale changes. */
static double scale_digits(char *digits, int count, int exponent) {
    static const double powers[EXACT_POWER + 1] = {1,    1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (count > EXACT_DIGITS || exponent < -EXACT_POWER || exponent > EXACT_POWER) {
        (void)snprintf(digits + count, 16, "e%d", exponent);
        return strtod(digits, NULL);
    }
    int64_t whole = 0;
    for (int i = 0; i < count; i++)
        whole = 10 * whole + (digits[i] - '0');
    return exponent < 0 ? (double)whole / powers[-exponent] : (double)whole * powers[exponent];
}

dge_status dge_text_to_real(const char *word, double *value) {
    if (word == NULL || value == NULL)
        return DGE_ERROR_INPUT;
    char digits[MAX_DIGITS + 16];
    int count = 0, point = -1, exponent = 0;
    const int sign = take_sign(&word);
    for (; count < MAX_DIGITS && (is_digit(*word) || (*word == '.' && point < 0)); word++)
        if (*word == '.')
            point = count;
        else
            digits[count++] = *word;
    if (*word != '\0' && strchr("eEdD", *word) != NULL) {
        word++;
        const int direction = take_sign(&word);
        if (!is_digit(*word))
            return DGE_ERROR_INPUT;
        for (; is_digit(*word); word++)
            exponent = (int)dgi_min(10 * exponent + (*word - '0'), MAX_EXPONENT);
        exponent *= direction;
    }
    if (count == 0 || *word != '\0')
        return DGE_ERROR_INPUT;
    *value = sign * scale_digits(digits, count, exponent - (point < 0 ? 0 : count - point));
    return isfinite(*value) ? DGE_OK : DGE_ERROR_INPUT;
}

bool dgi_is_comment(const char *text) {
    if (*text++ != '#')
        return false;
    const size_t word = strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(text, "N/A", 3) != 0 && (word < 3 || (text[word] != '!' && text[word] != '?'));
}

dge_status dgi_text_next_content(dge_text *text) {
    for (;;) {
        TRY(dgi_text_next_line(text));
        if (text->line == NULL)
            return DGE_OK;
        const char *const first = text->line + strspn(text->line, text->separators);
        if (*first != '\0' && !dgi_is_comment(first))
            return DGE_OK;
    }
}

char *dgi_text_word(dge_text *text) {
    if (text->rest == NULL)
        return NULL;
    char *const word = text->rest + strspn(text->rest, text->separators);
    text->rest = word + strcspn(word, text->separators);
    if (*text->rest != '\0')
        *text->rest++ = '\0';
    return *word != '\0' ? word : NULL;
}

int64_t dgi_text_word_count(const dge_text *text) {
    int64_t count = 0;
    for (const char *at = text->rest; at != NULL && *(at += strspn(at, text->separators)) != '\0';
         at += strcspn(at, text->separators))
        count++;
    return count;
}

dge_status dgi_text_next_word(dge_text *text, char **word) {
    *word = dgi_text_word(text);
    if (*word != NULL)
        return DGE_OK;
    TRY(dgi_text_next_content(text));
    *word = dgi_text_word(text);
    return DGE_OK;
}

dge_status dgi_text_real(dge_text *text, const char *what, double *value) {
    char *word = NULL;
    TRY(dgi_text_next_word(text, &word));
    REQUIRE_LINE(text, word != NULL, "the file ends before %s", what);
    REQUIRE_LINE(text, dge_text_to_real(word, value) == DGE_OK,
                 "expected a finite number for %s, found '%.80s'", what, word);
    return DGE_OK;
}

dge_status dgi_text_integer(dge_text *text, const char *what, int64_t low, int64_t high,
                            int64_t *value) {
    double real = 0;
    TRY(dgi_text_real(text, what, &real));
    REQUIRE_LINE(text,
                 real == floor(real) && fabs(real) < 0x1p53 && (int64_t)real >= low &&
                     (int64_t)real <= high,
                 "expected a whole number from %" PRId64 " to %" PRId64 " for %s, found %.15g", low,
                 high, what, real);
    *value = (int64_t)real;
    return DGE_OK;
}

bool dgi_text_cuts_exponent(dge_text *text, const char *word) {
    const char *const exponent = strpbrk(word, "eEdD");
    const bool had_one = text->had_exponent;
    text->had_exponent = exponent != NULL && strlen(exponent + strspn(exponent, "eEdD+-")) >= 2;
    return text->is_unfinished && *text->rest == '\0' && had_one && !text->had_exponent &&
           strpbrk(word, "123456789") != NULL;
}
