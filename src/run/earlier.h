/* What --resume makes of a run that has ended without a checkpoint. */
#ifndef DRIVER_EARLIER_H
#define DRIVER_EARLIER_H

#include "output/folder.h"

/* Whether the folder holds all the results of the case with this digest, which may be NULL.
 * Refuses if going on would replace results that this case may not give again. */
dge_status earlier_run_is_done(job *owner, folder *out, const char *digest, bool *done);

/* For the folder of a case with shots. It refuses one that holds the results of a case without. */
dge_status earlier_run_keep_shots(job *owner, folder *out);

#endif
