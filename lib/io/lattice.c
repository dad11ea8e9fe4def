/* A Lagrange cell lists its corners, then the inner nodes of its edges, faces and volume. */
#include "io/lattice.h"

#include <stdlib.h>

#include "base/numeric.h"
#include "basis/reference.h"

/* Reference coordinates times the order along each axis. */
typedef struct node {
    int at[3];
} node;

typedef struct listing {
    const dgi_lagrange_cell *cell;
    int count;
    double (*xi)[3];
} listing;

static const int TRIANGLE_EDGES[][2] = {{0, 1}, {1, 2}, {2, 0}};

static void add(listing *list, node point) {
    for (int i = 0; i < 3; i++)
        list->xi[list->count][i] = (double)point.at[i] / list->cell->orders[i];
    list->count++;
}

/* The middle of a side, or of the cell if `side` is -1. */
static void add_bubble(listing *list, int side) {
    if (list->cell->node_set == DGI_NODES_WITH_BUBBLES)
        dgi_reference_centre(dgi_reference_of(list->cell->shape), side, list->xi[list->count++]);
}

static int steps_between(node a, node b) {
    return (int)dgi_max(abs(b.at[0] - a.at[0]),
                        dgi_max(abs(b.at[1] - a.at[1]), abs(b.at[2] - a.at[2])));
}

/* Moves a point by some steps of the lattice, along the edge from a to b. */
static node moved(node point, node a, node b, int steps) {
    for (int i = 0; i < 3; i++)
        point.at[i] += ((b.at[i] > a.at[i]) - (b.at[i] < a.at[i])) * steps;
    return point;
}

static void add_outline(listing *list, const node *corners, int corner_count, const int (*edges)[2],
                        int edge_count) {
    for (int i = 0; i < (steps_between(corners[0], corners[1]) > 0 ? corner_count : 1); i++)
        add(list, corners[i]);
    for (int edge = 0; edge < edge_count; edge++) {
        const node a = corners[edges[edge][0]], b = corners[edges[edge][1]];
        for (int i = 1; i < steps_between(a, b); i++)
            add(list, moved(a, a, b, i));
    }
}

/* The inner nodes of a cell form a smaller one, whose corners lie one step along every edge. */
static void shrink(const node *corners, int corner_count, const int (*edges)[2], int edge_count,
                   node *inner) {
    COPY(inner, corners, corner_count);
    for (int edge = 0; edge < edge_count; edge++) {
        const int a = edges[edge][0], b = edges[edge][1];
        inner[a] = moved(inner[a], corners[a], corners[b], 1);
        inner[b] = moved(inner[b], corners[b], corners[a], 1);
    }
}

static void add_triangle(listing *list, const node corners[3]);

static void add_inner_triangle(listing *list, node a, node b, node c) {
    if (steps_between(a, b) < 3)
        return;
    node inner[3];
    shrink((const node[]){a, b, c}, 3, TRIANGLE_EDGES, 3, inner);
    add_triangle(list, inner);
}

static void add_triangle(listing *list, const node corners[3]) {
    add_outline(list, corners, 3, TRIANGLE_EDGES, 3);
    add_inner_triangle(list, corners[0], corners[1], corners[2]);
}

/* The inner nodes of the parallelogram, or the triangle, with sides ab and ac, row by row along ab.
 * `start` is where a lies once the figure has been moved into place. */
static void add_rows(listing *list, node start, node a, node b, node c, bool triangle) {
    for (int j = 1; j < steps_between(a, c); j++)
        for (int i = 1; i < steps_between(a, b) - (triangle ? j : 0); i++)
            add(list, moved(moved(start, a, b, i), a, c, j));
}

static void add_face(listing *list, node a, node b, node c, bool triangle) {
    add_rows(list, a, a, b, c, triangle);
}

static void add_layers(listing *list, node a, node b, node c, node top, bool triangle) {
    for (int k = 1; k < steps_between(a, top); k++)
        add_rows(list, moved(a, a, top, k), a, b, c, triangle);
}

static void add_vtk_tetrahedron(listing *list, const node c[4]) {
    static const int edges[][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
    static const int faces[][3] = {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}};
    static const int bubble_sides[] = {0, 1, 3, 2};
    add_outline(list, c, 4, edges, LENGTH(edges));
    for (int i = 0; i < LENGTH(faces); i++) {
        add_inner_triangle(list, c[faces[i][0]], c[faces[i][1]], c[faces[i][2]]);
        add_bubble(list, bubble_sides[i]);
    }
    if (steps_between(c[0], c[1]) < 4)
        return;
    node inner[4];
    shrink(c, 4, edges, LENGTH(edges), inner);
    add_vtk_tetrahedron(list, inner);
}

