/* Meshes in 2D and 3D: cells, the faces between them, and named groups of both.
 *
 * A face is the piece shared by two cells, or by one cell and the boundary. Wherever a function
 * takes a group, give its name or its tag in decimal digits; a name wins over a tag. A mesh never
 * changes, except that it may gain groups. */
#ifndef DGELASTIC_MESH_H
#define DGELASTIC_MESH_H

#include "base.h"

DGE_BEGIN

typedef enum dge_shape {
    DGE_SHAPE_TRIANGLE = 0,
    DGE_SHAPE_QUADRILATERAL = 1,
    DGE_SHAPE_TETRAHEDRON = 2,
    DGE_SHAPE_HEXAHEDRON = 3,
    DGE_SHAPE_PRISM = 4,
    DGE_SHAPE_PYRAMID = 5,
    DGE_SHAPE_POLYGON = 6,
    DGE_SHAPE_POLYHEDRON = 7
} dge_shape;

typedef enum dge_box_cells {
    DGE_BOX_TENSOR = 0, /* quadrilaterals or hexahedra */
    DGE_BOX_SIMPLEX = 1 /* each of those cut into 2 or 6 around its low-to-high diagonal */
} dge_box_cells;

typedef enum dge_tiling {
    DGE_TILING_TRIANGLES = 0, /* a square, cut as by DGE_BOX_SIMPLEX */
    DGE_TILING_SQUARES = 1,
    DGE_TILING_HEXAGONS = 2,   /* regular, with a corner on the x axis */
    DGE_TILING_TETRAHEDRA = 3, /* a cube, cut as by DGE_BOX_SIMPLEX */
    DGE_TILING_CUBES = 4
} dge_tiling;

/* Add these up to name several axes. */
typedef enum dge_axis { DGE_AXIS_X = 1, DGE_AXIS_Y = 2, DGE_AXIS_Z = 4 } dge_axis;

typedef enum dge_group_kind {
    DGE_GROUP_REGION = 0,  /* of cells */
    DGE_GROUP_BOUNDARY = 1 /* of faces */
} dge_group_kind;

/* From coordinates[node][d] and one shape for each cell. Cell c has the nodes
 * cell_nodes[offsets[c]] to cell_nodes[offsets[c + 1] - 1], in Gmsh's order and of either
 * orientation. More nodes than corners make it a curved cell of second order. A polygon lists its
 * nodes in turn, and need not be convex. Cells and nodes keep their numbers. A tangled cell is
 * refused. */
DGE_API dge_status dge_mesh_create(dge_context *context, int dimension, int64_t node_count,
                                   const double *coordinates, int64_t cell_count,
                                   const dge_shape *shapes, const int64_t *offsets,
                                   const int64_t *cell_nodes, dge_mesh **mesh);

/* From coordinates[node][3]. Cell c has the faces cell_offsets[c] to cell_offsets[c + 1] - 1, and
 * face k the nodes face_nodes[face_offsets[k]] to face_nodes[face_offsets[k + 1] - 1], in turn and
 * in either direction. Two cells each list the face that they share. Cells need not be convex, nor
 * faces flat. An open or self-intersecting cell is refused. */
DGE_API dge_status dge_mesh_create_polyhedra(dge_context *context, int64_t node_count,
                                             const double *coordinates, int64_t cell_count,
                                             const int64_t *cell_offsets,
                                             const int64_t *face_offsets, const int64_t *face_nodes,
                                             dge_mesh **mesh);

/* A box between two corners, with divisions[i] cells along axis i, x running fastest, and the
 * boundary groups xmin, xmax, ymin, ymax, zmin, zmax (tags 1 to 6). */
DGE_API dge_status dge_mesh_create_box(dge_context *context, int dimension, const double *from,
                                       const double *to, const int64_t *divisions,
                                       dge_box_cells cells, dge_mesh **mesh);

/* The Voronoi cells of random points in a box, after `smoothing` of Lloyd's iterations, with the
 * boundary groups of a box. The same seed gives the same mesh. */
