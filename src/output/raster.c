#include "output/raster.h"

#include <math.h>
#include <stdlib.h>

enum { STRIP = 4096 }; /* pixels in one probe, to bound its memory */

/* A longer domain is stretched, or its picture would be a line. */
static const double max_elongation = 6;

/* The share of pixels that the colours span: a source's singularity must not dim the waves. */
static const double coloured_share = 0.998;

static double picture_width(const raster *self) {
    return fmin(900, 700 / self->aspect);
}

dge_status raster_create(job *owner, dge_mesh *mesh, dge_space *space, const double *point,
                         double pixel_count, raster *self) {
    const int d = dge_mesh_dimension(mesh);
    double low[3] = {0}, high[3] = {0};
    TRY(dge_mesh_get_bounds(mesh, low, high));
    *self = (raster){.job = owner, .mesh = mesh, .space = space, .dimension = d};
    self->slice = point != NULL ? point[1] : (low[1] + high[1]) / 2;
    self->axes[1] = d - 1;
    for (int i = 0; i < 2; i++) {
        self->low[i] = low[self->axes[i]];
        self->high[i] = high[self->axes[i]];
    }
    const double aspect = (self->high[1] - self->low[1]) / (self->high[0] - self->low[0]);
    self->aspect = fmin(fmax(aspect, 1 / max_elongation), max_elongation);
    if (pixel_count == 0) /* a few less, since gnuplot drops the rows that do not fit */
        pixel_count = pow(picture_width(self) - 2 / fmin(1, self->aspect), 2) * self->aspect;
    self->size[0] = (int)ceil(sqrt(pixel_count / self->aspect));
    self->size[1] = (int)ceil(sqrt(pixel_count * self->aspect));
    self->pixels = NEW(owner, float, (int64_t)self->size[0] * self->size[1]);
    return DGE_OK;
}

static double pixel_size(const raster *self, int i) {
    return (self->high[i] - self->low[i]) / self->size[i];
}

void raster_place_pixel(const raster *self, int64_t pixel, double *point) {
    const int64_t index[2] = {pixel % self->size[0], pixel / self->size[0]};
    point[1] = self->slice;
    for (int i = 0; i < 2; i++)
        point[self->axes[i]] = self->low[i] + ((double)index[i] + 0.5) * pixel_size(self, i);
}

static dge_status sample_strip(raster *self, const dge_field *field, dge_quantity quantity,
                               int64_t first, int64_t count) {
    const int d = self->dimension;
    double points[STRIP * 3] = {0}, values[STRIP * 3] = {0};
    int64_t cells[STRIP], inside = 0;
    for (int64_t i = 0; i < count; i++)
        raster_place_pixel(self, first + i, &points[i * d]);
    TRY(dge_mesh_locate(self->mesh, count, points, cells));
    double finders[STRIP]; /* the ranks that hold each point */
    for (int64_t i = 0; i < count; i++)
        finders[i] = cells[i] >= 0;
    TRY(dge_context_agree_on_sums(self->job->context, count, finders));
    for (int64_t i = 0; i < count; i++)
        if (finders[i] > 0)
            raster_place_pixel(self, first + i, &points[inside++ * d]);
    if (inside > 0) {
        dge_probe *probe;
        TRY(dge_probe_create(self->space, inside, points, &probe));
        const dge_status status = dge_probe_sample(probe, field, quantity, NULL, values);
        dge_probe_destroy(probe);
        TRY(status);
    }
    for (int64_t i = 0, next = 0; i < count; i++) {
        double length = finders[i] > 0 ? 0 : (double)NAN;
        for (int k = 0; finders[i] > 0 && k < d; k++)
            length = hypot(length, values[next++]);
        self->pixels[first + i] = (float)length;
    }
    return DGE_OK;
}

