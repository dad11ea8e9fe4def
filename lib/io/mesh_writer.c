/* A mesh as a VTU file: its cells, and then one cell of a lower dimension for each member of each
 * boundary group. */
#include "io/vtk_xml.h"
#include "io/vtu.h"
#include "io/vtu_writer.h"
#include "mesh/polytopes/outline.h"

typedef struct grid {
    const dge_mesh *mesh;
    dgi_output *output;
    dgi_pool *pool;
    int64_t count, *cell_nodes;
    dgi_lists nodes;
    uint8_t *types;
    int64_t *boundaries;
    int64_t stream_size, *stream, *stream_ends; /* the faces of polyhedra */
} grid;

static dge_status add_row(grid *self, int type, int64_t count, const int64_t *nodes) {
    self->types[self->count] = (uint8_t)type;
    self->stream_ends[self->count] = type == DGI_VTK_POLYHEDRON ? self->stream_size : -1;
    return dgi_lists_append(self->pool, &self->nodes, self->count++, count, nodes);
}

static dge_status stream_faces(grid *self, int64_t cell) {
    const dge_mesh *const mesh = self->mesh;
    GROW(self->pool, self->stream, self->stream_size + 1);
    self->stream[self->stream_size++] = dgi_list_size(&mesh->cell_faces, cell);
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[k];
        const int64_t size = dgi_list_size(&mesh->face_nodes, face);
        GROW(self->pool, self->stream, self->stream_size + 1 + size);
        self->stream[self->stream_size++] = size;
        COPY(self->stream + self->stream_size, dgi_list(&mesh->face_nodes, face), size);
        if (mesh->faces[face].cells[0] != cell)
            dgi_reverse(size, self->stream + self->stream_size);
        self->stream_size += size;
    }
    return DGE_OK;
}

static dge_status add_cell(grid *self, int64_t cell) {
    const dge_mesh *const mesh = self->mesh;
    const int64_t size = dgi_list_size(&mesh->cell_nodes, cell);
    const dgi_vtk_cell *const kind = dgi_vtk_cell_of_shape(mesh->shapes[cell], size);
    if (kind == NULL)
        return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                    "%s %" PRId64 " is a pyramid with 14 nodes, which VTK has no type for",
                    dgi_cell_noun(mesh), dgi_cell_label(mesh, cell));
    if (kind->type == DGI_VTK_POLYHEDRON)
        TRY(stream_faces(self, cell));
    GROW(self->pool, self->cell_nodes, size);
    for (int64_t k = 0; k < size; k++)
        self->cell_nodes[k] = dgi_list(&mesh->cell_nodes, cell)[dgi_vtk_node(kind, k)];
    return add_row(self, kind->type, size, self->cell_nodes);
}

static dge_status add_face(grid *self, int64_t face) {
    const int64_t size = dgi_list_size(&self->mesh->face_nodes, face);
    const int64_t *const nodes = dgi_list(&self->mesh->face_nodes, face);
    const dge_shape shape = size == 3   ? DGE_SHAPE_TRIANGLE
                            : size == 4 ? DGE_SHAPE_QUADRILATERAL
                                        : DGE_SHAPE_POLYGON;
    return add_row(self, size == 2 ? DGI_VTK_LINE : dgi_vtk_cell_of_shape(shape, size)->type, size,
                   nodes);
}

static dge_status list_rows(grid *self) {
    const dge_mesh *const mesh = self->mesh;
    const dgi_group *const groups = mesh->groups[DGE_GROUP_BOUNDARY];
    int64_t total = mesh->cell_count;
    for (int64_t g = 0; g < mesh->group_counts[DGE_GROUP_BOUNDARY]; g++)
        total += groups[g].count;
    ALLOCATE(self->pool, self->nodes.offsets, total + 1);
    ALLOCATE(self->pool, self->types, total);
    ALLOCATE(self->pool, self->boundaries, total);
    ALLOCATE(self->pool, self->stream_ends, total);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        TRY(add_cell(self, cell));
    for (int64_t g = 0; g < mesh->group_counts[DGE_GROUP_BOUNDARY]; g++) {
        for (int64_t i = 0; i < groups[g].count; i++) {
            self->boundaries[self->count] = dgi_group_number(mesh, DGE_GROUP_BOUNDARY, g);
            TRY(add_face(self, groups[g].members[i]));
        }
    }
    return DGE_OK;
}

static void write_integers(const grid *self, const char *name, int64_t count,
                           const int64_t *values) {
    dgi_vtk_write_array(self->output, name, DGI_VTK_INT64, count, 1, values);
}

