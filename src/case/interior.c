/* The part of the mesh that a PML leaves. The library would refuse the same points outside it, but
 * could not name them. */
#include <math.h>

#include "base/words.h"
#include "case/case.h"

/* The side whose layer holds a point, or NULL. */
static const char *find_side(const problem *self, const double *point) {
    for (int end = 0; end < 2; end++)
        for (int axis = 0; axis < self->dimension; axis++) {
            const double edge = self->interior[end][axis];
            if ((2 * end - 1) * (point[axis] - edge) > 1e-6 * fabs(self->bounds[end][axis] - edge))
                return job_format(self->job, "%c %c %g", 'x' + axis, end == 0 ? '<' : '>', edge);
        }
    return NULL;
}

static dge_status check_sources(const problem *self) {
    const node *const list = self->sources;
    const double *point = self->source_points;
    for (int64_t i = 0; list != NULL && i < list->count; i++) {
        if (node_get(list->items[i], "at") == NULL && node_get(list->items[i], "file") == NULL)
            continue;
        const char *const side = find_side(self, point);
        REQUIRE(list->items[i], side == NULL,
                "source %" PRId64
                " lies inside the PML, which takes %s; move it, or enlarge the mesh",
                i + 1, side);
        point += self->dimension;
    }
    return DGE_OK;
}

static dge_status check_receivers(const problem *self) {
    const case_receivers *const all = &self->receivers;
    const char **const inside = NEW(self->job, const char *, all->count + 1);
    int64_t count = 0;
    for (int64_t i = 0; i < all->count; i++) {
        const char *const side = find_side(self, &all->points[i * self->dimension]);
        if (side != NULL)
            inside[count++] = job_format(self->job, "'%s' (%s) has %s", all->list[i].name,
                                         all->list[i].place, side);
    }
    REQUIRE(node_get(self->root, "receivers"), count == 0,
            "%" PRId64
            " %s inside the PML, where the motion is not that of the ground: %s. Enlarge the mesh, "
            "or make the layer thinner",
            count, count > 1 ? "receivers lie" : "receiver lies", words_join(self->job, inside));
    return DGE_OK;
}

dge_status case_find_interior(problem *self) {
    TRY(dge_mesh_get_bounds(self->mesh, self->bounds[0], self->bounds[1]));
    const dge_status status =
        dge_model_find_interior(self->model, self->interior[0], self->interior[1]);
    if (status != DGE_OK)
        return node_blame(node_get(self->root, "boundaries"), status);
    for (int k = 0; k < 2 * self->dimension; k++)
        self->has_pml |= isfinite(self->interior[k % 2][k / 2]);
    TRY(check_sources(self));
    return check_receivers(self);
}
