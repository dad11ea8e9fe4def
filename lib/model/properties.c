/* A material's properties at points, for the user. */
#include "model/graded.h"
#include "model/model.h"

enum { BATCH = 256 };

enum {
    ISOTROPIC_ONLY =
        DGE_PROPERTY_LAMBDA + DGE_PROPERTY_MU + DGE_PROPERTY_YOUNG + DGE_PROPERTY_POISSON
};

/* 1 / Qp and 1 / Qkappa. To first order in those, the lost moduli add up. */
static void find_losses(const dgi_material *material, double *of_p, double *of_bulk) {
    const double share = 4 * material->mu / (3 * material->stiffness[0][0]);
    const double excess = material->other_loss - material->shear_loss;
    *of_p = *of_bulk = material->other_loss;
    if (material->other_is_bulk)
        *of_p -= share * excess;
    else if (excess != 0)
        *of_bulk = fmax(0, material->shear_loss + excess / (1 - share));
}

static dge_status write_row(dge_context *context, const dgi_material *material, int properties,
                            double **next) {
    const double lambda = material->lambda, mu = material->mu, of_s = material->shear_loss;
    double speeds[2] = {0}, of_p = 0, of_bulk = 0;
    if (dgi_names(properties, DGE_PROPERTY_VP + DGE_PROPERTY_VS))
        TRY(dgi_find_speeds(context, material, speeds));
    find_losses(material, &of_p, &of_bulk);
    const double poisson = material->isotropic ? lambda / (2 * (lambda + mu)) : 0;
    const double all[] = {
        material->rho, speeds[1], speeds[0],      lambda,           mu,   2 * mu * (1 + poisson),
        poisson,       0,         material->zeta, fmax(of_p, of_s), of_p, of_s,
        of_bulk,       of_s};
    const int size = dgi_voigt_size(material->dimension);
    for (int k = 0, property = 1; k < LENGTH(all); k++, property *= 2) {
        if (!dgi_names(properties, property))
            continue;
        for (int i = 0; i < size * size && property == DGE_PROPERTY_STIFFNESS; i++)
            *(*next)++ = material->stiffness[i / size][i % size];
        if (dgi_names(property, DGI_Q_PROPERTIES))
            *(*next)++ = all[k] > 0 ? 1 / all[k] : INFINITY;
        else if (property != DGE_PROPERTY_STIFFNESS)
            *(*next)++ = all[k];
    }
    return DGE_OK;
}

/* `next` moves on past the rows. `room` holds a batch. */
static dge_status write_rows(dge_context *context, const dgi_material *material, int properties,
                             int64_t count, const double *points, dgi_material *room,
                             double **next) {
    REQUIRE(context, material->isotropic || !dgi_names(properties, ISOTROPIC_ONLY),
            "an anisotropic material has no lambda, mu, young or poisson");
    if (material->function == NULL) {
        double *const first = *next;
        TRY(count > 0 ? write_row(context, material, properties, next) : DGE_OK);
        const int64_t size = *next - first;
        for (int64_t i = 1; i < count; i++, *next += size)
            COPY(*next, first, size);
        return DGE_OK;
    }
    for (int64_t first = 0; first < count; first += BATCH) {
        const int64_t length = dgi_min(BATCH, count - first);
        TRY(dgi_evaluate_at_points(context, material, length, points + first * material->dimension,
                                   room));
        for (int64_t i = 0; i < length; i++)
            TRY(write_row(context, &room[i], properties, next));
    }
    return DGE_OK;
}

static dge_status check_request(dge_context *context, int dimension, int properties, int64_t count,
                                const double *points, const double *values) {
    REQUIRE(context, properties > 0 && properties <= DGI_ALL_PROPERTIES,
            "%d is no sum of properties", properties);
    REQUIRE(context, count >= 0 && points != NULL && values != NULL,
            "a material is evaluated at 0 or more points, and needs room for its values");
    REQUIRE(context, dgi_all_finite(count * dimension, points), "the points must be finite");
    return DGE_OK;
}

dge_status dge_material_evaluate(const dge_material *material, int dimension, int properties,
                                 int64_t count, const double *points, double *values) {
    REQUIRE_HANDLE(material);
    dge_context *const context = CONTEXT(material);
    REQUIRE(context, dimension == 2 || dimension == 3, "the dimension must be 2 or 3, not %d",
            dimension);
    TRY(check_request(context, dimension, properties, count, points, values));
    dgi_material resolved;
    TRY(dgi_material_resolve(material, dimension, &resolved));
    SCRATCH(scratch, context);
    NEW(&scratch, dgi_material, room, dgi_min(BATCH, count));
    return write_rows(context, &resolved, properties, count, points, room, &values);
}

dge_status dge_model_evaluate_material(const dge_model *model, int properties, int64_t count,
                                       const int64_t *cells, const double *points, double *values) {
    REQUIRE_HANDLE(model);
    dge_context *const context = CONTEXT(model);
    const dge_mesh *const mesh = model->mesh;
    TRY(check_request(context, mesh->dimension, properties, count, points, values));
    REQUIRE_POINTER(context, cells);
    for (int64_t i = 0; i < count; i++) {
        REQUIRE(context, cells[i] >= 0 && cells[i] < mesh->cell_count,
                "there is no cell %" PRId64 " among %" PRId64, cells[i], mesh->cell_count);
        if (!dgi_is_material(dgi_model_material(model, cells[i])))
            return dgi_model_check(model);
    }
    SCRATCH(scratch, context);
    NEW(&scratch, dgi_material, room, dgi_min(BATCH, count));
    for (int64_t first = 0, end = 0; first < count; first = end) {
        const dgi_material *const material = dgi_model_material(model, cells[first]);
        while (end < count && dgi_model_material(model, cells[end]) == material)
            end++;
        TRY(write_rows(context, material, properties, end - first, points + first * mesh->dimension,
                       room, &values));
    }
    return DGE_OK;
}
