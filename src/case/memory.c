/* Asks the library whether the run can fit in memory, before the mesh is made or refined. */
#include <math.h>

#include "case/case.h"

dge_status case_read_least_degree(const problem *self, int *least) {
    const node *const given = node_get(node_get(self->root, "space"), "degree");
    const bool by_region = given != NULL && given->kind == NODE_MAP;
    int64_t degree = DEFAULT_DEGREE;
    TRY(node_integer(by_region ? node_get(given, "default") : given, 1, MAX_DEGREE, &degree));
    *least = (int)degree;
    for (int64_t i = 0; by_region && i < given->count; i++) {
        TRY(node_integer(given->items[i], 1, MAX_DEGREE, &degree));
        *least = degree < *least ? (int)degree : *least;
    }
    return DGE_OK;
}

dge_status case_check_memory(const problem *self, const node *entry, int dimension,
                             double tensor_cells, double other_cells) {
    const node *const mesh = node_get(self->root, "mesh");
    const node *const space = node_get(self->root, "space");
    if (node_get(mesh, "agglomerate") != NULL)
        return DGE_OK;
    int family = DGE_FAMILY_AUTO, continuity = DGE_CONTINUITY_MESH, degree = 0;
    int64_t refinements = 0;
    TRY(node_choice(node_get(space, "type"), case_family_names, &family));
    TRY(node_choice(node_get(space, "continuity"), case_continuity_names, &continuity));
    TRY(case_read_least_degree(self, &degree));
    TRY(node_integer(node_get(mesh, "refine"), 0, MAX_REFINEMENTS, &refinements));
    bool split = false;
    TRY(node_flag(node_get(mesh, "split"), &split));
    if (split) {
        tensor_cells = ldexp(tensor_cells, dimension) + (dimension + 1) * other_cells;
        other_cells = 0;
    }
    const double children = ldexp(1, dimension * (int)refinements);
    return node_blame(entry, dge_context_check_memory(
                                 self->job->context, dimension, children * tensor_cells,
                                 children * other_cells, (dge_family)family,
                                 (dge_continuity)continuity, degree, case_is_harmonic(self)));
}
