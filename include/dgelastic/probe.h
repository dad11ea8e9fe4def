/* Probes: points located once, and cheap to sample from then on. */
#ifndef DGELASTIC_PROBE_H
#define DGELASTIC_PROBE_H

#include "base.h"

DGE_BEGIN

/* At points[count][d]. One on a face, edge or vertex reads the mean over the cells there. Points
 * just outside the mesh are put on its surface, with one warning, and those further out are
 * refused: see dge_mesh_find_nearest(). */
DGE_API dge_status dge_probe_create(dge_space *space, int64_t count, const double *points,
                                    dge_probe **probe);
DGE_API void dge_probe_destroy(dge_probe *probe);

/* Writes one row of `values` for each point. `quantity` is the field's own or, of a displacement,
 * the strain, the stress or the rotation; in a mixed space those are fields of their own. Only the
 * stress of a displacement needs `model`, which may otherwise be NULL. */
DGE_API dge_status dge_probe_sample(const dge_probe *probe, const dge_field *field,
                                    dge_quantity quantity, const dge_model *model, double *values);

DGE_END

#endif
