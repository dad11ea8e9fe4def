#include "io/vtu_writer.h"

#include "io/pieces.h"
#include "io/vtk_xml.h"
#include "space/part.h"
#include "space/sample.h"

typedef struct writer {
    const dgi_vtu_content *content;
    const dge_mesh *mesh;
    dgi_output *output;
    dgi_pieces pieces;
    double *values, *rows; /* room for one cell's nodes */
} writer;

/* Where each of VTK's components lies among ours; -1 stands for zero. */
typedef struct layout {
    int count;
    int sources[DGI_MAX_QUANTITY_SIZE];
    const char *names[DGI_MAX_QUANTITY_SIZE];
} layout;

static bool is_tensor(dge_quantity quantity) {
    return dge_quantity_size(quantity, 3) == 6;
}

/* A plane tensor is not padded: its stress along z is not zero. */
static const layout *layout_of(dge_quantity quantity, int dimension) {
    static const layout layouts[2][2] = {
        {{3, {0, 1, -1}, {"X", "Y", "Z"}}, {3, {0, 1, 2}, {"X", "Y", "Z"}}},
        {{3, {0, 1, 2}, {"XX", "YY", "XY"}},
         {6, {0, 1, 2, 5, 3, 4}, {"XX", "YY", "ZZ", "XY", "YZ", "XZ"}}},
    };
    static const layout about_z = {3, {-1, -1, 0}, {"X", "Y", "Z"}};
    if (dge_quantity_size(quantity, dimension) == 1)
        return &about_z;
    return &layouts[is_tensor(quantity)][dimension == 3];
}

static dge_status write_points(writer *self) {
    dgi_vtk_array array = {.name = "Points",
                           .type = DGI_VTK_FLOAT64,
                           .rows = self->pieces.node_total,
                           .components = 3};
    dgi_output_print(self->output, "<Points>\n");
    dgi_vtk_begin_array(self->output, &array);
    for (int64_t cell = 0; cell < self->mesh->cell_count; cell++) {
        TRY(dgi_pieces_place(&self->pieces, cell));
        dgi_vtk_append(&array, self->pieces.x, 3 * self->pieces.placed);
        TRY(dgi_output_check(self->output));
    }
    dgi_vtk_end_array(&array);
    dgi_output_print(self->output, "</Points>\n");
    return DGE_OK;
}

static void write_connectivity(const writer *self) {
    dgi_vtk_array array = {.name = "connectivity",
                           .type = DGI_VTK_INT64,
                           .rows = self->pieces.node_total,
                           .components = 1};
    dgi_vtk_begin_array(self->output, &array);
    for (int64_t node = 0; node < array.rows; node++)
        dgi_vtk_append(&array, &node, 1);
    dgi_vtk_end_array(&array);
}

static void begin_piece_array(const writer *self, const char *name, dgi_vtk_number type,
                              dgi_vtk_array *array) {
    *array = (dgi_vtk_array){
        .name = name, .type = type, .rows = self->pieces.piece_total, .components = 1};
    dgi_vtk_begin_array(self->output, array);
}

static void append_for_pieces(const writer *self, int64_t cell, const void *number,
                              dgi_vtk_array *array) {
    for (int64_t i = self->pieces.firsts[cell]; i < self->pieces.firsts[cell + 1]; i++)
        dgi_vtk_append(array, number, 1);
}

static void write_cells(const writer *self) {
    dgi_output_print(self->output, "<Cells>\n");
    write_connectivity(self);
    const dgi_pieces *const pieces = &self->pieces;
    dgi_vtk_write_array(self->output, "offsets", DGI_VTK_INT64, pieces->piece_total, 1,
                        pieces->ends);
    dgi_vtk_write_array(self->output, "types", DGI_VTK_UINT8, pieces->piece_total, 1,
                        pieces->types);
    dgi_output_print(self->output, "</Cells>\n");
}

static dge_status write_field(writer *self, const dgi_shown_field *shown) {
    const int size = dge_quantity_size(shown->quantity, self->mesh->dimension);
    const layout *const order = layout_of(shown->quantity, self->mesh->dimension);
    dgi_vtk_array array = {.name = shown->name,
                           .type = DGI_VTK_FLOAT64,
                           .rows = self->pieces.node_total,
                           .components = order->count,
                           .component_names = order->names};
    dgi_vtk_begin_array(self->output, &array);
    for (int64_t cell = 0; cell < self->mesh->cell_count; cell++) {
        TRY(dgi_pieces_place(&self->pieces, cell));
        const int64_t count = self->pieces.placed;
        if (count == 0)
            continue;
        TRY(dgi_field_sample(shown->field, shown->quantity, shown->model,
                             dgi_local_cell(shown->field->space, cell), count,
                             (const double(*)[3])self->pieces.x,
                             (const double(*)[3])self->pieces.xi, self->values));
        double *row = self->rows;
        for (int64_t node = 0; node < count; node++)
            for (int i = 0; i < order->count; i++)
                *row++ = order->sources[i] < 0 ? 0 : self->values[node * size + order->sources[i]];
        dgi_vtk_append(&array, self->rows, count * order->count);
        TRY(dgi_output_check(self->output));
    }
    dgi_vtk_end_array(&array);
    return DGE_OK;
}

static dge_status write_fields(writer *self) {
    const dgi_vtu_content *const content = self->content;
    dgi_output_print(self->output, "<PointData");
    if (content->field_count > 0 && !is_tensor(content->fields[0].quantity))
        dgi_xml_attribute(self->output, "Vectors", content->fields[0].name);
    dgi_output_print(self->output, ">\n");
    for (int64_t i = 0; i < content->field_count; i++)
        TRY(write_field(self, &content->fields[i]));
    dgi_output_print(self->output, "</PointData>\n");
    return DGE_OK;
}

