#include "model/bandwidth.h"

#include "model/excerpt.h"
#include "model/model.h"
#include "model/sampled_band.h"

/* A table may have been rounded to five digits. */
static const double TABLE_ROUNDING = 2e-5, FUNCTION_ROUNDING = 1e-13;

/* The samples that each of so many signals gets, so that thousands of them cost less than a run. */
static int64_t sample_limit(int64_t count) {
    enum { IN_ALL = 1 << 20, FEWEST = 512 };
    return dgi_max(FEWEST, IN_ALL / count);
}

/* With x = omega width / 2, the spectrum of a Gaussian's derivative of order m is x^m exp(-x^2). A
 * Ricker wavelet is the second. */
static dgi_band wavelet_band(const dge_signal *signal, int order) {
    static const dgi_band in_x[] = {{0, 0.70711, 1.9},
                                    {0.0129, 0.70711, 2.257},
                                    {0.1057, 1, 2.5},
                                    {0.2352, 1.22474, 2.695},
                                    {0.3694, 1.41421, 2.866}};
    const dgi_band *const x = &in_x[signal->kind == DGI_RICKER ? order + 2 : order];
    const double unit = 2 / signal->width;
    return (dgi_band){unit * x->low, unit * x->peak, unit * x->high};
}

/* Differences between rows would smear a short ramp over the long hold beside it. */
static bool has_abrupt_spacing(const dgi_time_table *rows) {
    enum { MAX_RATIO = 3 };
    for (int64_t i = 1; i + 1 < rows->count; i++) {
        const double before = rows->times[i] - rows->times[i - 1];
        const double after = rows->times[i + 1] - rows->times[i];
        if (before > MAX_RATIO * after || after > MAX_RATIO * before)
            return true;
    }
    return false;
}

static dge_status get_rows(dgi_pool *pool, const dgi_excerpt *excerpt, int64_t limit,
                           dgi_time_table *rows) {
    if (!dgi_is_table(excerpt->signal))
        return dgi_excerpt_sample(pool, excerpt, limit, rows);
    *rows = dgi_excerpt_rows(excerpt);
    return has_abrupt_spacing(rows) ? dgi_excerpt_resample(pool, excerpt, limit, rows) : DGE_OK;
}

static dge_status find_band(const dgi_excerpt *excerpt, int order, int64_t limit, dgi_band *band) {
    const dge_signal *const signal = excerpt->signal;
    if (dgi_is_wavelet(signal)) {
        *band = wavelet_band(signal, order);
        return DGE_OK;
    }
    SCRATCH(scratch, CONTEXT(signal));
    dgi_time_table rows;
    TRY(get_rows(&scratch, excerpt, limit, &rows));
    return dgi_sampled_band(CONTEXT(signal), &rows, signal->kind == DGI_ACCELEROGRAM ? 0 : order,
                            dgi_is_table(signal) ? TABLE_ROUNDING : FUNCTION_ROUNDING, limit, band);
}

dge_status dgi_model_band(const dge_model *model, double end, int order, dgi_band *band) {
    REQUIRE(CONTEXT(model), order >= 0 && order <= 2, "there is no band of order %d", order);
    SCRATCH(scratch, CONTEXT(model));
    dgi_excerpts list;
    TRY(dgi_list_excerpts(&scratch, model, end, &list));
    dgi_merge_excerpts(&list);
    *band = (dgi_band){0};
    for (int64_t i = 0; i < list.count; i++) {
        dgi_band own;
        TRY(find_band(&list.at[i], order, sample_limit(list.count), &own));
        if (own.high == 0)
            continue;
        const double low = band->high > 0 ? fmin(band->low, own.low) : own.low;
        *band = own.high > band->high ? own : *band;
        band->low = low;
    }
    return DGE_OK;
}

/* From the mean squares of the rows and of their first two derivatives. These give two mean
 * frequencies; the multiple of their spread is the one that is right for a Ricker wavelet. Unlike
 * a band, it takes a sine for its frequency alone, however soon that is cut off. */
static dge_status estimate_bandwidth(const dgi_excerpt *excerpt, int64_t limit, double *omega) {
    if (dgi_is_wavelet(excerpt->signal)) {
        *omega = wavelet_band(excerpt->signal, 0).high;
        return DGE_OK;
    }
    SCRATCH(scratch, CONTEXT(excerpt->signal));
    dgi_time_table rows;
    TRY(get_rows(&scratch, excerpt, limit, &rows));
    double squares[3];
    dgi_time_table_squares(&rows, squares);
    *omega = 0;
    if (squares[0] > 0 && squares[1] > 0) {
        const double low = squares[1] / squares[0], high = fmax(low, squares[2] / squares[1]);
        *omega = sqrt(high) + 1.67 * sqrt(high - low);
    }
    return DGE_OK;
}

dge_status dgi_signal_bandwidth(const dge_signal *signal, double end, double *omega) {
    *omega = 0;
    if (signal == NULL)
        return DGE_OK;
    const dgi_excerpt excerpt = dgi_excerpt_of(signal, end);
    return dgi_excerpt_varies(&excerpt) ? estimate_bandwidth(&excerpt, sample_limit(1), omega)
                                        : DGE_OK;
}

dge_status dge_model_find_bandwidth(const dge_model *model, double end_time, double *omega) {
    REQUIRE_HANDLE(model);
    REQUIRE(CONTEXT(model), dgi_is_positive(end_time), "the end time must be positive, not %g",
            end_time);
    REQUIRE_POINTER(CONTEXT(model), omega);
    SCRATCH(scratch, CONTEXT(model));
    dgi_excerpts list;
    TRY(dgi_list_excerpts(&scratch, model, end_time, &list));
    dgi_merge_excerpts(&list);
    *omega = 0;
    for (int64_t i = 0; i < list.count; i++) {
        double own = 0;
        TRY(estimate_bandwidth(&list.at[i], sample_limit(list.count), &own));
        *omega = fmax(*omega, own);
    }
    return DGE_OK;
}

dge_status dge_model_find_frequency(const dge_model *model, double end_time, dge_quantity quantity,
                                    double *frequency) {
    REQUIRE_HANDLE(model);
    REQUIRE(CONTEXT(model), dgi_is_positive(end_time), "the end time must be positive, not %g",
            end_time);
    REQUIRE(CONTEXT(model), dge_quantity_name(quantity) != NULL, "there is no quantity %d",
            quantity);
    REQUIRE_POINTER(CONTEXT(model), frequency);
    dgi_band band;
    TRY(dgi_model_band(model, end_time, dgi_derivative_order(quantity), &band));
    *frequency = band.high / (2 * DGI_PI);
    return DGE_OK;
}
