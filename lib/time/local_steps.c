/* With N = M + dt/2 C, the true velocity is W N b. Leap-frog damps b, so the damping of the
 * correction is added before each step. So is that of dgi_layer_damping(), on the momentum of the
 * added mass. This is -M times the correction, of which resolved waves have next to none. */
#include "time/local_steps.h"

#include "form/inertia.h"
#include "form/local/levels.h"
#include "kernels/passes.h"
#include "linalg/krylov.h"
#include "linalg/vector.h"

/* For the two solves at the start of a run. */
enum { MAX_ITERATIONS = 500, RESTART = 20 };
static const double RESIDUAL = 1e-11;

struct dgi_local_steps {
    dgi_handle handle;
    dgi_levels *levels;
    const dgi_level *fine; /* level 1, by whose nodes and unknowns the arrays go */
    dgi_array mobility;    /* b over the momentum; 0 where that is coupled */
    double *drag;          /* dt M times that rate; NULL if no fine cell is in a PML */
    dgi_array correction;
    int64_t coupled_count;
    int64_t (*coupled)[2]; /* an unknown of level 1, and its place among the coupled ones */
};

static dge_status find_mobility(dgi_local_steps *self, const dgi_storage *storage) {
    const dgi_inertia *const inertia = self->levels->form->inertia;
    const dgi_subspace *const cells = &self->fine->cells;
    const double *const damping = inertia->lumped[DGE_TERM_DAMPING];
    const int64_t d = inertia->dimension;
    TRY(dgi_store_factors(storage, 1 / storage->mass, cells->space->node_count, &self->mobility));
    for (int64_t node = 0; node < cells->space->node_count; node++) {
        const int64_t origin = cells->origins[node];
        const double mass = inertia->lumped[DGE_TERM_MASS][origin];
        if (mass > 0) {
            const double drag = damping != NULL ? self->levels->step / 2 * damping[origin] : 0;
            dgi_put(self->mobility, node, 1 / (mass - drag));
            continue;
        }
        const int64_t place =
            dgi_lower_bound(inertia->coupled_count, inertia->coupled_unknowns, origin * d);
        GROW(POOL(self), self->coupled, self->coupled_count + d);
        for (int64_t c = 0; c < d; c++) {
            self->coupled[self->coupled_count][0] = node * d + c;
            self->coupled[self->coupled_count++][1] = place + c;
        }
    }
    return DGE_OK;
}

static dge_status find_drag(dgi_local_steps *self) {
    const dge_form *const form = self->levels->form;
    const dgi_subspace *const cells = &self->fine->cells;
    const dgi_lists *const nodes = &cells->space->cell_nodes;
    const double rate = self->levels->step * dgi_layer_damping(form);
    const int64_t d = self->fine->dimension;
    for (int64_t cell = 0; cell < cells->kept.mesh->cell_count; cell++) {
        if (dgi_stretched_axes(form->coupling, cells->kept.cells[cell]) == 0)
            continue;
        GROW(POOL(self), self->drag, cells->space->node_count);
        for (int64_t k = 0; k < dgi_list_size(nodes, cell) * d; k++) {
            const int64_t node = dgi_list(nodes, cell)[k / d];
            const double inverse = self->fine->mass->inverse[node * d + k % d];
            if (inverse > 0)
                self->drag[node] = rate / inverse;
        }
    }
    return DGE_OK;
}

dge_status dgi_local_steps_create(dgi_levels *levels, dgi_stepper *stepper) {
    dgi_storage *const storage = &stepper->storage;
    if (levels->count == 1)
        return DGE_OK;
    NEW_HANDLE(CONTEXT(levels), dgi_local_steps, self);
    TRY(dgi_hold(self, levels));
    self->levels = levels;
    self->fine = &levels->at[1];
    TRY(dgi_levels_prepare_run(levels));
    TRY(dgi_store_state(storage, storage->velocity, self->fine->size, &self->correction));
    TRY(find_mobility(self, storage));
    TRY(find_drag(self));
    stepper->local = dgi_retain(self);
    return DGE_OK;
}

