/* What one core of this machine can do at best: fused multiply-adds, and streaming from memory. */
#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "bench.h"

enum { CHAINS = 12, ROUNDS = 10000000, TRIES = 5, AHEAD = 256 };

/* Enough independent chains to fill the pipes. Returns the operations done. */
#define DEFINE_BURN(name, attributes, type, multiply_add)                                          \
    attributes static double name(volatile double *sink) {                                         \
        const type zero = {0}, factor = zero + *sink;                                              \
        type chains[CHAINS];                                                                       \
        for (int k = 0; k < CHAINS; k++)                                                           \
            chains[k] = zero + (double)k;                                                          \
        for (int round = 0; round < ROUNDS; round++) {                                             \
            _Pragma("GCC unroll 12") for (int k = 0; k < CHAINS; k++) chains[k] =                  \
                multiply_add(chains[k], factor, factor);                                           \
        }                                                                                          \
        for (int k = 1; k < CHAINS; k++)                                                           \
            chains[0] += chains[k];                                                                \
        *sink = chains[0][0] / (2 * CHAINS);                                                       \
        return 2.0 * ROUNDS * CHAINS * sizeof(type) / sizeof(double);                              \
    }

typedef double pair __attribute__((vector_size(16)));
#define MULTIPLY_ADD(a, b, c) ((a) * (b) + (c))
DEFINE_BURN(burn_baseline, , pair, MULTIPLY_ADD)

#if defined(__x86_64__)
#include <immintrin.h>
DEFINE_BURN(burn_avx2, __attribute__((target("avx2,fma"))), __m256d, _mm256_fmadd_pd)
DEFINE_BURN(burn_avx512, __attribute__((target("avx512f"))), __m512d, _mm512_fmadd_pd)
#endif

static double burn(volatile double *sink) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f"))
        return burn_avx512(sink);
    if (__builtin_cpu_supports("fma"))
        return burn_avx2(sink);
#endif
    return burn_baseline(sink);
}

/* Like a step, it reads two vectors and writes both back. */
static double measure_bandwidth(void) {
    const size_t count = (size_t)1 << 24U;
    pair *const u = aligned_alloc(4096, 2 * count * sizeof *u), *const v = u + count;
#ifdef MADV_HUGEPAGE
    (void)madvise(u, 2 * count * sizeof *u, MADV_HUGEPAGE);
#endif
    double best = 0;
    for (size_t i = 0; i < 2 * count && u != NULL; i++)
        u[i] = (pair){1, 2};
    for (int attempt = 0; attempt < TRIES && u != NULL; attempt++) {
        const double start = now();
        for (size_t line = 0; line < count; line += 4) {
            __builtin_prefetch(u + (line + AHEAD) % count);
            __builtin_prefetch(v + (line + AHEAD) % count);
#pragma GCC unroll 4
            for (size_t i = line; i < line + 4; i++) {
                const pair momentum = v[i] - 0.5 * u[i];
                u[i] += 0.5 * momentum;
                v[i] = momentum;
            }
        }
        __asm__ volatile("" : : "r"(u) : "memory");
        best = fmax(best, 4.0 * (double)(count * sizeof *u) / (now() - start));
    }
    free(u);
    return best;
}

limits measure_limits(void) {
    limits result = {.bytes = measure_bandwidth()};
    for (int attempt = 0; attempt < TRIES; attempt++) {
        volatile double sink = 0.5;
        const double start = now(), operations = burn(&sink);
        result.operations = fmax(result.operations, operations / (now() - start));
    }
    return result;
}
