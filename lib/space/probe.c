#include "space/probe.h"

#include "linalg/assembly.h"
#include "mesh/geometry/snap.h"
#include "model/samples.h"
#include "space/part.h"

static void finalise(void *handle) {
    dgi_release(((dge_probe *)handle)->of_values);
}

dge_status dge_probe_create(dge_space *space, int64_t count, const double *points,
                            dge_probe **probe) {
    REQUIRE_HANDLE(space);
    dge_context *const context = CONTEXT(space);
    const dge_mesh *const mesh = dgi_whole_mesh(space);
    REQUIRE(context, count == 0 || (count > 0 && points != NULL), "a probe needs its points");
    REQUIRE_POINTER(context, probe);
    TRY(dgi_space_build(space));
    NEW_HANDLE(context, dge_probe, self);
    self->handle.finalise = finalise;
    TRY(dgi_hold(self, space));
    self->space = space;
    self->count = count;
    ALLOCATE(POOL(self), self->starts, count + 1);
    SCRATCH(scratch, context);
    dgi_hits found = {.pool = &scratch};
    dgi_gap_list snapped = {.mesh = mesh, .noun = "probe point"}, outside = snapped;
    NEW(&scratch, dgi_gap, gaps, count);
    TRY(dgi_find_whole_gaps(mesh, count, points, gaps));
    for (int64_t i = 0; i < count; i++) {
        double x[3];
        dgi_widen(mesh->dimension, points + i * mesh->dimension, x);
        REQUIRE(context, dgi_all_finite(3, x), "point %" PRId64 " is not finite", i);
        TRY(dgi_mesh_snap(mesh, x, &gaps[i], &found));
        dgi_gap_list_add(gaps[i].is_outside ? &outside : &snapped, x, gaps[i].distance);
        self->starts[i + 1] = self->starts[i] + dgi_max(1, found.count);
        GROW(POOL(self), self->hits, self->starts[i + 1]);
        self->hits[self->starts[i]].cell = -1;
        COPY(self->hits[self->starts[i]].site.x, gaps[i].nearest, 3);
        for (int64_t k = 0; k < found.count; k++) {
            dgi_probe_hit *const hit = &self->hits[self->starts[i] + k];
            hit->cell = found.at[k].cell;
            COPY(hit->site.x, found.at[k].x, 3);
            COPY(hit->site.xi, found.at[k].xi, 3);
        }
    }
    TRY(dgi_refuse_outside(&outside));
    dgi_warn_of_snapped(&snapped);
    *probe = dgi_retain(self);
    return DGE_OK;
}

void dge_probe_destroy(dge_probe *probe) {
    dgi_release(probe);
}

dge_status dge_probe_sample(const dge_probe *probe, const dge_field *field, dge_quantity quantity,
                            const dge_model *model, double *values) {
    REQUIRE_HANDLE(probe);
    REQUIRE_POINTER(CONTEXT(probe), field);
    REQUIRE_POINTER(CONTEXT(probe), values);
    REQUIRE(CONTEXT(probe), field->space == probe->space,
            "the probe and the field are in different spaces");
    TRY(dgi_check_sampling(field, quantity, model));
    const int size = dge_quantity_size(quantity, probe->space->mesh->dimension);
    ZERO(values, probe->count * size);
    for (int64_t i = 0; i < probe->count; i++)
        for (int64_t k = probe->starts[i]; k < probe->starts[i + 1]; k++) {
            const dgi_probe_hit *const hit = &probe->hits[k];
            if (hit->cell < 0 || !dgi_owns_cell(probe->space, hit->cell))
                continue;
            double value[DGI_MAX_QUANTITY_SIZE];
            TRY(dgi_field_sample(field, quantity, model, dgi_local_cell(probe->space, hit->cell), 1,
                                 &hit->site.x, &hit->site.xi, value));
            for (int c = 0; c < size; c++)
                values[i * size + c] +=
                    value[c] / (double)(probe->starts[i + 1] - probe->starts[i]);
        }
    return dgi_team_add_up(CONTEXT(probe), probe->count * size, values);
}

