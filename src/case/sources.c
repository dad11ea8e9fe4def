#include "case/case.h"

#include <math.h>

/* A case gives the full matrix, and the library takes xx, yy, xy or xx, yy, zz, yz, xz, xy. */
static dge_status read_tensor(const node *given, int dimension, double *tensor) {
    double matrix[3 * 3] = {0}, largest = 0;
    TRY(node_matrix(given, dimension, matrix));
    for (int k = 0; k < dimension * dimension; k++)
        largest = fmax(largest, fabs(matrix[k]));
    for (int i = 0; i < dimension; i++)
        for (int j = i; j < dimension; j++) {
            const double upper = matrix[i * dimension + j], lower = matrix[j * dimension + i];
            if (fabs(upper - lower) > 1e-10 * largest)
                return REFUSE(given, "the moment tensor is not symmetric: %g stands opposite %g",
                              upper, lower);
            tensor[i == j ? i : dimension == 2 ? 2 : 6 - i - j] = upper;
        }
    return DGE_OK;
}

static dge_status read_point_source(problem *self, const node *entry, bool moment) {
    const char *const key = moment ? "tensor" : "vector";
    TRY(node_keys(entry, WORDS("type", "at", key), WORDS("depth", "time")));
    double point[3] = {0}, values[6] = {0};
    dge_signal *signal;
    TRY(case_read_position(self, entry, point));
    TRY((moment ? read_tensor : node_vector)(node_get(entry, key), self->dimension, values));
    TRY(case_read_signal(self, entry, &signal));
    for (int i = 0; i < self->dimension; i++)
        APPEND(self->job, self->source_points, self->source_coordinate_count, point[i]);
    const double scalar = sqrt(pow(hypot(hypot(values[0], values[1]), values[2]), 2) / 2 +
                               pow(hypot(hypot(values[3], values[4]), values[5]), 2));
    if (moment && self->dimension == 3 && scalar > 0)
        APPEND(self->job, self->moments, self->moment_count,
               ((source_moment){entry->index, scalar}));
    return node_blame(entry, moment ? dge_model_add_moment(self->model, point, values, signal)
                                    : dge_model_add_force(self->model, point, values, signal));
}

static dge_status read_body_force(problem *self, const node *entry) {
    TRY(node_keys(entry, WORDS("type", "value"), WORDS("region", "time")));
    const char *region = NULL;
    dge_forcing *value;
    TRY(node_text(node_get(entry, "region"), &region));
    TRY(case_read_forcing(self, entry, "value", false, &value));
    return node_blame(entry, dge_model_add_body_force(self->model, region, value));
}

static dge_status read_plane_wave(problem *self, const node *entry) {
    REQUIRE(entry, case_is_driven(self),
            "a plane wave in a static case; add time: {end: ...} or 'harmonic' to the case");
    TRY(case_is_harmonic(self) ? node_keys(entry, WORDS("type", "level", "vector"), WORDS("time"))
                               : node_keys(entry, WORDS("type", "level", "vector", "time"), NULL));
    double level = 0, vector[3] = {0};
    dge_signal *signal;
    TRY(node_real(node_get(entry, "level"), &level));
    TRY(node_vector(node_get(entry, "vector"), self->dimension, vector));
    TRY(case_read_signal(self, entry, &signal));
    return node_blame(entry, dge_model_add_plane_wave(self->model, level, vector, signal));
}

static dge_status read_force(problem *self, const node *entry) {
    return read_point_source(self, entry, false);
}

static dge_status read_moment(problem *self, const node *entry) {
    return read_point_source(self, entry, true);
}

dge_status case_read_sources(problem *self, const node *section) {
    static const struct {
        const char *type;
        dge_status (*read)(problem *self, const node *entry);
    } kinds[] = {{"force", read_force},
                 {"moment", read_moment},
                 {"double-couple", case_read_double_couple},
                 {"cmt", case_read_earthquake},
                 {"srf", case_read_earthquake},
                 {"body", read_body_force},
                 {"plane-wave", read_plane_wave}};
    const char *types[LENGTH(kinds) + 1] = {NULL};
    for (int i = 0; i < LENGTH(kinds); i++)
        types[i] = kinds[i].type;
    REQUIRE(section, section == NULL || section->count == 0 || !case_has_modes(self),
            "modes are free vibrations, so a case with 'modes' has no sources");
    TRY(node_expect(section, NODE_LIST));
    for (int64_t i = 0; section != NULL && i < section->count; i++) {
        int type = 0;
        TRY(node_type(section->items[i], types, &type));
        TRY(kinds[type].read(self, section->items[i]));
    }
    return DGE_OK;
}
