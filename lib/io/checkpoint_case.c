/* The fingerprints of a case. They leave out what is the library's to choose: the numbers of nodes
 * and faces, the order of a polytope's nodes, and how faces are cut or merged. */
#include <stdlib.h>

#include "io/checkpoint.h"
#include "io/digester.h"
#include "model/quality.h"
#include "space/part.h"

static int compare_reals(const void *first, const void *second) {
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The cell of a mesh that holds a cell of the finest mesh that it was agglomerated from. */
static int64_t owner_of(const dge_mesh *mesh, int64_t cell) {
    return mesh->fine != NULL ? mesh->owners[owner_of(mesh->fine, cell)] : cell;
}

static dge_status digest_cells(const dge_mesh *mesh, dgi_digest *digest) {
    const dge_mesh *finest = mesh;
    while (finest->fine != NULL)
        finest = finest->fine;
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_digester cells = {&scratch, mesh, 1, .digests = digest};
    double *block = NULL;
    for (int64_t cell = 0; cell < finest->cell_count; cell++) {
        const int64_t count = dgi_list_size(&finest->cell_nodes, cell);
        GROW(&scratch, block, mesh->dimension * count);
        for (int i = 0; i < mesh->dimension; i++) {
            for (int64_t k = 0; k < count; k++)
                block[i * count + k] = finest->nodes[dgi_list(&finest->cell_nodes, cell)[k]][i];
            if (dgi_reference_of(finest->shapes[cell]) == NULL)
                qsort(block + i * count, (size_t)count, sizeof *block, compare_reals);
        }
        dgi_digester_integer(&cells, cell, 0, dgi_cell_number(mesh, owner_of(mesh, cell)));
        dgi_digester_integer(&cells, cell, 0, finest->shapes[cell]);
        dgi_digester_block(&cells, cell, 0, mesh->dimension * count, block);
    }
    return dgi_digester_finish(&cells);
}

static dge_status digest_mesh(const dge_mesh *mesh, dgi_digest *digest) {
    dgi_digest_integer(digest, mesh->dimension);
    TRY(digest_cells(mesh, digest));
    if (dgi_has_ties(mesh))
        dgi_digest_block(digest, 3, mesh->ties.lengths);
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, int64_t, met_by, mesh->cell_count + 1); /* both from 1, to leave room for none */
    dgi_digest contacts = {0};
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        for (int64_t k = 0; dgi_is_own(mesh, cell) && k < dgi_list_size(&mesh->cell_faces, cell);
             k++) {
            const int64_t *const pair = mesh->faces[dgi_list(&mesh->cell_faces, cell)[k]].cells;
            const int64_t other = pair[pair[0] == cell];
            if (other > cell || met_by[other + 1] == cell + 1)
                continue;
            met_by[other + 1] = cell + 1;
            dgi_digest contact = {0};
            dgi_digest_integer(&contact, other >= 0 ? dgi_cell_number(mesh, other) : -1);
            dgi_digest_integer(&contact, dgi_cell_number(mesh, cell));
            dgi_digest_add(&contacts, &contact);
        }
    }
    TRY(dgi_parts_add_up_words(mesh, 1, &contacts.sum));
    dgi_digest_add(digest, &contacts);
    return DGE_OK;
}

/* It decides which coordinates a modal basis is built from. */
static bool is_affine(const dge_mesh *mesh, int64_t cell) {
    if (dgi_reference_of(mesh->shapes[cell]) == NULL)
        return false;
    dgi_map map;
    dgi_map_load(mesh, cell, &map);
    return dgi_map_is_affine(&map);
}

static dge_status digest_space(const dge_space *space, dgi_digest *digest) {
    const dge_mesh *const mesh = dgi_whole_mesh(space);
    dgi_digest_integer(digest, space->family);
    dgi_digest_integer(digest, dgi_whole_unknown_count(space) / mesh->dimension);
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_digester cells = {&scratch, mesh, 1, .digests = digest};
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        dgi_digester_integer(&cells, cell, 0, dgi_whole_degrees(space)[cell]);
        dgi_digester_integer(&cells, cell, 0,
                             space->family == DGE_FAMILY_MODAL && is_affine(mesh, cell));
    }
    return dgi_digester_finish(&cells);
}

