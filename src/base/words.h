/* Lists of words that end with NULL, and the hints that they give in messages. */
#ifndef DRIVER_WORDS_H
#define DRIVER_WORDS_H

#include "base/job.h"

/* The index of a word, or -1. The list may be NULL. */
int words_find(const char *const *words, const char *word);

/* By their bytes; for arrays with a count in place of the NULL. */
void words_sort(int64_t count, const char **words);
bool words_hold(int64_t count, const char *const *sorted, const char *word);

/* "a, b, c". */
const char *words_join(job *owner, const char *const *words);

/* The fewest letters to add, drop, change or swap with a neighbour to turn a into b. */
int edit_distance(const char *a, const char *b);

/* "the nearest is 'b' (known: a, b, c)", for a word that is not in the list; or just the list,
 * if none is close. */
const char *words_suggest(job *owner, const char *const *words, const char *word);

/* A copy of UTF-8 text in lower case. */
const char *lower_case(job *owner, const char *text);

#endif
