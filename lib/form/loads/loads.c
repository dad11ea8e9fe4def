#include "form/loads/loads.h"

#include "form/fluxes/elimination.h"
#include "form/loads/moments.h"
#include "form/resolution.h"
#include "form/traces.h"
#include "linalg/vector.h"
#include "space/part.h"

typedef struct entry {
    int64_t unknown;
    double value;
} entry;

/* A sparse vector in which an unknown may repeat. */
typedef struct entries {
    int64_t count;
    entry *at;
} entries;

/* A source, a body force, or the forcing of one boundary condition. */
typedef struct term {
    const dge_signal *signal;
    const dge_forcing *forcing;     /* NULL for a point source */
    const dgi_condition *condition; /* NULL unless on a boundary */
    bool of_rate;                   /* whether it takes the forcing's derivative in time */
    int64_t member_count;           /* cells or faces */
    const int64_t *members;
    double factor, moments[DGI_MAX_MOMENTS];
    entries on_displacement, on_stress; /* f and g of form/fluxes/elimination.h */
} term;

struct dgi_loads {
    dgi_handle handle;
    const dge_form *form;
    int64_t term_count;
    term *terms;
    double *reduced; /* what the loads on the stress add to F; NULL if there are none */
    double step;     /* for differences in time; 0 if no term needs one */

    dgi_rule rule;
    dgi_basis basis;
    dgi_traces traces;
    double *vectors, *work, *local;
};

static int dimension_of(const dgi_loads *self) {
    return dgi_dimension(self->form->space->mesh->dimension);
}

static dge_status clear_local(dgi_loads *self, int64_t size) {
    GROW(POOL(self), self->local, size);
    ZERO(self->local, size);
    return DGE_OK;
}

static dge_status keep_local(dgi_loads *self, int64_t count, const int64_t *nodes, int64_t width,
                             entries *list) {
    GROW(POOL(self), list->at, list->count + count * width);
    for (int64_t i = 0; i < count; i++)
        for (int64_t c = 0; c < width; c++)
            if (self->local[i * width + c] != 0)
                list->at[list->count++] = (entry){nodes[i] * width + c, self->local[i * width + c]};
    return DGE_OK;
}

static dge_status integrate_point(dgi_loads *self, term *target, const dgi_point_source *source,
                                  dgi_hits *hits) {
    dgi_basis *const basis = &self->basis;
    const int64_t d = dimension_of(self);
    TRY(dgi_mesh_locate(dgi_whole_mesh(self->form->space), source->x, hits));
    for (const dgi_hit *hit = hits->at; hit < hits->at + hits->count; hit++) {
        const int64_t cell = dgi_local_cell(self->form->space, hit->cell);
        if (cell < 0)
            continue;
        dgi_site site;
        COPY(site.x, source->x, 3);
        COPY(site.xi, hit->xi, 3);
        dgi_basis_select(basis, self->form->space, cell);
        dgi_basis_evaluate(basis, &site, DGI_GRADIENTS);
        TRY(clear_local(self, basis->size * d));
        for (int k = 0; k < basis->count; k++)
            for (int64_t c = 0; c < d; c++)
                self->local[basis->indices[k] * d + c] =
                    (source->vector[c] * basis->values[k] +
                     dgi_dot3(source->tensor.at[c], basis->gradients[k])) /
                    (double)hits->count;
        TRY(keep_local(self, basis->size, basis->nodes, d, &target->on_displacement));
    }
    return DGE_OK;
}

/* The forcing at the rule's points, to be multiplied by the term's factor. The rate of a general
 * function of time is differenced here, together with its signal. */
static dge_status evaluate_vectors(dgi_loads *self, const term *target, const dgi_rule *rule,
                                   double time) {
    const int64_t size = rule->count * dimension_of(self);
    GROW(POOL(self), self->vectors, size);
    const dge_mesh *const mesh = self->form->space->mesh;
    if (!target->of_rate || !target->forcing->unsteady)
        return dgi_forcing_shape(target->forcing, mesh, rule->count, rule->sites[0],
                                 target->condition != NULL ? (const double(*)[3])rule->normals
                                                           : NULL,
                                 time, self->vectors);
    GROW(POOL(self), self->work, 2 * size);
    return dgi_forcing_rate(target->forcing, mesh, rule, time, self->step, self->work,
                            self->vectors);
}

