/* The cells of ground meshes, held to the ground that they were made from. */
#include <stdio.h>

#include "mesh/build.h"
#include "support/mesh_checks.h"
#include "support/setup.h"

/* height + tilt x + size exp(-(r / width)^2) + ripple sin(wavenumber x) cos(wavenumber y) */
typedef struct shape {
    int dimension;
    double height, tilt, size, width, centre, ripple, wavenumber;
} shape;

static double height_of(const shape *self, double x, double y) {
    const double r = hypot(x - self->centre, y);
    return self->height + self->tilt * x +
           (self->size != 0 ? self->size * exp(-pow(r / self->width, 2)) : 0) +
           self->ripple * sin(self->wavenumber * x) * cos(self->wavenumber * y);
}

static dge_status heights_of(void *user, int64_t count, const double *places, const double *normals,
                             double time, double *heights) {
    const shape *const self = user;
    const int64_t n = self->dimension - 1;
    for (int64_t i = 0; i < count; i++)
        heights[i] = height_of(self, places[n * i], n == 2 ? places[2 * i + 1] : 0);
    return DGE_OK;
}

enum { MOST_LAYERS = 4 };

/* From -half_width to half_width. vp is twice vs. */
typedef struct site {
    int dimension, count;
    double half_width, bottom;
    shape tops[MOST_LAYERS];
    double speeds[MOST_LAYERS];
} site;

static dge_material *material_of(double vs) {
    dge_material *material = NULL;
    OK(dge_material_create_speeds(context, 2000, 2 * vs, vs, &material));
    return keep(material);
}

static const char *layer_name(int layer) {
    static const char *const names[] = {"layer1", "layer2", "layer3", "layer4"};
    return names[layer];
}

static dge_ground *ground_of(site *self) {
    const double w = self->half_width;
    dge_ground *ground = NULL;
    OK(dge_ground_create(context, self->dimension, (double[]){-w, -w}, (double[]){w, w},
                         self->bottom, &ground));
    for (int layer = 0; layer < self->count; layer++) {
        self->tops[layer].dimension = self->dimension;
        OK((layer == 0 ? dge_ground_set_surface : dge_ground_add_interface)(ground, 0, heights_of,
                                                                            &self->tops[layer]));
        OK(dge_ground_set_material(ground, layer_name(layer), material_of(self->speeds[layer])));
    }
    return keep(ground);
}

static dge_mesh *mesh_of(const dge_ground *ground, double frequency) {
    dge_mesh *mesh = NULL;
    OK(dge_ground_create_mesh(ground, frequency, &mesh));
    return keep(mesh);
}

/* Of what lies below the top of a layer, by the midpoint rule. */
static double true_volume(const site *self, int layer) {
    const int n = self->dimension == 2 ? 4000 : 200, m = self->dimension == 2 ? 1 : n;
    const double step = 2 * self->half_width / n;
    double sum = 0;
    for (int j = 0; j < m && layer < self->count; j++)
        for (int i = 0; i < n; i++) {
            double top = INFINITY;
            for (int k = 0; k <= layer; k++)
                top = fmin(top, height_of(&self->tops[k], (i + 0.5) * step - self->half_width,
                                          m > 1 ? (j + 0.5) * step - self->half_width : 0));
            sum += fmax(0, top - self->bottom);
        }
    return sum * pow(step, self->dimension - 1);
}

static double volume_error(const site *self, const dge_mesh *mesh, int layer) {
    return group_measure(mesh, DGE_GROUP_REGION, layer_name(layer)) - true_volume(self, layer) +
           true_volume(self, layer + 1);
}

static double fewest_points(const site *self, dge_mesh *mesh, double frequency) {
    dge_model *model = NULL;
    OK(dge_model_create(mesh, &model));
    for (int layer = 0; layer < self->count; layer++)
        OK(dge_model_set_material(model, layer_name(layer), material_of(self->speeds[layer])));
    double points = 0;
    OK(dge_form_find_resolution(make_form(make_space(mesh, DGE_FAMILY_AUTO, 4), keep(model)),
                                2 * M_PI * frequency, &points));
    return points;
}

