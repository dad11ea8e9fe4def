/* VTK's types of cell, and the order of their nodes. */
#include "io/vtu.h"

static const char TRIANGLE[] = "000 200 020 100 110 010";
static const char SQUARE[] = "000 200 220 020 100 210 120 010 110";
static const char TETRAHEDRON[] = "000 200 020 002 100 110 010 001 101 011";
static const char CUBE[] = "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 "
                           "201 221 021 011 211 101 121 110 112 111";
static const char PRISM[] =
    "000 200 020 002 202 022 100 110 010 102 112 012 001 201 021 101 111 011";
static const char PYRAMID[] = "000 200 220 020 002 100 210 120 010 001 101 111 011";
static const char GRID[] = "000 200 020 220 002 202 022 222";

/* The first that fits a shape is the one written. */
static const dgi_vtk_cell CELLS[] = {
    {5, 2, 3, DGE_SHAPE_TRIANGLE, TRIANGLE},
    {22, 2, 6, DGE_SHAPE_TRIANGLE, TRIANGLE},
    {9, 2, 4, DGE_SHAPE_QUADRILATERAL, SQUARE},
    {23, 2, 8, DGE_SHAPE_QUADRILATERAL, SQUARE},
    {28, 2, 9, DGE_SHAPE_QUADRILATERAL, SQUARE},
    {10, 3, 4, DGE_SHAPE_TETRAHEDRON, TETRAHEDRON},
    {24, 3, 10, DGE_SHAPE_TETRAHEDRON, TETRAHEDRON},
    {12, 3, 8, DGE_SHAPE_HEXAHEDRON, CUBE},
    {25, 3, 20, DGE_SHAPE_HEXAHEDRON, CUBE},
    {29, 3, 27, DGE_SHAPE_HEXAHEDRON, CUBE},
    {13, 3, 6, DGE_SHAPE_PRISM, PRISM},
    {26, 3, 15, DGE_SHAPE_PRISM, PRISM},
    {32, 3, 18, DGE_SHAPE_PRISM, PRISM},
    {14, 3, 5, DGE_SHAPE_PYRAMID, PYRAMID},
    {27, 3, 13, DGE_SHAPE_PYRAMID, PYRAMID},
    {DGI_VTK_POLYGON, 2, 0, DGE_SHAPE_POLYGON, NULL},
    {DGI_VTK_POLYHEDRON, 3, 0, DGE_SHAPE_POLYHEDRON, NULL},
    {8, 2, 4, DGE_SHAPE_QUADRILATERAL, GRID},
    {11, 3, 8, DGE_SHAPE_HEXAHEDRON, GRID},
    {34, 2, 7, DGE_SHAPE_TRIANGLE, NULL},
    {69, 2, 0, DGE_SHAPE_TRIANGLE, NULL},
    {70, 2, 0, DGE_SHAPE_QUADRILATERAL, NULL},
    {71, 3, 0, DGE_SHAPE_TETRAHEDRON, NULL},
    {72, 3, 0, DGE_SHAPE_HEXAHEDRON, NULL},
    {73, 3, 0, DGE_SHAPE_PRISM, NULL},
    {.type = 0},
    {.type = 1},
    {.type = 2},
    {.type = DGI_VTK_LINE, .dimension = 1, .node_count = 2},
    {.type = 21, .dimension = 1, .node_count = 3},
    {.type = 35, .dimension = 1, .node_count = 4},
    {.type = 68, .dimension = 1},
};

static bool fits(const dgi_vtk_cell *cell, int64_t node_count) {
    if (cell->node_count > 0)
        return cell->node_count == node_count;
    if (cell->dimension == 0 || cell->type == DGI_VTK_POLYHEDRON)
        return true;
    return node_count > cell->dimension && node_count >= dgi_vtk_corner_count(cell, node_count);
}

int64_t dgi_vtk_corner_count(const dgi_vtk_cell *cell, int64_t node_count) {
    if (cell->dimension == 1)
        return 2;
    return cell->type == DGI_VTK_POLYGON ? node_count : dgi_reference_of(cell->shape)->corner_count;
}

bool dgi_vtk_describe_lagrange(dge_shape shape, int64_t node_count, const int64_t degrees[3],
                               dgi_node_order node_order, dgi_lagrange_cell *cell) {
    *cell = (dgi_lagrange_cell){shape, node_order, DGI_NODES_WITH_BUBBLES, {2, 2, 2}};
    if (!dgi_is_tensor(shape) && dgi_lagrange_node_count(cell) == node_count)
        return true;
    cell->node_set = DGI_NODES_COMPLETE;
    if (degrees[0] != 0 && !dgi_is_simplex(shape)) {
        for (int i = 0; i < dgi_reference_of(shape)->dimension; i++) {
            if (degrees[i] < 1 || degrees[i] > DGI_MAX_CELL_ORDER)
                return false;
            cell->orders[i] = (int)degrees[i];
        }
        return (dgi_is_tensor(shape) || degrees[0] == degrees[1]) &&
               dgi_lagrange_node_count(cell) == node_count;
    }
    for (int order = 1; order <= DGI_MAX_CELL_ORDER; order++) {
        cell->orders[0] = cell->orders[1] = cell->orders[2] = order;
        if (dgi_lagrange_node_count(cell) == node_count)
            return true;
    }
    return false;
}

const dgi_vtk_cell *dgi_vtk_cell_of_type(int64_t type, int64_t node_count) {
    for (int i = 0; i < LENGTH(CELLS); i++)
        if (CELLS[i].type == type && fits(CELLS + i, node_count))
            return CELLS + i;
    return NULL;
}

const dgi_vtk_cell *dgi_vtk_cell_of_shape(dge_shape shape, int64_t node_count) {
    for (int i = 0; i < LENGTH(CELLS); i++)
        if (CELLS[i].dimension >= 2 && CELLS[i].shape == shape && fits(CELLS + i, node_count))
            return CELLS + i;
    return NULL;
}

int64_t dgi_vtk_node(const dgi_vtk_cell *cell, int64_t k) {
    if (cell->nodes == NULL)
        return k;
    const char *const digits = cell->nodes + 4 * k;
    return dgi_reference_node(dgi_reference_of(cell->shape),
                              (int[]){digits[0] - '0', digits[1] - '0', digits[2] - '0'});
}
