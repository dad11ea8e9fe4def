/* Choosing a PML's strengths and shift. */
#ifndef DGI_TUNING_H
#define DGI_TUNING_H

#include "form/form.h"

/* Refuses the spaces and fluxes that cannot have the form's layers. */
dge_status dgi_check_pml_form(const dge_form *form);

/* The strengths alone, which serve any frequency. */
void dgi_choose_strengths(const dge_form *form, dgi_pml_tuning *tuning);

/* All of the tuning, for a run whose waves lie in a band of angular frequencies. */
dge_status dgi_tune_pml(const dge_form *form, const double band[2], dgi_pml_tuning *tuning);

/* About what damping along a side adds to the echo of a nearby source. */
static inline double dgi_echo_of_ratio(double ratio) {
    return fmin(1, 0.8 * ratio);
}

#endif