/* A face that found no match inside the mesh would count as surface, and lie far below it. */
static void check_surface(const site *self, const dge_mesh *mesh) {
    const int up = self->dimension - 1;
    const dgi_group *const top = group_of(mesh, DGE_GROUP_BOUNDARY, up == 1 ? "ymax" : "zmax");
    for (int64_t k = 0; k < top->count; k++) {
        double x[3] = {0};
        OK(dge_mesh_get_face(mesh, top->members[k], NULL, x, NULL));
        assert_near(x[up], height_of(self->tops, x[0], up == 2 ? x[1] : 0), 1e-5);
    }
    check_topology(mesh);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        dgi_map map;
        dgi_map_load(mesh, cell, &map);
        assert_int_equal(dgi_map_orientation(&map).sign, 1);
    }
}

static double width_at(const dge_mesh *mesh, double x, double height) {
    int64_t cell = -1;
    double point[3] = {x, 1, height}, low[3], high[3];
    point[mesh->dimension - 1] = height;
    OK(dge_mesh_locate(mesh, 1, point, &cell));
    assert_true(cell >= 0);
    dgi_cell_bounds(mesh, cell, low, high);
    return high[0] - low[0];
}

static void flat_layers_get_the_fewest_boxes_that_resolve_them(void **state) {
    site flat = {3, 2, 1000, -2000, {{0}, {.height = -300}}, {600, 1000}};
    dge_ground *const ground = ground_of(&flat);
    OK(dge_ground_set_resolution(ground, DGE_FAMILY_AUTO, 4, 6));
    dge_mesh *const mesh = mesh_of(ground, 2); /* cells of up to 200 and 333 */
    assert_int_equal(group_of(mesh, DGE_GROUP_REGION, "layer1")->count, 10 * 10 * 2);
    assert_int_equal(group_of(mesh, DGE_GROUP_REGION, "2")->count, 10 * 10 * 6);
    assert_int_equal(dge_mesh_node_count(mesh), 11 * 11 * 9);
    assert_near(fewest_points(&flat, mesh, 2), 6, 1e-6);
    assert_near(volume_error(&flat, mesh, 0), 0, 1);
    assert_near(group_measure(mesh, DGE_GROUP_BOUNDARY, "ymin"), 4e6, 1e-3);
    assert_string_equal(warnings, "");
}

static void cells_grow_with_depth_and_away_from_a_basin_that_pinches_out(void **state) {
    for (int d = 2; d <= 3; d++) {
        site basin = {
            d, 2, 4000, -6000, {{0}, {.height = 200, .size = -500, .width = 900}}, {300, 3000}};
        dge_mesh *const mesh = mesh_of(ground_of(&basin), 2);
        check_surface(&basin, mesh);
        const double volume = true_volume(&basin, 0) - true_volume(&basin, 1);
        assert_near(volume_error(&basin, mesh, 0) / volume, 0, 0.025);
        assert_near(volume_error(&basin, mesh, 0) + volume_error(&basin, mesh, 1), 0,
                    1e-6 * volume);
        assert_between(fewest_points(&basin, mesh, 2), 4.4, 5.6);
        assert_between(width_at(mesh, 10, -100), 80, 110);
        assert_between(width_at(mesh, 10, -5500), 500, 1100);
        assert_between(width_at(mesh, 3900, -100), 500, 1100);
        assert_string_equal(warnings, "");
    }
}

static void random_grounds_are_filled_and_resolved(void **state) {
    uint64_t seed = 18;
    for (int trial = 0; trial < 60; trial++) {
        site any = {trial % 10 == 0 ? 3 : 2, 2 + trial % 3, 1000, -1500};
        for (int k = 0; k < any.count; k++) {
            double r[6];
            for (int i = 0; i < 6; i++)
                r[i] = 2 * dgi_random(&seed) - 1;
            any.tops[k] = (shape){0,          -250.0 * k, 0.15 * r[0], 200 * r[1], 500 + 200 * r[2],
                                  600 * r[3], 15 * r[4],  0.005};
            any.speeds[k] = 400 * pow(2, trial % 4 == 3 ? 1 + r[5] : k + r[5] / 2);
        }
        const double frequency = any.dimension == 2 ? 2 + trial % 7 : 1.5;
        dge_mesh *const mesh = mesh_of(ground_of(&any), frequency);
        check_surface(&any, mesh);
        assert_near(mesh_volume(mesh) / true_volume(&any, 0), 1, 2e-4);
        const double cell = 400 / frequency, area = pow(2000, any.dimension - 1);
        for (int layer = 0; layer < any.count; layer++)
            assert_near(volume_error(&any, mesh, layer) / area, 0, 0.03 * cell);
        assert_between(fewest_points(&any, mesh, frequency), 4.4, 8);
        assert_string_equal(warnings, "");
    }
}

