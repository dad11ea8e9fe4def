#include "base/lookup.h"

#include "base/hash.h"

enum { FIRST_CAPACITY = 16 };

typedef struct dgi_lookup_slot {
    const char *text; /* NULL in a free slot */
    int64_t index;
} slot;

/* The slot that holds a text, or the free one where it belongs. */
static slot *slot_of(const dgi_lookup *lookup, const char *text) {
    uint64_t hash = 0;
    dgi_hash_text(&hash, text);
    for (;; hash++) {
        slot *const tried = &lookup->slots[hash % (uint64_t)lookup->capacity];
        if (tried->text == NULL || strcmp(tried->text, text) == 0)
            return tried;
    }
}

dge_status dgi_lookup_reserve(dgi_pool *pool, dgi_lookup *lookup) {
    if (2 * lookup->count < lookup->capacity) /* searches are short while half is free */
        return DGE_OK;
    dgi_lookup larger = {.capacity = lookup->capacity > 0 ? 2 * lookup->capacity : FIRST_CAPACITY};
    ALLOCATE(pool, larger.slots, larger.capacity);
    for (int64_t i = 0; i < lookup->capacity; i++)
        if (lookup->slots[i].text != NULL)
            dgi_lookup_add(&larger, lookup->slots[i].text, lookup->slots[i].index);
    dgi_free(pool, lookup->slots);
    *lookup = larger;
    return DGE_OK;
}

void dgi_lookup_add(dgi_lookup *lookup, const char *text, int64_t index) {
    *slot_of(lookup, text) = (slot){text, index};
    lookup->count++;
}

int64_t dgi_lookup_find(const dgi_lookup *lookup, const char *text) {
    const slot *const found = lookup->count > 0 ? slot_of(lookup, text) : NULL;
    return found != NULL && found->text != NULL ? found->index : -1;
}
