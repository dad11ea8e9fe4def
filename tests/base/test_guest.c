/* The library leaves the host's signals, random numbers, cores and settings to the host. */
#include <glob.h>
#include <metis.h>
#include <omp.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#include "linalg/condensation.h"
#include "linalg/dense.h"
#include "linalg/factor.h"
#include "linalg/metis_guard.h"
#include "support/meshes.h"
#include "support/polytopes.h"
#include "support/setup.h"

__attribute__((weak)) int openblas_get_num_threads(void);
__attribute__((weak)) void openblas_set_num_threads(int threads);

enum { SIZE = 1999, JUMPS = 6 };

/* Its graph has no small separator, so CHOLMOD finds AMD's ordering poor and turns to METIS. */
static dge_matrix *tangled_matrix(void) {
    bool *const linked = temporary_array((int64_t)SIZE * SIZE, sizeof *linked);
    const double *const draws = random_vector((int64_t)SIZE * JUMPS, 1);
    for (int i = 0; i < SIZE * JUMPS; i++) {
        const int row = i / JUMPS, column = (int)(fabs(draws[i]) * (SIZE - 1));
        linked[row * SIZE + column] = linked[column * SIZE + row] = linked[row * SIZE + row] = true;
    }
    dge_matrix *matrix = NULL;
    OK(dgi_matrix_create(context, SIZE, SIZE, SIZE * (2L * JUMPS + 1), &matrix));
    for (int row = 0, count = 0; row < SIZE; matrix->offsets[++row] = count)
        for (int column = 0; column < SIZE; column++)
            if (linked[row * SIZE + column]) {
                matrix->columns[count] = column;
                matrix->values[count++] = row == column ? 100 : -1;
            }
    return keep(matrix);
}

static void use_every_solver(void) {
    const dge_matrix *const matrix = tangled_matrix();
    const double *const wanted = random_vector(SIZE, 2), *const load = multiply(matrix, wanted);
    double solution[SIZE];
    for (int general = 0; general < 2; general++) {
        dgi_factor *factor = NULL;
        OK(dgi_factor_create(matrix, general ? DGI_GENERAL : DGI_DEFINITE, 0, NULL, &factor));
        OK(dgi_factor_solve(keep(factor), load, NULL, solution));
        assert_below(misfit(SIZE, solution, wanted), 1e-13);
    }
    dgi_direct *solver = NULL;
    OK(dgi_condensation_create(matrix, 1, &solver));
    OK(dgi_condensation_factorise(keep(solver), matrix));
    OK(solver->solve(solver, load, solution));
    assert_below(misfit(SIZE, solution, wanted), 1e-13);
}

static atomic_int signals_caught;

static void count_signal(int number, siginfo_t *info, void *place) {
    signals_caught++;
}

static bool has_host_handler(int number) {
    const int flags = SA_SIGINFO | SA_RESTART | SA_RESETHAND | SA_NODEFER;
    struct sigaction now;
    return sigaction(number, NULL, &now) == 0 && now.sa_sigaction == count_signal &&
           (now.sa_flags & flags) == (SA_SIGINFO | SA_RESTART) &&
           sigismember(&now.sa_mask, SIGUSR1) == 1;
}

typedef struct bystander {
    pthread_t worker;
    atomic_bool stop;
    int rounds, foreign_handlers;
    uint64_t hash; /* of its draws */
} bystander;

/* A thread of the host that draws numbers, and signals itself and the worker in turn. It waits for
 * each signal, since two pending ones would count as one. */
static void *stand_by(void *argument) {
    bystander *const self = argument;
    for (; !self->stop; self->rounds++) {
        self->hash = self->hash * 31 + (uint64_t)rand();
        self->foreign_handlers += !has_host_handler(SIGTERM) + !has_host_handler(SIGABRT);
        pthread_kill(self->rounds % 2 ? self->worker : pthread_self(),
                     self->rounds % 4 < 2 ? SIGTERM : SIGABRT);
        do
            usleep(200);
        while (signals_caught <= self->rounds && !self->stop);
    }
    return NULL;
}

static void signals_and_random_numbers_stay_the_hosts(void **state) {
    struct sigaction action = {.sa_sigaction = count_signal, .sa_flags = SA_SIGINFO | SA_RESTART};
    struct sigaction before[2];
    sigemptyset(&action.sa_mask);
    sigaddset(&action.sa_mask, SIGUSR1);
    sigaction(SIGTERM, &action, &before[0]);
    sigaction(SIGABRT, &action, &before[1]);
    srand(7);

    static bystander other;
    other.worker = pthread_self();
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, stand_by, &other), 0);
    agglomerate(unit_box(2, 40, DGE_BOX_SIMPLEX), 100);
    use_every_solver();
    other.stop = true;
    assert_int_equal(pthread_join(thread, NULL), 0);

    assert_true(has_host_handler(SIGTERM) && has_host_handler(SIGABRT));
    assert_int_equal(other.foreign_handlers, 0);
    assert_true(other.rounds > 0);
    assert_int_equal(signals_caught, other.rounds);
    const int next = rand();
    srand(7);
    uint64_t hash = 0;
    for (int i = 0; i < other.rounds; i++)
        hash = hash * 31 + (uint64_t)rand();
    assert_int_equal(other.hash, hash);
    assert_int_equal(next, rand());
    sigaction(SIGTERM, &before[0], NULL);
    sigaction(SIGABRT, &before[1], NULL);
}

