/* From the positions in a file, which may be degrees, to places on a 3D mesh. */
#ifndef DGI_PLACES_H
#define DGI_PLACES_H

#include "mesh/mesh.h"

static inline dge_status dgi_check_positions(dge_context *context, dge_positions positions) {
    REQUIRE(context, positions == DGE_POSITIONS_DETECT || positions == DGE_POSITIONS_METRES,
            "there are no positions of the kind %d", (int)positions);
    return DGE_OK;
}

/* Converts pairs[count][2] of east and north in place, as dge_positions says. `projection` may be
 * NULL. Messages begin with `path`, and with `line`, which is that of the first pair. */
dge_status dgi_find_places(const dge_mesh *mesh, const dge_projection *projection,
                           dge_positions positions, const char *path, int64_t line, int64_t count,
                           double *pairs);

#endif
