/* In the paper's notation, with every force taken for each mass. */
#include "analysis/euler.h"

#include "basis/line.h"

enum { DATA_POINTS = 3, STEP_POINTS = 8 };

static int64_t size_of(const dgi_residual_sampler *sampler) {
    return sampler->cell_points * sampler->dimension;
}

static double norm_of(const dgi_residual_sampler *sampler, const double *samples) {
    return sqrt(fabs(dgi_sampler_dot(sampler, samples, samples)));
}

static dge_status allocate(dgi_euler *self, dgi_residual_sampler *sampler) {
    const int64_t size = size_of(sampler);
    ALLOCATE(POOL(sampler), self->load, 4 * size);
    self->slope = self->load + size;
    self->gamma = self->slope + size;
    self->lag = self->gamma + size;
    return DGE_OK;
}

/* Sets `mean` to that of the force over a step, and *variance to the mean square of the rest. */
static dge_status average_force(dgi_residual_sampler *sampler, double start, double end,
                                double *mean, double *variance) {
    const int64_t size = size_of(sampler);
    ZERO(mean, size);
    *variance = 0;
    if (sampler->form->model->body_force_count == 0)
        return DGE_OK;
    dgi_line_rule rule;
    dgi_gauss_rule(DATA_POINTS, 0, &rule);
    SCRATCH(scratch, CONTEXT(sampler));
    NEW(&scratch, double, forces, DATA_POINTS *size);
    for (int k = 0; k < DATA_POINTS; k++) {
        TRY(dgi_sample_forces(sampler, start + (end - start) * rule.points[k], forces + k * size));
        for (int64_t i = 0; i < size; i++)
            mean[i] += rule.weights[k] * forces[k * size + i];
    }
    for (int k = 0; k < DATA_POINTS; k++) {
        for (int64_t i = 0; i < size; i++)
            forces[k * size + i] -= mean[i];
        *variance += rule.weights[k] * pow(norm_of(sampler, forces + k * size), 2);
    }
    return DGE_OK;
}

/* The paper pairs the first velocity with the force itself, which has other units. The scaled forms
 * pair it with the force's slope, by looking at the state that the velocity leads to in a step. */
static dge_status find_first_slope(dgi_euler *self, dgi_residual_sampler *sampler, double time,
                                   double step, const double *residuals) {
    const bool scaled = sampler->indicator <= DGE_INDICATOR_DUALITY;
    double *const u = sampler->displacement->coefficients;
    const double *const v = sampler->velocity->coefficients;
    for (int64_t i = 0; i < dge_field_size(sampler->velocity); i++)
        u[i] = scaled ? u[i] + step * v[i] : v[i];
    TRY(dgi_sample_motion(sampler, scaled ? time + step : time));
    self->first_slope = 4.0 / 27 *
                        (scaled ? dgi_sampler_indicator(sampler, residuals, NULL)
                                : step * dgi_sampler_indicator(sampler, NULL, NULL));
    for (int64_t i = 0; i < size_of(sampler); i++) {
        const double load = sampler->forces[i] - sampler->inertias[i];
        self->slope[i] = scaled ? (load - self->load[i]) / step : load;
    }
    return DGE_OK;
}

dge_status dgi_euler_begin(dgi_euler *self, dgi_residual_sampler *sampler, double time,
                           double step) {
    *self = (dgi_euler){.step_start = time};
    TRY(allocate(self, sampler));
    for (int64_t i = 0; i < size_of(sampler); i++)
        self->load[i] = sampler->forces[i] - sampler->inertias[i];
    const int64_t unknowns = dge_field_size(sampler->displacement);
    SCRATCH(scratch, CONTEXT(sampler));
    NEW(&scratch, double, u, unknowns);
    NEW(&scratch, double, residuals, sampler->points * sampler->dimension);
    COPY(u, sampler->displacement->coefficients, unknowns);
    COPY(residuals, sampler->residuals, sampler->points * sampler->dimension);
    TRY(find_first_slope(self, sampler, time, step, residuals));
    COPY(sampler->displacement->coefficients, u, unknowns);
    return dgi_sample_motion(sampler, time);
}

/* G is linear in what stays on the old mesh: gamma, the slope of g, and the part of g that the new
 * mesh cannot hold. The triangle inequality lets a number stand for them from here on. */