/* Orders the graph of a ring with chords; `limit`, if not 0, holds the address space meanwhile. */
static int order_ring(idx_t count, idx_t seed, rlim_t limit, idx_t *order) {
    idx_t *const offsets = temporary_array(count + 1, sizeof *offsets);
    idx_t *const neighbours = temporary_array(4L * count, sizeof *neighbours);
    idx_t *const ranks = temporary_array(count, sizeof *ranks), options[METIS_NOPTIONS];
    for (idx_t i = 0; i < 4 * count; i++) {
        neighbours[i] = (i / 4 + count + (idx_t[]){-40, -1, 1, 40}[i % 4]) % count;
        offsets[i / 4 + 1] = i + 1;
    }
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = seed;
    struct rlimit plenty;
    getrlimit(RLIMIT_AS, &plenty);
    if (limit > 0)
        setrlimit(RLIMIT_AS, &(struct rlimit){limit, plenty.rlim_max});
    const int outcome = METIS_NodeND(&count, offsets, neighbours, NULL, options, order, ranks);
    setrlimit(RLIMIT_AS, &plenty);
    return outcome;
}

/* So agglomerates are those of release 1.0, which let METIS draw from the C library. */
static void metis_answers_as_it_does_unguarded(void **state) {
    idx_t guarded[SIZE], plain[SIZE];
    for (idx_t seed = -1; seed <= 2; seed++) {
        dgi_metis_enter();
        const int outcome = order_ring(SIZE, seed, 0, guarded);
        dgi_metis_leave();
        assert_int_equal(outcome, METIS_OK);
        assert_int_equal(order_ring(SIZE, seed, 0, plain), METIS_OK);
        assert_memory_equal(guarded, plain, sizeof plain);
    }
}

static void metis_still_reports_a_lack_of_memory(void **state) {
#if defined(DGI_SANITIZE)
    skip(); /* the sanitizer would run out first */
#endif
    const idx_t count = 2000000;
    idx_t *const order = temporary_array(count, sizeof *order);
    dgi_metis_enter();
    const int outcome = order_ring(count, 1, 1 << 20, order);
    dgi_metis_leave();
    assert_int_equal(outcome, METIS_ERROR_MEMORY);
}

typedef struct other_threads {
    int count, awake;
    long ticks;
} other_threads;

static other_threads survey_threads(void) {
    other_threads found = {0};
    glob_t paths;
    assert_int_equal(glob("/proc/self/task/*/stat", 0, NULL, &paths), 0);
    for (size_t i = 0; i < paths.gl_pathc; i++) {
        char line[1024] = "";
        FILE *const file = fopen(paths.gl_pathv[i], "r");
        assert_non_null(fgets(line, sizeof line, file));
        fclose(file);
        if (strtol(line, NULL, 10) == getpid())
            continue;
        char *field = strrchr(line, ')') + 2;
        found.count++;
        found.awake += *field++ != 'S';
        for (int k = 4; k <= 15; k++) { /* 14 and 15 are the user's and the system's time */
            const long value = strtol(field, &field, 10);
            found.ticks += k >= 14 ? value : 0;
        }
    }
    globfree(&paths);
    return found;
}

static void one_thread_means_one_core(void **state) {
    if (openblas_set_num_threads != NULL)
        openblas_set_num_threads(3);
    omp_set_num_threads(5);
    omp_set_max_active_levels(2);
    while (survey_threads().awake > 0) /* OpenBLAS's threads spin before they sleep */
        usleep(10000);
    const other_threads before = survey_threads();

    OK(dge_context_set_thread_count(context, 1));
    use_every_solver();
    const int n = 600;
    double *const square = random_vector((int64_t)n * n, 3);
    dgi_multiply('N', 'T', n, n, n, 1, square, square, 0, random_vector((int64_t)n * n, 4));
    OK(dgi_invert(context, n, square));
    OK(dgi_symmetric_eigen(context, n, square, false, random_vector(n, 5)));

    const other_threads after = survey_threads();
    assert_int_equal(after.count, before.count);
    assert_int_equal(after.awake, 0);
    assert_int_equal(after.ticks, before.ticks);
    assert_int_equal(omp_get_max_threads(), 5);
    assert_int_equal(omp_get_max_active_levels(), 2);
    if (openblas_set_num_threads != NULL)
        assert_int_equal(openblas_get_num_threads(), 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(signals_and_random_numbers_stay_the_hosts),
        TEST(metis_answers_as_it_does_unguarded),
        TEST(metis_still_reports_a_lack_of_memory),
        TEST(one_thread_means_one_core),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
