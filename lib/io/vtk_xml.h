/* The XML of VTK's files: text that stays text, and arrays streamed in base64. */
#ifndef DGI_VTK_XML_H
#define DGI_VTK_XML_H

#include "io/output.h"

/* Whether XML can hold the text as it is: UTF-8 without control characters. */
bool dgi_xml_can_hold(const char *text);

/* Writes ` key="text"`. A byte that XML cannot hold is taken as Latin-1, or becomes U+FFFD. */
void dgi_xml_attribute(dgi_output *output, const char *key, const char *text);

/* `type` is both the file's type and the element that holds its content. */
void dgi_vtk_begin_file(dgi_output *output, const char *type);
void dgi_vtk_end_file(dgi_output *output, const char *type);

typedef enum dgi_vtk_number { DGI_VTK_FLOAT64, DGI_VTK_INT64, DGI_VTK_UINT8 } dgi_vtk_number;

typedef struct dgi_vtk_array {
    const char *name;
    dgi_vtk_number type;
    int64_t rows;
    int components;
    const char *const *component_names; /* optional */

    /* The writer's own. */
    dgi_output *output;
    size_t used;
    unsigned char pending[3 * 1024];
} dgi_vtk_array;

/* Between these two, append rows * components numbers of the array's type. */
void dgi_vtk_begin_array(dgi_output *output, dgi_vtk_array *array);
void dgi_vtk_append(dgi_vtk_array *array, const void *numbers, int64_t count);
void dgi_vtk_end_array(dgi_vtk_array *array);

/* All three at once. */
void dgi_vtk_write_array(dgi_output *output, const char *name, dgi_vtk_number type, int64_t rows,
                         int components, const void *numbers);

#endif
