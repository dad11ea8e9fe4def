/* Reactions, against the momentum of the body and against closed forms. */
#include "base/pool.h"
#include "support/constant_q.h"
#include "support/graded.h"
#include "support/lossy.h"
#include "support/meshes.h"
#include "support/motion.h"

static const char *const sides[] = {"left", "right", "low", "top", "rest"};
enum { SIDES = LENGTH(sides) };

static const double centre[] = {0.3, -0.2, 0.1}, vector[] = {0.5, -1, 0.25};

static void name_sides(dge_mesh *mesh) {
    const int last = dge_mesh_dimension(mesh) - 1;
    int64_t *const faces = temporary_array(dge_mesh_face_count(mesh), sizeof *faces);
    for (int side = 0; side < SIDES; side++) {
        int64_t count = 0;
        for (int64_t face = 0; face < dge_mesh_face_count(mesh); face++) {
            int64_t cells[2];
            double n[3] = {0};
            OK(dge_mesh_get_face(mesh, face, cells, NULL, n));
            const int own = n[0] < -0.9      ? 0
                            : n[0] > 0.9     ? 1
                            : n[last] < -0.9 ? 2
                                             : 4 - (n[last] > 0.9);
            if (cells[1] < 0 && own == side)
                faces[count++] = face;
        }
        OK(dge_mesh_add_group(mesh, DGE_GROUP_BOUNDARY, sides[side], 0, count, faces));
    }
}

typedef enum regime { IN_TIME, AT_REST, AT_FREQUENCY } regime;

typedef struct problem {
    layout layout;
    dge_scheme scheme;
    dge_flux flux;
    regime regime;
    bool solid, lossy, graded, layer, plane_wave, stiff_corner;
    double velocity_penalty;
} problem;

/* The same body without its boundary conditions, and without the mass and loads of a PML. */
typedef struct body {
    int d;
    dge_space *space;
    dge_form *form, *unbound;
} body;

static dge_status wavy(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    for (int64_t i = 0; i < count * *(const int *)user; i++)
        values[i] = sin(2 * points[i] + 1) * (1 + time);
    return DGE_OK;
}

static dge_model *make_materials(const problem *task, dge_mesh *mesh) {
    const int d = dge_mesh_dimension(mesh);
    if (task->graded)
        return graded_model(mesh, (grading){d, .least_q = task->lossy ? 10 : 0});
    if (task->lossy && !task->layer && !task->stiff_corner)
        return random_lossy_model(mesh, 10, 1);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, task->plane_wave ? 0 : 0.3);
    if (task->lossy) {
        OK(dge_model_set_material(model, NULL, lossy_material(1, 2, 1, 20, 10)));
        OK(dge_model_set_attenuation(model, 1));
    }
    dge_material *stiff = NULL;
    OK(dge_material_create_speeds(context, 1, 10, 5, &stiff));
    keep(stiff);
    for (int64_t cell = 1; task->stiff_corner && cell < 36; cell += 33)
        OK(dge_model_set_cell_material(model, cell, stiff));
    return model;
}

static void leave_out_layer(dge_mesh *mesh, dge_model *model, bool layer) {
    int64_t count = 0, *const cells = temporary_array(dge_mesh_cell_count(mesh), sizeof *cells);
    dge_material *light = NULL;
    OK(dge_material_create_speeds(context, 1e-25, 2, 1, &light));
    keep(light);
    for (int64_t cell = 0; cell < dge_mesh_cell_count(mesh); cell++) {
        double x[3] = {0};
        OK(dge_mesh_get_cell(mesh, cell, NULL, x, NULL));
        if (layer && x[0] > 0.5)
            OK(dge_model_set_cell_material(model, cell, light));
        else
            cells[count++] = cell;
    }
    OK(dge_mesh_add_group(mesh, DGE_GROUP_REGION, "body", 0, count, cells));
}

