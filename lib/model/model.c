#include "model/model.h"

#include "base/context.h"
#include "linalg/matrix.h"
#include "mesh/geometry/snap.h"
#include "mesh/parts/parts.h"
#include "model/quality.h"

dge_status dge_model_create(dge_mesh *mesh, dge_model **model) {
    REQUIRE_HANDLE(mesh);
    REQUIRE_POINTER(CONTEXT(mesh), model);
    TRY(dgi_mesh_warn_at_first_use(mesh));
    NEW_HANDLE(CONTEXT(mesh), dge_model, self);
    TRY(dgi_hold(self, mesh));
    self->mesh = mesh;
    self->whole = self->given = self;
    TRY(dgi_assignment_create(POOL(self), mesh, DGE_GROUP_REGION, &self->regions));
    TRY(dgi_assignment_create(POOL(self), mesh, DGE_GROUP_BOUNDARY, &self->boundaries));
    ALLOCATE(POOL(self), self->materials, 1);
    ALLOCATE(POOL(self), self->conditions, 1);
    *model = dgi_retain(self);
    return DGE_OK;
}

void dge_model_destroy(dge_model *model) {
    dgi_release(model);
}

dge_status dgi_model_check_unused(const dge_model *model) {
    REQUIRE_HANDLE(model);
    if (model->handle.references > 1)
        return FAIL(CONTEXT(model), DGE_ERROR_IN_USE,
                    "the model cannot change while a form, a snapshot or a shot uses it");
    return DGE_OK;
}

dge_status dgi_model_check_settable(const dge_model *model) {
    TRY(dgi_model_check_unused(model));
    if (model->shot_of != NULL)
        return FAIL(CONTEXT(model), DGE_ERROR_IN_USE,
                    "a shot takes only sources; it shares all else with the model it was made of");
    return DGE_OK;
}

dge_status dgi_model_share(dge_model *model, dge_model **copy) {
    NEW_HANDLE(CONTEXT(model), dge_model, self);
    const dgi_handle handle = self->handle;
    *self = *model;
    self->handle = handle;
    self->whole = self;
    TRY(dgi_hold(self, model));
    if (model->given != model) /* a form's copy only borrows the sources of a shot */
        TRY(dgi_hold(self, (dge_model *)model->given));
    *copy = dgi_retain(self);
    return DGE_OK;
}

void dgi_model_borrow_sources(dge_model *copy, const dge_model *from) {
    copy->given = from;
    copy->point_source_count = from->point_source_count;
    copy->point_sources = from->point_sources;
    copy->earthquake_count = from->earthquake_count;
    copy->earthquakes = from->earthquakes;
    copy->slip_digest = from->slip_digest;
    copy->plane_wave_count = from->plane_wave_count;
    copy->plane_waves = from->plane_waves;
    copy->body_force_count = from->body_force_count;
    copy->body_forces = from->body_forces;
}

dge_status dge_model_create_shot(dge_model *model, dge_model **shot) {
    REQUIRE_HANDLE(model);
    REQUIRE_POINTER(CONTEXT(model), shot);
    dge_model *const origin = model->shot_of != NULL ? model->shot_of : model;
    TRY(dgi_model_share(origin, shot));
    dgi_model_borrow_sources(*shot, &(dge_model){0});
    (*shot)->given = *shot;
    (*shot)->shot_of = origin;
    return DGE_OK;
}

dge_status dgi_model_hold_material(dge_model *model, const dgi_material *material) {
    if (!material->user_is_handle)
        return DGE_OK;
    for (int64_t i = model->handle.parent_count - 1; i >= 0; i--)
        if (model->handle.parents[i] == material->user)
            return DGE_OK;
    return dgi_hold(model, material->user);
}

static dge_status resolve(dge_model *self, const dge_material *material, const char *name,
                          dgi_material *values) {
    REQUIRE(CONTEXT(self), material != NULL, "the material is NULL");
    REQUIRE(CONTEXT(self), CONTEXT(material) == CONTEXT(self),
            "the material belongs to another context");
    TRY(dgi_material_resolve(material, self->mesh->dimension, values));
    return values->function == NULL ? dgi_check_quality(CONTEXT(self), values, name)
                                    : dgi_model_hold_material(self, values);
}

