#include "form/backend.h"

#include "form/assembler.h"
#include "form/fluxes/elimination.h"
#include "form/parallel.h"
#include "kernels/blocks.h"
#include "kernels/modal.h"
#include "kernels/spectral.h"
#include "kernels/stored.h"

static bool takes_all(const dge_form *form, const bool *cells, const bool *faces) {
    const dge_mesh *const mesh = form->space->mesh;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (!cells[cell])
            return false;
    for (int64_t face = 0; face < mesh->face_count; face++)
        if (!faces[face] && dgi_is_weak(form->space, form->model, face))
            return false;
    return true;
}

dge_status dgi_choose_operator(const dge_form *form, dgi_operator **result) {
    if (dgi_has_own_stress(form))
        return dgi_elimination_operator(form->elimination, result);
    const dge_mesh *const mesh = form->space->mesh;
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, bool, cells, mesh->cell_count);
    NEW(&scratch, bool, faces, mesh->face_count);
    bool any_collocated = false;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        cells[cell] = dgi_is_collocated(form->space, cell);
        any_collocated |= cells[cell];
    }
    for (int64_t face = 0; face < mesh->face_count; face++)
        faces[face] = dgi_is_spectral_face(form->coupling, face);
    AUTO_RELEASE dgi_operator *kernel = NULL;
    if (any_collocated)
        TRY(dgi_spectral_operator(form->space, form->coupling, &kernel));
    if (form->space->family == DGE_FAMILY_MODAL) {
        for (int64_t cell = 0; cell < mesh->cell_count; cell++)
            cells[cell] = true;
        TRY(dgi_modal_operator(form->space, form->coupling, faces, &kernel));
    }
    if (takes_all(form, cells, faces)) {
        *result = dgi_retain(kernel);
        return dgi_add_exchange(form->space, true, result);
    }
    AUTO_RELEASE dge_matrix *remainder = NULL;
    TRY(dgi_assemble(form, DGI_INTERIOR_PENALTY, &(dgi_taken){cells, faces}, &remainder));
    TRY(form->space->family == DGE_FAMILY_MODAL
            ? dgi_block_operator(remainder, kernel, result)
            : dgi_stored_operator(remainder, mesh->dimension, kernel, result));
    return dgi_add_exchange(form->space, false, result);
}
