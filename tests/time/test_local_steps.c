#include <zlib.h>

#include "support/checkpoints.h"
#include "support/meshes.h"

enum { COLUMNS = 12, MOST_LEVELS = 12 };

/* Columns of cells that thin out towards x = 0.5. */
static dge_status grade(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *moved) {
    static const double lines[COLUMNS + 1] = {0,    0.12, 0.24, 0.36, 0.46, 0.498, 0.502,
                                              0.52, 0.57, 0.68, 0.79, 0.9,  1};
    const int d = *(const int *)user;
    for (int64_t i = 0; i < count * d; i++)
        moved[i] = i % d == 0 ? lines[lround(points[i] * COLUMNS)] : points[i];
    return DGE_OK;
}

typedef enum layout { JOINED, BROKEN, TRIANGLES, HANGING, TIED, SOLID, LAYOUTS } layout;

static dge_mesh *make_mesh(layout kind) {
    int d = kind == SOLID ? 3 : 2;
    const int64_t rows = kind == TIED ? 1 : kind == SOLID ? 2 : 3;
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, d, (double[]){0, 0, 0}, (double[]){1, 0.3, 0.1},
                           (int64_t[]){COLUMNS, rows, 1},
                           kind == TRIANGLES ? DGE_BOX_SIMPLEX : DGE_BOX_TENSOR, &mesh));
    OK(dge_mesh_transform(keep(mesh), grade, &d, &mesh));
    if (kind == HANGING)
        OK(dge_mesh_adapt(keep(mesh), (int8_t[3 * COLUMNS]){[COLUMNS + 5] = 1}, &mesh));
    if (kind == TIED)
        OK(dge_mesh_tie(keep(mesh), DGE_AXIS_Y, &mesh));
    return keep(mesh);
}

typedef struct body {
    dge_mesh *mesh;
    dge_space *space;
    dge_model *model;
} body;

static body make_body(layout kind, int degree) {
    dge_mesh *const mesh = make_mesh(kind);
    dge_space *const space =
        make_space(mesh, kind == TIED ? DGE_FAMILY_MODAL : DGE_FAMILY_AUTO, degree);
    if (kind == BROKEN)
        OK(dge_space_set_continuity(space, DGE_CONTINUITY_CELL));
    return (body){mesh, space, uniform_model(mesh, 1, 2, 1, 0)};
}

/* The levels that have cells. */
static int count_levels(const body *self, dge_integrator *run) {
    const int64_t cells = dge_mesh_cell_count(self->mesh);
    int *const levels = temporary_array(cells, sizeof *levels), sizes[MOST_LEVELS] = {0}, count = 0;
    OK(dge_integrator_get_levels(run, levels));
    for (int64_t cell = 0; cell < cells; cell++)
        count += sizes[levels[cell]]++ == 0;
    return count;
}

static double energy_after(dge_integrator *run, int steps) {
    for (int step = 0; step < steps; step++)
        OK(dge_integrator_step(run));
    double energy = 0;
    OK(dge_integrator_measure_energy(run, &energy));
    return energy;
}

static dge_integrator *shaken(const body *self, dge_form *form, double step) {
    dge_integrator *const run = make_integrator(form, DGE_SCHEME_LEAPFROG_LOCAL, step);
    OK(dge_integrator_set_initial(run, random_field(self->space, DGE_QUANTITY_DISPLACEMENT, 1)));
    return run;
}

static const double *read_field(const body *self, dge_integrator *run, dge_quantity quantity) {
    dge_field *const field = make_field(self->space, quantity);
    OK(dge_integrator_get_field(run, field));
    return dge_field_coefficients(field);
}

static double automatic_step(dge_form *form) {
    dge_integrator *const run = make_integrator(form, DGE_SCHEME_LEAPFROG_LOCAL, 0);
    OK(dge_integrator_start(run));
    return dge_integrator_step_length(run);
}

