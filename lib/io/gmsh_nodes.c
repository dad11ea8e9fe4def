#include <stdlib.h>

#include "io/gmsh.h"

int64_t dgi_gmsh_find_node(const dgi_gmsh *file, int64_t tag) {
    const dgi_gmsh_node_tag *const tags = file->node_tags;
    if (file->node_count == 0 || tag < tags->tag)
        return -1;
    const int64_t without_gaps = tag - tags->tag;
    if (without_gaps < file->node_count && tags[without_gaps].tag == tag)
        return tags[without_gaps].node;
    const dgi_gmsh_node_tag *const found =
        bsearch(&tag, tags, (size_t)file->node_count, sizeof *tags, dgi_compare_indices);
    return found != NULL ? found->node : -1;
}

static dge_status sort_tags(dgi_gmsh *file) {
    dgi_gmsh_node_tag *const tags = file->node_tags;
    int64_t rising = 1;
    while (rising < file->node_count && tags[rising - 1].tag < tags[rising].tag)
        rising++;
    if (rising >= file->node_count)
        return DGE_OK;
    qsort(tags, (size_t)file->node_count, sizeof *tags, dgi_compare_indices);
    for (int64_t i = 1; i < file->node_count; i++)
        EXPECT(&file->scanner, tags[i - 1].tag != tags[i].tag,
               "the section that ends here defines node %" PRId64 " twice", tags[i].tag);
    return DGE_OK;
}

static dge_status read_tag(dgi_gmsh *file, int64_t node) {
    dgi_gmsh_node_tag *const entry = file->node_tags + node;
    entry->node = node;
    TRY(dgi_scan_integer(&file->scanner, file->tag_width, "the tag of a node", &entry->tag));
    EXPECT(&file->scanner, entry->tag >= 0, "a node has the negative tag %" PRId64, entry->tag);
    return DGE_OK;
}

static dge_status read_position(dgi_gmsh *file, int64_t node) {
    for (int i = 0; i < 3; i++)
        TRY(dgi_scan_real(&file->scanner, "a coordinate", &file->nodes[node][i]));
    EXPECT(&file->scanner, dgi_all_finite(3, file->nodes[node]),
           "node %" PRId64 " has a coordinate that is not finite", file->node_tags[node].tag);
    return DGE_OK;
}

static dge_status make_room(dgi_gmsh *file) {
    ALLOCATE(file->pool, file->nodes, file->node_count);
    ALLOCATE(file->pool, file->node_tags, file->node_count);
    return DGE_OK;
}

static dge_status read_list(dgi_gmsh *file, bool parametric) {
    dgi_scanner *const scanner = &file->scanner;
    scanner->binary = false;
    TRY(dgi_scan_count(scanner, 4, 4, "nodes", &file->node_count));
    dgi_scan_next_line(scanner);
    scanner->binary = scanner->binary_file;
    TRY(make_room(file));
    for (int64_t node = 0; node < file->node_count; node++) {
        TRY(read_tag(file, node));
        TRY(read_position(file, node));
        dgi_gmsh_key entity = {0};
        if (parametric)
            TRY(dgi_gmsh_read_key(file, &entity));
        TRY(dgi_scan_skip_reals(scanner, entity.dimension < 3 ? entity.dimension : 0,
                                "a parameter"));
    }
    return DGE_OK;
}

static dge_status read_block(dgi_gmsh *file, int64_t *done) {
    dgi_scanner *const scanner = &file->scanner;
    dgi_gmsh_key entity;
    int64_t parametric = 0, count = 0;
    TRY(dgi_gmsh_read_key(file, &entity));
    TRY(dgi_scan_integer(scanner, 4, "the flag for parametric nodes", &parametric));
    TRY(dgi_scan_count(scanner, file->count_width, 4, "nodes", &count));
    EXPECT(scanner, count <= file->node_count - *done,
           "the blocks hold more than the %" PRId64 " nodes announced", file->node_count);
    const bool tags_first = file->version == DGI_GMSH_41;
    for (int64_t i = 0; tags_first && i < count; i++)
        TRY(read_tag(file, *done + i));
    for (int64_t i = 0; i < count; i++) {
        if (!tags_first)
            TRY(read_tag(file, *done + i));
        TRY(read_position(file, *done + i));
        TRY(dgi_scan_skip_reals(scanner, parametric ? entity.dimension : 0, "a parameter"));
    }
    *done += count;
    return DGE_OK;
}

dge_status dgi_gmsh_read_totals(dgi_gmsh *file, int numbers, const char *things,
                                int64_t *block_count, int64_t *total) {
    dgi_scanner *const scanner = &file->scanner;
    TRY(dgi_scan_count(scanner, file->count_width, 4, "blocks", block_count));
    TRY(dgi_scan_count(scanner, file->count_width, numbers, things, total));
    return dgi_scan_skip_integers(scanner, file->tag_width, file->version == DGI_GMSH_41 ? 2 : 0,
                                  "the range of tags");
}

static dge_status read_blocks(dgi_gmsh *file) {
    int64_t block_count = 0, done = 0;
    TRY(dgi_gmsh_read_totals(file, 4, "nodes", &block_count, &file->node_count));
    TRY(make_room(file));
    for (int64_t block = 0; block < block_count; block++)
        TRY(read_block(file, &done));
    EXPECT(&file->scanner, done == file->node_count,
           "the blocks hold %" PRId64 " nodes, not the %" PRId64 " announced", done,
           file->node_count);
    return DGE_OK;
}

dge_status dgi_gmsh_read_nodes(dgi_gmsh *file, bool parametric) {
    EXPECT(&file->scanner, file->nodes == NULL, "the file has a second section of nodes");
    TRY(file->version == DGI_GMSH_2 ? read_list(file, parametric) : read_blocks(file));
    return sort_tags(file);
}
