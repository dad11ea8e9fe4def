#include "base/team.h"
#include "io/vtk_xml.h"
#include "io/vtu_writer.h"

static const char SUFFIX[] = ".pvtu";

static dge_status name_piece(dgi_pool *pool, const char *path, int rank, char **name) {
    const size_t stem = strlen(path) - strlen(SUFFIX), size = stem + sizeof "_2147483647.vtu";
    ALLOCATE(pool, *name, (int64_t)size);
    dgi_format(pool->context, *name, size, "%.*s_%d.vtu", (int)stem, path, rank);
    return DGE_OK;
}

static void declare(dgi_output *output, const char *name, const char *type, int components) {
    dgi_output_print(output, "<PDataArray type=\"%s\"", type);
    dgi_xml_attribute(output, "Name", name);
    dgi_output_print(output, " NumberOfComponents=\"%d\"/>\n", components);
}

static void declare_arrays(dgi_output *output, const dgi_vtu_content *content) {
    dgi_output_print(output, "<PPoints>\n");
    declare(output, "Points", "Float64", 3);
    dgi_output_print(output, "</PPoints>\n<PPointData>\n");
    for (int64_t i = 0; i < content->field_count; i++)
        declare(output, content->fields[i].name, "Float64",
                dgi_vtu_components(content->fields[i].quantity, content->mesh->dimension));
    dgi_output_print(output, "</PPointData>\n<PCellData>\n");
    if (content->mesh->group_counts[DGE_GROUP_REGION] > 0)
        declare(output, DGI_REGION_ARRAY, "Int64", 1);
    for (int64_t i = 0; i < content->cell_array_count; i++)
        declare(output, content->cell_arrays[i].name, "Float64", 1);
    dgi_output_print(output, "</PCellData>\n");
}

static dge_status write_list(const dgi_vtu_content *content, const char *path, const char *name) {
    dge_context *const context = CONTEXT(content->mesh);
    OUTPUT(output, context);
    TRY(dgi_output_open(&output, path));
    dgi_vtk_begin_file(&output, "PUnstructuredGrid");
    declare_arrays(&output, content);
    for (int rank = 0; rank < dge_context_rank_count(context); rank++) {
        char *piece = NULL;
        TRY(name_piece(&output.pool, name, rank, &piece));
        dgi_output_print(&output, "<Piece");
        dgi_xml_attribute(&output, "Source", piece);
        dgi_output_print(&output, "/>\n");
    }
    dgi_vtk_end_file(&output, "PUnstructuredGrid");
    return dgi_output_commit(&output);
}

dge_status dgi_pvtu_write(const dgi_vtu_content *content, const char *path, double time) {
    dge_context *const context = CONTEXT(content->mesh);
    const char *const slash = strrchr(path, '/'), *const name = slash != NULL ? slash + 1 : path;
    const char *const dot = strrchr(name, '.');
    REQUIRE(context, dot != NULL && strcmp(dot, SUFFIX) == 0 && dgi_xml_can_hold(name),
            "on several ranks a snapshot's name must be UTF-8 and end in %s, unlike '%s'", SUFFIX,
            path);
    SCRATCH(scratch, context);
    char *piece = NULL;
    TRY(name_piece(&scratch, path, dge_context_rank(context), &piece));
    TRY(dge_context_agree_on_status(context, dgi_vtu_write(content, piece, time), NULL));
    return dge_context_agree_on_status(
        context, dge_context_rank(context) == 0 ? write_list(content, path, name) : DGE_OK, NULL);
}
