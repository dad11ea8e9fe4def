#include "mesh/parts/cell_list.h"

#include "mesh/build.h"

typedef struct listed_group {
    int64_t kind, tag, name_size; /* the name follows, unless its size is 0 */
} listed_group;

dge_status dgi_list_cell(dgi_cell_list *list, const dgi_listed_cell *head,
                         const dgi_listed_node *nodes, const dgi_membership *memberships) {
    TRY(dgi_parcel_add(list->pool, &list->cells, sizeof *head, head));
    TRY(dgi_parcel_add(list->pool, &list->cells, head->node_count * (int64_t)sizeof *nodes, nodes));
    list->count++;
    return head->membership_count > 0
               ? dgi_parcel_add(list->pool, &list->cells,
                                head->membership_count * (int64_t)sizeof *memberships, memberships)
               : DGE_OK;
}

dge_status dgi_list_group(dgi_cell_list *list, dge_group_kind kind, const char *name, int64_t tag) {
    const listed_group head = {kind, tag, name != NULL ? (int64_t)strlen(name) + 1 : 0};
    TRY(dgi_parcel_add(list->pool, &list->groups, sizeof head, &head));
    return name != NULL ? dgi_parcel_add(list->pool, &list->groups, head.name_size, name) : DGE_OK;
}

/* The memberships of all cells, in no order. */
typedef struct roll {
    dgi_pool *pool;
    int64_t count, *cells;
    dgi_membership *memberships;
} roll;

static dge_status enrol(roll *self, int64_t cell, int64_t group, int side) {
    GROW(self->pool, self->cells, self->count + 1);
    GROW(self->pool, self->memberships, self->count + 1);
    self->cells[self->count] = cell;
    self->memberships[self->count++] = (dgi_membership){(int32_t)group, side};
    return DGE_OK;
}

static dge_status enrol_group(roll *self, const dge_mesh *mesh, dge_group_kind kind,
                              int64_t index) {
    const dgi_group *const group = &mesh->groups[kind][index];
    for (int64_t i = 0; i < group->count && kind == DGE_GROUP_REGION; i++)
        TRY(enrol(self, group->members[i], index, -1));
    for (int64_t i = 0; i < group->count && kind == DGE_GROUP_BOUNDARY; i++) {
        const dgi_face *const face = &mesh->faces[group->members[i]];
        for (int which = 0; which < 2 && face->cells[which] >= 0; which++)
            TRY(enrol(self, face->cells[which], index, face->sides[which]));
    }
    return DGE_OK;
}

static dge_status check_listable(const dge_mesh *mesh) {
    const char *const obstacle = mesh->fine != NULL             ? "agglomerates"
                                 : dgi_mesh_has_polytopes(mesh) ? "polygons or polyhedra"
                                 : mesh->has_cut_faces          ? "glued or hanging faces"
                                 : dgi_has_ties(mesh)           ? "periodic sides"
                                                                : NULL;
    if (obstacle != NULL)
        return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                    "a mesh with %s cannot be distributed, since its faces do not follow from the "
                    "nodes of its cells; give every rank the whole mesh",
                    obstacle);
    return DGE_OK;
}

static dge_status list_nodes(const dge_mesh *mesh, int64_t cell, const int64_t *numbers,
                             dgi_listed_node *nodes) {
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_nodes, cell); k++) {
        const int64_t node = dgi_list(&mesh->cell_nodes, cell)[k];
        nodes[k].number = numbers != NULL ? numbers[node] : node;
        COPY(nodes[k].x, mesh->nodes[node], 3);
        REQUIRE(CONTEXT(mesh),
                dgi_is_distributed(mesh) ||
                    (nodes[k].number >= 0 && nodes[k].number < DGI_NUMBER_LIMIT),
                "node %" PRId64 " has the number %" PRId64 ", which must be from 0 to 2^40 - 1",
                node, nodes[k].number);
    }
    return DGE_OK;
}

