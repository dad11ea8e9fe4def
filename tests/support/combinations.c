#include "support/combinations.h"

#include "support/graded.h"

#define WIDTH 2
#define DEPTH 6
#define FORCED_DEPTH 2
#define FREQUENCY 0.2
#define END 12.0

#define PASS_ON(call)                                                                              \
    do {                                                                                           \
        const dge_status refusal_ = (call);                                                        \
        if (refusal_ != DGE_OK)                                                                    \
            return refusal_;                                                                       \
    } while (0)

typedef struct problem {
    combination choices;
    dge_mesh *mesh;
    dge_model *model;
    dge_space *space;
    dge_form *form;
    dge_probe *probe;
} problem;

static bool has(const problem *self, feature wanted) {
    return (self->choices.chosen & ONLY(wanted)) != 0;
}

static int index_among(const problem *self, features kind) {
    return __builtin_ctz(self->choices.chosen & kind) - __builtin_ctz(kind);
}

/* Squeezes the one row of cells that lies above height 0 into a sliver just below it. */
static dge_status squeeze_top(void *user, int64_t count, const double *points,
                              const double *normals, double time, double *values) {
    const int dimension = *(const int *)user;
    for (int64_t i = 0; i < count * dimension; i++)
        values[i] =
            i % dimension == dimension - 1 && points[i] > -0.5 ? 0.02 * (points[i] - 1) : points[i];
    return DGE_OK;
}

static void make_mesh(problem *self) {
    const int up = self->choices.dimension - 1, thin_rows = has(self, LOCAL_STEPS);
    double low[3] = {0}, high[3] = {WIDTH, 1};
    int64_t divisions[3] = {WIDTH, 1};
    low[up] = -DEPTH;
    high[up] = thin_rows;
    divisions[up] = DEPTH + thin_rows;
    const bool tensor = has(self, QUADS) || has(self, DISCONTINUOUS);
    OK(dge_mesh_create_box(context, up + 1, low, high, divisions,
                           tensor ? DGE_BOX_TENSOR : DGE_BOX_SIMPLEX, &self->mesh));
    keep(self->mesh);
    if (thin_rows > 0) {
        OK(dge_mesh_transform(self->mesh, squeeze_top, &self->choices.dimension, &self->mesh));
        keep(self->mesh);
    }
}

/* The density, vp and vs of ground that softens smoothly in its upper half. */
static dge_status softening(void *user, int64_t count, const double *points, const double *normals,
                            double time, double *values) {
    const int dimension = *(const int *)user;
    for (int64_t i = 0; i < count; i++) {
        const double rise = fmax(0, 1 + 2 * points[(i + 1) * dimension - 1] / DEPTH);
        values[3 * i] = 1;
        values[3 * i + 2] = 1 - 0.25 * rise * rise;
        values[3 * i + 1] = 2 * values[3 * i + 2];
    }
    return DGE_OK;
}

static void make_model(problem *self) {
    const int dimension = self->choices.dimension;
    const char *const top = dimension == 2 ? "ymax" : "zmax";
    const char *const bottom = dimension == 2 ? "ymin" : "zmin";
    dge_material *material = NULL;
    if (has(self, VARYING)) {
        material =
            function_material(dimension, DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS,
                              softening, &self->choices.dimension);
    } else {
        OK(dge_material_create_speeds(context, 1, 2, 1, &material));
        keep(material);
    }
    if (has(self, WITH_Q))
        OK(dge_material_set_qp_qs(material, 12, 8));
    dge_model *const model = self->model = model_of(self->mesh, material);
    OK(dge_model_set_attenuation(model, FREQUENCY));
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_X, NULL));
    OK(dge_model_set_fixed(model, "xmax", DGE_COMPONENT_X, NULL));
    if (dimension == 3) {
        OK(dge_model_set_fixed(model, "ymin", DGE_COMPONENT_Y, NULL));
        OK(dge_model_set_fixed(model, "ymax", DGE_COMPONENT_Y, NULL));
    }
    if (has(self, DASHPOTS))
        OK(dge_model_set_absorbing(model, top, NULL));
    OK(has(self, PML)           ? dge_model_set_pml(model, bottom, DEPTH / 2.0)
       : has(self, OPEN_BOTTOM) ? dge_model_set_absorbing(model, bottom, NULL)
                                : dge_model_set_fixed(model, bottom, DGE_COMPONENT_ALL, NULL));
}

