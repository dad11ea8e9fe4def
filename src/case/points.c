/* Points that are given by their coordinates, or by a place and a depth. */
#include <math.h>

#include "case/case.h"

dge_status case_read_point(const problem *self, const node *entry, const char *key, double *point) {
    const node *const given = node_get(entry, key), *const depth = node_get(entry, "depth");
    const int d = self->dimension;
    if (depth == NULL)
        return node_vector(given, d, point);
    if (d == 2 && given->kind == NODE_SCALAR) {
        TRY(node_real(given, point));
    } else {
        REQUIRE(given, given->count != d, "beside 'depth', give %s", d == 2 ? "x alone" : "[x, y]");
        TRY(node_vector(given, d - 1, point));
    }
    return node_real(depth, &point[d - 1]);
}

dge_status case_lower_point(const problem *self, const char *place, double *point) {
    const int d = self->dimension;
    double top = 0, low[3] = {0}, high[3] = {0};
    if (point[d - 1] < 0)
        return FAIL(self->job, DGE_ERROR_INPUT,
                    "%s: the depth %.10g is negative; it counts down from the top of the mesh",
                    place, point[d - 1]);
    TRY(dge_mesh_find_top(self->mesh, 1, point, &top));
    point[d - 1] = top - point[d - 1];
    if (!isnan(top))
        return DGE_OK;
    TRY(dge_mesh_get_bounds(self->mesh, low, high));
    if (d == 2)
        return FAIL(self->job, DGE_ERROR_INPUT,
                    "%s: x = %.10g lies beside the mesh, which spans %.10g to %.10g", place,
                    point[0], low[0], high[0]);
    return FAIL(self->job, DGE_ERROR_INPUT,
                "%s: (%.10g, %.10g) lies beside the mesh, which spans (%.10g, %.10g) to "
                "(%.10g, %.10g)%s",
                place, point[0], point[1], low[0], low[1], high[0], high[1],
                fabs(point[0]) <= 360 && fabs(point[1]) <= 360 && self->projection != NULL
                    ? "; a case's own positions are metres on the map, not degrees"
                    : "");
}

dge_status case_read_position(const problem *self, const node *entry, double *point) {
    TRY(case_read_point(self, entry, "at", point));
    return node_get(entry, "depth") != NULL ? case_lower_point(self, node_place(entry), point)
                                            : DGE_OK;
}
