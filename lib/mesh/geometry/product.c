#include "mesh/geometry/product.h"

enum { LOBATTO_LINE = 3 };

/* By Jacobi exponent (or LOBATTO_LINE) and number of points. */
struct dgi_line_cache {
    dgi_line_rule at[LOBATTO_LINE + 1][DGI_MAX_LINE_POINTS + 1];
};

static const dgi_line_rule *line_rule(dgi_rule *rule, int family, int count) {
    dgi_line_rule *const line = &rule->lines->at[family][dgi_min(count, DGI_MAX_LINE_POINTS)];
    if (line->count == 0 && family == LOBATTO_LINE)
        dgi_lobatto_rule(count, line);
    else if (line->count == 0)
        dgi_gauss_rule((int)dgi_min(count, DGI_MAX_LINE_POINTS), family, line);
    return line;
}

static dge_status make_room(dgi_rule *rule, int64_t more) {
    const int64_t total = rule->count + more;
    GROW(rule->pool, rule->weights, total);
    GROW(rule->pool, rule->sites[0], total);
    GROW(rule->pool, rule->sites[1], total);
    GROW(rule->pool, rule->normals, total);
    return DGE_OK;
}

dge_status dgi_make_product(dgi_rule *rule, int dimension, bool y_shrinks_x, bool z_shrinks_xy,
                            dgi_accuracy accuracy, dgi_product *result) {
    if (rule->lines == NULL)
        ALLOCATE(rule->pool, rule->lines, 1);
    *result = (dgi_product){.y_shrinks_x = y_shrinks_x, .z_shrinks_xy = z_shrinks_xy, .count = 1};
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
    return make_room(rule, result->count);
}

double dgi_product_point(const dgi_product *self, int64_t index, double xi[3]) {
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

dgi_accuracy dgi_pull_back(const dgi_map *map, dgi_accuracy accuracy) {
    if (accuracy.kind == DGI_LOBATTO || dgi_map_is_affine(map))
        return accuracy;
    const int order = dgi_map_is_curved(map) ? 2 : 1;
    const int own = accuracy.kind == DGI_PHYSICAL ? order * accuracy.degree : accuracy.degree;
    return (dgi_accuracy){DGI_REFERENCE, own + map->dimension * order - 1};
}

/* The patch is x[0] + u along + v up + u v twist. A triangle's last side has no length, and the
 * rule across carries the factor 1 - v of its Jacobian. */
typedef struct bilinear {
    double along[3], up[3], twist[3];
    double normals[3][3]; /* not unit: the constant term, and those in u and v */
} bilinear;

static bilinear expand(const dgi_patch *patch) {
    bilinear self = {0};
    dgi_subtract3(patch->x[1], patch->x[0], self.along);
    dgi_subtract3(patch->x[3], patch->x[0], self.up);
    for (int i = 0; i < 3; i++)
        self.twist[i] = (patch->x[2][i] - patch->x[3][i]) - self.along[i];
    dgi_cross3(self.along, self.up, self.normals[0]);
    if (patch->count == 4) {
        dgi_cross3(self.along, self.twist, self.normals[1]);
        dgi_cross3(self.twist, self.up, self.normals[2]);
    }
    return self;
}

static inline void evaluate(const bilinear *self, double u, double v, double offset[3],
                            double normal[3]) {
    for (int i = 0; i < 3; i++) {
        offset[i] = u * (self->along[i] + v * self->twist[i]) + v * self->up[i];
        normal[i] = self->normals[0][i] + u * self->normals[1][i] + v * self->normals[2][i];
    }
}

/* A quadrilateral's Jacobian adds one to the degree along each of its axes. */
static dge_status patch_product(dgi_rule *rule, const dgi_patch *patch, int dimension, int degree,
                                dgi_product *points) {
    const dgi_accuracy accuracy = {DGI_REFERENCE, degree + (patch->count == 4)};
    return dgi_make_product(rule, dimension, patch->count == 3, dimension == 3, accuracy, points);
}

dge_status dgi_add_patch(dgi_rule *rule, const dgi_patch *patch, int degree) {
    dgi_product points;
    TRY(patch_product(rule, patch, 2, degree, &points));
    const dgi_line_rule *const us = points.lines[0], *const vs = points.lines[1];
    const bilinear map = expand(patch);
    for (int j = 0; j < vs->count; j++) {
        for (int i = 0; i < us->count; i++) {
            double offset[3], normal[3];
            evaluate(&map, us->points[i], vs->points[j], offset, normal);
            const double length = dgi_norm3(normal);
            if (length == 0)
                continue;
            const int64_t q = rule->count++;
            for (int k = 0; k < 3; k++) {
                rule->sites[0][q].x[k] = patch->x[0][k] + offset[k];
                rule->sites[0][q].xi[k] = 0;
                rule->normals[q][k] = normal[k] / length;
            }
            rule->weights[q] = us->weights[i] * vs->weights[j] * length;
        }
    }
    return DGE_OK;
}

dge_status dgi_add_cone(dgi_rule *rule, const dgi_patch *patch, const double apex[3], int degree) {
    dgi_product points;
    TRY(patch_product(rule, patch, 3, degree, &points));
    const dgi_line_rule *const us = points.lines[0], *const vs = points.lines[1];
    const dgi_line_rule *const ws = line_rule(rule, 2, degree / 2 + 1);
    const bilinear map = expand(patch);
    dgi_site *site = rule->sites[0] + rule->count;
    double *weight = rule->weights + rule->count;
    for (int j = 0; j < vs->count; j++) {
        for (int i = 0; i < us->count; i++) {
            double ray[3], normal[3];
            evaluate(&map, us->points[i], vs->points[j], ray, normal);
            for (int k = 0; k < 3; k++)
                ray[k] += patch->x[0][k] - apex[k];
            const double base = us->weights[i] * vs->weights[j] * dgi_dot3(ray, normal);
            for (int k = 0; k < ws->count; k++) {
                const double t = 1 - ws->points[k];
                *site++ = (dgi_site){
                    .x = {apex[0] + t * ray[0], apex[1] + t * ray[1], apex[2] + t * ray[2]}};
                *weight++ = base * ws->weights[k];
            }
        }
    }
    rule->count = weight - rule->weights;
    return DGE_OK;
}

dge_status dgi_surface_rule(const dge_mesh *mesh, int64_t cell, int degree, dgi_rule *rule) {
    SCRATCH(scratch, rule->pool->context);
    if (rule->lines == NULL)
        ALLOCATE(rule->pool, rule->lines, 1);
    dgi_rule part = {.pool = &scratch, .lines = rule->lines};
    rule->count = 0;
    for (int64_t slot = 0; slot < dgi_list_size(&mesh->cell_faces, cell); slot++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[slot];
        const int side = dgi_which_cell(mesh, cell, slot);
        double normal[3];
        const dgi_accuracy accuracy = {DGI_PHYSICAL, degree + !dgi_face_plane(mesh, face, normal)};
        TRY(dgi_face_rule(mesh, face, accuracy, &part));
        TRY(make_room(rule, part.count));
        for (int64_t q = 0; q < part.count; q++, rule->count++) {
            rule->sites[0][rule->count] = part.sites[side][q];
            rule->weights[rule->count] = part.weights[q];
            for (int i = 0; i < 3; i++)
                rule->normals[rule->count][i] = (1 - 2 * side) * part.normals[q][i];
        }
    }
    return DGE_OK;
}