DGE_API dge_status dge_mesh_create_voronoi(dge_context *context, int dimension, const double *from,
                                           const double *to, int64_t cell_count, int64_t seed,
                                           int smoothing, dge_mesh **mesh);

/* The unit cell of a tiling, and its d lattice vectors as the rows of `lattice`. `size` is the side
 * of the square or cube, or the diameter of the hexagon. */
DGE_API dge_status dge_mesh_create_tile(dge_context *context, dge_tiling tiling, double size,
                                        double *lattice, dge_mesh **mesh);

/* Reads a Gmsh file: format 2.2, 4.0 or 4.1, text or binary. Physical groups become groups.
 * Or reads a VTU file, with groups from the cell data "region", "boundary" or "gmsh:physical".
 * The content tells which. Nodes and cells are numbered in the order of the file. */
DGE_API dge_status dge_mesh_read(dge_context *context, const char *path, dge_mesh **mesh);

/* Writes a VTU file that reads back with the same cells and groups. It appears whole or not at all.
 * Glued or hanging faces, pyramids with 14 nodes and names that are not UTF-8 are refused. */
DGE_API dge_status dge_mesh_write(const dge_mesh *mesh, const char *path);

/* A new mesh with every edge halved `times` times. It keeps the groups and curved shapes.
 * Polygons, polyhedra, and glued or hanging faces are refused. */
DGE_API dge_status dge_mesh_refine(const dge_mesh *mesh, int times, dge_mesh **refined);

/* A new mesh of quadrilaterals or hexahedra, one at each corner of each cell, so that spectral
 * elements can run on it. It keeps the groups and curved shapes. Pyramids, polygons, polyhedra, and
 * glued or hanging faces are refused. */
DGE_API dge_status dge_mesh_split(const dge_mesh *mesh, dge_mesh **split);

/* A new mesh with the same cells and groups, whose inner nodes are moved to thicken thin cells,
 * which lengthens the stable step. Nodes stay where they are on the boundary, on the faces of a
 * group, between regions and in curved cells. Polygons, polyhedra, and glued or hanging faces are
 * refused. */
DGE_API dge_status dge_mesh_smooth(const dge_mesh *mesh, dge_mesh **smoothed);

/* A new mesh of about `cell_count` polygons or polyhedra, each a connected union of cells. It keeps
 * the groups and curved shapes: no cell crosses the edge of a region or a face of a group. */
DGE_API dge_status dge_mesh_agglomerate(const dge_mesh *mesh, int64_t cell_count,
                                        dge_mesh **agglomerated);

/* A new mesh with the same cells and groups, each node moved to the point that `map` returns. It
 * is called with time 0. Glued or hanging faces are refused, and so is a tangled result. */
DGE_API dge_status dge_mesh_transform(const dge_mesh *mesh, dge_function map, void *user,
                                      dge_mesh **transformed);

/* A new mesh in which boundary faces that touch are joined, whether or not they match. Cells keep
 * their numbers. `tolerance` is a length, or 0 for 1e-6 of each face's size. A narrow gap or an
 * overlap beyond it is an error. Refine and transform before, and agglomerate after. */
DGE_API dge_status dge_mesh_glue(const dge_mesh *mesh, double tolerance, dge_mesh **glued);

/* A new mesh that is periodic along `axes`, a sum of dge_axis values. The two sides where the mesh
 * ends along an axis must be flat and normal to it, with faces that match. Each pair of those
 * becomes one interior face, which is in the groups of both and lies on the high side. Cells and
 * nodes keep their numbers. The result can be agglomerated, but not refined, transformed, glued,
 * adapted or written. */
DGE_API dge_status dge_mesh_tie(const dge_mesh *mesh, int axes, dge_mesh **tied);

