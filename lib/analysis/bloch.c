#include "analysis/bloch.h"

#include "form/assembler.h"

/* The dense matrices of this many unknowns take 3 GB. */
enum { MOST_UNKNOWNS = 10000 };

static void finalise(void *handle) {
    dgi_bloch *const self = handle;
    dgi_release(self->mass);
    dgi_release(self->stiffness);
}

/* A unit cell that does not have the volume of its lattice leaves gaps, or overlaps its copies. */
static dge_status read_lattice(const dge_mesh *mesh, const double *lattice, dgi_tiling *tiling) {
    const int d = dgi_dimension(mesh->dimension);
    *tiling = (dgi_tiling){d, (int)pow(DGI_TILING_SPAN, d), .lattice.at[2][2] = 1};
    for (int axis = 0; axis < d; axis++)
        dgi_widen(d, lattice + axis * d, tiling->lattice.at[axis]);
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_rule rule = {.pool = &scratch};
    double volume = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        TRY(dgi_cell_rule(mesh, cell, (dgi_accuracy){DGI_PHYSICAL, 0}, &rule));
        for (int64_t q = 0; q < rule.count; q++)
            volume += rule.weights[q];
    }
    dgi_matrix3 inverse;
    const double spanned = fabs(dgi_invert3(&tiling->lattice, &inverse));
    REQUIRE(CONTEXT(mesh), fabs(spanned - volume) <= 1e-6 * volume,
            "the unit cell has the measure %.8g, but the lattice vectors span %.8g", volume,
            spanned);
    return DGE_OK;
}

static dge_status repeat_space(const dge_space *unit, const dgi_tiling *tiling, dge_mesh *patch,
                               dge_space **space) {
    const int64_t cells = unit->mesh->cell_count;
    SCRATCH(scratch, CONTEXT(unit));
    NEW(&scratch, int, degrees, patch->cell_count);
    for (int64_t cell = 0; cell < patch->cell_count; cell++)
        degrees[cell] = unit->degrees[cell % cells];
    TRY(dge_space_create(patch, unit->family, 1, space));
    TRY(dge_space_set_cell_degrees(*space, degrees));
    TRY(dge_space_set_continuity(*space, unit->continuity));
    TRY(dgi_space_build(*space));
    /* Folding needs the very same modes on every copy, whatever round-off did to their axes. */
    for (int64_t cell = 0; unit->family == DGE_FAMILY_MODAL && cell < patch->cell_count; cell++) {
        dgi_modes *const modes = &(*space)->modes[cell];
        double shift[3];
        dgi_copy_shift(tiling, (int)(cell / cells), shift);
        *modes = unit->modes[cell % cells];
        for (int i = 0; i < 3; i++)
            modes->centre[i] += shift[i];
    }
    return DGE_OK;
}

static dge_status repeat_form(const dge_form *unit, const dgi_tiling *tiling, dge_form **form) {
    AUTO_RELEASE dge_mesh *patch = NULL;
    AUTO_RELEASE dge_space *space = NULL;
    AUTO_RELEASE dge_model *model = NULL;
    TRY(dgi_mesh_repeat(unit->space->mesh, tiling, &patch));
    TRY(repeat_space(unit->space, tiling, patch, &space));
    TRY(dge_model_create(patch, &model));
    ALLOCATE(POOL(model), model->own, patch->cell_count);
    for (int64_t cell = 0; cell < patch->cell_count; cell++) {
        model->own[cell] = *dgi_model_material(unit->model, cell % unit->space->mesh->cell_count);
        model->own[cell].zeta = 0;
    }
    TRY(dge_form_create(space, model, form));
    (*form)->settings = unit->settings;
    (*form)->settings.velocity_penalty = 0;
    return dgi_form_need_coupling(*form);
}

/* Makes node i of a cell, in every copy, the image of one periodic node. Where the space is
 * continuous, the node in the middle copy may be an image already. */
static void trace_node(dgi_bloch *self, const dge_space *unit, const dge_space *patch, int64_t cell,
                       int64_t i) {
    const int64_t cells = unit->mesh->cell_count, middle = self->tiling.copy_count / 2;
    const int64_t own = dgi_list(&patch->cell_nodes, middle * cells + cell)[i];
    dgi_image origin = self->images[own];
    if (origin.node < 0) {
        origin.node = self->node_count++;
        self->in_patch[origin.node] = own;
        self->in_unit[origin.node] = dgi_list(&unit->cell_nodes, cell)[i];
    }
    for (int copy = 0; copy < self->tiling.copy_count; copy++) {
        dgi_image *const image =
            &self->images[dgi_list(&patch->cell_nodes, copy * cells + cell)[i]];
        image->node = origin.node;
        dgi_copy_shift(&self->tiling, copy, image->shift);
        for (int axis = 0; axis < 3; axis++)
            image->shift[axis] += origin.shift[axis];
    }
}

