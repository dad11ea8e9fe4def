/* A sweep over frequencies. */
#include <math.h>

#include "base/interrupt.h"
#include "run/reactions.h"
#include "run/series.h"
#include "run/traces.h"
#include "run/wavefield.h"

enum { MAX_CURVES = 8 };

static const double flush_seconds = 2;

typedef struct sweep {
    simulation *run;
    int parts;
    dge_field *fields[2][QUANTITY_COUNT]; /* by part and quantity */
    double *values[2 * QUANTITY_COUNT];   /* at the receivers, in the order of the columns */
    traces files;
    reaction_files reactions;
    series snapshots;
    const char *response_path;
    int curves;
    int64_t rows;
    double next_flush_seconds;
    double
        *response; /* rows of a frequency and the size of the displacement at the first receivers */
} sweep;

static dge_status solve(simulation *self, int64_t index) {
    const double start = wall_seconds();
    const dge_status status =
        dge_solver_solve_harmonic(self->solver, self->problem.harmonic.omegas[index]);
    self->solve_seconds += wall_seconds() - start;
    if (status == DGE_OK && dge_space_family(self->problem.space) == DGE_FAMILY_MIXED)
        self->problem.unknowns = dge_solver_harmonic_unknown_count(self->solver);
    return status;
}

dge_status simulation_prepare_harmonic(simulation *self) {
    const case_harmonic *const wanted = &self->problem.harmonic;
    const bool mixed = dge_space_family(self->problem.space) == DGE_FAMILY_MIXED;
    double highest = 0;
    for (int64_t i = 0; i < wanted->count; i++) {
        highest = fmax(highest, wanted->omegas[i]);
        if (mixed && wanted->omegas[i] == 0) /* for the refusal, before anything is written */
            TRY_AT(wanted->section, solve(self, i));
    }
    self->kernel = mixed ? "hybridised" : "assembled";
    TRY(dge_form_find_resolution(self->problem.form, highest, &self->points_per_wavelength));
    const dge_status status = solve(self, 0);
    self->solved = status == DGE_OK;
    /* One resonance does not stop a sweep; the run reports it. */
    TRY(status == DGE_ERROR_NUMERIC && wanted->count > 1 ? DGE_OK : status);
    return reactions_prepare(self);
}

/* The quantity of the field from which another is sampled. */
static dge_quantity source_of(const problem *input, dge_quantity quantity) {
    return dge_space_family(input->space) == DGE_FAMILY_MIXED || !is_derived(quantity)
               ? quantity
               : DGE_QUANTITY_DISPLACEMENT;
}

static dge_status add_quantity(sweep *self, int part, int q) {
    const problem *const input = &self->run->problem;
    const dge_quantity quantity = input->output.quantities[q], source = source_of(input, quantity);
    dge_field **const field = &self->fields[part][source];
    const int size = dge_quantity_size(quantity, input->dimension);
    self->values[part * input->output.quantity_count + q] =
        NEW(input->job, double, size * input->receivers.count);
    if (*field == NULL) {
        TRY(dge_field_create(input->space, source, field));
        OWN(input->job, field, *field);
    }
    if (self->snapshots.snapshot == NULL)
        return DGE_OK;
    char name[32];
    snprintf(name, sizeof name, "%s%s", dge_quantity_name(quantity),
             part == DGE_PART_REAL ? "" : "_im");
    return dge_snapshot_add_field(self->snapshots.snapshot, name, *field, quantity, input->model);
}

static void note_response(sweep *self, double frequency) {
    const problem *const input = &self->run->problem;
    double *const row = &self->response[self->rows++ * (self->curves + 1)];
    row[0] = frequency;
    for (int column = 0; column < self->parts * input->output.quantity_count;
         column += input->output.quantity_count)
        for (int k = 0; k < self->curves * input->dimension; k++)
            row[1 + k / input->dimension] =
                hypot(row[1 + k / input->dimension], self->values[column][k]);
}

