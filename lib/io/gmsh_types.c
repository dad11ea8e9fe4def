/* Gmsh's numbers for its types of element. */
#include "io/gmsh.h"

/* By order. At first order every element is complete, and so is a simplex at second. */
/* clang-format off */
static const uint8_t LINES[DGI_MAX_CELL_ORDER] = {1, 8, 26, 27, 28, 62, 63, 64, 65, 66};
static const uint8_t CELLS[][2][DGI_MAX_CELL_ORDER] = {
    [DGE_SHAPE_TRIANGLE] = {
        [DGI_NODES_COMPLETE] = {2,  9,  21,  23,  25,  42,  43,  44,  45, 46},
        [DGI_NODES_ON_EDGES] = {0,  0,  20,  22,  24,  52,  53,  54,  55, 56}},
    [DGE_SHAPE_QUADRILATERAL] = {
        [DGI_NODES_COMPLETE] = {3, 10,  36,  37,  38,  47,  48,  49,  50, 51},
        [DGI_NODES_ON_EDGES] = {0, 16,  39,  40,  41,  57,  58,  59,  60, 61}},
    [DGE_SHAPE_TETRAHEDRON] = {
        [DGI_NODES_COMPLETE] = {4, 11,  29,  30,  31,  71,  72,  73,  74, 75},
        [DGI_NODES_ON_EDGES] = {0,  0, 137,  32,  33,  79,  80,  81,  82, 83}},
    [DGE_SHAPE_HEXAHEDRON] = {
        [DGI_NODES_COMPLETE] = {5, 12,  92,  93,  94,  95,  96,  97,  98},
        [DGI_NODES_ON_EDGES] = {0, 17,  99, 100, 101, 102, 103, 104, 105}},
    [DGE_SHAPE_PRISM] = {
        [DGI_NODES_COMPLETE] = {6, 13,  90,  91, 106, 107, 108, 109, 110},
        [DGI_NODES_ON_EDGES] = {0, 18, 111, 112, 113, 114, 115, 116, 117}},
    [DGE_SHAPE_PYRAMID] = {
        [DGI_NODES_COMPLETE] = {7, 14, 118, 119, 120, 121, 122, 123, 124},
        [DGI_NODES_ON_EDGES] = {0, 19, 125, 126, 127, 128, 129, 130, 131}},
};
/* clang-format on */

enum { POINT = 15 };

dgi_gmsh_type dgi_gmsh_type_of(int64_t number) {
    if (number == POINT)
        return (dgi_gmsh_type){.number = POINT, .node_count = 1};
    for (int order = 1; order <= DGI_MAX_CELL_ORDER && number > 0; order++) {
        if (LINES[order - 1] == number)
            return (dgi_gmsh_type){.number = (int)number, .dimension = 1, .node_count = order + 1};
        for (int shape = 0; shape < LENGTH(CELLS); shape++) {
            for (int set = 0; set < LENGTH(CELLS[0]); set++) {
                if (CELLS[shape][set][order - 1] != number)
                    continue;
                const dgi_lagrange_cell cell = {
                    (dge_shape)shape, DGI_ORDER_GMSH, (dgi_node_set)set, {order, order, order}};
                return (dgi_gmsh_type){(int)number, dgi_reference_of(cell.shape)->dimension,
                                       dgi_lagrange_node_count(&cell), cell};
            }
        }
    }
    return (dgi_gmsh_type){0};
}
