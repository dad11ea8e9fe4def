/* A space's settings, and building it from them. */
#include "space/space.h"

#include "model/model.h"
#include "space/octaves.h"
#include "space/subspace.h"

static void discard_built(void *handle) {
    dge_space *const self = handle;
    self->mesh = dgi_whole_mesh(self);
    self->degrees = self->part != NULL ? self->part->whole_degrees : self->degrees;
    self->part = NULL;
    dgi_pool_clear(&self->built);
    self->node_count = 0;
}

static dge_status check_degree(dge_context *context, int degree) {
    REQUIRE(context, degree >= 1 && degree <= DGI_MAX_DEGREE,
            "the degree must be from 1 to %d, not %d", DGI_MAX_DEGREE, degree);
    return DGE_OK;
}

static dge_status check_extent(const dge_mesh *mesh) {
    double low[3] = {0}, high[3] = {0}, extent = 0;
    TRY(dge_mesh_get_bounds(mesh, low, high));
    for (int i = 0; i < 3; i++)
        extent = fmax(extent, high[i] - low[i]);
    REQUIRE(CONTEXT(mesh), dgi_is_within(extent, DGI_MAX_LENGTH),
            "the mesh is %.3g across, and must be from %g to %g; choose another unit of length",
            extent, 1 / DGI_MAX_LENGTH, DGI_MAX_LENGTH);
    return DGE_OK;
}

static dge_status choose_family(const dge_mesh *mesh, dge_family *family) {
    REQUIRE(CONTEXT(mesh), (unsigned)*family <= DGE_FAMILY_MODAL, "there is no family %d", *family);
    if (*family == DGE_FAMILY_AUTO)
        *family = dgi_mesh_is_all_tensor(mesh) ? DGE_FAMILY_SPECTRAL : DGE_FAMILY_MODAL;
    for (int64_t cell = 0; cell < mesh->cell_count && *family != DGE_FAMILY_MODAL; cell++) {
        if (!dgi_is_tensor(mesh->shapes[cell]) && !dgi_is_simplex(mesh->shapes[cell]))
            return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                        "spectral elements need quadrilaterals, hexahedra, triangles or "
                        "tetrahedra, and cell %" PRId64 " is none of these; use the modal space",
                        dgi_cell_label(mesh, cell));
    }
    return DGE_OK;
}

dge_status dge_space_create(dge_mesh *mesh, dge_family family, int degree, dge_space **space) {
    REQUIRE_HANDLE(mesh);
    dge_context *const context = CONTEXT(mesh);
    REQUIRE_POINTER(context, space);
    TRY(check_degree(context, degree));
    TRY(check_extent(mesh));
    const bool mixed = family == DGE_FAMILY_MIXED;
    family = mixed ? DGE_FAMILY_MODAL : family;
    TRY(mixed ? dgi_check_mixed_mesh(mesh) : dgi_parts_agree(mesh, choose_family(mesh, &family)));
    NEW_HANDLE(context, dge_space, self);
    self->built.context = context;
    self->handle.finalise = discard_built;
    TRY(dgi_hold(self, mesh));
    self->mesh = mesh;
    self->family = family;
    self->mixed = mixed;
    self->continuity = family == DGE_FAMILY_MODAL ? DGE_CONTINUITY_CELL : DGE_CONTINUITY_MESH;
    ALLOCATE(POOL(self), self->degrees, mesh->cell_count);
    TRY(dgi_assignment_create(POOL(self), mesh, DGE_GROUP_REGION, &self->regions_with_degree));
    TRY(dge_space_set_degree(self, NULL, degree));
    *space = dgi_retain(self);
    return DGE_OK;
}

void dge_space_destroy(dge_space *space) {
    dgi_release(space);
}

static dge_status begin_change(dge_space *self) {
    REQUIRE_HANDLE(self);
    if (self->handle.references > 1)
        return FAIL(CONTEXT(self), DGE_ERROR_IN_USE,
                    "the space cannot change while a field, a probe or a form uses it");
    discard_built(self);
    return DGE_OK;
}

