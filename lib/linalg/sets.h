/* Disjoint sets, as a forest in which parents[i] == i marks the least member of a set. */
#ifndef DGI_SETS_H
#define DGI_SETS_H

#include <stdint.h>

static inline void dgi_sets_reset(int64_t count, int64_t *parents) {
    for (int64_t i = 0; i < count; i++)
        parents[i] = i;
}

static inline int64_t dgi_sets_find(int64_t *parents, int64_t i) {
    while (parents[i] != i) {
        parents[i] = parents[parents[i]];
        i = parents[i];
    }
    return i;
}

static inline void dgi_sets_join(int64_t *parents, int64_t i, int64_t j) {
    const int64_t a = dgi_sets_find(parents, i), b = dgi_sets_find(parents, j);
    parents[a > b ? a : b] = a > b ? b : a;
}

/* Turns the forest into a label for each member, from 0, and returns the number of sets. */
static inline int64_t dgi_sets_label(int64_t count, int64_t *parents) {
    int64_t sets = 0;
    for (int64_t i = 0; i < count; i++)
        parents[i] = parents[i] == i ? sets++ : parents[parents[i]];
    return sets;
}

#endif
