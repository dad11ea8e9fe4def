/* Mesh files as editors and other programs save them, and files that claim too much. */
#include <stdio.h>
#include <zlib.h>

#include "base/context.h"
#include "support/driver.h"
#include "support/mesh_checks.h"

/* A triangle with legs of 1500 and 2, in the region "grès dur". */
static const char GMSH[] = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                           "$PhysicalNames\n1\n2 7 \"gr\xe8s dur\"\n$EndPhysicalNames\n"
                           "$Nodes\n3\n1 0 0 0\n2 1500 0 0\n3 0 2 0\n$EndNodes\n"
                           "$Elements\n1\n1 2 1 7 1 2 3\n$EndElements\n";

#define ARRAY(name, text)                                                                          \
    "<DataArray type='Int32' Name='" name "' format='ascii'>" text "</DataArray>\n"

/* clang-format off */
static const char VTU[] =
    "<?xml version='1.0'?>\n<VTKFile type='UnstructuredGrid'>\n<UnstructuredGrid>\n"
    "<FieldData>\n" ARRAY("region:gr\xe8s dur", "7") "</FieldData>\n"
    "<Piece NumberOfPoints='3' NumberOfCells='1'>\n"
    "<Points>\n" ARRAY("Points", "0 0 0 1500 0 0 0 2 0") "</Points>\n"
    "<Cells>\n" ARRAY("connectivity", "0 1 2") ARRAY("offsets", "3") ARRAY("types", "5") "</Cells>\n"
    "<CellData>\n" ARRAY("region", "7") "</CellData>\n"
    "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
/* clang-format on */

static const char *const TEXTS[] = {GMSH, VTU};

static const char *replaced(const char *text, const char *old, const char *new) {
    char *const result = temporary_array(4096, 1), *end = result;
    for (const char *at; (at = strstr(text, old)) != NULL; text = at + strlen(old))
        end += sprintf(end, "%.*s%s", (int)(at - text), text, new);
    (void)sprintf(end, "%s", text);
    return result;
}

static dge_status read_saved(const char *name, const void *bytes, size_t size) {
    put_bytes(name, bytes, size);
    dge_mesh *mesh = NULL;
    const dge_status status = dge_mesh_read(context, temporary_path(name), &mesh);
    if (status == DGE_OK)
        assert_near(group_measure(keep(mesh), DGE_GROUP_REGION, "gr\xc3\xa8s dur"), 1500, 1e-11);
    return status;
}

static dge_status read_utf8(const char *name, const char *latin) {
    const char *const text = replaced(latin, "\xe8", "\xc3\xa8");
    return read_saved(name, text, strlen(text));
}

static void layout_and_spelling_change_nothing(void **state) {
    static const char *const edits[][2] = {
        {"\n", "\r\n"},
        {"\n", " \t\n\n"},
        {" 0", "\t  0"},
        {"1500", "1.5d3"},
        {"1500", "15.D+002"},
        {"1500", "+.15E4"},
        {"2.2 0", "2.20000005 0"},
        {"$MeshFormat", "\xef\xbb\xbf$MeshFormat"},
        {"$MeshFormat", "\n\n $MeshFormat"},
        {"<?xml", "\xef\xbb\xbf<?xml"},
        {"<?xml", "\n <?xml"},
        {"$EndElements\n", "$EndElements"},
    };
    for (int k = 0; k < LENGTH(TEXTS); k++) {
        for (int i = 0; i < LENGTH(edits); i++)
            OK(read_utf8("mesh", replaced(TEXTS[k], edits[i][0], edits[i][1])));
        static const char *const wrong[] = {"1.5d", "d3", "1.5d3d0", "1.5e1d2", "1500,0"};
        for (int i = 0; i < LENGTH(wrong); i++)
            REFUSED(read_utf8("mesh", replaced(TEXTS[k], "1500", wrong[i])), DGE_ERROR_INPUT,
                    wrong[i]);
    }
    assert_string_equal(warnings, "");
}

static void the_content_and_not_the_name_tells_the_format(void **state) {
    static const char *const names[] = {"A.MSH", "B.VTU", "c.msh", "d.vtu",
                                        "ma\xc3\xaft re 'x'.txt"};
    for (int k = 0; k < LENGTH(TEXTS); k++)
        for (int i = 0; i < LENGTH(names); i++)
            OK(read_utf8(names[i], TEXTS[k]));
    REFUSED(read_utf8("B.VTU", "# vtk DataFile"), DGE_ERROR_INPUT, "B.VTU: line 1: the XML");
    REFUSED(read_utf8("e.inp", "*Heading"), DGE_ERROR_INPUT, "no VTU file");
}

