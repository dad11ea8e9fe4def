#include "support/inversion.h"

enum { QUANTITIES = DGE_QUANTITY_ROTATION + 1, GRID_NODES = 4, SOURCE_NUMBERS = 9 };
enum { SPEEDS = DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS };

static const char *const REGIONS[2] = {NULL, "lens"};

static int properties_of(const inversion *self) {
    return self->properties != 0 ? self->properties : SPEEDS;
}

static const char *variable_name(const inversion *self, int k) {
    static const char *const names[][3] = {
        {"rho", "vp", "vs"}, {"rho", "lambda", "mu"}, {"rho", "young", "poisson"}};
    const unsigned properties = (unsigned)properties_of(self);
    return names[(properties & DGE_PROPERTY_MU) != 0 ? 1 : properties == SPEEDS ? 0 : 2][k];
}

static void set_parameters(inversion *self) {
    const int d = dge_mesh_dimension(self->mesh);
    self->row_count = self->by == BY_REGION ? 2
                      : self->by == BY_CELL ? dge_mesh_cell_count(self->mesh)
                                            : (int64_t)pow(GRID_NODES, d);
    self->count = 3 * self->row_count + SOURCE_NUMBERS;
    self->parameters = random_vector(self->count, 1);
    self->sizes = temporary_array(self->count, sizeof(double));
    const bool young = ((unsigned)properties_of(self) & DGE_PROPERTY_YOUNG) != 0;
    const double usual[3] = {1.3, 2, young ? 0.25 : 1.1};
    for (int64_t i = 0; i < self->count; i++) {
        const bool of_material = i < 3 * self->row_count;
        self->sizes[i] = of_material ? usual[i % 3] : 1;
        if (of_material)
            self->parameters[i] = usual[i % 3] * (1 + 0.05 * self->parameters[i]);
    }
}

static dge_grid *make_grid(const inversion *self, const double *parameters) {
    const int d = dge_mesh_dimension(self->mesh);
    const dge_grid_axis axes[3] = {DGE_GRID_X, DGE_GRID_Y, DGE_GRID_Z};
    const double coordinates[] = {0, 0.3, 0.55, 1, 1, 0.7, 0.4, 0, -0.1, 0.2, 0.6, 1.1};
    dge_grid *grid = NULL;
    OK(dge_grid_create(context, d, d, axes, (int64_t[]){GRID_NODES, GRID_NODES, GRID_NODES},
                       coordinates, NULL, &grid));
    double *const values = temporary_array(self->row_count, sizeof *values);
    for (int k = 0; k < 3; k++) {
        for (int64_t node = 0; node < self->row_count; node++)
            values[node] = parameters[3 * node + k];
        OK(dge_grid_add_variable(grid, variable_name(self, k), values));
    }
    for (int k = 0; k < 2 && self->lossy; k++) {
        for (int64_t node = 0; node < self->row_count; node++)
            values[node] = (k == 0 ? 30 : 20) + (double)(node % 5);
        OK(dge_grid_add_variable(grid, k == 0 ? "qp" : "qs", values));
    }
    return keep(grid);
}

static void set_regions(const inversion *self, const double *parameters, dge_model *model) {
    const unsigned properties = (unsigned)properties_of(self);
    for (int64_t k = 0; k < 2; k++) {
        const double *const row = parameters + 3 * k;
        dge_material *material = NULL;
        OK((properties == SPEEDS ? dge_material_create_speeds
            : (properties & DGE_PROPERTY_MU) != 0
                ? dge_material_create_lame
                : dge_material_create_young)(context, row[0], row[1], row[2], &material));
        OK(dge_material_set_damping(keep(material), self->zeta));
        if (self->lossy)
            OK(k == 0 ? dge_material_set_qkappa_qmu(material, 60, 15)
                      : dge_material_set_q(material, 25));
        OK(dge_model_set_material(model, REGIONS[k], material));
    }
}

