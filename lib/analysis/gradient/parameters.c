/* The derivatives with respect to what the user has set. */
#include "analysis/gradient/gradient.h"
#include "mesh/parts/parts.h"
#include "model/earthquake.h"
#include "model/grid.h"
#include "space/part.h"

enum {
    SPEEDS = DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS,
    LAME = DGE_PROPERTY_RHO + DGE_PROPERTY_LAMBDA + DGE_PROPERTY_MU,
    YOUNG = DGE_PROPERTY_RHO + DGE_PROPERTY_YOUNG + DGE_PROPERTY_POISSON
};

static const dge_model *given_model(const dge_gradient *self) {
    return self->integrator->form->model->given;
}

static void add_row(const dgi_sensitivity *entry, int properties, double row[DGI_PARAMETERS]) {
    const double rho = entry->material[DGI_RHO], lambda = entry->material[DGI_LAMBDA];
    const double mu = entry->material[DGI_MU], of_lambda = entry->derivatives[DGI_LAMBDA];
    const double of_mu = entry->derivatives[DGI_MU], of_scale = lambda * of_lambda + mu * of_mu;
    row[0] += entry->derivatives[DGI_RHO];
    if (properties == SPEEDS) {
        row[0] += of_scale / rho;
        row[1] += 2 * sqrt(rho * (lambda + 2 * mu)) * of_lambda;
        row[2] += 2 * sqrt(rho * mu) * (of_mu - 2 * of_lambda);
    } else if (properties == YOUNG) {
        const double nu = lambda / (2 * (lambda + mu));
        row[1] += of_scale / (2 * mu * (1 + nu));
        row[2] += mu / (1 + nu) * (2 * (1 + 2 * nu * nu) / pow(1 - 2 * nu, 2) * of_lambda - of_mu);
    } else {
        row[1] += of_lambda;
        row[2] += of_mu;
    }
}

static dge_status check_properties(const dge_gradient *self, int properties) {
    REQUIRE(CONTEXT(self), properties == SPEEDS || properties == LAME || properties == YOUNG,
            "a gradient is with respect to rho, and either vp and vs, lambda and mu, or young and "
            "poisson");
    const dge_model *const model = given_model(self); /* trimming leaves a copy's list behind */
    for (int64_t k = 0; k < model->earthquake_count; k++)
        if (model->earthquakes[k]->has_potencies)
            return FAIL(CONTEXT(self), DGE_ERROR_UNSUPPORTED,
                        "the moments of a rupture follow from the material, which a gradient does "
                        "not differentiate; give the sources as moments");
    return DGE_OK;
}

static dge_status check_isotropic(const dge_model *model, int64_t cell) {
    if (!dgi_model_material(model, cell)->isotropic)
        return FAIL(CONTEXT(model), DGE_ERROR_UNSUPPORTED,
                    "%s %" PRId64 " is anisotropic, so it has no two moduli to find a gradient for",
                    dgi_cell_noun(model->mesh), dgi_cell_label(model->mesh, cell));
    return DGE_OK;
}

static dge_status check_finite(const dge_gradient *self, int64_t count, const double *derivatives) {
    if (dgi_parts_any(given_model(self)->mesh, !dgi_all_finite(count, derivatives)))
        return FAIL(CONTEXT(self), DGE_ERROR_NUMERIC,
                    "the gradient is not finite; check the size of the adjoint source");
    return DGE_OK;
}

static dge_status finish(const dge_gradient *self, int64_t count, double *derivatives) {
    TRY(dgi_team_add_up(CONTEXT(self), count, derivatives));
    return check_finite(self, count, derivatives);
}

/* Marks the cells that a material for this region would go to. */
static dge_status mark_region(const dge_model *model, const char *region, bool *cells) {
    const dge_mesh *const mesh = model->mesh;
    if (region != NULL) {
        int64_t index = 0;
        TRY(dge_mesh_find_group(mesh, DGE_GROUP_REGION, region, &index));
        const dgi_group *const group = &mesh->groups[DGE_GROUP_REGION][index];
        for (int64_t k = 0; k < group->count; k++)
            cells[group->members[k]] = true;
    }
    int64_t count = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        cells[cell] = (region != NULL ? cells[cell] : model->regions.entries[cell] == 0) &&
                      (model->own == NULL || !dgi_is_material(&model->own[cell]));
        count += cells[cell];
        if (cells[cell])
            TRY(check_isotropic(model, cell));
    }
    REQUIRE(CONTEXT(model), dgi_parts_any(mesh, count > 0),
            "no cell takes the material '%s'; for cells with their own, see "
            "dge_gradient_find_cells()",
            region != NULL ? region : "default");
    return DGE_OK;
}

dge_status dge_gradient_find_region(dge_gradient *gradient, const char *region, int properties,
                                    double *derivatives) {
    REQUIRE_HANDLE(gradient);
    REQUIRE_POINTER(CONTEXT(gradient), derivatives);
    TRY(check_properties(gradient, properties));
    SCRATCH(scratch, CONTEXT(gradient));
    NEW(&scratch, bool, cells, given_model(gradient)->mesh->cell_count);
    TRY(mark_region(given_model(gradient), region, cells));
    TRY(dgi_solve_gradient(gradient));
    const dgi_sensitivities *const list = &gradient->sensitivities;
    ZERO(derivatives, DGI_PARAMETERS);
    for (const dgi_sensitivity *entry = list->at; entry < list->at + list->count; entry++)
        if (cells[entry->cell])
            add_row(entry, properties, derivatives);
    return finish(gradient, DGI_PARAMETERS, derivatives);
}

