#include "reading.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    dge_context *const context = begin_reading();
    dge_earthquake *earthquake = NULL;
    const dge_status status = dge_earthquake_read_srf(context, input_file(bytes, size),
                                                      DGE_POSITIONS_DETECT, &earthquake);
    end_reading(context, status == DGE_OK ? use_earthquake(context, earthquake) : status);
    return 0;
}
