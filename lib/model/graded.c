#include "model/graded.h"

#include "base/context.h"
#include "model/model.h"
#include "model/quality.h"

enum { BATCH = 128, LONGEST_ROW = 3 + DGI_MAX_VOIGT * DGI_MAX_VOIGT };

enum {
    SPEEDS = DGE_PROPERTY_VP + DGE_PROPERTY_VS,
    LAME = DGE_PROPERTY_LAMBDA + DGE_PROPERTY_MU,
    YOUNG = DGE_PROPERTY_YOUNG + DGE_PROPERTY_POISSON,
    MODULI = SPEEDS + LAME + YOUNG + DGE_PROPERTY_STIFFNESS
};

static int part_of(int properties, unsigned some) {
    return (int)((unsigned)properties & some);
}

/* `subject` names what gives the rows. */
static dge_status check_properties(dge_context *context, const char *subject, int properties) {
    REQUIRE(context, (unsigned)properties <= DGI_ALL_PROPERTIES, "%d is no sum of properties",
            properties);
    const int moduli = part_of(properties, MODULI), q = part_of(properties, DGI_Q_PROPERTIES);
    const bool isotropic = moduli != DGE_PROPERTY_STIFFNESS;
    REQUIRE(
        context,
        dgi_names(properties, DGE_PROPERTY_RHO) &&
            (!isotropic || moduli == SPEEDS || moduli == LAME || moduli == YOUNG),
        "%s gives rho, and either vp and vs, lambda and mu, young and poisson, or the stiffness",
        subject);
    REQUIRE(context,
            q == 0 || q == DGE_PROPERTY_Q || q == DGE_PROPERTY_QP + DGE_PROPERTY_QS ||
                q == DGE_PROPERTY_QKAPPA + DGE_PROPERTY_QMU,
            "%s gives either q, qp and qs, qkappa and qmu, or no Q", subject);
    REQUIRE(context, isotropic || q <= DGE_PROPERTY_Q,
            "an anisotropic material has one Q for all waves");
    return DGE_OK;
}

static dgi_material describe_rows(int dimension, int properties) {
    return (dgi_material){dimension, !dgi_names(properties, DGE_PROPERTY_STIFFNESS),
                          .properties = properties};
}

dge_status dge_material_create_function(dge_context *context, int dimension, int properties,
                                        dge_function function, void *user,
                                        dge_material **material) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, function);
    REQUIRE_POINTER(context, material);
    REQUIRE(context, dimension == 2 || dimension == 3, "the dimension must be 2 or 3, not %d",
            dimension);
    TRY(check_properties(context, "a material's function", properties));
    NEW_HANDLE(context, dge_material, self);
    self->values = describe_rows(dimension, properties);
    self->values.function = function;
    self->values.user = user;
    *material = dgi_retain(self);
    return DGE_OK;
}

static int count_moduli(const dgi_material *graded) {
    const int size = dgi_voigt_size(graded->dimension);
    return graded->isotropic ? 2 : size * size;
}

static int row_size(const dgi_material *graded) {
    return 1 + count_moduli(graded) +
           __builtin_popcount((unsigned)graded->properties / DGE_PROPERTY_ZETA);
}

static dge_status read_moduli(dge_context *context, int properties, const double *row,
                              dgi_material *material) {
    if (!material->isotropic)
        return dgi_set_stiffness(context, material, row);
    if (dgi_names(properties, YOUNG))
        return dgi_set_young(context, material, row[0], row[1]);
    material->lambda = row[0];
    material->mu = row[1];
    REQUIRE(context, row[1] != 0,
            "%s is 0, as in water or air, and fluids are not modelled; give it a least value, or "
            "end the mesh where the solid ends",
            dgi_names(properties, SPEEDS) ? "vs" : "mu");
    return dgi_names(properties, SPEEDS) ? dgi_set_speeds(context, material, row[0], row[1])
                                         : DGE_OK;
}

static dge_status check_finite(dge_context *context, const dgi_material *graded,
                               const double *row) {
    static const char *const pairs[][2] = {{"vp", "vs"}, {"lambda", "mu"}, {"young", "poisson"}};
    const int pair = dgi_names(graded->properties, LAME) + 2 * dgi_names(graded->properties, YOUNG);
    for (int k = 0; k <= count_moduli(graded); k++)
        REQUIRE(context, isfinite(row[k]),
                "%s is %g; give it a finite value there, or keep the mesh away from that place",
                k == 0              ? "rho"
                : graded->isotropic ? pairs[pair][k - 1]
                                    : "the stiffness",
                isnan(row[k]) ? NAN : row[k]);
    return DGE_OK;
}

static dge_status read_losses(dge_context *context, int properties, const double *row,
                              dgi_material *material) {
    if (dgi_names(properties, DGE_PROPERTY_ZETA))
        material->zeta = *row++;
    REQUIRE(context, material->zeta >= 0 && material->zeta <= DGI_MAX_SCALE,
            "the damping zeta must be from 0 to %g, not %g", DGI_MAX_SCALE, material->zeta);
    const int kind = part_of(properties, DGE_PROPERTY_Q + DGE_PROPERTY_QP + DGE_PROPERTY_QKAPPA);
    if (kind != 0)
        TRY(dgi_set_q(context, material, (dge_property)kind,
                      (double[]){row[0], row[kind != DGE_PROPERTY_Q]}));
    return dgi_check_quality(context, material, NULL);
}

