/* The commands that main.c offers. */
#ifndef DRIVER_COMMANDS_H
#define DRIVER_COMMANDS_H

#include "base/job.h"

/* --threads and --quiet have gone to the job already. */
typedef struct command_line {
    int operand_count;
    const char **operands;
    const char *out; /* or NULL */
    int groups;      /* of ranks, which take different shots; 0 if not given */
    bool full, resume;
} command_line;

/* The name of a case file, without its folder and its ending. */
const char *default_folder(job *owner, const char *case_path);

dge_status command_run(job *owner, const command_line *line);
dge_status command_check(job *owner, const command_line *line);
dge_status command_paper(job *owner, const command_line *line);

#endif
