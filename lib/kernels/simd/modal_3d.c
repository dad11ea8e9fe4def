#define DIMENSION 3
#include "kernels/simd/modal_steps.h"

bool SIMD(dgi_modal_steps_3d)(const dgi_modal_step *step, const dgi_modal_step *end,
                              const dgi_sweep *sweep, double *workspace, int64_t slot_size) {
    return run_steps(step, end, sweep, workspace, slot_size);
}
