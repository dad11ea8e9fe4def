/* Solving all the systems of a split at once, by one explicit run in a time of its own.
 *
 * Let w_n be leap-frog's levels, from rest, for the step h and the loads f_n. The sums W and F of
 * q^n w_n and q^n f_n satisfy
 *
 *     ((1/q - 2 + q) M / h^2 + (1/q - q) C / 2h + K) W = F.
 *
 * So each shift has its own q, with |q| < 1, and r blows make F the right side of all r systems.
 * The sums converge as fast as conjugate gradients do on equal cells. But one real product serves
 * every shift, and a step is one pass over memory with no inner product. */
#ifndef DGI_MARCH_H
#define DGI_MARCH_H

#include "linalg/krylov.h"
#include "time/split.h"

/* What the systems of one form share. Set the first three members and zero the rest. */
typedef struct dgi_march_room {
    dgi_pool *pool;
    dge_form *form;
    double zeta; /* the mean over the cells */
    bool surveyed;
    double step;     /* 0 if the form allows no march */
    double reaction; /* the largest zeta^2 */
    double *level, *momentum, *gain, *keep;
} dgi_march_room;

typedef struct dgi_march {
    int spacing; /* the steps from one blow to the next; 0 if there is no march */
    double complex exponents[DGI_MAX_BLOCKS];      /* -log q, for each shift */
    double decay;                                  /* the least of their real parts */
    double damping;                                /* the factor of C that suits the shifts best */
    double blows[DGI_MAX_BLOCKS * DGI_MAX_BLOCKS]; /* from the right sides */
} dgi_march;

/* Leaves the march empty where conjugate gradients on the diagonal would be faster. `dominance` is
 * that of dgi_find_dominance(). */
dge_status dgi_plan_march(dgi_march_room *room, const dgi_blocks *blocks, const dgi_split *split,
                          double dominance, dgi_march *march);

/* `weights` are mass^-1/2, or 0 for an unknown that is left out. The right sides have been
 * multiplied by them, and have a norm of 1 together. `solver` brings the tolerance and the limit,
 * and takes back the outcome. Where C is not 2 zeta M the split is rough, and the tolerance is
 * widened to match. */
dge_status dgi_run_march(dgi_march_room *room, const dgi_blocks *blocks, const dgi_split *split,
                         const dgi_march *march, const double *weights, const double *right_sides,
                         dgi_krylov *solver, double *x);

#endif
