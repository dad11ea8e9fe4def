/* Whether the mesh resolves the waves of a frequency. */
#include "form/form.h"
#include "space/part.h"

static const double FEWEST_POINTS = 4;

/* The longest edge of a cell that has a reference cell, and else the diameter. */
static double cell_width(const dge_mesh *mesh, int64_t cell) {
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
    if (reference == NULL)
        return dgi_cell_diameter(mesh, cell);
    const int64_t *const nodes = dgi_list(&mesh->cell_nodes, cell);
    double width = 0;
    for (const dgi_side *side = reference->sides; side < reference->sides + reference->side_count;
         side++)
        for (int k = 0; k < side->corner_count; k++)
            width = fmax(
                width,
                dgi_distance3(mesh->nodes[nodes[side->corners[k]]],
                              mesh->nodes[nodes[side->corners[(k + 1) % side->corner_count]]]));
    return width;
}

dge_status dge_form_find_resolution(dge_form *form, double omega, double *points_per_wavelength) {
    REQUIRE_HANDLE(form);
    dge_context *const context = CONTEXT(form);
    REQUIRE(context, omega >= 0 && isfinite(omega),
            "omega must be zero or positive, and finite, not %g", omega);
    const double frequency = omega / (2 * DGI_PI);
    REQUIRE(context, points_per_wavelength != NULL, "there is no place for the resolution");
    const dge_mesh *const mesh = dgi_whole_mesh(form->space);
    double fewest = INFINITY, speed = 0;
    const dgi_material *known = NULL;
    int64_t worst = 0;
    for (int64_t cell = 0; cell < mesh->cell_count && frequency > 0; cell++) {
        if (known != dgi_model_material(form->model->whole, cell)) {
            known = dgi_model_material(form->model->whole, cell);
            TRY(dgi_slowest_speed(context, known, &speed));
        }
        const double points =
            speed / frequency * dgi_whole_degrees(form->space)[cell] / cell_width(mesh, cell);
        worst = points < fewest ? cell : worst;
        fewest = fmin(fewest, points);
    }
    if (fewest < FEWEST_POINTS)
        dgi_log(context, DGE_LOG_WARNING,
                "the source is under-resolved: cell %" PRId64 " has %.2g points per wavelength at "
                "a frequency of %.3g, and needs %g or more; refine the mesh, raise the degree or "
                "lower the frequency",
                dgi_cell_label(mesh, worst), fewest, frequency, FEWEST_POINTS);
    *points_per_wavelength = fewest;
    return DGE_OK;
}
