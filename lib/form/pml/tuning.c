#include "form/pml/tuning.h"

#include "space/part.h"

dge_status dgi_check_pml_form(const dge_form *form) {
    const dge_mesh *const mesh = form->model->whole->mesh;
    if (!dgi_is_symmetric(form) || dgi_has_dense_stiffness(form))
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "a PML stretches the energy of the strain, of which the stiffness of %s does "
                    "not hold all; use SIP or LDG",
                    dgi_flux_of(form)->acronym);
    for (int64_t cell = 0; cell < mesh->cell_count && form->space->family == DGE_FAMILY_SPECTRAL;
         cell++)
        if (!dgi_is_tensor(mesh->shapes[cell]) && dgi_pml_sides_of(&form->pml, mesh, cell) != 0)
            return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                        "a PML stretches the mass point by point, which spectral triangles and "
                        "tetrahedra do not allow, and %s %" PRId64 " is one; use the modal space",
                        dgi_cell_noun(mesh), dgi_cell_label(mesh, cell));
    return DGE_OK;
}

void dgi_choose_strengths(const dge_form *form, dgi_pml_tuning *tuning) {
    for (int side = 0; side < DGI_BOX_SIDES; side++) {
        const dgi_pml_side *const layer = &form->pml.sides[side];
        if (layer->thickness > 0)
            tuning->strengths[side] = 1.5 * layer->speed / layer->thickness * log(10) * 5;
    }
}

dge_status dgi_tune_pml(const dge_form *form, const double band[2], dgi_pml_tuning *tuning) {
    dgi_choose_strengths(form, tuning);
    tuning->shift = 1 * band[0];
    for (int side = 0; side < DGI_BOX_SIDES; side++)
        tuning->ratios[side] = 0;
    return DGE_OK;
}