dge_status dge_gradient_find_cells(dge_gradient *gradient, int properties, double *derivatives) {
    REQUIRE_HANDLE(gradient);
    REQUIRE_POINTER(CONTEXT(gradient), derivatives);
    TRY(check_properties(gradient, properties));
    const int64_t count = given_model(gradient)->mesh->cell_count;
    for (int64_t cell = 0; cell < count; cell++)
        TRY(check_isotropic(given_model(gradient), cell));
    TRY(dgi_solve_gradient(gradient));
    const dgi_sensitivities *const list = &gradient->sensitivities;
    ZERO(derivatives, count * DGI_PARAMETERS);
    for (const dgi_sensitivity *entry = list->at; entry < list->at + list->count; entry++)
        add_row(entry, properties, derivatives + entry->cell * DGI_PARAMETERS);
    const dge_mesh *const mesh = given_model(gradient)->mesh;
    TRY(dgi_is_distributed(mesh)
            ? dgi_add_up_over_rims(mesh, DGI_PARAMETERS, derivatives)
            : dgi_team_add_up(CONTEXT(gradient), count * DGI_PARAMETERS, derivatives));
    return check_finite(gradient, count * DGI_PARAMETERS, derivatives);
}

/* Gives the properties of the grid's materials, and the place of a variable among them. */
static dge_status find_variable(const dge_gradient *self, const dge_grid *grid, const char *name,
                                int *properties, int *place) {
    const dge_model *const model = given_model(self);
    int64_t cell = 0;
    while (cell < model->mesh->cell_count && dgi_grid_of(dgi_model_material(model, cell)) != grid)
        cell++;
    struct {
        int properties, variables[DGI_PARAMETERS];
    } found = {0};
    dgi_ballot first = DGI_NO_BALLOT;
    if (cell < model->mesh->cell_count) {
        const dgi_material *const material = dgi_model_material(model, cell);
        found.properties = material->properties;
        COPY(found.variables, dgi_grid_variables_of(material), DGI_PARAMETERS);
        first = dgi_ballot_of(model->mesh, 0, cell);
    }
    TRY(dgi_parts_elect(model->mesh, &first, sizeof found, &found));
    REQUIRE(CONTEXT(self), dgi_is_cast(first), "no material of the model was made from %s",
            grid->name);
    const int *const variables = found.variables;
    *properties = (int)((unsigned)found.properties % DGE_PROPERTY_STIFFNESS);
    for (*place = 0; *place < DGI_PARAMETERS; ++*place)
        if (variables[*place] == dgi_grid_find_variable(grid, name))
            return DGE_OK;
    return FAIL(CONTEXT(self), DGE_ERROR_INPUT,
                "a gradient on %s is with respect to '%s', '%s' or '%s', not '%s'", grid->name,
                grid->variables[variables[0]].name, grid->variables[variables[1]].name,
                grid->variables[variables[2]].name, name);
}

dge_status dge_gradient_find_grid(dge_gradient *gradient, const dge_grid *grid,
                                  const char *variable, int64_t node_count, double *derivatives) {
    REQUIRE_HANDLE(gradient);
    dge_context *const context = CONTEXT(gradient);
    REQUIRE_POINTER(context, grid);
    REQUIRE_POINTER(context, variable);
    REQUIRE_POINTER(context, derivatives);
    int properties = 0, place = 0;
    TRY(find_variable(gradient, grid, variable, &properties, &place));
    TRY(check_properties(gradient, properties));
    REQUIRE(context, node_count == dgi_grid_node_count(grid),
            "%s has %" PRId64 " nodes, not %" PRId64, grid->name, dgi_grid_node_count(grid),
            node_count);
    TRY(dgi_solve_gradient(gradient));
    const dgi_sensitivities *const list = &gradient->sensitivities;
    ZERO(derivatives, node_count);
    for (const dgi_sensitivity *entry = list->at; entry < list->at + list->count; entry++) {
        const dgi_material *const material = dgi_model_material(given_model(gradient), entry->cell);
        if (dgi_grid_of(material) != grid)
            continue;
        double row[DGI_PARAMETERS] = {0};
        add_row(entry, properties, row);
        TRY(dgi_spread_over_nodes(material, entry->x, row[place], derivatives));
    }
    return finish(gradient, node_count, derivatives);
}

dge_status dge_gradient_find_source(dge_gradient *gradient, int64_t source, double *vector,
                                    double *tensor) {
    REQUIRE_HANDLE(gradient);
    dge_context *const context = CONTEXT(gradient);
    const dge_model *const model = gradient->integrator->form->model;
    const int64_t d = model->mesh->dimension, size = dgi_voigt_size((int)d);
    REQUIRE(context, source >= 0 && source < model->point_source_count,
            "there is no point source %" PRId64 " among %" PRId64, source,
            model->point_source_count);
    if (model->point_source_count > DGI_MOST_DIFFERENTIATED_SOURCES)
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "a gradient follows at most %d point sources, and the model has %" PRId64,
                    DGI_MOST_DIFFERENTIATED_SOURCES, model->point_source_count);
    TRY(dgi_solve_gradient(gradient));
    const double *const of_force = gradient->by_sources[0] + source * d;
    const double *const of_strain = gradient->by_sources[1] + source * size;
    if (!dgi_all_finite(d, of_force) || !dgi_all_finite(size, of_strain))
        return FAIL(context, DGE_ERROR_NUMERIC,
                    "the gradient is not finite; check the size of the adjoint source");
    if (vector != NULL)
        COPY(vector, of_force, d);
    for (int64_t k = 0; k < size && tensor != NULL; k++)
        tensor[k] = (k < d ? 1 : 2) * of_strain[k]; /* a shear stands for two components */
    return DGE_OK;
}
