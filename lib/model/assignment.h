/* Which entry of a table each cell or face takes, when entries are given by group. Entry 0 is the
 * default, and entry g + 1 belongs to group g. */
#ifndef DGI_ASSIGNMENT_H
#define DGI_ASSIGNMENT_H

#include "mesh/mesh.h"

typedef struct dgi_assignment {
    const dge_mesh *mesh;
    dge_group_kind kind;
    int64_t entry_count; /* one past the last that was taken */
    int64_t *entries;    /* by cell or face */
} dgi_assignment;

dge_status dgi_assignment_create(dgi_pool *pool, const dge_mesh *mesh, dge_group_kind kind,
                                 dgi_assignment *assignment);

/* The entry of a group, or 0 for NULL. It fails if the group overlaps one that has taken its own;
 * `what` names the entries in that message. */
dge_status dgi_assignment_find(const dgi_assignment *assignment, const char *group,
                               const char *what, int64_t *entry);

void dgi_assignment_take(dgi_assignment *assignment, int64_t entry);

#endif