/* In 2D. It suits the walls, and fades out at the forced depth. */
static dge_status smooth_force(void *user, int64_t count, const double *points,
                               const double *normals, double time, double *values) {
    for (int64_t i = 0; i < count; i++) {
        const double phase = M_PI * points[2 * i] / WIDTH;
        const double fade = pow(cos(M_PI / 2 * points[2 * i + 1] / FORCED_DEPTH), 2);
        values[2 * i] = 0.3 * fade * sin(phase);
        values[2 * i + 1] = fade * (1 + 0.3 * cos(phase));
    }
    return DGE_OK;
}

static void add_body_force(problem *self, dge_signal *signal) {
    int64_t *const cells = temporary_array(dge_mesh_cell_count(self->mesh), sizeof *cells);
    int64_t count = 0;
    for (int64_t cell = 0; cell < dge_mesh_cell_count(self->mesh); cell++) {
        double centre[2] = {0};
        OK(dge_mesh_get_cell(self->mesh, cell, NULL, centre, NULL));
        if (centre[1] > -FORCED_DEPTH)
            cells[count++] = cell;
    }
    OK(dge_mesh_add_group(self->mesh, DGE_GROUP_REGION, "forced", 0, count, cells));
    dge_forcing *force = NULL;
    OK(dge_forcing_create_shape(context, smooth_force, NULL, signal, &force));
    OK(dge_model_add_body_force(self->model, "forced", keep(force)));
}

static void add_source(problem *self) {
    const station *const force = self->choices.force;
    dge_signal *const signal =
        (self->choices.chosen & SCHEMES) != 0 ? make_ricker(FREQUENCY, 1.2 / FREQUENCY) : NULL;
    if (force != NULL)
        OK(dge_model_add_force(self->model, force->point, force->direction, signal));
    else if (has(self, PLANE_WAVE))
        OK(dge_model_add_plane_wave(self->model, -DEPTH, (double[]){0, 1}, signal));
    else
        add_body_force(self, signal);
}

static dge_status discretise(problem *self) {
    const dge_family family = has(self, MIXED)   ? DGE_FAMILY_MIXED
                              : has(self, MODAL) ? DGE_FAMILY_MODAL
                                                 : DGE_FAMILY_SPECTRAL;
    /* The displacement of a mixed space is one degree below its stress. */
    self->space = make_space(self->mesh, family, self->choices.degree + has(self, MIXED));
    if (has(self, DISCONTINUOUS))
        OK(dge_space_set_continuity(self->space, DGE_CONTINUITY_CELL));
    self->probe = make_probe(self->space, 1, self->choices.receiver->point);
    PASS_ON(dge_form_create(self->space, self->model, &self->form));
    PASS_ON(dge_form_set_flux(keep(self->form), (dge_flux)index_among(self, FLUXES)));
    /* Without it, NIP and IIP would grow within this short run. */
    if ((has(self, NIP) || has(self, IIP)) && (self->choices.chosen & SCHEMES) != 0)
        OK(dge_form_set_velocity_penalty(self->form, 0.05));
    return DGE_OK;
}

static void append(const problem *self, const double *displacement, outcome *result) {
    assert_true(result->count < MOST_VALUES);
    result->values[result->count++] =
        dot(self->choices.dimension, self->choices.receiver->direction, displacement);
}

static void append_sample(const problem *self, const dge_field *field, outcome *result) {
    double displacement[3] = {0};
    OK(dge_probe_sample(self->probe, field, DGE_QUANTITY_DISPLACEMENT, NULL, displacement));
    append(self, displacement, result);
}

