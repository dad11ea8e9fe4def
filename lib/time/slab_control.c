#include "time/slab_control.h"

#include "form/incident/timing.h"
#include "form/loads/moments.h"
#include "form/spectrum.h"
#include "model/drives.h"

enum { MIN_SLABS = 16, MAX_LEVEL = 20, MAX_HALVINGS_AT_ONCE = 3, SURVEY_PIECES = 64 };

/* A pulse much shorter than a slab leaves no jump behind. So the polynomials of one slab may miss
 * no more than this share of the integral of a signal's square. */
static const double MAX_HIDDEN = 1e-3;

/* Below this share of that integral, a signal has not begun. */
static const double SILENT = 1e-12;

/* A slab is doubled only if it should then use this share of its allowance, at most. */
static const double GROWTH_MARGIN = 0.5;

/* The error of a projection rings in the mesh's fastest modes. The jumps that it causes do not
 * shrink with the slab until that is about as short as leap-frog's step. Those of any wave that the
 * mesh resolves shrink already at this many such steps. */
static const double RINGING_STEPS = 16;

/* To let ringing pass, slabs may lose this multiple of what the first one lost, as long as that
 * amounts to no looser a tolerance than this. */
static const double RINGING_MARGIN = 2, LOOSEST_TOLERANCE = 0.2;

/* A point source's pulse can take nearly this many slabs below leap-frog's step, and then pass. */
enum { MAX_SHORT_SLABS = 256 };

#define RINGING_REMEDY "project the initial displacement elliptically (projection: elliptic)"

typedef struct dgi_watched_signal {
    const dge_signal *signal;
    double lead; /* how much sooner it acts on the mesh */
    double total;
} watched;

static dge_status watch(dgi_pool *pool, const dge_signal *signal, double lead,
                        dgi_slab_control *self) {
    GROW(pool, self->signals, self->signal_count + 1);
    self->signals[self->signal_count++] = (watched){signal, lead, 0};
    return DGE_OK;
}

/* Its P and S waves reach the bottom at different times. */
static dge_status watch_wave(const dge_model *model, dgi_pool *pool, const dgi_plane_wave *wave,
                             dgi_slab_control *self) {
    dgi_wave_box box;
    double leads[2];
    TRY(dgi_wave_box_find(model->whole, &box));
    TRY(dgi_find_leads(&box, wave, dgi_wall_of(&box, box.up, 0), leads));
    TRY(watch(pool, wave->signal, leads[0], self));
    return leads[1] > leads[0] ? watch(pool, wave->signal, leads[1], self) : DGE_OK;
}

/* The signal's moments over the times that act in an interval. None before 0 does. */
static dge_status find_moments(const watched *self, dgi_interval interval, double *moments,
                               double *mean_square) {
    const double shift = fmax(self->lead, -interval.start);
    interval.start += shift;
    interval.end += shift;
    return dgi_signal_moments(&interval, self->signal, false, moments, mean_square);
}

static dge_status list_signals(const dge_model *model, dgi_pool *pool, dgi_slab_control *self) {
    self->signal_count = 0;
    for (dgi_drive drive = {.model = model}; dgi_next_drive(&drive);) {
        self->has_other_loads |= drive.signal == NULL || dgi_drive_is_unsteady(&drive);
        if (drive.signal != NULL)
            TRY(drive.wave != NULL ? watch_wave(model, pool, drive.wave, self)
                                   : watch(pool, drive.signal, 0, self));
    }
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
            TRY(find_moments(&self->signals[i], interval, &mean, &square));
            self->signals[i].total += length * square;
        }
    }
    self->origin = origin;
    self->longest = span / MIN_SLABS;
    self->position = self->level = 0;
    self->least_rate = INFINITY;
    return DGE_OK;
}

static int64_t stride(int level) {
    return (int64_t)ldexp(1, MAX_LEVEL - level);
}

static double length_at(const dgi_slab_control *self, int level) {
    return ldexp(self->longest, -level);
}

static dge_status survey_signals(const dge_integrator *integrator, dgi_slab_control *self,
                                 double end, bool *hides) {
    const double start = integrator->reached;
    const dgi_interval slab = dgi_interval_make(CONTEXT(integrator), start, end,
                                                integrator->scheme->degree(integrator), false);
    *hides = false;
    self->silent = !self->has_other_loads;
    for (int64_t i = 0; i < self->signal_count && !*hides; i++) {
        double moments[DGI_MAX_MOMENTS], missed = 0;
        TRY(find_moments(&self->signals[i], slab, moments, &missed));
        const double total = self->signals[i].total;
        self->silent = self->silent && missed * (end - start) <= SILENT * total;
        for (int j = 0; j < slab.count; j++)
            missed -= moments[j] * moments[j];
        *hides = total > 0 && missed * (end - start) > MAX_HIDDEN * total;
    }
    return DGE_OK;
}

dge_status dgi_control_propose(const dge_integrator *integrator, dgi_slab_control *self,
                               double *length, double *end) {
    for (;; self->level++) {
        *length = length_at(self, self->level);
        *end = self->origin +
               ldexp(self->longest, -MAX_LEVEL) * (double)(self->position + stride(self->level));
        bool hides = false;
        TRY(survey_signals(integrator, self, *end, &hides));
        if (!hides || self->level == MAX_LEVEL)
            return DGE_OK;
    }
}

