#include "time/balance.h"

#include <float.h>

#include "basis/line.h"
#include "form/loads/fixed.h"
#include "form/loads/loads.h"
#include "linalg/vector.h"
#include "space/part.h"

/* An explicit scheme's energy costs more than a step, so it is measured once in STRIDE steps. It
 * looks ahead to loads that have done no work yet, so it is judged LAG steps later. */
enum { STRIDE = 8, LAG = 2 };

/* The energy of rough data swings about the supply even if no mode grows. */
static const double MAX_EXCESS = 4;

/* A rigid motion has a strain energy of round-off, below this share of a random vector's. */
static const double NOISE = 1e-13;

typedef struct dgi_balance {
    double supply, energy;
    double noise; /* of the energy, over u.u */
    int64_t size;
    double *force, *motion;
    double *levels[2]; /* for an explicit scheme, u before the last step and after it */
    double *product;   /* NULL unless such a scheme has moving walls */
} dgi_balance;

static bool has_moving_walls(const dge_form *form) {
    const dge_model *const model = form->model;
    bool driven = false;
    for (int64_t i = 0; i < model->boundaries.entry_count; i++)
        driven |= dgi_is_moving_wall(&model->conditions[i]);
    return dgi_team_any(CONTEXT(form), driven && form->fixed->count > 0);
}

static dge_status find_noise(dge_form *form, dgi_balance *self) {
    dgi_fill_randomly(form->space, 1, self->motion);
    TRY(dgi_form_multiply(form, DGE_TERM_STIFFNESS, self->motion, self->force));
    const double energy = dgi_whole_dot(form->space, self->motion, self->force);
    self->noise = NOISE * energy / dgi_whole_dot(form->space, self->motion, self->motion);
    return DGE_OK;
}

static dge_status open_account(dge_integrator *integrator) {
    dgi_stepper *const stepper = integrator->stepper;
    const bool is_explicit = !integrator->scheme->implicit;
    SCRATCH(pool, CONTEXT(integrator));
    NEW(&pool, dgi_balance, self, 1);
    self->size = dgi_unknown_count(integrator->form->space);
    if (is_explicit && has_moving_walls(integrator->form))
        ALLOCATE(&pool, self->product, self->size);
    ALLOCATE(&pool, self->force, self->size);
    ALLOCATE(&pool, self->motion, self->size);
    for (int k = 0; k < 2 && is_explicit; k++) {
        ALLOCATE(&pool, self->levels[k], self->size);
        TRY(dgi_read_state(integrator, integrator->reached + (k - 1) * integrator->step, 0,
                           self->levels[k]));
    }
    TRY(find_noise(integrator->form, self));
    TRY(integrator->scheme->measure_energy(stepper, &self->supply));
    self->supply = fabs(self->supply);
    dgi_pool_merge(POOL(stepper), &pool);
    stepper->balance = self;
    return DGE_OK;
}

static void note_energy(const dge_space *space, dgi_balance *self, double energy, double *u) {
    self->energy = fabs(energy) - self->noise * dgi_whole_dot(space, u, u);
}

dge_status dgi_open_balance(dge_integrator *integrator) {
    dgi_stepper *const stepper = integrator->stepper;
    if (dgi_is_symmetric(integrator->form) || integrator->form->coupling->penalties == NULL)
        return DGE_OK;
    if (stepper->balance == NULL)
        return open_account(integrator);
    if (integrator->scheme->implicit || integrator->step_count % STRIDE != 0)
        return DGE_OK;
    double energy = 0; /* at the end of the coming step */
    TRY(integrator->scheme->measure_energy(stepper, &energy));
    note_energy(integrator->form->space, stepper->balance, energy, stepper->balance->levels[1]);
    return DGE_OK;
}

/* On the fixed unknowns the force is M a + C v + K u, by differences of three levels. */
static dge_status add_reactions(const dge_integrator *integrator, dgi_balance *self) {
    static const double weights[DGE_TERM_STIFFNESS + 1][3] = {{1, -2, 1}, {-0.5, 0, 0.5}, {0, 1}};
    const dgi_array levels[3] = {dgi_doubles(self->levels[0]), dgi_doubles(self->levels[1]),
                                 integrator->stepper->level};
    const dgi_fixed *const fixed = integrator->form->fixed;
    ZERO(self->product, self->size);
    for (int term = DGE_TERM_MASS; term <= DGE_TERM_STIFFNESS; term++) {
        ZERO(self->motion, self->size);
        for (int k = 0; k < 3; k++)
            dgi_add_array(CONTEXT(fixed), self->size, weights[term][k], levels[k],
                          dgi_doubles(self->motion));
        TRY(dgi_form_add_product(integrator->form, (dge_term)term,
                                 pow(integrator->step, term - DGE_TERM_STIFFNESS), self->motion,
                                 self->product));
    }
    for (int64_t k = 0; k < fixed->count; k++)
        self->force[fixed->unknowns[k]] = self->product[fixed->unknowns[k]];
    return DGE_OK;
}

