#ifndef DGI_SPACE_H
#define DGI_SPACE_H

#include "mesh/mesh.h"

struct dge_space {
    dgi_handle handle;
    dge_mesh *mesh;
    dge_family family;
    int *degrees; /* by cell */
};

#endif
