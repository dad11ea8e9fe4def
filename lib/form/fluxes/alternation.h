/* Where ALT, which has no penalty, can be trusted. */
#ifndef DGI_ALTERNATION_H
#define DGI_ALTERNATION_H

#include "form/form.h"

/* Refuses point sources, and warns of body forces, unless ALT holds every cell. It passes any other
 * flux. The form has its coupling. */
dge_status dgi_check_alternation(const dge_form *form);

#endif