/* The step has left the loads evaluated at its start. */
static dge_status add_explicit_work(const dge_integrator *integrator, dgi_balance *self) {
    const dgi_array u = integrator->stepper->level;
    double *const oldest = self->levels[0];
    ZERO(self->force, self->size);
    dgi_loads_add(integrator->form->loads, 1, self->force);
    if (self->product != NULL)
        TRY(add_reactions(integrator, self));
    dgi_add_array(CONTEXT(integrator), self->size, -1, u, dgi_doubles(oldest));
    self->supply += fabs(dgi_whole_dot(integrator->form->space, oldest, self->force)) / 2;
    dgi_copy_array(CONTEXT(integrator), self->size, u, dgi_doubles(oldest));
    self->levels[0] = self->levels[1];
    self->levels[1] = oldest;
    return DGE_OK;
}

/* Where a scheme meets the equation, M a + C v + K u is the load, and on the walls their force.
 * Only the strain energy is judged: Newmark's velocity can overshoot in a stable run. */
static dge_status find_force(const dge_integrator *integrator, double time, dgi_balance *self) {
    dge_form *const form = integrator->form;
    TRY(dgi_read_state(integrator, time, 0, self->motion));
    TRY(dgi_form_multiply(form, DGE_TERM_STIFFNESS, self->motion, self->force));
    note_energy(form->space, self, dgi_whole_dot(form->space, self->motion, self->force) / 2,
                self->motion);
    TRY(dgi_read_state(integrator, time, 1, self->motion));
    TRY(dgi_form_add_product(form, DGE_TERM_DAMPING, 1, self->motion, self->force));
    TRY(dgi_read_state(integrator, time, 2, self->motion));
    return dgi_form_add_product(form, DGE_TERM_MASS, 1, self->motion, self->force);
}

/* Time-DG meets it at the Gauss points of a slab, and the others at the ends of a step. */
static dge_status add_implicit_work(const dge_integrator *integrator, dgi_balance *self) {
    const dge_space *const space = integrator->form->space;
    const double start = integrator->time, length = integrator->reached - start;
    const bool slab = integrator->scheme->degree != NULL;
    dgi_line_rule rule = {.count = 2, .points = {0, 1}, .weights = {0.5, 0.5}};
    if (slab)
        dgi_gauss_rule(integrator->scheme->degree(integrator), 0, &rule);
    for (int q = 0; q < rule.count; q++) {
        const double time = start + length * rule.points[q];
        TRY(find_force(integrator, time, self));
        TRY(dgi_read_state(integrator, slab ? time : start, slab, self->motion));
        double work = dgi_whole_dot(space, self->motion, self->force);
        if (slab) {
            work *= length;
        } else {
            TRY(dgi_read_state(integrator, integrator->reached, 0, self->motion));
            work -= dgi_whole_dot(space, self->motion, self->force);
        }
        self->supply += rule.weights[q] * fabs(work);
    }
    return DGE_OK;
}

dge_status dgi_settle_balance(dge_integrator *integrator) {
    dgi_balance *const self = integrator->stepper->balance;
    if (self == NULL)
        return DGE_OK;
    TRY((integrator->scheme->implicit ? add_implicit_work : add_explicit_work)(integrator, self));
    if (!integrator->scheme->implicit && integrator->step_count % STRIDE != LAG)
        return DGE_OK;
    const double least = DBL_MIN / DBL_EPSILON; /* below that, products underflow */
    return self->energy > MAX_EXCESS * self->supply + least ? dgi_halt(integrator, DGI_UNSTABLE)
                                                            : DGE_OK;
}

dge_status dgi_keep_balance(dgi_archive *archive, dge_integrator *integrator) {
    if (integrator->stepper->balance == NULL)
        TRY(dgi_open_balance(integrator));
    dgi_balance *const self = integrator->stepper->balance;
    if (self == NULL)
        return DGE_OK;
    KEEP(archive, &self->supply, 1);
    KEEP(archive, &self->energy, 1);
    for (int k = 0; k < 2 && self->levels[k] != NULL; k++)
        KEEP(archive, self->levels[k], self->size);
    return DGE_OK;
}
