/* A mesh can fit in memory while the run on it cannot, which would show only after a long set-up.
 * So that nothing is refused that would fit, this counts only arrays that must exist together. */
#include "base/context.h"
#include "space/space.h"

/* Of a number or an index, of an entry of a sparse matrix, and of a triangle in a mesh. */
static const double WORD_BYTES = 8, ENTRY_BYTES = 16, MESH_CELL_BYTES = 100;

typedef struct method {
    int dimension, degree;
    bool harmonic, modal, mixed, discontinuous;
} method;

typedef struct cost {
    double unknowns, bytes;
} cost;

static cost cost_of_cell(const method *self, bool tensor) {
    const int d = self->dimension, p = self->degree;
    const bool collocated = tensor && !self->modal;
    const double functions = collocated ? pow(p + 1, d) : dgi_mode_count(d, p);
    const double simplices = d == 2 ? 2 : 6; /* in a square or cube */
    const double nodes = self->discontinuous ? functions : pow(p, d) / (collocated ? 1 : simplices);
    /* Every method holds three vectors or more, and a list of each cell's nodes. */
    double bytes = WORD_BYTES * (3 * d * nodes + functions);
    if (!self->harmonic) /* the mass, and its inverse or a further vector */
        bytes += WORD_BYTES * 2 * nodes;
    /* Time steps and multigrid both run on the kernels. */
    const bool stores_matrix = !self->mixed && (self->harmonic || !collocated);
    if (!self->harmonic && self->modal)
        bytes +=
            WORD_BYTES * (double)dgi_derivative_size(&(dgi_modes){.dimension = d, .degree = p});
    else if (stores_matrix) /* a row couples lines and planes of nodes */
        bytes += ENTRY_BYTES * d * nodes * (d * p + (d - 1) * p * p);
    return (cost){d * nodes, bytes};
}

dge_status dge_context_check_memory(dge_context *context, int dimension, double tensor_cells,
                                    double other_cells, dge_family family,
                                    dge_continuity continuity, int degree, int harmonic) {
    REQUIRE_HANDLE(context);
    REQUIRE(context, dimension == 2 || dimension == 3, "the dimension must be 2 or 3, not %d",
            dimension);
    REQUIRE(context, tensor_cells >= 0 && other_cells >= 0,
            "the numbers of cells must be 0 or more, not %g and %g", tensor_cells, other_cells);
    REQUIRE(context, (unsigned)family <= DGE_FAMILY_MIXED, "there is no family %d", family);
    REQUIRE(context, (unsigned)continuity <= DGE_CONTINUITY_CELL, "there is no continuity %d",
            continuity);
    REQUIRE(context, degree >= 1 && degree <= DGI_MAX_DEGREE,
            "the degree must be from 1 to %d, not %d", DGI_MAX_DEGREE, degree);
    method run = {dimension, degree, harmonic != 0, .mixed = family == DGE_FAMILY_MIXED};
    run.modal = family == DGE_FAMILY_MODAL || (family == DGE_FAMILY_AUTO && other_cells > 0);
    run.discontinuous = run.modal || (!run.mixed && continuity == DGE_CONTINUITY_CELL);
    const cost tensor = cost_of_cell(&run, true), other = cost_of_cell(&run, false);
    const double divided = tensor_cells * tensor.bytes + other_cells * other.bytes;
    const double bytes = ((tensor_cells + other_cells) * MESH_CELL_BYTES + divided) /
                         dge_context_rank_count(context);
    if (bytes <= (double)context->byte_limit)
        return DGE_OK;
    return FAIL(context, DGE_ERROR_MEMORY,
                "out of memory: %.3g unknowns or more need over %.3g GB, and there are %.3g GB; "
                "use fewer cells or a lower degree",
                tensor_cells * tensor.unknowns + other_cells * other.unknowns, bytes / 1e9,
                (double)context->byte_limit / 1e9);
}
