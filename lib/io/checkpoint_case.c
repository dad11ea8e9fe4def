/* The fingerprints of a case. Where the order of things is the library's choice or does not matter,
 * as for faces and sources, their hashes are added. */
#include "base/hash.h"
#include "io/checkpoint.h"
#include "space/part.h"

static uint64_t hash_mesh(const dge_mesh *mesh) {
    uint64_t hash = 0;
    dgi_hash_integer(&hash, mesh->dimension);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const int64_t *const nodes = dgi_list(&mesh->cell_nodes, cell);
        dgi_hash_integer(&hash, mesh->shapes[cell]);
        for (int64_t k = 0; k < dgi_list_size(&mesh->cell_nodes, cell); k++)
            dgi_hash_reals(&hash, mesh->dimension, mesh->nodes[nodes[k]]);
    }
    for (int64_t face = 0; face < mesh->face_count; face++) {
        const int64_t *const cells = mesh->faces[face].cells;
        uint64_t own = 0;
        dgi_hash_integer(&own, dgi_min(cells[0], cells[1]));
        dgi_hash_integer(&own, dgi_max(cells[0], cells[1]));
        hash += own;
    }
    return hash;
}

/* It decides which coordinates a modal basis is built from. */
static bool is_affine(const dge_mesh *mesh, int64_t cell) {
    if (dgi_reference_of(mesh->shapes[cell]) == NULL)
        return false;
    dgi_map map;
    dgi_map_load(mesh, cell, &map);
    return dgi_map_is_affine(&map);
}

static uint64_t hash_space(const dge_space *space) {
    uint64_t hash = 0;
    dgi_hash_integer(&hash, space->family);
    const dge_mesh *const mesh = dgi_whole_mesh(space);
    dgi_hash_integer(&hash, dgi_whole_unknown_count(space) / mesh->dimension);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        dgi_hash_integer(&hash, dgi_whole_degrees(space)[cell]);
        dgi_hash_integer(&hash, space->family == DGE_FAMILY_MODAL && is_affine(mesh, cell));
    }
    return hash;
}

static uint64_t hash_materials(const dge_model *model) {
    const int size = dgi_voigt_size(model->mesh->dimension);
    uint64_t hash = 0;
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        const dgi_material *const material = dgi_model_material(model, cell);
        dgi_hash_reals(&hash, 2, (double[]){material->rho, material->zeta});
        for (int row = 0; row < size; row++)
            dgi_hash_reals(&hash, row + 1, material->stiffness[row]);
    }
    return hash;
}

static void hash_forcing(uint64_t *hash, const dge_forcing *forcing) {
    dgi_hash_integer(hash, forcing == NULL ? 0 : forcing->function == NULL ? 1 : 2);
    if (forcing == NULL)
        return;
    dgi_hash_reals(hash, forcing->dimension, forcing->vector);
    dgi_hash_signal(hash, forcing->signal);
}

static uint64_t hash_boundaries(const dge_model *model) {
    const dge_mesh *const mesh = model->mesh;
    uint64_t hash = 0;
    for (int64_t face = 0; face < mesh->face_count; face++) {
        const dgi_condition *const condition = dgi_model_condition(model, face);
        if (condition == NULL)
            continue;
        uint64_t own = 0;
        for (int64_t k = 0; k < dgi_list_size(&mesh->face_nodes, face); k++) {
            uint64_t corner = 0;
            dgi_hash_reals(&corner, mesh->dimension,
                           mesh->nodes[dgi_list(&mesh->face_nodes, face)[k]]);
            own += corner;
        }
        dgi_hash_integer(&own, condition->kind == DGI_ABSORBING);
        for (int c = 0; c < mesh->dimension; c++)
            dgi_hash_integer(&own, dgi_is_fixed(condition, c));
        hash_forcing(&own, condition->forcing);
        hash += own;
    }
    return hash;
}

static uint64_t hash_sources(const dge_model *model) {
    const int d = dgi_dimension(model->mesh->dimension);
    uint64_t hash = 0;
    for (int64_t i = 0; i < model->point_source_count; i++) {
        const dgi_point_source *const source = &model->point_sources[i];
        uint64_t own = 0;
        dgi_hash_reals(&own, d, source->x);
        dgi_hash_reals(&own, d, source->vector);
        for (int row = 0; row < d; row++)
            dgi_hash_reals(&own, d, source->tensor.at[row]);
        dgi_hash_signal(&own, source->signal);
        hash += own;
    }
    for (int64_t i = 0; i < model->body_force_count; i++) {
        const dgi_body_force *const force = &model->body_forces[i];
        uint64_t own = 0;
        if (force->region >= 0) {
            const dgi_group *const region = &model->mesh->groups[DGE_GROUP_REGION][force->region];
            for (int64_t k = 0; k < region->count; k++)
                dgi_hash_integer(&own, region->members[k]);
        }
        hash_forcing(&own, force->forcing);
        hash += own;
    }
    return hash;
}

static uint64_t hash_flux(const dgi_flux_settings *flux) {
    uint64_t hash = 0;
    dgi_hash_integer(&hash, flux->flux);
    dgi_hash_integer(&hash, flux->rule);
    dgi_hash_reals(
        &hash, 4,
        (double[]){flux->delta, flux->value, flux->stress_penalty, flux->velocity_penalty});
    return hash;
}

static uint64_t hash_scheme(const dge_integrator *integrator) {
    uint64_t hash = 0;
    dgi_hash_integer(&hash, dgi_scheme_number(integrator));
    if (integrator->scheme == &dgi_newmark)
        dgi_hash_reals(&hash, 2, (double[]){integrator->beta, integrator->gamma});
    if (integrator->scheme == &dgi_time_dg)
        dgi_hash_reals(&hash, 2, (double[]){integrator->degree, integrator->tolerance});
    return hash;
}

dge_status dgi_archive_fingerprint(dgi_archive *archive, const char *name, uint64_t hash) {
    uint64_t saved = hash;
    TRY(archive->move_words(archive, 1, &saved));
    REQUIRE(archive->context, saved == hash, "it is from another case, which differs in %s", name);
    return DGE_OK;
}

dge_status dgi_archive_case(dgi_archive *archive, const dge_integrator *integrator) {
    const dge_form *const form = integrator->form;
    uint64_t start = 0, step = 0, recorders = 0;
    dgi_hash_reals(&start, 1, &integrator->origin);
    dgi_hash_reals(&step, 1, &integrator->wanted_step);
    dgi_hash_recorders(&recorders, integrator);
    const struct {
        const char *name;
        uint64_t hash;
    } parts[] = {{"the mesh", hash_mesh(dgi_whole_mesh(form->space))},
                 {"the space", hash_space(form->space)},
                 {"the materials", hash_materials(form->model->whole)},
                 {"the boundary conditions", hash_boundaries(form->model->whole)},
                 {"the sources", hash_sources(form->model->whole)},
                 {"the flux or its penalty", hash_flux(&form->settings)},
                 {"the scheme", hash_scheme(integrator)},
                 {"the start time", start},
                 {"the time step", step},
                 {"the receivers or what they record", recorders}};
    for (int i = 0; i < LENGTH(parts); i++)
        TRY(dgi_archive_fingerprint(archive, parts[i].name, parts[i].hash));
    return DGE_OK;
}