static int level_of(const dgi_local_steps *self, int64_t cell) {
    return self != NULL ? self->levels->of_cell[cell] : 0;
}

dge_status dge_integrator_get_levels(dge_integrator *integrator, int *levels) {
    REQUIRE_HANDLE(integrator);
    REQUIRE_POINTER(CONTEXT(integrator), levels);
    TRY(dge_integrator_start(integrator));
    for (int64_t cell = 0; cell < dgi_whole_mesh(integrator->form->space)->cell_count; cell++)
        levels[cell] = level_of(integrator->stepper->local, cell);
    return DGE_OK;
}

typedef union level_word {
    int64_t level;
    double bits;
} level_word;

/* `levels` is by cell of the whole. It gets those of the own cells, which the file has as integers.
 */
static dge_status move_levels(dgi_archive *archive, const dgi_stepper *stepper, double *levels) {
    const dge_space *const space = stepper->integrator->form->space;
    SCRATCH(scratch, archive->context);
    NEW(&scratch, level_word, words, space->mesh->cell_count);
    NEW(&scratch, dgi_cell_numbers, cells, space->mesh->cell_count);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        words[cell].level = level_of(stepper->local, dgi_whole_cell(space, cell));
        cells[cell] = (dgi_cell_numbers){&words[cell].bits, 1, 1};
    }
    TRY(archive->move_cells(archive, cells));
    bool sound = true;
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        sound &= words[cell].level >= 0 && words[cell].level < DGI_MAX_LEVELS;
        if (dgi_owns_cell(space, dgi_whole_cell(space, cell)))
            levels[dgi_whole_cell(space, cell)] = (double)words[cell].level;
    }
    return dgi_check_archived(archive, !dgi_team_any(archive->context, !sound),
                              "the level of a cell");
}

dge_status dgi_archive_local_steps(dgi_archive *archive, dgi_stepper *stepper) {
    const dge_integrator *const integrator = stepper->integrator;
    const dge_mesh *const mesh = dgi_whole_mesh(integrator->form->space);
    SCRATCH(scratch, archive->context);
    NEW(&scratch, double, saved, mesh->cell_count);
    NEW(&scratch, int, of_cell, mesh->cell_count);
    TRY(move_levels(archive, stepper, saved));
    TRY(dgi_share_whole_values(integrator->form->space, 1, saved));
    bool differs = false;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        of_cell[cell] = (int)saved[cell];
        differs |= of_cell[cell] != level_of(stepper->local, cell);
    }
    if (!dgi_parts_any(mesh, differs))
        return DGE_OK;
    AUTO_RELEASE dgi_levels *levels = NULL;
    TRY(dgi_levels_create(integrator->form, integrator->step, of_cell, &levels));
    dgi_release(stepper->local);
    stepper->local = NULL;
    return dgi_local_steps_create(levels, stepper);
}

dge_status dgi_keep_correction(dgi_archive *archive, dgi_local_steps *self) {
    return self != NULL ? dgi_archive_array(archive, self->fine->size, self->correction) : DGE_OK;
}

/* From b in the x of level 1, leaves the true velocity as its x + y. */
static dge_status filter(const dgi_local_steps *self, bool single) {
    TRY(dgi_shift_level_mass(self->fine->mass, dgi_level_x(self->fine, single)));
    return dgi_filter_level(self->levels, 1, single);
}

dge_status dgi_find_correction(dgi_local_steps *self, dgi_array momentum,
                               const double *coupled_velocity, double scale, dgi_array u) {
    if (self == NULL)
        return DGE_OK;
    const dgi_level *const fine = self->fine;
    const int64_t count = fine->cells.space->node_count;
    dgi_array x = self->correction; /* for its unit */
    x.numbers = dgi_level_x(fine, u.single).numbers;
    dgi_level_pass job = {.dimension = (int)fine->dimension,
                          .places = fine->places,
                          .above = momentum.numbers,
                          .x = x.numbers,
                          .y = dgi_level_y(fine, u.single).numbers,
                          .correction = self->correction.numbers,
                          .mobility = self->mobility.numbers,
                          .scale = scale * (dgi_unit_of(x) / dgi_unit_of(u))};
    DGI_RUN_PASS(CONTEXT(self), u.single, dgi_take_momentum, count, &job);
    for (int64_t k = 0; k < self->coupled_count; k++) {
        dgi_put(x, self->coupled[k][0], coupled_velocity[self->coupled[k][1]]);
        dgi_put(self->correction, self->coupled[k][0], coupled_velocity[self->coupled[k][1]]);
    }
    TRY(filter(self, u.single));
    job.above = u.numbers;
    DGI_RUN_PASS(CONTEXT(self), u.single, dgi_take_correction, count, &job);
    return DGE_OK;
}

