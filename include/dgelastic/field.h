/* Fields: one quantity as a function in a space.
 *
 * With a Q, the stress depends on the past. A displacement that an integrator or a harmonic solve
 * has filled carries that memory, so a probe or a snapshot gives its true stress. The memory lasts
 * until a function fills the field anew; writing to the coefficients leaves it as it is. */
#ifndef DGELASTIC_FIELD_H
#define DGELASTIC_FIELD_H

#include "base.h"

DGE_BEGIN

/* A field of zeros. It has dge_quantity_size() components. */
DGE_API dge_status dge_field_create(dge_space *space, dge_quantity quantity, dge_field **field);
DGE_API void dge_field_destroy(dge_field *field);

/* The number of coefficients, and coefficients[function][component], yours to read and write. For
 * a vector that is the order of an exported matrix's rows. The space chooses the order of its basis
 * functions: to set or read a field by place, project or probe it. */
DGE_API int64_t dge_field_size(const dge_field *field);
DGE_API double *dge_field_coefficients(dge_field *field);

/* Sets the field to a function at a time. A spectral space interpolates it at its nodes, and a
 * modal one takes its L2 projection. */
DGE_API dge_status dge_field_project(dge_field *field, dge_function function, void *user,
                                     double time);

/* The L2 norm of the field minus `exact`, or of the field alone if that is NULL. A tensor counts
 * each shear twice, as its full matrix does. */
DGE_API dge_status dge_field_measure_error(const dge_field *field, dge_function exact, void *user,
                                           double time, double *error);

/* Sets `target` to the exact L2 projection of a field of the same quantity, in any space on the
 * same mesh or a relative of it: see dge_mesh_adapt(). */
DGE_API dge_status dge_field_transfer(const dge_field *field, dge_field *target);

DGE_END

#endif
