/* Named sets of cells and of faces. */
#include <stdlib.h>

#include "mesh/build.h"

enum { TAG_TEXT_SIZE = 24 };

static const char *const KIND_NAMES[] = {"region", "boundary group"};

static bool is_kind(dge_group_kind kind) {
    return kind == DGE_GROUP_REGION || kind == DGE_GROUP_BOUNDARY;
}

/* The number that the text spells in decimal digits, or -1. */
static int64_t parse_tag(const char *text) {
    int64_t tag = 0;
    for (const char *c = text; *c != '\0'; c++) {
        if (*c < '0' || *c > '9' || tag > (INT64_MAX - (*c - '0')) / 10)
            return -1;
        tag = 10 * tag + (*c - '0');
    }
    return *text != '\0' ? tag : -1;
}

/* An unnamed group bears its tag as its name. */
static bool is_named(const dgi_group *group) {
    return group->tag == 0 || group->name[0] == '0' || parse_tag(group->name) != group->tag;
}

const char *dgi_given_name(const dgi_group *group) {
    return is_named(group) ? group->name : NULL;
}

static int64_t index_of_name(const dge_mesh *mesh, dge_group_kind kind, const char *name) {
    return dgi_lookup_find(&mesh->groups_by_name[kind], name);
}

static int64_t index_of_tag(const dge_mesh *mesh, dge_group_kind kind, int64_t tag) {
    char digits[TAG_TEXT_SIZE];
    dgi_format(CONTEXT(mesh), digits, sizeof digits, "%" PRId64, tag);
    return dgi_lookup_find(&mesh->groups_by_tag[kind], digits);
}

static void list_groups(const dge_mesh *mesh, dge_group_kind kind, char *text, size_t size) {
    enum { LONGEST_ENTRY = 160 };
    dge_context *const context = CONTEXT(mesh);
    size_t used = 0;
    for (int64_t i = 0; i < mesh->group_counts[kind]; i++) {
        const dgi_group *const group = mesh->groups[kind] + i;
        const char *const comma = i > 0 ? ", " : "";
        if (size - used < LONGEST_ENTRY) {
            dgi_format(context, text + used, size - used, " and %" PRId64 " more",
                       mesh->group_counts[kind] - i);
            return;
        }
        if (group->tag != 0 && is_named(group))
            dgi_format(context, text + used, size - used, "%s%.100s (%" PRId64 ")", comma,
                       group->name, group->tag);
        else
            dgi_format(context, text + used, size - used, "%s%.100s", comma, group->name);
        used += strlen(text + used);
    }
}

dge_status dge_mesh_find_group(const dge_mesh *mesh, dge_group_kind kind, const char *name,
                               int64_t *index) {
    REQUIRE_HANDLE(mesh);
    REQUIRE(CONTEXT(mesh), is_kind(kind), "%d is no kind of group", (int)kind);
    REQUIRE(CONTEXT(mesh), name != NULL, "the name of the %s is NULL", KIND_NAMES[kind]);
    REQUIRE_POINTER(CONTEXT(mesh), index);
    int64_t found = index_of_name(mesh, kind, name);
    if (found < 0)
        found = index_of_tag(mesh, kind, parse_tag(name));
    if (found >= 0) {
        *index = found;
        return DGE_OK;
    }
    char known[1400] = "none";
    list_groups(mesh, kind, known, sizeof known);
    return FAIL(CONTEXT(mesh), DGE_ERROR_INPUT, "unknown %s '%.200s'; the mesh has %s",
                KIND_NAMES[kind], name, known);
}

int64_t dgi_sort_without_repeats(int64_t count, int64_t *members) {
    int64_t rising = 1, kept = 0;
    while (rising < count && members[rising - 1] <= members[rising])
        rising++;
    if (rising < count)
        qsort(members, (size_t)count, sizeof *members, dgi_compare_indices);
    for (int64_t i = 0; i < count; i++)
        if (kept == 0 || members[i] != members[kept - 1])
            members[kept++] = members[i];
    return kept;
}

static dge_status check_identity(const dge_mesh *mesh, dge_group_kind kind, const char *name,
                                 int64_t tag) {
    dge_context *const context = CONTEXT(mesh);
    REQUIRE(context, is_kind(kind), "%d is no kind of group", (int)kind);
    REQUIRE(context, tag >= 0, "the tag of a group cannot be negative: %" PRId64, tag);
    REQUIRE(context, name != NULL || tag != 0, "a group needs a name or a tag");
    REQUIRE(context, name == NULL || *name != '\0', "the name of a group cannot be empty");
    REQUIRE(context, name == NULL || index_of_name(mesh, kind, name) < 0,
            "there is a %s named '%s' already", KIND_NAMES[kind], name);
    REQUIRE(context, index_of_tag(mesh, kind, tag) < 0,
            "there is a %s with the tag %" PRId64 " already", KIND_NAMES[kind], tag);
    return DGE_OK;
}

