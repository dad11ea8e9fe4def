#include "mesh/refinement/overlay.h"

/* Whether the inner place is the last of those in the outer one, going depth first. */
static bool ends_with(const dgi_place *outer, const dgi_place *inner) {
    return (outer->path | (UINT64_MAX >> outer->depth)) ==
           (inner->path | (UINT64_MAX >> inner->depth));
}

dge_status dgi_mesh_overlay(const dge_mesh *first, const dge_mesh *second, dgi_pool *pool,
                            dgi_overlay *overlay) {
    REQUIRE(pool->context, dgi_root_of(first) == dgi_root_of(second),
            "the two meshes were not adapted from the same mesh");
    NEW(pool, dgi_overlap, overlaps, first->cell_count + second->cell_count);
    int64_t count = 0;
    for (int64_t cells[2] = {0, 0}; cells[0] < first->cell_count;) {
        const dgi_place places[2] = {dgi_place_of(first, cells[0]), dgi_place_of(second, cells[1])};
        const int inner = places[1].depth > places[0].depth;
        overlaps[count++] =
            (dgi_overlap){{cells[0], cells[1]}, inner, places[0].depth == places[1].depth};
        cells[inner]++;
        cells[1 - inner] += ends_with(places + 1 - inner, places + inner);
    }
    *overlay = (dgi_overlay){count, overlaps};
    return DGE_OK;
}

dgi_embedding dgi_overlap_embedding(const dge_mesh *first, const dge_mesh *second,
                                    const dgi_overlap *overlap) {
    dgi_embedding embedding = {.matrix = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
    if (overlap->same)
        return embedding;
    const dgi_place places[2] = {dgi_place_of(first, overlap->cells[0]),
                                 dgi_place_of(second, overlap->cells[1])};
    double corners[DGI_MAX_CORNERS][3];
    dgi_corners_in_ancestor(dgi_root_of(first), places + overlap->inner,
                            places[1 - overlap->inner].depth, corners);
    static const int axis_ends[2][3] = {{1, 2, 3}, {1, 3, 4}};
    const int *const ends = axis_ends[dgi_is_tensor(first->shapes[0])];
    COPY(embedding.origin, corners[0], 3);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < (first->dimension == 2 ? 2 : 3); j++)
            embedding.matrix.at[i][j] = corners[ends[j]][i] - corners[0][i];
    return embedding;
}
