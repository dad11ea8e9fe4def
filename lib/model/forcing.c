#include "model/forcing.h"

#include "model/difference.h"

static dge_status create(dge_context *context, const dge_forcing *prototype,
                         dge_forcing **forcing) {
    REQUIRE(context, forcing != NULL, "there is no place for the new forcing");
    NEW_HANDLE(context, dge_forcing, self);
    const dgi_handle handle = self->handle;
    *self = *prototype;
    self->handle = handle;
    TRY(dgi_hold(self, self->signal));
    *forcing = dgi_retain(self);
    return DGE_OK;
}

dge_status dge_forcing_create_constant(dge_context *context, int dimension, const double *vector,
                                       dge_signal *signal, dge_forcing **forcing) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, vector);
    REQUIRE(context, dimension == 2 || dimension == 3, "the dimension must be 2 or 3, not %d",
            dimension);
    REQUIRE(context, dgi_all_finite(dimension, vector), "the vector must be finite");
    dge_forcing prototype = {.dimension = dimension, .signal = signal};
    COPY(prototype.vector, vector, dimension);
    return create(context, &prototype, forcing);
}

dge_status dge_forcing_create_shape(dge_context *context, dge_function shape, void *user,
                                    dge_signal *signal, dge_forcing **forcing) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, shape);
    const dge_forcing prototype = {.function = shape, .user = user, .signal = signal};
    return create(context, &prototype, forcing);
}

dge_status dge_forcing_create_function(dge_context *context, dge_function function, void *user,
                                       dge_signal *signal, dge_forcing **forcing) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, function);
    const dge_forcing prototype = {
        .function = function, .user = user, .unsteady = true, .signal = signal};
    return create(context, &prototype, forcing);
}

dge_status dge_forcing_create_coupled(dge_context *context, dge_forcing **forcing) {
    REQUIRE_HANDLE(context);
    return create(context, &(dge_forcing){.unsteady = true, .coupled = true}, forcing);
}

void dge_forcing_destroy(dge_forcing *forcing) {
    dgi_release(forcing);
}

dge_status dgi_call_function(const dge_mesh *mesh, dge_function function, void *user, int64_t count,
                             const dgi_site *sites, const double (*normals)[3], double time,
                             int size, double *values) {
    enum { BATCH = 256 };
    const int dimension = mesh->dimension;
    double points[3 * BATCH], directions[3 * BATCH];
    ZERO(values, count * size);
    for (int64_t first = 0; first < count; first += BATCH) {
        const int64_t length = dgi_min(BATCH, count - first);
        for (int64_t i = 0; i < length; i++)
            for (int c = 0; c < dimension; c++) {
                points[i * dimension + c] = sites[first + i].x[c];
                directions[i * dimension + c] = normals != NULL ? normals[first + i][c] : 0;
            }
        if (function(user, length, points, normals != NULL ? directions : NULL, time,
                     values + first * size) != DGE_OK)
            return FAIL(CONTEXT(mesh), DGE_ERROR_CALLBACK, "a function failed at t = %g", time);
    }
    for (int64_t i = 0; i < count; i++)
        if (!dgi_all_finite(size, values + i * size))
            return FAIL(CONTEXT(mesh), DGE_ERROR_NUMERIC,
                        "a function is not finite at %s and t = %g",
                        dgi_mesh_point_text(mesh, sites[i].x).text, time);
    return DGE_OK;
}

dge_status dgi_forcing_shape(const dge_forcing *forcing, const dge_mesh *mesh, int64_t count,
                             const dgi_site *sites, const double (*normals)[3], double time,
                             double *values) {
    if (forcing->coupled)
        return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                    "a coupled forcing is known only at the boundary points of its coupler, so it "
                    "can be no body force, and no error can be estimated with it");
    if (forcing->function != NULL)
        return dgi_call_function(mesh, forcing->function, forcing->user, count, sites, normals,
                                 forcing->unsteady ? time : 0, mesh->dimension, values);
    for (int64_t i = 0; i < count; i++)
        COPY(values + i * mesh->dimension, forcing->vector, mesh->dimension);
    return DGE_OK;
}

typedef struct forcing_on_face {
    const dge_forcing *forcing;
    const dge_mesh *mesh;
    const dgi_rule *rule;
} forcing_on_face;

static dge_status scale_shape(const forcing_on_face *self, double time, double factor,
                              double *values) {
    const dgi_rule *const rule = self->rule;
    TRY(dgi_forcing_shape(self->forcing, self->mesh, rule->count, rule->sites[0],
                          (const double(*)[3])rule->normals, time, values));
    for (int64_t i = 0; i < rule->count * self->mesh->dimension; i++)
        values[i] *= factor;
    return DGE_OK;
}

static dge_status evaluate_on_face(const void *user, double time, double *values) {
    const forcing_on_face *const self = user;
    double factor = 0;
    TRY(dgi_signal_value(self->forcing->signal, time, &factor));
    return scale_shape(self, time, factor, values);
}

dge_status dgi_forcing_rate(const dge_forcing *forcing, const dge_mesh *mesh, const dgi_rule *rule,
                            double time, double step, double *work, double *values) {
    const forcing_on_face self = {forcing, mesh, rule};
    const dgi_function_of_time whole = {rule->count * mesh->dimension, evaluate_on_face, &self};
    if (forcing->unsteady)
        return dgi_differentiate(&whole, time, step, work, values);
    double slope = 0;
    TRY(dgi_signal_slope(forcing->signal, time, step, &slope));
    return scale_shape(&self, time, slope, values);
}
