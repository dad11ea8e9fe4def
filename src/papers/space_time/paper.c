#include "papers/space_time/space_time.h"

static const experiment experiments[] = {
    {"step-convergence", "errors against the slab's length (figures 4, 7)",
     space_time_step_convergence},
    {"h-convergence", "errors against h (figures 5, 8)", space_time_h_convergence},
    {"degree-convergence", "errors against N = r (figures 6, 9)", space_time_degree_convergence},
    {"tables", "errors against h and the slab together (tables 1, 2)", space_time_tables},
    {"dissipation", "the energy of free vibrations (figure 10)", space_time_dissipation},
    {"half-space", "two impulses on a half-space (figure 12)", space_time_half_space},
    {"plate", "the dynamic load plate test on two soils (figures 14, 15)", space_time_plate},
    {"basin", "a source under seven layers (figure 17)", space_time_basin},
    {"column", "eleven layers, against Thomson-Haskell and leap-frog (figure 19, table 6)",
     space_time_column},
};

const paper space_time_paper = {"space-time", "spectral elements with DG in time", experiments,
                                LENGTH(experiments)};
