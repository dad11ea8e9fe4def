/* From the content of a Gmsh file to a mesh with groups. */
#include <stdlib.h>

#include "io/gmsh.h"
#include "io/mesh_reduction.h"
#include "io/text.h"

static dge_status name_file(const dgi_gmsh *file, dge_status status) {
    return dgi_blame_file(file->pool->context, file->scanner.path, status);
}

static bool are_same(const dgi_gmsh_elements *list, int64_t first, int64_t second) {
    const dgi_gmsh_element *const a = list->at + first, *const b = list->at + second;
    return a->type == b->type && memcmp(list->nodes + a->first_node, list->nodes + b->first_node,
                                        (size_t)a->node_count * sizeof *list->nodes) == 0;
}

/* Format 2 writes an element once for each of its groups. This points each such repeat at the first
 * copy. A copy within one group stays, to be refused as a duplicate. */
static dge_status find_repeats(const dgi_gmsh *file, int dimension, int64_t *originals) {
    const dgi_gmsh_elements *const list = file->elements + dimension;
    SCRATCH(scratch, file->pool->context);
    NEW(&scratch, int64_t, physicals, list->count);
    for (const dgi_gmsh_run *run = file->runs; run < file->runs + file->run_count; run++)
        for (int64_t i = 0; run->key.dimension == dimension && i < run->count; i++)
            physicals[run->first + i] = run->key.tag;
    const int64_t size = 2 * list->count;
    NEW(&scratch, int64_t, table, size); /* element + 1 */
    for (int64_t e = 0; e < list->count; e++) {
        int64_t slot =
            dgi_hash_slot(list->at[e].node_count, list->nodes + list->at[e].first_node, size);
        while (table[slot] != 0 && !are_same(list, table[slot] - 1, e))
            slot = (slot + 1) % size;
        if (table[slot] == 0)
            table[slot] = e + 1;
        else if (physicals[table[slot] - 1] != physicals[e])
            originals[e] = table[slot] - 1;
    }
    return DGE_OK;
}

/* Gives the mesh its nodes and cells, and says which cell each element became. */
static dge_status fill_mesh(const dgi_gmsh *file, int dimension, dge_mesh *mesh, int64_t *cells) {
    const dgi_gmsh_elements *const list = file->elements + dimension;
    for (int64_t e = 0; e < list->count; e++)
        cells[e] = e;
    if (file->version == DGI_GMSH_2 && file->run_count > 0)
        TRY(find_repeats(file, dimension, cells));
    int64_t cell_count = 0, item_count = 0;
    for (int64_t e = 0; e < list->count; e++) {
        cell_count += cells[e] == e;
        item_count += cells[e] == e ? dgi_min(list->at[e].node_count, DGI_MAX_MAP_NODES) : 0;
    }
    TRY(dgi_mesh_begin(mesh, dimension, file->node_count, cell_count, item_count));
    ALLOCATE(POOL(mesh), mesh->cell_labels, cell_count);
    COPY(mesh->nodes, file->nodes, file->node_count);
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_reduction reduction = dgi_reduction_begin(mesh, &scratch);
    dgi_gmsh_type type = {0};
    for (int64_t e = 0, cell = 0; e < list->count; e++) {
        if (cells[e] != e) {
            cells[e] = cells[cells[e]];
            continue;
        }
        const dgi_gmsh_element *const element = list->at + e;
        const int64_t *const nodes = list->nodes + element->first_node;
        if (element->type != type.number)
            type = dgi_gmsh_type_of(element->type);
        mesh->shapes[cell] = type.cell.shape;
        mesh->cell_labels[cell] = element->tag;
        TRY(type.cell.orders[0] > 2
                ? dgi_reduce_cell(&reduction, cell, &type.cell, nodes)
                : dgi_lists_append(POOL(mesh), &mesh->cell_nodes, cell, type.node_count, nodes));
        cells[e] = cell++;
    }
    dgi_reduction_report(&reduction, file->scanner.path);
    return DGE_OK;
}

static int corner_count_of(const dgi_gmsh_element *element) {
    const dgi_gmsh_type type = dgi_gmsh_type_of(element->type);
    return type.dimension == 1 ? 2 : dgi_reference_of(type.cell.shape)->corner_count;
}

