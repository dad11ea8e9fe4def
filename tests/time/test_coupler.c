/* A host's arrays on a boundary, against the same data given as a function. */
#include "base/pool.h"
#include "support/lossy.h"
#include "support/meshes.h"
#include "support/motion.h"

typedef enum role { TRACTION, WALL, WAVE } role;

typedef struct problem {
    role role;
    dge_scheme scheme;
    layout layout;
    double order; /* at which the arrays approach the function; 0 if they give the same steps */
    bool solid, lossy, sudden;
} problem;

typedef struct host {
    const problem *task;
    int d;
    dge_space *space;
    dge_integrator *run;
    dge_coupler *coupler;
    int64_t count;
    double *points, *normals, *weights, *values;
} host;

/* Unless it is sudden, it starts smoothly from rest. */
static dge_status sway(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    const problem *const task = user;
    for (int64_t i = 0; i < count * (2 + task->solid); i++)
        values[i] = cos(2 * points[i] + 3 * time) * pow(sin(4 * time + task->sudden), 6);
    return DGE_OK;
}

/* The forcing acts on all of the boundary. */
static host make_host(const problem *task, bool coupled, double step) {
    dge_mesh *mesh = NULL;
    host self = {task, 2 + task->solid};
    self.space = space_of_layout(task->layout, self.d, 2, 2, &mesh);
    dge_model *const model =
        task->lossy ? random_lossy_model(mesh, 10, 1) : uniform_model(mesh, 1, 2, 1, 0);
    dge_forcing *forcing = NULL;
    OK(coupled ? dge_forcing_create_coupled(context, &forcing)
               : dge_forcing_create_function(context, sway, (void *)task, NULL, &forcing));
    keep(forcing);
    OK(task->role == TRACTION ? dge_model_set_traction(model, NULL, forcing)
       : task->role == WALL   ? dge_model_set_fixed(model, NULL, DGE_COMPONENT_ALL, forcing)
                              : dge_model_set_absorbing(model, NULL, forcing));
    self.run = make_integrator(make_form(self.space, model), task->scheme, step);
    if (!coupled)
        return self;
    OK(dge_coupler_create(self.run, forcing, &self.coupler));
    self.count = dge_coupler_point_count(keep(self.coupler));
    self.points = temporary_array(self.count * (3 * self.d + 1), sizeof(double));
    self.normals = self.points + self.count * self.d;
    self.values = self.normals + self.count * self.d;
    self.weights = self.values + self.count * self.d;
    OK(dge_coupler_get_points(self.coupler, self.points, self.normals, self.weights));
    return self;
}

static void give(const host *self, double time) {
    sway((void *)self->task, self->count, self->points, NULL, time, self->values);
    OK(dge_coupler_set_values(self->coupler, time, self->values));
}

/* Each step gets no more than it needs. */
static void take_steps(const host *self, int count) {
    const bool lags = self->task->role == TRACTION && !dge_scheme_is_implicit(self->task->scheme);
    const double step = dge_integrator_step_length(self->run);
    for (int n = 0; n < count; n++) {
        give(self, dge_integrator_time(self->run) + (lags ? 0 : step));
        OK(dge_integrator_step(self->run));
    }
}

static double *displacement_of(const host *self) {
    return read_state(self->run, self->space, DGE_QUANTITY_DISPLACEMENT);
}

static double miss(const problem *task, int steps) {
    const host arrays = make_host(task, true, 0.3 / steps);
    const host function = make_host(task, false, 0.3 / steps);
    const int ahead = task->sudden ? 4 : 0;
    for (int n = 0; n <= ahead; n++)
        give(&arrays, n * 0.3 / steps);
    OK(dge_integrator_advance(arrays.run, ahead * 0.3 / steps));
    take_steps(&arrays, steps - ahead);
    OK(dge_integrator_advance(function.run, 0.3));
    return misfit(count_unknowns(arrays.space), displacement_of(&arrays),
                  displacement_of(&function));
}

