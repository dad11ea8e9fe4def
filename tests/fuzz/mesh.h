/* A mesh file gives a mesh or a message, takes memory in proportion to its size, and leaks none. */
#ifndef FUZZ_MESH_H
#define FUZZ_MESH_H

#include "base/context.h"
#include "input.h"

/* Even at zlib's best ratio, the largest input of `make fuzz` needs far less. */
enum { MAX_BYTES = 256 << 20 };

static inline void read_mesh(const uint8_t *bytes, size_t size) {
    dge_context *context = NULL;
    EXPECT(dge_context_create(&context) == DGE_OK);
    context->byte_limit = MAX_BYTES;
    dge_mesh *mesh = NULL;
    const dge_status status = dge_mesh_read(context, input_file(bytes, size), &mesh);
    EXPECT(status != DGE_ERROR_MEMORY);
    EXPECT(status == DGE_OK ? dge_mesh_cell_count(mesh) > 0
                            : mesh == NULL && *dge_context_error(context) != '\0');
    dge_mesh_destroy(mesh);
    EXPECT(context->references == 1 && context->bytes == 0);
    dge_context_destroy(context);
}

#endif
