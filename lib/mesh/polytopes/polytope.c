/* Points and polytopes: which side, how far, and which lie inside. */
#include "mesh/polytopes/polytope.h"

#include "mesh/geometry/map.h"

static double taxicab(const double a[3], const double b[3]) {
    return fabs(a[0] - b[0]) + fabs(a[1] - b[1]) + fabs(a[2] - b[2]);
}

/* The sign of dgi_height3(), or 0 if moving the points by round-off could change it. */
static int height_sign(const double a[3], const double b[3], const double c[3], const double x[3]) {
    const double width = taxicab(a, b) + taxicab(a, c), reach = width + taxicab(a, x);
    const double noise = (dgi_round_off(a) + 1e-14 * reach) * width * reach;
    const double height = dgi_height3(a, b, c, x);
    return (height > noise) - (height < -noise);
}

/* The Jacobian of a cone is bilinear over its patch, so the corners bound it. */
int dgi_patch_facing(const dgi_patch *patch, const double x[3]) {
    int facing = 0;
    for (int k = 0; k < (patch->count == 3 ? 1 : 4); k++) {
        const int sign = height_sign(patch->x[k], patch->x[(k + 1) % 4], patch->x[(k + 3) % 4], x);
        if (sign > 0)
            return -1;
        facing = sign < 0 ? 1 : facing;
    }
    return facing;
}

static bool sees_all(const dge_mesh *mesh, int64_t cell, const double x[3]) {
    for (dgi_walk walk = {.mesh = mesh, .cell = cell}; dgi_walk_on(&walk);) {
        if (dgi_patch_facing(&walk.patch, x) < 0)
            return false;
    }
    return true;
}

/* A weighted mean, measured from a point nearby. */
typedef struct average {
    const double *origin;
    double weight, sum[3];
} average;

static void add_point(average *self, double weight, const double x[3]) {
    self->weight += weight;
    for (int i = 0; i < 3; i++)
        self->sum[i] += weight * (x[i] - self->origin[i]);
}

static void take_average(const average *self, double x[3]) {
    for (int i = 0; i < 3; i++)
        x[i] = self->origin[i] + (self->weight != 0 ? self->sum[i] / self->weight : 0);
}

static void polyhedron_centroid(const dge_mesh *mesh, int64_t cell, double x[3]) {
    average mass = {.origin = mesh->nodes[dgi_list(&mesh->cell_nodes, cell)[0]]};
    for (dgi_walk walk = {.mesh = mesh, .cell = cell}; dgi_walk_on(&walk);) {
        for (int k = 1; k + 1 < walk.patch.count; k++) {
            const double *const corners[4] = {walk.patch.x[0], walk.patch.x[k], walk.patch.x[k + 1],
                                              mass.origin};
            const double volume = -dgi_height3(corners[0], corners[1], corners[2], corners[3]);
            for (int j = 0; j < 4; j++)
                add_point(&mass, volume, corners[j]);
        }
    }
    take_average(&mass, x);
}

/* Steps through the plane of each patch that faces away from the point (Agmon and Motzkin). */
static void relax_towards_kernel(const dge_mesh *mesh, int64_t cell, double x[3]) {
    for (dgi_walk walk = {.mesh = mesh, .cell = cell}; dgi_walk_on(&walk);) {
        double normal[3], offset[3];
        dgi_patch_normal(&walk.patch, normal);
        dgi_subtract3(x, walk.patch.x[0], offset);
        const double height = dgi_dot3(normal, offset);
        for (int i = 0; i < 3 && height > 0; i++)
            x[i] -= 1.7 * height * normal[i] / dgi_dot3(normal, normal);
    }
}

/* Cones over the faces that hold the apex are empty, so the best vertex is on the most patches. */
static int64_t busiest_vertex(const dge_mesh *mesh, int64_t cell) {
    enum { CANDIDATES = 64 };
    const int64_t *const nodes = dgi_list(&mesh->cell_nodes, cell);
    const int64_t count = dgi_min(dgi_list_size(&mesh->cell_nodes, cell), CANDIDATES);
    int64_t scores[CANDIDATES] = {0}, best = 0;
    for (int64_t slot = 0; slot < dgi_list_size(&mesh->cell_faces, cell); slot++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[slot];
        const int64_t *const corners =
            dgi_face_corners(mesh, face, dgi_which_cell(mesh, cell, slot));
        for (int64_t k = 0; k < dgi_list_size(&mesh->face_nodes, face); k++)
            for (int64_t i = 0; i < count; i++)
                if (nodes[i] == corners[k])
                    scores[i] += dgi_patch_count(mesh, face);
    }
    for (int64_t i = 1; i < count; i++)
        best = scores[i] > scores[best] ? i : best;
    return best;
}

