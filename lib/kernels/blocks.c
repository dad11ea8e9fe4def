#include "kernels/blocks.h"

#include "kernels/interfaces.h"
#include "linalg/vector.h"
#include "mesh/build.h"

typedef struct block_operator {
    dgi_operator base;
    const dge_space *space;
    bool symmetric;
    int64_t block_count, value_count;
    dgi_cell_block *blocks;
    int64_t *first_blocks; /* by cell of their rows, and the end; the diagonal one comes first */
    dgi_lists by_column;
    dgi_block_kernel *rows;
    dgi_operator *rest;
} block_operator;

static void add_transposed(const block_operator *self, const dgi_sweep *sweep, int64_t cell) {
    for (int64_t k = 0; k < dgi_list_size(&self->by_column, cell); k++) {
        const dgi_cell_block *const block = &self->blocks[dgi_list(&self->by_column, cell)[k]];
        double *const sum = sweep->sum + block->unknowns[1];
        const double *const product = block->transposed_product, scale = sweep->scale;
        const int size = block->backward ? block->sizes[1] : 0;
#pragma omp simd
        for (int i = 0; i < size; i++)
            sum[i] += scale * product[i];
    }
}

static dge_status run_sweep(dgi_operator *base, dgi_sweep *sweep) {
    const block_operator *const self = (block_operator *)base;
    const int64_t count = self->space->mesh->cell_count;
#pragma omp parallel num_threads(dgi_threads_for(CONTEXT(base), self->value_count))
    {
        const unsigned mode = dgi_flush_subnormals();
#pragma omp for schedule(dynamic)
        for (int piece = 0; piece < DGI_PIECES; piece++)
            self->rows(self->blocks + self->first_blocks[dgi_piece_start(count, piece)],
                       self->blocks + self->first_blocks[dgi_piece_start(count, piece + 1)], sweep);
#pragma omp for nowait
        for (int64_t cell = 0; cell < count; cell++)
            add_transposed(self, sweep, cell);
        dgi_restore_subnormals(mode);
    }
    if (self->rest != NULL)
        return self->rest->sweep(self->rest, sweep);
    dgi_update_all(CONTEXT(base), self->space->mesh->dimension, self->space->node_count, sweep);
    return DGE_OK;
}

static int64_t value_count(const dgi_cell_block *block) {
    const int64_t rows = dgi_tile_count(block->sizes[0]), columns = dgi_tile_count(block->sizes[1]);
    return (block->triangular ? rows * (rows + 1) / 2 : rows * columns) * DGI_TILE * DGI_TILE;
}

static dge_status add_block(block_operator *self, int64_t cell, int64_t other, bool forward) {
    const dge_space *const space = self->space;
    GROW(POOL(&self->base), self->blocks, self->block_count + 1);
    dgi_cell_block *const block = &self->blocks[self->block_count++];
    *block = (dgi_cell_block){.cells = {cell, other},
                              .forward = forward,
                              .backward = self->symmetric || !forward,
                              .triangular = self->symmetric && cell == other};
    for (int side = 0; side < 2; side++) {
        const int d = space->mesh->dimension;
        block->unknowns[side] = d * *dgi_list(&space->cell_nodes, block->cells[side]);
        block->sizes[side] = d * dgi_mode_count(d, space->degrees[block->cells[side]]);
    }
    self->value_count += value_count(block);
    return DGE_OK;
}

/* The first block of two cells, of which the lower has the rows; or the end of that one's blocks.
 */
static int64_t find_block(const block_operator *self, int64_t cell, int64_t other) {
    int64_t k = self->first_blocks[cell];
    while (k < self->first_blocks[cell + 1] && self->blocks[k].cells[1] != other)
        k++;
    return k;
}

static dge_status plan_cell(block_operator *self, const bool *stored, int64_t cell) {
    const dge_mesh *const mesh = self->space->mesh;
    int64_t *const end = &self->first_blocks[cell + 1];
    *end = self->block_count;
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[k];
        const int64_t other = mesh->faces[face].cells[mesh->faces[face].cells[0] == cell];
        if (!stored[face])
            continue;
        if (*end == self->first_blocks[cell])
            TRY(add_block(self, cell, cell, true));
        if (other > cell && find_block(self, cell, other) == *end) {
            TRY(add_block(self, cell, other, true));
            if (!self->symmetric)
                TRY(add_block(self, cell, other, false));
        }
        *end = self->block_count;
    }
    return DGE_OK;
}

