#include "time/coupler.h"

#include <stdlib.h>

#include <stddef.h>

#include "form/loads/arrays.h"
#include "mesh/build.h"
#include "space/part.h"

/* Times that differ by less than this share of a step are the same. A host may add up its steps. */
static const double SAME_TIME = 1e-6;

struct dge_coupler {
    dgi_handle handle;
    dge_integrator *integrator;
    dge_forcing *forcing;
    bool is_traction; /* on all its faces */
    int64_t point_count;
    double *geometry; /* the points, then the normals, then the weights */
    dgi_arrays arrays;
    dgi_array_series from_file;
};

static dge_coupler *coupler_of(const dge_forcing *forcing) {
    return (dge_coupler *)(void *)((char *)forcing->arrays - offsetof(dge_coupler, arrays));
}

static dge_forcing *forcing_at(const dge_model *model, int64_t place) {
    return model->conditions[place / DGI_GIVEN_KINDS].given[place % DGI_GIVEN_KINDS];
}

/* Each coupled forcing once, in the order of the conditions, and then NULL. `place` starts at 0. */
static const dge_forcing *next_coupled(const dge_integrator *integrator, int64_t *place) {
    const dge_model *const model = integrator->form->model;
    while (*place < model->boundaries.entry_count * DGI_GIVEN_KINDS) {
        const dge_forcing *const forcing = forcing_at(model, (*place)++);
        bool is_new = forcing != NULL && forcing->coupled;
        for (int64_t earlier = 0; is_new && earlier < *place - 1; earlier++)
            is_new = forcing_at(model, earlier) != forcing;
        if (is_new)
            return forcing;
    }
    return NULL;
}

static dge_coupler *next_coupler(const dge_integrator *integrator, int64_t *place) {
    const dge_forcing *const forcing = next_coupled(integrator, place);
    return forcing != NULL ? coupler_of(forcing) : NULL;
}

static void finalise(void *handle) {
    ((dge_coupler *)handle)->forcing->arrays = NULL;
}

static dge_status check_use(dge_coupler *self) {
    const dge_model *const model = self->integrator->form->model;
    bool used = false;
    self->is_traction = true;
    for (int64_t entry = 0; entry < model->boundaries.entry_count; entry++) {
        int uses = 0;
        for (dgi_boundary_data data = 0; data < DGI_GIVEN_KINDS; data++)
            if (model->conditions[entry].given[data] == self->forcing) {
                uses++;
                self->is_traction &= data == DGI_GIVEN_TRACTION;
            }
        REQUIRE(CONTEXT(self), uses < 2,
                "a wall's displacement and its traction need a coupled forcing each");
        used |= uses > 0;
    }
    REQUIRE(CONTEXT(self), used, "no boundary of the integrator's model has this forcing");
    return DGE_OK;
}

/* Numbers the points of a cell from `number` on, and enters them once there is room. */
static dge_status visit_cell(dge_coupler *self, int64_t cell, dgi_rule *rule, int64_t *number) {
    const dge_form *const form = self->integrator->form;
    const dgi_lists *const faces = &form->space->mesh->cell_faces;
    const int64_t d = form->space->mesh->dimension, all = self->point_count;
    const bool fills =
        self->geometry != NULL && dgi_owns_cell(form->space, dgi_whole_cell(form->space, cell));
    for (int64_t k = 0; k < dgi_list_size(faces, cell) * DGI_GIVEN_KINDS; k++) {
        const int64_t face = dgi_list(faces, cell)[k / DGI_GIVEN_KINDS];
        const dgi_boundary_data data = (dgi_boundary_data)(k % DGI_GIVEN_KINDS);
        if (dgi_given(dgi_model_condition(form->model, face), data) != self->forcing)
            continue;
        TRY(dgi_list_data_points(form, face, data, rule));
        self->arrays.firsts[face] = *number;
        self->arrays.counts[face] = rule->count;
        for (int64_t q = 0; q < rule->count && fills; q++) {
            COPY(self->geometry + (*number + q) * d, rule->sites[0][q].x, d);
            COPY(self->geometry + (all + *number + q) * d, rule->normals[q], d);
            self->geometry[2 * all * d + *number + q] = rule->weights[q];
        }
        *number += rule->count;
    }
    return DGE_OK;
}

