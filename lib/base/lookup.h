/* A hash table from texts to indices. A zeroed one is empty. */
#ifndef DGI_LOOKUP_H
#define DGI_LOOKUP_H

#include "base/pool.h"

typedef struct dgi_lookup {
    int64_t count, capacity;
    struct dgi_lookup_slot *slots;
} dgi_lookup;

/* Makes sure that one more text can be added, so that adding it cannot fail. */
dge_status dgi_lookup_reserve(dgi_pool *pool, dgi_lookup *lookup);

/* The text must be new. It is not copied, so it must last as long as the table. */
void dgi_lookup_add(dgi_lookup *lookup, const char *text, int64_t index);

/* The index of a text, or -1. */
int64_t dgi_lookup_find(const dgi_lookup *lookup, const char *text);

#endif
