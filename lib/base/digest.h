/* A hash that forgives round-off, so that a case built by another compiler or libm is still the
 * same case. Integers are hashed exactly; reals add up with random weights, in fixed point.
 * Checkpoints store it, so it must never change: docs/formats.md defines it. */
#ifndef DGI_DIGEST_H
#define DGI_DIGEST_H

#include <math.h>
#include <stdbool.h>

#include "base/hash.h"

typedef struct dgi_digest {
    uint64_t hash, sum;
    int64_t term_count;
} dgi_digest;

static inline void dgi_digest_integer(dgi_digest *self, int64_t value) {
    dgi_hash_integer(&self->hash, value);
}

static inline void dgi_digest_term(dgi_digest *self, double term) {
    dgi_hash_word(&self->hash, 0);
    /* With fewer bits, changes between round numbers could cancel exactly. */
    const double weight = 1 + (double)(self->hash >> 12U) * 0x1p-52;
    const uint64_t units = (uint64_t)(int64_t)(0x1p48 * weight * term);
    self->sum += (self->hash & 1U) == 0 ? units : -units;
    self->term_count++;
}

/* Finite numbers of one kind, whose round-off is in proportion to the largest. */
static inline void dgi_digest_block(dgi_digest *self, int64_t count, const double *values) {
    double largest = 0;
    for (int64_t i = 0; i < count; i++)
        largest = fabs(values[i]) > largest ? fabs(values[i]) : largest;
    dgi_digest_integer(self, largest > 0);
    if (largest == 0)
        return;
    int exponent = 0;
    const double fraction = frexp(largest, &exponent);
    dgi_digest_term(self, exponent + 2 * fraction); /* continuous, as a logarithm is */
    for (int64_t i = 0; i < count; i++)
        dgi_digest_term(self, values[i] / largest);
}

/* For parts in any order. Each needs integers of its own before its reals, to get other weights. */
static inline void dgi_digest_add(dgi_digest *self, const dgi_digest *part) {
    self->sum += part->hash + part->sum;
    self->term_count += part->term_count;
}

static inline uint64_t dgi_digest_value(const dgi_digest *self) {
    return self->hash + self->sum;
}

/* The errors of the terms add up like a random walk. */
static inline bool dgi_digest_matches(const dgi_digest *self, uint64_t value) {
    const uint64_t slack = (uint64_t)(256 * sqrt((double)self->term_count));
    return value - dgi_digest_value(self) + slack <= 2 * slack;
}

#endif
