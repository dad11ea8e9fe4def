#include "output/terrain.h"

#include <math.h>
#include <stdlib.h>

/* At equal distances. The first ones are pale, so that the relief shows where little moves. */
static const double palette[][3] = {{232, 233, 228}, {236, 234, 200}, {250, 222, 130},
                                    {250, 178, 84},  {240, 126, 56},  {214, 68, 56},
                                    {156, 28, 80},   {80, 16, 84}};

/* The colour of full shade, and of contours. */
static const double shadow[3] = {34, 44, 72};

/* The share of points that the colours span: a source's singularity must not dim the rest. */
static const double coloured_share = 0.998;

enum { MOST_CONTOURS = 24 };

/* Twice the area of a triangle as seen from above. */
static double span(const double *a, const double *b, const double *c) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
}

/* A number at a point, and its slopes along x and y. */
typedef struct sample {
    double value, slope[2];
} sample;

/* The slopes are the means over the facets at each point, by their areas. */
static sample *make_samples(const terrain *self, const double *values, int stride) {
    sample *const all = NEW(self->job, sample, self->point_count);
    double *const areas = NEW(self->job, double, self->point_count);
    for (const int64_t *at = self->corners; at < self->corners + 3 * self->facet_count; at += 3) {
        double views[3][3][2]; /* of each corner: (value, y), (x, value) and (x, y) */
        for (int view = 0; view < 3; view++)
            for (int k = 0; k < 3; k++)
                for (int i = 0; i < 2; i++)
                    views[view][k][i] =
                        i == view ? values[stride * at[k]] : self->points[3 * at[k] + i];
        for (int k = 0; k < 3; k++) {
            for (int i = 0; i < 2; i++)
                all[at[k]].slope[i] += span(views[i][0], views[i][1], views[i][2]);
            areas[at[k]] += span(views[2][0], views[2][1], views[2][2]);
        }
    }
    for (int64_t k = 0; k < self->point_count; k++) {
        all[k].value = values[stride * k];
        for (int i = 0; i < 2; i++)
            all[k].slope[i] = areas[k] > 0 ? all[k].slope[i] / areas[k] : 0;
    }
    return all;
}

/* At the point of a facet that has these shares of its corners. With half of each corner's slope it
 * is exact for a quadratic, so that the facets hardly show. */
static sample interpolate(const terrain *self, const sample *all, const int64_t *corners,
                          const double shares[3]) {
    sample result = {0};
    for (int k = 0; k < 3; k++) {
        const sample *const own = &all[corners[k]];
        result.value += shares[k] * own->value;
        for (int i = 0; i < 2; i++) {
            result.slope[i] += shares[k] * own->slope[i];
            for (int other = 0; other < 3; other++)
                result.value +=
                    shares[k] * own->slope[i] / 2 * shares[other] *
                    (self->points[3 * corners[other] + i] - self->points[3 * corners[k] + i]);
        }
    }
    return result;
}

dge_status terrain_create(job *owner, const dge_surface *surface, int dimension, terrain *self) {
    *self = (terrain){.job = owner,
                      .dimension = dimension,
                      .point_count = dge_surface_point_count(surface),
                      .facet_count = dge_surface_facet_count(surface),
                      .low = {INFINITY, INFINITY, INFINITY},
                      .high = {-INFINITY, -INFINITY, -INFINITY}};
    self->points = NEW(owner, double, self->point_count *dimension);
    self->corners = NEW(owner, int64_t, self->facet_count * dimension);
    TRY(dge_surface_get_points(surface, self->points));
    TRY(dge_surface_get_facets(surface, self->corners));
    for (int64_t i = 0; i < self->point_count * dimension; i++) {
        self->low[i % dimension] = fmin(self->low[i % dimension], self->points[i]);
        self->high[i % dimension] = fmax(self->high[i % dimension], self->points[i]);
    }
    const double relief = self->high[dimension - 1] - self->low[dimension - 1];
    if (relief > 1e-6 * (self->high[0] - self->low[0]))
        self->contour_interval = plot_round_up(relief / MOST_CONTOURS);
    return DGE_OK;
}

