#include <stdlib.h>

#include "io/gmsh.h"

typedef struct element_type {
    int dimension, node_count;
    dge_shape shape;
} element_type;

/* By Gmsh's number: all types of first and second order. */
static const element_type TYPES[] = {
    [15] = {.dimension = 0, .node_count = 1}, [1] = {.dimension = 1, .node_count = 2},
    [8] = {.dimension = 1, .node_count = 3},  [2] = {2, 3, DGE_SHAPE_TRIANGLE},
    [9] = {2, 6, DGE_SHAPE_TRIANGLE},         [3] = {2, 4, DGE_SHAPE_QUADRILATERAL},
    [16] = {2, 8, DGE_SHAPE_QUADRILATERAL},   [10] = {2, 9, DGE_SHAPE_QUADRILATERAL},
    [4] = {3, 4, DGE_SHAPE_TETRAHEDRON},      [11] = {3, 10, DGE_SHAPE_TETRAHEDRON},
    [5] = {3, 8, DGE_SHAPE_HEXAHEDRON},       [17] = {3, 20, DGE_SHAPE_HEXAHEDRON},
    [12] = {3, 27, DGE_SHAPE_HEXAHEDRON},     [6] = {3, 6, DGE_SHAPE_PRISM},
    [18] = {3, 15, DGE_SHAPE_PRISM},          [13] = {3, 18, DGE_SHAPE_PRISM},
    [7] = {3, 5, DGE_SHAPE_PYRAMID},          [19] = {3, 13, DGE_SHAPE_PYRAMID},
    [14] = {3, 14, DGE_SHAPE_PYRAMID},
};

/* Runs of type numbers with rising order, known only so as to be refused by name. */
static const struct {
    int first, last, first_order, types_per_order;
    const char *name;
} HIGHER_TYPES[] = {
    {20, 25, 3, 2, "triangle"},      {26, 28, 3, 1, "line"},
    {29, 31, 3, 1, "tetrahedron"},   {32, 33, 4, 1, "tetrahedron"},
    {36, 38, 3, 1, "quadrilateral"}, {39, 41, 3, 1, "quadrilateral"},
    {42, 46, 6, 1, "triangle"},      {47, 51, 6, 1, "quadrilateral"},
    {52, 56, 6, 1, "triangle"},      {57, 61, 6, 1, "quadrilateral"},
    {62, 66, 6, 1, "line"},          {71, 75, 6, 1, "tetrahedron"},
    {79, 83, 6, 1, "tetrahedron"},   {90, 91, 3, 1, "prism"},
    {92, 98, 3, 1, "hexahedron"},    {99, 105, 3, 1, "hexahedron"},
    {106, 110, 5, 1, "prism"},       {111, 117, 3, 1, "prism"},
    {118, 124, 3, 1, "pyramid"},     {125, 131, 3, 1, "pyramid"},
    {137, 137, 3, 1, "tetrahedron"},
};

static dge_status refuse_type(dgi_scanner *scanner, int64_t number) {
    for (int i = 0; i < LENGTH(HIGHER_TYPES); i++) {
        if (number < HIGHER_TYPES[i].first || number > HIGHER_TYPES[i].last)
            continue;
        const int order = HIGHER_TYPES[i].first_order +
                          ((int)number - HIGHER_TYPES[i].first) / HIGHER_TYPES[i].types_per_order;
        return SCAN_FAIL(scanner, DGE_ERROR_UNSUPPORTED,
                         "element type %d, a %s of order %d, is not supported; mesh with "
                         "Mesh.ElementOrder 1 or 2, which does not limit the degree of the space",
                         (int)number, HIGHER_TYPES[i].name, order);
    }
    return SCAN_FAIL(scanner, DGE_ERROR_INPUT, "unknown element type %" PRId64, number);
}

static dge_status read_type(dgi_scanner *scanner, element_type *type) {
    int64_t number = 0;
    TRY(dgi_scan_integer(scanner, 4, "an element type", &number));
    if (number < 1 || number >= LENGTH(TYPES))
        return refuse_type(scanner, number);
    *type = TYPES[number];
    return DGE_OK;
}

/* Reads an element's nodes, and appends it to those of its dimension. */
static dge_status read_element(dgi_gmsh *file, const element_type *type, int64_t tag) {
    dgi_scanner *const scanner = &file->scanner;
    dgi_gmsh_elements *const list = file->elements + type->dimension;
    GROW(file->pool, list->at, list->count + 1);
    GROW(file->pool, list->nodes, list->node_total + type->node_count);
    list->at[list->count++] =
        (dgi_gmsh_element){tag, list->node_total, scanner->item, type->shape, type->node_count};
    for (int k = 0; k < type->node_count; k++) {
        int64_t node_tag = 0;
        TRY(dgi_scan_integer(scanner, file->tag_width, "the tag of a node", &node_tag));
        const int64_t node = dgi_gmsh_find_node(file, node_tag);
        EXPECT(scanner, node >= 0,
               "element %" PRId64 " uses node %" PRId64 ", which the file does not define", tag,
               node_tag);
        list->nodes[list->node_total++] = node;
    }
    return DGE_OK;
}

