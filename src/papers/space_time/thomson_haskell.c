/* The propagator-matrix solution for S waves at normal incidence, summed over frequency. */
#include <complex.h>

#include "papers/space_time/space_time.h"

/* The sum repeats after this many periods of the wavelet, by when the strata must have rung out.
 * It stops at a multiple of the peak frequency, where the wavelet holds 1e-9 of its peak. */
enum { PERIODS = 400, TOP_MULTIPLE = 5 };

/* Carries a unit motion of the surface down to the base, where traction = Z (2 incident - u)'. */
static double complex transfer(int count, const stratum *strata, double omega) {
    double complex u = 1, traction = 0;
    for (const stratum *layer = strata; layer < strata + count; layer++) {
        const double complex rate = I * omega + layer->soil.zeta;
        const double complex phase = rate * layer->thickness / layer->soil.vs;
        const double complex stiffness = layer->soil.rho * layer->soil.vs * rate;
        const double complex below = u * ccosh(phase) + traction * csinh(phase) / stiffness;
        traction = u * stiffness * csinh(phase) + traction * ccosh(phase);
        u = below;
    }
    const soil *const base = &strata[count - 1].soil;
    const double complex dashpot = I * omega * base->rho * base->vs;
    return 2 * dashpot / (traction + dashpot * u);
}

void thomson_haskell(int stratum_count, const stratum *strata, wavelet incident, int64_t count,
                     const double *times, double *displacements) {
    for (int64_t i = 0; i < count; i++)
        displacements[i] = 0;
    for (int k = 1; k <= TOP_MULTIPLE * PERIODS; k++) {
        const double ratio = (double)k / PERIODS, omega = 2 * M_PI * incident.frequency * ratio;
        const double spectrum = M_2_SQRTPI * ratio * ratio * exp(-ratio * ratio);
        const double complex wave = 2 * spectrum / PERIODS * transfer(stratum_count, strata, omega);
        for (int64_t i = 0; i < count; i++)
            displacements[i] += creal(wave * cexp(I * omega * (times[i] - incident.delay)));
    }
}
