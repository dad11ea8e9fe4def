#include "time/forecast.h"

#include "form/loads/fixed.h"
#include "form/loads/terms.h"
#include "linalg/vector.h"
#include "time/explicit.h"

enum { RING = DGI_FORECAST_LEVELS };

/* Fewer levels than this could not be continued to second order, so the start asks for them. */
enum { FIRST_LEVELS = 3 };

static double time_of(const dgi_forecast *self, int64_t level) {
    return self->origin + (double)level * self->step;
}

static bool walls_ask_user(const dge_model *model) {
    for (int64_t i = 0; i < model->boundaries.entry_count; i++) {
        const dge_forcing *const forcing = model->conditions[i].given[DGI_GIVEN_DISPLACEMENT];
        if (forcing != NULL && !forcing->coupled &&
            (forcing->unsteady || dgi_is_user_signal(forcing->signal)))
            return true;
    }
    return false;
}

static dgi_loads *loads_of(const dgi_forecast *self, int term) {
    return (term == 0 ? self->form : self->form->relaxing[term - 1])->loads;
}

static dge_status ask_loads(dgi_forecast *self, int64_t level) {
    self->load_levels[level % RING] = 0;
    for (int term = 0; term <= self->form->relaxation.rank; term++) {
        TRY(dgi_loads_evaluate(loads_of(self, term), time_of(self, level)));
        TRY(dgi_loads_save(loads_of(self, term), self->pool, &self->loads[term][level % RING]));
    }
    self->load_levels[level % RING] = level + 1;
    return DGE_OK;
}

static dge_status ask_walls(dgi_forecast *self, int64_t level) {
    dgi_fixed *const fixed = self->form->fixed;
    self->wall_levels[level % RING] = 0;
    GROW(self->pool, self->walls[level % RING], fixed->count);
    TRY(dgi_fixed_evaluate(fixed, time_of(self, level), self->walls[level % RING]));
    self->wall_levels[level % RING] = level + 1;
    return DGE_OK;
}

dge_status dgi_ask_for_step(dgi_forecast *self, int64_t level, double *walls) {
    TRY(ask_loads(self, level));
    if (!walls_ask_user(self->form->model))
        return dgi_fixed_evaluate(self->form->fixed, time_of(self, level + 1), walls);
    TRY(ask_walls(self, level + 1));
    COPY(walls, self->walls[(level + 1) % RING], self->form->fixed->count);
    return DGE_OK;
}

/* Weights on known levels, from `first` on, that give this one. Returns their number. */
static int weigh_known(int64_t level, int64_t *first, double weights[RING]) {
    const int count = level < FIRST_LEVELS ? 1 : (int)dgi_min(level, RING);
    *first = level < FIRST_LEVELS ? level : level - count;
    dgi_level_weights(count, (double)(level - *first), 0, 1, weights);
    return count;
}

/* A level that a ring lacks, as after reading a checkpoint, has to be asked for again. */
static dge_status forecast_loads(dgi_forecast *self, int64_t level) {
    double weights[RING];
    int64_t first = 0;
    const int count = weigh_known(level, &first, weights);
    for (int64_t past = first; past < first + count; past++)
        if (self->load_levels[past % RING] != past + 1)
            TRY(ask_loads(self, past));
    for (int term = 0; term <= self->form->relaxation.rank; term++) {
        dgi_load_term *saved[RING];
        for (int k = 0; k < count; k++)
            saved[k] = self->loads[term][(first + k) % RING];
        TRY(dgi_loads_extrapolate(loads_of(self, term), time_of(self, level), count, saved,
                                  weights));
    }
    return DGE_OK;
}

static dge_status forecast_walls(dgi_forecast *self, int64_t level, double *walls) {
    dgi_fixed *const fixed = self->form->fixed;
    if (!walls_ask_user(self->form->model))
        return dgi_fixed_evaluate(fixed, time_of(self, level), walls);
    double weights[RING];
    int64_t first = 0;
    const int count = weigh_known(level, &first, weights);
    ZERO(walls, fixed->count);
    for (int k = 0; k < count; k++) {
        const int64_t past = first + k;
        if (self->wall_levels[past % RING] != past + 1)
            TRY(ask_walls(self, past));
        dgi_add_scaled(CONTEXT(fixed), fixed->count, weights[k], self->walls[past % RING], walls);
    }
    return DGE_OK;
}

dge_status dgi_forecast_step(dgi_forecast *self, int64_t level, double *walls) {
    TRY(forecast_loads(self, level));
    return forecast_walls(self, level + 1, walls);
}

dge_status dgi_forecast_begin(dgi_pool *pool, const dge_integrator *integrator, double step,
                              dgi_forecast *self) {
    *self = (dgi_forecast){pool, integrator->form, integrator->origin, .step = step};
    for (int level = 0; level < FIRST_LEVELS; level++) {
        TRY(ask_loads(self, level));
        TRY(ask_walls(self, level));
    }
    return DGE_OK;
}

static void keep_entries(dgi_archive *archive, dgi_entries *list) {
    KEEP(archive, &list->count, 1);
    KEEP(archive, list->at, list->count);
}

void dgi_keep_forecast(dgi_archive *archive, dgi_forecast *self) {
    KEEP(archive, self->load_levels, RING);
    KEEP(archive, self->wall_levels, RING);
    for (int slot = 0; slot < RING; slot++)
        if (self->wall_levels[slot] > 0)
            KEEP(archive, self->walls[slot], self->form->fixed->count);
    for (int term = 0; term <= self->form->relaxation.rank; term++) {
        const int64_t count = dgi_loads_saved_count(loads_of(self, term));
        for (int slot = 0; slot < RING; slot++)
            for (int64_t k = 0; k < count && self->load_levels[slot] > 0; k++) {
                dgi_load_term *const saved = &self->loads[term][slot][k];
                KEEP(archive, &saved->factor, 1);
                keep_entries(archive, &saved->on_displacement);
                keep_entries(archive, &saved->on_stress);
            }
    }
}
