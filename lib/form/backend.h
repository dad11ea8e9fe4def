#ifndef DGI_BACKEND_H
#define DGI_BACKEND_H

#include "form/form.h"

/* The fastest operator for the form's elastic term: a kernel, and a stored matrix for the cells and
 * faces that it leaves. The form has its coupling and, if its flux needs one, its elimination.
 * Units of single precision must come from form/single.h. */
dge_status dgi_choose_operator(const dge_form *form, const dgi_units *units, dgi_operator **result);

#endif
