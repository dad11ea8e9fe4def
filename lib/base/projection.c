#include "base/projection.h"

#include "base/context.h"
#include "base/geo_hook.h"
#include "base/numeric.h"

dge_status dge_private_attach_geo(dge_context *context, const char *version, const dgi_geo *geo) {
    REQUIRE_HANDLE(context);
    if (version == NULL || strcmp(version, DGE_VERSION) != 0)
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "libdgelastic_geo is not of the same release as libdgelastic, " DGE_VERSION);
    context->geo = geo;
    return DGE_OK;
}

dge_status dgi_require_geo(dge_context *context, const char *need) {
    if (context->geo == NULL)
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "%s needs the add-on libdgelastic_geo; link with it, and call dge_geo_attach()",
                    need);
    return DGE_OK;
}

dge_status dge_projection_create(dge_context *context, dge_projection_function forward,
                                 dge_projection_function inverse, void *user,
                                 dge_projection **projection) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, forward);
    REQUIRE_POINTER(context, inverse);
    REQUIRE_POINTER(context, projection);
    NEW_HANDLE(context, dge_projection, self);
    self->forward = forward;
    self->inverse = inverse;
    self->user = user;
    *projection = dgi_retain(self);
    return DGE_OK;
}

static void close_crs(void *handle) {
    const dge_projection *const self = handle;
    CONTEXT(self)->geo->close_crs(self->user);
}

dge_status dge_projection_create_crs(dge_context *context, const char *crs,
                                     dge_projection **projection) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, crs);
    REQUIRE_POINTER(context, projection);
    TRY(dgi_require_geo(context, "a coordinate reference system"));
    const dgi_geo *const geo = context->geo;
    AUTO_RELEASE dge_projection *self = NULL;
    TRY(dge_projection_create(context, geo->forward, geo->inverse, NULL, &self));
    const char *const fault = geo->open_crs(crs, &self->user);
    REQUIRE(context, fault == NULL, "the coordinate reference system '%.200s' cannot be used: %s",
            crs, fault);
    self->handle.finalise = close_crs;
    *projection = dgi_retain(self);
    return DGE_OK;
}

void dge_projection_destroy(dge_projection *projection) {
    dgi_release(projection);
}

static dge_status convert(const dge_projection *projection, dge_projection_function function,
                          int64_t count, double *pairs) {
    if (count > 0 && function(projection->user, count, pairs) != DGE_OK)
        return FAIL(CONTEXT(projection), DGE_ERROR_CALLBACK, "the projection's function failed");
    return DGE_OK;
}

dge_status dgi_unproject(const dge_projection *projection, int64_t count, double *pairs) {
    TRY(convert(projection, projection->inverse, count, pairs));
    for (double *pair = pairs; pair < pairs + 2 * count; pair += 2)
        if (isfinite(pair[0]) && fabs(pair[1]) <= 90)
            pair[0] = remainder(pair[0], 360);
        else
            pair[0] = pair[1] = NAN;
    return DGE_OK;
}

/* The caller's output may be its input, which a message still needs. */
static dge_status copy_pairs(dgi_pool *pool, int64_t count, const double *pairs,
                             const double *results, double **copy) {
    REQUIRE(pool->context, count >= 0, "the number of places is negative: %" PRId64, count);
    REQUIRE(pool->context, pairs != NULL && results != NULL,
            "the places, or the room for their results, are NULL");
    ALLOCATE(pool, *copy, 2 * count);
    COPY(*copy, pairs, 2 * count);
    for (int64_t i = 0; i < count; i++)
        REQUIRE(pool->context, dgi_all_finite(2, pairs + 2 * i), "place %" PRId64 " is not finite",
                i);
    return DGE_OK;
}

