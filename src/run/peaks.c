#include "run/peaks.h"

#include "output/csv.h"

static const char *const columns[2 * PEAK_QUANTITIES] = {
    "pgd", "pgv", "pga", "pgd_horizontal", "pgv_horizontal", "pga_horizontal"};

static const node *entry_of(const problem *input) {
    return node_get(node_get(input->root, "output"), "peaks");
}

dge_status peaks_find_surface(simulation *run) {
    const problem *const input = &run->problem;
    if (!input->output.peaks || run->surface != NULL)
        return DGE_OK;
    const node *const entry = entry_of(input);
    TRY_AT(entry, dge_surface_create(input->form, &run->surface));
    OWN(run->job, surface, run->surface);
    const int64_t count = dge_surface_point_count(run->surface);
    double *const points = NEW(run->job, double, count * input->dimension);
    TRY(dge_surface_get_points(run->surface, points));
    TRY_AT(entry, dge_probe_create(input->space, count, points, &run->surface_probe));
    OWN(run->job, probe, run->surface_probe);
    return DGE_OK;
}

dge_status peaks_prepare(simulation *run) {
    if (!run->problem.output.peaks)
        return DGE_OK;
    TRY(peaks_find_surface(run));
    TRY_AT(entry_of(&run->problem),
           dge_recorder_create_peaks(run->integrator, run->surface_probe, &run->peaks));
    OWN(run->job, recorder, run->peaks);
    return DGE_OK;
}

void peaks_reserve(const simulation *run, folder *out, peak_files *self) {
    *self = (peak_files){.run = run};
    if (run->peaks == NULL)
        return;
    self->table = folder_reserve(out, "peaks.csv");
    self->grid = folder_reserve(out, "peaks.vtu");
    if (run->problem.output.pictures)
        self->picture = folder_reserve(out, "peaks.png");
}

static dge_status write_table(const char *path, const terrain *ground, double *const *peaks) {
    csv file;
    TRY(csv_open(ground->job, path, &file));
    for (int axis = 0; axis < ground->dimension; axis++)
        csv_text(&file, WORDS("x", "y", "z")[axis]);
    for (int k = 0; k < LENGTH(columns); k++)
        csv_text(&file, columns[k]);
    csv_end_row(&file);
    for (int64_t i = 0; i < ground->point_count; i++) {
        csv_numbers(&file, ground->dimension, ground->points + i * ground->dimension);
        for (int k = 0; k < LENGTH(columns); k++)
            csv_numbers(&file, 1, &peaks[k][i]);
        csv_end_row(&file);
    }
    return csv_close(&file);
}

dge_status peaks_write(const peak_files *self) {
    const simulation *const run = self->run;
    if (run->peaks == NULL)
        return DGE_OK;
    double *peaks[LENGTH(columns)];
    for (int k = 0; k < LENGTH(columns); k++)
        peaks[k] = NEW(run->job, double, dge_surface_point_count(run->surface));
    for (int q = 0; q < PEAK_QUANTITIES; q++)
        TRY(dge_recorder_get_peaks(run->peaks, (dge_quantity)q, peaks[q],
                                   peaks[PEAK_QUANTITIES + q]));
    if (!job_writes(run->job))
        return DGE_OK;
    terrain ground;
    TRY(terrain_create(run->job, run->surface, run->problem.dimension, &ground));
    TRY(write_table(self->table, &ground, peaks));
    for (int k = 0; k < LENGTH(columns); k++)
        TRY(dge_surface_set_values(run->surface, columns[k], peaks[k]));
    TRY(dge_surface_write(run->surface, self->grid));
    return self->picture != NULL ? peaks_draw(&run->problem, self->picture, &ground, peaks)
                                 : DGE_OK;
}
