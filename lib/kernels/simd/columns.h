/* The nodes behind one node of a side, going inwards: from them to the value and the inward slope
 * on the side, and the transpose. Where it can, a column is combined as it lies in memory, so that
 * it is turned into components once and not at every node. */
#ifndef DGI_COLUMNS_H
#define DGI_COLUMNS_H

#include "kernels/simd/lanes.h"
#include "kernels/spectral.h"

typedef uint32_t offset_row[DGI_WIDTH];

typedef struct node_column {
    const dgi_spectral_line *line;
    const offset_row *offsets;
    int first_lane;
} node_column;

SPECIALISED void read_column(int d, const node_column *self, const real *u, vec *values,
                             vec *slopes) {
    const dgi_spectral_line *const line = self->line;
#if defined(HAS_TRIPLES)
    if (d == 3) {
        vec last[4] = {{0}}, sums[4] = {{0}};
        for (int k = line->nodes.count - 1; k >= 0; k--) {
            UNROLL
            for (int lane = 0; lane < 4; lane++) {
                last[lane] = load_triples(u, self->offsets[k] + self->first_lane, lane);
                sums[lane] += line->end_slopes[k] * last[lane];
            }
        }
        triples_to_components(last, values);
        triples_to_components(sums, slopes);
        return;
    }
#endif
    UNROLL
    for (int c = 0; c < 3; c++)
        values[c] = slopes[c] = splat(0);
    for (int k = line->nodes.count - 1; k >= 0; k--) {
        gather_node(d, u, self->offsets[k] + self->first_lane, values);
        UNROLL
        for (int c = 0; c < d; c++)
            slopes[c] += line->end_slopes[k] * values[c];
    }
}

/* Spends `values`. */
SPECIALISED void add_column(int d, const node_column *self, vec *values, const vec *slopes,
                            real *sum) {
    const dgi_spectral_line *const line = self->line;
#if defined(HAS_TRIPLES)
    if (d == 3) {
        vec on_side[4], inwards[4];
        UNROLL
        for (int lane = 0; lane < 4; lane++) {
            on_side[lane] = triples_of_components(values, lane);
            inwards[lane] = triples_of_components(slopes, lane);
        }
        for (int k = 0; k < line->nodes.count; k++) {
            const vec weight = splat(line->end_slopes[k]);
            UNROLL
            for (int lane = 0; lane < 4; lane++) {
                add_triples(sum, self->offsets[k] + self->first_lane, lane,
                            on_side[lane] + weight * inwards[lane]);
                on_side[lane] = splat(0);
            }
        }
        return;
    }
#endif
    for (int k = 0; k < line->nodes.count; k++) {
        UNROLL
        for (int c = 0; c < d; c++)
            values[c] += line->end_slopes[k] * slopes[c];
        scatter_node(d, sum, self->offsets[k] + self->first_lane, values);
        values[0] = values[1] = values[2] = splat(0);
    }
}

#endif
