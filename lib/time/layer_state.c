#include "time/layer_state.h"

#include "form/loads/fixed.h"
#include "kernels/lifted.h"
#include "kernels/passes.h"
#include "linalg/vector.h"
#include "space/basis.h"
#include "space/part.h"

/* Nodes that have the same number of stretched axes: see dgi_layer_pass. */
typedef struct node_group {
    int64_t count, *nodes;
    dgi_array ratios, states;
} node_group;

/* Each of its points has the ratios of its stretched axes, and then their states. */
typedef struct modal_cell {
    dgi_lifted_cell points;
    double *before, *numbers;
} modal_cell;

struct dgi_layer_state {
    const dge_form *form;
    dgi_array u, of_kernel;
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
    return (axes + 1) * d;
}

static void fill_ratios(const dgi_layer_state *self, unsigned axes, const double damping[3],
                        dgi_array ratios) {
    int count = 0;
    for (unsigned axis = 0; axis < 3; axis++)
        if ((axes >> axis & 1U) != 0)
            dgi_put(ratios, count++, 1 / (1 + self->steps[0].lag * damping[axis]));
}

typedef struct node_dampings {
    const dge_form *form;
    double (*of)[3];
} node_dampings;

static unsigned damped_axes(const double damping[3]) {
    return (damping[0] > 0 ? 1U : 0) | (damping[1] > 0 ? 2U : 0) | (damping[2] > 0 ? 4U : 0);
}

/* A node keeps the first damping that one of its cells gives it. */
static dge_status find_dampings(void *worker, int64_t cell) {
    const node_dampings *const self = worker;
    if (dgi_stretched_axes(self->form->coupling, cell) == 0)
        return DGE_OK;
    dgi_basis basis;
    dgi_basis_select(&basis, self->form->space, cell);
    for (int k = 0; k < basis.size; k++) {
        if (damped_axes(self->of[basis.nodes[k]]) != 0)
            continue;
        dgi_site site;
        dgi_basis_node_site(&basis, k, &site);
        dgi_pml_damping(&self->form->pml, site.x, self->of[basis.nodes[k]]);
    }
    return DGE_OK;
}

static dge_status list_nodes(dgi_storage *storage, dgi_layer_state *self) {
    dgi_pool *const pool = storage->pool;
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
        node_group *const group = &self->groups[axes];
        ALLOCATE(pool, group->nodes, counts[axes]);
        TRY(dgi_store_factors(storage, 1, counts[axes] * axes, &group->ratios));
        TRY(dgi_store_state(storage, 1, counts[axes] * node_size(d, axes), &group->states));
    }
    for (int64_t node = 0; node < space->node_count; node++) {
        const unsigned bits = damped_axes(dampings[node]);
        const int axes = __builtin_popcount(bits);
        node_group *const group = &self->groups[axes];
        if (axes == 0)
            continue;
        fill_ratios(self, bits, dampings[node], dgi_from(group->ratios, group->count * axes));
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
            fill_ratios(self, points->axes, points->dampings[q],
                        dgi_doubles(made->numbers + q * size));
    }
    return DGE_OK;
}

static double *modes_of(const dgi_layer_state *self, const modal_cell *cell, dgi_array vector) {
    const dge_space *const space = self->form->space;
    const int64_t node = *dgi_list(&space->cell_nodes, cell->points.cell);
    return dgi_from(vector, node * space->mesh->dimension).numbers;
}

static void remember_u(dgi_layer_state *self) {
    const int64_t d = self->form->space->mesh->dimension;
    for (int64_t axes = 1; axes <= d; axes++) {
        const node_group *const group = &self->groups[axes];
        for (int64_t k = 0; k < group->count; k++)
            for (int64_t c = 0; c < d; c++)
                dgi_put(group->states, k * node_size(d, axes) + axes * d + c,
                        dgi_get(self->u, group->nodes[k] * d + c));
    }
    for (modal_cell *cell = self->cells; cell < self->cells + self->cell_count; cell++)
        COPY(cell->before, modes_of(self, cell, self->u), cell->points.basis_size * d);
}

dge_status dgi_layer_state_create(dgi_storage *storage, const dge_form *form, double dt,
                                  dgi_array u, dgi_layer_state **state) {
    if (form->states == NULL)
        return DGE_OK;
    const double decay = form->pml.tuning.shift * dt;
    dgi_pool *const pool = storage->pool;
    NEW(pool, dgi_layer_state, self, 1);
    TRY(dgi_store_state(storage, 1, dgi_run_states(form)->size, &self->of_kernel));
    self->form = form;
    self->u = u;
    for (int advances = 0; advances < 2; advances++)
        self->steps[advances] = (dgi_stretch_step){self->of_kernel.numbers, dt / (2 + decay),
                                                   (2 - decay) / (2 + decay), dt, advances};
    ALLOCATE(pool, self->walls, form->fixed->count);
    TRY(form->space->family == DGE_FAMILY_MODAL ? list_cells(pool, self)
                                                : list_nodes(storage, self));
    remember_u(self);
    *state = self;
    return DGE_OK;
}

