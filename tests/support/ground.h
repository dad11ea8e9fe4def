/* Soil on rock in a box, under a plane wave. The surface is at height 0, and the cells are unit
 * squares or cubes. All is kept until the test ends. */
#ifndef TESTS_GROUND_H
#define TESTS_GROUND_H

#include "support/constant_q.h"
#include "support/setup.h"

typedef enum ground_sides { DASHPOTS, LAYERS, TIED_SIDES, LAYERS_ON_DASHPOTS } ground_sides;

/* Zero gives the default. */
typedef struct ground {
    bool solid, modal, simplices, discontinuous, glued, lossy;
    ground_sides sides;
    int half_width, depth;            /* of the interior: 2 and 4 */
    int degree;                       /* 4 */
    double layer;                     /* the PML's thickness: 3 */
    bool (*is_soil)(const double *x); /* of a cell's centre; by default, the top two cells */
    dge_function map;                 /* moves the nodes */
} ground;

typedef struct site {
    int dimension;
    dge_mesh *mesh;
    dge_model *model; /* without a source */
    dge_space *space;
} site;

site make_site(ground choices);

/* The default ground's motion, per unit of the wave that has the `level`, at a height. With a Q the
 * speeds hold at SITE_FREQUENCY. */
#define SITE_FREQUENCY 0.25
double complex layer_response(bool lossy, bool p_wave, double level, double height, double omega);

/* The same in time, for a Ricker wavelet of SITE_FREQUENCY that is centred at 0. */
double layer_motion(bool lossy, bool p_wave, double level, double height, double time);

#endif
