#include "case/case.h"

static dge_status read_point_source(problem *self, const node *entry, bool moment) {
    const char *const key = moment ? "tensor" : "vector";
    TRY(node_keys(entry, WORDS("type", "at", key), WORDS("time")));
    double point[3] = {0}, values[3 * 3] = {0};
    dge_signal *signal;
    TRY(node_vector(node_get(entry, "at"), self->dimension, point));
    TRY((moment ? node_matrix : node_vector)(node_get(entry, key), self->dimension, values));
    TRY(case_read_signal(self, entry, &signal));
    for (int i = 0; i < self->dimension; i++)
        APPEND(self->job, self->source_points, self->source_coordinate_count, point[i]);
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

dge_status case_read_sources(problem *self, const node *section) {
    enum { FORCE, MOMENT, BODY };
    TRY(node_expect(section, NODE_LIST));
    for (int64_t i = 0; section != NULL && i < section->count; i++) {
        const node *const entry = section->items[i];
        int type = FORCE;
        TRY(node_type(entry, WORDS("force", "moment", "body"), &type));
        TRY(type == BODY ? read_body_force(self, entry)
                         : read_point_source(self, entry, type == MOMENT));
    }
    return DGE_OK;
}
