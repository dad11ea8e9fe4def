/* Section 6.2: figures 11 and 12. */
#include "output/raster.h"
#include "papers/polytopic/polytopic.h"

static const double isotropic[9] = {5.9858e7, 1.9858e7, 0, 1.9858e7, 5.9858e7, 0, 0, 0, 2e7};
static const double anisotropic[9] = {5.9858e7, 0.6017e7, 0, 0.6017e7, 2.2492e7, 0, 0, 0, 2e7};
static const double density = 2000, source[2] = {0, -25}, receiver[2] = {150, 125};
static const double delay = 1, picture_time = 2;

/* Rows of hexagons 30 m wide in a square. The zigzag between two rows is flat on y = 0. */
static dge_status create_honeycomb(study *self, double half_width, dge_mesh **mesh) {
    const int64_t columns = 2 * lround(half_width / 15), rows = 2 * lround(half_width / 26);
    const int64_t stride = columns + 1, most_cells = rows * (columns / 2 + 1);
    double *const x = NEW(self->job, double, 2 * stride * (rows + 1));
    for (int64_t node = 0; node < stride * (rows + 1); node++) {
        const int64_t i = node % stride, j = node / stride;
        const double zigzag = j % (rows / 2) == 0 ? 0 : (i + j) % 2 == 0 ? 1.0 / 6 : -1.0 / 6;
        x[2 * node] = half_width * (2 * (double)i / (double)columns - 1);
        x[2 * node + 1] = half_width * (2 * ((double)j + zigzag) / (double)rows - 1);
    }
    dge_shape *const shapes = NEW(self->job, dge_shape, most_cells);
    int64_t *const offsets = NEW(self->job, int64_t, most_cells + 1);
    int64_t *const nodes = NEW(self->job, int64_t, 6 * most_cells), cells = 0, count = 0;
    for (int64_t j = 0; j < rows; j++)
        for (int64_t left = -(j % 2); left < columns; left += 2) {
            const int64_t first = left < 0 ? 0 : left,
                          last = left + 2 > columns ? columns : left + 2;
            for (int64_t i = first; i <= last; i++)
                nodes[count++] = j * stride + i;
            for (int64_t i = last; i >= first; i--)
                nodes[count++] = (j + 1) * stride + i;
            shapes[cells++] = DGE_SHAPE_POLYGON;
            offsets[cells] = count;
        }
    TRY(dge_mesh_create(self->context, 2, stride * (rows + 1), x, cells, shapes, offsets, nodes,
                        mesh));
    HOLD(self, mesh, *mesh);
    return DGE_OK;
}

/* The paper's Gaussian is 1 m wide, which is a point force of pi times its height. */
static dge_status create_model(study *self, dge_mesh *mesh, const double *upper,
                               dge_model **model) {
    dge_material *media[2];
    dge_signal *wavelet;
    for (int i = 0; i < 2; i++) {
        TRY(dge_material_create_anisotropic(self->context, density, 2, i == 0 ? isotropic : upper,
                                            &media[i]));
        HOLD(self, material, media[i]);
    }
    TRY(dge_model_create(mesh, model));
    HOLD(self, model, *model);
    for (int64_t cell = 0; cell < dge_mesh_cell_count(mesh); cell++) {
        double centre[2];
        TRY(dge_mesh_get_cell(mesh, cell, NULL, centre, NULL));
        TRY(dge_model_set_cell_material(*model, cell, media[centre[1] > 0]));
    }
    TRY(dge_model_set_fixed(*model, NULL, DGE_COMPONENT_ALL, NULL));
    TRY(dge_signal_create_ricker(self->context, 2, delay, &wavelet));
    HOLD(self, signal, wavelet);
    return dge_model_add_force(*model, source, (const double[]){0, M_PI * 1e7}, wavelet);
}

static dge_status draw_field(study *self, const char *name, dge_mesh *mesh, dge_space *space,
                             dge_integrator *integrator) {
    dge_field *field;
    raster image;
    plot picture;
    const char *path;
    TRY(dge_field_create(space, DGE_QUANTITY_DISPLACEMENT, &field));
    HOLD(self, field, field);
    TRY(dge_integrator_get_field(integrator, field));
    TRY(raster_create(self->job, mesh, space, NULL, self->full ? 250000 : 60000, &image));
    TRY(raster_sample(&image, field, DGE_QUANTITY_DISPLACEMENT));
    TRY(study_file(self, job_format(self->job, "wavefield-%s.png", name), &path));
    TRY(raster_begin_plot(&image, path, "|displacement|", &picture));
    plot_line(&picture, "set title 'Upper half %s, t = %g' font ',13'", name, picture_time);
    return raster_end_plot(&image, &picture);
}