dge_status dgi_euler_move(dgi_euler *self, const dgi_residual_sampler *old,
                          dgi_residual_sampler *sampler, double time, const dgi_losses *losses) {
    const double step = time - self->step_start;
    self->left_behind += norm_of(old, self->gamma) + step * step / 12 * norm_of(old, self->slope) +
                         2 * step / 3 * sqrt(losses->inertia);
    self->losses = *losses;
    TRY(allocate(self, sampler));
    double variance = 0;
    TRY(average_force(sampler, self->step_start, time, self->load, &variance));
    for (int64_t i = 0; i < size_of(sampler); i++) {
        self->lag[i] = sampler->forces[i] - self->load[i];
        self->load[i] -= sampler->inertias[i];
    }
    return DGE_OK;
}

/* With r = (t^n - t) / tau, G is  r^2 / 2 A - (r^4 / 4 - r^3 / 3) B - gamma. `terms` holds
 * A = tau^2 dg, B = tau^3 ddg and gamma. */
static double mean_evolution(const dgi_residual_sampler *sampler, const double *const terms[3]) {
    double products[3][3], mean = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j <= i; j++)
            products[i][j] = products[j][i] = dgi_sampler_dot(sampler, terms[i], terms[j]);
    dgi_line_rule rule;
    dgi_gauss_rule(STEP_POINTS, 0, &rule);
    for (int k = 0; k < STEP_POINTS; k++) {
        const double r = rule.points[k];
        const double weights[3] = {r * r / 2, r * r * r * (1.0 / 3 - r / 4), -1};
        double square = 0;
        for (int i = 0; i < 3; i++)
            square += weights[i] * dgi_dot3(products[i], weights);
        mean += rule.weights[k] * sqrt(fabs(square));
    }
    return mean;
}

/* The first sum of zeta_MC. Outside the new space, tau u_N' is  -(1 + q) a - q tau b  for the lost
 * displacement a and velocity b, and in the step after that, q a. */
static void add_mesh_change(dgi_euler *self, double step) {
    const dgi_losses *const lost = &self->losses;
    dgi_line_rule rule;
    dgi_gauss_rule(STEP_POINTS, 0, &rule);
    for (int k = 0; k < STEP_POINTS; k++) {
        const double q = (1 - rule.points[k]) * (3 * rule.points[k] - 1), a = 1 + q, b = q * step;
        self->mesh_change +=
            rule.weights[k] * sqrt(fabs(a * a * lost->displacement + 2 * a * b * lost->product +
                                        b * b * lost->velocity));
    }
    self->mesh_change += 8.0 / 27 * self->lost_before;
}

/* The integral of mu^2 is 3 tau. What was lost is at right angles to the scheme's acceleration. */
static void add_reconstruction(dgi_euler *self, const dgi_residual_sampler *sampler, double step) {
    const dgi_losses *const lost = &self->losses;
    const double outside =
        sqrt(fabs(lost->displacement + step * (2 * lost->product + step * lost->velocity))) +
        self->lost_before;
    self->reconstruction += self->last_reconstruction;
    self->last_reconstruction =
        sqrt(3) / (2 * DGI_PI) * hypot(step * step * sampler->acceleration_norm, outside);
}

dge_status dgi_euler_add_step(dgi_euler *self, dgi_residual_sampler *sampler, double start,
                              double end) {
    const int64_t size = size_of(sampler);
    const double step = end - start, stability = 2 * sampler->duration * sampler->duration;
    SCRATCH(scratch, CONTEXT(sampler));
    NEW(&scratch, double, mean, 4 * size);
    double *const first = mean + size, *const second = first + size, *const change = second + size;
    double variance = 0;
    TRY(average_force(sampler, start, end, mean, &variance));
    for (int64_t i = 0; i < size; i++) {
        const double load = mean[i] - sampler->inertias[i], lag = sampler->forces[i] - mean[i];
        const double slope = (load - self->load[i]) / step;
        first[i] = step * step * slope;
        second[i] = step * step * (slope - self->slope[i]);
        change[i] = lag - self->lag[i];
        self->gamma[i] += first[i] / 2 + second[i] / 12;
        self->load[i] = load;
        self->slope[i] = slope;
        self->lag[i] = lag;
    }
    self->data_lag = stability * norm_of(sampler, self->lag);
    self->data_drift += 2 * stability * norm_of(sampler, change);
    self->oscillation += step * step * sqrt(variance) / (2 * DGI_PI);
    self->evolution +=
        step * (self->left_behind +
                mean_evolution(sampler, (const double *[]){first, second, self->gamma}));
    add_mesh_change(self, step);
    add_reconstruction(self, sampler, step);
    self->lost_before = sqrt(self->losses.displacement);
    self->losses = (dgi_losses){0};
    self->step_start = start;
    return DGE_OK;
}
