/* A mesh can fit in memory while the run on it cannot, which would show only after a long set-up.
 */
#include <math.h>
#include <sys/resource.h>
#include <unistd.h>

#include "case/case.h"

/* Every method holds three vectors or more. */
static const double least_unknown_bytes = 3 * sizeof(double);

static double usable_bytes(void) {
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};
    (void)getrlimit(RLIMIT_AS, &limit);
    return fmin(physical > 0 ? physical : INFINITY, (double)limit.rlim_cur);
}

dge_status case_require_room(const problem *self, const node *entry, int dimension, double cells,
                             bool tensor) {
    const node *const space = node_get(self->root, "space"), *const mesh =
                                                                 node_get(self->root, "mesh");
    const node *const given = node_get(space, "degree");
    if (node_get(mesh, "agglomerate") != NULL)
        return DGE_OK;
    int64_t degree = given == NULL ? DEFAULT_DEGREE : 1, refinements = 0;
    if (given != NULL && given->kind != NODE_MAP)
        TRY(node_integer(given, 1, MAX_DEGREE, &degree));
    TRY(node_integer(node_get(mesh, "refine"), 0, MAX_REFINEMENTS, &refinements));
    const bool full_degree = tensor && !node_is(node_get(space, "type"), "modal");
    const double functions =
        pow(ldexp((double)degree, (int)refinements), dimension) / (full_degree      ? 1
                                                                   : dimension == 2 ? 2
                                                                                    : 6);
    const double unknowns = cells * functions * dimension;
    const double bytes =
        unknowns * least_unknown_bytes / dge_context_rank_count(self->job->context);
    REQUIRE(entry, bytes <= usable_bytes(),
            "out of memory: %.3g unknowns or more need over %.3g GB, and there are %.3g GB; lower "
            "the cells, refine or the degree",
            unknowns, bytes / 1e9, usable_bytes() / 1e9);
    return DGE_OK;
}
