/* The part of lanes.h that moves nodes in single precision. Four floats hold all components of a
 * node, so each group of four lanes is transposed by itself. */
#ifndef DGI_QUARTETS_H
#define DGI_QUARTETS_H

#define HAS_TRIPLES

typedef float quartet __attribute__((vector_size(16)));

/* It reads past the node, for which a vector in single precision has room. */
SPECIALISED quartet load_quartet(const float *from) {
    quartet value;
    memcpy(&value, from, sizeof value);
    return value;
}

/* Another thread may own the next node, so only this one is written. */
SPECIALISED void add_quartet(int dimension, float *to, quartet value) {
#if LANES == 16
    const __mmask8 node = dimension == 2 ? 3 : 7;
    _mm_mask_storeu_ps(to, node, _mm_maskz_loadu_ps(node, to) + value);
#else
    typedef float pair __attribute__((vector_size(8)));
    pair sum;
    memcpy(&sum, to, sizeof sum);
    sum += (pair){value[0], value[1]};
    memcpy(to, &sum, sizeof sum);
    if (dimension == 3)
        to[2] += value[2];
#endif
}

/* load_triples() fills a vector with the node of one lane in each group, and add_nodes() is its
 * transpose. Within each group, mix_lows() and mix_highs() interleave halves of two vectors, and
 * pick() takes two lanes from each. */
#if LANES == 16
SPECIALISED vec load_triples(const float *base, const uint32_t *offsets, int lane) {
    __m512 value = _mm512_castps128_ps512(load_quartet(base + offsets[lane]));
    value = _mm512_insertf32x4(value, load_quartet(base + offsets[lane + 4]), 1);
    value = _mm512_insertf32x4(value, load_quartet(base + offsets[lane + 8]), 2);
    return _mm512_insertf32x4(value, load_quartet(base + offsets[lane + 12]), 3);
}

SPECIALISED void add_nodes(int dimension, float *base, const uint32_t *offsets, vec value) {
    add_quartet(dimension, base + offsets[0], _mm512_castps512_ps128(value));
    add_quartet(dimension, base + offsets[4], _mm512_extractf32x4_ps(value, 1));
    add_quartet(dimension, base + offsets[8], _mm512_extractf32x4_ps(value, 2));
    add_quartet(dimension, base + offsets[12], _mm512_extractf32x4_ps(value, 3));
}
#define mix_lows _mm512_unpacklo_ps
#define mix_highs _mm512_unpackhi_ps
#define pick(a, b, i, j, k, l) _mm512_shuffle_ps(a, b, _MM_SHUFFLE(l, k, j, i))
#elif LANES == 8
SPECIALISED vec load_triples(const float *base, const uint32_t *offsets, int lane) {
    return _mm256_set_m128(load_quartet(base + offsets[lane + 4]),
                           load_quartet(base + offsets[lane]));
}

SPECIALISED void add_nodes(int dimension, float *base, const uint32_t *offsets, vec value) {
    add_quartet(dimension, base + offsets[0], _mm256_castps256_ps128(value));
    add_quartet(dimension, base + offsets[4], _mm256_extractf128_ps(value, 1));
}
#define mix_lows _mm256_unpacklo_ps
#define mix_highs _mm256_unpackhi_ps
#define pick(a, b, i, j, k, l) _mm256_shuffle_ps(a, b, _MM_SHUFFLE(l, k, j, i))
#else
SPECIALISED vec load_triples(const float *base, const uint32_t *offsets, int lane) {
    return load_quartet(base + offsets[lane]);
}

SPECIALISED void add_nodes(int dimension, float *base, const uint32_t *offsets, vec value) {
    add_quartet(dimension, base + offsets[0], value);
}

SPECIALISED vec mix_lows(vec a, vec b) {
    return (vec){a[0], b[0], a[1], b[1]};
}

SPECIALISED vec mix_highs(vec a, vec b) {
    return (vec){a[2], b[2], a[3], b[3]};
}

SPECIALISED vec pick(vec a, vec b, int i, int j, int k, int l) {
    return (vec){a[i], a[j], b[k], b[l]};
}
#endif

SPECIALISED void add_triples(float *base, const uint32_t *offsets, int lane, vec value) {
    add_nodes(3, base, offsets + lane, value);
}

/* Between the components and the four vectors of load_triples(). */
SPECIALISED void triples_to_components(const vec *triples, vec *components) {
    const vec a = triples[0], b = triples[1], c = triples[2], d = triples[3];
    components[0] = pick(mix_lows(a, b), mix_lows(c, d), 0, 1, 0, 1);
    components[1] = pick(mix_lows(a, b), mix_lows(c, d), 2, 3, 2, 3);
    components[2] = pick(mix_highs(a, b), mix_highs(c, d), 0, 1, 0, 1);
}

SPECIALISED vec triples_of_components(const vec *components, int lane) {
    const vec x = components[0], y = components[1], z = components[2];
    return lane == 0   ? pick(mix_lows(x, y), z, 0, 1, 0, 0)
           : lane == 1 ? pick(mix_lows(x, y), z, 2, 3, 1, 1)
           : lane == 2 ? pick(mix_highs(x, y), z, 0, 1, 2, 2)
                       : pick(mix_highs(x, y), z, 2, 3, 3, 3);
}

/* One node for each lane. */
SPECIALISED void gather_node(int dimension, const float *base, const uint32_t *offsets,
                             vec *components) {
    vec triples[4], all[3];
    UNROLL
    for (int lane = 0; lane < 4; lane++)
        triples[lane] = load_triples(base, offsets, lane);
    triples_to_components(triples, all);
    UNROLL
    for (int c = 0; c < dimension; c++)
        components[c] = all[c];
}

/* Lanes are added one after another, so they may share a node. */
SPECIALISED void scatter_node(int dimension, float *base, const uint32_t *offsets,
                              const vec *components) {
    const vec all[3] = {components[0], components[1], components[dimension - 1]};
    UNROLL
    for (int lane = 0; lane < 4; lane++)
        add_nodes(dimension, base, offsets + lane, triples_of_components(all, lane));
}

#endif