/* Layer n holds each cell's nth region. */
static dge_status write_regions(const grid *self) {
    const dge_mesh *const mesh = self->mesh;
    NEW(self->pool, int64_t, numbers, self->count);
    NEW(self->pool, int64_t, seen, self->count);
    for (int64_t layer = 1, layers = mesh->group_counts[DGE_GROUP_REGION] > 0; layer <= layers;
         layer++) {
        ZERO(numbers, self->count);
        ZERO(seen, self->count);
        for (int64_t g = 0; g < mesh->group_counts[DGE_GROUP_REGION]; g++) {
            const dgi_group *const group = mesh->groups[DGE_GROUP_REGION] + g;
            for (const int64_t *cell = group->members; cell < group->members + group->count;
                 cell++) {
                if (++seen[*cell] == layer)
                    numbers[*cell] = dgi_group_number(mesh, DGE_GROUP_REGION, g);
                layers = dgi_max(layers, seen[*cell]);
            }
        }
        char name[40];
        dgi_format(CONTEXT(mesh), name, sizeof name, DGI_REGION_ARRAY " %" PRId64, layer);
        write_integers(self, layer == 1 ? DGI_REGION_ARRAY : name, self->count, numbers);
    }
    return DGE_OK;
}

static void write_geometry(const grid *self) {
    dgi_output *const output = self->output;
    dgi_output_print(output, "<Points>\n");
    dgi_vtk_write_array(output, "Points", DGI_VTK_FLOAT64, self->mesh->node_count, 3,
                        self->mesh->nodes);
    dgi_output_print(output, "</Points>\n<Cells>\n");
    write_integers(self, "connectivity", self->nodes.offsets[self->count], self->nodes.items);
    write_integers(self, "offsets", self->count, self->nodes.offsets + 1);
    dgi_vtk_write_array(output, "types", DGI_VTK_UINT8, self->count, 1, self->types);
    if (self->stream_size > 0) {
        write_integers(self, "faces", self->stream_size, self->stream);
        write_integers(self, "faceoffsets", self->count, self->stream_ends);
    }
    dgi_output_print(output, "</Cells>\n");
}

static dge_status write_grid(const dge_mesh *mesh, const int64_t *owners, const char *path) {
    OUTPUT(output, CONTEXT(mesh));
    grid self = {.mesh = mesh, .output = &output, .pool = &output.pool};
    TRY(list_rows(&self));
    TRY(dgi_output_open(&output, path));
    dgi_vtk_begin_file(&output, "UnstructuredGrid");
    dgi_output_print(&output, "<FieldData>\n");
    TRY(dgi_vtu_write_group_names(&output, mesh, DGE_GROUP_REGION));
    TRY(dgi_vtu_write_group_names(&output, mesh, DGE_GROUP_BOUNDARY));
    dgi_output_print(&output,
                     "</FieldData>\n<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64
                     "\">\n",
                     mesh->node_count, self.count);
    write_geometry(&self);
    dgi_output_print(&output, "<CellData>\n");
    TRY(write_regions(&self));
    if (self.count > mesh->cell_count)
        write_integers(&self, DGI_BOUNDARY_ARRAY, self.count, self.boundaries);
    if (owners != NULL) {
        NEW(self.pool, int64_t, padded, self.count);
        for (int64_t row = 0; row < self.count; row++)
            padded[row] = row < mesh->cell_count ? owners[row] : -1;
        write_integers(&self, DGI_OWNER_ARRAY, self.count, padded);
    }
    dgi_output_print(&output, "</CellData>\n</Piece>\n");
    dgi_vtk_end_file(&output, "UnstructuredGrid");
    return dgi_output_commit(&output);
}

/* An agglomerate is written as its fine cells. Copying it hands its groups down to them. */
static dge_status write_finest(const dge_mesh *mesh, const int64_t *owners, const char *path) {
    if (mesh->fine == NULL)
        return write_grid(mesh, owners, path);
    SCRATCH(scratch, CONTEXT(mesh));
    AUTO_RELEASE dge_mesh *copy = NULL;
    TRY(dgi_mesh_copy(mesh, NULL, NULL, &copy));
    NEW(&scratch, int64_t, fine_owners, mesh->fine->cell_count);
    for (int64_t cell = 0; cell < mesh->fine->cell_count; cell++)
        fine_owners[cell] = owners != NULL ? owners[mesh->owners[cell]] : mesh->owners[cell];
    return write_finest(copy->fine, fine_owners, path);
}

dge_status dge_mesh_write(const dge_mesh *mesh, const char *path) {
    REQUIRE_HANDLE(mesh);
    REQUIRE_POINTER(CONTEXT(mesh), path);
    TRY(dgi_mesh_require_uncut(mesh, "write"));
    for (int kind = 0; kind < 2; kind++)
        for (int64_t g = 0; g < mesh->group_counts[kind]; g++)
            REQUIRE(CONTEXT(mesh), dgi_xml_can_hold(mesh->groups[kind][g].name),
                    "a VTU file cannot hold the name '%.100s': it is not UTF-8, or has control "
                    "characters",
                    mesh->groups[kind][g].name);
    return write_finest(mesh, NULL, path);
}
