/* Builds the tree from libyaml's events, so that nesting and aliases are bounded as it grows. */
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "base/dictionary.h"
#include "base/words.h"
#include "input/node.h"
#include "input/text.h"

enum { MAX_DEPTH = 32, MAX_ITEMS = 500000 };

typedef struct loader {
    job *job;
    const char *path, *text;
    yaml_parser_t parser;
    yaml_event_t event;
    dictionary anchors; /* the latest node of each name */
    int64_t item_count;
} loader;

static int event_line(const loader *self) {
    return (int)self->event.start_mark.line + 1;
}

static dge_status refuse(const loader *self, const char *problem) {
    return FAIL(self->job, DGE_ERROR_INPUT, "%s:%d: %s", self->path, event_line(self), problem);
}

static const char *line_start(const char *text, size_t line) {
    for (const char *end; line > 1 && (end = strchr(text, '\n')) != NULL; line--)
        text = end + 1;
    return text;
}

/* libyaml says what it expected, which seldom tells what to change. */
static const char *advice(const loader *self, size_t line) {
    const char *const text = line_start(self->text, line), *const problem = self->parser.problem;
    if (text[strspn(text, " ")] == '\t')
        return "; indent with spaces, not tabs";
    if (problem != NULL && strstr(problem, "mapping values are not allowed") != NULL)
        return "; check the indentation, put # before a line that is not a key, and put text "
               "that holds a colon in quotes";
    if (problem != NULL && strstr(problem, "escape") != NULL)
        return "; put text that holds a backslash in single quotes";
    return "";
}

static dge_status next_event(loader *self) {
    yaml_parser_t *const parser = &self->parser;
    yaml_event_delete(&self->event);
    if (yaml_parser_parse(parser, &self->event))
        return DGE_OK;
    size_t line = parser->problem_mark.line + 1;
    for (size_t i = 0; parser->error == YAML_READER_ERROR && i < parser->problem_offset; i++)
        line += self->text[i] == '\n';
    const char *const inside = parser->context == NULL
                                   ? ""
                                   : job_format(self->job, " %s from line %zu", parser->context,
                                                parser->context_mark.line + 1);
    return FAIL(self->job, DGE_ERROR_INPUT, "%s:%zu: bad YAML: %s%s%s", self->path, line,
                parser->problem != NULL ? parser->problem : "out of memory", inside,
                advice(self, line));
}

static node *add_item(node *parent, const char *key, int line) {
    node *const item = NEW(parent->job, node, 1);
    *item = (node){.job = parent->job,
                   .file = parent->file,
                   .line = line,
                   .parent = parent,
                   .key = key,
                   .index = parent->count};
    APPEND(parent->job, parent->items, parent->count, item);
    return item;
}

static dge_status copy_node(loader *self, const node *from, int depth, node *to) {
    if (++self->item_count > MAX_ITEMS || depth > MAX_DEPTH)
        return refuse(self, job_format(self->job, "aliases expand beyond %d items or %d levels",
                                       MAX_ITEMS, MAX_DEPTH));
    to->kind = from->kind;
    to->text = from->text;
    to->tight = from->tight;
    for (int64_t i = 0; i < from->count; i++) {
        const node *const item = from->items[i];
        TRY(copy_node(self, item, depth + 1, add_item(to, item->key, item->line)));
    }
    return DGE_OK;
}

static dge_status load_alias(loader *self, int depth, node *target) {
    const char *const name =
        job_format(self->job, "%s", (const char *)self->event.data.alias.anchor);
    const node *const original = *dictionary_find(self->job, &self->anchors, name);
    if (original != NULL)
        return copy_node(self, original, depth, target);
    return refuse(self, job_format(self->job, "no complete anchor &%s comes before", name));
}

static dge_status scalar_text(const loader *self, const char **text) {
    *text = job_format(self->job, "%s", (const char *)self->event.data.scalar.value);
    return strlen(*text) == self->event.data.scalar.length
               ? DGE_OK
               : refuse(self, "text cannot hold a zero character");
}

static int compare_keys(const void *a, const void *b) {
    const node *const left = *(node *const *)a, *const right = *(node *const *)b;
    const int order = strcmp(left->key, right->key);
    return order != 0 ? order : (left->index > right->index) - (left->index < right->index);
}

