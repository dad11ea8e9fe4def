/* Small files written here: the encodings that Gmsh does not write on this machine, and damage. */
#include <stdio.h>

#include "support/mesh_checks.h"

typedef struct buffer {
    size_t size;
    char bytes[2048];
} buffer;

typedef struct encoding {
    int version; /* 22, 40 or 41 */
    bool binary, swapped, crlf;
    int size_width;
    bool tight; /* no line break between data and the word that closes their section */
} encoding;

static const encoding ENCODINGS[] = {
    {22, .size_width = 8},
    {22, .crlf = true, .size_width = 8},
    {22, true, .size_width = 8},
    {22, true, true, false, 8},
    {40, .size_width = 8},
    {40, true, .size_width = 8},
    {40, true, true, false, 8},
    {41, .crlf = true, .size_width = 8},
    {41, true, .size_width = 8},
    {41, true, true, false, 8},
    {41, true, true, false, 4},
    {22, .size_width = 8, .tight = true},
    {22, true, .size_width = 8, .tight = true},
    {40, .size_width = 8, .tight = true},
    {40, true, .size_width = 8, .tight = true},
    {41, .size_width = 8, .tight = true},
    {41, true, .size_width = 8, .tight = true},
};

static void put_text(buffer *out, const encoding *how, const char *text) {
    if (how->tight && strncmp(text, "\n$End", 5) == 0) {
        text++;
        while (!how->binary && strchr(" \n", out->bytes[out->size - 1]) != NULL)
            out->size--;
    }
    for (; *text != '\0'; text++) {
        if (*text == '\n' && how->crlf)
            out->bytes[out->size++] = '\r';
        out->bytes[out->size++] = *text;
    }
}

/* `kinds` has i for an int, s for a size, d for a double; spaces are for the eye. */
static void put(buffer *out, const encoding *how, const char *kinds, const double *values) {
    for (; *kinds != '\0'; kinds++) {
        if (*kinds == ' ')
            continue;
        const double real = *values++;
        const int32_t narrow = (int32_t)real;
        const int64_t wide = (int64_t)real;
        const int width = *kinds == 'i' ? 4 : *kinds == 's' ? how->size_width : 8;
        const char *const bytes = *kinds == 'd' ? (const char *)&real
                                  : width == 4  ? (const char *)&narrow
                                                : (const char *)&wide;
        if (!how->binary)
            out->size += (size_t)snprintf(out->bytes + out->size, 32, "%.10g ", real);
        for (int i = 0; how->binary && i < width; i++)
            out->bytes[out->size++] = bytes[how->swapped ? width - 1 - i : i];
    }
    if (!how->binary)
        put_text(out, how, "\n");
}

#define PUT(kinds, ...) put(out, how, kinds, (double[]){__VA_ARGS__})

static void put_version_2(buffer *out, const encoding *how) {
    put_text(out, how, "$Nodes\n3\n");
    PUT("iddd iddd iddd", 900000, 0, 0, 0, 7, 2, 0, 0, 30, 0, 3, 0);
    put_text(out, how, "\n$EndNodes\n$Elements\n2\n");
    if (how->binary)
        PUT("iii iiiii iii iiiiii", 1, 1, 2, 5, 4, 1, 7, 900000, 2, 1, 2, 6, 8, 1, 900000, 7, 30);
    else
        PUT("iiiiiii iiiiiiii", 5, 1, 2, 4, 1, 7, 900000, 6, 2, 2, 8, 1, 900000, 7, 30);
}

static void put_version_4(buffer *out, const encoding *how) {
    put_text(out, how, "$Entities\n");
    PUT("ssss", 0, 1, 1, 0);
    PUT("i dddddd si s", 3, 0, 0, 0, 2, 0, 0, 1, 4, 0);
    PUT("i dddddd si si", 9, 0, 0, 0, 2, 3, 0, 1, 8, 1, 3);
    put_text(out, how, "\n$EndEntities\n$Nodes\n");
    if (how->version == 40)
        PUT("ss iiis iddd iddd iddd", 1, 3, 9, 2, 0, 3, 900000, 0, 0, 0, 7, 2, 0, 0, 30, 0, 3, 0);
    else
        PUT("ssss iiis sss ddd ddd ddd", 1, 3, 7, 900000, 2, 9, 0, 3, 900000, 7, 30, 0, 0, 0, 2, 0,
            0, 0, 3, 0);
    put_text(out, how, "\n$EndNodes\n$Elements\n");
    if (how->version == 40)
        PUT("ss iiis iii iiis iiii", 2, 2, 3, 1, 1, 1, 5, 7, 900000, 9, 2, 2, 1, 6, 900000, 7, 30);
    else
        PUT("ssss iiis sss iiis ssss", 2, 2, 5, 6, 1, 3, 1, 1, 5, 7, 900000, 2, 9, 2, 1, 6, 900000,
            7, 30);
}

