#include "run/wavefield.h"

#include <math.h>
#include <string.h>

enum { COARSE_PIXELS = 1500, MIN_PIXELS = 40000, MAX_PIXELS = 250000, MAX_MARKS = 200 };

/* In 3D the slice passes through the first point source. */
static dge_status create_raster(const wavefield *self, double pixels, raster *result) {
    return raster_create(self->run->job, self->best_mesh, self->best_space,
                         self->run->problem.source_points, pixels, result);
}

dge_status wavefield_reserve(const simulation *run, folder *out, wavefield *self) {
    *self = (wavefield){.run = run,
                        .best = run->solution,
                        .best_mesh = run->problem.mesh,
                        .best_space = run->problem.space,
                        .score = -1};
    if (!run->problem.output.pictures)
        return DGE_OK;
    self->path = folder_reserve(out, "wavefield.png");
    return create_raster(self, COARSE_PIXELS, &self->coarse);
}

/* High when a fifth of the picture is bright and no spot outshines it. The peak would be no guide:
 * it is highest at the source, before any wave has left. */
static double score_of(const raster *image) {
    const double broad = raster_quantile(image, 0.8), peak = raster_quantile(image, 1);
    return peak > 0 ? broad * sqrt(broad / peak) : 0;
}

dge_status wavefield_consider(wavefield *self) {
    const simulation *const run = self->run;
    if (self->path == NULL)
        return DGE_OK;
    if (run->adapter != NULL) {
        job_release(run->job, self->candidate);
        self->candidate = NULL;
        self->coarse.mesh = run->problem.mesh;
        self->coarse.space = run->problem.space;
    }
    if (self->candidate == NULL) {
        TRY(dge_field_create(run->problem.space, DGE_QUANTITY_VELOCITY, &self->candidate));
        OWN(run->job, field, self->candidate);
    }
    TRY(dge_integrator_get_field(run->integrator, self->candidate));
    TRY(raster_sample(&self->coarse, self->candidate, DGE_QUANTITY_VELOCITY));
    const double score = score_of(&self->coarse);
    if (isfinite(score) && score >= self->score) {
        dge_field *const spare = self->best;
        self->best = self->candidate;
        self->candidate = spare;
        self->best_mesh = run->problem.mesh;
        self->best_space = run->problem.space;
        self->score = score;
        self->time = dge_integrator_time(run->integrator);
    }
    return DGE_OK;
}

/* Marks the points that lie in the picture's plane. */
static void mark(const raster *image, int64_t count, const double *points, const char *style,
                 plot *picture) {
    const double tolerance = 0.01 * (image->high[0] - image->low[0]);
    for (int64_t i = 0; i < count && count <= MAX_MARKS; i++) {
        const double *const point = &points[i * image->dimension];
        if (image->dimension == 2 || fabs(point[1] - image->slice) <= tolerance)
            plot_line(picture, "set label '' at %.17g, %.17g front point %s", point[image->axes[0]],
                      point[image->axes[1]], style);
    }
}

/* A dashed line runs along the inner edge of each layer. */
static void mark_pml(const problem *input, const raster *image, plot *picture) {
    double corners[2][2];
    for (int k = 0; k < 2; k++) {
        corners[0][k] = fmax(image->low[k], input->interior[0][image->axes[k]]);
        corners[1][k] = fmin(image->high[k], input->interior[1][image->axes[k]]);
    }
    const char *const colour = "rgb '#9a9a9a'";
    bool named = false;
    for (int side = 0; side < 4; side++) {
        const int across = side / 2, end = side % 2;
        if (!isfinite(input->interior[end][image->axes[across]]))
            continue;
        double line[2][2];
        memcpy(line, corners, sizeof line);
        line[1 - end][across] = corners[end][across];
        plot_line(
            picture,
            "set arrow from %.17g, %.17g to %.17g, %.17g nohead front dashtype 2 linecolor %s",
            line[0][0], line[0][1], line[1][0], line[1][1], colour);
        line[0][across] = line[1][across] =
            (corners[end][across] + (end == 0 ? image->low : image->high)[across]) / 2;
        if (!named)
            plot_line(
                picture,
                "set label 'PML' at %.17g, %.17g center rotate by %d front font ',9' textcolor %s",
                (line[0][0] + line[1][0]) / 2, (line[0][1] + line[1][1]) / 2, across == 0 ? 90 : 0,
                colour);
        named = true;
    }
}

void wavefield_mark(const problem *input, const raster *image, plot *picture) {
    mark_pml(input, image, picture);
    mark(image, input->receivers.count, input->receivers.points,
         "pointtype 11 pointsize 1.8 linecolor rgb '#f08a24'", picture);
    mark(image, input->source_coordinate_count / input->dimension, input->source_points,
         "pointtype 3 pointsize 1.8 linewidth 2 linecolor rgb '#ff4040'", picture);
}

dge_status wavefield_draw(const wavefield *self) {
    const problem *const input = &self->run->problem;
    if (self->path == NULL || self->best == NULL)
        return DGE_OK;
    const int d = input->dimension;
    const dge_quantity quantity =
        case_is_transient(input) ? DGE_QUANTITY_VELOCITY : DGE_QUANTITY_DISPLACEMENT;
    const double nodes_in_plane = pow((double)input->unknowns / d, 2.0 / d);
    raster image;
    TRY(create_raster(self, fmin(fmax(9 * nodes_in_plane, MIN_PIXELS), MAX_PIXELS), &image));
    TRY(raster_sample(&image, self->best, quantity));
    if (!job_writes(input->job))
        return DGE_OK;
    const char *title = *input->title != '\0' ? input->title : "Wave field";
    if (d == 3)
        title = job_format(input->job, "%s, y = %.6g", title, image.slice);
    if (case_is_transient(input))
        title = job_format(input->job, "%s, t = %.4g", title, self->time);
    if (case_is_harmonic(input))
        title = job_format(input->job, "%s, real part at %s = %.6g", title,
                           input->harmonic.entry->key, self->time);
    if (case_has_modes(input))
        title = job_format(input->job, "%s, mode of frequency %.6g", title, self->time);
    plot picture;
    TRY(raster_begin_plot(&image, self->path,
                          job_format(input->job, "|%s|", dge_quantity_name(quantity)), &picture));
    plot_line(&picture, "set title %s font ',13'", plot_quote(&picture, title));
    wavefield_mark(input, &image, &picture);
    return raster_end_plot(&image, &picture);
}