static dge_status digest_materials(const dge_model *model, dgi_digest *digest) {
    const int size = dgi_voigt_size(model->mesh->dimension);
    SCRATCH(scratch, CONTEXT(model));
    dgi_digester cells = {&scratch, model->mesh, 1, .digests = digest};
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        const dgi_material *const material = dgi_model_material(model, cell);
        double triangle[DGI_MAX_VOIGT * DGI_MAX_VOIGT];
        int count = 0;
        for (int row = 0; row < size; row++)
            for (int column = 0; column <= row; column++)
                triangle[count++] = material->stiffness[row][column];
        dgi_digester_block(&cells, cell, 0, 1, &material->rho);
        dgi_digester_block(&cells, cell, 0, 1, &material->zeta);
        dgi_digester_block(&cells, cell, 0, count, triangle);
        if (dgi_varies(material))
            dgi_digester_block(&cells, cell, 0, 1, &material->variation->spread.signature);
        if (!dgi_is_lossy(material))
            continue;
        dgi_digester_integer(&cells, cell, 0, 2 + material->other_is_bulk);
        dgi_digester_block(&cells, cell, 0, 1, &material->shear_loss);
        dgi_digester_block(&cells, cell, 0, 1, &material->other_loss);
    }
    TRY(dgi_digester_finish(&cells));
    if (dgi_model_is_lossy(model)) {
        dgi_digest_block(digest, 1, &model->attenuation.omega);
        dgi_digest_block(digest, 2, model->attenuation.band);
        dgi_digest_integer(digest, model->attenuation.mechanisms);
    }
    return DGE_OK;
}

static void digest_forcing(dgi_digest *digest, const dge_forcing *forcing) {
    dgi_digest_integer(digest, forcing == NULL             ? 0
                               : forcing->coupled          ? 3
                               : forcing->function == NULL ? 1
                                                           : 2);
    if (forcing == NULL)
        return;
    dgi_digest_block(digest, forcing->dimension, forcing->vector);
    dgi_digest_signal(digest, forcing->signal);
}

/* The cell, and the box round those of its faces that have this condition. */
static void digest_contact(const dge_model *model, int64_t cell, const dgi_condition *condition,
                           dgi_digester *cells) {
    const dge_mesh *const mesh = model->mesh;
    const int d = dgi_dimension(mesh->dimension);
    double box[6];
    for (int i = 0; i < 2 * d; i++)
        box[i] = i < d ? INFINITY : -INFINITY;
    for (int64_t slot = 0; slot < dgi_list_size(&mesh->cell_faces, cell); slot++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[slot];
        if (dgi_model_condition(model, face) != condition)
            continue;
        for (int64_t k = 0; k < dgi_list_size(&mesh->face_nodes, face); k++) {
            const double *const x = mesh->nodes[dgi_list(&mesh->face_nodes, face)[k]];
            for (int i = 0; i < d; i++) {
                box[i] = fmin(box[i], x[i]);
                box[d + i] = fmax(box[d + i], x[i]);
            }
        }
    }
    dgi_digester_integer(cells, cell, condition - model->conditions, dgi_cell_number(mesh, cell));
    dgi_digester_block(cells, cell, condition - model->conditions, 2 * (int64_t)d, box);
}

static dge_status digest_boundaries(const dge_model *model, dgi_digest *digest) {
    const dge_mesh *const mesh = model->mesh;
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, dgi_digest, parts, model->boundaries.entry_count);
    NEW(&scratch, int64_t, met_by, model->boundaries.entry_count); /* the latest cell + 1 */
    dgi_digester cells = {&scratch, mesh, model->boundaries.entry_count, .digests = parts};
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        for (int64_t k = 0; dgi_is_own(mesh, cell) && k < dgi_list_size(&mesh->cell_faces, cell);
             k++) {
            const dgi_condition *const condition =
                dgi_model_condition(model, dgi_list(&mesh->cell_faces, cell)[k]);
            if (condition == NULL || met_by[condition - model->conditions] == cell + 1)
                continue;
            met_by[condition - model->conditions] = cell + 1;
            digest_contact(model, cell, condition, &cells);
        }
    }
    TRY(dgi_digester_finish(&cells));
    TRY(dgi_parts_add_up_words(mesh, model->boundaries.entry_count, met_by));
    for (int64_t entry = 0; entry < model->boundaries.entry_count; entry++) {
        const dgi_condition *const condition = &model->conditions[entry];
        if (met_by[entry] == 0)
            continue;
        dgi_digest_integer(&parts[entry], dgi_conditions[condition->kind].fingerprint);
        dgi_digest_integer(&parts[entry], condition->components);
        if (dgi_has_layer(condition))
            dgi_digest_block(&parts[entry], 1, &condition->thickness);
        for (dgi_boundary_data data = 0; data < DGI_GIVEN_KINDS; data++)
            if (data == dgi_conditions[condition->kind].data || condition->given[data] != NULL)
                digest_forcing(&parts[entry], condition->given[data]);
        dgi_digest_add(digest, &parts[entry]);
    }
    return DGE_OK;
}

