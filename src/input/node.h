/* A YAML file as a tree, with accessors whose errors name the file, the line and the item.
 *
 * An accessor given NULL, as node_get() returns for an absent key, leaves its output alone: set
 * the default first, and list the keys that must be there in node_keys(). */
#ifndef DRIVER_NODE_H
#define DRIVER_NODE_H

#include "base/job.h"

typedef enum node_kind { NODE_EMPTY, NODE_SCALAR, NODE_LIST, NODE_MAP } node_kind;

typedef struct node {
    job *job;
    const char *file;
    int line;
    node_kind kind;
    bool tight; /* in a list, right after a comma */
    const struct node *parent;
    const char *key;  /* in a map */
    int64_t index;    /* in its parent */
    const char *text; /* of a scalar */
    int64_t count;
    struct node **items;
} node;

dge_status node_load(job *owner, const char *path, const node **root);

/* The entry of a map, or NULL. `map` may be NULL too. */
const node *node_get(const node *map, const char *key);

/* Whether this is the scalar `word`, in any letter case. */
bool node_is(const node *self, const char *word);

/* "case.yaml:7: sources[0].at". */
const char *node_place(const node *self);

/* Requires a map or a list. A key with nothing after it passes for an empty one. */
dge_status node_expect(const node *self, node_kind kind);

/* Requires a map with all the `required` keys and no others but `optional`. Either may be NULL. */
dge_status node_keys(const node *map, const char *const *required, const char *const *optional);

/* The one entry of a map whose key is among `keys`. */
dge_status node_one_of(const node *map, const char *const *keys, const node **entry);

/* The index in `types` of a map's `type`, or of a scalar that stands for {type: scalar}. */
dge_status node_type(const node *self, const char *const *types, int *index);

dge_status node_text(const node *self, const char **text);
dge_status node_choice(const node *self, const char *const *words, int *index);
dge_status node_axes(const node *self, int dimension, int *bits); /* from a list such as [x, z] */
dge_status node_flag(const node *self, bool *flag);
dge_status node_real(const node *self, double *value);
dge_status node_positive(const node *self, double *value);
dge_status node_integer(const node *self, int64_t low, int64_t high, int64_t *value);

/* A file name, taken relative to the YAML file. */
dge_status node_path(const node *self, const char **path);

/* Whether two items of a list, as in [0,5], could be the halves of a number with a comma. */
bool node_may_split_number(const node *list);

/* Requires a list of `count` items. */
dge_status node_length(const node *self, int count);
dge_status node_vector(const node *self, int count, double *values);
dge_status node_matrix(const node *self, int size, double *values);

void node_set_error(const node *self, const char *format, ...) PRINTF(2);

/* Puts the node's place before the cause of a failure, and returns `status`. */
dge_status node_blame(const node *self, dge_status status);

#define REFUSE(node, ...) (node_set_error(node, __VA_ARGS__), DGE_ERROR_INPUT)

#define REQUIRE(node, condition, ...)                                                              \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return REFUSE(node, __VA_ARGS__);                                                      \
    } while (0)

/* TRY for a call that does not know the case file, such as one to the library. */
#define TRY_AT(node, call) TRY(node_blame(node, call))

#endif