static const problem problems[] = {
    {TRACTION, DGE_SCHEME_LEAPFROG, CONTINUOUS, .solid = true},
    {WALL, DGE_SCHEME_LEAPFROG, HANGING, .lossy = true},
    {WALL, DGE_SCHEME_LEAPFROG, VORONOI, .lossy = true},
    {WALL, DGE_SCHEME_BACKWARD_EULER, NODAL_SIMPLICES, .solid = true},
    {WALL, DGE_SCHEME_NEWMARK, CURVED_DG, .lossy = true},
    {WALL, DGE_SCHEME_NEWMARK, NODAL_SIMPLICES, .order = 2},
    {WAVE, DGE_SCHEME_LEAPFROG, CONTINUOUS, .order = 3},
    {TRACTION, DGE_SCHEME_LEAPFROG4, CONTINUOUS, .order = 4},
    {WALL, DGE_SCHEME_LEAPFROG4, .layout = CONTINUOUS},
    {TRACTION, DGE_SCHEME_DG, VORONOI, .order = 5},
    {WALL, DGE_SCHEME_DG, CONTINUOUS, .order = 5},
    {TRACTION, DGE_SCHEME_LEAPFROG4, CONTINUOUS, 4, .sudden = true},
    {WALL, DGE_SCHEME_NEWMARK, NODAL_SIMPLICES, 2, .sudden = true},
    {TRACTION, DGE_SCHEME_DG, CONTINUOUS, 5, .sudden = true}};

static void arrays_keep_the_order_of_each_scheme(void **state) {
    for (int i = 0; i < LENGTH(problems); i++) {
        const double coarse = miss(&problems[i], 64);
        if (problems[i].order == 0)
            assert_below(coarse, 1e-7); /* the start does not see the steps ahead */
        else
            assert_between(log2(coarse / miss(&problems[i], 128)), problems[i].order - 0.3, 9);
    }
}

/* By Gauss's theorem, the integral of x . n is the dimension times the volume. */
static void the_points_integrate_over_the_boundary(void **state) {
    for (int i = 0; i < LENGTH(problems); i++) {
        const host self = make_host(&problems[i], true, 0);
        double area = 0, flux = 0;
        for (int64_t k = 0; k < self.count; k++) {
            area += self.weights[k];
            flux +=
                self.weights[k] * dot(self.d, self.points + k * self.d, self.normals + k * self.d);
        }
        assert_near(area, 2 * self.d, 1e-12);
        assert_near(flux, self.d, 1e-12);
    }
}

static void a_host_may_take_longer_steps(void **state) {
    const host arrays = make_host(&problems[1], true, 0.002);
    const host function = make_host(&problems[1], false, 0.002);
    for (int n = 1; n <= 60; n++) {
        give(&arrays, n * 0.005);
        OK(dge_integrator_advance(arrays.run, floor(n * 2.5) * 0.002));
    }
    OK(dge_integrator_advance(function.run, 0.3));
    assert_below(
        misfit(count_unknowns(arrays.space), displacement_of(&arrays), displacement_of(&function)),
        1e-4);
}

static void arrays_drive_a_run_in_single_precision(void **state) {
    const host single = make_host(&problems[0], true, 0.01);
    const host whole = make_host(&problems[0], true, 0.01);
    OK(dge_integrator_set_precision(single.run, DGE_PRECISION_SINGLE));
    take_steps(&single, 30);
    take_steps(&whole, 30);
    assert_between(
        misfit(count_unknowns(whole.space), displacement_of(&single), displacement_of(&whole)),
        1e-10, 1e-5);
}

static void reading_takes_the_latest_values(void **state) {
    for (int i = 0; i < 8; i += 7) {
        const host early = make_host(&problems[i], true, 0.01);
        const host late = make_host(&problems[i], true, 0.01);
        take_steps(&early, 20);
        take_steps(&late, 20);
        energy_of(early.run);
        give(&early, 0.2);
        give(&late, 0.2);
        assert_true(energy_of(early.run) == energy_of(late.run));
    }
}

