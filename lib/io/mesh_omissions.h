/* What a mesh file holds that could change the physics, and that the mesh does not keep. */
#ifndef DGI_MESH_OMISSIONS_H
#define DGI_MESH_OMISSIONS_H

#include "mesh/mesh.h"

typedef struct dgi_name_list {
    char text[160]; /* as many as fit, quoted */
} dgi_name_list;

typedef struct dgi_omissions {
    dgi_name_list properties, labels;       /* data that look like materials, and like regions */
    int64_t stray_count, stray, stray_node; /* would-be faces of no cell, and the latest of them */
} dgi_omissions;

/* Remembers data that are not read, if their name suggests that they describe the material. */
void dgi_omit_data(const dge_context *context, const char *name, bool on_cells,
                   dgi_omissions *omissions);

/* Remembers an element of one dimension less than the mesh, unless it is one of its faces. */
void dgi_omit_if_stray(const dge_mesh *mesh, int64_t label, int64_t corner_count,
                       const int64_t *corners, dgi_omissions *omissions);

/* The mesh must have its groups. */
void dgi_warn_of_omissions(const dge_mesh *mesh, const char *path, const dgi_omissions *omissions);

#endif
