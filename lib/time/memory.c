#include "time/memory.h"

#include "form/loads/loads.h"
#include "linalg/vector.h"
#include "space/part.h"

enum { MOST = DGI_MAX_MECHANISMS };

dge_status dgi_memory_create(dgi_storage *storage, dge_form *form, dgi_memory **memory) {
    dgi_pool *const pool = storage->pool;
    *memory = NULL;
    if (form->relaxation.count == 0)
        return DGE_OK;
    NEW(pool, dgi_memory, self, 1);
    *self = (dgi_memory){pool, form, &form->relaxation, .size = dgi_unknown_count(form->space)};
    const int64_t numbers = form->relaxation.count * self->size;
    TRY(dgi_store_state(storage, 1, numbers, &self->state));
    self->wall_count = dgi_loads_are_empty(form->relaxing[0]->loads) ? 0 : form->relaxation.rank;
    for (int r = 0; r < self->wall_count; r++)
        ALLOCATE(pool, self->wall_states[r], numbers);
    *memory = self;
    return DGE_OK;
}

static dge_status clear_wall_inputs(dgi_memory *self, int r, int first, int count) {
    GROW(self->pool, self->wall_inputs[r], (first + count) * self->size);
    ZERO(self->wall_inputs[r] + first * self->size, count * self->size);
    return DGE_OK;
}

dge_status dgi_memory_take_walls(dgi_memory *self, int input) {
    for (int r = 0; r < self->wall_count; r++) {
        TRY(clear_wall_inputs(self, r, input, 1));
        dgi_loads_add(self->form->relaxing[r]->loads, 1, self->wall_inputs[r] + input * self->size);
    }
    return DGE_OK;
}

dge_status dgi_memory_ask_walls(dgi_memory *self, int input, double time) {
    for (int r = 0; r < self->wall_count; r++)
        TRY(dgi_loads_evaluate(self->form->relaxing[r]->loads, time));
    return dgi_memory_take_walls(self, input);
}

dge_status dgi_memory_integrate_walls(dgi_memory *self, double start, double end, int count) {
    for (int r = 0; r < self->wall_count; r++) {
        TRY(clear_wall_inputs(self, r, 0, count));
        TRY(dgi_loads_add_moments(self->form->relaxing[r]->loads, start, end, count,
                                  self->wall_inputs[r]));
    }
    return DGE_OK;
}

dge_status dgi_memory_hold(dgi_memory *self, const double *shares, dgi_array u, double time) {
    dgi_memory_map map = {.input_count = 1};
    COPY(map.gains[0], shares, self->mechanisms->count);
    TRY(dgi_fetch_array_ghosts(self->form->space, u));
    TRY(dgi_memory_ask_walls(self, 0, time));
    double keep[MOST][MOST], gains[1][MOST];
    dgi_memory_turn(self->mechanisms, &map, keep, gains);
    for (int k = 0; k < self->mechanisms->count; k++)
        dgi_add_array(CONTEXT(self->form), self->size, gains[0][k], u, dgi_memory_vector(self, k));
    dgi_memory_advance_walls(self, &map);
    return DGE_OK;
}

/* The sum of weights[l] times mapped mechanism l, as weights on the state's vectors and the inputs.
 */
static void turn_row(const dgi_relaxation *mechanisms, const dgi_memory_map *map,
                     const double *weights, double *of_state, double *of_inputs) {
    ZERO(of_state, MOST);
    ZERO(of_inputs, DGI_MAX_MEMORY_INPUTS);
    for (int l = 0; l < mechanisms->count; l++) {
        for (int k = 0; k < mechanisms->count; k++)
            of_state[k] += weights[l] * map->keep[l] * mechanisms->basis[k][l];
        for (int j = 0; j < map->input_count; j++)
            of_inputs[j] += weights[l] * map->gains[j][l];
    }
}

