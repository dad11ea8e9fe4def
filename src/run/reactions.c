#include "run/reactions.h"

#include "output/csv.h"

enum { MAX_COMPONENTS = 6 };

/* `values` is [part][component], and the force comes first. */
static dge_status measure(const simulation *run, int64_t group, double values[2][MAX_COMPONENTS]) {
    const problem *const input = &run->problem;
    const char *const name = input->output.reactions[group].text;
    if (!case_is_harmonic(input))
        return dge_form_measure_reaction(input->form, run->solution, 0, name, NULL, values[0]);
    for (int part = 0; part < case_part_count(input); part++)
        TRY(dge_solver_measure_reaction(run->solver, (dge_part)part, name, NULL, values[part]));
    return DGE_OK;
}

dge_status reactions_prepare(simulation *run) {
    const problem *const input = &run->problem;
    const case_output *const output = &input->output;
    const node *const list = node_get(node_get(input->root, "output"), "reactions");
    run->reactions = NEW(run->job, dge_recorder *, output->reaction_count);
    for (int64_t g = 0; g < output->reaction_count; g++) {
        if (case_is_transient(input)) {
            TRY_AT(list->items[g],
                   dge_recorder_create_reaction(run->integrator, output->reactions[g].text, NULL,
                                                output->sample, &run->reactions[g]));
            OWN(run->job, recorder, run->reactions[g]);
        } else if (!case_is_harmonic(input) || run->solved) {
            TRY_AT(list->items[g], measure(run, g, (double[2][MAX_COMPONENTS]){{0}}));
        }
    }
    return DGE_OK;
}

void reactions_reserve(const simulation *run, folder *out, reaction_files *self) {
    const case_output *const output = &run->problem.output;
    *self = (reaction_files){run, NEW(run->job, const char *, output->reaction_count), false};
    for (int64_t g = 0; g < output->reaction_count; g++)
        self->paths[g] = folder_reserve(
            out, job_format(run->job, "reactions/%s.csv", output->reactions[g].stem));
}

static dge_status open_file(const reaction_files *self, int64_t group, csv *file) {
    static const char *const names[2][3] = {{"fx", "fy", "fz"}, {"fx_im", "fy_im", "fz_im"}};
    const problem *const input = &self->run->problem;
    TRY(csv_open(input->job, self->paths[group], file));
    if (self->started)
        return DGE_OK;
    csv_text(file, case_is_harmonic(input) ? input->harmonic.entry->key : "t");
    for (int part = 0; part < case_part_count(input); part++)
        for (int c = 0; c < input->dimension; c++)
            csv_text(file, names[part][c]);
    csv_end_row(file);
    return DGE_OK;
}

dge_status reactions_drain(reaction_files *self) {
    const problem *const input = &self->run->problem;
    for (int64_t g = 0; g < input->output.reaction_count; g++) {
        dge_recorder *const recorder = self->run->reactions[g];
        const int width = dge_recorder_component_count(recorder);
        csv file;
        TRY(open_file(self, g, &file));
        for (int64_t row = 0; row < dge_recorder_row_count(recorder); row++) {
            csv_numbers(&file, 1, dge_recorder_times(recorder) + row);
            csv_numbers(&file, input->dimension, dge_recorder_values(recorder) + row * width);
            csv_end_row(&file);
        }
        dge_recorder_clear(recorder);
        TRY(csv_close(&file));
    }
    self->started = true;
    return DGE_OK;
}

dge_status reactions_write_solution(reaction_files *self, double first_column) {
    const problem *const input = &self->run->problem;
    for (int64_t g = 0; g < input->output.reaction_count; g++) {
        double values[2][MAX_COMPONENTS];
        TRY(measure(self->run, g, values));
        csv file;
        TRY(open_file(self, g, &file));
        csv_numbers(&file, 1, &first_column);
        for (int part = 0; part < case_part_count(input); part++)
            csv_numbers(&file, input->dimension, values[part]);
        csv_end_row(&file);
        TRY(csv_close(&file));
    }
    self->started = true;
    return DGE_OK;
}
