/* Models, spaces and forms, made again on another mesh of the family. */
#include "base/team.h"
#include "form/form.h"
#include "mesh/refinement/overlay.h"

/* Gives `target` the entries of `source`, by the names of their groups. entries[e] becomes the
 * new number of entry e, or stays 0 if no cell or face has it. */
static dge_status carry_assignment(const dgi_assignment *source, dgi_assignment *target,
                                   int64_t *entries) {
    const dge_mesh *const mesh = source->mesh;
    const int64_t count = source->kind == DGE_GROUP_REGION ? mesh->cell_count : mesh->face_count;
    for (int64_t member = 0; member < count; member++) {
        const int64_t entry = source->entries[member];
        if (entry == 0 || entries[entry] != 0)
            continue;
        TRY(dge_mesh_find_group(target->mesh, source->kind,
                                mesh->groups[source->kind][entry - 1].name, &entries[entry]));
        dgi_assignment_take(target, ++entries[entry]);
    }
    return DGE_OK;
}

static dge_status carry_materials(dgi_pool *scratch, const dge_model *model, dge_model *made) {
    NEW(scratch, int64_t, entries, model->regions.entry_count);
    TRY(carry_assignment(&model->regions, &made->regions, entries));
    GROW(POOL(made), made->materials, made->regions.entry_count);
    for (int64_t e = 0; e < model->regions.entry_count; e++)
        if (e == 0 || entries[e] > 0)
            made->materials[entries[e]] = model->materials[e];
    return DGE_OK;
}

static bool is_same_material(const dgi_material *a, const dgi_material *b) {
    return dgi_same_material(a, b) && a->function == b->function && a->user == b->user &&
           a->properties == b->properties;
}

static dge_status carry_cell_materials(const dgi_overlay *overlay, const dge_model *model,
                                       dge_model *made) {
    if (model->own == NULL)
        return DGE_OK;
    ALLOCATE(POOL(made), made->own, made->mesh->cell_count);
    for (const dgi_overlap *at = overlay->at; at < overlay->at + overlay->count; at++)
        made->own[at->cells[1]] = model->own[at->cells[0]];
    for (const dgi_overlap *at = overlay->at; at < overlay->at + overlay->count; at++)
        REQUIRE(CONTEXT(made),
                is_same_material(dgi_model_material(model, at->cells[0]),
                                 dgi_model_material(made, at->cells[1])),
                "cell %" PRId64 " of the new mesh merges cells of different materials",
                at->cells[1]);
    return DGE_OK;
}

static dge_status carry_conditions(dgi_pool *scratch, const dge_model *model, dge_model *made) {
    NEW(scratch, int64_t, entries, model->boundaries.entry_count);
    TRY(carry_assignment(&model->boundaries, &made->boundaries, entries));
    GROW(POOL(made), made->conditions, made->boundaries.entry_count);
    for (int64_t e = 0; e < model->boundaries.entry_count; e++)
        if (e == 0 || entries[e] > 0) {
            for (int data = 0; data < DGI_GIVEN_KINDS; data++)
                TRY(dgi_hold(made, model->conditions[e].given[data]));
            made->conditions[entries[e]] = model->conditions[e];
        }
    return DGE_OK;
}

static dge_status carry_sources(const dge_model *model, dge_model *made) {
    ALLOCATE(POOL(made), made->point_sources, model->point_source_count);
    for (int64_t i = 0; i < model->point_source_count; i++) {
        TRY(dgi_hold(made, model->point_sources[i].signal));
        made->point_sources[made->point_source_count++] = model->point_sources[i];
    }
    for (int64_t i = 0; i < model->earthquake_count; i++)
        TRY(dgi_model_hold_earthquake(made, model->earthquakes[i]));
    made->slip_digest = model->slip_digest;
    for (int64_t i = 0; i < model->plane_wave_count; i++) {
        const dgi_plane_wave *const wave = &model->plane_waves[i];
        TRY(dge_model_add_plane_wave(made, wave->level, wave->vector, wave->signal));
    }
    const dgi_group *const regions = model->mesh->groups[DGE_GROUP_REGION];
    for (int64_t i = 0; i < model->body_force_count; i++) {
        const dgi_body_force *const body = &model->body_forces[i];
        TRY(dge_model_add_body_force(made, body->region >= 0 ? regions[body->region].name : NULL,
                                     body->forcing));
    }
    return DGE_OK;
}

dge_status dge_model_transfer(const dge_model *model, dge_mesh *mesh, dge_model **transferred) {
    REQUIRE_HANDLE(model);
    REQUIRE_POINTER(CONTEXT(model), mesh);
    REQUIRE_POINTER(CONTEXT(model), transferred);
    SCRATCH(scratch, CONTEXT(model));
    dgi_overlay overlay;
    TRY(dgi_mesh_overlay(model->mesh, mesh, &scratch, &overlay));
    AUTO_RELEASE dge_model *made = NULL;
    TRY(dge_model_create(mesh, &made));
    TRY(carry_materials(&scratch, model, made));
    TRY(carry_cell_materials(&overlay, model, made));
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        TRY(dgi_model_hold_material(made, dgi_model_material(made, cell)));
    TRY(dgi_model_hold_material(made, made->materials));
    TRY(carry_conditions(&scratch, model, made));
    TRY(carry_sources(model, made));
    made->attenuation = model->attenuation;
    *transferred = dgi_retain(made);
    return DGE_OK;
}

dge_status dge_space_transfer(const dge_space *space, dge_mesh *mesh, dge_space **transferred) {
    REQUIRE_HANDLE(space);
    TRY(dgi_refuse_parallel(CONTEXT(space), "a transfer", "it needs the whole space"));
    REQUIRE_POINTER(CONTEXT(space), mesh);
    REQUIRE_POINTER(CONTEXT(space), transferred);
    SCRATCH(scratch, CONTEXT(space));
    dgi_overlay overlay;
    TRY(dgi_mesh_overlay(space->mesh, mesh, &scratch, &overlay));
    NEW(&scratch, int, degrees, mesh->cell_count);
    for (const dgi_overlap *at = overlay.at; at < overlay.at + overlay.count; at++)
        degrees[at->cells[1]] = (int)dgi_max(degrees[at->cells[1]], space->degrees[at->cells[0]]);
    AUTO_RELEASE dge_space *made = NULL;
    TRY(dge_space_create(mesh, dge_space_family(space), degrees[0], &made));
    TRY(dge_space_set_cell_degrees(made, degrees));
    TRY(dge_space_set_continuity(made,
                                 space->mixed ? space->stress_continuity : space->continuity));
    *transferred = dgi_retain(made);
    return DGE_OK;
}

dge_status dge_form_transfer(const dge_form *form, dge_space *space, dge_model *model,
                             dge_form **transferred) {
    REQUIRE_HANDLE(form);
    REQUIRE_POINTER(CONTEXT(form), space);
    REQUIRE_POINTER(CONTEXT(form), transferred);
    AUTO_RELEASE dge_form *made = NULL;
    TRY(dge_form_create(space, model, &made));
    TRY(dgi_form_change(made, &form->settings));
    *transferred = dgi_retain(made);
    return DGE_OK;
}