static void combine(const dgi_memory *self, const dgi_memory_map *map, const dgi_array *inputs,
                    const double *weights, dgi_array result) {
    const dge_context *const context = CONTEXT(self->form);
    double of_state[MOST], of_inputs[DGI_MAX_MEMORY_INPUTS];
    turn_row(self->mechanisms, map, weights, of_state, of_inputs);
    dgi_combine_arrays(context, self->size, self->mechanisms->count, of_state, self->state, result);
    for (int j = 0; j < map->input_count; j++)
        if (inputs[j].numbers != NULL && of_inputs[j] != 0)
            dgi_add_array(context, self->size, of_inputs[j], inputs[j], result);
}

void dgi_memory_array_field(const dgi_memory *self, const dgi_memory_map *map,
                            const dgi_array *inputs, int r, dgi_array field) {
    combine(self, map, inputs, self->mechanisms->basis[r], field);
}

void dgi_memory_field(const dgi_memory *self, const dgi_memory_map *map, dgi_memory_inputs inputs,
                      int r, double *field) {
    dgi_array arrays[DGI_MAX_MEMORY_INPUTS];
    for (int j = 0; j < DGI_MAX_MEMORY_INPUTS; j++)
        arrays[j] = dgi_doubles(inputs[j]);
    dgi_memory_array_field(self, map, arrays, r, dgi_doubles(field));
}

dge_status dgi_add_memory_stiffness(const dgi_memory *self, double scale, dgi_array fields,
                                    dgi_array zeros, dgi_array sum) {
    dgi_memory_fields memory = {self->mechanisms->rank, .count = self->mechanisms->rank};
    for (int r = 0; r < memory.rank; r++) {
        const dgi_array field = dgi_from(fields, r * self->size);
        TRY(dgi_fetch_array_ghosts(self->form->space, field));
        memory.fields[r] = field.numbers;
    }
    return dgi_form_add_stiffness(self->form, DGE_TERM_ELASTIC, -scale, zeros, &memory, NULL, sum);
}

void dgi_memory_shares(const dgi_relaxation *mechanisms, const double *gains, double *shares) {
    for (int r = 0; r < mechanisms->rank; r++) {
        shares[r] = 0;
        for (int l = 0; l < mechanisms->count; l++)
            shares[r] += mechanisms->basis[r][l] * gains[l];
    }
}

void dgi_memory_add_walls(const dgi_memory *self, const dgi_memory_map *map, double scale,
                          dgi_array force) {
    const dge_context *const context = CONTEXT(self->form);
    const int64_t size = self->size;
    for (int r = 0; r < self->wall_count; r++) {
        double of_state[MOST], of_inputs[DGI_MAX_MEMORY_INPUTS];
        turn_row(self->mechanisms, map, self->mechanisms->basis[r], of_state, of_inputs);
        for (int k = 0; k < self->mechanisms->count; k++)
            dgi_add_array(context, size, -scale * of_state[k],
                          dgi_doubles(self->wall_states[r] + k * size), force);
        for (int j = 0; j < map->input_count; j++)
            dgi_add_array(context, size, -scale * of_inputs[j],
                          dgi_doubles(self->wall_inputs[r] + j * size), force);
    }
}

dge_status dgi_subtract_stiffness(dge_form *form, const dgi_memory *self, const dgi_memory_map *map,
                                  dgi_memory_inputs inputs, dge_term term, double *u,
                                  double *force) {
    if (self == NULL)
        return dgi_form_add_product(form, term, -1, u, force);
    SCRATCH(scratch, CONTEXT(form));
    double *fields[DGI_MAX_RANK] = {NULL};
    for (int r = 0; r < self->mechanisms->rank; r++) {
        ALLOCATE(&scratch, fields[r], self->size);
        dgi_memory_field(self, map, inputs, r, fields[r]);
    }
    dgi_memory_add_walls(self, map, 1, dgi_doubles(force));
    return dgi_form_add_relaxed(form, term, -1, u, NULL, fields, force);
}

