#include "papers/time_harmonic/time_harmonic.h"

static const experiment experiments[] = {
    {"afw-2", "the conforming method with k = 2 (tables 1, 2)", time_harmonic_afw_2},
    {"afw-4", "the conforming method with k = 4 (tables 3, 4)", time_harmonic_afw_4},
    {"dg-4", "the DG method with k = 4 (tables 5, 6)", time_harmonic_dg_4},
    {"dg-6", "the DG method with k = 6 (tables 7, 8)", time_harmonic_dg_6},
    {"incompressible", "the DG method with nu = 0.499 (tables 9, 10)",
     time_harmonic_incompressible},
    {"penalty-wavenumber", "errors against the penalty, by wave number (figure 1)",
     time_harmonic_penalty_by_wavenumber},
    {"penalty-degree", "errors against the penalty, by degree (figure 2)",
     time_harmonic_penalty_by_degree},
};

const paper time_harmonic_paper = {"time-harmonic", "mixed elements with weakly imposed symmetry",
                                   experiments, LENGTH(experiments)};
