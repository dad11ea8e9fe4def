/* Each roof of the mesh gets a lattice of facets, and their corners are then merged. */
#include "form/surface.h"

#include <stdlib.h>

#include "form/form.h"
#include "mesh/geometry/roof.h"
#include "mesh/geometry/snap.h"
#include "space/part.h"

/* Corners are the same if they round to one multiple of this share of the shortest edge. It is no
 * round number, so that no regular place falls halfway between two multiples. */
static const double MERGING = 1.0472e-4;

typedef struct corner {
    double x[3], key[3];
    int64_t slot; /* among the facets' corners */
} corner;

typedef struct builder {
    dgi_pool *pool;
    dge_mesh *mesh;
    const dge_space *space;
    dgi_pml pml;
    dgi_lagrange lines[DGI_MAX_DEGREE + 1];
    dgi_hits hits;
    double shortest_edge;
    int64_t corner_count;
    corner *corners;
} builder;

static void place(const builder *self, const dgi_roof *roof, const double xi[3], double x[3]) {
    dgi_roof_evaluate(roof, xi, x);
    if (self->mesh->dimension == 2)
        COPY(x, ((double[]){x[0], x[2], 0}), 3);
}

/* A face of a polytope may be a small part of its top, and then needs fewer points. */
static dge_status count_divisions(builder *self, const dgi_roof *roof, double *divisions) {
    const double middle = dgi_roof_shape(roof) == DGE_SHAPE_TRIANGLE ? 1.0 / 3 : 0.5;
    double x[3];
    place(self, roof, (double[]){middle, middle, 0}, x);
    TRY(dgi_mesh_snap(self->mesh, x, &(dgi_gap){.nearest = {x[0], x[1], x[2]}}, &self->hits));
    if (self->hits.count == 0 || !dgi_is_own(self->mesh, self->hits.at[0].cell))
        return DGE_OK;
    const int64_t cell = self->hits.at[0].cell;
    const double share = dgi_reference_of(self->mesh->shapes[cell]) != NULL
                             ? 1
                             : 2 * dgi_roof_width(roof) / dgi_cell_diameter(self->mesh, cell);
    *divisions = fmax(1, ceil(fmin(share, 1) * dgi_whole_degrees(self->space)[cell]));
    return DGE_OK;
}

/* Leaves out a facet that reaches into a PML, or lies under another part of the mesh. */
static dge_status offer_facet(builder *self, const dgi_roof *roof, double (*nodes)[3],
                              const int *indices) {
    const int d = dgi_dimension(self->mesh->dimension);
    GROW(self->pool, self->corners, self->corner_count + d);
    double middle[3] = {0}, x[3], top = 0;
    for (int k = 0; k < d; k++) {
        corner *const added = &self->corners[self->corner_count + k];
        place(self, roof, nodes[indices[k]], added->x);
        added->slot = self->corner_count + k;
        if (dgi_pml_sides_at(&self->pml, added->x) != 0)
            return DGE_OK;
        for (int i = 0; i < 2; i++)
            middle[i] += nodes[indices[k]][i] / d;
    }
    place(self, roof, middle, x);
    TRY(dge_mesh_find_top(self->mesh, 1, x, &top));
    if (top <= x[d - 1] + 1e-3 * dgi_roof_width(roof))
        self->corner_count += d;
    return DGE_OK;
}

static dge_status cover_roof(builder *self, const dgi_roof *roof, int n) {
    const dge_shape shape = dgi_roof_shape(roof);
    const bool square = shape == DGE_SHAPE_QUADRILATERAL, flat = self->mesh->dimension == 2;

    double nodes[DGI_MAX_SIDE_NODES][3];
    if (n > 0)
        dgi_nodal_points(shape, n, self->lines, nodes);
    for (int j = 0; j < (flat ? 1 : n); j++)
        for (int i = 0; i < (square ? n : n - j); i++) {
            int at[4] = {0};
            const bool whole = square || i + j + 2 <= n;
            for (int k = 0; k < 3 + whole; k++)
                at[k] = dgi_nodal_index(shape, n, (int[]){i + k % 2, j + k / 2, 0});
            TRY(offer_facet(self, roof, nodes, at));
            if (whole && !flat)
                TRY(offer_facet(self, roof, nodes, (int[]){at[1], at[3], at[2]}));
        }
    self->shortest_edge = fmin(self->shortest_edge, dgi_distance3(roof->nodes[0], roof->nodes[1]));
    return DGE_OK;
}