static void add_vtk_quadrilateral(listing *list, const node c[4]) {
    static const int edges[][2] = {{0, 1}, {1, 2}, {3, 2}, {0, 3}};
    add_outline(list, c, 4, edges, LENGTH(edges));
    add_face(list, c[0], c[1], c[3], false);
}

static void add_vtk_hexahedron(listing *list, const node c[8]) {
    const int third = list->cell->node_order == DGI_ORDER_VTK_8 ? 3 : 2, fourth = 5 - third;
    const int edges[][2] = {{0, 1},
                            {1, 2},
                            {3, 2},
                            {0, 3},
                            {4, 5},
                            {5, 6},
                            {7, 6},
                            {4, 7},
                            {0, 4},
                            {1, 5},
                            {third, third + 4},
                            {fourth, fourth + 4}};
    static const int faces[][3] = {{0, 3, 4}, {1, 2, 5}, {0, 1, 4},
                                   {3, 2, 7}, {0, 1, 3}, {4, 5, 7}};
    add_outline(list, c, 8, edges, LENGTH(edges));
    for (int i = 0; i < LENGTH(faces); i++)
        add_face(list, c[faces[i][0]], c[faces[i][1]], c[faces[i][2]], false);
    add_layers(list, c[0], c[1], c[3], c[4], false);
}

static void add_vtk_prism(listing *list, const node c[6]) {
    static const int edges[][2] = {{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5},
                                   {5, 3}, {0, 3}, {1, 4}, {2, 5}};
    static const int faces[][3] = {{0, 1, 2}, {3, 4, 5}, {0, 1, 3}, {1, 2, 4}, {2, 0, 5}};
    add_outline(list, c, 6, edges, LENGTH(edges));
    for (int i = 0; i < LENGTH(faces); i++) {
        add_face(list, c[faces[i][0]], c[faces[i][1]], c[faces[i][2]], i < 2);
        if (i < 2)
            add_bubble(list, i);
    }
    add_layers(list, c[0], c[1], c[2], c[3], true);
}

static void add_vtk_cell(listing *list, dge_shape shape, const node *c) {
    if (shape == DGE_SHAPE_TRIANGLE) {
        add_triangle(list, c);
    } else if (shape == DGE_SHAPE_QUADRILATERAL) {
        add_vtk_quadrilateral(list, c);
    } else if (shape == DGE_SHAPE_TETRAHEDRON) {
        add_vtk_tetrahedron(list, c);
    } else if (shape == DGE_SHAPE_HEXAHEDRON) {
        add_vtk_hexahedron(list, c);
    } else if (shape == DGE_SHAPE_PRISM) {
        add_vtk_prism(list, c);
    } else { /* VTK reserves a number for the Lagrange pyramid, but has no such cell. */
        add_vtk_tetrahedron(list, (const node[]){c[0], c[1], c[2], c[4]});
        add_vtk_tetrahedron(list, (const node[]){c[0], c[2], c[3], c[4]});
    }
    add_bubble(list, -1);
}

/* Gmsh's edges, and its faces from the corner at which their inner nodes start. */
/* clang-format off */
static const struct {
    int edges[12][2], faces[DGI_MAX_SIDES][4];
} GMSH[] = {
    [DGE_SHAPE_TRIANGLE] = {.edges = {{0, 1}, {1, 2}, {2, 0}}},
    [DGE_SHAPE_QUADRILATERAL] = {.edges = {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
    [DGE_SHAPE_TETRAHEDRON] = {
        {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
        {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}}},
    [DGE_SHAPE_HEXAHEDRON] = {
        {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6},
         {6, 7}},
        {{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7}}},
    [DGE_SHAPE_PRISM] = {
        {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}},
        {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {0, 3, 5, 2}, {1, 2, 5, 4}}},
    [DGE_SHAPE_PYRAMID] = {
        {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 4}, {2, 3}, {2, 4}, {3, 4}},
        {{0, 1, 4}, {3, 0, 4}, {1, 2, 4}, {2, 3, 4}, {0, 3, 2, 1}}},
};
/* clang-format on */

static void add_gmsh_cell(listing *list, dge_shape shape, const node *c);

