/* The setter of plane waves. Their load is in form/incident. */
#include "model/model.h"

dge_status dge_model_add_plane_wave(dge_model *model, double level, const double *vector,
                                    dge_signal *signal) {
    TRY(dgi_model_check_unused(model));
    REQUIRE(CONTEXT(model), isfinite(level), "a plane wave needs a finite level");
    REQUIRE(CONTEXT(model), vector != NULL && dgi_all_finite(model->mesh->dimension, vector),
            "a plane wave needs a finite vector");
    dgi_plane_wave wave = {level, .signal = signal};
    dgi_widen(model->mesh->dimension, vector, wave.vector);
    GROW(POOL(model), model->plane_waves, model->plane_wave_count + 1);
    TRY(dgi_hold(model, signal));
    model->plane_waves[model->plane_wave_count++] = wave;
    return DGE_OK;
}