static dge_checkpoint *make_checkpoint(const host *self) {
    dge_checkpoint *checkpoint = NULL;
    OK(dge_checkpoint_create(self->run, &checkpoint));
    return keep(checkpoint);
}

static void files_and_saved_states_hold_the_values(void **state) {
    const char *const path = temporary_path("state");
    for (const problem *task = problems + 2; task <= problems + 10; task += 2) {
        const host first = make_host(task, true, 0.004), second = make_host(task, true, 0.004);
        take_steps(&first, 20);
        OK(dge_checkpoint_write(make_checkpoint(&first), path));
        take_steps(&first, 9);
        dge_checkpoint *const checkpoint = make_checkpoint(&second);
        OK(dge_checkpoint_read(checkpoint, path));
        OK(dge_checkpoint_save(checkpoint));
        for (int n = 1; n <= 12; n++) {
            OK(dge_coupler_set_values(second.coupler, 0.08 + n * 0.004, second.points));
            OK(dge_integrator_step(second.run));
        }
        OK(dge_checkpoint_restore(checkpoint));
        take_steps(&second, 9);
        assert_memory_equal(displacement_of(&first), displacement_of(&second),
                            count_unknowns(first.space) * sizeof(double));
        REFUSED(dge_checkpoint_read(make_checkpoint((host[]){make_host(task, false, 0.004)}), path),
                DGE_ERROR_INPUT, "boundary conditions");
    }
}

/* A mass of 1 on a strip, which is a dashpot of 1. Both follow the trapezoidal rule. The host gives
 * the motion, and pushes so that it would be sin(t)^4. Returns the error at t = 2. */
static double iterate_with_a_mass(int steps) {
    dge_mesh *mesh = NULL;
    dge_forcing *motion = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){1, 0.5}, (int64_t[]){1, 1},
                           DGE_BOX_TENSOR, &mesh));
    OK(dge_forcing_create_coupled(context, &motion));
    dge_model *const model = uniform_model(keep(mesh), 1, 2, 1, 0);
    OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_Y, NULL));
    OK(dge_model_set_fixed(model, "ymax", DGE_COMPONENT_ALL, keep(motion)));
    OK(dge_model_set_absorbing(model, "ymin", NULL));
    const double k = 2.0 / steps;
    host self = {.run = make_integrator(make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 5), model),
                                        DGE_SCHEME_NEWMARK, k)};
    dge_recorder *reaction = NULL;
    OK(dge_coupler_create(self.run, motion, &self.coupler));
    OK(dge_recorder_create_reaction(self.run, "ymax", NULL, 0, &reaction));
    keep(reaction);
    assert_int_equal(dge_coupler_point_count(keep(self.coupler)), 6);
    dge_checkpoint *const checkpoint = make_checkpoint(&self);
    double x = 0, v = 0, a = 0;
    for (int n = 1; n <= steps; n++) {
        const double s = sin(n * k), c = cos(n * k), predicted = x + k * v + k * k / 4 * a;
        const double force = 12 * s * s * c * c - 4 * pow(s, 4) + 4 * pow(s, 3) * c;
        v += k / 2 * a;
        OK(dge_checkpoint_save(checkpoint));
        for (int iteration = 0; iteration < 8; iteration++) {
            x = predicted + k * k / 4 * a;
            OK(dge_checkpoint_restore(checkpoint));
            OK(dge_coupler_set_values(self.coupler, n * k,
                                      (double[]){x, 0, x, 0, x, 0, x, 0, x, 0, x, 0}));
            OK(dge_integrator_step(self.run));
            a = force - dge_recorder_values(reaction)[3 * (int64_t)n];
        }
        v += k / 2 * a;
    }
    return fabs(x - pow(sin(2), 4));
}