static body make_body(const problem *task) {
    static int dimensions[] = {2, 3};
    const int d = 2 + task->solid, cells = task->layer || task->stiff_corner ? 6 : 5 - d;
    dge_mesh *mesh = unit_box(d, cells, DGE_BOX_TENSOR);
    body self = {d,
                 make_space(mesh, task->layout == VORONOI ? DGE_FAMILY_MODAL : DGE_FAMILY_AUTO, 2)};
    if (cells < 6)
        self.space = space_of_layout(task->layout, d, cells, 2, &mesh);
    else if (task->layout == CURVED_DG)
        OK(dge_space_set_continuity(self.space, DGE_CONTINUITY_CELL));
    name_sides(mesh);
    dge_model *const models[] = {make_materials(task, mesh), make_materials(task, mesh)};
    leave_out_layer(mesh, models[1], task->layer && task->regime != AT_REST);
    dge_signal *const signal = task->regime == IN_TIME ? make_ricker(2, 0.1) : NULL;
    dge_forcing *load = NULL;
    OK((task->regime == AT_FREQUENCY ? dge_forcing_create_shape : dge_forcing_create_function)(
        context, wavy, &dimensions[task->solid], signal, &load));
    keep(load);
    /* Leap-frog reads its state with a forecast of a user's function. */
    if (!dge_scheme_is_implicit(task->scheme)) {
        OK(dge_forcing_create_shape(context, wavy, &dimensions[task->solid], signal, &load));
        keep(load);
    }
    for (int k = 0; k < 2; k++) {
        OK(dge_model_add_body_force(models[k], k == 0 ? NULL : "body", load));
        if (task->flux != DGE_FLUX_ALT)
            OK(dge_model_add_force(models[k], (double[]){0.1, 0.05, 0.2}, vector, signal));
    }
    OK(dge_model_set_fixed_with_traction(models[0], "left", DGE_COMPONENT_X, NULL, load));
    OK(task->plane_wave ? dge_model_set_absorbing(models[0], "low", NULL)
                        : dge_model_set_fixed(models[0], "low", DGE_COMPONENT_ALL,
                                              task->stiff_corner ? NULL : load));
    if (task->plane_wave)
        OK(dge_model_add_plane_wave(models[0], 0, vector, signal));
    OK(dge_model_set_traction(models[0], "top", load));
    if (task->layer)
        OK(dge_model_set_pml(models[0], "right", 0.5));
    else if (task->scheme != DGE_SCHEME_LEAPFROG4 || task->solid)
        OK(dge_model_set_absorbing(models[0], "right", task->plane_wave ? NULL : load));
    self.form = make_form(self.space, models[0]);
    self.unbound = make_form(self.space, models[1]);
    OK(dge_form_set_flux(self.form, task->flux));
    OK(dge_form_set_velocity_penalty(self.form, task->velocity_penalty));
    return self;
}

typedef struct rigid_motion {
    int d, index;
} rigid_motion;

static dge_status move_rigidly(void *user, int64_t count, const double *points,
                               const double *normals, double time, double *values) {
    const rigid_motion *const motion = user;
    const int d = motion->d;
    double shift[3] = {0}, spin[3] = {0};
    if (motion->index < d)
        shift[motion->index % 3] = 1;
    else
        spin[motion->index % 3] = 1;
    for (int64_t i = 0; i < count; i++, points += d, values += d) {
        const double x[] = {points[0] - centre[0], points[1] - centre[1],
                            d == 3 ? points[2] - centre[2] : 0};
        for (int c = 0; c < 3 && c < d; c++)
            values[c] =
                shift[c] + spin[(c + 1) % 3] * x[(c + 2) % 3] - spin[(c + 2) % 3] * x[(c + 1) % 3];
    }
    return DGE_OK;
}

/* What is to balance, and the largest of its terms. */
typedef struct account {
    double sums[6], scale;
} account;

static void enter(account *self, int d, double weight, const double *values) {
    for (int k = 0; k < 3 * d - 3; k++) {
        self->sums[k] += weight * values[k];
        self->scale = fmax(self->scale, fabs(weight * values[k]));
    }
}

