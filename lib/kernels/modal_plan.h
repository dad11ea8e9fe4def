/* The steps and factors of the modal kernel. */
#ifndef DGI_MODAL_PLAN_H
#define DGI_MODAL_PLAN_H

#include "kernels/modal.h"

typedef struct dgi_modal_plan {
    dgi_modal_step *steps;
    int64_t *task_starts; /* the first step of each of the schedule's tasks, and the end */
    int64_t slot_count, slot_size;
} dgi_modal_plan;

/* Marks the faces that the plan takes. */
dge_status dgi_modal_plan_create(dgi_pool *pool, const dgi_coupling *coupling, bool *faces,
                                 dgi_modal_plan *plan);

#endif