dge_status dgi_list_mesh(dgi_cell_list *list, const dge_mesh *mesh, const int64_t *cell_numbers,
                         const int64_t *node_numbers) {
    TRY(check_listable(mesh));
    list->dimension = mesh->dimension;
    list->is_oriented = true;
    if (node_numbers == NULL && dgi_is_distributed(mesh))
        node_numbers = mesh->distribution->node_numbers;
    SCRATCH(scratch, CONTEXT(mesh));
    roll all = {.pool = &scratch};
    for (dge_group_kind kind = 0; kind <= DGE_GROUP_BOUNDARY; kind++)
        for (int64_t g = 0; g < mesh->group_counts[kind]; g++) {
            const dgi_group *const group = &mesh->groups[kind][g];
            TRY(dgi_list_group(list, kind, dgi_given_name(group), group->tag));
            TRY(enrol_group(&all, mesh, kind, g));
        }
    dgi_lists by_cell;
    TRY(dgi_lists_from_keys(&scratch, all.count, all.cells, mesh->cell_count, &by_cell));
    dgi_membership *memberships = NULL;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        if (!dgi_is_own(mesh, cell))
            continue;
        const dgi_listed_cell head = {
            cell_numbers != NULL ? cell_numbers[cell] : dgi_cell_number(mesh, cell),
            mesh->cell_labels != NULL ? mesh->cell_labels[cell] : -1, (int16_t)mesh->shapes[cell],
            (int16_t)dgi_list_size(&mesh->cell_nodes, cell),
            (int32_t)dgi_list_size(&by_cell, cell)};
        dgi_listed_node nodes[DGI_MAX_MAP_NODES];
        TRY(list_nodes(mesh, cell, node_numbers, nodes));
        GROW(&scratch, memberships, head.membership_count);
        for (int k = 0; k < head.membership_count; k++)
            memberships[k] = all.memberships[dgi_list(&by_cell, cell)[k]];
        TRY(dgi_list_cell(list, &head, nodes, memberships));
    }
    return DGE_OK;
}

dge_status dgi_unlist_groups(const dgi_cell_list *list, const dgi_listed_cell *const *cells,
                             dge_mesh *mesh) {
    SCRATCH(scratch, CONTEXT(mesh));
    /* By group and kind. No list has as many groups as words. */
    NEW(&scratch, dgi_parcel, members, 2 * list->groups.count);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        for (int k = 0; k < cells[cell]->membership_count; k++) {
            const dgi_membership in = dgi_memberships(cells[cell])[k];
            const int64_t member = in.side < 0 ? cell : dgi_list(&mesh->cell_faces, cell)[in.side];
            TRY(dgi_parcel_add(&scratch, &members[2 * in.group + (in.side >= 0)], sizeof member,
                               &member));
        }
    for (int64_t at = 0; at < list->groups.count;) {
        const listed_group *const group = (const void *)(list->groups.words + at);
        const dgi_parcel *const own = &members[2 * mesh->group_counts[group->kind] + group->kind];
        TRY(dge_mesh_add_group(mesh, (dge_group_kind)group->kind,
                               group->name_size > 0 ? (const char *)(group + 1) : NULL, group->tag,
                               own->count, own->words));
        at += WORDS_IN(sizeof *group) + WORDS_IN(group->name_size);
    }
    return DGE_OK;
}

static int64_t *find_slot(const dgi_node_index *self, int64_t number) {
    int64_t slot = dgi_hash_slot(1, &number, self->size);
    while (self->table[slot] != 0 && self->numbers[self->table[slot] - 1] != number)
        slot = slot + 1 < self->size ? slot + 1 : 0;
    return &self->table[slot];
}

dge_status dgi_index_node(dgi_node_index *self, int64_t number, int64_t *index) {
    if (2 * self->count >= self->size) {
        dgi_free(self->pool, self->table);
        self->size = 4 * self->count + 64;
        ALLOCATE(self->pool, self->table, self->size);
        GROW(self->pool, self->numbers, self->size / 2 + 1);
        for (int64_t known = 0; known < self->count; known++)
            *find_slot(self, self->numbers[known]) = known + 1;
    }
    int64_t *const slot = find_slot(self, number);
    if (*slot == 0) {
        self->numbers[self->count] = number;
        *slot = ++self->count;
    }
    *index = *slot - 1;
    return DGE_OK;
}
