/* The stretches of a model's signals that a run plays. Thousands of sources may share one table or
 * function, each with a delay of its own, and its excerpt is then studied only once. */
#ifndef DGI_EXCERPT_H
#define DGI_EXCERPT_H

#include "model/signal.h"

typedef struct dgi_excerpt {
    const dge_signal *signal;
    double from, to; /* in the signal's own time, which is the run's less the delay */
    bool is_motion;  /* of a wall or an incident wave */
    int64_t place;   /* in the model, so that no order depends on addresses */
} dgi_excerpt;

typedef struct dgi_excerpts {
    int64_t count;
    dgi_excerpt *at;
} dgi_excerpts;

static inline dgi_excerpt dgi_excerpt_of(const dge_signal *signal, double end) {
    return (dgi_excerpt){.signal = signal, .from = -signal->delay, .to = end - signal->delay};
}

/* One excerpt, from time 0 to `end`, for each load that has a signal. */
dge_status dgi_list_excerpts(dgi_pool *pool, const dge_model *model, double end,
                             dgi_excerpts *list);

/* Drops the excerpts that miss their wavelet or table, and joins those of one table or function. */
void dgi_merge_excerpts(dgi_excerpts *list);

/* Whether the excerpt reaches the times in which its signal varies. */
bool dgi_excerpt_varies(const dgi_excerpt *self);

/* The rows of a table that cover the excerpt. They share its arrays. An accelerogram gives its
 * accelerations: they are what it is used for, and its displacement may be mostly drift. */
dgi_time_table dgi_excerpt_rows(const dgi_excerpt *self);

/* Even samples of a table over the excerpt, timed from the first. They are as close as its closest
 * rows, unless that takes more than `limit` samples and more than four for each row. */
dge_status dgi_excerpt_resample(dgi_pool *pool, const dgi_excerpt *self, int64_t limit,
                                dgi_time_table *samples);

/* Even samples of a time function over the excerpt: 16,384, or more if these miss its oscillations,
 * but never more than `limit`. */
dge_status dgi_excerpt_sample(dgi_pool *pool, const dgi_excerpt *self, int64_t limit,
                              dgi_time_table *samples);

#endif