static dge_status solve(const problem *self, dge_estimator *estimator, outcome *result) {
    dge_solver *solver = NULL;
    PASS_ON(dge_solver_create(self->form, &solver));
    keep(solver);
    dge_field *const field = make_field(self->space, DGE_QUANTITY_DISPLACEMENT);
    if (has(self, MODES)) {
        result->count = 4;
        return dge_solver_find_modes(solver, 0, result->count, result->values);
    }
    if (has(self, HARMONIC)) {
        PASS_ON(dge_solver_solve_harmonic(solver, 1));
        for (dge_part part = DGE_PART_REAL; part <= DGE_PART_IMAGINARY; part++) {
            OK(dge_solver_get_harmonic(solver, part, field));
            append_sample(self, field, result);
        }
        return DGE_OK;
    }
    PASS_ON(dge_solver_solve_static(solver, 0, field));
    append_sample(self, field, result);
    return estimator != NULL ? dge_estimator_assess_static(estimator, field, 0) : DGE_OK;
}

static dge_status differentiate(const problem *self, dge_gradient *gradient, dge_recorder *recorder,
                                outcome *result) {
    const int dimension = self->choices.dimension;
    double source[3 * MOST_VALUES] = {0}, derivatives[3] = {0};
    for (int i = 0; i < result->count * dimension; i++)
        source[i] =
            result->values[i / dimension] * self->choices.receiver->direction[i % dimension];
    OK(dge_gradient_set_adjoint_source(gradient, recorder, source));
    PASS_ON(dge_gradient_find_region(
        gradient, NULL, DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS, derivatives));
    result->density_derivative = derivatives[0];
    return DGE_OK;
}

static void read_run(const problem *self, dge_integrator *integrator, const dge_recorder *recorder,
                     outcome *result) {
    for (int64_t row = 0; row < dge_recorder_row_count(recorder); row++)
        append(self, dge_recorder_values(recorder) + row * self->choices.dimension, result);
    result->precision = dge_integrator_precision(integrator);
    int *const levels = temporary_array(dge_mesh_cell_count(self->mesh), sizeof *levels);
    OK(dge_integrator_get_levels(integrator, levels));
    for (int64_t cell = 0; cell < dge_mesh_cell_count(self->mesh); cell++)
        result->top_level = levels[cell] > result->top_level ? levels[cell] : result->top_level;
}

static dge_status run(const problem *self, dge_estimator *estimator, outcome *result) {
    const dge_scheme scheme = (dge_scheme)index_among(self, SCHEMES);
    dge_integrator *integrator = NULL;
    PASS_ON(dge_integrator_create(self->form, scheme, &integrator));
    OK(dge_integrator_set_end_time(keep(integrator), END));
    if (has(self, SINGLE))
        PASS_ON(dge_integrator_set_precision(integrator, DGE_PRECISION_SINGLE));
    PASS_ON(self->choices.step > 0 ? dge_integrator_set_step_length(integrator, self->choices.step)
                                   : dge_integrator_set_tolerance(integrator, 0.005));
    dge_recorder *const recorder =
        make_recorder(integrator, self->probe, DGE_QUANTITY_DISPLACEMENT, 0.5);
    dge_gradient *gradient = NULL;
    if (has(self, GRADIENT)) {
        PASS_ON(dge_gradient_create(integrator, &gradient));
        keep(gradient);
    }
    if (estimator != NULL)
        PASS_ON(dge_estimator_follow(estimator, integrator));
    PASS_ON(dge_integrator_advance(integrator, END));
    read_run(self, integrator, recorder, result);
    return gradient != NULL ? differentiate(self, gradient, recorder, result) : DGE_OK;
}

dge_status run_combination(const combination *self, outcome *result) {
    problem *const made = temporary_array(1, sizeof *made);
    made->choices = *self;
    *result = (outcome){0};
    make_mesh(made);
    make_model(made);
    add_source(made);
    PASS_ON(discretise(made));
    dge_estimator *estimator = NULL;
    if (has(made, ESTIMATE)) {
        PASS_ON(dge_estimator_create(made->form, DGE_INDICATOR_DUALITY, &estimator));
        keep(estimator);
    }
    const bool in_time = (self->chosen & SCHEMES) != 0;
    PASS_ON((in_time ? run : solve)(made, estimator, result));
    if (estimator == NULL)
        return DGE_OK;
    return dge_estimator_get_estimate(
        estimator, in_time ? DGE_ESTIMATE_SEMI_DISCRETE : DGE_ESTIMATE_PRESENT, &result->estimate);
}
