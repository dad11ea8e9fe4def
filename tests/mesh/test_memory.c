/* A mesh that cannot fit is refused before any work on it, and one that can is not. */
#include <sys/resource.h>

#include "base/context.h"
#include "support/check.h"

enum { TENSOR, SIMPLEX, REFINED_TENSOR, REFINED_SIMPLEX, VORONOI, KINDS };

static dge_status make(int kind, int dimension) {
    const double zero[3] = {0}, one[] = {1, 1, 1};
    const bool refined = kind == REFINED_TENSOR || kind == REFINED_SIMPLEX;
    const int64_t n = refined ? 1 : dimension == 2 ? 64 : 16;
    dge_mesh *mesh = NULL, *fine = NULL;
    dge_status status =
        kind == VORONOI
            ? dge_mesh_create_voronoi(context, dimension, zero, one, 500, 1, 1, &mesh)
            : dge_mesh_create_box(context, dimension, zero, one, (int64_t[]){n, n, n},
                                  kind == TENSOR || kind == REFINED_TENSOR ? DGE_BOX_TENSOR
                                                                           : DGE_BOX_SIMPLEX,
                                  &mesh);
    if (status == DGE_OK && refined)
        status = dge_mesh_refine(mesh, dimension == 2 ? 6 : 4, &fine);
    dge_mesh_destroy(mesh);
    dge_mesh_destroy(fine);
    return status;
}

static void only_what_cannot_fit_is_refused_at_once(void **state) {
    const int64_t plenty = context->byte_limit;
    for (int dimension = 2; dimension <= 3; dimension++)
        for (int kind = 0; kind < KINDS; kind++) {
            context->peak_bytes = context->bytes;
            context->byte_limit = plenty;
            OK(make(kind, dimension));
            const int64_t needed = context->byte_limit = context->peak_bytes;
            OK(make(kind, dimension));
            context->peak_bytes = context->bytes;
            context->byte_limit = needed / 2;
            REFUSED(make(kind, dimension), DGE_ERROR_MEMORY, "cells");
            assert_below((double)context->peak_bytes, 0.05 * (double)needed);
        }
}

/* AddressSanitizer reserves more addresses than any such cap allows. */
static void a_cap_on_the_process_is_the_limit(void **state) {
#ifdef DGI_SANITIZE
    skip();
#endif
    struct rlimit before;
    assert_int_equal(getrlimit(RLIMIT_AS, &before), 0);
    const int64_t cap = context->byte_limit - 4096;
    dge_context *capped = NULL;
    assert_int_equal(setrlimit(RLIMIT_AS, &(struct rlimit){(rlim_t)cap, before.rlim_max}), 0);
    const dge_status status = dge_context_create(&capped);
    assert_int_equal(setrlimit(RLIMIT_AS, &before), 0);
    OK(status);
    assert_int_equal(capped->byte_limit, cap);
    dge_context_destroy(capped);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(only_what_cannot_fit_is_refused_at_once),
        TEST(a_cap_on_the_process_is_the_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
