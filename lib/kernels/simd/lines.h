/* What the spectral kernels of cells and of faces share: derivatives along lines of nodes. */
#ifndef DGI_LINES_H
#define DGI_LINES_H

#include "kernels/simd/lanes.h"
#include "kernels/spectral.h"

/* Parallel lines of nodes. The components of a node follow one another. */
typedef struct lines {
    vec *first;
    int64_t node_stride, line_stride;
} lines;

/* out = matrix in, or out += matrix in, for `components` components on `count` lines. */
typedef void lines_kernel(const dgi_folded *matrix, int64_t count, int components, const lines *in,
                          const lines *out);

/* By whether they add, and by the number of nodes on a line. */
extern lines_kernel *const SIMD(dgi_lines_kernels)[2][DGI_MAX_LINE_NODES + 1];

SPECIALISED void differentiate(const dgi_spectral_line *line, bool transposed, int64_t count,
                               int components, lines in, bool add, lines out) {
    if (in.line_stride == components && out.line_stride == components) { /* one loop will do */
        count *= components;
        components = 1;
        in.line_stride = out.line_stride = 1;
    }
    SIMD(dgi_lines_kernels)
    [add][line->nodes.count](transposed ? &line->transpose : &line->derivative, count, components,
                             &in, &out);
}

#endif
