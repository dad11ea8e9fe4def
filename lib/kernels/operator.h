/* The elastic term of K as something to apply. Each kernel is one of these. */
#ifndef DGI_OPERATOR_H
#define DGI_OPERATOR_H

#include "linalg/array.h"
#include "model/media.h"

enum { DGI_MAX_UPDATE_FACTORS = 3, DGI_NAME_SIZE = 32 };

typedef struct dgi_sweep dgi_sweep;

/* A scheme's own update, which a kernel runs on each node once its sum is complete and no cell will
 * read it again, while it is still in cache. A scheme embeds this at the start of its own struct.
 */
typedef struct dgi_update {
    /* On the nodes from `first` to before `end`. It returns false if one is not finite. */
    bool (*run)(const dgi_sweep *sweep, int dimension, int64_t first, int64_t end);
    /* What it reads by node, for the kernel to fetch early. NULL ends the list. */
    const dgi_real *factors[DGI_MAX_UPDATE_FACTORS];
    bool by_unknown; /* whether those have a number for each unknown instead */
} dgi_update;

/* sum += scale (K u - the sum of K_r eta_r), where K_r is the stiffness of a memory field; and then
 * the update, if there is one. That may change u, the memory or any other vector. */
struct dgi_sweep {
    dgi_real *u; /* on several ranks, its ghosts are overwritten by their owners' values */
    dgi_real *sum;
    double scale;
    const dgi_update *update;
    const dgi_memory_fields *memory;        /* NULL for none */
    const struct dgi_stretch_step *stretch; /* NULL leaves a PML unstretched */
    bool finite; /* set by the kernel: false if an update met a number that is not */
};

/* The memory fields and the state of a PML have the precision and the unit of u. */
static inline dgi_sweep dgi_sweep_of(dgi_array u, dgi_array sum, double scale) {
    return (dgi_sweep){u.numbers, sum.numbers,
                       .scale = scale * (dgi_unit_of(u) / dgi_unit_of(sum))};
}

typedef struct dgi_operator {
    dgi_handle handle;
    bool single; /* the precision of its sweeps */
    char name[DGI_NAME_SIZE];
    dge_status (*sweep)(struct dgi_operator *self, dgi_sweep *sweep);
} dgi_operator;

/* The numbers of one of its sweeps, as they are stored. */
static inline dgi_array dgi_numbers_of(const dgi_operator *self, const void *numbers) {
    return (dgi_array){(void *)numbers, self->single, 1, NULL};
}

/* Names the operator after its method, the context's instruction set and its precision. */
void dgi_operator_name(dgi_operator *self, const char *method);

/* Subnormal numbers ahead of a wave front would slow a step many times. Each thread flushes them
 * to zero inside a kernel, and then restores the mode that the first call returned. */
unsigned dgi_flush_subnormals(void);
void dgi_restore_subnormals(unsigned mode);

/* Each source in simd/ defines NAME_baseline, NAME_avx2 and NAME_avx512. One that is compiled in
 * both precisions also defines NAME_single_baseline and so on, and has the longer table. */
#define DGI_BY_ISA(name) name##_baseline, name##_avx2, name##_avx512
#define DGI_SIMD_VARIANTS(name) DGI_BY_ISA(name), DGI_BY_ISA(name##_single)
enum { DGI_SIMD_VARIANTS(DGI_ISA), DGI_ISA_COUNT }; /* their places in a table, as in dgi_isa */
#if defined(__x86_64__)
#define DGI_BUILT(name) DGI_BY_ISA(name)
#else
#define DGI_BUILT(name) name##_baseline, NULL, NULL
#endif
#define DGI_SIMD_TABLE(name)                                                                       \
    { DGI_BUILT(name) }
#define DGI_REAL_TABLE(name)                                                                       \
    { DGI_BUILT(name), DGI_BUILT(name##_single) }
#define DGI_SIMD_CHOOSE(context, name)                                                             \
    ((__typeof__(name##_baseline) *[])DGI_SIMD_TABLE(name))[(context)->isa]

#define DGI_REAL_CHOOSE(context, single, name)                                                     \
    ((__typeof__(name##_baseline) *[])DGI_REAL_TABLE(                                              \
        name))[((single) ? DGI_ISA_single_baseline : 0) + (context)->isa]

/* Shares a loop over `count` items among the threads, with subnormal numbers flushed. A fine level
 * of local steps runs many short loops, which must not pay for a parallel region. */
typedef void dgi_pass(const void *data, int64_t first, int64_t end);
void dgi_run_pass(const dge_context *context, int64_t count, dgi_pass *pass, const void *data);

/* Ends a sweep whose sums are all complete: runs its update, if it has one, on every node. */
void dgi_update_all(const dge_context *context, int dimension, int64_t node_count,
                    dgi_sweep *sweep);

#endif
