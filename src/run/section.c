#include "run/section.h"

#include <math.h>

#include "run/wavefield.h"

/* Pixels this far apart that lie in one cell have no other between them, or none worth seeing. */
enum { STRIDE = 16 };

enum { OUTLINE_OPACITY = 130 };

typedef struct section {
    raster image;
    int64_t *cells; /* by pixel */
} section;

static dge_status locate(const section *self, int64_t pixel) {
    double point[3] = {0};
    raster_place_pixel(&self->image, pixel, point);
    return dge_mesh_locate(self->image.mesh, 1, point, &self->cells[pixel]);
}

static dge_status fill_between(const section *self, int64_t first, int64_t last) {
    if (self->cells[first] == self->cells[last] || last - first < 2) {
        for (int64_t pixel = first + 1; pixel < last; pixel++)
            self->cells[pixel] = self->cells[first];
        return DGE_OK;
    }
    const int64_t middle = (first + last) / 2;
    TRY(locate(self, middle));
    TRY(fill_between(self, first, middle));
    return fill_between(self, middle, last);
}

static dge_status locate_row(const section *self, int64_t first, int64_t last) {
    TRY(locate(self, first));
    for (int64_t pixel = first; pixel < last; pixel += STRIDE) {
        const int64_t next = pixel + STRIDE < last ? pixel + STRIDE : last;
        TRY(locate(self, next));
        TRY(fill_between(self, pixel, next));
    }
    return DGE_OK;
}

static dge_status colour_rows(const section *self, const dge_model *model) {
    const raster *const image = &self->image;
    const int64_t width = image->size[0], d = image->dimension;
    double *const points = NEW(image->job, double, 3 * width);
    double *const speeds = NEW(image->job, double, width);
    int64_t *const inside = NEW(image->job, int64_t, width);
    for (int64_t first = 0; first < width * image->size[1]; first += width) {
        int64_t count = 0;
        TRY(locate_row(self, first, first + width - 1));
        for (int64_t pixel = first; pixel < first + width; pixel++)
            if (self->cells[pixel] >= 0) {
                raster_place_pixel(image, pixel, &points[count * d]);
                inside[count++] = self->cells[pixel];
            }
        TRY(dge_model_evaluate_material(model, DGE_PROPERTY_VS, count, inside, points, speeds));
        for (int64_t pixel = first + width - 1; pixel >= first; pixel--)
            image->pixels[pixel] = self->cells[pixel] >= 0 ? (float)speeds[--count] : NAN;
    }
    return DGE_OK;
}

static void outline_cells(section *self) {
    const int64_t width = self->image.size[0], total = width * self->image.size[1];
    const int64_t *const cells = self->cells;
    self->image.shade = NEW(self->image.job, unsigned char, total);
    for (int64_t pixel = 0; pixel < total; pixel++)
        if ((pixel % width > 0 && cells[pixel] != cells[pixel - 1]) ||
            (pixel >= width && cells[pixel] != cells[pixel - width]))
            self->image.shade[pixel] = OUTLINE_OPACITY;
}

static void set_colours(const raster *image, plot *picture) {
    double least = INFINITY, most = 0;
    for (int64_t pixel = 0; pixel < (int64_t)image->size[0] * image->size[1]; pixel++) {
        least = fmin(least, (double)image->pixels[pixel]);
        most = fmax(most, (double)image->pixels[pixel]);
    }
    if (most > 0)
        plot_line(picture, "set cbrange [%.9g:%.9g]", fmin(least, 0.95 * most),
                  fmax(most, 1.05 * least));
    plot_line(picture, "set format cb '%%.5g'; set palette defined (0 '#fff3b0', 1 '#f0b46e', "
                       "2 '#9cc9a0', 3 '#7fa3d1')");
}

dge_status section_draw(const problem *input, const char *path) {
    job *const owner = input->job;
    section self;
    TRY(raster_create(owner, input->mesh, NULL, input->source_points, 0, &self.image));
    /* A plane along faces would show the cells on both sides of them. */
    const double slice = self.image.slice;
    if (input->dimension == 3)
        self.image.slice +=
            1e-5 * (0.618 * input->bounds[0][1] + 0.382 * input->bounds[1][1] - slice);
    self.cells = NEW(owner, int64_t, (int64_t)self.image.size[0] * self.image.size[1]);
    TRY(colour_rows(&self, input->model));
    outline_cells(&self);
    const char *title = *input->title != '\0' ? input->title : "Model and cells";
    if (input->dimension == 3)
        title = job_format(owner, "%s, y = %.7g", title, slice);
    plot picture;
    TRY(raster_begin_plot(&self.image, path, "vs", &picture));
    set_colours(&self.image, &picture);
    plot_line(&picture, "set title %s font ',13'", plot_quote(&picture, title));
    wavefield_mark(input, &self.image, &picture);
    return raster_end_plot(&self.image, &picture);
}
