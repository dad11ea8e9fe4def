/* What a gradient refuses, and what it leaves of its run. */
#include "support/earthquakes.h"
#include "support/estimates.h"
#include "support/meshes.h"
#include "support/setup.h"

enum { SPEEDS = DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS, CELLS = 9 };

static const double END = 2, PLACE[] = {0.3, 0.4}, FORCE[] = {1, -2};

typedef struct shot {
    dge_mesh *mesh;
    dge_space *space;
    dge_model *model;
    dge_form *form;
    dge_integrator *integrator;
    dge_recorder *recorder;
    dge_gradient *gradient;
} shot;

static shot begin(dge_family family) {
    shot self = {unit_box(2, 3, DGE_BOX_TENSOR)};
    self.space = make_space(self.mesh, family, 3);
    self.model = uniform_model(self.mesh, 1, 2, 1, 0);
    OK(dge_model_add_force(self.model, PLACE, FORCE, make_ricker(2, 0.5)));
    return self;
}

static dge_status follow(shot *self, dge_scheme scheme) {
    if (self->form == NULL)
        self->form = make_form(self->space, self->model);
    self->integrator = make_integrator(self->form, scheme, 0);
    OK(dge_integrator_set_end_time(self->integrator, END));
    self->recorder =
        make_recorder(self->integrator, make_probe(self->space, 1, (double[]){0.7, 0.6}),
                      DGE_QUANTITY_VELOCITY, 0.05);
    const dge_status status = dge_gradient_create(self->integrator, &self->gradient);
    if (status == DGE_OK)
        keep(self->gradient);
    return status;
}

static void finish(const shot *self) {
    OK(dge_integrator_advance(self->integrator, END));
    OK(dge_gradient_set_adjoint_source(self->gradient, self->recorder,
                                       dge_recorder_values(self->recorder)));
}

static void halve_memory(const shot *self) {
    double used = 0, unlimited = 0;
    OK(dge_gradient_get_memory(self->gradient, &used, &unlimited, &(int64_t){0}));
    OK(dge_gradient_set_memory(self->gradient, unlimited / 2));
}

#define UNSUPPORTED(call, text) REFUSED(call, DGE_ERROR_UNSUPPORTED, text)

static void inexact_gradients_are_refused(void **state) {
    shot self = begin(DGE_FAMILY_MODAL);
    UNSUPPORTED(follow(&self, DGE_SCHEME_NEWMARK), "implicit");
    UNSUPPORTED(follow(&self, DGE_SCHEME_LEAPFROG_LOCAL), "local steps");
    self.form = make_form(self.space, self.model);
    OK(dge_form_set_flux(self.form, DGE_FLUX_LDG));
    UNSUPPORTED(follow(&self, DGE_SCHEME_LEAPFROG), "SIP");
    self.form = make_form(self.space, self.model);
    OK(dge_form_set_velocity_penalty(self.form, 0.01));
    UNSUPPORTED(follow(&self, DGE_SCHEME_LEAPFROG), "velocity penalty");

    dge_forcing *motion = NULL;
    OK(dge_forcing_create_constant(context, 2, FORCE, make_ricker(2, 0.5), &motion));
    keep(motion);
    for (int k = 0; k < 3; k++) {
        self = begin(DGE_FAMILY_SPECTRAL);
        OK(dge_model_set_absorbing(self.model, NULL, k == 0 ? motion : NULL));
        if (k == 1)
            OK(dge_model_set_fixed(self.model, "ymin", DGE_COMPONENT_ALL, motion));
        if (k == 2)
            OK(dge_model_add_plane_wave(self.model, 0, FORCE, make_ricker(2, 0.8)));
        UNSUPPORTED(follow(&self, DGE_SCHEME_LEAPFROG), "on the material");
    }

    self = (shot){unit_box(2, 2, DGE_BOX_SIMPLEX)};
    self.model = uniform_model(self.mesh, 1, 2, 1, 0);
    self.space = make_space(self.mesh, DGE_FAMILY_SPECTRAL, 2);
    OK(dge_space_set_continuity(self.space, DGE_CONTINUITY_CELL));
    UNSUPPORTED(follow(&self, DGE_SCHEME_LEAPFROG), "use the modal space");
}

