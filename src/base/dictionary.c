#include "base/dictionary.h"

#include <string.h>

#include "base/fnv.h"

typedef struct dictionary_entry {
    const char *key;
    void *value;
} entry;

/* The key's entry, or the empty one where it belongs. At most half of them are in use. */
static entry *probe(const dictionary *self, const char *key) {
    const uint64_t hash = fnv_add(FNV_START, key, strlen(key));
    int64_t at = (int64_t)((hash ^ hash >> 32U) % (uint64_t)self->capacity);
    while (self->entries[at].key != NULL && strcmp(self->entries[at].key, key) != 0)
        at = (at + 1) % self->capacity;
    return &self->entries[at];
}

void **dictionary_find(job *owner, dictionary *self, const char *key) {
    if (2 * self->count >= self->capacity) {
        const dictionary old = *self;
        self->capacity = 2 * old.capacity + 15;
        self->entries = NEW(owner, entry, self->capacity);
        for (int64_t i = 0; i < old.capacity; i++)
            if (old.entries[i].key != NULL)
                *probe(self, old.entries[i].key) = old.entries[i];
    }
    entry *const found = probe(self, key);
    self->count += found->key == NULL;
    found->key = key;
    return &found->value;
}
