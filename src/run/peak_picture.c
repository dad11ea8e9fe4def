#include <math.h>

#include "run/peaks.h"

/* With more than a few, sources and receivers become dots, and with more than the most they are
 * thinned. */
enum { FEW_MARKS = 24, MOST_MARKS = 400 };

/* A longer surface is stretched, or its map would be a line. */
static const double max_elongation = 3;

/* A panel's place in the picture, in pixels, and the corners of what it shows. */
typedef struct panel {
    plot *picture;
    const int *canvas;
    int origin[2], size[2];
    double low[2], high[2];
} panel;

static void open_panel(const panel *self, const char *title) {
    const double width = self->canvas[0], height = self->canvas[1];
    plot_line(self->picture, "set margins screen %g, screen %g, screen %g, screen %g",
              self->origin[0] / width, (self->origin[0] + self->size[0]) / width,
              self->origin[1] / height, (self->origin[1] + self->size[1]) / height);
    plot_line(self->picture, "set colorbox user origin screen %g, %g size screen %g, %g",
              (self->origin[0] + self->size[0] + 10) / width, self->origin[1] / height, 14 / width,
              self->size[1] / height);
    plot_line(self->picture, "set label '%s' at graph 0, 1 offset 0,0.8", title);
}

/* A triangle for three corners, and a star for ten. */
static void draw_symbol(const panel *self, const double *point, int corners, double radius) {
    double centre[2];
    for (int i = 0; i < 2; i++) {
        const double share = (point[i] - self->low[i]) / (self->high[i] - self->low[i]);
        if (!(fabs(share - 0.5) < 0.501))
            return;
        centre[i] = self->origin[i] + share * self->size[i];
    }
    const char *outline = "";
    for (int k = 0; k <= corners; k++) {
        const double angle = 2 * M_PI * (k % corners) / corners;
        const double reach = corners > 3 && k % 2 == 1 ? 0.42 * radius : radius;
        outline =
            job_format(self->picture->job, "%s %s screen %g, %g", outline, k == 0 ? "from" : "to",
                       (centre[0] + reach * sin(angle)) / self->canvas[0],
                       (centre[1] + reach * cos(angle)) / self->canvas[1]);
    }
    plot_line(self->picture,
              "set object polygon%s front noclip fillcolor rgb '%s' fillstyle solid border rgb "
              "'#202020' linewidth %g",
              outline, corners > 3 ? "#1f78d1" : "#ffffff", radius > 4 ? 1.2 : 0.6);
}

/* A map shows the first two coordinates of a point, and so does a section in 2D. */
static void draw_marks(const problem *input, const panel *self, bool large) {
    const int d = input->dimension;
    const int64_t sources = input->source_coordinate_count / d, receivers = input->receivers.count;
    const double scale = large ? 1 : 0.65;
    for (int64_t i = 0; i < sources; i += 1 + sources / MOST_MARKS)
        draw_symbol(self, input->source_points + i * d, 10, scale * (sources > FEW_MARKS ? 4 : 15));
    for (int64_t i = 0; i < receivers; i += 1 + receivers / MOST_MARKS) {
        const double *const point = input->receivers.points + i * d;
        draw_symbol(self, point, 3, scale * (receivers > FEW_MARKS ? 4 : 8));
        if (large && receivers <= FEW_MARKS)
            plot_line(self->picture,
                      "set label %s at %.17g, %.17g center front offset 0,-0.9 boxed font ',9'",
                      plot_quote(self->picture, input->receivers.list[i].name), point[0], point[1]);
    }
}

static dge_status begin(const problem *input, const char *path, const int canvas[2],
                        const char *legend, plot *picture) {
    TRY(plot_begin(input->job, path, canvas[0], canvas[1], picture));
    plot_line(
        picture, "set label %s at screen 0.5, screen %g center font ',14'",
        plot_quote(picture, *input->title != '\0' ? input->title : "Peak motion of the ground"),
        1 - 24.0 / canvas[1]);
    plot_line(
        picture,
        "set label '%s%s%s%s' at screen 0.5, screen %g center font ',9' textcolor rgb '#555555'",
        input->source_coordinate_count > 0 ? "Stars are sources. " : "",
        input->receivers.count > 0 ? "Triangles are receivers. " : "", legend,
        input->has_pml ? "The PML is left out." : "", 14.0 / canvas[1]);
    plot_line(picture,
              "set style textbox opaque noborder fillcolor rgb '#40ffffff' margins 0.6,0.6");
    plot_line(picture, "set multiplot; unset key; set format xy '%%.8g'; set format cb '%%.3g'");
    plot_line(picture, "set tics font ',9'; set cbtics offset -0.6 scale 0");
    return DGE_OK;
}

/* Only a map projection fixes the units. */
static const char *title_of(const problem *input, int quantity) {
    return job_format(input->job, "Peak %s%s", dge_quantity_name((dge_quantity)quantity),
                      input->projection != NULL ? WORDS(" (m)", " (m/s)", " (m/s²)")[quantity]
                                                : "");
}

