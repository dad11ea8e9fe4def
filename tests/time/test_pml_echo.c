/* A PML's echo is the difference from a box of the same cells that is too large for any echo to
 * return. Cells have size 1, and the rock's S waves speed 1. */
#include "support/setup.h"

enum { MOST_RECEIVERS = 4 };
static const double VP = 1.8, SAMPLE = 0.1;

typedef struct scene {
    int dimension;
    double low[3], high[3]; /* of the interior; if the top is at 0, it is a free surface */
    double source[3], end, step;
    int count;
    double receivers[3 * MOST_RECEIVERS];
    dge_box_cells cells;
    dge_continuity continuity;
    bool hanging;    /* the top row is refined */
    bool levels_off; /* a cell beyond the interior */
    double slope, q;
    double soil_depth, soil_speed, basin_width;
    double *estimate; /* receives that of the echo, unless it is NULL */
} scene;

static dge_status tilt(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *moved) {
    const scene *const self = user;
    for (int64_t i = 0; i < 2 * count; i += 2) {
        moved[i] = points[i];
        moved[i + 1] =
            points[i + 1] + self->slope *
                                (self->levels_off
                                     ? fmax(self->low[0] - 1, fmin(self->high[0] + 1, points[i]))
                                     : points[i]) *
                                fmax(0, 1 - points[i + 1] / self->low[1]);
    }
    return DGE_OK;
}

static double centre_along(const dge_mesh *mesh, int64_t cell, int axis) {
    double centre[3] = {0};
    OK(dge_mesh_get_cell(mesh, cell, NULL, centre, NULL));
    return centre[axis];
}

static dge_mesh *make_mesh(scene *self, double margin) {
    double from[3], to[3];
    int64_t divisions[3];
    for (int i = 0; i < self->dimension; i++) {
        from[i] = self->low[i] - margin;
        to[i] = self->high[i] == 0 ? 0 : self->high[i] + margin;
        divisions[i] = lround(to[i] - from[i]);
    }
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, self->dimension, from, to, divisions, self->cells, &mesh));
    if (self->hanging) {
        int8_t *const marks = temporary_array(dge_mesh_cell_count(mesh), 1);
        for (int64_t cell = 0; cell < dge_mesh_cell_count(mesh); cell++)
            marks[cell] = (int8_t)(centre_along(mesh, cell, 1) > -1);
        OK(dge_mesh_adapt(keep(mesh), marks, &mesh));
    }
    if (self->slope != 0)
        OK(dge_mesh_transform(keep(mesh), tilt, self, &mesh));
    return keep(mesh);
}

static dge_material *make_material(double rho, double vs, double q) {
    dge_material *material = NULL;
    OK(dge_material_create_speeds(context, rho, VP * vs, vs, &material));
    if (q > 0)
        OK(dge_material_set_qp_qs(material, 2 * q, q));
    return keep(material);
}

static const dge_recorder *run(scene *self, double margin, bool layer) {
    const int d = self->dimension;
    dge_mesh *const mesh = make_mesh(self, margin);
    dge_model *const model = uniform_model(mesh, 1, 1, 1, 0);
    const dge_material *const soil =
        make_material(0.9, self->soil_depth > 0 ? self->soil_speed : 1, self->q);
    OK(dge_model_set_material(model, NULL, make_material(1, 1, 2 * self->q)));
    for (int64_t cell = 0; cell < dge_mesh_cell_count(mesh); cell++)
        if (self->soil_depth > 0 && centre_along(mesh, cell, d - 1) > -self->soil_depth &&
            (self->basin_width == 0 || fabs(centre_along(mesh, cell, 0)) < self->basin_width / 2))
            OK(dge_model_set_cell_material(model, cell, soil));
    if (self->q > 0)
        OK(dge_model_set_attenuation(model, 0.2));
    if (layer)
        OK(dge_model_set_pml(model, NULL, 3));
    if (self->high[d - 1] == 0)
        OK(dge_model_set_traction(model, d == 2 ? "ymax" : "zmax", NULL));
    const double frequency = self->soil_depth > 0 ? 0.14 : 0.2;
    OK(dge_model_add_force(model, self->source, (double[]){0.3, -0.9, 0.5},
                           make_ricker(frequency, 1.3 / frequency)));
    dge_space *const space = make_space(mesh, DGE_FAMILY_AUTO, 4);
    if (self->continuity != DGE_CONTINUITY_MESH)
        OK(dge_space_set_continuity(space, self->continuity));
    dge_integrator *const integrator =
        make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG, self->step);
    OK(dge_integrator_set_end_time(integrator, self->end));
    const dge_recorder *const recorder =
        make_recorder(integrator, make_probe(space, self->count, self->receivers),
                      DGE_QUANTITY_DISPLACEMENT, SAMPLE);
    OK(dge_integrator_advance(integrator, self->end));
    if (layer && self->estimate != NULL)
        OK(dge_integrator_get_pml(integrator, &(double){0}, self->estimate));
    return recorder;
}

