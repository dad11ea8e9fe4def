#ifndef DGI_RIGID_H
#define DGI_RIGID_H

#include "form/form.h"

/* Fails unless the fixed boundaries stop every rigid motion of every connected part. Round-off
 * can hide that from a factorisation. */
dge_status dgi_check_anchored(const dge_form *form);

/* How many rigid motions they leave, in all parts together. */
dge_status dgi_count_rigid_motions(const dge_form *form, int64_t *count);

#endif