/* In the order of the whole mesh's cells. Each comes from its cell's rank. */
static dge_status list_points(dge_coupler *self) {
    const dge_space *const space = self->integrator->form->space;
    const dge_mesh *const whole = dgi_whole_mesh(space);
    const int64_t d = space->mesh->dimension;
    SCRATCH(scratch, CONTEXT(self));
    dgi_rule rule = {.pool = &scratch};
    dgi_parcel own = {0}, all; /* for each point, the number of its cell */
    ALLOCATE(POOL(self), self->arrays.firsts, space->mesh->face_count);
    ALLOCATE(POOL(self), self->arrays.counts, space->mesh->face_count);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        const int64_t number = dgi_cell_number(whole, dgi_whole_cell(space, cell));
        int64_t count = 0;
        TRY(visit_cell(self, cell, &rule, &count));
        while (count-- > 0 && dgi_owns_cell(space, dgi_whole_cell(space, cell)))
            TRY(dgi_parcel_add(&scratch, &own, sizeof number, &number));
    }
    TRY(dgi_gather(&scratch, &own, &all));
    qsort(all.words, (size_t)all.count, sizeof *all.words, dgi_compare_indices);
    self->point_count = all.count;
    self->arrays.space = space;
    self->arrays.width = self->point_count * d;
    ALLOCATE(POOL(self), self->geometry, self->point_count * (2 * d + 1));
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        const int64_t number = dgi_cell_number(whole, dgi_whole_cell(space, cell));
        TRY(visit_cell(self, cell, &rule,
                       &(int64_t){dgi_lower_bound(all.count, all.words, number)}));
    }
    return dgi_team_add_up(CONTEXT(self), self->point_count * (2 * d + 1), self->geometry);
}

/* The curve keeps the scheme's order. */
static void choose_curve(dge_coupler *self) {
    const dge_integrator *const integrator = self->integrator;
    const int degree =
        integrator->scheme->degree != NULL ? integrator->scheme->degree(integrator) : 0;
    self->arrays.curve_times = (int)dgi_max(4, 2 * degree - 1);
}

dge_status dge_coupler_create(dge_integrator *integrator, dge_forcing *forcing,
                              dge_coupler **coupler) {
    TRY(dgi_check_unstarted(integrator, "couplers"));
    dge_context *const context = CONTEXT(integrator);
    REQUIRE_POINTER(context, forcing);
    REQUIRE_POINTER(context, coupler);
    REQUIRE(context, forcing->coupled, "the forcing is not from dge_forcing_create_coupled()");
    if (forcing->arrays != NULL)
        return FAIL(context, DGE_ERROR_IN_USE, "the forcing has a coupler already");
    TRY(dgi_refuse_mixed(integrator->form));
    NEW_HANDLE(context, dge_coupler, self);
    TRY(dgi_hold(self, integrator));
    TRY(dgi_hold(self, forcing));
    self->integrator = integrator;
    self->forcing = forcing;
    TRY(check_use(self));
    TRY(list_points(self));
    choose_curve(self);
    forcing->arrays = &self->arrays;
    self->handle.finalise = finalise;
    *coupler = dgi_retain(self);
    return DGE_OK;
}

void dge_coupler_destroy(dge_coupler *coupler) {
    dgi_release(coupler);
}

int64_t dge_coupler_point_count(const dge_coupler *coupler) {
    return coupler != NULL ? coupler->point_count : 0;
}

dge_status dge_coupler_get_points(const dge_coupler *coupler, double *points, double *normals,
                                  double *weights) {
    REQUIRE_HANDLE(coupler);
    const int64_t width = coupler->arrays.width;
    if (points != NULL)
        COPY(points, coupler->geometry, width);
    if (normals != NULL)
        COPY(normals, coupler->geometry + width, width);
    if (weights != NULL)
        COPY(weights, coupler->geometry + 2 * width, coupler->point_count);
    return DGE_OK;
}

static double slack_at(const dge_coupler *self, double time) {
    return fmax(SAME_TIME * self->integrator->step, DGI_TIME_SLACK * fabs(time));
}

/* The time up to which the step that ends at `end` needs values. */
static double needed_for(const dge_coupler *self, double end) {
    const dge_integrator *const integrator = self->integrator;
    const bool lags = self->is_traction && !integrator->scheme->implicit;
    return lags ? fmax(integrator->origin, end - integrator->step) : end;
}

static dge_status reserve(dge_coupler *self, dgi_array_series *series, int64_t count) {
    GROW(POOL(self), series->times, count);
    GROW(POOL(self), series->values, count * self->arrays.width);
    return DGE_OK;
}

/* Moves the arrays from one place on, so that they begin at another. */
static void shift(dge_coupler *self, int64_t from, int64_t to) {
    dgi_array_series *const series = &self->arrays.series;
    const int64_t width = self->arrays.width;
    const size_t bytes = (size_t)(series->count - from) * sizeof(double);
    memmove(series->times + to, series->times + from, bytes);
    memmove(series->values + to * width, series->values + from * width, bytes * (size_t)width);
    series->count += to - from;
}

static int64_t count_before(const dge_coupler *self, double time) {
    int64_t count = self->arrays.series.count;
    while (count > 0 && self->arrays.series.times[count - 1] >= time - slack_at(self, time))
        count--;
    return count;
}

static bool holds_already(const dge_coupler *self, double time, const double *values) {
    const dgi_array_series *const series = &self->arrays.series;
    const int64_t k = count_before(self, time);
    bool same = k < series->count && series->times[k] <= time + slack_at(self, time);
    for (int64_t i = 0; same && i < self->arrays.width; i++)
        same = series->values[k * self->arrays.width + i] == values[i];
    return same;
}