/* Takes off M a + C v + K u - F. The motion is by order, and NULL for a static one's rates. */
static void enter_body(account *self, const body *of, double weight, double *const motion[3],
                       double time, double of_loads) {
    const int64_t size = count_unknowns(of->space);
    double *const product = temporary_array(size, sizeof *product), values[6];
    dge_field *const w = make_field(of->space, DGE_QUANTITY_DISPLACEMENT);
    for (int term = 0; term < 4; term++) {
        if (term < 3 && motion[2] == NULL)
            continue;
        OK(term < 3 ? dge_form_apply(of->unbound, (dge_term)term, motion[2 - term], product)
                    : dge_form_evaluate_load(of->unbound, time, product));
        for (int k = 0; k < 3 * of->d - 3; k++) {
            OK(dge_field_project(w, move_rigidly, &(rigid_motion){of->d, k}, 0));
            values[k] = dot(size, dge_field_coefficients(w), product);
        }
        enter(self, of->d, weight * (term < 3 ? -1 : of_loads), values);
    }
}

static void assert_balanced(const account *self, int index) {
    for (int k = 0; k < 6; k++)
        if (!(fabs(self->sums[k]) < 1e-9 * self->scale))
            fail_at(__FILE__, __LINE__, "problem %d is off by %g of %g in component %d", index,
                    self->sums[k], self->scale, k);
}

static void enter_present(account *self, const body *of, dge_integrator *run, double weight) {
    double values[6], *motion[3];
    for (int side = 0; side < SIDES; side++) {
        OK(dge_integrator_measure_reaction(run, sides[side], centre, values));
        enter(self, of->d, weight, values);
    }
    for (int order = 0; order < 3; order++)
        motion[order] = read_state(run, of->space, (dge_quantity)order);
    enter_body(self, of, weight, motion, dge_integrator_time(run), 1);
}

#define LEAPFROG DGE_SCHEME_LEAPFROG
#define NEWMARK DGE_SCHEME_NEWMARK

static const problem problems[] = {
    {CONTINUOUS, LEAPFROG, .solid = true, .lossy = true},
    {CURVED_DG, LEAPFROG, DGE_FLUX_NIP, .velocity_penalty = 0.01},
    {CURVED_DG, NEWMARK, .lossy = true, .graded = true},
    {HANGING, DGE_SCHEME_LEAPFROG4, .lossy = true},
    {HANGING, DGE_SCHEME_LEAPFROG4, DGE_FLUX_IIP, .solid = true},
    {CONTINUOUS, .scheme = DGE_SCHEME_LEAPFROG4},
    {NODAL_SIMPLICES, DGE_SCHEME_BACKWARD_EULER, .lossy = true},
    {VORONOI, LEAPFROG, .lossy = true, .graded = true},
    {VORONOI, NEWMARK, DGE_FLUX_LDG, .lossy = true},
    {CURVED_MODAL, LEAPFROG, .flux = DGE_FLUX_FDG},
    {CURVED_DG, LEAPFROG, .flux = DGE_FLUX_ALT},
    {AGGLOMERATES, .scheme = NEWMARK},
    {CONTINUOUS, .scheme = DGE_SCHEME_DG},
    {VORONOI, DGE_SCHEME_DG, .lossy = true},
    {CONTINUOUS, LEAPFROG, .lossy = true, .layer = true},
    {CURVED_DG, DGE_SCHEME_LEAPFROG4, .layer = true},
    {VORONOI, LEAPFROG, DGE_FLUX_LDG, .lossy = true, .layer = true},
    {CONTINUOUS, LEAPFROG, .layer = true, .plane_wave = true},
    {CONTINUOUS, DGE_SCHEME_LEAPFROG_LOCAL, .stiff_corner = true},
    {VORONOI, DGE_SCHEME_LEAPFROG_LOCAL, .lossy = true, .stiff_corner = true}};