static void add_gmsh_inside(listing *list, dge_shape shape, const node *c) {
    const dgi_reference *const reference = dgi_reference_of(shape);
    if (shape == DGE_SHAPE_TRIANGLE)
        add_inner_triangle(list, c[0], c[1], c[2]);
    if (!dgi_is_tensor(shape) || steps_between(c[0], c[1]) < 2)
        return;
    node inner[DGI_MAX_CORNERS];
    shrink(c, reference->corner_count, GMSH[shape].edges, reference->edge_count, inner);
    add_gmsh_cell(list, shape, inner);
}

static void add_gmsh_cell(listing *list, dge_shape shape, const node *c) {
    const dgi_reference *const reference = dgi_reference_of(shape);
    add_outline(list, c, reference->corner_count, GMSH[shape].edges, reference->edge_count);
    if (list->cell->node_set == DGI_NODES_ON_EDGES)
        return;
    for (int side = 0; reference->dimension == 3 && side < reference->side_count; side++) {
        const int *const face = GMSH[shape].faces[side];
        const bool triangle = reference->sides[side].corner_count == 3;
        add_gmsh_inside(
            list, triangle ? DGE_SHAPE_TRIANGLE : DGE_SHAPE_QUADRILATERAL,
            (const node[DGI_MAX_CORNERS]){c[face[0]], c[face[1]], c[face[2]], c[face[3]]});
    }
    add_gmsh_inside(list, shape, c);
}

int dgi_lagrange_list_nodes(const dgi_lagrange_cell *cell, double (*xi)[3]) {
    const dgi_reference *const reference = dgi_reference_of(cell->shape);
    node corners[DGI_MAX_CORNERS];
    for (int corner = 0; corner < DGI_MAX_CORNERS; corner++)
        for (int i = 0; i < 3; i++)
            corners[corner].at[i] = cell->orders[i] * reference->corners[corner][i];
    listing list = {.cell = cell};
    list.xi = xi;
    if (cell->node_order == DGI_ORDER_GMSH)
        add_gmsh_cell(&list, cell->shape, corners);
    else
        add_vtk_cell(&list, cell->shape, corners);
    return list.count;
}

int dgi_lagrange_node_count(const dgi_lagrange_cell *cell) {
    const dgi_reference *const reference = dgi_reference_of(cell->shape);
    const int nx = cell->orders[0] + 1, ny = cell->orders[1] + 1, nz = cell->orders[2] + 1;
    if (cell->node_set == DGI_NODES_ON_EDGES)
        return reference->corner_count + (nx - 2) * reference->edge_count;
    const int triangle = nx * (nx + 1) / 2;
    /* The nodes of the lattice, and the bubbles. */
    const int counts[][2] = {[DGE_SHAPE_TRIANGLE] = {triangle, 1},
                             [DGE_SHAPE_QUADRILATERAL] = {nx * ny, 0},
                             [DGE_SHAPE_TETRAHEDRON] = {triangle * (nx + 2) / 3, 5},
                             [DGE_SHAPE_HEXAHEDRON] = {nx * ny * nz, 0},
                             [DGE_SHAPE_PRISM] = {triangle * nz, 3},
                             [DGE_SHAPE_PYRAMID] = {triangle * (2 * nx + 1) / 3, 0}};
    return counts[cell->shape][0] +
           (cell->node_set == DGI_NODES_WITH_BUBBLES ? counts[cell->shape][1] : 0);
}

dge_status dgi_lattice_create(dgi_pool *pool, dge_shape shape, int degree, dgi_lattice *lattice) {
    /* The plain cell, which every reader knows, and the Lagrange cell. Readers disagree on the
     * orientation of the plain wedge. */
    static const uint8_t vtk_types[][2] = {
        [DGE_SHAPE_TRIANGLE] = {5, 69},     [DGE_SHAPE_QUADRILATERAL] = {9, 70},
        [DGE_SHAPE_TETRAHEDRON] = {10, 71}, [DGE_SHAPE_HEXAHEDRON] = {12, 72},
        [DGE_SHAPE_PRISM] = {73, 73},       [DGE_SHAPE_PYRAMID] = {10, 71},
    };
    NEW(pool, double[3], xi, (degree + 1) * (degree + 1) * (degree + 1));
    /* VTK 9 renumbers the nodes of an old file, so this order suits old and new readers. */
    const dgi_lagrange_cell cell = {
        shape, DGI_ORDER_VTK_8, DGI_NODES_COMPLETE, {degree, degree, degree}};
    const int count = dgi_lagrange_list_nodes(&cell, xi);
    const int pieces = shape == DGE_SHAPE_PYRAMID ? 2 : 1;
    *lattice = (dgi_lattice){vtk_types[shape][degree > 1], pieces, count / pieces, xi};
    return DGE_OK;
}
