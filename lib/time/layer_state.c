#include "time/layer_state.h"

#include "form/loads/fixed.h"
#include "kernels/lifted.h"
#include "linalg/vector.h"
#include "space/basis.h"
#include "space/part.h"

/* Nodes or points that have the same number of stretched axes. Each holds 1 / (1 + h) for each of
 * those, and then their states, [axis][component]. A node also holds u before the step. */
typedef struct node_group {
    int64_t count, *nodes;
    double *numbers;
} node_group;

typedef struct modal_cell {
    dgi_lifted_cell points;
    double *before, *numbers;
} modal_cell;

struct dgi_layer_state {
    const dge_form *form;
    double *u;
    dgi_stretch_step steps[2]; /* by whether they advance */
    node_group groups[4];      /* by the number of axes */
    int64_t cell_count;
    modal_cell *cells;
    double *walls;
};

static int64_t point_size(int64_t d, int64_t axes) {
    return axes * (1 + d);
}

static int64_t node_size(int64_t d, int64_t axes) {
    return point_size(d, axes) + d;
}

static void fill_ratios(const dgi_layer_state *self, unsigned axes, const double damping[3],
                        double *numbers) {
    for (unsigned axis = 0; axis < 3; axis++)
        if ((axes >> axis & 1U) != 0)
            *numbers++ = 1 / (1 + self->steps[0].lag * damping[axis]);
}

typedef struct node_dampings {
    const dge_form *form;
    double (*of)[3];
} node_dampings;

/* A node keeps the damping that the last of its cells gives it. */
static dge_status find_dampings(void *worker, int64_t cell) {
    const node_dampings *const self = worker;
    if (dgi_stretched_axes(self->form->coupling, cell) == 0)
        return DGE_OK;
    dgi_basis basis;
    dgi_basis_select(&basis, self->form->space, cell);
    for (int k = 0; k < basis.size; k++) {
        dgi_site site;
        dgi_basis_node_site(&basis, k, &site);
        dgi_pml_damping(&self->form->pml, site.x, self->of[basis.nodes[k]]);
    }
    return DGE_OK;
}

static unsigned damped_axes(const double damping[3]) {
    return (damping[0] > 0 ? 1U : 0) | (damping[1] > 0 ? 2U : 0) | (damping[2] > 0 ? 4U : 0);
}

static dge_status list_nodes(dgi_pool *pool, dgi_layer_state *self) {
    const dge_space *const space = self->form->space;
    const int64_t d = space->mesh->dimension;
    SCRATCH(scratch, pool->context);
    NEW(&scratch, double[3], dampings, space->node_count);
    const node_dampings worker = {self->form, dampings};
    TRY(dgi_loop_by_phases(pool->context, &space->schedule, find_dampings, &worker, sizeof worker));
    int64_t counts[4] = {0};
    for (int64_t node = 0; node < space->node_count; node++)
        counts[__builtin_popcount(damped_axes(dampings[node]))]++;
    for (int axes = 1; axes <= d; axes++) {
        ALLOCATE(pool, self->groups[axes].nodes, counts[axes]);
        ALLOCATE(pool, self->groups[axes].numbers, counts[axes] * node_size(d, axes));
    }
    for (int64_t node = 0; node < space->node_count; node++) {
        const unsigned bits = damped_axes(dampings[node]);
        const int axes = __builtin_popcount(bits);
        node_group *const group = &self->groups[axes];
        if (axes == 0)
            continue;
        fill_ratios(self, bits, dampings[node], group->numbers + group->count * node_size(d, axes));
        group->nodes[group->count++] = node;
    }
    return DGE_OK;
}

static dge_status list_cells(dgi_pool *pool, dgi_layer_state *self) {
    const dge_form *const form = self->form;
    const int64_t d = form->space->mesh->dimension;
    SCRATCH(scratch, pool->context);
    dgi_lifter lifter = {form->coupling, &form->pml, &scratch, .rule.pool = &scratch};
    for (int64_t cell = 0; cell < form->space->mesh->cell_count; cell++) {
        if (dgi_stretched_axes(form->coupling, cell) == 0)
            continue;
        GROW(pool, self->cells, self->cell_count + 1);
        modal_cell *const made = &self->cells[self->cell_count++];
        const dgi_lifted_cell *const points = &made->points;
        TRY(dgi_tabulate_layer_cell(&lifter, pool, cell, &made->points));
        const int64_t size = point_size(d, __builtin_popcount(points->axes));
        ALLOCATE(pool, made->before, points->basis_size * d);
        ALLOCATE(pool, made->numbers, points->point_count * size);
        for (int64_t q = 0; q < points->point_count; q++)
            fill_ratios(self, points->axes, points->dampings[q], made->numbers + q * size);
    }
    return DGE_OK;
}

static double *modes_of(const dgi_layer_state *self, const modal_cell *cell, double *vector) {
    const dge_space *const space = self->form->space;
    return vector + *dgi_list(&space->cell_nodes, cell->points.cell) * space->mesh->dimension;
}

