/* The vector type of the instruction set and the precision being compiled for, and moves in and out
 * of it. All else in this folder is the same source for each of them. */
#ifndef DGI_LANES_H
#define DGI_LANES_H

#include <stdint.h>
#include <string.h>

#include "base/precision.h"

#if defined(__AVX512F__)
#include <immintrin.h>
#define VECTOR_BYTES 64
#elif defined(__AVX__)
#include <immintrin.h>
#define VECTOR_BYTES 32
#else
#define VECTOR_BYTES 16
#endif

#if defined(DGI_SINGLE)
#define LANES (VECTOR_BYTES / 4)
#else
#define LANES (VECTOR_BYTES / 8)
#endif

#define SIMD_JOIN(name, isa) name##_##isa
#define SIMD_EXPAND(name, isa) SIMD_JOIN(name, isa)
#define SIMD(name) SIMD_EXPAND(name, DGI_SIMD_NAME)

/* Kernels are written for any size, and specialised by inlining them where it is a constant. */
#define SHARED __attribute__((noinline)) static
#if defined(DGI_SANITIZE) /* an instrumented copy for each size would take too long to compile */
#define SPECIALISED __attribute__((unused)) static
#define UNROLL
#else
#define SPECIALISED static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")
#endif

typedef dgi_real real;
typedef real vec __attribute__((vector_size(VECTOR_BYTES)));
typedef vec unaligned_vec __attribute__((aligned(sizeof(real))));

SPECIALISED vec splat(real value) {
    return value - (vec){0};
}

SPECIALISED vec load(const real *from) {
    vec value;
    memcpy(&value, from, sizeof value);
    return value;
}

/* After a memcpy() the compiler would read every pointer and count again. */
SPECIALISED void store(real *to, vec value) {
    *(unaligned_vec *)to = value;
}

#if defined(DGI_SINGLE)
#include "kernels/simd/quartets.h"
#else
typedef double pair __attribute__((vector_size(16)));
typedef pair unaligned_pair __attribute__((aligned(sizeof(double))));

SPECIALISED pair load_pair(const double *from) {
    pair value;
    memcpy(&value, from, sizeof value);
    return value;
}

SPECIALISED void add_pair(double *to, pair value) {
    *(unaligned_pair *)to += value;
}

/* load_pairs() fills a vector from every second offset, and add_pairs() is its transpose. evens()
 * and odds() interleave those lanes of two vectors. */
#if LANES == 8
SPECIALISED vec load_pairs(const double *base, const uint32_t *offsets) {
    __m512d value = _mm512_castpd128_pd512(load_pair(base + offsets[0]));
    value = _mm512_insertf64x2(value, load_pair(base + offsets[2]), 1);
    value = _mm512_insertf64x2(value, load_pair(base + offsets[4]), 2);
    return _mm512_insertf64x2(value, load_pair(base + offsets[6]), 3);
}

SPECIALISED void add_pairs(double *base, const uint32_t *offsets, vec value) {
    add_pair(base + offsets[0], _mm512_castpd512_pd128(value));
    add_pair(base + offsets[2], _mm512_extractf64x2_pd(value, 1));
    add_pair(base + offsets[4], _mm512_extractf64x2_pd(value, 2));
    add_pair(base + offsets[6], _mm512_extractf64x2_pd(value, 3));
}
#define evens _mm512_unpacklo_pd
#define odds _mm512_unpackhi_pd
#elif LANES == 4
SPECIALISED vec load_pairs(const double *base, const uint32_t *offsets) {
    return _mm256_set_m128d(load_pair(base + offsets[2]), load_pair(base + offsets[0]));
}

SPECIALISED void add_pairs(double *base, const uint32_t *offsets, vec value) {
    add_pair(base + offsets[0], _mm256_castpd256_pd128(value));
    add_pair(base + offsets[2], _mm256_extractf128_pd(value, 1));
}
#define evens _mm256_unpacklo_pd
#define odds _mm256_unpackhi_pd
#else
SPECIALISED vec load_pairs(const double *base, const uint32_t *offsets) {
    return load_pair(base + offsets[0]);
}

SPECIALISED void add_pairs(double *base, const uint32_t *offsets, vec value) {
    add_pair(base + offsets[0], value);
}

SPECIALISED vec evens(vec a, vec b) {
    return (vec){a[0], b[0]};
}

SPECIALISED vec odds(vec a, vec b) {
    return (vec){a[1], b[1]};
}
#endif

#if LANES == 8
/* Masks read the three components of a node at once. A vector holds lanes `lane` and `lane + 4`. */
#define HAS_TRIPLES
enum { TRIPLE = 7 };

SPECIALISED vec load_triples(const double *base, const uint32_t *offsets, int lane) {
    return _mm512_insertf64x4(
        _mm512_castpd256_pd512(_mm256_maskz_loadu_pd(TRIPLE, base + offsets[lane])),
        _mm256_maskz_loadu_pd(TRIPLE, base + offsets[lane + 4]), 1);
}

/* A masked store would hold up the next load of the node beside it. */
SPECIALISED void add_triple(double *to, __m256d value) {
    add_pair(to, _mm256_castpd256_pd128(value));
    to[2] += value[2];
}

SPECIALISED void add_triples(double *base, const uint32_t *offsets, int lane, vec value) {
    add_triple(base + offsets[lane], _mm512_castpd512_pd256(value));
    add_triple(base + offsets[lane + 4], _mm512_extractf64x4_pd(value, 1));
}

/* The first or the second pairs of each half of two vectors. */
SPECIALISED vec join_pairs(vec a, vec b, long long second) {
    return _mm512_permutex2var_pd(a, _mm512_set_epi64(13, 12, 5, 4, 9, 8, 1, 0) + 2 * second, b);
}

/* Between three components and the four vectors of load_triples(). */
SPECIALISED void triples_to_components(const vec *triples, vec *components) {
    const vec a = triples[0], b = triples[1], c = triples[2], d = triples[3];
    components[0] = join_pairs(evens(a, b), evens(c, d), 0);
    components[1] = join_pairs(odds(a, b), odds(c, d), 0);
    components[2] = join_pairs(evens(a, b), evens(c, d), 1);
}

SPECIALISED vec triples_of_components(const vec *components, int lane) {
    const vec x = components[0], y = components[1], z = components[2];
    return lane % 2 == 0 ? join_pairs(evens(x, y), z, lane / 2)
                         : join_pairs(odds(x, y), odds(z, z), lane / 2);
}
#endif

/* One node for each lane. Loading its components together and transposing them in registers is
 * faster than a hardware gather, and reads nothing beyond the node. */
SPECIALISED void gather_node(int dimension, const double *base, const uint32_t *offsets,
                             vec *components) {
    const vec even = load_pairs(base, offsets), odd = load_pairs(base, offsets + 1);
    components[0] = evens(even, odd);
    components[1] = odds(even, odd);
    if (dimension == 3)
        components[2] = odds(load_pairs(base + 1, offsets), load_pairs(base + 1, offsets + 1));
}

/* Lanes are added one after another, so they may share a node. */
SPECIALISED void scatter_node(int dimension, double *base, const uint32_t *offsets,
                              const vec *components) {
    add_pairs(base, offsets, evens(components[0], components[1]));
    add_pairs(base, offsets + 1, odds(components[0], components[1]));
    if (dimension == 3) {
        UNROLL
        for (int lane = 0; lane < LANES; lane++)
            base[(int64_t)offsets[lane] + 2] += components[2][lane];
    }
}
#endif

#endif
