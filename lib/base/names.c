/* The texts and sizes that go with the enumerations of dgelastic/base.h. */
#include "base/pool.h"

static const char *const status_texts[] = {
    [DGE_OK] = "success",
    [DGE_ERROR_INPUT] = "bad input",
    [DGE_ERROR_UNSUPPORTED] = "unsupported combination",
    [DGE_ERROR_IN_USE] = "handle in use",
    [DGE_ERROR_FILE] = "file error",
    [DGE_ERROR_MEMORY] = "out of memory",
    [DGE_ERROR_NUMERIC] = "numerical failure",
    [DGE_ERROR_CALLBACK] = "callback failed",
    [DGE_ERROR_CANCELLED] = "cancelled",
};

static const char *const quantity_names[] = {
    [DGE_QUANTITY_DISPLACEMENT] = "displacement",
    [DGE_QUANTITY_VELOCITY] = "velocity",
    [DGE_QUANTITY_ACCELERATION] = "acceleration",
    [DGE_QUANTITY_STRAIN] = "strain",
    [DGE_QUANTITY_STRESS] = "stress",
    [DGE_QUANTITY_ROTATION] = "rotation",
};

const char *dge_version(void) {
    return DGE_VERSION;
}

const char *dge_status_text(dge_status status) {
    return (unsigned)status < LENGTH(status_texts) ? status_texts[status] : "unknown status";
}

const char *dge_quantity_name(dge_quantity quantity) {
    return (unsigned)quantity < LENGTH(quantity_names) ? quantity_names[quantity] : NULL;
}

int dge_quantity_size(dge_quantity quantity, int dimension) {
    if (dge_quantity_name(quantity) == NULL || dimension < 2 || dimension > 3)
        return 0;
    if (quantity == DGE_QUANTITY_STRAIN || quantity == DGE_QUANTITY_STRESS)
        return dimension * (dimension + 1) / 2;
    return quantity == DGE_QUANTITY_ROTATION && dimension == 2 ? 1 : dimension;
}
