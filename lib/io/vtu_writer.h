/* Writes a mesh and its fields as a VTU file, one cell at a time. */
#ifndef DGI_VTU_WRITER_H
#define DGI_VTU_WRITER_H

#include "space/field.h"

#define DGI_REGION_ARRAY "region"

typedef struct dgi_shown_field {
    dge_field *field;
    dge_quantity quantity;
    dge_model *model;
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

dge_status dgi_vtu_write(const dgi_vtu_content *content, const char *path, double time);

#endif
