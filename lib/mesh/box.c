/* Structured meshes of a box. */
#include "mesh/build.h"
#include "mesh/memory.h"
#include "mesh/parts/cell_list.h"

/* How one box of the grid is filled. Corners are those of the reference square or cube. */
typedef struct filling {
    dge_shape shape;
    int cell_count;
    int corners[6][DGI_MAX_CORNERS];
} filling;

/* By dimension - 2 and dge_box_cells. */
static const filling FILLINGS[2][2] = {
    {{DGE_SHAPE_QUADRILATERAL, 1, {{0, 1, 2, 3}}}, {DGE_SHAPE_TRIANGLE, 2, {{0, 1, 2}, {0, 2, 3}}}},
    {{DGE_SHAPE_HEXAHEDRON, 1, {{0, 1, 2, 3, 4, 5, 6, 7}}},
     {DGE_SHAPE_TETRAHEDRON,
      6,
      {{0, 1, 2, 6}, {0, 2, 3, 6}, {0, 3, 7, 6}, {0, 7, 4, 6}, {0, 4, 5, 6}, {0, 5, 1, 6}}}}};

typedef struct grid {
    const filling *fill;
    const double *from, *to;
    int64_t divisions[3]; /* 0 for z in 2D */
    int64_t strides[3];   /* between nodes */
    int64_t node_count, cell_count;
} grid;

static void place_node(const grid *box, int64_t node, double x[3]) {
    for (int i = 0; i < 3 && box->divisions[i] > 0; i++) {
        const int64_t count = box->divisions[i], step = node / box->strides[i] % (count + 1);
        const double from = box->from[i], to = box->to[i];
        x[i] = step == count ? to : from + (to - from) * (double)step / (double)count;
    }
}

static int64_t corner_node(const grid *box, int64_t cell, int k) {
    const int64_t nx = box->divisions[0], ny = box->divisions[1], at = cell / box->fill->cell_count;
    const int *const corner = dgi_reference_of(DGE_SHAPE_HEXAHEDRON)
                                  ->corners[box->fill->corners[cell % box->fill->cell_count][k]];
    return at % nx + corner[0] + (at / nx % ny + corner[1]) * box->strides[1] +
           (at / (nx * ny) + corner[2]) * box->strides[2];
}

static bool lies_in_wall(const dge_mesh *mesh, int64_t face, int axis, double level) {
    bool within = true;
    for (int64_t k = 0; within && k < dgi_list_size(&mesh->face_nodes, face); k++)
        within = mesh->nodes[dgi_list(&mesh->face_nodes, face)[k]][axis] == level;
    return within;
}

