/* From the arrays of a VTU file to a mesh. */
#include "io/mesh_reduction.h"
#include "io/vtu.h"
#include "mesh/polytopes/agglomerate.h"

static dge_status read_integers(const dgi_vtu *file, const char *name, int64_t wanted,
                                dgi_vtu_numbers *numbers) {
    const dgi_vtu_array *const array = dgi_vtu_find(file, DGI_VTU_CELLS, name);
    REQUIRE(file->pool->context, array != NULL, "the cells have no array '%s'", name);
    return dgi_vtu_decode(file, array, true, wanted, numbers);
}

/* Items below `limit`, and where each row ends. `rows` is their number, or -1 to find it. */
static dge_status read_lists(const dgi_vtu *file, const char *items_name, const char *ends_name,
                             int64_t limit, int64_t *rows, dgi_lists *lists) {
    dge_context *const context = file->pool->context;
    dgi_vtu_numbers items, ends;
    TRY(read_integers(file, ends_name, *rows, &ends));
    TRY(read_integers(file, items_name, -1, &items));
    *rows = ends.count;
    ALLOCATE(file->pool, lists->offsets, ends.count + 1);
    for (int64_t row = 0; row < ends.count; row++) {
        const int64_t end = lists->offsets[row + 1] = ends.at[row].integer;
        REQUIRE(context, end >= lists->offsets[row] && end <= items.count,
                "item %" PRId64 " of array '%s' falls, or lies beyond array '%s'", row, ends_name,
                items_name);
    }
    ALLOCATE(file->pool, lists->items, items.count);
    for (int64_t i = 0; i < items.count; i++) {
        const int64_t item = lists->items[i] = items.at[i].integer;
        REQUIRE(context, item >= 0 && item < limit,
                "array '%s' holds %" PRId64 ", but its items run from 0 to %" PRId64, items_name,
                item, limit - 1);
    }
    dgi_free(file->pool, items.at);
    dgi_free(file->pool, ends.at);
    return DGE_OK;
}

static dge_status read_cells(const dgi_vtu *file, dgi_vtu_cells *cells, int *dimension) {
    int64_t count = file->cell_count;
    dgi_vtu_numbers types;
    TRY(read_integers(file, "types", count, &types));
    TRY(read_lists(file, "connectivity", "offsets", file->point_count, &count, &cells->nodes));
    ALLOCATE(file->pool, cells->kinds, count);
    ALLOCATE(file->pool, cells->mesh_cells, count);
    for (int64_t c = 0; c < count; c++) {
        const int64_t size = dgi_list_size(&cells->nodes, c);
        cells->kinds[c] = dgi_vtk_cell_of_type(types.at[c].integer, size);
        if (cells->kinds[c] == NULL)
            return FAIL(file->pool->context, DGE_ERROR_UNSUPPORTED,
                        "cell %" PRId64 " has VTK type %" PRId64 " and %" PRId64 " nodes, which is "
                        "not supported",
                        c, types.at[c].integer, size);
        *dimension = (int)dgi_max(*dimension, cells->kinds[c]->dimension);
    }
    REQUIRE(file->pool->context, *dimension >= 2, "the file has no 2D or 3D cells");
    return DGE_OK;
}

/* The faces of the file's polyhedra, in either layout. */
typedef struct face_source {
    dgi_vtu_numbers stream, ends; /* up to VTK 9.3: a count before each cell and each face */
    int64_t next;
    dgi_lists faces, cell_faces; /* since: two pairs of lists */

    int64_t loop_count;
    dgi_lists loops;
} face_source;

static dge_status open_faces(const dgi_vtu *file, face_source *source) {
    if (dgi_vtu_find(file, DGI_VTU_CELLS, "face_connectivity") == NULL) {
        TRY(read_integers(file, "faces", -1, &source->stream));
        return read_integers(file, "faceoffsets", file->cell_count, &source->ends);
    }
    int64_t faces = -1, cells = file->cell_count;
    TRY(read_lists(file, "face_connectivity", "face_offsets", file->point_count, &faces,
                   &source->faces));
    return read_lists(file, "polyhedron_to_faces", "polyhedron_offsets", faces, &cells,
                      &source->cell_faces);
}

static dge_status take_streamed_faces(const dgi_vtu *file, int64_t cell, face_source *source) {
    const int64_t end = source->ends.at[cell].integer;
    const dgi_vtu_number *const at = source->stream.at;
    int64_t next = source->next;
    bool sound = next < end && end <= source->stream.count;
    for (int64_t left = sound ? at[next++].integer : 0; sound && left > 0; left--) {
        const int64_t size = next < end ? at[next++].integer : -1;
        sound = size >= 0 && size <= end - next;
        if (sound) {
            TRY(dgi_lists_append(file->pool, &source->loops, source->loop_count++, size,
                                 &at[next].integer));
            next += size;
        }
    }
    REQUIRE(file->pool->context, sound && next == end,
            "arrays 'faces' and 'faceoffsets' disagree about cell %" PRId64, cell);
    source->next = end;
    return DGE_OK;
}

