/* The `crs` of a case, and its grid files. The add-on for both brings dozens of libraries with it,
 * so it is loaded only by a case that needs it. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <math.h>
#include <string.h>

#include "case/case.h"

static const double MOST_DISTORTION = 0.005;

/* It lies beside the library. */
static dge_status attach_geo(job *owner, const node *entry) {
    Dl_info library = {0};
    const char *const path = dladdr(dge_version(), &library) != 0 ? library.dli_fname : "";
    const char *const slash = strrchr(path, '/');
    void *const add_on = dlopen(job_format(owner, "%.*slibdgelastic_geo.so.1",
                                           slash != NULL ? (int)(slash + 1 - path) : 0, path),
                                RTLD_NOW);
    void *const symbol = add_on != NULL ? dlsym(add_on, "dge_geo_attach") : NULL;
    REQUIRE(entry, symbol != NULL,
            "NetCDF files and a 'crs' need the add-on libdgelastic_geo. Install libnetcdf and "
            "PROJ, as `make deps` does, and build again (%s)",
            dlerror());
    dge_status (*attach)(dge_context *) = NULL;
    memcpy(&attach, &symbol, sizeof attach);
    return node_blame(entry, attach(owner->context));
}

dge_status case_read_crs(problem *self, const node *section) {
    const char *crs = NULL;
    TRY(node_text(section, &crs));
    if (crs == NULL)
        return DGE_OK;
    TRY(attach_geo(self->job, section));
    TRY_AT(section, dge_projection_create_crs(self->job->context, crs, &self->projection));
    OWN(self->job, projection, self->projection);
    return DGE_OK;
}

dge_status case_check_crs(const problem *self) {
    const node *const crs = node_get(self->root, "crs");
    if (crs == NULL)
        return DGE_OK;
    REQUIRE(crs, self->dimension == 3, "a map needs a 3D mesh, with x to the east and y north");
    double low[3], high[3], distortions[4], largest = 0;
    TRY(dge_mesh_get_bounds(self->mesh, low, high));
    if (fmax(-low[0], high[0]) <= 360 && fmax(-low[1], high[1]) <= 90 &&
        high[2] - low[2] > 100 * (high[0] - low[0]))
        job_warn(self->job, "%s: the mesh's x and y look like degrees, but are taken as metres",
                 node_place(crs));
    const double corners[] = {low[0], low[1], high[0], low[1], low[0], high[1], high[0], high[1]};
    TRY_AT(crs, dge_projection_find_distortion(self->projection, 4, corners, distortions));
    for (int k = 0; k < 4; k++)
        largest = fmax(largest, distortions[k]);
    if (largest > MOST_DISTORTION)
        job_warn(self->job,
                 "%s: lengths on this map are up to %.2g%% off at the mesh, and so are travel "
                 "times; choose a projection for its region, such as its UTM zone",
                 node_place(crs), 100 * largest);
    return DGE_OK;
}

static dge_status read_grid(const problem *self, const node *file, const char *path,
                            const case_extent *extent, dge_grid **grid) {
    dge_context *const context = self->job->context;
    dge_status status = dge_grid_read(context, path, extent->dimension, extent->low, extent->high,
                                      self->projection, grid);
    if (status == DGE_ERROR_UNSUPPORTED) {
        TRY(attach_geo(self->job, file));
        status = dge_grid_read(context, path, extent->dimension, extent->low, extent->high,
                               self->projection, grid);
    }
    return node_blame(file, status);
}

typedef struct shared_grid {
    case_extent extent;
    dge_grid *grid;
} shared_grid;

static bool holds(const case_extent *outer, const case_extent *inner) {
    for (int i = 0; i < inner->dimension; i++)
        if (inner->low[i] < outer->low[i] || inner->high[i] > outer->high[i])
            return false;
    return true;
}

dge_status case_read_grid(problem *self, const node *entry, const case_extent *extent,
                          dge_grid **grid) {
    const node *const file = node_get(entry, "file"), *const extend = node_get(entry, "extend");
    const char *path = NULL;
    double extension = 0;
    TRY(node_path(file, &path));
    TRY(node_real(extend, &extension));
    void **const known =
        dictionary_find(self->job, &self->grids,
                        job_format(self->job, "%d %a %s", extent->dimension, extension, path));
    shared_grid *shared = *known;
    if (shared != NULL && holds(&shared->extent, extent)) {
        *grid = shared->grid;
        return DGE_OK;
    }
    TRY(read_grid(self, file, path, extent, grid));
    OWN(self->job, grid, *grid);
    *known = shared = NEW(self->job, shared_grid, 1);
    *shared = (shared_grid){*extent, *grid};
    return extend != NULL ? node_blame(extend, dge_grid_set_extension(*grid, extension)) : DGE_OK;
}
