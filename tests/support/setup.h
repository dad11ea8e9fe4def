/* Short ways to make handles, each kept until the test ends. */
#ifndef TESTS_SETUP_H
#define TESTS_SETUP_H

#include <stdbool.h>

#include "support/check.h"

dge_space *make_space(dge_mesh *mesh, dge_family family, int degree);
dge_field *make_field(dge_space *space, dge_quantity quantity);
dge_form *make_form(dge_space *space, dge_model *model);
dge_probe *make_probe(dge_space *space, int64_t count, const double *points);
dge_signal *make_ricker(double frequency, double delay);
dge_integrator *make_integrator(dge_form *form, dge_scheme scheme, double step);
dge_recorder *make_recorder(dge_integrator *integrator, dge_probe *probe, dge_quantity quantity,
                            double interval);
dge_matrix *export_term(dge_form *form, dge_term term);
dge_field *solve_static(dge_form *form, dge_space *space);
int64_t count_unknowns(dge_space *space);

/* One isotropic material, and a free boundary. */
dge_model *uniform_model(dge_mesh *mesh, double rho, double lambda, double mu, double zeta);

dge_material *lossy_material(double rho, double vp, double vs, double qp, double qs);

/* A material of its own in each cell, with stiffnesses that differ by up to `contrast`. */
dge_model *random_model(dge_mesh *mesh, bool isotropic, double contrast, double zeta,
                        uint64_t seed);

/* A symmetric positive definite Voigt matrix without a zero. */
void random_stiffness(int dimension, double scale, uint64_t *seed, double *stiffness);

/* Uniform in [-1, 1]. */
double *random_vector(int64_t size, uint64_t seed);
dge_field *random_field(dge_space *space, dge_quantity quantity, uint64_t seed);

double *multiply(const dge_matrix *matrix, const double *vector);
double dot(int64_t size, const double *a, const double *b);

/* The largest difference, over the largest magnitude of `wanted`. */
double misfit(int64_t size, const double *got, const double *wanted);

/* The displacement after ten steps of leap-frog from a random one. */
const double *run_on_threads(dge_space *space, dge_model *model, int threads);

#endif