/* The form remembers it. A run on its longest slabs is spared the search, and gets 0. */
static dge_status find_explicit_step(dge_form *form, int level, double *step) {
    *step = 0;
    if (level == 0)
        return DGE_OK;
    TRY(dgi_form_settle_spectrum(form));
    if (form->spectrum.estimate > 0)
        *step = 2 / sqrt(form->spectrum.estimate);
    return DGE_OK;
}

/* Whether nothing but silent signals has acted so far. Their motion would be the only scale, so
 * without this the faint onset of a wavelet would be followed through hundreds of decades. */
static dge_status is_still_at_rest(const dge_integrator *integrator, const dgi_slab_control *self,
                                   bool *at_rest) {
    *at_rest = self->silent && self->peak_energy == 0 &&
               (self->position > 0 || integrator->step_count == 0);
    if (!*at_rest || self->position > 0)
        return DGE_OK;
    double initial_energy = 0;
    TRY(integrator->scheme->measure_energy(integrator->stepper, &initial_energy));
    *at_rest = initial_energy == 0;
    return DGE_OK;
}

/* Takes note of a first slab that has failed. */
static bool shows_ringing(dgi_slab_control *self, double rate, double explicit_step) {
    if (rate >= self->least_rate)
        return length_at(self, self->level) <= RINGING_STEPS * explicit_step;
    self->least_rate = rate;
    self->level_of_least = self->level;
    return false;
}

/* Goes back to the try that lost least, and raises the allowance so that such slabs stand. */
static void let_ringing_pass(dge_context *context, dgi_slab_control *self, double tolerance,
                             double explicit_step) {
    const double looser = sqrt(RINGING_MARGIN * self->least_rate / self->peak_energy);
    if (!(looser > tolerance && looser <= LOOSEST_TOLERANCE)) /* NaN if the energy overflows */
        return;
    self->level = self->level_of_least;
    self->peak_energy *= pow(looser / tolerance, 2);
    dgi_log(context, DGE_LOG_WARNING,
            "the initial state rings in the mesh's fastest modes, as the error of a projection "
            "does, and the tolerance %g would take slabs near leap-frog's step of %.3g. The run "
            "starts with slabs of %.3g and the tolerance %.2g instead. To keep the "
            "tolerance, " RINGING_REMEDY,
            tolerance, explicit_step, length_at(self, self->level), looser);
}

static void warn_of_short_slabs(const dge_integrator *integrator, dgi_slab_control *self,
                                double tolerance, double explicit_step) {
    const double length = length_at(self, self->level);
    if (length < explicit_step && ++self->short_slabs == MAX_SHORT_SLABS)
        dgi_log(CONTEXT(integrator), DGE_LOG_WARNING,
                "at t = %g the tolerance %g takes slabs of %.3g, below leap-frog's step of %.3g, "
                "and the run would need %.3g more of them. Raise the tolerance or the degree in "
                "time, give a step, use leap-frog, or " RINGING_REMEDY,
                integrator->reached, tolerance, length, explicit_step,
                ceil((integrator->end - integrator->reached) / length));
}

/* Each slab may lose its share, by length, of tolerance^2 times the peak energy. Slabs that fail
 * count towards that peak: they look ahead, where a run from rest has no other scale. */
dge_status dgi_control_judge(const dge_integrator *integrator, dgi_slab_control *self,
                             double tolerance, double lost, double energy, bool *stands) {
    double explicit_step = 0;
    TRY(find_explicit_step(integrator->form, self->level, &explicit_step));
    bool at_rest = false;
    TRY(is_still_at_rest(integrator, self, &at_rest));
    if (!at_rest)
        self->peak_energy = fmax(self->peak_energy, energy);
    const double share = length_at(self, self->level) / (integrator->end - integrator->origin);
    const double allowed = pow(tolerance, 2) * self->peak_energy * share;
    const double excess = lost > 0 && allowed > 0 ? lost / allowed : 0;
    const int order = 2 * integrator->scheme->degree(integrator) - 1;
    *stands = excess <= 1 || self->level == MAX_LEVEL;
    if (!*stands) {
        const bool rings = self->position == 0 && shows_ringing(self, lost / share, explicit_step);
        const double halvings = fmin(ceil(log2(excess) / order), MAX_HALVINGS_AT_ONCE);
        self->level = (int)fmin(self->level + fmax(halvings, 1), MAX_LEVEL);
        if (rings)
            let_ringing_pass(CONTEXT(integrator), self, tolerance, explicit_step);
        return DGE_OK;
    }
    if (excess > 1 && !self->warned) {
        dgi_log(CONTEXT(integrator), DGE_LOG_WARNING,
                "even the shortest slab misses the tolerance %g at t = %g: the velocity jumps "
                "there, or the degree in time is too low",
                tolerance, integrator->reached);
        self->warned = true;
    }
    warn_of_short_slabs(integrator, self, tolerance, explicit_step);
    self->position += stride(self->level);
    if (self->level > 0 && self->position % stride(self->level - 1) == 0 &&
        ldexp(excess, order) <= GROWTH_MARGIN)
        self->level--;
    return DGE_OK;
}

static dge_status keep_control(dgi_archive *archive, dgi_slab_control *self) {
    watched *const signals = self->signals;
    KEEP(archive, self, 1);
    self->signals = signals;
    KEEP(archive, signals, self->signal_count);
    return DGE_OK;
}

dge_status dgi_archive_control(dgi_archive *archive, const dge_integrator *integrator,
                               dgi_pool *pool, dgi_slab_control *self) {
    if (archive->in_memory)
        return keep_control(archive, self);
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
