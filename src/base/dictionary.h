/* Finds what was made from a text, so that it is made only once. */
#ifndef DRIVER_DICTIONARY_H
#define DRIVER_DICTIONARY_H

#include "base/job.h"

/* All zeros is an empty one. Its memory is the job's. */
typedef struct dictionary {
    int64_t count, capacity;
    struct dictionary_entry *entries;
} dictionary;

/* The place of the key's value, which is NULL if the key is new. The place lasts until the next
 * call, and the key must last as long as the dictionary. */
void **dictionary_find(job *owner, dictionary *self, const char *key);

#endif
