#include "run/seismograms.h"

#include <math.h>

#include "output/plot.h"

enum { MAX_NAMED = 16, MAX_SHOWN = 120, BINS = 500 };

static const double section_swing = 2; /* in spacings */

/* The lowest and the highest sample in a slice of time, so that thinning loses no peak. */
typedef struct extremes {
    bool filled;
    double time[2], value[2];
} extremes;

static extremes *bins_of(const seismograms *self, int index, int component) {
    return &self->bins[(index * self->input->dimension + component) * BINS];
}

static void choose_receivers(seismograms *self) {
    const int64_t all = self->input->receivers.count, stride = (all - 1) / MAX_SHOWN + 1;
    self->count = (int)((all - 1) / stride + 1);
    self->shown = NEW(self->input->job, offset, self->count);
    const offset *const sorted = all > MAX_NAMED ? offsets_find(self->input, &self->axis) : NULL;
    for (int i = 0; i < self->count; i++)
        self->shown[i] = sorted != NULL ? sorted[i * stride] : (offset){i, -i};
    self->spacing =
        sorted != NULL ? (sorted[all - 1].value - sorted[0].value) / (self->count - 1) : 1;
}

void seismograms_reserve(const problem *input, folder *out, seismograms *self) {
    *self = (seismograms){.input = input};
    if (!input->output.pictures || input->receivers.count == 0)
        return;
    self->path = folder_reserve(out, "seismograms.png");
    choose_receivers(self);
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
                       &displacements[(row * count + self->shown[i].receiver) * d]);
}

dge_status seismograms_reload(seismograms *self, const traces *files) {
    TRACE_ROWS(rows);
    for (int i = 0; i < self->count; i++) {
        TRY(traces_read(files, self->shown[i].receiver, &rows));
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

/* Each receiver is scaled to its own peak. In a record section neighbours may overlap. */
static void add_curve(const seismograms *self, int index, int component, plot *picture) {
    const extremes *const bins = bins_of(self, index, component);
    const double peak = peak_of(self, index);
    const double swing = self->spacing * (self->axis != NULL ? section_swing : 0.55);
    double curve[2 * BINS][2];
    int count = 0;
    for (int b = 0; b < BINS; b++)
        for (int k = 0; bins[b].filled && k < 2; k++) {
            const int side = k ^ (bins[b].time[1] < bins[b].time[0]);
            curve[count][0] = bins[b].time[side];
            curve[count++][1] =
                self->shown[index].value + (peak > 0 ? swing * bins[b].value[side] / peak : 0);
        }
    plot_data(picture, job_format(picture->job, "u%d_%d", component, index), count, 2,
              &curve[0][0]);
}

static void name_receivers(const seismograms *self, int component, plot *picture) {
    const bool last = component == self->input->dimension - 1;
    for (int i = 0; i < self->count; i++) {
        if (component == 0)
            plot_line(picture, "set label %s at graph 0, first %d right offset -1,0",
                      plot_quote(picture, self->input->receivers.list[i].name), -i);
        if (last)
            plot_line(picture, "set label '%.2e' at graph 1, first %d offset 1,0 font ',9'",
                      peak_of(self, i), -i);
    }
    if (last)
        plot_line(picture, "set label 'peak' at graph 1, 1 offset 1,0.9 font ',9'");
}

/* A record section fills the positive lobes, which leads the eye along an arrival. */
static void draw_panel(const seismograms *self, int component, plot *picture) {
    for (int i = 0; i < self->count; i++)
        add_curve(self, i, component, picture);
    if (self->axis == NULL)
        name_receivers(self, component, picture);
    plot_line(picture, "set title 'u%c' offset 0,-0.6", "xyz"[component]);
    plot_line(picture, "plot \\");
    for (int i = 0; i < self->count; i++) {
        if (self->axis != NULL)
            plot_line(picture, "$u%d_%d with filledcurves above y=%.10g linetype %d, \\", component,
                      i, self->shown[i].value, component + 1);
        plot_line(picture, "$u%d_%d with lines linetype %d linewidth %g%s", component, i,
                  component + 1, self->axis != NULL ? 0.5 : 1.5, i + 1 < self->count ? ", \\" : "");
    }
    plot_line(picture, "unset label; unset ylabel; set format y ''");
}

static void set_offset_axis(const seismograms *self, plot *picture) {
    if (self->axis == NULL) {
        plot_line(picture, "set yrange [%g:0.7]; unset ytics", 0.3 - self->count);
        return;
    }
    const double room = section_swing * self->spacing;
    plot_line(picture, "set yrange [%.17g:%.17g]; set ylabel %s; set format y '%%.8g'",
              self->shown[0].value - room, self->shown[self->count - 1].value + room,
              plot_quote(picture, self->axis));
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
    plot_line(&picture, "set multiplot layout 1,%d margins 0.11, %g, %g, %g spacing 0.03",
              input->dimension, self->axis != NULL ? 0.97 : 0.92, 65.0 / height, 1 - 75.0 / height);
    plot_line(&picture, "set xrange [0:%.17g]; set xlabel 't'; unset key", input->time.end);
    plot_line(&picture, "set grid xtics linetype 1 linewidth 0.5 linecolor rgb '#dddddd'");
    set_offset_axis(self, &picture);
    for (int c = 0; c < input->dimension; c++)
        draw_panel(self, c, &picture);
    plot_line(&picture, "unset multiplot");
    return plot_end(&picture);
}
