/* The frequencies that a model's signals excite. */
#ifndef DGI_BANDWIDTH_H
#define DGI_BANDWIDTH_H

#include "base/handle.h"

/* Angular frequencies. Below `low` the amplitude spectrum is under 3% of its peak; it is 0 for a
 * signal with content down to zero frequency. What lies above `high` is 1.2% of the signal, in the
 * root mean square: for a Ricker wavelet that is from 2.5 times its frequency. `peak` is where the
 * spectrum peaks or, if `low` is 0, where that of the slope does, so it is never 0 in a band. */
typedef struct dgi_band {
    double low, peak, high;
} dgi_band;

/* A derivative in space weighs the short waves as one in time does. */
static inline int dgi_derivative_order(dge_quantity quantity) {
    return quantity == DGE_QUANTITY_DISPLACEMENT   ? 0
           : quantity == DGE_QUANTITY_ACCELERATION ? 2
                                                   : 1;
}

/* The band of the signals' derivatives of order 0, 1 or 2, from time 0 to `end`; zeros without a
 * signal that varies. A step counts by its slope, as does any signal that ends far from its first
 * value. An accelerogram counts by its acceleration, at every order. Of several signals it has the
 * lowest `low`, the highest `high`, and the `peak` that goes with the latter. It calls the user's
 * time functions, but leaves them out if `end` is infinite. Give it the whole model; it waits for
 * no other rank. */
dge_status dgi_model_band(const dge_model *model, double end, int order, dgi_band *band);

/* The angular frequency of dge_model_find_bandwidth(), for one signal, which may be NULL. */
dge_status dgi_signal_bandwidth(const dge_signal *signal, double end, double *omega);

#endif
