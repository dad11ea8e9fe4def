/* Finishing a file, and saying why that failed. */
#ifndef DRIVER_FILE_H
#define DRIVER_FILE_H

#include <stdio.h>

#include "base/job.h"

/* The error for a write that has just set errno. */
dge_status fail_to_write(job *owner, const char *path);

/* Closes a file, and reports any write to it that failed. */
dge_status close_written(job *owner, const char *path, FILE *file);

/* Waits until a file's bytes are on disk, and counts them. */
dge_status sync_file(job *owner, const char *path, double *bytes);

/* The same for files that lie in one folder. */
dge_status sync_files(job *owner, int64_t count, const char *const *paths, double *sizes);

#endif
