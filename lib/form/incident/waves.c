#include "form/incident/waves.h"

#include "form/incident/forces.h"
#include "form/incident/history.h"
#include "form/incident/timing.h"
#include "mesh/parts/parts.h"
#include "model/graded.h"
#include "model/quality.h"
#include "space/part.h"

/* Its parts are built at their first use, since only that tells a run from a harmonic solve. */
struct dgi_waves {
    dgi_handle handle;
    dge_form *form;
    dgi_columns columns;
    dgi_seam seam;
    dgi_wave_forces *forces;
    dgi_history history;        /* its field is NULL until then */
    double omega;               /* of the amplitudes; 0 without any */
    double complex *amplitudes; /* by channel */
};

/* A material that varies is compared with the mean of the stations' own. */
static dge_status compare_with_blend(const dge_model *model, int64_t cell, const double centre[3],
                                     const dgi_blend *blend, bool *fits) {
    dgi_material own = *dgi_model_material(model, cell);
    if (!dgi_varies(&own)) {
        for (int s = 0; s < blend->count; s++)
            *fits |= dgi_same_material(&own, blend->materials[s]);
        return DGE_OK;
    }
    TRY(dgi_evaluate_at_points(CONTEXT(model), dgi_model_material(model, cell), 1, centre, &own));
    const int last = dgi_voigt_size(own.dimension) - 1;
    double density = 0, modulus = 0;
    for (int s = 0; s < blend->count; s++) {
        density += blend->weights[s] * blend->materials[s]->rho;
        modulus += blend->weights[s] * blend->materials[s]->stiffness[last][last];
    }
    *fits = fabs(density / own.rho - 1) + fabs(modulus / own.stiffness[last][last] - 1) < 0.02;
    return DGE_OK;
}

/* The seam takes the ground for that of the columns, so whatever else lies there is not seen. */
static dge_status warn_of_seam(const dge_form *form, const dgi_columns *columns) {
    const dge_model *const model = columns->box.model;
    const dge_mesh *const mesh = model->mesh;
    const dgi_pml *const pml = &form->pml;
    dgi_finding found = {0};
    for (int64_t cell = 0; cell < mesh->cell_count && found.count == 0; cell++) {
        double centre[3] = {0};
        TRY(dge_mesh_get_cell(mesh, cell, NULL, centre, NULL));
        bool in_layer = false;
        for (int side = 0; side < 2 * mesh->dimension; side++)
            in_layer |=
                (side % 2 == 0 ? -1 : 1) * (centre[side / 2] - columns->box.edges[side]) > 0;
        if (!in_layer || dgi_pml_sides_at(pml, centre) != 0)
            continue;
        dgi_blend blend;
        dgi_columns_blend(columns, centre, centre[columns->box.up], &blend);
        bool fits = false;
        TRY(compare_with_blend(model, cell, centre, &blend, &fits));
        if (fits)
            continue;
        NOTE_CELL(
            &found, mesh, cell,
            "a plane wave enters through the first cells of the PML, where the ground must be "
            "in flat layers, and at %s it is not; what it scatters there is lost, so enlarge "
            "the mesh",
            dgi_mesh_point_text(mesh, centre).text);
    }
    return dgi_parts_warn(mesh, &found);
}

dge_status dgi_admit_waves(dge_form *form) {
    if (form->model->plane_wave_count == 0)
        return DGE_OK;
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, dgi_columns, columns, 1);
    TRY(dgi_columns_find(&scratch, form->space, form->model, columns));
    TRY(dgi_warn_of_closed_sides(&columns->box));
    if (form->pml.dimension == 0 || form->space->mixed)
        return DGE_OK;
    TRY(dgi_clear_seam(form, &columns->box));
    return warn_of_seam(form, columns);
}

dge_status dgi_check_wave_start(const dge_form *form, double start, double end) {
    if (form->model->plane_wave_count == 0)
        return DGE_OK;
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, dgi_columns, columns, 1);
    TRY(dgi_columns_find(&scratch, form->space, form->model, columns));
    const int bottom = 2 * columns->box.up;
    return dgi_warn_of_early_waves(
        columns, columns->box.walls[bottom] + form->pml.sides[bottom].thickness, start, end);
}

static void finalise(void *handle) {
    const dgi_waves *const self = handle;
    dgi_release(self->forces);
}

dge_status dgi_waves_create(const dge_form *form, dgi_waves **waves) {
    NEW_HANDLE(CONTEXT(form), dgi_waves, self);
    self->handle.finalise = finalise;
    self->form = (dge_form *)form; /* for the parts that it builds when they are first needed */
    TRY(dgi_columns_find(POOL(self), form->space, form->model, &self->columns));
    TRY(dgi_seam_find(POOL(self), form, &self->columns.box, &self->seam));
    *waves = dgi_retain(self);
    return DGE_OK;
}

static dge_status build_forces(dgi_waves *self, dgi_media *media) {
    dgi_wave_forces *made = NULL;
    TRY(dgi_wave_forces_create(self->form, &self->columns, &self->seam, media, &made));
    dgi_release(self->forces);
    self->forces = made;
    self->history.field = NULL;
    self->omega = 0;
    return DGE_OK;
}

