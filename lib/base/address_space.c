#include "base/address_space.h"

#include <ctype.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "base/numeric.h"

enum { MEGABYTE = 1 << 20, SPARE_BYTES = 4 * MEGABYTE };

static int64_t limit_of(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur < (rlim_t)INT64_MAX
               ? (int64_t)limit.rlim_cur
               : INT64_MAX;
}

int64_t dgi_address_space_limit(void) {
    return dgi_min(limit_of(RLIMIT_AS), limit_of(RLIMIT_DATA));
}

bool dgi_address_space_has_room(int64_t bytes) {
    const size_t size = (size_t)bytes + SPARE_BYTES;
    void *const trial = mmap(NULL, size, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return trial != MAP_FAILED && munmap(trial, size) == 0;
}

/* OMP_STACKSIZE is a number and one of the units B, K, M and G, which is K if left out. */
static int64_t requested_stack_bytes(void) {
    static const char units[] = "BKMG";
    const char *const text = getenv("OMP_STACKSIZE");
    if (text == NULL)
        return 0;
    char *end = NULL;
    const int64_t number = dgi_max(0, dgi_min(strtoll(text, &end, 10), INT32_MAX));
    end += strspn(end, " \t");
    const char *const unit = strchr(units, *end == '\0' ? 'K' : toupper((unsigned char)*end));
    return unit == NULL ? 0 : number << (10 * (unit - units));
}

static int64_t default_stack_bytes(void) {
    pthread_attr_t attributes;
    size_t bytes = 0;
    if (pthread_attr_init(&attributes) == 0) {
        (void)pthread_attr_getstacksize(&attributes, &bytes);
        (void)pthread_attr_destroy(&attributes);
    }
    return (int64_t)bytes;
}

/* OpenMP ends and starts its threads as it likes, so none is taken to exist already. */
int dgi_threads_that_fit(int threads) {
    const int64_t limit = threads > 1 ? dgi_address_space_limit() : INT64_MAX;
    if (limit == INT64_MAX)
        return threads;
    const int64_t each = dgi_max(default_stack_bytes(), requested_stack_bytes()) + MEGABYTE;
    while (threads > 1 &&
           (each > limit / (threads - 1) || !dgi_address_space_has_room((threads - 1) * each)))
        threads /= 2;
    return threads;
}