typedef struct addition {
    const dgi_local_steps *self;
    double scale;
    const double *weights; /* by node, or NULL for ones */
    dgi_array sum;
} addition;

static void add_correction(const void *data, int64_t first, int64_t end) {
    const addition job = *(const addition *)data;
    const dgi_array correction = job.self->correction;
    const int64_t d = job.self->fine->dimension, *const places = job.self->fine->places;
    for (int64_t node = first; node < end; node++) {
        const double weight = job.weights != NULL ? job.weights[node] : 1;
        for (int64_t c = 0; c < d && weight != 0; c++)
            dgi_add_to(job.sum, places[node] + c,
                       job.scale * weight * dgi_get(correction, node * d + c));
    }
}

static void run_addition(addition job) {
    dgi_run_pass(CONTEXT(job.self), job.self->fine->cells.space->node_count, add_correction, &job);
}

void dgi_add_correction(const dgi_local_steps *self, double scale, dgi_array vector) {
    if (self != NULL)
        run_addition((addition){self, scale, NULL, vector});
}

/* The y of level 1 is free between two filters. */
void dgi_damp_correction(const dgi_local_steps *self, dgi_array momentum) {
    if (self == NULL)
        return;
    const dgi_level *const fine = self->fine;
    const int64_t *const damped = fine->mass->coupled;
    for (int64_t k = 0; k < fine->mass->coupled_count; k++)
        fine->y[damped[k]] = 0;
    dgi_add_level_damping(fine->mass, -self->levels->step, self->correction, dgi_doubles(fine->y));
    for (int64_t k = 0; k < fine->mass->coupled_count; k++)
        dgi_add_to(momentum, dgi_place_of(fine, damped[k]), fine->y[damped[k]]);
    if (self->drag != NULL)
        run_addition((addition){self, 1, self->drag, momentum});
}

/* Sets the y of level 1 to N vector, on the unknowns that are neither fixed nor ghosts. */
static void weigh(const dgi_local_steps *self, const double *vector) {
    const dgi_level *const fine = self->fine;
    dgi_multiply_level_mass(fine->mass, vector, fine->y);
    dgi_add_level_damping(fine->mass, self->levels->step / 2, dgi_doubles(vector),
                          dgi_doubles(fine->y));
}

/* a.N b */
static double weighted_product(const dgi_local_steps *self, const double *a, const double *b) {
    weigh(self, b);
    return dgi_team_sum(CONTEXT(self), dgi_dot(CONTEXT(self), self->fine->size, a, self->fine->y));
}

/* Gives minus the correction of a plain velocity of the whole space. */
static dge_status find_shortfall(const dgi_local_steps *self, dgi_array velocity,
                                 double *shortfall) {
    const dgi_level *const fine = self->fine;
    for (int64_t i = 0; i < fine->size; i++)
        fine->x[i] = dgi_get(velocity, dgi_place_of(fine, i));
    TRY(filter(self, false));
    for (int64_t i = 0; i < fine->size; i++)
        shortfall[i] = dgi_get(velocity, dgi_place_of(fine, i)) - fine->x[i] - fine->y[i];
    return DGE_OK;
}

