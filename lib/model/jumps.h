/* Tells a material that jumps inside a cell from one that only varies steeply. */
#ifndef DGI_JUMPS_H
#define DGI_JUMPS_H

#include "mesh/geometry/rule.h"
#include "model/material.h"

/* `samples` are those of `graded` at the points of a rule on the cell. The mesh is whole. */
dge_status dgi_find_jump(const dge_mesh *mesh, int64_t cell, const dgi_material *graded,
                         const dgi_rule *rule, const dgi_material *samples, bool *jumps);

#endif
