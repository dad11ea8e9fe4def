/* A PML in a harmonic solve, where each stretch is a complex number. */
#ifndef DGI_HARMONIC_LAYER_H
#define DGI_HARMONIC_LAYER_H

#include "form/form.h"

/* What the layer adds to  K + i omega C - omega^2 M,  as its real and its imaginary part. `media`
 * are those of dgi_harmonic_media(), or NULL without a Q. Release the parts even after a failure.
 */
dge_status dgi_assemble_layer(const dge_form *form, double omega, const dgi_media *media,
                              dge_matrix *parts[2]);

#endif
