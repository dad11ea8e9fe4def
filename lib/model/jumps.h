/* Checks of a material that varies within a cell of a whole mesh. `samples` are those of `graded`
 * at the points of a rule on the cell. */
#ifndef DGI_JUMPS_H
#define DGI_JUMPS_H

#include "mesh/geometry/rule.h"
#include "model/material.h"

/* Refuses a vs that falls to 0 on the cell's boundary. No sample lies quite there. */
dge_status dgi_check_shear(const dge_mesh *mesh, int64_t cell, const dgi_material *graded,
                           const dgi_rule *rule, const dgi_material *samples);

/* Tells a jump from a steep slope. The material is sampled along the line from its softest point to
 * its hardest, and jumps if half of the change lies in a tenth of that line. A speed that grows as
 * the root of the depth has a third there. */
dge_status dgi_find_jump(const dge_mesh *mesh, int64_t cell, const dgi_material *graded,
                         const dgi_rule *rule, const dgi_material *samples, bool *jumps);

#endif
