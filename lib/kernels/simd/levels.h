/* Vectors whose lanes are consecutive levels in time, as in kernels/correlation.h. */
#ifndef DGI_LEVEL_LANES_H
#define DGI_LEVEL_LANES_H

#include "kernels/correlation.h"
#include "kernels/simd/lanes.h"

/* Adds the totals of two vectors to two numbers. */
SPECIALISED void add_totals(vec a, vec b, double *sums) {
    const vec mixed = evens(a, b) + odds(a, b);
#if LANES == 8
    const __m256d half = _mm512_castpd512_pd256(mixed) + _mm512_extractf64x4_pd(mixed, 1);
#elif LANES == 4
    const __m256d half = mixed;
#endif
#if LANES > 2
    add_pair(sums, _mm256_castpd256_pd128(half) + _mm256_extractf128_pd(half, 1));
#else
    add_pair(sums, mixed);
#endif
}

SPECIALISED double total(vec value) {
#if LANES == 8
    return _mm512_reduce_add_pd(value);
#else
    double sum = value[0];
    UNROLL
    for (int lane = 1; lane < LANES; lane++)
        sum += value[lane];
    return sum;
#endif
}

/* Moves the levels on by `count` lanes, with zeros coming in. */
SPECIALISED vec delay(vec value, int count) {
#if LANES == 8
    return _mm512_maskz_permutexvar_pd((__mmask8)(0xFFU << (unsigned)count),
                                       _mm512_set_epi64(7, 6, 5, 4, 3, 2, 1, 0) - count, value);
#else
    vec result = {0};
    UNROLL
    for (int lane = count; lane < LANES; lane++)
        result[lane] = value[lane - count];
    return result;
#endif
}

/* The state before each level, if it follows  state = keep state + input. */
SPECIALISED vec recur(double keep, vec input, double *state) {
    vec states = delay(input, 1) + (vec){*state};
    double power = keep;
    UNROLL
    for (int count = 1; count < LANES; count *= 2, power *= power)
        states += power * delay(states, count);
    *state = (keep * states + input)[LANES - 1];
    return states;
}

/* These two follow dgi_stretch_step. */
SPECIALISED vec multiply(double keep, double h, vec x, double *state) {
    return x + h * (x + recur(keep, (1 + keep) * x, state));
}

SPECIALISED vec divide(double keep, double h, vec x, double *state) {
    const double inverse = 1 / (1 + h), gain = (1 + keep) * inverse;
    return inverse * (x - h * recur(keep - h * gain, gain * x, state));
}

/* `first` and `last` are the levels before and after those in the lanes. */
SPECIALISED vec apply_stencil(const dgi_stencil_in_time *weights, double first, vec levels,
                              double last) {
#if LANES == 8
    const __m512i lanes = _mm512_set_epi64(7, 6, 5, 4, 3, 2, 1, 0);
    const vec before = _mm512_permutex2var_pd(splat(first), lanes + 7, levels);
    const vec after = _mm512_permutex2var_pd(levels, lanes + 1, splat(last));
#else
    vec before = splat(first), after = splat(last);
    UNROLL
    for (int lane = 1; lane < LANES; lane++) {
        before[lane] = levels[lane - 1];
        after[lane - 1] = levels[lane];
    }
#endif
    return weights->before * before + weights->now * levels + weights->after * after;
}

#endif
