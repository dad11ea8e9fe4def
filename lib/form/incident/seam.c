#include "form/incident/seam.h"

#include "space/part.h"

/* In cells: the least that must be left of a PML, and the least that gets no warning. */
static const double FEWEST_CELLS = 0.5, ENOUGH_CELLS = 2;

enum { HAS_INNER = 1, HAS_OUTER = 2, HAS_BOTH = 3 };

static bool reaches_interior(const dgi_wave_box *box, const dge_mesh *mesh, int64_t cell) {
    bool reaches = true;
    for (int side = 0; side < 2 * mesh->dimension; side++) {
        double range[2];
        dgi_node_range(mesh, &mesh->cell_nodes, cell, side / 2, range);
        const double inwards =
            side % 2 == 0 ? range[1] - box->edges[side] : box->edges[side] - range[0];
        reaches &=
            box->edges[side] == box->walls[side] || inwards > DGI_BOX_SLACK * (range[1] - range[0]);
    }
    return reaches;
}

/* A ghost may lie in a cell of the interior that only its owner has. */
static dge_status mark_nodes(const dge_space *space, const dgi_wave_box *box, bool *is_inner) {
    const int64_t d = space->mesh->dimension;
    SCRATCH(scratch, CONTEXT(space));
    NEW(&scratch, double, marks, dgi_unknown_count(space));
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        if (!reaches_interior(box, space->mesh, cell))
            continue;
        for (int64_t k = 0; k < dgi_list_size(&space->cell_nodes, cell); k++)
            marks[dgi_list(&space->cell_nodes, cell)[k] * d] = 1;
    }
    TRY(dgi_fetch_ghosts(space, marks));
    for (int64_t node = 0; node < space->node_count; node++)
        is_inner[node] = marks[node * d] != 0;
    return DGE_OK;
}

dge_status dgi_seam_find(dgi_pool *pool, const dge_form *form, const dgi_wave_box *box,
                         dgi_seam *self) {
    const dge_space *const space = form->space;
    const dge_mesh *const mesh = space->mesh;
    ALLOCATE(pool, self->is_inner, space->node_count);
    ALLOCATE(pool, self->cells, mesh->cell_count);
    ALLOCATE(pool, self->faces, mesh->face_count);
    TRY(mark_nodes(space, box, self->is_inner));
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, unsigned, kinds, mesh->cell_count);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        for (int64_t k = 0; k < dgi_list_size(&space->cell_nodes, cell); k++)
            kinds[cell] |=
                self->is_inner[dgi_list(&space->cell_nodes, cell)[k]] ? HAS_INNER : HAS_OUTER;
        self->cells[cell] = kinds[cell] == HAS_BOTH;
    }
    for (int64_t face = 0; face < mesh->face_count; face++) {
        const int64_t *const cells = mesh->faces[face].cells, other = cells[cells[1] >= 0];
        self->faces[face] = (kinds[cells[0]] | kinds[other]) == HAS_BOTH &&
                            (cells[1] < 0 || !dgi_is_joined(space, face));
        if (self->faces[face])
            self->cells[cells[0]] = self->cells[other] = true;
    }
    return DGE_OK;
}

static dge_status thin_layer(const dge_form *form, int side, double taken, bool *warned,
                             dgi_pml_side *layer) {
    const double cells = fmax(0, layer->thickness - taken) / layer->cell_width;
    const double enough = taken + (ENOUGH_CELLS + 1) * layer->cell_width;
    REQUIRE(CONTEXT(form), cells >= FEWEST_CELLS,
            "a plane wave enters through the first cells of a PML, which then do not damp, and at "
            "%s that leaves too few; give the PML a thickness of %.3g",
            dgi_side_name(side), enough);
    if (cells < (1 - 1e-2) * ENOUGH_CELLS && !*warned) {
        dgi_log(CONTEXT(form), DGE_LOG_WARNING,
                "a plane wave enters through the first cells of a PML, which then do not damp; at "
                "%s only %.2g are left, which will echo, and a thickness of %.3g is enough",
                dgi_side_name(side), cells, enough);
        *warned = true;
    }
    layer->thickness -= taken;
    return DGE_OK;
}

dge_status dgi_clear_seam(dge_form *form, const dgi_wave_box *box) {
    const dge_mesh *const mesh = form->space->mesh;
    SCRATCH(scratch, CONTEXT(form));
    dgi_seam seam;
    TRY(dgi_seam_find(&scratch, form, box, &seam));
    double taken[DGI_BOX_SIDES] = {0};
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        for (int side = 0; side < 2 * mesh->dimension && seam.cells[cell]; side++) {
            double range[2];
            dgi_node_range(mesh, &mesh->cell_nodes, cell, side / 2, range);
            taken[side] =
                fmax(taken[side], (side % 2 == 0 ? -1 : 1) * (range[side % 2] - box->edges[side]));
        }
    TRY(dgi_team_maximise(CONTEXT(form), DGI_BOX_SIDES, taken));
    bool warned = false;
    for (int side = 0; side < DGI_BOX_SIDES; side++)
        if (form->pml.sides[side].thickness > 0)
            TRY(thin_layer(form, side, taken[side], &warned, &form->pml.sides[side]));
    return DGE_OK;
}