/* The frequency is as the case gives it: in cycles, or in radians. */
static dge_status record(sweep *self, double frequency) {
    const problem *const input = &self->run->problem;
    const int count = input->output.quantity_count;
    for (int part = 0; part < self->parts; part++) {
        for (int q = 0; q < QUANTITY_COUNT; q++)
            if (self->fields[part][q] != NULL)
                TRY(dge_solver_get_harmonic(self->run->solver, (dge_part)part,
                                            self->fields[part][q]));
        for (int q = 0; q < count && input->receivers.count > 0; q++) {
            const dge_quantity quantity = input->output.quantities[q];
            TRY(dge_probe_sample(input->receivers.probe,
                                 self->fields[part][source_of(input, quantity)], quantity,
                                 input->model, self->values[part * count + q]));
        }
    }
    note_response(self, frequency);
    TRY(traces_write(&self->files, 1, &frequency, (const double *const *)self->values));
    TRY(reactions_write_solution(&self->reactions, frequency));
    if (self->snapshots.snapshot != NULL)
        TRY(series_write_at(&self->snapshots, frequency));
    const double start = wall_seconds();
    if (start < self->next_flush_seconds)
        return DGE_OK;
    TRY(series_flush(&self->snapshots)); /* a batch system may not wait for the next solve */
    self->next_flush_seconds = start + fmax(flush_seconds, 20 * (wall_seconds() - start));
    return DGE_OK;
}

static dge_status draw_response(const sweep *self) {
    const problem *const input = &self->run->problem;
    if (self->response_path == NULL || self->rows < 2)
        return DGE_OK;
    double peak = 0;
    for (int64_t k = 0; k < self->rows * (self->curves + 1); k++)
        peak = k % (self->curves + 1) > 0 ? fmax(peak, self->response[k]) : peak;
    plot picture;
    TRY(plot_begin(input->job, self->response_path, 1000, 620, &picture));
    plot_data(&picture, "response", self->rows, self->curves + 1, self->response);
    plot_line(&picture, "set title %s font ',13'",
              plot_quote(&picture, *input->title != '\0' ? input->title : "Frequency response"));
    plot_line(&picture, "set xlabel '%s'; set ylabel '|displacement|'; set key outside",
              input->harmonic.entry->key);
    plot_line(&picture, "%s", peak > 0 ? "set logscale y; set format y '%g'" : "set yrange [0:1]");
    for (int r = 0; r < self->curves; r++)
        plot_line(
            &picture, "%s $response using 1:%d smooth unique with lines linetype %d title %s%s",
            r == 0 ? "plot" : "", r + 2, r + 1, plot_quote(&picture, input->receivers.list[r].name),
            r + 1 < self->curves ? ", \\" : "");
    return plot_end(&picture);
}

static dge_status reserve(sweep *self, folder *out) {
    const problem *const input = &self->run->problem;
    traces_reserve(input, out, &self->files);
    reactions_reserve(self->run, out, &self->reactions);
    TRY(series_reserve(self->run, out, &self->snapshots));
    for (int part = 0; part < self->parts; part++)
        for (int q = 0; q < input->output.quantity_count; q++)
            TRY(add_quantity(self, part, q));
    self->run->solution = self->fields[DGE_PART_REAL][DGE_QUANTITY_DISPLACEMENT];
    self->curves = input->receivers.count < MAX_CURVES ? (int)input->receivers.count : MAX_CURVES;
    self->response = NEW(input->job, double, (self->curves + 1) * input->harmonic.count);
    if (input->output.pictures && self->curves > 0 && input->harmonic.count > 1)
        self->response_path = folder_reserve(out, "response.png");
    return DGE_OK;
}

dge_status simulation_run_harmonic(simulation *run, folder *out) {
    const case_harmonic *const wanted = &run->problem.harmonic;
    sweep self = {.run = run, .parts = case_part_count(&run->problem)};
    wavefield picture;
    TRY(reserve(&self, out));
    TRY(wavefield_reserve(run, out, &picture));
    interrupt_catch();
    TRY(folder_open(out));
    outcome result = {.job = run->job};
    for (int64_t i = 0; i < wanted->count; i++) {
        if (i > 0 && interrupt_pending() != 0) {
            outcome_add(&result, FAIL(run->job, DGE_ERROR_CANCELLED,
                                      "stopped by %s after %" PRId64 " of %" PRId64 " frequencies",
                                      interrupt_name(), i, wanted->count));
            outcome_add(&result, series_flush(&self.snapshots));
            return outcome_finish(&result);
        }
        dge_status status = i == 0 && run->solved ? DGE_OK : solve(run, i);
        if (status == DGE_OK) {
            picture.time = wanted->given[i];
            status = record(&self, wanted->given[i]);
        }
        outcome_add(&result, status);
        if (status != DGE_OK && status != DGE_ERROR_NUMERIC)
            break;
    }
    outcome_add(&result, series_flush(&self.snapshots));
    outcome_add(&result, draw_response(&self));
    if (self.rows > 0)
        outcome_add(&result, wavefield_draw(&picture));
    return outcome_finish(&result);
}