dge_status dge_space_set_degree(dge_space *space, const char *region, int degree) {
    TRY(begin_change(space));
    TRY(check_degree(CONTEXT(space), degree));
    int64_t entry = 0;
    TRY(dgi_assignment_find(&space->regions_with_degree, region, "degree", &entry));
    dgi_assignment_take(&space->regions_with_degree, entry);
    const dgi_group *const own =
        entry > 0 ? &space->mesh->groups[DGE_GROUP_REGION][entry - 1] : NULL;
    for (int64_t i = 0; i < (own != NULL ? own->count : space->mesh->cell_count); i++) {
        const int64_t cell = own != NULL ? own->members[i] : i;
        if (space->regions_with_degree.entries[cell] == entry)
            space->degrees[cell] = degree;
    }
    return DGE_OK;
}

dge_status dge_space_set_cell_degrees(dge_space *space, const int *degrees) {
    TRY(begin_change(space));
    dge_context *const context = CONTEXT(space);
    REQUIRE_POINTER(context, degrees);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        REQUIRE(context, check_degree(context, degrees[cell]) == DGE_OK, "cell %" PRId64 ": %s",
                cell, dge_context_error(context));
    COPY(space->degrees, degrees, space->mesh->cell_count);
    return DGE_OK;
}

dge_status dge_space_set_continuity(dge_space *space, dge_continuity continuity) {
    TRY(begin_change(space));
    REQUIRE(CONTEXT(space), (unsigned)continuity <= DGE_CONTINUITY_CELL,
            "there is no continuity %d", continuity);
    if (space->mixed && continuity == DGE_CONTINUITY_REGION)
        return FAIL(CONTEXT(space), DGE_ERROR_UNSUPPORTED,
                    "a mixed space has continuity by mesh (AFW) or by cell (DG), not by region");
    if (!space->mixed && space->family == DGE_FAMILY_MODAL && continuity != DGE_CONTINUITY_CELL)
        return FAIL(CONTEXT(space), DGE_ERROR_UNSUPPORTED,
                    "a modal space is continuous within cells only; use the spectral space");
    *(space->mixed ? &space->stress_continuity : &space->continuity) = continuity;
    return DGE_OK;
}

dge_status dge_space_balance_levels(dge_space *space, const dge_model *model) {
    TRY(begin_change(space));
    REQUIRE_POINTER(CONTEXT(space), model);
    REQUIRE(CONTEXT(space), space->mesh == model->mesh,
            "the space and the model are on different meshes");
    TRY(dgi_model_check(model));
    if (!dgi_is_parallel(CONTEXT(space)))
        return DGE_OK;
    GROW(POOL(space), space->octaves, space->mesh->cell_count);
    bool uneven = false;
    TRY(dgi_guess_octaves(space, model, space->octaves, &uneven));
    if (!uneven)
        ZERO(space->octaves, space->mesh->cell_count);
    return DGE_OK;
}

dge_family dge_space_family(const dge_space *space) {
    return space == NULL ? DGE_FAMILY_AUTO : space->mixed ? DGE_FAMILY_MIXED : space->family;
}

dge_status dge_space_get_unknown_count(dge_space *space, int64_t *count) {
    REQUIRE_HANDLE(space);
    REQUIRE_POINTER(CONTEXT(space), count);
    TRY(dgi_space_build(space));
    *count = dgi_whole_unknown_count(space);
    return DGE_OK;
}

