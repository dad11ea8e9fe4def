/* Sums small dense matrices into a sparse one, whose pattern need not be known beforehand. */
#ifndef DGI_ASSEMBLY_H
#define DGI_ASSEMBLY_H

#include "linalg/matrix.h"

/* One side of a matrix: `count` nodes with `width` consecutive unknowns each. */
typedef struct dgi_layout {
    int64_t count;
    int width;
} dgi_layout;

typedef struct dgi_assembly dgi_assembly;

dge_status dgi_assembly_create(dge_context *context, dgi_layout rows, dgi_layout columns,
                               dgi_assembly **assembly);

/* `local` is row-major over (node, unknown) on both sides. Nodes may repeat. */
dge_status dgi_assembly_add(dgi_assembly *assembly, int row_count, const int64_t *rows,
                            int column_count, const int64_t *columns, const double *local);

/* Adds to the rows from `first` up to `end` alone, so that threads can share an assembly. Set those
 * and the assembly, and zero the rest. */
typedef struct dgi_adder {
    dgi_assembly *assembly;
    int64_t first, end;
    struct dgi_local_column *sorted, *nonzero;
} dgi_adder;

dge_status dgi_adder_add(dgi_adder *adder, int row_count, const int64_t *rows, int column_count,
                         const int64_t *columns, const double *local);

/* The sum, without its exact zeros. The assembly is left empty. */
dge_status dgi_assembly_finish(dgi_assembly *assembly, dge_matrix **matrix);

#endif