const dgi_stretch_step *dgi_stretch_of(const dgi_layer_state *self, bool advances) {
    return self != NULL ? &self->steps[advances] : NULL;
}

static inline void stretch_cell(int d, const dgi_layer_state *self, const modal_cell *cell) {
    const dgi_lifted_cell *const points = &cell->points;
    const int axes = __builtin_popcount(points->axes), size = points->basis_size;
    const double keep = self->steps[0].keep;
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
        double *const ratios = cell->numbers + q * point_size(d, axes);
        dgi_divide_by_stretches(d, axes, keep, 1 + keep, ratios, ratios + axes, change);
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
    dgi_pass *const pass = DGI_REAL_CHOOSE(CONTEXT(self->form), self->u.single, dgi_stretch_nodes);
    for (int axes = 1; axes <= d; axes++) {
        const node_group *const group = &self->groups[axes];
        const dgi_layer_pass job = {d,
                                    axes,
                                    self->steps[0].keep,
                                    group->nodes,
                                    group->ratios.numbers,
                                    group->states.numbers,
                                    self->u.numbers};
        pass(&job, dgi_piece_start(group->count, piece), dgi_piece_start(group->count, piece + 1));
    }
    for (int64_t k = dgi_piece_start(self->cell_count, piece);
         k < dgi_piece_start(self->cell_count, piece + 1); k++)
        stretch_cell(d, self, &self->cells[k]);
}

/* A wall that moves goes where it is told. */
static void keep_walls(dgi_layer_state *self, bool restore) {
    const dgi_fixed *const fixed = self->form->fixed;
    for (int64_t k = 0; k < fixed->count && fixed->moves; k++)
        if (restore)
            dgi_put(self->u, fixed->unknowns[k], self->walls[k]);
        else
            self->walls[k] = dgi_get(self->u, fixed->unknowns[k]);
}

void dgi_stretch_mass(dgi_layer_state *self) {
    if (self == NULL)
        return;
    keep_walls(self, false);
#pragma omp parallel for schedule(dynamic)                                                         \
    num_threads(dgi_threads_for(CONTEXT(self->form), dgi_run_states(self->form)->size))
    for (int piece = 0; piece < DGI_PIECES; piece++) {
        const unsigned mode = dgi_flush_subnormals();
        stretch_piece(self, piece);
        dgi_restore_subnormals(mode);
    }
    keep_walls(self, true);
}

void dgi_clear_layer(const dgi_layer_state *self, dgi_array vector) {
    if (self == NULL)
        return;
    const int64_t d = self->form->space->mesh->dimension;
    for (int axes = 1; axes <= d; axes++)
        for (int64_t k = 0; k < self->groups[axes].count; k++)
            dgi_clear_array(d, dgi_from(vector, self->groups[axes].nodes[k] * d));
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
                    const node_group *const group = &self->groups[axes];
                    const dgi_array state =
                        dgi_from(group->states, k * node_size(d, axes) + axis * d);
                    double *const saved = vector + group->nodes[k] * d;
                    for (int64_t c = 0; c < d; c++)
                        if (restore)
                            dgi_put(state, c, saved[c]);
                        else
                            saved[c] = dgi_get(state, c);
                }
            if (!restore)
                TRY(archive->move_vector(archive, vector));
        }
    return DGE_OK;
}

static dge_status keep_layer(dgi_archive *archive, dgi_layer_state *self) {
    const int64_t d = self->form->space->mesh->dimension;
    TRY(dgi_archive_array(archive, dgi_run_states(self->form)->size, self->of_kernel));
    for (int axes = 1; axes <= d; axes++)
        TRY(dgi_archive_array(archive, self->groups[axes].count * node_size(d, axes),
                              self->groups[axes].states));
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
    const dgi_state_layout *const layout = dgi_run_states(self->form);
    double *states = NULL;
    TRY(dgi_widen_array(&scratch, self->of_kernel, layout->size, &states));
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        const dgi_cell_state *const state = &layout->cells[cell];
        numbers[cell] = (dgi_cell_numbers){states + state->first, state->count, state->stride};
    }
    TRY(archive->move_cells(archive, numbers));
    if (archive->restoring) {
        dgi_copy_array(archive->context, layout->size, dgi_doubles(states), self->of_kernel);
        remember_u(self);
    }
    if (space->family != DGE_FAMILY_MODAL)
        return archive_nodes(archive, self);
    ZERO(numbers, space->mesh->cell_count);
    for (const modal_cell *cell = self->cells; cell < self->cells + self->cell_count; cell++)
        numbers[cell->points.cell] = (dgi_cell_numbers){
            cell->numbers,
            cell->points.point_count * point_size(d, __builtin_popcount(cell->points.axes)), 1};
    return archive->move_cells(archive, numbers);
}
