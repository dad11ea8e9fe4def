/* OpenBLAS starts a thread for each core while it is being loaded. Each spins for a while even if
 * it never gets work, and for ever if there is no room for its buffer. Only the environment can
 * prevent that, and the C library resets the environment between this code and OpenBLAS's. So a
 * program that wants fewer threads starts again here, before any library has done anything. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "launch.h"

#if defined(__GLIBC__)
#include <sys/auxv.h>

#define SETTING "OPENBLAS_NUM_THREADS="

/* A thread takes 136 MB, and all together get a quarter of a limit. */
static const rlim_t LIMIT_PER_THREAD = 4 * (136 << 20);

static const char *after(const char *prefix, const char *text) {
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static long count_or(const char *text, long otherwise) {
    const long count = text != NULL ? strtol(text, NULL, 10) : 0;
    return count > 0 ? count : otherwise;
}

/* The number that follows a prefix in one of the words, the first of which counts. */
static long count_after(const char *prefix, char *const *words, long otherwise) {
    for (; *words != NULL; words++)
        if (after(prefix, *words) != NULL)
            return count_or(after(prefix, *words), otherwise);
    return otherwise;
}

static long threads_asked_for(char *const *arguments, long otherwise) {
    for (char *const *word = arguments; *word != NULL; word++)
        if (strcmp(*word, "--threads") == 0)
            return count_or(word[1], otherwise);
    return count_after("--threads=", arguments, otherwise);
}

static long threads_within(int resource, long threads) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur / LIMIT_PER_THREAD >= (rlim_t)threads)
        return threads;
    return limit.rlim_cur < LIMIT_PER_THREAD ? 1 : (long)(limit.rlim_cur / LIMIT_PER_THREAD);
}

/* Returns only if that fails. */
static void restart(char *const *arguments, char *const *environment, long threads) {
    size_t count = 0;
    while (environment[count] != NULL)
        count++;
    char setting[64], *changed[count + 2];
    (void)snprintf(setting, sizeof setting, SETTING "%ld", threads);
    char **next = changed;
    *next++ = setting;
    for (size_t i = 0; i < count; i++)
        if (after(SETTING, environment[i]) == NULL)
            *next++ = environment[i];
    *next = NULL;
    (void)execve((const char *)getauxval(AT_EXECFN), arguments, changed);
}

static void limit_blas_threads(int argument_count, char **arguments, char **environment) {
    (void)argument_count;
    const long cores = sysconf(_SC_NPROCESSORS_CONF);
    const long present =
        count_after(SETTING, environment, count_after("OMP_NUM_THREADS=", environment, cores));
    /* Several ranks factorise nothing, and so have no work for these threads. */
    const long ranks =
        count_after("OMPI_COMM_WORLD_SIZE=", environment, count_after("PMI_SIZE=", environment, 1));
    const long useful = launch_joins_ranks && ranks > 1 ? 1 : threads_asked_for(arguments, present);
    const long wanted = threads_within(RLIMIT_AS, threads_within(RLIMIT_DATA, useful));
    if (wanted < present)
        restart(arguments, environment, wanted);
}

/* glibc calls these before the constructors of all shared libraries. */
__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(int, char **,
                                                            char **) = limit_blas_threads;
#endif
