#include "papers/polytopic/polytopic.h"

static const experiment experiments[] = {
    {"h-convergence", "errors against h on regular and distorted polygons (figures 9, 10)",
     polytopic_h_convergence},
    {"p-convergence", "errors against the degree on the same grids (figures 9, 10)",
     polytopic_p_convergence},
    {"polyhedra", "errors against h on Voronoi polyhedra", polytopic_polyhedra},
    {"stable-step", "the stable step on three tilings (figure 2)", polytopic_stable_step},
    {"dispersion-h", "phase errors against the sampling ratio (figures 3, 4)",
     polytopic_dispersion_sampling},
    {"dispersion-p", "phase errors against the degree (figures 5, 6)", polytopic_dispersion_degree},
    {"dispersion-angle", "phase errors against the direction (figure 7)",
     polytopic_dispersion_angle},
    {"anisotropic", "a wave across an isotropic and an anisotropic medium (figures 11, 12)",
     polytopic_anisotropic},
    {"penalty-gain", "the time step that the automatic penalty gains over the paper's",
     polytopic_penalty_gain},
};

const paper polytopic_paper = {"polytopic", "high-order DG on polygons and polyhedra", experiments,
                               LENGTH(experiments)};
