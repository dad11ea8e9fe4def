#include "linalg/assembly.h"

#include <stdlib.h>

typedef struct block_row {
    int64_t count;
    int64_t *columns; /* rising */
    double *blocks;
} block_row;

typedef struct dgi_local_column {
    int64_t node;
    int index;
} local_column;

struct dgi_assembly {
    dgi_handle handle;
    dgi_layout row_layout, column_layout;
    block_row *rows;
    dgi_adder of_all_rows;
};

dge_status dgi_assembly_create(dge_context *context, dgi_layout rows, dgi_layout columns,
                               dgi_assembly **assembly) {
    NEW_HANDLE(context, dgi_assembly, self);
    self->row_layout = rows;
    self->column_layout = columns;
    self->of_all_rows = (dgi_adder){self, .end = rows.count};
    ALLOCATE(POOL(self), self->rows, rows.count);
    *assembly = dgi_retain(self);
    return DGE_OK;
}

static int compare_columns(const void *left, const void *right) {
    const local_column *const a = left, *const b = right;
    return a->node != b->node ? (a->node > b->node) - (a->node < b->node) : a->index - b->index;
}

/* Opens a zero block in the row for each of the rising `wanted` columns that it lacks. */
static dge_status open_blocks(dgi_assembly *self, block_row *row, int count,
                              const local_column *wanted) {
    const int64_t size = (int64_t)self->row_layout.width * self->column_layout.width;
    int64_t missing = 0, at = 0;
    for (int k = 0; k < count; k++) {
        while (at < row->count && row->columns[at] < wanted[k].node)
            at++;
        missing += (k == 0 || wanted[k].node != wanted[k - 1].node) &&
                   (at == row->count || row->columns[at] != wanted[k].node);
    }
    if (missing == 0)
        return DGE_OK;
    GROW(POOL(self), row->columns, row->count + missing);
    GROW(POOL(self), row->blocks, (row->count + missing) * size);
    int64_t from = row->count - 1;
    row->count += missing;
    for (int64_t to = row->count - 1, k = count - 1; to > from; to--) {
        if (from >= 0 && row->columns[from] >= wanted[k].node) {
            row->columns[to] = row->columns[from];
            COPY(row->blocks + to * size, row->blocks + from-- * size, size);
        } else {
            row->columns[to] = wanted[k].node;
            ZERO(row->blocks + to * size, size);
        }
        while (k > 0 && wanted[k].node >= row->columns[to])
            k--;
    }
    return DGE_OK;
}

static bool is_zero(const double *block, int height, int width, int64_t stride) {
    for (int i = 0; i < height; i++)
        for (int j = 0; j < width; j++)
            if (block[i * stride + j] != 0)
                return false;
    return true;
}

static dge_status add_to_row(const dgi_adder *self, block_row *row, int column_count,
                             const double *local) {
    const int height = self->assembly->row_layout.width,
              width = self->assembly->column_layout.width;
    const int64_t stride = (int64_t)column_count * width;
    int count = 0;
    for (int k = 0; k < column_count; k++)
        if (!is_zero(local + (int64_t)self->sorted[k].index * width, height, width, stride))
            self->nonzero[count++] = self->sorted[k];
    TRY(open_blocks(self->assembly, row, count, self->nonzero));
    int64_t at = 0;
    for (int k = 0; k < count; k++) {
        while (row->columns[at] < self->nonzero[k].node)
            at++;
        const double *const from = local + (int64_t)self->nonzero[k].index * width;
        for (int i = 0; i < height; i++)
            for (int j = 0; j < width; j++)
                row->blocks[(at * height + i) * width + j] += from[i * stride + j];
    }
    return DGE_OK;
}

dge_status dgi_adder_add(dgi_adder *adder, int row_count, const int64_t *rows, int column_count,
                         const int64_t *columns, const double *local) {
    dgi_assembly *const assembly = adder->assembly;
    GROW(POOL(assembly), adder->sorted, column_count);
    GROW(POOL(assembly), adder->nonzero, column_count);
    for (int k = 0; k < column_count; k++)
        adder->sorted[k] = (local_column){columns[k], k};
    qsort(adder->sorted, (size_t)column_count, sizeof *adder->sorted, compare_columns);
    const int64_t stride =
        (int64_t)column_count * assembly->column_layout.width * assembly->row_layout.width;
    for (int i = 0; i < row_count; i++)
        if (rows[i] >= adder->first && rows[i] < adder->end)
            TRY(add_to_row(adder, &assembly->rows[rows[i]], column_count, local + i * stride));
    return DGE_OK;
}

dge_status dgi_assembly_add(dgi_assembly *assembly, int row_count, const int64_t *rows,
                            int column_count, const int64_t *columns, const double *local) {
    return dgi_adder_add(&assembly->of_all_rows, row_count, rows, column_count, columns, local);
}

static int64_t count_entries(const dgi_assembly *self) {
    const int64_t size = (int64_t)self->row_layout.width * self->column_layout.width;
    int64_t count = 0;
    for (const block_row *row = self->rows; row < self->rows + self->row_layout.count; row++)
        for (int64_t k = 0; k < row->count * size; k++)
            count += row->blocks[k] != 0;
    return count;
}

dge_status dgi_assembly_finish(dgi_assembly *assembly, dge_matrix **matrix) {
    const int height = assembly->row_layout.width, width = assembly->column_layout.width;
    TRY(dgi_matrix_create(CONTEXT(assembly), assembly->row_layout.count * height,
                          assembly->column_layout.count * width, count_entries(assembly), matrix));
    dge_matrix *const out = *matrix;
    int64_t count = 0;
    for (int64_t node = 0; node < assembly->row_layout.count; node++) {
        block_row *const row = &assembly->rows[node];
        for (int i = 0; i < height; i++) {
            for (int64_t k = 0; k < row->count; k++)
                for (int j = 0; j < width; j++) {
                    const double value = row->blocks[(k * height + i) * width + j];
                    if (value != 0) {
                        out->columns[count] = row->columns[k] * width + j;
                        out->values[count++] = value;
                    }
                }
            out->offsets[node * height + i + 1] = count;
        }
        dgi_free(POOL(assembly), row->columns);
        dgi_free(POOL(assembly), row->blocks);
        *row = (block_row){0};
    }
    return DGE_OK;
}
