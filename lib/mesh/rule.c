#include "mesh/rule.h"

#include <float.h>

#include "basis/line.h"

enum { LOBATTO_LINE = 3 };

/* By Jacobi exponent (or LOBATTO_LINE) and number of points. */
struct dgi_line_cache {
    dgi_line_rule at[LOBATTO_LINE + 1][DGI_MAX_LINE_POINTS + 1];
};

/* A product of rules on lines. Collapsed directions make it one on a simplex, prism or pyramid. */
typedef struct product {
    const dgi_line_rule *lines[3];
    bool y_shrinks_x, z_shrinks_xy;
    int64_t count;
} product;

static const dgi_line_rule *line_rule(dgi_rule *rule, int family, int count) {
    dgi_line_rule *const line = &rule->lines->at[family][dgi_min(count, DGI_MAX_LINE_POINTS)];
    if (line->count == 0 && family == LOBATTO_LINE)
        dgi_lobatto_rule(count, line);
    else if (line->count == 0)
        dgi_gauss_rule((int)dgi_min(count, DGI_MAX_LINE_POINTS), family, line);
    return line;
}

static dge_status make_product(dgi_rule *rule, int dimension, bool y_shrinks_x, bool z_shrinks_xy,
                               dgi_accuracy accuracy, product *result) {
    if (rule->lines == NULL)
        ALLOCATE(rule->pool, rule->lines, 1);
    *result = (product){.y_shrinks_x = y_shrinks_x, .z_shrinks_xy = z_shrinks_xy, .count = 1};
    const int exponents[3] = {0, y_shrinks_x ? 1 : 0, z_shrinks_xy ? 2 : 0};
    for (int axis = 0; axis < 3; axis++) {
        if (axis >= dimension)
            result->lines[axis] = line_rule(rule, 0, 1);
        else if (accuracy.kind == DGI_LOBATTO)
            result->lines[axis] = line_rule(rule, LOBATTO_LINE, accuracy.degree + 1);
        else
            result->lines[axis] = line_rule(rule, exponents[axis], accuracy.degree / 2 + 1);
        result->count *= result->lines[axis]->count;
    }
    const int64_t total = rule->count + result->count;
    GROW(rule->pool, rule->weights, total);
    GROW(rule->pool, rule->sites[0], total);
    GROW(rule->pool, rule->sites[1], total);
    GROW(rule->pool, rule->normals, total);
    return DGE_OK;
}

/* Returns the weight. Coordinates beyond the product's dimension are not meaningful. */
static double product_point(const product *self, int64_t index, double xi[3]) {
    double weight = 1;
    unsigned rest = (unsigned)index;
    for (int axis = 0; axis < 3; axis++) {
        const dgi_line_rule *const line = self->lines[axis];
        xi[axis] = line->points[rest % (unsigned)line->count];
        weight *= line->weights[rest % (unsigned)line->count];
        rest /= (unsigned)line->count;
    }
    if (self->y_shrinks_x)
        xi[0] *= 1 - xi[1];
    for (int axis = 0; axis < 2 && self->z_shrinks_xy; axis++)
        xi[axis] *= 1 - xi[2];
    return weight;
}

double dgi_map_round_off(const dgi_map *map) {
    double largest = 0;
    for (int node = 0; node < map->node_count; node++)
        for (int i = 0; i < 3; i++)
            largest = fmax(largest, fabs(map->origin[i] + map->nodes[node][i]));
    return 8 * DBL_EPSILON * largest;
}

bool dgi_map_is_affine(const dgi_map *map) {
    if (dgi_map_is_curved(map))
        return false;
    const dgi_reference *const reference = dgi_reference_of(map->shape);
    const double origin[3] = {0}, tolerance = dgi_map_round_off(map);
    dgi_matrix3 jacobian;
    dgi_map_evaluate(map, origin, NULL, &jacobian);
    for (int corner = 1; corner < reference->corner_count; corner++)
        for (int i = 0; i < map->dimension; i++) {
            double gap = map->nodes[corner][i] - map->nodes[0][i];
            for (int j = 0; j < map->dimension; j++)
                gap -= jacobian.at[i][j] * reference->corners[corner][j];
            if (fabs(gap) > tolerance)
                return false;
        }
    return true;
}

/* The degree in reference coordinates, with that of the Jacobian. */
static dgi_accuracy pull_back(const dgi_map *map, dgi_accuracy accuracy) {
    if (accuracy.kind == DGI_LOBATTO || dgi_map_is_affine(map))
        return accuracy;
    const int order = dgi_map_is_curved(map) ? 2 : 1;
    const int own = accuracy.kind == DGI_PHYSICAL ? order * accuracy.degree : accuracy.degree;
    return (dgi_accuracy){DGI_REFERENCE, own + map->dimension * order - 1};
}

static double determinant(const dgi_matrix3 *matrix) {
    double cross[3];
    dgi_cross3(matrix->at[1], matrix->at[2], cross);
    return dgi_dot3(matrix->at[0], cross);
}

dge_status dgi_cell_rule(const dge_mesh *mesh, int64_t cell, dgi_accuracy accuracy,
                         dgi_rule *rule) {
    dgi_map map;
    dgi_map_load(mesh, cell, &map);
    rule->count = 0;
    product points;
    TRY(make_product(rule, map.dimension, dgi_is_simplex(map.shape) || map.shape == DGE_SHAPE_PRISM,
                     map.shape == DGE_SHAPE_TETRAHEDRON || map.shape == DGE_SHAPE_PYRAMID,
                     pull_back(&map, accuracy), &points));
    for (int64_t q = 0; q < points.count; q++) {
        dgi_site *const site = &rule->sites[0][q];
        const double weight = product_point(&points, q, site->xi);
        if (map.dimension == 2)
            site->xi[2] = 0;
        dgi_matrix3 jacobian;
        dgi_map_evaluate(&map, site->xi, site->x, &jacobian);
        rule->weights[q] = weight * determinant(&jacobian);
    }
    rule->count = points.count;
    return DGE_OK;
}

dgi_frame dgi_face_frame(const dge_mesh *mesh, int64_t face, int64_t cell) {
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
    const int64_t *const nodes = dgi_list(&mesh->face_nodes, face);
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

dge_status dgi_face_rule(const dge_mesh *mesh, int64_t face, dgi_accuracy accuracy,
                         dgi_rule *rule) {
    const int64_t *const cells = mesh->faces[face].cells;
    dgi_map map;
    dgi_map_load(mesh, cells[0], &map);
    const dgi_frame frames[2] = {dgi_face_frame(mesh, face, cells[0]),
                                 dgi_face_frame(mesh, face, cells[cells[1] >= 0])};
    rule->count = 0;
    product points;
    TRY(make_product(rule, mesh->dimension - 1, dgi_list_size(&mesh->face_nodes, face) == 3, false,
                     pull_back(&map, accuracy), &points));
    for (int64_t q = 0; q < points.count; q++) {
        double along[3];
        const double weight = product_point(&points, q, along);
        for (int side = 0; side < 2; side++)
            frame_point(&frames[side], along, rule->sites[side][q].xi);
        dgi_matrix3 jacobian;
        dgi_map_evaluate(&map, rule->sites[0][q].xi, rule->sites[0][q].x, &jacobian);
        COPY(rule->sites[1][q].x, rule->sites[0][q].x, 3);
        rule->weights[q] =
            weight * frame_normal(&frames[0], mesh->dimension, &jacobian, rule->normals[q]);
    }
    rule->count = points.count;
    return DGE_OK;
}
