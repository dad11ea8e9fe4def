#include "form/incident/history.h"

#include "form/incident/timing.h"
#include "linalg/fourier.h"

enum {
    STENCIL = 8,     /* the samples that are interpolated */
    FILTER_TAIL = 64 /* those over which the filter below fades to 1e-11 */
};

/* Windows double in length, until they would hold too many numbers. */
enum { FIRST_WINDOW = 512, LONG_WINDOW = 4096, MOST_NUMBERS = 1 << 23 };

static const double MOST_SAMPLES = 1e8, MOST_LEAD = 1e6;

/* The signals are damped by this factor over the transform's period, which is all that a column
 * that still rings wraps round. Round-off grows by at most its root. */
static const double DAMPING = 1e9;

/* Q slows the waves that lie below its reference frequency, but by far less than this. */
static const double LEAD_MARGIN = 1.5;

/* A corner in a signal would ring at the samples' own frequency, and undoing the damping would
 * swell that. This is 1e-11 there, and within 1e-5 of 1 at seven samples in a period. */
static double complex low_pass(double complex rate_times_interval) {
    const double complex x = rate_times_interval / 2.4, cube = x * x * x, sixth = cube * cube;
    return cexp(-sixth * sixth);
}

dge_status dgi_history_begin(dgi_pool *pool, const dgi_free_field *field,
                             const dgi_relaxation *mechanisms, dgi_history *self) {
    const dgi_wave_box *const box = &field->columns->box;
    const dge_model *const model = box->model;
    *self = (dgi_history){pool, field, mechanisms, .origin = INFINITY};
    TRY(dgi_find_sample_interval(field->columns, &self->interval));
    ALLOCATE(pool, self->onsets, model->plane_wave_count);
    double lead = 0;
    for (int64_t i = 0; i < model->plane_wave_count; i++) {
        const dgi_plane_wave *const wave = &model->plane_waves[i];
        REQUIRE(pool->context, wave->signal != NULL,
                "a plane wave needs a signal, unless the solve is harmonic");
        double leads[2];
        TRY(dgi_find_leads(box, wave, dgi_wall_of(box, box->up, 0), leads));
        REQUIRE(pool->context, fmax(-leads[0], leads[1]) < MOST_LEAD * self->interval,
                "the level %g of a plane wave is too far from the mesh; check the units",
                wave->level);
        self->onsets[i] = dgi_signal_onset(wave->signal, leads[0], self->interval);
        self->origin = fmin(self->origin, self->onsets[i]);
        lead = fmax(lead, leads[1]);
    }
    self->reach = (int64_t)ceil(LEAD_MARGIN * lead / self->interval) + FILTER_TAIL;
    self->origin -= (double)(self->reach + STENCIL) * self->interval;
    return DGE_OK;
}

static double time_of(const dgi_history *self, int64_t sample) {
    return self->origin + (double)sample * self->interval;
}

typedef struct synthesis {
    dgi_window *window;
    int64_t channel_count, rate_count;
    dgi_fourier fourier;
    double fading; /* the logarithm of the damping, from one sample to the next */
    double complex *work;
    double *growth; /* undoes the damping, by sample of the window */
} synthesis;

static int64_t sample_count(const dgi_window *window) {
    return window->length + STENCIL - 1;
}

static int64_t first_sample(const dgi_window *window) {
    return window->first + 1 - STENCIL / 2;
}

/* The transform of the conjugate has the real part of the inverse one. */
static void take_spectrum(void *user, int64_t index, double complex *spectrum) {
    const synthesis *const self = user;
    ZERO(self->work, self->fourier.size);
    for (int64_t k = 0; k < self->rate_count; k++)
        self->work[k] = (k == 0 ? 1 : 2) * conj(spectrum[k]);
    dgi_fourier_transform(&self->fourier, self->work);
    const int64_t first = first_sample(self->window);
    for (int64_t n = 0; n < sample_count(self->window); n++)
        self->window->samples[n * self->channel_count + index] =
            first + n < 0 ? 0 : self->growth[n] * creal(self->work[first + n]);
}

static dge_status transform_signal(const dgi_history *self, const synthesis *plan, int64_t wave,
                                   const dgi_factors *rates, double complex *amplitudes) {
    const dge_signal *const signal = self->field->columns->box.model->plane_waves[wave].signal;
    const int64_t length = plan->window->signal_length;
    double *const values = plan->window->signals + wave * length, rest = 0;
    TRY(dgi_signal_value(signal, self->onsets[wave], &rest));
    ZERO(plan->work, plan->fourier.size);
    for (int64_t n = 0; n < length; n++) {
        TRY(dgi_signal_value(signal, fmax(time_of(self, n), self->onsets[wave]), &values[n]));
        plan->work[n] = (values[n] - rest) * exp(-plan->fading * (double)n);
    }
    dgi_fourier_transform(&plan->fourier, plan->work);
    for (int64_t k = 0; k < plan->rate_count; k++)
        amplitudes[k] = plan->work[k] * low_pass(rates[k].of[DGI_RATE] * self->interval) /
                        (double)plan->fourier.size;
    return DGE_OK;
}

