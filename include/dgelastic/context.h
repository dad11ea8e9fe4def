/* The context: threads, the last error, and where messages go. */
#ifndef DGELASTIC_CONTEXT_H
#define DGELASTIC_CONTEXT_H

#include "base.h"

DGE_BEGIN

typedef enum dge_log_level { DGE_LOG_INFO = 0, DGE_LOG_WARNING = 1 } dge_log_level;

/* Receives one message, which lasts for the call only. */
typedef void (*dge_log_function)(void *user, dge_log_level level, const char *message);

/* Called during long work, with `fraction` from 0 to 1. Any answer but DGE_OK stops that work
 * with DGE_ERROR_CANCELLED; an integrator can go on from there. */
typedef dge_status (*dge_progress_function)(void *user, const char *stage, double fraction);

/* The first handle of a program. A failure leaves no message. */
DGE_API dge_status dge_context_create(dge_context **context);
DGE_API void dge_context_destroy(dge_context *context);

/* The cause of the latest failure of any handle of this context; empty before the first, and never
 * NULL. Read it at once: any later call may overwrite it. */
DGE_API const char *dge_context_error(const dge_context *context);

/* The most threads that this context's work uses, in BLAS too, up to 4096. 0, the default, takes
 * OpenMP's present setting; the query gives the number in use. */
DGE_API dge_status dge_context_set_thread_count(dge_context *context, int threads);
DGE_API int dge_context_thread_count(const dge_context *context);

/* The library never prints: without a log function, or with NULL, its warnings are dropped.
 * Here and below, `user` must outlive the context and all of its handles. */
DGE_API dge_status dge_context_set_log(dge_context *context, dge_log_function log, void *user);

/* NULL, the default, reports no progress. */
DGE_API dge_status dge_context_set_progress(dge_context *context, dge_progress_function progress,
                                            void *user);

/* The most bytes that this context's handles have held at once, without sparse factors. */
DGE_API int64_t dge_context_peak_bytes(const dge_context *context);

/* A context from dgelastic_mpi.h is one of several ranks. Any other is rank 0 of 1. */
DGE_API int dge_context_rank(const dge_context *context);
DGE_API int dge_context_rank_count(const dge_context *context);

/* With DGE_OK, waits for all ranks. With a failure, ends their work: whatever they wait for, or
 * would wait for later, fails with that status and with `message`, or for NULL with the context's
 * error. Returns the failure of the lowest rank that had one, if any did. On one rank it returns
 * `status`, and the context stays usable. */
DGE_API dge_status dge_context_agree_on_status(dge_context *context, dge_status status,
                                               const char *message);

/* Replaces a number by the largest that any rank gives, so that all can take the same decision. */
DGE_API dge_status dge_context_agree_on_maximum(dge_context *context, double *value);

/* Replaces each of `count` numbers by its sum over the ranks. */
DGE_API dge_status dge_context_agree_on_sums(dge_context *context, int64_t count, double *values);

DGE_END

#endif