static dge_status read_row(dge_context *context, const dgi_material *graded, const double *row,
                           dgi_material *material) {
    *material = *graded;
    material->properties = 0;
    material->function = NULL;
    material->variation = NULL;
    material->rho = row[0];
    TRY(check_finite(context, graded, row));
    REQUIRE(context, row[0] > 0, "the density must be positive, not %g", row[0]);
    TRY(read_moduli(context, graded->properties, row + 1, material));
    TRY(dgi_complete_material(context, material));
    bool in_scale = dgi_is_within(row[0], DGI_MAX_SCALE);
    for (int i = 0; i < dgi_voigt_size(material->dimension); i++)
        in_scale &= dgi_is_within(material->stiffness[i][i], DGI_MAX_SCALE);
    REQUIRE(context, in_scale,
            "the density and the moduli must be from %g to %g; choose other units",
            1 / DGI_MAX_SCALE, DGI_MAX_SCALE);
    return read_losses(context, graded->properties, row + 1 + count_moduli(graded), material);
}

dge_status dge_model_set_cell_properties(dge_model *model, int properties, const double *values) {
    TRY(dgi_model_check_settable(model));
    dge_context *const context = CONTEXT(model);
    REQUIRE_POINTER(context, values);
    TRY(check_properties(context, "the row of a cell", properties));
    const dgi_material pattern = describe_rows(model->mesh->dimension, properties);
    SCRATCH(scratch, context);
    NEW(&scratch, dgi_material, own, model->mesh->cell_count);
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        const dge_status status =
            read_row(context, &pattern, values + cell * row_size(&pattern), &own[cell]);
        if (status != DGE_OK)
            return FAIL(context, status, "material of cell %" PRId64 ": %s", cell,
                        dge_context_error(context));
        if (!model->warned_of_cell_q)
            dgi_warn_of_q(context, &own[cell], "the material of a cell");
        model->warned_of_cell_q |= dgi_has_doubtful_q(&own[cell]);
    }
    dgi_free(POOL(model), model->own);
    dgi_pool_merge(POOL(model), &scratch);
    model->own = own;
    return DGE_OK;
}

static dge_status refuse(dge_context *context, dge_status status, int dimension, const double *x) {
    char last[32] = "";
    if (dimension == 3)
        dgi_format(context, last, sizeof last, ", %.9g", x[2]);
    return FAIL(context, status, "the material at (%.9g, %.9g%s): %s", x[0], x[1], last,
                dge_context_error(context));
}

/* A message names a point by its site, if there are `sites`. */
static dge_status evaluate_batch(dge_context *context, const dgi_material *graded, int64_t count,
                                 const double *points, const dgi_site *sites,
                                 dgi_material *materials) {
    const int d = graded->dimension, size = row_size(graded);
    double rows[BATCH * LONGEST_ROW];
    ZERO(rows, count * size);
    context->error[0] = '\0';
    if (graded->function(graded->user, count, points, NULL, 0, rows) != DGE_OK)
        return FAIL(context, DGE_ERROR_CALLBACK, "the function of a material failed%s%s",
                    context->error[0] != '\0' ? ": " : "", context->error);
    for (int64_t i = 0; i < count; i++) {
        const dge_status status = read_row(context, graded, rows + i * size, &materials[i]);
        if (status != DGE_OK)
            return refuse(context, status, d, sites != NULL ? sites[i].x : points + i * d);
    }
    return DGE_OK;
}

dge_status dgi_evaluate_at_points(dge_context *context, const dgi_material *graded, int64_t count,
                                  const double *points, dgi_material *materials) {
    for (int64_t first = 0; first < count; first += BATCH)
        TRY(evaluate_batch(context, graded, dgi_min(BATCH, count - first),
                           points + first * graded->dimension, NULL, materials + first));
    return DGE_OK;
}

static void move_towards(const double middle[3], const double from[3], double to[3]) {
    for (int i = 0; i < 3; i++)
        to[i] = from[i] + DGI_HAIR * (middle[i] - from[i]);
}

dge_status dgi_move_into_cell(const dge_mesh *mesh, int64_t cell, int64_t count,
                              const dgi_site *sites, double *points) {
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
    double middle[3] = {0};
    dgi_map map;
    if (reference != NULL) {
        dgi_map_load(mesh, cell, &map);
        dgi_reference_centre(reference, -1, middle);
    } else {
        TRY(dge_mesh_get_cell(mesh, cell, NULL, middle, NULL));
    }
    for (int64_t i = 0; i < count; i++) {
        double xi[3], x[3];
        move_towards(middle, reference != NULL ? sites[i].xi : sites[i].x,
                     reference != NULL ? xi : x);
        if (reference != NULL)
            dgi_map_evaluate(&map, xi, x, NULL);
        COPY(points + i * mesh->dimension, x, mesh->dimension);
    }
    return DGE_OK;
}

dge_status dgi_evaluate_in_cell(const dge_mesh *mesh, int64_t cell, const dgi_material *graded,
                                int64_t count, const dgi_site *sites, dgi_material *materials) {
    double points[3 * BATCH];
    for (int64_t first = 0; first < count; first += BATCH) {
        const int64_t length = dgi_min(BATCH, count - first);
        TRY(dgi_move_into_cell(mesh, cell, length, sites + first, points));
        TRY(evaluate_batch(CONTEXT(mesh), graded, length, points, sites + first,
                           materials + first));
    }
    return DGE_OK;
}
