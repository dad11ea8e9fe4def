#include "dgelastic_geo.h"
#include "geo.h"

dge_status dge_geo_attach(dge_context *context) {
    static const dgi_geo geo = {dgi_open_netcdf,  dgi_inquire_netcdf, dgi_read_netcdf,
                                dgi_close_netcdf, dgi_open_crs,       dgi_crs_forward,
                                dgi_crs_inverse,  dgi_close_crs};
    return dge_private_attach_geo(context, DGE_VERSION, &geo);
}
