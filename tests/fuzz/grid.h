/* What the targets for grids share. The content chooses the reader, so only their seeds differ. */
#ifndef FUZZ_GRID_H
#define FUZZ_GRID_H

#include "base/context.h"
#include "input.h"
#include "model/grid.h"

/* At the corners of the grid and in its middle. */
static inline void sample_variables(dge_grid *grid) {
    for (unsigned corner = 0; corner <= 8; corner++) {
        double point[3] = {0}, value = 0;
        for (int a = 0; a < grid->axis_count; a++) {
            const dgi_grid_axis *const axis = &grid->axes[a];
            const int64_t node =
                corner == 8 ? axis->count / 2 : (corner >> (unsigned)a & 1U) * (axis->count - 1);
            point[dgi_grid_coordinate(grid, axis->kind)] = axis->direction * axis->nodes[node];
        }
        for (int v = 0; v < dge_grid_variable_count(grid); v++)
            if (dge_grid_evaluate(grid, 1, &v, 1, point, &point[grid->dimension - 1], &value) ==
                DGE_OK)
                EXPECT(!isnan(value));
        (void)dge_grid_evaluate_surface(grid, 1, point, NULL, 0, &value);
    }
}

static inline int read_as_grid(const uint8_t *bytes, size_t size) {
    const char *const path = input_file(bytes, size);
    const double low[] = {1, 1, -3}, high[] = {2, 2, -2};
    dge_context *context = NULL;
    EXPECT(dge_context_create(&context) == DGE_OK);
    context->byte_limit = 200000000;
    for (int k = 1; k < 6; k++) {
        dge_grid *grid = NULL;
        context->error[0] = '\0';
        if (dge_grid_read(context, path, 1 + k / 2, k % 2 ? NULL : low, k % 2 ? NULL : high, NULL,
                          &grid) == DGE_OK)
            sample_variables(grid);
        else
            EXPECT(context->error[0] != '\0');
        dge_grid_destroy(grid);
    }
    dge_context_destroy(context);
    return 0;
}

#endif
