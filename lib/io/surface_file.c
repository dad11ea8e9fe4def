/* A surface and its values as a VTU file. */
#include "form/surface.h"
#include "io/vtk_xml.h"

enum { VTK_LINE = 3, VTK_TRIANGLE = 5 };

dge_status dge_surface_set_values(dge_surface *surface, const char *name, const double *values) {
    REQUIRE_HANDLE(surface);
    dge_context *const context = CONTEXT(surface);
    REQUIRE_POINTER(context, name);
    REQUIRE_POINTER(context, values);
    REQUIRE(context, *name != '\0' && dgi_xml_can_hold(name),
            "the name of a surface's values must be UTF-8 without control characters, and not "
            "empty");
    int64_t index = 0;
    while (index < surface->array_count && strcmp(surface->arrays[index].name, name) != 0)
        index++;
    if (index == surface->array_count) {
        SCRATCH(scratch, context);
        GROW(POOL(surface), surface->arrays, index + 1);
        TRY(dgi_copy_text(&scratch, name, &surface->arrays[index].name));
        ALLOCATE(&scratch, surface->arrays[index].values, surface->point_count);
        dgi_pool_merge(POOL(surface), &scratch);
        surface->array_count++;
    }
    COPY(surface->arrays[index].values, values, surface->point_count);
    return DGE_OK;
}

static dge_status write_facets(const dge_surface *self, dgi_output *output) {
    const int64_t count = self->facet_count;
    NEW(&output->pool, int64_t, ends, count);
    NEW(&output->pool, uint8_t, types, count);
    for (int64_t i = 0; i < count; i++) {
        ends[i] = (i + 1) * self->dimension;
        types[i] = self->dimension == 2 ? VTK_LINE : VTK_TRIANGLE;
    }
    dgi_output_print(output, "<Cells>\n");
    dgi_vtk_write_array(output, "connectivity", DGI_VTK_INT64, count * self->dimension, 1,
                        self->corners);
    dgi_vtk_write_array(output, "offsets", DGI_VTK_INT64, count, 1, ends);
    dgi_vtk_write_array(output, "types", DGI_VTK_UINT8, count, 1, types);
    dgi_output_print(output, "</Cells>\n");
    return DGE_OK;
}

dge_status dge_surface_write(const dge_surface *surface, const char *path) {
    REQUIRE_HANDLE(surface);
    REQUIRE_POINTER(CONTEXT(surface), path);
    OUTPUT(output, CONTEXT(surface));
    TRY(dgi_output_open(&output, path));
    dgi_vtk_begin_file(&output, "UnstructuredGrid");
    dgi_output_print(
        &output, "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64 "\">\n<Points>\n",
        surface->point_count, surface->facet_count);
    dgi_vtk_write_array(&output, "Points", DGI_VTK_FLOAT64, surface->point_count, 3,
                        surface->points);
    dgi_output_print(&output, "</Points>\n");
    TRY(write_facets(surface, &output));
    dgi_output_print(&output, "<PointData>\n");
    for (int64_t i = 0; i < surface->array_count; i++)
        dgi_vtk_write_array(&output, surface->arrays[i].name, DGI_VTK_FLOAT64, surface->point_count,
                            1, surface->arrays[i].values);
    dgi_output_print(&output, "</PointData>\n</Piece>\n");
    dgi_vtk_end_file(&output, "UnstructuredGrid");
    return dgi_output_commit(&output);
}
