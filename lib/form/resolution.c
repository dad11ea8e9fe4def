/* Whether the mesh resolves the waves of a frequency. */
#include "form/form.h"
#include "space/part.h"

static const double FEWEST_POINTS = 4;

/* The longest edge of a cell or, with a direction, the farthest that an edge reaches along it. A
 * cell without a reference cell gives its diameter. */
static double cell_width(const dge_mesh *mesh, int64_t cell, const double *direction) {
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
    if (reference == NULL)
        return dgi_cell_diameter(mesh, cell);
    const int64_t *const nodes = dgi_list(&mesh->cell_nodes, cell);
    double width = 0;
    for (const dgi_side *side = reference->sides; side < reference->sides + reference->side_count;
         side++)
        for (int k = 0; k < side->corner_count; k++) {
            double edge[3];
            dgi_subtract3(mesh->nodes[nodes[side->corners[k]]],
                          mesh->nodes[nodes[side->corners[(k + 1) % side->corner_count]]], edge);
            width =
                fmax(width, direction != NULL ? fabs(dgi_dot3(edge, direction)) : dgi_norm3(edge));
        }
    return width;
}

typedef struct resolution {
    double points;
    int64_t cell;
} resolution;

/* Of waves along a direction, or for NULL along any. */
static dge_status find_worst(const dge_form *form, double frequency, const double *direction,
                             resolution *worst) {
    const dge_mesh *const mesh = dgi_whole_mesh(form->space);
    const dgi_material *known = NULL;
    double speed = 0;
    *worst = (resolution){INFINITY, 0};
    for (int64_t cell = 0; cell < mesh->cell_count && frequency > 0; cell++) {
        if (known != dgi_model_material(form->model->whole, cell)) {
            known = dgi_model_material(form->model->whole, cell);
            TRY(dgi_slowest_speed(CONTEXT(form), known, &speed));
        }
        const double points = speed / frequency * dgi_whole_degrees(form->space)[cell] /
                              cell_width(mesh, cell, direction);
        if (points < worst->points)
            *worst = (resolution){points, cell};
    }
    return DGE_OK;
}

/* Among the normals of the cell's faces. */
static dge_status find_thinnest_direction(const dge_mesh *mesh, int64_t cell, double direction[3]) {
    double least = INFINITY;
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        double normal[3] = {0};
        TRY(dge_mesh_get_face(mesh, dgi_list(&mesh->cell_faces, cell)[k], NULL, NULL, normal));
        const double width = cell_width(mesh, cell, normal);
        if (width < least)
            COPY(direction, normal, 3);
        least = fmin(least, width);
    }
    return DGE_OK;
}

/* To three decimals, and without a needless minus. */
static dgi_point_text direction_text(const dge_mesh *mesh, const double direction[3]) {
    const double scale = copysign(1000, direction[0] + direction[1] + direction[2]);
    double rounded[3];
    for (int i = 0; i < 3; i++)
        rounded[i] = (double)lround(scale * direction[i]) / 1000;
    return dgi_mesh_point_text(mesh, rounded);
}

/* Flat cells may be meant for a plane wave across them, but a point source radiates all round. */
static dge_status warn(const dge_form *form, double frequency, resolution worst) {
    const dge_mesh *const mesh = dgi_whole_mesh(form->space);
    double direction[3] = {0};
    resolution plane = worst;
    if (form->model->whole->point_source_count == 0) {
        TRY(find_thinnest_direction(mesh, worst.cell, direction));
        TRY(find_worst(form, frequency, direction, &plane));
    }
    if (plane.points < FEWEST_POINTS)
        dgi_log(CONTEXT(form), DGE_LOG_WARNING,
                "the source is under-resolved: %s %" PRId64 " has %.2g points per wavelength at a "
                "frequency of %.3g (omega = %.4g), and needs %g or more; refine the mesh, raise "
                "the degree or "
                "lower the frequency",
                dgi_cell_noun(mesh), dgi_cell_label(mesh, worst.cell), worst.points, frequency,
                2 * DGI_PI * frequency, FEWEST_POINTS);
    else
        dgi_log(CONTEXT(form), DGE_LOG_WARNING,
                "at a frequency of %.3g (omega = %.4g) the mesh resolves a plane wave along %s, "
                "with %.3g points "
                "per wavelength, but other waves may be under-resolved: %s %" PRId64 " has %.2g "
                "along its longest edge, and needs %g or more; if there are any, refine the mesh "
                "or raise the degree",
                frequency, 2 * DGI_PI * frequency, direction_text(mesh, direction).text,
                plane.points, dgi_cell_noun(mesh), dgi_cell_label(mesh, worst.cell), worst.points,
                FEWEST_POINTS);
    return DGE_OK;
}

dge_status dge_form_find_resolution(dge_form *form, double omega, double *points_per_wavelength) {
    REQUIRE_HANDLE(form);
    REQUIRE(CONTEXT(form), omega >= 0 && isfinite(omega),
            "omega must be zero or positive, and finite, not %g", omega);
    REQUIRE_POINTER(CONTEXT(form), points_per_wavelength);
    const double frequency = omega / (2 * DGI_PI);
    resolution worst;
    TRY(find_worst(form, frequency, NULL, &worst));
    *points_per_wavelength = worst.points;
    return worst.points < FEWEST_POINTS ? warn(form, frequency, worst) : DGE_OK;
}
