#include "base/context.h"

#include "base/address_space.h"
#include "base/blas.h"
#include "base/numeric.h"
#include "base/team.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_THREADS = 4096 };

static dgi_isa widest_isa(void) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                       __builtin_cpu_supports("avx512dq")
                   ? DGI_ISA_AVX512
                   : DGI_ISA_AVX2;
#endif
    return DGI_ISA_BASELINE;
}

/* DGE_ISA narrows the choice, to compare kernels or to repeat another machine's bits. */
static dgi_isa choose_isa(void) {
    const dgi_isa widest = widest_isa();
    const char *const limit = getenv("DGE_ISA");
    if (limit != NULL && strcmp(limit, "baseline") == 0)
        return DGI_ISA_BASELINE;
    if (limit != NULL && strcmp(limit, "avx2") == 0 && widest > DGI_ISA_AVX2)
        return DGI_ISA_AVX2;
    return widest;
}

static int64_t physical_bytes(void) {
    const int64_t pages = sysconf(_SC_PHYS_PAGES), page_size = sysconf(_SC_PAGESIZE);
    return pages > 0 && page_size > 0 ? pages * page_size : INT64_MAX / 4;
}

dge_status dge_context_create(dge_context **context) {
    REQUIRE_HANDLE(context);
    if (!dgi_blas_reserve())
        return DGE_ERROR_MEMORY;
    dge_context *const self = calloc(1, sizeof *self);
    if (self == NULL)
        return DGE_ERROR_MEMORY;
    self->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (self->c_locale == (locale_t)0) {
        free(self);
        return DGE_ERROR_MEMORY;
    }
    self->references = 1;
    self->pool_lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    self->threads = omp_get_max_threads();
    self->isa = choose_isa();
    self->byte_limit = dgi_min(physical_bytes(), dgi_address_space_limit());
    *context = self;
    return DGE_OK;
}

void dge_context_destroy(dge_context *context) {
    if (context == NULL || --context->references > 0)
        return;
    if (context->team != NULL)
        context->team->destroy(context->team, context->error);
    freelocale(context->c_locale);
    free(context);
}

const char *dge_context_error(const dge_context *context) {
    if (context == NULL)
        return "there is no context";
    if (context->thread_errors != NULL)
        return context->thread_errors[omp_get_thread_num()];
    return dgi_team_status(context) != DGE_OK ? context->team->message : context->error;
}

dge_status dge_context_set_thread_count(dge_context *context, int threads) {
    REQUIRE_HANDLE(context);
    REQUIRE(context, threads >= 0 && threads <= MAX_THREADS,
            "the number of threads must be from 0 to %d, not %d", MAX_THREADS, threads);
    context->threads = threads > 0 ? threads : omp_get_max_threads();
    return DGE_OK;
}

int dge_context_thread_count(const dge_context *context) {
    return context != NULL ? context->threads : 0;
}

dge_status dge_context_set_log(dge_context *context, dge_log_function log, void *user) {
    REQUIRE_HANDLE(context);
    context->log = log;
    context->log_user = user;
    return DGE_OK;
}

dge_status dge_context_set_progress(dge_context *context, dge_progress_function progress,
                                    void *user) {
    REQUIRE_HANDLE(context);
    context->progress = progress;
    context->progress_user = user;
    return DGE_OK;
}

int64_t dge_context_peak_bytes(const dge_context *context) {
    return context != NULL ? context->peak_bytes : 0;
}
