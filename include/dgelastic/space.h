/* Spaces: what the functions on each cell are. */
#ifndef DGELASTIC_SPACE_H
#define DGELASTIC_SPACE_H

#include "base.h"

DGE_BEGIN

typedef enum dge_family {
    DGE_FAMILY_AUTO = 0,    /* the fastest that the mesh allows */
    DGE_FAMILY_SPECTRAL = 1 /* nodal, at the Gauss-Lobatto points of quadrilaterals or hexahedra */
} dge_family;

/* `degree` runs from 1 to 10. */
DGE_API dge_status dge_space_create(dge_mesh *mesh, dge_family family, int degree,
                                    dge_space **space);
DGE_API void dge_space_destroy(dge_space *space);

/* The number of coefficients of a displacement, fixed ones included. */
DGE_API dge_status dge_space_count_unknowns(dge_space *space, int64_t *count);

DGE_END

#endif
