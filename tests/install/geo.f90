! The add-on libdgelastic_geo from Fortran: a UTM zone has x = 500 km on its middle meridian.
program geo
  use, intrinsic :: iso_c_binding
  use dgelastic
  implicit none
  type(dge_context) :: context
  type(dge_projection) :: map
  real(c_double) :: place(2)

  if (dge_context_create(context) /= DGE_OK) error stop 1
  if (dge_geo_attach(context%ptr) /= DGE_OK) error stop 2
  if (dge_projection_create_crs(context, 'EPSG:32611', map) /= DGE_OK) error stop 3
  if (dge_projection_find_places(map, 1_c_int64_t, [-117d0, 45d0], place) /= DGE_OK) error stop 4
  if (abs(place(1) - 5d5) > 1d-6) error stop 5
  call dge_projection_destroy(map)
  call dge_context_destroy(context)
end program
