#include "form/loads/arrays.h"

#include "form/loads/fixed.h"
#include "form/loads/terms.h"

dge_status dgi_list_data_points(const dge_form *form, int64_t face, dgi_boundary_data data,
                                dgi_rule *rule) {
    if (data == DGI_GIVEN_DISPLACEMENT && !dgi_is_weak(form->space, form->model, face))
        return dgi_list_wall_nodes(form->space, face, rule);
    return dgi_face_rule(form->space->mesh, face, dgi_data_face_accuracy(form->space, face, data),
                         rule);
}

/* The first array whose time is after this one, or their count. */
static int64_t first_after(const dgi_array_series *series, double time) {
    int64_t low = 0, high = series->count;
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (series->times[middle] > time)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static double lagrange(int64_t count, const double *times, int64_t k, double time, bool slope) {
    double value = 1, derivative = 0;
    for (int64_t other = 0; other < count; other++) {
        if (other == k)
            continue;
        derivative = (derivative * (time - times[other]) + value) / (times[k] - times[other]);
        value *= (time - times[other]) / (times[k] - times[other]);
    }
    return slope ? derivative : value;
}

/* A piece looks only backwards, so later arrays leave it as it is. */
dge_status dgi_arrays_evaluate(const dge_forcing *forcing, const dge_space *space, int64_t face,
                               int64_t count, double time, bool of_rate, double *values) {
    const dgi_arrays *const self = forcing->arrays;
    REQUIRE(CONTEXT(space), self != NULL && self->space == space && self->counts[face] == count,
            "a coupled forcing has values only in the run of its coupler; see "
            "dge_coupler_create()");
    const dgi_array_series *const series = &self->series;
    const int64_t d = space->mesh->dimension, used = dgi_min(series->count, self->curve_times);
    const int64_t end = dgi_min(first_after(series, time - 1e-12 * fabs(time)) + 1, series->count);
    const int64_t first = dgi_max(0, end - used);
    ZERO(values, count * d);
    for (int64_t k = 0; k < used; k++) {
        const double weight = lagrange(used, series->times + first, k, time, of_rate);
        const double *const given = series->values + (first + k) * self->width;
        for (int64_t i = 0; i < count * d; i++)
            values[i] += weight * given[self->firsts[face] * d + i];
    }
    return DGE_OK;
}

double dgi_forcing_next_break(const dge_forcing *forcing, double time) {
    if (forcing->arrays == NULL)
        return dgi_signal_next_break(forcing->signal, time);
    const dgi_array_series *const series = &forcing->arrays->series;
    const int64_t next = first_after(series, time);
    return next < series->count ? series->times[next] : INFINITY;
}
