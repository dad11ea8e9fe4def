/* The plot of a sheet's columns. */
#include <string.h>

#include "output/plot.h"
#include "papers/sheet.h"

enum { MOST_MARKED_POINTS = 25, COLOURS = 8 };

static bool starts_series(const sheet *self, int64_t r) {
    for (int64_t earlier = 0; earlier < r; earlier++)
        if (sheet_same_series(self, &self->rows[earlier], &self->rows[r]))
            return false;
    return true;
}

static const char *append_word(job *owner, const char *text, const char *word) {
    return job_format(owner, "%s%s%s", text, *text != '\0' && *word != '\0' ? ", " : "", word);
}

static const char *curve_title(const sheet *self, const chart *wanted, const sheet_row *row,
                               int y) {
    job *const owner = self->study->job;
    const char *title = wanted->only == NULL ? row->label : "";
    for (int c = 0; c < self->column_count; c++)
        if (self->columns[c].kind == COLUMN_KEY)
            title = append_word(
                owner, title, job_format(owner, "%s = %g", self->columns[c].name, row->values[c]));
    return wanted->y[1] != NULL ? append_word(owner, title, self->columns[y].name) : title;
}

/* The points of the series that starts at row `first`; returns their number. */
static int64_t gather_curve(const sheet *self, const chart *wanted, int64_t first, int x, int y,
                            double *points) {
    const bool logarithmic = wanted->axes != CHART_LINEAR;
    int64_t count = 0;
    for (int64_t r = first; r < self->row_count; r++) {
        const double value = self->rows[r].values[y];
        if (!sheet_same_series(self, &self->rows[first], &self->rows[r]) || !isfinite(value) ||
            (logarithmic && value == 0))
            continue;
        points[2 * count] = self->rows[r].values[x];
        points[2 * count++ + 1] = logarithmic ? fabs(value) : value;
    }
    return count;
}

static void set_frame(plot *picture, const chart *wanted) {
    const char *label = "";
    for (const char *const *name = wanted->y; *name != NULL; name++)
        label = append_word(picture->job, label, *name);
    plot_line(picture, "set title %s font ',13'",
              plot_quote(picture, wanted->title != NULL ? wanted->title : wanted->name));
    plot_line(picture, "set xlabel %s", plot_quote(picture, wanted->x));
    plot_line(picture, "set ylabel %s", plot_quote(picture, label));
    plot_line(picture, "set key outside right top Left reverse; set grid linecolor rgb '#cccccc'");
    plot_line(picture, "set format x '%%g'; set format y '%%g'");
    if (wanted->axes != CHART_LINEAR)
        plot_line(picture, "set logscale y; set format y '%%.0e'");
    if (wanted->axes == CHART_LOG_LOG)
        plot_line(picture, "set logscale x 2; set format x '%%.3g'");
}

dge_status sheet_plot(const sheet *self, const chart *wanted) {
    job *const owner = self->study->job;
    const char *path, *curves = "";
    int x, y, series = 0, curve = 0;
    plot picture;
    TRY(sheet_find_column(self, wanted->x, &x));
    TRY(study_file(self->study, job_format(owner, "%s.png", wanted->name), &path));
    TRY(plot_begin(owner, path, 1000, 620, &picture));
    set_frame(&picture, wanted);
    double *const points = NEW(owner, double, 2 * self->row_count);
    for (int64_t r = 0; r < self->row_count; r++) {
        const sheet_row *const row = &self->rows[r];
        if (!starts_series(self, r) || (wanted->only && strcmp(wanted->only, row->label) != 0))
            continue;
        for (int i = 0; wanted->y[i] != NULL; i++) {
            TRY(sheet_find_column(self, wanted->y[i], &y));
            const int64_t count = gather_curve(self, wanted, r, x, y, points);
            if (count == 0)
                continue;
            plot_data(&picture, job_format(owner, "curve%d", curve), count, 2, points);
            const char *const style = count > MOST_MARKED_POINTS
                                          ? "lines"
                                          : job_format(owner, "linespoints pointtype %d",
                                                       5 + 2 * (series / COLOURS % 4) - i % 2);
            curves =
                append_word(owner, curves,
                            job_format(owner, "$curve%d with %s linetype %d dashtype %d title %s",
                                       curve++, style, series % COLOURS + 1, i + 1,
                                       plot_quote(&picture, curve_title(self, wanted, row, y))));
        }
        series++;
    }
    plot_line(&picture, "plot %s", curves);
    return plot_end(&picture);
}
