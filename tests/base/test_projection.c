/* A host's projection: the sinusoidal one, whose meridians have a known slope. */
#include "base/numeric.h"
#include "support/check.h"

static const double RADIAN = DGI_PI / 180, DEGREE = 111e3;

static dge_status forward(void *user, int64_t count, double *pairs) {
    for (double *pair = pairs; pair < pairs + 2 * count; pair += 2) {
        pair[0] = fabs(pair[0]) < 90 ? pair[0] * DEGREE * cos(pair[1] * RADIAN) : NAN;
        pair[1] *= DEGREE;
    }
    return DGE_OK;
}

static dge_status inverse(void *user, int64_t count, double *pairs) {
    for (double *pair = pairs; pair < pairs + 2 * count; pair += 2) {
        pair[1] /= DEGREE;
        pair[0] /= DEGREE * cos(pair[1] * RADIAN);
    }
    return DGE_OK;
}

static void places_degrees_and_north(void **state) {
    dge_projection *map;
    OK(dge_projection_create(context, forward, inverse, NULL, &map));
    keep(map);
    double pair[] = {350, 60}, angle = 0;
    OK(dge_projection_find_places(map, 1, pair, pair));
    assert_near(pair[0], -5 * DEGREE, 1e-6);
    /* West of the middle, meridians lean to the east, so the y axis lies west of north. */
    OK(dge_projection_find_convergence(map, 1, pair, &angle));
    assert_near(angle, -atan(10 * RADIAN * sin(60 * RADIAN)) / RADIAN, 1e-7);
    OK(dge_projection_find_degrees(map, 1, pair, pair));
    assert_near(pair[0], -10, 1e-12);
    assert_near(pair[1], 60, 1e-12);
    REFUSED(dge_projection_find_places(map, 1, (double[]){34, -118}, pair), DGE_ERROR_INPUT,
            "swapped");
    REFUSED(dge_projection_find_places(map, 1, (double[]){-118, 34}, pair), DGE_ERROR_INPUT,
            "does not reach longitude -118");
    REFUSED(dge_projection_find_degrees(map, 1, (double[]){0, 1e8}, pair), DGE_ERROR_INPUT,
            "not on the projection's map");
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(places_degrees_and_north)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
