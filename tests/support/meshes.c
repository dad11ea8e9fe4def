#include "support/meshes.h"

#include "base/numeric.h"
#include "basis/reference.h"

dge_mesh *unit_box(int dimension, int64_t divisions, dge_box_cells cells) {
    const double from[3] = {0}, to[3] = {1, 1, 1};
    const int64_t counts[3] = {divisions, divisions, divisions};
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, dimension, from, to, counts, cells, &mesh));
    return keep(mesh);
}

dge_status bend_box(void *user, int64_t count, const double *points, const double *normals,
                    double time, double *values) {
    const int d = *(const int *)user;
    for (int64_t i = 0; i < count; i++)
        for (int c = 0; c < d; c++) {
            const double x = points[i * d + c], next = points[i * d + (c + 1) % d];
            values[i * d + c] = x + 0.25 * x * (1 - x) * sin(3 * next + points[i * d] + c);
        }
    return DGE_OK;
}

static void shuffle(int count, int *items, uint64_t *seed) {
    for (int i = 0; i < count; i++) {
        const int j = (int)(dgi_random(seed) * (i + 1));
        items[i] = items[j];
        items[j] = i;
    }
}

dge_mesh *scrambled_box(int dimension, int divisions, distortion kind, uint64_t seed) {
    const int side = 2 * divisions + 1;
    const int node_count = (int)pow(side, dimension), cell_count = (int)pow(divisions, dimension);
    double *const nodes = temporary_array(node_count, dimension * sizeof(double));
    double *const moved = temporary_array(node_count, dimension * sizeof(double));
    for (int node = 0; node < node_count; node++)
        for (int c = 0, rest = node; c < dimension; c++, rest /= side)
            nodes[node * dimension + c] = (double)(rest % side) / (side - 1);
    OK(bend_box(&dimension, node_count, nodes, NULL, 0, moved));
    const bool turned = kind == MULTILINEAR || kind == CURVED;
    for (int i = 0; i < node_count * dimension && !turned; i++)
        if (kind == ALIGNED || i % dimension < dimension - 1)
            moved[i] = nodes[i];

    const dge_shape shape = dimension == 2 ? DGE_SHAPE_QUADRILATERAL : DGE_SHAPE_HEXAHEDRON;
    const dgi_reference *const reference = dgi_reference_of(shape);
    const int size =
        kind == CURVED || kind == UPRIGHT_CURVED ? reference->node_count : reference->corner_count;
    dge_shape *const shapes = temporary_array(cell_count, sizeof *shapes);
    int64_t *const offsets = temporary_array(cell_count + 1, sizeof *offsets);
    int64_t *const cell_nodes = temporary_array(cell_count, size * sizeof *cell_nodes);
    int *const places = temporary_array(cell_count, sizeof *places);
    shuffle(cell_count, places, &seed);
    for (int cell = 0; cell < cell_count; cell++) {
        shapes[cell] = shape;
        offsets[cell + 1] = offsets[cell] + size;
        int axes[3] = {0, 1, 2};
        if (turned)
            shuffle(dimension, axes, &seed);
        for (int c = 0, rest = places[cell], stride = 1; c < dimension;
             c++, rest /= divisions, stride *= side) {
            const bool flipped = turned && dgi_random(&seed) < 0.5;
            for (int k = 0; k < size; k++) {
                const int half = reference->halves[k][axes[c]];
                cell_nodes[offsets[cell] + k] +=
                    (int64_t)stride * (2 * (rest % divisions) + (flipped ? 2 - half : half));
            }
        }
    }
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, dimension, node_count, moved, cell_count, shapes, offsets,
                       cell_nodes, &mesh));
    return keep(mesh);
}

dge_mesh *glued_square(void) {
    double nodes[43][2];
    dge_shape shapes[26];
    int64_t offsets[27] = {0}, corners[4 * 26], node = 0, cell = 0;
    for (int n = 2; n <= 3; n++)
        for (int j = 0; j <= 2 * n; j++)
            for (int i = 0; i <= n; i++, node++) {
                nodes[node][0] = (n - 2 + (double)i / n) / 2;
                nodes[node][1] = j / (2.0 * n);
                if (i == n || j == 2 * n)
                    continue;
                const int64_t own[4] = {node, node + 1, node + n + 2, node + n + 1};
                memcpy(corners + 4 * cell, own, sizeof own);
                shapes[cell++] = DGE_SHAPE_QUADRILATERAL;
                offsets[cell] = 4 * cell;
            }
    dge_mesh *apart = NULL, *glued = NULL;
    OK(dge_mesh_create(context, 2, node, nodes[0], cell, shapes, offsets, corners, &apart));
    OK(dge_mesh_glue(keep(apart), 0, &glued));
    return keep(glued);
}
