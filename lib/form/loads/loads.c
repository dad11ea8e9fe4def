/* Evaluating the loads. */
#include "form/fluxes/elimination.h"
#include "form/incident/waves.h"
#include "form/loads/arrays.h"
#include "form/loads/terms.h"
#include "linalg/vector.h"
#include "space/part.h"

bool dgi_loads_are_empty(const dgi_loads *loads) {
    return loads->term_count == 0 && loads->waves == NULL && loads->subfaults == NULL;
}

double dgi_loads_step(const dgi_loads *loads) {
    return loads->step;
}

static void add_entries(const dgi_entries *list, double factor, dgi_array sum) {
    for (int64_t k = 0; k < list->count && factor != 0; k++)
        dgi_add_to(sum, list->at[k].unknown, factor * list->at[k].value);
}

void dgi_loads_add_to_stress(const dgi_loads *loads, double *sum) {
    for (const dgi_load_term *source = loads->terms; source < loads->terms + loads->term_count;
         source++)
        add_entries(&source->on_stress, source->factor, dgi_doubles(sum));
}

static dge_status evaluate_term(dgi_loads *loads, dgi_load_term *target, double time) {
    if (dgi_is_unsteady(target) && target->of_rate)
        target->factor = 1;
    else if (target->of_rate)
        TRY(dgi_signal_slope(target->signal, time, loads->step, &target->factor));
    else
        TRY(dgi_signal_value(target->signal, time, &target->factor));
    return dgi_is_unsteady(target) && target->factor != 0 ? dgi_integrate_term(loads, target, time)
                                                          : DGE_OK;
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

dge_status dgi_loads_evaluate_terms(dgi_loads *loads, double time) {
    for (dgi_load_term *target = loads->terms; target < loads->terms + loads->term_count; target++)
        TRY(evaluate_term(loads, target, time));
    dgi_subfaults_evaluate(loads->subfaults, time);
    return DGE_OK;
}

dge_status dgi_loads_evaluate(dgi_loads *loads, double time) {
    TRY(dgi_loads_evaluate_terms(loads, time));
    TRY(dgi_waves_evaluate(loads->waves, time, true));
    return reduce(loads);
}

static bool asks_user(const dgi_load_term *term) {
    return (dgi_is_unsteady(term) && !term->forcing->coupled) || dgi_is_user_signal(term->signal);
}

/* Appends `factor` times a list to another. */
static dge_status append(dgi_pool *pool, const dgi_entries *from, double factor, dgi_entries *to) {
    if (factor == 0)
        return DGE_OK;
    GROW(pool, to->at, to->count + from->count);
    for (int64_t k = 0; k < from->count; k++)
        to->at[to->count++] = (dgi_entry){from->at[k].unknown, factor * from->at[k].value};
    return DGE_OK;
}

/* Adds a multiple of a term's present value to another term, which is to have the same shape. */
static dge_status accumulate(dgi_pool *pool, const dgi_load_term *from, double weight,
                             dgi_load_term *to) {
    if (!dgi_is_unsteady(to)) {
        to->factor += weight * from->factor;
        return DGE_OK;
    }
    to->factor = 1;
    TRY(append(pool, &from->on_displacement, weight * from->factor, &to->on_displacement));
    return append(pool, &from->on_stress, weight * from->factor, &to->on_stress);
}

static void clear(dgi_load_term *term) {
    term->factor = 0;
    if (dgi_is_unsteady(term))
        term->on_displacement.count = term->on_stress.count = 0;
}

dge_status dgi_loads_save(const dgi_loads *loads, dgi_pool *pool, dgi_load_term **saved) {
    int64_t count = 0;
    for (const dgi_load_term *term = loads->terms; term < loads->terms + loads->term_count;
         term++) {
        if (!asks_user(term))
            continue;
        GROW(pool, *saved, count + 1);
        dgi_load_term *const copy = *saved + count++;
        copy->forcing = term->forcing;
        clear(copy);
        TRY(accumulate(pool, term, 1, copy));
    }
    return DGE_OK;
}

int64_t dgi_loads_saved_count(const dgi_loads *loads) {
    int64_t count = 0;
    for (int64_t k = 0; k < loads->term_count; k++)
        count += asks_user(&loads->terms[k]);
    return count;
}

/* One number that follows a saved term. Its weights are random, so that no symmetry cancels it. */
static double summarise(const dgi_load_term *copy) {
    if (!dgi_is_unsteady(copy))
        return copy->factor;
    double sum = 0;
    for (int64_t k = 0; k < copy->on_displacement.count; k++) {
        uint64_t seed = (uint64_t)copy->on_displacement.at[k].unknown;
        sum += dgi_random(&seed) * copy->on_displacement.at[k].value;
    }
    return sum;
}

/* The highest difference of a smooth load is far below its variation. After a jump it is as large
 * or larger, and a polynomial would overshoot by up to three times the jump. */
static bool has_jumped(int count, dgi_load_term *const *saved, int64_t index) {
    double variation = 0, difference = 0, binomial = 1, previous = 0;
    for (int k = 0; k < count; k++) {
        const double value = summarise(&saved[k][index]);
        variation += k > 0 ? fabs(value - previous) : 0;
        difference += binomial * value;
        binomial *= (double)(k + 1 - count) / (k + 1);
        previous = value;
    }
    return fabs(difference) > variation / 2;
}

dge_status dgi_loads_extrapolate(dgi_loads *loads, double time, int count,
                                 dgi_load_term *const *saved, const double *weights) {
    int64_t index = 0;
    for (dgi_load_term *term = loads->terms; term < loads->terms + loads->term_count; term++) {
        if (!asks_user(term)) {
            TRY(evaluate_term(loads, term, time));
            continue;
        }
        clear(term);
        const bool holds = has_jumped(count, saved, index);
        for (int k = 0; k < count; k++)
            TRY(accumulate(POOL(loads), &saved[k][index], holds ? k == count - 1 : weights[k],
                           term));
        index++;
    }
    dgi_subfaults_evaluate(loads->subfaults, time);
    TRY(dgi_waves_evaluate(loads->waves, time, false));
    return reduce(loads);
}

dge_status dgi_loads_evaluate_harmonic(dgi_loads *loads, double omega, dge_part part) {
    for (dgi_load_term *target = loads->terms; target < loads->terms + loads->term_count; target++)
        target->factor = part == DGE_PART_REAL ? !target->of_rate : omega * target->of_rate;
    TRY(dgi_waves_evaluate_harmonic(loads->waves, omega, part));
    return reduce(loads);
}

void dgi_loads_add_to_array(const dgi_loads *loads, double scale, dgi_array sum) {
    for (const dgi_load_term *source = loads->terms; source < loads->terms + loads->term_count;
         source++)
        add_entries(&source->on_displacement, scale * source->factor, sum);
    dgi_subfaults_add(loads->subfaults, scale, sum);
    dgi_waves_add(loads->waves, scale, sum);
    if (loads->reduced != NULL)
        dgi_add_array(CONTEXT(loads), dgi_unknown_count(loads->form->space), scale,
                      dgi_doubles(loads->reduced), sum);
}

static void add_members(const dgi_load_term *source, const bool *marks, double *sum) {
    for (int64_t i = 0, first = 0; i < source->member_count; first = source->ends[i++])
        if (marks[source->members[i]])
            add_entries(&(dgi_entries){source->ends[i] - first, source->on_displacement.at + first},
                        source->factor, dgi_doubles(sum));
}

void dgi_loads_add_part(const dgi_loads *loads, const bool *cells, const bool *faces, double *sum) {
    for (const dgi_load_term *source = loads->terms; source < loads->terms + loads->term_count;
         source++) {
        const bool *const marks = source->condition == NULL            ? cells
                                  : source->data == DGI_GIVEN_TRACTION ? faces
                                                                       : NULL;
        if (marks != NULL && source->forcing == NULL)
            add_entries(&source->on_displacement, source->factor, dgi_doubles(sum));
        else if (marks != NULL && source->factor != 0)
            add_members(source, marks, sum);
    }
    if (cells != NULL)
        dgi_subfaults_add(loads->subfaults, 1, dgi_doubles(sum));
}

static double add_sizes(const dgi_loads *loads, double of_waves) {
    double size = dgi_subfaults_size(loads->subfaults) + of_waves;
    for (const dgi_load_term *source = loads->terms; source < loads->terms + loads->term_count;
         source++)
        for (int64_t k = 0; k < source->on_displacement.count; k++)
            size += fabs(source->factor * source->on_displacement.at[k].value);
    return size;
}

double dgi_loads_size(const dgi_loads *loads) {
    return add_sizes(loads, dgi_waves_size(loads->waves));
}

double dgi_loads_bound(const dgi_loads *loads) {
    return add_sizes(loads, dgi_waves_bound(loads->waves));
}

static dge_status evaluate_unsteady(void *user, double time, double *load) {
    dgi_loads *const loads = user;
    for (dgi_load_term *target = loads->terms; target < loads->terms + loads->term_count;
         target++) {
        target->factor = 0;
        if (dgi_is_unsteady(target))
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
    for (const dgi_load_term *source = loads->terms; source < loads->terms + loads->term_count;
         source++)
        if (dgi_is_unsteady(source))
            next = fmin(next, dgi_forcing_next_break(source->forcing, time));
    return next;
}

dge_status dgi_loads_add_moments(dgi_loads *loads, double start, double end, int count,
                                 double *moments) {
    const int64_t size = dgi_unknown_count(loads->form->space);
    dgi_load_term *const last = loads->terms + loads->term_count;
    dgi_interval interval = dgi_interval_make(CONTEXT(loads), start, end, count, false);
    TRY(dgi_subfaults_add_moments(loads->subfaults, &interval, moments));
    TRY(dgi_waves_add_moments(loads->waves, &interval, moments));
    bool any_unsteady = false;
    for (dgi_load_term *target = loads->terms; target < last; target++) {
        any_unsteady |= dgi_is_unsteady(target);
        if (!dgi_is_unsteady(target))
            TRY(dgi_signal_moments(&interval, target->signal, target->of_rate, target->moments,
                                   NULL));
    }
    for (int j = 0; j < count; j++) {
        for (dgi_load_term *target = loads->terms; target < last; target++)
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