static void a_closed_loop_is_of_second_order(void **state) {
    const double fine = iterate_with_a_mass(100);
    assert_below(fine, 1e-3);
    assert_between(log2(iterate_with_a_mass(50) / fine), 1.8, 2.2);
}

static void no_step_goes_without_its_values(void **state) {
    const host pushed = make_host(&problems[0], true, 0.01),
               held = make_host(&problems[4], true, 0.01);
    OK(dge_integrator_start(pushed.run));
    REFUSED(dge_coupler_set_values(pushed.coupler, 0, pushed.points), DGE_ERROR_IN_USE,
            "before the integrator starts");
    give(&pushed, 0);
    REFUSED(dge_integrator_advance(pushed.run, 1), DGE_ERROR_INPUT,
            "up to t = 0.01, and they end at 0");
    REFUSED(dge_integrator_step(held.run), DGE_ERROR_INPUT, "up to t = 0.01");
    take_steps(&held, 2);
    REFUSED(dge_coupler_set_values(held.coupler, 0.02, held.points), DGE_ERROR_IN_USE, "restore");
    held.values[1] = NAN;
    REFUSED(dge_coupler_set_values(held.coupler, 1, held.values), DGE_ERROR_INPUT, "not finite");
    REFUSED(dge_integrator_step(make_host(&problems[9], true, 0).run), DGE_ERROR_UNSUPPORTED,
            "given step");
}

static void a_coupled_forcing_needs_its_own_coupler(void **state) {
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    dge_forcing *forcing = NULL, *unused = NULL;
    OK(dge_forcing_create_coupled(context, &forcing));
    OK(dge_forcing_create_coupled(context, &unused));
    OK(dge_model_set_traction(model, "xmin", keep(forcing)));
    dge_form *const form = make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 1), model);
    dge_integrator *const run = make_integrator(form, DGE_SCHEME_LEAPFROG, 0.01);
    dge_integrator *const other = make_integrator(form, DGE_SCHEME_LEAPFROG, 0.01);
    dge_coupler *coupler = NULL;
    OK(dge_integrator_set_end_time(other, 1));
    REFUSED(dge_gradient_create(other, &(dge_gradient *){NULL}), DGE_ERROR_UNSUPPORTED, "coupled");
    REFUSED(dge_form_evaluate_load(form, 0, (double[8]){0}), DGE_ERROR_INPUT, "its coupler");
    REFUSED(dge_coupler_create(run, keep(unused), &coupler), DGE_ERROR_INPUT, "no boundary");
    REFUSED(dge_coupler_create(run, push(NULL), &coupler), DGE_ERROR_INPUT, "create_coupled");
    OK(dge_coupler_create(run, forcing, &coupler));
    REFUSED(dge_coupler_create(other, forcing, &coupler), DGE_ERROR_IN_USE, "already");
    REFUSED(dge_integrator_step(other), DGE_ERROR_INPUT, "no coupler for this integrator");
    OK(dge_integrator_step(run));
    dge_coupler_destroy(coupler);
    REFUSED(dge_integrator_step(run), DGE_ERROR_INPUT, "no coupler for this integrator");
    REFUSED(
        dge_integrator_step(make_integrator(make_block(0, unused).form, DGE_SCHEME_LEAPFROG, 0)),
        DGE_ERROR_UNSUPPORTED, "no body force");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(arrays_keep_the_order_of_each_scheme),   TEST(the_points_integrate_over_the_boundary),
        TEST(a_host_may_take_longer_steps),           TEST(arrays_drive_a_run_in_single_precision),
        TEST(reading_takes_the_latest_values),        TEST(files_and_saved_states_hold_the_values),
        TEST(a_closed_loop_is_of_second_order),       TEST(no_step_goes_without_its_values),
        TEST(a_coupled_forcing_needs_its_own_coupler)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
