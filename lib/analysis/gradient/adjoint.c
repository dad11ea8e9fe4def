#include "analysis/gradient/adjoint.h"

#include "form/inertia.h"
#include "linalg/vector.h"
#include "time/damping.h"
#include "time/explicit.h"

static void finalise(void *handle) {
    dgi_release(((dgi_adjoint *)handle)->implicit_part);
}

static dge_status invert_inertia(dgi_adjoint *self) {
    dgi_inertia *const inertia = self->form->inertia;
    const double *const mass = inertia->lumped[DGE_TERM_MASS];
    const double *const damping = inertia->lumped[DGE_TERM_DAMPING];
    const double half_step = self->damped ? self->dt / 2 : 0;
    ALLOCATE(POOL(&self->base), self->mobility, inertia->node_count);
    for (int64_t node = 0; node < inertia->node_count; node++)
        if (mass[node] > 0)
            self->mobility[node] =
                1 / (mass[node] + (damping != NULL ? half_step * damping[node] : 0));
    for (int k = 0; k < 2; k++)
        ALLOCATE(POOL(&self->base), self->coupled[k], inertia->coupled_count);
    return dgi_inertia_factorise(inertia, 2 * half_step, &self->implicit_part);
}

static dge_status allocate(dgi_adjoint *self) {
    dgi_pool *const pool = POOL(&self->base);
    ALLOCATE(pool, self->impulse, self->size);
    ALLOCATE(pool, self->w, DGI_RING * self->stride);
    self->multiplier = self->w;
    if (self->correction > 0) {
        ALLOCATE(pool, self->multiplier, DGI_RING * self->stride);
        ALLOCATE(pool, self->work, self->size);
    }
    for (int r = 0; r < self->form->relaxation.rank; r++)
        ALLOCATE(pool, self->memories[r], DGI_RING * self->stride);
    if (self->form->relaxation.rank > 0)
        ALLOCATE(pool, self->no_gain, self->form->space->node_count);
    return DGE_OK;
}

dge_status dgi_adjoint_create(dge_integrator *integrator, dgi_adjoint **adjoint) {
    dge_form *const form = integrator->form;
    NEW_HANDLE(CONTEXT(form), dgi_adjoint, self);
    self->base.handle.finalise = finalise;
    self->base.integrator = integrator;
    self->form = form;
    self->dt = integrator->step;
    self->correction = integrator->scheme->phase_order == 4 ? self->dt * self->dt / 12 : 0;
    self->damped = integrator->scheme != &dgi_leapfrog4;
    if (!self->damped)
        (void)dgi_is_damping_uniform(form, &self->zeta);
    self->size = dgi_unknown_count(form->space);
    self->stride = dgi_stride_for(self->size);
    dgi_storage_begin(POOL(&self->base), form, self->dt, &self->base.storage);
    TRY(allocate(self));
    TRY(invert_inertia(self));
    TRY(dgi_explicit_memory_create(&self->base, self->dt, dgi_doubles(self->w), &self->memory));
    TRY(dgi_layer_state_create(&self->base.storage, form, self->dt, dgi_doubles(self->impulse),
                               &self->layer));
    *adjoint = dgi_retain(self);
    return DGE_OK;
}

/* to = decay from + scale N^-1 (force - C dragged), where `dragged` may be NULL for zeros. */
typedef struct motion {
    const dgi_adjoint *adjoint;
    double *to, decay;
    const double *from;
    double scale;
    const double *force, *dragged;
} motion;

__attribute__((always_inline)) static inline void move_nodes(int d, const motion *job,
                                                             int64_t first, int64_t end) {
    const double *const mobility = job->adjoint->mobility;
    const double *const damping =
        job->dragged != NULL ? job->adjoint->form->inertia->lumped[DGE_TERM_DAMPING] : NULL;
    const double *restrict const from = job->from, *restrict const force = job->force;
    const double decay = job->decay, scale = job->scale;
    double *restrict const to = job->to;
    for (int64_t node = first; node < end; node++) {
        const double gain = scale * mobility[node];
#pragma GCC unroll 3
        for (int64_t i = node * d; i < node * d + d; i++)
            to[i] = decay * from[i] + gain * force[i];
    }
    for (int64_t node = first; node < end && damping != NULL; node++)
        for (int64_t i = node * d; i < node * d + d; i++)
            to[i] -= scale * mobility[node] * damping[node] * job->dragged[i];
}

