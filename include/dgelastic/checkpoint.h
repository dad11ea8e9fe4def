/* Checkpoints: an integrator and its recorders in a file, from which a later run can go on, or in
 * memory, to which the same run can return.
 *
 * A file does not depend on the instruction set or on the number of threads or ranks. A mesh,
 * material, load or receiver that differs only by round-off counts as the same. */
#ifndef DGELASTIC_CHECKPOINT_H
#define DGELASTIC_CHECKPOINT_H

#include "base.h"

DGE_BEGIN

/* For an integrator and all its recorders. It touches no file. */
DGE_API dge_status dge_checkpoint_create(dge_integrator *integrator, dge_checkpoint **checkpoint);
DGE_API void dge_checkpoint_destroy(dge_checkpoint *checkpoint);

/* The library cannot see into your functions. Describe them in a text, and a file is read only if
 * it was written with the same fingerprints in the same order. The name is for that message. */
DGE_API dge_status dge_checkpoint_add_fingerprint(dge_checkpoint *checkpoint, const char *name,
                                                  const char *text);

/* Finite numbers of your own, which are written with the state and read back with it. The pointer
 * lasts until they are next set or read. */
DGE_API dge_status dge_checkpoint_set_notes(dge_checkpoint *checkpoint, int64_t count,
                                            const double *notes);
DGE_API int64_t dge_checkpoint_note_count(const dge_checkpoint *checkpoint);
DGE_API const double *dge_checkpoint_notes(const dge_checkpoint *checkpoint);

/* Saves the present state, with the rows that the recorders hold. It starts the integrator, even if
 * the writing then fails. The folder must exist. A file at `path` is replaced only once the new one
 * is whole and on disk. */
DGE_API dge_status dge_checkpoint_write(dge_checkpoint *checkpoint, const char *path);

/* Replaces the state of the integrator, started or not, and of its recorders. It must have the
 * case, the settings and the recorders that it had when the file was written, but may have another
 * planned end or linear solver, and needs no initial state. An automatic step stays the saved one.
 * A damaged file, or one from another case, gives DGE_ERROR_INPUT, and a later format
 * DGE_ERROR_UNSUPPORTED. No estimator may be following the run. */
DGE_API dge_status dge_checkpoint_read(dge_checkpoint *checkpoint, const char *path);

/* Starts the integrator, and copies its state and the rows of its recorders into the checkpoint's
 * memory, in place of the last copy. The notes are not part of it. */
DGE_API dge_status dge_checkpoint_save(dge_checkpoint *checkpoint);

/* Returns to that copy, as often as you like, even after DGE_ERROR_NUMERIC. The length of the step,
 * and time-DG's degree and tolerance, return too. The same calls then give the same bits. Since
 * the save, no file may have been read and no recorder created. No estimator may be following. */
DGE_API dge_status dge_checkpoint_restore(dge_checkpoint *checkpoint);

DGE_END

#endif
