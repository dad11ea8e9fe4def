#include "form/incident/forces.h"

#include "form/assembler.h"
#include "form/incident/timing.h"
#include "form/pml/tuning.h"
#include "form/runs.h"
#include "form/traces.h"
#include "linalg/assembly.h"
#include "space/part.h"

/* The seam's matrices are assembled for this many cells and faces at a time, to bound the memory.
 */
enum { CHUNK = 256 };

typedef struct builder {
    dge_form *form;
    const dgi_columns *columns;
    const dgi_seam *seam;
    dgi_wave_forces *made;
    dgi_pool *pool;
    int d, rank;
    unsigned moving;
    int64_t *numbers; /* of each possible channel, plus 1; 0 while no force needs it */
    double *local;
    dge_matrix *projection; /* from the stations to the unknowns of the seam */
} builder;

/* A function at a point, or several, and what multiplies each. */
typedef struct test_functions {
    int count;
    const int64_t *nodes;
    const double *values;
    double weight;
} test_functions;

static int64_t place_of(const dgi_channel *channel) {
    return ((channel->station * 2 + channel->of_slope) * DGI_FILTERS + channel->filter) * 3 +
           channel->component;
}

/* Appends a matrix from the stations' components to the unknowns. */
static dge_status append(builder *self, const dge_matrix *matrix, bool of_slope, int filter) {
    dgi_wave_forces *const made = self->made;
    const double sign = filter >= DGI_FIRST_MEMORY && filter < DGI_RATE ? -1 : 1;
    for (int64_t row = 0; row < matrix->row_count; row++)
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++) {
            const dgi_channel channel = {matrix->columns[k] / self->d, 0, of_slope,
                                         (dgi_filter)filter, (int)(matrix->columns[k] % self->d)};
            if (matrix->values[k] == 0 || (self->moving >> (unsigned)channel.component & 1U) == 0)
                continue;
            int64_t *const number = &self->numbers[place_of(&channel)];
            if (*number == 0)
                *number = ++made->field.channel_count;
            GROW(POOL(made), made->at, made->count + 1);
            made->at[made->count++] = (dgi_wave_force){row, *number - 1, sign * matrix->values[k]};
        }
    return DGE_OK;
}

static dge_status begin_sum(const builder *self, dgi_assembly **sum) {
    return dgi_assembly_create(CONTEXT(self->form),
                               (dgi_layout){self->form->space->node_count, self->d},
                               (dgi_layout){self->columns->station_count, self->d}, sum);
}

/* Adds the test functions times `block` times station s of a blend. */
static dge_status add_station(builder *self, const test_functions *tests, const dgi_blend *blend,
                              int s, const dgi_matrix3 *block, dgi_assembly *sum) {
    const int d = self->d;
    for (int f = 0; f < tests->count; f++) {
        const double scale = tests->weight * tests->values[f] * blend->weights[s];
        double local[9];
        for (int k = 0; k < d * d; k++)
            local[k] = scale * block->at[k / d][k % d];
        if (scale != 0)
            TRY(dgi_assembly_add(sum, 1, &tests->nodes[f], 1, &blend->stations[s], local));
    }
    return DGE_OK;
}

static dge_status find_height(const builder *self, int64_t cell, double *height) {
    double centre[3] = {0};
    TRY(dge_mesh_get_cell(self->form->space->mesh, cell, NULL, centre, NULL));
    *height = centre[self->d - 1];
    return DGE_OK;
}

/* With DGI_RATE this is the impedance, and otherwise a term of the traction. That takes the moduli
 * of the columns, in which it is continuous. */
static dge_status integrate_dashpots(builder *self, dgi_traces *traces, int64_t face, int filter,
                                     dgi_assembly *sum) {
    const dge_model *const model = self->form->model;
    const int64_t cell = model->mesh->faces[face].cells[0];
    const dgi_table *const table = &traces->tables[0];
    double up[3] = {0}, inside = 0;
    up[self->d - 1] = 1;
    TRY(find_height(self, cell, &inside));
    TRY(dgi_traces_select(traces, face, dgi_face_accuracy(self->form->space, face), DGI_VALUES));
    const dgi_rule *const rule = &traces->rule;
    if (filter == DGI_RATE)
        TRY(dgi_sample_sites(model, NULL, cell, rule->count, rule->sites[0], &traces->samples));
    GROW(self->pool, self->local, table->count);
    for (int64_t q = 0; q < traces->rule.count; q++) {
        for (int f = 0; f < table->count; f++)
            self->local[f] =
                self->seam->is_inner[table->nodes[f]] ? table->values[q * table->count + f] : 0;
        const test_functions tests = {table->count, table->nodes, self->local,
                                      traces->rule.weights[q]};
        dgi_blend blend;
        dgi_columns_blend(self->columns, rule->sites[0][q].x, inside, &blend);
        dgi_matrix3 block;
        if (filter == DGI_RATE)
            TRY(dgi_impedance(CONTEXT(model), dgi_sample(&traces->samples, q), rule->normals[q],
                              &block));
        for (int s = 0; s < blend.count; s++) {
            if (filter != DGI_RATE && (s == 0 || blend.materials[s] != blend.materials[s - 1])) {
                dgi_material terms[1 + DGI_MAX_RANK];
                TRY(dgi_find_terms(self->made->field.media, blend.materials[s], terms));
                block = dgi_contract_stiffness(&terms[filter], rule->normals[q], up);
            }
            TRY(add_station(self, &tests, &blend, s, &block, sum));
        }
    }
    return DGE_OK;
}

