#include "space/sample.h"

#include "model/samples.h"
#include "space/part.h"

void dgi_derive(dge_quantity quantity, const dgi_material *material, int dimension,
                const dgi_matrix3 *gradient, double *values) {
    if (quantity == DGE_QUANTITY_STRESS) {
        dgi_stress(material, gradient, values);
        return;
    }
    if (quantity == DGE_QUANTITY_ROTATION) {
        for (int axis = dimension == 2 ? 2 : 0; axis < 3; axis++) {
            const int i = (axis + 1) % 3, j = (axis + 2) % 3;
            *values++ = (gradient->at[j][i] - gradient->at[i][j]) / 2;
        }
        return;
    }
    dgi_engineering_strain(dimension, gradient, values);
    for (int i = dimension; i < dgi_voigt_size(dimension); i++)
        values[i] /= 2;
}

dge_status dgi_check_sampling(const dge_field *field, dge_quantity quantity,
                              const dge_model *model) {
    dge_context *const context = CONTEXT(field);
    if (quantity == field->quantity)
        return DGE_OK;
    REQUIRE(context, dge_quantity_name(quantity) != NULL, "there is no quantity %d", quantity);
    REQUIRE(context, field->quantity == DGE_QUANTITY_DISPLACEMENT && dgi_needs_gradient(quantity),
            "a field of %s does not give the %s", dge_quantity_name(field->quantity),
            dge_quantity_name(quantity));
    REQUIRE(context, !field->space->mixed,
            "a mixed space has a %s of its own, far better than its displacement's; read that "
            "from the solver",
            dge_quantity_name(quantity));
    if (quantity != DGE_QUANTITY_STRESS)
        return DGE_OK;
    REQUIRE(context, model != NULL && model->whole->mesh == dgi_whole_mesh(field->space),
            "the stress needs a model on the field's mesh");
    return dgi_model_check(model);
}

static dgi_site site_of(const double x[3], const double xi[3]) {
    return (dgi_site){{x[0], x[1], x[2]}, {xi[0], xi[1], xi[2]}};
}

/* The model is whole, but the field's media are those of its rank's cells. */
static dge_status sample_material(const dge_field *field, const dge_model *model, int64_t cell,
                                  int64_t count, const double (*x)[3], const double (*xi)[3],
                                  dgi_samples *samples) {
    const int64_t whole_cell = dgi_whole_cell(field->space, cell);
    if (dgi_model_material(model->whole, whole_cell)->function == NULL) {
        samples->first = field->media != NULL ? dgi_term_of(NULL, field->media, 0, cell)
                                              : dgi_model_material(model->whole, whole_cell);
        return DGE_OK;
    }
    NEW(samples->pool, dgi_site, sites, count);
    for (int64_t i = 0; i < count; i++)
        sites[i] = site_of(x[i], xi[i]);
    return dgi_sample_sites(model->whole, field->media, whole_cell, count, sites, samples);
}

static void find_stress(const dge_field *field, const dgi_material *terms, const dgi_basis *basis,
                        double *stress) {
    dgi_matrix3 gradient = dgi_field_gradient(field, basis);
    dgi_stress(terms, &gradient, stress);
    for (int r = 0; field->media != NULL && r < field->media->rank; r++) {
        const dge_field memory = {.components = field->components,
                                  .coefficients = field->memory[r]};
        double part[DGI_MAX_VOIGT];
        gradient = dgi_field_gradient(&memory, basis);
        dgi_stress(&terms[1 + r], &gradient, part);
        for (int k = 0; k < dgi_voigt_size(field->components); k++)
            stress[k] -= part[k];
    }
}

dge_status dgi_field_sample(const dge_field *field, dge_quantity quantity, const dge_model *model,
                            int64_t cell, int64_t count, const double (*x)[3],
                            const double (*xi)[3], double *values) {
    const int dimension = field->space->mesh->dimension;
    const int size = dge_quantity_size(quantity, dimension);
    dgi_basis basis;
    dgi_basis_select(&basis, field->space, cell);
    SCRATCH(scratch, CONTEXT(field));
    dgi_samples samples = {.pool = &scratch};
    if (quantity == DGE_QUANTITY_STRESS && quantity != field->quantity)
        TRY(sample_material(field, model, cell, count, x, xi, &samples));
    for (int64_t i = 0; i < count; i++) {
        const dgi_site site = site_of(x[i], xi[i]);
        dgi_basis_evaluate(&basis, &site, quantity == field->quantity ? DGI_VALUES : DGI_GRADIENTS);
        if (quantity == field->quantity) {
            dgi_field_value(field, &basis, values + i * size);
        } else if (quantity == DGE_QUANTITY_STRESS) {
            find_stress(field, dgi_sample(&samples, i), &basis, values + i * size);
        } else {
            const dgi_matrix3 gradient = dgi_field_gradient(field, &basis);
            dgi_derive(quantity, NULL, dimension, &gradient, values + i * size);
        }
    }
    return DGE_OK;
}
