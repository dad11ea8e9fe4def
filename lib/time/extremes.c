/* Recorders of peaks and of response spectra. They look at the motion at the start of each step,
 * where an explicit scheme's differences are centred, and at even places within a long one. */
#include "base/team.h"
#include "linalg/vector.h"
#include "time/recorder.h"

enum { ORDERS = 3 }; /* the displacement, the velocity and the acceleration */

/* A point's peaks are the squares [order][whole or horizontal]. */
enum { PEAKS_SIZE = 2 * ORDERS };

typedef struct motion {
    double at[ORDERS][3];
} motion;

/* The vectors of the last step, and their weights at one time. */
typedef struct mixture {
    int depth, dimension;
    const double *samples[DGI_MAX_HISTORY];
    double weights[ORDERS][DGI_MAX_HISTORY];
} mixture;

/* An explicit scheme of higher order takes longer steps, and one slab may span a whole period. */
static int64_t looks_in_step(const dge_integrator *integrator) {
    const dgi_scheme *const scheme = integrator->scheme;
    return scheme->degree != NULL ? 6 * integrator->depth : dgi_max(1, scheme->phase_order - 1);
}

static mixture mixture_at(const dge_recorder *self, double time) {
    const dge_integrator *const integrator = self->integrator;
    mixture result = {.depth = integrator->depth,
                      .dimension = dgi_dimension(self->probe->space->mesh->dimension)};
    for (int k = 0; k < result.depth; k++)
        result.samples[k] = dgi_recorder_sample(self, k);
    for (int order = 0; order < ORDERS; order++)
        integrator->scheme->weigh(integrator->stepper, time, order, result.weights[order]);
    return result;
}

static inline motion motion_of(const mixture *mix, int64_t point) {
    motion result = {0};
    for (int c = 0; c < mix->dimension; c++) {
        double sums[ORDERS] = {0};
        for (int k = 0; k < mix->depth; k++)
            for (int order = 0; order < ORDERS; order++)
                sums[order] += mix->weights[order][k] * mix->samples[k][point * mix->dimension + c];
        for (int order = 0; order < ORDERS; order++)
            result.at[order][c] = sums[order];
    }
    return result;
}

static inline void raise_peaks(const motion *now, int dimension, double *squares) {
    for (int order = 0; order < ORDERS; order++, squares += 2) {
        const double *const v = now->at[order];
        const double horizontal = v[0] * v[0] + (dimension == 3 ? v[1] * v[1] : 0);
        const double whole = horizontal + v[dimension - 1] * v[dimension - 1];
        squares[0] = whole > squares[0] ? whole : squares[0];
        squares[1] = horizontal > squares[1] ? horizontal : squares[1];
    }
}

/* Takes the motion at one time into `numbers`. */
static dge_status look(dge_recorder *self, double time, double *numbers) {
    dge_context *const context = CONTEXT(self);
    dgi_extremes *const all = &self->extremes;
    const dgi_probe_part *const part = &self->part;
    const mixture mix = mixture_at(self, time);
    SCRATCH(scratch, context);
    motion *shared = NULL;
    if (part->shared_count > 0) {
        ALLOCATE(&scratch, shared, part->shared_count);
        for (int64_t i = 0; i < part->shared_count; i++)
            shared[i] = motion_of(&mix, i);
        TRY(dgi_team_add_up(context, part->shared_count * ORDERS * 3, (double *)shared));
    }
    const bool swings = all->oscillators.count > 0;
    if (swings)
        dgi_oscillators_set_interval(&all->oscillators,
                                     all->last_look < 0 ? 0 : fmax(0, time - all->last_look));
    const int64_t first = dgi_first_own_point(self->probe, part);
#pragma omp parallel for num_threads(dgi_threads_for(context, part->count * all->size))
    for (int64_t i = first; i < part->count; i++) {
        const motion now =
            shared != NULL && i < part->shared_count ? shared[i] : motion_of(&mix, i);
        double *const own = numbers + i * all->size;
        if (!swings)
            raise_peaks(&now, mix.dimension, own);
        for (int c = 0; swings && c < mix.dimension; c++)
            dgi_oscillators_advance(&all->oscillators, now.at[2][c],
                                    own + c * dgi_oscillator_state_size(&all->oscillators));
    }
    return DGE_OK;
}

dge_status dgi_follow_extremes(dge_recorder *self, double time) {
    const dge_integrator *const integrator = self->integrator;
    dgi_extremes *const all = &self->extremes;
    if (integrator->step_count == 0 || integrator->reached != all->step[1]) {
        all->step[0] = integrator->step_count == 0 ? integrator->reached : all->step[1];
        all->step[1] = integrator->reached;
        self->due = 0;
    }
    const int64_t count = integrator->step_count == 0 ? 0 : looks_in_step(integrator);
    for (; self->due < count; self->due++) {
        const double next =
            all->step[0] + (all->step[1] - all->step[0]) * (double)self->due / (double)count;
        if (next > time)
            break;
        TRY(look(self, next, all->numbers));
        all->last_look = next;
    }
    return DGE_OK;
}