static dge_status trace_nodes(dgi_bloch *self, const dge_space *unit, const dge_space *patch) {
    const int64_t slots = unit->cell_nodes.offsets[unit->mesh->cell_count];
    ALLOCATE(POOL(self), self->in_patch, slots);
    ALLOCATE(POOL(self), self->in_unit, slots);
    ALLOCATE(POOL(self), self->images, patch->node_count);
    for (int64_t node = 0; node < patch->node_count; node++)
        self->images[node].node = -1;
    for (int64_t cell = 0; cell < unit->mesh->cell_count; cell++)
        for (int64_t i = 0; i < dgi_list_size(&unit->cell_nodes, cell); i++)
            trace_node(self, unit, patch, cell, i);
    self->size = (int)self->node_count * self->tiling.dimension;
    return DGE_OK;
}

static bool holds_periodic_node(const dgi_bloch *self, const dge_space *patch, int64_t cell) {
    for (int64_t i = 0; i < dgi_list_size(&patch->cell_nodes, cell); i++) {
        const int64_t node = dgi_list(&patch->cell_nodes, cell)[i];
        if (self->in_patch[self->images[node].node] == node)
            return true;
    }
    return false;
}

static dge_status check_surrounded(const dge_mesh *patch, int64_t cell) {
    for (int64_t k = 0; k < dgi_list_size(&patch->cell_faces, cell); k++) {
        const int64_t face = dgi_list(&patch->cell_faces, cell)[k];
        if (patch->faces[face].cells[1] >= 0)
            continue;
        double middle[3], normal[3];
        dgi_face_middle(patch, face, 0, middle, normal);
        return FAIL(CONTEXT(patch), DGE_ERROR_INPUT,
                    "the nearest copies of the unit cell leave a face open at %s; they must fill "
                    "space, and the lattice vectors must be the shortest that do",
                    dgi_mesh_point_text(patch, middle).text);
    }
    return DGE_OK;
}

/* Only the cells with a periodic node count, and their faces. The automatic penalty on those
 * depends on all the faces of the cells beyond. */
static dge_status assemble_stiffness(dgi_bloch *self, const dge_form *form) {
    const dge_mesh *const patch = form->space->mesh;
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, bool, far_cells, patch->cell_count);
    NEW(&scratch, bool, far_faces, patch->face_count);
    for (int64_t cell = 0; cell < patch->cell_count; cell++) {
        far_cells[cell] = !holds_periodic_node(self, form->space, cell);
        if (!far_cells[cell])
            TRY(check_surrounded(patch, cell));
    }
    for (int64_t face = 0; face < patch->face_count; face++) {
        const int64_t *const cells = patch->faces[face].cells;
        far_faces[face] = cells[1] < 0 || (far_cells[cells[0]] && far_cells[cells[1]]);
        if (!far_faces[face] && form->space->continuity == DGE_CONTINUITY_CELL)
            TRY(check_surrounded(patch, cells[far_cells[cells[1]]]));
    }
    return dgi_assemble(form, DGI_INTERIOR_PENALTY, &(dgi_taken){far_cells, far_faces},
                        &self->stiffness);
}

dge_status dgi_bloch_create(const dge_form *unit, const double *lattice, dgi_bloch **bloch) {
    dge_context *const context = CONTEXT(unit);
    if (dgi_unknown_count(unit->space) > MOST_UNKNOWNS)
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "the unit cell has %" PRId64 " unknowns; its dense eigenproblem allows %d",
                    dgi_unknown_count(unit->space), MOST_UNKNOWNS);
    NEW_HANDLE(context, dgi_bloch, self);
    self->handle.finalise = finalise;
    TRY(read_lattice(unit->space->mesh, lattice, &self->tiling));
    AUTO_RELEASE dge_form *form = NULL;
    const dge_status status = repeat_form(unit, &self->tiling, &form);
    if (status != DGE_OK)
        return FAIL(context, status, "repeating the unit cell: %s", dge_context_error(context));
    TRY(trace_nodes(self, unit->space, form->space));
    TRY(assemble_stiffness(self, form));
    TRY(dge_form_export(form, DGE_TERM_MASS, &self->mass));
    *bloch = dgi_retain(self);
    return DGE_OK;
}

void dgi_bloch_fold(const dgi_bloch *bloch, const dge_matrix *matrix, const double k[3],
                    double complex *folded) {
    const int64_t d = bloch->tiling.dimension, size = bloch->size;
    ZERO(folded, size * size);
    for (int64_t i = 0; i < size; i++) {
        const int64_t row = bloch->in_patch[i / d] * d + i % d;
        for (int64_t entry = matrix->offsets[row]; entry < matrix->offsets[row + 1]; entry++) {
            const int64_t column = matrix->columns[entry];
            const dgi_image *const image = &bloch->images[column / d];
            folded[(image->node * d + column % d) * size + i] +=
                matrix->values[entry] * cexp(I * dgi_dot3(k, image->shift));
        }
    }
}
