/* Layered ground under a surface, from which a mesh is made for a frequency.
 *
 * The last axis points up, and a place is a point without that coordinate. Layers are numbered from
 * the top, and become the regions layer1, layer2, ... with the tags 1, 2, ... The boundary groups
 * are those of a box, and the last of them is the surface. */
#ifndef DGELASTIC_GROUND_H
#define DGELASTIC_GROUND_H

#include "space.h"

DGE_BEGIN

/* One layer, between the places `from` and `to`, from the height `bottom` up to a surface at 0. */
DGE_API dge_status dge_ground_create(dge_context *context, int dimension, const double *from,
                                     const double *to, double bottom, dge_ground **ground);
DGE_API void dge_ground_destroy(dge_ground *ground);

/* The surface lies at `height`, plus the value of `function` unless that is NULL. The function gets
 * places[count][d - 1] as its points, no normals, and the time 0. `user` must outlive the ground.
 */
DGE_API dge_status dge_ground_set_surface(dge_ground *ground, double height, dge_function function,
                                          void *user);

/* Starts a new layer below the others, at a height that is given as for the surface. Where that
 * rises above the surface or an earlier interface, the layer before it pinches out. */
DGE_API dge_status dge_ground_add_interface(dge_ground *ground, double height,
                                            dge_function function, void *user);

/* The material whose wavelengths size the cells of a layer; for NULL, of the layers without one.
 * The mesh does not keep it, so give it to the model too. */
DGE_API dge_status dge_ground_set_material(dge_ground *ground, const char *region,
                                           dge_material *material);

/* The space that will use the mesh, by default spectral of degree 4, and the points per wavelength
 * that its cells are to have, as dge_form_find_resolution() counts them. 0, the default, takes a
 * quarter more than that function asks for. */
DGE_API dge_status dge_ground_set_resolution(dge_ground *ground, dge_family family, int degree,
                                             double points_per_wavelength);

/* Prepares one of the walls or the bottom for a PML: at least `cell_count` cells fill its thickness
 * exactly. For a thickness of 0 they are only kept small enough to leave an interior. NULL stands
 * for all the walls and the bottom. A count of 0, the default, prepares nothing. */
DGE_API dge_status dge_ground_set_pml(dge_ground *ground, const char *boundary, double thickness,
                                      int cell_count);

/* The surface's height at each of places[count][d - 1]. */
DGE_API dge_status dge_ground_evaluate_surface(const dge_ground *ground, int64_t count,
                                               const double *places, double *heights);

/* A conforming mesh of quadrilaterals or hexahedra that resolves waves up to `frequency`, in cycles
 * per time. A layer that lies nowhere in the ground is refused, and so is a mesh whose space
 * plainly cannot fit in memory. It logs a warning, with the place, where the surface or an
 * interface is too steep or too rough for the cells. */
DGE_API dge_status dge_ground_create_mesh(const dge_ground *ground, double frequency,
                                          dge_mesh **mesh);

/* The same as a distributed mesh: see dge_mesh_distribute(). Each rank makes only its part, which
 * reaches from the surface to the bottom. */
DGE_API dge_status dge_ground_create_distributed_mesh(const dge_ground *ground, double frequency,
                                                      dge_mesh **mesh);

DGE_END

#endif
