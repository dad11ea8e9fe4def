#include "base/pool.h"

#include <stdlib.h>
#include <sys/mman.h>

#include "base/context.h"

enum { ALIGNMENT = 64, PAGE = 4096, LARGE_BLOCK = 8 << 20 };

/* Sits just before the aligned memory. */
typedef struct dgi_block {
    struct dgi_block *next, *previous;
    void *raw;
    int64_t bytes;
} dgi_block;

/* Huge pages spare the kernels' scattered accesses most of their TLB misses. */
static void advise_huge_pages(char *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t skip = PAGE - (uintptr_t)memory % PAGE;
    if (bytes >= LARGE_BLOCK)
        (void)madvise(memory + skip, (bytes - skip) / PAGE * PAGE, MADV_HUGEPAGE);
#endif
}

static void link_block(dgi_pool *pool, dgi_block *block) {
    block->previous = NULL;
    block->next = pool->blocks;
    if (block->next != NULL)
        block->next->previous = block;
    pool->blocks = block;
}

void *dgi_allocate(dgi_pool *pool, int64_t count, size_t size) {
    dge_context *const context = pool->context;
    const double wanted = (double)count * (double)size;
    const bool fits = count >= 0 && wanted <= (double)(context->byte_limit - context->bytes);
    const size_t bytes = fits ? (size_t)count * size : 0;
    char *const raw = fits ? calloc(1, bytes + sizeof(dgi_block) + 2 * (size_t)ALIGNMENT) : NULL;
    if (raw == NULL) {
        dgi_set_error(context, "out of memory: %.3g GB more are needed, with %.3g GB in use",
                      wanted / 1e9, (double)context->bytes / 1e9);
        return NULL;
    }
    char *memory = raw + sizeof(dgi_block);
    memory += (ALIGNMENT - (uintptr_t)memory % ALIGNMENT) % ALIGNMENT;
    advise_huge_pages(memory, bytes);

    dgi_block *const block = (dgi_block *)(void *)memory - 1;
    block->raw = raw;
    block->bytes = (int64_t)bytes;
    link_block(pool, block);
    context->bytes += block->bytes;
    if (context->bytes > context->peak_bytes)
        context->peak_bytes = context->bytes;
    return memory;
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
    const dgi_block *const header = (dgi_block *)block - 1;
    if (header->previous != NULL)
        header->previous->next = header->next;
    else
        pool->blocks = header->next;
    if (header->next != NULL)
        header->next->previous = header->previous;
    pool->context->bytes -= header->bytes;
    free(header->raw);
}

void dgi_pool_clear(dgi_pool *pool) {
    for (const dgi_block *block = pool->blocks; block != NULL;) {
        void *const raw = block->raw;
        pool->context->bytes -= block->bytes;
        block = block->next;
        free(raw);
    }
    pool->blocks = NULL;
}

void dgi_pool_merge(dgi_pool *to, dgi_pool *from) {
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