/* Keeps the group, and lets its name and the digits of its tag find it. */
static dge_status append_group(dge_mesh *mesh, dge_group_kind kind, const dgi_group *group,
                               const char *digits) {
    GROW(POOL(mesh), mesh->groups[kind], mesh->group_counts[kind] + 1);
    TRY(dgi_lookup_reserve(POOL(mesh), &mesh->groups_by_name[kind]));
    TRY(dgi_lookup_reserve(POOL(mesh), &mesh->groups_by_tag[kind]));
    const int64_t index = mesh->group_counts[kind]++;
    mesh->groups[kind][index] = *group;
    if (is_named(group))
        dgi_lookup_add(&mesh->groups_by_name[kind], group->name, index);
    if (group->tag != 0)
        dgi_lookup_add(&mesh->groups_by_tag[kind], digits, index);
    return DGE_OK;
}

dge_status dge_mesh_add_group(dge_mesh *mesh, dge_group_kind kind, const char *name, int64_t tag,
                              int64_t count, const int64_t *members) {
    REQUIRE_HANDLE(mesh);
    dge_context *const context = CONTEXT(mesh);
    TRY(check_identity(mesh, kind, name, tag));
    REQUIRE(context, count >= 0, "the size of a group cannot be negative: %" PRId64, count);
    if (count > 0)
        REQUIRE_POINTER(context, members);

    SCRATCH(scratch, context);
    NEW(&scratch, char, digits, TAG_TEXT_SIZE);
    dgi_format(context, digits, TAG_TEXT_SIZE, "%" PRId64, tag);
    dgi_group group = {.name = digits, .tag = tag};
    if (name != NULL)
        TRY(dgi_copy_text(&scratch, name, &group.name));
    ALLOCATE(&scratch, group.members, count);
    const int64_t limit = kind == DGE_GROUP_REGION ? mesh->cell_count : mesh->face_count;
    for (int64_t i = 0; i < count; i++) {
        REQUIRE(context, members[i] >= 0 && members[i] < limit,
                "%s '%s' has the member %" PRId64 ", but the %s run from 0 to %" PRId64,
                KIND_NAMES[kind], group.name, members[i],
                kind == DGE_GROUP_REGION ? "cells" : "faces", limit - 1);
        group.members[i] = members[i];
    }
    group.count = dgi_sort_without_repeats(count, group.members);
    TRY(append_group(mesh, kind, &group, digits));
    dgi_pool_merge(POOL(mesh), &scratch);
    return DGE_OK;
}

dge_status dgi_mesh_inherit_group(dge_mesh *mesh, dge_group_kind kind, const dgi_group *original,
                                  int64_t count, const int64_t *members) {
    return dge_mesh_add_group(mesh, kind, dgi_given_name(original), original->tag, count, members);
}

void dgi_mesh_clear_groups(dge_mesh *mesh, dge_group_kind kind) {
    mesh->group_counts[kind] = 0;
    mesh->groups_by_name[kind] = mesh->groups_by_tag[kind] = (dgi_lookup){0};
}

int64_t dge_mesh_group_count(const dge_mesh *mesh, dge_group_kind kind) {
    return mesh != NULL && is_kind(kind) ? mesh->group_counts[kind] : 0;
}

dge_status dge_mesh_get_group(const dge_mesh *mesh, dge_group_kind kind, int64_t index,
                              const char **name, int64_t *tag, int64_t *count,
                              const int64_t **members) {
    REQUIRE_HANDLE(mesh);
    REQUIRE(CONTEXT(mesh), is_kind(kind), "%d is no kind of group", (int)kind);
    REQUIRE(CONTEXT(mesh), index >= 0 && index < mesh->group_counts[kind],
            "there is no %s of index %" PRId64 ": the mesh has %" PRId64, KIND_NAMES[kind], index,
            mesh->group_counts[kind]);
    const dgi_group *const group = mesh->groups[kind] + index;
    if (name != NULL)
        *name = group->name;
    if (tag != NULL)
        *tag = group->tag;
    if (count != NULL)
        *count = group->count;
    if (members != NULL)
        *members = group->members;
    return DGE_OK;
}