static dge_status refuse_duplicates(const node *map) {
    if (map->count < 2)
        return DGE_OK;
    node **const sorted = NEW(map->job, node *, map->count);
    memcpy(sorted, map->items, (size_t)map->count * sizeof(node *));
    qsort(sorted, (size_t)map->count, sizeof(node *), compare_keys);
    for (int64_t i = 1; i < map->count; i++)
        REQUIRE(sorted[i], strcmp(sorted[i - 1]->key, sorted[i]->key) != 0,
                "duplicate key '%s', first given on line %d", sorted[i]->key, sorted[i - 1]->line);
    return DGE_OK;
}

static dge_status load_node(loader *self, int depth, node *target);

static dge_status load_items(loader *self, int depth, node *target) {
    if (depth >= MAX_DEPTH)
        return refuse(self, job_format(self->job, "nested deeper than %d levels", MAX_DEPTH));
    for (;;) {
        const size_t last_end = self->event.end_mark.index;
        TRY(next_event(self));
        if (self->event.type == YAML_SEQUENCE_END_EVENT)
            return DGE_OK;
        if (self->event.type == YAML_MAPPING_END_EVENT)
            return refuse_duplicates(target);
        if (++self->item_count > MAX_ITEMS)
            return refuse(self,
                          job_format(self->job, "a case file is limited to %d items", MAX_ITEMS));
        node *const item = add_item(target, NULL, event_line(self));
        item->tight = self->event.start_mark.index == last_end + 1;
        if (target->kind == NODE_MAP) {
            if (self->event.type != YAML_SCALAR_EVENT)
                return refuse(self, "a key must be plain text");
            TRY(scalar_text(self, &item->key));
            TRY(next_event(self));
        }
        TRY(load_node(self, depth + 1, item));
    }
}

static dge_status load_node(loader *self, int depth, node *target) {
    const yaml_event_t *const event = &self->event;
    if (event->type == YAML_ALIAS_EVENT)
        return load_alias(self, depth, target);
    const bool scalar = event->type == YAML_SCALAR_EVENT;
    const bool map = event->type == YAML_MAPPING_START_EVENT;
    const yaml_char_t *const label = scalar ? event->data.scalar.anchor
                                     : map  ? event->data.mapping_start.anchor
                                            : event->data.sequence_start.anchor;
    const yaml_char_t *const tag = scalar ? event->data.scalar.tag
                                   : map  ? event->data.mapping_start.tag
                                          : event->data.sequence_start.tag;
    if (tag != NULL && strstr((const char *)tag, "tag:yaml.org,") == NULL)
        return refuse(self, "a case file has no tags; put text that starts with ! in quotes");
    const char *const name = label ? job_format(self->job, "%s", (const char *)label) : NULL;
    if (scalar) {
        TRY(scalar_text(self, &target->text));
        const bool empty = event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                           words_find(WORDS("", "~", "null"), target->text) >= 0;
        target->kind = empty ? NODE_EMPTY : NODE_SCALAR;
    } else {
        target->kind = map ? NODE_MAP : NODE_LIST;
        TRY(load_items(self, depth, target));
    }
    if (name != NULL)
        *dictionary_find(self->job, &self->anchors, name) = target;
    return DGE_OK;
}

static dge_status load_stream(loader *self, node *root) {
    do {
        TRY(next_event(self));
        if (self->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        TRY(next_event(self));
        const bool blank =
            self->event.type == YAML_SCALAR_EVENT && self->event.data.scalar.length == 0;
        if (blank)
            continue;
        if (root->kind != NODE_EMPTY)
            return refuse(self, "a second YAML document; a file holds one case");
        TRY(load_node(self, 0, root));
    } while (self->event.type != YAML_STREAM_END_EVENT);
    REQUIRE(root, root->kind != NODE_EMPTY, "the file is empty");
    return DGE_OK;
}

dge_status node_load(job *owner, const char *path, const node **root) {
    char *text;
    TRY(text_read(owner, path, &text));
    loader self = {.job = owner, .path = path, .text = text};
    if (!yaml_parser_initialize(&self.parser))
        return FAIL(owner, DGE_ERROR_MEMORY, "out of memory");
    yaml_parser_set_input_string(&self.parser, (const unsigned char *)text, strlen(text));
    node *const top = NEW(owner, node, 1);
    *top = (node){.job = owner, .file = path, .line = 1};
    *root = top;
    const dge_status status = load_stream(&self, top);
    yaml_event_delete(&self.event);
    yaml_parser_delete(&self.parser);
    return status;
}