static dge_status integrate_cell(dgi_loads *self, term *target, int64_t cell, double time) {
    const dge_space *const space = self->form->space;
    const dgi_rule *const rule = &self->rule;
    dgi_basis *const basis = &self->basis;
    const int64_t d = dimension_of(self);
    TRY(dgi_cell_rule(space->mesh, cell, dgi_data_accuracy(space, cell), &self->rule));
    TRY(evaluate_vectors(self, target, rule, time));
    dgi_basis_select(basis, space, cell);
    TRY(clear_local(self, basis->size * d));
    for (int64_t q = 0; q < rule->count; q++) {
        dgi_basis_evaluate(basis, &rule->sites[0][q], DGI_VALUES);
        for (int k = 0; k < basis->count; k++)
            for (int64_t c = 0; c < d; c++)
                self->local[basis->indices[k] * d + c] +=
                    rule->weights[q] * basis->values[k] * self->vectors[q * d + c];
    }
    return keep_local(self, basis->size, basis->nodes, d, &target->on_displacement);
}

/* The terms of K and C that hold the boundary's data, moved to the right. Those with the scale 0
 * are absent. */
static void list_face_terms(const dge_form *form, const term *target, int64_t face,
                            dgi_face_term terms[2]) {
    if (dgi_gives(target->condition, DGI_GIVEN_WAVE)) {
        terms[0] = (dgi_face_term){2, DGI_JUMP, .weighting = DGI_IMPEDANCE};
    } else if (dgi_gives(target->condition, DGI_GIVEN_TRACTION)) {
        terms[0] = (dgi_face_term){1, DGI_JUMP, .weighting = DGI_PLAIN};
        terms[1] = (dgi_face_term){dgi_has_stress_penalty(form, face), DGI_JUMP_OF_STRESS,
                                   .weighting = DGI_STRESS_PENALTY};
    } else if (target->of_rate) {
        terms[0] =
            (dgi_face_term){form->settings.velocity_penalty, DGI_JUMP, .weighting = DGI_PENALTY};
    } else {
        terms[0] = (dgi_face_term){1, DGI_JUMP, .weighting = DGI_PENALTY};
        terms[1] = dgi_has_own_stress(form)
                       ? (dgi_face_term){1, .test = DGI_MEAN_OF_STRESS}
                       : (dgi_face_term){form->coupling->theta, .test = DGI_MEAN_TRACTION};
    }
}

/* A traction takes Gauss points: one that jumps at the edge of a face is then still exact. Other
 * data must meet the nodes where their terms in K and C do. */
static dge_status integrate_face(dgi_loads *self, term *target, int64_t face, double time) {
    const dge_space *const space = self->form->space;
    dgi_traces *const traces = &self->traces;
    dgi_accuracy accuracy = dgi_face_accuracy(space, face);
    if (accuracy.kind != DGI_LOBATTO || dgi_gives(target->condition, DGI_GIVEN_TRACTION))
        accuracy = dgi_exact_face_accuracy(space, face, 2);
    dgi_face_term terms[2] = {{0}};
    list_face_terms(self->form, target, face, terms);
    TRY(dgi_traces_select(traces, face, accuracy,
                          terms[1].test == DGI_MEAN_TRACTION ? DGI_GRADIENTS : DGI_VALUES));
    TRY(evaluate_vectors(self, target, &traces->rule, time));
    for (int k = 0; k < 2 && terms[k].scale != 0; k++) {
        const int64_t width = dgi_trace_width(traces, terms[k].test);
        TRY(clear_local(self, traces->count * width));
        TRY(dgi_traces_add_vector(traces, &terms[k], self->vectors, self->local));
        TRY(keep_local(self, traces->count, traces->nodes, width,
                       terms[k].test >= DGI_MEAN_OF_STRESS ? &target->on_stress
                                                           : &target->on_displacement));
    }
    return DGE_OK;
}

