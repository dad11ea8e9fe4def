#include "base/pool.h"

#include <stdlib.h>
#include <sys/mman.h>

#include "base/address_space.h"
#include "base/context.h"

/* AddressSanitizer sees an overrun only of a block from calloc, and only if the padding is barred.
 */
#if defined(DGI_SANITIZE)
#include <sanitizer/asan_interface.h>
enum { MAY_MAP = 0 };
#else
#define ASAN_POISON_MEMORY_REGION(address, size) ((void)(address), (void)(size))
enum { MAY_MAP = 1 };
#endif

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

/* Sits just before the aligned memory. */
typedef struct dgi_block {
    struct dgi_block *next, *previous;
    void *raw;
    size_t mapped; /* 0 if `raw` is from calloc */
    int64_t bytes;
    char guard[24];
} dgi_block;

static char *align_up(char *address, size_t alignment) {
    return address + (alignment - (uintptr_t)address % alignment) % alignment;
}

/* A large block lies on whole huge pages, which spare the set-up most of its page faults and the
 * kernels most of their TLB misses. `stagger` keeps vectors of one size out of each other's cache
 * sets. */
static dgi_block *obtain(size_t bytes, size_t stagger) {
    const size_t padded = bytes + 3 * (size_t)ALIGNMENT;
    const size_t mapped =
        MAY_MAP && bytes >= HUGE_PAGE ? padded + stagger + 2 * (size_t)HUGE_PAGE : 0;
    char *const raw = mapped == 0 ? calloc(1, padded)
                                  : mmap(NULL, mapped, PROT_READ | PROT_WRITE,
                                         MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == 0 ? raw == NULL : raw == MAP_FAILED)
        return NULL;
    char *start = raw;
    if (mapped > 0) {
        start = align_up(raw, HUGE_PAGE);
#ifdef MADV_HUGEPAGE
        /* Not the tail, which would waste a megabyte in the mean. */
        (void)madvise(start, (padded + stagger) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
        start += stagger;
    }
    dgi_block *const block = (dgi_block *)(void *)(align_up(start, ALIGNMENT) + ALIGNMENT) - 1;
    *block = (dgi_block){.raw = raw, .mapped = mapped, .bytes = (int64_t)bytes};
    const char *const end = (char *)(block + 1) + bytes;
    ASAN_POISON_MEMORY_REGION(block->guard, sizeof block->guard);
    ASAN_POISON_MEMORY_REGION(end, (size_t)(start + padded - end));
    return block;
}

static dge_context *lock(dge_context *context) {
    if (context->thread_errors != NULL)
        (void)pthread_mutex_lock(&context->pool_lock);
    return context;
}

static void unlock(dge_context *const *context) {
    if ((*context)->thread_errors != NULL)
        (void)pthread_mutex_unlock(&(*context)->pool_lock);
}

/* Until the end of the block, this thread alone changes the context's pools and counts. */
#define LOCK(context)                                                                              \
    __attribute__((cleanup(unlock), unused)) dge_context *const locked_ = lock(context)

static void give_back(dge_context *context, const dgi_block *block) {
    context->bytes -= block->bytes;
    if (block->mapped > 0)
        (void)munmap(block->raw, block->mapped);
    else
        free(block->raw);
}

static void link_block(dgi_pool *pool, dgi_block *block) {
    block->previous = NULL;
    block->next = pool->blocks;
    if (block->next != NULL)
        block->next->previous = block;
    pool->blocks = block;
}

/* OpenMP exits if it cannot get a small block, so the pools never take the last megabytes. */
static bool leaves_spare_room(const dge_context *context, int64_t bytes) {
    return (context->bytes + bytes) / HUGE_PAGE == context->bytes / HUGE_PAGE ||
           dgi_address_space_has_room(bytes + 2 * (int64_t)HUGE_PAGE);
}

void *dgi_allocate(dgi_pool *pool, int64_t count, size_t size) {
    dge_context *const context = pool->context;
    LOCK(context);
    const double wanted = (double)count * (double)size;
    const bool doomed = context->failure_countdown > 0 && --context->failure_countdown == 0;
    const bool fits = !doomed && count >= 0 &&
                      wanted <= (double)(context->byte_limit - context->bytes) &&
                      leaves_spare_room(context, (int64_t)wanted);
    const size_t stagger = (size_t)context->bytes / HUGE_PAGE % 61 * 17 * ALIGNMENT;
    dgi_block *const block = fits ? obtain((size_t)count * size, stagger) : NULL;
    if (block == NULL) {
        dgi_set_error(context, "out of memory: %.3g GB more are needed, with %.3g GB in use",
                      wanted / 1e9, (double)context->bytes / 1e9);
        if (dgi_address_space_limit() < INT64_MAX)
            dgi_set_error(context, "%s; ulimit allows %.3g GB, of which the libraries take a part",
                          context->error, (double)dgi_address_space_limit() / 1e9);
        return NULL;
    }
    link_block(pool, block);
    context->bytes += block->bytes;
    if (context->bytes > context->peak_bytes)
        context->peak_bytes = context->bytes;
    return block + 1;
}

void *dgi_grow(dgi_pool *pool, void *block, int64_t count, size_t size) {
    if (block == NULL)
        return dgi_allocate(pool, count, size);
    const int64_t bytes = ((dgi_block *)block - 1)->bytes, capacity = bytes / (int64_t)size;
    if (count <= capacity)
        return block;
    const int64_t geometric = capacity + capacity / 2;
    void *const grown = dgi_allocate(pool, count > geometric ? count : geometric, size);
    if (grown != NULL) {
        memcpy(grown, block, (size_t)bytes);
        dgi_free(pool, block);
    }
    return grown;
}

void dgi_free(dgi_pool *pool, void *block) {
    if (block == NULL)
        return;
    LOCK(pool->context);
    const dgi_block *const header = (dgi_block *)block - 1;
    if (header->previous != NULL)
        header->previous->next = header->next;
    else
        pool->blocks = header->next;
    if (header->next != NULL)
        header->next->previous = header->previous;
    give_back(pool->context, header);
}

void dgi_pool_clear(dgi_pool *pool) {
    if (pool->blocks == NULL)
        return;
    LOCK(pool->context);
    for (const dgi_block *block = pool->blocks; block != NULL;) {
        const dgi_block *const next = block->next;
        give_back(pool->context, block);
        block = next;
    }
    pool->blocks = NULL;
}

void dgi_pool_merge(dgi_pool *to, dgi_pool *from) {
    LOCK(to->context);
    while (from->blocks != NULL) {
        dgi_block *const block = from->blocks;
        from->blocks = block->next;
        link_block(to, block);
    }
}

dge_status dgi_copy_text(dgi_pool *pool, const char *text, char **copy) {
    const int64_t size = (int64_t)strlen(text) + 1;
    ALLOCATE(pool, *copy, size);
    COPY(*copy, text, size);
    return DGE_OK;
}
