/* Facts of the whole mesh, from the parts of a distributed one.
 *
 * On each rank such a mesh is an ordinary one. It has the rank's own cells and a rim of other
 * ranks' cells round them, in the order of their numbers in the whole. The rim is deep enough that
 * a space finds all of its ghosts in it, and that every face of those has its second cell.
 *
 * So a survey of the whole is a loop over the own cells or faces, followed by one of the functions
 * below. They are collective on a distributed mesh, and send nothing on a whole one. */
#ifndef DGI_PARTS_H
#define DGI_PARTS_H

#include "base/post.h"
#include "mesh/mesh.h"

static inline bool dgi_is_distributed(const dge_mesh *mesh) {
    return mesh->distribution != NULL;
}

/* In place. */
dge_status dgi_parts_add_up(const dge_mesh *mesh, int64_t count, double *values);
dge_status dgi_parts_add_up_words(const dge_mesh *mesh, int64_t count, void *words);
dge_status dgi_parts_maximise(const dge_mesh *mesh, int64_t count, double *values);
dge_status dgi_parts_minimise(const dge_mesh *mesh, int64_t count, double *values);

/* It is true once a rank has failed. */
bool dgi_parts_any(const dge_mesh *mesh, bool value);

/* Replaces a parcel by those of all ranks, in the same pool. */
dge_status dgi_parts_gather(const dge_mesh *mesh, dgi_pool *pool, dgi_parcel *parcel);

/* With the cell's number as the order, the winner is the one that a loop over the whole mesh would
 * keep. A cell of -1 casts none. */
static inline dgi_ballot dgi_ballot_of(const dge_mesh *mesh, double key, int64_t cell) {
    return cell >= 0 ? (dgi_ballot){key, (double)dgi_cell_number(mesh, cell)} : DGI_NO_BALLOT;
}

/* As dgi_elect() and dgi_agree(). */
dge_status dgi_parts_elect(const dge_mesh *mesh, dgi_ballot *ballot, size_t size, void *bytes);
dge_status dgi_parts_agree(const dge_mesh *mesh, dge_status status);

/* A message about the first cell with some flaw. Start it as {0}. */
typedef struct dgi_finding {
    int64_t count; /* of the cells or faces that were noted */
    double order;
    char text[DGI_MESSAGE_SIZE];
} dgi_finding;

/* Keeps the text if it is the first. */
#define NOTE_CELL(finding, mesh, cell, ...)                                                        \
    do {                                                                                           \
        if ((finding)->count++ == 0) {                                                             \
            (finding)->order = (double)dgi_cell_number(mesh, cell);                                \
            dgi_format(CONTEXT(mesh), (finding)->text, sizeof(finding)->text, __VA_ARGS__);        \
        }                                                                                          \
    } while (0)

/* Both make it that of the whole mesh. The second also logs it as a warning, if there is one. */
dge_status dgi_parts_merge_findings(const dge_mesh *mesh, dgi_finding *finding);
dge_status dgi_parts_warn(const dge_mesh *mesh, dgi_finding *finding);

/* With `size` bytes for each cell, gives those of the rim what their owners have. */
dge_status dgi_fill_rim(const dge_mesh *mesh, size_t size, void *values);

/* With `width` numbers for each cell of a distributed mesh, gives each their sum over all the ranks
 * that hold the cell. */
dge_status dgi_add_up_over_rims(const dge_mesh *mesh, int width, double *values);

/* The index here of the cell with this number in the whole, or -1. */
int64_t dgi_cell_with_number(const dge_mesh *mesh, int64_t number);

bool dgi_mesh_is_all_tensor(const dge_mesh *mesh);

/* A point near the mesh that is the same on every rank. */
const double *dgi_mesh_origin(const dge_mesh *mesh);

/* Gives each cell, in the order of the whole, the first colour from 1 that no earlier neighbour
 * has. Neighbours share a face or, `by_vertices`, any point. Where the colours run out, `most` is
 * taken, which must be below 64. */
dge_status dgi_colour_cells(const dge_mesh *mesh, bool by_vertices, int most, int *colours,
                            int *count);

/* Refuses to `verb` a distributed mesh, and says what to do instead. */
dge_status dgi_mesh_require_whole(const dge_mesh *mesh, const char *verb);

#endif
