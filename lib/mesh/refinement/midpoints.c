#include "mesh/refinement/midpoints.h"

typedef struct dgi_midpoint {
    int64_t key[4], node;
} dgi_midpoint;

/* An edge or face is known by its corners, and the middle of a prism or hexahedron by three corners
 * that share no face. */
static void make_key(const int64_t *corners, unsigned span, int64_t key[4]) {
    int64_t spanned[DGI_MAX_CORNERS] = {-1, -1, -1, -1};
    int count = 0;
    for (; span != 0; span &= span - 1)
        spanned[count++] = corners[__builtin_ctz(span)];
    if (count > 4) {
        COPY(key, ((int64_t[]){corners[0], corners[count - 2], corners[count - 1], -2}), 4);
        return;
    }
    dgi_insertion_sort(count, spanned);
    COPY(key, spanned, 4);
}

static int64_t *find_slot(const dgi_midpoints *midpoints, const int64_t key[4]) {
    int64_t slot = dgi_hash_slot(4, key, midpoints->size);
    while (midpoints->table[slot] != 0 &&
           memcmp(midpoints->at[midpoints->table[slot] - 1].key, key, 4 * sizeof *key) != 0)
        slot = (slot + 1) % midpoints->size;
    return midpoints->table + slot;
}

static dge_status enlarge(dgi_midpoints *midpoints) {
    midpoints->size = dgi_max(64, 2 * midpoints->size);
    GROW(midpoints->pool, midpoints->at, midpoints->size / 2);
    dgi_free(midpoints->pool, midpoints->table);
    ALLOCATE(midpoints->pool, midpoints->table, midpoints->size);
    for (int64_t i = 0; i < midpoints->count; i++)
        *find_slot(midpoints, midpoints->at[i].key) = i + 1;
    return DGE_OK;
}

dge_status dgi_midpoint_node(dgi_midpoints *midpoints, const int64_t *corners, unsigned span,
                             int64_t **node) {
    if (2 * midpoints->count >= midpoints->size)
        TRY(enlarge(midpoints));
    dgi_midpoint wanted = {.node = -1};
    make_key(corners, span, wanted.key);
    int64_t *const slot = find_slot(midpoints, wanted.key);
    if (*slot == 0) {
        midpoints->at[midpoints->count++] = wanted;
        *slot = midpoints->count;
    }
    *node = &midpoints->at[*slot - 1].node;
    return DGE_OK;
}

int64_t dgi_midpoint_find(const dgi_midpoints *midpoints, const int64_t *corners, unsigned span) {
    int64_t key[4];
    make_key(corners, span, key);
    const int64_t entry = midpoints->size > 0 ? *find_slot(midpoints, key) : 0;
    return entry > 0 ? midpoints->at[entry - 1].node : -1;
}
