/* Quadrature rules on the cells and faces of a mesh. */
#ifndef DGI_RULE_H
#define DGI_RULE_H

#include "mesh/geometry/map.h"

/* A point of a cell. xi is zero unless the cell has a reference cell. */
typedef struct dgi_site {
    double x[3], xi[3];
} dgi_site;

typedef enum dgi_rule_kind {
    DGI_LOBATTO,   /* the nodes of a spectral element of this degree, x running fastest */
    DGI_REFERENCE, /* exact for polynomials of this degree in reference coordinates */
    DGI_PHYSICAL   /* exact for polynomials of this degree in x, y and z */
} dgi_rule_kind;

typedef struct dgi_accuracy {
    dgi_rule_kind kind;
    int degree;
} dgi_accuracy;

/* Set `pool` and zero the rest; the arrays then grow there and are reused from call to call. */
typedef struct dgi_rule {
    dgi_pool *pool;
    int64_t count;
    double *weights;
    dgi_site *sites[2];   /* in the cell, or in the two cells of a face; x differs if it is tied */
    double (*normals)[3]; /* on a face: unit, out of its first cell */
    struct dgi_line_cache *lines;
} dgi_rule;

/* On a polytope, and on a face that is nobody's whole side, the degree is the total one in x, y and
 * z, whatever the kind. Weights are positive, except on a polyhedron that no point sees all of. On
 * the boundary sites[1] repeats sites[0]. */
dge_status dgi_cell_rule(const dge_mesh *mesh, int64_t cell, dgi_accuracy accuracy, dgi_rule *rule);
dge_status dgi_face_rule(const dge_mesh *mesh, int64_t face, dgi_accuracy accuracy, dgi_rule *rule);

/* On all faces of a cell, with normals out of it. It is exact for x.n times a polynomial of this
 * total degree. */
dge_status dgi_surface_rule(const dge_mesh *mesh, int64_t cell, int degree, dgi_rule *rule);

/* True if the face is flat to round-off. The normal is unit, and out of its first cell. */
bool dgi_face_plane(const dge_mesh *mesh, int64_t face, double normal[3]);

/* A face in the reference coordinates of a cell: origin + a axes[0] + b axes[1], where a and b
 * mean the same point of the face for both of its cells. */
typedef struct dgi_frame {
    double origin[3], axes[2][3];
} dgi_frame;

/* In one of the face's cells (0 or 1), of which it must be a whole side. */
dgi_frame dgi_face_frame(const dge_mesh *mesh, int64_t face, int which);

/* True if the Jacobian is constant, to the round-off of the coordinates. */
bool dgi_map_is_affine(const dgi_map *map);

/* The size below which a length in this cell is round-off. */
double dgi_map_round_off(const dgi_map *map);

#endif
