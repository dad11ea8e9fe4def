/* What the parts of the Gmsh reader share: the content of a file, before it becomes a mesh. */
#ifndef DGI_GMSH_H
#define DGI_GMSH_H

#include "io/gmsh_scanner.h"
#include "io/lattice.h"
#include "io/mesh_omissions.h"
#include "mesh/build.h"

typedef enum dgi_gmsh_version { DGI_GMSH_2, DGI_GMSH_40, DGI_GMSH_41 } dgi_gmsh_version;

/* Tags are unique within a dimension. Tables of these records begin with the key, sorted. */
typedef struct dgi_gmsh_key {
    int64_t dimension, tag;
} dgi_gmsh_key;

typedef struct dgi_gmsh_name {
    dgi_gmsh_key key;
    char *text;
} dgi_gmsh_name;

typedef struct dgi_gmsh_entity {
    dgi_gmsh_key key;
    int64_t first, count; /* in `physicals` */
    int64_t partition;    /* the first that it lies in, or 0 */
} dgi_gmsh_entity;

/* Consecutive elements that belong to a physical group. */
typedef struct dgi_gmsh_run {
    dgi_gmsh_key key;
    int64_t first, count;
} dgi_gmsh_run;

typedef struct dgi_gmsh_type {
    int number, dimension, node_count;
    dgi_lagrange_cell cell; /* its shape is meaningless for a point or line */
} dgi_gmsh_type;

/* Its node_count is 0 if Gmsh has no such type. */
dgi_gmsh_type dgi_gmsh_type_of(int64_t number);

typedef struct dgi_gmsh_element {
    int64_t tag;
    int64_t first_node; /* in the `nodes` of its dimension */
    const char *place;  /* in the file */
    int type, node_count;
} dgi_gmsh_element;

typedef struct dgi_gmsh_elements {
    int64_t count, node_total;
    dgi_gmsh_element *at;
    int64_t *nodes;    /* indices, no longer tags */
    int64_t partition; /* that of the latest element, or 0 */
    bool spans_partitions;
} dgi_gmsh_elements;

typedef struct dgi_gmsh_node_tag {
    int64_t tag, node;
} dgi_gmsh_node_tag;

/* Two entities that are periodic images, known by a node of each. */
typedef struct dgi_gmsh_link {
    int64_t dimension, nodes[2];
} dgi_gmsh_link;

typedef struct dgi_gmsh {
    dgi_pool *pool;
    dgi_scanner scanner;
    dgi_gmsh_version version;
    int count_width, tag_width; /* in binary: of counts, and of node and element tags */

    int64_t name_count, entity_count, physical_count, ghost_count, run_count;
    dgi_gmsh_name *names;
    dgi_gmsh_entity *entities;
    int64_t *physicals;
    int64_t *ghosts; /* tags of entities that repeat cells of other partitions; rising */
    dgi_gmsh_run *runs;

    int64_t node_count;
    double (*nodes)[3];
    dgi_gmsh_node_tag *node_tags; /* by rising tag */
    bool has_elements;
    dgi_gmsh_elements elements[4]; /* by dimension */

    int64_t partition_count; /* in format 2, the highest that an element names */
    int64_t link_count;
    dgi_gmsh_link *links;
    bool has_unread_links;
    dgi_omissions omissions;
} dgi_gmsh;

/* For qsort and bsearch, on records that begin with a key. */
int dgi_gmsh_compare_keys(const void *first, const void *second);

/* Each reads the body of one section. */
dge_status dgi_gmsh_read_names(dgi_gmsh *file);
dge_status dgi_gmsh_read_entities(dgi_gmsh *file, bool partitioned);
dge_status dgi_gmsh_read_nodes(dgi_gmsh *file, bool parametric);
dge_status dgi_gmsh_read_elements(dgi_gmsh *file);

/* Notes the links in the body of $Periodic, and leaves the scanner where it is. */
dge_status dgi_gmsh_peek_periodic(dgi_gmsh *file);
void dgi_gmsh_add_periods(const dgi_gmsh *file, dge_mesh *mesh);

/* The entity that opens a block of nodes or elements in format 4. */
dge_status dgi_gmsh_read_key(dgi_gmsh *file, dgi_gmsh_key *key);

/* The counts that open $Nodes and $Elements in format 4; an item has at least `numbers` numbers. */
dge_status dgi_gmsh_read_totals(dgi_gmsh *file, int numbers, const char *things,
                                int64_t *block_count, int64_t *total);

/* NULL, NULL and -1 if there is none. */
const char *dgi_gmsh_find_name(const dgi_gmsh *file, dgi_gmsh_key key);
const dgi_gmsh_entity *dgi_gmsh_find_entity(const dgi_gmsh *file, dgi_gmsh_key key);
int64_t dgi_gmsh_find_node(const dgi_gmsh *file, int64_t tag);

/* Fills a new mesh handle. */
dge_status dgi_gmsh_make_mesh(dgi_gmsh *file, dge_mesh *mesh);

/* Reads a file that has its pool and its scanner. */
dge_status dgi_gmsh_read(dgi_gmsh *file, dge_mesh **mesh);

#endif
