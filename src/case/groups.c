/* Maps whose keys are regions or boundary groups. */
#include <string.h>

#include "case/case.h"

dge_status case_read_groups(problem *self, const node *section, dge_group_kind kind,
                            group_reader *read) {
    TRY(node_expect(section, NODE_MAP));
    const node **const seen = NEW(self->job, const node *, dge_mesh_group_count(self->mesh, kind));
    for (int64_t i = 0; section != NULL && i < section->count; i++) {
        const node *const entry = section->items[i];
        const char *const group = strcmp(entry->key, "default") == 0 ? NULL : entry->key;
        if (group != NULL) {
            int64_t index = 0;
            TRY_AT(entry, dge_mesh_find_group(self->mesh, kind, group, &index));
            /* The library would let a group's tag replace the entry under its name. */
            REQUIRE(entry, seen[index] == NULL, "this is the same group as '%s' on line %d",
                    seen[index]->key, seen[index]->line);
            seen[index] = entry;
        }
        TRY(read(self, entry, group));
    }
    return DGE_OK;
}
