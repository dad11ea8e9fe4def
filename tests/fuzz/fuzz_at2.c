#include "reading.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    dge_context *const context = begin_reading();
    dge_signal *signal = NULL;
    double value = 0;
    const dge_status status = dge_signal_read_at2(context, input_file(bytes, size), &signal);
    EXPECT(status != DGE_OK || dge_signal_evaluate(signal, 0.03, &value) == DGE_OK);
    dge_signal_destroy(signal);
    end_reading(context, status);
    return 0;
}