static void reactions_balance_the_inertia_at_every_step(void **state) {
    static const double gauss[][2] = {{0.0694318442029737, 0.1739274225687269},
                                      {0.3300094782075719, 0.3260725774312731},
                                      {0.6699905217924281, 0.3260725774312731},
                                      {0.9305681557970263, 0.1739274225687269}};
    for (int i = 0; i < LENGTH(problems); i++) {
        const body self = make_body(&problems[i]);
        const dge_scheme scheme = problems[i].scheme;
        double step = dge_scheme_is_implicit(scheme) ? 0.01 : 0;
        if (problems[i].stiff_corner) {
            OK(dge_form_find_stable_step(self.form, &step));
            step *= 2.2;
        }
        dge_integrator *const run = make_integrator(self.form, scheme, step);
        shake(run, self.space);
        for (int n = 0; n < 5; n++)
            OK(dge_integrator_step(run));
        account balance = {0};
        if (scheme != DGE_SCHEME_DG)
            enter_present(&balance, &self, run, 1);
        for (int q = 0; q < LENGTH(gauss) && scheme == DGE_SCHEME_DG; q++) {
            OK(dge_integrator_advance(run, (5 + gauss[q][0]) * step));
            enter_present(&balance, &self, run, gauss[q][1]);
        }
        assert_balanced(&balance, i);
        int levels[36] = {0};
        if (problems[i].stiff_corner)
            OK(dge_integrator_get_levels(run, levels));
        assert_true((levels[34] > 0) == problems[i].stiff_corner);
    }
}

static void enter_part(account *self, const body *of, dge_solver *solver, dge_part part) {
    double values[6], *motion[3];
    for (int side = 0; side < SIDES; side++) {
        OK(dge_solver_measure_reaction(solver, part, sides[side], centre, values));
        enter(self, of->d, 1, values);
    }
    for (int order = 0; order < 3; order++) {
        dge_field *const field = make_field(of->space, (dge_quantity)order);
        OK(dge_solver_get_harmonic(solver, part, field));
        motion[order] = dge_field_coefficients(field);
    }
    enter_body(self, of, 1, motion, 0, part == DGE_PART_REAL);
}

static void static_and_harmonic_reactions_balance(void **state) {
    for (int i = 0; i < LENGTH(problems); i++) {
        problem task = problems[i];
        if (task.scheme == DGE_SCHEME_DG || task.stiff_corner)
            continue;
        task.regime = AT_FREQUENCY;
        body self = make_body(&task);
        dge_solver *solver = NULL;
        OK(dge_solver_create(self.form, &solver));
        OK(dge_solver_solve_harmonic(keep(solver), 3));
        for (dge_part part = DGE_PART_REAL; part <= DGE_PART_IMAGINARY; part++) {
            account balance = {0};
            enter_part(&balance, &self, solver, part);
            assert_balanced(&balance, i);
        }
        if (task.flux == DGE_FLUX_ALT || task.plane_wave)
            continue;
        task.regime = AT_REST;
        self = make_body(&task);
        const dge_field *const u = solve_static(self.form, self.space);
        account balance = {0};
        double values[6], whole[6];
        for (int side = 0; side < SIDES; side++) {
            OK(dge_form_measure_reaction(self.form, u, 0, sides[side], centre, values));
            enter(&balance, self.d, 1, values);
        }
        OK(dge_form_measure_reaction(self.form, u, 0, NULL, centre, whole));
        assert_below(misfit(3 * self.d - 3, balance.sums, whole), 1e-9);
        enter_body(&balance, &self, 1, (double *[3]){NULL}, 0, 1);
        assert_balanced(&balance, i);
    }
}

/* With lambda = 2 and mu = 1, the stress of u = (x + 2 y, 3 y) is xx = 10, yy = 14, xy = 2. */
static dge_status strain_evenly(void *user, int64_t count, const double *x, const double *n,
                                double time, double *values) {
    for (int64_t i = 0; i < 2 * count; i += 2) {
        values[i] = user != NULL ? 10 * n[i] + 2 * n[i + 1] : x[i] + 2 * x[i + 1];
        values[i + 1] = user != NULL ? 2 * n[i] + 14 * n[i + 1] : 3 * x[i + 1];
    }
    return DGE_OK;
}