void dgi_memory_turn(const dgi_relaxation *mechanisms, const dgi_memory_map *map,
                     double keep[MOST][MOST], double gains[][MOST]) {
    for (int k = 0; k < mechanisms->count; k++) {
        double of_inputs[DGI_MAX_MEMORY_INPUTS];
        turn_row(mechanisms, map, mechanisms->basis[k], keep[k], of_inputs);
        for (int j = 0; j < map->input_count; j++)
            gains[j][k] = of_inputs[j];
    }
}

static void advance(const dgi_memory *self, const dgi_memory_map *map, dgi_memory_inputs inputs,
                    double *state) {
    const int count = self->mechanisms->count;
    const int64_t size = self->size;
    double keep[MOST][MOST], gains[DGI_MAX_MEMORY_INPUTS][MOST];
    dgi_memory_turn(self->mechanisms, map, keep, gains);
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(self->form), size))
    for (int64_t i = 0; i < size; i++) {
        double old[MOST];
        for (int k = 0; k < count; k++)
            old[k] = state[k * size + i];
        for (int k = 0; k < count; k++) {
            double next = 0;
            for (int m = 0; m < count; m++)
                next += keep[k][m] * old[m];
            for (int j = 0; j < map->input_count; j++)
                next += gains[j][k] * inputs[j][i];
            state[k * size + i] = next;
        }
    }
}

void dgi_memory_advance(dgi_memory *self, const dgi_memory_map *map, dgi_memory_inputs inputs) {
    advance(self, map, inputs, self->state.numbers);
}

void dgi_memory_advance_walls(dgi_memory *self, const dgi_memory_map *map) {
    for (int r = 0; r < self->wall_count; r++) {
        const double *inputs[DGI_MAX_MEMORY_INPUTS] = {NULL};
        for (int j = 0; j < map->input_count; j++)
            inputs[j] = self->wall_inputs[r] + j * self->size;
        advance(self, map, inputs, self->wall_states[r]);
    }
}

/* Mechanism l's stiffness is the sum of basis[r][l] K_r. */
dge_status dgi_memory_add_products(const dgi_memory *self, const dgi_memory_map *left,
                                   const dgi_memory_map *right, const dgi_array *inputs,
                                   double *sum) {
    const dgi_relaxation *const mechanisms = self->mechanisms;
    SCRATCH(scratch, CONTEXT(self->form));
    const int64_t size = self->size;
    dgi_array fields, product, zeros;
    TRY(dgi_allocate_array(&scratch, self->state, mechanisms->rank * size, &fields));
    TRY(dgi_allocate_array(&scratch, dgi_with_unit(self->state, dgi_units_of(self->form).stiffness),
                           size, &product));
    TRY(dgi_allocate_array(&scratch, self->state, size, &zeros));
    for (int l = 0; l < mechanisms->count; l++) {
        double weights[MOST] = {0};
        for (int r = 0; r < mechanisms->rank; r++) {
            weights[l] = mechanisms->basis[r][l];
            combine(self, right, inputs, weights, dgi_from(fields, r * size));
        }
        dgi_clear_array(size, product);
        TRY(dgi_add_memory_stiffness(self, 1, fields, zeros, product));
        weights[l] = 1;
        combine(self, left, inputs, weights, fields);
        *sum += dgi_whole_array_dot(self->form->space, fields, product);
    }
    return DGE_OK;
}

dge_status dgi_archive_memory(dgi_archive *archive, dgi_memory *self) {
    for (int r = -1; self != NULL && r < self->wall_count; r++) {
        const dgi_array state = r < 0 ? self->state : dgi_doubles(self->wall_states[r]);
        for (int k = 0; k < self->mechanisms->count; k++)
            TRY(dgi_archive_array(archive, self->size, dgi_from(state, k * self->size)));
    }
    return DGE_OK;
}
