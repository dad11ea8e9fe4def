/* Rules on cells. */
#include <float.h>

#include "mesh/geometry/product.h"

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

static double determinant(const dgi_matrix3 *matrix) {
    double cross[3];
    dgi_cross3(matrix->at[1], matrix->at[2], cross);
    return dgi_dot3(matrix->at[0], cross);
}

static dge_status add_mapped_cell(const dge_mesh *mesh, int64_t cell, dgi_accuracy accuracy,
                                  dgi_rule *rule) {
    dgi_map map;
    dgi_map_load(mesh, cell, &map);
    dgi_product points;
    TRY(dgi_make_product(rule, map.dimension,
                         dgi_is_simplex(map.shape) || map.shape == DGE_SHAPE_PRISM,
                         map.shape == DGE_SHAPE_TETRAHEDRON || map.shape == DGE_SHAPE_PYRAMID,
                         dgi_pull_back(&map, accuracy), &points));
    for (int64_t q = 0; q < points.count; q++) {
        dgi_site *const site = &rule->sites[0][rule->count];
        const double weight = dgi_product_point(&points, q, site->xi);
        if (map.dimension == 2)
            site->xi[2] = 0;
        dgi_matrix3 jacobian;
        dgi_map_evaluate(&map, site->xi, site->x, &jacobian);
        rule->weights[rule->count++] = weight * determinant(&jacobian);
    }
    return DGE_OK;
}

static dge_status add_polytope(const dge_mesh *mesh, int64_t cell, int degree, dgi_rule *rule) {
    for (dgi_walk walk = {.mesh = mesh, .cell = cell}; dgi_walk_on(&walk);) {
        if (mesh->dimension == 2)
            TRY(dgi_add_patch(rule, &walk.patch, degree));
        else if (dgi_patch_facing(&walk.patch, mesh->apexes[cell].x) != 0)
            TRY(dgi_add_cone(rule, &walk.patch, mesh->apexes[cell].x, degree));
    }
    return DGE_OK;
}

static dge_status add_cell(const dge_mesh *mesh, int64_t cell, dgi_accuracy accuracy,
                           dgi_rule *rule) {
    if (!dgi_is_polytope(mesh->shapes[cell]))
        return add_mapped_cell(mesh, cell, accuracy, rule);
    if (mesh->fine == NULL)
        return add_polytope(mesh, cell, accuracy.degree, rule);
    const int64_t first = rule->count;
    for (int64_t k = 0; k < dgi_list_size(&mesh->fine_cells, cell); k++)
        TRY(add_cell(mesh->fine, dgi_list(&mesh->fine_cells, cell)[k],
                     (dgi_accuracy){DGI_PHYSICAL, accuracy.degree}, rule));
    for (int64_t q = first; q < rule->count; q++)
        ZERO(rule->sites[0][q].xi, 3);
    return DGE_OK;
}

dge_status dgi_cell_rule(const dge_mesh *mesh, int64_t cell, dgi_accuracy accuracy,
                         dgi_rule *rule) {
    rule->count = 0;
    return add_cell(mesh, cell, accuracy, rule);
}
