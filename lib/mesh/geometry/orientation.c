/* Whether a cell's Jacobian keeps one sign.
 *
 * Each reference cell is the image of a cube, on which every entry of the Jacobian has the map's
 * order in each variable. So a few samples bound the entries over a part of that cube, and the part
 * is halved until the bound proves the sign or a sample disproves it. */
#include "mesh/geometry/map.h"

/* Every doubtful part is halved down to LEAST_DEPTH, and further while the budget of parts lasts.
 */
enum { LEAST_DEPTH = 5, MAX_DEPTH = 24, BUDGET = 4000 };

/* A cell thinner than this anywhere, against its size, is degenerate. */
static const double THINNEST = 1e-11;

typedef struct sign_test {
    const dgi_map *map;
    int order;
    double sign, thinnest;
    int budget;
    bool proved;
} sign_test;

static void sample_jacobian(const dgi_map *map, const double t[3], dgi_matrix3 *jacobian) {
    double xi[3] = {t[0], t[1], t[2]};
    if (map->shape == DGE_SHAPE_PYRAMID)
        xi[2] *= 1 - 1e-6; /* at the apex itself the direction of approach would be lost */
    if (map->shape == DGE_SHAPE_PYRAMID || map->shape == DGE_SHAPE_TETRAHEDRON) {
        xi[0] *= 1 - xi[2];
        xi[1] *= 1 - xi[2];
    }
    if (map->shape != DGE_SHAPE_PYRAMID && !dgi_is_tensor(map->shape))
        xi[0] *= 1 - t[1];
    dgi_map_evaluate(map, xi, NULL, jacobian);
}

/* The rows of the inverse are the reciprocals of the cell's thicknesses. */
static bool is_sound(const sign_test *test, const dgi_matrix3 *jacobian, dgi_matrix3 *inverse) {
    const double determinant = dgi_invert3(jacobian, inverse);
    double sum = 0;
    for (int i = 0; i < test->map->dimension; i++)
        sum += dgi_dot3(inverse->at[i], inverse->at[i]);
    return dgi_is_positive(test->sign * determinant) && sum * test->thinnest * test->thinnest < 1;
}

/* I + E is regular for all |E| <= scale * spread if I - scale * spread has positive leading minors.
 * Unlike a norm, this does not mind how stretched the cell is. */
static bool spread_is_small(const dgi_matrix3 *spread, double scale) {
    dgi_matrix3 m, unwanted;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            m.at[i][j] = (i == j) - scale * spread->at[i][j];
    return m.at[0][0] > 0 && m.at[0][0] * m.at[1][1] > m.at[0][1] * m.at[1][0] &&
           dgi_invert3(&m, &unwanted) > 0;
}

static void widen_spread(const dgi_matrix3 *inverse, const dgi_matrix3 *jacobian,
                         dgi_matrix3 *spread) {
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            const double *const row = inverse->at[i];
            const double change = fabs(row[0] * jacobian->at[0][j] + row[1] * jacobian->at[1][j] +
                                       row[2] * jacobian->at[2][j] - (i == j));
            spread->at[i][j] = change > spread->at[i][j] ? change : spread->at[i][j];
        }
    }
}

static bool keeps_sign(sign_test *test, const double low[3], int depth) {
    const bool solid = test->map->dimension == 3;
    const double width = 1.0 / (1 << depth), half = width / 2, step = width / test->order;
    dgi_matrix3 jacobian, middle_inverse, inverse, spread = {{{0}}};
    sample_jacobian(test->map, (double[]){low[0] + half, low[1] + half, solid ? low[2] + half : 0},
                    &jacobian);
    if (!is_sound(test, &jacobian, &middle_inverse))
        return false;
    for (int k = 0; k <= (solid ? test->order : 0); k++) {
        for (int j = 0; j <= test->order; j++) {
            for (int i = 0; i <= test->order; i++) {
                const double t[3] = {low[0] + i * step, low[1] + j * step, low[2] + k * step};
                sample_jacobian(test->map, t, &jacobian);
                if (!is_sound(test, &jacobian, &inverse))
                    return false;
                widen_spread(&middle_inverse, &jacobian, &spread);
            }
        }
    }
    /* Between its samples a quadratic exceeds them by at most 5/4 for each variable. */
    if (spread_is_small(&spread, test->order == 1 ? 1 : 2))
        return true;
    if (depth == MAX_DEPTH || (depth >= LEAST_DEPTH && test->budget-- <= 0)) {
        test->proved = false;
        return true;
    }
    for (int part = 0; part < (solid ? 8 : 4); part++) {
        const int i = part % 2, j = part / 2 % 2, k = part / 4;
        if (!keeps_sign(test, (double[]){low[0] + i * half, low[1] + j * half, low[2] + k * half},
                        depth + 1))
            return false;
    }
    return true;
}

/* Enough where the determinant is constant or linear: on straight simplices and quadrilaterals. */
static bool corners_keep_sign(const sign_test *test, int count) {
    const dgi_reference *const reference = dgi_reference_of(test->map->shape);
    for (int k = 0; k < count; k++) {
        const int *const at = reference->corners[k];
        dgi_matrix3 jacobian, inverse;
        dgi_map_evaluate(test->map, (double[]){at[0], at[1], at[2]}, NULL, &jacobian);
        if (!is_sound(test, &jacobian, &inverse))
            return false;
    }
    return true;
}

dgi_orientation dgi_map_orientation(const dgi_map *map) {
    const double first_corner[3] = {0};
    dgi_matrix3 jacobian, inverse;
    dgi_map_evaluate(map, first_corner, NULL, &jacobian);
    const int sign = dgi_invert3(&jacobian, &inverse) < 0 ? -1 : 1;
    sign_test test = {.map = map,
                      .order = dgi_map_is_curved(map) ? 2 : 1,
                      .sign = sign,
                      .thinnest = THINNEST * dgi_map_size(map) + dgi_round_off(map->origin),
                      .budget = BUDGET,
                      .proved = true};
    const bool kept = test.order == 1 && (map->dimension == 2 || dgi_is_simplex(map->shape))
                          ? corners_keep_sign(&test, dgi_is_simplex(map->shape) ? 1 : 4)
                          : keeps_sign(&test, first_corner, 0);
    return (dgi_orientation){kept ? sign : 0, test.proved};
}
