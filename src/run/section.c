#include "run/section.h"

#include <math.h>

#include "run/wavefield.h"

/* Pixels this far apart that lie in one cell have no other between them, or none worth seeing. */
enum { STRIDE = 16 };

enum { OUTLINE_OPACITY = 130 };

typedef struct section {
    raster image;
    bool in_parts;  /* the mesh is distributed */
    int64_t *cells; /* by pixel */

    /* By pixel: the speed, and the number of its cell in the whole mesh plus 1, or zeros. */
    double (*found)[2];
} section;

static dge_status locate(const section *self, int64_t pixel) {
    double point[3] = {0};
    raster_place_pixel(&self->image, pixel, point);
    return dge_mesh_locate(self->image.mesh, 1, point, &self->cells[pixel]);
}

static dge_status fill_between(const section *self, int64_t first, int64_t last) {
    const bool may_hide_a_part = self->in_parts && self->cells[first] < 0;
    if ((self->cells[first] == self->cells[last] && !may_hide_a_part) || last - first < 2) {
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
    int64_t *const pixels = NEW(image->job, int64_t, width);
    for (int64_t first = 0; first < width * image->size[1]; first += width) {
        int64_t count = 0;
        TRY(locate_row(self, first, first + width - 1));
        for (int64_t pixel = first; pixel < first + width; pixel++) {
            int64_t number = 0;
            int own = 0;
            if (self->cells[pixel] >= 0)
                TRY(dge_mesh_get_cell_origin(image->mesh, self->cells[pixel], &number, &own));
            if (!own)
                continue;
            self->found[pixel][1] = (double)number + 1;
            raster_place_pixel(image, pixel, &points[count * d]);
            pixels[count] = pixel;
            inside[count++] = self->cells[pixel];
        }
        TRY(dge_model_evaluate_material(model, DGE_PROPERTY_VS, count, inside, points, speeds));
        for (int64_t i = 0; i < count; i++)
            self->found[pixels[i]][0] = speeds[i];
    }
    return DGE_OK;
}

static void paint(section *self) {
    const int64_t width = self->image.size[0], total = width * self->image.size[1];
    self->image.shade = NEW(self->image.job, unsigned char, total);
    for (int64_t pixel = 0; pixel < total; pixel++) {
        const double cell = self->found[pixel][1];
        self->image.pixels[pixel] = cell > 0 ? (float)self->found[pixel][0] : NAN;
        if ((pixel % width > 0 && cell != self->found[pixel - 1][1]) ||
            (pixel >= width && cell != self->found[pixel - width][1]))
            self->image.shade[pixel] = OUTLINE_OPACITY;
    }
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

dge_status section_sample(const problem *input, raster *image) {
    job *const owner = input->job;
    section self = {.in_parts =
                        dge_mesh_cell_count(input->mesh) < dge_mesh_whole_cell_count(input->mesh)};
    TRY(raster_create(owner, input->mesh, NULL, input->source_points, 0, &self.image));
    /* A plane along faces would show the cells on both sides of them. */
    const double slice = self.image.slice;
    if (input->dimension == 3)
        self.image.slice +=
            1e-5 * (0.618 * input->bounds[0][1] + 0.382 * input->bounds[1][1] - slice);
    const int64_t total = (int64_t)self.image.size[0] * self.image.size[1];
    self.cells = NEW(owner, int64_t, total);
    self.found = (void *)NEW(owner, double, 2 * total);
    const dge_status status = colour_rows(&self, input->model);
    TRY(dge_context_agree_on_sums(owner->context, 2 * total, (double *)self.found));
    paint(&self);
    *image = self.image;
    image->slice = slice;
    return status;
}

dge_status section_draw(const problem *input, const raster *image, const char *path) {
    const char *title = *input->title != '\0' ? input->title : "Model and cells";
    if (input->dimension == 3)
        title = job_format(input->job, "%s, y = %.7g", title, image->slice);
    plot picture;
    TRY(raster_begin_plot(image, path, "vs", &picture));
    set_colours(image, &picture);
    plot_line(&picture, "set title %s font ',13'", plot_quote(&picture, title));
    wavefield_mark(input, image, &picture);
    return raster_end_plot(image, &picture);
}
