#ifndef DGI_CONTEXT_H
#define DGI_CONTEXT_H

#include <locale.h>
#include <pthread.h>

#include "base/error.h"

enum { DGI_MESSAGE_SIZE = 2048 };

typedef enum dgi_isa { DGI_ISA_BASELINE, DGI_ISA_AVX2, DGI_ISA_AVX512 } dgi_isa;

struct dge_context {
    int64_t references;
    int threads;
    dgi_isa isa; /* the widest that the processor has; tests lower it */
    locale_t c_locale;
    dge_log_function log;
    void *log_user;
    dge_progress_function progress;
    void *progress_user;
    int64_t bytes, peak_bytes, byte_limit;
    struct dgi_team *team;     /* NULL on one process: see team.h */
    const struct dgi_geo *geo; /* NULL without that add-on: see geo_hook.h */
    int64_t progress_calls;
    bool cancelling;           /* this rank wants to stop, and has yet to tell the others */
    int64_t failure_countdown; /* tests set n > 0 to make the n-th allocation from then on fail */
    char error[DGI_MESSAGE_SIZE];
    char (*thread_errors)[DGI_MESSAGE_SIZE]; /* in its place while loop.h runs several threads */
    pthread_mutex_t pool_lock;               /* for those threads */
};

#endif
