/* Whether the mesh resolves the waves of a frequency. All of this is about the whole mesh, so every
 * rank finds the same, and none waits for another. */
#ifndef DGI_RESOLUTION_H
#define DGI_RESOLUTION_H

#include "form/form.h"

/* Gives the fewest points per wavelength, and warns if a cell needs more, unless the form has had
 * that warning. `cause` follows the frequency in it: ", which the velocity reaches", or nothing. */
dge_status dgi_check_resolution(dge_form *form, double omega, const char *cause, double *points);

/* The longest time that the slowest wave takes from one node to the next. */
dge_status dgi_find_crossing_time(const dge_form *form, double *time);

/* The order of size of an explicit step, from the cells alone. */
dge_status dgi_guess_step(const dge_form *form, double *step);

/* A cell without a reference cell gives its diameter. */
double dgi_shortest_edge(const dge_mesh *mesh, int64_t cell);

#endif
