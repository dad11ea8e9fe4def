#include "basis/reference.h"

#include "base/numeric.h"
#include "base/pool.h"

/* clang-format off */
static const dgi_reference references[] = {
    [DGE_SHAPE_TRIANGLE] = {
        .name = "triangle", .dimension = 2,
        .corner_count = 3, .side_count = 3, .edge_count = 3, .node_count = 6,
        .corners = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}},
        .sides = {{2, {0, 1}}, {2, {1, 2}}, {2, {2, 0}}},
        .halves = {{0, 0, 0}, {2, 0, 0}, {0, 2, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}},
        .spans = {0x01, 0x02, 0x04, 0x03, 0x06, 0x05},
    },
    [DGE_SHAPE_QUADRILATERAL] = {
        .name = "quadrilateral", .dimension = 2,
        .corner_count = 4, .side_count = 4, .edge_count = 4, .node_count = 9,
        .corners = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}},
        .sides = {{2, {0, 1}}, {2, {1, 2}}, {2, {2, 3}}, {2, {3, 0}}},
        .halves = {{0, 0, 0}, {2, 0, 0}, {2, 2, 0}, {0, 2, 0}, {1, 0, 0}, {2, 1, 0}, {1, 2, 0},
                   {0, 1, 0}, {1, 1, 0}},
        .spans = {0x01, 0x02, 0x04, 0x08, 0x03, 0x06, 0x0c, 0x09, 0x0f},
    },
    [DGE_SHAPE_TETRAHEDRON] = {
        .name = "tetrahedron", .dimension = 3,
        .corner_count = 4, .side_count = 4, .edge_count = 6, .node_count = 10,
        .corners = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
        .sides = {{3, {0, 2, 1}}, {3, {0, 1, 3}}, {3, {0, 3, 2}}, {3, {1, 2, 3}}},
        .halves = {{0, 0, 0}, {2, 0, 0}, {0, 2, 0}, {0, 0, 2}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                   {0, 0, 1}, {0, 1, 1}, {1, 0, 1}},
        .spans = {0x01, 0x02, 0x04, 0x08, 0x03, 0x06, 0x05, 0x09, 0x0c, 0x0a},
    },
    [DGE_SHAPE_HEXAHEDRON] = {
        .name = "hexahedron", .dimension = 3,
        .corner_count = 8, .side_count = 6, .edge_count = 12, .node_count = 27,
        .corners = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                    {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
        .sides = {{4, {0, 3, 2, 1}}, {4, {0, 1, 5, 4}}, {4, {0, 4, 7, 3}},
                  {4, {1, 2, 6, 5}}, {4, {2, 3, 7, 6}}, {4, {4, 5, 6, 7}}},
        .halves = {{0, 0, 0}, {2, 0, 0}, {2, 2, 0}, {0, 2, 0}, {0, 0, 2}, {2, 0, 2}, {2, 2, 2},
                   {0, 2, 2}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {2, 1, 0}, {2, 0, 1}, {1, 2, 0},
                   {2, 2, 1}, {0, 2, 1}, {1, 0, 2}, {0, 1, 2}, {2, 1, 2}, {1, 2, 2}, {1, 1, 0},
                   {1, 0, 1}, {0, 1, 1}, {2, 1, 1}, {1, 2, 1}, {1, 1, 2}, {1, 1, 1}},
        .spans = {0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x80, 0x03, 0x09, 0x11, 0x06, 0x22,
                  0x0c, 0x44, 0x88, 0x30, 0x90, 0x60, 0xc0, 0x0f, 0x33, 0x99, 0x66, 0xcc, 0xf0,
                  0xff},
    },
    [DGE_SHAPE_PRISM] = {
        .name = "prism", .dimension = 3,
        .corner_count = 6, .side_count = 5, .edge_count = 9, .node_count = 18,
        .corners = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
        .sides = {{3, {0, 2, 1}}, {3, {3, 4, 5}}, {4, {0, 1, 4, 3}},
                  {4, {0, 3, 5, 2}}, {4, {1, 2, 5, 4}}},
        .halves = {{0, 0, 0}, {2, 0, 0}, {0, 2, 0}, {0, 0, 2}, {2, 0, 2}, {0, 2, 2}, {1, 0, 0},
                   {0, 1, 0}, {0, 0, 1}, {1, 1, 0}, {2, 0, 1}, {0, 2, 1}, {1, 0, 2}, {0, 1, 2},
                   {1, 1, 2}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}},
        .spans = {0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x03, 0x05, 0x09, 0x06, 0x12, 0x24, 0x18,
                  0x28, 0x30, 0x1b, 0x2d, 0x36},
    },
    [DGE_SHAPE_PYRAMID] = {
        .name = "pyramid", .dimension = 3,
        .corner_count = 5, .side_count = 5, .edge_count = 8, .node_count = 14,
        .corners = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}},
        .sides = {{3, {0, 1, 4}}, {3, {0, 4, 3}}, {3, {1, 2, 4}},
                  {3, {2, 3, 4}}, {4, {0, 3, 2, 1}}},
        .halves = {{0, 0, 0}, {2, 0, 0}, {2, 2, 0}, {0, 2, 0}, {0, 0, 2}, {1, 0, 0}, {0, 1, 0},
                   {0, 0, 1}, {2, 1, 0}, {1, 0, 1}, {1, 2, 0}, {1, 1, 1}, {0, 1, 1}, {1, 1, 0}},
        .spans = {0x01, 0x02, 0x04, 0x08, 0x10, 0x03, 0x09, 0x11, 0x06, 0x12, 0x0c, 0x14, 0x18,
                  0x0f},
    },
};
/* clang-format on */

