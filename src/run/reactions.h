/* The forces of boundary groups: reactions/GROUP.csv. */
#ifndef DRIVER_REACTIONS_H
#define DRIVER_REACTIONS_H

#include "run/simulation.h"

typedef struct reaction_files {
    const simulation *run;
    const char **paths;
    bool started;
} reaction_files;

/* Gives a transient case its recorders. In any other, once it is solved, it finds any fault. */
dge_status reactions_prepare(simulation *run);

void reactions_reserve(const simulation *run, folder *out, reaction_files *self);

/* Appends the recorders' rows, and clears them. */
dge_status reactions_drain(reaction_files *self);

/* Appends the row of the static or the latest harmonic solution. For all ranks. */
dge_status reactions_write_solution(reaction_files *self, double first_column);

#endif