/* Fills the rows of one hit, whose basis has been evaluated, column by column. */
static void fill_rows(const dgi_basis *basis, dge_quantity quantity, const dgi_material *material,
                      double share, double *rows) {
    const int dimension = basis->space->mesh->dimension;
    const int size = dge_quantity_size(quantity, dimension);
    const int64_t width = (int64_t)basis->size * dimension;
    ZERO(rows, size * width);
    for (int k = 0; k < basis->count; k++)
        for (int c = 0; c < dimension; c++) {
            double column[DGI_MAX_QUANTITY_SIZE] = {0};
            if (dgi_needs_gradient(quantity)) {
                dgi_matrix3 gradient = {0};
                COPY(gradient.at[c], basis->gradients[k], 3);
                dgi_derive(quantity, material, dimension, &gradient, column);
            } else {
                column[c] = basis->values[k];
            }
            for (int row = 0; row < size; row++)
                rows[row * width + (int64_t)basis->indices[k] * dimension + c] =
                    share * column[row];
        }
}

static dge_status assemble(const dge_probe *probe, dge_quantity quantity, const dge_model *model,
                           const dgi_media *media, int term, dge_matrix **matrix) {
    const dge_space *const space = probe->space;
    const int dimension = space->mesh->dimension, size = dge_quantity_size(quantity, dimension);
    SCRATCH(scratch, CONTEXT(probe));
    NEW(&scratch, dgi_basis, basis, 1);
    NEW(&scratch, double, rows, (int64_t)size *dimension *DGI_MAX_CELL_NODES);
    dgi_samples samples = {.pool = &scratch};
    AUTO_RELEASE dgi_assembly *assembly = NULL;
    TRY(dgi_assembly_create(CONTEXT(probe), (dgi_layout){probe->count, size},
                            (dgi_layout){space->node_count, dimension}, &assembly));
    for (int64_t i = 0; i < probe->count; i++)
        for (int64_t k = probe->starts[i]; k < probe->starts[i + 1]; k++) {
            const int64_t cell = dgi_local_cell(space, probe->hits[k].cell);
            if (cell < 0)
                continue;
            dgi_basis_select(basis, space, cell);
            dgi_basis_evaluate(basis, &probe->hits[k].site,
                               dgi_needs_gradient(quantity) ? DGI_GRADIENTS : DGI_VALUES);
            if (quantity == DGE_QUANTITY_STRESS)
                TRY(dgi_sample_sites(model, media, cell, 1, &probe->hits[k].site, &samples));
            fill_rows(basis, quantity,
                      quantity == DGE_QUANTITY_STRESS ? samples.first + term : NULL,
                      1 / (double)(probe->starts[i + 1] - probe->starts[i]), rows);
            TRY(dgi_assembly_add(assembly, 1, &i, basis->size, basis->nodes, rows));
        }
    TRY(dgi_assembly_finish(assembly, matrix));
    /* A node's owner has every cell that touches it, so each term counts once. */
    for (int64_t k = 0; space->part != NULL && k < (*matrix)->offsets[(*matrix)->row_count]; k++)
        if (dgi_is_ghost(space, (*matrix)->columns[k] / dimension))
            (*matrix)->values[k] = 0;
    return DGE_OK;
}

dge_status dgi_probe_matrix(dge_probe *probe, dge_quantity quantity, const dge_model *model,
                            const dgi_media *media, int term, dge_matrix **matrix) {
    if (dgi_needs_gradient(quantity))
        return assemble(probe, quantity, model, media, term, matrix);
    if (probe->of_values == NULL)
        TRY(assemble(probe, quantity, NULL, NULL, 0, &probe->of_values));
    *matrix = dgi_retain(probe->of_values);
    return DGE_OK;
}
