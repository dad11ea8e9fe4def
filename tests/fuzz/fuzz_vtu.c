#include "mesh.h"

/* The first character chooses the reader. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    if (size > 0 && bytes[0] == '<')
        read_mesh(bytes, size);
    return 0;
}