static void a_run_goes_from_rest_to_its_end(void **state) {
    shot self = begin(DGE_FAMILY_SPECTRAL);
    double rows[3 * CELLS], values[2 * 41] = {NAN};
    OK(follow(&self, DGE_SCHEME_LEAPFROG));
    dge_field *const field = random_field(self.space, DGE_QUANTITY_VELOCITY, 1);
    UNSUPPORTED(dge_integrator_set_initial(self.integrator, field), "start at rest");
    dge_integrator *const other = make_integrator(self.form, DGE_SCHEME_LEAPFROG, 0);
    REFUSED(dge_gradient_create(other, &self.gradient), DGE_ERROR_INPUT, "planned end");
    UNSUPPORTED(dge_integrator_set_precision(self.integrator, DGE_PRECISION_SINGLE), "gradient");
    OK(dge_integrator_set_precision(other, DGE_PRECISION_SINGLE));
    UNSUPPORTED(dge_gradient_create(other, &self.gradient), "single precision");
    OK(dge_integrator_set_precision(other, DGE_PRECISION_DOUBLE));
    OK(dge_integrator_set_initial(other, field));
    UNSUPPORTED(dge_gradient_create(other, &self.gradient), "start at rest");

    REFUSED(dge_gradient_set_memory(self.gradient, NAN), DGE_ERROR_INPUT, "positive");
    OK(dge_gradient_set_memory(self.gradient, 100));
    REFUSED(dge_integrator_advance(self.integrator, 1), DGE_ERROR_MEMORY, "at least");
    OK(dge_gradient_set_memory(self.gradient, INFINITY));
    dge_checkpoint *checkpoint = NULL;
    OK(dge_checkpoint_create(self.integrator, &checkpoint));
    OK(dge_checkpoint_save(keep(checkpoint)));
    OK(dge_integrator_advance(self.integrator, 1));
    REFUSED(dge_checkpoint_restore(checkpoint), DGE_ERROR_IN_USE, "gradient");
    REFUSED(dge_gradient_set_memory(self.gradient, 1e9), DGE_ERROR_IN_USE, "first step");
    REFUSED(dge_gradient_create(self.integrator, &self.gradient), DGE_ERROR_IN_USE, "before");
    REFUSED(dge_gradient_set_adjoint_source(self.gradient, self.recorder, values), DGE_ERROR_INPUT,
            "planned end");
    OK(dge_integrator_advance(self.integrator, END));
    REFUSED(dge_gradient_find_cells(self.gradient, SPEEDS, rows), DGE_ERROR_INPUT, "no misfit");
    REFUSED(dge_gradient_set_adjoint_source(self.gradient, self.recorder, values), DGE_ERROR_INPUT,
            "not finite");
    finish(&self);
    OK(dge_integrator_step(self.integrator));
    REFUSED(dge_gradient_find_cells(self.gradient, SPEEDS, rows), DGE_ERROR_INPUT, "planned end");
}

static void only_parameters_of_the_model_are_found(void **state) {
    shot self = begin(DGE_FAMILY_SPECTRAL);
    double rows[3 * CELLS], stiffness[9];
    dge_material *crystal = NULL;
    random_stiffness(2, 2, &(uint64_t){1}, stiffness);
    OK(dge_material_create_anisotropic(context, 1, 2, stiffness, &crystal));
    OK(dge_model_set_cell_material(self.model, 4, keep(crystal)));
    OK(dge_mesh_add_group(self.mesh, DGE_GROUP_REGION, "core", 0, 1, &(int64_t){4}));
    dge_grid *grid = NULL;
    OK(dge_grid_create(context, 2, 1, &(dge_grid_axis){DGE_GRID_DEPTH}, &(int64_t){2},
                       (double[]){0, 1}, NULL, &grid));
    keep(grid);
    OK(follow(&self, DGE_SCHEME_LEAPFROG));
    finish(&self);
    OK(dge_gradient_find_region(self.gradient, NULL, SPEEDS, rows));
    UNSUPPORTED(dge_gradient_find_cells(self.gradient, SPEEDS, rows), "anisotropic");
    REFUSED(dge_gradient_find_region(self.gradient, "core", SPEEDS, rows), DGE_ERROR_INPUT,
            "no cell takes");
    REFUSED(dge_gradient_find_region(self.gradient, NULL, DGE_PROPERTY_VS, rows), DGE_ERROR_INPUT,
            "vp and vs");
    REFUSED(dge_gradient_find_source(self.gradient, 1, rows, NULL), DGE_ERROR_INPUT, "among 1");
    REFUSED(dge_gradient_find_grid(self.gradient, grid, "vs", 2, rows), DGE_ERROR_INPUT,
            "no material");

    /* The shares of a grid's nodes add up to a change that is the same everywhere. */
    static const char *const names[] = {"vs", "rho", "vp"};
    for (int k = 0; k < 3; k++)
        OK(dge_grid_add_variable(grid, names[k], (double[]){1 + k, 1 + k}));
    self = begin(DGE_FAMILY_MODAL);
    dge_material *layered = NULL;
    OK(dge_material_create_grid(grid, self.mesh, &layered));
    OK(dge_model_set_material(self.model, NULL, keep(layered)));
    OK(follow(&self, DGE_SCHEME_LEAPFROG));
    finish(&self);
    REFUSED(dge_gradient_find_grid(self.gradient, grid, "mu", 2, rows), DGE_ERROR_INPUT,
            "'rho', 'vp' or 'vs'");
    REFUSED(dge_gradient_find_grid(self.gradient, grid, "vs", 3, rows), DGE_ERROR_INPUT, "2 nodes");
    OK(dge_gradient_find_grid(self.gradient, grid, "vs", 2, rows + 3));
    OK(dge_gradient_find_region(self.gradient, NULL, SPEEDS, rows));
    assert_near((rows[3] + rows[4]) / rows[2], 1, 1e-12);
}