/* With a Q, every third cell has none. */
static void set_cells(const inversion *self, const double *parameters, dge_model *model) {
    double *const rows = temporary_array(6 * self->row_count, sizeof *rows);
    for (int64_t cell = 0; cell < self->row_count; cell++) {
        const double q = self->lossy && cell % 3 != 0 ? 20 : INFINITY;
        memcpy(rows + 6 * cell, parameters + 3 * cell, 3 * sizeof *rows);
        memcpy(rows + 6 * cell + 3, (double[]){self->zeta, 1.5 * q, q}, 3 * sizeof *rows);
    }
    OK(dge_model_set_cell_properties(
        model, properties_of(self) + DGE_PROPERTY_ZETA + DGE_PROPERTY_QP + DGE_PROPERTY_QS, rows));
}

static dge_model *make_model(const inversion *self, const double *parameters, dge_grid *grid) {
    dge_model *model = NULL;
    OK(dge_model_create(self->mesh, &model));
    if (grid != NULL) {
        dge_material *material = NULL;
        OK(dge_material_create_grid(grid, NULL, &material));
        OK(dge_material_set_damping(keep(material), self->zeta));
        OK(dge_model_set_material(model, NULL, material));
    } else {
        (self->by == BY_REGION ? set_regions : set_cells)(self, parameters, model);
    }
    OK(dge_model_set_attenuation(model, 2));
    if (self->sides == FREE_SIDES)
        OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_X, NULL));
    else
        OK(dge_model_set_absorbing(model, "ymax", NULL));
    if (self->sides == DASHPOTS)
        OK(dge_model_set_absorbing(model, "xmax", NULL));
    for (int k = 0; k < 2 && self->sides == LAYERS; k++)
        OK(dge_model_set_pml(model, k == 0 ? "xmax" : "ymin", 0.3));
    const double *const sources = parameters + 3 * self->row_count;
    OK(dge_model_add_moment(model, (double[]){0.5, 0.5, 0.5}, sources, make_ricker(3, 0.15)));
    OK(dge_model_add_force(model, (double[]){0.31, 0.97, 0.4}, sources + 6, make_ricker(4, 0.05)));
    return keep(model);
}

static void find_derivatives(inversion *self, dge_gradient *gradient, const dge_grid *grid) {
    double *const found = self->derivatives = temporary_array(self->count, sizeof *found);
    double *const values = temporary_array(self->row_count, sizeof *values);
    for (int64_t k = 0; k < 2 && self->by == BY_REGION; k++)
        OK(dge_gradient_find_region(gradient, REGIONS[k], properties_of(self), found + 3 * k));
    if (self->by == BY_CELL)
        OK(dge_gradient_find_cells(gradient, properties_of(self), found));
    for (int k = 0; k < 3 && self->by == ON_GRID; k++) {
        OK(dge_gradient_find_grid(gradient, grid, variable_name(self, k), self->row_count, values));
        for (int64_t node = 0; node < self->row_count; node++)
            found[3 * node + k] = values[node];
    }
    OK(dge_gradient_find_source(gradient, 0, NULL, found + 3 * self->row_count));
    OK(dge_gradient_find_source(gradient, 1, found + 3 * self->row_count + 6, NULL));
    OK(dge_gradient_get_memory(gradient, &self->used, &self->unlimited, &self->repeated_steps));
}

/* The weights give each quantity the same share. */
static double compare(inversion *self, dge_recorder *recorder, int quantity,
                      dge_gradient *gradient) {
    const int64_t count = dge_recorder_row_count(recorder) * dge_recorder_point_count(recorder) *
                          dge_recorder_component_count(recorder);
    const double *const values = dge_recorder_values(recorder);
    if (gradient != NULL)
        self->weights[quantity] = 1 / dot(count, values, values);
    const double weight = self->weights[quantity];
    double *const residuals = random_vector(count, 7), misfit = 0;
    for (int64_t i = 0; i < count; i++) {
        const double difference = values[i] - residuals[i] / sqrt(weight * (double)count);
        misfit += weight * difference * difference / 2;
        residuals[i] = weight * difference;
    }
    if (gradient != NULL)
        OK(dge_gradient_set_adjoint_source(gradient, recorder, residuals));
    return misfit;
}