static void put_data(buffer *out, const encoding *how, const char *section) {
    char text[80];
    (void)snprintf(text, sizeof text, "$%s\n1\n\"quality\"\n1\n0\n3\n0\n1\n1\n", section);
    put_text(out, how, text);
    PUT("id", 7, 0.7);
    (void)snprintf(text, sizeof text, "\n$End%s\n", section);
    put_text(out, how, text);
}

/* A triangle with legs 2 and 3, and sparse node tags. */
static buffer encode_triangle(const encoding *how) {
    buffer file = {0}, *const out = &file;
    out->size = (size_t)snprintf(out->bytes, 64, "$MeshFormat\n%d.%d %d %d\n", how->version / 10,
                                 how->version % 10, how->binary, how->size_width);
    if (how->binary)
        PUT("i", 1);
    put_text(out, how,
             "\n$EndMeshFormat\n$Notes\n$Nodes follow the $EndNote\n$EndNotes\n"
             "$PhysicalNames\n2\n2 8 \"the \"rock\"\"\n1 4 \"base\"\n$EndPhysicalNames\n");
    put_data(out, how, "NodeData");
    if (how->version == 22)
        put_version_2(out, how);
    else
        put_version_4(out, how);
    put_text(out, how, "\n$EndElements");
    return file;
}

static dge_status read_bytes(const char *path, const char *bytes, size_t size, dge_mesh **mesh) {
    (void)remove(path);
    FILE *const file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
    return dge_mesh_read(context, path, mesh);
}

static void every_encoding_is_read(void **state) {
    for (int i = 0; i < LENGTH(ENCODINGS); i++) {
        buffer file = encode_triangle(ENCODINGS + i);
        put_text(&file, ENCODINGS + i, "\n");
        put_data(&file, ENCODINGS + i, "ElementData");
        /* The end of the first such section must not be passed for that of this one. */
        put_data(&file, &(encoding){.binary = ENCODINGS[i].binary}, "NodeData");
        dge_mesh *mesh = NULL;
        OK(read_bytes(temporary_path("m.msh"), file.bytes, file.size, &mesh));
        assert_near(group_measure(keep(mesh), DGE_GROUP_REGION, "the \"rock\""), 3, 1e-14);
        assert_near(group_measure(mesh, DGE_GROUP_BOUNDARY, "base"), 2, 1e-14);
        assert_int_equal(dgi_cell_label(mesh, 0), 6);
    }
}

static void carriage_returns_alone_end_lines(void **state) {
    buffer file = encode_triangle(ENCODINGS);
    for (char *c = file.bytes; (c = strchr(c, '\n')) != NULL;)
        *c = '\r';
    dge_mesh *mesh = NULL;
    OK(read_bytes(temporary_path("m.msh"), file.bytes, file.size, &mesh));
    assert_near(group_measure(keep(mesh), DGE_GROUP_BOUNDARY, "base"), 2, 1e-14);
}

static void every_truncation_is_an_error(void **state) {
    const char *const path = temporary_path("m.msh");
    for (int i = 0; i < LENGTH(ENCODINGS); i++) {
        const buffer file = encode_triangle(ENCODINGS + i);
        dge_mesh *mesh = NULL;
        for (size_t size = 0; size < file.size; size++)
            REFUSED(read_bytes(path, file.bytes, size, &mesh), DGE_ERROR_INPUT,
                    size < strlen("$MeshFormat") ? "m.msh:1: " : "truncated");
    }
}

static void random_damage_gives_an_error_or_a_sound_mesh(void **state) {
    const char *const path = temporary_path("m.msh");
    static const char favourites[] = "0123456789-. \n$\"\0\1\2\177\200\377";
    uint64_t seed = 3;
    for (int trial = 0; trial < 6000; trial++) {
        buffer file = encode_triangle(ENCODINGS + trial % LENGTH(ENCODINGS));
        for (int i = 0; i <= trial % 3; i++) {
            const size_t place = (size_t)(dgi_random(&seed) * (double)file.size);
            file.bytes[place] = favourites[(int)(dgi_random(&seed) * LENGTH(favourites))];
        }
        dge_mesh *mesh = NULL;
        if (read_bytes(path, file.bytes, file.size, &mesh) == DGE_OK)
            assert_true(mesh_volume(mesh) > 0);
        else
            assert_non_null(strstr(dge_context_error(context), "m.msh"));
        dge_mesh_destroy(mesh);
    }
    assert_below((double)dge_context_peak_bytes(context), 1e5);
}

static dge_status read_text(const char *text) {
    dge_mesh *mesh = NULL;
    return read_bytes(temporary_path("m.msh"), text, strlen(text), &mesh);
}