dge_status dgi_name_walls(dge_mesh *mesh, const double *from, const double *to) {
    static const char *const names[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
    const int top = 2 * dgi_dimension(mesh->dimension) - 1;
    SCRATCH(scratch, CONTEXT(mesh));
    int64_t *faces[6] = {NULL}, counts[6] = {0};
    for (int64_t face = 0; face < mesh->face_count; face++) {
        if (!dgi_is_outer(mesh, face))
            continue;
        int wall = 0;
        while (wall < top &&
               !lies_in_wall(mesh, face, wall / 2, (wall % 2 == 0 ? from : to)[wall / 2]))
            wall++;
        GROW(&scratch, faces[wall], counts[wall] + 1);
        faces[wall][counts[wall]++] = face;
    }
    for (int wall = 0; wall <= top; wall++)
        TRY(dge_mesh_add_group(mesh, DGE_GROUP_BOUNDARY, names[wall], wall + 1, counts[wall],
                               faces[wall]));
    return DGE_OK;
}

dge_status dgi_check_box(dge_context *context, int dimension, const double *from,
                         const double *to) {
    REQUIRE(context, dimension == 2 || dimension == 3, "a mesh has dimension 2 or 3, not %d",
            dimension);
    for (int i = 0; i < dimension; i++)
        REQUIRE(context, dgi_is_positive(to[i] - from[i]),
                "a box must run from low to high, but its %c runs from %g to %g", "xyz"[i], from[i],
                to[i]);
    return DGE_OK;
}

/* `parts` ranks share the cells. */
static dge_status make_grid(dge_context *context, int dimension, const double *from,
                            const double *to, const int64_t *divisions, dge_box_cells cells,
                            int parts, grid *box) {
    REQUIRE(context, cells == DGE_BOX_TENSOR || cells == DGE_BOX_SIMPLEX,
            "%d is no kind of cells for a box", (int)cells);
    TRY(dgi_check_box(context, dimension, from, to));
    const filling *const fill = &FILLINGS[dimension - 2][cells];
    double total = fill->cell_count;
    for (int i = 0; i < dimension; i++) {
        REQUIRE(context, divisions[i] > 0, "a box needs at least one cell along %c, not %" PRId64,
                "xyz"[i], divisions[i]);
        total *= (double)divisions[i];
    }
    TRY(dgi_check_mesh_memory(context, total / parts, fill->shape));
    *box = (grid){fill, from, to, .node_count = 1, .cell_count = (int64_t)total};
    for (int i = 0; i < 3; i++) {
        box->divisions[i] = i < dimension ? divisions[i] : 0;
        box->strides[i] = box->node_count;
        box->node_count *= box->divisions[i] + 1;
    }
    return DGE_OK;
}

dge_status dge_mesh_create_box(dge_context *context, int dimension, const double *from,
                               const double *to, const int64_t *divisions, dge_box_cells cells,
                               dge_mesh **mesh) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, from);
    REQUIRE_POINTER(context, to);
    REQUIRE_POINTER(context, divisions);
    REQUIRE_POINTER(context, mesh);
    grid box;
    TRY(make_grid(context, dimension, from, to, divisions, cells, 1, &box));
    const int corner_count = dgi_reference_of(box.fill->shape)->corner_count;
    NEW_HANDLE(context, dge_mesh, made);
    TRY(dgi_mesh_begin(made, dimension, box.node_count, box.cell_count,
                       box.cell_count * corner_count));
    for (int64_t node = 0; node < box.node_count; node++)
        place_node(&box, node, made->nodes[node]);
    for (int64_t cell = 0; cell < box.cell_count; cell++) {
        made->shapes[cell] = box.fill->shape;
        made->cell_nodes.offsets[cell + 1] = (cell + 1) * corner_count;
        for (int k = 0; k < corner_count; k++)
            made->cell_nodes.items[cell * corner_count + k] = corner_node(&box, cell, k);
    }
    TRY(dgi_mesh_assemble(made));
    TRY(dgi_name_walls(made, from, to));
    *mesh = dgi_retain(made);
    return DGE_OK;
}

dge_status dge_mesh_create_distributed_box(dge_context *context, int dimension, const double *from,
                                           const double *to, const int64_t *divisions,
                                           dge_box_cells cells, dge_mesh **mesh) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, from);
    REQUIRE_POINTER(context, to);
    REQUIRE_POINTER(context, divisions);
    REQUIRE_POINTER(context, mesh);
    const int rank = dge_context_rank(context), ranks = dge_context_rank_count(context);
    grid box;
    TRY(make_grid(context, dimension, from, to, divisions, cells, ranks, &box));
    SCRATCH(scratch, context);
    dgi_cell_list list = {&scratch, .dimension = dimension};
    dgi_listed_cell head = {dgi_run_start(box.cell_count, ranks, rank), -1,
                            (int16_t)box.fill->shape,
                            (int16_t)dgi_reference_of(box.fill->shape)->corner_count, 0};
    for (; head.number < dgi_run_start(box.cell_count, ranks, rank + 1); head.number++) {
        dgi_listed_node nodes[DGI_MAX_CORNERS] = {0};
        for (int k = 0; k < head.node_count; k++) {
            nodes[k].number = corner_node(&box, head.number, k);
            place_node(&box, nodes[k].number, nodes[k].x);
        }
        TRY(dgi_list_cell(&list, &head, nodes, NULL));
    }
    TRY(dgi_divide_cells(&list, dimension, NULL, NULL));
    AUTO_RELEASE dge_mesh *made = NULL;
    TRY(dgi_mesh_from_list(&list, &made));
    TRY(dgi_name_walls(made, from, to));
    *mesh = dgi_retain(made);
    return DGE_OK;
}
