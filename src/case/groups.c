/* Maps whose keys are regions or boundary groups. */
#include <stdlib.h>
#include <string.h>

#include "case/case.h"

/* The index of a group by name, else by tag, else -1. */
static int64_t find_group(const dge_mesh *mesh, dge_group_kind kind, const char *key) {
    char *end;
    const int64_t wanted = strtoll(key, &end, 10);
    int64_t tagged = -1;
    for (int64_t i = 0; i < dge_mesh_group_count(mesh, kind); i++) {
        const char *name = "";
        int64_t tag = 0;
        (void)dge_mesh_get_group(mesh, kind, i, &name, &tag, NULL, NULL);
        if (strcmp(name, key) == 0)
            return i;
        if (end != key && *end == '\0' && tag == wanted)
            tagged = i;
    }
    return tagged;
}

dge_status case_read_groups(problem *self, const node *section, dge_group_kind kind,
                            group_reader *read) {
    TRY(node_expect(section, NODE_MAP));
    const node **const seen = NEW(self->job, const node *, dge_mesh_group_count(self->mesh, kind));
    for (int64_t i = 0; section != NULL && i < section->count; i++) {
        const node *const entry = section->items[i];
        const char *const group = strcmp(entry->key, "default") == 0 ? NULL : entry->key;
        /* The library would let a group's tag replace the entry under its name. */
        const int64_t index = group != NULL ? find_group(self->mesh, kind, group) : -1;
        if (index >= 0) {
            REQUIRE(entry, seen[index] == NULL, "this is the same group as '%s' on line %d",
                    seen[index]->key, seen[index]->line);
            seen[index] = entry;
        }
        TRY(read(self, entry, group));
    }
    return DGE_OK;
}
