/* A Lagrange cell lists its corners, then the inner nodes of its edges, faces and volume. */
#include "io/lattice.h"

#include "basis/reference.h"

/* Reference coordinates times the degree. */
typedef struct node {
    int at[3];
} node;

typedef struct listing {
    int degree, count;
    double (*xi)[3];
} listing;

static void add(listing *list, node point) {
    for (int i = 0; i < 3; i++)
        list->xi[list->count][i] = (double)point.at[i] / list->degree;
    list->count++;
}

/* Moves a point by steps / n of the way from a to b. */
static node moved(node point, node a, node b, int steps, int n) {
    for (int i = 0; i < 3; i++)
        point.at[i] += (b.at[i] - a.at[i]) / n * steps;
    return point;
}

static void add_outline(listing *list, const node *corners, int corner_count, const int (*edges)[2],
                        int edge_count, int n) {
    for (int i = 0; i < (n > 0 ? corner_count : 1); i++)
        add(list, corners[i]);
    for (int edge = 0; edge < edge_count; edge++) {
        const node a = corners[edges[edge][0]], b = corners[edges[edge][1]];
        for (int i = 1; i < n; i++)
            add(list, moved(a, a, b, i, n));
    }
}

/* The inner nodes of the parallelogram, or the triangle, with sides ab and ac, row by row along ab.
 * `start` is where a lies once the figure has been moved into place. */
static void add_rows(listing *list, node start, node a, node b, node c, bool triangle) {
    const int n = list->degree;
    for (int j = 1; j < n; j++)
        for (int i = 1; i < (triangle ? n - j : n); i++)
            add(list, moved(moved(start, a, b, i, n), a, c, j, n));
}

static void add_face(listing *list, node a, node b, node c, bool triangle) {
    add_rows(list, a, a, b, c, triangle);
}

static void add_layers(listing *list, node a, node b, node c, node top, bool triangle) {
    for (int k = 1; k < list->degree; k++)
        add_rows(list, moved(a, a, top, k, list->degree), a, b, c, triangle);
}

/* The inner nodes of a simplex form a smaller one, of degree n - corner_count. */
static void shrink(const node *corners, int corner_count, int n, node *inner) {
    for (int i = 0; i < corner_count; i++) {
        inner[i] = corners[i];
        for (int j = 0; j < corner_count; j++)
            inner[i] = moved(inner[i], corners[i], corners[j], 1, n);
    }
}

static void add_triangle(listing *list, const node corners[3], int n);

static void add_inner_triangle(listing *list, node a, node b, node c, int n) {
    if (n < 3)
        return;
    node inner[3];
    shrink((const node[]){a, b, c}, 3, n, inner);
    add_triangle(list, inner, n - 3);
}

static void add_triangle(listing *list, const node corners[3], int n) {
    static const int edges[][2] = {{0, 1}, {1, 2}, {2, 0}};
    add_outline(list, corners, 3, edges, LENGTH(edges), n);
    add_inner_triangle(list, corners[0], corners[1], corners[2], n);
}

static void add_tetrahedron(listing *list, const node c[4], int n) {
    static const int edges[][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
    static const int faces[][3] = {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}};
    add_outline(list, c, 4, edges, LENGTH(edges), n);
    for (int i = 0; i < LENGTH(faces); i++)
        add_inner_triangle(list, c[faces[i][0]], c[faces[i][1]], c[faces[i][2]], n);
    if (n < 4)
        return;
    node inner[4];
    shrink(c, 4, n, inner);
    add_tetrahedron(list, inner, n - 4);
}

static void add_quadrilateral(listing *list, const node c[4]) {
    static const int edges[][2] = {{0, 1}, {1, 2}, {3, 2}, {0, 3}};
    add_outline(list, c, 4, edges, LENGTH(edges), list->degree);
    add_face(list, c[0], c[1], c[3], false);
}

