#include "kernels/operator.h"

#include "linalg/vector.h"

#if defined(__x86_64__)
#include <xmmintrin.h>

unsigned dgi_flush_subnormals(void) {
    const unsigned flush_to_zero = 0x8000, subnormals_are_zero = 0x40, mode = _mm_getcsr();
    _mm_setcsr(mode | flush_to_zero | subnormals_are_zero);
    return mode;
}

void dgi_restore_subnormals(unsigned mode) {
    _mm_setcsr(mode);
}
#else
unsigned dgi_flush_subnormals(void) {
    return 0;
}

void dgi_restore_subnormals(unsigned mode) {
    (void)mode;
}
#endif

void dgi_operator_name(dgi_operator *self, const char *method) {
    static const char *const isa_names[] = {"baseline", "avx2", "avx512"};
    dgi_format(CONTEXT(self), self->name, sizeof self->name, "%s-%s%s", method,
               isa_names[CONTEXT(self)->isa], self->single ? "-single" : "");
}

static void run_flushed(dgi_pass *pass, const void *data, int64_t first, int64_t end) {
    const unsigned mode = dgi_flush_subnormals();
    pass(data, first, end);
    dgi_restore_subnormals(mode);
}

void dgi_run_pass(const dge_context *context, int64_t count, dgi_pass *pass, const void *data) {
    const int threads = dgi_threads_for(context, count);
    if (threads == 1) {
        run_flushed(pass, data, 0, count);
        return;
    }
#pragma omp parallel for num_threads(threads)
    for (int piece = 0; piece < DGI_PIECES; piece++)
        run_flushed(pass, data, dgi_piece_start(count, piece), dgi_piece_start(count, piece + 1));
}

void dgi_update_all(const dge_context *context, int dimension, int64_t node_count,
                    dgi_sweep *sweep) {
    if (sweep->update == NULL)
        return;
    bool finite = true;
#pragma omp parallel for num_threads(dgi_threads_for(context, node_count)) reduction(&& : finite)
    for (int piece = 0; piece < DGI_PIECES; piece++) {
        const unsigned mode = dgi_flush_subnormals();
        finite = sweep->update->run(sweep, dimension, dgi_piece_start(node_count, piece),
                                    dgi_piece_start(node_count, piece + 1)) &&
                 finite;
        dgi_restore_subnormals(mode);
    }
    sweep->finite = finite;
}