static void move_lumped(const void *data, int64_t first, int64_t end) {
    const motion *const job = data;
    if (job->adjoint->form->inertia->dimension == 2)
        move_nodes(2, job, first, end);
    else
        move_nodes(3, job, first, end);
}

static dge_status move(motion job) {
    const dgi_adjoint *const self = job.adjoint;
    const dgi_inertia *const inertia = self->form->inertia;
    dgi_run_pass(CONTEXT(inertia), inertia->node_count, move_lumped, &job);
    if (inertia->coupled_count == 0)
        return DGE_OK;
    dgi_inertia_gather(inertia, dgi_doubles(job.force), self->coupled[0]);
    if (job.dragged != NULL) {
        dgi_inertia_gather(inertia, dgi_doubles(job.dragged), self->coupled[1]);
        dgi_matrix_add_product(inertia->coupled[DGE_TERM_DAMPING], -1, self->coupled[1],
                               self->coupled[0]);
    }
    TRY(dgi_factor_solve(self->implicit_part, self->coupled[0], NULL, self->coupled[1]));
    dgi_inertia_add_coupled(inertia, job.scale, self->coupled[1], dgi_doubles(job.to));
    return DGE_OK;
}

/* Leap-frog's update, without a gain, only relaxes the memory. */
static dge_status add_forces(dgi_adjoint *self, double *w) {
    dge_form *const form = self->form;
    dgi_sweep sweep = {w, self->impulse, -self->dt, .memory = dgi_fields_of(self->memory),
                       .stretch = dgi_stretch_of(self->layer, true)};
    dgi_leap relax = dgi_leap_make(CONTEXT(form), dgi_doubles(w), dgi_doubles(self->no_gain),
                                   dgi_doubles(NULL), dgi_doubles(NULL));
    if (self->memory != NULL) {
        relax.memory = &self->memory->relaxing;
        sweep.update = &relax.base;
        for (int r = 0; r < sweep.memory->rank; r++)
            dgi_copy_array(CONTEXT(form), self->size, dgi_doubles(sweep.memory->fields[r]),
                           dgi_doubles(self->memories[r] + dgi_ring_offset(self, self->level)));
    }
    TRY(form->elastic->sweep(form->elastic, &sweep));
    if (self->damped)
        dgi_inertia_add_product(form->inertia, DGE_TERM_STIFFNESS, -self->dt, w, self->impulse);
    dgi_stretch_mass(self->layer);
    return DGE_OK;
}

/* The undamped leapfrog4 corrects with the part of the memory that follows u at once. */
static dge_status correct(dgi_adjoint *self, double *multiplier, double *w) {
    const bool relaxes = !self->damped && self->memory != NULL;
    dgi_clear(CONTEXT(self->form), self->size, self->work);
    TRY(dgi_form_add_relaxed(self->form, self->damped ? DGE_TERM_STIFFNESS : DGE_TERM_ELASTIC, 1,
                             multiplier, relaxes ? self->memory->fields.shares : NULL, NULL,
                             self->work));
    return move((motion){self, w, 1, multiplier, -self->correction, self->work, NULL});
}

dge_status dgi_adjoint_step(dgi_adjoint *self) {
    const int64_t now = dgi_ring_offset(self, self->level);
    const int64_t next = dgi_ring_offset(self, self->level + 1);
    const double decay = exp(-self->zeta * self->dt);
    TRY(add_forces(self, self->w + now));
    for (int64_t i = 0; decay != 1 && i < self->size; i++)
        self->impulse[i] *= decay;
    TRY(move((motion){self, self->multiplier + next, decay, self->multiplier + now, self->dt,
                      self->impulse, self->damped ? self->w + now : NULL}));
    self->level++;
    return self->correction > 0 ? correct(self, self->multiplier + next, self->w + next) : DGE_OK;
}

int dgi_load_stencil(const dgi_adjoint *self, int64_t level, int order, int64_t *first,
                     double *weights) {
    const int count = order == 0 ? 1 : level == 0 && !self->damped ? 4 : 3;
    *first = order == 0 ? level : dgi_max(0, level - 1);
    dgi_level_weights(count, (double)(level - *first), order, self->dt, weights);
    for (int k = 0; k < count; k++)
        weights[k] *= exp(self->zeta * self->dt * (double)(*first + k - level));
    return count;
}