static dge_status cancel_once(void *cancelled, const char *stage, double fraction) {
    if (*(bool *)cancelled || strcmp(stage, "adjoint") != 0 || fraction < 0.7)
        return DGE_OK;
    *(bool *)cancelled = true;
    return DGE_ERROR_CANCELLED;
}

/* Half the sum of the squared records is quadratic in the force. */
static void repeated_steps_leave_the_run_as_it_was(void **state) {
    shot self = begin(DGE_FAMILY_SPECTRAL);
    OK(follow(&self, DGE_SCHEME_AUTO));
    halve_memory(&self);
    finish(&self);
    dge_field *const before = make_field(self.space, DGE_QUANTITY_VELOCITY);
    dge_field *const after = make_field(self.space, DGE_QUANTITY_VELOCITY);
    OK(dge_integrator_get_field(self.integrator, before));
    double of_force[2];
    OK(dge_context_set_progress(context, cancel_once, &(bool){false}));
    REFUSED(dge_gradient_find_source(self.gradient, 0, of_force, NULL), DGE_ERROR_CANCELLED, NULL);
    OK(dge_gradient_find_source(self.gradient, 0, of_force, NULL));
    const double *const values = dge_recorder_values(self.recorder);
    assert_int_equal(dge_recorder_row_count(self.recorder), 41);
    assert_near(dot(2, of_force, FORCE) / dot(82, values, values), 1, 1e-11);
    OK(dge_integrator_get_field(self.integrator, after));
    assert_memory_equal(dge_field_coefficients(after), dge_field_coefficients(before),
                        (size_t)dge_field_size(before) * sizeof(double));

    const double *const others = random_vector(82, 1);
    OK(dge_gradient_set_adjoint_source(self.gradient, self.recorder, others));
    OK(dge_gradient_find_source(self.gradient, 0, of_force, NULL));
    assert_near(dot(2, of_force, FORCE) / dot(82, others, values), 1, 1e-11);
    OK(dge_context_set_progress(context, NULL, NULL));
}

/* An estimator reads the state, and that overwrites what leapfrog4 leaves of its step. */
static void an_estimator_changes_no_derivative(void **state) {
    double rows[2][3 * CELLS];
    for (int watched = 0; watched < 2; watched++) {
        shot self = begin(DGE_FAMILY_SPECTRAL);
        OK(follow(&self, DGE_SCHEME_LEAPFROG4));
        if (watched)
            OK(dge_estimator_follow(make_estimator(self.form, DGE_INDICATOR_DUALITY),
                                    self.integrator));
        finish(&self);
        OK(dge_gradient_find_cells(self.gradient, SPEEDS, rows[watched]));
    }
    assert_below(misfit(sizeof rows[0] / sizeof(double), rows[1], rows[0]), 1e-13);
}

/* Gives the derivatives by the force and then by cell, and leaves the form free for other sources.
 */
static void differentiate_form(const shot *self, dge_form *form, double *derivatives) {
    shot run = {0};
    OK(dge_integrator_create(form, DGE_SCHEME_LEAPFROG, &run.integrator));
    OK(dge_integrator_set_end_time(run.integrator, END));
    OK(dge_recorder_create(run.integrator, make_probe(self->space, 1, (double[]){0.7, 0.6}),
                           DGE_QUANTITY_VELOCITY, 0.05, &run.recorder));
    OK(dge_gradient_create(run.integrator, &run.gradient));
    finish(&run);
    OK(dge_gradient_find_cells(run.gradient, SPEEDS, derivatives + 2));
    OK(dge_gradient_find_source(run.gradient, 0, derivatives, NULL));
    dge_gradient_destroy(run.gradient);
    dge_recorder_destroy(run.recorder);
    dge_integrator_destroy(run.integrator);
}

