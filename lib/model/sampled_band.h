/* The band of a sampled signal, from its Fourier transform. */
#ifndef DGI_SAMPLED_BAND_H
#define DGI_SAMPLED_BAND_H

#include "model/bandwidth.h"
#include "model/time_table.h"

/* As dgi_model_band(). The rows count as samples of a smooth curve, so the band ends at the Nyquist
 * frequency of the closest two. `rounding` is the error of the values over their peak: a derivative
 * magnifies it, but it is no part of the signal. A short record is padded to at most `most_samples`
 * samples, for finer steps in frequency. */
dge_status dgi_sampled_band(dge_context *context, const dgi_time_table *rows, int order,
                            double rounding, int64_t most_samples, dgi_band *band);

#endif
