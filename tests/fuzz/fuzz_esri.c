/* ESRI ASCII grids. */
#include "grid.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    return read_as_grid(bytes, size);
}
