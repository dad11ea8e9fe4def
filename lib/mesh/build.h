/* The steps that make a mesh. Whatever its source, a mesh is begun, given nodes and cells, given
 * faces, and finished. A source with faces of its own, or one that cuts faces into pieces, replaces
 * or follows dgi_mesh_connect; dgi_mesh_finish assumes nothing about shapes or sides. */
#ifndef DGI_BUILD_H
#define DGI_BUILD_H

#include "mesh/mesh.h"

/* Gives a new handle room for its nodes, shapes and cell_nodes (`item_count` in all). */
dge_status dgi_mesh_begin(dge_mesh *mesh, int dimension, int64_t node_count, int64_t cell_count,
                          int64_t item_count);

/* Turns the cells that have a reference cell to positive orientation, and refuses tangled ones. */
dge_status dgi_mesh_orient(dge_mesh *mesh);

/* Makes faces, face_nodes and cell_faces from the sides of oriented cells, in the sides' order. */
dge_status dgi_mesh_connect(dge_mesh *mesh);

/* Makes the order, the tree and the index of faces. Warns of boundary faces that touch other cells,
 * unless has_loose_contacts is set already. */
dge_status dgi_mesh_finish(dge_mesh *mesh);

/* Orients, connects and finishes. */
dge_status dgi_mesh_assemble(dge_mesh *mesh);

/* A new mesh with the same cells and groups, its nodes moved by `map` unless that is NULL. */
dge_status dgi_mesh_copy(const dge_mesh *mesh, dge_function map, void *user, dge_mesh **copy);

/* Adds a group like `original`, unnamed if that is, with other members. */
dge_status dgi_mesh_inherit_group(dge_mesh *mesh, dge_group_kind kind, const dgi_group *original,
                                  int64_t count, const int64_t *members);

/* The middle of a face, the unit normal out of one of its cells (0 or 1), which must have it as a
 * whole side. */
void dgi_face_middle(const dge_mesh *mesh, int64_t face, int which, double x[3], double normal[3]);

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
