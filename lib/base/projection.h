#ifndef DGI_PROJECTION_H
#define DGI_PROJECTION_H

#include "base/handle.h"

struct dge_projection {
    dgi_handle handle;
    dge_projection_function forward, inverse;
    void *user;
};

/* Fails unless the context has the add-on libdgelastic_geo, which `need` needs. */
dge_status dgi_require_geo(dge_context *context, const char *need);

/* From the map to degrees, in place. A place that has none gets NaN. */
dge_status dgi_unproject(const dge_projection *projection, int64_t count, double *pairs);

#endif