const dgi_reference *dgi_reference_of(dge_shape shape) {
    return (unsigned)shape < (unsigned)LENGTH(references) ? &references[shape] : NULL;
}

int dgi_reference_node(const dgi_reference *reference, const int halves[3]) {
    for (int k = 0; k < reference->node_count; k++) {
        const uint8_t *const at = reference->halves[k];
        if (at[0] == halves[0] && at[1] == halves[1] && at[2] == halves[2])
            return k;
    }
    return -1;
}

bool dgi_reference_neighbours(const dgi_reference *reference, int corner, int neighbours[3]) {
    const unsigned bit = 1U << (unsigned)corner;
    double edges[3][3] = {[2][2] = 1}, normal[3];
    for (int e = 0, count = 0; e < reference->edge_count; e++) {
        const unsigned span = reference->spans[reference->corner_count + e];
        if ((span & bit) == 0)
            continue;
        if (count == reference->dimension)
            return false;
        neighbours[count] = __builtin_ctz(span & ~bit);
        for (int i = 0; i < 3; i++)
            edges[count][i] =
                reference->corners[neighbours[count]][i] - reference->corners[corner][i];
        count++;
    }
    dgi_cross3(edges[0], edges[1], normal);
    if (dgi_dot3(normal, edges[2]) < 0) {
        const int first = neighbours[0];
        neighbours[0] = neighbours[1];
        neighbours[1] = first;
    }
    return true;
}

void dgi_reference_centre(const dgi_reference *reference, int side, double xi[3]) {
    const int count = side < 0 ? reference->corner_count : reference->sides[side].corner_count;
    for (int i = 0; i < 3; i++) {
        int sum = 0;
        for (int k = 0; k < count; k++)
            sum += reference->corners[side < 0 ? k : reference->sides[side].corners[k]][i];
        xi[i] = (double)sum / count;
    }
}

void dgi_reference_normal(const dgi_reference *reference, int side, double normal[3]) {
    const int *const corners = reference->sides[side].corners;
    double first[3], second[3] = {0, 0, 1};
    for (int i = 0; i < 3; i++) {
        first[i] = reference->corners[corners[1]][i] - reference->corners[corners[0]][i];
        if (reference->dimension == 3)
            second[i] = reference->corners[corners[2]][i] - reference->corners[corners[0]][i];
    }
    dgi_cross3(first, second, normal);
}

void dgi_reference_clamp(dge_shape shape, double xi[3]) {
    for (int i = 0; i < 3; i++)
        xi[i] = fmin(fmax(xi[i], 0), 1);
    if (shape == DGE_SHAPE_PYRAMID) {
        xi[0] = fmin(xi[0], 1 - xi[2]);
        xi[1] = fmin(xi[1], 1 - xi[2]);
    } else if (!dgi_is_tensor(shape)) {
        const int axes = shape == DGE_SHAPE_TETRAHEDRON ? 3 : 2;
        const double sum = xi[0] + xi[1] + (axes == 3 ? xi[2] : 0);
        for (int i = 0; i < axes && sum > 1; i++)
            xi[i] /= sum;
    }
}
