/* Writes a mesh and its fields as a VTU file, one cell at a time. */
#ifndef DGI_VTU_WRITER_H
#define DGI_VTU_WRITER_H

#include "io/output.h"
#include "io/vtu.h"
#include "space/field.h"

typedef struct dgi_shown_field {
    dge_field *field;
    dge_quantity quantity;
    dge_model *model;
    char *name;
} dgi_shown_field;

typedef struct dgi_cell_values {
    char *name;
    double *values;
} dgi_cell_values;

typedef struct dgi_vtu_content {
    const dge_mesh *mesh;
    int64_t field_count, cell_array_count;
    dgi_shown_field *fields;
    dgi_cell_values *cell_arrays;
} dgi_vtu_content;

/* On several ranks, this rank's cells only. */
dge_status dgi_vtu_write(const dgi_vtu_content *content, const char *path, double time);

/* Every rank writes its piece, and then rank 0 the file that lists them. */
dge_status dgi_pvtu_write(const dgi_vtu_content *content, const char *path, double time);

int dgi_vtu_components(dge_quantity quantity, int dimension);

/* The field data that say which number stands for each group. */
dge_status dgi_vtu_write_group_names(dgi_output *output, const dge_mesh *mesh, dge_group_kind kind);

#endif
