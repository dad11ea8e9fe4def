#include "support/benchmark.h"

/* Derivatives of sin^2(pi s) and of sin(2 pi s). */
static double hump(double s, int order) {
    return (order == 0) / 2.0 - pow(2 * M_PI, order) * cos(2 * M_PI * s + order * M_PI / 2) / 2;
}

static double swing(double s, int order) {
    return pow(2 * M_PI, order) * sin(2 * M_PI * s + order * M_PI / 2);
}

/* A component, differentiated `along` times in its own direction and `across` times in the other.
 */
static double derivative(const double *x, int component, int along, int across) {
    return hump(x[component], along) * swing(x[1 - component], across);
}

dge_status benchmark_displacement(void *user, int64_t count, const double *points,
                                  const double *normals, double time, double *values) {
    for (int64_t i = 0; i < 2 * count; i++)
        values[i] = derivative(points + i / 2 * 2, (int)(i % 2), 0, 0);
    return DGE_OK;
}

dge_status benchmark_gradient(void *user, int64_t count, const double *points,
                              const double *normals, double time, double *values) {
    for (int64_t p = 0; p < count; p++)
        for (int k = 0; k < 4; k++)
            values[4 * p + k] = derivative(points + 2 * p, k / 2, k / 2 == k % 2, k / 2 != k % 2);
    return DGE_OK;
}

dge_status benchmark_stress(void *user, int64_t count, const double *points, const double *normals,
                            double time, double *values) {
    for (int64_t p = 0; p < count; p++) {
        double g[4];
        benchmark_gradient(user, 1, points + 2 * p, NULL, time, g);
        values[3 * p] = 4 * g[0] + 2 * g[3];
        values[3 * p + 1] = 2 * g[0] + 4 * g[3];
        values[3 * p + 2] = g[1] + g[2];
    }
    return DGE_OK;
}

static dge_status force(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    for (int64_t p = 0; p < count; p++)
        for (int c = 0; c < 2; c++)
            values[2 * p + c] = -4 * derivative(points + 2 * p, c, 2, 0) -
                                derivative(points + 2 * p, c, 0, 2) -
                                3 * derivative(points + 2 * p, 1 - c, 1, 1);
    return DGE_OK;
}

dge_model *benchmark_model(dge_mesh *mesh) {
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    dge_forcing *forcing = NULL;
    OK(dge_forcing_create_shape(context, force, NULL, NULL, &forcing));
    OK(dge_model_add_body_force(model, NULL, keep(forcing)));
    OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_ALL, NULL));
    return model;
}
