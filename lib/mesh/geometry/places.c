#include "mesh/geometry/places.h"

#include "base/projection.h"

/* On a mesh no wider than this, metres often look like degrees. */
static const double SMALL_MESH = 1000;

dge_status dgi_find_places(const dge_mesh *mesh, const dge_projection *projection,
                           dge_positions positions, const char *path, int64_t line, int64_t count,
                           double *pairs) {
    dge_context *const context = CONTEXT(mesh);
    REQUIRE(context, projection == NULL || CONTEXT(projection) == context,
            "the projection belongs to another context");
    double east = 0, north = 0, low[3] = {0}, high[3] = {0};
    for (int64_t i = 0; i < count; i++) {
        east = fmax(east, fabs(pairs[2 * i]));
        north = fmax(north, fabs(pairs[2 * i + 1]));
    }
    /* With a projection, a latitude up to 360 is one that was swapped, which it then reports. */
    if (positions == DGE_POSITIONS_METRES || east > 360 || north > (projection != NULL ? 360 : 90))
        return DGE_OK;
    if (projection != NULL) {
        const dge_status status = dge_projection_find_places(projection, count, pairs, pairs);
        return status == DGE_OK ? DGE_OK
                                : FAIL(context, status, "%s: %s", path, dge_context_error(context));
    }
    if (east == 0 && north == 0)
        return DGE_OK;
    TRY(dge_mesh_get_bounds(mesh, low, high));
    REQUIRE(context, fmax(high[0] - low[0], high[1] - low[1]) <= SMALL_MESH,
            "%s:%" PRId64 ": the positions look like degrees, as latitude %.10g and longitude "
            "%.10g do, and there is no projection; give the 'crs' of the mesh, or 'unit: m' if "
            "they are metres",
            path, line, pairs[1], pairs[0]);
    dgi_log(context, DGE_LOG_WARNING,
            "%s: the positions could be degrees, but are taken as metres since the mesh is small; "
            "give its 'crs' if they are degrees, and else 'unit: m'",
            path);
    return DGE_OK;
}