static dge_status plan_blocks(block_operator *self, const bool *stored) {
    const int64_t cell_count = self->space->mesh->cell_count;
    dgi_pool *const pool = POOL(&self->base);
    ALLOCATE(pool, self->first_blocks, cell_count + 1);
    for (int64_t cell = 0; cell < cell_count; cell++)
        TRY(plan_cell(self, stored, cell));
    SCRATCH(scratch, pool->context);
    NEW(&scratch, int64_t, columns, self->block_count);
    int64_t width = 0;
    for (int64_t k = 0; k < self->block_count; k++) {
        columns[k] = self->blocks[k].cells[1];
        width += dgi_tile_count(self->blocks[k].sizes[1]);
    }
    TRY(dgi_lists_from_keys(pool, self->block_count, columns, cell_count, &self->by_column));
    NEW(pool, double, values, self->value_count);
    NEW(pool, double, products, width *DGI_TILE);
    for (dgi_cell_block *block = self->blocks; block < self->blocks + self->block_count; block++) {
        block->values = values;
        block->transposed_product = products;
        values += value_count(block);
        products += (int64_t)DGI_TILE * dgi_tile_count(block->sizes[1]);
    }
    return DGE_OK;
}

/* Adds a matrix that has these strides from row to row and from column to column. */
static void add_to_block(const dgi_cell_block *block, const double *matrix, int64_t down,
                         int64_t across) {
    double *tile = block->values;
    for (int64_t row = 0; row < block->sizes[0]; row += DGI_TILE)
        for (int64_t column = block->triangular ? row : 0; column < block->sizes[1];
             column += DGI_TILE, tile += (int64_t)DGI_TILE * DGI_TILE) {
            /* A tile on the diagonal acts twice. */
            const double share = block->triangular && row == column ? 0.5 : 1;
            for (int64_t i = 0; i < dgi_min(DGI_TILE, block->sizes[0] - row); i++)
                for (int64_t j = 0; j < dgi_min(DGI_TILE, block->sizes[1] - column); j++)
                    tile[i * DGI_TILE + j] +=
                        share * matrix[(row + i) * down + (column + j) * across];
        }
}

static void add_interface(void *user, const int64_t cells[2], const double *matrix) {
    const block_operator *const self = user;
    const dgi_cell_block *const own = &self->blocks[self->first_blocks[cells[0]]];
    const int64_t split = own->sizes[0];
    if (cells[1] < 0) {
        add_to_block(own, matrix, split, 1);
        return;
    }
    const dgi_cell_block *const other = &self->blocks[self->first_blocks[cells[1]]];
    const dgi_cell_block *const between = &self->blocks[find_block(self, cells[0], cells[1])];
    const int64_t size = split + other->sizes[0];
    add_to_block(own, matrix, size, 1);
    add_to_block(other, matrix + split * size + split, size, 1);
    add_to_block(between, matrix + split, size, 1);
    if (between == own) /* the cell is tied to itself */
        add_to_block(own, matrix + split * size, size, 1);
    else if (!self->symmetric)
        add_to_block(between + 1, matrix + split * size, 1, size);
}

dge_status dgi_block_operator(const dgi_coupling *coupling, const bool *taken, dgi_operator *rest,
                              dgi_operator **result) {
    const dge_mesh *const mesh = coupling->space->mesh;
    dge_context *const context = CONTEXT(mesh);
    NEW_HANDLE(context, block_operator, self);
    TRY(dgi_hold(self, rest));
    self->space = coupling->space;
    self->symmetric = coupling->theta == -1;
    SCRATCH(scratch, context);
    NEW(&scratch, bool, stored, mesh->face_count);
    for (int64_t face = 0; face < mesh->face_count; face++)
        stored[face] = !taken[face] && dgi_face_counts(coupling, face);
    TRY(plan_blocks(self, stored));
    TRY(dgi_integrate_interfaces(coupling, stored, add_interface, self));
    self->rows = DGI_SIMD_CHOOSE(context, dgi_block_rows);
    self->rest = rest;
    self->base.sweep = run_sweep;
    dgi_format(context, self->base.name, sizeof self->base.name, "%s%sblocks",
               rest != NULL ? rest->name : "", rest != NULL ? "+" : "");
    *result = dgi_retain(self);
    return DGE_OK;
}
