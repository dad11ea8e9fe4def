/* Materials that vary within cells. All is kept until the test ends. */
#ifndef TESTS_GRADED_H
#define TESTS_GRADED_H

#include "support/setup.h"

/* A smooth material on the unit square or cube, in which every property varies in its own way. */
typedef struct grading {
    int dimension;
    bool anisotropic;
    double least_q;  /* 0 for no Q; otherwise the speeds hold at 1, and the band is 0.2 to 5 */
    double strength; /* of the variation of the moduli's logarithms; 0 stands for 0.5 */
    double edge;     /* if positive, the material is constant where x exceeds this */
} grading;

/* The density and the Voigt matrix at a point. */
double grading_at(const grading *self, const double *x, double *stiffness);

/* With a free boundary. */
dge_model *graded_model(dge_mesh *mesh, grading choices);

dge_material *function_material(int dimension, int properties, dge_function function, void *user);

/* A model with this one material, and a free boundary. */
dge_model *model_of(dge_mesh *mesh, const dge_material *material);

#endif
