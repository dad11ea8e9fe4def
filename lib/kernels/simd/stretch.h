/* The law of kernels/stretched.h in each lane. With more FIELDS than one it is viscoelastic. */
#ifndef DGI_STRETCH_H
#define DGI_STRETCH_H

#include "kernels/simd/fluxes.h"
#include "kernels/stretched.h"

/* These two follow dgi_stretch_step. */
SPECIALISED vec divide(const dgi_stretch_step *step, vec h, vec inverse, real *state, vec x) {
    const vec old = load(state), y = (x - h * old) * inverse;
    if (step->advances)
        store(state, (real)step->keep * old + (real)(1 + step->keep) * y);
    return y;
}

SPECIALISED vec multiply(const dgi_stretch_step *step, vec h, real *state, vec x) {
    const vec old = load(state);
    if (step->advances)
        store(state, (real)step->keep * old + (real)(1 + step->keep) * x);
    return x + h * (old + x);
}

/* As apply_stress(). */
SPECIALISED void apply_stretched_stress(int d, bool isotropic, vec factor, point_data *point) {
    enum { FAR = 192, NEAR = 30 }; /* how many numbers ahead the state is fetched, to each cache */
    const dgi_plane *const plane = point->plane;
    const dgi_spectral_batch *const batch = plane->batch;
    const dgi_stretch_step step = *plane->sweep->stretch;
    const unsigned axes = batch->axes;
    const int64_t size = dgi_stretch_state_size(d, FIELDS);
    const int64_t first = place_of(point) * ((axes & 1U) + (axes >> 1U & 1U) + (axes >> 2U));
    const dgi_lanes *dampings = batch->of_state + first;
    real *next = step.state + batch->first_state + first * size * DGI_WIDTH + plane->first_lane,
         *states[3];
    vec(*const tensor)[3] = point->gradients[0], h[3];
    UNROLL
    for (int axis = 0; axis < d; axis++) {
        states[axis] = next;
        h[axis] = splat(0);
        if ((axes >> (unsigned)axis & 1U) == 0)
            continue;
        h[axis] = (real)step.lag * lanes_of(plane, dampings++, 0);
        const vec inverse = 1 / (1 + h[axis]);
        UNROLL
        for (int64_t k = 0; k < size; k++) {
            __builtin_prefetch(next + (FAR + k) * DGI_WIDTH, 1, 2);
            __builtin_prefetch(next + (NEAR + k) * DGI_WIDTH);
        }
        UNROLL
        for (int64_t i = 0; i < d; i++)
            tensor[i][axis] =
                divide(&step, h[axis], inverse, next + i * DGI_WIDTH, tensor[i][axis]);
        if (FIELDS > 1) {
            vec *const dilation = &point->gradients[FIELDS > 1][axis][axis];
            *dilation = divide(&step, h[axis], inverse, next + (size - 1) * DGI_WIDTH, *dilation);
        }
        next += size * DGI_WIDTH;
    }
    apply_stress(d, isotropic, splat(1), point);
    UNROLL
    for (int axis = 0; axis < d; axis++) {
        if ((axes >> (unsigned)axis & 1U) == 0)
            continue;
        UNROLL
        for (int64_t k = d; k < (int64_t)d * d; k++) {
            vec *const traction = &tensor[k % d][(axis + k / d) % d];
            *traction = multiply(&step, h[axis], states[axis] + k * DGI_WIDTH, *traction);
        }
    }
    UNROLL
    for (int k = 0; k < d * d; k++)
        tensor[k / d][k % d] *= factor;
}

#endif