static void new_sources_give_the_gradient_of_a_new_form(void **state) {
    enum { COUNT = 2 + 3 * CELLS };
    const shot self = begin(DGE_FAMILY_SPECTRAL);
    dge_model *next = NULL;
    OK(dge_model_create_shot(self.model, &next));
    OK(dge_model_add_force(keep(next), (double[]){0.8, 0.1}, (double[]){3, 1}, make_ricker(1, 1)));
    double first[COUNT], replaced[COUNT], fresh[COUNT];
    dge_form *const form = make_form(self.space, self.model);
    differentiate_form(&self, form, first);
    OK(dge_form_set_sources(form, next));
    differentiate_form(&self, form, replaced);
    differentiate_form(&self, make_form(self.space, next), fresh);
    assert_memory_equal(replaced, fresh, sizeof fresh);
    assert_true(misfit(COUNT, first, fresh) > 0.1);
}

static dge_status ramp(void *slope, double time, double *value) {
    *value = *(const double *)slope * time;
    return DGE_OK;
}

static void loads_that_have_changed_are_not_repeated(void **state) {
    shot self = begin(DGE_FAMILY_SPECTRAL);
    double slope = 1, rows[3 * CELLS];
    dge_signal *signal = NULL;
    OK(dge_signal_create_function(context, ramp, &slope, &signal));
    OK(dge_model_add_force(self.model, PLACE, FORCE, keep(signal)));
    OK(follow(&self, DGE_SCHEME_LEAPFROG));
    halve_memory(&self);
    finish(&self);
    slope = 2;
    REFUSED(dge_gradient_find_cells(self.gradient, SPEEDS, rows), DGE_ERROR_INPUT, "first run");
}

static dge_gradient *shake_crust(dge_earthquake *earthquake, double *squares) {
    dge_mesh *const mesh = crust_mesh();
    dge_model *const model = crust_model(mesh);
    OK(dge_model_add_earthquake(model, keep(earthquake), NULL, 0, &(double){0}));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    shot self = {.integrator = make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG4, 0)};
    OK(dge_integrator_set_end_time(self.integrator, END));
    self.recorder = make_recorder(self.integrator, make_probe(space, 1, (double[]){900, 300, 0}),
                                  DGE_QUANTITY_VELOCITY, 0.5);
    OK(dge_gradient_create(self.integrator, &self.gradient));
    finish(&self);
    *squares = dot(15, dge_recorder_values(self.recorder), dge_recorder_values(self.recorder));
    return keep(self.gradient);
}

static void subfaults_are_point_sources(void **state) {
    const double tensors[2][6] = {{1, -2, 3, 4, -5, 6}, {3, 1, -4, 1, 5, -9}};
    dge_earthquake *fault = NULL;
    OK(dge_earthquake_create(context, 2, (double[]){100, 200, 3000, -700, 50, 2000}, tensors[0],
                             (double[]){0.1, 0.4}, 0.3, (int64_t[]){0, 2, 3}, (double[]){1, 2, 3},
                             &fault));
    double squares = 0, sum = 0, found[6];
    dge_gradient *gradient = shake_crust(fault, &squares);
    for (int k = 0; k < 2; k++) {
        OK(dge_gradient_find_source(gradient, k, NULL, found));
        sum += dot(6, found, tensors[k]);
    }
    assert_near(sum / squares, 1, 1e-11);

    OK(dge_earthquake_read_srf(context, SOURCE_DIR "/tests/fuzz/seeds/srf/two-blocks.srf",
                               DGE_POSITIONS_METRES, &fault));
    gradient = shake_crust(fault, &squares);
    UNSUPPORTED(dge_gradient_find_region(gradient, NULL, SPEEDS, found), "rupture");
}

