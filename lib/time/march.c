#include "time/march.h"

#include <float.h>

#include "form/spectrum.h"
#include "linalg/dense.h"
#include "linalg/vector.h"
#include "space/part.h"

/* The stiffest cell sets the step of a march, whereas the diagonal adapts to each cell. It wins
 * once the largest eigenvalue is this many times the typical one. */
static const double MAX_UNEVENNESS = 40;

/* Of h^2 times a shift. A slab under leap-frog's limit needs very few iterations anyway. */
static const double MAX_SHIFT = 16;

/* Blows are about this angle of q apart. Closer ones would have to be huge, and cancel. */
static const double BLOW_ANGLE = 0.8;

/* A residual under this share of the uneven part of C x is lost in the error of the split. */
static const double DAMPING_ERROR = 0.15;

enum { MAX_STEPS_UNMEASURED = 12 };

static bool ties_groups(const dge_matrix *matrix, int64_t group) {
    for (int64_t row = 0; row < matrix->row_count; row++)
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            if (matrix->values[k] != 0 && matrix->columns[k] / group != row / group)
                return true;
    return false;
}

/* The step must not depend on what the form was asked before, or a resumed run would differ. */
static dge_status find_step(dge_form *form, double *step) {
    const dgi_spectrum known = form->spectrum;
    form->spectrum = (dgi_spectrum){0};
    const dge_status status = dgi_form_safe_step(form, step);
    form->spectrum = known;
    return status;
}

/* A march takes the diagonals of M and C for the matrices themselves. */
static dge_status survey(dgi_march_room *room) {
    dge_form *const form = room->form;
    const dgi_inertia *const inertia = form->inertia;
    const double *const mass = inertia->lumped[DGE_TERM_MASS];
    const double *const reaction = inertia->lumped[DGE_TERM_STIFFNESS];
    double tied = ties_groups(inertia->coupled[DGE_TERM_MASS], 1) ||
                  ties_groups(inertia->coupled[DGE_TERM_DAMPING], inertia->dimension);
    for (int64_t node = 0; reaction != NULL && node < inertia->node_count; node++)
        if (mass[node] > 0)
            room->reaction = fmax(room->reaction, reaction[node] / mass[node]);
    TRY(dgi_team_maximise(CONTEXT(form), 1, &tied));
    TRY(dgi_team_maximise(CONTEXT(form), 1, &room->reaction));
    if (tied == 0 && dgi_is_symmetric(form) && form->relaxation.rank == 0)
        TRY(find_step(form, &room->step));
    room->surveyed = true;
    return DGE_OK;
}

/* The parts of q^n for each shift. */
static void raise_ratios(const dgi_split *split, const dgi_march *march, int64_t n, double *parts) {
    for (int k = 0; k < split->shift_count; k++) {
        const double complex power = cexp(-(double)n * march->exponents[k]);
        *parts++ = creal(power);
        if (split->shifts[k].parts == 2)
            *parts++ = cimag(power);
    }
}

dge_status dgi_plan_march(dgi_march_room *room, const dgi_blocks *blocks, const dgi_split *split,
                          double dominance, dgi_march *march) {
    const int n = blocks->count;
    *march = (dgi_march){.decay = INFINITY};
    if (n > 1 && !room->surveyed)
        TRY(survey(room));
    const double h = room->step, zeta = room->zeta;
    if (n == 1 || MAX_UNEVENNESS * dominance * h * h < 4)
        return DGE_OK;
    double angle = 0;
    for (int k = 0; k < split->shift_count; k++) {
        const double complex *const factors = split->shifts[k].factors;
        const double complex shift =
            factors[DGE_TERM_MASS] + zeta * (2 * factors[DGE_TERM_DAMPING] + zeta);
        /* A strong zeta draws the shifts together, and only its mean is a part of them. */
        if (h * h * cabs(shift) > MAX_SHIFT || 4 * room->reaction > cabs(shift))
            return DGE_OK;
        const double complex exponent = march->exponents[k] = 2 * casinh(h * csqrt(shift) / 2);
        angle = fmax(angle, fabs(cimag(exponent)));
        if (creal(exponent) < march->decay) {
            march->decay = creal(exponent);
            march->damping = h * cabs(factors[DGE_TERM_DAMPING] / csinh(exponent));
        }
    }
    const int spacing = (int)fmax(1, BLOW_ANGLE / fmax(angle, march->decay));
    double powers[DGI_MAX_BLOCKS * DGI_MAX_BLOCKS];
    for (int64_t blow = 0; blow < n; blow++)
        raise_ratios(split, march, blow * spacing, powers + blow * n);
    TRY(dgi_invert(CONTEXT(room->form), n, powers));
    dgi_multiply('T', 'N', n, n, n, 1, powers, split->into, 0, march->blows);
    march->spacing = spacing;
    return DGE_OK;
}