static void remember_u(dgi_layer_state *self) {
    const int64_t d = self->form->space->mesh->dimension;
    for (int axes = 1; axes <= d; axes++)
        for (int64_t k = 0; k < self->groups[axes].count; k++)
            COPY(self->groups[axes].numbers + k * node_size(d, axes) + point_size(d, axes),
                 self->u + self->groups[axes].nodes[k] * d, d);
    for (modal_cell *cell = self->cells; cell < self->cells + self->cell_count; cell++)
        COPY(cell->before, modes_of(self, cell, self->u), cell->points.basis_size * d);
}

dge_status dgi_layer_state_create(dgi_pool *pool, const dge_form *form, double dt, double *u,
                                  dgi_layer_state **state) {
    if (form->states == NULL)
        return DGE_OK;
    const double decay = form->pml.tuning.shift * dt;
    NEW(pool, dgi_layer_state, self, 1);
    NEW(pool, double, numbers, form->states->size);
    self->form = form;
    self->u = u;
    for (int advances = 0; advances < 2; advances++)
        self->steps[advances] =
            (dgi_stretch_step){numbers, dt / (2 + decay), (2 - decay) / (2 + decay), dt, advances};
    ALLOCATE(pool, self->walls, form->fixed->count);
    TRY(form->space->family == DGE_FAMILY_MODAL ? list_cells(pool, self) : list_nodes(pool, self));
    remember_u(self);
    *state = self;
    return DGE_OK;
}

const dgi_stretch_step *dgi_stretch_of(const dgi_layer_state *self, bool advances) {
    return self != NULL ? &self->steps[advances] : NULL;
}

/* Divides a vector by each stretch in turn. */
static inline void divide(int d, int axes, double keep, double *restrict numbers,
                          double *restrict change) {
#pragma GCC unroll 3
    for (int axis = 0; axis < axes; axis++) {
        const double ratio = numbers[axis];
        double *const state = numbers + axes + (int64_t)axis * d;
#pragma GCC unroll 3
        for (int c = 0; c < d; c++) {
            change[c] = ratio * (change[c] + state[c]) - state[c];
            state[c] = keep * state[c] + (1 + keep) * change[c];
        }
    }
}

__attribute__((always_inline)) static inline void
stretch_nodes(int d, int axes, const dgi_layer_state *self, int piece) {
    enum { AHEAD = 64 };
    const node_group *const group = &self->groups[axes];
    const double keep = self->steps[0].keep;
    const int64_t end = dgi_piece_start(group->count, piece + 1);
    for (int64_t k = dgi_piece_start(group->count, piece); k < end; k++) {
        double *const numbers = group->numbers + k * node_size(d, axes), *const before =
                                                                             numbers +
                                                                             point_size(d, axes);
        double *const u = self->u + group->nodes[k] * d, change[3];
        __builtin_prefetch(self->u + group->nodes[dgi_min(k + AHEAD, end - 1)] * d);
#pragma GCC unroll 3
        for (int c = 0; c < d; c++)
            change[c] = u[c] - before[c];
        divide(d, axes, keep, numbers, change);
#pragma GCC unroll 3
        for (int c = 0; c < d; c++)
            u[c] = before[c] += change[c];
    }
}

static inline void stretch_cell(int d, const dgi_layer_state *self, const modal_cell *cell) {
    const dgi_lifted_cell *const points = &cell->points;
    const int axes = __builtin_popcount(points->axes), size = points->basis_size;
    double *const u = modes_of(self, cell, self->u), changes[3][DGI_MAX_MODES],
                  sums[3][DGI_MAX_MODES];
    for (int m = 0; m < size; m++)
        for (int c = 0; c < d; c++) {
            changes[c][m] = u[m * d + c] - cell->before[m * d + c];
            sums[c][m] = cell->before[m * d + c];
        }
    for (int64_t q = 0; q < points->point_count; q++) {
        const double *const modes = points->values + q * size;
        double change[3] = {0};
        for (int c = 0; c < d; c++) {
            double value = 0;
#pragma omp simd reduction(+ : value)
            for (int m = 0; m < size; m++)
                value += modes[m] * changes[c][m];
            change[c] = value;
        }
        divide(d, axes, self->steps[0].keep, cell->numbers + q * point_size(d, axes), change);
        for (int c = 0; c < d; c++) {
            const double weighted = points->weights[q] * change[c];
#pragma omp simd
            for (int m = 0; m < size; m++)
                sums[c][m] += weighted * modes[m];
        }
    }
    for (int m = 0; m < size; m++)
        for (int c = 0; c < d; c++)
            u[m * d + c] = cell->before[m * d + c] = sums[c][m];
}