/* Each region splits every zone that it meets. */
static dge_status find_zones(dge_space *self) {
    const dge_mesh *const mesh = self->mesh;
    ALLOCATE(&self->built, self->zones, mesh->cell_count);
    SCRATCH(scratch, CONTEXT(self));
    int64_t zone_count = 1, *successors = NULL;
    for (int64_t g = 0; g < mesh->group_counts[DGE_GROUP_REGION]; g++) {
        const dgi_group *const region = &mesh->groups[DGE_GROUP_REGION][g];
        const int64_t first_new = zone_count;
        GROW(&scratch, successors, zone_count);
        for (int64_t i = 0; i < region->count; i++) {
            int64_t *const zone = &self->zones[region->members[i]];
            if (successors[*zone] < first_new)
                successors[*zone] = zone_count++;
            *zone = successors[*zone];
        }
    }
    return DGE_OK;
}

dge_status dge_space_balance_mesh(dge_space *space, dge_mesh **balanced) {
    TRY(begin_change(space));
    REQUIRE_POINTER(CONTEXT(space), balanced);
    if (space->continuity == DGE_CONTINUITY_REGION)
        TRY(find_zones(space));
    return dgi_balance_mesh(space, balanced);
}

bool dgi_is_joined(const dge_space *space, int64_t face) {
    const dgi_face *const between = &space->mesh->faces[face];
    const int64_t *const cells = between->cells;
    return space->continuity != DGE_CONTINUITY_CELL && cells[1] >= 0 && between->whole[0] &&
           between->whole[1] && space->degrees[cells[0]] == space->degrees[cells[1]] &&
           (space->continuity == DGE_CONTINUITY_MESH ||
            space->zones[cells[0]] == space->zones[cells[1]]);
}

static dge_status build_nodal_bases(dge_space *self) {
    ZERO(self->node_points, 2);
    for (int degree = 1; degree <= DGI_MAX_DEGREE; degree++)
        dgi_lagrange_prepare(degree, &self->lines[degree]);
    for (int64_t cell = 0; cell < self->mesh->cell_count; cell++) {
        const dge_shape shape = self->mesh->shapes[cell];
        const int degree = self->degrees[cell];
        double(**const points)[3] = &self->node_points[dgi_is_simplex(shape)][degree];
        if (*points != NULL)
            continue;
        ALLOCATE(&self->built, *points, dgi_nodal_count(shape, degree));
        dgi_nodal_points(shape, degree, self->lines, *points);
        if (dgi_is_simplex(shape))
            TRY(dgi_simplex_basis_create(&self->built, shape, degree, self->lines,
                                         &self->simplices[degree]));
    }
    return DGE_OK;
}

dge_status dgi_schedule_cells(dgi_pool *pool, dge_space *space) {
    const dge_mesh *const mesh = space->mesh;
    SCRATCH(scratch, CONTEXT(space));
    NEW(&scratch, int, kinds, mesh->cell_count);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        kinds[cell] = 2 * space->degrees[cell] + dgi_is_collocated(space, cell);
    return dgi_schedule_create(pool, mesh, kinds, space->continuity == DGE_CONTINUITY_CELL,
                               space->part != NULL ? space->part->late : NULL, &space->schedule);
}

static dge_status build(dge_space *self, const dge_space *finer) {
    if (self->mixed)
        TRY(dgi_check_mixed_degrees(self));
    if (self->continuity == DGE_CONTINUITY_REGION)
        TRY(find_zones(self));
    if (dgi_is_parallel(CONTEXT(self)))
        TRY(dgi_keep_part(self, finer));
    TRY(self->family == DGE_FAMILY_MODAL ? dgi_build_modes(&self->built, self, finer)
                                         : build_nodal_bases(self));
    TRY(dgi_schedule_cells(&self->built, self));
    TRY(dgi_number_nodes(&self->built, self));
    return self->part != NULL ? dgi_link_part(self) : DGE_OK;
}

dge_status dgi_space_build(dge_space *space) {
    return dgi_space_build_below(space, NULL);
}

dge_status dgi_space_build_below(dge_space *space, const dge_space *finer) {
    if (space->node_count > 0)
        return DGE_OK;
    const dge_status status = build(space, finer);
    if (status != DGE_OK)
        discard_built(space);
    return status;
}
