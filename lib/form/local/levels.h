/* The levels of local steps, as a mass for leap-frog.
 *
 * Two steps of half the length act on a force as one whole step does on a polynomial of it (Diaz
 * and Grote, "Energy conserving explicit local time stepping for second-order wave equations").
 * With K_l the stiffness of the cells of level l and finer, and W = B^-1 below the finest,
 *
 *     W_l = W_(l+1) - W_(l+1) K_l W_(l+1) / range_l,
 *
 * and the scheme is leap-frog with the inverse mass W_1. W_l is positive if the eigenvalues of
 * W_(l+1) K_l are below range_l, and it brings them down to a quarter of that. Plain half steps
 * would fill the next range to its very end, where they are unstable at some step lengths. So the
 * ranges are a little narrower, after Grote, Michel and Sauter, "Stabilized leapfrog based local
 * time-stepping method for the wave equation".
 *
 * K is split by cells here, not by columns, which makes W symmetric. So leap-frog's energy holds,
 * and loads, a Q and a PML, which see only a heavier body, stay with level 0. */
#ifndef DGI_LEVELS_H
#define DGI_LEVELS_H

#include "form/local/cell_limits.h"
#include "form/local/level_mass.h"
#include "space/subspace.h"

/* The cells of one level and all finer ones. Level 0 has only `range`, `size` and `mass`. */
typedef struct dgi_level {
    double range;
    int64_t size;
    dgi_level_mass *mass;
    dgi_subspace cells;
    dgi_operator *stiffness;    /* NULL on a rank without such cells */
    int64_t dimension, *places; /* by node: its first unknown in the level above */
    double *x, *y;

    /* The levels are planned in double precision. A run in single precision steps with these. */
    const dge_form *form; /* of its cells */
    dgi_operator *single_stiffness;
    dgi_array single_x, single_y;
} dgi_level;

static inline dgi_array dgi_level_x(const dgi_level *level, bool single) {
    return single ? level->single_x : dgi_doubles(level->x);
}

static inline dgi_array dgi_level_y(const dgi_level *level, bool single) {
    return single ? level->single_y : dgi_doubles(level->y);
}

static inline int64_t dgi_place_of(const dgi_level *level, int64_t unknown) {
    return level->places[unknown / level->dimension] + unknown % level->dimension;
}

typedef struct dgi_levels {
    dgi_handle handle;
    dge_form *form;
    double step;
    int count;
    int *of_cell; /* of the whole mesh */
    dgi_level at[DGI_MAX_LEVELS];
} dgi_levels;

/* The form has its operator, and must outlive the levels. */
dge_status dgi_levels_create(dge_form *form, double step, const int *of_cell, dgi_levels **levels);

/* Adds what the form's runs need, if they are in single precision. */
dge_status dgi_levels_prepare_run(dgi_levels *self);

/* From a level's x, leaves W_l B x as its x + y. Fixed unknowns of x move the rest, and stay. */
dge_status dgi_filter_level(const dgi_levels *self, int level, bool single);

/* Replaces a vector of a level by W_(l+1) B times it. */
dge_status dgi_filter_below(const dgi_levels *self, int level, dgi_array vector);

/* product = scale (K_l + 2/dt C) vector, for a level above 0. It overwrites the vector's ghosts. */
dge_status dgi_multiply_level(const dgi_levels *self, int level, double scale, dgi_array vector,
                              dgi_array product);

#endif