#define HEAD "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define NODES(last) HEAD "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n" last "\n$EndNodes\n"
#define ELEMENTS(list) "$Elements\n" list "\n$EndElements\n"
#define SQUARE NODES("4 0 1 0")

static void errors_name_the_place_and_the_cause(void **state) {
    static const char *const cases[][2] = {
        {"Point(1) = {0, 0, 0};\n", "m.msh:1: this is no Gmsh mesh"},
        {HEAD "$Nodes\n1000000000000\n1 0 0 0\n", "m.msh:5: the file is truncated or damaged"},
        {NODES("4 0 1,5 0"), "m.msh:9: expected a coordinate, but found '1,5'"},
        {NODES("4 0 nan 0"), "m.msh:9: node 4 has a coordinate that is not finite"},
        {NODES("2 0 1 0"), "defines node 2 twice"},
        {SQUARE ELEMENTS("1\n17 3 0 1 2 3 5"), "m.msh:13: element 17 uses node 5"},
        {SQUARE ELEMENTS("1\n17 3 0 1 2 4 3"), "m.msh: element 17, a quadrilateral"},
        {SQUARE ELEMENTS("1\n17 999 0 1 2 3 4"), "m.msh:13: unknown element type 999"},
        {SQUARE ELEMENTS("1\n17 1 1 5 1 2"), "no 2D or 3D elements"},
        {SQUARE ELEMENTS("1\n17 2 0 1 2 3\n18 2 0 1 3 4"), "m.msh:14: expected $EndElements"},
        {SQUARE ELEMENTS("2\n17 2 1 5 1 2 3\n18 2 1 5 1 2 3"), "17 and 18 are duplicates"},
        {SQUARE ELEMENTS("2\n17 3 0 1 2 3 4\n18 1 1 5 1 3"),
         "m.msh:14: element 18 of physical group 5"},
        {NODES("4 0 1 0.5") ELEMENTS("1\n17 3 0 1 2 3 4"), "a plane z = constant"},
    };
    for (int i = 0; i < LENGTH(cases); i++)
        REFUSED(read_text(cases[i][0]), DGE_ERROR_INPUT, cases[i][1]);
    REFUSED(read_text("$MeshFormat\n3 0 8\n"), DGE_ERROR_UNSUPPORTED, "format 3");
    REFUSED(read_text("$MeshFormat\n4.1 1 8\nabcd\n"), DGE_ERROR_INPUT, "m.msh: byte 20");
    dge_mesh *mesh = NULL;
    REFUSED(dge_mesh_read(context, temporary_path("absent.msh"), &mesh), DGE_ERROR_FILE,
            "absent.msh");
    REFUSED(dge_mesh_read(context, temporary_path("."), &mesh), DGE_ERROR_FILE,
            "not a regular file");
}

static const char *warnings_of(const char *text) {
    dge_mesh *mesh = NULL;
    warnings[0] = '\0';
    OK(read_bytes(temporary_path("m.msh"), text, strlen(text), &mesh));
    dge_mesh_destroy(mesh);
    return warnings;
}

#define ONE_CELL SQUARE ELEMENTS("1\n17 3 0 1 2 3 4")
#define DATA(kind, name)                                                                           \
    "$" kind "Data\n1\n\"" name "\"\n1\n0\n3\n0\n1\n1\n17 2\n$End" kind "Data\n"

static void what_is_ignored_warns_if_it_could_matter(void **state) {
    static const char *const cases[][2] = {
        {ONE_CELL DATA("Element", "rho") DATA("Element", "rho") DATA("Node", "Vp (m/s)"),
         "m.msh: the data 'rho', 'Vp (m/s)' look like material properties"},
        {ONE_CELL DATA("Element", "material"), "'material' look like regions"},
        {SQUARE ELEMENTS("2\n17 3 0 1 2 3 4\n18 1 0 1 3"), "1 in all, such as number 18 at (0, 0)"},
        {ONE_CELL "$Periodic\n1\n1 2 4\nturned\n$EndPeriodic\n", "$Periodic cannot be read"},
    };
    for (int i = 0; i < LENGTH(cases); i++)
        assert_non_null(strstr(warnings_of(cases[i][0]), cases[i][1]));
    assert_string_equal(
        warnings_of(SQUARE ELEMENTS("2\n17 3 1 5 1 2 3 4\n18 1 0 1 2") DATA("Element", "material")
                        DATA("Node", "pressure") "$Periodic\n0\n$EndPeriodic\n"),
        "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_encoding_is_read),
        TEST(carriage_returns_alone_end_lines),
        TEST(every_truncation_is_an_error),
        TEST(random_damage_gives_an_error_or_a_sound_mesh),
        TEST(errors_name_the_place_and_the_cause),
        TEST(what_is_ignored_warns_if_it_could_matter),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
