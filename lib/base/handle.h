/* Counted handles. Every public struct begins with a dgi_handle named `handle`. */
#ifndef DGI_HANDLE_H
#define DGI_HANDLE_H

#include "base/pool.h"

typedef struct dgi_handle {
    dgi_pool pool; /* holds the struct itself too */
    int64_t references;
    void (*finalise)(void *self); /* optional; runs before the parents are released */
    void **parents;
    int64_t parent_count;
} dgi_handle;

/* A zeroed struct of `size` bytes with one reference, or NULL with the error set. */
void *dgi_handle_create(dge_context *context, size_t size);

void *dgi_retain(void *handle);
void dgi_release(void *handle);
void dgi_release_variable(void *variable);

/* Keeps `parent` (NULL is ignored) alive as long as `child`. They must share a context. */
dge_status dgi_hold(void *child, void *parent);

#define CONTEXT(owner) ((owner)->handle.pool.context)
#define POOL(owner) (&(owner)->handle.pool)

/* Marks a variable whose handle is released when its scope ends. */
#define AUTO_RELEASE __attribute__((cleanup(dgi_release_variable)))

/* Declares a new handle that dies with its scope unless it is retained: *out = dgi_retain(name). */
#define NEW_HANDLE(context, type, name)                                                            \
    AUTO_RELEASE __typeof__(type) *name = dgi_handle_create(context, sizeof(type));                \
    if ((name) == NULL)                                                                            \
    return DGE_ERROR_MEMORY

#endif
