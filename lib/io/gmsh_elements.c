#include <stdlib.h>

#include "io/gmsh.h"

static dge_status read_type(dgi_scanner *scanner, dgi_gmsh_type *type) {
    int64_t number = 0;
    TRY(dgi_scan_integer(scanner, 4, "an element type", &number));
    *type = dgi_gmsh_type_of(number);
    EXPECT(scanner, type->node_count > 0, "unknown element type %" PRId64, number);
    return DGE_OK;
}

/* Reads an element's nodes, and appends it to those of its dimension. */
static dge_status read_element(dgi_gmsh *file, const dgi_gmsh_type *type, int64_t tag,
                               int64_t partition) {
    dgi_scanner *const scanner = &file->scanner;
    dgi_gmsh_elements *const list = file->elements + type->dimension;
    GROW(file->pool, list->at, list->count + 1);
    GROW(file->pool, list->nodes, list->node_total + type->node_count);
    list->spans_partitions |= list->count > 0 && list->partition != partition;
    list->partition = partition;
    list->at[list->count++] =
        (dgi_gmsh_element){tag, list->node_total, scanner->item, type->number, type->node_count};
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

/* An element of format 2, from its list of tags on. They are its physical group, its entity,
 * the number of its partitions, its own partition, and those where it is a ghost, negated. */
static dge_status read_tagged_element(dgi_gmsh *file, const dgi_gmsh_type *type, int64_t tag,
                                      int64_t tag_count) {
    int64_t physical = 0, partition = 0;
    for (int64_t i = 0; i < tag_count; i++) {
        int64_t value = 0;
        TRY(dgi_scan_integer(&file->scanner, 4, i == 0 ? "a physical tag" : "a tag", &value));
        physical = i == 0 ? value : physical;
        partition = i == 3 ? value : partition;
        if (i >= 3)
            file->partition_count = dgi_max(file->partition_count, imaxabs(value));
    }
    TRY(read_element(file, type, tag, partition));
    return join_group(file, type->dimension, physical, 1);
}

/* In format 2, a line of text, or a run of binary elements under one header. */
static dge_status read_record(dgi_gmsh *file, int64_t *left) {
    dgi_scanner *const scanner = &file->scanner;
    int64_t tag = 0, count = 1, tag_count = 0;
    dgi_gmsh_type type = {0};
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
    dgi_gmsh_type type = {0};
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
        TRY(read_element(file, &type, tag, entity != NULL ? entity->partition : 0));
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
