/* The output folder. A manifest in it lists the files of the latest run, so that the next can
 * replace exactly those and touch nothing else. */
#ifndef DRIVER_FOLDER_H
#define DRIVER_FOLDER_H

#include <stdio.h>

#include "base/job.h"

typedef struct folder folder;

/* Touches nothing on disk. */
folder *folder_create(job *owner, const char *path);

/* Announces a file, as NAME or SUBFOLDER/NAME, before folder_open(). Returns its path. */
const char *folder_reserve(folder *self, const char *name);

/* Refuses if a reserved name is taken by a file that is not the program's, or if another run is
 * writing here. Otherwise it makes the folders and removes the files of the earlier run. */
dge_status folder_open(folder *self);

/* Announces one more file, with no subfolder, after folder_open(). */
dge_status folder_add(folder *self, const char *name, const char **path);

/* Drops from the manifest the reserved files that were never written. */
dge_status folder_close(folder *self);

/* The error for a write that has just set errno. */
dge_status fail_to_write(job *owner, const char *path);

/* Closes a file, and reports any write to it that failed. */
dge_status close_written(job *owner, const char *path, FILE *file);

#endif
