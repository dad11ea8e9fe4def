#include <math.h>

#include "case/case.h"
#include "input/text.h"

enum { MAX_PERIODS = 1000 };
static const double max_snapshots = 1e5, max_samples = 1e9;

static dge_status read_quantities(problem *self, const node *list) {
    case_output *const output = &self->output;
    const char *names[QUANTITY_COUNT + 1] = {NULL};
    bool listed[QUANTITY_COUNT] = {false};
    for (int q = 0; q < QUANTITY_COUNT; q++)
        names[q] = dge_quantity_name((dge_quantity)q);
    output->quantities[output->quantity_count++] = DGE_QUANTITY_DISPLACEMENT;
    TRY(node_expect(list, NODE_LIST));
    for (int64_t i = 0; list != NULL && i < list->count; i++) {
        const node *const item = list->items[i];
        int q = 0;
        TRY(node_choice(item, names, &q));
        REQUIRE(item, !listed[q], "%s is listed twice", names[q]);
        REQUIRE(item,
                case_is_driven(self) ||
                    (q != DGE_QUANTITY_VELOCITY && q != DGE_QUANTITY_ACCELERATION),
                "%s, and has no %s",
                case_has_modes(self) ? "a mode is a shape" : "a case without 'time' is static",
                names[q]);
        listed[q] = true;
        if (q != DGE_QUANTITY_DISPLACEMENT)
            output->quantities[output->quantity_count++] = (dge_quantity)q;
    }
    return DGE_OK;
}

static void warn_of_one(const problem *self, const node *interval, const char *result) {
    job_warn(self->job, "%s: %s, so %s at t = 0", node_place(interval),
             case_is_transient(self) ? "longer than the run" : "the case has no 'time'", result);
}

/* Each frequency of a sweep, and each mode, has one row and one snapshot. NULL for other cases. */
static const char *listed_item(const problem *self) {
    return case_is_harmonic(self) ? "frequency" : case_has_modes(self) ? "mode" : NULL;
}

/* An interval, or true for the final state alone. */
static dge_status read_snapshots(problem *self, const node *entry) {
    case_output *const output = &self->output;
    if (entry == NULL || entry->kind != NODE_SCALAR ||
        !text_to_real(entry->text, &output->snapshot_interval)) {
        bool wanted = case_has_modes(self);
        REQUIRE(entry, node_flag(entry, &wanted) == DGE_OK, "expected an interval, true or false");
        output->snapshot_interval = 0;
        output->snapshot_count =
            wanted && listed_item(self) != NULL ? self->harmonic.count + self->modes.count : wanted;
        output->first_snapshot = self->time.end;
        return DGE_OK;
    }
    REQUIRE(entry, listed_item(self) == NULL,
            "a %s case has no interval; true gives one for each %s", case_kind(self),
            listed_item(self));
    TRY(node_positive(entry, &output->snapshot_interval));
    const double intervals = floor(self->time.end / output->snapshot_interval + 1e-9);
    REQUIRE(entry, intervals <= max_snapshots, "this asks for %g snapshots; the limit is %g",
            intervals, max_snapshots);
    output->snapshot_count = (int64_t)intervals + 1;
    if (intervals == 0)
        warn_of_one(self, entry, "there is only the snapshot");
    return DGE_OK;
}

static dge_status read_sample(problem *self, const node *entry) {
    if (entry == NULL)
        return DGE_OK;
    REQUIRE(entry, listed_item(self) == NULL, "a %s case has one row for each %s", case_kind(self),
            listed_item(self));
    TRY(node_positive(entry, &self->output.sample));
    const double rows = self->time.end / self->output.sample;
    REQUIRE(entry, rows <= max_samples, "this asks for %g rows; the limit is %g", rows,
            max_samples);
    if (rows < 1 - 1e-9)
        warn_of_one(self, entry, "receivers get only the row");
    return DGE_OK;
}

static dge_status read_sac(problem *self, const node *entry) {
    TRY(node_flag(entry, &self->output.sac));
    if (!self->output.sac)
        return DGE_OK;
    REQUIRE(entry, case_is_transient(self), "SAC files hold seismograms, so they need 'time'");
    const bool even_steps = !steps_vary(&self->time) && node_get(self->root, "adapt") == NULL;
    REQUIRE(entry, even_steps || self->output.sample > 0,
            "SAC needs evenly spaced rows, and the steps of this run vary: give a 'sample'");
    return DGE_OK;
}

static dge_status read_peaks(problem *self, const node *entry) {
    TRY(node_flag(entry, &self->output.peaks));
    REQUIRE(entry, !self->output.peaks || case_is_transient(self),
            "peaks are taken over a run, so they need 'time'");
    return DGE_OK;
}

