/* A file gives a handle or a message, takes memory in proportion to its size, and leaks none. */
#ifndef FUZZ_READING_H
#define FUZZ_READING_H

#include <math.h>

#include "base/context.h"
#include "input.h"

/* Even at zlib's best ratio, the largest input of `make fuzz` needs far less. */
enum { MAX_BYTES = 256 << 20 };

static inline dge_context *begin_reading(void) {
    dge_context *context = NULL;
    EXPECT(dge_context_create(&context) == DGE_OK);
    context->byte_limit = MAX_BYTES;
    return context;
}

static inline void end_reading(dge_context *context, dge_status status) {
    EXPECT(status != DGE_ERROR_MEMORY);
    EXPECT(status == DGE_OK || *dge_context_error(context) != '\0');
    EXPECT(context->references == 1 && context->bytes == 0);
    dge_context_destroy(context);
}

static inline dge_mesh *make_crust(dge_context *context) {
    dge_mesh *mesh = NULL;
    EXPECT(dge_mesh_create_box(context, 3, (double[]){-1e4, -1e4, -1e4}, (double[]){1e4, 1e4, 0},
                               (int64_t[]){1, 1, 1}, DGE_BOX_TENSOR, &mesh) == DGE_OK);
    return mesh;
}

/* Smooths it, and puts both into a model. It destroys the earthquake. */
static inline dge_status use_earthquake(dge_context *context, dge_earthquake *earthquake) {
    dge_mesh *const mesh = make_crust(context);
    dge_model *model = NULL;
    dge_material *rock = NULL;
    dge_earthquake *smoothed = NULL;
    double moment = 0, omega = 0;
    EXPECT(dge_model_create(mesh, &model) == DGE_OK &&
           dge_material_create_speeds(context, 2500, 4000, 2000, &rock) == DGE_OK &&
           dge_model_set_material(model, NULL, rock) == DGE_OK);
    dge_status status = dge_model_add_earthquake(model, earthquake, NULL, 1, &moment);
    if (status == DGE_OK)
        status = dge_earthquake_smooth(earthquake, 0.5, &smoothed);
    if (status == DGE_OK)
        status = dge_model_add_earthquake(model, smoothed, NULL, 1, &moment);
    if (status == DGE_OK)
        status = dge_model_find_bandwidth(model, 10, &omega);
    EXPECT(isfinite(moment));
    dge_earthquake_destroy(smoothed);
    dge_earthquake_destroy(earthquake);
    dge_material_destroy(rock);
    dge_model_destroy(model);
    dge_mesh_destroy(mesh);
    return status;
}

#endif