static void energy_is_conserved_over_twenty_thousand_steps(void **state) {
    for (layout kind = JOINED; kind <= BROKEN; kind++) {
        const body self = make_body(kind, 2);
        OK(dge_model_set_fixed(self.model, "ymin", DGE_COMPONENT_X, NULL));
        OK(dge_model_set_fixed(self.model, "xmin", DGE_COMPONENT_ALL, NULL));
        dge_form *const form = make_form(self.space, self.model);
        double limit = 0;
        OK(dge_form_find_stable_step(form, &limit));
        dge_integrator *const run = shaken(&self, form, 7 * limit);
        const double start = energy_after(run, 0);
        assert_between(count_levels(&self, run), 4, MOST_LEVELS);
        for (int round = 0; round < 10; round++)
            assert_near(energy_after(run, 2000) / start, 1, 1e-10);
    }
}

/* An unstable run conserves its energy too, so the displacement itself must stay bounded. */
static void every_step_up_to_the_limit_is_stable(void **state) {
    for (layout kind = JOINED; kind <= TRIANGLES; kind++) {
        const body self = make_body(kind, kind == JOINED ? 2 : 1);
        OK(dge_model_set_fixed(self.model, "xmin", DGE_COMPONENT_ALL, NULL));
        dge_form *const form = make_form(self.space, self.model);
        const int64_t size = count_unknowns(self.space);
        const int lengths = kind == JOINED ? 200 : 50;
        double shortest = 0;
        OK(dge_form_find_stable_step(form, &shortest));
        const double longest = automatic_step(form);
        assert_between(longest / shortest, 3, 100);
        dge_field *const field = random_field(self.space, DGE_QUANTITY_DISPLACEMENT, 1);
        dge_field *const later = make_field(self.space, DGE_QUANTITY_DISPLACEMENT);
        const double *const u = dge_field_coefficients(field), *const v =
                                                                   dge_field_coefficients(later);
        for (int k = 0; k <= lengths; k++) {
            dge_integrator *run = NULL;
            OK(dge_integrator_create(form, DGE_SCHEME_LEAPFROG_LOCAL, &run));
            OK(dge_integrator_set_step_length(run, shortest *
                                                       pow(longest / shortest, 1.0 * k / lengths)));
            OK(dge_integrator_set_initial(run, field));
            energy_after(run, 400);
            OK(dge_integrator_get_field(run, later));
            dge_integrator_destroy(run);
            assert_below(dot(size, v, v) / dot(size, u, u), 30);
        }
    }
}

static void add_source(const body *self) {
    OK(dge_model_add_force(self->model, (double[]){0.495, 0.14, 0.03}, (double[]){1, -2, 0.5},
                           make_ricker(2, 0.6)));
}

typedef struct recorded {
    dge_integrator *run;
    dge_recorder *rows;
} recorded;

/* One receiver is among the finest cells, and one among the coarsest. */
static recorded begin_recording(const body *self, dge_form *form, dge_scheme scheme, double step) {
    static const double points[2][6] = {{0.5, 0.27, 0.3, 0.22}, {0.5, 0.27, 0, 0.3, 0.22, 0}};
    dge_integrator *const run = make_integrator(form, scheme, step);
    OK(dge_integrator_set_end_time(run, 1.2));
    dge_probe *const probe = make_probe(self->space, 2, points[dge_mesh_dimension(self->mesh) - 2]);
    return (recorded){run, make_recorder(run, probe, DGE_QUANTITY_VELOCITY, 0.02)};
}

static recorded record(const body *self, dge_form *form, dge_scheme scheme, double step) {
    const recorded result = begin_recording(self, form, scheme, step);
    OK(dge_integrator_advance(result.run, 1.2));
    return result;
}

static double difference(const body *self, recorded got, recorded wanted) {
    return misfit(dge_recorder_row_count(wanted.rows) * 2 * dge_mesh_dimension(self->mesh),
                  dge_recorder_values(got.rows), dge_recorder_values(wanted.rows));
}