/* vs = 300 + depth */
static dge_status stiffen(void *user, int64_t count, const double *points, const double *normals,
                          double time, double *values) {
    for (int64_t i = 0; i < count; i++) {
        const double vs = 300 - points[2 * i + 1];
        COPY(values + 3 * i, ((double[]){2000, 2 * vs, vs}), 3);
    }
    return DGE_OK;
}

static void cells_follow_a_speed_that_varies(void **state) {
    site graded = {2, 1, 3000, -4000, .speeds = {1}};
    dge_ground *const ground = ground_of(&graded);
    dge_material *material = NULL;
    OK(dge_material_create_function(context, 2,
                                    DGE_PROPERTY_RHO | DGE_PROPERTY_VP | DGE_PROPERTY_VS, stiffen,
                                    NULL, &material));
    OK(dge_ground_set_material(ground, "1", keep(material)));
    OK(dge_ground_set_resolution(ground, DGE_FAMILY_AUTO, 5, 5));
    dge_mesh *const mesh = mesh_of(ground, 10);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        double low[3], high[3];
        dgi_cell_bounds(mesh, cell, low, high);
        const double wavelength = (300 - high[1]) / 10;
        assert_between(fmax(high[0] - low[0], high[1] - low[1]) / wavelength, 0.25, 1.07);
    }
    assert_between(width_at(mesh, 0, -3900), 430.0 / 2, 430);
}

static void cells_fill_a_pml_exactly(void **state) {
    site slope = {2, 2, 3000, -3000, {{.tilt = 0.05}, {.height = -400}}, {500, 3000}};
    dge_ground *const ground = ground_of(&slope);
    OK(dge_ground_set_pml(ground, NULL, 900, 3));
    OK(dge_ground_set_pml(ground, "xmax", 0, 0));
    const dge_mesh *const mesh = mesh_of(ground, 2);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        double low[3], high[3];
        dgi_cell_bounds(mesh, cell, low, high);
        for (int axis = 0; axis < 2; axis++)
            if (low[axis] < -2100 - 1e-6) {
                assert_below(high[axis], -2100 + 1e-6);
                assert_below(high[axis] - low[axis], 300 + 1e-6);
            }
    }
    assert_between(width_at(mesh, 2900, -2900), 400, 1100);
}

static void terrain_too_steep_or_rough_is_named_with_its_place(void **state) {
    site spike = {2, 1, 1000, -1000, {{.size = 300, .width = 80, .centre = 400}}, {500}};
    mesh_of(ground_of(&spike), 8);
    const char *const steep = strstr(warnings, "too steep for the cells: it slopes by 7");
    assert_non_null(steep);
    assert_near(fabs(strtod(strchr(steep, '(') + 1, NULL) - 400), 57, 25);

    warnings[0] = '\0';
    site bump = {3, 1, 1000, -1000, {{.size = 100, .width = 60, .centre = -300}}, {500}};
    mesh_of(ground_of(&bump), 1.5);
    const char *const rough = strstr(warnings, "the surface is too rough for the cells");
    assert_non_null(rough);
    assert_near(strtod(strchr(rough, '(') + 1, NULL), -300, 150);

    warnings[0] = '\0';
    site pond = {2, 2, 1000, -1000, {{0}, {.height = 1, .size = -1.2, .width = 300}}, {300, 900}};
    mesh_of(ground_of(&pond), 2);
    assert_non_null(strstr(warnings, "layer1 has no cells: it is at most 0.2 thick"));
}