static dge_status take_faces(const dgi_vtu *file, int64_t cell, face_source *source) {
    if (source->stream.at == NULL && source->faces.offsets == NULL)
        TRY(open_faces(file, source));
    if (source->stream.at != NULL)
        return take_streamed_faces(file, cell, source);
    for (int64_t k = 0; k < dgi_list_size(&source->cell_faces, cell); k++) {
        const int64_t face = dgi_list(&source->cell_faces, cell)[k];
        TRY(dgi_lists_append(file->pool, &source->loops, source->loop_count++,
                             dgi_list_size(&source->faces, face), dgi_list(&source->faces, face)));
    }
    return DGE_OK;
}

static dge_status begin_mesh(const dgi_vtu *file, const dgi_vtu_cells *cells, int dimension,
                             dge_mesh *mesh) {
    const dgi_vtu_array *const array = dgi_vtu_find(file, DGI_VTU_POINTS, NULL);
    REQUIRE(CONTEXT(mesh), array != NULL, "the file has no points");
    dgi_vtu_numbers points;
    TRY(dgi_vtu_decode(file, array, false, 3 * file->point_count, &points));
    int64_t count = 0;
    bool renumbered = false;
    for (int64_t c = 0; c < file->cell_count; c++) {
        cells->mesh_cells[c] = cells->kinds[c]->dimension == dimension ? count++ : -1;
        renumbered |= cells->mesh_cells[c] >= 0 && cells->mesh_cells[c] != c;
    }
    TRY(dgi_mesh_begin(mesh, dimension, file->point_count, count,
                       cells->nodes.offsets[file->cell_count]));
    for (int64_t i = 0; i < points.count; i++)
        mesh->nodes[i / 3][i % 3] = points.at[i].real;
    dgi_free(file->pool, points.at);
    if (renumbered)
        ALLOCATE(POOL(mesh), mesh->cell_labels, count);
    return DGE_OK;
}

static dge_status add_plain_cell(const dgi_vtu_cells *cells, int64_t c, dge_mesh *mesh) {
    const int64_t cell = cells->mesh_cells[c], size = dgi_list_size(&cells->nodes, c);
    const int64_t *const nodes = dgi_list(&cells->nodes, c);
    mesh->shapes[cell] = cells->kinds[c]->shape;
    TRY(dgi_lists_append(POOL(mesh), &mesh->cell_nodes, cell, size, nodes));
    for (int64_t k = 0; k < size; k++)
        mesh->cell_nodes.items[mesh->cell_nodes.offsets[cell] + dgi_vtk_node(cells->kinds[c], k)] =
            nodes[k];
    return DGE_OK;
}

/* `degrees` are decoded when they are first needed. */
static dge_status add_lagrange_cell(const dgi_vtu *file, const dgi_vtu_cells *cells, int64_t c,
                                    dgi_vtu_numbers *degrees, dgi_reduction *reduction) {
    if (degrees->at == NULL && file->degrees_name != NULL) {
        const dgi_vtu_array *const array =
            dgi_vtu_find(file, DGI_VTU_CELL_DATA, file->degrees_name);
        if (array != NULL)
            TRY(dgi_vtu_decode(file, array, true, 3 * file->cell_count, degrees));
    }
    int64_t given[3] = {0};
    for (int i = 0; i < 3 && degrees->at != NULL; i++)
        given[i] = degrees->at[3 * c + i].integer;
    const int64_t size = dgi_list_size(&cells->nodes, c);
    dgi_lagrange_cell kind;
    if (!dgi_vtk_describe_lagrange(cells->kinds[c]->shape, size, given, file->node_order, &kind))
        return FAIL(file->pool->context, DGE_ERROR_UNSUPPORTED,
                    "cell %" PRId64 " is a Lagrange %s with %" PRId64 " nodes, which fits no order "
                    "from 1 to %d, or not its HigherOrderDegrees",
                    c, dgi_reference_of(kind.shape)->name, size, DGI_MAX_CELL_ORDER);
    return dgi_reduce_cell(reduction, cells->mesh_cells[c], &kind, dgi_list(&cells->nodes, c));
}