dgi_apex dgi_find_apex(const dge_mesh *mesh, int64_t cell) {
    enum { SWEEPS = 100 };
    const int64_t count = dgi_list_size(&mesh->cell_nodes, cell);
    dgi_apex apex = {.sees_all = true};
    for (int64_t k = 0, first = busiest_vertex(mesh, cell); k < count; k++) {
        COPY(apex.x, mesh->nodes[dgi_list(&mesh->cell_nodes, cell)[(first + k) % count]], 3);
        if (sees_all(mesh, cell, apex.x))
            return apex;
    }
    polyhedron_centroid(mesh, cell, apex.x);
    for (int sweep = 0; sweep < SWEEPS && dgi_all_finite(3, apex.x); sweep++) {
        if (sees_all(mesh, cell, apex.x))
            return apex;
        relax_towards_kernel(mesh, cell, apex.x);
    }
    polyhedron_centroid(mesh, cell, apex.x);
    apex.sees_all = false;
    return apex;
}

/* The edge may meet the triangle's rim: that is where a face's own triangles join. */
static bool pierces(const double p[3], const double q[3], const double a[3], const double b[3],
                    const double c[3]) {
    if (height_sign(a, b, c, p) * height_sign(a, b, c, q) >= 0)
        return false;
    const int signs[3] = {height_sign(a, b, p, q), height_sign(b, c, p, q),
                          height_sign(c, a, p, q)};
    return signs[0] * signs[1] >= 0 && signs[1] * signs[2] >= 0 && signs[2] * signs[0] >= 0 &&
           signs[0] + signs[1] + signs[2] != 0;
}

static bool is_pierced(const dge_mesh *mesh, int64_t cell, const double a[3], const double b[3],
                       const double c[3]) {
    const int64_t *const nodes = dgi_list(&mesh->cell_nodes, cell);
    bool has_node_in_front = false;
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_nodes, cell) && !has_node_in_front; k++)
        has_node_in_front = dgi_height3(a, b, c, mesh->nodes[nodes[k]]) > 0 &&
                            height_sign(a, b, c, mesh->nodes[nodes[k]]) > 0;
    for (int64_t i = 0; has_node_in_front && i < dgi_list_size(&mesh->cell_faces, cell); i++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[i];
        const int64_t count = dgi_list_size(&mesh->face_nodes, face);
        const int64_t *const loop = dgi_list(&mesh->face_nodes, face);
        for (int64_t k = 0; k < count; k++)
            if (pierces(mesh->nodes[loop[k]], mesh->nodes[loop[(k + 1) % count]], a, b, c))
                return true;
    }
    return false;
}

bool dgi_polyhedron_crosses_itself(const dge_mesh *mesh, int64_t cell) {
    for (dgi_walk walk = {.mesh = mesh, .cell = cell}; dgi_walk_on(&walk);) {
        for (int k = 1; k + 1 < walk.patch.count; k++)
            if (is_pierced(mesh, cell, walk.patch.x[0], walk.patch.x[k], walk.patch.x[k + 1]))
                return true;
    }
    return false;
}

static double distance_to_triangle(const double x[3], const double *const corners[3]) {
    double normal[3], part[3], nearest = INFINITY;
    dgi_span3(corners[0], corners[1], corners[2], normal);
    for (int k = 0; k < 3; k++) {
        dgi_span3(corners[k], corners[(k + 1) % 3], x, part);
        if (dgi_dot3(part, normal) > 0)
            continue;
        const double distance = dgi_distance_to_segment(x, corners[k], corners[(k + 1) % 3]);
        nearest = distance < nearest ? distance : nearest;
    }
    dgi_subtract3(x, corners[0], part);
    return nearest < INFINITY ? nearest : fabs(dgi_dot3(part, normal)) / dgi_norm3(normal);
}

static double distance_to_patch(const dgi_patch *patch, const double x[3]) {
    double nearest = INFINITY;
    for (int k = 1; k + 1 < patch->count; k++) {
        const double distance = distance_to_triangle(
            x, (const double *const[]){patch->x[0], patch->x[k], patch->x[k + 1]});
        nearest = distance < nearest ? distance : nearest;
    }
    return nearest;
}

