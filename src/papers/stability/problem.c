/* The problem of section 7. */
#include "papers/stability/stability.h"

const char *const flux_names[DGE_FLUX_ALT + 1] = {"SIP", "NIP", "IIP", "LDG", "FDG", "ALT"};

/* The square takes the first two components and factors. */
#define SOLUTION(d)                                                                                \
    {                                                                                              \
        .dimension = (d), .rho = 1, .lambda = 1, .mu = 1, .omega = 3 * M_PI, .factors = {          \
            {SINE_SQUARED(-1), SINE(1, 2), SINE(1, 2)},                                            \
            {SINE(1, 2), SINE_SQUARED(1), SINE(1, 2)},                                             \
            {SINE(1, 2), SINE(1, 2), SINE_SQUARED(1)}                                              \
        }                                                                                          \
    }

static manufactured in_square = SOLUTION(2), in_cube = SOLUTION(3);

dge_status create_cartesian_trial(study *owner, int dimension, int divisions, const method *how,
                                  trial *run) {
    dge_mesh *mesh;
    TRY(create_unit_box(owner, dimension, divisions, DGE_BOX_TENSOR, &mesh));
    return trial_create(owner, dimension == 2 ? &in_square : &in_cube, mesh, how, run);
}

dge_status find_largest_errors(trial *run, double step, double duration, int samples,
                               largest_errors *result) {
    TRY(trial_start(run, DGE_SCHEME_LEAPFROG, step, run->start + duration));
    *result = (largest_errors){0};
    for (int sample = 1; sample <= samples; sample++) {
        largest_errors now;
        TRY(trial_advance(run, run->start + duration * sample / samples));
        TRY(trial_measure(run, &now.l2, &now.energy));
        *result = (largest_errors){fmax(result->l2, now.l2), fmax(result->energy, now.energy)};
    }
    return DGE_OK;
}

dge_status measure_energies(trial *run, double time, double *norm, double *energy) {
    TRY(trial_advance(run, time));
    TRY(dge_form_measure_error(run->form, run->displacement, run->velocity, NULL, NULL, NULL, NULL,
                               time, norm));
    return dge_integrator_measure_energy(run->integrator, energy);
}