static void auto_takes_no_local_steps(void **state) {
    shot self = begin(DGE_FAMILY_SPECTRAL);
    self.mesh = unit_box(2, 12, DGE_BOX_TENSOR);
    self.space = make_space(self.mesh, DGE_FAMILY_SPECTRAL, 2);
    self.model = uniform_model(self.mesh, 1, 2, 1, 0);
    dge_material *light = NULL;
    OK(dge_material_create_lame(context, 1, 2e3, 1e3, &light));
    OK(dge_model_set_cell_material(self.model, 5, keep(light)));
    OK(dge_model_add_force(self.model, PLACE, FORCE, make_ricker(0.5, 1)));
    OK(follow(&self, DGE_SCHEME_AUTO));
    dge_integrator *const plain = make_integrator(self.form, DGE_SCHEME_AUTO, 0);
    OK(dge_integrator_set_end_time(plain, END));
    OK(dge_integrator_start(plain));
    OK(dge_integrator_start(self.integrator));
    assert_int_equal(dge_integrator_scheme(plain), DGE_SCHEME_LEAPFROG_LOCAL);
    assert_int_equal(dge_integrator_scheme(self.integrator), DGE_SCHEME_LEAPFROG);
}

static dge_form *form_with_layer(const shot *self, double lambda, double *ratio) {
    dge_model *const model = uniform_model(self->mesh, 1, lambda, 1, 0);
    OK(dge_model_set_pml(model, "xmax", 0.34));
    dge_form *const form = make_form(self->space, model);
    if (self->form != NULL)
        OK(dge_form_copy_tuning(form, self->form));
    dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_LEAPFROG, 0);
    OK(dge_integrator_set_end_time(integrator, END));
    OK(dge_integrator_get_pml(integrator, ratio, &(double){0}));
    return form;
}

static void a_tuning_is_copied_only_where_it_fits(void **state) {
    shot self = begin(DGE_FAMILY_MODAL);
    double ratios[3];
    form_with_layer(&self, 40, &ratios[0]);
    self.form = form_with_layer(&self, 30, &ratios[1]);
    dge_form *const used = form_with_layer(&self, 40, &ratios[2]);
    assert_true(ratios[0] > ratios[1] && ratios[2] == ratios[1]);
    REFUSED(dge_form_copy_tuning(used, self.form), DGE_ERROR_IN_USE, "cannot change");
    dge_form *const plain = make_form(self.space, self.model);
    REFUSED(dge_form_copy_tuning(plain, self.form), DGE_ERROR_INPUT, "PML");

    dge_form *const stiffer = make_form(self.space, self.model);
    OK(dge_form_copy_tuning(stiffer, plain));
    OK(dge_form_set_penalty(stiffer, DGE_PENALTY_AUTO, 2));
    REFUSED(dge_form_find_stable_step(stiffer, ratios), DGE_ERROR_INPUT, "too small");

    dge_model *const open = uniform_model(self.mesh, 1, 2, 1, 0);
    OK(dge_model_set_pml(open, "xmax", 0.34));
    REFUSED(dge_form_copy_tuning(make_form(self.space, open), make_form(self.space, open)),
            DGE_ERROR_INPUT, "no tuning yet");
}

static void a_bad_row_changes_no_cell(void **state) {
    const shot self = begin(DGE_FAMILY_SPECTRAL);
    double rows[CELLS][3], found[3];
    for (int cell = 0; cell < CELLS; cell++)
        memcpy(rows[cell], (double[]){1 + cell, 3, 1.5}, sizeof rows[cell]);
    OK(dge_model_set_cell_properties(self.model, SPEEDS, rows[0]));
    rows[2][0] = 7;
    rows[5][2] = 4;
    REFUSED(dge_model_set_cell_properties(self.model, SPEEDS, rows[0]), DGE_ERROR_INPUT, "cell 5");
    REFUSED(dge_model_set_cell_properties(self.model, DGE_PROPERTY_VS, rows[0]), DGE_ERROR_INPUT,
            "gives rho");
    OK(dge_model_evaluate_material(self.model, SPEEDS, 1, &(int64_t){2}, PLACE, found));
    assert_below(misfit(3, found, (double[]){3, 3, 1.5}), 1e-15);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(inexact_gradients_are_refused),
        TEST(a_run_goes_from_rest_to_its_end),
        TEST(only_parameters_of_the_model_are_found),
        TEST(repeated_steps_leave_the_run_as_it_was),
        TEST(an_estimator_changes_no_derivative),
        TEST(new_sources_give_the_gradient_of_a_new_form),
        TEST(loads_that_have_changed_are_not_repeated),
        TEST(subfaults_are_point_sources),
        TEST(auto_takes_no_local_steps),
        TEST(a_tuning_is_copied_only_where_it_fits),
        TEST(a_bad_row_changes_no_cell),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