dge_status dge_coupler_set_values(dge_coupler *coupler, double time, const double *values) {
    REQUIRE_HANDLE(coupler);
    dge_context *const context = CONTEXT(coupler);
    dge_integrator *const integrator = coupler->integrator;
    dgi_array_series *const series = &coupler->arrays.series;
    const int64_t width = coupler->arrays.width;
    REQUIRE_POINTER(context, values);
    REQUIRE(context, isfinite(time), "the time of a coupler's values must be finite");
    REQUIRE(context, dgi_all_finite(width, values), "the values at t = %g are not finite", time);
    const double used = needed_for(coupler, integrator->reached);
    if (integrator->stepper != NULL && time <= used + slack_at(coupler, time))
        return holds_already(coupler, time, values)
                   ? DGE_OK
                   : FAIL(context, DGE_ERROR_IN_USE,
                          "the run has used the values up to t = %g, so those at %g cannot change; "
                          "%s",
                          used, time,
                          integrator->step_count == 0 ? "give them before the integrator starts"
                                                      : "restore a saved state first");
    TRY(reserve(coupler, series, count_before(coupler, time) + 1));
    series->count = count_before(coupler, time);
    series->times[series->count] = time;
    COPY(series->values + series->count * width, values, width);
    series->count++;
    integrator->revisions++;
    /* Reading the state looks back by two steps at most. */
    choose_curve(coupler);
    const double oldest = fmin(integrator->time, integrator->reached - 2 * integrator->step);
    const int64_t spent = count_before(coupler, oldest) - coupler->arrays.curve_times;
    if (spent > 0)
        shift(coupler, spent, 0);
    return DGE_OK;
}

static dge_status begin_with_zeros(dge_coupler *self) {
    dgi_array_series *const series = &self->arrays.series;
    const double origin = self->integrator->origin;
    if (series->count > 0 && series->times[0] <= origin + slack_at(self, origin))
        return DGE_OK;
    TRY(reserve(self, series, series->count + 1));
    shift(self, 0, 1);
    series->times[0] = origin;
    ZERO(series->values, self->arrays.width);
    return DGE_OK;
}

dge_status dgi_ready_couplers(const dge_integrator *integrator) {
    int64_t place = 0;
    for (const dge_forcing *forcing; (forcing = next_coupled(integrator, &place)) != NULL;) {
        REQUIRE(CONTEXT(integrator),
                forcing->arrays != NULL && coupler_of(forcing)->integrator == integrator,
                "a coupled forcing of the model has no coupler for this integrator; create one "
                "before the start, and keep it");
        if (integrator->scheme->adapts_step && integrator->wanted_step == 0)
            return FAIL(CONTEXT(integrator), DGE_ERROR_UNSUPPORTED,
                        "with a coupler time-DG needs a given step, since the host must know how "
                        "far to give values");
        choose_curve(coupler_of(forcing));
        if (integrator->stepper == NULL)
            TRY(begin_with_zeros(coupler_of(forcing)));
    }
    return DGE_OK;
}

dge_status dgi_check_coupled_step(const dge_integrator *integrator) {
    int64_t place = 0;
    for (const dge_coupler *self; (self = next_coupler(integrator, &place)) != NULL;) {
        const dgi_array_series *const series = &self->arrays.series;
        const double needed = needed_for(self, integrator->reached + integrator->step);
        const double last = series->times[series->count - 1];
        REQUIRE(CONTEXT(self), last >= needed - slack_at(self, needed),
                "the step from t = %g needs a coupler's values up to t = %.10g, and they end at "
                "%.10g",
                integrator->reached, needed, last);
    }
    return DGE_OK;
}

static dge_status archive_series(dgi_archive *archive, dge_coupler *self) {
    dgi_array_series *const series = archive->restoring ? &self->from_file : &self->arrays.series;
    const int64_t width = self->arrays.width;
    TRY(dgi_archive_count(archive, 1 + width, &series->count));
    TRY(reserve(self, series, series->count));
    TRY(dgi_archive_reals(archive, series->count, series->times));
    bool sound = series->count > 0;
    for (int64_t k = 1; k < series->count; k++)
        sound &= series->times[k] > series->times[k - 1];
    TRY(dgi_check_archived(archive, sound, "the times of a coupler"));
    return dgi_archive_reals(archive, series->count * width, series->values);
}

dge_status dgi_archive_couplers(dgi_archive *archive, const dge_integrator *integrator) {
    int64_t place = 0;
    for (dge_coupler *self; (self = next_coupler(integrator, &place)) != NULL;) {
        if (!archive->in_memory) {
            TRY(archive_series(archive, self));
            continue;
        }
        dgi_array_series *const series = &self->arrays.series; /* whose room never shrinks */
        KEEP(archive, &series->count, 1);
        KEEP(archive, series->times, series->count);
        KEEP(archive, series->values, series->count * self->arrays.width);
    }
    return DGE_OK;
}

void dgi_accept_couplers(const dge_integrator *integrator) {
    int64_t place = 0;
    for (dge_coupler *self; (self = next_coupler(integrator, &place)) != NULL;) {
        const dgi_array_series earlier = self->arrays.series;
        self->arrays.series = self->from_file;
        self->from_file = earlier;
    }
}
