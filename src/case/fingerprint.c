/* What a checkpoint must know of a case beyond what the library sees: its formulas, and the names
 * of its files. These texts are part of the stored format, as docs/formats.md defines them. */
#include <ctype.h>
#include <string.h>

#include "base/words.h"
#include "case/case.h"
#include "input/text.h"

const char *case_checkpoint_obstacle(const problem *self) {
    const node *const estimate = node_get(self->root, "estimate");
    bool estimated = estimate != NULL && estimate->kind == NODE_MAP;
    if (!estimated && node_flag(estimate, &estimated) != DGE_OK)
        estimated = true;
    if (!case_is_transient(self))
        return "only a case with 'time' has checkpoints";
    if (node_get(self->root, "adapt") != NULL)
        return "a run with 'adapt' changes its mesh, which a checkpoint does not hold";
    return estimated ? "a run with 'estimate' adds up errors, which a checkpoint does not hold"
                     : NULL;
}

static char *join(job *owner, int64_t count, const char **texts, char end) {
    size_t size = 1;
    for (int64_t i = 0; i < count; i++)
        size += strlen(texts[i]) + 1;
    char *const whole = NEW(owner, char, (int64_t)size), *to = whole;
    for (int64_t i = 0; i < count; i++) {
        to = stpcpy(to, texts[i]);
        *to++ = end;
    }
    return whole;
}

static const char *spell_scalar(const node *self) {
    double number = 0;
    if (text_to_real(self->text, &number))
        return job_format(self->job, "%.17g", number + 0.0); /* -0 + 0 is 0 */
    char *const text = NEW(self->job, char, (int64_t)strlen(self->text) + 1), *to = text;
    for (const char *c = self->text; *c != '\0'; c++)
        if (!isspace((unsigned char)*c))
            *to++ = (char)tolower((unsigned char)*c);
    return text;
}

/* The library sees a table's contents, so its file may move. */
static const char *spell(const node *self) {
    if (self->kind == NODE_SCALAR)
        return spell_scalar(self);
    const char **const items = NEW(self->job, const char *, self->count);
    int64_t count = 0;
    for (int64_t i = 0; i < self->count; i++) {
        const node *const item = self->items[i];
        if (self->kind == NODE_LIST)
            items[count++] = spell(item);
        else if (words_find(WORDS("file", "components"), item->key) < 0)
            items[count++] = job_format(self->job, "%s:%s", item->key, spell(item));
    }
    if (self->kind == NODE_MAP)
        words_sort(count, items);
    return job_format(self->job, "(%s)", join(self->job, count, items, ';'));
}

/* A number as a time factor is a function to the library too. */
static bool has_formula(const node *entry) {
    const node *const time = node_get(entry, "time"), *const incident = node_get(entry, "incident");
    bool found = time != NULL && time->kind == NODE_SCALAR;
    for (const char *const *key = WORDS("value", "vector", "traction"); *key != NULL; key++) {
        const node *const list = node_get(entry, *key);
        for (int64_t i = 0; list != NULL && i < list->count; i++)
            found |= !text_to_real(list->items[i]->text, &(double){0});
    }
    return found || (incident != NULL && has_formula(incident));
}

static const char *spell_entries(const problem *self, const node *section,
                                 bool (*counts)(const node *)) {
    const char **lines = NULL;
    int64_t count = 0;
    for (int64_t i = 0; section != NULL && i < section->count; i++) {
        const node *const entry = section->items[i];
        if (counts(entry))
            APPEND(
                self->job, lines, count,
                job_format(self->job, "%s:%s", entry->key != NULL ? entry->key : "", spell(entry)));
    }
    words_sort(count, lines);
    return join(self->job, count, lines, '\n');
}

static bool differs_from_rest(const node *entry) {
    bool differs = node_is(entry, "elliptic");
    for (int64_t i = 0; i < entry->count; i++)
        differs |= strcmp(spell(entry->items[i]), "0") != 0;
    return differs;
}

static const char *spell_receivers(const problem *self) {
    const char **const files = NEW(self->job, const char *, self->receivers.count);
    for (int64_t r = 0; r < self->receivers.count; r++)
        files[r] = self->receivers.list[r].file;
    return join(self->job, self->receivers.count, files, '\n');
}

static const char *spell_snapshots(const problem *self) {
    const case_output *const output = &self->output;
    if (output->snapshot_count == 0)
        return "";
    const char *text = job_format(self->job, "%.17g", output->snapshot_interval);
    for (int q = 0; q < output->quantity_count; q++)
        text = job_format(self->job, "%s %s", text, dge_quantity_name(output->quantities[q]));
    return text;
}

dge_status case_add_fingerprints(const problem *self, dge_checkpoint *checkpoint) {
    const char *const parts[][2] = {
        {"the boundary conditions",
         spell_entries(self, node_get(self->root, "boundaries"), has_formula)},
        {"the sources", spell_entries(self, self->sources, has_formula)},
        {"the initial state",
         spell_entries(self, node_get(self->root, "initial"), differs_from_rest)},
        {"the names of the receivers", spell_receivers(self)},
        {"the snapshots", spell_snapshots(self)}};
    for (int i = 0; i < LENGTH(parts); i++)
        TRY(dge_checkpoint_add_fingerprint(checkpoint, parts[i][0], parts[i][1]));
    return DGE_OK;
}
