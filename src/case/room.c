/* A mesh can fit in memory while the run on it cannot, which would show only after a long set-up.
 * So that no case is refused that would fit, this counts only arrays that must exist together. */
#include <math.h>
#include <sys/resource.h>
#include <unistd.h>

#include "case/case.h"

/* Of a number or an index, of an entry of a sparse matrix, and of a triangle in a mesh. */
static const double word_bytes = 8, entry_bytes = 16, mesh_cell_bytes = 100;

typedef struct layout {
    int dimension, degree;
    bool transient, modal, mixed, discontinuous;
} layout;

typedef struct need {
    double unknowns, bytes;
} need;

static double usable_bytes(void) {
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};
    (void)getrlimit(RLIMIT_AS, &limit);
    return fmin(physical > 0 ? physical : INFINITY, (double)limit.rlim_cur);
}

static double polynomial_count(int dimension, int degree) {
    double count = 1;
    for (int i = 1; i <= dimension; i++)
        count = count * (degree + i) / i;
    return count;
}

/* The modal kernel keeps, for each cell, the derivatives of its modes in those of lower degree. */
static double derivative_count(int d, int degree) {
    double count = 0;
    for (int k = 1; k <= degree; k++)
        count += d * polynomial_count(d - 1, k) * polynomial_count(d, k - 1);
    return count;
}

static need cell_need(const layout *space, bool tensor) {
    const int d = space->dimension, p = space->degree;
    const bool collocated = tensor && !space->modal;
    const double functions = collocated ? pow(p + 1, d) : polynomial_count(d, p);
    const double simplices = d == 2 ? 2 : 6; /* in a square or cube */
    const double nodes =
        space->discontinuous ? functions : pow(p, d) / (collocated ? 1 : simplices);
    /* Every method holds three vectors or more, and a list of each cell's nodes. */
    double bytes = word_bytes * (3 * d * nodes + functions);
    if (space->transient) /* the mass, and its inverse or a further vector */
        bytes += word_bytes * 2 * nodes;
    if (space->transient && space->modal)
        bytes += word_bytes * derivative_count(d, p);
    else if (!space->mixed &&
             !(space->transient && collocated)) /* a row couples lines and planes */
        bytes += entry_bytes * d * nodes * (d * p + (d - 1) * p * p);
    return (need){d * nodes, bytes};
}

static dge_status read_least_degree(const node *given, int *least) {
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

static dge_status read_layout(const problem *self, bool all_tensor, layout *space) {
    const node *const section = node_get(self->root, "space");
    const node *const type = node_get(section, "type");
    space->transient = case_is_transient(self);
    space->mixed = node_is(type, "mixed");
    space->modal =
        node_is(type, "modal") || (!all_tensor && (type == NULL || node_is(type, "auto")));
    space->discontinuous =
        space->modal || (!space->mixed && node_is(node_get(section, "continuity"), "cell"));
    return read_least_degree(node_get(section, "degree"), &space->degree);
}

dge_status case_require_room(const problem *self, const node *entry, int dimension,
                             double tensor_cells, double other_cells) {
    const node *const mesh = node_get(self->root, "mesh");
    if (node_get(mesh, "agglomerate") != NULL)
        return DGE_OK;
    layout space = {.dimension = dimension};
    int64_t refinements = 0;
    TRY(read_layout(self, other_cells == 0, &space));
    TRY(node_integer(node_get(mesh, "refine"), 0, MAX_REFINEMENTS, &refinements));
    const double children = ldexp(1, dimension * (int)refinements);
    const need tensor = cell_need(&space, true), other = cell_need(&space, false);
    const double unknowns =
        children * (tensor_cells * tensor.unknowns + other_cells * other.unknowns);
    const double shared = tensor_cells * tensor.bytes + other_cells * other.bytes;
    const double bytes = children * ((tensor_cells + other_cells) * mesh_cell_bytes +
                                     shared / dge_context_rank_count(self->job->context));
    REQUIRE(entry, bytes <= usable_bytes(),
            "out of memory: %.3g unknowns or more need over %.3g GB, and there are %.3g GB; lower "
            "the cells, refine or the degree",
            unknowns, bytes / 1e9, usable_bytes() / 1e9);
    return DGE_OK;
}
