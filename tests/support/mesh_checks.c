#include "support/mesh_checks.h"

/* Gauss's rule with four points on [0, 1], exact to degree 7. */
static const double POINTS[] = {0.06943184420297371, 0.33000947820757187, 0.66999052179242813,
                                0.93056815579702629};
static const double WEIGHTS[] = {0.17392742256872693, 0.32607257743127307, 0.32607257743127307,
                                 0.17392742256872693};

double collapse_cube(dge_shape shape, const double t[3], double xi[3]) {
    const bool pointed = shape == DGE_SHAPE_TETRAHEDRON || shape == DGE_SHAPE_PYRAMID;
    const double width = pointed ? 1 - t[2] : 1;
    const double length = dgi_is_simplex(shape) || shape == DGE_SHAPE_PRISM ? 1 - t[1] : 1;
    xi[0] = t[0] * length * width;
    xi[1] = t[1] * width;
    xi[2] = dgi_reference_of(shape)->dimension == 3 ? t[2] : 0;
    return length * width * width;
}

static double cell_volume(const dge_mesh *mesh, int64_t cell) {
    dgi_map map;
    dgi_map_load(mesh, cell, &map);
    double volume = 0;
    for (int q = 0; q < 64; q++) {
        const int i = q % 4, j = q / 4 % 4, k = q / 16;
        double xi[3];
        const double scale =
            collapse_cube(map.shape, (double[]){POINTS[i], POINTS[j], POINTS[k]}, xi);
        dgi_matrix3 jacobian, inverse;
        dgi_map_evaluate(&map, xi, NULL, &jacobian);
        volume += WEIGHTS[i] * WEIGHTS[j] * WEIGHTS[k] * scale * dgi_invert3(&jacobian, &inverse);
    }
    return volume;
}

double mesh_volume(const dge_mesh *mesh) {
    double volume = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        volume += cell_volume(mesh, cell);
    return volume;
}

/* Of the flat face through the corners; as long as the face is large, and along its normal. */
static void face_vector(const dge_mesh *mesh, int64_t face, double vector[3]) {
    const int64_t *const nodes = dgi_list(&mesh->face_nodes, face);
    const int64_t count = dgi_list_size(&mesh->face_nodes, face);
    double first[3], second[3] = {0, 0, 2};
    dgi_subtract3(mesh->nodes[nodes[count == 2 ? 1 : 2]], mesh->nodes[nodes[0]], first);
    if (count > 2)
        dgi_subtract3(mesh->nodes[nodes[3 % count]], mesh->nodes[nodes[1]], second);
    dgi_cross3(first, second, vector);
    for (int i = 0; i < 3; i++)
        vector[i] /= 2;
}

const dgi_group *group_of(const dge_mesh *mesh, dge_group_kind kind, const char *key) {
    int64_t index = 0;
    OK(dge_mesh_find_group(mesh, kind, key, &index));
    return mesh->groups[kind] + index;
}

double group_measure(const dge_mesh *mesh, dge_group_kind kind, const char *key) {
    const dgi_group *const group = group_of(mesh, kind, key);
    double measure = 0;
    for (int64_t i = 0; i < group->count; i++) {
        double vector[3] = {0};
        if (kind == DGE_GROUP_BOUNDARY)
            face_vector(mesh, group->members[i], vector);
        measure +=
            kind == DGE_GROUP_REGION ? cell_volume(mesh, group->members[i]) : dgi_norm3(vector);
    }
    return measure;
}

int64_t count_shape(const dge_mesh *mesh, dge_shape shape) {
    int64_t count = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        count += mesh->shapes[cell] == shape;
    return count;
}

int64_t count_boundary_faces(const dge_mesh *mesh) {
    int64_t count = 0;
    for (int64_t face = 0; face < mesh->face_count; face++)
        count += mesh->faces[face].cells[1] < 0;
    return count;
}

static void check_face(const dge_mesh *mesh, int64_t index) {
    const dgi_face *const face = mesh->faces + index;
    for (int k = 0; k < 2 && face->cells[k] >= 0; k++)
        assert_int_equal(dgi_list(&mesh->cell_faces, face->cells[k])[face->sides[k]], index);
    assert_int_equal(dgi_mesh_face_of(mesh, dgi_list_size(&mesh->face_nodes, index),
                                      dgi_list(&mesh->face_nodes, index)),
                     index);
    double middle[3] = {0}, normal[3] = {0}, centre[3] = {0}, vector[3];
    OK(dge_mesh_get_face(mesh, index, NULL, middle, normal));
    OK(dge_mesh_get_cell(mesh, face->cells[0], NULL, centre, NULL));
    face_vector(mesh, index, vector);
    assert_true(dgi_dot3(vector, normal) > 0);
    dgi_subtract3(middle, centre, vector);
    assert_true(dgi_dot3(vector, normal) > 0);
}

void check_topology(const dge_mesh *mesh) {
    for (int64_t face = 0; face < mesh->face_count; face++)
        check_face(mesh, face);
    assert_int_equal(mesh->cell_faces.offsets[mesh->cell_count],
                     2 * mesh->face_count - count_boundary_faces(mesh));
    bool *const seen = temporary_array(mesh->cell_count, sizeof *seen);
    for (int64_t i = 0; i < mesh->cell_count; i++) {
        assert_false(seen[mesh->order[i]]);
        seen[mesh->order[i]] = true;
    }
}

dge_status make_single_cell(dge_shape shape, int node_count, point_map *map, dge_mesh **mesh) {
    const dgi_reference *const reference = dgi_reference_of(shape);
    double coordinates[3 * DGI_MAX_MAP_NODES];
    int64_t nodes[DGI_MAX_MAP_NODES];
    for (int64_t k = 0; k < node_count; k++) {
        const uint8_t *const at = reference->halves[k];
        double x[3];
        map((double[]){at[0] / 2.0, at[1] / 2.0, at[2] / 2.0}, x);
        COPY(coordinates + k * reference->dimension, x, reference->dimension);
        nodes[k] = k;
    }
    return dge_mesh_create(context, reference->dimension, node_count, coordinates, 1, &shape,
                           (int64_t[]){0, node_count}, nodes, mesh);
}
