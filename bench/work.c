/* The arithmetic and the traffic to memory that one step needs, by count. */
#include <math.h>

#include "bench.h"

/* u and the momentum are read and written, and each node has a factor. */
static limits count_update(int d, double unknowns) {
    return (limits){2 * unknowns, (32 + 8.0 / d) * unknowns};
}

static limits count_spectral(const problem *task, int degree, double cells) {
    const bool aligned = task->aligned;
    const int d = task->dimension, n = degree + 1, half = n / 2;
    const double points = pow(n, d), per_line = 4 * half * (n - half + 1) - n;
    const double pointwise = d == 2 ? (aligned ? 18 : 42)
                                    : (aligned        ? 36
                                       : task->skewed ? 152
                                                      : 70);
    return (limits){cells * points * (2 * d * d * per_line / n + pointwise + d * d),
                    cells * points * (task->graded ? 20 : 4)};
}

static double count_modes(int d, int degree) {
    double count = 1;
    for (int k = 1; k <= d; k++)
        count *= (double)(degree + k) / k;
    return count;
}

/* The factors D and T of lib/kernels/modal.h, each used twice. */
static limits count_modal(int d, int degree, double cells, double faces) {
    double derivative = 0, trace = 0;
    for (int k = 0; k <= degree; k++) {
        derivative += d * count_modes(d - 1, k) * count_modes(d, k - 1);
        trace += count_modes(d - 1, k) * count_modes(d - 1, k);
    }
    return (limits){4 * d * (cells * derivative + 4 * faces * trace),
                    8 * (cells * derivative + 2 * faces * trace)};
}

limits count_work(const problem *task, const simulation *run, int degree, int64_t unknowns) {
    const int d = task->dimension;
    const double cells = (double)dge_mesh_cell_count(run->mesh);
    const limits update = count_update(d, (double)unknowns);
    const limits kernel =
        dge_space_family(run->space) == DGE_FAMILY_MODAL
            ? count_modal(d, degree, cells, (double)dge_mesh_face_count(run->mesh))
            : count_spectral(task, degree, cells);
    return (limits){update.operations + kernel.operations, update.bytes + kernel.bytes};
}