static void utf16_is_read_in_either_order_with_or_without_a_mark(void **state) {
    const char *const texts[] = {replaced(GMSH, "\n", "\r\n"), VTU,
                                 replaced(VTU, "'1.0'", "'1.0' encoding='UTF-16'"),
                                 replaced(VTU, "'1.0'", "'1.0' encoding='UTF-8'")};
    for (int i = 0; i < 4 * LENGTH(texts); i++) {
        const int big = i % 2, marked = i / 2 % 2;
        unsigned char bytes[2048] = {0};
        size_t size = 2 * marked;
        memcpy(bytes, big ? "\xfe\xff" : "\xff\xfe", size);
        for (const char *c = texts[i / 4]; *c != '\0'; c++, size += 2)
            bytes[size + big] = (unsigned char)*c;
        OK(read_saved("wide", bytes, size));
        REFUSED(read_saved("wide", bytes, size - 1), DGE_ERROR_INPUT, "wide: the file begins like");
    }
}

static void a_name_from_a_windows_script_becomes_utf8(void **state) {
    OK(read_saved("mesh", GMSH, strlen(GMSH)));
    assert_non_null(strstr(warnings, "'gr\xc3\xa8s dur' is not UTF-8"));
}

#define HUGE_COUNT "1000000000000"
#define GMSH_4(version) "$MeshFormat\n" version " 0 8\n$EndMeshFormat\n"

/* Little memory is the measure of little work. */
static void claims_of_1e12_are_refused_before_any_work(void **state) {
    const char *const texts[] = {
        replaced(GMSH, "$Nodes\n3", "$Nodes\n" HUGE_COUNT),
        replaced(GMSH, "$Elements\n1", "$Elements\n" HUGE_COUNT),
        replaced(GMSH, "$PhysicalNames\n1", "$PhysicalNames\n" HUGE_COUNT),
        GMSH_4("4.1") "$Entities\n0 0 " HUGE_COUNT " 0\n",
        GMSH_4("4.1") "$Nodes\n1 " HUGE_COUNT " 1 3\n2 1 0 3\n",
        GMSH_4("4") "$Nodes\n1 1\n1 2 0 " HUGE_COUNT "\n1 0 0 0\n",
        GMSH_4("4.1") "$Nodes\n0 0 0 0\n$EndNodes\n$Elements\n1 1 1 1\n2 1 2 " HUGE_COUNT "\n",
        replaced(VTU, "Points='3'", "Points='" HUGE_COUNT "'"),
        replaced(VTU, "Cells='1'", "Cells='" HUGE_COUNT "'"),
    };
    for (int i = 0; i < LENGTH(texts); i++)
        REFUSED(read_utf8("mesh", texts[i]), DGE_ERROR_INPUT, "000000000000");
    assert_below(dge_context_peak_bytes(context), 1e5);
}

/* One array is 4 GB of zeros, in 4 MB. */
static dge_status read_bomb(const char *array, const char *cells) {
    enum { BLOCKS = 4096, FULL = 1 << 20, ROOM = 2048 };
    unsigned char packed[ROOM];
    uLongf packed_size = ROOM;
    assert_int_equal(compress(packed, &packed_size, temporary_array(FULL, 1), FULL), Z_OK);
    char start[128];
    (void)snprintf(start, sizeof start, "'%s' format='appended' offset='0'", array);
    const char *text = replaced(VTU,
                                strcmp(array, "types") == 0 ? "'types' format='ascii'"
                                                            : "'connectivity' format='ascii'",
                                start);
    text = replaced(text, "Grid'>", "Grid' compressor='vtkZLibDataCompressor'>");
    text = replaced(text, "</VTKFile>\n", "<AppendedData encoding='raw'>_");
    text = replaced(replaced(text, "Cells='1'", cells), "\xe8", "e");
    char *const bytes = temporary_array(BLOCKS + 2, ROOM), *end = stpcpy(bytes, text);
    for (int i = 0; i < 3 + BLOCKS; i++) {
        const uLongf word = i == 0 ? BLOCKS : i < 3 ? FULL : packed_size;
        for (int k = 0; k < 4; k++)
            *end++ = (char)(word >> 8 * k);
    }
    for (int i = 0; i < BLOCKS; i++, end += packed_size)
        memcpy(end, packed, packed_size);
    return read_saved("bomb", bytes, (size_t)(end - bytes));
}

static void what_cannot_fit_is_not_inflated(void **state) {
    context->byte_limit = 2000000000;
    REFUSED(read_bomb("types", "Cells='" HUGE_COUNT "'"), DGE_ERROR_INPUT, "should have 1000000");
    REFUSED(read_bomb("connectivity", "Cells='1'"), DGE_ERROR_INPUT, "memory cannot hold");
    assert_below(dge_context_peak_bytes(context), 3e7);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(layout_and_spelling_change_nothing),
        TEST(the_content_and_not_the_name_tells_the_format),
        TEST(utf16_is_read_in_either_order_with_or_without_a_mark),
        TEST(a_name_from_a_windows_script_becomes_utf8),
        TEST(claims_of_1e12_are_refused_before_any_work),
        TEST(what_cannot_fit_is_not_inflated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
