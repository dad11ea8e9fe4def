#include "space/space.h"

static dge_status check_shapes(const dge_mesh *mesh) {
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (!dgi_is_tensor(mesh->shapes[cell]))
            return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                        "spectral elements need quadrilaterals or hexahedra, but cell %" PRId64
                        " is a %s",
                        dgi_cell_label(mesh, cell), dgi_reference_of(mesh->shapes[cell])->name);
    return DGE_OK;
}

dge_status dge_space_create(dge_mesh *mesh, dge_family family, int degree, dge_space **space) {
    REQUIRE_HANDLE(mesh);
    dge_context *const context = CONTEXT(mesh);
    REQUIRE_POINTER(context, space);
    REQUIRE(context, (unsigned)family <= DGE_FAMILY_SPECTRAL, "there is no family %d", family);
    REQUIRE(context, degree >= 1 && degree <= DGI_MAX_DEGREE,
            "the degree must be from 1 to %d, not %d", DGI_MAX_DEGREE, degree);
    TRY(check_shapes(mesh));
    NEW_HANDLE(context, dge_space, self);
    TRY(dgi_hold(self, mesh));
    self->mesh = mesh;
    self->family = DGE_FAMILY_SPECTRAL;
    ALLOCATE(POOL(self), self->degrees, mesh->cell_count);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        self->degrees[cell] = degree;
    for (int p = 1; p <= DGI_MAX_DEGREE; p++)
        dgi_lagrange_prepare(p, &self->lines[p]);
    TRY(dgi_schedule_create(POOL(self), mesh, self->degrees, &self->schedule));
    TRY(dgi_number_nodes(POOL(self), self));
    *space = dgi_retain(self);
    return DGE_OK;
}

void dge_space_destroy(dge_space *space) {
    dgi_release(space);
}

dge_status dge_space_count_unknowns(dge_space *space, int64_t *count) {
    REQUIRE_HANDLE(space);
    REQUIRE_POINTER(CONTEXT(space), count);
    *count = dgi_unknown_count(space);
    return DGE_OK;
}

dgi_accuracy dgi_form_accuracy(const dge_space *space, int64_t cell) {
    return (dgi_accuracy){DGI_LOBATTO, space->degrees[cell]};
}

dgi_accuracy dgi_exact_accuracy(const dge_space *space, int64_t cell, int extra) {
    return (dgi_accuracy){DGI_REFERENCE, 2 * space->degrees[cell] + extra};
}
