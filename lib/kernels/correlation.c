/* The tables of kernels/correlation.h, and the loop over its cells. */
#include "kernels/correlation.h"

#include <omp.h>

#include "linalg/vector.h"
#include "space/basis.h"
#include "space/part.h"

/* Below this share of its size, a function on a face is a combination of the earlier ones. */
static const double DEPENDENT = 1e-11;

typedef struct builder {
    dgi_correlation *made;
    const dgi_coupling *coupling;
    dgi_pool *pool, *scratch;
    dgi_rule rule;
    dgi_basis basis;
    dgi_face_rows **faces; /* by face, once they are made */
    double *slopes[DGI_MAX_DEGREE + 1];
    double *dense, *work; /* the former is [column][row] */
    int64_t fresh_count;
    int64_t *expiries; /* by cache line: the count of fresh ones that pushes it out */
} builder;

static dge_status clear_dense(builder *self, int64_t size) {
    GROW(self->scratch, self->dense, size);
    ZERO(self->dense, size);
    return DGE_OK;
}

/* A matrix as it lies in `dense`. */
typedef struct layout {
    const double *first;
    int64_t height, width, to_next_row, to_next_column;
} layout;

static double entry_of(const layout *matrix, int64_t row, int64_t column) {
    return matrix->first[row * matrix->to_next_row + column * matrix->to_next_column];
}

/* Counts the spans of a row, and fills them once they have their memory. Gives the next value. */
static int64_t add_row(const layout *matrix, int64_t row, double least, bool joined,
                       dgi_spans *spans, int64_t next) {
    for (int64_t first = 0; first < matrix->width; first++) {
        if (fabs(entry_of(matrix, row, first)) <= least)
            continue;
        int64_t end = first + 1;
        for (int64_t column = end; column < matrix->width && (joined || column == end); column++)
            end = fabs(entry_of(matrix, row, column)) > least ? column + 1 : end;
        if (spans->at != NULL)
            spans->at[spans->count] =
                (struct dgi_span){(int32_t)row, (int32_t)first, (int32_t)(end - first)};
        spans->count++;
        for (; first < end; first++, next++)
            if (spans->at != NULL)
                spans->values[next] = entry_of(matrix, row, first);
    }
    return next;
}

/* It leaves out what is only round-off. Modes have few zeros, so they get one span in a row. */
static dge_status list_spans(const builder *self, layout matrix, dgi_spans *spans) {
    const bool joined = self->coupling->space->family == DGE_FAMILY_MODAL;
    double least = 0;
    for (int64_t row = 0; row < matrix.height; row++)
        for (int64_t column = 0; column < matrix.width; column++) {
            const double size = 1e-14 * fabs(entry_of(&matrix, row, column));
            least = size > least ? size : least;
        }
    int64_t values = 0;
    for (int64_t row = 0; row < matrix.height; row++)
        values = add_row(&matrix, row, least, joined, spans, values);
    ALLOCATE(self->pool, spans->at, spans->count);
    ALLOCATE(self->pool, spans->values, values);
    spans->value_count = values;
    spans->count = values = 0;
    for (int64_t row = 0; row < matrix.height; row++)
        values = add_row(&matrix, row, least, joined, spans, values);
    return DGE_OK;
}

static int count_gradient_functions(const dge_space *space, int64_t cell) {
    return space->family == DGE_FAMILY_MODAL
               ? dgi_mode_count(space->mesh->dimension, space->degrees[cell] - 1)
               : dgi_cell_size(space, cell);
}

