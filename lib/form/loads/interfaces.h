/* A moment tensor acts through the strain, which jumps where the stiffness does. */
#ifndef DGI_INTERFACES_H
#define DGI_INTERFACES_H

#include "model/model.h"

typedef struct dgi_sources_on_interfaces {
    int64_t count, first;
} dgi_sources_on_interfaces;

/* Counts a point source of the whole model, with these cells around it, if its effect jumps. */
dge_status dgi_note_interface(const dge_model *model, int64_t source, const dgi_hits *hits,
                              dgi_sources_on_interfaces *found);

dge_status dgi_warn_of_interfaces(const dge_model *model, dgi_sources_on_interfaces *found);

#endif