/* Puts the latest `count` elements of a dimension in a group. A tag's sign is an orientation. */
static dge_status join_group(dgi_gmsh *file, int dimension, int64_t physical, int64_t count) {
    if (physical == 0 || count == 0)
        return DGE_OK;
    const dgi_gmsh_run run = {
        {dimension, imaxabs(physical)}, file->elements[dimension].count - count, count};
    if (file->run_count > 0) {
        dgi_gmsh_run *const last = file->runs + file->run_count - 1;
        if (dgi_gmsh_compare_keys(last, &run) == 0 && last->first + last->count == run.first) {
            last->count += count;
            return DGE_OK;
        }
    }
    GROW(file->pool, file->runs, file->run_count + 1);
    file->runs[file->run_count++] = run;
    return DGE_OK;
}

/* An element of format 2, from its list of tags on. The first tag is its physical group. */
static dge_status read_tagged_element(dgi_gmsh *file, const element_type *type, int64_t tag,
                                      int64_t tag_count) {
    int64_t physical = 0;
    if (tag_count > 0)
        TRY(dgi_scan_integer(&file->scanner, 4, "a physical tag", &physical));
    TRY(dgi_scan_skip_integers(&file->scanner, 4, tag_count - 1, "a tag"));
    TRY(read_element(file, type, tag));
    return join_group(file, type->dimension, physical, 1);
}

/* In format 2, a line of text, or a run of binary elements under one header. */
static dge_status read_record(dgi_gmsh *file, int64_t *left) {
    dgi_scanner *const scanner = &file->scanner;
    int64_t tag = 0, count = 1, tag_count = 0;
    element_type type = {0};
    if (!scanner->binary)
        TRY(dgi_scan_integer(scanner, 4, "the tag of an element", &tag));
    TRY(read_type(scanner, &type));
    if (scanner->binary)
        TRY(dgi_scan_count(scanner, 4, 1 + type.node_count, "elements", &count));
    EXPECT(scanner, count <= *left, "there are more elements than announced");
    TRY(dgi_scan_count(scanner, 4, 1, "tags", &tag_count));
    for (int64_t i = 0; i < count; i++) {
        if (scanner->binary)
            TRY(dgi_scan_integer(scanner, 4, "the tag of an element", &tag));
        TRY(read_tagged_element(file, &type, tag, tag_count));
    }
    *left -= count;
    return DGE_OK;
}

static dge_status read_list(dgi_gmsh *file) {
    dgi_scanner *const scanner = &file->scanner;
    int64_t left = 0;
    scanner->binary = false;
    TRY(dgi_scan_count(scanner, 4, 4, "elements", &left));
    dgi_scan_next_line(scanner);
    scanner->binary = scanner->binary_file;
    while (left > 0)
        TRY(read_record(file, &left));
    return DGE_OK;
}

static bool is_ghost(const dgi_gmsh *file, int64_t tag) {
    return file->ghost_count > 0 && bsearch(&tag, file->ghosts, (size_t)file->ghost_count,
                                            sizeof tag, dgi_compare_indices) != NULL;
}

static dge_status read_block(dgi_gmsh *file, int64_t *done) {
    dgi_scanner *const scanner = &file->scanner;
    dgi_gmsh_key key;
    element_type type = {0};
    int64_t count = 0;
    TRY(dgi_gmsh_read_key(file, &key));
    TRY(read_type(scanner, &type));
    EXPECT(scanner, type.dimension == key.dimension,
           "an entity of dimension %" PRId64 " holds elements of dimension %d", key.dimension,
           type.dimension);
    TRY(dgi_scan_count(scanner, file->count_width, 1 + type.node_count, "elements", &count));
    *done += count;
    const dgi_gmsh_entity *const entity = dgi_gmsh_find_entity(file, key);
    if (entity == NULL && is_ghost(file, key.tag))
        return dgi_scan_skip_integers(scanner, file->tag_width, count * (1 + type.node_count),
                                      "a tag");
    dgi_gmsh_elements *const list = file->elements + type.dimension;
    GROW(file->pool, list->at, list->count + count);
    GROW(file->pool, list->nodes, list->node_total + count * type.node_count);
    for (int64_t i = 0; i < count; i++) {
        int64_t tag = 0;
        TRY(dgi_scan_integer(scanner, file->tag_width, "the tag of an element", &tag));
        TRY(read_element(file, &type, tag));
    }
    for (int64_t i = 0; entity != NULL && i < entity->count; i++)
        TRY(join_group(file, type.dimension, file->physicals[entity->first + i], count));
    return DGE_OK;
}

dge_status dgi_gmsh_read_elements(dgi_gmsh *file) {
    EXPECT(&file->scanner, file->nodes != NULL, "$Nodes must come before $Elements");
    file->has_elements = true;
    if (file->version == DGI_GMSH_2)
        return read_list(file);
    int64_t block_count = 0, total = 0, done = 0;
    TRY(dgi_gmsh_read_totals(file, 2, "elements", &block_count, &total));
    for (int64_t block = 0; block < block_count; block++)
        TRY(read_block(file, &done));
    EXPECT(&file->scanner, done == total,
           "the blocks hold %" PRId64 " elements, not the %" PRId64 " announced", done, total);
    return DGE_OK;
}