static dge_status failing(void *user, int64_t count, const double *places, const double *normals,
                          double time, double *heights) {
    heights[count - 1] = NAN;
    return user != NULL ? DGE_OK : DGE_ERROR_INPUT;
}

static void impossible_grounds_are_refused(void **state) {
    dge_ground *ground = NULL;
    dge_mesh *mesh = NULL;
    REFUSED(dge_ground_create(context, 3, (double[]){0, 5}, (double[]){1, 4}, -1, &ground),
            DGE_ERROR_INPUT, "its y runs from 5 to 4");
    OK(dge_ground_create(context, 2, (double[]){0}, (double[]){1}, -1, &ground));
    REFUSED(dge_ground_create_mesh(keep(ground), 1, &mesh), DGE_ERROR_INPUT, "layer1 has no mat");
    REFUSED(dge_ground_set_material(ground, "layer2", material_of(1)), DGE_ERROR_INPUT, "unknown");
    REFUSED(dge_ground_set_pml(ground, "ymax", 1, 3), DGE_ERROR_INPUT, "neither a wall");
    REFUSED(dge_ground_set_resolution(ground, DGE_FAMILY_AUTO, 4, 1), DGE_ERROR_INPUT,
            "at least 2 points");
    OK(dge_ground_set_material(ground, NULL, material_of(1)));
    REFUSED(dge_ground_create_mesh(ground, 0, &mesh), DGE_ERROR_INPUT, "frequency");
    REFUSED(dge_ground_create_mesh(ground, 1e9, &mesh), DGE_ERROR_MEMORY, "lower the frequency");
    OK(dge_ground_set_surface(ground, -1, NULL, NULL));
    REFUSED(dge_ground_create_mesh(ground, 1, &mesh), DGE_ERROR_INPUT, "not above the bottom");
    OK(dge_ground_set_surface(ground, 0, failing, NULL));
    REFUSED(dge_ground_create_mesh(ground, 1, &mesh), DGE_ERROR_CALLBACK, "its function failed");
    OK(dge_ground_set_surface(ground, 0, failing, ground));
    REFUSED(dge_ground_create_mesh(ground, 1, &mesh), DGE_ERROR_INPUT, "lies at nan at x = 1");
    site depths = {2, 2, 1000, -2000, {{0}, {.height = 300}}, {600, 1000}};
    REFUSED(dge_ground_create_mesh(ground_of(&depths), 1, &mesh), DGE_ERROR_INPUT,
            "layer1 lies nowhere in the ground; interfaces are heights");
    site upturned = {2, 3, 1000, -2000, {{0}, {.height = -600}, {.height = -300}}, {1e3, 1e3, 1e3}};
    REFUSED(dge_ground_create_mesh(ground_of(&upturned), 1, &mesh), DGE_ERROR_INPUT,
            "layer2 lies nowhere");
}

/* Its ten million cells would take 4 GB, and their space a terabyte. */
static void a_mesh_whose_space_cannot_fit_is_not_made(void **state) {
    dge_ground *ground = NULL;
    dge_mesh *mesh = NULL;
    OK(dge_ground_create(context, 3, (double[]){0, 0}, (double[]){1, 1}, -1, &ground));
    OK(dge_ground_set_material(keep(ground), NULL, material_of(1)));
    REFUSED(dge_ground_set_resolution(ground, (dge_family)9, 10, 10), DGE_ERROR_INPUT, "no family");
    OK(dge_ground_set_resolution(ground, DGE_FAMILY_SPECTRAL, 10, 10));
    REFUSED(dge_ground_create_mesh(ground, 215, &mesh), DGE_ERROR_MEMORY, "unknowns or more");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(flat_layers_get_the_fewest_boxes_that_resolve_them),
        TEST(cells_grow_with_depth_and_away_from_a_basin_that_pinches_out),
        TEST(random_grounds_are_filled_and_resolved),
        TEST(cells_follow_a_speed_that_varies),
        TEST(cells_fill_a_pml_exactly),
        TEST(terrain_too_steep_or_rough_is_named_with_its_place),
        TEST(impossible_grounds_are_refused),
        TEST(a_mesh_whose_space_cannot_fit_is_not_made),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
