/* The basis functions of one cell, at one point after another. */
#ifndef DGI_BASIS_H
#define DGI_BASIS_H

#include "space/space.h"

enum { DGI_MAX_CELL_NODES = DGI_MAX_LINE_NODES * DGI_MAX_LINE_NODES * DGI_MAX_LINE_NODES };

typedef enum dgi_need { DGI_VALUES, DGI_GRADIENTS } dgi_need;

typedef struct dgi_basis {
    const dge_space *space;
    int64_t cell;
    int size;
    const int64_t *nodes; /* the space's number for each of the cell's functions */
    dgi_map map;          /* in a spectral space */

    /* The functions that do not vanish at the point: at a spectral node, few. */
    int count;
    int indices[DGI_MAX_CELL_NODES];
    double values[DGI_MAX_CELL_NODES];
    double gradients[DGI_MAX_CELL_NODES][3];
} dgi_basis;

void dgi_basis_select(dgi_basis *basis, const dge_space *space, int64_t cell);

/* DGI_GRADIENTS gives the values too. */
void dgi_basis_evaluate(dgi_basis *basis, const dgi_site *site, dgi_need need);

/* Where one of the functions of a spectral cell is 1. */
void dgi_basis_node_site(const dgi_basis *basis, int index, dgi_site *site);

#endif
