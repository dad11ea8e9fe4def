/* Rules on faces. */
#include "mesh/geometry/product.h"

dgi_frame dgi_face_frame(const dge_mesh *mesh, int64_t face, int which) {
    const int64_t cell = mesh->faces[face].cells[which];
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
    const int64_t *const nodes = dgi_face_corners(mesh, face, which);
    const int64_t *const corners = dgi_list(&mesh->cell_nodes, cell);
    const int64_t spanning[3] = {nodes[0], nodes[1],
                                 nodes[dgi_list_size(&mesh->face_nodes, face) - 1]};
    dgi_frame result = {0};
    for (int k = 0; k < mesh->dimension; k++) {
        int corner = 0;
        while (corners[corner] != spanning[k])
            corner++;
        for (int i = 0; i < 3; i++) {
            if (k == 0)
                result.origin[i] = reference->corners[corner][i];
            else
                result.axes[k - 1][i] = reference->corners[corner][i] - result.origin[i];
        }
    }
    return result;
}

static void frame_point(const dgi_frame *self, const double along[3], double xi[3]) {
    for (int i = 0; i < 3; i++)
        xi[i] = self->origin[i] + along[0] * self->axes[0][i] + along[1] * self->axes[1][i];
}

/* Returns the ratio of the face's measure to that of its frame. */
static double frame_normal(const dgi_frame *self, int dimension, const dgi_matrix3 *jacobian,
                           double normal[3]) {
    double tangents[2][3] = {{0}, {0, 0, 1}};
    for (int k = 0; k < dimension - 1; k++)
        for (int i = 0; i < 3; i++)
            tangents[k][i] = dgi_dot3(jacobian->at[i], self->axes[k]);
    dgi_cross3(tangents[0], tangents[1], normal);
    const double length = dgi_norm3(normal);
    for (int i = 0; i < 3; i++)
        normal[i] /= length;
    return length;
}

/* Through the map of the cell that has the face as a whole side. Fills xi wherever it is whole. */
static dge_status add_whole_side(const dge_mesh *mesh, int64_t face, dgi_accuracy accuracy,
                                 dgi_rule *rule) {
    const dgi_face *const self = mesh->faces + face;
    const int which = !self->whole[0];
    dgi_map map;
    dgi_map_load(mesh, self->cells[which], &map);
    dgi_frame frames[2] = {0};
    for (int side = 0; side < 2; side++)
        if (self->whole[side])
            frames[side] = dgi_face_frame(mesh, face, side);
    dgi_product points;
    TRY(dgi_make_product(rule, mesh->dimension - 1, dgi_list_size(&mesh->face_nodes, face) == 3,
                         false, dgi_pull_back(&map, accuracy), &points));
    for (int64_t q = 0; q < points.count; q++) {
        double along[3];
        const double weight = dgi_product_point(&points, q, along);
        for (int side = 0; side < 2; side++)
            frame_point(&frames[side], along, rule->sites[side][q].xi);
        dgi_matrix3 jacobian;
        dgi_map_evaluate(&map, rule->sites[which][q].xi, rule->sites[0][q].x, &jacobian);
        dgi_carry_across(mesh, face, which, 0, rule->sites[0][q].x);
        rule->weights[q] =
            weight * frame_normal(&frames[which], mesh->dimension, &jacobian, rule->normals[q]);
    }
    rule->count = points.count;
    return DGE_OK;
}

static dge_status add_segment(const dge_mesh *mesh, int64_t face, int degree, dgi_rule *rule) {
    const double *const from = mesh->nodes[dgi_list(&mesh->face_nodes, face)[0]];
    double edge[3];
    dgi_subtract3(mesh->nodes[dgi_list(&mesh->face_nodes, face)[1]], from, edge);
    const double length = dgi_norm3(edge);
    dgi_product points;
    TRY(dgi_make_product(rule, 1, false, false, (dgi_accuracy){DGI_REFERENCE, degree}, &points));
    for (int64_t q = 0; q < points.count; q++) {
        const double t = points.lines[0]->points[q];
        rule->sites[0][q] = (dgi_site){.x = {from[0] + t * edge[0], from[1] + t * edge[1]}};
        rule->weights[q] = length * points.lines[0]->weights[q];
        COPY(rule->normals[q], ((double[]){edge[1] / length, -edge[0] / length, 0}), 3);
    }
    rule->count = points.count;
    return DGE_OK;
}

/* A thin patch knows its normal poorly, so a flat face gives all its points one. */
static dge_status add_patches(const dge_mesh *mesh, int64_t face, int degree, dgi_rule *rule) {
    for (int64_t index = 0; index < dgi_patch_count(mesh, face); index++) {
        dgi_patch patch;
        dgi_patch_load(mesh, face, index, &patch);
        TRY(dgi_add_patch(rule, &patch, degree));
    }
    double normal[3];
    if (dgi_face_plane(mesh, face, normal))
        for (int64_t q = 0; q < rule->count; q++)
            COPY(rule->normals[q], normal, 3);
    return DGE_OK;
}

