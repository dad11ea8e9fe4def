/* A run's checkpoint. With the state it notes how far each output had come, so that a resumed run
 * can cut off what was written later. */
#ifndef DRIVER_RESTART_H
#define DRIVER_RESTART_H

#include "run/reactions.h"
#include "run/series.h"
#include "run/traces.h"

/* Where the time loop stands. */
typedef struct bookmark {
    double next_energy, next_look, solve_seconds;
} bookmark;

typedef struct restart {
    simulation *run;
    folder *out;
    traces *files;
    reaction_files *reactions;
    series *snapshots;
    const char *energy_path;
    const char *path, *final_path; /* of the checkpoint, before and after the run has finished */
} restart;

/* The path of the checkpoint in a folder, or NULL. */
const char *restart_find(const folder *from);

/* Gives the simulation its checkpoint, if it can have one. With `from`, restores what is there. */
dge_status restart_prepare(simulation *run, folder *from);

/* Opens the folder, given the first six members. For a resumed run it takes the outputs and the
 * bookmark back to the checkpoint. */
dge_status restart_open(restart *self, bookmark *place);

/* The outputs must have been flushed. */
dge_status restart_save(const restart *self, bookmark place);

/* Once all outputs are written, leaves a checkpoint only if the case asks for one. */
dge_status restart_finish(const restart *self);

#endif
