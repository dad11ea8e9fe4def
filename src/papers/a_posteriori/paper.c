#include "papers/a_posteriori/a_posteriori.h"

static const experiment experiments[] = {
    {"stationary", "effectivity of the duality and energy indicators (Theorems 4.1, 4.2)",
     a_posteriori_stationary},
    {"semi-discrete", "effectivity of the bound (4.26) during a run", a_posteriori_semi_discrete},
    {"fully-discrete", "the bound of Theorem 6.1 and its parts, against the step and h",
     a_posteriori_fully_discrete},
    {"l-shape", "uniform against adaptive refinement at a re-entrant corner", a_posteriori_l_shape},
    {"pulse", "a mesh that follows a circular wave", a_posteriori_pulse},
};

const paper a_posteriori_paper = {"a-posteriori", "error indicators, and adaptivity that uses them",
                                  experiments, LENGTH(experiments)};