static dge_status add_face(const dge_mesh *mesh, int64_t face, dgi_accuracy accuracy,
                           dgi_rule *rule) {
    if (mesh->faces[face].whole[0] || mesh->faces[face].whole[1])
        return add_whole_side(mesh, face, accuracy, rule);
    double sign = 1;
    const int64_t fine = dgi_fine_face(mesh, face, &sign);
    if (fine < 0)
        return mesh->dimension == 2 ? add_segment(mesh, face, accuracy.degree, rule)
                                    : add_patches(mesh, face, accuracy.degree, rule);
    TRY(add_face(mesh->fine, fine, (dgi_accuracy){DGI_PHYSICAL, accuracy.degree}, rule));
    for (int64_t q = 0; q < rule->count; q++)
        for (int i = 0; i < 3; i++)
            rule->normals[q][i] *= sign;
    return DGE_OK;
}

/* Gives the sites of one side the reference coordinates of their x, exactly on that side. */
static dge_status invert_onto_side(const dge_mesh *mesh, int64_t cell, int side, int64_t count,
                                   dgi_site *sites) {
    dgi_map map;
    dgi_map_load(mesh, cell, &map);
    const dgi_reference *const reference = dgi_reference_of(map.shape);
    const int *const corner = reference->corners[reference->sides[side].corners[0]];
    double normal[3];
    dgi_reference_normal(reference, side, normal);
    for (int64_t q = 0; q < count; q++) {
        double *const xi = sites[q].xi, beyond = 0;
        REQUIRE(CONTEXT(mesh), dgi_map_invert(&map, sites[q].x, xi),
                "%s %" PRId64 " is too distorted to find the point %s on its side",
                dgi_cell_noun(mesh), dgi_cell_label(mesh, cell),
                dgi_mesh_point_text(mesh, sites[q].x).text);
        dgi_reference_clamp(map.shape, xi);
        for (int i = 0; i < 3; i++)
            beyond += normal[i] * (xi[i] - corner[i]);
        for (int i = 0; i < 3; i++)
            xi[i] -= beyond * normal[i] / dgi_dot3(normal, normal);
    }
    return DGE_OK;
}

dge_status dgi_face_rule(const dge_mesh *mesh, int64_t face, dgi_accuracy accuracy,
                         dgi_rule *rule) {
    const dgi_face *const self = mesh->faces + face;
    rule->count = 0;
    TRY(add_face(mesh, face, accuracy, rule));
    for (int64_t q = 0; q < rule->count; q++) {
        COPY(rule->sites[1][q].x, rule->sites[0][q].x, 3);
        dgi_carry_across(mesh, face, 0, 1, rule->sites[1][q].x);
    }
    for (int side = 0; side < 2; side++) {
        if (self->cells[side] < 0)
            COPY(rule->sites[1], rule->sites[0], rule->count);
        else if (dgi_is_polytope(mesh->shapes[self->cells[side]]))
            for (int64_t q = 0; q < rule->count; q++)
                ZERO(rule->sites[side][q].xi, 3);
        else if (!self->whole[side])
            TRY(invert_onto_side(mesh, self->cells[side], self->sides[side], rule->count,
                                 rule->sites[side]));
    }
    return DGE_OK;
}

/* How far a curved side's extra nodes lie from a plane through its first corner. */
static double side_warp(const dge_mesh *mesh, int64_t cell, int side, const double normal[3]) {
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
    if (dgi_list_size(&mesh->cell_nodes, cell) == reference->corner_count)
        return 0;
    dgi_map map;
    dgi_map_load(mesh, cell, &map);
    double warp = 0;
    for (int k = reference->corner_count; k < map.node_count; k++) {
        double offset[3];
        dgi_subtract3(map.nodes[k], map.nodes[reference->sides[side].corners[0]], offset);
        if ((reference->spans[k] & ~dgi_side_span(reference, side)) == 0)
            warp = fmax(warp, fabs(dgi_dot3(offset, normal)));
    }
    return warp;
}

bool dgi_face_plane(const dge_mesh *mesh, int64_t face, double normal[3]) {
    double sign = 1;
    const int64_t fine = dgi_fine_face(mesh, face, &sign);
    if (fine >= 0) {
        const bool flat = dgi_face_plane(mesh->fine, fine, normal);
        for (int i = 0; i < 3; i++)
            normal[i] *= sign;
        return flat;
    }
    const dgi_face *const self = mesh->faces + face;
    const int64_t *const nodes = dgi_list(&mesh->face_nodes, face);
    const dgi_outline outline = dgi_outline_of(mesh, dgi_list_size(&mesh->face_nodes, face), nodes);
    const double *const a = mesh->nodes[nodes[0]], *const b = mesh->nodes[nodes[1]];
    COPY(normal, outline.normal, 3);
    if (mesh->dimension == 2) {
        normal[0] = (b[1] - a[1]) / dgi_distance3(a, b);
        normal[1] = (a[0] - b[0]) / dgi_distance3(a, b);
    }
    const int which = !self->whole[0];
    double warp =
        self->whole[which] ? side_warp(mesh, self->cells[which], self->sides[which], normal) : 0;
    /* A tiny face's corners carry the round-off of its cell's size. */
    double size = dgi_distance3(a, mesh->nodes[dgi_list(&mesh->cell_nodes, self->cells[0])[0]]);
    for (int64_t k = 1; k < outline.count; k++) {
        double offset[3];
        dgi_subtract3(mesh->nodes[nodes[k]], a, offset);
        const double height = fabs(dgi_dot3(offset, normal)), length = dgi_norm3(offset);
        warp = height > warp ? height : warp;
        size = length > size ? length : size;
    }
    return warp <= 1e-12 * size + 2 * outline.round_off;
}
