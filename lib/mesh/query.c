/* What a mesh tells about itself. */
#include "mesh/build.h"
#include "mesh/map.h"
#include "mesh/tree.h"

int dge_mesh_dimension(const dge_mesh *mesh) {
    return mesh != NULL ? mesh->dimension : 0;
}

int64_t dge_mesh_node_count(const dge_mesh *mesh) {
    return mesh != NULL ? mesh->node_count : 0;
}

int64_t dge_mesh_cell_count(const dge_mesh *mesh) {
    return mesh != NULL ? mesh->cell_count : 0;
}

int64_t dge_mesh_face_count(const dge_mesh *mesh) {
    return mesh != NULL ? mesh->face_count : 0;
}

dgi_point_text dgi_mesh_point_text(const dge_mesh *mesh, const double x[3]) {
    dgi_point_text point;
    if (mesh->dimension == 2)
        dgi_format(CONTEXT(mesh), point.text, sizeof point.text, "(%.9g, %.9g)", x[0], x[1]);
    else
        dgi_format(CONTEXT(mesh), point.text, sizeof point.text, "(%.9g, %.9g, %.9g)", x[0], x[1],
                   x[2]);
    return point;
}

static double diameter_of(const dge_mesh *mesh, int64_t count, const int64_t *nodes) {
    double largest = 0;
    for (int64_t i = 1; i < count; i++) {
        for (int64_t j = 0; j < i; j++) {
            double chord[3];
            dgi_subtract3(mesh->nodes[nodes[i]], mesh->nodes[nodes[j]], chord);
            const double square = dgi_dot3(chord, chord);
            largest = square > largest ? square : largest;
        }
    }
    return sqrt(largest);
}

double dgi_cell_diameter(const dge_mesh *mesh, int64_t cell) {
    return diameter_of(mesh, dgi_cell_corner_count(mesh, cell), dgi_list(&mesh->cell_nodes, cell));
}

double dgi_face_diameter(const dge_mesh *mesh, int64_t face) {
    return diameter_of(mesh, dgi_list_size(&mesh->face_nodes, face),
                       dgi_list(&mesh->face_nodes, face));
}

void dgi_face_middle(const dge_mesh *mesh, int64_t face, int which, double x[3], double normal[3]) {
    dgi_map map;
    dgi_map_load(mesh, mesh->faces[face].cells[which], &map);
    const dgi_reference *const reference = dgi_reference_of(map.shape);
    double xi[3], outward[3];
    dgi_reference_centre(reference, mesh->faces[face].sides[which], xi);
    dgi_reference_normal(reference, mesh->faces[face].sides[which], outward);
    dgi_matrix3 jacobian, inverse;
    dgi_map_evaluate(&map, xi, x, &jacobian);
    (void)dgi_invert3(&jacobian, &inverse);
    for (int i = 0; i < 3; i++)
        normal[i] = outward[0] * inverse.at[0][i] + outward[1] * inverse.at[1][i] +
                    outward[2] * inverse.at[2][i];
    const double length = dgi_norm3(normal);
    for (int i = 0; i < 3; i++)
        normal[i] /= length;
}

dge_status dge_mesh_bounds(const dge_mesh *mesh, double *low, double *high) {
    REQUIRE_HANDLE(mesh);
    REQUIRE_POINTER(CONTEXT(mesh), low);
    REQUIRE_POINTER(CONTEXT(mesh), high);
    COPY(low, mesh->tree->low, mesh->dimension);
    COPY(high, mesh->tree->high, mesh->dimension);
    return DGE_OK;
}

dge_status dge_mesh_describe_cell(const dge_mesh *mesh, int64_t cell, dge_shape *shape,
                                  double *centre, double *diameter) {
    REQUIRE_HANDLE(mesh);
    REQUIRE(CONTEXT(mesh), cell >= 0 && cell < mesh->cell_count,
            "there is no cell %" PRId64 ": the mesh has %" PRId64, cell, mesh->cell_count);
    if (shape != NULL)
        *shape = mesh->shapes[cell];
    if (diameter != NULL)
        *diameter = dgi_cell_diameter(mesh, cell);
    if (centre != NULL) {
        dgi_map map;
        double xi[3], x[3];
        dgi_map_load(mesh, cell, &map);
        dgi_reference_centre(dgi_reference_of(map.shape), -1, xi);
        dgi_map_evaluate(&map, xi, x, NULL);
        COPY(centre, x, mesh->dimension);
    }
    return DGE_OK;
}

dge_status dge_mesh_describe_face(const dge_mesh *mesh, int64_t face, int64_t *cells,
                                  double *centre, double *normal) {
    REQUIRE_HANDLE(mesh);
    REQUIRE(CONTEXT(mesh), face >= 0 && face < mesh->face_count,
            "there is no face %" PRId64 ": the mesh has %" PRId64, face, mesh->face_count);
    if (cells != NULL)
        COPY(cells, mesh->faces[face].cells, 2);
    double x[3], outward[3];
    dgi_face_middle(mesh, face, 0, x, outward);
    if (centre != NULL)
        COPY(centre, x, mesh->dimension);
    if (normal != NULL)
        COPY(normal, outward, mesh->dimension);
    return DGE_OK;
}

dge_status dge_mesh_find_face(const dge_mesh *mesh, int64_t node_count, const int64_t *nodes,
                              int64_t *face) {
    REQUIRE_HANDLE(mesh);
    dge_context *const context = CONTEXT(mesh);
    REQUIRE_POINTER(context, nodes);
    REQUIRE_POINTER(context, face);
    REQUIRE(context, node_count >= mesh->dimension, "a face has at least %d corners, not %" PRId64,
            mesh->dimension, node_count);
    const int64_t found = dgi_mesh_face_of(mesh, node_count, nodes);
    REQUIRE(context, found >= 0, "no face has the corners %" PRId64 ", %" PRId64 "%s", nodes[0],
            nodes[1], node_count > 2 ? ", ..." : "");
    *face = found;
    return DGE_OK;
}
