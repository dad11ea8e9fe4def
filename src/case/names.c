/* Users' names as the names of files. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "case/case.h"

enum { MAX_STEM = 240 };

/* Percent-encodes what would leave the folder or hide the file. No two names share a stem. */
static const char *make_stem(job *owner, const char *name) {
    char *const stem = NEW(owner, char, 3 * (int64_t)strlen(name) + 1);
    char *to = stem;
    for (const char *c = name; *c != '\0'; c++)
        if ((unsigned char)*c < ' ' || strchr("/\\%\177", *c) != NULL || (c == name && *c == '.'))
            to += snprintf(to, 4, "%%%02X", (unsigned char)*c);
        else
            *to++ = *c;
    return stem;
}

typedef struct folded_name {
    const char *text;
    const case_name *given;
} folded_name;

static int compare_names(const void *a, const void *b) {
    const folded_name *const left = a, *const right = b;
    const int order = strcmp(left->text, right->text);
    return order != 0 ? order : (left->given > right->given) - (left->given < right->given);
}

/* Names that differ only in letter case would share a file on some file systems. */
dge_status case_make_stems(job *owner, const char *noun, int64_t count, case_name *names) {
    folded_name *const folded = NEW(owner, folded_name, count);
    for (int64_t i = 0; i < count; i++) {
        names[i].stem = make_stem(owner, names[i].text);
        if (*names[i].stem == '\0' || strlen(names[i].stem) > MAX_STEM)
            return FAIL(owner, DGE_ERROR_INPUT, "%s: a %s's name needs 1 to %d bytes",
                        names[i].place, noun, MAX_STEM);
        folded[i] = (folded_name){lower_case(owner, names[i].text), &names[i]};
    }
    qsort(folded, (size_t)count, sizeof *folded, compare_names);
    for (int64_t i = 1; i < count; i++)
        if (strcmp(folded[i - 1].text, folded[i].text) == 0)
            return FAIL(owner, DGE_ERROR_INPUT,
                        "%s: duplicate %s name '%s', letter case aside; '%s' is at %s",
                        folded[i].given->place, noun, folded[i].given->text,
                        folded[i - 1].given->text, folded[i - 1].given->place);
    return DGE_OK;
}