/* The cells are halved with the step, so that the levels stay where they are. */
static void the_error_is_of_second_order(void **state) {
    for (layout kind = JOINED; kind <= TRIANGLES; kind += TRIANGLES) {
        double step = 0, errors[2];
        for (int k = 0; k < 2; k++) {
            dge_mesh *mesh = make_mesh(kind);
            if (k > 0) {
                OK(dge_mesh_refine(mesh, 1, &mesh));
                keep(mesh);
            }
            const body self = {mesh, make_space(mesh, DGE_FAMILY_AUTO, kind == JOINED ? 4 : 3),
                               uniform_model(mesh, 1, 2, 1, kind == JOINED ? 1 : 0)};
            add_source(&self);
            dge_form *const form = make_form(self.space, self.model);
            step = k == 0 ? automatic_step(form) : step / 2;
            const recorded local = record(&self, form, DGE_SCHEME_LEAPFROG_LOCAL, step);
            assert_between(count_levels(&self, local.run), 3, MOST_LEVELS);
            errors[k] = difference(&self, local, record(&self, form, DGE_SCHEME_LEAPFROG4, 0));
        }
        assert_near(log2(errors[0] / errors[1]), 2, 0.2);
    }
}

static void auto_takes_local_steps_where_they_meet_the_tolerance(void **state) {
    const body self = make_body(JOINED, 4);
    add_source(&self);
    dge_form *const form = make_form(self.space, self.model);
    const recorded exact = record(&self, form, DGE_SCHEME_LEAPFROG4, 0);
    const double tolerances[] = {2e-3, 1e-6};
    for (int k = 0; k < 2; k++) {
        const recorded chosen = begin_recording(&self, form, DGE_SCHEME_AUTO, 0);
        OK(dge_integrator_set_tolerance(chosen.run, tolerances[k]));
        OK(dge_integrator_advance(chosen.run, 1.2));
        assert_int_equal(dge_integrator_scheme(chosen.run),
                         k == 0 ? DGE_SCHEME_LEAPFROG_LOCAL : DGE_SCHEME_LEAPFROG4);
        assert_below(difference(&self, chosen, exact), tolerances[k]);
    }
}

static void compare_with_leapfrog(const body *self, dge_form *form) {
    const recorded plain = record(self, form, DGE_SCHEME_LEAPFROG, 0);
    const recorded local = record(self, form, DGE_SCHEME_LEAPFROG_LOCAL, 0);
    const double step = dge_integrator_step_length(local.run), phase = 2 * M_PI * 2 * step;
    assert_between(step / dge_integrator_step_length(plain.run), 2, 100);
    assert_below(difference(self, local, plain), phase * phase);
}

static dge_status deepen(void *user, int64_t count, const double *points, const double *normals,
                         double time, double *values) {
    for (int64_t i = 0; i < count; i++, points += 2, values += 3) {
        values[0] = 1.5 - points[1] + points[0] / 2;
        values[1] = 2.3 - points[1];
        values[2] = 1.2 - points[1];
    }
    return DGE_OK;
}

static dge_material *graded_material(void) {
    dge_material *material = NULL;
    OK(dge_material_create_function(
        context, 2, DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS, deepen, NULL, &material));
    return keep(material);
}

/* The mass of a modal cell is then no longer diagonal. */
static void a_material_may_vary_within_the_cells(void **state) {
    for (layout kind = JOINED; kind <= TRIANGLES; kind += TRIANGLES) {
        const body self = make_body(kind, 2);
        dge_material *const material = graded_material();
        OK(dge_model_set_material(self.model, NULL, material));
        dge_integrator *const run = shaken(&self, make_form(self.space, self.model), 0);
        const double start = energy_after(run, 0);
        assert_between(count_levels(&self, run), 3, MOST_LEVELS);
        assert_near(energy_after(run, 200) / start, 1, 1e-10);

        const body lossy = make_body(kind, 2);
        OK(dge_material_set_q(material, 10));
        OK(dge_model_set_material(lossy.model, NULL, material));
        OK(dge_model_set_attenuation(lossy.model, 2));
        OK(dge_model_set_absorbing(lossy.model, "ymin", NULL));
        add_source(&lossy);
        compare_with_leapfrog(&lossy, make_form(lossy.space, lossy.model));
    }
}