typedef struct run {
    dgi_update base;
    const dgi_march_room *room;
    int64_t size;
    int count;
    double *x;
    /* Every other step adds its two levels to x, with these shares. That halves the traffic. */
    bool adds;
    double shares[2][DGI_MAX_BLOCKS];
} run;

static void add_levels(const run *self, int64_t first, int64_t end) {
    const double *const level = self->room->level, *const momentum = self->room->momentum;
    const double *const gain = self->room->gain;
    for (int m = 0; m < self->count; m++) {
        const double later = self->shares[1][m], both = self->shares[0][m] + later;
        double *const x = self->x + m * self->size;
#pragma omp simd
        for (int64_t i = first; i < end; i++)
            x[i] += both * level[i] + later * gain[i] * momentum[i];
    }
}

static bool leap(const dgi_sweep *sweep, int dimension, int64_t first, int64_t end) {
    const run *const self = (const run *)sweep->update;
    double *const level = self->room->level, *const momentum = self->room->momentum;
    const double *const gain = self->room->gain, *const keep = self->room->keep;
    if (self->adds)
        add_levels(self, first * dimension, end * dimension);
#pragma omp simd
    for (int64_t i = first * dimension; i < end * dimension; i++) {
        level[i] += gain[i] * momentum[i];
        momentum[i] *= keep[i];
    }
    return true;
}

/* The part 2 zeta M of C is in the shifts. */
static void set_factors(const dgi_march_room *room, const dgi_march *march, const double *weights,
                        int64_t i, double damping) {
    const double h = room->step, inverse_mass = weights[i] * weights[i];
    const double drag = march->damping * h * (damping * inverse_mass / 2 - room->zeta);
    room->gain[i] = h * h * inverse_mass / (1 + drag);
    room->keep[i] = inverse_mass > 0 ? (1 - drag) / (1 + drag) : 0;
}

static dge_status come_to_rest(dgi_march_room *room, const dgi_march *march,
                               const double *weights) {
    const dgi_inertia *const inertia = room->form->inertia;
    const double *const damping = inertia->lumped[DGE_TERM_DAMPING];
    const int64_t d = inertia->dimension, size = inertia->node_count * d;
    GROW(room->pool, room->level, size);
    GROW(room->pool, room->momentum, size);
    GROW(room->pool, room->gain, size);
    GROW(room->pool, room->keep, size);
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(inertia), size))
    for (int64_t node = 0; node < inertia->node_count; node++)
        for (int64_t i = node * d; i < (node + 1) * d; i++) {
            set_factors(room, march, weights, i, damping != NULL ? damping[node] : 0);
            room->level[i] = room->momentum[i] = 0;
        }
    for (int64_t k = 0; k < inertia->coupled_count; k++)
        set_factors(room, march, weights, inertia->coupled_unknowns[k],
                    dgi_matrix_entry(inertia->coupled[DGE_TERM_DAMPING], k, k));
    return DGE_OK;
}

static void strike(const run *self, const double *shares, const double *weights,
                   const double *right_sides) {
    double *const momentum = self->room->momentum;
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(self->room->form), self->size))
    for (int64_t i = 0; i < self->size; i++) {
        double sum = 0;
        for (int m = 0; m < self->count; m++)
            sum += shares[m] * right_sides[m * self->size + i];
        momentum[i] += weights[i] > 0 ? sum / weights[i] : 0;
    }
}

/* With p for the momentum and w for M / h^2 times the level: the products of the two, and the
 * square of the uneven part of C x, all over the mass. */
enum { PP, PW, WW, DRAG, SQUARES };

static void sum_squares(const run *self, int piece, double sums[SQUARES][DGI_PIECES]) {
    const dgi_march_room *const room = self->room;
    double pp = 0, pw = 0, ww = 0, drags = 0;
    for (int64_t i = dgi_piece_start(self->size, piece),
                 end = dgi_piece_start(self->size, piece + 1);
         i < end; i++) {
        const double gain = room->gain[i], p = room->momentum[i], w = room->level[i];
        if (gain == 0)
            continue;
        pp += gain * p * p;
        pw += p * w;
        ww += w * w / gain;
        const double loss = 1 - room->keep[i]; /* twice the drag, if that is small */
        for (int m = 0; m < self->count && fabs(loss) > DBL_EPSILON; m++)
            drags += loss * loss / gain * self->x[m * self->size + i] * self->x[m * self->size + i];
    }
    const double scale = 1 / (room->step * room->step);
    sums[PP][piece] = scale * pp, sums[PW][piece] = scale * pw, sums[WW][piece] = scale * ww;
    sums[DRAG][piece] = drags;
}