/* By default from 0.01 to 10, with 20 in each decade. */
static dge_status read_periods(problem *self, const node *list) {
    case_output *const output = &self->output;
    TRY(node_expect(list, NODE_LIST));
    output->period_count = list != NULL ? list->count : 61;
    REQUIRE(list, output->period_count > 0 && output->period_count <= MAX_PERIODS,
            "expected from 1 to %d periods", MAX_PERIODS);
    output->periods = NEW(self->job, double, output->period_count);
    for (int64_t k = 0; k < output->period_count; k++) {
        output->periods[k] = pow(10, (double)k / 20 - 2);
        TRY(node_positive(list != NULL ? list->items[k] : NULL, &output->periods[k]));
    }
    return DGE_OK;
}

static dge_status read_spectra(problem *self, const node *entry) {
    const node *const map = entry != NULL && entry->kind == NODE_MAP ? entry : NULL;
    bool wanted = map != NULL;
    REQUIRE(entry, wanted || node_flag(entry, &wanted) == DGE_OK,
            "expected {periods: [...], damping: ...}, true or false");
    if (!wanted)
        return DGE_OK;
    REQUIRE(entry, case_is_transient(self),
            "response spectra are of seismograms, so they need 'time'");
    TRY(node_keys(map, NULL, WORDS("periods", "damping")));
    self->output.damping = 0.05;
    TRY(node_real(node_get(map, "damping"), &self->output.damping));
    REQUIRE(node_get(map, "damping"), self->output.damping >= 0 && self->output.damping < 1,
            "expected a share of the critical damping, from 0 to below 1; 5%% is 0.05");
    return read_periods(self, node_get(map, "periods"));
}

static dge_status read_reactions(problem *self, const node *list) {
    if (list == NULL)
        return DGE_OK;
    TRY(node_expect(list, NODE_LIST));
    REQUIRE(list, !case_has_modes(self), "a mode is a shape of any size, and has no reactions");
    case_name *const names = NEW(self->job, case_name, list->count);
    for (int64_t i = 0; i < list->count; i++) {
        TRY(node_text(list->items[i], &names[i].text));
        names[i].place = node_place(list->items[i]);
    }
    self->output.reaction_count = list->count;
    self->output.reactions = names;
    return case_make_stems(self->job, "group", list->count, names);
}

static dge_status read_checkpoint(problem *self, const node *entry) {
    if (entry == NULL)
        return DGE_OK;
    const char *const obstacle = case_checkpoint_obstacle(self);
    REQUIRE(entry, obstacle == NULL, "%s", obstacle);
    return node_positive(entry, &self->output.checkpoint);
}

static void warn_without_receivers(const problem *self, const node *section) {
    const node *const receivers = node_get(self->root, "receivers");
    const case_output *const output = &self->output;
    const char *const idle = output->sac                                         ? "sac"
                             : output->period_count > 0                          ? "spectra"
                             : output->sample > 0 && output->reaction_count == 0 ? "sample"
                             : output->quantity_count > 1 && output->snapshot_count == 0
                                 ? "quantities"
                                 : NULL;
    if (idle != NULL && (receivers == NULL || receivers->count == 0))
        job_warn(self->job, "%s: no effect, since the case has no receivers",
                 node_place(node_get(section, idle)));
}

dge_quantity case_hardest_quantity(const case_output *output) {
    dge_quantity hardest = output->peaks || output->period_count > 0 ? DGE_QUANTITY_ACCELERATION
                                                                     : DGE_QUANTITY_DISPLACEMENT;
    for (int q = 0; q < output->quantity_count && hardest != DGE_QUANTITY_ACCELERATION; q++)
        hardest = output->quantities[q];
    return hardest;
}

dge_status case_read_output(problem *self, const node *section) {
    TRY(node_keys(section, NULL,
                  WORDS("sample", "quantities", "snapshots", "pictures", "sac", "spectra", "peaks",
                        "reactions", "checkpoint")));
    TRY(read_sample(self, node_get(section, "sample")));
    TRY(read_quantities(self, node_get(section, "quantities")));
    TRY(read_snapshots(self, node_get(section, "snapshots")));
    TRY(read_sac(self, node_get(section, "sac")));
    TRY(read_spectra(self, node_get(section, "spectra")));
    TRY(read_peaks(self, node_get(section, "peaks")));
    TRY(read_reactions(self, node_get(section, "reactions")));
    TRY(read_checkpoint(self, node_get(section, "checkpoint")));
    warn_without_receivers(self, section);
    self->output.pictures = true;
    return node_flag(node_get(section, "pictures"), &self->output.pictures);
}
