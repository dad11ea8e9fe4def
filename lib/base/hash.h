/* A 64-bit hash that tells cases apart. Checkpoints store it, so it must never change. */
#ifndef DGI_HASH_H
#define DGI_HASH_H

#include <stdint.h>
#include <string.h>

static inline void dgi_hash_word(uint64_t *hash, uint64_t word) {
    const uint64_t mixed = ((*hash ^ word) + 1) * UINT64_C(0x9E3779B97F4A7C15);
    *hash = mixed ^ (mixed >> 32U);
}

static inline void dgi_hash_integer(uint64_t *hash, int64_t value) {
    dgi_hash_word(hash, (uint64_t)value);
}

static inline void dgi_hash_reals(uint64_t *hash, int64_t count, const double *values) {
    for (int64_t i = 0; i < count; i++) {
        uint64_t bits = 0;
        if (values[i] != 0) /* both zeros are the same number */
            memcpy(&bits, &values[i], sizeof bits);
        dgi_hash_word(hash, bits);
    }
}

static inline void dgi_hash_text(uint64_t *hash, const char *text) {
    do
        dgi_hash_word(hash, (unsigned char)*text);
    while (*text++ != '\0');
}

#endif