static dge_status fill_mesh(const dgi_vtu *file, const dgi_vtu_cells *cells, dge_mesh *mesh) {
    face_source source = {0};
    dgi_vtu_numbers degrees = {0};
    dgi_reduction reduction = dgi_reduction_begin(mesh, file->pool);
    NEW(file->pool, int64_t, first_loops, mesh->cell_count + 1);
    for (int64_t c = 0; c < file->cell_count; c++) {
        const int64_t cell = cells->mesh_cells[c];
        if (cell < 0)
            continue;
        TRY(dgi_vtk_is_lagrange(cells->kinds[c])
                ? add_lagrange_cell(file, cells, c, &degrees, &reduction)
                : add_plain_cell(cells, c, mesh));
        if (mesh->cell_labels != NULL)
            mesh->cell_labels[cell] = c;
        if (mesh->shapes[cell] == DGE_SHAPE_POLYHEDRON)
            TRY(take_faces(file, c, &source));
        first_loops[cell + 1] = source.loop_count;
        if (mesh->shapes[cell] == DGE_SHAPE_POLYHEDRON)
            TRY(dgi_check_shell(mesh, cell, &(dgi_shells){first_loops, source.loops}));
    }
    dgi_reduction_report(&reduction, file->path);
    if (mesh->dimension == 2)
        TRY(dgi_mesh_flatten(mesh));
    return source.loop_count > 0
               ? dgi_mesh_assemble_polytopes(mesh, &(dgi_shells){first_loops, source.loops})
               : dgi_mesh_assemble(mesh);
}

static dge_status merge_cells(const dgi_vtu *file, const dgi_vtu_array *array,
                              const dgi_vtu_cells *cells, const dge_mesh *fine, dge_mesh **mesh) {
    dgi_vtu_numbers numbers;
    TRY(dgi_vtu_decode(file, array, true, file->cell_count, &numbers));
    NEW(file->pool, int64_t, labels, fine->cell_count);
    for (int64_t c = 0; c < file->cell_count; c++)
        if (cells->mesh_cells[c] >= 0)
            labels[cells->mesh_cells[c]] = numbers.at[c].integer;
    return dgi_mesh_merge_alike(fine, labels, mesh);
}

static dge_status warn_of_ghosts(const dgi_vtu *file, const dgi_vtu_cells *cells) {
    /* The other bits of the type only say what a cell is near. */
    enum { DUPLICATE = 1, REFINED = 8, HIDDEN = 32 };
    const dgi_vtu_array *const types =
        dgi_vtu_find(file, DGI_VTU_CELL_DATA, DGI_GHOST_ARRAY "Type");
    const dgi_vtu_array *const array =
        types != NULL ? types : dgi_vtu_find(file, DGI_VTU_CELL_DATA, DGI_GHOST_ARRAY "Levels");
    if (array == NULL)
        return DGE_OK;
    dgi_vtu_numbers marks;
    TRY(dgi_vtu_decode(file, array, true, file->cell_count, &marks));
    const int64_t mask = types != NULL ? DUPLICATE | REFINED | HIDDEN : INT64_MAX;
    int64_t count = 0;
    for (int64_t c = 0; c < file->cell_count; c++)
        count += cells->mesh_cells[c] >= 0 && (marks.at[c].integer & mask) != 0;
    if (count > 0)
        dgi_log(
            file->pool->context, DGE_LOG_WARNING,
            "%s: the file marks %" PRId64 " of its cells as ghosts or as hidden, and they are "
            "read like the others. If this is one piece of a larger grid, merge the pieces first",
            file->path, count);
    return DGE_OK;
}

static dge_status warn_of_omissions(dgi_vtu *file, const dgi_vtu_cells *cells,
                                    const dge_mesh *mesh) {
    for (int64_t c = 0; c < file->cell_count; c++)
        if (cells->kinds[c]->dimension == mesh->dimension - 1)
            dgi_omit_if_stray(
                mesh, c, dgi_vtk_corner_count(cells->kinds[c], dgi_list_size(&cells->nodes, c)),
                dgi_list(&cells->nodes, c), &file->omissions);
    dgi_warn_of_omissions(mesh, file->path, &file->omissions);
    return warn_of_ghosts(file, cells);
}

dge_status dgi_vtu_read(dgi_pool *pool, const char *path, const char *start, const char *end,
                        dge_mesh **mesh) {
    dgi_vtu file = {.pool = pool, .path = path};
    TRY(dgi_vtu_parse(&file, start, end));
    REQUIRE(pool->context, file.cell_count > 0 && file.point_count > 0,
            "the file has no cells, or no points");
    dgi_vtu_cells cells = {0};
    int dimension = 0;
    TRY(read_cells(&file, &cells, &dimension));
    NEW_HANDLE(pool->context, dge_mesh, made);
    TRY(begin_mesh(&file, &cells, dimension, made));
    TRY(fill_mesh(&file, &cells, made));
    TRY(dgi_vtu_add_groups(&file, &cells, made));
    TRY(warn_of_omissions(&file, &cells, made));
    const dgi_vtu_array *const owners = dgi_vtu_find(&file, DGI_VTU_CELL_DATA, DGI_OWNER_ARRAY);
    if (owners != NULL)
        return merge_cells(&file, owners, &cells, made, mesh);
    *mesh = dgi_retain(made);
    return DGE_OK;
}