dge_status dge_model_set_material(dge_model *model, const char *region,
                                  const dge_material *material) {
    TRY(dgi_model_check_settable(model));
    dge_context *const context = CONTEXT(model);
    int64_t entry = 0;
    TRY(dgi_assignment_find(&model->regions, region, "material", &entry));
    dgi_material values;
    char name[DGI_MESSAGE_SIZE / 2];
    dgi_format(context, name, sizeof name, "material '%s'", region != NULL ? region : "default");
    const dge_status status = resolve(model, material, name, &values);
    if (status != DGE_OK)
        return FAIL(context, status, "%s: %s", name, dge_context_error(context));
    GROW(POOL(model), model->materials, entry + 1);
    model->materials[entry] = values;
    dgi_assignment_take(&model->regions, entry);
    return DGE_OK;
}

dge_status dge_model_set_cell_material(dge_model *model, int64_t cell,
                                       const dge_material *material) {
    TRY(dgi_model_check_settable(model));
    dge_context *const context = CONTEXT(model);
    REQUIRE(context, cell >= 0 && cell < model->mesh->cell_count,
            "there is no cell %" PRId64 " among %" PRId64, cell, model->mesh->cell_count);
    dgi_material values;
    const dge_status status = resolve(
        model, material, model->warned_of_cell_q ? NULL : "the material of a cell", &values);
    if (status != DGE_OK)
        return FAIL(context, status, "material of cell %" PRId64 ": %s", cell,
                    dge_context_error(context));
    GROW(POOL(model), model->own, model->mesh->cell_count);
    model->own[cell] = values;
    model->warned_of_cell_q |= values.function == NULL && dgi_has_doubtful_q(&values);
    return DGE_OK;
}

dge_status dgi_model_check(const dge_model *model) {
    const dge_mesh *const mesh = model->mesh;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        if (dgi_is_material(dgi_model_material(model, cell)))
            continue;
        for (int64_t g = 0; g < mesh->group_counts[DGE_GROUP_REGION]; g++) {
            const dgi_group *const region = &mesh->groups[DGE_GROUP_REGION][g];
            const int64_t at = dgi_lower_bound(region->count, region->members, cell);
            REQUIRE(CONTEXT(model), at == region->count || region->members[at] != cell,
                    "region '%s' has no material, and there is no default one", region->name);
        }
        return FAIL(CONTEXT(model), DGE_ERROR_INPUT,
                    "cell %" PRId64 " has no material: it is in no region, and there is no default",
                    dgi_cell_label(mesh, cell));
    }
    return DGE_OK;
}

bool dgi_model_is_graded(const dge_model *model) {
    for (int64_t cell = 0; cell < model->whole->mesh->cell_count; cell++)
        if (dgi_model_material(model->whole, cell)->function != NULL)
            return true;
    return model->whole->is_graded_anywhere;
}

/* Two ranks that give one cell different materials would each solve another problem. */
static dge_status check_rim(const dge_model *model) {
    const dge_mesh *const mesh = model->mesh;
    SCRATCH(scratch, CONTEXT(model));
    NEW(&scratch, uint64_t, hashes, 2 * mesh->cell_count);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const dgi_material *const own = dgi_model_material(model, cell);
        const double numbers[] = {own->rho,
                                  own->zeta,
                                  own->shear_loss,
                                  own->other_loss,
                                  own->stiffness[0][0],
                                  own->stiffness[0][1],
                                  own->stiffness[2][2],
                                  own->properties};
        dgi_hash_reals(&hashes[cell], LENGTH(numbers), numbers);
    }
    COPY(hashes + mesh->cell_count, hashes, mesh->cell_count);
    TRY(dgi_fill_rim(mesh, sizeof *hashes, hashes));
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        REQUIRE(CONTEXT(model), hashes[cell] == hashes[mesh->cell_count + cell],
                "two ranks give %s %" PRId64
                " different materials; a cell of the rim needs that of its "
                "owner, whose numbers dge_mesh_fill_rim() fetches",
                dgi_cell_noun(mesh), dgi_cell_label(mesh, cell));
    return DGE_OK;
}

dge_status dgi_model_join_parts(dge_model *model) {
    const dge_mesh *const mesh = model->mesh;
    if (!dgi_is_distributed(mesh))
        return DGE_OK;
    model->is_graded_anywhere = model->is_lossy_anywhere = false;
    model->is_graded_anywhere = dgi_parts_any(mesh, dgi_model_is_graded(model));
    model->is_lossy_anywhere = dgi_parts_any(mesh, dgi_model_is_lossy(model));
    return dgi_parts_agree(mesh, check_rim(model));
}

