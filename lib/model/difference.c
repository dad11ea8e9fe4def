#include "model/difference.h"

#include "base/numeric.h"

static const double SHARE_OF_STEP = 1e-3;

/* Shares of the time. Below the least, its round-off would spoil the fifth digit. */
static const double LEAST_SHARE = 1e-11, MOST_SHARE = 1e-6;

/* A one-sided difference of second order has eight digits over a change of this relative size. */
static const double SMALL_CHANGE = 1e-4;

/* At t = 0 the time says nothing of how fast the function is, so the width shrinks until the
 * function hardly changes over it. If it never does, there is a jump, which has no slope. */
static dge_status differentiate_at_start(const dgi_function_of_time *function, double width,
                                         double *work, double *slopes) {
    enum { TRIES = 40 };
    const int64_t size = function->size;
    double *const first = work, *const last = work + size, largest = 0;
    TRY(function->evaluate(function->user, 0, first));
    for (int k = 0; k < TRIES; k++) {
        TRY(function->evaluate(function->user, width, last));
        double change = 0;
        for (int64_t i = 0; i < size; i++) {
            largest = fmax(largest, fmax(fabs(first[i]), fabs(last[i])));
            change = fmax(change, fabs(last[i] - first[i]));
        }
        if (change <= SMALL_CHANGE * largest) {
            TRY(function->evaluate(function->user, width / 2, slopes));
            for (int64_t i = 0; i < size; i++)
                slopes[i] = (4 * (slopes[i] - first[i]) - (last[i] - first[i])) / width;
            return DGE_OK;
        }
        width /= DGI_PI * DGI_PI; /* no round number, which might meet only the zeros of a sine */
    }
    ZERO(slopes, size);
    return DGE_OK;
}

dge_status dgi_differentiate(const dgi_function_of_time *function, double time, double step,
                             double *work, double *slopes) {
    if (time <= 0)
        return differentiate_at_start(function, SHARE_OF_STEP / DGI_PI * step, work, slopes);
    const double reach = fmax(fmin(SHARE_OF_STEP * step, MOST_SHARE * time), LEAST_SHARE * time);
    const double before = time - reach, after = time + reach;
    TRY(function->evaluate(function->user, before, work));
    TRY(function->evaluate(function->user, after, slopes));
    for (int64_t i = 0; i < function->size; i++)
        slopes[i] = (slopes[i] - work[i]) / (after - before);
    return DGE_OK;
}