static dgi_factors find_factors(const dgi_relaxation *mechanisms, double complex rate) {
    dgi_factors factors = {
        {[DGI_AS_IT_IS] = 1, [DGI_RATE] = rate, [DGI_SECOND_RATE] = rate * rate}};
    for (int r = 0; r < mechanisms->rank; r++)
        for (int l = 0; l < mechanisms->count; l++)
            factors.of[DGI_FIRST_MEMORY + r] +=
                mechanisms->basis[r][l] / (1 + rate / mechanisms->omegas[l]);
    return factors;
}

static dge_status fill(const dgi_history *self, dgi_window *window) {
    const int64_t wave_count = self->field->columns->box.model->plane_wave_count;
    window->signal_length = first_sample(window) + sample_count(window) + self->reach;
    int64_t size = 2;
    while (size < 2 * window->signal_length)
        size *= 2;
    SCRATCH(scratch, self->pool->context);
    synthesis plan = {window, self->field->channel_count, size / 2,
                      .fading = log(DAMPING) / (double)size};
    GROW(self->pool, window->samples, sample_count(window) * plan.channel_count);
    GROW(self->pool, window->signals, window->signal_length * wave_count);
    TRY(dgi_fourier_prepare(&scratch, size, &plan.fourier));
    ALLOCATE(&scratch, plan.work, size);
    ALLOCATE(&scratch, plan.growth, sample_count(window));
    for (int64_t n = 0; n < sample_count(window); n++)
        plan.growth[n] = exp(plan.fading * (double)(first_sample(window) + n));
    NEW(&scratch, dgi_factors, rates, plan.rate_count);
    NEW(&scratch, double complex, amplitudes, wave_count *plan.rate_count);
    for (int64_t k = 0; k < plan.rate_count; k++)
        rates[k] = find_factors(self->mechanisms,
                                (plan.fading + 2 * DGI_PI * I * (double)k / (double)size) /
                                    self->interval);
    for (int64_t i = 0; i < wave_count; i++)
        TRY(transform_signal(self, &plan, i, rates, amplitudes + i * plan.rate_count));
    return dgi_free_field_solve(self->field, plan.rate_count, rates, amplitudes, take_spectrum,
                                &plan);
}

static bool holds(const dgi_window *window, int64_t sample) {
    return sample >= window->first && sample < window->first + window->length;
}

/* Makes the first window the one with this sample. */
static dge_status turn_to(dgi_history *self, int64_t sample) {
    dgi_window *const window = self->windows;
    if (holds(window, sample))
        return DGE_OK;
    const dgi_window other = window[1];
    window[1] = window[0];
    window[0] = other;
    if (holds(window, sample))
        return DGE_OK;
    int64_t length = FIRST_WINDOW;
    while (2 * length <= sample &&
           (length < LONG_WINDOW || 2 * length * self->field->channel_count <= MOST_NUMBERS))
        length *= 2;
    window->first = sample - sample % length;
    window->length = length;
    const dge_status status = fill(self, window);
    window->length = status == DGE_OK ? length : 0;
    return status;
}

dge_status dgi_history_evaluate(dgi_history *self, double time, double *values) {
    const int64_t count = self->field->channel_count;
    const double place = (time - self->origin) / self->interval;
    REQUIRE(self->pool->context, place < MOST_SAMPLES,
            "t = %g is too long after the start of a plane wave; check the units", time);
    if (place >= 0)
        TRY(turn_to(self, (int64_t)place));
    ZERO(values, count);
    const int centre = STENCIL / 2 - 1;
    for (int k = 0; k < STENCIL && place >= 0; k++) {
        double weight = 1;
        for (int j = 0; j < STENCIL; j++)
            weight *= j == k ? 1 : (place - floor(place) + centre - j) / (k - j);
        const double *const row =
            self->windows[0].samples + ((int64_t)place - self->windows[0].first + k) * count;
        for (int64_t i = 0; i < count; i++)
            values[i] += weight * row[i];
    }
    return DGE_OK;
}

dge_status dgi_history_verify(const dgi_history *self, double time) {
    const dge_model *const model = self->field->columns->box.model;
    const dgi_window *const window = self->windows;
    for (int64_t i = 0; i < model->plane_wave_count && time >= self->origin; i++) {
        if (!dgi_is_user_signal(model->plane_waves[i].signal))
            continue;
        const int64_t sample = (int64_t)((time - self->origin) / self->interval);
        const double then = fmax(time_of(self, sample), self->onsets[i]);
        double value = 0;
        TRY(dgi_signal_value(model->plane_waves[i].signal, then, &value));
        if (value != window->signals[i * window->signal_length + sample])
            return FAIL(CONTEXT(model), DGE_ERROR_CALLBACK,
                        "the signal of a plane wave has changed its value at t = %g; it is read "
                        "ahead of the run, so it cannot be set step by step",
                        then);
    }
    return DGE_OK;
}

double dgi_history_next_sample(const dgi_history *self, double time) {
    if (time < self->origin)
        return self->origin;
    const int64_t next = (int64_t)((time - self->origin) / self->interval) + 1;
    return time_of(self, time_of(self, next) > time ? next : next + 1);
}
