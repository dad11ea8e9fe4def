#include "run/spectra.h"

#include <math.h>
#include <string.h>

#include "output/csv.h"
#include "output/plot.h"

enum { MAX_CURVES = 8, FEW_PERIODS = 12 };

dge_status spectra_prepare(simulation *run) {
    const problem *const input = &run->problem;
    const case_output *const output = &input->output;
    if (output->period_count == 0 || input->receivers.count == 0)
        return DGE_OK;
    TRY_AT(node_get(node_get(input->root, "output"), "spectra"),
           dge_recorder_create_spectra(run->integrator, input->receivers.probe, output->damping,
                                       output->period_count, output->periods, &run->spectra));
    OWN(run->job, recorder, run->spectra);
    return DGE_OK;
}

void spectra_reserve(const simulation *run, folder *out, spectra_files *self) {
    const case_receivers *const all = &run->problem.receivers;
    *self = (spectra_files){.run = run};
    if (run->spectra == NULL)
        return;
    self->paths = NEW(run->job, const char *, all->count);
    for (int64_t r = 0; r < all->count; r++)
        self->paths[r] =
            folder_reserve(out, job_format(run->job, "spectra%s", strchr(all->list[r].file, '/')));
    if (run->problem.output.pictures)
        self->picture = folder_reserve(out, "spectra.png");
}

/* `values` is [period][component]. */
static dge_status write_file(const problem *input, const char *path, const double *values) {
    const int d = input->dimension;
    csv file;
    TRY(csv_open(input->job, path, &file));
    csv_header(&file, WORDS("period", "psa_x", "psa_y", d == 3 ? "psa_z" : NULL));
    for (int64_t k = 0; k < input->output.period_count; k++) {
        csv_numbers(&file, 1, &input->output.periods[k]);
        csv_numbers(&file, d, values + k * d);
        csv_end_row(&file);
    }
    return csv_close(&file);
}

/* Defines the data block $r0, $r1 or the like, and returns its largest value. */
static double add_receiver(const problem *input, int curve, const double *values, plot *picture) {
    const int64_t count = input->output.period_count;
    const int d = input->dimension;
    double *const rows = NEW(input->job, double, count *(1 + d)), peak = 0;
    for (int64_t k = 0; k < count; k++) {
        rows[k * (1 + d)] = input->output.periods[k];
        for (int c = 0; c < d; c++) {
            rows[k * (1 + d) + 1 + c] = values[k * d + c];
            peak = fmax(peak, values[k * d + c]);
        }
    }
    plot_data(picture, job_format(input->job, "r%d", curve), count, 1 + d, rows);
    return peak;
}

static dge_status draw(const problem *input, const char *path, const double *values) {
    const int64_t all = input->receivers.count, periods = input->output.period_count;
    const int d = input->dimension, count = all < MAX_CURVES ? (int)all : MAX_CURVES;
    plot picture;
    TRY(plot_begin(input->job, path, 1160, 520, &picture));
    const char *names[MAX_CURVES];
    double peak = 0;
    for (int i = 0; i < count; i++) {
        const int64_t r = count > 1 ? i * (all - 1) / (count - 1) : 0;
        names[i] = plot_quote(&picture, input->receivers.list[r].name);
        peak = fmax(peak, add_receiver(input, i, values + r * periods * d, &picture));
    }
    const char *title = job_format(input->job, "%s, %g%% damping",
                                   *input->title != '\0' ? input->title : "Response spectra",
                                   100 * input->output.damping);
    if (count < all)
        title = job_format(input->job, "%s (%d of %" PRId64 " receivers)", title, count, all);
    plot_line(&picture, "set label %s at screen 0.5, screen 0.95 center font ',13'",
              plot_quote(&picture, title));
    plot_line(&picture, "set multiplot layout 1,%d margins 0.1, 0.97, 0.13, 0.84 spacing 0.035", d);
    plot_line(&picture, "set logscale x; set yrange [0:%g]; set format xy '%%g'",
              peak > 0 ? 1.05 * peak : 1);
    plot_line(&picture, "set xlabel 'period'; set ylabel 'pseudo-acceleration'; unset key");
    plot_line(&picture, "set grid xtics mxtics ytics linetype 1 linewidth 0.5 linecolor rgb "
                        "'#dddddd', linetype 1 linewidth 0.5 linecolor rgb '#eeeeee'");
    for (int c = 0; c < d; c++) {
        plot_line(&picture, "set title '%c' offset 0,-0.6; %s", "xyz"[c],
                  c == d - 1 ? "set key top right samplen 2" : "");
        for (int i = 0; i < count; i++)
            plot_line(&picture, "%s $r%d using 1:%d smooth unique with %s linetype %d title %s%s",
                      i == 0 ? "plot" : "", i, c + 2,
                      periods <= FEW_PERIODS ? "linespoints pointtype 7" : "lines", i + 1, names[i],
                      i + 1 < count ? ", \\" : "");
        plot_line(&picture, "unset label; unset ylabel; set format y ''");
    }
    plot_line(&picture, "unset multiplot");
    return plot_end(&picture);
}

dge_status spectra_write(const spectra_files *self) {
    const problem *const input = &self->run->problem;
    if (self->paths == NULL)
        return DGE_OK;
    const int64_t size = input->output.period_count * input->dimension;
    double *const values = NEW(input->job, double, input->receivers.count *size);
    TRY(dge_recorder_get_spectra(self->run->spectra, values));
    if (!job_writes(input->job))
        return DGE_OK;
    for (int64_t r = 0; r < input->receivers.count; r++)
        TRY(write_file(input, self->paths[r], values + r * size));
    return self->picture != NULL ? draw(input, self->picture, values) : DGE_OK;
}