/* Van Oosterom and Strackee, "The solid angle of a plane triangle". */
static double solid_angle(const dgi_patch *patch, const double x[3]) {
    double rays[4][3], lengths[4], angle = 0;
    for (int k = 0; k < patch->count; k++) {
        dgi_subtract3(patch->x[k], x, rays[k]);
        lengths[k] = dgi_norm3(rays[k]);
    }
    for (int k = 1; k + 1 < patch->count; k++)
        angle += 2 * atan2(-dgi_height3(patch->x[0], patch->x[k], patch->x[k + 1], x),
                           lengths[0] * lengths[k] * lengths[k + 1] +
                               dgi_dot3(rays[0], rays[k]) * lengths[k + 1] +
                               dgi_dot3(rays[0], rays[k + 1]) * lengths[k] +
                               dgi_dot3(rays[k], rays[k + 1]) * lengths[0]);
    return angle;
}

double dgi_distance_to_polytope(const dge_mesh *mesh, int64_t cell, const double x[3]) {
    double nearest = INFINITY, angle = 0;
    for (dgi_walk walk = {.mesh = mesh, .cell = cell}; dgi_walk_on(&walk);) {
        const double distance = distance_to_patch(&walk.patch, x);
        nearest = distance < nearest ? distance : nearest;
        if (mesh->dimension == 3)
            angle += solid_angle(&walk.patch, x);
    }
    return angle > 2 * DGI_PI ? 0 : nearest;
}

/* The middle of the largest triangle of a row's patches, and their centroid. */
static void survey_patches(const dge_mesh *mesh, int64_t row, double middle[3],
                           double centroid[3]) {
    dgi_patch first, patch;
    dgi_patch_load(mesh, row, 0, &first);
    COPY(middle, first.x[0], 3);
    average all = {.origin = first.x[0]};
    double largest = 0;
    for (int64_t index = 0; index < dgi_patch_count(mesh, row); index++) {
        dgi_patch_load(mesh, row, index, &patch);
        for (int k = 1; k + 1 < patch.count; k++) {
            double normal[3], centre[3];
            dgi_span3(patch.x[0], patch.x[k], patch.x[k + 1], normal);
            for (int i = 0; i < 3; i++)
                centre[i] = (patch.x[0][i] + patch.x[k][i] + patch.x[k + 1][i]) / 3;
            const double area = dgi_norm3(normal);
            add_point(&all, area, centre);
            if (area > largest) {
                largest = area;
                COPY(middle, centre, 3);
            }
        }
    }
    take_average(&all, centroid);
}

void dgi_patches_middle(const dge_mesh *mesh, int64_t row, double x[3]) {
    double centroid[3];
    survey_patches(mesh, row, x, centroid);
    for (int64_t index = 0; index < dgi_patch_count(mesh, row); index++) {
        dgi_patch patch;
        dgi_patch_load(mesh, row, index, &patch);
        if (distance_to_patch(&patch, centroid) <=
            dgi_round_off(centroid) + 1e-11 * taxicab(patch.x[0], patch.x[2]))
            COPY(x, centroid, 3);
    }
}

void dgi_polytope_middle(const dge_mesh *mesh, int64_t cell, double x[3]) {
    if (mesh->dimension == 2) {
        dgi_patches_middle(mesh, cell, x);
        return;
    }
    polyhedron_centroid(mesh, cell, x);
    if (dgi_distance_to_polytope(mesh, cell, x) == 0)
        return;
    /* Step in from a face, by less and less. */
    const int64_t face = dgi_list(&mesh->cell_faces, cell)[0];
    const dgi_outline outline = dgi_outline_of(mesh, dgi_list_size(&mesh->face_nodes, face),
                                               dgi_list(&mesh->face_nodes, face));
    const int which = dgi_which_cell(mesh, cell, 0);
    double start[3], step = sqrt(outline.area) * (which == 0 ? -1 : 1);
    dgi_patches_middle(mesh, face, start);
    dgi_carry_across(mesh, face, 0, which, start);
    for (int tries = 0; tries < 40 && dgi_distance_to_polytope(mesh, cell, x) > 0; tries++) {
        step *= 0.37;
        for (int i = 0; i < 3; i++)
            x[i] = start[i] + step * outline.normal[i];
    }
}
