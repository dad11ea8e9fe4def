/* The sections of a Gmsh file. */
#include "io/gmsh.h"

static dge_status read_byte_order(dgi_scanner *scanner) {
    dgi_scan_next_line(scanner);
    scanner->binary = scanner->binary_file = true;
    scanner->swapped = false;
    int64_t one = 0;
    TRY(dgi_scan_integer(scanner, 4, "the mark of byte order", &one));
    EXPECT(scanner, one == 1 || one == 1 << 24, "the mark of byte order is damaged");
    scanner->swapped = one != 1;
    return DGE_OK;
}

static dge_status read_format(dgi_gmsh *file) {
    dgi_scanner *const scanner = &file->scanner;
    scanner->binary = false;
    double version = 0;
    TRY(dgi_scan_real(scanner, "the version of the format", &version));
    version = round(1e5 * version) / 1e5; /* it may have been printed from single precision */
    if (!(version >= 2 && version <= 2.2) && version != 4 && version != 4.1)
        return SCAN_FAIL(scanner, DGE_ERROR_UNSUPPORTED,
                         "Gmsh format %g is not supported; save the mesh as 2.2, 4.0 or 4.1",
                         version);
    file->version = version < 4 ? DGI_GMSH_2 : version == 4 ? DGI_GMSH_40 : DGI_GMSH_41;
    int64_t binary = 0, size = 0;
    TRY(dgi_scan_integer(scanner, 4, "the file type", &binary));
    EXPECT(scanner, binary == 0 || binary == 1, "the file type is %" PRId64 ", not 0 or 1", binary);
    TRY(dgi_scan_integer(scanner, 4, "the data size", &size));
    EXPECT(scanner, !binary || size == 8 || (size == 4 && file->version == DGI_GMSH_41),
           "binary data of size %" PRId64 " cannot be read", size);
    file->count_width = size == 4 ? 4 : 8;
    file->tag_width = file->version == DGI_GMSH_41 ? file->count_width : 4;
    return binary ? read_byte_order(scanner) : DGE_OK;
}

/* Data begin, even in a binary file, with a line that counts their strings and then their name. */
static void peek_data(dgi_gmsh *file, bool on_cells) {
    dgi_scanner ahead = file->scanner;
    (void)dgi_scan_word(&ahead);
    const char *const open = ahead.at + strspn(ahead.at, " \t\r\n");
    if (*open != '"')
        return;
    dgi_word name = {""};
    COPY(name.text, open + 1, dgi_min((int64_t)strcspn(open + 1, "\"\r\n"), sizeof name.text - 1));
    dgi_omit_data(ahead.context, name.text, on_cells, &file->omissions);
}

static dge_status skip_section(dgi_gmsh *file, const char *name, const char *closing) {
    const bool on_cells = strcmp(name, "ElementData") == 0;
    if (on_cells || strcmp(name, "NodeData") == 0 || strcmp(name, "ElementNodeData") == 0)
        peek_data(file, on_cells);
    else if (strcmp(name, "Periodic") == 0)
        TRY(dgi_gmsh_peek_periodic(file));
    dgi_scan_find(&file->scanner, closing);
    return DGE_OK;
}

static dge_status read_section(dgi_gmsh *file, const char *name) {
    dgi_scanner *const scanner = &file->scanner;
    char closing[sizeof(dgi_word) + 4];
    dgi_format(scanner->context, closing, sizeof closing, "$End%s", name);
    dgi_scan_next_line(scanner);
    scanner->binary = scanner->binary_file;
    const bool partitioned = strcmp(name, "PartitionedEntities") == 0;
    const bool parametric = strcmp(name, "ParametricNodes") == 0;
    if (strcmp(name, "MeshFormat") == 0)
        TRY(read_format(file));
    else if (strcmp(name, "PhysicalNames") == 0)
        TRY(dgi_gmsh_read_names(file));
    else if (file->version != DGI_GMSH_2 && (partitioned || strcmp(name, "Entities") == 0))
        TRY(dgi_gmsh_read_entities(file, partitioned));
    else if (parametric || strcmp(name, "Nodes") == 0)
        TRY(dgi_gmsh_read_nodes(file, parametric));
    else if (strcmp(name, "Elements") == 0)
        TRY(dgi_gmsh_read_elements(file));
    else
        TRY(skip_section(file, name, closing));

    const dgi_word found = dgi_scan_word(scanner);
    if (strcmp(found.text, closing) == 0)
        return DGE_OK;
    EXPECT(scanner, scanner->at < scanner->end, "the file is truncated: it ends before %s",
           closing);
    return SCAN_FAIL(scanner, DGE_ERROR_INPUT, "expected %s, but found '%s'", closing, found.text);
}

static dge_status read_sections(dgi_gmsh *file) {
    dgi_scanner *const scanner = &file->scanner;
    dgi_word word = dgi_scan_word(scanner);
    while (strcmp(word.text, "$Comments") == 0) {
        TRY(read_section(file, word.text + 1));
        word = dgi_scan_word(scanner);
    }
    EXPECT(scanner, strcmp(word.text, "$MeshFormat") == 0,
           "this is no Gmsh mesh of format 2.2, 4.0 or 4.1, and no VTU file: it begins with "
           "neither $MeshFormat nor XML");
    for (; word.text[0] != '\0'; word = dgi_scan_word(scanner)) {
        EXPECT(scanner, word.text[0] == '$', "expected a section, but found '%s'", word.text);
        TRY(read_section(file, word.text + 1));
    }
    EXPECT(scanner, file->has_elements, "the file is truncated: it has no $Elements section");
    return DGE_OK;
}

dge_status dgi_gmsh_read(dgi_gmsh *file, dge_mesh **mesh) {
    TRY(read_sections(file));
    NEW_HANDLE(file->pool->context, dge_mesh, made);
    TRY(dgi_gmsh_make_mesh(file, made));
    *mesh = dgi_retain(made);
    return DGE_OK;
}