static dge_status integrate(dgi_loads *self, term *target, double time) {
    target->on_displacement.count = target->on_stress.count = 0;
    for (int64_t i = 0; i < target->member_count; i++)
        TRY((target->condition != NULL ? integrate_face
                                       : integrate_cell)(self, target, target->members[i], time));
    return DGE_OK;
}

static dge_status add_forcing(dgi_loads *self, term prototype) {
    term *const target = &self->terms[self->term_count++];
    *target = prototype;
    target->signal = target->forcing->signal;
    if (target->of_rate && self->step == 0)
        TRY(dgi_guess_step(self->form, &self->step));
    return target->forcing->unsteady ? DGE_OK : integrate(self, target, 0);
}

static dge_status add_condition(dgi_loads *self, const dgi_condition *condition) {
    const dge_form *const form = self->form;
    int64_t count = 0, *faces = NULL;
    for (int64_t face = 0; face < form->space->mesh->face_count && condition->forcing != NULL;
         face++)
        if (dgi_model_condition(form->model, face) == condition &&
            (!dgi_fixes(condition) || dgi_is_weak(form->space, form->model, face))) {
            GROW(POOL(self), faces, count + 1);
            faces[count++] = face;
        }
    if (condition->forcing == NULL || !dgi_team_any(CONTEXT(self), count > 0))
        return DGE_OK;
    if (dgi_has_own_stress(form))
        GROW(POOL(self), self->reduced, dgi_unknown_count(form->space));
    term prototype = {.forcing = condition->forcing,
                      .condition = condition,
                      .of_rate = dgi_gives(condition, DGI_GIVEN_WAVE),
                      .member_count = count,
                      .members = faces};
    TRY(add_forcing(self, prototype));
    prototype.of_rate = true;
    return dgi_fixes(condition) && form->settings.velocity_penalty > 0
               ? add_forcing(self, prototype)
               : DGE_OK;
}

static dge_status add_body_force(dgi_loads *self, const dgi_body_force *body) {
    const dge_mesh *const mesh = self->form->space->mesh;
    const dgi_group region = body->region >= 0
                                 ? mesh->groups[DGE_GROUP_REGION][body->region]
                                 : (dgi_group){.count = mesh->cell_count, .members = mesh->order};
    return add_forcing(
        self,
        (term){.forcing = body->forcing, .member_count = region.count, .members = region.members});
}

dge_status dgi_loads_create(const dge_form *form, dgi_loads **loads) {
    const dge_model *const model = form->model;
    NEW_HANDLE(CONTEXT(form), dgi_loads, self);
    self->form = form;
    self->rule.pool = POOL(self);
    self->traces = dgi_traces_begin(POOL(self), form);
    ALLOCATE(POOL(self), self->terms,
             model->point_source_count + model->body_force_count +
                 2 * model->boundaries.entry_count);
    SCRATCH(scratch, CONTEXT(form));
    dgi_hits hits = {.pool = &scratch};
    for (int64_t i = 0; i < model->point_source_count; i++) {
        term *const target = &self->terms[self->term_count++];
        target->signal = model->point_sources[i].signal;
        TRY(integrate_point(self, target, &model->point_sources[i], &hits));
    }
    for (int64_t i = 0; i < model->body_force_count; i++)
        TRY(add_body_force(self, &model->body_forces[i]));
    for (int64_t i = 0; i < model->boundaries.entry_count; i++)
        TRY(add_condition(self, &model->conditions[i]));
    *loads = dgi_retain(self);
    return DGE_OK;
}

double dgi_loads_step(const dgi_loads *loads) {
    return loads->step;
}

static void add_entries(const entries *list, double factor, double *sum) {
    for (int64_t k = 0; k < list->count && factor != 0; k++)
        sum[list->at[k].unknown] += factor * list->at[k].value;
}

void dgi_loads_add_to_stress(const dgi_loads *loads, double *sum) {
    for (const term *source = loads->terms; source < loads->terms + loads->term_count; source++)
        add_entries(&source->on_stress, source->factor, sum);
}