dge_status dge_projection_find_places(const dge_projection *projection, int64_t count,
                                      const double *degrees, double *places) {
    REQUIRE_HANDLE(projection);
    dge_context *const context = CONTEXT(projection);
    SCRATCH(scratch, context);
    double *pairs = NULL;
    TRY(copy_pairs(&scratch, count, degrees, places, &pairs));
    for (double *pair = pairs; pair < pairs + 2 * count; pair += 2) {
        REQUIRE(context, fabs(pair[0]) <= 360 && fabs(pair[1]) <= 90,
                "longitude %.10g and latitude %.10g are not a position in degrees%s", pair[0],
                pair[1], fabs(pair[0]) <= 90 && fabs(pair[1]) <= 360 ? "; are they swapped?" : "");
        pair[0] = remainder(pair[0], 360);
    }
    TRY(convert(projection, projection->forward, count, pairs));
    for (int64_t i = 0; i < 2 * count; i += 2)
        REQUIRE(context, dgi_all_finite(2, pairs + i),
                "the projection does not reach longitude %.10g and latitude %.10g; choose one for "
                "that region",
                degrees[i], degrees[i + 1]);
    COPY(places, pairs, 2 * count);
    return DGE_OK;
}

static dge_status find_degrees(const dge_projection *projection, int64_t count,
                               const double *places, double *pairs) {
    TRY(dgi_unproject(projection, count, pairs));
    for (int64_t i = 0; i < 2 * count; i += 2)
        REQUIRE(CONTEXT(projection), isfinite(pairs[i]),
                "(%.10g, %.10g) is not on the projection's map", places[i], places[i + 1]);
    return DGE_OK;
}

dge_status dge_projection_find_degrees(const dge_projection *projection, int64_t count,
                                       const double *places, double *degrees) {
    REQUIRE_HANDLE(projection);
    SCRATCH(scratch, CONTEXT(projection));
    double *pairs = NULL;
    TRY(copy_pairs(&scratch, count, places, degrees, &pairs));
    TRY(find_degrees(projection, count, places, pairs));
    COPY(degrees, pairs, 2 * count);
    return DGE_OK;
}

/* By the image of a short piece of the meridian. */
dge_status dge_projection_find_convergence(const dge_projection *projection, int64_t count,
                                           const double *places, double *angles) {
    const double step = 1e-4; /* about 11 m */
    REQUIRE_HANDLE(projection);
    SCRATCH(scratch, CONTEXT(projection));
    double *pairs = NULL;
    TRY(copy_pairs(&scratch, count, places, angles, &pairs));
    TRY(find_degrees(projection, count, places, pairs));
    NEW(&scratch, double, ends, 4 * count);
    for (int64_t i = 0; i < count; i++) {
        ends[4 * i] = ends[4 * i + 2] = pairs[2 * i];
        ends[4 * i + 1] = fmax(pairs[2 * i + 1] - step, -90);
        ends[4 * i + 3] = fmin(pairs[2 * i + 1] + step, 90);
    }
    TRY(dge_projection_find_places(projection, 2 * count, ends, ends));
    for (int64_t i = 0; i < count; i++) {
        const double *const south = ends + 4 * i, *const north = south + 2;
        angles[i] = atan2(south[0] - north[0], north[1] - south[1]) * 180 / DGI_PI;
    }
    return DGE_OK;
}

/* The distance between two nearby positions on the ellipsoid of WGS 84. */
static double ground_distance(const double from[2], const double to[2]) {
    const double radius = 6378137, eccentricity_squared = 6.69438e-3, radian = DGI_PI / 180;
    const double latitude = (from[1] + to[1]) / 2 * radian;
    const double flattened = 1 - eccentricity_squared * pow(sin(latitude), 2);
    return radius / sqrt(flattened) * radian *
           hypot(remainder(to[0] - from[0], 360) * cos(latitude),
                 (to[1] - from[1]) * (1 - eccentricity_squared) / flattened);
}

dge_status dge_projection_find_distortion(const dge_projection *projection, int64_t count,
                                          const double *places, double *distortions) {
    const double step = 10;
    REQUIRE_HANDLE(projection);
    SCRATCH(scratch, CONTEXT(projection));
    double *pairs = NULL;
    TRY(copy_pairs(&scratch, count, places, distortions, &pairs));
    for (int64_t i = 0; i < count; i++) {
        const double x = pairs[2 * i], y = pairs[2 * i + 1];
        double ends[] = {x, y, x + step, y, x, y + step};
        TRY(dge_projection_find_degrees(projection, 3, ends, ends));
        distortions[i] = fmax(fabs(step / ground_distance(ends, ends + 2) - 1),
                              fabs(step / ground_distance(ends, ends + 4) - 1));
    }
    return DGE_OK;
}