dge_status dgi_archive_looks(dgi_archive *archive, dge_recorder *self) {
    dgi_extremes *const all = &self->extremes;
    const double reached = self->integrator->reached;
    TRY(dgi_archive_integer(archive, 0, INT32_MAX, &self->due));
    TRY(dgi_archive_reals(archive, 2, all->step));
    TRY(dgi_archive_reals(archive, 1, &all->last_look));
    return dgi_check_archived(archive,
                              all->step[0] >= 0 && all->step[0] <= all->step[1] &&
                                  all->step[1] <= reached && all->last_look <= all->step[1],
                              "a recorder's last look");
}

/* The numbers of all the probe's points. A copy takes a look at the present time, so that asking
 * changes nothing that follows. */
static dge_status collect(dge_recorder *self, dgi_pool *pool, double **whole) {
    const dge_integrator *const integrator = self->integrator;
    const int64_t size = self->extremes.size;
    NEW(pool, double, numbers, self->part.count *size);
    ALLOCATE(pool, *whole, self->probe->count * size);
    COPY(numbers, self->extremes.numbers, self->part.count * size);
    if (integrator->recorders_primed && integrator->halted == DGI_RUNNING)
        TRY(look(self, integrator->time, numbers));
    return dgi_probe_part_collect(self->probe, &self->part, size, numbers, *whole);
}

dge_status dge_recorder_create_peaks(dge_integrator *integrator, dge_probe *probe,
                                     dge_recorder **recorder) {
    REQUIRE_HANDLE(integrator);
    SCRATCH(scratch, CONTEXT(integrator));
    return dgi_create_extremes_recorder(
        integrator, probe, (dgi_extremes){.size = PEAKS_SIZE, .last_look = -1}, &scratch, recorder);
}

dge_status dge_recorder_create_spectra(dge_integrator *integrator, dge_probe *probe, double damping,
                                       int64_t period_count, const double *periods,
                                       dge_recorder **recorder) {
    REQUIRE_HANDLE(integrator);
    SCRATCH(scratch, CONTEXT(integrator));
    dgi_extremes extremes = {.last_look = -1};
    TRY(dgi_oscillators_create(&scratch, damping, period_count, periods, &extremes.oscillators));
    extremes.size =
        integrator->form->space->mesh->dimension * dgi_oscillator_state_size(&extremes.oscillators);
    return dgi_create_extremes_recorder(integrator, probe, extremes, &scratch, recorder);
}

dge_status dge_recorder_get_peaks(dge_recorder *recorder, dge_quantity quantity, double *peaks,
                                  double *horizontal_peaks) {
    REQUIRE_HANDLE(recorder);
    dge_context *const context = CONTEXT(recorder);
    REQUIRE_POINTER(context, peaks);
    REQUIRE_POINTER(context, horizontal_peaks);
    REQUIRE(context, recorder->extremes.size > 0 && recorder->extremes.oscillators.count == 0,
            "only a recorder from dge_recorder_create_peaks() has peaks");
    REQUIRE(context, (unsigned)quantity <= DGE_QUANTITY_ACCELERATION,
            "there are peaks of the displacement, the velocity and the acceleration only");
    SCRATCH(scratch, context);
    double *squares = NULL;
    TRY(collect(recorder, &scratch, &squares));
    squares += 2 * dgi_time_order(quantity);
    for (int64_t i = 0; i < recorder->probe->count; i++) {
        peaks[i] = sqrt(squares[i * PEAKS_SIZE]);
        horizontal_peaks[i] = sqrt(squares[i * PEAKS_SIZE + 1]);
    }
    return DGE_OK;
}

dge_status dge_recorder_get_spectra(dge_recorder *recorder, double *values) {
    REQUIRE_HANDLE(recorder);
    REQUIRE_POINTER(CONTEXT(recorder), values);
    const dgi_oscillators *const oscillators = &recorder->extremes.oscillators;
    REQUIRE(CONTEXT(recorder), oscillators->count > 0,
            "only a recorder from dge_recorder_create_spectra() has spectra");
    SCRATCH(scratch, CONTEXT(recorder));
    double *states = NULL;
    TRY(collect(recorder, &scratch, &states));
    const int d = recorder->probe->space->mesh->dimension;
    for (int64_t i = 0; i < recorder->probe->count; i++)
        for (int64_t k = 0; k < oscillators->count; k++)
            for (int c = 0; c < d; c++)
                *values++ = dgi_oscillator_response(
                    oscillators, k, states + (i * d + c) * dgi_oscillator_state_size(oscillators));
    return DGE_OK;
}
