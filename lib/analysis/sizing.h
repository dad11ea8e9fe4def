/* The mesh on which every cell would have the same indicator, and all of them a given total. */
#ifndef DGI_SIZING_H
#define DGI_SIZING_H

#include "analysis/adapter.h"

/* `squares` holds the squared indicators of a form's cells, and then the squares of the solution's
 * norm in them. Without `coarsen` it only refines, unless the adapter's limit on cells demands
 * more; *at_cell_limit tells whether that limit came into play. */
dge_status dgi_size_mesh(const dge_adapter *adapter, const dge_form *form, const double *squares,
                         double goal, bool coarsen, dge_mesh **sized, bool *at_cell_limit);

/* A point source is singular, but its waves do not depend on resolving that. This finds for each
 * source the size below which the cells around it are fine enough, or 0. */
dge_status dgi_find_source_sizes(const dge_model *model, double end, double *sizes);

/* Takes those cells out of `squares`, in a way that has dgi_size_mesh() keep them as they are. */
dge_status dgi_spare_sources(const dge_model *model, const double *sizes, double *squares);

#endif
