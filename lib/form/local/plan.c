/* The cells' own eigenvalues only suggest the levels. Lanczos's method then bounds those of each
 * W_(l+1) K_l, from the finest up. Where a level exceeds its range, it hands its cells down. */
#include "form/local/plan.h"

#include "form/inertia.h"
#include "form/spectrum.h"
#include "linalg/dense.h"
#include "linalg/vector.h"

enum { MAX_ITERATIONS = 200, MAX_ROUNDS = 40, DEGREE = 24 };

/* A level passes within the first share of its range. If it fails, all its modes beyond the second
 * are sought, so that the next round is likely to pass. */
static const double PASSING = 0.985, SOUGHT = 0.95;

/* A cell has a part in those modes if its mean square is well above that of the start, 1/12, and
 * is a share of its neighbours'. */
static const double NOISE = 0.25, SHARE = 0.1;

/* Lanczos's vectors are momenta, and the velocity is W times the present one. */
typedef struct lanczos {
    const dgi_levels *levels;
    int level;
    double *momentum, *previous, *velocity, *force;
    dgi_stretch_step viscous; /* stretches nothing, but adds 2/dt times a PML's viscosity to K */
} lanczos;

/* The number in the form's space of an unknown of the level. */
static int64_t origin_of(const lanczos *self, int64_t i) {
    const int64_t d = self->levels->form->space->mesh->dimension;
    return self->level > 0 ? self->levels->at[self->level].cells.origins[i / d] * d + i % d : i;
}

/* The same vector however the cells are divided among ranks. */
static dge_status start(dgi_pool *pool, lanczos *self) {
    const dge_form *const form = self->levels->form;
    const dgi_level *const level = &self->levels->at[self->level];
    const int64_t d = form->space->mesh->dimension;
    ALLOCATE(pool, self->momentum, level->size);
    ALLOCATE(pool, self->previous, level->size);
    ALLOCATE(pool, self->velocity, level->size + d);
    ALLOCATE(pool, self->force, level->size);
    self->viscous.dt = self->levels->step / 2;
    if (self->level == 0 && form->states != NULL)
        ALLOCATE(pool, self->viscous.state, form->states->size);
    SCRATCH(scratch, pool->context);
    NEW(&scratch, double, random, dgi_unknown_count(form->space));
    dgi_fill_randomly(form->space, 1, random);
    for (int64_t i = 0; i < level->size; i++)
        if (level->mass->inverse[i] > 0)
            self->force[i] = random[origin_of(self, i)] / sqrt(level->mass->inverse[i]);
    return DGE_OK;
}

/* Takes the force as the next vector. */
static dge_status take_force(lanczos *self) {
    const dgi_level *const level = &self->levels->at[self->level];
    double *const next = self->force;
    self->force = self->previous;
    self->previous = self->momentum;
    self->momentum = next;
    COPY(self->velocity, next, level->size);
    TRY(dgi_divide_by_level_mass(level->mass, dgi_doubles(self->velocity)));
    return dgi_filter_below(self->levels, self->level, dgi_doubles(self->velocity));
}

static double product_with_velocity(const lanczos *self, const double *momentum) {
    const dge_context *const context = CONTEXT(self->levels);
    return dgi_team_sum(
        context, dgi_dot(context, self->levels->at[self->level].size, momentum, self->velocity));
}

/* Scales the present vector to a norm of 1, and gives the norm that it had. */
static dge_status normalise(const lanczos *self, double *norm) {
    const int64_t size = self->levels->at[self->level].size;
    double *const momentum = self->momentum, *const velocity = self->velocity;
    *norm = sqrt(fmax(0, product_with_velocity(self, momentum)));
    const double scale = *norm > 0 ? 1 / *norm : 0;
#pragma omp parallel for simd num_threads(dgi_threads_for(CONTEXT(self->levels), size))
    for (int64_t i = 0; i < size; i++) {
        momentum[i] *= scale;
        velocity[i] *= scale;
    }
    return dgi_team_status(CONTEXT(self->levels));
}

