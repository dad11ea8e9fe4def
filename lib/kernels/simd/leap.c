/* Leap-frog's update of a run of nodes. */
#include <math.h>

#include "kernels/leap.h"
#include "kernels/simd/spread.h"

SPECIALISED bool update_nodes(int dimension, bool damped, const dgi_sweep *sweep, int64_t node,
                              int64_t end) {
    const real *const *const factors = sweep->update->factors;
    const real *const gain = factors[DGI_GAIN], *const keep = factors[DGI_KEEP];
    const real *const reaction = factors[DGI_REACTION];
    real *const values = ((const dgi_leap *)sweep->update)->u, *const sums = sweep->sum;
    vec totals = {0};
    for (; node + LANES <= end; node += LANES) {
        UNROLL
        for (int part = 0; part < dimension; part++) {
            const int64_t i = node * dimension + (int64_t)part * LANES;
            vec u = load(values + i), sum = load(sums + i);
            if (damped) {
                sum -= spread(dimension, part, load(reaction + node)) * u;
                store(sums + i, spread(dimension, part, load(keep + node)) * sum);
            }
            u += spread(dimension, part, load(gain + node)) * sum;
            store(values + i, u);
            totals += u;
        }
    }
    real total = 0;
    for (; node < end; node++)
        for (int64_t i = node * dimension; i < (node + 1) * dimension; i++) {
            const real sum = damped ? sums[i] - reaction[node] * values[i] : sums[i];
            sums[i] = damped ? keep[node] * sum : sum;
            values[i] += gain[node] * sum;
            total += values[i];
        }
    for (int lane = 0; lane < LANES; lane++)
        total += totals[lane];
    return isfinite(total);
}

/* The next batch relaxes the unknowns that follow, so they are fetched this many ahead. */
enum { AHEAD = 64 * DGI_WIDTH };

/* A slow mechanism keeps nearly all of its state, and a float would blur the little that it loses.
 * So single precision finds the change of the state, and adds that. */
enum { BY_CHANGE = sizeof(real) < sizeof(double) };

SPECIALISED void relax(int count, const dgi_relaxing *restrict memory, const real *u, int64_t i,
                       int64_t end) {
    real *const state = memory->state;
    const int64_t size = memory->size;
    real keep[DGI_MAX_MECHANISMS][DGI_MAX_MECHANISMS], gain[DGI_MAX_MECHANISMS];
    for (int k = 0; k < count; k++) {
        gain[k] = (real)memory->gain[k];
        for (int m = 0; m < count; m++)
            keep[k][m] = (real)(BY_CHANGE && m == k ? memory->keep[k][m] - 1 : memory->keep[k][m]);
    }
    for (; i + LANES <= end; i += LANES) {
        vec old[DGI_MAX_MECHANISMS] = {{0}};
        const vec driver = load(u + i);
        UNROLL
        for (int k = 0; k < count; k++) {
            old[k] = load(state + k * size + i);
            __builtin_prefetch(state + k * size + i + AHEAD, 1, 2);
        }
        UNROLL
        for (int k = 0; k < count; k++) {
            vec next = gain[k] * driver;
            UNROLL
            for (int m = 0; m < count; m++)
                next += keep[k][m] * old[m];
            store(state + k * size + i, BY_CHANGE ? old[k] + next : next);
        }
    }
    for (; i < end; i++) {
        real old[DGI_MAX_MECHANISMS];
        for (int k = 0; k < count; k++)
            old[k] = state[k * size + i];
        for (int k = 0; k < count; k++) {
            real next = gain[k] * u[i];
            for (int m = 0; m < count; m++)
                next += keep[k][m] * old[m];
            state[k * size + i] = BY_CHANGE ? old[k] + next : next;
        }
    }
}

/* The usual numbers of mechanisms stay in registers. */
static void relax_unknowns(const dgi_relaxing *memory, const real *u, int64_t first, int64_t end) {
    if (memory->count == 3)
        relax(3, memory, u, first, end);
    else if (memory->count == 4)
        relax(4, memory, u, first, end);
    else if (memory->count == 5)
        relax(5, memory, u, first, end);
    else
        relax(memory->count, memory, u, first, end);
}

static void relax_nodes(const dgi_leap *self, int dimension, int64_t node, int64_t end) {
    const bool *const needed = self->memory->needed;
    while (node < end) {
        int64_t run = node / DGI_NODE_RUN;
        const bool wanted = needed[run];
        while (run * DGI_NODE_RUN < end && needed[run] == wanted)
            run++;
        const int64_t stop = dgi_min(end, run * DGI_NODE_RUN);
        if (wanted)
            relax_unknowns(self->memory, self->u, node * dimension, stop * dimension);
        node = stop;
    }
}

bool SIMD(dgi_leap_nodes)(const dgi_sweep *sweep, int dimension, int64_t first, int64_t end) {
    const dgi_leap *const self = (const dgi_leap *)sweep->update;
    if (self->memory != NULL)
        relax_nodes(self, dimension, first, end);
    if (sweep->update->factors[DGI_GAIN] == NULL) /* an adjoint moves its nodes by itself */
        return true;
    if (sweep->update->factors[DGI_KEEP] == NULL)
        return dimension == 2 ? update_nodes(2, false, sweep, first, end)
                              : update_nodes(3, false, sweep, first, end);
    return dimension == 2 ? update_nodes(2, true, sweep, first, end)
                          : update_nodes(3, true, sweep, first, end);
}