static double dot(int64_t length, const double *a, const double *b) {
    double sum = 0;
    for (int64_t i = 0; i < length; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Replaces the columns by their coefficients in an orthonormal basis of their span, which has the
 * same products in fewer rows. */
static dge_status compress(builder *self, int64_t width, int *height) {
    const int64_t length = *height;
    GROW(self->scratch, self->work, length * width);
    double *const rest = self->work;
    COPY(rest, self->dense, length * width);
    double largest = 0;
    for (int64_t k = 0; k < width; k++)
        largest = fmax(largest, sqrt(dot(length, rest + k * length, rest + k * length)));
    ZERO(self->dense, length * width);
    *height = 0;
    for (int64_t k = 0; k < width && *height < length; k++) {
        const double *const pivot = rest + k * length, size = sqrt(dot(length, pivot, pivot));
        if (size <= DEPENDENT * largest)
            continue;
        for (int64_t later = width - 1; later >= k; later--) {
            const double along = dot(length, pivot, rest + later * length) / size;
            self->dense[later * length + *height] = along;
            for (int64_t i = 0; i < length && later > k; i++)
                rest[later * length + i] -= along / size * pivot[i];
        }
        ++*height;
    }
    return DGE_OK;
}

static void tabulate_side(builder *self, int64_t cell, int side, double *columns) {
    const dgi_rule *const rule = &self->rule;
    dgi_basis *const basis = &self->basis;
    dgi_basis_select(basis, self->coupling->space, cell);
    for (int64_t q = 0; q < rule->count; q++) {
        dgi_basis_evaluate(basis, &rule->sites[side][q], DGI_VALUES);
        for (int k = 0; k < basis->count; k++)
            columns[basis->indices[k] * rule->count + q] =
                (1 - 2 * side) * sqrt(rule->weights[q]) * basis->values[k];
    }
}

static dge_status make_face_rows(builder *self, int64_t face) {
    const dge_space *const space = self->coupling->space;
    const int64_t *const cells = space->mesh->faces[face].cells;
    const dgi_condition *const condition = dgi_model_condition(self->coupling->model, face);
    const dgi_rule *const rule = &self->rule;
    TRY(dgi_face_rule(space->mesh, face, dgi_face_accuracy(space, face), &self->rule));
    NEW(self->pool, dgi_face_rows, rows, 1);
    double normal[3];
    *rows = (dgi_face_rows){(int)rule->count, !dgi_face_plane(space->mesh, face, normal),
                            .components =
                                dgi_fixes(condition) ? condition->components : DGE_COMPONENT_ALL,
                            .has_dashpots = dgi_has_dashpots(condition)};
    ALLOCATE(self->pool, rows->normals, rows->normal_step > 0 ? rule->count : 1);
    COPY(rows->normals, rule->normals, rows->normal_step > 0 ? rule->count : 1);
    const int64_t sizes[2] = {dgi_cell_size(space, cells[0]),
                              cells[1] >= 0 ? dgi_cell_size(space, cells[1]) : 0};
    TRY(clear_dense(self, (sizes[0] + sizes[1]) * rule->count));
    double *const columns[2] = {self->dense, self->dense + sizes[0] * rule->count};
    for (int side = 0; side < 2 && cells[side] >= 0; side++)
        tabulate_side(self, cells[side], side, columns[side]);
    if (space->family == DGE_FAMILY_MODAL && rows->normal_step == 0 && !rows->has_dashpots)
        TRY(compress(self, sizes[0] + sizes[1], &rows->count));
    for (int side = 0; side < 2 && cells[side] >= 0; side++) {
        rows->nodes[side] = dgi_list(&space->cell_nodes, cells[side]);
        rows->sizes[side] = (int)sizes[side];
        self->made->most_points = dgi_max(self->made->most_points, sizes[side]);
        const int functions = count_gradient_functions(space, cells[side]);
        TRY(list_spans(self, (layout){columns[side], rows->count, sizes[side], 1, rule->count},
                       &rows->sides[side]));
        TRY(list_spans(self, (layout){columns[side], functions, rows->count, rule->count, 1},
                       &rows->transposes[side]));
    }
    self->faces[face] = rows;
    return DGE_OK;
}

static dge_status add_faces(builder *self, dgi_correlated_cell *made) {
    const dgi_coupling *const coupling = self->coupling;
    const dge_mesh *const mesh = coupling->space->mesh;
    const int64_t slots = dgi_list_size(&mesh->cell_faces, made->cell);
    int64_t row_count = 0;
    for (int64_t slot = 0; slot < slots; slot++) {
        const int64_t face = dgi_list(&mesh->cell_faces, made->cell)[slot];
        const bool weak = dgi_is_weak(coupling->space, coupling->model, face);
        if (!weak && !dgi_has_dashpots(dgi_model_condition(coupling->model, face)))
            continue;
        if (self->faces[face] == NULL)
            TRY(make_face_rows(self, face));
        GROW(self->pool, made->faces, slots);
        const int side = dgi_which_cell(mesh, made->cell, slot);
        made->faces[made->face_count++] =
            (dgi_cell_face){face, side, dgi_share(coupling, face, side), self->faces[face], NULL};
        *(weak ? &made->has_weak_faces : &made->has_dashpots) = true;
        row_count += self->faces[face]->count;
    }
    self->made->most_rows = dgi_max(self->made->most_rows, row_count);
    return DGE_OK;
}

static void fold_slopes(int64_t n, const double *slopes, double *folded) {
    COPY(folded, slopes, n * n);
    for (double *row = folded; row < folded + (n + 1) / 2 * n; row += n)
        for (int64_t k = 0; k < n / 2; k++) {
            const double near = row[k], far = row[n - 1 - k];
            row[k] = (near + far) / 2;
            row[n - 1 - k] = (near - far) / 2;
        }
}

static int count_box_axes(int64_t d, int64_t count, const double *inverses) {
    int64_t found = d;
    for (const double *matrix = inverses; matrix < inverses + count * d * d; matrix += d * d)
        for (int64_t a = 0; a < found; a++)
            for (int64_t j = 0; j < d; j++)
                if (j != a && fabs(matrix[a * d + j]) > 1e-13 * fabs(matrix[a * d + a]))
                    found = a;
    return (int)found;
}

static dge_status describe_collocated(builder *self, dgi_correlated_cell *made) {
    const dge_space *const space = self->coupling->space;
    const int degree = space->degrees[made->cell];
    const int64_t d = space->mesh->dimension, n = degree + 1;
    if (self->slopes[degree] == NULL) {
        const dgi_lagrange *const line = &space->lines[degree];
        double values[DGI_MAX_LINE_NODES];
        ALLOCATE(self->pool, self->slopes[degree], 2 * n * n);
        for (int64_t i = 0; i < n; i++)
            dgi_lagrange_evaluate(line, line->nodes.points[i], values,
                                  self->slopes[degree] + i * n);
        fold_slopes(n, self->slopes[degree], self->slopes[degree] + n * n);
    }
    dgi_map map;
    dgi_map_load(space->mesh, made->cell, &map);
    const int64_t count = dgi_map_is_affine(&map) ? 1 : made->size;
    NEW(self->pool, double, inverses, count *d *d);
    for (int64_t q = 0; q < count; q++) {
        dgi_matrix3 jacobian, inverse;
        dgi_map_evaluate(&map, space->node_points[0][degree][q], NULL, &jacobian);
        dgi_invert3(&jacobian, &inverse);
        for (int64_t a = 0; a < d; a++)
            COPY(inverses + (q * d + a) * d, inverse.at[a], d);
    }
    made->line_count = (int)n;
    made->slopes = self->slopes[degree];
    made->inverses = inverses;
    made->inverse_step = count > 1 ? (int)(d * d) : 0;
    made->box_axes = count_box_axes(d, count, inverses);
    if (!made->has_weak_faces)
        return DGE_OK;
    NEW(self->pool, double, weights, made->size);
    made->weights = COPY(weights, self->rule.weights, made->size);
    return DGE_OK;
}

static dge_status differentiate_modes(builder *self, dgi_correlated_cell *made) {
    const dgi_modes *const modes = &self->coupling->space->modes[made->cell];
    const int d = modes->dimension;
    made->function_count = count_gradient_functions(self->coupling->space, made->cell);
    const int64_t height = (int64_t)made->function_count * d;
    TRY(clear_dense(self, height * made->size));
    GROW(self->scratch, self->work, dgi_derivative_size(modes) + dgi_derivative_work_size(modes));
    const double *next = self->work;
    dgi_modes_differentiate(modes, self->work + dgi_derivative_size(modes), self->work);
    for (int degree = 0; degree < modes->degree; degree++)
        for (int64_t i = dgi_mode_count(d, degree - 1); i < dgi_mode_count(d, degree); i++)
            for (int64_t j = dgi_mode_count(d, degree); j < made->size; j++, next += d)
                COPY(self->dense + j * height + i * d, next, d);
    return list_spans(self, (layout){self->dense, height, made->size, 1, height},
                      &made->derivatives);
}

/* The values at the points, and in a spectral space the derivatives there. */
static dge_status tabulate_points(builder *self, dgi_correlated_cell *made) {
    dgi_basis *const basis = &self->basis;
    const int64_t d = self->made->dimension, count = self->rule.count;
    const int64_t height = made->is_modal ? 0 : count * d;
    NEW(self->pool, double, values, count * made->size);
    TRY(clear_dense(self, height * made->size));
    dgi_basis_select(basis, self->coupling->space, made->cell);
    for (int64_t q = 0; q < count; q++) {
        dgi_basis_evaluate(basis, &self->rule.sites[0][q], height > 0 ? DGI_GRADIENTS : DGI_VALUES);
        for (int k = 0; k < basis->count; k++) {
            values[q * made->size + basis->indices[k]] = basis->values[k];
            if (height > 0)
                COPY(self->dense + basis->indices[k] * height + q * d, basis->gradients[k], d);
        }
    }
    made->values = values;
    made->point_count = (int)count;
    if (made->is_modal)
        return DGE_OK;
    made->function_count = (int)count;
    return list_spans(self, (layout){self->dense, height, made->size, 1, height},
                      &made->derivatives);
}

static dge_status add_dampings(const builder *self, dgi_correlated_cell *made) {
    NEW(self->pool, double[3], dampings, self->rule.count);
    for (int64_t q = 0; q < self->rule.count; q++)
        dgi_pml_damping(self->coupling->pml, self->rule.sites[0][q].x, dampings[q]);
    made->dampings = (const double(*)[3])dampings;
    return DGE_OK;
}

static dge_status add_fresh_lines(builder *self, const int64_t *nodes, int64_t count) {
    enum { LINES_KEPT = 256 }; /* of each level */
    const int64_t d = self->made->dimension;
    GROW(self->pool, self->made->fresh, self->fresh_count + count * d);
    for (int64_t k = 0; k < count; k++)
        for (int64_t c = 0; c < d; c += d - 1) {
            const int64_t line = (nodes[k] * d + c) / DGI_WIDTH;
            if (self->expiries[line] <= self->fresh_count)
                self->made->fresh[self->fresh_count++] = (uint32_t)(line * DGI_WIDTH);
            self->expiries[line] = self->fresh_count + LINES_KEPT;
        }
    return DGE_OK;
}

static dge_status plan_fetching(builder *self, dgi_correlated_cell *made) {
    made->first_fresh = self->fresh_count;
    TRY(add_fresh_lines(self, made->nodes, made->size));
    for (int k = 0; k < made->face_count && made->is_modal; k++) {
        const int other = 1 - made->faces[k].side;
        const dgi_face_rows *const rows = made->faces[k].rows;
        TRY(add_fresh_lines(self, rows->nodes[other], rows->sizes[other]));
    }
    made->fresh_count = self->fresh_count - made->first_fresh;
    return DGE_OK;
}

static dge_status add_cell(builder *self, int64_t cell) {
    const dgi_coupling *const coupling = self->coupling;
    const dge_space *const space = coupling->space;
    dgi_correlation *const all = self->made;
    const int size = dgi_cell_size(space, cell);
    const bool collocated = dgi_is_collocated(space, cell);
    dgi_correlated_cell *const made = &all->cells[all->cell_count++];
    *made =
        (dgi_correlated_cell){cell,
                              dgi_list(&space->cell_nodes, cell),
                              size,
                              1 + (dgi_is_lossy_cell(coupling, cell) ? dgi_rank_of(coupling) : 0),
                              size,
                              size,
                              .is_modal = space->family == DGE_FAMILY_MODAL,
                              .axes = dgi_stretched_axes(coupling, cell)};
    made->has_points =
        !made->is_modal || made->axes != 0 ||
        dgi_model_material(coupling->model->given, dgi_whole_cell(space, cell))->function != NULL;
    TRY(add_faces(self, made));
    TRY(plan_fetching(self, made));
    if (collocated ? made->has_weak_faces || made->axes != 0 : made->has_points)
        TRY(dgi_cell_rule(space->mesh, cell, dgi_form_accuracy(space, cell), &self->rule));
    if (collocated)
        TRY(describe_collocated(self, made));
    else if (made->has_points)
        TRY(tabulate_points(self, made));
    if (made->is_modal)
        TRY(differentiate_modes(self, made));
    if (dgi_model_material(coupling->model, cell)->zeta > 0)
        all->inertia_terms = DGE_TERM_STIFFNESS + 1;
    all->most_nodes = dgi_max(all->most_nodes, size);
    all->most_points = dgi_max(all->most_points, dgi_max(size, made->point_count));
    return made->axes != 0 ? add_dampings(self, made) : DGE_OK;
}

/* Gives each cell its sums and states, once there are `numbers`. */
static void share_out_numbers(dgi_correlation *self) {
    const int64_t d = self->dimension;
    int64_t count = 0;
    for (dgi_correlated_cell *cell = self->cells; cell < self->cells + self->cell_count; cell++) {
        const int64_t per_axis = 2 * d + cell->channels * (d + (d - 1) * (d + 1));
        cell->sums = self->numbers != NULL ? self->numbers + count : NULL;
        count += (int64_t)cell->point_count * dgi_sums_per_point(self, cell);
        cell->states = self->numbers != NULL ? self->numbers + count : NULL;
        count += (int64_t)cell->point_count * __builtin_popcount(cell->axes) * per_axis;
        for (dgi_cell_face *face = cell->faces; face < cell->faces + cell->face_count; face++) {
            face->sums = self->numbers != NULL ? (void *)(self->numbers + count) : NULL;
            count += (int64_t)DGI_FACE_SUMS *
                     (face->rows->has_dashpots ? face->rows->count : cell->channels);
        }
    }
    self->number_count = count;
}

dge_status dgi_correlation_create(const dgi_coupling *coupling, dgi_correlation **correlation) {
    const dge_space *const space = coupling->space;
    NEW_HANDLE(CONTEXT(space), dgi_correlation, self);
    self->space = space;
    self->dimension = space->mesh->dimension;
    self->inertia_terms = 1;
    ALLOCATE(POOL(self), self->cells, space->mesh->cell_count);
    SCRATCH(scratch, CONTEXT(space));
    NEW(&scratch, builder, tables, 1);
    *tables = (builder){self, coupling, POOL(self), &scratch, .rule.pool = &scratch};
    ALLOCATE(&scratch, tables->faces, space->mesh->face_count);
    ALLOCATE(&scratch, tables->expiries, dgi_unknown_count(space) / DGI_WIDTH + 1);
    /* The nodes are numbered in the order of the schedule. */
    for (int64_t k = 0; k < space->schedule.batch_count * DGI_BATCH; k++) {
        const int64_t cell = space->schedule.batches[k / DGI_BATCH][k % DGI_BATCH];
        if (cell >= 0 && dgi_owns_cell(space, dgi_whole_cell(space, cell)))
            TRY(add_cell(tables, cell));
    }
    share_out_numbers(self);
    ALLOCATE(POOL(self), self->numbers, self->number_count);
    share_out_numbers(self);
    *correlation = dgi_retain(self);
    return DGE_OK;
}

void dgi_correlation_clear(dgi_correlation *self) {
    ZERO(self->numbers, self->number_count);
}

static void list_levels(dgi_correlation *self, const dgi_series *series) {
    for (const struct dgi_summand *term = series->at; term < series->at + series->count; term++) {
        const int reach = term->weights.before != 0 || term->weights.after != 0;
        for (int k = -reach; k < DGI_BLOCK + reach; k++) {
            const double *const level = term->base + term->offsets[k];
            int place = 0;
            while (place < self->level_count && self->levels[place] != level)
                place++;
            if (place == self->level_count && place < DGI_MAX_FETCHED_LEVELS)
                self->levels[self->level_count++] = level;
        }
    }
}

dge_status dgi_correlate(dgi_correlation *self, int count, const dgi_pairing *pairings) {
    self->level_count = 0;
    for (const dgi_pairing *pairing = pairings; pairing < pairings + count; pairing++) {
        list_levels(self, &pairing->forward);
        for (int k = 0; k < LENGTH(pairing->inertia); k++)
            list_levels(self, &pairing->inertia[k]);
        for (int k = 0; k < LENGTH(pairing->elastic); k++)
            list_levels(self, &pairing->elastic[k]);
    }
    dgi_correlation_kernel *const kernel = DGI_SIMD_CHOOSE(CONTEXT(self), dgi_correlate_cell);
    const int threads = dgi_threads_for(CONTEXT(self), DGI_BLOCK * dgi_unknown_count(self->space));
    const int64_t per_thread = 2 * dgi_field_workspace(self) * DGI_BLOCK;
    GROW(POOL(self), self->workspace, threads * per_thread);
#pragma omp parallel num_threads(threads)
    {
        const unsigned mode = dgi_flush_subnormals();
#pragma omp for schedule(guided, 8)
        for (int64_t k = 0; k < self->cell_count; k++)
            kernel(self, &self->cells[k], count, pairings,
                   self->workspace + omp_get_thread_num() * per_thread);
        dgi_restore_subnormals(mode);
    }
    return DGE_OK;
}