static dge_status digest_region(const dge_mesh *mesh, const dgi_group *region, dgi_digest *digest) {
    int64_t count = 0;
    for (int64_t k = 0; k < region->count; k++)
        count += dgi_is_own(mesh, region->members[k]);
    TRY(dgi_parts_add_up_words(mesh, 1, &count));
    dgi_digest_integer(digest, count);
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_digester cells = {&scratch, mesh, 1, .digests = digest};
    for (int64_t k = 0; k < region->count; k++)
        dgi_digester_integer(&cells, region->members[k], 0,
                             dgi_cell_number(mesh, region->members[k]));
    return dgi_digester_finish(&cells);
}

static dge_status digest_sources(const dge_model *model, dgi_digest *digest) {
    for (int64_t i = 0; i < model->point_source_count; i++) {
        const dgi_point_source *const source = &model->point_sources[i];
        double tensor[9];
        memcpy(tensor, source->tensor.at, sizeof tensor);
        dgi_digest_block(digest, 3, source->x);
        dgi_digest_block(digest, 3, source->vector);
        dgi_digest_block(digest, 9, tensor);
        if (!dgi_is_subfault(source))
            dgi_digest_signal(digest, source->signal);
    }
    dgi_digest_add(digest, &model->slip_digest);
    for (int64_t i = 0; i < model->plane_wave_count; i++) {
        const dgi_plane_wave *const wave = &model->plane_waves[i];
        dgi_digest_block(digest, 1, &wave->level);
        dgi_digest_block(digest, 3, wave->vector);
        dgi_digest_signal(digest, wave->signal);
    }
    for (int64_t i = 0; i < model->body_force_count; i++) {
        const dgi_body_force *const force = &model->body_forces[i];
        if (force->region >= 0)
            TRY(digest_region(model->mesh, &model->mesh->groups[DGE_GROUP_REGION][force->region],
                              digest));
        else
            dgi_digest_integer(digest, -1);
        digest_forcing(digest, force->forcing);
    }
    return DGE_OK;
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
    dgi_hash_integer(&hash, integrator->wanted_scheme);
    dgi_hash_reals(&hash, integrator->scheme->setting_count, integrator->settings);
    if (integrator->precision != DGE_PRECISION_DOUBLE) /* as in the files of release 1.0 */
        dgi_hash_integer(&hash, integrator->precision);
    return hash;
}

static dge_status archive_digest(dgi_archive *archive, const char *name, const dgi_digest *digest) {
    uint64_t saved = dgi_digest_value(digest);
    TRY(archive->move_words(archive, 1, &saved));
    REQUIRE(archive->context, dgi_digest_matches(digest, saved),
            "it is from another case, which differs in %s", name);
    return DGE_OK;
}

dge_status dgi_archive_fingerprint(dgi_archive *archive, const char *name, uint64_t hash) {
    return archive_digest(archive, name, &(dgi_digest){.hash = hash});
}

dge_status dgi_archive_case(dgi_archive *archive, const dge_integrator *integrator) {
    const dge_form *const form = integrator->form;
    dgi_digest mesh = {0}, space = {0}, materials = {0}, boundaries = {0}, sources = {0};
    dgi_digest start = {0}, step = {0}, recorders = {0};
    TRY(digest_mesh(dgi_whole_mesh(form->space), &mesh));
    TRY(digest_space(form->space, &space));
    TRY(digest_materials(form->model->whole, &materials));
    TRY(digest_boundaries(form->model->whole, &boundaries));
    TRY(digest_sources(form->model->whole, &sources));
    dgi_hash_reals(&start.hash, 1, &integrator->origin);
    dgi_hash_reals(&step.hash, 1, &integrator->wanted_step);
    dgi_digest_recorders(&recorders, integrator);
    const struct {
        const char *name;
        dgi_digest digest;
    } parts[] = {{"the mesh", mesh},
                 {"the space", space},
                 {"the materials", materials},
                 {"the boundary conditions", boundaries},
                 {"the sources", sources},
                 {"the flux or its penalty", {.hash = hash_flux(&form->settings)}},
                 {"the scheme or its precision", {.hash = hash_scheme(integrator)}},
                 {"the start time", start},
                 {"the time step", step},
                 {"the receivers or what they record", recorders}};
    for (int i = 0; i < LENGTH(parts); i++)
        TRY(archive_digest(archive, parts[i].name, &parts[i].digest));
    return DGE_OK;
}