dge_status raster_sample(raster *self, const dge_field *field, dge_quantity quantity) {
    const int64_t total = (int64_t)self->size[0] * self->size[1];
    for (int64_t first = 0; first < total; first += STRIP)
        TRY(sample_strip(self, field, quantity, first,
                         total - first < STRIP ? total - first : STRIP));
    return DGE_OK;
}

static int compare_pixels(const void *a, const void *b) {
    const float left = *(const float *)a, right = *(const float *)b;
    return (left > right) - (left < right);
}

double raster_quantile(const raster *self, double share) {
    const int64_t total = (int64_t)self->size[0] * self->size[1];
    float *const sorted = NEW(self->job, float, total);
    size_t count = 0;
    for (int64_t i = 0; i < total; i++)
        if (!isnan(self->pixels[i]))
            sorted[count++] = self->pixels[i];
    qsort(sorted, count, sizeof *sorted, compare_pixels);
    return count > 0 ? (double)sorted[(size_t)(share * (double)(count - 1))] : 0;
}

static double colour_limit(const raster *self) {
    double limit = raster_quantile(self, coloured_share);
    if (limit == 0)
        limit = raster_quantile(self, 1);
    return limit > 0 && isfinite(limit) ? limit : 1;
}

dge_status raster_begin_plot(const raster *self, const char *path, const char *label,
                             plot *picture) {
    enum { LEFT = 100, RIGHT = 160, BOTTOM = 65, TOP = 55, MIN_WIDTH = 800 };
    const double inner_width = picture_width(self);
    const double inner_height = inner_width * self->aspect;
    const double width = fmax(LEFT + inner_width + RIGHT, MIN_WIDTH);
    const double height = BOTTOM + inner_height + TOP;
    const double left = (width - inner_width + LEFT - RIGHT) / 2, right = left + inner_width;
    TRY(plot_begin(self->job, path, (int)width, (int)height, picture));
    plot_line(picture, "set margins screen %g, screen %g, screen %g, screen %g", left / width,
              right / width, BOTTOM / height, 1 - TOP / height);
    plot_line(picture, "set colorbox user origin screen %g, %g size screen %g, %g",
              (right + 18) / width, BOTTOM / height, 18 / width, inner_height / height);
    plot_line(picture, "set xrange [%.17g:%.17g]; set yrange [%.17g:%.17g]; set cbrange [0:%g]",
              self->low[0], self->high[0], self->low[1], self->high[1], colour_limit(self));
    if (inner_width < 400)
        plot_line(picture, "set xtics (%g, %g)", self->low[0], self->high[0]);
    plot_line(picture, "set xlabel 'x'; set ylabel '%c'; set cblabel %s offset 1; unset key",
              "xyz"[self->axes[1]], plot_quote(picture, label));
    plot_line(picture, "set format xy '%%.8g'; set format cb '%%.3g'");
    plot_line(picture, "set palette defined (0 '#0b1030', 1 '#27408f', 2.5 '#1f9bb4', "
                       "4.5 '#8fdc8c', 7 '#fbe96a', 10 '#fffdf0')");
    return DGE_OK;
}

dge_status raster_end_plot(const raster *self, plot *picture) {
    const double dx = pixel_size(self, 0), dy = pixel_size(self, 1);
    const size_t count = (size_t)self->size[0] * (size_t)self->size[1];
    const char *const data = job_format(
        self->job, "'-' binary array=(%d,%d) dx=%.17g dy=%.17g origin=(%.17g,%.17g)", self->size[0],
        self->size[1], dx, dy, self->low[0] + dx / 2, self->low[1] + dy / 2);
    const char *const shading =
        job_format(self->job, ", %s format='%%uchar' using (0):(0):(0):1 with rgbalpha", data);
    plot_line(picture, "plot %s format='%%float32' with image%s", data,
              self->shade != NULL ? shading : "");
    (void)fwrite(self->pixels, sizeof(float), count, picture->script);
    if (self->shade != NULL)
        (void)fwrite(self->shade, 1, count, picture->script);
    return plot_end(picture);
}