static dge_status add_dashpots(builder *self, int filter) {
    const dge_model *const model = self->form->model;
    dgi_traces traces = dgi_traces_begin(self->pool, self->form);
    AUTO_RELEASE dgi_assembly *sum = NULL;
    AUTO_RELEASE dge_matrix *matrix = NULL;
    TRY(begin_sum(self, &sum));
    for (int64_t face = 0; face < model->mesh->face_count; face++)
        if (dgi_has_dashpots(dgi_model_condition(model, face)))
            TRY(integrate_dashpots(self, &traces, face, filter, sum));
    TRY(dgi_assembly_finish(sum, &matrix));
    return append(self, matrix, filter != DGI_RATE, filter);
}

static dge_status add_point(builder *self, const test_functions *tests, const dgi_site *site,
                            double inside, dgi_assembly *sum) {
    static const dgi_matrix3 identity = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    dgi_blend blend;
    dgi_columns_blend(self->columns, site->x, inside, &blend);
    for (int s = 0; s < blend.count; s++)
        TRY(add_station(self, tests, &blend, s, &identity, sum));
    return DGE_OK;
}

static dge_status interpolate_cell(builder *self, int64_t cell, bool *done, dgi_assembly *sum) {
    double inside = 0;
    TRY(find_height(self, cell, &inside));
    dgi_basis basis;
    dgi_basis_select(&basis, self->form->space, cell);
    for (int k = 0; k < basis.size; k++) {
        if (done[basis.nodes[k]])
            continue;
        done[basis.nodes[k]] = true;
        dgi_site site;
        dgi_basis_node_site(&basis, k, &site);
        const test_functions node = {1, &basis.nodes[k], &(double){1}, 1};
        TRY(add_point(self, &node, &site, inside, sum));
    }
    return DGE_OK;
}

/* A modal basis is orthonormal. */
static dge_status project_cell(builder *self, int64_t cell, dgi_rule *rule, dgi_table *table,
                               dgi_assembly *sum) {
    const dge_space *const space = self->form->space;
    double inside = 0;
    TRY(find_height(self, cell, &inside));
    TRY(dgi_cell_rule(space->mesh, cell, dgi_data_accuracy(space, cell), rule));
    TRY(dgi_tabulate(space, cell, rule->count, rule->sites[0], DGI_VALUES, table));
    for (int64_t q = 0; q < rule->count; q++) {
        const test_functions tests = {table->count, table->nodes, table->values + q * table->count,
                                      rule->weights[q]};
        TRY(add_point(self, &tests, &rule->sites[0][q], inside, sum));
    }
    return DGE_OK;
}

/* A flux with a stress of its own ties a cell to its neighbours' neighbours. */
static bool needs_free_field(const builder *self, int64_t cell) {
    const dge_mesh *const mesh = self->form->space->mesh;
    const bool *const in_seam = self->seam->cells;
    bool needs = in_seam[cell];
    for (int64_t k = 0;
         dgi_has_own_stress(self->form) && k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t *const pair = mesh->faces[dgi_list(&mesh->cell_faces, cell)[k]].cells;
        needs |= in_seam[pair[0]] || (pair[1] >= 0 && in_seam[pair[1]]);
    }
    return needs;
}

static dge_status find_projection(builder *self, dge_matrix **matrix) {
    const dge_space *const space = self->form->space;
    AUTO_RELEASE dgi_assembly *sum = NULL;
    TRY(begin_sum(self, &sum));
    NEW(self->pool, bool, done, space->node_count);
    dgi_rule rule = {.pool = self->pool};
    dgi_table table = {.pool = self->pool};
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        if (needs_free_field(self, cell))
            TRY(space->family == DGE_FAMILY_MODAL ? project_cell(self, cell, &rule, &table, sum)
                                                  : interpolate_cell(self, cell, done, sum));
    return dgi_assembly_finish(sum, matrix);
}

/* An inner equation lacks the free field of the outer unknowns, and an outer one must be rid of
 * that of the inner ones. This overwrites the matrix. */
static dge_status add_across(builder *self, dge_matrix *matrix, int filter) {
    const bool *const is_inner = self->seam->is_inner;
    int64_t count = 0;
    for (int64_t row = 0, k = 0; row < matrix->row_count; row++) {
        for (; k < matrix->offsets[row + 1]; k++) {
            const int sign = is_inner[matrix->columns[k] / self->d] - is_inner[row / self->d];
            matrix->columns[count] = matrix->columns[k];
            matrix->values[count] = sign * matrix->values[k];
            count += sign != 0;
        }
        matrix->offsets[row + 1] = count;
    }
    AUTO_RELEASE dge_matrix *forces = NULL;
    if (count == 0)
        return DGE_OK;
    TRY(dgi_matrix_multiply(matrix, self->projection, &forces));
    return append(self, forces, false, filter);
}

