#ifndef FUZZ_MESH_H
#define FUZZ_MESH_H

#include "reading.h"

static inline void read_mesh(const uint8_t *bytes, size_t size) {
    dge_context *const context = begin_reading();
    dge_mesh *mesh = NULL;
    const dge_status status = dge_mesh_read(context, input_file(bytes, size), &mesh);
    EXPECT(status == DGE_OK ? dge_mesh_cell_count(mesh) > 0 : mesh == NULL);
    dge_mesh_destroy(mesh);
    end_reading(context, status);
}

#endif
