/* Perfectly matched layers. With time as exp(i omega t), each axis is stretched by the factor
 *
 *     s = 1 + damping(x) / (shift + i omega),
 *
 * where the damping rises from 0 at the layer's inner edge to its strength at the wall. */
#ifndef DGI_PML_H
#define DGI_PML_H

#include "mesh/geometry/node_bounds.h"
#include "model/model.h"

enum { DGI_BOX_SIDES = 6 }; /* side 2 a is at the low end of axis a, and 2 a + 1 at the high end */

typedef struct dgi_pml_side {
    double wall, thickness;   /* 0 for the latter without a layer */
    double cell_width, speed; /* across the layer, and of its fastest wave */
} dgi_pml_side;

/* What is chosen for a run. A checkpoint keeps it. */
typedef struct dgi_pml_tuning {
    double shift; /* 0 until it is chosen */
    double strengths[DGI_BOX_SIDES];
    double ratios[DGI_BOX_SIDES]; /* of the damping along each side to that across it */
    double echo;                  /* about what the largest of those reflects */

    /* A mesh has backward waves of its own, a few nodes long, which a layer would amplify. So its
     * cells damp their polynomials of the highest degree, which resolved waves hardly have. This is
     * the rate of that along each axis. */
    double viscosity;
} dgi_pml_tuning;

typedef struct dgi_pml {
    int dimension; /* 0 if there is no layer */
    dgi_pml_side sides[DGI_BOX_SIDES];
    dgi_pml_tuning tuning;
} dgi_pml;

/* The sides of a whole model's layers. It refuses those that cannot be. */
dge_status dgi_pml_find(const dge_model *model, dgi_pml *self);

/* Both refuse sources inside the layers. The second also warns of what else is doubtful. */
dge_status dgi_pml_check_sources(const dge_model *model, const dgi_pml *self);
dge_status dgi_pml_check(const dge_model *model, const dgi_pml *self);

/* For two shots of one model, whose layers differ if only one has a plane wave. */
bool dgi_same_layers(const dgi_pml *a, const dgi_pml *b);

/* How far a point lies inside the layer of a side, as a share of its thickness; 0 outside. */
double dgi_pml_depth(const dgi_pml *self, int side, const double x[3]);

bool dgi_is_in_wall(const dgi_pml *self, int side, const dge_mesh *mesh, int64_t face);

/* The sides whose layer holds a point, or a part of a cell, as bits. */
unsigned dgi_pml_sides_at(const dgi_pml *self, const double x[3]);
unsigned dgi_pml_sides_of(const dgi_pml *self, const dge_mesh *mesh, int64_t cell);

/* The axes that the layers of these sides stretch, as bits. */
unsigned dgi_pml_axes(const dgi_pml *self, unsigned sides);

void dgi_pml_damping(const dgi_pml *self, const double x[3], double damping[3]);

/* "xmin" and so on. */
const char *dgi_side_name(int side);

#endif