/* Clears the marks of the next chunk of the seam's members, and sets all others. */
static int64_t choose_chunk(int64_t count, const bool *members, int64_t *next, bool *skipped) {
    int64_t chosen = 0;
    memset(skipped, true, (size_t)count);
    for (; *next < count && chosen < CHUNK; ++*next) {
        skipped[*next] = !members[*next];
        chosen += members[*next];
    }
    return chosen;
}

static dge_status add_integral(builder *self, const dge_form *form, dgi_integral integral,
                               int filter) {
    const dge_mesh *const mesh = form->space->mesh;
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, bool, cells, mesh->cell_count);
    NEW(&scratch, bool, faces, mesh->face_count);
    int64_t cell = 0, face = 0;
    while (choose_chunk(mesh->cell_count, self->seam->cells, &cell, cells) +
               choose_chunk(mesh->face_count, self->seam->faces, &face, faces) >
           0) {
        AUTO_RELEASE dge_matrix *matrix = NULL;
        TRY(dgi_assemble(form, integral, &(dgi_taken){cells, faces}, &matrix));
        TRY(add_across(self, matrix, filter));
    }
    return DGE_OK;
}

/* A flux with a stress of its own has no stiffness for a part of the cells. */
static dge_status add_stiffness(builder *self, dge_form *form, int filter) {
    if (!dgi_has_own_stress(form))
        return add_integral(self, form, DGI_INTERIOR_PENALTY, filter);
    AUTO_RELEASE dge_matrix *matrix = NULL;
    TRY(dgi_form_sparse_term(form, DGE_TERM_ELASTIC, &matrix));
    return add_across(self, matrix, filter);
}

static dge_status add_seam(builder *self, dgi_media *media) {
    dge_form *const form = self->form;
    AUTO_RELEASE dge_matrix *projection = NULL;
    TRY(dgi_check_pml_form(form));
    TRY(find_projection(self, &projection));
    self->projection = projection;
    TRY(add_stiffness(self, form, DGI_AS_IT_IS));
    for (int r = 0; r < self->rank; r++) {
        AUTO_RELEASE dge_form *of_memory = NULL;
        TRY(dgi_form_for_memory(form, media, r, &of_memory));
        TRY(add_stiffness(self, of_memory, DGI_FIRST_MEMORY + r));
    }
    TRY(add_integral(self, form, DGI_COUPLED_REACTION, DGI_AS_IT_IS));
    TRY(add_integral(self, form, DGI_COUPLED_DAMPING, DGI_RATE));
    return add_integral(self, form, DGI_COUPLED_MASS, DGI_SECOND_RATE);
}

static dge_status list_channels(const builder *self) {
    dgi_wave_forces *const made = self->made;
    NEW(POOL(made), dgi_channel, channels, made->field.channel_count);
    ALLOCATE(POOL(made), made->values, made->field.channel_count);
    made->field.channels = channels;
    for (int64_t station = 0; station < self->columns->station_count; station++)
        for (int k = 0; k < 2 * DGI_FILTERS * 3; k++) {
            dgi_channel channel = {station, 0, k % 2 != 0, (dgi_filter)(k / 6), k / 2 % 3};
            channel.index = self->numbers[place_of(&channel)] - 1;
            if (channel.index >= 0)
                *channels++ = channel;
        }
    return DGE_OK;
}

dge_status dgi_wave_forces_create(dge_form *form, const dgi_columns *columns, const dgi_seam *seam,
                                  dgi_media *media, dgi_wave_forces **forces) {
    NEW_HANDLE(CONTEXT(form), dgi_wave_forces, made);
    TRY(dgi_hold(made, media));
    made->field = (dgi_free_field){columns, .media = media};
    SCRATCH(scratch, CONTEXT(form));
    builder self = {form,
                    columns,
                    seam,
                    made,
                    &scratch,
                    dgi_dimension(form->space->mesh->dimension),
                    media != NULL ? media->rank : 0,
                    .moving = dgi_moving_components(columns)};
    ALLOCATE(&scratch, self.numbers, place_of(&(dgi_channel){.station = columns->station_count}));
    for (int term = 0; term <= self.rank; term++)
        TRY(add_dashpots(&self, term));
    TRY(add_dashpots(&self, DGI_RATE));
    if (form->pml.dimension > 0)
        TRY(add_seam(&self, media));
    TRY(list_channels(&self));
    *forces = dgi_retain(made);
    return DGE_OK;
}

void dgi_wave_forces_add(const dgi_wave_forces *self, double scale, dgi_array sum) {
    for (const dgi_wave_force *force = self->at; force < self->at + self->count; force++)
        dgi_add_to(sum, force->unknown, scale * force->value * self->values[force->channel]);
}
