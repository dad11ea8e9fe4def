/* What a mixed space asks of its mesh and its degrees. */
#include "space/space.h"

dge_status dgi_check_mixed_mesh(const dge_mesh *mesh) {
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const char *fault = dgi_is_simplex(mesh->shapes[cell]) ? NULL : "has another shape";
        if (fault == NULL) {
            dgi_map map;
            dgi_map_load(mesh, cell, &map);
            fault = dgi_map_is_curved(&map) ? "is curved" : NULL;
        }
        for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell) && fault == NULL; k++) {
            const dgi_face *const face = &mesh->faces[dgi_list(&mesh->cell_faces, cell)[k]];
            if (!face->whole[face->cells[0] != cell])
                fault = "has a glued or hanging face";
        }
        if (fault != NULL)
            return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                        "mixed elements need straight triangles or tetrahedra that meet face to "
                        "face, and %s %" PRId64 " %s; mesh with those, or use the modal space",
                        dgi_cell_noun(mesh), dgi_cell_label(mesh, cell), fault);
    }
    return DGE_OK;
}

dge_status dgi_check_mixed_degrees(const dge_space *space) {
    for (int64_t cell = 1; cell < space->mesh->cell_count; cell++)
        if (space->degrees[cell] != space->degrees[0])
            return FAIL(CONTEXT(space), DGE_ERROR_UNSUPPORTED,
                        "a mixed space has one degree, not both %d and %d; the modal space can "
                        "vary it",
                        space->degrees[0], space->degrees[cell]);
    return DGE_OK;
}
