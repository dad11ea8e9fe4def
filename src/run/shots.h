/* Running the shots of a case, each into an output folder of its own. */
#ifndef DRIVER_SHOTS_H
#define DRIVER_SHOTS_H

#include "commands.h"
#include "run/simulation.h"

dge_status shots_run(const node *root, const command_line *line, folder *out);

#endif
