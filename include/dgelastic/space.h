/* Spaces: what the functions on each cell are. */
#ifndef DGELASTIC_SPACE_H
#define DGELASTIC_SPACE_H

#include "base.h"

DGE_BEGIN

typedef enum dge_family {
    DGE_FAMILY_AUTO = 0, /* spectral if every cell is a quadrilateral or hexahedron, else modal */
    /* Nodal: Q_N at the Gauss-Lobatto points of quadrilaterals and hexahedra, with a diagonal mass,
     * and P_N on triangles and tetrahedra. */
    DGE_FAMILY_SPECTRAL = 1,
    /* Discontinuous: orthonormal polynomials of a total degree, on cells of any shape. */
    DGE_FAMILY_MODAL = 2,
    /* For time-harmonic problems on straight triangles and tetrahedra: a stress of one degree k,
     * and a rotation and a displacement of degree k - 1. Its fields are those of a modal space. */
    DGE_FAMILY_MIXED = 3
} dge_family;

/* Where a spectral space is continuous. A form couples it by its flux everywhere else, and across
 * any face that is hanging, glued or between unequal degrees. */
typedef enum dge_continuity {
    DGE_CONTINUITY_MESH = 0,
    DGE_CONTINUITY_REGION = 1, /* between cells that belong to the same regions */
    DGE_CONTINUITY_CELL = 2
} dge_continuity;

/* `degree` runs from 1 to 10, and the mesh is from 1e-15 to 1e15 across. The space's settings
 * cannot change while a field, a probe or a form uses the space. */
DGE_API dge_status dge_space_create(dge_mesh *mesh, dge_family family, int degree,
                                    dge_space **space);
DGE_API void dge_space_destroy(dge_space *space);

/* The degree of a region; for NULL, of the cells of no region that has been given one. Two regions
 * that share a cell cannot both have one. A mixed space is refused at its first use unless it has
 * one degree. */
DGE_API dge_status dge_space_set_degree(dge_space *space, const char *region, int degree);

/* One degree for each cell of the mesh. A later dge_space_set_degree() overwrites those of its
 * cells. */
DGE_API dge_status dge_space_set_cell_degrees(dge_space *space, const int *degrees);

/* The default is DGE_CONTINUITY_MESH for a spectral space. A modal one allows only its own. In a
 * mixed one it is that of the traction: MESH, the default, is the Arnold-Falk-Winther element, and
 * CELL its interior-penalty version. Regions added to the mesh once the space is in use do not
 * count. */
DGE_API dge_status dge_space_set_continuity(dge_space *space, dge_continuity continuity);

/* For local steps on several ranks: gives each rank an equal share of the cells of every level, and
 * not only of all cells. It guesses the levels from the cells' widths and present degrees, and from
 * the speeds of the model, which is on the same mesh and is not kept. Results do not depend on it.
 */
DGE_API dge_status dge_space_balance_levels(dge_space *space, const dge_model *model);

/* A distributed mesh keeps its parts, whatever the degrees and the levels of a space. This makes
 * one with the same cells and groups, divided so that this space would give each rank equal work;
 * make the model and the space again on that. If little would be gained, or the mesh is not
 * distributed, it gives the space's own mesh, which you must destroy once more. */
DGE_API dge_status dge_space_balance_mesh(dge_space *space, dge_mesh **balanced);

/* The family in use; never DGE_FAMILY_AUTO. */
DGE_API dge_family dge_space_family(const dge_space *space);

/* The number of coefficients of a displacement, fixed ones included, over all ranks. */
DGE_API dge_status dge_space_get_unknown_count(dge_space *space, int64_t *count);

/* For each cell of the mesh, the rank that it belongs to. */
DGE_API dge_status dge_space_get_cell_ranks(dge_space *space, int *ranks);

/* This rank's share: its cells, the other ranks' cells that it computes too, and the unknowns that
 * it receives for each product with K from that many ranks. Any output may be NULL. */
DGE_API dge_status dge_space_get_share(dge_space *space, int64_t *own_cells, int64_t *ghost_cells,
                                       int64_t *ghost_unknowns, int *neighbours);

/* A new space with the same family, continuity and degrees, on a relative of its mesh: see
 * dge_mesh_adapt(). Merged cells take their highest degree. */
DGE_API dge_status dge_space_transfer(const dge_space *space, dge_mesh *mesh,
                                      dge_space **transferred);

/* Fails with DGE_ERROR_MEMORY if a run in such a space plainly cannot fit in this rank's memory.
 * Ask before making a large mesh. It has `tensor_cells` quadrilaterals or hexahedra, and
 * `other_cells` of any other shapes. `harmonic` is 1 for a harmonic solve, which stores a matrix,
 * and otherwise 0. Only arrays that the run must hold are counted, and no sparse factors, so DGE_OK
 * is no promise. */
DGE_API dge_status dge_context_check_memory(dge_context *context, int dimension,
                                            double tensor_cells, double other_cells,
                                            dge_family family, dge_continuity continuity,
                                            int degree, int harmonic);

DGE_END

#endif
