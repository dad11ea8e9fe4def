#include "model/assignment.h"

#include "mesh/parts/parts.h"

dge_status dgi_assignment_create(dgi_pool *pool, const dge_mesh *mesh, dge_group_kind kind,
                                 dgi_assignment *assignment) {
    assignment->mesh = mesh;
    assignment->kind = kind;
    assignment->entry_count = 1;
    ALLOCATE(pool, assignment->entries,
             kind == DGE_GROUP_REGION ? mesh->cell_count : mesh->face_count);
    return DGE_OK;
}

/* An interior face takes no boundary condition, even if a group lists it. */
static bool takes_part(const dgi_assignment *self, int64_t member) {
    return self->kind == DGE_GROUP_REGION || self->mesh->faces[member].cells[1] < 0;
}

dge_status dgi_assignment_find(const dgi_assignment *assignment, const char *group,
                               const char *what, int64_t *entry) {
    *entry = 0;
    if (group == NULL)
        return DGE_OK;
    dge_context *const context = CONTEXT(assignment->mesh);
    const bool regions = assignment->kind == DGE_GROUP_REGION;
    const dgi_group *const groups = assignment->mesh->groups[assignment->kind];
    int64_t index = 0, counts[2] = {0};
    TRY(dge_mesh_find_group(assignment->mesh, assignment->kind, group, &index));
    for (int64_t i = 0; i < groups[index].count; i++) {
        const int64_t member = groups[index].members[i], taken = assignment->entries[member];
        const bool own = (regions ? dgi_is_own : dgi_is_own_face)(assignment->mesh, member);
        counts[0] += own;
        counts[1] += own && !takes_part(assignment, member);
        REQUIRE(context, taken == 0 || taken == index + 1,
                "the %s '%s' and '%s' share %s, so they cannot both have a %s",
                regions ? "regions" : "boundaries", groups[taken - 1].name, groups[index].name,
                regions ? "cells" : "faces", what);
    }
    TRY(dgi_parts_add_up_words(assignment->mesh, 2, counts));
    const int64_t count = counts[0], inside = counts[1];
    const char *const tied = dgi_has_ties(assignment->mesh) ? " or on its periodic sides" : "";
    REQUIRE(context, inside == 0 || inside < count,
            "'%s' lies inside the mesh%s, where there can be no %s", groups[index].name, tied,
            what);
    if (inside > 0)
        dgi_log(context, DGE_LOG_WARNING,
                "%" PRId64 " faces of '%s' lie inside the mesh%s, and take no %s", inside,
                groups[index].name, tied, what);
    if (count == 0)
        dgi_log(context, DGE_LOG_WARNING, "'%s' is empty, so its %s has no effect",
                groups[index].name, what);
    *entry = index + 1;
    return DGE_OK;
}

void dgi_assignment_take(dgi_assignment *assignment, int64_t entry) {
    if (entry == 0)
        return;
    assignment->entry_count = dgi_max(assignment->entry_count, entry + 1);
    const dgi_group *const group = &assignment->mesh->groups[assignment->kind][entry - 1];
    for (int64_t i = 0; i < group->count; i++)
        if (takes_part(assignment, group->members[i]))
            assignment->entries[group->members[i]] = entry;
}
