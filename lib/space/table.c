#include "space/table.h"

/* Drops the columns of unused functions. In place, as no number moves to the right. */
static void keep_used(int64_t rows, int size, const bool *used, int width, double *table) {
    double *to = table;
    for (int64_t k = 0; k < rows * size; k++)
        for (int j = 0; j < width && used[k % size]; j++)
            *to++ = table[k * width + j];
}

dge_status dgi_tabulate(const dge_space *space, int64_t cell, int64_t point_count,
                        const dgi_site *sites, dgi_need need, dgi_table *table) {
    dgi_basis basis;
    dgi_basis_select(&basis, space, cell);
    const int d = need == DGI_GRADIENTS ? space->mesh->dimension : 0;
    const int64_t entries = point_count * basis.size;
    GROW(table->pool, table->nodes, basis.size);
    GROW(table->pool, table->values, entries);
    GROW(table->pool, table->gradients, entries * d);
    ZERO(table->values, entries);
    ZERO(table->gradients, entries * d);
    bool used[DGI_MAX_CELL_NODES] = {false};
    for (int64_t q = 0; q < point_count; q++) {
        dgi_basis_evaluate(&basis, &sites[q], need);
        for (int k = 0; k < basis.count; k++) {
            const int64_t at = q * basis.size + basis.indices[k];
            used[basis.indices[k]] = true;
            table->values[at] = basis.values[k];
            for (int j = 0; j < d; j++)
                table->gradients[at * d + j] = basis.gradients[k][j];
        }
    }
    table->count = 0;
    for (int i = 0; i < basis.size; i++)
        if (used[i])
            table->nodes[table->count++] = basis.nodes[i];
    if (table->count < basis.size) {
        keep_used(point_count, basis.size, used, 1, table->values);
        keep_used(point_count, basis.size, used, d, table->gradients);
    }
    return DGE_OK;
}
