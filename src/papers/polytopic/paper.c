#include "papers/polytopic/polytopic.h"

static const experiment experiments[] = {
    {"h-convergence", "errors against h on regular and distorted polygons (figures 9, 10)",
     polytopic_h_convergence},
};

const paper polytopic_paper = {"polytopic", "high-order DG on polygons and polyhedra", experiments,
                               LENGTH(experiments)};
