/* Structured meshes of a box. */
#include "mesh/build.h"
#include "mesh/memory.h"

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
    int64_t divisions[3]; /* 0 for z in 2D */
    int64_t strides[3];   /* between nodes */
} grid;

static void place_nodes(dge_mesh *mesh, const grid *box, const double *from, const double *to) {
    for (int64_t node = 0; node < mesh->node_count; node++) {
        for (int i = 0; i < 3 && box->divisions[i] > 0; i++) {
            const int64_t count = box->divisions[i], step = node / box->strides[i] % (count + 1);
            mesh->nodes[node][i] =
                step == count ? to[i] : from[i] + (to[i] - from[i]) * (double)step / (double)count;
        }
    }
}

static void fill_cells(dge_mesh *mesh, const grid *box, const filling *fill) {
    const dgi_reference *const cube = dgi_reference_of(DGE_SHAPE_HEXAHEDRON);
    const int corner_count = dgi_reference_of(fill->shape)->corner_count;
    const int64_t nx = box->divisions[0], ny = box->divisions[1];
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const int64_t at = cell / fill->cell_count;
        const int64_t base =
            at % nx + at / nx % ny * box->strides[1] + at / (nx * ny) * box->strides[2];
        mesh->shapes[cell] = fill->shape;
        mesh->cell_nodes.offsets[cell + 1] = (cell + 1) * corner_count;
        for (int k = 0; k < corner_count; k++) {
            const int *const corner = cube->corners[fill->corners[cell % fill->cell_count][k]];
            mesh->cell_nodes.items[cell * corner_count + k] =
                base + corner[0] + corner[1] * box->strides[1] + corner[2] * box->strides[2];
        }
    }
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
        if (mesh->faces[face].cells[1] >= 0)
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

static dge_status check_divisions(dge_context *context, int dimension, const int64_t *divisions,
                                  const filling *fill) {
    double total = 1;
    for (int i = 0; i < dimension; i++) {
        REQUIRE(context, divisions[i] > 0, "a box needs at least one cell along %c, not %" PRId64,
                "xyz"[i], divisions[i]);
        total *= (double)divisions[i];
    }
    return dgi_check_mesh_memory(context, total * fill->cell_count, fill->shape);
}

dge_status dge_mesh_create_box(dge_context *context, int dimension, const double *from,
                               const double *to, const int64_t *divisions, dge_box_cells cells,
                               dge_mesh **mesh) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, from);
    REQUIRE_POINTER(context, to);
    REQUIRE_POINTER(context, divisions);
    REQUIRE_POINTER(context, mesh);
    REQUIRE(context, cells == DGE_BOX_TENSOR || cells == DGE_BOX_SIMPLEX,
            "%d is no kind of cells for a box", (int)cells);
    TRY(dgi_check_box(context, dimension, from, to));
    const filling *const fill = &FILLINGS[dimension - 2][cells];
    TRY(check_divisions(context, dimension, divisions, fill));
    grid box;
    int64_t node_count = 1, cell_count = fill->cell_count;
    for (int i = 0; i < 3; i++) {
        box.divisions[i] = i < dimension ? divisions[i] : 0;
        box.strides[i] = node_count;
        node_count *= box.divisions[i] + 1;
        cell_count *= dgi_max(box.divisions[i], 1);
    }
    NEW_HANDLE(context, dge_mesh, made);
    TRY(dgi_mesh_begin(made, dimension, node_count, cell_count,
                       cell_count * dgi_reference_of(fill->shape)->corner_count));
    place_nodes(made, &box, from, to);
    fill_cells(made, &box, fill);
    TRY(dgi_mesh_assemble(made));
    TRY(dgi_name_walls(made, from, to));
    *mesh = dgi_retain(made);
    return DGE_OK;
}
