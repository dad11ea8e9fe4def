/* Whether a mesh could fit in memory: said at once, rather than after the steps that do fit. */
#ifndef DGI_MESH_MEMORY_H
#define DGI_MESH_MEMORY_H

#include "base/context.h"

/* A little under the peak of memory, for each cell, while a large box or Voronoi mesh is made. */
static inline double dgi_least_cell_bytes(dge_shape shape) {
    switch (shape) {
    case DGE_SHAPE_TRIANGLE:
        return 210;
    case DGE_SHAPE_QUADRILATERAL:
        return 280;
    case DGE_SHAPE_HEXAHEDRON:
        return 430;
    case DGE_SHAPE_POLYGON:
        return 800;
    case DGE_SHAPE_POLYHEDRON:
        return 3200;
    default:
        return 260;
    }
}

static inline double dgi_bytes_left(const dge_context *context) {
    return (double)(context->byte_limit - context->bytes);
}

static inline dge_status dgi_check_mesh_memory(dge_context *context, double cells,
                                               dge_shape shape) {
    const double bytes = cells * dgi_least_cell_bytes(shape);
    if (bytes > dgi_bytes_left(context))
        return FAIL(context, DGE_ERROR_MEMORY,
                    "out of memory: %.3g cells need over %.3g GB, and there are %.3g GB", cells,
                    bytes / 1e9, dgi_bytes_left(context) / 1e9);
    return DGE_OK;
}

#endif
