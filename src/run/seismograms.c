#include "run/seismograms.h"

#include <math.h>

#include "output/plot.h"

enum { MAX_SHOWN = 16, BINS = 1000 };

/* The lowest and the highest sample in a slice of time, so that thinning loses no peak. */
typedef struct extremes {
    bool filled;
    double time[2], value[2];
} extremes;

static int64_t shown_receiver(const seismograms *self, int index) {
    return self->count > 1 ? index * (self->input->receivers.count - 1) / (self->count - 1) : 0;
}

static extremes *bins_of(const seismograms *self, int index, int component) {
    return &self->bins[(index * self->input->dimension + component) * BINS];
}

void seismograms_reserve(const problem *input, folder *out, seismograms *self) {
    *self = (seismograms){.input = input};
    if (!input->output.pictures || input->receivers.count == 0)
        return;
    self->path = folder_reserve(out, "seismograms.png");
    self->count = input->receivers.count < MAX_SHOWN ? (int)input->receivers.count : MAX_SHOWN;
    self->bins = NEW(input->job, extremes, self->count * input->dimension * BINS);
}

static void widen(extremes *bin, double time, double value) {
    for (int side = 0; side < 2; side++)
        if (!bin->filled || (side == 0 ? value < bin->value[0] : value > bin->value[1])) {
            bin->time[side] = time;
            bin->value[side] = value;
        }
    bin->filled = true;
}

static void add_sample(seismograms *self, int index, double time, const double *displacement) {
    const int bin = (int)fmin(fmax(time / self->input->time.end * BINS, 0), BINS - 1);
    for (int c = 0; c < self->input->dimension; c++)
        widen(&bins_of(self, index, c)[bin], time, displacement[c]);
}

void seismograms_add(seismograms *self, int64_t rows, const double *times,
                     const double *displacements) {
    const int64_t d = self->input->dimension, count = self->input->receivers.count;
    for (int64_t row = 0; row < rows; row++)
        for (int i = 0; i < self->count; i++)
            add_sample(self, i, times[row],
                       &displacements[(row * count + shown_receiver(self, i)) * d]);
}

dge_status seismograms_reload(seismograms *self, const traces *files) {
    TRACE_ROWS(rows);
    for (int i = 0; i < self->count; i++) {
        TRY(traces_read(files, shown_receiver(self, i), &rows));
        for (int64_t row = 0; row < rows.count; row++) {
            const double *const numbers = &rows.numbers[row * (1 + files->width)];
            add_sample(self, i, numbers[0], numbers + 1);
        }
    }
    return DGE_OK;
}

static double peak_of(const seismograms *self, int index) {
    const extremes *const bins = bins_of(self, index, 0);
    double peak = 0;
    for (int b = 0; b < self->input->dimension * BINS; b++)
        peak = fmax(peak, fmax(-bins[b].value[0], bins[b].value[1]));
    return peak;
}

/* The receivers lie one below the other, each scaled to its own peak. */
static void add_curve(const seismograms *self, int index, int component, plot *picture) {
    const extremes *const bins = bins_of(self, index, component);
    const double peak = peak_of(self, index);
    double curve[2 * BINS][2];
    int count = 0;
    for (int b = 0; b < BINS; b++)
        for (int k = 0; bins[b].filled && k < 2; k++) {
            const int side = k ^ (bins[b].time[1] < bins[b].time[0]);
            curve[count][0] = bins[b].time[side];
            curve[count++][1] = (peak > 0 ? 0.55 * bins[b].value[side] / peak : 0) - index;
        }
    plot_data(picture, job_format(picture->job, "u%d_%d", component, index), count, 2,
              &curve[0][0]);
}

static void draw_panel(const seismograms *self, int component, plot *picture) {
    const char *curves = "";
    for (int i = 0; i < self->count; i++) {
        const char *const name = self->input->receivers.list[shown_receiver(self, i)].name;
        if (component == 0)
            plot_line(picture, "set label %s at graph 0, first %d right offset -1,0",
                      plot_quote(picture, name), -i);
        if (component == self->input->dimension - 1)
            plot_line(picture, "set label '%.2e' at graph 1, first %d offset 1,0 font ',9'",
                      peak_of(self, i), -i);
        add_curve(self, i, component, picture);
        curves = job_format(picture->job, "%s%s$u%d_%d with lines linetype %d", curves,
                            i > 0 ? ", " : "", component, i, component + 1);
    }
    if (component == self->input->dimension - 1)
        plot_line(picture, "set label 'peak' at graph 1, 1 offset 1,0.9 font ',9'");
    plot_line(picture, "set title 'u%c' offset 0,-0.6", "xyz"[component]);
    plot_line(picture, "plot %s", curves);
    plot_line(picture, "unset label");
}

dge_status seismograms_draw(const seismograms *self) {
    if (self->count == 0 || !self->bins[0].filled)
        return DGE_OK;
    const problem *const input = self->input;
    const int height = (int)fmin(260 + 60 * self->count, 960);
    const char *title = *input->title != '\0' ? input->title : "Displacement";
    if (self->count < input->receivers.count)
        title = job_format(input->job, "%s (%d of %" PRId64 " receivers)", title, self->count,
                           input->receivers.count);
    plot picture;
    TRY(plot_begin(input->job, self->path, 1160, height, &picture));
    plot_line(&picture, "set label %s at screen 0.5, screen %g center font ',13'",
              plot_quote(&picture, title), 1 - 24.0 / height);
    plot_line(&picture, "set multiplot layout 1,%d margins 0.11, 0.92, %g, %g spacing 0.03",
              input->dimension, 65.0 / height, 1 - 75.0 / height);
    plot_line(&picture, "set xrange [0:%.17g]; set yrange [%g:0.7]; set xlabel 't'",
              input->time.end, 0.3 - self->count);
    plot_line(&picture, "unset key; unset ytics; set grid xtics linetype 1 linewidth 0.5 "
                        "linecolor rgb '#dddddd'");
    for (int c = 0; c < input->dimension; c++)
        draw_panel(self, c, &picture);
    plot_line(&picture, "unset multiplot");
    return plot_end(&picture);
}
