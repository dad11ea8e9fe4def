/* Meshes in VTK's XML files of unstructured grids. */
#ifndef DGI_VTU_H
#define DGI_VTU_H

#include "io/lattice.h"
#include "io/mesh_omissions.h"
#include "mesh/build.h"

/* Names of cell data. Where groups overlap, "region 2" and so on follow. In field data,
 * "region:NAME" and "boundary:NAME" hold the number that stands for a group. */
#define DGI_REGION_ARRAY "region"
#define DGI_BOUNDARY_ARRAY "boundary"
#define DGI_PHYSICAL_ARRAY "gmsh:physical"
#define DGI_OWNER_ARRAY "dgelastic:agglomerate"
#define DGI_GHOST_ARRAY "vtkGhost" /* and then "Type", or in old files "Levels" */

static inline const char *dgi_group_array(dge_group_kind kind) {
    return kind == DGE_GROUP_REGION ? DGI_REGION_ARRAY : DGI_BOUNDARY_ARRAY;
}

/* A group's tag, or for one without a tag a negative number. */
static inline int64_t dgi_group_number(const dge_mesh *mesh, dge_group_kind kind, int64_t index) {
    const int64_t tag = mesh->groups[kind][index].tag;
    return tag != 0 ? tag : -1 - index;
}

enum { DGI_VTK_LINE = 3, DGI_VTK_POLYGON = 7, DGI_VTK_POLYHEDRON = 42 };

typedef struct dgi_vtk_cell {
    int type, dimension;
    int node_count;    /* 0 for any */
    dge_shape shape;   /* from dimension 2 */
    const char *nodes; /* twice the reference coordinates of each, as "xyz " */
} dgi_vtk_cell;

/* Such a cell has no table of nodes: their number tells its order. */
static inline bool dgi_vtk_is_lagrange(const dgi_vtk_cell *cell) {
    return cell->dimension >= 2 && cell->nodes == NULL && dgi_reference_of(cell->shape) != NULL;
}

/* False if no order fits that many nodes. `degrees` are the orders along the axes, or zeros. */
bool dgi_vtk_describe_lagrange(dge_shape shape, int64_t node_count, const int64_t degrees[3],
                               dgi_node_order node_order, dgi_lagrange_cell *cell);

/* Not for a point or a polyhedron. */
int64_t dgi_vtk_corner_count(const dgi_vtk_cell *cell, int64_t node_count);

/* NULL if there is none. */
const dgi_vtk_cell *dgi_vtk_cell_of_type(int64_t type, int64_t node_count);
const dgi_vtk_cell *dgi_vtk_cell_of_shape(dge_shape shape, int64_t node_count);

/* Where VTK's node k stands among a cell's nodes. */
int64_t dgi_vtk_node(const dgi_vtk_cell *cell, int64_t k);

typedef enum dgi_vtu_section {
    DGI_VTU_OTHER,
    DGI_VTU_POINTS,
    DGI_VTU_CELLS,
    DGI_VTU_POINT_DATA,
    DGI_VTU_CELL_DATA,
    DGI_VTU_FIELD_DATA
} dgi_vtu_section;

/* A DataArray, not yet decoded. */
typedef struct dgi_vtu_array {
    dgi_vtu_section section;
    char *name, *type, *format;
    int64_t offset, length;
    char *text; /* followed by a zero */
} dgi_vtu_array;

typedef struct dgi_vtu {
    dgi_pool *pool;
    const char *path;
    dgi_node_order node_order;
    char *degrees_name; /* of the cell data with the orders of Lagrange cells, or NULL */
    dgi_omissions omissions;
    bool swapped, compressed, appended_base64;
    int header_size;
    const char *appended, *end;
    int64_t piece_count, point_count, cell_count;
    int64_t array_count;
    dgi_vtu_array *arrays;
} dgi_vtu;

/* Lists the arrays that a mesh may need. The bytes must outlast `file`. */
dge_status dgi_vtu_parse(dgi_vtu *file, const char *start, const char *end);

/* A NULL name is any. NULL if there is none. */
const dgi_vtu_array *dgi_vtu_find(const dgi_vtu *file, dgi_vtu_section section, const char *name);

typedef union dgi_vtu_number {
    int64_t integer;
    double real;
} dgi_vtu_number;

typedef struct dgi_vtu_numbers {
    int64_t count;
    dgi_vtu_number *at;
} dgi_vtu_numbers;

/* As integers or as finite reals, whatever their type. `wanted` is their count, or -1 for any. */
dge_status dgi_vtu_decode(const dgi_vtu *file, const dgi_vtu_array *array, bool integers,
                          int64_t wanted, dgi_vtu_numbers *numbers);

/* The file's cells, in its own order. */
typedef struct dgi_vtu_cells {
    dgi_lists nodes;
    const dgi_vtk_cell **kinds;
    int64_t *mesh_cells; /* what each became, or -1 */
} dgi_vtu_cells;

dge_status dgi_vtu_add_groups(const dgi_vtu *file, const dgi_vtu_cells *cells, dge_mesh *mesh);

dge_status dgi_vtu_read(dgi_pool *pool, const char *path, const char *start, const char *end,
                        dge_mesh **mesh);

#endif
