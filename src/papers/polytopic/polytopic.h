/* The experiments on polygons and polyhedra, and what they share. */
#ifndef DRIVER_POLYTOPIC_H
#define DRIVER_POLYTOPIC_H

#include "papers/sheet.h"
#include "papers/trial.h"

dge_status polytopic_h_convergence(study *self);
dge_status polytopic_p_convergence(study *self);
dge_status polytopic_polyhedra(study *self);
dge_status polytopic_stable_step(study *self);
dge_status polytopic_dispersion_sampling(study *self);
dge_status polytopic_dispersion_degree(study *self);
dge_status polytopic_dispersion_angle(study *self);
dge_status polytopic_anisotropic(study *self);
dge_status polytopic_penalty_gain(study *self);

typedef enum grid { GRID_REGULAR, GRID_DISTORTED, GRID_COUNT } grid;

extern const char *const grid_names[GRID_COUNT];

/* A held Voronoi mesh of the unit square or cube. Only a square can be distorted. */
dge_status create_grid(study *owner, int dimension, grid kind, int cells, dge_mesh **mesh);

typedef struct benchmark {
    double unknowns, l2, energy;
    double projection; /* in 3D, the error in energy of the L2 projection of the solution */
} benchmark;

/* The errors at the final time of the problem of section 6.1, or of its like in 3D. */
dge_status run_benchmark(study *owner, dge_mesh *mesh, const method *how, double step, double end,
                         benchmark *result);

dge_status find_benchmark_step(study *owner, dge_mesh *mesh, const method *how, double *step);

/* A sheet for rows of a grid, the degree, the cells, h, and the errors in energy and L2. */
dge_status open_convergence(study *owner, double end, sheet *errors);

/* The 2D tilings, by dge_tiling. */
enum { TILING_COUNT = DGE_TILING_HEXAGONS + 1 };

extern const char *const tiling_names[TILING_COUNT];

/* The paper's penalty. */
#define PAPERS_PENALTY .rule = DGE_PENALTY_POLYTOPIC, .penalty = 10

typedef struct tiling_analysis {
    dge_dispersion *dispersion;
    double stable_step;
} tiling_analysis;

/* A held analysis of a tiling of size 1, with c_P = 1 and c_S = 1/2, so that the stable step is the
 * paper's q_cfl. Of the method it takes the degree and the penalty. */
dge_status analyse_tiling(study *owner, dge_tiling tiling, const method *how,
                          tiling_analysis *result);

/* The errors of P and S at delta = h / wavelength, with a step of q_rel times the stable one. */
dge_status measure_phase_errors(const tiling_analysis *self, double delta, double degrees,
                                double q_rel, double errors[2]);

/* Plots e_P and e_S for each tiling. */
dge_status plot_by_tiling(const sheet *errors, const char *x, chart_axes axes);

#endif
