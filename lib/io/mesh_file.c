/* Choosing the reader for a mesh file. */
#include "io/gmsh.h"
#include "io/vtu.h"

dge_status dge_mesh_read(dge_context *context, const char *path, dge_mesh **mesh) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, path);
    REQUIRE_POINTER(context, mesh);
    SCRATCH(scratch, context);
    dgi_gmsh file = {.pool = &scratch};
    TRY(dgi_scan_open(&scratch, path, &file.scanner));
    const char *const text = file.scanner.at + strspn(file.scanner.at, " \t\r\n");
    const char *const extension = strrchr(path, '.');
    if (*text != '<' && (*text == '$' || extension == NULL || strcmp(extension, ".vtu") != 0))
        return dgi_gmsh_read(&file, mesh);
    const dge_status status = dgi_vtu_read(&scratch, text, file.scanner.end, mesh);
    return status == DGE_OK ? DGE_OK
                            : FAIL(context, status, "%s: %s", path, dge_context_error(context));
}