/* Sums that end at level n leave q^n (w_(n+1) - q w_n) M / h^2 of each shift's right side. Those in
 * x have gone one level further. */
static dge_status measure(const run *self, const dgi_blocks *blocks, const dgi_march *march,
                          double *residual, double *drag) {
    dge_context *const context = CONTEXT(self->room->form);
    double pieces[SQUARES][DGI_PIECES], sums[SQUARES], rows[2][DGI_MAX_BLOCKS], square = 0;
#pragma omp parallel for num_threads(dgi_threads_for(context, self->size))
    for (int piece = 0; piece < DGI_PIECES; piece++)
        sum_squares(self, piece, pieces);
    for (int k = 0; k < SQUARES; k++)
        sums[k] = dgi_sum_pieces(pieces[k]);
    TRY(dgi_team_add_up(context, SQUARES, sums));
    for (int k = 0; k < 2; k++)
        dgi_multiply('N', 'N', self->count, 1, self->count, 1, blocks->terms[DGE_TERM_STIFFNESS],
                     self->shares[k], 0, rows[k]);
    for (int m = 0; m < self->count; m++) {
        const double a = rows[1][m], b = rows[0][m] - a;
        square += a * a * sums[PP] + 2 * a * b * sums[PW] + b * b * sums[WW];
    }
    *residual = exp(-march->decay) * sqrt(fabs(square));
    *drag = sqrt(sums[DRAG]);
    return DGE_OK;
}

static void plan_step(run *self, const dgi_split *split, const dgi_march *march, int64_t n) {
    self->adds = n % 2 == 0;
    for (int k = 0; k < 2 && self->adds; k++) {
        double powers[DGI_MAX_BLOCKS];
        raise_ratios(split, march, n + k, powers);
        dgi_multiply('N', 'N', self->count, 1, self->count, 1, split->back, powers, 0,
                     self->shares[k]);
    }
    const double *const plain[DGI_MAX_UPDATE_FACTORS] = {self->room->gain, self->room->keep};
    for (int k = 0; k < DGI_MAX_UPDATE_FACTORS; k++)
        self->base.factors[k] = self->adds && k < self->count ? self->x + k * self->size : plain[k];
}

dge_status dgi_run_march(dgi_march_room *room, const dgi_blocks *blocks, const dgi_split *split,
                         const dgi_march *march, const double *weights, const double *right_sides,
                         dgi_krylov *solver, double *x) {
    dge_form *const form = room->form;
    const int count = blocks->count;
    run self = {{leap, .by_unknown = true}, room, dgi_unknown_count(form->space), count, .x = x};
    TRY(come_to_rest(room, march, weights));
    dgi_sweep sweep = {room->level, room->momentum, -1, .update = &self.base};
    ZERO(x, count * self.size);
    const double wanted = solver->tolerance;
    int64_t next_measure = (int64_t)(count - 1) * march->spacing;
    solver->residual = 1;
    for (int64_t n = 0; n < solver->max_iterations; n++) {
        TRY(dgi_report_iteration(solver));
        if (n % march->spacing == 0 && n / march->spacing < count)
            strike(&self, march->blows + n / march->spacing * count, weights, right_sides);
        plan_step(&self, split, march, n);
        if (n == 0)
            dgi_update_all(CONTEXT(form), form->inertia->dimension, form->space->node_count,
                           &sweep);
        else
            TRY(form->elastic->sweep(form->elastic, &sweep));
        solver->iterations = n + 1;
        if (!self.adds || n < next_measure)
            continue;
        double drag = 0;
        TRY(measure(&self, blocks, march, &solver->residual, &drag));
        solver->tolerance = fmax(wanted, fmin(DAMPING_ERROR * drag, 0.1));
        if (!(solver->residual > solver->tolerance))
            break;
        const double needed = log(solver->residual / solver->tolerance) / march->decay;
        next_measure = n + (int64_t)ceil(fmin(needed, MAX_STEPS_UNMEASURED));
    }
    for (int m = 0; m < count; m++)
        dgi_clear_ghosts(form->space, x + m * self.size);
    return DGE_OK;
}