/* At the worst receiver, over that one's own peak. */
static double difference(const scene *self, const dge_recorder *got, const dge_recorder *wanted) {
    const int64_t d = self->dimension, width = self->count * d;
    double worst = 0;
    for (int64_t r = 0; r < self->count; r++) {
        double error = 0, peak = 0;
        for (int64_t k = 0; k < dge_recorder_row_count(wanted) * d; k++) {
            const int64_t i = k / d * width + r * d + k % d;
            error = fmax(error, fabs(dge_recorder_values(got)[i] - dge_recorder_values(wanted)[i]));
            peak = fmax(peak, fabs(dge_recorder_values(wanted)[i]));
        }
        assert_true(peak > 0);
        worst = fmax(worst, error / peak);
    }
    return worst;
}

/* The source is two cells or more from any side, and the wavelet takes a while to begin. */
static double echo(scene self) {
    const double margin = ceil((VP * (self.end - 1) - 2) / 2);
    return difference(&self, run(&self, 3, true), run(&self, margin, false));
}

static const scene SURFACE = {2,  {-4, -4}, {4, 0}, {0.2, -0.6},
                              21, 0.05,     3,      {3.9, -0.4, -3.9, -0.4, 3, -3.5}};

static void body_waves_leave(void **state) {
    assert_below(
        echo((scene){
            2, {-4, -4}, {4, 4}, {0.2, -0.3}, 24, 0.05, 4, {3.9, 0, 3.9, 3.9, -2, 3.5, 0, 2}}),
        1e-3);
}

static void rayleigh_waves_leave(void **state) {
    assert_below(
        echo((scene){2, {-4, -5}, {10, 0}, {0.2, -0.3}, 32, 0.05, 3, {9.9, 0, 7, 0, -3.9, 0}}),
        1e-3);
}

/* They meet the layer at 85 degrees. */
static void grazing_waves_leave(void **state) {
    assert_below(
        echo((scene){2, {-4, -5}, {50, 0}, {0.2, -2.2}, 64, 0.05, 3, {48, 0, 48, -4, 25, -4.5}}),
        1e-2);
}

static void waves_leave_a_solid(void **state) {
    assert_below(echo((scene){3,
                              {-2, -2, -3},
                              {2, 2, 0},
                              {0.2, 0.3, -0.6},
                              14,
                              0.04,
                              2,
                              {1.9, 0, 0, -1.9, 1.9, -2.9}}),
                 1e-3);
}

static void waves_leave_lossy_strata(void **state) {
    scene lossy = SURFACE;
    lossy.soil_depth = 1;
    lossy.soil_speed = 0.7;
    lossy.q = 10;
    lossy.end = 26;
    assert_below(echo(lossy), 1e-3);
}

static void waves_leave_discontinuous_spaces(void **state) {
    scene triangles = SURFACE, separate = SURFACE, glued = SURFACE;
    triangles.cells = DGE_BOX_SIMPLEX;
    triangles.step = 0.016;
    separate.continuity = DGE_CONTINUITY_CELL;
    separate.step = 0.02;
    separate.q = 10;
    glued.hanging = true;
    glued.step = 0.0125;
    assert_below(echo(triangles), 1e-3);
    assert_below(echo(separate), 1e-3);
    assert_below(echo(glued), 1e-3);
}

/* The stretch draws the surface out sideways, so the layer stands for ground that levels off. */
static void waves_leave_under_a_slope(void **state) {
    scene sloping = SURFACE;
    sloping.slope = 0.08;
    sloping.step = 0.025;
    scene level = sloping;
    level.levels_off = true;
    assert_below(difference(&level, run(&sloping, 3, true), run(&level, 17, false)), 1e-2);
}

static void the_cost_of_damping_backward_waves_is_as_reported(void **state) {
    double estimate = 0;
    scene soft = SURFACE;
    soft.soil_depth = 2;
    soft.soil_speed = 0.4;
    soft.end = 50;
    soft.estimate = &estimate;
    const double found = echo(soft);
    assert_between(found, estimate / 3, 3 * estimate);
}

static void a_basin_does_not_feel_the_size_of_its_box(void **state) {
    scene basin = {2,
                   {-5, -5},
                   {5, 0},
                   {-3.6, -3.7},
                   80,
                   0.05,
                   3,
                   {0, 0, 2, 0, 4.5, 0},
                   .soil_depth = 2,
                   .soil_speed = 0.5,
                   .basin_width = 6};
    assert_below(difference(&basin, run(&basin, 3, true), run(&basin, 11, true)), 1e-2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(body_waves_leave),
        TEST(rayleigh_waves_leave),
        TEST(grazing_waves_leave),
        TEST(waves_leave_a_solid),
        TEST(waves_leave_lossy_strata),
        TEST(waves_leave_discontinuous_spaces),
        TEST(waves_leave_under_a_slope),
        TEST(the_cost_of_damping_backward_waves_is_as_reported),
        TEST(a_basin_does_not_feel_the_size_of_its_box),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
