/* Multiplications and additions are not fused here, so a node gets the same bits in any run. */
#include "kernels/motion.h"

#include "kernels/simd/spread.h"

#if defined(__SSE2__)
#include <immintrin.h>
#endif

/* The level that is written has left the cache since its last use. This is in numbers. */
enum { AHEAD = 1024 };

SPECIALISED void move_nodes(int d, bool damped, dgi_motion_pass job, int64_t node, int64_t end) {
    for (; node + LANES <= end; node += LANES) {
        UNROLL
        for (int part = 0; part < d; part++) {
            const int64_t i = node * d + (int64_t)part * LANES;
            const vec mobility = spread(d, part, load(job.mobility + node));
            vec force = load(job.force + i);
            __builtin_prefetch(job.to + i + AHEAD, 1, 2);
            if (job.spends)
                store(job.force + i, (vec)((lane_indices)force & (mobility == 0)));
            if (damped)
                force -= spread(d, part, load(job.damping + node)) * load(job.dragged + i);
            store(job.to + i, job.decay * load(job.from + i) + job.scale * mobility * force);
        }
    }
    for (; node < end; node++) {
        UNROLL
        for (int64_t c = 0, i = node * d; c < d; c++, i++) {
            const double force = job.force[i] - (damped ? job.damping[node] * job.dragged[i] : 0);
            if (job.spends && job.mobility[node] != 0)
                job.force[i] = 0;
            job.to[i] = job.decay * job.from[i] + job.scale * job.mobility[node] * force;
        }
    }
}

void SIMD(dgi_move_nodes)(const void *data, int64_t first, int64_t end) {
    const dgi_motion_pass *const job = data;
    if (job->damping != NULL)
        move_nodes(dgi_dimension(job->dimension), true, *job, first, end);
    else if (job->dimension == 2)
        move_nodes(2, false, *job, first, end);
    else
        move_nodes(3, false, *job, first, end);
}

SPECIALISED void stream(double *aligned, vec value) {
#if LANES == 8
    _mm512_stream_pd(aligned, value);
#elif LANES == 4
    _mm256_stream_pd(aligned, value);
#elif defined(__SSE2__)
    _mm_stream_pd(aligned, value);
#else
    store(aligned, value);
#endif
}

void SIMD(dgi_stream_numbers)(const void *data, int64_t first, int64_t end) {
    const dgi_stream_pass job = *(const dgi_stream_pass *)data;
    for (; first < end && (uintptr_t)(job.to + first) % VECTOR_BYTES != 0; first++)
        job.to[first] = job.scale * job.from[first];
    for (; first + LANES <= end; first += LANES)
        stream(job.to + first, job.scale * load(job.from + first));
    for (; first < end; first++)
        job.to[first] = job.scale * job.from[first];
#if defined(__SSE2__)
    _mm_sfence();
#endif
}
