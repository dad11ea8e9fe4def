/* The progress bar, drawn only when standard error is a terminal. */
#ifndef DRIVER_PROGRESS_H
#define DRIVER_PROGRESS_H

#include "base/job.h"

/* Shows the library's progress from now on. */
dge_status progress_attach(job *owner);

/* Wipes the bar, to make way for a message. */
void progress_clear(job *owner);

#endif