/* The receiver lies at 45 degrees from the source, so P is along ux + uy, and S across it. */
static dge_status add_rows(const dge_recorder *recorder, const char *name, sheet *traces,
                           sheet *peaks) {
    const double *const t = dge_recorder_times(recorder), *u = dge_recorder_values(recorder);
    double largest[2] = {0}, when[2] = {0};
    for (int64_t row = 0; row < dge_recorder_row_count(recorder); row++, u += 2) {
        TRY(ROW(traces, name, t[row], u[0], u[1]));
        const double sizes[2] = {fabs(u[0] + u[1]) / M_SQRT2, fabs(u[0] - u[1]) / M_SQRT2};
        for (int i = 0; i < 2; i++)
            if (sizes[i] > largest[i]) {
                largest[i] = sizes[i];
                when[i] = t[row];
            }
    }
    return ROW(peaks, name, when[0], largest[0], when[1], largest[1]);
}

static dge_status simulate(study *self, dge_mesh *mesh, const char *name, const double *upper,
                           sheet *traces, sheet *peaks) {
    dge_model *model;
    dge_space *space;
    dge_form *form;
    dge_integrator *integrator;
    dge_probe *probe;
    dge_recorder *recorder;
    const double end = self->full ? 5.5 : 4;
    TRY(create_model(self, mesh, upper, &model));
    TRY(dge_space_create(mesh, DGE_FAMILY_MODAL, 5, &space));
    HOLD(self, space, space);
    TRY(dge_form_create(space, model, &form));
    HOLD(self, form, form);
    TRY(dge_integrator_create(form, DGE_SCHEME_LEAPFROG, &integrator));
    HOLD(self, integrator, integrator);
    TRY(dge_integrator_set_step_length(integrator, self->full ? 5e-4 : 0));
    TRY(dge_integrator_set_end_time(integrator, end));
    TRY(dge_probe_create(space, 1, receiver, &probe));
    HOLD(self, probe, probe);
    TRY(dge_recorder_create(integrator, probe, DGE_QUANTITY_DISPLACEMENT, 0.01, &recorder));
    HOLD(self, recorder, recorder);
    TRY(dge_integrator_advance(integrator, picture_time));
    TRY(draw_field(self, name, mesh, space, integrator));
    TRY(dge_integrator_advance(integrator, end));
    return add_rows(recorder, name, traces, peaks);
}

dge_status polytopic_anisotropic(study *self) {
    dge_mesh *mesh;
    sheet traces, peaks;
    TRY(create_honeycomb(self, self->full ? 500 : 390, &mesh));
    TRY(sheet_open(self, "seismograms", NULL,
                   COLUMNS({"upper_half", COLUMN_LABEL}, {"t", COLUMN_PLAIN},
                           {"ux", COLUMN_SCIENTIFIC}, {"uy", COLUMN_SCIENTIFIC}),
                   &traces));
    TRY(sheet_open(self, "peaks", "The peaks of the motion at (150, 125), along the ray and across",
                   COLUMNS({"upper_half", COLUMN_LABEL}, {"t_along", COLUMN_PLAIN},
                           {"along", COLUMN_SCIENTIFIC}, {"t_across", COLUMN_PLAIN},
                           {"across", COLUMN_SCIENTIFIC}),
                   &peaks));
    TRY(simulate(self, mesh, "isotropic", isotropic, &traces, &peaks));
    TRY(simulate(self, mesh, "anisotropic", anisotropic, &traces, &peaks));
    const double distance = hypot(receiver[0] - source[0], receiver[1] - source[1]);
    study_say(self, "Isotropic rays arrive at t = %.2f (P) and %.2f (S).",
              delay + distance / sqrt(isotropic[0] / density),
              delay + distance / sqrt(isotropic[8] / density));
    study_say(self, "The paper reads delays of about 0.5 (P) and 2 (S) from the anisotropy.");
    return sheet_plot(&traces, &(chart){"seismograms", "Displacement at (150, 125)", "t",
                                        WORDS("ux", "uy"), .axes = CHART_LINEAR});
}
