/* The steps that make a mesh. Whatever its source, a mesh is begun, given nodes and cells, given
 * faces, and finished. A source with faces of its own, or one that cuts faces into pieces, replaces
 * or follows dgi_mesh_connect; dgi_mesh_finish assumes nothing about shapes or sides. */
#ifndef DGI_BUILD_H
#define DGI_BUILD_H

#include "mesh/mesh.h"

/* Gives a new handle room for its nodes, shapes and cell_nodes (`item_count` in all). */
dge_status dgi_mesh_begin(dge_mesh *mesh, int dimension, int64_t node_count, int64_t cell_count,
                          int64_t item_count);

/* Drops the z of a 2D mesh, which must be constant. */
dge_status dgi_mesh_flatten(dge_mesh *mesh);

/* Turns the cells that have a reference cell to positive orientation, and refuses tangled ones. */
dge_status dgi_mesh_orient(dge_mesh *mesh);

/* For the first of `count` cells whose orientation was not proved. */
void dgi_warn_of_unproved_cell(const dge_mesh *mesh, int64_t cell, int64_t count);

/* Makes faces, face_nodes and cell_faces from the sides of oriented cells, in the sides' order. */
dge_status dgi_mesh_connect(dge_mesh *mesh);

/* Makes the order, the tree, the index of faces and the vertices. */
dge_status dgi_mesh_finish(dge_mesh *mesh);

/* Orients, connects and finishes. */
dge_status dgi_mesh_assemble(dge_mesh *mesh);

/* The faces of polyhedra, in any orientation: cell c has the loops offsets[c] to offsets[c + 1]
 * - 1. Each has three or more valid nodes. */
typedef struct dgi_shells {
    const int64_t *offsets;
    dgi_lists loops;
} dgi_shells;

/* Checks that of one polyhedron. */
dge_status dgi_check_shell(const dge_mesh *mesh, int64_t cell, const dgi_shells *shells);

/* Assembles a mesh with polytopes; `shells` may be NULL in 2D. Gives polyhedra cell_nodes. */
dge_status dgi_mesh_assemble_polytopes(dge_mesh *mesh, const dgi_shells *shells);

/* Refuses a face that is a whole side of two cells, which bend it differently. */
dge_status dgi_mesh_check_curved_faces(const dge_mesh *mesh);

bool dgi_mesh_has_polytopes(const dge_mesh *mesh);

/* Gives lists that have `row` rows one more. */
dge_status dgi_lists_append(dgi_pool *pool, dgi_lists *lists, int64_t row, int64_t count,
                            const int64_t *items);

/* Lists the indices below `count` under their keys, which are below `key_count`. */
dge_status dgi_lists_from_keys(dgi_pool *pool, int64_t count, const int64_t *keys,
                               int64_t key_count, dgi_lists *lists);

/* Returns how many remain. */
int64_t dgi_sort_without_repeats(int64_t count, int64_t *members);

/* Begins a new handle with the nodes, cells and declared periods of a mesh, but no faces. */
dge_status dgi_mesh_copy_cells(const dge_mesh *mesh, dge_mesh *copy);

/* Gives a mesh the regions of one with the same cells. */
dge_status dgi_mesh_inherit_regions(const dge_mesh *mesh, dge_mesh *heir);

/* A new mesh with the same cells and groups, its nodes moved by `map` unless that is NULL. */
dge_status dgi_mesh_copy(const dge_mesh *mesh, dge_function map, void *user, dge_mesh **copy);

/* NULL for a group that only bears its tag. */
const char *dgi_given_name(const dgi_group *group);

/* Adds a group like `original`, unnamed if that is, with other members. */
dge_status dgi_mesh_inherit_group(dge_mesh *mesh, dge_group_kind kind, const dgi_group *original,
                                  int64_t count, const int64_t *members);

void dgi_mesh_clear_groups(dge_mesh *mesh, dge_group_kind kind);

/* Refuses a box without volume, or of another dimension than 2 or 3. */
dge_status dgi_check_box(dge_context *context, int dimension, const double *from, const double *to);

/* Adds the groups xmin to zmax of a mesh whose outer nodes lie exactly in the walls of a box.
 * The top may have any shape. */
dge_status dgi_name_walls(dge_mesh *mesh, const double *from, const double *to);

/* The middle of a face as one of its cells (0 or 1) sees it, and the unit normal out of that. */
void dgi_face_middle(const dge_mesh *mesh, int64_t face, int which, double x[3], double normal[3]);

/* The middle of the edge from corner k of a face to the next, as one of its cells bends it. */
void dgi_face_edge_middle(const dge_mesh *mesh, int64_t face, int which, int64_t k, double x[3]);

/* These refuse to `verb` a distributed mesh or one with tied faces, and say what to do instead. The
 * second also refuses faces that are not whole sides. */
dge_status dgi_mesh_require_untied(const dge_mesh *mesh, const char *verb);
dge_status dgi_mesh_require_uncut(const dge_mesh *mesh, const char *verb);

/* For qsort, on int64_t. */
int dgi_compare_indices(const void *first, const void *second);

/* For short lists. */
static inline void dgi_insertion_sort(int count, int64_t *values) {
    for (int i = 1; i < count; i++) {
        const int64_t value = values[i];
        int j = i;
        for (; j > 0 && values[j - 1] > value; j--)
            values[j] = values[j - 1];
        values[j] = value;
    }
}

/* Where a list of indices starts its search in a hash table with `size` slots. */
static inline int64_t dgi_hash_slot(int count, const int64_t *values, int64_t size) {
    uint64_t state = 0;
    for (int k = 0; k < count; k++)
        state = (state ^ (state >> 29U)) * 0x9e3779b97f4a7c15U + (uint64_t)values[k];
    return dgi_min((int64_t)(dgi_random(&state) * (double)size), size - 1);
}

#endif
