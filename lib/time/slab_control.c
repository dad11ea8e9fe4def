#include "time/slab_control.h"

#include "form/loads/moments.h"

enum { MIN_SLABS = 16, MAX_LEVEL = 20, MAX_HALVINGS_AT_ONCE = 3, SURVEY_PIECES = 64 };

/* A pulse much shorter than a slab leaves no jump behind. So the polynomials of one slab may miss
 * no more than this share of the integral of a signal's square. */
static const double MAX_HIDDEN = 1e-3;

/* A slab is doubled only if it should then use this share of its allowance, at most. */
static const double GROWTH_MARGIN = 0.5;

typedef struct dgi_watched_signal {
    const dge_signal *signal;
    double total;
} watched;

static dge_status watch(dgi_pool *pool, dgi_slab_control *self, const dge_signal *signal) {
    if (signal == NULL)
        return DGE_OK;
    GROW(pool, self->signals, self->signal_count + 1);
    self->signals[self->signal_count++] = (watched){signal, 0};
    return DGE_OK;
}

static dge_status list_signals(const dge_model *model, dgi_pool *pool, dgi_slab_control *self) {
    self->signal_count = 0;
    for (int64_t i = 0; i < model->point_source_count; i++)
        TRY(watch(pool, self, model->point_sources[i].signal));
    for (int64_t i = 0; i < model->body_force_count; i++)
        TRY(watch(pool, self, model->body_forces[i].forcing->signal));
    for (int64_t i = 0; i < model->boundaries.entry_count; i++)
        if (model->conditions[i].forcing != NULL)
            TRY(watch(pool, self, model->conditions[i].forcing->signal));
    return DGE_OK;
}

dge_status dgi_control_begin(const dge_integrator *integrator, dgi_pool *pool,
                             dgi_slab_control *self) {
    dge_context *const context = CONTEXT(integrator);
    const double origin = integrator->reached, span = integrator->end - origin;
    REQUIRE(context, span > 0,
            "time-DG shares its tolerance out over the run: to choose steps it needs an end ahead");
    TRY(list_signals(integrator->form->model, pool, self));
    for (int piece = 0; piece < SURVEY_PIECES; piece++) {
        const double length = span / SURVEY_PIECES, start = origin + piece * length;
        const dgi_interval interval = dgi_interval_make(context, start, start + length, 1, false);
        for (int64_t i = 0; i < self->signal_count; i++) {
            double mean = 0, square = 0;
            TRY(dgi_signal_moments(&interval, self->signals[i].signal, false, &mean, &square));
            self->signals[i].total += length * square;
        }
    }
    self->origin = origin;
    self->longest = span / MIN_SLABS;
    self->position = self->level = 0;
    return DGE_OK;
}

static int64_t stride(int level) {
    return (int64_t)ldexp(1, MAX_LEVEL - level);
}

static dge_status hides_a_pulse(const dge_integrator *integrator, const dgi_slab_control *self,
                                double end, bool *hides) {
    const double start = integrator->reached;
    const dgi_interval slab = dgi_interval_make(CONTEXT(integrator), start, end,
                                                integrator->scheme->degree(integrator), false);
    *hides = false;
    for (int64_t i = 0; i < self->signal_count && !*hides; i++) {
        double moments[DGI_MAX_MOMENTS], missed = 0;
        TRY(dgi_signal_moments(&slab, self->signals[i].signal, false, moments, &missed));
        for (int j = 0; j < slab.count; j++)
            missed -= moments[j] * moments[j];
        const double total = self->signals[i].total;
        *hides = total > 0 && missed * (end - start) > MAX_HIDDEN * total;
    }
    return DGE_OK;
}

dge_status dgi_control_propose(const dge_integrator *integrator, dgi_slab_control *self,
                               double *length, double *end) {
    for (;; self->level++) {
        *length = ldexp(self->longest, -self->level);
        *end = self->origin +
               ldexp(self->longest, -MAX_LEVEL) * (double)(self->position + stride(self->level));
        bool hides = false;
        TRY(hides_a_pulse(integrator, self, *end, &hides));
        if (!hides || self->level == MAX_LEVEL)
            return DGE_OK;
    }
}

/* Each slab may lose its share, by length, of tolerance^2 times the peak energy. Slabs that fail
 * count towards that peak: they look ahead, where a run from rest has no other scale. */
bool dgi_control_judge(const dge_integrator *integrator, dgi_slab_control *self, double tolerance,
                       double lost, double energy) {
    self->peak_energy = fmax(self->peak_energy, energy);
    const double share =
        ldexp(self->longest, -self->level) / (integrator->end - integrator->origin);
    const double allowed = pow(tolerance, 2) * self->peak_energy * share;
    const double excess = lost > 0 && allowed > 0 ? lost / allowed : 0;
    const int order = 2 * integrator->scheme->degree(integrator) - 1;
    if (excess > 1 && self->level < MAX_LEVEL) {
        const double halvings = fmin(ceil(log2(excess) / order), MAX_HALVINGS_AT_ONCE);
        self->level = (int)fmin(self->level + fmax(halvings, 1), MAX_LEVEL);
        return false;
    }
    if (excess > 1 && !self->warned) {
        dgi_log(CONTEXT(integrator), DGE_LOG_WARNING,
                "even the shortest slab misses the tolerance %g at t = %g: the velocity jumps "
                "there, or the degree in time is too low",
                tolerance, integrator->reached);
        self->warned = true;
    }
    self->position += stride(self->level);
    if (self->level > 0 && self->position % stride(self->level - 1) == 0 &&
        ldexp(excess, order) <= GROWTH_MARGIN)
        self->level--;
    return true;
}

dge_status dgi_archive_control(dgi_archive *archive, const dge_integrator *integrator,
                               dgi_pool *pool, dgi_slab_control *self) {
    double reals[] = {self->origin, self->longest, self->peak_energy};
    int64_t position = self->position, level = self->level;
    TRY(dgi_archive_reals(archive, LENGTH(reals), reals));
    TRY(dgi_archive_integer(archive, 0, INT64_MAX / 2, &position));
    TRY(dgi_archive_integer(archive, 0, MAX_LEVEL, &level));
    if (!archive->restoring)
        return DGE_OK;
    /* Only the slabs taken vouch for a plan's length, so a plan without any is made anew. */
    if (position == 0)
        reals[1] = 0;
    if (reals[1] != 0) {
        const double reached = reals[0] + ldexp(reals[1], -MAX_LEVEL) * (double)position;
        TRY(dgi_check_archived(
            archive,
            reals[0] >= integrator->origin && reals[1] > 0 && position % stride((int)level) == 0 &&
                fabs(reached - integrator->reached) <= DGI_TIME_SLACK * integrator->reached,
            "its plan of slabs"));
        dge_integrator planner = *integrator;
        planner.reached = reals[0];
        TRY(dgi_control_begin(&planner, pool, self));
    }
    self->origin = reals[0];
    self->longest = reals[1];
    self->peak_energy = reals[2];
    self->position = position;
    self->level = (int)level;
    return DGE_OK;
}
