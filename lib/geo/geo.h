/* The members of dgi_geo. */
#ifndef DGI_GEO_H
#define DGI_GEO_H

#include "base/geo_hook.h"

const char *dgi_open_netcdf(const char *path, int *file, int *variable_count);
const char *dgi_inquire_netcdf(int file, int variable, dgi_netcdf_variable *facts);
const char *dgi_read_netcdf(int file, int variable, const size_t *starts, const size_t *counts,
                            double *values);
void dgi_close_netcdf(int file);

const char *dgi_open_crs(const char *crs, void **user);
dge_status dgi_crs_forward(void *user, int64_t count, double *pairs);
dge_status dgi_crs_inverse(void *user, int64_t count, double *pairs);
void dgi_close_crs(void *user);

#endif
