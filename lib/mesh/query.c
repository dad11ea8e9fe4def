/* What a mesh tells about itself. */
#include "mesh/build.h"
#include "mesh/geometry/rule.h"
#include "mesh/geometry/tree.h"
#include "mesh/polytopes/polytope.h"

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

static void side_middle(const dge_mesh *mesh, int64_t face, int which, double x[3],
                        double normal[3]) {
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

void dgi_face_middle(const dge_mesh *mesh, int64_t face, int which, double x[3], double normal[3]) {
    const bool *const whole = mesh->faces[face].whole;
    const int64_t *const nodes = dgi_list(&mesh->face_nodes, face);
    double sign = 1;
    const int64_t fine = dgi_fine_face(mesh, face, &sign);
    const int from = whole[which] ? which : whole[1];
    if (whole[from]) {
        side_middle(mesh, face, from, x, normal);
    } else if (fine >= 0) {
        dgi_face_middle(mesh->fine, fine, 0, x, normal);
    } else {
        (void)dgi_face_plane(mesh, face, normal);
        for (int i = 0; i < 3; i++)
            x[i] = (mesh->nodes[nodes[0]][i] + mesh->nodes[nodes[1]][i]) / 2;
        if (mesh->dimension == 3)
            dgi_patches_middle(mesh, face, x);
    }
    dgi_carry_across(mesh, face, from, which, x);
    for (int i = 0; i < 3; i++)
        normal[i] *= from == which ? sign : -sign;
}

void dgi_face_edge_middle(const dge_mesh *mesh, int64_t face, int which, int64_t k, double x[3]) {
    const int64_t *const corners = dgi_face_corners(mesh, face, which);
    const int64_t ends[2] = {corners[k], corners[(k + 1) % dgi_list_size(&mesh->face_nodes, face)]};
    for (int i = 0; i < 3; i++)
        x[i] = (mesh->nodes[ends[0]][i] + mesh->nodes[ends[1]][i]) / 2;
    if (!mesh->faces[face].whole[which])
        return;
    const int64_t cell = mesh->faces[face].cells[which];
    const int64_t *const nodes = dgi_list(&mesh->cell_nodes, cell);
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
    for (int n = reference->corner_count; n < dgi_list_size(&mesh->cell_nodes, cell); n++) {
        int shared = 0;
        for (unsigned rest = reference->spans[n]; rest != 0; rest &= rest - 1)
            shared +=
                nodes[__builtin_ctz(rest)] == ends[0] || nodes[__builtin_ctz(rest)] == ends[1];
        if (shared == 2 && __builtin_popcount(reference->spans[n]) == 2)
            COPY(x, mesh->nodes[nodes[n]], 3);
    }
}

/* An agglomerate's is that of the fine cell nearest to the middle of its box. */
static void cell_middle(const dge_mesh *mesh, int64_t cell, double x[3]) {
    if (mesh->fine != NULL) {
        double low[3], high[3], middle[3], candidate[3];
        dgi_cell_bounds(mesh, cell, low, high);
        for (int i = 0; i < 3; i++)
            middle[i] = (low[i] + high[i]) / 2;
        cell_middle(mesh->fine, dgi_list(&mesh->fine_cells, cell)[0], x);
        for (int64_t k = 1; k < dgi_list_size(&mesh->fine_cells, cell); k++) {
            cell_middle(mesh->fine, dgi_list(&mesh->fine_cells, cell)[k], candidate);
            if (dgi_distance3(candidate, middle) < dgi_distance3(x, middle))
                COPY(x, candidate, 3);
        }
    } else if (dgi_is_polytope(mesh->shapes[cell])) {
        dgi_polytope_middle(mesh, cell, x);
    } else {
        dgi_map map;
        double xi[3];
        dgi_map_load(mesh, cell, &map);
        dgi_reference_centre(dgi_reference_of(map.shape), -1, xi);
        dgi_map_evaluate(&map, xi, x, NULL);
    }
}

dge_status dge_mesh_get_bounds(const dge_mesh *mesh, double *low, double *high) {
    REQUIRE_HANDLE(mesh);
    REQUIRE_POINTER(CONTEXT(mesh), low);
    REQUIRE_POINTER(CONTEXT(mesh), high);
    const dgi_distribution *const parts = mesh->distribution;
    COPY(low, parts != NULL ? parts->bounds[0] : mesh->tree->low, mesh->dimension);
    COPY(high, parts != NULL ? parts->bounds[1] : mesh->tree->high, mesh->dimension);
    return DGE_OK;
}

dge_status dge_mesh_get_coordinates(const dge_mesh *mesh, double *coordinates) {
    REQUIRE_HANDLE(mesh);
    REQUIRE_POINTER(CONTEXT(mesh), coordinates);
    for (int64_t node = 0; node < mesh->node_count; node++)
        COPY(coordinates + node * mesh->dimension, mesh->nodes[node], mesh->dimension);
    return DGE_OK;
}

static dge_status check_cell(const dge_mesh *mesh, int64_t cell) {
    REQUIRE_HANDLE(mesh);
    REQUIRE(CONTEXT(mesh), cell >= 0 && cell < mesh->cell_count,
            "there is no cell %" PRId64 ": the mesh has %" PRId64, cell, mesh->cell_count);
    return DGE_OK;
}

dge_status dge_mesh_get_cell_nodes(const dge_mesh *mesh, int64_t cell, int64_t *count,
                                   const int64_t **nodes) {
    TRY(check_cell(mesh, cell));
    REQUIRE_POINTER(CONTEXT(mesh), count);
    REQUIRE_POINTER(CONTEXT(mesh), nodes);
    *count = dgi_list_size(&mesh->cell_nodes, cell);
    *nodes = dgi_list(&mesh->cell_nodes, cell);
    return DGE_OK;
}

int64_t dge_mesh_cell_label(const dge_mesh *mesh, int64_t cell) {
    return mesh != NULL && cell >= 0 && cell < mesh->cell_count ? dgi_cell_label(mesh, cell) : -1;
}

dge_status dge_mesh_get_cell(const dge_mesh *mesh, int64_t cell, dge_shape *shape, double *centre,
                             double *diameter) {
    TRY(check_cell(mesh, cell));
    if (shape != NULL)
        *shape = mesh->shapes[cell];
    if (diameter != NULL)
        *diameter = dgi_cell_diameter(mesh, cell);
    if (centre != NULL) {
        double x[3];
        cell_middle(mesh, cell, x);
        COPY(centre, x, mesh->dimension);
    }
    return DGE_OK;
}

dge_status dge_mesh_get_face(const dge_mesh *mesh, int64_t face, int64_t *cells, double *centre,
                             double *normal) {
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
