/* The elastic term of K as something to apply. Each kernel is one of these. */
#ifndef DGI_OPERATOR_H
#define DGI_OPERATOR_H

#include "base/context.h"
#include "base/handle.h"

/* Leap-frog's update, which a kernel runs on each node as soon as its sum is complete:
 *     sum -= reaction u;   u += gain sum;   sum *= keep.
 * The factors are by node. Without damping, `keep` and `reaction` are NULL. */
typedef struct dgi_update {
    double *u;
    const double *gain, *keep, *reaction;
} dgi_update;

/* sum += scale K u, and then the update, if there is one, of that same u. */
typedef struct dgi_sweep {
    const double *u;
    double *sum;
    double scale;
    const dgi_update *update;
    bool finite; /* set by the kernel: false if an update met a number that is not */
} dgi_sweep;

typedef struct dgi_operator {
    dgi_handle handle;
    char name[32];
    dge_status (*sweep)(struct dgi_operator *self, dgi_sweep *sweep);
} dgi_operator;

/* Names the operator after its method and the context's instruction set. */
void dgi_operator_name(dgi_operator *self, const char *method);

/* Subnormal numbers ahead of a wave front would slow a step many times. Each thread flushes them
 * to zero inside a kernel, and then restores the mode that the first call returned. */
unsigned dgi_flush_subnormals(void);
void dgi_restore_subnormals(unsigned mode);

/* Each source in simd/ defines NAME_baseline, NAME_avx2 and NAME_avx512. */
#define DGI_SIMD_VARIANTS(name) name##_baseline, name##_avx2, name##_avx512
#if defined(__x86_64__)
#define DGI_SIMD_CHOOSE(context, name)                                                             \
    ((context)->isa == DGI_ISA_AVX512 ? name##_avx512                                              \
     : (context)->isa == DGI_ISA_AVX2 ? name##_avx2                                                \
                                      : name##_baseline)
#else
#define DGI_SIMD_CHOOSE(context, name) name##_baseline
#endif

/* Runs the update on the nodes from `first` to before `end`; false if one is not finite. */
typedef bool dgi_update_kernel(const dgi_sweep *sweep, int dimension, int64_t first, int64_t end);
dgi_update_kernel DGI_SIMD_VARIANTS(dgi_update_nodes);

/* Ends a sweep whose sums are all complete: runs its update, if it has one, on every node. */
void dgi_update_all(const dge_context *context, int dimension, int64_t node_count,
                    dgi_sweep *sweep);

#endif
