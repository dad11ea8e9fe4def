#include "ground/ground.h"

#include "basis/line.h"
#include "model/pml.h"

dge_status dge_ground_create(dge_context *context, int dimension, const double *from,
                             const double *to, double bottom, dge_ground **ground) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, from);
    REQUIRE_POINTER(context, to);
    REQUIRE_POINTER(context, ground);
    REQUIRE(context, dimension == 2 || dimension == 3, "the ground has dimension 2 or 3, not %d",
            dimension);
    for (int i = 0; i < dimension - 1; i++)
        REQUIRE(context, dgi_is_within(to[i] - from[i], DGI_MAX_LENGTH),
                "the ground must run from low to high, but its %c runs from %g to %g", 'x' + i,
                from[i], to[i]);
    REQUIRE(context, fabs(bottom) <= DGI_MAX_LENGTH, "the bottom cannot lie at %g", bottom);
    NEW_HANDLE(context, dge_ground, self);
    ALLOCATE(POOL(self), self->layers, 1);
    self->dimension = dimension;
    self->degree = 4;
    self->layer_count = 1;
    COPY(self->from, from, dimension - 1);
    COPY(self->to, to, dimension - 1);
    self->from[dimension - 1] = bottom;
    *ground = dgi_retain(self);
    return DGE_OK;
}

void dge_ground_destroy(dge_ground *ground) {
    dgi_release(ground);
}

dge_status dge_ground_set_surface(dge_ground *ground, double height, dge_function function,
                                  void *user) {
    REQUIRE_HANDLE(ground);
    REQUIRE(CONTEXT(ground), isfinite(height), "the surface cannot lie at %g", height);
    ground->layers[0] = (dgi_ground_layer){height, function, user, ground->layers[0].material};
    return DGE_OK;
}

dge_status dge_ground_add_interface(dge_ground *ground, double height, dge_function function,
                                    void *user) {
    REQUIRE_HANDLE(ground);
    REQUIRE(CONTEXT(ground), isfinite(height), "an interface cannot lie at %g", height);
    GROW(POOL(ground), ground->layers, ground->layer_count + 1);
    ground->layers[ground->layer_count++] = (dgi_ground_layer){height, function, user, NULL};
    return DGE_OK;
}

dgi_layer_name dgi_name_layer(const dge_ground *ground, int layer) {
    dgi_layer_name name;
    dgi_format(CONTEXT(ground), name.text, sizeof name.text, "layer%d", layer + 1);
    return name;
}

static bool is_called(const dge_ground *ground, const char *key, const char *name, int tag) {
    char digits[16];
    dgi_format(CONTEXT(ground), digits, sizeof digits, "%d", tag);
    return strcmp(key, name) == 0 || strcmp(key, digits) == 0;
}

dge_status dge_ground_set_material(dge_ground *ground, const char *region, dge_material *material) {
    REQUIRE_HANDLE(ground);
    REQUIRE_POINTER(CONTEXT(ground), material);
    int layer = 0;
    while (region != NULL && layer < ground->layer_count &&
           !is_called(ground, region, dgi_name_layer(ground, layer).text, layer + 1))
        layer++;
    REQUIRE(CONTEXT(ground), layer < ground->layer_count,
            "unknown region '%.200s'; the ground's layers run from layer1 to layer%d", region,
            ground->layer_count);
    TRY(dgi_hold(ground, material));
    *(region != NULL ? &ground->layers[layer].material : &ground->material) = material;
    return DGE_OK;
}

dge_status dge_ground_set_resolution(dge_ground *ground, dge_family family, int degree,
                                     double points_per_wavelength) {
    REQUIRE_HANDLE(ground);
    REQUIRE(CONTEXT(ground), (unsigned)family <= DGE_FAMILY_MIXED, "there is no family %d", family);
    REQUIRE(CONTEXT(ground), degree >= 1 && degree <= DGI_MAX_DEGREE,
            "the degree runs from 1 to %d, and cannot be %d", DGI_MAX_DEGREE, degree);
    REQUIRE(CONTEXT(ground),
            points_per_wavelength == 0 ||
                (points_per_wavelength >= 2 && isfinite(points_per_wavelength)),
            "a wave needs at least 2 points per wavelength, not %g", points_per_wavelength);
    ground->family = family;
    ground->degree = degree;
    ground->points_per_wavelength = points_per_wavelength;
    return DGE_OK;
}

