#include "base/handle.h"

#include "base/context.h"

void *dgi_handle_create(dge_context *context, size_t size) {
    dgi_pool pool = {context, NULL};
    dgi_handle *const self = dgi_allocate(&pool, 1, size);
    if (self == NULL)
        return NULL;
    self->pool = pool;
    self->references = 1;
    context->references++;
    return self;
}

void *dgi_retain(void *handle) {
    if (handle != NULL)
        ((dgi_handle *)handle)->references++;
    return handle;
}

void dgi_release(void *handle) {
    dgi_handle *const self = handle;
    if (self == NULL || --self->references > 0)
        return;
    if (self->finalise != NULL)
        self->finalise(self);
    for (int64_t i = self->parent_count - 1; i >= 0; i--)
        dgi_release(self->parents[i]);
    dgi_pool pool = self->pool;
    dgi_pool_clear(&pool);
    dge_context_destroy(pool.context);
}

void dgi_release_variable(void *variable) {
    void *handle = NULL;
    memcpy(&handle, variable, sizeof handle);
    dgi_release(handle);
}

dge_status dgi_hold(void *child, void *parent) {
    dgi_handle *const self = child;
    if (parent == NULL)
        return DGE_OK;
    REQUIRE(self->pool.context, ((dgi_handle *)parent)->pool.context == self->pool.context,
            "the handles belong to different contexts");
    GROW(&self->pool, self->parents, self->parent_count + 1);
    self->parents[self->parent_count++] = dgi_retain(parent);
    return DGE_OK;
}
