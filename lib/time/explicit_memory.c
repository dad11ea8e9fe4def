#include "time/explicit_memory.h"

#include "space/part.h"

static void mark_cell(const dge_space *space, int64_t cell, bool *runs) {
    for (int64_t k = 0; cell >= 0 && k < dgi_list_size(&space->cell_nodes, cell); k++)
        runs[dgi_list(&space->cell_nodes, cell)[k] / DGI_NODE_RUN] = true;
}

static void mark_needed(const dgi_coupling *of_memory, bool *runs) {
    const dge_space *const space = of_memory->space;
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        if (dgi_cell_counts(of_memory, cell))
            mark_cell(space, cell, runs);
    for (int64_t face = 0; face < space->mesh->face_count; face++)
        for (int side = 0; side < 2 && dgi_face_counts(of_memory, face); side++)
            mark_cell(space, space->mesh->faces[face].cells[side], runs);
}

dge_status dgi_explicit_memory_create(dgi_stepper *stepper, double dt, dgi_array u,
                                      dgi_explicit_memory **memory) {
    dge_form *const form = stepper->integrator->form;
    const dgi_relaxation *const mechanisms = &form->relaxation;
    TRY(dgi_memory_create(&stepper->storage, form, &stepper->memory));
    if (stepper->memory == NULL)
        return DGE_OK;
    NEW(POOL(stepper), dgi_explicit_memory, self, 1);
    NEW(POOL(stepper), bool, needed, form->space->node_count / DGI_NODE_RUN + 1);
    mark_needed(form->relaxing[0]->coupling, needed);
    const int64_t size = stepper->memory->size;
    *self = (dgi_explicit_memory){
        stepper->memory,
        dt,
        u,
        .present.input_count = 1,
        .step.input_count = 1,
        .fields = {mechanisms->rank, .count = mechanisms->count},
        .relaxing = {mechanisms->count, size, stepper->memory->state.numbers, .needed = needed}};
    double held[DGI_MAX_MECHANISMS];
    for (int l = 0; l < mechanisms->count; l++) {
        const double b = mechanisms->omegas[l] * dt / (2 + mechanisms->omegas[l] * dt);
        held[l] = 1 - b;
        self->present.keep[l] = 1;
        self->present.gains[0][l] = b;
        self->step.keep[l] = 1 - 2 * b;
        self->step.gains[0][l] = 2 * b * (1 - b);
        self->fields.fields[l] = dgi_memory_vector(stepper->memory, l).numbers;
    }
    dgi_memory_shares(mechanisms, self->present.gains[0], self->fields.shares);
    dgi_memory_turn(mechanisms, &self->step, self->relaxing.keep, &self->relaxing.gain);
    *memory = self;
    return dgi_memory_hold(self->memory, held, u, stepper->integrator->origin);
}

dge_status dgi_subtract_present_stiffness(dge_form *form, const dgi_explicit_memory *self,
                                          const dgi_stretch_step *stretch, dge_term term,
                                          dgi_array u, dgi_array force) {
    if (self != NULL)
        dgi_memory_add_walls(self->memory, &self->present, 1, force);
    return dgi_form_add_stiffness(form, term, -1, u, dgi_fields_of(self), stretch, force);
}

/* Half a step before the level, xi is the state over 1 - b. */
void dgi_read_explicit_memory(const dgi_explicit_memory *self, double offset, int r,
                              double *field) {
    const double half_steps = 2 * offset / self->dt;
    dgi_memory_map map = {.input_count = 1};
    for (int l = 0; l < self->memory->mechanisms->count; l++) {
        const double b = self->present.gains[0][l];
        map.keep[l] = 1 + half_steps * (1 - 1 / (1 - b));
        map.gains[0][l] = (1 + half_steps) * b;
    }
    dgi_memory_array_field(self->memory, &map, &self->u, r, dgi_doubles(field));
}

/* The lag s = u - xi, now and a step later, from the state, u and the velocity. */
static void find_lags(const dgi_explicit_memory *self, int l, double now[3], double next[3]) {
    const double b = self->present.gains[0][l];
    COPY(now, ((double[]){-1, 1 - b, 0}), 3);
    COPY(next,
         ((double[]){-self->step.keep[l], 1 - b - self->step.gains[0][l], (1 - b) * self->dt}), 3);
}

/* With h = omega dt, a mechanism holds  s+.K s / 2 - h (s+.K s+ - s.K s) / 8,  which is one product
 * of two factors. The scheme's own energy has  u+.K s / 2  in place of that. */
dge_status dgi_add_memory_energy(const dgi_explicit_memory *self, dgi_array velocity,
                                 double *energy) {
    if (self == NULL)
        return DGE_OK;
    const dgi_relaxation *const mechanisms = self->memory->mechanisms;
    dgi_memory_map factors[2] = {{.input_count = 2}, {.input_count = 2}}, lag = {.input_count = 1};
    for (int l = 0; l < mechanisms->count; l++) {
        const double h = mechanisms->omegas[l] * self->dt, root = 1 + sqrt(1 + h * h / 4);
        const double weights[2][2] = {{h / (2 * root), 1}, {root / 4, -h / 8}};
        double now[3], next[3];
        find_lags(self, l, now, next);
        lag.keep[l] = now[0];
        lag.gains[0][l] = now[1];
        for (int k = 0; k < 2; k++) {
            factors[k].keep[l] = weights[k][0] * now[0] + weights[k][1] * next[0];
            for (int j = 0; j < 2; j++)
                factors[k].gains[j][l] = weights[k][0] * now[1 + j] + weights[k][1] * next[1 + j];
        }
    }
    const dgi_array inputs[] = {self->u, velocity};
    TRY(dgi_memory_add_products(self->memory, &factors[0], &factors[1], inputs, energy));

    const dge_form *const form = self->memory->form;
    const int64_t size = self->memory->size;
    SCRATCH(scratch, CONTEXT(form));
    dgi_array fields, zeros, product;
    TRY(dgi_allocate_array(&scratch, self->u, mechanisms->rank * size, &fields));
    TRY(dgi_allocate_array(&scratch, self->u, size, &zeros));
    TRY(dgi_allocate_array(&scratch, dgi_with_unit(self->u, dgi_units_of(form).stiffness), size,
                           &product));
    for (int r = 0; r < mechanisms->rank; r++)
        dgi_memory_array_field(self->memory, &lag, inputs, r, dgi_from(fields, r * size));
    TRY(dgi_add_memory_stiffness(self->memory, -0.5, fields, zeros, product));
    *energy += dgi_whole_array_dot(form->space, self->u, product) +
               self->dt * dgi_whole_array_dot(form->space, velocity, product);
    return DGE_OK;
}
