/* Choosing a PML's strengths and shift. */
#ifndef DGI_TUNING_H
#define DGI_TUNING_H

#include "form/form.h"

/* Refuses the spaces and fluxes that cannot have the form's layers. */
dge_status dgi_check_pml_form(const dge_form *form);

/* For a harmonic solve. Nothing grows there, so the layer stays perfectly matched, but a backward
 * wave would come back stronger: it warns of those. */
dge_status dgi_tune_harmonic_pml(const dge_form *form, double omega, dgi_pml_tuning *tuning);

/* For a run whose waves lie in a band of angular frequencies. `end` is 0 if it is unknown. */
dge_status dgi_tune_pml(const dge_form *form, const double band[2], double end,
                        dgi_pml_tuning *tuning);

/* The side with the largest ratio. */
int dgi_least_matched_side(const dgi_pml_tuning *tuning);

/* If the echo that it adds is over 1%. */
void dgi_warn_of_pml_echo(const dge_form *form);

#endif
