#include "basis/quadratic.h"

/* Three functions of one variable, and their derivatives. */
typedef struct factors {
    double value[3], slope[3];
} factors;

/* Lagrange's polynomials for the points 0, 1/2 and 1. */
static factors line_factors(double t) {
    return (factors){{(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)},
                     {4 * t - 3, 4 - 8 * t, 4 * t - 1}};
}

/* What a barycentric coordinate contributes at a node where it is 0, 1/2 or 1. */
static factors barycentric_factors(double t) {
    return (factors){{1, 2 * t, t * (2 * t - 1)}, {0, 2, 4 * t - 1}};
}

/* Any product of a simplex in the first `simplex_axes` coordinates and lines in the others. */
static void product_shapes(const dgi_reference *reference, int simplex_axes, const double xi[3],
                           double (*shapes)[4]) {
    factors axes[3] = {[2] = {{1}, {0}}};
    double remainder = 1;
    for (int i = 0; i < reference->dimension; i++) {
        axes[i] = i < simplex_axes ? barycentric_factors(xi[i]) : line_factors(xi[i]);
        remainder -= i < simplex_axes ? xi[i] : 0;
    }
    const factors last = barycentric_factors(remainder);
    for (int k = 0; k < reference->node_count; k++) {
        const uint8_t *const at = reference->halves[k];
        const double a = axes[0].value[at[0]], b = axes[1].value[at[1]], c = axes[2].value[at[2]];
        double *const shape = shapes[k];
        shape[0] = axes[0].slope[at[0]] * b * c;
        shape[1] = a * axes[1].slope[at[1]] * c;
        shape[2] = a * b * axes[2].slope[at[2]];
        shape[3] = a * b * c;
        if (simplex_axes == 0)
            continue;
        const int rest = 2 - at[0] - at[1] - (simplex_axes == 3 ? at[2] : 0);
        for (int i = 0; i < 3; i++)
            shape[i] =
                shape[i] * last.value[rest] - (i < simplex_axes ? shape[3] * last.slope[rest] : 0);
        shape[3] *= last.value[rest];
    }
}

/* The span of u^i v^j w^k for i, j <= k <= 2, with w = 1 - z and (u, v) in the section. Its traces
 * are those of the quadratic triangle and square, so it fits every other shape. */
static void pyramid_shapes(const dgi_reference *reference, const double xi[3],
                           double (*shapes)[4]) {
    double u, v;
    dgi_pyramid_section(xi, &u, &v);
    const double z = xi[2], w = 1 - z;
    const factors along_u = line_factors(u), along_v = line_factors(v);
    for (int k = 0; k < reference->node_count; k++) {
        const uint8_t *const at = reference->halves[k];
        /* The function is w^2 q(u, v) + w z l(u, v), with q biquadratic and l bilinear. */
        const double on_base = at[2] == 0;
        const double q = on_base * along_u.value[at[0]] * along_v.value[at[1]];
        const double q_u = on_base * along_u.slope[at[0]] * along_v.value[at[1]];
        const double q_v = on_base * along_u.value[at[0]] * along_v.slope[at[1]];
        const double weight = at[2] == 1 ? 4 : k < 4 ? -1 : 0;
        const double a = at[0] ? u : 1 - u, b = at[1] ? v : 1 - v, l = weight * a * b;
        const double l_u = weight * (at[0] ? b : -b), l_v = weight * (at[1] ? a : -a);
        double *const shape = shapes[k];
        shape[0] = w * q_u + z * l_u;
        shape[1] = w * q_v + z * l_v;
        shape[2] = u * shape[0] + v * shape[1] - 2 * w * q + (w - z) * l;
        shape[3] = w * (w * q + z * l);
    }
    shapes[4][2] = 4 * z - 1;
    shapes[4][3] = z * (2 * z - 1);
}

void dgi_quadratic_shapes(dge_shape shape, const double xi[3], double (*shapes)[4]) {
    const dgi_reference *const reference = dgi_reference_of(shape);
    if (shape == DGE_SHAPE_PYRAMID)
        pyramid_shapes(reference, xi, shapes);
    else if (dgi_is_tensor(shape))
        product_shapes(reference, 0, xi, shapes);
    else
        product_shapes(reference, shape == DGE_SHAPE_TETRAHEDRON ? 3 : 2, xi, shapes);
}
