/* The height of a mesh's top, and depths below it, from a bisection of its roofs. */
#include <stdlib.h>

#include "linalg/vector.h"
#include "mesh/geometry/roof.h"

/* In widths of the nearest roof, as for a point that is put on the surface. */
static const double ALLOWANCE = 0.02;

enum { SEARCH_COST = 8 }; /* in the numbers of a vector operation, at least */

typedef struct box {
    double low[2], high[2];
} box;

/* A box holds a run of roofs. The next box holds the first half of them, and the rest follow. */
typedef struct dgi_top {
    int64_t count;
    dgi_roof *roofs;
    box *boxes;
    double level; /* the height of a flat top, and otherwise NaN */
} dgi_top;

static int compare_along(const dgi_roof *a, const dgi_roof *b, int axis) {
    const double left = a->low[axis] + a->high[axis], right = b->low[axis] + b->high[axis];
    return (left > right) - (left < right);
}

static int compare_x(const void *a, const void *b) {
    return compare_along(a, b, 0);
}

static int compare_y(const void *a, const void *b) {
    return compare_along(a, b, 1);
}

static void bisect(box *node, dgi_roof *roofs, int64_t count, int dimension) {
    *node = (box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (int64_t k = 0; k < count; k++)
        for (int i = 0; i < 2; i++) {
            node->low[i] = fmin(node->low[i], roofs[k].low[i]);
            node->high[i] = fmax(node->high[i], roofs[k].high[i]);
        }
    if (count == 1)
        return;
    const bool along_y =
        dimension == 3 && node->high[1] - node->low[1] > node->high[0] - node->low[0];
    qsort(roofs, (size_t)count, sizeof *roofs, along_y ? compare_y : compare_x);
    const int64_t half = count / 2;
    bisect(node + 1, roofs, half, dimension);
    bisect(node + 2 * half, roofs + half, count - half, dimension);
}

static double find_level(const dgi_top *top) {
    const double level = top->roofs->nodes[0][2];
    for (const dgi_roof *roof = top->roofs; roof < top->roofs + top->count; roof++)
        for (int k = 0; k < roof->node_count; k++)
            if (roof->nodes[k][2] != level)
                return NAN;
    return level;
}

dge_status dgi_mesh_index_top(dge_mesh *mesh) {
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, dgi_top, top, 1);
    TRY(dgi_list_roofs(mesh, &scratch, &top->count, &top->roofs));
    if (top->count == 0)
        return DGE_OK;
    ALLOCATE(&scratch, top->boxes, 2 * top->count - 1);
    bisect(top->boxes, top->roofs, top->count, mesh->dimension);
    top->level = find_level(top);
    dgi_pool_merge(POOL(mesh), &scratch);
    mesh->top = top;
    return DGE_OK;
}

typedef struct search {
    double place[2];
    dgi_roof_point best;
    const dgi_roof *roof;
} search;

static inline double squared_distance(const box *node, const double place[2]) {
    double sum = 0;
    for (int i = 0; i < 2; i++) {
        const double below = node->low[i] - place[i], above = place[i] - node->high[i];
        const double beyond = below > above ? below : above;
        sum += beyond > 0 ? beyond * beyond : 0;
    }
    return sum;
}

/* Finds the nearest roof, and the highest of those that are as near. The nearer half goes first. */
static void descend(search *query, const box *node, const dgi_roof *roofs, int64_t count) {
    if (count == 1) {
        const dgi_roof_point found = dgi_roof_over(roofs, query->place);
        if (found.gap < query->best.gap ||
            (found.gap == query->best.gap && found.height > query->best.height)) {
            query->best = found;
            query->roof = roofs;
        }
        return;
    }
    const int64_t half = count / 2;
    const box *const halves[2] = {node + 1, node + 2 * half};
    const double distances[2] = {squared_distance(halves[0], query->place),
                                 squared_distance(halves[1], query->place)};
    for (int turn = 0; turn < 2; turn++) {
        const int k = turn ^ (distances[1] < distances[0]);
        if (distances[k] <= query->best.gap * query->best.gap)
            descend(query, halves[k], roofs + k * half, k == 0 ? half : count - half);
    }
}

static search find_roof(const dge_mesh *mesh, const double *place) {
    const dgi_top *const top = mesh->top;
    search query = {{place[0], mesh->dimension == 3 ? place[1] : 0}, {INFINITY, NAN}, top->roofs};
    descend(&query, top->boxes, top->roofs, top->count);
    return query;
}

static dge_status prepare(dge_mesh *mesh, int64_t count, int width, const double *points,
                          const double *results) {
    dge_context *const context = CONTEXT(mesh);
    REQUIRE(context, count >= 0, "the number of points is negative: %" PRId64, count);
    REQUIRE(context, count == 0 || (points != NULL && results != NULL),
            "the points, or the room for their results, are NULL");
    for (int64_t i = 0; i < count; i++)
        REQUIRE(context, dgi_all_finite(width, points + i * width),
                "point %" PRId64 " is not finite", i);
    if (mesh->top == NULL && mesh->distribution == NULL)
        TRY(dgi_mesh_index_top(mesh));
    REQUIRE(context, mesh->top != NULL, "the mesh is too narrow to have a top");
    return DGE_OK;
}

dge_status dge_mesh_find_top(dge_mesh *mesh, int64_t count, const double *places, double *heights) {
    REQUIRE_HANDLE(mesh);
    const int width = mesh->dimension - 1;
    TRY(prepare(mesh, count, width, places, heights));
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(mesh), SEARCH_COST *count))
    for (int64_t i = 0; i < count; i++) {
        const search found = find_roof(mesh, places + i * width);
        heights[i] =
            found.best.gap <= ALLOWANCE * dgi_roof_width(found.roof) ? found.best.height : NAN;
    }
    return DGE_OK;
}

dge_status dge_mesh_measure_depths(dge_mesh *mesh, int64_t count, const double *points,
                                   double *depths) {
    REQUIRE_HANDLE(mesh);
    const int d = mesh->dimension;
    TRY(prepare(mesh, count, d, points, depths));
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(mesh), SEARCH_COST *count))
    for (int64_t i = 0; i < count; i++) {
        const double *const point = points + i * d, level = mesh->top->level;
        const double depth =
            (isnan(level) ? find_roof(mesh, point).best.height : level) - point[d - 1];
        depths[i] = depth > 0 ? depth : 0;
    }
    return DGE_OK;
}
