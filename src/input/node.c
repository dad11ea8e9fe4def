#include "input/node.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/words.h"
#include "input/text.h"

const node *node_get(const node *map, const char *key) {
    for (int64_t i = 0; map != NULL && map->kind == NODE_MAP && i < map->count; i++)
        if (strcmp(map->items[i]->key, key) == 0)
            return map->items[i];
    return NULL;
}

bool node_is(const node *self, const char *word) {
    return self != NULL && self->kind == NODE_SCALAR && strcasecmp(self->text, word) == 0;
}

const char *node_place(const node *self) {
    const char *item = "";
    for (const node *n = self; n->parent != NULL; n = n->parent)
        item = n->key == NULL
                   ? job_format(self->job, "[%" PRId64 "]%s", n->index, item)
                   : job_format(self->job, "%s%s%s", n->parent->parent ? "." : "", n->key, item);
    return job_format(self->job, "%s:%d%s%s", self->file, self->line, *item ? ": " : "", item);
}

void node_set_error(const node *self, const char *format, ...) {
    const char *message;
    FORMAT_ARGUMENTS(self->job, format, message);
    job_set_error(self->job, "%s: %s", node_place(self), message);
}

dge_status node_blame(const node *self, dge_status status) {
    /* A formula that fails inside the library has named its own place. */
    const bool placed = status == DGE_ERROR_CALLBACK && self->job->error != NULL;
    if (status != DGE_OK && !placed)
        node_set_error(self, "%s", job_error(self->job));
    return status;
}

static const char *describe(const node *self) {
    if (self->kind == NODE_SCALAR)
        return job_format(self->job, "'%.80s'", self->text);
    if (self->kind == NODE_LIST)
        return job_format(self->job, "a list of %" PRId64, self->count);
    return self->kind == NODE_MAP ? "keys with values" : "nothing";
}

dge_status node_expect(const node *self, node_kind kind) {
    if (self == NULL || self->kind == kind || self->kind == NODE_EMPTY)
        return DGE_OK;
    return REFUSE(self, "expected %s, found %s",
                  kind == NODE_MAP ? "keys with values, as in {key: value}" : "a list",
                  describe(self));
}

/* Words of other programs get what to use here, and the rest a guess at a slip. */
static const char *advise(job *owner, const char *const *known, const char *word) {
    static const struct {
        const char *words[8], *advice;
    } foreign[] = {
        {{"q", "qs", "qp", "qkappa", "qmu", "quality", "damping"},
         "a material takes its Q in lower case, as q, or qp and qs, or qkappa and qmu; a damping "
         "ratio D is a Q of 1 / (2 D)"},
        {{"density"}, "a material's density is 'rho'"},
        {{"pml"}, "a PML is a boundary condition, as in boundaries: {xmin: pml}"},
    };
    for (int i = 0; i < LENGTH(foreign); i++)
        if (words_find(foreign[i].words, lower_case(owner, word)) >= 0)
            return job_format(owner, "%s (known: %s)", foreign[i].advice, words_join(owner, known));
    return words_suggest(owner, known, word);
}

static dge_status refuse_key(const node *entry, const char *const *required,
                             const char *const *optional) {
    const char *const *const lists[] = {required, optional};
    const char **known = NULL;
    int64_t count = 0;
    for (int list = 0; list < LENGTH(lists); list++)
        for (int i = 0; lists[list] != NULL && lists[list][i] != NULL; i++)
            APPEND(entry->job, known, count, lists[list][i]);
    APPEND(entry->job, known, count, NULL);
    const char *hint = "";
    double number;
    if (entry->kind == NODE_EMPTY && strchr(entry->key, ':') != NULL)
        hint = "; a colon needs a space after it";
    else if (entry->kind == NODE_EMPTY && text_to_real(entry->key, &number))
        hint = COMMA_ADVICE;
    else if (entry->kind == NODE_EMPTY && strchr(entry->key, ')') != NULL)
        hint = "; a formula with a comma needs quotes";
    else if (strcmp(entry->key, "<<") == 0)
        hint = "; maps cannot be merged, so write the keys out";
    return REFUSE(entry, "unknown key '%s'; %s%s", entry->key,
                  advise(entry->job, known, entry->key), hint);
}

dge_status node_keys(const node *map, const char *const *required, const char *const *optional) {
    if (map == NULL)
        return DGE_OK;
    TRY(node_expect(map, NODE_MAP));
    for (int64_t i = 0; i < map->count; i++) {
        const node *const entry = map->items[i];
        if (words_find(required, entry->key) < 0 && words_find(optional, entry->key) < 0)
            return refuse_key(entry, required, optional);
    }
    for (int i = 0; required != NULL && required[i] != NULL; i++)
        REQUIRE(map, node_get(map, required[i]) != NULL, "the key '%s' is missing", required[i]);
    return DGE_OK;
}

dge_status node_one_of(const node *map, const char *const *keys, const node **entry) {
    *entry = NULL;
    for (int i = 0; keys[i] != NULL; i++) {
        const node *const found = node_get(map, keys[i]);
        if (found == NULL)
            continue;
        REQUIRE(found, *entry == NULL, "'%s' conflicts with '%s'; give one of them", found->key,
                (*entry)->key);
        *entry = found;
    }
    REQUIRE(map, *entry != NULL, "needs one of the keys %s", words_join(map->job, keys));
    return DGE_OK;
}

