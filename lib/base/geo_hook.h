/* Not part of the API. This is how libdgelastic_geo lends a context libnetcdf and PROJ, and it may
 * change in any release: both libraries must be of the same one. */
#ifndef DGI_GEO_HOOK_H
#define DGI_GEO_HOOK_H

#include <stdbool.h>
#include <stddef.h>

#include "dgelastic.h"

enum { DGI_NETCDF_RANK = 8, DGI_NETCDF_TEXT = 257 };

/* Attributes that a variable lacks are empty. */
typedef struct dgi_netcdf_variable {
    int rank; /* -1 unless it holds numbers, in at most DGI_NETCDF_RANK dimensions */
    int dimensions[DGI_NETCDF_RANK];
    size_t lengths[DGI_NETCDF_RANK];
    bool is_coordinate; /* it has the name of its one dimension */
    bool is_single;     /* in its precision */
    char name[DGI_NETCDF_TEXT], units[DGI_NETCDF_TEXT], long_name[DGI_NETCDF_TEXT],
        standard_name[DGI_NETCDF_TEXT], positive[DGI_NETCDF_TEXT], axis[DGI_NETCDF_TEXT];
} dgi_netcdf_variable;

/* Each function that can fail returns the cause, or NULL. */
typedef struct dgi_geo {
    const char *(*open_netcdf)(const char *path, int *file, int *variable_count);
    const char *(*inquire)(int file, int variable, dgi_netcdf_variable *facts);
    /* Values come unpacked, with NaN for those that are missing. */
    const char *(*read)(int file, int variable, const size_t *starts, const size_t *counts,
                        double *values);
    void (*close_netcdf)(int file);

    const char *(*open_crs)(const char *crs, void **user);
    dge_projection_function forward, inverse;
    void (*close_crs)(void *user);
} dgi_geo;

/* `version` is the caller's DGE_VERSION. */
DGE_API dge_status dge_private_attach_geo(dge_context *context, const char *version,
                                          const dgi_geo *geo);

#endif