dge_status dgi_vtu_write_group_names(dgi_output *output, const dge_mesh *mesh,
                                     dge_group_kind kind) {
    for (int64_t index = 0; index < mesh->group_counts[kind]; index++) {
        const char *const name = mesh->groups[kind][index].name;
        const size_t size = strlen(dgi_group_array(kind)) + strlen(name) + 2;
        NEW(&output->pool, char, key, (int64_t)size);
        dgi_format(CONTEXT(mesh), key, size, "%s:%s", dgi_group_array(kind), name);
        const int64_t number = dgi_group_number(mesh, kind, index);
        dgi_vtk_write_array(output, key, DGI_VTK_INT64, 1, 1, &number);
        dgi_free(&output->pool, key);
    }
    return DGE_OK;
}

/* Of the regions that hold a cell, the smallest says the most about it. */
static dge_status write_regions(const writer *self) {
    const dge_mesh *const mesh = self->mesh;
    NEW(&self->output->pool, int64_t, numbers, mesh->cell_count);
    NEW(&self->output->pool, int64_t, sizes, mesh->cell_count);
    for (int64_t index = 0; index < mesh->group_counts[DGE_GROUP_REGION]; index++) {
        const dgi_group *const region = &mesh->groups[DGE_GROUP_REGION][index];
        for (int64_t i = 0; i < region->count; i++) {
            const int64_t cell = region->members[i];
            if (sizes[cell] == 0 || region->count < sizes[cell]) {
                sizes[cell] = region->count;
                numbers[cell] = dgi_group_number(mesh, DGE_GROUP_REGION, index);
            }
        }
    }
    dgi_vtk_array array;
    begin_piece_array(self, DGI_REGION_ARRAY, DGI_VTK_INT64, &array);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        append_for_pieces(self, cell, &numbers[cell], &array);
    dgi_vtk_end_array(&array);
    return DGE_OK;
}

static dge_status write_cell_values(const writer *self) {
    dgi_output_print(self->output, "<CellData>\n");
    if (self->mesh->group_counts[DGE_GROUP_REGION] > 0)
        TRY(write_regions(self));
    for (int64_t i = 0; i < self->content->cell_array_count; i++) {
        const dgi_cell_values *const given = &self->content->cell_arrays[i];
        dgi_vtk_array array;
        begin_piece_array(self, given->name, DGI_VTK_FLOAT64, &array);
        for (int64_t cell = 0; cell < self->mesh->cell_count; cell++)
            append_for_pieces(self, cell, &given->values[cell], &array);
        dgi_vtk_end_array(&array);
    }
    dgi_output_print(self->output, "</CellData>\n");
    return DGE_OK;
}

/* Without a field there is no partition, and each rank takes a run of the cells. */
static bool is_in_piece(const dgi_vtu_content *content, int64_t cell) {
    const dge_context *const context = CONTEXT(content->mesh);
    if (content->field_count > 0)
        return dgi_owns_cell(content->fields[0].field->space, cell);
    if (dgi_is_distributed(content->mesh))
        return dgi_is_own(content->mesh, cell);
    return cell * dge_context_rank_count(context) / content->mesh->cell_count ==
           dge_context_rank(context);
}

static dge_status prepare(writer *self) {
    dgi_pool *const pool = &self->output->pool;
    NEW(pool, int, degrees, self->mesh->cell_count);
    for (int64_t i = 0; i < self->content->field_count; i++) {
        const dgi_shown_field *const shown = &self->content->fields[i];
        TRY(dgi_check_sampling(shown->field, shown->quantity, shown->model));
        for (int64_t cell = 0; cell < self->mesh->cell_count; cell++)
            degrees[cell] =
                (int)dgi_max(degrees[cell], dgi_whole_degrees(shown->field->space)[cell]);
    }
    for (int64_t cell = 0; cell < self->mesh->cell_count; cell++)
        degrees[cell] = is_in_piece(self->content, cell) ? degrees[cell] : -1;
    TRY(dgi_pieces_create(pool, self->mesh, degrees, &self->pieces));
    ALLOCATE(pool, self->values, self->pieces.most_nodes * DGI_MAX_QUANTITY_SIZE);
    ALLOCATE(pool, self->rows, self->pieces.most_nodes * DGI_MAX_QUANTITY_SIZE);
    return DGE_OK;
}

int dgi_vtu_components(dge_quantity quantity, int dimension) {
    return layout_of(quantity, dimension)->count;
}

dge_status dgi_vtu_write(const dgi_vtu_content *content, const char *path, double time) {
    OUTPUT(output, CONTEXT(content->mesh));
    writer self = {.content = content, .mesh = content->mesh, .output = &output};
    TRY(prepare(&self));
    TRY(dgi_output_open(&output, path));

    dgi_vtk_begin_file(&output, "UnstructuredGrid");
    dgi_output_print(&output, "<FieldData>\n");
    dgi_vtk_write_array(&output, "TimeValue", DGI_VTK_FLOAT64, 1, 1, &time);
    TRY(dgi_vtu_write_group_names(&output, self.mesh, DGE_GROUP_REGION));
    dgi_output_print(&output, "</FieldData>\n");

    dgi_output_print(&output,
                     "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64 "\">\n",
                     self.pieces.node_total, self.pieces.piece_total);
    TRY(write_points(&self));
    write_cells(&self);
    TRY(write_fields(&self));
    TRY(write_cell_values(&self));
    dgi_output_print(&output, "</Piece>\n");
    dgi_vtk_end_file(&output, "UnstructuredGrid");
    return dgi_output_commit(&output);
}