/* The mass that the levels add, times v, is N (b - v). */
dge_status dgi_correct_velocity(const dgi_local_steps *self, dgi_array velocity, double *energy) {
    *energy = 0;
    if (self == NULL)
        return DGE_OK;
    const dgi_level *const fine = self->fine;
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double, shortfall, fine->size);
    TRY(find_shortfall(self, velocity, shortfall));
    for (int64_t i = 0; i < fine->size; i++) {
        dgi_add_to(velocity, dgi_place_of(fine, i), -shortfall[i]);
        fine->x[i] = self->drag != NULL && self->drag[i / fine->dimension] > 0
                         ? 0
                         : dgi_get(velocity, dgi_place_of(fine, i));
    }
    *energy = weighted_product(self, fine->x, shortfall) / 2;
    return DGE_OK;
}

/* Conjugate gradients in the inner product of N. They start from the velocity itself, which is
 * right to second order already, so stopping at the last iteration does no harm. */
static dge_status uncorrect_velocity(const dgi_local_steps *self, dgi_array velocity) {
    const dgi_level *const fine = self->fine;
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double, residual, fine->size);
    NEW(&scratch, double, direction, fine->size);
    NEW(&scratch, double, image, fine->size);
    for (int64_t i = 0; i < fine->size; i++)
        image[i] = dgi_get(velocity, dgi_place_of(fine, i));
    const double enough = RESIDUAL * RESIDUAL * weighted_product(self, image, image);
    TRY(find_shortfall(self, velocity, residual));
    double square = weighted_product(self, residual, residual), before = INFINITY;
    for (int k = 0; k < MAX_ITERATIONS && square > enough; k++) {
        for (int64_t i = 0; i < fine->size; i++)
            fine->x[i] = direction[i] =
                fine->mass->inverse[i] > 0 ? residual[i] + square / before * direction[i] : 0;
        TRY(filter(self, false));
        for (int64_t i = 0; i < fine->size; i++)
            image[i] = fine->x[i] + fine->y[i];
        const double length = square / weighted_product(self, direction, image);
        for (int64_t i = 0; i < fine->size; i++) {
            dgi_add_to(velocity, dgi_place_of(fine, i), length * direction[i]);
            residual[i] -= length * image[i];
        }
        before = square;
        square = weighted_product(self, residual, residual);
    }
    return dgi_team_status(CONTEXT(self));
}

/* B^-1 (N - dt/2 C W N) change */
static dge_status apply_centring(void *user, const double *change, double *product) {
    const dgi_local_steps *const self = user;
    const dgi_level *const fine = self->fine;
    COPY(fine->x, change, fine->size);
    TRY(filter(self, false));
    dgi_add_scaled(CONTEXT(self), fine->size, 1, fine->y, fine->x);
    weigh(self, change);
    dgi_add_level_damping(fine->mass, -self->levels->step / 2, dgi_doubles(fine->x),
                          dgi_doubles(fine->y));
    COPY(product, fine->y, fine->size);
    return dgi_divide_by_level_mass(fine->mass, dgi_doubles(product));
}

/* The plain acceleration allows for the damping of its own half step, but not of its correction. */
static dge_status centre_acceleration(dgi_local_steps *self, dgi_array acceleration) {
    const dgi_level *const fine = self->fine;
    if (!dgi_team_any(CONTEXT(self), fine->mass->coupled_count > 0))
        return DGE_OK;
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double, change, fine->size);
    NEW(&scratch, double, right_side, fine->size);
    TRY(find_shortfall(self, acceleration, change));
    dgi_add_level_damping(fine->mass, -self->levels->step / 2, dgi_doubles(change),
                          dgi_doubles(right_side));
    TRY(dgi_divide_by_level_mass(fine->mass, dgi_doubles(right_side)));
    dgi_krylov solver = {CONTEXT(self),  fine->size,        1, apply_centring, self, RESIDUAL,
                         MAX_ITERATIONS, .restart = RESTART};
    TRY(dgi_gmres(&solver, right_side, change));
    for (int64_t i = 0; i < fine->size; i++)
        dgi_add_to(acceleration, dgi_place_of(fine, i), change[i]);
    return DGE_OK;
}

dge_status dgi_start_correction(dgi_local_steps *self, dgi_array velocity, dgi_array acceleration) {
    if (self == NULL)
        return DGE_OK;
    TRY(uncorrect_velocity(self, velocity));
    return centre_acceleration(self, acceleration);
}