/* With a Q, zeta, a fixed side, dashpots, and in 2D a PML. */
static dge_form *make_lossy_form(const body *self, layout kind) {
    dge_material *const material = lossy_material(1, 2, 1, 30, 10);
    OK(dge_material_set_damping(material, 0.3));
    OK(dge_model_set_material(self->model, NULL, material));
    OK(dge_model_set_attenuation(self->model, 2));
    OK(dge_model_set_absorbing(self->model, "xmin", NULL));
    if (kind != TIED) {
        OK(dge_model_set_fixed(self->model, "ymin", DGE_COMPONENT_Y, NULL));
        OK(dge_model_set_absorbing(self->model, "ymax", NULL));
    }
    if (kind != SOLID)
        OK(dge_model_set_pml(self->model, "xmax", 0.2));
    add_source(self);
    return make_form(self->space, self->model);
}

static void every_space_agrees_with_leapfrog_in_a_lossy_ground(void **state) {
    for (layout kind = JOINED; kind < LAYOUTS; kind++) {
        const body self = make_body(kind, kind == JOINED ? 4 : 2);
        compare_with_leapfrog(&self, make_lossy_form(&self, kind));
    }
}

/* The dashpots run through every level. */
static void lose_energy(layout kind) {
    const body self = make_body(kind, 3);
    dge_material *const material = lossy_material(1, 2, 1, 20, 8);
    OK(dge_material_set_damping(material, 1));
    OK(dge_model_set_cell_material(self.model, 5, material));
    OK(dge_model_set_attenuation(self.model, 2));
    OK(dge_model_set_absorbing(self.model, NULL, NULL));
    dge_integrator *const run = shaken(&self, make_form(self.space, self.model), 0);
    double previous = energy_after(run, 0);
    assert_between(count_levels(&self, run), 3, MOST_LEVELS);
    for (int step = 0; step < 200; step++) {
        const double energy = energy_after(run, 1);
        assert_between(energy, 0, previous);
        previous = energy;
    }
}

static void losses_only_remove_energy(void **state) {
    lose_energy(JOINED);
    lose_energy(TRIANGLES);
}

/* Here the thin columns cross the layer. */
static void a_pml_takes_up_waves_at_every_level(void **state) {
    const body self = make_body(JOINED, 4);
    OK(dge_model_set_fixed(self.model, "ymax", DGE_COMPONENT_ALL, NULL));
    OK(dge_model_set_pml(self.model, "ymin", 0.2));
    OK(dge_model_add_force(self.model, (double[]){0.5, 0.25}, (double[]){1, -2},
                           make_ricker(5, 0.25)));
    dge_form *const form = make_form(self.space, self.model);
    const recorded plain = record(&self, form, DGE_SCHEME_LEAPFROG, 0);
    const recorded local = record(&self, form, DGE_SCHEME_LEAPFROG_LOCAL, 0);
    assert_between(count_levels(&self, local.run), 3, MOST_LEVELS);
    assert_below(difference(&self, local, plain), 0.01);

    dge_integrator *const run = shaken(&self, form, 0);
    OK(dge_integrator_set_end_time(run, 1.2));
    double before = energy_after(run, 0);
    for (int round = 0; round < 4; round++) {
        const double energy = energy_after(run, 1000);
        assert_between(energy, 0, before);
        before = energy;
    }
}

/* A smooth motion of the wall would stress the fine cells beside it if the levels missed it. */
static void a_wall_moves_at_every_level(void **state) {
    const body self = make_body(JOINED, 4);
    dge_forcing *motion = NULL;
    OK(dge_forcing_create_constant(context, 2, (double[]){1, 0.5}, make_ricker(2, 0.6), &motion));
    OK(dge_model_set_fixed(self.model, "ymin", DGE_COMPONENT_ALL, keep(motion)));
    dge_form *const form = make_form(self.space, self.model);
    recorded runs[2];
    for (int k = 0; k < 2; k++) {
        runs[k].run =
            make_integrator(form, k == 0 ? DGE_SCHEME_LEAPFROG : DGE_SCHEME_LEAPFROG_LOCAL, 0);
        runs[k].rows = make_recorder(runs[k].run, make_probe(self.space, 1, (double[]){0.5, 0}),
                                     DGE_QUANTITY_STRESS, 0.02);
        OK(dge_integrator_advance(runs[k].run, 1));
    }
    const double phase = 2 * M_PI * 2 * dge_integrator_step_length(runs[1].run);
    assert_between(count_levels(&self, runs[1].run), 4, MOST_LEVELS);
    assert_below(misfit(3 * dge_recorder_row_count(runs[0].rows), dge_recorder_values(runs[1].rows),
                        dge_recorder_values(runs[0].rows)),
                 2 * phase * phase);
}

