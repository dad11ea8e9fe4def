#include "io/vtk_xml.h"

static const struct {
    const char *name;
    size_t size;
} number_types[] = {
    [DGI_VTK_FLOAT64] = {"Float64", 8},
    [DGI_VTK_INT64] = {"Int64", 8},
    [DGI_VTK_UINT8] = {"UInt8", 1},
};

/* The bytes of the UTF-8 character at `text`, or 0 if it is none or XML forbids it. */
static size_t character_size(const char *text) {
    static const unsigned lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *const bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return bytes[0] >= ' ';
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
        return 0;
    const size_t size = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    unsigned code = bytes[0] & (0x7fU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xc0U) != 0x80)
            return 0;
        code = code << 6U | (bytes[i] & 0x3fU);
    }
    const bool forbidden = (code >= 0xd800 && code <= 0xdfff) || code == 0xfffe || code == 0xffff;
    return code < lowest[size] || code > 0x10ffff || forbidden ? 0 : size;
}

bool dgi_xml_can_hold(const char *text) {
    while (character_size(text) > 0)
        text += character_size(text);
    return *text == '\0';
}

void dgi_xml_attribute(dgi_output *output, const char *key, const char *text) {
    dgi_output_print(output, " %s=\"", key);
    while (*text != '\0') {
        const size_t size = character_size(text);
        const int byte = (unsigned char)*text;
        if (size == 0 || strchr("<>&\"'", byte) != NULL)
            dgi_output_print(output, "&#%d;", byte < ' ' ? 0xfffd : byte);
        else
            dgi_output_write(output, text, size);
        text += size > 0 ? size : 1;
    }
    dgi_output_print(output, "\"");
}

/* meshio refuses versions above 1.0. The version also decides the order of a Lagrange
 * hexahedron's nodes: see lattice.c. */
void dgi_vtk_begin_file(dgi_output *output, const char *type) {
    dgi_output_print(output,
                     "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                     "<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\""
                     " header_type=\"UInt64\">\n<%s>\n",
                     type, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian",
                     type);
}

void dgi_vtk_end_file(dgi_output *output, const char *type) {
    dgi_output_print(output, "</%s>\n</VTKFile>\n", type);
}

/* Only an array's last bytes leave a group of three unfilled, so only they are padded. */
static void encode_pending(dgi_vtk_array *array) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char text[sizeof array->pending / 3 * 4];
    const size_t padding = (3 - array->used % 3) % 3;
    memset(array->pending + array->used, 0, padding);
    size_t length = 0;
    for (size_t i = 0; i < array->used; i += 3) {
        const unsigned char *const bytes = array->pending + i;
        const unsigned group = (unsigned)bytes[0] << 16U | (unsigned)bytes[1] << 8U | bytes[2];
        for (unsigned digit = 0; digit < 4; digit++)
            text[length++] = digits[group >> (18 - 6 * digit) & 63U];
    }
    memset(text + length - padding, '=', padding);
    dgi_output_write(array->output, text, length);
    array->used = 0;
}

static void append_bytes(dgi_vtk_array *array, const unsigned char *bytes, size_t size) {
    while (size > 0) {
        const size_t vacant = sizeof array->pending - array->used;
        const size_t taken = size < vacant ? size : vacant;
        memcpy(array->pending + array->used, bytes, taken);
        array->used += taken;
        bytes += taken;
        size -= taken;
        if (taken == vacant)
            encode_pending(array);
    }
}

void dgi_vtk_begin_array(dgi_output *output, dgi_vtk_array *array) {
    dgi_output_print(output, "<DataArray type=\"%s\"", number_types[array->type].name);
    dgi_xml_attribute(output, "Name", array->name);
    if (array->components > 1)
        dgi_output_print(output, " NumberOfComponents=\"%d\"", array->components);
    for (int i = 0; array->component_names != NULL && i < array->components; i++)
        dgi_output_print(output, " ComponentName%d=\"%s\"", i, array->component_names[i]);
    dgi_output_print(output, " NumberOfTuples=\"%" PRId64 "\" format=\"binary\">\n", array->rows);

    array->output = output;
    array->used = 0;
    const uint64_t size =
        (uint64_t)(array->rows * array->components) * number_types[array->type].size;
    append_bytes(array, (const unsigned char *)&size, sizeof size);
}

void dgi_vtk_append(dgi_vtk_array *array, const void *numbers, int64_t count) {
    append_bytes(array, numbers, (size_t)count * number_types[array->type].size);
}

void dgi_vtk_end_array(dgi_vtk_array *array) {
    encode_pending(array);
    dgi_output_print(array->output, "\n</DataArray>\n");
}

void dgi_vtk_write_array(dgi_output *output, const char *name, dgi_vtk_number type, int64_t rows,
                         int components, const void *numbers) {
    dgi_vtk_array array = {.name = name, .type = type, .rows = rows, .components = components};
    dgi_vtk_begin_array(output, &array);
    dgi_vtk_append(&array, numbers, rows * components);
    dgi_vtk_end_array(&array);
}