/* Files of version 2.1 and later have the last two edges the other way round. VTK 9 swaps them
 * when it reads an earlier version, so this order suits old and new readers. */
static void add_hexahedron(listing *list, const node c[8]) {
    static const int edges[][2] = {{0, 1}, {1, 2}, {3, 2}, {0, 3}, {4, 5}, {5, 6},
                                   {7, 6}, {4, 7}, {0, 4}, {1, 5}, {3, 7}, {2, 6}};
    static const int faces[][3] = {{0, 3, 4}, {1, 2, 5}, {0, 1, 4},
                                   {3, 2, 7}, {0, 1, 3}, {4, 5, 7}};
    add_outline(list, c, 8, edges, LENGTH(edges), list->degree);
    for (int i = 0; i < LENGTH(faces); i++)
        add_face(list, c[faces[i][0]], c[faces[i][1]], c[faces[i][2]], false);
    add_layers(list, c[0], c[1], c[3], c[4], false);
}

static void add_prism(listing *list, const node c[6]) {
    static const int edges[][2] = {{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5},
                                   {5, 3}, {0, 3}, {1, 4}, {2, 5}};
    static const int faces[][3] = {{0, 1, 2}, {3, 4, 5}, {0, 1, 3}, {1, 2, 4}, {2, 0, 5}};
    add_outline(list, c, 6, edges, LENGTH(edges), list->degree);
    for (int i = 0; i < LENGTH(faces); i++)
        add_face(list, c[faces[i][0]], c[faces[i][1]], c[faces[i][2]], i < 2);
    add_layers(list, c[0], c[1], c[2], c[3], true);
}

static void add_nodes(listing *list, dge_shape shape) {
    const dgi_reference *const reference = dgi_reference_of(shape);
    node c[DGI_MAX_CORNERS];
    for (int corner = 0; corner < DGI_MAX_CORNERS; corner++)
        for (int i = 0; i < 3; i++)
            c[corner].at[i] = list->degree * reference->corners[corner][i];

    if (shape == DGE_SHAPE_TRIANGLE) {
        add_triangle(list, c, list->degree);
    } else if (shape == DGE_SHAPE_QUADRILATERAL) {
        add_quadrilateral(list, c);
    } else if (shape == DGE_SHAPE_TETRAHEDRON) {
        add_tetrahedron(list, c, list->degree);
    } else if (shape == DGE_SHAPE_HEXAHEDRON) {
        add_hexahedron(list, c);
    } else if (shape == DGE_SHAPE_PRISM) {
        add_prism(list, c);
    } else { /* VTK reserves a number for the Lagrange pyramid, but has no such cell. */
        add_tetrahedron(list, (const node[]){c[0], c[1], c[2], c[4]}, list->degree);
        add_tetrahedron(list, (const node[]){c[0], c[2], c[3], c[4]}, list->degree);
    }
}

dge_status dgi_lattice_create(dgi_pool *pool, dge_shape shape, int degree, dgi_lattice *lattice) {
    /* The plain cell, which every reader knows, and the Lagrange cell. Readers disagree on the
     * orientation of the plain wedge. */
    static const uint8_t vtk_types[][2] = {
        [DGE_SHAPE_TRIANGLE] = {5, 69},     [DGE_SHAPE_QUADRILATERAL] = {9, 70},
        [DGE_SHAPE_TETRAHEDRON] = {10, 71}, [DGE_SHAPE_HEXAHEDRON] = {12, 72},
        [DGE_SHAPE_PRISM] = {73, 73},       [DGE_SHAPE_PYRAMID] = {10, 71},
    };
    listing list = {.degree = degree};
    ALLOCATE(pool, list.xi, (degree + 1) * (degree + 1) * (degree + 1));
    add_nodes(&list, shape);
    const int pieces = shape == DGE_SHAPE_PYRAMID ? 2 : 1;
    *lattice = (dgi_lattice){vtk_types[shape][degree > 1], pieces, list.count / pieces, list.xi};
    return DGE_OK;
}
