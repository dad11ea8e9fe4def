/* Multiplications and additions are not fused here, so all instruction sets give the same bits. */
#include "kernels/passes.h"

#include "kernels/simd/spread.h"

enum { AHEAD = 64 }; /* in nodes, for fetching those that lie far apart */

/* Defines a pass from a function that takes the dimension as a constant. */
#define DEFINE_PASS(name, type)                                                                    \
    void SIMD(dgi_##name)(const void *data, int64_t first, int64_t end) {                          \
        const type job = *(const type *)data;                                                      \
        if (job.dimension == 2)                                                                    \
            name(2, &job, first, end);                                                             \
        else                                                                                       \
            name(3, &job, first, end);                                                             \
    }

SPECIALISED void note_velocity(int d, const dgi_velocity_pass *job, int64_t node, int64_t end) {
    for (; node + LANES <= end; node += LANES) {
        UNROLL
        for (int part = 0; part < d; part++) {
            const int64_t i = node * d + (int64_t)part * LANES;
            const vec velocity =
                spread(d, part, load(job->mobility + node)) * load(job->momentum + i);
            store(job->change + i, job->after ? velocity - load(job->change + i) : velocity);
        }
    }
    for (int64_t i = node * d; i < end * d; i++)
        job->change[i] =
            job->mobility[i / d] * job->momentum[i] - (job->after ? job->change[i] : 0);
}
DEFINE_PASS(note_velocity, dgi_velocity_pass)

SPECIALISED void find_velocity(int d, const dgi_gain_pass *job, int64_t node, int64_t end) {
    for (; node < end; node++) {
        const real mobility = job->gain[node] / (real)job->step;
        UNROLL
        for (int c = 0; c < d; c++)
            job->momentum[node * d + c] *= mobility;
    }
}
DEFINE_PASS(find_velocity, dgi_gain_pass)

SPECIALISED void add_impulse(int d, const dgi_impulse_pass *job, int64_t node, int64_t end) {
    vec totals = {0};
    for (; node + LANES <= end; node += LANES) {
        const vec keep = job->keep != NULL ? load(job->keep + node) : splat(1);
        UNROLL
        for (int part = 0; part < d; part++) {
            const int64_t i = node * d + (int64_t)part * LANES;
            const vec impulse = load(job->impulse + i);
            const vec u = load(job->u + i) + spread(d, part, load(job->gain + node)) * impulse;
            store(job->u + i, u);
            store(job->momentum + i, load(job->momentum + i) + spread(d, part, keep) * impulse);
            totals += u;
        }
    }
    real total = 0;
    for (int64_t i = node * d; i < end * d; i++) {
        total += job->u[i] += job->gain[i / d] * job->impulse[i];
        job->momentum[i] += (job->keep != NULL ? job->keep[i / d] : 1) * job->impulse[i];
    }
    for (int lane = 0; lane < LANES; lane++)
        total += totals[lane];
    if (!isfinite(total)) {
#pragma omp atomic write
        *job->finite = false;
    }
}
DEFINE_PASS(add_impulse, dgi_impulse_pass)

void SIMD(dgi_decay_state)(const void *data, int64_t first, int64_t end) {
    const dgi_decay_pass job = *(const dgi_decay_pass *)data;
    const real decay = (real)job.decay;
#pragma omp simd
    for (int64_t i = first; i < end; i++) {
        job.copy[i] = job.u[i] *= decay;
        job.momentum[i] = decay * job.momentum[i] + job.impulse[i];
        job.impulse[i] = 0;
    }
}

void SIMD(dgi_scale_numbers)(const void *data, int64_t first, int64_t end) {
    const dgi_scaling_pass job = *(const dgi_scaling_pass *)data;
#pragma omp simd
    for (int64_t i = first; i < end; i++)
        job.vector[i] *= job.factors[i];
}

SPECIALISED void stretch_along(int d, int axes, const dgi_layer_pass *job, int64_t k, int64_t end) {
    const real keep = (real)job->keep, gain = (real)(1 + job->keep);
    for (; k < end; k++) {
        real *const state = job->states + k * (axes + 1) * d;
        real *const before = state + (int64_t)axes * d;
        real *const u = job->u + job->nodes[k] * d, change[3];
        __builtin_prefetch(job->u + job->nodes[dgi_min(k + AHEAD, end - 1)] * d);
        UNROLL
        for (int c = 0; c < d; c++)
            change[c] = u[c] - before[c];
        dgi_divide_by_stretches(d, axes, keep, gain, job->ratios + k * axes, state, change);
        UNROLL
        for (int c = 0; c < d; c++)
            u[c] = before[c] += change[c];
    }
}

SPECIALISED void stretch_nodes(int d, const dgi_layer_pass *job, int64_t first, int64_t end) {
    if (job->axes == 1)
        stretch_along(d, 1, job, first, end);
    else if (job->axes == 2)
        stretch_along(d, 2, job, first, end);
    else
        stretch_along(d, d, job, first, end);
}
DEFINE_PASS(stretch_nodes, dgi_layer_pass)

SPECIALISED void copy_down(int d, const dgi_level_pass *job, int64_t node, int64_t end) {
    for (; node < end; node++)
        COPY(job->x + node * d, job->above + job->places[node], d);
}
DEFINE_PASS(copy_down, dgi_level_pass)

SPECIALISED void copy_up(int d, const dgi_level_pass *job, int64_t node, int64_t end) {
    for (; node < end; node++) {
        real *restrict const above = job->above + job->places[node];
        UNROLL
        for (int c = 0; c < d; c++)
            above[c] = job->x[node * d + c] + job->y[node * d + c];
    }
}
DEFINE_PASS(copy_up, dgi_level_pass)

SPECIALISED void take_momentum(int d, const dgi_level_pass *job, int64_t node, int64_t end) {
    for (; node < end; node++) {
        const real mobility = job->mobility[node];
        const real *restrict const momentum = job->above + job->places[node];
        real *restrict const x = job->x + node * d;
        real *restrict const plain = job->correction + node * d;
        __builtin_prefetch(job->above + job->places[dgi_min(node + AHEAD, end - 1)]);
        UNROLL
        for (int c = 0; c < d; c++)
            x[c] = plain[c] = mobility * momentum[c];
    }
}
DEFINE_PASS(take_momentum, dgi_level_pass)

SPECIALISED void take_correction(int d, const dgi_level_pass *job, int64_t node, int64_t end) {
    const real scale = (real)job->scale;
    for (; node < end; node++) {
        real *restrict const correction = job->correction + node * d;
        real *restrict const u = job->above + job->places[node];
        __builtin_prefetch(job->above + job->places[dgi_min(node + AHEAD, end - 1)], 1);
        UNROLL
        for (int c = 0; c < d; c++) {
            correction[c] = job->x[node * d + c] - correction[c] + job->y[node * d + c];
            u[c] += scale * correction[c];
        }
    }
}
DEFINE_PASS(take_correction, dgi_level_pass)
