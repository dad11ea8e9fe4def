/* Snapshots: fields and cell values written as a VTU file, for ParaView and other VTK readers.
 *
 * Vectors have 3 components. Tensors have VTK's order xx, yy, zz, xy, yz, xz, or xx, yy, xy in 2D.
 * If the mesh has regions, the cell array "region" holds the tag of each cell's smallest: 0 for
 * none, and a negative number for one without a tag. The field data "region:NAME" give those
 * numbers by name. Pyramids and polytopes are drawn in pieces, each with the cell's values. */
#ifndef DGELASTIC_SNAPSHOT_H
#define DGELASTIC_SNAPSHOT_H

#include "base.h"

DGE_BEGIN

/* A snapshot of the mesh alone. */
DGE_API dge_status dge_snapshot_create(dge_mesh *mesh, dge_snapshot **snapshot);
DGE_API void dge_snapshot_destroy(dge_snapshot *snapshot);

/* Adds a quantity under a name in UTF-8, or for NULL under the quantity's own, with the arguments
 * of dge_probe_sample(). No two may share a name. The field is read at each write, so one snapshot
 * serves a whole run. */
DGE_API dge_status dge_snapshot_add_field(dge_snapshot *snapshot, const char *name,
                                          dge_field *field, dge_quantity quantity,
                                          dge_model *model);

/* Sets one number for each cell under a name in UTF-8, replacing what that name held. The name
 * "region" is refused. */
DGE_API dge_status dge_snapshot_set_cell_values(dge_snapshot *snapshot, const char *name,
                                                const double *values);

/* Writes cells of the fields' degree, or without a field the mesh alone. The folder must exist.
 * The file appears whole or not at all. On several ranks the path must be NAME.pvtu, and rank R
 * writes its cells to NAME_R.vtu. */
DGE_API dge_status dge_snapshot_write(dge_snapshot *snapshot, const char *path, double time);

/* Lists a file in the series without writing it, such as one from before a checkpoint. Its folder
 * must exist. */
DGE_API dge_status dge_snapshot_add_to_series(dge_snapshot *snapshot, const char *path,
                                              double time);

/* Writes a ParaView collection (.pvd) of the files written so far, with paths relative to it. */
DGE_API dge_status dge_snapshot_write_series(const dge_snapshot *snapshot, const char *path);

DGE_END

#endif
