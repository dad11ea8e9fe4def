/* The XML of a VTU file. Appended data need not be XML, so parsing stops where they begin. */
#include <expat.h>
#include <stdlib.h>

#include "io/vtu.h"

typedef struct parsing {
    dgi_vtu *file;
    dge_context *context;
    XML_Parser parser;
    dge_status status;
    dgi_vtu_section section;
    int64_t depth, array_depth; /* the second is 0 outside a wanted array */
    int64_t appended_at;        /* 0 until it is found */
} parsing;

static const char *attribute(const char **attributes, const char *name, const char *otherwise) {
    for (; attributes[0] != NULL; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return attributes[1];
    return otherwise;
}

static dge_status read_count(const parsing *work, const char **attributes, const char *name,
                             int64_t *count) {
    const char *const text = attribute(attributes, name, "");
    char *end = NULL;
    *count = strtoll(text, &end, 10);
    REQUIRE(work->context,
            end != text && end[strspn(end, " ")] == '\0' && *count >= 0 && *count < INT64_MAX / 64,
            "%s is '%.40s', which is no count", name, text);
    return DGE_OK;
}

/* The rule is that of VTK's own reader. */
static dgi_node_order node_order_of(const char *version) {
    char *end = NULL;
    const long major = strtol(version, &end, 10);
    const long minor = *end == '.' ? strtol(end + 1, NULL, 10) : 0;
    return major > 2 || (major == 2 && minor >= 1) ? DGI_ORDER_VTK_9 : DGI_ORDER_VTK_8;
}

static dge_status read_root(const parsing *work, const char *name, const char **attributes) {
    const char *const type = attribute(attributes, "type", "");
    REQUIRE(work->context, strcmp(name, "VTKFile") == 0, "this is XML, but no VTK file");
    REQUIRE(work->context, strcmp(type, "UnstructuredGrid") == 0,
            "this VTK file holds a '%.40s', and a mesh must be an UnstructuredGrid", type);
    const char *const compressor = attribute(attributes, "compressor", "");
    work->file->compressed = *compressor != '\0';
    if (work->file->compressed && strcmp(compressor, "vtkZLibDataCompressor") != 0)
        return FAIL(work->context, DGE_ERROR_UNSUPPORTED,
                    "%.40s is not supported; save the file with ZLib or no compression",
                    compressor);
    const char *const header = attribute(attributes, "header_type", "UInt32");
    work->file->header_size = strcmp(header, "UInt64") == 0 ? 8 : 4;
    REQUIRE(work->context, work->file->header_size == 8 || strcmp(header, "UInt32") == 0,
            "the header_type is '%.40s', not UInt32 or UInt64", header);
    work->file->node_order = node_order_of(attribute(attributes, "version", ""));
    const bool big = strcmp(attribute(attributes, "byte_order", ""), "BigEndian") == 0;
    work->file->swapped = big != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    return DGE_OK;
}

static bool is_wanted(const dgi_vtu *file, dgi_vtu_section section, const char *name) {
    static const char *const starts[] = {DGI_REGION_ARRAY, DGI_BOUNDARY_ARRAY, DGI_PHYSICAL_ARRAY,
                                         DGI_OWNER_ARRAY, DGI_GHOST_ARRAY};
    if (section != DGI_VTU_CELL_DATA && section != DGI_VTU_FIELD_DATA)
        return section == DGI_VTU_POINTS || section == DGI_VTU_CELLS;
    for (int i = 0; i < LENGTH(starts); i++)
        if (strncmp(name, starts[i], strlen(starts[i])) == 0)
            return true;
    return file->degrees_name != NULL && strcmp(name, file->degrees_name) == 0;
}

static dge_status begin_array(parsing *work, const char **attributes) {
    dgi_vtu *const file = work->file;
    const char *const name = attribute(attributes, "Name", "Points");
    const bool on_cells = work->section == DGI_VTU_CELL_DATA;
    const bool gives_regions = strcmp(name, DGI_REGION_ARRAY) == 0;
    if (work->section == DGI_VTU_POINT_DATA || (on_cells && !gives_regions))
        dgi_omit_data(work->context, name, on_cells, &file->omissions);
    if (!is_wanted(file, work->section, name))
        return DGE_OK;
    dgi_vtu_array array = {.section = work->section};
    TRY(dgi_copy_text(file->pool, name, &array.name));
    TRY(dgi_copy_text(file->pool, attribute(attributes, "type", ""), &array.type));
    TRY(dgi_copy_text(file->pool, attribute(attributes, "format", "ascii"), &array.format));
    if (strcmp(array.format, "appended") == 0)
        TRY(read_count(work, attributes, "offset", &array.offset));
    ALLOCATE(file->pool, array.text, 1);
    GROW(file->pool, file->arrays, file->array_count + 1);
    file->arrays[file->array_count++] = array;
    work->array_depth = work->depth;
    return DGE_OK;
}

static dgi_vtu_section section_of(const char *name) {
    static const char *const names[] = {"",          "Points",   "Cells",
                                        "PointData", "CellData", "FieldData"};
    for (int i = 1; i < LENGTH(names); i++)
        if (strcmp(name, names[i]) == 0)
            return (dgi_vtu_section)i;
    return DGI_VTU_OTHER;
}

static dge_status begin_element(parsing *work, const char *name, const char **attributes) {
    dgi_vtu *const file = work->file;
    if (++work->depth == 1)
        return read_root(work, name, attributes);
    if (work->array_depth > 0)
        return DGE_OK;
    if (strcmp(name, "DataArray") == 0)
        return begin_array(work, attributes);
    if (section_of(name) != DGI_VTU_OTHER)
        work->section = section_of(name);
    if (strcmp(name, "Piece") == 0) {
        if (++file->piece_count > 1)
            return FAIL(work->context, DGE_ERROR_UNSUPPORTED,
                        "the grid is in several pieces; merge them and their points first");
        TRY(read_count(work, attributes, "NumberOfPoints", &file->point_count));
        TRY(read_count(work, attributes, "NumberOfCells", &file->cell_count));
    } else if (strcmp(name, "CellData") == 0) {
        TRY(dgi_copy_text(file->pool,
                          attribute(attributes, "HigherOrderDegrees", "HigherOrderDegrees"),
                          &file->degrees_name));
    } else if (strcmp(name, "AppendedData") == 0) {
        file->appended_base64 = strcmp(attribute(attributes, "encoding", "raw"), "base64") == 0;
        work->appended_at =
            XML_GetCurrentByteIndex(work->parser) + XML_GetCurrentByteCount(work->parser);
    }
    return DGE_OK;
}

static dge_status add_text(const parsing *work, const char *text, int length) {
    dgi_vtu_array *const array = work->file->arrays + work->file->array_count - 1;
    GROW(work->file->pool, array->text, array->length + length + 1);
    COPY(array->text + array->length, text, length);
    array->length += length;
    return DGE_OK;
}

static bool is_over(const parsing *work) {
    return work->status != DGE_OK || work->appended_at > 0;
}

static void settle(parsing *work, dge_status status) {
    work->status = status;
    if (is_over(work))
        (void)XML_StopParser(work->parser, XML_FALSE);
}

static void on_start(void *user, const char *name, const char **attributes) {
    if (!is_over(user))
        settle(user, begin_element(user, name, attributes));
}

static void on_end(void *user, const char *name) {
    parsing *const work = user;
    if (work->array_depth == work->depth--)
        work->array_depth = 0;
    if (section_of(name) != DGI_VTU_OTHER)
        work->section = DGI_VTU_OTHER;
}

static void on_text(void *user, const char *text, int length) {
    parsing *const work = user;
    if (!is_over(work) && work->array_depth > 0 && work->array_depth == work->depth)
        settle(work, add_text(work, text, length));
}

/* Entities could make a small file large, and no writer uses them. */
static void on_doctype(void *user, const char *name, const char *system_id, const char *public_id,
                       int has_subset) {
    (void)name, (void)system_id, (void)public_id, (void)has_subset;
    parsing *const work = user;
    settle(work, FAIL(work->context, DGE_ERROR_INPUT, "a VTK file has no DOCTYPE"));
}

static dge_status feed(parsing *work, const char *start, const char *end) {
    enum { CHUNK = 1 << 20 };
    XML_SetUserData(work->parser, work);
    XML_SetElementHandler(work->parser, on_start, on_end);
    XML_SetCharacterDataHandler(work->parser, on_text);
    XML_SetStartDoctypeDeclHandler(work->parser, on_doctype);
    for (int size = CHUNK; size == CHUNK && !is_over(work); start += size) {
        size = (int)dgi_min(end - start, CHUNK);
        const bool parsed = XML_Parse(work->parser, start, size, size < CHUNK) == XML_STATUS_OK;
        REQUIRE(work->context, parsed || is_over(work),
                "line %lu: the XML is damaged or cut short: %s",
                (unsigned long)XML_GetCurrentLineNumber(work->parser),
                XML_ErrorString(XML_GetErrorCode(work->parser)));
    }
    return work->status;
}

dge_status dgi_vtu_parse(dgi_vtu *file, const char *start, const char *end) {
    parsing work = {.file = file, .context = file->pool->context, .parser = XML_ParserCreate(NULL)};
    if (work.parser == NULL)
        return FAIL(work.context, DGE_ERROR_MEMORY, "out of memory for an XML parser");
    const dge_status status = feed(&work, start, end);
    XML_ParserFree(work.parser);
    TRY(status);
    file->end = end;
    if (work.appended_at == 0)
        return DGE_OK;
    const char *const mark =
        memchr(start + work.appended_at, '_', (size_t)(end - start - work.appended_at));
    REQUIRE(work.context, mark != NULL, "the file is truncated: its appended data are missing");
    file->appended = mark + 1;
    return DGE_OK;
}

const dgi_vtu_array *dgi_vtu_find(const dgi_vtu *file, dgi_vtu_section section, const char *name) {
    for (int64_t i = 0; i < file->array_count; i++)
        if (file->arrays[i].section == section &&
            (name == NULL || strcmp(file->arrays[i].name, name) == 0))
            return file->arrays + i;
    return NULL;
}
