#include "form/backend.h"

#include "form/assembler.h"
#include "form/fluxes/elimination.h"
#include "form/parallel.h"
#include "kernels/blocks.h"
#include "kernels/lifted.h"
#include "kernels/memory_terms.h"
#include "kernels/modal.h"
#include "kernels/spectral.h"
#include "kernels/stored.h"

static bool takes_all(const dgi_coupling *coupling, const dgi_taken *taken) {
    const dge_mesh *const mesh = coupling->space->mesh;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (!taken->cells[cell] && dgi_cell_counts(coupling, cell))
            return false;
    for (int64_t face = 0; face < mesh->face_count; face++)
        if (!taken->faces[face] && dgi_face_counts(coupling, face))
            return false;
    return true;
}

/* Marks the cells and faces that the kernel takes. It is NULL if there are no such cells. */
static dge_status make_kernel(const dge_form *form, const dgi_units *units, bool *cells,
                              bool *faces, dgi_operator **kernel) {
    const dge_mesh *const mesh = form->space->mesh;
    const bool modal = form->space->family == DGE_FAMILY_MODAL;
    bool any = false;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        cells[cell] = modal || dgi_is_collocated(form->space, cell);
        any |= cells[cell];
    }
    if (modal)
        return dgi_modal_operator(form->space, form->coupling, faces, kernel);
    for (int64_t face = 0; face < mesh->face_count; face++)
        faces[face] = dgi_is_spectral_face(form->coupling, face);
    dgi_coupling view = *form->coupling;
    if (units->single)
        view.states = form->single.states;
    return any ? dgi_spectral_operator(form->space, &view, units, kernel) : DGE_OK;
}

/* The kernel, which may be NULL, and a stored matrix for what it leaves. */
static dge_status complete(const dge_form *form, const dgi_taken *taken, dgi_operator *kernel,
                           dgi_operator **result) {
    if (kernel != NULL && takes_all(form->coupling, taken)) {
        *result = dgi_retain(kernel);
        return DGE_OK;
    }
    if (form->space->family == DGE_FAMILY_MODAL)
        return dgi_block_operator(form->coupling, taken->faces, kernel, result);
    AUTO_RELEASE dge_matrix *remainder = NULL;
    TRY(dgi_assemble(form, DGI_INTERIOR_PENALTY, taken, &remainder));
    return dgi_stored_operator(remainder, form->space->mesh->dimension, kernel, result);
}

/* What the kernel of u leaves of a memory field's terms. The spectral one leaves all its faces. */
static dge_status make_memory_part(const dge_form *form, const dgi_units *units,
                                   const dgi_taken *taken, dgi_operator **part) {
    if (dgi_has_own_stress(form))
        return dgi_elimination_operator(form->elimination, part);
    AUTO_RELEASE dgi_operator *kernel = NULL;
    if (form->space->family == DGE_FAMILY_SPECTRAL)
        TRY(dgi_spectral_operator(form->space, form->coupling, units, &kernel));
    return complete(form, taken, kernel, part);
}

/* Marks the cells that those parts read. Returns whether there are any. */
static bool mark_left_over(const dgi_coupling *of_memory, const dgi_taken *taken, bool *cells) {
    const dge_mesh *const mesh = of_memory->space->mesh;
    const bool modal = of_memory->space->family == DGE_FAMILY_MODAL;
    bool any = false;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (!taken->cells[cell] && dgi_cell_counts(of_memory, cell))
            any = cells[cell] = true;
    for (int64_t face = 0; face < mesh->face_count; face++) {
        const int64_t *const pair = mesh->faces[face].cells;
        if (!(modal && taken->faces[face]) && dgi_face_counts(of_memory, face))
            any = cells[pair[0]] = cells[pair[pair[1] >= 0]] = true;
    }
    return any;
}

static dge_status add_memory(const dge_form *form, const dgi_units *units, const dgi_taken *taken,
                             dgi_operator *elastic, dgi_operator **result) {
    const int rank = dgi_rank_of(form->coupling);
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, bool, cells, form->space->mesh->cell_count);
    if (rank == 0 || !mark_left_over(form->relaxing[0]->coupling, taken, cells)) {
        *result = dgi_retain(elastic);
        return DGE_OK;
    }
    AUTO_RELEASE dgi_operator *first = NULL;
    AUTO_RELEASE dgi_operator *second = NULL;
    for (int r = 0; r < rank; r++)
        TRY(make_memory_part(form->relaxing[r], units, taken, r == 0 ? &first : &second));
    return dgi_memory_operator(form->space, cells, rank, (dgi_operator *[]){first, second}, elastic,
                               result);
}

dge_status dgi_choose_operator(const dge_form *form, const dgi_units *units,
                               dgi_operator **result) {
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, bool, cells, form->space->mesh->cell_count);
    NEW(&scratch, bool, faces, form->space->mesh->face_count);
    const dgi_taken taken = {cells, faces};
    AUTO_RELEASE dgi_operator *kernel = NULL;
    AUTO_RELEASE dgi_operator *elastic = NULL;
    dgi_state_layout *const states = units->single ? form->single.states : form->states;
    if (states != NULL) /* an attempt that failed may have reserved some */
        states->size = 0;
    if (dgi_has_own_stress(form)) {
        TRY(dgi_elimination_operator(form->elimination, &elastic));
    } else {
        TRY(make_kernel(form, units, cells, faces, &kernel));
        TRY(complete(form, &taken, kernel, &elastic));
    }
    AUTO_RELEASE dgi_operator *relaxing = NULL;
    TRY(add_memory(form, units, &taken, elastic, &relaxing));
    TRY(dgi_lifted_operator(form->coupling, relaxing, result));
    return dgi_add_exchange(form->space, *result == kernel, result);
}