/* The walls share nodes and cells, and two of the groups have only a part of their condition. */
static void each_side_of_an_even_stress_gets_its_own(void **state) {
    static const double wanted[4][3] = {{-10, -2, 5}, {10, 2, -3}, {-2, -14, -7}, {2, 14, 5}};
    const problem tasks[] = {{.layout = HANGING},
                             {.layout = NODAL_SIMPLICES},
                             {.layout = VORONOI},
                             {VORONOI, .flux = DGE_FLUX_LDG},
                             {VORONOI, .flux = DGE_FLUX_FDG}};
    for (int i = 0; i < 2 * LENGTH(tasks); i++) {
        dge_mesh *mesh = NULL;
        dge_space *const space = space_of_layout(tasks[i / 2].layout, 2, 3, 2, &mesh);
        name_sides(mesh);
        dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
        dge_forcing *motion = NULL, *traction = NULL;
        OK(dge_forcing_create_shape(context, strain_evenly, NULL, NULL, &motion));
        OK(dge_forcing_create_shape(context, strain_evenly, model, NULL, &traction));
        OK(i % 2 == 0 ? dge_model_set_fixed(model, NULL, DGE_COMPONENT_ALL, motion)
                      : dge_model_set_traction(model, NULL, traction));
        OK(dge_model_set_fixed(model, "low", DGE_COMPONENT_ALL, keep(motion)));
        OK(dge_model_set_fixed_with_traction(model, "left", DGE_COMPONENT_X, motion,
                                             keep(traction)));
        dge_form *const form = make_form(space, model);
        OK(dge_form_set_flux(form, tasks[i / 2].flux));
        const dge_field *const u = solve_static(form, space);
        for (int side = 0; side < 4; side++) {
            double values[3];
            OK(dge_form_measure_reaction(form, u, 0, sides[side], NULL, values));
            assert_below(misfit(3, values, wanted[side]), 1e-9);
        }
    }
}

/* A shear wave of unit speed and impedance, from the low end of a strip whose sides are tied. */
static dge_model *make_strip(dge_family family, dge_signal *signal, dge_space **space) {
    dge_mesh *mesh = NULL;
    dge_forcing *motion = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){0.25, 2}, (int64_t[]){1, 8},
                           DGE_BOX_TENSOR, &mesh));
    OK(dge_mesh_tie(keep(mesh), DGE_AXIS_X, &mesh));
    *space = make_space(keep(mesh), family, 6);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_forcing_create_constant(context, 2, (double[]){1, 0}, signal, &motion));
    OK(dge_model_set_fixed(model, "ymin", DGE_COMPONENT_ALL, keep(motion)));
    return model;
}

static double gaussian_rate(double s) {
    return -2 * s / (0.3 * 0.3) * exp(-pow(s / 0.3, 2));
}

/* The wall pushes with the impedance times its velocity, and the open end takes that away. */
static void rows_follow_a_travelling_pulse(void **state) {
    const struct {
        dge_scheme scheme;
        dge_family family;
        double step, layer;
        bool single;
    } runs[] = {{DGE_SCHEME_LEAPFROG4, DGE_FAMILY_SPECTRAL, 0, 1, true},
                {LEAPFROG, DGE_FAMILY_SPECTRAL, 0.004, 1},
                {DGE_SCHEME_LEAPFROG4, DGE_FAMILY_MODAL, 0, 0},
                {NEWMARK, DGE_FAMILY_MODAL, 0.004, 0},
                {DGE_SCHEME_DG, DGE_FAMILY_SPECTRAL, 0.03, 0}};
    for (int i = 0; i < LENGTH(runs); i++) {
        dge_signal *pulse = NULL;
        dge_space *space = NULL;
        OK(dge_signal_create_gaussian(context, 0.3, 1.2, &pulse));
        dge_model *const model = make_strip(runs[i].family, keep(pulse), &space);
        OK(runs[i].layer > 0 ? dge_model_set_pml(model, "ymax", runs[i].layer)
                             : dge_model_set_absorbing(model, "ymax", NULL));
        dge_integrator *const run =
            make_integrator(make_form(space, model), runs[i].scheme, runs[i].step);
        if (runs[i].single)
            OK(dge_integrator_set_precision(run, DGE_PRECISION_SINGLE));
        dge_recorder *ends[2];
        for (int k = 0; k < 2; k++) {
            OK(dge_recorder_create_reaction(run, k == 0 ? "ymin" : "ymax", NULL, 0.07, &ends[k]));
            keep(ends[k]);
        }
        OK(dge_integrator_advance(run, 3.5));
        assert_true((dge_integrator_precision(run) == DGE_PRECISION_SINGLE) == runs[i].single);
        assert_int_equal(dge_recorder_row_count(ends[1]), 51);
        assert_int_equal(dge_recorder_point_count(ends[1]), 1);
        assert_int_equal(dge_recorder_component_count(ends[1]), 3);
        const double length = 2 - runs[i].layer, tolerance = 2e-3 * 0.25 * gaussian_rate(-0.21);
        for (int64_t row = 0; row <= 50; row++) {
            const double s = dge_recorder_times(ends[0])[row] - 1.2;
            const double *const far = dge_recorder_values(ends[1]) + 3 * row;
            assert_near(dge_recorder_values(ends[0])[3 * row], 0.25 * gaussian_rate(s), tolerance);
            assert_near(far[0], -0.25 * gaussian_rate(s - length), tolerance);
            assert_near(far[2], -length * far[0], tolerance);
        }
    }
}

