/* The largest eigenvalue of M^-1 K, which limits an explicit step. */
#ifndef DGI_SPECTRUM_H
#define DGI_SPECTRUM_H

#include "form/form.h"

/* Fills form->spectrum as well as Lanczos's method can. */
dge_status dgi_form_settle_spectrum(dge_form *form);

/* The share by which that many iterations may fall short of the largest eigenvalue. */
double dgi_lanczos_gap(const dge_form *form, int iterations);

/* The most that a PML's viscosity damps, and leap-frog's limit with it for a largest eigenvalue. */
double dgi_viscous_rate(const dge_form *form);
double dgi_leapfrog_limit(const dge_form *form, double eigenvalue);

/* A step of leap-frog with a margin below its limit. */
dge_status dgi_form_safe_step(dge_form *form, double *step);

/* The limit; or, if `step` is clearly below it, any length between the two, which is cheaper. */
dge_status dgi_form_limit_beside(dge_form *form, double step, double *limit);

/* Makes the functions above answer as they would for a new form, at no further cost. */
void dgi_rewind_spectrum(dge_form *form);

#endif