static dge_status find_face(dgi_gmsh *file, const dge_mesh *mesh, dgi_gmsh_key group, int64_t index,
                            int64_t *face) {
    const dgi_gmsh_elements *const list = file->elements + group.dimension;
    const dgi_gmsh_element *const element = list->at + index;
    *face = dgi_mesh_face_of(mesh, corner_count_of(element), list->nodes + element->first_node);
    if (*face >= 0)
        return DGE_OK;
    const char *const name = dgi_gmsh_find_name(file, group);
    file->scanner.item = element->place;
    return SCAN_FAIL(
        &file->scanner, DGE_ERROR_INPUT,
        "element %" PRId64 " of physical group %" PRId64 " (%.100s), at %s, is no face "
        "of any cell. Is its %s embedded, and is every %s in a physical group?",
        element->tag, group.tag, name != NULL ? name : "unnamed",
        dgi_mesh_point_text(mesh, mesh->nodes[list->nodes[element->first_node]]).text,
        group.dimension == 1 ? "curve" : "surface", group.dimension == 1 ? "surface" : "volume");
}

static dge_status add_groups(dgi_gmsh *file, const int64_t *cells, dge_mesh *mesh) {
    if (file->run_count == 0)
        return DGE_OK;
    qsort(file->runs, (size_t)file->run_count, sizeof *file->runs, dgi_gmsh_compare_keys);
    int64_t *members = NULL, count = 0;
    for (int64_t r = 0; r < file->run_count; r++) {
        const dgi_gmsh_run *const run = file->runs + r;
        if (run->key.dimension < mesh->dimension - 1)
            continue;
        const bool region = run->key.dimension == mesh->dimension;
        GROW(file->pool, members, count + run->count);
        for (int64_t e = run->first; e < run->first + run->count; e++) {
            if (region)
                members[count++] = cells[e];
            else
                TRY(find_face(file, mesh, run->key, e, members + count++));
        }
        if (r + 1 < file->run_count && dgi_gmsh_compare_keys(run, run + 1) == 0)
            continue;
        TRY(name_file(file, dge_mesh_add_group(mesh, region ? DGE_GROUP_REGION : DGE_GROUP_BOUNDARY,
                                               dgi_gmsh_find_name(file, run->key), run->key.tag,
                                               count, members)));
        count = 0;
    }
    return DGE_OK;
}

static void warn_of_omissions(dgi_gmsh *file, const dge_mesh *mesh) {
    const dgi_gmsh_elements *const cells = file->elements + mesh->dimension;
    const dgi_gmsh_elements *const faces = cells - 1;
    if (file->partition_count > 1 && cells->partition > 0 && !cells->spans_partitions)
        dgi_log(CONTEXT(mesh), DGE_LOG_WARNING,
                "%s: the file holds only partition %" PRId64
                " of a larger mesh, so the cuts act as "
                "boundaries. Save the mesh without Mesh.PartitionSplitMeshFiles",
                file->scanner.path, cells->partition);
    for (int64_t e = 0; e < faces->count; e++)
        dgi_omit_if_stray(mesh, faces->at[e].tag, corner_count_of(faces->at + e),
                          faces->nodes + faces->at[e].first_node, &file->omissions);
    dgi_warn_of_omissions(mesh, file->scanner.path, &file->omissions);
}

dge_status dgi_gmsh_make_mesh(dgi_gmsh *file, dge_mesh *mesh) {
    const int dimension = file->elements[3].count > 0 ? 3 : 2;
    dgi_gmsh_elements *const list = file->elements + dimension;
    REQUIRE(
        CONTEXT(mesh), list->count > 0,
        "%s: the file has no 2D or 3D elements. Once there is a physical group, Gmsh saves only "
        "what is in one: put the surfaces or volumes in one too",
        file->scanner.path);
    NEW(file->pool, int64_t, cells, list->count);
    TRY(name_file(file, fill_mesh(file, dimension, mesh, cells)));
    dgi_free(file->pool, list->at);
    dgi_free(file->pool, list->nodes);
    dgi_free(file->pool, file->nodes);
    dgi_free(file->pool, file->node_tags);
    if (dimension == 2)
        TRY(name_file(file, dgi_mesh_flatten(mesh)));
    TRY(name_file(file, dgi_mesh_assemble(mesh)));
    TRY(add_groups(file, cells, mesh));
    dgi_gmsh_add_periods(file, mesh);
    warn_of_omissions(file, mesh);
    return DGE_OK;
}