dge_status dgi_model_hold_forcing(dge_model *model, dge_forcing *forcing) {
    REQUIRE(CONTEXT(model),
            forcing == NULL || forcing->dimension == 0 ||
                forcing->dimension == model->mesh->dimension,
            "the mesh is %dD, but the vector has %d components", model->mesh->dimension,
            forcing->dimension);
    return dgi_hold(model, forcing);
}

dge_status dgi_model_hold_earthquake(dge_model *model, dge_earthquake *earthquake) {
    GROW(POOL(model), model->earthquakes, model->earthquake_count + 1);
    model->earthquakes[model->earthquake_count++] = dgi_retain(earthquake);
    model->handle.finalise = dgi_model_release_earthquakes;
    return DGE_OK;
}

void dgi_model_release_earthquakes(void *model) {
    for (dge_model *const self = model; self->earthquake_count > 0;)
        dgi_release(self->earthquakes[--self->earthquake_count]);
}

static dge_status add_point_source(dge_model *self, const double *point, dgi_point_source *source) {
    dge_context *const context = CONTEXT(self);
    REQUIRE(context, point != NULL && dgi_all_finite(self->mesh->dimension, point),
            "a source needs a finite position");
    dgi_widen(self->mesh->dimension, point, source->given);
    SCRATCH(scratch, context);
    dgi_hits hits = {.pool = &scratch};
    dgi_gap gap;
    TRY(dgi_find_whole_gaps(self->mesh, 1, point, &gap));
    TRY(dgi_mesh_snap(self->mesh, source->given, &gap, &hits));
    if (gap.is_outside) {
        dgi_gap_list outside = {.mesh = self->mesh, .noun = "source"};
        dgi_gap_list_add(&outside, source->given, gap.distance);
        return dgi_refuse_outside(&outside);
    }
    COPY(source->x, gap.nearest, 3);
    GROW(POOL(self), self->point_sources, self->point_source_count + 1);
    TRY(dgi_hold(self, source->signal));
    self->point_sources[self->point_source_count++] = *source;
    return DGE_OK;
}

void dgi_warn_of_snapped_sources(const dge_model *model) {
    dgi_gap_list snapped = {.mesh = model->mesh, .noun = "source"};
    for (int64_t i = 0; i < model->point_source_count; i++) {
        const dgi_point_source *const source = &model->point_sources[i];
        dgi_gap_list_add(&snapped, source->given, dgi_distance3(source->given, source->x));
    }
    dgi_warn_of_snapped(&snapped);
}

dge_status dge_model_add_force(dge_model *model, const double *point, const double *vector,
                               dge_signal *signal) {
    TRY(dgi_model_check_unused(model));
    REQUIRE(CONTEXT(model), vector != NULL && dgi_all_finite(model->mesh->dimension, vector),
            "a force needs a finite vector");
    dgi_point_source source = {.signal = signal};
    dgi_widen(model->mesh->dimension, vector, source.vector);
    return add_point_source(model, point, &source);
}

dge_status dge_model_add_moment(dge_model *model, const double *point, const double *tensor,
                                dge_signal *signal) {
    TRY(dgi_model_check_unused(model));
    const int d = dgi_dimension(model->mesh->dimension);
    REQUIRE(CONTEXT(model), tensor != NULL && dgi_all_finite(dgi_voigt_size(d), tensor),
            "a moment source needs a finite tensor");
    dgi_point_source source = {.signal = signal};
    for (int i = 0; i < d; i++)
        for (int j = 0; j < d; j++)
            source.tensor.at[i][j] = tensor[dgi_voigt_index(d, i, j)];
    return add_point_source(model, point, &source);
}

dge_status dge_model_add_body_force(dge_model *model, const char *region, dge_forcing *force) {
    TRY(dgi_model_check_unused(model));
    REQUIRE_POINTER(CONTEXT(model), force);
    dgi_body_force body = {-1, force};
    if (region != NULL)
        TRY(dge_mesh_find_group(model->mesh, DGE_GROUP_REGION, region, &body.region));
    GROW(POOL(model), model->body_forces, model->body_force_count + 1);
    TRY(dgi_model_hold_forcing(model, force));
    model->body_forces[model->body_force_count++] = body;
    return DGE_OK;
}
