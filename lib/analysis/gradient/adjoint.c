#include "analysis/gradient/adjoint.h"

#include "form/inertia.h"
#include "kernels/motion.h"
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

/* A sweep that adds to the force of a motion, and what follows on each node. */
typedef struct stage {
    dgi_update base;
    dgi_adjoint *adjoint;
    dgi_motion_pass motion;
    dgi_pass *move;           /* NULL if the force has more to come after the sweep */
    const dgi_sweep *relaxes; /* the memory, once its ring has it; or NULL */
} stage;

static bool finish_nodes(const dgi_sweep *sweep, int d, int64_t first, int64_t end) {
    const stage *const self = (const stage *)sweep->update;
    if (self->relaxes != NULL) {
        const dgi_adjoint *const adjoint = self->adjoint;
        const int64_t row = dgi_ring_offset(adjoint, adjoint->level);
        for (int r = 0; r < sweep->memory->rank; r++)
            COPY(adjoint->memories[r] + row + first * d,
                 (const double *)sweep->memory->fields[r] + first * d, (end - first) * d);
        (void)self->relaxes->update->run(self->relaxes, d, first, end);
    }
    if (self->move != NULL)
        self->move(&self->motion, first, end);
    return true;
}

static dge_status move_coupled(const dgi_adjoint *self, const dgi_motion_pass *job) {
    const dgi_inertia *const inertia = self->form->inertia;
    dgi_inertia_gather(inertia, dgi_doubles(job->force), self->coupled[0]);
    const dge_matrix *const damping = inertia->coupled[DGE_TERM_DAMPING];
    if (job->dragged != NULL && damping->offsets[damping->row_count] > 0) {
        dgi_inertia_gather(inertia, dgi_doubles(job->dragged), self->coupled[1]);
        dgi_matrix_add_product(damping, -1, self->coupled[1], self->coupled[0]);
    }
    TRY(dgi_factor_solve(self->implicit_part, self->coupled[0], NULL, self->coupled[1]));
    dgi_inertia_add_coupled(inertia, job->scale, self->coupled[1], dgi_doubles(job->to));
    for (int64_t k = 0; job->spends && k < inertia->coupled_count; k++)
        job->force[inertia->coupled_unknowns[k]] = 0;
    return DGE_OK;
}

/* Unless a zeta or a PML comes between, a node moves while the sweep still has it in cache. */
static dge_status run_stage(stage job, dgi_sweep sweep) {
    const dgi_adjoint *const self = job.adjoint;
    dgi_inertia *const inertia = self->form->inertia;
    dgi_pass *const move = DGI_SIMD_CHOOSE(CONTEXT(inertia), dgi_move_nodes);
    const double *const damping = inertia->lumped[DGE_TERM_DAMPING];
    job.base = (dgi_update){finish_nodes, {self->mobility}, false};
    job.move = sweep.stretch == NULL && damping == NULL ? move : NULL;
    job.motion.dimension = inertia->dimension;
    job.motion.force = sweep.sum;
    job.motion.mobility = self->mobility;
    job.motion.damping = job.motion.dragged != NULL ? damping : NULL;
    sweep.update = job.move != NULL || job.relaxes != NULL ? &job.base : NULL;
    TRY(self->form->elastic->sweep(self->form->elastic, &sweep));
    if (self->damped)
        dgi_inertia_add_product(inertia, DGE_TERM_STIFFNESS, sweep.scale, sweep.u, sweep.sum);
    if (sweep.stretch != NULL)
        dgi_stretch_mass(self->layer);
    for (int64_t i = 0; job.motion.decay != 1 && i < self->size; i++)
        job.motion.force[i] *= job.motion.decay;
    if (job.move == NULL)
        dgi_run_pass(CONTEXT(inertia), inertia->node_count, move, &job.motion);
    return inertia->coupled_count > 0 ? move_coupled(self, &job.motion) : DGE_OK;
}

static dge_status advance(dgi_adjoint *self, int64_t now, int64_t next) {
    double *const w = self->w + now;
    const dgi_array none = dgi_doubles(NULL);
    dgi_leap relax = dgi_leap_make(CONTEXT(self->form), dgi_doubles(w), none, none, none);
    relax.memory = self->memory != NULL ? &self->memory->relaxing : NULL;
    const dgi_sweep relaxes = {.update = &relax.base};
    const dgi_motion_pass motion = {.to = self->multiplier + next,
                                    .decay = exp(-self->zeta * self->dt),
                                    .from = self->multiplier + now,
                                    .scale = self->dt,
                                    .dragged = self->damped ? w : NULL};
    return run_stage((stage){.adjoint = self,
                             .motion = motion,
                             .relaxes = relax.memory != NULL ? &relaxes : NULL},
                     (dgi_sweep){w, self->impulse, -self->dt, .memory = dgi_fields_of(self->memory),
                                 .stretch = dgi_stretch_of(self->layer, true)});
}

/* The undamped leapfrog4 corrects with the part of the memory that follows u at once. */
static dge_status correct(dgi_adjoint *self, int64_t row) {
    double *const multiplier = self->multiplier + row;
    const int rank = !self->damped && self->memory != NULL ? self->memory->fields.rank : 0;
    dgi_memory_fields at_once = {.rank = rank};
    for (int r = 0; r < rank; r++) {
        /* The multiplier less itself stands in for a field of zeros. */
        at_once.shares[r] = self->memory->fields.shares[r] - 1;
        at_once.fields[r] = multiplier;
    }
    const dgi_motion_pass motion = {.to = self->w + row,
                                    .decay = 1,
                                    .from = multiplier,
                                    .scale = -self->correction,
                                    .spends = true};
    return run_stage((stage){.adjoint = self, .motion = motion},
                     (dgi_sweep){multiplier, self->work, 1, .memory = rank > 0 ? &at_once : NULL});
}

dge_status dgi_adjoint_step(dgi_adjoint *self) {
    const int64_t next = dgi_ring_offset(self, self->level + 1);
    TRY(advance(self, dgi_ring_offset(self, self->level), next));
    self->level++;
    return self->correction > 0 ? correct(self, next) : DGE_OK;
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
