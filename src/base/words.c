#include "base/words.h"

#include <ctype.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <wctype.h>

enum { LONGEST_WORD = 63 };

int words_find(const char *const *words, const char *word) {
    for (int i = 0; words != NULL && words[i] != NULL; i++)
        if (strcmp(words[i], word) == 0)
            return i;
    return -1;
}

static int compare_words(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void words_sort(int64_t count, const char **words) {
    if (count > 0)
        qsort(words, (size_t)count, sizeof *words, compare_words);
}

bool words_hold(int64_t count, const char *const *sorted, const char *word) {
    return count > 0 &&
           bsearch(&word, sorted, (size_t)count, sizeof *sorted, compare_words) != NULL;
}

const char *words_join(job *owner, const char *const *words) {
    size_t size = 1;
    for (int i = 0; words[i] != NULL; i++)
        size += strlen(words[i]) + 2;
    char *const text = NEW(owner, char, (int64_t)size), *end = text;
    for (int i = 0; words[i] != NULL; i++)
        end = stpcpy(i > 0 ? stpcpy(end, ", ") : end, words[i]);
    return text;
}

static int smaller(int a, int b) {
    return a < b ? a : b;
}

int edit_distance(const char *a, const char *b) {
    const int m = (int)strnlen(a, LONGEST_WORD), n = (int)strnlen(b, LONGEST_WORD);
    int cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            cost[i][j] = i + j;
            if (i == 0 || j == 0)
                continue;
            cost[i][j] = 1 + smaller(cost[i - 1][j], cost[i][j - 1]);
            if (tolower((unsigned char)a[i - 1]) == tolower((unsigned char)b[j - 1]))
                cost[i][j] = smaller(cost[i][j], cost[i - 1][j - 1]);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[m][n];
}

/* A slip in a third of the letters at most, or the start of the word. */
static bool is_close(const char *word, const char *known) {
    const size_t length = strlen(word), longer = length > strlen(known) ? length : strlen(known);
    return 3 * (size_t)edit_distance(word, known) <= longer ||
           (length >= 3 && strncasecmp(word, known, length) == 0);
}

const char *words_suggest(job *owner, const char *const *words, const char *word) {
    const char *nearest = NULL;
    for (int i = 0; words[i] != NULL; i++)
        if (is_close(word, words[i]) &&
            (nearest == NULL || edit_distance(word, words[i]) < edit_distance(word, nearest)))
            nearest = words[i];
    if (nearest == NULL)
        return job_format(owner, "known here: %s", words_join(owner, words));
    return job_format(owner, "the nearest is '%s' (known: %s)", nearest, words_join(owner, words));
}

/* The program stays in the C locale, so that numbers read and print the same everywhere. */
const char *lower_case(job *owner, const char *text) {
    static locale_t unicode;
    if (unicode == (locale_t)0)
        unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    const size_t capacity = strlen(text) + 1;
    wchar_t *const wide = NEW(owner, wchar_t, (int64_t)capacity);
    char *const lower = NEW(owner, char, 2 * (int64_t)capacity);
    const locale_t before = uselocale(unicode);
    const bool decoded = mbstowcs(wide, text, capacity) != (size_t)-1;
    for (size_t i = 0; decoded && wide[i] != 0; i++)
        wide[i] = (wchar_t)towlower((wint_t)wide[i]);
    const bool encoded = decoded && wcstombs(lower, wide, 2 * capacity - 1) != (size_t)-1;
    (void)uselocale(before);
    for (size_t i = 0; !encoded && i < capacity; i++)
        lower[i] = (char)tolower((unsigned char)text[i]);
    return lower;
}