/* Per area the base of a free column exerts  -rho c omega tan(omega L / c). */
static void a_lossy_column_has_its_dynamic_stiffness(void **state) {
    for (int modal = 0; modal < 2; modal++) {
        dge_space *space = NULL;
        dge_model *const model =
            make_strip(modal ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL, NULL, &space);
        OK(dge_model_set_material(model, NULL, lossy_material(1, 2, 1, 20, 10)));
        OK(dge_model_set_attenuation(model, 1 / M_PI));
        dge_solver *solver = NULL;
        OK(dge_solver_create(make_form(space, model), &solver));
        OK(dge_solver_solve_harmonic(keep(solver), 3));
        const double complex c = complex_speed(1, 10, 1.5), wanted = -0.75 * c * ctan(6 / c);
        double parts[2][3];
        for (int part = 0; part < 2; part++)
            OK(dge_solver_measure_reaction(solver, (dge_part)part, "ymin", NULL, parts[part]));
        assert_below(cabs((parts[0][0] + I * parts[1][0]) / wanted - 1), 1e-8);
        REFUSED(dge_solver_measure_reaction(solver, DGE_PART_REAL, "xmin", NULL, parts[0]),
                DGE_ERROR_INPUT, "periodic sides");
    }
}

/* Newmark's rows at the ends of steps are the balanced ones, also after a file and a return. */
static void rows_are_the_measured_reactions_and_resume(void **state) {
    const char *const path = temporary_path("state");
    const body self = make_body(&(problem){VORONOI, NEWMARK, .lossy = true});
    double rows[2][3], measured[3];
    for (int resumed = 0; resumed < 2; resumed++) {
        dge_integrator *const run = make_integrator(self.form, NEWMARK, 0.01);
        dge_recorder *recorder = NULL;
        dge_checkpoint *checkpoint = NULL;
        OK(dge_recorder_create_reaction(run, "left", centre, 0.005, &recorder));
        OK(dge_checkpoint_create(run, &checkpoint));
        keep(recorder);
        keep(checkpoint);
        OK(resumed ? dge_checkpoint_read(checkpoint, path) : dge_integrator_advance(run, 0.042));
        OK(dge_checkpoint_write(checkpoint, path));
        OK(dge_checkpoint_save(checkpoint));
        OK(dge_integrator_advance(run, resumed ? 0.2 : 0.042));
        OK(dge_checkpoint_restore(checkpoint));
        OK(dge_integrator_advance(run, 0.05));
        assert_int_equal(dge_recorder_row_count(recorder), 11);
        memcpy(rows[resumed], dge_recorder_values(recorder) + 30, sizeof *rows);
        OK(dge_integrator_measure_reaction(run, "left", centre, measured));
        assert_below(misfit(3, rows[resumed], measured), 1e-11);
    }
    assert_memory_equal(rows[0], rows[1], sizeof *rows);
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(reactions_balance_the_inertia_at_every_step),
                                       TEST(static_and_harmonic_reactions_balance),
                                       TEST(each_side_of_an_even_stress_gets_its_own),
                                       TEST(rows_follow_a_travelling_pulse),
                                       TEST(a_lossy_column_has_its_dynamic_stiffness),
                                       TEST(rows_are_the_measured_reactions_and_resume)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
