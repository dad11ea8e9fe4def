#include "base/blas.h"

#include <omp.h>
#include <pthread.h>
#include <stddef.h>

#include "base/address_space.h"

/* NULL with another BLAS. */
__attribute__((weak)) int openblas_get_num_threads(void);
__attribute__((weak)) void openblas_set_num_threads(int threads);
__attribute__((weak)) int openblas_get_parallel(void);

void dtrsm_(const char *side, const char *triangle, const char *op, const char *diagonal,
            const int *m, const int *n, const double *alpha, const double *a, const int *lda,
            double *b, const int *ldb, size_t, size_t, size_t, size_t);

enum {
    OPENBLAS_BUFFER_BYTES = 128 << 20,
    OPENBLAS_USES_OPENMP = 2,
    CHOLMOD_THREADS = 4 /* which SuiteSparse 5 starts whatever OpenMP's count is */
};

/* OpenBLAS has one count of threads for the whole process, so all contexts share this. */
static struct {
    pthread_mutex_t lock;
    pthread_cond_t idle;
    int users, host_threads;
    bool reserved;
    bool take_turns; /* two calls at once would need a second buffer, which may not fit */
} shared = {.lock = PTHREAD_MUTEX_INITIALIZER, .idle = PTHREAD_COND_INITIALIZER};

static _Thread_local int depth;

static bool is_openblas(void) {
    return openblas_get_num_threads != NULL && openblas_set_num_threads != NULL;
}

/* Any other BLAS is taken to follow OpenMP's settings, if it has threads at all. */
static bool has_own_threads(void) {
    return is_openblas() &&
           (openblas_get_parallel == NULL || openblas_get_parallel() != OPENBLAS_USES_OPENMP);
}

/* The count is only ever lowered: raising it would start threads that outlive the call. */
static void join_users(int threads) {
    (void)pthread_mutex_lock(&shared.lock);
    while (shared.take_turns && shared.users > 0)
        (void)pthread_cond_wait(&shared.idle, &shared.lock);
    const int present = openblas_get_num_threads();
    if (shared.users++ == 0)
        shared.host_threads = present;
    if (threads < present && has_own_threads())
        openblas_set_num_threads(threads);
    (void)pthread_mutex_unlock(&shared.lock);
}

static void leave_users(void) {
    (void)pthread_mutex_lock(&shared.lock);
    if (--shared.users == 0) {
        if (has_own_threads() && openblas_get_num_threads() < shared.host_threads)
            openblas_set_num_threads(shared.host_threads);
        (void)pthread_cond_broadcast(&shared.idle);
    }
    (void)pthread_mutex_unlock(&shared.lock);
}

dgi_blas_scope dgi_blas_enter(int threads) {
    if (depth++ > 0)
        return (dgi_blas_scope){0};
    const dgi_blas_scope host = {omp_get_max_threads(), omp_get_max_active_levels()};
    if (is_openblas())
        join_users(threads);
    /* CHOLMOD's threads only copy, and can be stopped only by stopping all of OpenMP's. */
    const bool serial =
        threads < CHOLMOD_THREADS || has_own_threads() || dgi_address_space_limit() < INT64_MAX;
    omp_set_num_threads(serial ? 1 : threads);
    if (serial)
        omp_set_max_active_levels(0);
    return host;
}

void dgi_blas_leave(const dgi_blas_scope *scope) {
    if (--depth > 0)
        return;
    omp_set_max_active_levels(scope->omp_levels);
    omp_set_num_threads(scope->omp_threads);
    if (is_openblas())
        leave_users();
}

/* OpenBLAS keeps the buffer that this takes, and uses it for all later calls. */
static void solve_one_equation(void) {
    const int size = 1;
    const double one = 1;
    double x = 1;
    dtrsm_("L", "L", "N", "N", &size, &size, &one, &one, &size, &x, &size, 1, 1, 1, 1);
}

bool dgi_blas_reserve(void) {
    if (!is_openblas())
        return true;
    (void)pthread_mutex_lock(&shared.lock);
    shared.take_turns = dgi_address_space_limit() < INT64_MAX;
    if (!shared.reserved && dgi_address_space_has_room(OPENBLAS_BUFFER_BYTES)) {
        solve_one_equation();
        shared.reserved = true;
    }
    const bool reserved = shared.reserved;
    (void)pthread_mutex_unlock(&shared.lock);
    return reserved;
}