dge_status node_type(const node *self, const char *const *types, int *index) {
    const node *const type = self->kind == NODE_SCALAR ? self : node_get(self, "type");
    TRY(type == NULL ? node_expect(self, NODE_MAP) : DGE_OK);
    for (int64_t i = 0; type == NULL && i < self->count; i++)
        REQUIRE(self->items[i], edit_distance(self->items[i]->key, "type") > 1,
                "unknown key '%s'; the nearest is 'type'", self->items[i]->key);
    REQUIRE(self, type != NULL, "the key 'type' is missing: one of %s",
            words_join(self->job, types));
    return node_choice(type, types, index);
}

dge_status node_text(const node *self, const char **text) {
    if (self == NULL)
        return DGE_OK;
    REQUIRE(self, self->kind == NODE_SCALAR, "expected text, found %s; put it in quotes",
            describe(self));
    *text = self->text;
    return DGE_OK;
}

dge_status node_choice(const node *self, const char *const *words, int *index) {
    if (self == NULL)
        return DGE_OK;
    REQUIRE(self, self->kind == NODE_SCALAR, "expected one of %s, found %s",
            words_join(self->job, words), describe(self));
    *index = words_find(words, lower_case(self->job, self->text));
    REQUIRE(self, *index >= 0, "unknown value '%s'; %s", self->text,
            advise(self->job, words, self->text));
    return DGE_OK;
}

dge_status node_axes(const node *self, int dimension, int *bits) {
    if (self == NULL)
        return DGE_OK;
    REQUIRE(self, self->kind == NODE_LIST && self->count > 0, "expected a list such as [x, y]");
    *bits = 0;
    for (int64_t i = 0; i < self->count; i++) {
        int axis = 0;
        TRY(node_choice(self->items[i], WORDS("x", "y", dimension == 3 ? "z" : NULL), &axis));
        REQUIRE(self, (*bits & 1 << axis) == 0, "%s is listed twice", self->items[i]->text);
        *bits |= 1 << axis;
    }
    return DGE_OK;
}

dge_status node_flag(const node *self, bool *flag) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
    if (self == NULL)
        return DGE_OK;
    for (int i = 0; self->kind == NODE_SCALAR && i < LENGTH(words); i++)
        if (strcasecmp(self->text, words[i]) == 0) {
            *flag = i % 2 == 1;
            return DGE_OK;
        }
    return REFUSE(self, "expected true or false, found %s", describe(self));
}

dge_status node_real(const node *self, double *value) {
    if (self == NULL || (self->kind == NODE_SCALAR && text_to_real(self->text, value)))
        return DGE_OK;
    return REFUSE(self, "expected a finite number such as 1.5e3, found %s%s", describe(self),
                  self->kind == NODE_SCALAR && text_has_decimal_comma(self->text) ? COMMA_ADVICE
                                                                                  : "");
}

dge_status node_positive(const node *self, double *value) {
    TRY(node_real(self, value));
    REQUIRE(self, self == NULL || *value > 0, "must be above zero, not %s", self->text);
    return DGE_OK;
}

dge_status node_integer(const node *self, int64_t low, int64_t high, int64_t *value) {
    if (self == NULL)
        return DGE_OK;
    double real = 0;
    REQUIRE(self,
            self->kind == NODE_SCALAR && text_to_real(self->text, &real) && real == floor(real) &&
                real >= (double)low && real <= (double)high && fabs(real) < 0x1p63,
            "expected a whole number from %" PRId64 " to %" PRId64 ", found %s", low, high,
            describe(self));
    *value = (int64_t)real;
    return DGE_OK;
}

dge_status node_path(const node *self, const char **path) {
    if (self == NULL)
        return DGE_OK;
    TRY(node_text(self, path));
    const char *const slash = strrchr(self->file, '/');
    if (slash != NULL && self->text[0] != '/')
        *path = job_format(self->job, "%.*s/%s", (int)(slash - self->file), self->file, self->text);
    return DGE_OK;
}

bool node_may_split_number(const node *list) {
    for (int64_t i = 1; i < list->count; i++) {
        const char *const before = list->items[i - 1]->text, *const text = list->items[i]->text;
        if (list->items[i]->tight && before != NULL && text != NULL &&
            before[strspn(before, "+-0123456789")] == '\0' && isdigit((unsigned char)*text))
            return true;
    }
    return false;
}

dge_status node_length(const node *self, int count) {
    REQUIRE(self, self == NULL || (self->kind == NODE_LIST && self->count == count),
            "expected a list of %d, found %s%s", count, describe(self),
            self->count > count && node_may_split_number(self) ? COMMA_ADVICE : "");
    return DGE_OK;
}

dge_status node_vector(const node *self, int count, double *values) {
    TRY(node_length(self, count));
    for (int i = 0; self != NULL && i < count; i++)
        TRY(node_real(self->items[i], &values[i]));
    return DGE_OK;
}

dge_status node_matrix(const node *self, int size, double *values) {
    TRY(node_length(self, size));
    for (int64_t i = 0; self != NULL && i < size; i++)
        TRY(node_vector(self->items[i], size, &values[i * size]));
    return DGE_OK;
}