/* Everything that limits leap-frog's step. */
static dge_status multiply_whole(const lanczos *self) {
    const dgi_levels *const levels = self->levels;
    const dge_form *const form = levels->form;
    ZERO(self->force, levels->at[0].size);
    dgi_sweep sweep = {self->velocity, self->force, 1,
                       .stretch = form->states != NULL ? &self->viscous : NULL};
    TRY(form->elastic->sweep(form->elastic, &sweep));
    dgi_inertia_add_product(form->inertia, DGE_TERM_STIFFNESS, 1, sweep.u, sweep.sum);
    dgi_add_level_damping(levels->at[0].mass, 2 / levels->step, dgi_doubles(sweep.u),
                          dgi_doubles(sweep.sum));
    return DGE_OK;
}

/* force = scale K velocity - of_previous previous. The momenta stay zero on ghosts and fixed
 * unknowns, so that sums may run over them. */
static dge_status find_force(const lanczos *self, double scale, double of_previous) {
    const dgi_level *const level = &self->levels->at[self->level];
    const double *const inverse = level->mass->inverse, *const previous = self->previous;
    double *const force = self->force;
    TRY(self->level > 0 ? dgi_multiply_level(self->levels, self->level, 1,
                                             dgi_doubles(self->velocity), dgi_doubles(force))
                        : multiply_whole(self));
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(self->levels), level->size))
    for (int64_t i = 0; i < level->size; i++)
        force[i] = inverse[i] > 0 ? scale * force[i] - of_previous * previous[i] : 0;
    return DGE_OK;
}

static dge_status advance(lanczos *self, double of_present) {
    dgi_add_scaled(CONTEXT(self->levels), self->levels->at[self->level].size, -of_present,
                   self->momentum, self->force);
    return take_force(self);
}

static dge_status check_level(const dgi_levels *levels, int level, bool *passes) {
    SCRATCH(scratch, CONTEXT(levels));
    lanczos self = {.levels = levels, .level = level};
    const double range = levels->at[level].range;
    double alphas[MAX_ITERATIONS], betas[MAX_ITERATIONS + 1], least = 0, top = 0;
    TRY(start(&scratch, &self));
    TRY(take_force(&self));
    TRY(normalise(&self, &betas[0]));
    for (int k = 1; k <= MAX_ITERATIONS; k++) {
        TRY(find_force(&self, 1, betas[k - 1]));
        alphas[k - 1] = product_with_velocity(&self, self.force);
        TRY(advance(&self, alphas[k - 1]));
        TRY(normalise(&self, &betas[k]));
        TRY(dgi_tridiagonal_range(CONTEXT(levels), k, alphas, betas + 1, &least, &top));
        *passes = top <= PASSING * range;
        if (!*passes || betas[k] <= 1e-10 * top ||
            top < range * (1 - dgi_lanczos_gap(levels->form, k)))
            break;
    }
    return DGE_OK;
}

/* Chebyshev's polynomials stay within 1 below the modes that are sought, and grow fast there. This
 * gives M times the square of what they make of a random velocity, by unknown of the form's space.
 */
static dge_status amplify_excess(const dgi_levels *levels, int level, double *squares) {
    const dgi_level *const own = &levels->at[level];
    const double edge = SOUGHT * own->range;
    SCRATCH(scratch, CONTEXT(levels));
    lanczos self = {.levels = levels, .level = level};
    TRY(start(&scratch, &self));
    TRY(take_force(&self));
    for (int k = 0; k < DEGREE; k++) {
        const double twice = k == 0 ? 1 : 2;
        TRY(find_force(&self, twice * 2 / edge, 1));
        TRY(advance(&self, twice));
    }
    for (int64_t i = 0; i < own->size; i++)
        if (own->mass->inverse[i] > 0)
            squares[origin_of(&self, i)] =
                self.velocity[i] * self.velocity[i] / own->mass->inverse[i];
    return dgi_fetch_ghosts(levels->form->space, squares);
}

/* The means of those squares by cell of the whole, for the cells that could go to the next level.
 */