static int compare_keys(const corner *a, const corner *b) {
    for (int i = 0; i < 3; i++)
        if (a->key[i] != b->key[i])
            return a->key[i] < b->key[i] ? -1 : 1;
    return 0;
}

static int compare_corners(const void *left, const void *right) {
    const corner *const a = left, *const b = right;
    const int order = compare_keys(a, b);
    return order != 0 ? order : (a->slot > b->slot) - (a->slot < b->slot);
}

static dge_status merge_corners(const builder *self, dge_surface *surface) {
    const int swapped = self->mesh->dimension == 3;
    for (corner *at = self->corners; at < self->corners + self->corner_count; at++)
        for (int i = 0; i < 3; i++)
            at->key[i < 2 ? i ^ swapped : i] = round((at->x[i] - dgi_mesh_origin(self->mesh)[i]) /
                                                     (MERGING * self->shortest_edge));
    qsort(self->corners, (size_t)self->corner_count, sizeof(corner), compare_corners);
    ALLOCATE(POOL(surface), surface->corners, self->corner_count);
    for (const corner *at = self->corners; at < self->corners + self->corner_count; at++) {
        if (at == self->corners || compare_keys(at, at - 1) != 0) {
            GROW(POOL(surface), surface->points, surface->point_count + 1);
            COPY(surface->points[surface->point_count], at->x, 3);
            surface->point_count++;
        }
        surface->corners[at->slot] = surface->point_count - 1;
    }
    surface->facet_count = self->corner_count / surface->dimension;
    return DGE_OK;
}

dge_status dge_surface_create(dge_form *form, dge_surface **surface) {
    REQUIRE_HANDLE(form);
    dge_context *const context = CONTEXT(form);
    REQUIRE_POINTER(context, surface);
    SCRATCH(scratch, context);
    builder work = {.pool = &scratch,
                    .mesh = dgi_whole_mesh(form->space),
                    .space = form->space,
                    .hits = {.pool = &scratch},
                    .shortest_edge = INFINITY};
    TRY(dgi_pml_find(form->model->whole, &work.pml));
    for (int degree = 1; degree <= DGI_MAX_DEGREE; degree++)
        dgi_lagrange_prepare(degree, &work.lines[degree]);
    int64_t roof_count = 0;
    dgi_roof *roofs = NULL;
    TRY(dgi_list_roofs(work.mesh, &scratch, &roof_count, &roofs));
    NEW(&scratch, double, divisions, roof_count);
    for (int64_t i = 0; i < roof_count; i++)
        TRY(count_divisions(&work, &roofs[i], &divisions[i]));
    TRY(dgi_parts_maximise(work.mesh, roof_count, divisions));
    for (int64_t i = 0; i < roof_count; i++)
        TRY(cover_roof(&work, &roofs[i], (int)divisions[i]));
    REQUIRE(context, work.corner_count > 0, "the mesh has no top surface outside the PML");
    NEW_HANDLE(context, dge_surface, self);
    self->dimension = work.mesh->dimension;
    TRY(merge_corners(&work, self));
    *surface = dgi_retain(self);
    return DGE_OK;
}

void dge_surface_destroy(dge_surface *surface) {
    dgi_release(surface);
}

int64_t dge_surface_point_count(const dge_surface *surface) {
    return surface != NULL ? surface->point_count : 0;
}

int64_t dge_surface_facet_count(const dge_surface *surface) {
    return surface != NULL ? surface->facet_count : 0;
}

dge_status dge_surface_get_points(const dge_surface *surface, double *points) {
    REQUIRE_HANDLE(surface);
    REQUIRE_POINTER(CONTEXT(surface), points);
    for (int64_t i = 0; i < surface->point_count; i++)
        COPY(points + i * surface->dimension, surface->points[i], surface->dimension);
    return DGE_OK;
}

dge_status dge_surface_get_facets(const dge_surface *surface, int64_t *corners) {
    REQUIRE_HANDLE(surface);
    REQUIRE_POINTER(CONTEXT(surface), corners);
    COPY(corners, surface->corners, surface->facet_count * surface->dimension);
    return DGE_OK;
}