static void a_run_starts_with_the_given_velocity(void **state) {
    const body self = make_body(JOINED, 3);
    OK(dge_model_set_absorbing(self.model, "ymin", NULL));
    dge_integrator *const run = shaken(&self, make_form(self.space, self.model), 0);
    dge_field *const given = random_field(self.space, DGE_QUANTITY_VELOCITY, 2);
    OK(dge_integrator_set_initial(run, given));
    assert_below(misfit(dge_field_size(given), read_field(&self, run, DGE_QUANTITY_VELOCITY),
                        dge_field_coefficients(given)),
                 1e-8);
}

static void a_resumed_run_is_the_same_bit_for_bit(void **state) {
    for (layout kind = JOINED; kind <= TRIANGLES; kind += TRIANGLES) {
        const body self = make_body(kind, 2);
        dge_form *const form = make_lossy_form(&self, kind);
        const char *const path = temporary_path("local.checkpoint");
        recorded runs[2];
        for (int k = 0; k < 2; k++) {
            runs[k] = begin_recording(&self, form, DGE_SCHEME_LEAPFROG_LOCAL, 0);
            dge_checkpoint *checkpoint = NULL;
            OK(dge_checkpoint_create(runs[k].run, &checkpoint));
            if (k == 0)
                OK(dge_integrator_advance(runs[k].run, 0.6));
            OK((k == 0 ? dge_checkpoint_write : dge_checkpoint_read)(keep(checkpoint), path));
            OK(dge_integrator_advance(runs[k].run, 0.8));
        }
        assert_between(count_levels(&self, runs[1].run), 3, MOST_LEVELS);
        assert_true(difference(&self, runs[1], runs[0]) == 0);
    }
}

/* Without recorders, a file ends with the levels, a mark and a checksum. */
static void a_resumed_run_takes_the_saved_levels(void **state) {
    const body self = make_body(JOINED, 2);
    dge_integrator *const run = shaken(&self, make_form(self.space, self.model), 0);
    const char *const path = temporary_path("levels.checkpoint");
    dge_checkpoint *checkpoint = NULL;
    OK(dge_checkpoint_create(run, &checkpoint));
    OK(dge_checkpoint_write(keep(checkpoint), path));
    size_t size = 0;
    unsigned char *const bytes = load_file(path, &size);
    for (int level = MOST_LEVELS; level > 0; level -= MOST_LEVELS - 1) {
        assert_int_equal(bytes[size - 24] % MOST_LEVELS, 0);
        bytes[size - 24] = (unsigned char)level;
        memcpy(bytes + size - 8, &(uint64_t){crc32(0, bytes, (unsigned)size - 8)}, 8);
        store_file(path, bytes, size);
        if (level == MOST_LEVELS)
            REFUSED(dge_checkpoint_read(checkpoint, path), DGE_ERROR_INPUT, "the level of a cell");
    }
    OK(dge_checkpoint_read(checkpoint, path));
    int levels[3 * COLUMNS];
    OK(dge_integrator_get_levels(run, levels));
    assert_int_equal(levels[3 * COLUMNS - 1], 1);
    const double start = energy_after(run, 0);
    assert_near(energy_after(run, 100) / start, 1, 1e-10);
}

static void threads_do_not_change_the_result(void **state) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_refine(make_mesh(JOINED), 3, &mesh));
    const body self = {keep(mesh), make_space(mesh, DGE_FAMILY_AUTO, 4),
                       uniform_model(mesh, 1, 2, 1, 0)};
    dge_form *const form = make_form(self.space, self.model);
    const double *results[2];
    for (int k = 0; k < 2; k++) {
        OK(dge_context_set_thread_count(context, 1 + k));
        dge_integrator *const run = shaken(&self, form, 2e-4);
        energy_after(run, 3);
        assert_between(count_levels(&self, run), 2, MOST_LEVELS);
        results[k] = read_field(&self, run, DGE_QUANTITY_DISPLACEMENT);
    }
    assert_true(misfit(count_unknowns(self.space), results[1], results[0]) == 0);
}