static dge_status measure_excess(const dgi_levels *levels, int level, double *means) {
    const dge_space *const space = levels->form->space;
    const dgi_cell_limits *const limits = levels->form->cell_limits;
    const int64_t d = space->mesh->dimension;
    SCRATCH(scratch, CONTEXT(levels));
    NEW(&scratch, double, squares, dgi_unknown_count(space));
    TRY(amplify_excess(levels, level, squares));
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        const int64_t whole = dgi_whole_cell(space, cell);
        const int64_t count = dgi_list_size(&space->cell_nodes, cell) * d;
        if (levels->of_cell[whole] != level || limits->held[whole] || !dgi_owns_cell(space, whole))
            continue;
        for (int64_t k = 0; k < count; k++)
            means[whole] += squares[dgi_list(&space->cell_nodes, cell)[k / d] * d + k % d];
        means[whole] /= (double)count;
    }
    return dgi_share_whole_values(space, 1, means);
}

static bool has_a_part(const dge_mesh *mesh, const double *means, int64_t cell) {
    bool large = means[cell] > NOISE;
    for (int64_t k = 0; large && k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t *const pair = mesh->faces[dgi_list(&mesh->cell_faces, cell)[k]].cells;
        large = pair[1] < 0 || means[cell] > SHARE * means[pair[pair[0] == cell]];
    }
    return large;
}

/* Moves the cells of a level that have a part in its excess to the next, if any can go. */
static dge_status hand_down(const dgi_levels *levels, int level, int *of_cell, bool *moved) {
    const dge_mesh *const mesh = dgi_whole_mesh(levels->form->space);
    SCRATCH(scratch, CONTEXT(levels));
    NEW(&scratch, double, means, mesh->cell_count);
    TRY(measure_excess(levels, level, means));
    *moved = false;
    for (int64_t cell = 0; cell < mesh->cell_count && level + 1 < DGI_MAX_LEVELS; cell++)
        if (dgi_is_own(mesh, cell) && has_a_part(mesh, means, cell)) {
            of_cell[cell]++;
            *moved = true;
        }
    *moved = dgi_parts_any(mesh, *moved);
    return dgi_fill_rim(mesh, sizeof *of_cell, of_cell);
}

static dge_status find_levels(dge_form *form, double step, dgi_levels **levels) {
    TRY(dgi_form_need_cell_limits(form));
    const dgi_cell_limits *const limits = form->cell_limits;
    if (step > dgi_longest_local_step(limits) * (1 + 1e-9))
        return DGE_OK;
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, int, of_cell, limits->count);
    bool hopeful = dgi_assign_levels(limits, step, of_cell);
    for (int round = 0, level = DGI_MAX_LEVELS; round < MAX_ROUNDS && hopeful; round++) {
        AUTO_RELEASE dgi_levels *tried = NULL;
        TRY(dgi_levels_create(form, step, of_cell, &tried));
        bool passes = true;
        level = (int)dgi_min(tried->count, level + 2); /* the finer ones are as they have passed */
        while (passes && level > 0) {
            TRY(check_level(tried, --level, &passes));
            TRY(dgi_progress(CONTEXT(form), "the check of the levels",
                             1 - (double)level / tried->count));
        }
        if (passes) {
            *levels = dgi_retain(tried);
            break;
        }
        TRY(hand_down(tried, level, of_cell, &hopeful));
    }
    return DGE_OK;
}

/* What a form keeps for further runs: the latest levels, and the steps for which it has none. */
typedef struct dgi_planned_levels {
    dgi_handle handle;
    dgi_levels *latest;
    int64_t refused_count;
    double *refused;
} dgi_planned_levels;

static void finalise(void *handle) {
    dgi_release(((dgi_planned_levels *)handle)->latest);
}

dge_status dgi_plan_levels(dge_form *form, double step, dgi_levels **levels) {
    if (form->levels == NULL) {
        NEW_HANDLE(CONTEXT(form), dgi_planned_levels, made);
        made->handle.finalise = finalise;
        form->levels = dgi_retain(made);
    }
    dgi_planned_levels *const kept = form->levels;
    for (int64_t k = 0; k < kept->refused_count; k++)
        if (kept->refused[k] == step)
            return DGE_OK;
    if (kept->latest == NULL || kept->latest->step != step) {
        dgi_release(kept->latest);
        kept->latest = NULL;
        GROW(POOL(kept), kept->refused, kept->refused_count + 1);
        TRY(find_levels(form, step, &kept->latest));
        if (kept->latest == NULL)
            kept->refused[kept->refused_count++] = step;
    }
    *levels = dgi_retain(kept->latest);
    return DGE_OK;
}
