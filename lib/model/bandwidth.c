/* The highest frequency that a model's signals excite. */
#include "base/numeric.h"
#include "model/model.h"

static dge_status raise_frequency(const dge_signal *signal, double end, double *highest) {
    double frequency = 0;
    TRY(dgi_signal_top_frequency(signal, end, &frequency));
    *highest = fmax(*highest, frequency);
    return DGE_OK;
}

dge_status dge_model_find_bandwidth(const dge_model *model, double end_time, double *omega) {
    REQUIRE_HANDLE(model);
    REQUIRE(CONTEXT(model), dgi_is_positive(end_time), "the end time must be positive, not %g",
            end_time);
    REQUIRE_POINTER(CONTEXT(model), omega);
    double highest = 0;
    for (int64_t i = 0; i < model->point_source_count; i++)
        if (i == 0 || model->point_sources[i].signal != model->point_sources[i - 1].signal)
            TRY(raise_frequency(model->point_sources[i].signal, end_time, &highest));
    for (int64_t i = 0; i < model->body_force_count; i++)
        TRY(raise_frequency(model->body_forces[i].forcing->signal, end_time, &highest));
    for (int64_t i = 0; i < model->boundaries.entry_count; i++)
        if (model->conditions[i].forcing != NULL)
            TRY(raise_frequency(model->conditions[i].forcing->signal, end_time, &highest));
    *omega = 2 * DGI_PI * highest;
    return DGE_OK;
}