/* A new mesh, from a mark for each cell: n > 0 refines it by at least n levels, 0 keeps it at least
 * as fine as it is, and -n lets it be coarsened by up to n levels. A level bisects a triangle or
 * tetrahedron, and cuts a quadrilateral or hexahedron into 4 or 8; the cells must all have one of
 * those shapes. Coarsening only undoes refinement by this function. Cells are numbered anew, and
 * groups and curved shapes are kept.
 *
 * The first mesh and all that this function makes from it, in any number of turns, are relatives.
 * Models, spaces and fields transfer between those. */
DGE_API dge_status dge_mesh_adapt(dge_mesh *mesh, const int8_t *marks, dge_mesh **adapted);

/* The next three make a distributed mesh, of which each rank holds only its own cells and a rim of
 * other ranks' cells round them. Counts, indices and groups are then those of what the rank holds,
 * in the order of the whole, and dge_mesh_locate() finds only that. Bounds, heights, depths,
 * nearest points, sources and probes are those of the whole. Such a mesh can be transformed and can
 * gain groups, but the other changes are refused. On one process the result is an ordinary mesh. */

/* As dge_mesh_create_box(), but each rank makes only its part. */
DGE_API dge_status dge_mesh_create_distributed_box(dge_context *context, int dimension,
                                                   const double *from, const double *to,
                                                   const int64_t *divisions, dge_box_cells cells,
                                                   dge_mesh **mesh);

/* Shares out the mesh that rank 0 gives; the others may give NULL. Rank 0 can read and change that
 * mesh without them, and destroy it afterwards. Polygons, polyhedra, agglomerates, periodic sides,
 * and glued or hanging faces are refused, on every rank. */
DGE_API dge_status dge_mesh_distribute(dge_context *context, dge_mesh *whole,
                                       dge_mesh **distributed);

/* From a partition of your own. Each rank gives a mesh of its own cells, with all the groups in the
 * same order, and the numbers in the whole of that mesh's cells and nodes. Those of the cells run
 * from 0 without a gap or a repeat. Those of the nodes may have gaps, and are below 2^40; two parts
 * are joined where they have the same. The same meshes are refused as above. */
DGE_API dge_status dge_mesh_join_parts(const dge_mesh *part, const int64_t *cell_numbers,
                                       const int64_t *node_numbers, dge_mesh **distributed);

DGE_API void dge_mesh_destroy(dge_mesh *mesh);

/* 2 or 3. */
DGE_API int dge_mesh_dimension(const dge_mesh *mesh);

/* Nodes, cells and faces are each numbered from 0 to their count minus 1. Another release may
 * number the faces differently, and the nodes that you did not give. */
DGE_API int64_t dge_mesh_node_count(const dge_mesh *mesh);
DGE_API int64_t dge_mesh_cell_count(const dge_mesh *mesh);
DGE_API int64_t dge_mesh_face_count(const dge_mesh *mesh);

/* The cells of all ranks, if the mesh is distributed, and otherwise dge_mesh_cell_count(). */
DGE_API int64_t dge_mesh_whole_cell_count(const dge_mesh *mesh);

/* A cell's number in the whole mesh, and whether it is this rank's own (1) or not (0). Each cell is
 * one rank's own; those of a mesh that is not distributed are rank 0's. Any output may be NULL. */
DGE_API dge_status dge_mesh_get_cell_origin(const dge_mesh *mesh, int64_t cell, int64_t *number,
                                            int *own);

/* In values[cell][width], gives the cells of a distributed mesh's rim the values of their owners.
 */
DGE_API dge_status dge_mesh_fill_rim(const dge_mesh *mesh, int width, double *values);

/* The corners of a box that holds the mesh. */
DGE_API dge_status dge_mesh_get_bounds(const dge_mesh *mesh, double *low, double *high);

/* Those of all nodes, as coordinates[node][d]. Some nodes may belong to no cell. */
DGE_API dge_status dge_mesh_get_coordinates(const dge_mesh *mesh, double *coordinates);

/* One cell's `count` nodes, as dge_mesh_create() takes them and in positive orientation. A
 * polyhedron or an agglomerate gives the corners of its faces, in no particular order. */
