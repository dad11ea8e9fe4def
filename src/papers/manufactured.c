#include "papers/manufactured.h"

/* The factors at one point, as [component][axis][order of the derivative]. */
typedef struct jet {
    int dimension;
    double factors[3][3][3];
} jet;

enum { NONE = -1 };

static jet jet_at(const manufactured *self, const double *point) {
    jet result = {.dimension = self->dimension};
    for (int axis = 0; axis < self->dimension; axis++) {
        double k = 0, sine = 0, cosine = 1;
        for (int i = 0; i < self->dimension; i++) {
            const factor *const f = &self->factors[i][axis];
            if (f->wavenumber != k) {
                k = f->wavenumber;
                sine = sin(k * point[axis]);
                cosine = cos(k * point[axis]);
            }
            const double wave = f->sine * sine + f->cosine * cosine;
            result.factors[i][axis][0] = f->constant + wave;
            result.factors[i][axis][1] = k * (f->sine * cosine - f->cosine * sine);
            result.factors[i][axis][2] = -k * k * wave;
        }
    }
    return result;
}

/* U_i, differentiated along the axes a and b, either of which may be NONE. */
static double derivative(const jet *self, int i, int a, int b) {
    double product = 1;
    for (int axis = 0; axis < self->dimension; axis++)
        product *= self->factors[i][axis][(axis == a) + (axis == b)];
    return product;
}

static double amplitude(const manufactured *self, double time) {
    return exp(-self->decay * time) *
           (self->omega != 0 ? sin(self->omega * time + self->phase) : 1);
}

static double rate(const manufactured *self, double time) {
    return exp(-self->decay * time) * self->omega * cos(self->omega * time + self->phase) -
           self->decay * amplitude(self, time);
}

static dge_status scaled_shape(const manufactured *self, int64_t count, const double *points,
                               double scale, double *values) {
    const int d = self->dimension;
    for (int64_t p = 0; p < count; p++) {
        const jet here = jet_at(self, &points[p * d]);
        for (int i = 0; i < d; i++)
            *values++ = scale * derivative(&here, i, NONE, NONE);
    }
    return DGE_OK;
}

MANUFACTURED_FUNCTION(manufactured_displacement) {
    (void)normals;
    return scaled_shape(user, count, points, amplitude(user, time), values);
}

MANUFACTURED_FUNCTION(manufactured_velocity) {
    (void)normals;
    return scaled_shape(user, count, points, rate(user, time), values);
}

MANUFACTURED_FUNCTION(manufactured_gradient) {
    (void)normals;
    const manufactured *const self = user;
    const int d = self->dimension;
    const double scale = amplitude(self, time);
    for (int64_t p = 0; p < count; p++) {
        const jet here = jet_at(self, &points[p * d]);
        for (int k = 0; k < d * d; k++)
            *values++ = scale * derivative(&here, k / d, k % d, NONE);
    }
    return DGE_OK;
}

MANUFACTURED_FUNCTION(manufactured_stress) {
    (void)normals;
    static const int shears[3][2] = {{1, 2}, {0, 2}, {0, 1}};
    const manufactured *const self = user;
    const int d = self->dimension;
    const double lambda = self->lambda * amplitude(self, time);
    const double mu = self->mu * amplitude(self, time);
    for (int64_t p = 0; p < count; p++) {
        const jet here = jet_at(self, &points[p * d]);
        double divergence = 0;
        for (int i = 0; i < d; i++)
            divergence += derivative(&here, i, i, NONE);
        for (int i = 0; i < d; i++)
            *values++ = lambda * divergence + 2 * mu * derivative(&here, i, i, NONE);
        for (int s = d == 2 ? 2 : 0; s < 3; s++)
            *values++ = mu * (derivative(&here, shears[s][0], shears[s][1], NONE) +
                              derivative(&here, shears[s][1], shears[s][0], NONE));
    }
    return DGE_OK;
}

/* The force in phase with u: rho (zeta^2 - decay^2 - omega^2) U - div sigma(U). */
static MANUFACTURED_FUNCTION(force_in_phase) {
    (void)normals, (void)time;
    const manufactured *const self = user;
    const int d = self->dimension;
    const double inertia = self->rho * (self->zeta * self->zeta - self->decay * self->decay -
                                        self->omega * self->omega);
    for (int64_t p = 0; p < count; p++) {
        const jet here = jet_at(self, &points[p * d]);
        for (int i = 0; i < d; i++) {
            double force = inertia * derivative(&here, i, NONE, NONE);
            for (int j = 0; j < d; j++)
                force -= self->mu * derivative(&here, i, j, j) +
                         (self->lambda + self->mu) * derivative(&here, j, i, j);
            *values++ = force;
        }
    }
    return DGE_OK;
}

static dge_status signal_in_phase(void *user, double time, double *value) {
    *value = amplitude(user, time);
    return DGE_OK;
}

static MANUFACTURED_FUNCTION(plain_shape) {
    (void)normals, (void)time;
    return scaled_shape(user, count, points, 1, values);
}

/* The rest of the force is 2 rho (zeta - decay) u'. */
static dge_status signal_of_damping(void *user, double time, double *value) {
    const manufactured *const self = user;
    *value = 2 * self->rho * (self->zeta - self->decay) * rate(self, time);
    return DGE_OK;
}

static dge_status add_force(study *owner, manufactured *self, dge_function shape,
                            dge_time_function in_time, dge_model *model) {
    dge_signal *signal;
    dge_forcing *force;
    TRY(dge_signal_create_function(owner->context, in_time, self, &signal));
    HOLD(owner, signal, signal);
    TRY(dge_forcing_create_shape(owner->context, shape, self, signal, &force));
    HOLD(owner, forcing, force);
    return dge_model_add_body_force(model, NULL, force);
}

dge_status manufactured_create_model(study *owner, manufactured *self, dge_mesh *mesh, bool forced,
                                     dge_model **model) {
    dge_material *material;
    TRY(dge_material_create_lame(owner->context, self->rho, self->lambda, self->mu, &material));
    HOLD(owner, material, material);
    TRY(dge_material_set_damping(material, self->zeta));
    TRY(dge_model_create(mesh, model));
    HOLD(owner, model, *model);
    TRY(dge_model_set_material(*model, NULL, material));
    TRY(dge_model_set_fixed(*model, NULL, DGE_COMPONENT_ALL, NULL));
    if (forced)
        TRY(add_force(owner, self, force_in_phase, signal_in_phase, *model));
    if (forced && self->zeta != self->decay)
        TRY(add_force(owner, self, plain_shape, signal_of_damping, *model));
    return DGE_OK;
}