static double run(inversion *self, const double *parameters, bool differentiating) {
    dge_grid *const grid = self->by == ON_GRID ? make_grid(self, parameters) : NULL;
    dge_form *const form = make_form(self->space, make_model(self, parameters, grid));
    if (self->adjust != NULL)
        self->adjust(form);
    if (differentiating) {
        OK(dge_form_find_stable_step(form, &self->step));
        self->step *= 0.8;
        self->reference = form;
    } else {
        OK(dge_form_copy_tuning(form, self->reference));
    }
    const double end = self->start_time + ((self->steps > 0 ? self->steps : 70) - 0.4) * self->step;
    dge_integrator *const integrator = make_integrator(form, self->scheme, 0);
    OK(dge_integrator_set_start_time(integrator, self->start_time));
    OK(dge_integrator_set_end_time(integrator, end));
    OK(dge_integrator_set_step_length(integrator, self->step));
    const double flat[] = {0.33, 0.93, 0.5, 0.5, 0.62, 0.41};
    const double solid[] = {0.33, 0.93, 0.45, 0.5, 0.5, 0.5, 0.62, 0.41, 0.7};
    dge_probe *const probe =
        make_probe(self->space, 3, dge_mesh_dimension(self->mesh) == 2 ? flat : solid);
    dge_recorder *recorders[QUANTITIES];
    for (int k = 0; k < QUANTITIES; k++)
        recorders[k] = make_recorder(integrator, probe, (dge_quantity)k,
                                     k == DGE_QUANTITY_STRAIN ? 0 : (0.7 + 0.4 * k) * self->step);
    dge_gradient *gradient = NULL;
    if (differentiating) {
        OK(dge_gradient_create(integrator, &gradient));
        keep(gradient);
    }
    if (differentiating && self->memory > 0)
        OK(dge_gradient_set_memory(gradient, self->memory));
    OK(dge_integrator_advance(integrator, end));
    double misfit = 0;
    for (int k = 0; k < QUANTITIES; k++)
        misfit += compare(self, recorders[k], k, gradient);
    if (differentiating)
        find_derivatives(self, gradient, grid);
    return misfit;
}

void differentiate(inversion *self) {
    int64_t index = 0;
    if (self->by == BY_REGION &&
        dge_mesh_find_group(self->mesh, DGE_GROUP_REGION, REGIONS[1], &index) != DGE_OK) {
        const int64_t count = dge_mesh_cell_count(self->mesh) / 3;
        int64_t *const cells = temporary_array(count, sizeof *cells);
        for (int64_t k = 0; k < count; k++)
            cells[k] = 3 * k;
        OK(dge_mesh_add_group(self->mesh, DGE_GROUP_REGION, REGIONS[1], 0, count, cells));
    }
    set_parameters(self);
    self->misfit = run(self, self->parameters, true);
}

static double change_of_misfit(inversion *self, const double *direction, double distance) {
    double *const moved = temporary_array(self->count, sizeof *moved);
    for (int64_t i = 0; i < self->count; i++)
        moved[i] = self->parameters[i] + distance * direction[i];
    return run(self, moved, false) - self->misfit;
}

/* Each number goes uphill, so that no errors hide in a slope that is small by chance. */
static void check_direction(inversion *self, int64_t first, int64_t end) {
    const double distance = 2e-5;
    double *const direction = random_vector(self->count, 3);
    for (int64_t i = 0; i < self->count; i++)
        direction[i] = i >= first && i < end
                           ? copysign(direction[i] * self->sizes[i], self->derivatives[i])
                           : 0;
    const double slope = dot(self->count, direction, self->derivatives);
    const double ahead = change_of_misfit(self, direction, distance);
    const double behind = change_of_misfit(self, direction, -distance);
    const double further = change_of_misfit(self, direction, 2 * distance);
    assert_near((ahead - behind) / (2 * distance) / slope, 1, 1e-6);
    assert_near((further - 2 * distance * slope) / (ahead - distance * slope), 4, 0.05);
}

void check_derivatives(inversion *self) {
    differentiate(self);
    check_direction(self, 0, 3 * self->row_count);
    check_direction(self, 3 * self->row_count, self->count);
}
