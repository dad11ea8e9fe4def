/* Memory. Every block belongs to a pool and goes with it, so an early return leaks nothing.
 * The only parallel region that may use pools is that of loop.h. */
#ifndef DGI_POOL_H
#define DGI_POOL_H

#include <string.h>

#include "base/error.h"

typedef struct dgi_pool {
    dge_context *context;
    struct dgi_block *blocks;
} dgi_pool;

/* Zeroed, aligned to 64 bytes, and followed by 64 spare bytes so that vector loads may overrun.
 * NULL, with the error set, if there is no room. */
void *dgi_allocate(dgi_pool *pool, int64_t count, size_t size);

/* A block, possibly moved, with room for `count` items; new room is zeroed. `block` may be NULL. */
void *dgi_grow(dgi_pool *pool, void *block, int64_t count, size_t size);

void dgi_free(dgi_pool *pool, void *block);
void dgi_pool_clear(dgi_pool *pool);

/* Hands every block of `from` to `to`: build in a scratch pool, keep on success. */
void dgi_pool_merge(dgi_pool *to, dgi_pool *from);

dge_status dgi_copy_text(dgi_pool *pool, const char *text, char **copy);

/* Declares a pool that is cleared when its scope ends. */
#define SCRATCH(name, context) __attribute__((cleanup(dgi_pool_clear))) dgi_pool name = {context, 0}

#define ALLOCATE(pool, pointer, count)                                                             \
    do {                                                                                           \
        (pointer) = dgi_allocate(pool, count, sizeof(__typeof__(*(pointer))));                     \
        if ((pointer) == NULL)                                                                     \
            return DGE_ERROR_MEMORY;                                                               \
    } while (0)

/* Declares `type *name` and allocates it. */
#define NEW(pool, type, name, count)                                                               \
    __typeof__(type) *name = NULL;                                                                 \
    ALLOCATE(pool, name, count)

#define GROW(pool, pointer, count)                                                                 \
    do {                                                                                           \
        void *const grown_ = dgi_grow(pool, pointer, count, sizeof(__typeof__(*(pointer))));       \
        if (grown_ == NULL)                                                                        \
            return DGE_ERROR_MEMORY;                                                               \
        (pointer) = grown_;                                                                        \
    } while (0)

#define COPY(to, from, count) memcpy(to, from, (size_t)(count) * sizeof(__typeof__(*(to))))
#define ZERO(array, count) memset(array, 0, (size_t)(count) * sizeof(__typeof__(*(array))))
#define LENGTH(array) ((int)(sizeof(array) / sizeof(__typeof__(*(array)))))

#endif