dge_status dge_ground_set_pml(dge_ground *ground, const char *boundary, double thickness,
                              int cell_count) {
    REQUIRE_HANDLE(ground);
    REQUIRE(CONTEXT(ground), thickness >= 0 && isfinite(thickness),
            "the thickness of a PML must be positive or 0, not %g", thickness);
    REQUIRE(CONTEXT(ground), cell_count >= 0, "a PML cannot have %d cells", cell_count);
    bool found = false;
    for (int side = 0; side < 2 * ground->dimension - 1; side++)
        if (boundary == NULL || is_called(ground, boundary, dgi_side_name(side), side + 1)) {
            ground->rims[side] = (dgi_rim){thickness, cell_count};
            found = true;
        }
    REQUIRE(CONTEXT(ground), found, "'%.200s' is neither a wall nor the bottom of the ground",
            boundary);
    return DGE_OK;
}

static dgi_point_text place_text(const dge_ground *ground, const double *place) {
    dgi_point_text result;
    dgi_format(CONTEXT(ground), result.text, sizeof result.text,
               ground->dimension == 2 ? "x = %.9g" : "x = %.9g, y = %.9g", place[0],
               place[ground->dimension - 2]);
    return result;
}

static dge_status evaluate_top(const dge_ground *ground, int layer, int64_t count,
                               const double *places, double *heights) {
    dge_context *const context = CONTEXT(ground);
    const dgi_ground_layer *const top = &ground->layers[layer];
    const dgi_layer_name name = dgi_name_layer(ground, layer);
    ZERO(heights, count);
    if (top->function != NULL) {
        dgi_set_error(context, "its function failed"); /* unless that tells more */
        if (top->function(top->user, count, places, NULL, 0, heights) != DGE_OK)
            return FAIL(context, DGE_ERROR_CALLBACK, "the top of %s has no height: %s", name.text,
                        dge_context_error(context));
    }
    for (int64_t i = 0; i < count; i++) {
        heights[i] += top->height;
        REQUIRE(context, fabs(heights[i]) <= DGI_MAX_LENGTH, "the top of %s lies at %g at %s",
                name.text, heights[i],
                place_text(ground, places + i * (ground->dimension - 1)).text);
    }
    return DGE_OK;
}

dge_status dge_ground_evaluate_surface(const dge_ground *ground, int64_t count,
                                       const double *places, double *heights) {
    REQUIRE_HANDLE(ground);
    REQUIRE(CONTEXT(ground), count >= 0, "the count cannot be negative: %" PRId64, count);
    REQUIRE_POINTER(CONTEXT(ground), places);
    REQUIRE_POINTER(CONTEXT(ground), heights);
    return evaluate_top(ground, 0, count, places, heights);
}

void dgi_plan_point(const dgi_plan *plan, int64_t place, double height, double point[3]) {
    const int64_t width = plan->axes[0].count + 1;
    const bool solid = plan->axes[1].count > 0;
    point[0] = plan->axes[0].at[place % width];
    point[1] = solid ? plan->axes[1].at[place / width] : height;
    point[2] = solid ? height : 0;
}

dgi_point_text dgi_plan_point_text(const dge_ground *ground, const dgi_plan *plan, int64_t place,
                                   double height) {
    double x[3];
    dgi_plan_point(plan, place, height, x);
    dgi_point_text result;
    dgi_format(CONTEXT(ground), result.text, sizeof result.text,
               ground->dimension == 2 ? "(%.7g, %.7g)" : "(%.7g, %.7g, %.7g)", x[0], x[1], x[2]);
    return result;
}

dge_status dgi_sound(dgi_pool *pool, const dge_ground *ground, double floor, dgi_plan *plan) {
    const int64_t count = dgi_place_count(plan), d = ground->dimension;
    const double bottom = dgi_ground_bottom(ground);
    plan->bound_count = ground->layer_count + 2;
    ALLOCATE(pool, plan->bounds, count * plan->bound_count);
    SCRATCH(scratch, CONTEXT(ground));
    NEW(&scratch, double, places, count *(d - 1));
    NEW(&scratch, double, heights, count);
    for (int64_t place = 0; place < count; place++) {
        double point[3];
        dgi_plan_point(plan, place, 0, point);
        COPY(places + place * (d - 1), point, d - 1);
    }
    for (int layer = 0; layer < ground->layer_count; layer++) {
        TRY(evaluate_top(ground, layer, count, places, heights));
        for (int64_t place = 0; place < count; place++) {
            double *const bounds = plan->bounds + place * plan->bound_count;
            REQUIRE(CONTEXT(ground), layer > 0 || heights[place] > bottom,
                    "the surface lies at %g at %s, which is not above the bottom at %g; both are "
                    "heights, which rise upwards",
                    heights[place], place_text(ground, places + place * (d - 1)).text, bottom);
            bounds[layer] =
                layer == 0 ? heights[place] : fmin(bounds[layer - 1], fmax(heights[place], floor));
            bounds[layer + 1] = fmin(bounds[layer], floor);
            bounds[layer + 2] = bottom;
        }
    }
    return DGE_OK;
}