/* The velocity is large, and the other two stand beside it. */
static dge_status draw_maps(const problem *input, const char *path, const terrain *ground,
                            double *const *peaks) {
    enum { SIDE = 660, LEFT = 95, BAR = 100, BOTTOM = 80, TOP = 75, GAP = 40, MIN_WIDTH = 760 };
    const double shape = (ground->high[1] - ground->low[1]) / (ground->high[0] - ground->low[0]);
    const double aspect = fmin(fmax(shape, 1 / max_elongation), max_elongation);
    const int width = (int)(SIDE / fmax(1, aspect)), height = (int)(width * aspect);
    const int small[2] = {width * (height - GAP) / (2 * height), (height - GAP) / 2};
    const int used = LEFT + width + small[0] + 2 * BAR - 15;
    const int canvas[2] = {used > MIN_WIDTH ? used : MIN_WIDTH, BOTTOM + height + TOP};
    plot picture;
    TRY(begin(
        input, path, canvas,
        ground->contour_interval > 0
            ? job_format(input->job, "Contours of height are %g apart. ", ground->contour_interval)
            : "",
        &picture));
    panel view = {&picture,
                  canvas,
                  {LEFT + (canvas[0] - used) / 2, BOTTOM},
                  {width, height},
                  {ground->low[0], ground->low[1]},
                  {ground->high[0], ground->high[1]}};
    plot_line(&picture, "set xlabel 'x' offset 0,0.5; set ylabel 'y' offset 1.5");
    plot_line(&picture, "set xtics %g", plot_round_up((view.high[0] - view.low[0]) * 80 / width));
    const int quantities[] = {DGE_QUANTITY_VELOCITY, DGE_QUANTITY_ACCELERATION,
                              DGE_QUANTITY_DISPLACEMENT};
    for (int k = 0; k < LENGTH(quantities); k++) {
        open_panel(&view, title_of(input, quantities[k]));
        draw_marks(input, &view, k == 0);
        terrain_plot(ground, peaks[quantities[k]], view.size, k == 0, &picture);
        plot_line(&picture, "unset label; unset object; unset xtics; unset ytics; unset xlabel; "
                            "unset ylabel");
        view.origin[0] += k == 0 ? width + BAR : 0;
        view.origin[1] += k == 1 ? small[1] + GAP : 0;
        view.size[0] = small[0];
        view.size[1] = small[1];
    }
    plot_line(&picture, "unset multiplot");
    return plot_end(&picture);
}

/* Defines $surface, whose rows are x, the height and the peaks. */
static void add_profile(const terrain *ground, double *const *peaks, plot *picture) {
    enum { WIDTH = 2 + PEAK_QUANTITIES };
    double *const rows = NEW(ground->job, double, WIDTH * ground->point_count);
    for (int64_t i = 0; i < ground->point_count; i++)
        for (int k = 0; k < WIDTH; k++)
            rows[i * WIDTH + k] = k < 2 ? ground->points[2 * i + k] : peaks[k - 2][i];
    plot_data(picture, "surface", ground->point_count, WIDTH, rows);
}

/* Three curves stand over the ground, which is drawn as deep as its sources and receivers. */
static dge_status draw_profiles(const problem *input, const char *path, const terrain *ground,
                                double *const *peaks) {
    enum { WIDTH = 900, HEIGHT = 150, LEFT = 100, RIGHT = 40, BOTTOM = 80, TOP = 35, GAP = 40 };
    const int canvas[2] = {LEFT + WIDTH + RIGHT, BOTTOM + 4 * (HEIGHT + GAP) + TOP};
    double bottom = ground->low[1];
    for (int64_t i = 1; i < input->source_coordinate_count; i += 2)
        bottom = fmin(bottom, input->source_points[i]);
    for (int64_t i = 0; i < input->receivers.count; i++)
        bottom = fmin(bottom, input->receivers.points[2 * i + 1]);
    const double room =
        0.2 * fmax(ground->high[1] - bottom, 0.1 * (ground->high[1] - input->bounds[0][1]));
    plot picture;
    TRY(begin(input, path, canvas, "", &picture));
    add_profile(ground, peaks, &picture);
    panel view = {&picture,
                  canvas,
                  {LEFT, BOTTOM},
                  {WIDTH, HEIGHT},
                  {ground->low[0], bottom - room},
                  {ground->high[0], ground->high[1] + room}};
    open_panel(&view, "Ground");
    draw_marks(input, &view, true);
    plot_line(&picture, "set xrange [%.17g:%.17g]; set yrange [%.17g:%.17g]", view.low[0],
              view.high[0], view.low[1], view.high[1]);
    plot_line(&picture, "set xlabel 'x' offset 0,0.5; set ylabel 'y'; set ytics %g",
              plot_round_up((view.high[1] - view.low[1]) / 6));
    plot_line(&picture, "plot $surface with filledcurves x1 linecolor rgb '#e4dccb', "
                        "$surface with lines linecolor rgb '#6b5b45'");
    plot_line(&picture,
              "unset object; unset xlabel; unset ylabel; set format x ''; set format y '%%g'");
    plot_line(&picture, "set grid linetype 1 linewidth 0.5 linecolor rgb '#dddddd'");
    for (int q = PEAK_QUANTITIES - 1; q >= 0; q--) {
        double top = 0;
        for (int64_t i = 0; i < ground->point_count; i++)
            top = fmax(top, 1.05 * peaks[q][i]);
        top = top > 0 && isfinite(top) ? top : 1;
        view.origin[1] += HEIGHT + GAP;
        plot_line(&picture, "unset label; set yrange [0:%g]; set ytics %g", top,
                  plot_round_up(top / 6));
        open_panel(&view, title_of(input, q));
        plot_line(&picture, "plot $surface using 1:%d with lines linetype %d", 3 + q, 1 + q);
    }
    plot_line(&picture, "unset multiplot");
    return plot_end(&picture);
}

dge_status peaks_draw(const problem *input, const char *path, const terrain *ground,
                      double *const *peaks) {
    return (input->dimension == 3 ? draw_maps : draw_profiles)(input, path, ground, peaks);
}