static int compare_numbers(const void *a, const void *b) {
    const double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

static double colour_limit(const terrain *self, const double *values) {
    double *const sorted = NEW(self->job, double, self->point_count);
    for (int64_t i = 0; i < self->point_count; i++)
        sorted[i] = values[i];
    qsort(sorted, (size_t)self->point_count, sizeof *sorted, compare_numbers);
    const double limit = sorted[(int64_t)ceil(coloured_share * (double)(self->point_count - 1))];
    return limit > 0 && isfinite(limit) ? limit : 1;
}

typedef struct painting {
    const terrain *ground;
    const sample *values, *heights;
    double limit, pixel[2];
    double exaggeration; /* of the slopes, so that gentle relief shows too */
    double contour_interval;
    const int *size;
    unsigned char (*pixels)[3];
} painting;

/* The sun stands in the north-west. It gives from -1 in full shade, through 0 on level ground, to
 * below 1. A contour counts as shade. */
static double sunlight(const painting *self, sample height) {
    const double *const slope = height.slope;
    const double east = self->exaggeration * slope[0], north = self->exaggeration * slope[1];
    const double lit = (1 + 0.8 * (east - north)) / sqrt(1 + east * east + north * north);
    const double light = 0.6 * (fmax(lit, 0) - 1);
    const double rise = hypot(slope[0] * self->pixel[0], slope[1] * self->pixel[1]);
    if (self->contour_interval == 0 || rise < 0.002 * self->contour_interval)
        return light;
    const double pixels_away = fabs(remainder(height.value, self->contour_interval)) / rise;
    return light - 0.25 * fmax(0, 1 - pixels_away);
}

/* `shares` are those of the facet's corners. */
static void paint_pixel(const painting *self, const int64_t *corners, const double shares[3],
                        unsigned char *colour) {
    const double value = interpolate(self->ground, self->values, corners, shares).value;
    const double place = fmin(fmax(value / self->limit, 0), 1) * (LENGTH(palette) - 1);
    const int below = (int)fmin(place, LENGTH(palette) - 2);
    const double light = sunlight(self, interpolate(self->ground, self->heights, corners, shares));
    for (int c = 0; c < 3; c++) {
        const double from = palette[below][c], to = palette[below + 1][c];
        const double own = from + (place - below) * (to - from);
        colour[c] = (unsigned char)(own + fabs(light) * ((light > 0 ? 255 : shadow[c]) - own));
    }
}

static void paint_facet(const painting *self, const int64_t *corners) {
    double at[3][2]; /* in pixels, whose centres are at whole numbers */
    int first[2], last[2];
    for (int i = 0; i < 2; i++) {
        for (int k = 0; k < 3; k++)
            at[k][i] =
                (self->ground->points[3 * corners[k] + i] - self->ground->low[i]) / self->pixel[i] -
                0.5;
        first[i] = (int)fmax(floor(fmin(at[0][i], fmin(at[1][i], at[2][i]))), 0);
        last[i] = (int)fmin(ceil(fmax(at[0][i], fmax(at[1][i], at[2][i]))), self->size[i] - 1);
    }
    const double area = span(at[0], at[1], at[2]);
    for (int y = first[1]; y <= last[1] && area > 0; y++)
        for (int x = first[0]; x <= last[0]; x++) {
            double shares[3];
            for (int k = 0; k < 3; k++)
                shares[k] = span((double[]){x, y}, at[(k + 1) % 3], at[(k + 2) % 3]) / area;
            if (fmin(shares[0], fmin(shares[1], shares[2])) >= -1e-6)
                paint_pixel(self, corners, shares, self->pixels[y * self->size[0] + x]);
        }
}

void terrain_plot(const terrain *self, const double *values, const int size[2], bool contours,
                  plot *picture) {
    const int64_t pixel_count = (int64_t)size[0] * size[1];
    painting work = {.ground = self,
                     .values = make_samples(self, values, 1),
                     .heights = make_samples(self, self->points + 2, 3),
                     .limit = colour_limit(self, values),
                     .contour_interval = contours ? self->contour_interval : 0,
                     .size = size,
                     .pixels = job_allocate(self->job, pixel_count, sizeof *work.pixels)};
    double squares = 0;
    for (int64_t i = 0; i < self->point_count; i++)
        squares += pow(work.heights[i].slope[0], 2) + pow(work.heights[i].slope[1], 2);
    if (self->contour_interval > 0)
        work.exaggeration = fmin(10, 0.3 / sqrt(squares / (double)self->point_count));
    for (int i = 0; i < 2; i++)
        work.pixel[i] = (self->high[i] - self->low[i]) / size[i];
    for (int64_t i = 0; i < 3 * pixel_count; i++)
        work.pixels[i / 3][i % 3] = 255;
    for (int64_t facet = 0; facet < self->facet_count; facet++)
        paint_facet(&work, self->corners + 3 * facet);

    const char *colours = "";
    for (int k = 0; k < LENGTH(palette); k++)
        colours =
            job_format(self->job, "%s%s%d '#%02x%02x%02x'", colours, k > 0 ? ", " : "", k,
                       (unsigned)palette[k][0], (unsigned)palette[k][1], (unsigned)palette[k][2]);
    plot_line(picture, "set palette defined (%s); set cbrange [0:%g]; set cbtics %g", colours,
              work.limit, plot_round_up(work.limit / (size[1] > 400 ? 8 : 5)));
    plot_line(picture, "set xrange [%.17g:%.17g]; set yrange [%.17g:%.17g]", self->low[0],
              self->high[0], self->low[1], self->high[1]);
    /* Only a plot that uses the palette gets a colour bar, so an empty one follows the image. */
    plot_line(picture,
              "plot '-' binary array=(%d,%d) format='%%uchar%%uchar%%uchar' dx=%.17g dy=%.17g "
              "origin=(%.17g,%.17g) with rgbimage, '+' using 1:(NaN):(0) with dots palette",
              size[0], size[1], work.pixel[0], work.pixel[1], self->low[0] + work.pixel[0] / 2,
              self->low[1] + work.pixel[1] / 2);
    (void)fwrite(work.pixels, sizeof *work.pixels, (size_t)pixel_count, picture->script);
    plot_line(picture, "%s", "");
}