static bool is_unsteady(const term *source) {
    return source->forcing != NULL && source->forcing->unsteady;
}

static dge_status evaluate_term(dgi_loads *loads, term *target, double time) {
    if (is_unsteady(target) && target->of_rate)
        target->factor = 1;
    else if (target->of_rate)
        TRY(dgi_signal_slope(target->signal, time, loads->step, &target->factor));
    else
        TRY(dgi_signal_value(target->signal, time, &target->factor));
    return is_unsteady(target) && target->factor != 0 ? integrate(loads, target, time) : DGE_OK;
}

static dge_status reduce(dgi_loads *loads) {
    if (loads->reduced == NULL)
        return DGE_OK;
    dgi_elimination *const blocks = loads->form->elimination;
    ZERO(blocks->work[0], blocks->strain->row_count);
    ZERO(loads->reduced, blocks->strain->column_count);
    dgi_loads_add_to_stress(loads, blocks->work[0]);
    return dgi_elimination_reduce(blocks, -1, blocks->work[0], loads->reduced);
}

dge_status dgi_loads_evaluate(dgi_loads *loads, double time) {
    for (term *target = loads->terms; target < loads->terms + loads->term_count; target++)
        TRY(evaluate_term(loads, target, time));
    return reduce(loads);
}

dge_status dgi_loads_evaluate_harmonic(dgi_loads *loads, double omega, dge_part part) {
    for (term *target = loads->terms; target < loads->terms + loads->term_count; target++)
        target->factor = part == DGE_PART_REAL ? !target->of_rate : omega * target->of_rate;
    return reduce(loads);
}

void dgi_loads_add(const dgi_loads *loads, double scale, double *sum) {
    for (const term *source = loads->terms; source < loads->terms + loads->term_count; source++)
        add_entries(&source->on_displacement, scale * source->factor, sum);
    if (loads->reduced != NULL)
        dgi_add_scaled(CONTEXT(loads), dgi_unknown_count(loads->form->space), scale, loads->reduced,
                       sum);
}

static dge_status evaluate_unsteady(void *user, double time, double *load) {
    dgi_loads *const loads = user;
    for (term *target = loads->terms; target < loads->terms + loads->term_count; target++) {
        target->factor = 0;
        if (is_unsteady(target))
            TRY(evaluate_term(loads, target, time));
    }
    TRY(reduce(loads));
    ZERO(load, dgi_unknown_count(loads->form->space));
    dgi_loads_add(loads, 1, load);
    dgi_clear_ghosts(loads->form->space, load);
    return DGE_OK;
}

static double next_unsteady_break(void *user, double time) {
    const dgi_loads *const loads = user;
    double next = INFINITY;
    for (const term *source = loads->terms; source < loads->terms + loads->term_count; source++)
        if (is_unsteady(source))
            next = fmin(next, dgi_signal_next_break(source->signal, time));
    return next;
}

dge_status dgi_loads_add_moments(dgi_loads *loads, double start, double end, int count,
                                 double *moments) {
    const int64_t size = dgi_unknown_count(loads->form->space);
    term *const last = loads->terms + loads->term_count;
    dgi_interval interval = dgi_interval_make(CONTEXT(loads), start, end, count, false);
    bool any_unsteady = false;
    for (term *target = loads->terms; target < last; target++) {
        any_unsteady |= is_unsteady(target);
        if (!is_unsteady(target))
            TRY(dgi_signal_moments(&interval, target->signal, target->of_rate, target->moments,
                                   NULL));
    }
    for (int j = 0; j < count; j++) {
        for (term *target = loads->terms; target < last; target++)
            target->factor = target->moments[j];
        TRY(reduce(loads));
        dgi_loads_add(loads, 1, moments + j * size);
    }
    if (!any_unsteady)
        return DGE_OK;
    interval = dgi_interval_make(CONTEXT(loads), start, end, count, true);
    const dgi_integrand unsteady = {size, evaluate_unsteady, next_unsteady_break, loads, true};
    return dgi_add_moments(&interval, &unsteady, moments, NULL);
}
