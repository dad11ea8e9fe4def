#include "output/raster.h"
#include "papers/a_posteriori/a_posteriori.h"

enum { PIXELS = 90000 };

dge_status create_isotropic_model(study *owner, dge_mesh *mesh, double lambda, double mu,
                                  dge_model **model) {
    dge_material *material;
    TRY(dge_material_create_lame(owner->context, 1, lambda, mu, &material));
    HOLD(owner, material, material);
    TRY(dge_model_create(mesh, model));
    HOLD(owner, model, *model);
    return dge_model_set_material(*model, NULL, material);
}

dge_status create_modal_form(study *owner, dge_mesh *mesh, dge_model *model, int degree,
                             dge_space **space, dge_form **form) {
    TRY(dge_space_create(mesh, DGE_FAMILY_MODAL, degree, space));
    HOLD(owner, space, *space);
    TRY(dge_form_create(*space, model, form));
    HOLD(owner, form, *form);
    return DGE_OK;
}

typedef struct triangle {
    int count;
    double middles[3][2];
    bool drawn[3]; /* whether this cell is the one to draw that edge */
} triangle;

/* An edge is twice the line between the middles of the other two. */
static dge_status draw_edges(job *owner, const dge_mesh *mesh, plot *picture) {
    triangle *const triangles = NEW(owner, triangle, dge_mesh_cell_count(mesh));
    for (int64_t face = 0; face < dge_mesh_face_count(mesh); face++) {
        int64_t cells[2];
        double middle[2];
        TRY(dge_mesh_get_face(mesh, face, cells, middle, NULL));
        for (int side = 0; side < 2 && cells[side] >= 0; side++) {
            triangle *const cell = &triangles[cells[side]];
            cell->middles[cell->count][0] = middle[0];
            cell->middles[cell->count][1] = middle[1];
            cell->drawn[cell->count++] = side == 0;
        }
    }
    int64_t tag = 3 * dge_mesh_cell_count(mesh); /* gnuplot files falling tags fastest */
    for (const triangle *cell = triangles; cell < triangles + dge_mesh_cell_count(mesh); cell++)
        for (int k = 0; k < 3; k++) {
            const double *const at = cell->middles[k], *const a = cell->middles[(k + 1) % 3];
            const double *const b = cell->middles[(k + 2) % 3];
            if (cell->drawn[k])
                plot_line(picture,
                          "set arrow %" PRId64 " from %g,%g rto %g,%g nohead front lw 0.5 "
                          "lc rgb '#50909090'",
                          tag--, at[0] - a[0] + b[0], at[1] - a[1] + b[1], 2 * (a[0] - b[0]),
                          2 * (a[1] - b[1]));
        }
    return DGE_OK;
}

dge_status draw_adapted(study *owner, dge_adapter *adapter, const dge_field *displacement,
                        const char *name, const char *title) {
    const char *path;
    raster image;
    plot picture;
    TRY(study_file(owner, job_format(owner->job, "%s.png", name), &path));
    TRY(raster_create(owner->job, dge_adapter_mesh(adapter), dge_adapter_space(adapter), NULL,
                      PIXELS, &image));
    TRY(raster_sample(&image, displacement, DGE_QUANTITY_DISPLACEMENT));
    TRY(raster_begin_plot(&image, path, "|displacement|", &picture));
    plot_line(&picture, "set title %s font ',13'", plot_quote(&picture, title));
    TRY(draw_edges(owner->job, dge_adapter_mesh(adapter), &picture));
    return raster_end_plot(&image, &picture);
}