static dge_status need_history(dgi_waves *self) {
    const dge_form *const form = self->form;
    if (self->history.field != NULL)
        return DGE_OK;
    TRY(build_forces(self, form->media));
    dgi_history history;
    TRY(dgi_history_begin(POOL(self->forces), &self->forces->field, &form->relaxation, &history));
    self->history = history;
    return DGE_OK;
}

dge_status dgi_waves_evaluate(dgi_waves *self, double time, bool verify) {
    if (self == NULL)
        return DGE_OK;
    TRY(need_history(self));
    TRY(dgi_history_evaluate(&self->history, time, self->forces->values));
    return verify ? dgi_history_verify(&self->history, time) : DGE_OK;
}

static void take_amplitude(void *user, int64_t index, double complex *spectrum) {
    const dgi_waves *const self = user;
    self->amplitudes[index] = spectrum[0];
}

static dge_status tune(dgi_waves *self, double omega) {
    const dge_model *const model = self->form->model;
    if (omega == 0)
        return FAIL(CONTEXT(self), DGE_ERROR_UNSUPPORTED,
                    "a plane wave does not travel at omega = 0; give a small omega");
    AUTO_RELEASE dgi_media *media = NULL;
    if (dgi_model_is_lossy(model))
        TRY(dgi_harmonic_media(model, omega, &media));
    if (media != NULL || self->forces == NULL)
        TRY(build_forces(self, media));
    self->omega = 0;
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double complex, ones, model->plane_wave_count);
    for (int64_t i = 0; i < model->plane_wave_count; i++)
        ones[i] = 1;
    GROW(POOL(self), self->amplitudes, self->forces->field.channel_count);
    const dgi_factors factors = {{[DGI_AS_IT_IS] = 1,
                                  [DGI_FIRST_MEMORY] = 1,
                                  [DGI_FIRST_MEMORY + 1] = -I,
                                  [DGI_RATE] = I * omega,
                                  [DGI_SECOND_RATE] = -omega * omega}};
    TRY(dgi_free_field_solve(&self->forces->field, 1, &factors, ones, take_amplitude, self));
    self->omega = omega;
    return DGE_OK;
}

dge_status dgi_waves_evaluate_harmonic(dgi_waves *self, double omega, dge_part part) {
    if (self == NULL)
        return DGE_OK;
    if (omega != self->omega || omega == 0)
        TRY(tune(self, omega));
    for (int64_t i = 0; i < self->forces->field.channel_count; i++)
        self->forces->values[i] =
            part == DGE_PART_REAL ? creal(self->amplitudes[i]) : cimag(self->amplitudes[i]);
    return DGE_OK;
}

void dgi_waves_add(const dgi_waves *self, double scale, dgi_array sum) {
    if (self != NULL && self->forces != NULL)
        dgi_wave_forces_add(self->forces, scale, sum);
}

double dgi_waves_bound(const dgi_waves *self) {
    const dgi_wave_forces *const forces = self != NULL ? self->forces : NULL;
    double bound = 0;
    for (int64_t k = 0; forces != NULL && k < forces->count; k++)
        bound += fabs(forces->at[k].value * forces->values[forces->at[k].channel]);
    return bound;
}

double dgi_waves_size(const dgi_waves *self) {
    double size = 0;
    for (int64_t i = 0;
         self != NULL && self->forces != NULL && i < self->forces->field.channel_count; i++)
        size += fabs(self->forces->values[i]);
    return size;
}

/* Gauss's rule between each two samples is exact. */
static dge_status integrate_channels(dgi_waves *self, const dgi_interval *interval, double *means) {
    const int64_t count = self->forces->field.channel_count;
    const double length = interval->end - interval->start;
    dgi_line_rule rule;
    dgi_gauss_rule(4 + interval->count / 2, 0, &rule);
    double from = interval->start;
    while (from < interval->end) {
        const double to = fmin(interval->end, dgi_history_next_sample(&self->history, from));
        for (int q = 0; q < rule.count; q++) {
            const double time = from + (to - from) * rule.points[q];
            TRY(dgi_waves_evaluate(self, time, q == 0));
            for (int j = 0; j < interval->count; j++) {
                const double weight = rule.weights[q] * (to - from) / length *
                                      dgi_legendre(j, (time - interval->start) / length);
                for (int64_t i = 0; i < count; i++)
                    means[j * count + i] += weight * self->forces->values[i];
            }
        }
        from = to;
    }
    return DGE_OK;
}

dge_status dgi_waves_add_moments(dgi_waves *self, const dgi_interval *interval, double *moments) {
    if (self == NULL)
        return DGE_OK;
    TRY(need_history(self));
    const int64_t count = self->forces->field.channel_count;
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double, means, interval->count *count);
    TRY(integrate_channels(self, interval, means));
    for (int j = 0; j < interval->count; j++) {
        COPY(self->forces->values, means + j * count, count);
        dgi_waves_add(self, 1, dgi_doubles(moments + j * dgi_unknown_count(self->form->space)));
    }
    ZERO(self->forces->values, count);
    return DGE_OK;
}
