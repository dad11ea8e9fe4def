/* Time-harmonic problems. A system holds what does not depend on the frequency, and the factors of
 * one frequency. Iterative refinement and the test for resonance are common to all systems. */
#ifndef DGI_HARMONIC_H
#define DGI_HARMONIC_H

#include "form/solvers/elastic_system.h"
#include "space/sample.h"

/* The relative errors from round-off at which a solve warns, and fails. */
#define DGI_DOUBTFUL 1e-6
#define DGI_USELESS 1e-2

typedef struct dgi_harmonic dgi_harmonic;

typedef struct dgi_harmonic_methods {
    /* Takes the form's loads again, after a change of its sources. */
    dge_status (*take_loads)(dgi_harmonic *self);

    /* Factorises for self->omega. DGE_ERROR_NUMERIC if the matrix is singular. */
    dge_status (*factorise)(dgi_harmonic *self);

    /* Solves for the residual of a state, and adds the correction. The first state is zero. */
    dge_status (*refine)(dgi_harmonic *self, bool first, double *state);

    /* Replaces a displacement by the response to the force omega^2 M displacement. */
    dge_status (*respond)(dgi_harmonic *self, double *displacement);

    /* One part of the displacement or, in a mixed space, of what derives from its gradient. */
    dge_status (*read)(const dgi_harmonic *self, const double *state, dge_part part,
                       dge_field *field);
} dgi_harmonic_methods;

struct dgi_harmonic {
    dgi_handle handle;
    const dgi_harmonic_methods *methods;
    dge_form *form;
    bool is_complex;
    int64_t system_size;
    int64_t state_size, displacement_size; /* in doubles; a state begins with the displacement */
    int64_t shot_count;                    /* the form's, when the loads were taken */
    double omega;
    bool factorised;
};

struct dge_solver {
    dgi_handle handle;
    dge_form *form;
    dgi_linear linear; /* of a static solve, and its system */
    dgi_elastic_system *elastic;

    dgi_harmonic *harmonic;
    double omega, *state; /* the latest harmonic solution; NULL before the first */
    int64_t shot_count;   /* the form's, when that was found */

    int mode_count;
    double *shapes; /* of the latest natural modes */
};

/* K + i omega C - omega^2 M, of a modal or a spectral space. */
dge_status dgi_harmonic_create(dge_form *form, dgi_harmonic **system);

dge_status dgi_mixed_create(dge_form *form, dgi_harmonic **system);

/* Fails unless the problem at omega = 0 has one solution. */
dge_status dgi_check_static(const dge_form *form);

dge_status dgi_check_solved(const dge_solver *solver);

#endif
