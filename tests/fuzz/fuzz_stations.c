#include "reading.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    dge_context *const context = begin_reading();
    dge_stations *stations = NULL;
    dge_status status = dge_stations_read_specfem(context, input_file(bytes, size),
                                                  DGE_POSITIONS_DETECT, &stations);
    if (status == DGE_OK) {
        dge_mesh *const mesh = make_crust(context);
        double *const points = calloc((size_t)dge_stations_count(stations), 3 * sizeof *points);
        status = dge_stations_find_points(stations, mesh, NULL, points);
        free(points);
        dge_mesh_destroy(mesh);
    }
    dge_stations_destroy(stations);
    end_reading(context, status);
    return 0;
}
