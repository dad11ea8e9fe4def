/* The sources `double-couple`, `cmt` and `srf`. */
#include <math.h>

#include "case/case.h"

dge_status case_read_positions(const node *entry, dge_positions *positions) {
    const node *const unit = node_get(entry, "unit");
    *positions = unit != NULL ? DGE_POSITIONS_METRES : DGE_POSITIONS_DETECT;
    return node_choice(unit, WORDS("m"), &(int){0});
}

static dge_status note_event(problem *self, const node *entry, case_event event, double moment) {
    for (int i = 0; i < self->dimension; i++)
        APPEND(self->job, self->source_points, self->source_coordinate_count, event.point[i]);
    APPEND(self->job, self->moments, self->moment_count, ((source_moment){entry->index, moment}));
    if (self->event.exists)
        return DGE_OK;
    self->event = event;
    self->event.exists = true;
    self->event.magnitude = self->dimension == 3 ? dge_magnitude_of_moment(moment) : NAN;
    return dge_mesh_measure_depths(self->mesh, 1, event.point, &self->event.depth);
}

static dge_status read_moment(const problem *self, const node *entry, double *moment) {
    const node *given;
    TRY(node_one_of(entry, WORDS("moment", "magnitude"), &given));
    if (given == node_get(entry, "moment"))
        return node_positive(given, moment);
    double magnitude = 0;
    REQUIRE(given, self->dimension == 3,
            "a source in 2D is a line, which has no magnitude; give its 'moment' per length");
    TRY(node_real(given, &magnitude));
    REQUIRE(given, fabs(magnitude) <= 12,
            "expected a moment magnitude from -12 to 12, found %g; is it a 'moment'?", magnitude);
    *moment = dge_moment_of_magnitude(magnitude);
    return DGE_OK;
}

dge_status case_read_double_couple(problem *self, const node *entry) {
    TRY(node_keys(entry, WORDS("type", "at", "strike", "dip", "rake"),
                  WORDS("depth", "moment", "magnitude", "time")));
    case_event event = {.origin = NAN};
    double strike = 0, dip = 0, rake = 0, moment = 0, convergence = 0;
    dge_signal *signal;
    TRY(case_read_position(self, entry, event.point));
    TRY(node_real(node_get(entry, "strike"), &strike));
    TRY(node_real(node_get(entry, "dip"), &dip));
    TRY(node_real(node_get(entry, "rake"), &rake));
    TRY(read_moment(self, entry, &moment));
    TRY(case_read_signal(self, entry, &signal));
    if (self->projection != NULL && self->dimension == 3)
        TRY_AT(entry,
               dge_projection_find_convergence(self->projection, 1, event.point, &convergence));
    TRY_AT(entry, dge_model_add_double_couple(self->model, event.point, strike - convergence, dip,
                                              rake, moment, signal));
    return note_event(self, entry, event, moment);
}

static dge_status read_file(problem *self, const node *entry, dge_earthquake **earthquake) {
    const node *const file = node_get(entry, "file"), *const smoothing =
                                                          node_get(entry, "smoothing");
    const char *path = NULL;
    dge_positions positions;
    double width = 0;
    TRY(node_path(file, &path));
    TRY(case_read_positions(entry, &positions));
    TRY(node_positive(smoothing, &width));
    dge_earthquake *given;
    TRY_AT(file, (node_is(node_get(entry, "type"), "cmt")
                      ? dge_earthquake_read_cmt
                      : dge_earthquake_read_srf)(self->job->context, path, positions, &given));
    *earthquake = given;
    if (smoothing == NULL)
        return DGE_OK;
    const dge_status status = dge_earthquake_smooth(given, width, earthquake);
    dge_earthquake_destroy(given);
    return node_blame(smoothing, status);
}

/* A static case gets the slip that remains. A fault keeps the times of its file if it can. */
static dge_status read_delay(const problem *self, const node *entry,
                             const dge_earthquake *earthquake, double *delay) {
    double start = 0, end = 0;
    TRY(dge_earthquake_get_span(earthquake, &start, &end));
    *delay = !case_is_transient(self)                  ? -end
             : node_is(node_get(entry, "type"), "cmt") ? -start
                                                       : fmax(0, -start);
    return node_real(node_get(entry, "delay"), delay);
}

dge_status case_read_earthquake(problem *self, const node *entry) {
    REQUIRE(entry, !case_is_harmonic(self),
            "an earthquake has a history, which has no meaning in a harmonic case; use a "
            "'double-couple' or a 'moment'");
    TRY(node_keys(entry, WORDS("type", "file"),
                  case_is_transient(self) ? WORDS("unit", "delay", "smoothing") : WORDS("unit")));
    dge_earthquake **const earthquake = &self->earthquakes[entry->index];
    if (*earthquake == NULL) {
        TRY(read_file(self, entry, earthquake));
        OWN(self->job, earthquake, *earthquake);
    }
    case_event event = {0};
    double moment = 0;
    TRY(read_delay(self, entry, *earthquake, &event.delay));
    TRY_AT(entry, dge_model_add_earthquake(self->model, *earthquake, self->projection, event.delay,
                                           &moment));
    TRY(dge_earthquake_get_origin_time(*earthquake, &event.origin));
    TRY_AT(entry,
           dge_earthquake_find_hypocentre(*earthquake, self->mesh, self->projection, event.point));
    return note_event(self, entry, event, moment);
}

dge_status case_trim_earthquakes(const problem *self) {
    for (int64_t i = 0; self->sources != NULL && i < self->sources->count; i++)
        job_release(self->job, self->earthquakes[i]);
    return dge_model_trim_earthquakes(self->model, self->form, &(int64_t){0});
}
