#include "support/periodic.h"

#include "mesh/mesh.h"
#include "support/meshes.h"
#include "support/polytopes.h"

dge_mesh *tie(const dge_mesh *mesh, int axes) {
    dge_mesh *tied = NULL;
    OK(dge_mesh_tie(mesh, axes, &tied));
    return keep(tied);
}

/* Undoes bend_box(), and bends the box so that opposite sides slide alike. */
static dge_status slide(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    const int d = dgi_dimension(*(const int *)user);
    for (int64_t i = 0; i < count; i++) {
        double x[3] = {0}, bent[3];
        for (int iteration = 0; iteration < 60; iteration++) {
            OK(bend_box(user, 1, x, NULL, 0, bent));
            for (int c = 0; c < d; c++)
                x[c] += points[i * d + c] - bent[c];
        }
        for (int c = 0; c < d; c++)
            values[i * d + c] =
                x[c] + 0.03 * sin(DGI_PI * x[c]) * cos(2 * DGI_PI * x[(c + 1) % d] + 0.3);
    }
    return DGE_OK;
}

static dge_mesh *as_polytopes(const dge_mesh *box) {
    const int64_t cells = box->cell_count, slots = box->cell_faces.offsets[cells];
    double *const points = temporary_array(3 * box->node_count, sizeof *points);
    OK(dge_mesh_get_coordinates(box, points));
    dge_mesh *mesh = NULL;
    if (box->dimension == 2) {
        dge_shape *const shapes = temporary_array(cells, sizeof *shapes);
        for (int64_t cell = 0; cell < cells; cell++)
            shapes[cell] = DGE_SHAPE_POLYGON;
        OK(dge_mesh_create(context, 2, box->node_count, points, cells, shapes,
                           box->cell_nodes.offsets, box->cell_nodes.items, &mesh));
        return keep(mesh);
    }
    int64_t *const offsets = temporary_array(slots + 1, sizeof *offsets);
    int64_t *const loops = temporary_array(4 * slots, sizeof *loops);
    for (int64_t slot = 0; slot < slots; slot++) {
        offsets[slot + 1] = 4 * (slot + 1);
        COPY(loops + 4 * slot, dgi_list(&box->face_nodes, box->cell_faces.items[slot]), 4);
    }
    OK(dge_mesh_create_polyhedra(context, box->node_count, points, cells, box->cell_faces.offsets,
                                 offsets, loops, &mesh));
    return keep(mesh);
}

dge_mesh *periodic_box(int dimension, cell_kind kind, int width, int height, int axes) {
    dge_mesh *mesh = NULL;
    if (kind == BENT_BRICKS)
        OK(dge_mesh_transform(scrambled_box(dimension, width, CURVED, 5), slide, &dimension,
                              &mesh));
    else
        OK(dge_mesh_create_box(
            context, dimension, (double[]){0, 0, 0}, (double[]){1, 1, 1},
            (int64_t[]){width, height, height},
            kind == SIMPLICES || kind == AGGLOMERATES ? DGE_BOX_SIMPLEX : DGE_BOX_TENSOR, &mesh));
    keep(mesh);
    mesh = tie(kind == POLYTOPES ? as_polytopes(mesh) : mesh, axes);
    return kind == AGGLOMERATES ? agglomerate(mesh, (mesh->cell_count + 2) / 3) : mesh;
}
