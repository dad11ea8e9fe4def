/* On each face ALT takes the stress from one cell and the displacement from the other. A cell's
 * highest modes strain it only through the faces that take its own displacement. With too few of
 * those it is loose: it has motions of little or no stiffness, which a rough load drives far. */
#include "form/fluxes/alternation.h"

static bool takes_own_displacement(const dge_form *form, int64_t face, int which) {
    const dgi_condition *const condition = dgi_model_condition(form->model, face);
    if (condition != NULL)
        return !dgi_fixes(condition);
    return dgi_share(form->coupling, face, which) == 0;
}

/* A simplex needs one such face, and a quadrilateral or hexahedron one across each axis. For other
 * shapes no number is known to be enough. */
static bool is_held(const dge_form *form, int64_t cell) {
    const dge_mesh *const mesh = form->space->mesh;
    const dge_shape shape = mesh->shapes[cell];
    if (!dgi_is_simplex(shape) && !dgi_is_tensor(shape))
        return false;
    bool across[3] = {false, false, mesh->dimension == 2};
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[k];
        const int which = dgi_which_cell(mesh, cell, k);
        if (!takes_own_displacement(form, face, which))
            continue;
        if (dgi_is_simplex(shape))
            return true;
        double normal[3];
        dgi_reference_normal(dgi_reference_of(shape), mesh->faces[face].sides[which], normal);
        across[normal[0] != 0 ? 0 : normal[1] != 0 ? 1 : 2] = true;
    }
    return across[0] && across[1] && across[2];
}

dge_status dgi_check_alternation(const dge_form *form) {
    const dge_mesh *const mesh = form->space->mesh;
    if (dgi_flux_of(form)->penalises_displacement)
        return DGE_OK;
    int64_t cell = 0;
    while (cell < mesh->cell_count && is_held(form, cell))
        cell++;
    if (cell == mesh->cell_count)
        return DGE_OK;
    if (form->model->point_source_count > 0)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "ALT has no penalty, and leaves %s %" PRId64 " spurious soft motions, which a "
                    "point source can drive far beyond the true displacement; use LDG or SIP",
                    dgi_cell_noun(mesh), dgi_cell_label(mesh, cell));
    if (form->model->body_force_count > 0)
        dgi_log(CONTEXT(form), DGE_LOG_WARNING,
                "ALT has no penalty, and leaves %s %" PRId64 " spurious soft motions, so a body "
                "force must be smooth over several cells; LDG and SIP take any",
                dgi_cell_noun(mesh), dgi_cell_label(mesh, cell));
    return DGE_OK;
}