static void stretch_piece(const dgi_layer_state *self, int piece) {
    const int d = dgi_dimension(self->form->space->mesh->dimension);
    if (d == 2) {
        stretch_nodes(2, 1, self, piece);
        stretch_nodes(2, 2, self, piece);
    } else {
        stretch_nodes(3, 1, self, piece);
        stretch_nodes(3, 2, self, piece);
        stretch_nodes(3, 3, self, piece);
    }
    for (int64_t k = dgi_piece_start(self->cell_count, piece);
         k < dgi_piece_start(self->cell_count, piece + 1); k++)
        stretch_cell(d, self, &self->cells[k]);
}

/* A wall that moves goes where it is told. */
static void keep_walls(dgi_layer_state *self, bool restore) {
    const dgi_fixed *const fixed = self->form->fixed;
    for (int64_t k = 0; k < fixed->count && fixed->moves; k++) {
        double *const value = self->u + fixed->unknowns[k];
        *(restore ? value : &self->walls[k]) = restore ? self->walls[k] : *value;
    }
}

void dgi_stretch_mass(dgi_layer_state *self) {
    if (self == NULL)
        return;
    keep_walls(self, false);
#pragma omp parallel for schedule(dynamic)                                                         \
    num_threads(dgi_threads_for(CONTEXT(self->form), self->form->states->size))
    for (int piece = 0; piece < DGI_PIECES; piece++) {
        const unsigned mode = dgi_flush_subnormals();
        stretch_piece(self, piece);
        dgi_restore_subnormals(mode);
    }
    keep_walls(self, true);
}

void dgi_clear_layer(const dgi_layer_state *self, double *vector) {
    if (self == NULL)
        return;
    const int64_t d = self->form->space->mesh->dimension;
    for (int axes = 1; axes <= d; axes++)
        for (int64_t k = 0; k < self->groups[axes].count; k++)
            ZERO(vector + self->groups[axes].nodes[k] * d, d);
    for (const modal_cell *cell = self->cells; cell < self->cells + self->cell_count; cell++)
        ZERO(modes_of(self, cell, vector), cell->points.basis_size * d);
}

/* The states of each node's first stretched axis make one vector, and so on. */
static dge_status archive_nodes(dgi_archive *archive, dgi_layer_state *self) {
    const int64_t d = self->form->space->mesh->dimension;
    SCRATCH(scratch, archive->context);
    NEW(&scratch, double, vector, dgi_unknown_count(self->form->space));
    for (int64_t axis = d - 1; axis >= 0; axis--)
        for (int restore = 0; restore < 2; restore++) {
            for (int64_t axes = axis + 1; axes <= d; axes++)
                for (int64_t k = 0; k < self->groups[axes].count; k++) {
                    double *const state =
                        self->groups[axes].numbers + k * node_size(d, axes) + axes + axis * d;
                    double *const saved = vector + self->groups[axes].nodes[k] * d;
                    COPY(restore ? state : saved, restore ? saved : state, d);
                }
            if (!restore)
                TRY(archive->move_vector(archive, vector));
        }
    return DGE_OK;
}

static dge_status keep_layer(dgi_archive *archive, dgi_layer_state *self) {
    const int64_t d = self->form->space->mesh->dimension;
    KEEP(archive, self->steps[0].state, self->form->states->size);
    for (int axes = 1; axes <= d; axes++)
        KEEP(archive, self->groups[axes].numbers, self->groups[axes].count * node_size(d, axes));
    for (const modal_cell *cell = self->cells; cell < self->cells + self->cell_count; cell++) {
        KEEP(archive, cell->before, cell->points.basis_size * d);
        KEEP(archive, cell->numbers,
             cell->points.point_count * point_size(d, __builtin_popcount(cell->points.axes)));
    }
    return DGE_OK;
}

dge_status dgi_archive_layer(dgi_archive *archive, dgi_layer_state *self) {
    if (self == NULL)
        return DGE_OK;
    if (archive->in_memory)
        return keep_layer(archive, self);
    const dge_space *const space = self->form->space;
    const int64_t d = space->mesh->dimension;
    SCRATCH(scratch, archive->context);
    NEW(&scratch, dgi_cell_numbers, numbers, space->mesh->cell_count);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        const dgi_cell_state *const state = &self->form->states->cells[cell];
        numbers[cell] =
            (dgi_cell_numbers){self->steps[0].state + state->first, state->count, state->stride};
    }
    TRY(dgi_archive_cells(archive, space, numbers));
    if (archive->restoring)
        remember_u(self);
    if (space->family != DGE_FAMILY_MODAL)
        return archive_nodes(archive, self);
    ZERO(numbers, space->mesh->cell_count);
    for (const modal_cell *cell = self->cells; cell < self->cells + self->cell_count; cell++)
        numbers[cell->points.cell] = (dgi_cell_numbers){
            cell->numbers,
            cell->points.point_count * point_size(d, __builtin_popcount(cell->points.axes)), 1};
    return dgi_archive_cells(archive, space, numbers);
}