static void a_uniform_mesh_takes_leapfrog(void **state) {
    for (dge_box_cells cells = DGE_BOX_TENSOR; cells <= DGE_BOX_SIMPLEX; cells++) {
        dge_mesh *const mesh = unit_box(2, 8, cells);
        const body self = {mesh, make_space(mesh, DGE_FAMILY_AUTO, 2),
                           uniform_model(mesh, 1, 2, 1, 0)};
        add_source(&self);
        dge_form *const form = make_form(self.space, self.model);
        const recorded local = record(&self, form, DGE_SCHEME_LEAPFROG_LOCAL, 0);
        assert_int_equal(count_levels(&self, local.run), 1);
        assert_true(difference(&self, local, record(&self, form, DGE_SCHEME_LEAPFROG, 0)) == 0);
    }
}

static void the_thinnest_column_limits_the_step(void **state) {
    const body self = make_body(BROKEN, 2);
    int64_t cell = 0;
    double gain = 0;
    OK(dge_form_find_local_gain(make_form(self.space, self.model), &cell, &gain));
    assert_int_equal(cell % COLUMNS, 5);
    assert_between(gain, 1.3, 0.12 / 0.004);
}

static void what_does_not_combine_is_refused(void **state) {
    const body self = make_body(TRIANGLES, 1);
    dge_form *form = make_form(self.space, self.model);
    REFUSED(dge_integrator_start(shaken(&self, form, 1)), DGE_ERROR_INPUT, "the coarsest cells");
    form = make_form(self.space, self.model);
    OK(dge_form_set_flux(form, DGE_FLUX_LDG));
    REFUSED(dge_integrator_start(shaken(&self, form, 0)), DGE_ERROR_UNSUPPORTED, "SIP");
    form = make_form(self.space, self.model);
    OK(dge_form_set_velocity_penalty(form, 0.01));
    REFUSED(dge_integrator_start(shaken(&self, form, 0)), DGE_ERROR_UNSUPPORTED, "velocity");
    form = make_form(make_space(self.mesh, DGE_FAMILY_SPECTRAL, 1), self.model);
    REFUSED(dge_integrator_start(make_integrator(form, DGE_SCHEME_LEAPFROG_LOCAL, 0)),
            DGE_ERROR_UNSUPPORTED, "modal space");

    dge_model *const driven = uniform_model(self.mesh, 1, 2, 1, 0);
    dge_forcing *motion = NULL;
    OK(dge_forcing_create_constant(context, 2, (double[]){1, 0}, make_ricker(2, 0.6), &motion));
    OK(dge_model_set_fixed(driven, "ymin", DGE_COMPONENT_ALL, keep(motion)));
    form = make_form(self.space, driven);
    double limit = 0;
    OK(dge_form_find_stable_step(form, &limit));
    REFUSED(dge_integrator_start(shaken(&self, form, 3 * limit)), DGE_ERROR_INPUT, "moving wall");
    form = make_form(self.space, uniform_model(self.mesh, 1, 2, 1, 0.3 / limit));
    REFUSED(dge_integrator_start(shaken(&self, form, 3 * limit)), DGE_ERROR_INPUT, "zeta");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(energy_is_conserved_over_twenty_thousand_steps),
        TEST(every_step_up_to_the_limit_is_stable),
        TEST(the_error_is_of_second_order),
        TEST(every_space_agrees_with_leapfrog_in_a_lossy_ground),
        TEST(a_material_may_vary_within_the_cells),
        TEST(losses_only_remove_energy),
        TEST(a_pml_takes_up_waves_at_every_level),
        TEST(a_wall_moves_at_every_level),
        TEST(auto_takes_local_steps_where_they_meet_the_tolerance),
        TEST(a_run_starts_with_the_given_velocity),
        TEST(a_resumed_run_is_the_same_bit_for_bit),
        TEST(a_resumed_run_takes_the_saved_levels),
        TEST(threads_do_not_change_the_result),
        TEST(a_uniform_mesh_takes_leapfrog),
        TEST(the_thinnest_column_limits_the_step),
        TEST(what_does_not_combine_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