DGE_API dge_status dge_mesh_get_cell_nodes(const dge_mesh *mesh, int64_t cell, int64_t *count,
                                           const int64_t **nodes);

/* One cell's shape, a point in its middle, and its diameter. Any output may be NULL. */
DGE_API dge_status dge_mesh_get_cell(const dge_mesh *mesh, int64_t cell, dge_shape *shape,
                                     double *centre, double *diameter);

/* The number by which messages name a cell: that of its element in a mesh file, or else its index.
 * It is -1 if there is no such cell. */
DGE_API int64_t dge_mesh_cell_label(const dge_mesh *mesh, int64_t cell);

/* One face's two cells (the second is -1 on the boundary), a point in its middle, and the unit
 * normal out of its first cell. Any output may be NULL. */
DGE_API dge_status dge_mesh_get_face(const dge_mesh *mesh, int64_t face, int64_t *cells,
                                     double *centre, double *normal);

/* The face with these corner nodes, in any order. It is an error if there is none. */
DGE_API dge_status dge_mesh_find_face(const dge_mesh *mesh, int64_t node_count,
                                      const int64_t *nodes, int64_t *face);

/* For each of points[count][d], a cell that holds it, or -1. A point on the surface is inside, and
 * so is one beyond a curved side by up to 1% of the cell's size. */
DGE_API dge_status dge_mesh_locate(const dge_mesh *mesh, int64_t count, const double *points,
                                   int64_t *cells);

/* For each of points[count][d], the nearest point of the mesh and the distance to it. A point that
 * dge_mesh_locate() finds is its own nearest, with a distance and an allowance of 0. Otherwise the
 * allowance is 2% of the width of the nearest face of the surface. Probes and sources move a point
 * whose distance is within its allowance to the nearest one, and refuse any further out. */
DGE_API dge_status dge_mesh_find_nearest(const dge_mesh *mesh, int64_t count, const double *points,
                                         double *nearest_points, double *distances,
                                         double *allowances);

/* For each of places[count][d - 1], the height of the mesh's top: the largest last coordinate that
 * the mesh has there. A place beside the mesh gets NaN, unless it is within 2% of the width of the
 * nearest face of the top, whose edge then counts. The first call indexes those faces. */
DGE_API dge_status dge_mesh_find_top(dge_mesh *mesh, int64_t count, const double *places,
                                     double *heights);

/* For each of points[count][d], how far it lies straight below the top, or 0 if it lies above.
 * Beside the mesh, the nearest edge of the top counts. */
DGE_API dge_status dge_mesh_measure_depths(dge_mesh *mesh, int64_t count, const double *points,
                                           double *depths);

/* Names a set of cells or faces. Groups may overlap. `name` may be NULL or `tag` 0, not both, and
 * each is unique within its kind. Models and spaces on this mesh may use the group at once, but
 * meshes made from it before do not get it, and a space in use keeps its continuity. */
DGE_API dge_status dge_mesh_add_group(dge_mesh *mesh, dge_group_kind kind, const char *name,
                                      int64_t tag, int64_t count, const int64_t *members);

/* The number of groups of one kind. */
DGE_API int64_t dge_mesh_group_count(const dge_mesh *mesh, dge_group_kind kind);

/* The index, among those of its kind, of the group with this name or tag. If there is none, the
 * error lists the groups that there are. */
DGE_API dge_status dge_mesh_find_group(const dge_mesh *mesh, dge_group_kind kind, const char *name,
                                       int64_t *index);

/* The group with that index among those of its kind, and its `count` cells or faces, rising. An
 * unnamed one bears its tag as its name. Any output may be NULL. */
DGE_API dge_status dge_mesh_get_group(const dge_mesh *mesh, dge_group_kind kind, int64_t index,
                                      const char **name, int64_t *tag, int64_t *count,
                                      const int64_t **members);

DGE_END

#endif
