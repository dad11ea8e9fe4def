/* Regions and boundary groups from the cell data of a VTU file. */
#include <stdlib.h>

#include "io/vtu.h"

typedef struct membership {
    int64_t number, member;
    bool taken; /* by a group with a name */
} membership;

typedef struct gathering {
    const dgi_vtu *file;
    const dgi_vtu_cells *cells;
    dge_mesh *mesh;
    dge_group_kind kind;
    int64_t count, *members;
    membership *at;
} gathering;

static dge_status find_face(const gathering *work, int64_t cell, int64_t *face) {
    const dgi_vtk_cell *const kind = work->cells->kinds[cell];
    const int64_t *const nodes = dgi_list(&work->cells->nodes, cell);
    const int64_t corners = dgi_vtk_corner_count(kind, dgi_list_size(&work->cells->nodes, cell));
    *face = dgi_mesh_face_of(work->mesh, corners, nodes);
    REQUIRE(CONTEXT(work->mesh), *face >= 0,
            "cell %" PRId64
            ", with a corner at %s, is in a boundary group but is no face of any cell",
            cell, dgi_mesh_point_text(work->mesh, work->mesh->nodes[nodes[0]]).text);
    return DGE_OK;
}

static dge_status gather(gathering *work, const dgi_vtu_array *array) {
    dgi_vtu_numbers numbers;
    TRY(dgi_vtu_decode(work->file, array, true, work->file->cell_count, &numbers));
    const int dimension = work->mesh->dimension - (work->kind == DGE_GROUP_BOUNDARY);
    for (int64_t c = 0; c < numbers.count; c++) {
        membership found = {numbers.at[c].integer, work->cells->mesh_cells[c], false};
        if (found.number == 0 || work->cells->kinds[c]->dimension != dimension)
            continue;
        if (work->kind == DGE_GROUP_BOUNDARY)
            TRY(find_face(work, c, &found.member));
        GROW(work->file->pool, work->at, work->count + 1);
        work->at[work->count++] = found;
    }
    dgi_free(work->file->pool, numbers.at);
    return DGE_OK;
}

/* What follows "region" or "boundary" and this separator in an array's name, or NULL. */
static const char *suffix_of(const gathering *work, const dgi_vtu_array *array, char separator) {
    const char *const start = dgi_group_array(work->kind);
    const size_t size = strlen(start);
    const bool fits = strncmp(array->name, start, size) == 0 && array->name[size] == separator;
    return fits ? array->name + size + 1 : NULL;
}

static dge_status gather_all(gathering *work) {
    const dgi_vtu *const file = work->file;
    const char *const names[] = {dgi_group_array(work->kind), DGI_REGION_ARRAY, DGI_PHYSICAL_ARRAY};
    const dgi_vtu_array *first = NULL;
    for (int i = 0; i < LENGTH(names) && first == NULL; i++)
        first = dgi_vtu_find(file, DGI_VTU_CELL_DATA, names[i]);
    ALLOCATE(file->pool, work->at, 0);
    for (const dgi_vtu_array *array = file->arrays; array < file->arrays + file->array_count;
         array++) {
        const char *const layer =
            array->section == DGI_VTU_CELL_DATA ? suffix_of(work, array, ' ') : NULL;
        if (array == first || (layer != NULL && layer[strspn(layer, "0123456789")] == '\0'))
            TRY(gather(work, array));
    }
    qsort(work->at, (size_t)work->count, sizeof *work->at, dgi_compare_indices);
    ALLOCATE(file->pool, work->members, work->count);
    return DGE_OK;
}

/* A negative number that no name claims gives a group named like "-1". */
static dge_status add_group(const gathering *work, const char *name, int64_t number) {
    membership *at =
        bsearch(&number, work->at, (size_t)work->count, sizeof *at, dgi_compare_indices);
    while (at != NULL && at > work->at && at[-1].number == number)
        at--;
    int64_t count = 0;
    for (; at != NULL && at < work->at + work->count && at->number == number; at++) {
        work->members[count++] = at->member;
        at->taken = true;
    }
    char digits[24];
    dgi_format(CONTEXT(work->mesh), digits, sizeof digits, "%" PRId64, number);
    if (name == NULL || strcmp(name, digits) == 0)
        name = number > 0 ? NULL : digits;
    return dge_mesh_add_group(work->mesh, work->kind, name, dgi_max(number, 0), count,
                              work->members);
}

static dge_status add_kind(gathering *work) {
    const dgi_vtu *const file = work->file;
    TRY(gather_all(work));
    for (const dgi_vtu_array *array = file->arrays; array < file->arrays + file->array_count;
         array++) {
        const char *const name = suffix_of(work, array, ':');
        if (array->section != DGI_VTU_FIELD_DATA || name == NULL)
            continue;
        dgi_vtu_numbers number;
        TRY(dgi_vtu_decode(file, array, true, 1, &number));
        REQUIRE(CONTEXT(work->mesh), number.at->integer != 0,
                "array '%.100s' holds 0, which stands for no group", array->name);
        TRY(add_group(work, name, number.at->integer));
    }
    for (int64_t i = 0; i < work->count; i++)
        if (!work->at[i].taken)
            TRY(add_group(work, NULL, work->at[i].number));
    return DGE_OK;
}

dge_status dgi_vtu_add_groups(const dgi_vtu *file, const dgi_vtu_cells *cells, dge_mesh *mesh) {
    TRY(add_kind(&(gathering){file, cells, mesh, .kind = DGE_GROUP_REGION}));
    return add_kind(&(gathering){file, cells, mesh, .kind = DGE_GROUP_BOUNDARY});
}
